"""Show a user's text in a message, safely and briefly."""

import unicodedata
from collections.abc import Iterable

from replication.errors import InputError

_LISTED = 30
_NAMED_FAULTS = 20


def text(cell: object) -> str:
    """The cell on one line, with no character that a terminal would act on."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    line = " ".join(str(cell).split())
    if line.isprintable():
        return line
    visible = (c for c in line if unicodedata.category(c) != "Cf")
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in visible).strip()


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


def row_label(place: str, name: str | None) -> str:
    return f"{place} ({quoted(name)})" if name else place


def refuse_faults(faults: list[str]) -> None:
    """One error for all the bad rows, so that they can be mended at one sitting."""
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        rest = [fault.partition(":")[0] for fault in faults[_NAMED_FAULTS:]]
        lines = faults[:_NAMED_FAULTS] + ([f"and {', '.join(rest)}"] if rest else [])
        raise InputError("\n  ".join([f"{counted(len(faults), 'contract')} are at fault:", *lines]))
