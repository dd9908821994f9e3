"""One model's values of every contract, with their risks."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from replication._checks import Array
from replication.errors import InputError
from replication.models._base import NO_OPTIONS
from replication.models._origins import remarks
from replication.valuation._book import Book, PresentValues
from replication.valuation._engine import PricingEngine

FALL = 0.10
# Each Greek: what moves, the step either way that measures it, and the move that it is quoted for.
_GREEKS = {
    "delta": ("index", 1e-3, 0.01),
    "vega": ("volatility", 1e-4, 0.01),
    "rho": ("rates", 1e-4, 1e-4),
}
# The backtests stop here; the chapter on lifetime mortgages looks further.
_TESTED_YEARS = 5
_UNTESTED = (
    f"Tests beyond {_TESTED_YEARS} years rest on few independent spans, in which the synthesis's "
    "range was too narrow. So far ahead, what is assumed of reversion and income sets the value."
)
Columns = dict[str, Any]


def price_columns(book: Book, engine: PricingEngine) -> tuple[Columns, Columns]:
    """Those of each contract, and those of their total that are no sum."""
    found = book.present_values(engine)
    columns = {"value": found.value, "forward": found.forward, **_rates(book, found)}
    if engine.quotes:
        for side in ("bid", "ask"):
            columns[f"at_{side}"] = book.present_values(replace(engine, side=side)).value
    errors = engine.standard_error(lambda batch: _with_total(book.present_values(batch).value))
    *columns["standard_error"], total = np.broadcast_to(errors, len(found.value) + 1)
    columns["note"] = [found.reason if gap else None for gap in np.isnan(found.value)]
    return columns, {"standard_error": total}


def risk_columns(book: Book, engine: PricingEngine, values: Array) -> Columns:
    today = book.present_values(engine)

    def shocked(**move: float) -> Array:
        try:
            before = today if "index" in move else None
            return book.present_values(engine.shocked(**move), before=before).value
        except InputError:
            return np.full(len(book.contracts), np.nan)

    columns = {
        name: (shocked(**{what: step}) - shocked(**{what: -step})) * quoted / (2 * step)
        for name, (what, step, quoted) in _GREEKS.items()
    }
    return columns | {"fall": shocked(index=-FALL) - values}


def range_columns(book: Book, engine: PricingEngine) -> Columns:
    (low, high), direction = book.edge_values(engine), book.direction
    notes = {
        NO_OPTIONS: book.has_option,
        str(high.reason): np.isnan(high.forward) & bool(high.reason),
        "the level is already past, so no trade in buildings bounds it": np.isnan(high.value),
        "it is both long and short the index, so neither edge bounds it": direction == 0,
        "the lower limit does not exist at this maturity": np.isnan(low.value),
    }
    return {
        "lower": np.select([direction > 0, direction < 0], [low.value, high.value], np.nan),
        "upper": np.select([direction > 0, direction < 0], [high.value, low.value], np.nan),
        "forward_lower": low.forward,
        "forward_upper": high.forward,
        **{f"{name}_lower": rates for name, rates in _rates(book, low).items()},
        **{f"{name}_upper": rates for name, rates in _rates(book, high).items()},
        "note": [note or None for note in remarks(notes).tolist()],
    }


def bands(
    book: Book, engine: PricingEngine, samples: int, generator: np.random.Generator
) -> tuple[Columns, Columns]:
    """The 5% and 95% points over the refits: of each contract, and of their total."""
    refits = engine.refits(samples, generator)
    values = np.array([_with_total(book.present_values(each).value) for each in refits])
    if not values.size:
        return {}, {}
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    for gappy in np.flatnonzero(np.isnan(low) & ~np.isnan(values).all(axis=0)):
        low[gappy], high[gappy] = np.nanquantile(values[:, gappy], [0.05, 0.95])
    total = {"band_low": low[-1], "band_high": high[-1]}
    return {"band_low": low[:-1], "band_high": high[:-1]}, total


def warn_of_bias(columns: Columns) -> None:
    low, value, high = (columns[name] for name in ("band_low", "value", "band_high"))
    beyond = np.maximum(low - value, value - high)
    for at in np.flatnonzero(beyond > 1e-6 * (1 + np.abs(value))):
        columns["warnings"][at] = [
            *columns["warnings"][at],
            "The value lies outside its own estimation interval, so the estimates may be biased.",
        ]


def warn_of_window(book: Book, own: Columns, window: Columns) -> None:
    """Lizieri et al.'s window is tighter than Syz and Vanini's, so only one model is held to it."""
    if "forward" not in own or "warnings" not in own:
        return
    forward, lower, upper = own["forward"], window["forward_lower"], window["forward_upper"]
    is_outside = (forward < lower * (1 - 1e-6)) | (forward > upper * (1 + 1e-6))
    for at in np.flatnonzero(is_outside & ~book.has_many_options):
        side, edge = ("below", lower[at]) if forward[at] < lower[at] else ("above", upper[at])
        own["warnings"][at] = [
            *own["warnings"][at],
            f"The forward, {forward[at]:,.2f}, is {side} Lizieri et al.'s window, whose edge is "
            f"{edge:,.2f}: beyond it, trading buildings is the better deal.",
        ]


def model_warnings(
    book: Book, engine: PricingEngine, values: Array, is_own: bool
) -> list[list[str]]:
    """For each contract. `is_own` is false where the model only fills in a quoted curve."""
    months = np.unique(book.fixings[(book.fixings > book.market.published) & ~np.isnan(values)])
    years = book.market.years_to(months)
    found = engine.warnings(years) if is_own and months.size else [[] for _ in months]
    last = engine.quotes.maturities[-1] if engine.quotes else np.inf
    beyond = f"The quotes end at {last:.3g} years; the growth after that is the model's."
    by_month = {
        month: own
        + [beyond] * bool(maturity > last + 1e-9)
        + [_UNTESTED] * bool(maturity > _TESTED_YEARS + 1e-9)
        for month, maturity, own in zip(months.tolist(), years, found, strict=True)
    }
    return [
        [] if np.isnan(value) else by_month.get(month, [])
        for month, value in zip(book.fixings.tolist(), values, strict=True)
    ]


def _rates(book: Book, found: PresentValues) -> Columns:
    names = np.array([each.rate_name for each in book.contracts])
    return {name: np.where(names == name, found.rate, np.nan) for name in ("spread", "fixed_rate")}


def _with_total(values: Array) -> Array:
    return np.r_[values, values.sum()]
