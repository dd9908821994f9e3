"""A cell, and how to compare it."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from typing import TypeAlias

from replication._text import text

Cell: TypeAlias = str | float | datetime.date
Row: TypeAlias = Sequence[Cell]

_SUMMARY = re.compile(
    r"averag|avg|mean|\btot|\bsum|annual|year|change|jaar|gemiddeld|gesamt|jahr|durchschnitt"
    r"|moyenne|(?<![a-z])[yqm]td\b|\bto[ -]date"
    r"|ensemble|\bm[eé]di[ao]\b|promedio|anual|razem|ogółem|celkem|toplam|yhteensä|i alt|итого"
    r"|всего"
    r"|[合总總小年]計|[合总]计|平均|합계|평균|="
)
_TOTAL = re.compile(
    r"((grand|sub|net|portfolio|book)[ -]?)?(totals?|sum)\b(?! return).*|.* (sub[ -]?)?totals?\W*",
    re.IGNORECASE,
)


def key(cell: object) -> str:
    """What is left of a name when case and spacing are ignored."""
    return unicodedata.normalize("NFC", text(cell)).casefold().replace(" ", "")


def words(name: str) -> str:
    """Lower-case words, so that ``TotalReturn`` and ``total_return`` match ``total return``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+|%", spaced.lower()))


def is_summary(label: str) -> bool:
    """Whether this labels a total or an average of other rows, or a period that has not ended."""
    return bool(_SUMMARY.search(label.lower()))


def is_total(cell: Cell) -> bool:
    """Whether it says, in so many words, that its row is a total or a subtotal."""
    return isinstance(cell, str) and len(cell) < 80 and bool(_TOTAL.fullmatch(cell.strip(" *")))


def cell_at(row: Row, position: int) -> Cell:
    return row[position] if position < len(row) else ""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def sample(count: int, size: int = 120) -> list[int]:
    """Up to about twice `size` positions: the first ones, then an even spread of the rest."""
    # A prime stride does not fall in step with the regions or months that repeat down a table.
    stride = next(p for p in (1, 7, 31, 211, 1009, 10007, 100003) if count <= p * size * 2)
    return [*range(min(count, size)), *range(size, count, stride)]


def letters(position: int) -> str:
    """A spreadsheet's name for the column at `position`: A, B, ..., AA."""
    before, last = divmod(position, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
