"""A cell, and how to compare it and show it."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeAlias

Cell: TypeAlias = str | float | datetime.date
Row: TypeAlias = Sequence[Cell]

_LISTED = 30


def text(cell: object) -> str:
    """The cell on one line, with no character that a terminal would act on."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    line = " ".join(str(cell).split())
    if line.isprintable():
        return line
    visible = (c for c in line if unicodedata.category(c) != "Cf")
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in visible).strip()


def key(cell: object) -> str:
    """What is left of a name when case and spacing are ignored."""
    return unicodedata.normalize("NFC", text(cell)).casefold().replace(" ", "")


def words(name: str) -> str:
    """Lower-case words, so that ``TotalReturn`` and ``total_return`` match ``total return``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+|%", spaced.lower()))


def shortened(line: str, length: int) -> str:
    return line if len(line) <= length else line[: length - 1].rstrip() + "…"


def quoted(cell: object) -> str:
    return f"'{shortened(text(cell), 120)}'"


def listed(cells: Iterable[object], limit: int = _LISTED) -> str:
    names = list(cells)
    shown = ", ".join(quoted(name) for name in names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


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
