"""Read market quotes on property forwards and swaps."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from replication import _sources as sources
from replication._checks import Array
from replication._opening import open_source
from replication._reading.cells import words
from replication._reading.request import Request, check_choices
from replication._reading.tables.selection import choose_table
from replication._reading.tables.table import Table
from replication._reading.values.numbers import Values, joined
from replication._reading.values.units import SCALE, divisor, unit_named_in
from replication._text import counted
from replication.errors import InputError
from replication.indices._readers.quote_dates import counted_from_start
from replication.indices._readers.quote_layout import (
    FLOATING,
    OVER_FLOATING,
    WANTED,
    QuoteColumns,
    quote_rows,
    quote_table,
)
from replication.indices.quotes import COLUMNS, KEYS, KIND_NAME, QUOTE_KINDS, SPREADS, Quotes

_BUNDLED = {"halifax": Quotes.halifax, "ipd-swaps": Quotes.ipd_swaps}
# No spread or swap rate has reached this many per cent a year, and few indices stand below it.
_LEAST_PRICE = 35


def read_quotes(
    source: str | os.PathLike[str] | pd.DataFrame | Quotes,
    *,
    kind: str | None = None,
    unit: str | None = None,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
) -> Quotes:
    """Read quotes with a row each, or with a row a date and a column a maturity.

    Columns are found by name: ``date`` (optional), ``maturity``, ``bid`` and ``ask`` or ``mid``,
    and optionally ``spot``, ``rate`` and ``start``. A maturity is years, a tenor such as ``18M``,
    or an expiry date or contract month, which is counted actual/365 from the quote's date. The
    maturity of a swap or spread that has a ``start`` counts from then.

    Args:
        source: ``"halifax"``, ``"ipd-swaps"``, the path of a file, or a data frame.
        kind: ``"forward"``, ``"spread"``, ``"swap"`` or ``"swap-spread"``, as :class:`Quotes` has
            them, where headings and sizes do not tell.
        unit: ``"percent"``, ``"fraction"`` or ``"bp"``: of spreads and swap rates, or of the
            ``rate`` column beside forward prices.
        sheet: A workbook's sheet, by name or by its number from 1.
        where: Keeps the rows with these values in these columns.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.

    Returns:
        The quotes, with prices in index points, and spreads and rates as decimals a year.

    Raises:
        InputError: If the source cannot be read, or could be read in two ways.

    Example:
        >>> import pandas as pd
        >>> from replication.indices import read_quotes
        >>> frame = pd.DataFrame({"maturity": ["1Y", "18M"], "spread": [-250, -125]})
        >>> quotes = read_quotes(frame, unit="bp")
        >>> quotes.kind, quotes.table["maturity"].tolist(), quotes.table["mid"].tolist()
        ('spread', [1.0, 1.5], [-0.025, -0.0125])
    """
    request = Request("quotes-", sheet, None, where, day_first, decimal)
    check_choices(kind=(kind, QUOTE_KINDS), unit=(unit, SCALE))
    with request.reading(sources.label(source)):
        if isinstance(source, Quotes) or (isinstance(source, str) and source in _BUNDLED):
            request.refuse_file_options("ready-made quotes", kind=kind, unit=unit)
            return source if isinstance(source, Quotes) else _BUNDLED[source]()
        if sources.is_fred(source):
            raise InputError("FRED has no property quotes; give a file, halifax or ipd-swaps")
        table = choose_table(open_source(source, request), request, quote_table, WANTED)
        columns = QuoteColumns.of(table, request)
        frame, values = quote_rows(table, columns, request)
        sides = [role for role in values if role in ("bid", "ask", "mid")]
        prices = joined([values[side] for side in sides], "quotes")
        heading = " ".join(column.heading for column in columns.prices)
        kind, is_bare = (kind, False) if kind else _evident_kind(prices, heading, table, request)
        scale = _scale(prices, kind, unit, f"{heading} {words(table.title)}", request)
        frame = frame.assign(**{side: values[side].numbers / scale for side in sides})
        if "spot" in values:
            frame["spot"] = values["spot"].numbers
        if "rate" in values:
            frame["rate"] = _riskless_rates(values["rate"], kind, unit, columns, request)
        elif kind == "forward":
            request.refuse("forward prices, which are in index points", unit=unit)
        if kind != "forward":
            frame = counted_from_start(frame, request)
        frame = _checked(frame, kind, request)
        quotes = Quotes(frame, kind, sources.stem(source, "quotes"), _is_bare_spread=is_bare)
    return replace(quotes, notices=tuple(request.notices))


def _kind_named_in(heading: str) -> str | None:
    named = [
        kind
        for kind, pattern in {
            "spread": rf"\b(spreads?|margins?|{OVER_FLOATING})\b",
            "swap": r"\b(swaps?|fixed)\b",
            "forward": r"\b(forwards?|fwd|futures?)\b",
        }.items()
        if re.search(pattern, heading)
    ]
    return named[0] if len(named) == 1 or "spread" in named else None


def _spread_named_in(heading: str) -> str | None:
    """Which of the two spreads it is; None if it says neither, or both."""
    if re.search(r"\b(zero coupon|zero spreads?|zc)\b", heading):
        return "spread"
    is_running = bool(re.search(rf"\b(swaps?|trs|margins?|running|{FLOATING})\b", heading))
    is_property = bool(re.search(r"\bproperty spreads?\b", heading))
    return None if is_running == is_property else "swap-spread" if is_running else "spread"


def _evident_kind(prices: Values, heading: str, table: Table, request: Request) -> tuple[str, bool]:
    """The kind, and whether it is a spread of which nothing more is said."""
    title = words(f"{table.title} {table.sheet.name}")
    numbers = prices.numbers
    has_unit = prices.unit or prices.shown_as_percent or unit_named_in(heading)
    may_be_prices = not has_unit and np.nanmin(numbers) > 0
    are_large = may_be_prices and np.nanmin(numbers) > _LEAST_PRICE
    kind, evidence = _kind_named_in(heading), "their heading"
    if kind is None:
        kind, evidence = _kind_named_in(title), "the title"
        if are_large and kind != "spread" and unit_named_in(title) != "bp":
            kind, evidence = "forward", "their size"
        elif kind == "forward":
            kind = None
    if kind is None or (kind == "forward" and not may_be_prices):
        possible = [each for each in KIND_NAME if each != "forward" or may_be_prices]
        raise InputError(
            f"cannot tell what quotes such as {numbers[~np.isnan(numbers)][0]:g} are; give "
            + ", or ".join(f"{request.argument('kind', k)} ({KIND_NAME[k]})" for k in possible)
        )
    which = (_spread_named_in(heading) or _spread_named_in(title)) if kind == "spread" else kind
    kind = which or kind
    request.note(
        f"Took the quotes for {KIND_NAME[kind]}, by {evidence} "
        f"({request.argument('kind')} overrules)."
    )
    return kind, which is None


def _scale(prices: Values, kind: str, unit: str | None, heading: str, request: Request) -> int:
    if kind == "forward":
        if prices.unit:
            raise InputError(
                f"forward prices are in index points, and these have % or bp signs; "
                f"convert them, or check {request.argument('kind')}"
            )
        return 1
    largest = np.nanmax(np.abs(prices.numbers))
    by_size = "bp" if largest > 50 and kind in SPREADS else _unit_by_size(largest)
    scale = divisor("quotes", prices, unit, heading, by_size, request)
    if largest >= scale:
        raise InputError(
            f"a quote of {largest / scale:.0%} a year is too large; "
            f"check {request.argument('unit')} and {request.argument('kind')}"
        )
    return scale


def _unit_by_size(largest: float) -> str | None:
    return "fraction" if largest < 0.1 else "percent" if 1 < largest < _LEAST_PRICE else None


def _riskless_rates(
    rates: Values, kind: str, unit: str | None, columns: QuoteColumns, request: Request
) -> Array:
    if np.isnan(rates.numbers).all():
        return rates.numbers
    heading, largest = columns.roles["rate"].heading, np.nanmax(np.abs(rates.numbers))
    by_size = _unit_by_size(largest)
    # Beside spreads `unit` is theirs, and serves the rates only if nothing else does.
    if kind != "forward" and (rates.unit or unit_named_in(heading) or by_size or unit == "bp"):
        unit = None
    is_known = unit or by_size or rates.unit or rates.shown_as_percent or unit_named_in(heading)
    if kind != "forward" and not is_known:
        raise InputError(
            f"cannot tell the unit of the riskless rates, such as {largest:g}; write them "
            "with per cent signs, or put % in their heading if that is their unit"
        )
    scale = divisor("riskless rates", rates, unit, heading, by_size, request)
    if largest / scale > 0.5:
        raise InputError(
            f"a riskless rate of {largest / scale:.0%} is too large; "
            f"check {request.argument('unit')}"
        )
    return rates.numbers / scale


def _checked(frame: pd.DataFrame, kind: str, request: Request) -> pd.DataFrame:
    """Leave out empty quotes, and name the row of any that is faulty."""
    frame = frame.reindex(columns=["place", *COLUMNS])
    prices = frame[["bid", "ask", "mid"]]
    is_usable = frame["mid"].notna() | prices[["bid", "ask"]].notna().all(axis=1)
    if not is_usable.any():
        raise InputError("no row has a mid quote, or both a bid and an ask; add the missing side")
    if not is_usable.all():
        places = frame["place"][~is_usable]
        request.note(
            f"Left out {counted(len(places), 'quote')} with no mid, and no bid or no ask, "
            f"such as {places.iloc[0]}."
        )
    frame, prices = frame[is_usable], prices[is_usable]
    faults = {
        "has a bid above its ask; correct it": frame["bid"] > frame["ask"],
        "has a mid outside its bid and ask; correct it": (
            (frame["mid"] < frame["bid"]) | (frame["mid"] > frame["ask"])
        ),
        "ends before it starts; correct it": frame["maturity"] <= 0,
        "has a spot at or below zero; correct it": frame["spot"] <= 0,
    }
    if kind == "forward":
        ratio = prices.mean(axis=1) / frame["spot"]
        faults |= {
            f"has a price at or below zero; correct it, or check {request.argument('kind')}": (
                (prices <= 0).any(axis=1)
            ),
            "has a price far from its spot; put the two on one scale": (ratio < 0.1) | (ratio > 10),
        }
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"{frame['place'][rows].iloc[0]} {fault}")
    repeated = frame[frame.duplicated(KEYS, keep=False)]
    if len(repeated):
        places = repeated.sort_values(KEYS, kind="stable")["place"]
        raise InputError(
            f"{places.iloc[0]} and {places.iloc[1]} quote the same date and maturity; delete one, "
            f"or if a column tells them apart use {request.argument('where')}"
        )
    return frame
