"""One model's values of every contract, with their risks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from replication._checks import Array
from replication.comparison._pricers.base import Pricer
from replication.contracts import Swap
from replication.errors import InputError
from replication.models._origins import remarks
from replication.valuation._book import Book, Marks
from replication.valuation._outlook import Outlook
from replication.valuation._setting import Setting

FALL = 0.10
# Each sensitivity: what moves, the step either way that measures it, and the move it is quoted for.
SENSITIVITIES = {
    "delta": ("index", 1e-3, 0.01),
    "vega": ("volatility", 1e-4, 0.01),
    "rho": ("rates", 1e-4, 1e-4),
}
Columns = dict[str, Any]


def price_columns(book: Book, outlook: Outlook) -> Columns:
    marks = book.marks(outlook)
    columns = {"value": marks.value, "forward": marks.forward, **_rates(book, marks)}
    if outlook.quotes:
        for side in ("bid", "ask"):
            columns[f"at_{side}"] = book.marks(replace(outlook, side=side)).value
    reason = next(iter(outlook.reasons), None)
    return columns | {"note": [reason if gap else None for gap in np.isnan(marks.value)]}


def risk_columns(book: Book, outlook: Outlook, values: Array) -> Columns:
    columns = {}
    for name, (what, step, quoted) in SENSITIVITIES.items():
        up, down = (_bumped(book, outlook, **{what: move}) for move in (step, -step))
        columns[name] = (up - down) * quoted / (2 * step)
    return columns | {"fall": _bumped(book, outlook, index=-FALL) - values}


def range_columns(book: Book, outlook: Outlook) -> Columns:
    low, high = book.edge_marks(outlook)
    is_long = np.array([each.units > 0 for each in book.contracts])
    is_option = np.array([each.kind in ("put", "call") for each in book.contracts])
    notes = {
        "the paper has no option model": is_option,
        "the level is already past, so no trade in buildings bounds it": np.isnan(high.forward),
        "the lower limit does not exist at this maturity": np.isnan(low.value + high.value),
    }
    return {
        "lower": np.where(is_long, low.value, high.value),
        "upper": np.where(is_long, high.value, low.value),
        "forward_lower": low.forward,
        "forward_upper": high.forward,
        **{f"{name}_lower": rates for name, rates in _rates(book, low).items()},
        **{f"{name}_upper": rates for name, rates in _rates(book, high).items()},
        "note": [note or None for note in remarks(notes).tolist()],
    }


def replayed_values(book: Book, outlook: Outlook, later: Setting) -> Array:
    """What is paid in the replay and what is left after it, by the refitted model, as of today."""
    try:
        refitted = type(outlook.pricer).fit(later.terms)
        return book.marks(outlook.replayed(later, refitted), book.setting.terms.curve).value
    except InputError:
        return np.full(len(book.contracts), np.nan)


def bands(book: Book, outlook: Outlook, refits: Iterable[Pricer | None]) -> tuple[Columns, Columns]:
    """The 5% and 95% points over the refits: of each contract, and of their total."""
    draws = [book.marks(replace(outlook, pricer=each)).value for each in refits if each is not None]
    if not draws:
        return {}, {}
    values = np.c_[draws, np.sum(draws, axis=1)]
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    for gappy in np.flatnonzero(np.isnan(low) & ~np.isnan(values).all(axis=0)):
        low[gappy], high[gappy] = np.nanquantile(values[:, gappy], [0.05, 0.95])
    return {"band_low": low[:-1], "band_high": high[:-1]}, {
        "band_low": low[-1],
        "band_high": high[-1],
    }


def warn_of_bias(columns: Columns) -> None:
    low, value, high = (columns[name] for name in ("band_low", "value", "band_high"))
    beyond = np.maximum(low - value, value - high)
    for at in np.flatnonzero(beyond > 1e-6 * (1 + np.abs(value))):
        columns["warnings"][at] = [
            *columns["warnings"][at],
            "The value lies outside its own estimation band, so the estimates may be biased.",
        ]


def model_warnings(book: Book, outlook: Outlook, values: Array, is_own: bool) -> list[list[str]]:
    """For each contract. `is_own` is false where the model only fills in a quoted curve."""
    setting, fixings = book.setting, book.fixings
    months = np.unique(fixings[(fixings > setting.published) & ~np.isnan(values)])
    years, pricer, quotes = setting.years(months), outlook.pricer, outlook.quotes
    found: list[list[str]] = [[] for _ in months]
    if is_own and months.size:
        # The frictions' bounds close at the valuation date, and say nothing of a past level.
        found = [
            own if maturity > 0 else pricer.fit_warnings(maturity)
            for maturity, own in zip(years, pricer.curve_warnings(years), strict=True)
        ]
    by_month = dict(zip(months.tolist(), found, strict=True))
    for month, maturity in zip(by_month, years, strict=True):
        if quotes and maturity > quotes.last + 1e-9:
            by_month[month] = [
                *by_month[month],
                f"The quotes end at {quotes.last:.3g} years; the growth after that is the model's.",
            ]
    return [
        [] if np.isnan(value) else by_month.get(month, [])
        for month, value in zip(fixings.tolist(), values, strict=True)
    ]


def _rates(book: Book, marks: Marks) -> Columns:
    is_fixed = np.array([isinstance(c, Swap) and c.fixed_rate is not None for c in book.contracts])
    return {
        "spread": np.where(is_fixed, np.nan, marks.rate),
        "fixed_rate": np.where(is_fixed, marks.rate, np.nan),
    }


def _bumped(book: Book, outlook: Outlook, **move: float) -> Array:
    try:
        return book.marks(replace(outlook, pricer=outlook.pricer.bumped(**move))).value
    except InputError:
        return np.full(len(book.contracts), np.nan)
