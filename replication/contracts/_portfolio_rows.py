"""Make a contract of each row of a portfolio."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from replication._reading.cells import words
from replication._reading.tables.records import Records
from replication._reading.values.codes import MonthCode, month_code
from replication._text import quoted, text
from replication.contracts._base import Contract
from replication.contracts._futures import CmeFuture
from replication.contracts._kinds import KINDS, make_contract
from replication.contracts._portfolio_loans import LoanDefaults
from replication.errors import InputError
from replication.indices.price_index import last_month

_Meaning = TypeVar("_Meaning")
_AVERAGES = ("average", "average rate", "average price", "asian")
_KINDS = {words(kind): kind for kind in KINDS} | {
    "cme": "cme-future",
    "eurex": "eurex-future",
    "total return swap": "swap",
    "trs": "swap",
    "put option": "put",
    "call option": "call",
    "cme futures": "cme-future",
    "eurex futures": "eurex-future",
    **dict.fromkeys(
        ("nneg", "no negative equity guarantee", "lifetime mortgage", "equity release"), "guarantee"
    ),
    **{
        f"{average} {right}{option}": f"average-{right}"
        for average in _AVERAGES
        for right in ("put", "call")
        for option in ("", " option")
    },
}
SIDES = dict.fromkeys(("long", "buy", "bought"), 1) | dict.fromkeys(("short", "sell", "sold"), -1)
_INITIALS = {"b": 1, "l": 1, "s": -1}
# "Pay" alone is left out: desks use it both of the fixed leg and of the index's.
LEGS = {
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
_FREQUENCIES = {
    spelling: count
    for count, spellings in {
        1: "annual|annually|yearly|year|a|y|1y|12m|p1y|pa|p a|1 year|12 months",
        2: "semi annual|semi annually|semiannual|semiannually|semi|half yearly|s|sa|s a|h|6m|p6m"
        "|6 months",
        4: "quarterly|quarter|qtr|qtrly|q|3m|p3m|3 months",
        12: "monthly|month|m|1m|p1m|1 month",
    }.items()
    for spelling in spellings.split("|")
}
_LOAN_TERMS = ("house", "loan", "roll_up", "age", "exits", "house_volatility")


@lru_cache(maxsize=256)
def named_kind(cell: str | None) -> str | None:
    return _KINDS.get(_spelling(cell))


def false_cells(records: Records) -> list[str]:
    """Cells that would pass for empty, and so take a default, or for another number."""
    faults = []
    for name, column in records.columns.items():
        cells = map(text, records.table.cells(column))
        for place, cell in zip(records.places, cells, strict=True):
            if name != "name" and cell.startswith("#"):
                faults.append(f"{place}: its {quoted(column.name)} is an error, {quoted(cell)}")
            elif name in ("strike", "units", "notional", "house", "loan") and "%" in cell:
                faults.append(f"{place}: its {name} is in per cent, {quoted(cell)}")
    return faults


def rows(records: Records) -> Iterator[dict[str, Any]]:
    texts = ("name", "contract", "type", "side", "leg", "right", "exercise", "traded", "resetting")
    numbers = ("strike", "units", "notional", "multiplier", "house", "loan", "age")
    rates = ("fixed_rate", "spread", "current_rate", "roll_up", "house_volatility")
    columns: dict[str, list[Any]] = {
        **{name: records.texts(name) for name in (*texts, "payments_per_year", "exits")},
        **{name: records.numbers(name) for name in numbers},
        **{name: _rates(records, name) for name in rates},
        **{name: records.periods(name) for name in ("payment", "start")},
        "expiry": records.periods("expiry", leaving=month_code),
    }
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def contract_of(
    row: dict[str, Any], codes: Sequence[MonthCode], defaults: LoanDefaults, records: Records
) -> Contract:
    terms = dict(row)
    loan = {name: terms.pop(name) for name in _LOAN_TERMS}
    written = _written_kind(terms.pop("contract"), terms.pop("type"), codes, records)
    if written is None and loan["house"] is not None:
        written = "guarantee"
    kind = _kind(written, *map(terms.pop, ("right", "exercise")))
    side, leg, notional, multiplier, traded, frequency = map(
        terms.pop, ("side", "leg", "notional", "multiplier", "traded", "payments_per_year")
    )
    for code in codes:
        if terms["expiry"] and str(last_month(terms["expiry"]).year).endswith(code.year):
            # An expiry beside it gives a code's year its decade.
            code = code._replace(year=str(last_month(terms["expiry"]).year))
        if last_month(terms["expiry"] or code.month) != last_month(code.month):
            raise InputError(f"it expires in {terms['expiry']}, but its code is for {code.month}")
        terms["expiry"] = terms["expiry"] or code.month
    if kind == "guarantee":
        loan["exits"] = defaults.exits_of(loan["exits"], loan.pop("age"), records)
        if loan["house_volatility"] is None:
            loan["house_volatility"] = defaults.house_volatility
        if terms.pop("start") is not None:
            records.request.note(
                "Took each loan and house as of the valuation date, and not of its start."
            )
        terms["units"] = 1.0 if terms["units"] is None else terms["units"]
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
    if kind == "swap" and frequency is not None:
        terms["payments_per_year"] = _payments_per_year(frequency, records)
    elif frequency is not None:
        records.request.note("The value ignores the frequency of a contract that is no swap.")
    if kind not in ("swap", "guarantee") and terms["strike"] is None:
        raise InputError("it has no strike")
    if kind == "swap" and terms["fixed_rate"] is None and terms["spread"] is None:
        raise InputError("a swap needs a fixed rate or a spread, which may be 0")
    if kind == "swap" and traded is not None and terms["start"] is None:
        raise InputError("it has a trade date but no start, the period that its return counts from")
    return make_contract(kind, **terms, **loan)


def _rates(records: Records, name: str) -> list[float | None]:
    """As decimals, by the cells' own unit or else the heading's."""
    rates, cells = records.numbers(name), [cell for cell in records.texts(name) if cell]
    if not cells or re.search(r"%|bp", " ".join(cells), re.IGNORECASE):
        return rates
    heading = text(records.columns[name].name)
    scale = 1e4 if re.search("bp|basis", heading.lower()) else 1
    scale = 100 if re.search("%|per ?cent|pct", heading.lower()) else scale
    if scale == 1 or records.shows_percent(name):
        return rates
    if name in _LOAN_TERMS and 0 < (largest := max(rate or 0 for rate in rates)) < 0.3:
        raise InputError(
            f"{quoted(heading)} holds at most {largest:g}, which may be {largest:.2%} or "
            f"{largest / scale:.4%}; write the cells with % signs, or take the unit off the heading"
        )
    return [None if rate is None else rate / scale for rate in rates]


def _payments_per_year(cell: str, records: Records) -> int:
    """A bare number counts the payments in a year, unless the heading makes it a length of time."""
    heading, counts = records.columns["payments_per_year"].heading, (1, 2, 4, 12)
    numbers = {str(12 // count if "months" in heading else count): count for count in counts}
    if re.search(r"(period|interval|tenor)$", heading):
        numbers = {}
    shown = "annual, semi-annual, quarterly, monthly"
    return _choice("the frequency", re.sub(r"[.,]0+$", "", cell), _FREQUENCIES | numbers, shown)


def _written_kind(
    contract: str | None, other: str | None, codes: Sequence[MonthCode], records: Records
) -> str | None:
    """From either of two columns, of which the first may hold a name or a future's code."""
    if contract is not None and codes and month_code(contract) in codes:
        contract = None
    if contract is not None and other is not None:
        first, second = named_kind(contract), named_kind(other)
        if first and second and first != second:
            raise InputError(f"it is both {quoted(contract)} and {quoted(other)}")
        if first and not second:
            name = records.columns["type"].name
            records.request.note(f"The value ignores {quoted(name)} where it names no contract.")
        return other if second and not first else contract
    written = contract or other
    is_listed = any(code.root in CmeFuture.cities for code in codes)
    return (
        CmeFuture.kind if is_listed and _spelling(written) in ("", "future", "futures") else written
    )


def _kind(written: str | None, right: str | None, exercise: str | None) -> str:
    style = _spelling(written).removesuffix("option").strip()
    if right and written and style in ("", *_AVERAGES):
        written = f"{style} {_choice('the option type', right, _RIGHTS, 'put, call')}"
    kind = named_kind(written) or _choice("the contract", written, _KINDS, ", ".join(KINDS))
    own = kind.removeprefix("average-")
    if _RIGHTS.get(_spelling(right), own) != own:
        raise InputError(f"it is a {kind}, but its option type is {quoted(right)}")
    styles = ("", "european", "euro", "e", *(_AVERAGES if own != kind else ()))
    if own in _RIGHTS and _spelling(exercise) not in styles:
        raise InputError(f"only European options are valued, not {quoted(exercise)}")
    return kind


def _signed(units: float, kind: str, side: str | None, leg: str | None) -> float:
    choices, shown = SIDES | _INITIALS, "long, short, buy, sell"
    if kind == "swap":
        choices, shown = choices | LEGS, f"{shown}, receive index, pay index"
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
    written = _spelling(cell)
    if written not in choices:
        raise InputError(f"{what} must be one of {shown}, not {quoted(cell) if cell else 'empty'}")
    return choices[written]


@lru_cache(maxsize=256)
def _spelling(cell: str | None) -> str:
    return words(unicodedata.normalize("NFKC", cell or ""))
