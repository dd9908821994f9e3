"""The claims about the ten-year put: Exhibits 8 and 9."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from replication.claims._findings import Curves, Finding, monotone
from replication.claims._on_charts import printed_curve
from replication.models.van_bragt import PriceUpdate, dutch_model
from replication.rates import ZeroCurve

_PUT = ("put", 100, 10, 100)
_METHODS = ("exact", "two_moments", "as_plotted", "as_printed_repaired")
_COLUMNS = {"simulation": "monte_carlo_pct", "approximation": "analytical_pct"}
# Up to this K, the put depends on last year's level, which the paper does not give.
LOW_CONFIDENCE = 0.1


def _printed(exhibit: int) -> pd.DataFrame:
    table = printed_curve(f"van_bragt_exhibit_{exhibit}")
    return table.set_index(table.columns[0])


@cache
def fitted_model() -> PriceUpdate:
    """At the ten-year rate that gives Exhibit 8's formula at K = 1, where that is exact."""
    target = _printed(8)["analytical_pct"].iloc[-1]

    def gap(rate: float) -> float:
        return dutch_model(ZeroCurve.flat(rate)).with_confidence(1).option(*_PUT) - target

    return dutch_model(ZeroCurve.flat(brentq(gap, 0.01, 0.08)))


@cache
def fitted_past_level() -> float:
    """Last year's accrued level that gives Exhibit 8's simulation at K = 0."""
    model, target = fitted_model().with_confidence(0), _printed(8)["monte_carlo_pct"].iloc[0]
    return brentq(lambda past: model.option(*_PUT, past_levels=[past]) - target, 90, 110)


def _prices(model: PriceUpdate, efficient: float = 100, past: float = 100) -> pd.Series:
    return pd.Series({m: model.option(*_PUT, efficient, [past], m) for m in _METHODS})


@cache
def by_confidence(past: float = 100) -> pd.DataFrame:
    """Exhibit 8's two curves, with our price by each method beside them."""
    printed = _printed(8)
    ours = [_prices(fitted_model().with_confidence(k), past=past) for k in printed.index]
    return _beside(printed, ours)


@cache
def by_overvaluation() -> pd.DataFrame:
    """The same for Exhibit 9."""
    printed = _printed(9)
    return _beside(printed, [_prices(fitted_model(), 100 / (1 + over)) for over in printed.index])


def _beside(printed: pd.DataFrame, ours: list[pd.Series]) -> pd.DataFrame:
    table = pd.DataFrame(ours, printed.index)
    table[list(_COLUMNS)] = printed[list(_COLUMNS.values())]
    table.attrs["error"] = max(printed.attrs["error"].values())
    return table


def _curves(table: pd.DataFrame, formula: str = "as_plotted") -> dict[str, Curves]:
    return {
        theirs: Curves(table[ours], table[theirs], table.attrs["error"])
        for theirs, ours in zip(_COLUMNS, ("exact", formula), strict=True)
    }


def _above_low_confidence() -> pd.DataFrame:
    table = by_confidence()
    return table[table.index > LOW_CONFIDENCE]


def exhibit_8() -> dict[str, Curves]:
    return _curves(_above_low_confidence())


def exhibit_8_whole() -> dict[str, Curves]:
    return _curves(by_confidence(fitted_past_level()))


def exhibit_9() -> dict[str, Curves]:
    return _curves(by_overvaluation())


def plotted_formula() -> Curves:
    return _curves(_above_low_confidence(), "as_printed_repaired")["approximation"]


def put_rises_with_confidence() -> Finding:
    return monotone(by_confidence()["exact"], 1, "{:.2f}% of notional at K = 0, {:.2f}% at 1")


def large_impact() -> Finding:
    lowest, *_, no_lag = by_confidence()["exact"]
    estimated = fitted_model().option(*_PUT)
    what = "it removes {:.0%} of the price at K = 0, and {:.1%} at the estimated K"
    return Finding(lowest < no_lag / 2, what.format(1 - lowest / no_lag, 1 - estimated / no_lag))


def _shortfall(table: pd.DataFrame) -> pd.Series:
    return (1 - table["as_plotted"] / table["exact"]).abs()


def accurate_at_high_confidence() -> Finding:
    errors = _shortfall(by_confidence())
    return monotone(errors, -1, "its error is {:.0%} of the price at K = 0, and {:.1%} at 1")


def very_accurate() -> Finding:
    worst = _shortfall(by_confidence()).loc[0.75:].max()
    return Finding(worst < 0.01, f"from K = 0.75 its error is at most {worst:.1%} of the price")


def _within(points: float, table: pd.DataFrame, place: str) -> Finding:
    errors = (table["exact"] - table["as_plotted"]).abs()
    at = errors.idxmax()
    what = f"at most {errors[at]:.2f} points, which is {_shortfall(table)[at]:.0%} of the price at "
    return Finding(errors[at] < points, what + place.format(at))


def satisfactory() -> Finding:
    return _within(1, by_confidence(), "K = {:g}")


def accurate_out_of_equilibrium() -> Finding:
    return _within(0.25, by_overvaluation(), "an overvaluation of {:.0%}")


def put_rises_with_overvaluation() -> Finding:
    puts = by_overvaluation()["exact"]
    return monotone(puts, 1, "{:.2f}% of notional at 50% under, {:.2f}% at 50% over")


def undervaluation() -> Finding:
    puts = np.array([fitted_model().option(*_PUT, efficient) for efficient in (100, 90)])
    return monotone(puts, -1, "{:.2f}% of notional in equilibrium, {:.2f}% with y(0) 10% lower")
