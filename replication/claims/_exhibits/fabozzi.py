"""Fabozzi, Shiller and Tunaru's figures and tables, on their own series."""

from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz
from scipy.special import chdtrc

from replication.claims._on_charts import printed_curve
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.table_4 import best_fit, paper_risk_prices, recover_table_4
from replication.errors import InsufficientDataError
from replication.indices import read_index
from replication.models import fabozzi
from replication.timeseries import correlogram

CORRELOGRAMS = "fabozzi_figures_1_3_4"
RANKS = ("first", "second", "third", "fourth", "fifth")
_QUARTERS = {"rpx": ("2000Q1", "2008Q3"), "halifax": ("1983Q1", "2009Q1")}
# Figure 5, each half year from the end of 2008. The quarters between are the cells of a claim.
_SCENARIOS = {"baseline": (100, 91.7, 86.0, 83.9, 82.6), "adverse": (100, 86.8, 78.0, 74.1, 72.5)}


def printed_correlogram(name: str, points: pd.DataFrame | None = None) -> pd.DataFrame:
    """By lag, the ``autocorrelation`` and ``partial`` that the paper draws for an index."""
    if name == "case-shiller":
        table = printed_curve("fabozzi_figure_2")
    else:
        table = printed_curve(CORRELOGRAMS) if points is None else points
        table = table[table["series"].str.startswith(name)]
    return table.set_index("lag")[["acf", "pacf"]].set_axis(["autocorrelation", "partial"], axis=1)


def ipd_correlogram(series: Licensed, base: str = "1946", lags: int = 28) -> pd.DataFrame:
    """Figure 1 is of simple returns, and its first is that of 1947."""
    return correlogram(np.expm1(series.window("ipd", "A", base, "2007").log_returns), lags)


def case_shiller_correlogram() -> pd.DataFrame:
    """Figure 2's caption says November, the month in which September's level was published."""
    return correlogram(read_index("case-shiller-10", end="2008-09").log_returns, 36)


def quarterly_correlogram(name: str, series: Licensed) -> pd.DataFrame:
    """Figure 3 or 4 on a user's series; without it, what the printed autocorrelations imply."""
    start, end = _QUARTERS[name]
    points = series.get(CORRELOGRAMS)
    printed = printed_correlogram(name, points)["autocorrelation"]
    if name in series:
        return correlogram(series.window(name, "Q", start, end).log_returns, len(printed))
    return implied_correlogram(printed, count=len(pd.period_range(start, end, freq="Q")) - 1)


def implied_correlogram(autocorrelations: pd.Series, count: int) -> pd.DataFrame:
    """What follows from the autocorrelations of `count` returns, without the returns."""
    values, lags = autocorrelations.to_numpy(), autocorrelations.index.to_numpy()
    return autocorrelations.to_frame("autocorrelation").assign(
        partial=[solve_toeplitz(np.r_[1, values[: k - 1]], values[:k])[-1] for k in lags],
        p_value=chdtrc(lags, count * (count + 2) * np.cumsum(values**2 / (count - lags))),
        band=1.96 / np.sqrt(count),
    )


def printed_scenarios() -> pd.DataFrame:
    """Figure 5, by years from the end of 2008."""
    between = printed_cells("fabozzi", "scenarios").to_numpy().reshape(2, -1)
    paths = {
        name: np.insert(levels, range(1, 5), quarters)
        for (name, levels), quarters in zip(_SCENARIOS.items(), between, strict=True)
    }
    return pd.DataFrame(paths, np.arange(9) / 4)


def scenario_paths() -> dict[str, fabozzi.ScenarioPath]:
    return {name: fabozzi.ScenarioPath([0, 0.5, 1, 1.5, 2], at) for name, at in _SCENARIOS.items()}


def ipd_estimates(series: Licensed, start: int = 1946, end: int = 2009) -> dict[str, float]:
    """Table 2 as the paper computed it: (21) on log levels, and time 1 in the first year."""
    index = series.window("ipd", "A", str(start), str(end))
    fitted = fabozzi.fit(index, variance="as_printed")
    model = fitted.model
    # Figure 7 has 100 in 1980, and a user's file may not.
    rebased = np.log(100 / index.levels["1980"]) if series._is_users("ipd") else 0
    return {
        "alpha": model.alpha - model.beta + rebased,
        **{name: getattr(model, name) for name in ("beta", "theta", "sigma")},
        "r_squared": fitted.r_squared,
    }


@cache
def weekly_futures(series: Licensed) -> pd.DataFrame:
    """Figure 6: ``date``, ``rank``, contract ``year``, ``quote``, and ``maturity`` to December."""
    table = series["eurex"].table
    dates = table["date"]
    if not dates.min() <= pd.Timestamp("2009-02-04") < pd.Timestamp("2010-01-06") <= dates.max():
        raise InsufficientDataError("eurex must run from 4 February 2009 to 6 January 2010")
    table = table[dates.between("2009-02-04", "2010-01-06")]
    dates, rank = table["date"], table.groupby("date").cumcount()
    if rank.max() < len(RANKS) - 1:
        raise InsufficientDataError("eurex needs five contracts on a date")
    # A contract expires in the March after its year.
    year = (dates + pd.to_timedelta((table["maturity"] * 365).round() + 5, "D")).dt.year - 1
    days = (pd.to_datetime(year.astype(str) + "-12-31") - dates).dt.days
    columns = {"date": dates, "rank": rank, "year": year, "quote": table["mid"]}
    return pd.DataFrame(columns).assign(maturity=days / 365)[rank < len(RANKS)]


def futures_statistics(series: Licensed) -> pd.DataFrame:
    """Table 3. Its columns are headed by years, but follow the contracts' ranks over the roll."""
    table = weekly_futures(series).groupby("rank")["quote"].agg(["mean", "std"])
    return table.rename(dict(enumerate(RANKS)))


def printed_risk_prices() -> pd.DataFrame:
    """Figure 8: a row a week, and a column for each rank, from 0."""
    table = printed_curve("fabozzi_figure_8")
    dates = pd.DatetimeIndex(table.pop("date"))
    return table.set_axis(dates).set_axis(range(len(RANKS)), axis=1)


def _beside_figure_8(series: Licensed) -> pd.DataFrame:
    """Without a contract from the last four weeks of its year, where the rule changes."""
    printed = printed_risk_prices().stack().rename("printed").rename_axis(["date", "rank"])
    table = weekly_futures(series).join(printed, on=["date", "rank"], how="inner")
    return table[table["maturity"] > 28 / 365]


def _nearest_inputs(series: Licensed) -> list[float]:
    """The nearest contract's gap and base, fitted to its weeks after those of Table 4."""
    later = _beside_figure_8(series).query("rank == 0 and date > '2009-04-01'")
    if len(later) < 3:
        raise InsufficientDataError("eurex needs prices on the Wednesdays of Figure 8")
    return best_fit(paper_risk_prices, later)[0]


def table_4_risk_prices(series: Licensed) -> pd.Series:
    """Each date's nearest contract has inputs of its own, and the others share one gap."""
    table = recover_table_4().table
    gap, base = _nearest_inputs(series)
    is_nearest = table.groupby("date").cumcount() == 0
    ours = table["recovered"].mask(is_nearest, paper_risk_prices(table, gap, base))
    return ours.set_axis(printed_cells("fabozzi", "table-4").index)


@cache
def weekly_risk_prices(series: Licensed) -> pd.DataFrame:
    """Figure 8's ``printed`` λ and ``ours``, in three parts, with each part's ``gap``.

    Table 4's gap predicts the ``later`` contracts from March, and gives every quote its ``shared``
    λ. ``February`` has the trend of 2008, and its gap fitted to the figure. The
    ``nearest`` contract has its gap and base fitted.
    """
    table = _beside_figure_8(series)
    early, nearest = table["date"] < "2009-03-01", table["rank"] == 0
    parts = {"later": table[~early & ~nearest], "February": table[early], "nearest": table[nearest]}
    if any(part["date"].nunique() < 3 for part in parts.values()):
        raise InsufficientDataError("eurex needs prices on the Wednesdays of Figure 8")
    last_year = partial(paper_risk_prices, this_year=2008)
    gap = recover_table_4().gap
    inputs: dict[str, Any] = {
        "later": (gap, 0, 2009),
        "February": (*best_fit(last_year, parts["February"], inputs=1)[0], 0, 2008),
        "nearest": _nearest_inputs(series),
    }
    found = pd.concat(
        part.assign(part=name, gap=inputs[name][0], ours=paper_risk_prices(part, *inputs[name]))
        for name, part in parts.items()
    )
    return found.assign(shared=paper_risk_prices(found, gap))
