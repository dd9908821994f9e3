"""Read a column of numbers, settling its decimal mark from the column as a whole."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from replication._checks import Array
from replication._reading.cells import Cell
from replication._reading.request import Request
from replication._reading.values.languages import narrow
from replication._text import counted, quoted, text
from replication.errors import InputError

_MISSING = re.compile(
    r"[-–—―－‐.…‥:*?x×]*|: ?[a-z]{1,3}|#?n[./]?[ad]\.?|nan|null|none|nil|missing|n\.?v\.?t\.?"
    r"|\[[a-z]\]|s\.[od]\.|k\.a\.|not available|no data"
    r"|#(value!|div/0!|ref!|num!|name\?)",
    re.IGNORECASE,
)
_CURRENCY = r"(?:[A-Z]{0,2}[$£€¥₹₩]|EUR|USD|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK|kr\.?)"
_NUMBER = re.compile(
    rf"(?P<bracket>\()?(?P<sign>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<late_sign>-)?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<exponent>[eE][-+]?\d{1,3})?(?P<end_sign>-)?"
    rf" ?(?:(?P<unit>%|bps?)|(?P<after>{_CURRENCY}))?(?P<last_sign>-)?"
    r"(?(bracket)\))"
    r"(?P<marker> ?(?:[*†‡]+|[pPrReE]|\([a-zA-Z]{1,4}\)|\[[a-zA-Z]{1,4}\])| [bdefprsu]{1,3})?",
    re.ASCII,
)
# Japanese tables mark a fall with a triangle.
_SPELLING = str.maketrans("−–‐‑▲△’￥", "------'¥")
# Most numbers: a point that cannot be grouping thousands.
_PLAIN = re.compile(r"-?\d{1,20}\.(?:\d\d?|\d{4,20})", re.ASCII)
_GROUPED = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\1)*\d{{3}})(?:[{mark}]\d*)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}


class _Written(NamedTuple):
    """A cell's value under each decimal mark; None where that mark makes no number of it."""

    point: float | None
    comma: float | None
    unit: str = ""
    is_money: bool = False
    is_marked: bool = False


@dataclass(frozen=True)
class Values:
    """A column's numbers as written, NaN where missing; `unit` is what their signs said.

    Unless they came from text, they may be shown as 2.9% and stored as 0.029; some workbooks
    say whether they are.
    """

    numbers: Array
    unit: str | None = None
    is_text: bool = False
    shown_as_percent: bool = False


def joined(columns: Sequence[Values], what: str) -> Values:
    units = {column.unit for column in columns if np.nan_to_num(column.numbers).any()}
    if len(units) > 1:
        raise InputError(f"only some of the {what} have a % or bp sign; write them all alike")
    numbers = np.concatenate([column.numbers for column in columns])
    filled = [column for column in columns if np.nan_to_num(column.numbers).any()]
    shown = {column.shown_as_percent for column in filled}
    is_text = any(column.is_text for column in columns)
    return Values(numbers, next(iter(units), None), is_text, shown == {True})


def is_missing(cell: Cell) -> bool:
    return cell == "" or (
        isinstance(cell, str) and len(line := text(cell)) < 20 and bool(_MISSING.fullmatch(line))
    )


def is_number(cell: Cell) -> bool:
    return _written(cell) is not None


def plain_number(cell: Cell) -> float | None:
    """A small number such as a count or a tenor, in which any mark is the decimal mark."""
    written = _written(cell)
    if written is None or written.unit or written.is_money:
        return None
    return min((v for v in (written.point, written.comma) if v is not None), key=abs)


@lru_cache(maxsize=4096)
def _written(cell: Cell) -> _Written | None:
    if isinstance(cell, float):
        return _Written(cell, cell) if math.isfinite(cell) else None
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return _Written(float(cell), None)
    if isinstance(cell, str) and len(cell) < 16 and cell.isascii() and cell.isdigit():
        return _Written(float(cell), float(cell))
    if not isinstance(cell, str) or len(line := text(cell)) > 60:
        return None
    # Spreadsheets keep a number as text with a leading apostrophe, or as ="1.5".
    line = line[2:-1] if line.startswith('="') else line.removeprefix("'")
    found = _NUMBER.fullmatch(line if line.isascii() else narrow(line).translate(_SPELLING))
    if found is None:
        return None
    signs = list(filter(None, found.group("bracket", "sign", "late_sign", "end_sign", "last_sign")))
    if len(signs) > 1:
        return None
    sign = 1 if signs in ([], ["+"]) else -1
    point, comma = (_value(found["digits"], found["exponent"] or "", mark, sign) for mark in ".,")
    if point is None and comma is None:
        return None
    unit = {None: "", "%": "percent"}.get(found["unit"], "bp")
    is_money = bool(found["before"] or found["after"])
    return _Written(point, comma, unit, is_money, bool(found["marker"]))


def _value(digits: str, exponent: str, mark: str, sign: int) -> float | None:
    if not _GROUPED[mark].fullmatch(digits):
        return None
    whole, _, fraction = digits.partition(mark)
    value = float(f"0{''.join(filter(str.isdigit, whole))}.{fraction}{exponent}")
    return sign * value if math.isfinite(value) else None


def read_numbers(
    cells: Sequence[Cell],
    place: Callable[[int], str],
    request: Request,
    *,
    delimiter: str = "",
    neighbours: Iterable[Cell] = (),
    small: bool = False,
) -> Values:
    """Read every cell as a number or as missing, or raise.

    Args:
        place: Names the cell at a position, for messages.
        neighbours: Other cells of the table, whose decimal mark may settle this column's.
        small: Whether these are rates or returns, which never run to thousands.
    """
    written = {}
    for position, cell in enumerate(cells):
        if (number := _written(cell)) is not None:
            written[position] = number
        elif not is_missing(cell):
            raise InputError(
                f"{place(position)} holds {quoted(cell)}, which is not a number; correct it, "
                "or empty the cell if there is no value"
            )
    mark = request.decimal or _evident_mark(written.values())
    if mark is None and (ambiguous := [p for p, w in written.items() if w.point != w.comma]):
        others = [number for cell in neighbours if (number := _written(cell))]
        mark = _evident_mark(others) if delimiter != "," else None
        if mark is None:
            example = cells[ambiguous[0]]
            mark = _likely_mark(list(written.values()), example, delimiter, small, request)
    numbers = np.full(len(cells), np.nan)
    for position, number in written.items():
        value = number.comma if mark == "comma" else number.point
        if value is None:
            remedy = (
                f"check {request.argument('decimal')}" if request.decimal else "correct the cell"
            )
            raise InputError(
                f"{place(position)} holds {quoted(cells[position])}, but the column is read "
                f"with a decimal {mark}; {remedy}"
            )
        numbers[position] = value
    if marked := [position for position, number in written.items() if number.is_marked]:
        request.note(
            f"Kept {counted(len(marked), 'value')} marked as provisional, revised or the like, "
            f"such as {quoted(cells[marked[0]])} in {place(marked[0])}."
        )
    return Values(numbers, _unit(written, cells, place), bool(delimiter))


def _evident_mark(numbers: Iterable[_Written]) -> str | None:
    votes = [number.comma is None for number in numbers if None in (number.point, number.comma)]
    if not votes:
        return None
    return "point" if 2 * sum(votes) >= len(votes) else "comma"


def _likely_mark(
    numbers: list[_Written], example: Cell, delimiter: str, small: bool, request: Request
) -> str:
    """Settle a column in which every mark has three digits after it, as in 1,234."""
    as_decimal, as_thousands = ("comma", "point") if "," in str(example) else ("point", "comma")
    if small:
        return as_decimal

    def spread(mark: str) -> float:
        sizes = [abs(size) for number in numbers if (size := getattr(number, mark))]
        return max(sizes) / min(sizes)

    # 998 beside 1,002 shows that the mark groups thousands; 99 beside 99,125 that it does not.
    if spread(as_decimal) > 30 * spread(as_thousands):
        mark = as_thousands
    elif spread(as_thousands) > 30 * spread(as_decimal):
        mark = as_decimal
    elif any(number.is_money for number in numbers):
        mark = as_thousands
    else:
        mark = as_decimal if delimiter == ";" else "point"
    if delimiter != "," or as_decimal == "comma" or mark == "comma":
        other = "comma" if mark == "point" else "point"
        request.note(
            f"Read {quoted(example)} as {getattr(_written(example), mark):g}; if it means "
            f"{getattr(_written(example), other):g}, "
            f"give {request.argument('decimal', other)}."
        )
    return mark


def _unit(
    written: dict[int, _Written], cells: Sequence[Cell], place: Callable[[int], str]
) -> str | None:
    first = {w.unit: position for position, w in reversed(written.items()) if w.point != 0}
    if len(first) > 1:
        one, other = sorted(first.values())[:2]
        raise InputError(
            f"{place(one)} holds {quoted(cells[one])} but {place(other)} holds "
            f"{quoted(cells[other])}; write the whole column in one unit"
        )
    return next(iter(first), None) or None
