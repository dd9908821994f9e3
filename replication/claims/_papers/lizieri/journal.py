"""The claims that only the journal version makes, and its figures against ours."""

from functools import lru_cache

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.claims._findings import Curves, Finding
from replication.claims._on_charts import printed_curve
from replication.claims.licensed import Licensed
from replication.claims.printed import TRADING_VOLUMES
from replication.models import lizieri as model
from replication.models.lizieri import _journal

_COSTS, _TIMING, _DELAY = model.EFFECTS
# The journal's combinations are sums of the separate spreads, so ours are too.
_EFFECTS = {"7": [_COSTS], "8": [_DELAY], "9": [_TIMING], "10": [*model.EFFECTS]}
_EFFECTS |= {panel: [*model.EFFECTS, "smoothing"] for panel in ("11a", "11b")}
_MEANS = ["buyer_mean", "seller_mean"]


@lru_cache(maxsize=16)
def spreads_from(
    effect: str, simulation: model.Simulation | None, given: model.Assumptions | None
) -> Array:
    return _journal.stated_spreads(
        effect, simulation or model.Simulation(), given or model.Assumptions()
    )


def our_lines(
    figure: str, simulation: model.Simulation | None = None, given: model.Assumptions | None = None
) -> pd.DataFrame:
    spreads = [spreads_from(effect, simulation, given) for effect in _EFFECTS[figure]]
    lines = _journal.summarised(np.sum(spreads, axis=0))
    return lines.assign(midpoint=lines[_MEANS].mean(axis=1))


def their_lines(figure: str) -> pd.DataFrame:
    points = printed_curve(f"lizieri_2012_figure_{figure}")
    return points.pivot(index="years", columns="series", values="spread_bp").astype(float)


def _error(*figures: str) -> float:
    curves = (printed_curve(f"lizieri_2012_figure_{figure}") for figure in figures)
    return sum(curve.attrs["error"]["spread_bp"] for curve in curves)


def _by_side(lines: pd.DataFrame, figure: str, *also_read: str) -> dict[str, Curves]:
    """Each side's points that are both in `lines` and in the figure."""
    both = pd.concat([lines.unstack(), their_lines(figure).unstack()], axis=1).dropna()
    sides = both.groupby(lambda point: point[0].partition("_")[0])
    return {side: Curves(each[0], each[1], _error(figure, *also_read)) for side, each in sides}


def figure_1(licensed: Licensed) -> Curves:
    drawn = licensed["lizieri_2012_figure_1"].set_index("quarter")
    table = TRADING_VOLUMES.iloc[:2, :4].T / 1000
    year_ends = drawn.loc[[f"{year}Q4" for year in table.index]]
    return Curves(
        year_ends[["outstanding_gbp_bn", "traded_gbp_bn"]].to_numpy(), table.to_numpy(), 0
    )


def outstanding_in_2008() -> float:
    return TRADING_VOLUMES.iloc[0][2008] / 1000


def traded_by_2009(licensed: Licensed) -> float:
    drawn = licensed["lizieri_2012_figure_1"]["traded_gbp_bn"].sum()
    return drawn + TRADING_VOLUMES.iloc[1][2009] / 1000


def large_spreads(licensed: Licensed) -> Finding:
    spreads = licensed["lizieri_2012_figure_3"]["spread_over_libor_bp"]
    above, below = (spreads > 200).sum(), (spreads < -200).sum()
    what = f"of {len(spreads)} quotes, {above} are over 200 bp above LIBOR and {below} as far below"
    return Finding(above > 0 and below > 0, what)


def figure_5_range(as_printed: bool = False) -> float:
    market, _, _ = model.Simulation(step_as_printed=as_printed).draw(40, paths=4000)
    return np.ptp(market, axis=1).mean()


def smoothing_varies() -> Finding:
    smoothing, costs = (spreads_from(e, None, None)[0].std(axis=1) for e in ("smoothing", _COSTS))
    ratio = (smoothing / costs).min()
    return Finding(ratio > 1, f"its standard deviation is at least {ratio:.0f} times theirs")


def figure_7() -> dict[str, Curves]:
    return _by_side(our_lines("7"), "7")


def rule_for_figure_7(as_printed: bool = False) -> dict[str, Curves]:
    spreads = _journal.fitted_costs(model.Simulation(step_as_printed=as_printed))
    return _by_side(_journal.summarised(spreads), "7")


def figure_8() -> dict[str, Curves]:
    return _by_side(our_lines("8"), "8")


def delay_symmetric() -> Curves:
    lines = their_lines("8")
    return Curves(lines["buyer_mean"], lines["seller_mean"], _error("8", "8"))


def figure_9() -> dict[str, Curves]:
    return _by_side(our_lines("9"), "9")


def rule_for_figure_9() -> Curves:
    return _by_side(_journal.fitted_timing().to_frame("buyer_mean"), "9")["buyer"]


def reinvested_timing() -> dict[str, float]:
    first, *_, last = _journal.fitted_timing()
    return {"one year": first, "ten years": last}


def timing_not_reinvested() -> Finding:
    spreads = _journal.timing_with_growing_rent()
    holds = spreads.max() < 0 and spreads.is_monotonic_decreasing
    return Finding(holds, f"{spreads[1]:.0f} bp at one year, {spreads[10]:.0f} at ten")


def figure_10() -> dict[str, Curves]:
    return _by_side(our_lines("10"), "10")


def sum_of_figures() -> dict[str, Curves]:
    return _by_side(their_lines("7") + their_lines("8") + their_lines("9"), "10", "7", "8", "9")


def buyer_below_zero() -> Finding:
    buyer = their_lines("10")["buyer_mean"].loc[7:]
    return Finding(buyer.max() < _error("10"), f"the figure's lowest is {buyer.min():.0f} bp")


def figure_11a() -> dict[str, Curves]:
    return _by_side(our_lines("11a"), "11a")


def figure_11b() -> dict[str, Curves]:
    return _by_side(our_lines("11b"), "11b")


def panels_agree() -> Curves:
    return _by_side(their_lines("11a"), "11b", "11a")["seller"]


def drawn_buyer_seventh_year() -> Finding:
    buyer = their_lines("11b")["buyer_mean"]
    what = f"the figure has {buyer[7]:.0f} bp at seven years, and {buyer[10]:.0f} at ten"
    return Finding(buyer.loc[7:].max() < 120 + _error("11b"), what)


def drawn_seller_seventh_year() -> Finding:
    furthest = their_lines("11b")["seller_mean"].loc[7:].abs().max()
    return Finding(furthest < 30 + _error("11b"), f"it is within {furthest:.0f} bp of zero")
