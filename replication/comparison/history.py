"""Forward curves through time, each from the data known on its date."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    one_of,
    single,
)
from replication._snapshot import MarketSnapshot
from replication.comparison.prices import checked_maturities, price_row
from replication.errors import InputError, InsufficientDataError
from replication.market import Market
from replication.models._origins import FIRST_YEARS
from replication.models._registry import (
    PRICERS,
    chosen,
)
from replication.valuation._engine import Engines

# Enough dates to draw a smooth line, and few enough to stay quick on a century of data.
_MOST_DATES = 120


def valuation_dates(market: Market, most: int = _MOST_DATES) -> list[pd.Period]:
    """Quarterly dates after the first ten years, back from the last; yearly if that is too many."""
    index = market.index
    index.require_years(FIRST_YEARS + 1, "following prices through time")
    later = index.levels.index[FIRST_YEARS * index.periods_per_year :]
    step = max(index.periods_per_year // 4, 1)
    step = step if len(later) / step <= most else index.periods_per_year
    dates = [date for date in later[::-step][::-1] if market.rates.covers(date)]
    if len(dates) < 2:
        raise InsufficientDataError("the interest rates cover too few of these dates")
    return dates


def turning_points(market: Market) -> dict[str, pd.Period]:
    """The ``peak`` before the index's largest fall, the ``trough`` and the ``latest`` date.

    The trough is the low of the four years after the peak. Only dates with ten years of history
    and an interest rate count; an index that never fell among them has only ``latest``.

    Args:
        market: The index and its rates.

    Returns:
        Those periods, by name.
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


def forward_history(
    market: Market,
    maturities: ArrayLike = range(1, 11),
    *,
    fit: str = "best",
    publication_lag: int = 0,
) -> pd.DataFrame:
    """Every model's forward curve at each past date, from the data known then.

    Args:
        market: The index and its rates.
        maturities: In years.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before each date are unknown.

    Returns:
        A row a ``date``, ``model`` and ``maturity``, with the ``value``, ``lower``, ``upper``,
        ``note`` and ``warnings`` of `compare`. The ``actual`` is where the index then went, from a
        spot of 100, or NaN if that is not yet known.

    Raises:
        InsufficientDataError: If the index has under eleven years.
    """
    index, years, rows = market.index, checked_maturities(maturities), []
    levels = index.levels.to_numpy()
    for date in valuation_dates(market):
        known = MarketSnapshot.of(market.as_of(date), publication_lag=publication_lag, fit=fit)
        fitted = Engines.of(known)
        curves = [_curve(fitted, name, years) for name in PRICERS]
        for maturity, found in zip(years.tolist(), zip(*curves, strict=True), strict=True):
            then = (date - index.start).n + round(maturity * index.periods_per_year)
            actual = 100 * levels[then] / known.spot if then < len(levels) else np.nan
            rows += [{"date": date, "actual": actual} | row for row in found]
    columns = ["date", "model", "maturity", "value", "lower", "upper", "actual", "note", "warnings"]
    return pd.DataFrame(rows, columns=columns)


def _curve(fitted: Engines, name: str, years: Array) -> list[dict[str, Any]]:
    """One model's rows: all maturities in one call, unless some have no price."""
    with suppress(InputError):
        engine = fitted.plain.get(name)
        if engine and np.min(forwards := engine.forward(years) * 100 / engine.market.spot) > 0:
            sides = ("lower", "upper") if engine.model.gives_range else ("value",)
            columns = {"maturity": years.tolist(), "warnings": engine.warnings(years)}
            columns |= dict(zip(sides, np.atleast_2d(forwards).tolist(), strict=True))
            rows = zip(*columns.values(), strict=True)
            return [dict(zip(columns, row, strict=True), model=name) for row in rows]
    return [price_row(fitted, name, "forward", term, checked=True) for term in years.tolist()]


def forward_moves(
    market: Market,
    maturity: float = 5,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    models: Sequence[str] | None = None,
) -> pd.DataFrame:
    """How steady each model's forward is, from one quarter to the next (a year, if annual).

    Each forward is in points of its own date's spot, so the index's own move does not count.

    Args:
        market: The index and its rates.
        maturity: In years.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before each date are unknown.
        models: Names of the book's models with one price; by default all.

    Returns:
        A row a model, with the ``largest`` move and the ``date`` on which it ended, the ``median``
        size of a move, and the number of dates left ``unpriced``, which the moves skip.
    """
    step = max(market.index.periods_per_year // 4, 1)
    points = [name for name, model in PRICERS.items() if not model.gives_range]
    names = list(models or points)
    for name in names:
        one_of("each of models", name, points)
    years, rows = checked_maturities(single("maturity", maturity)).item(), {}
    for date in valuation_dates(market, most=len(market.index)):
        known = MarketSnapshot.of(market.as_of(date), publication_lag=publication_lag, fit=fit)
        fitted = Engines.of(known, chosen(names))
        rows[date] = [price_row(fitted, m, "forward", years).get("value", np.nan) for m in names]
    forwards = pd.DataFrame(list(rows.values()), pd.PeriodIndex(list(rows)), names)
    moves = (forwards - forwards.shift(step, freq=forwards.index.freq)).dropna(axis=1, how="all")
    return pd.DataFrame(
        {
            "largest": {name: own[own.abs().idxmax()] for name, own in moves.items()},
            "date": moves.abs().idxmax(),
            "median": moves.abs().median(),
            "unpriced": forwards[moves.columns].isna().sum(),
        }
    )


def range_breaches(history: pd.DataFrame, maturity: float) -> pd.DataFrame:
    """Whether each model's forward lay outside each range that trading costs allow.

    Args:
        history: What :func:`forward_history` returned.
        maturity: One of its maturities, in years.

    Returns:
        A row a date, and a column for each range and model, with -1 for below, 0 for inside, +1 for
        above and NaN where either has no price.
    """
    rows = history[history["maturity"] == maturity].set_index(["date", "model"])
    value, lower, upper = (rows[column].unstack() for column in ("value", "lower", "upper"))
    points = [name for name in list(PRICERS)[1:] if not PRICERS[name].gives_range and name in value]
    ranges = [name for name in PRICERS if PRICERS[name].gives_range]
    return pd.DataFrame(
        {
            (edges, name): np.sign(value[name] - value[name].clip(lower[edges], upper[edges]))
            for edges in ranges
            for name in points
        }
    )
