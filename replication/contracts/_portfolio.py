"""Read a list of contracts from a file."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeVar

import pandas as pd

from replication import _sources as sources
from replication._opening import open_source
from replication._reading.cells import words
from replication._reading.request import Request
from replication._reading.tables.records import Records, read_records
from replication._text import counted, listed, quoted, refuse_faults, row_label, text
from replication.contracts._base import Contract
from replication.contracts._kinds import KINDS, make_contract
from replication.contracts._swap import Swap
from replication.errors import InputError

_Meaning = TypeVar("_Meaning")
_UNIT = "( in)?( bps?| basis points| %| percent| per cent| pct)?"
_HEADINGS = {
    "name": "name|id|label|ref(erence)?|deal|(trade|deal|contract) (id|name|ref(erence)?)",
    "contract": "contract|((contract|instrument) )?(kind|type)|instrument|product",
    "expiry": "(expiry|expiration|maturity|end)( date| month)?|contract month",
    "strike": "strike( price| level)?|trade price",
    "units": "units|quantity|qty|contracts|lots|size",
    "notional": "notional( amount)?",
    "side": "side|direction|position|buy sell|long short|b s|l s",
    "leg": "pay(er)? rec(eiver?)?|rec(eiver?)? pay(er)?",
    "right": "put call|call put|p c|c p|option type",
    "exercise": "exercise|(exercise |option )?style",
    "multiplier": "(contract )?multiplier|point value|(contract|lot) size",
    "currency": "currency|ccy",
    "traded": "(trade|deal) date|traded( on)?",
    "payment": "payment( date)?|pay date",
    "start": "(start|effective|inception)( date)?",
    "fixed_rate": f"fixed( rate)?{_UNIT}",
    "spread": f"spread{_UNIT}",
    "current_rate": f"current rate{_UNIT}",
    "resetting": "resetting( notional)?|resets?",
    "payments_per_year": "payments (per|a) year",
    "index": "index|underlying",
}
_KINDS = {words(kind): kind for kind in KINDS} | {
    "cme": "cme-future",
    "eurex": "eurex-future",
    "total return swap": "swap",
    "trs": "swap",
    "put option": "put",
    "call option": "call",
}
_SIDES = dict.fromkeys(("long", "buy", "bought"), 1) | dict.fromkeys(("short", "sell", "sold"), -1)
_INITIALS = {"b": 1, "l": 1, "s": -1}
# "Pay" alone is left out: desks use it both of the fixed leg and of the index's.
_LEGS = {
    f"{verb} {leg}": sign * way
    for verb, sign in (("receive", 1), ("rec", 1), ("pay", -1))
    for legs, way in (
        (("index", "return", "total return"), 1),
        (("fixed", "floating", "float"), -1),
    )
    for leg in legs
}
_RIGHTS = {"put": "put", "p": "put", "call": "call", "c": "call"}
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0"), False)
_ANY_LABEL = {"COLUMN": "VALUE"}


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Contracts, with what their file says of them. Make one with :func:`read_portfolio`.

    Attributes:
        contracts: The contracts, in the file's order.
        places: Where each stands in its file, such as ``row 7``.
        notices: What the reader left out or changed on the way in.
        indices: The index that each row names, as written, or ``""``; empty if no row names one.
        currency: What the file says that they pay in, if it does.
    """

    contracts: tuple[Contract, ...]
    places: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    indices: tuple[str, ...] = ()
    currency: str = ""

    def __iter__(self) -> Iterator[Contract]:
        return iter(self.contracts)

    def __len__(self) -> int:
        return len(self.contracts)


def read_portfolio(
    source: str | PathLike[str] | pd.DataFrame,
    *,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
) -> Portfolio:
    """Read a portfolio with a row a contract, under headings named as the contracts' terms are.

    ``contract``, ``expiry`` and ``units`` are always needed, and a strike or a swap's rate.

    Args:
        source: The path of a file, an https address or a data frame.
        sheet: A workbook's sheet, by name or by its number from 1.
        where: Keeps the rows with these values in these columns.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.

    Returns:
        The contracts, in the order of their rows.

    Raises:
        InputError: If the source or any row cannot be read, naming each such row; or if the rows
            are in several currencies.

    Example:
        >>> import pandas as pd
        >>> from replication.contracts import read_portfolio
        >>> frame = pd.DataFrame({
        ...     "contract": ["put", "call"],
        ...     "expiry": ["2024-06", "2024-06"],
        ...     "strike": [300, 360],
        ...     "units": [5000, -5000],
        ... })
        >>> [(type(each).__name__, float(each.units)) for each in read_portfolio(frame)]
        [('Put', 5000.0), ('Call', -5000.0)]
    """
    request = Request("portfolio-", sheet, None, where, day_first, decimal)
    with request.reading(sources.label(source)):
        sheets = open_source(source, request)
        records = read_records(sheets, _HEADINGS, ["contract", "expiry"], request)
        _check_columns(records)
        refuse_faults(_false_cells(records))
        contracts, faults = [], []
        for place, row in zip(records.places, _rows(records), strict=True):
            try:
                contracts.append(_contract(row))
            except InputError as error:
                faults.append(f"{row_label(place, row['name'])}: {error}")
        refuse_faults(faults)
        if new := sum(isinstance(each, Swap) and each.start is None for each in contracts):
            request.note(f"Valued {counted(new, 'swap')} as new, for want of a start.")
    labels = tuple(label or "" for label in records.texts("index"))
    currency = next(filter(None, records.texts("currency")), "").upper()
    found = tuple(contracts), tuple(records.places), tuple(request.notices)
    return Portfolio(*found, labels if any(labels) else (), currency)


def _check_columns(records: Records) -> None:
    """Refuse what would give a wrong total if it were passed over."""
    currencies = {cell.upper() for cell in records.texts("currency") if cell}
    if len(currencies) > 1:
        raise InputError(
            f"its contracts are in {listed(sorted(currencies))}, which cannot be added: keep one "
            f"currency's rows with {records.request.argument('where', _ANY_LABEL)}"
        )
    if records.columns.keys() & {"side", "leg"}:
        return
    for column in records.table.columns:
        cells = {words(text(cell)) for cell in records.table.cells(column)} - {""}
        is_side = cells and cells <= {*_SIDES, *_LEGS, "pay", "receive"}
        if (is_side or cells == {"b", "s"}) and column not in records.columns.values():
            raise InputError(
                f"the column {quoted(column.name)} seems to say who buys and who sells: head it "
                "'side' if it is your side, or else remove it"
            )


def _false_cells(records: Records) -> list[str]:
    """Cells that would pass for empty, and so take a default, or for another number."""
    faults = []
    for name, column in records.columns.items():
        cells = map(text, records.table.cells(column))
        for place, cell in zip(records.places, cells, strict=True):
            if name != "name" and cell.startswith("#"):
                faults.append(f"{place}: its {quoted(column.name)} is an error, {quoted(cell)}")
            elif name in ("strike", "units", "notional") and "%" in cell:
                faults.append(f"{place}: its {name} is in per cent, {quoted(cell)}")
    return faults


def _rows(records: Records) -> Iterator[dict[str, Any]]:
    columns: dict[str, list[Any]] = {
        **{name: records.texts(name) for name in ("name", "contract", "side", "resetting")},
        **{name: records.texts(name) for name in ("leg", "right", "exercise", "traded")},
        "multiplier": records.numbers("multiplier"),
        **{name: records.periods(name) for name in ("expiry", "payment", "start")},
        **{n: records.numbers(n) for n in ("strike", "units", "notional", "payments_per_year")},
        **{name: _rates(records, name) for name in ("fixed_rate", "spread", "current_rate")},
    }
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _rates(records: Records, name: str) -> list[float | None]:
    """As decimals, by the cells' own unit or else the heading's."""
    rates, cells = records.numbers(name), [cell for cell in records.texts(name) if cell]
    if not cells or re.search(r"%|bp", " ".join(cells), re.IGNORECASE):
        return rates
    heading = text(records.columns[name].name).lower()
    scale = 1e4 if re.search("bp|basis", heading) else 1
    scale = 100 if re.search("%|per ?cent|pct", heading) else scale
    return [None if rate is None else rate / scale for rate in rates]


def _contract(row: dict[str, Any]) -> Contract:
    terms = dict(row)
    kind = _kind(*map(terms.pop, ("contract", "right", "exercise")))
    side, leg, notional, multiplier, traded = map(
        terms.pop, ("side", "leg", "notional", "multiplier", "traded")
    )
    if notional is not None:
        if kind != "swap" or terms["units"] not in (None, notional):
            raise InputError("a notional is for a swap, in the place of units: give one of them")
        terms["units"] = notional
    if terms["units"] is None:
        raise InputError("it has no units")
    terms["units"] = _signed(terms["units"], kind, side, leg) * _scale(kind, multiplier)
    if terms["resetting"] is not None:
        resets = _choice("resetting", terms["resetting"], _ANSWERS, "yes, no")
        terms["resetting"] = resets or None
    if kind != "swap" and terms["strike"] is None:
        raise InputError("it has no strike")
    if kind == "swap" and terms["fixed_rate"] is None and terms["spread"] is None:
        raise InputError("a swap needs a fixed rate or a spread, which may be 0")
    if kind == "swap" and traded is not None and terms["start"] is None:
        raise InputError("it has a trade date but no start, the period that its return counts from")
    return make_contract(kind, **terms)


def _kind(written: str | None, right: str | None, exercise: str | None) -> str:
    if right and words(written or "") == "option":
        written = _choice("the option's type", right, _RIGHTS, "put, call")
    kind = _choice("the contract", written, _KINDS, ", ".join(KINDS))
    if _RIGHTS.get(words(right or ""), kind) != kind:
        raise InputError(f"it is a {kind}, but its option type is {quoted(right)}")
    if kind in _RIGHTS and exercise and words(exercise) not in ("european", "euro", "e"):
        raise InputError(f"only European options are valued, not {quoted(exercise)}")
    return kind


def _signed(units: float, kind: str, side: str | None, leg: str | None) -> float:
    choices, shown = _SIDES | _INITIALS, "long, short, buy, sell"
    if kind == "swap":
        choices, shown = choices | _LEGS, f"{shown}, receive index, pay index"
    cells = [cell for cell in (side, leg) if cell is not None]
    signs = {_choice("the side", cell, choices, shown) for cell in cells}
    if len(signs) > 1:
        raise InputError(f"its side is both {quoted(side)} and {quoted(leg)}")
    if units < 0 and 1 in signs:
        raise InputError(f"its side is {quoted(cells[0])}, but its units are below zero")
    return float(signs.pop() * abs(units)) if signs else units


def _scale(kind: str, multiplier: float | None) -> float:
    """A forward's or an option's unit pays one a point; the other kinds have sizes of their own."""
    own = 1.0 if kind == "swap" else getattr(KINDS[kind], "point_value", None)
    if multiplier is None or multiplier == own:
        return 1.0
    if own is not None or multiplier <= 0:
        wanted = "above zero" if own is None else f"{own:g}"
        raise InputError(f"a {kind}'s multiplier must be {wanted}, not {multiplier:g}")
    return multiplier


def _choice(what: str, cell: str | None, choices: Mapping[str, _Meaning], shown: str) -> _Meaning:
    written = words(unicodedata.normalize("NFKC", cell or ""))
    if written not in choices:
        raise InputError(f"{what} must be one of {shown}, not {quoted(cell) if cell else 'empty'}")
    return choices[written]
