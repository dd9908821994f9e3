"""Forward curves through time, each from the data known on its date."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.comparison._pricers import PRICERS, fit_all
from replication.comparison._pricers.base import SPOT, Terms
from replication.comparison.prices import checked_maturities, price_row
from replication.errors import InsufficientDataError
from replication.market import Market

FIRST_YEARS = 10
# Enough dates to draw a smooth line, and few enough to stay quick on a century of data.
_MOST_DATES = 120


def valuation_dates(market: Market) -> list[pd.Period]:
    """Quarterly dates after the first ten years, back from the last; yearly if that is too many."""
    index = market.index
    index.require_years(FIRST_YEARS + 1, "following prices through time")
    later = index.levels.index[FIRST_YEARS * index.periods_per_year :]
    step = max(index.periods_per_year // 4, 1)
    step = step if len(later) / step <= _MOST_DATES else index.periods_per_year
    dates = [date for date in later[::-step][::-1] if market.rates.covers(date)]
    if len(dates) < 2:
        raise InsufficientDataError("the interest rates cover too few of these dates")
    return dates


def turning_points(market: Market) -> dict[str, pd.Period]:
    """The ``peak`` before the index's largest fall, the ``trough`` and the ``latest`` date.

    The trough is the low of the four years after the peak. Only dates with ten years of history
    and an interest rate count; an index that never fell among them has only ``latest``.
    """
    index = market.index
    levels = index.levels.iloc[FIRST_YEARS * index.periods_per_year :]
    levels = levels[[market.rates.covers(date) for date in levels.index]]
    falls = levels / levels.cummax()
    if not (falls < 1).any():
        return {"latest": index.end}
    peak = levels.loc[: falls.idxmin()].idxmax()
    trough = levels.loc[peak : peak + 4 * index.periods_per_year].idxmin()
    found = {"peak": peak, "trough": trough}
    return {name: date for name, date in found.items() if date != index.end} | {"latest": index.end}


def forward_history(market: Market, maturities: ArrayLike = range(1, 11)) -> pd.DataFrame:
    """By ``date``, ``model`` and ``maturity``: ``value`` or ``lower`` and ``upper``, or a ``note``.

    ``actual`` is where the index then went, from a spot of 100; NaN if that is not yet known.
    """
    index, years, rows = market.index, checked_maturities(maturities).tolist(), []
    for date in valuation_dates(market):
        pricers, failures = fit_all(Terms.of(market.as_of(date)))
        for maturity in years:
            then = index.levels.get(date + round(maturity * index.periods_per_year), np.nan)
            known = {"date": date, "actual": SPOT * then / index.levels[date]}
            rows += [
                known | price_row(pricers, failures, name, "forward", maturity) for name in PRICERS
            ]
    columns = ["date", "model", "maturity", "value", "lower", "upper", "actual", "note"]
    return pd.DataFrame(rows, columns=columns)


def range_breaches(history: pd.DataFrame, maturity: float) -> pd.DataFrame:
    """Whether each model's forward is outside each range: -1 below, 0 inside, +1 above.

    A row a date, and a column for each range and model; NaN where either has no price.
    """
    rows = history[history["maturity"] == maturity].set_index(["date", "model"])
    value, lower, upper = (rows[column].unstack() for column in ("value", "lower", "upper"))
    points = [name for name in list(PRICERS)[1:] if not PRICERS[name].gives_range]
    ranges = [name for name in PRICERS if PRICERS[name].gives_range]
    return pd.DataFrame(
        {
            (edges, name): np.sign(value[name] - value[name].clip(lower[edges], upper[edges]))
            for edges in ranges
            for name in points
        }
    )
