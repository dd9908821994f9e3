"""What the paper finds in data: volumes, scenarios, estimates and prices of risk."""

import numpy as np
import pandas as pd

from replication.claims._exhibits import fabozzi as exhibits
from replication.claims._findings import Curves, Finding
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.printed import TRADING_VOLUMES
from replication.claims.table_4 import recover_table_4
from replication.errors import InsufficientDataError
from replication.models import fabozzi


def table_1(licensed: Licensed) -> dict[str, float]:
    chart = licensed["lizieri_2012_figure_1"].set_index("quarter")
    return {
        f"{line}, {year}": 1000 * chart.at[f"{year}Q4", f"{line}_gbp_bn"]
        for line in ("outstanding", "traded")
        for year in range(2005, 2009)
    }


def volumes_grew() -> Finding:
    outstanding, traded, trades = (row for _, row in TRADING_VOLUMES.iterrows())
    grew = (TRADING_VOLUMES[2009] > TRADING_VOLUMES[2005]).all() and trades.is_monotonic_increasing
    what = (
        f"the notional outstanding peaks in {outstanding.idxmax()}, that traded in "
        f"{traded.idxmax()}, and the number of trades in {trades.idxmax()}"
    )
    return Finding(grew, what)


def scenarios() -> pd.Series:
    paths = [np.exp(path(np.arange(1, 8, 2) / 4)) for path in exhibits.scenario_paths().values()]
    return pd.Series(np.concatenate(paths), printed_cells("fabozzi", "scenarios").index)


def adverse_shortfall() -> float:
    last = exhibits.printed_scenarios().iloc[-1]
    return last["baseline"] - last["adverse"]


def table_2(licensed: Licensed) -> dict[str, float]:
    return exhibits.ipd_estimates(licensed)


def trend_fit(licensed: Licensed) -> float:
    return exhibits.ipd_estimates(licensed)["r_squared"]


def trend_dates(licensed: Licensed) -> float:
    return exhibits.ipd_estimates(licensed, end=2008)["beta"]


def eurex_payoff() -> Finding:
    misses = recover_table_4().fits_by_reading()["miss"]
    best = misses.drop("a level").min()
    what = (
        f"with the gap and base refitted, the best of four such readings misses a λ by {best:.3f}; "
        f"read as levels, the worst miss is {misses['a level']:.3f}"
    )
    return Finding(best <= misses["a level"], what)


def rollover() -> Finding:
    table = recover_table_4().table
    moves = table.groupby("year")[["printed", "recovered"]].pct_change().dropna()
    printed, ours = (", ".join(f"{move:+.1%}" for move in moves[name]) for name in moves)
    return Finding(moves["recovered"].abs().max() < 0.05, f"printed {printed}; ours {ours}")


def table_4(licensed: Licensed) -> pd.Series:
    return exhibits.table_4_risk_prices(licensed)


def futures_quotes(licensed: Licensed) -> Curves:
    both = fabozzi.eurex_curves().merge(exhibits.weekly_futures(licensed), on=["date", "year"])
    if both.empty:
        raise InsufficientDataError("eurex has no prices for the days of Table 4")
    return Curves(both["quote_y"], both["quote_x"], 0)


def futures_average(licensed: Licensed) -> pd.Series:
    return exhibits.futures_statistics(licensed)["mean"]


def futures_deviation(licensed: Licensed) -> pd.Series:
    return exhibits.futures_statistics(licensed)["std"]


def futures_low_start(licensed: Licensed) -> Finding:
    table = exhibits.weekly_futures(licensed).query("rank < 2")
    means = table.groupby("date")["quote"].mean()
    before, after = means[:"2009-03-31"], means["2009-04-01":]
    lower = (before < min(after.min(), 100)).sum()
    return Finding(lower == len(before), f"in {lower} of the {len(before)} weeks before the roll")


def futures_autumn(licensed: Licensed) -> Finding:
    table = exhibits.weekly_futures(licensed).pivot(index="date", columns="rank", values="quote")
    fell = table.loc["2009-09":].mean() < table.loc["2009-04":"2009-08"].mean()
    which = ", ".join(exhibits.RANKS[rank] for rank in fell.index[fell]) or "none"
    return Finding(fell.mean() > 0.5, f"lower on average than from April to August: {which}")


def risk_price_figure(licensed: Licensed) -> dict[str, Curves]:
    parts = dict(list(exhibits.weekly_risk_prices(licensed).groupby("part")))
    error = max(exhibits.printed_risk_prices().attrs["error"].values())
    names = {"later": "predicted", "February": "February", "nearest": "nearest contract"}
    return {names[name]: Curves(at["ours"], at["printed"], error) for name, at in parts.items()}


def risk_price_peak(licensed: Licensed) -> Finding:
    weekly = exhibits.weekly_risk_prices(licensed)
    peak = weekly.iloc[weekly["ours"].argmax()]
    what = f"the highest λ is {peak['ours']:.2f}, on {peak['date']:%Y-%m-%d}"
    return Finding(f"{peak['date']:%Y-%m}" == "2009-02", what)


def second_peak() -> Finding:
    highest = exhibits.printed_risk_prices().max(axis=1)["2009-03":]
    peak, august = highest.idxmax(), highest["2009-08-16":"2009-08-31"].max()
    what = (
        f"Figure 8's is {highest.max():.2f}, on {peak:%Y-%m-%d}; "
        f"in the second half of August the highest λ is {august:.2f}"
    )
    return Finding(august == highest.max(), what)


def risk_price_tilt() -> Finding:
    table = exhibits.printed_risk_prices()
    change = table.loc["2009-10":].mean() - table.loc["2009-04":"2009-09"].mean()
    what = "against April to September, by contract: " + ", ".join(f"{c:+.2f}" for c in change)
    return Finding(change.iloc[0] < 0 < change.iloc[-1], what)
