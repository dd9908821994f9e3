"""Keep the rows of a table that carry a label."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from replication._reading.cells import Cell, is_blank, key
from replication._reading.request import Request
from replication._reading.tables.naming import called, named
from replication._reading.tables.table import Column, Table
from replication._reading.values.languages import unaccented
from replication._text import counted, listed, quoted, text
from replication.errors import InputError

# Statistical exchange formats write a code and its name as "NL: Netherlands".
_CODE_AND_NAME = re.compile(r"([\w.-]+): ?(.+)")


class NotHereError(InputError):
    """The table lacks a column or a value that was asked for; another sheet may have it."""


def _spelling(label: object) -> str:
    return key(unaccented(unicodedata.normalize("NFKC", text(label)))).rstrip(".,;") or key(label)


@dataclass(frozen=True)
class Labels:
    """One label for each row of a table, in `column`; or, with none, for each of its columns."""

    table: Table
    name: str
    cells: Sequence[Cell]
    column: Column | None = None

    def keep(self, positions: Sequence[int], *notices: str) -> Table:
        whole = self.table.whole or self.table
        table = replace(self.table, notices=(*self.table.notices, *notices), whole=whole)
        if self.column is None:
            return replace(table, columns=[table.columns[at] for at in positions])
        rest = [column for column in table.columns if column is not self.column]
        return replace(table, rows=[table.rows[at] for at in positions], columns=rest)

    def has_data(self, position: int) -> bool:
        table = self.table
        if self.column is None:
            return table.is_numeric(table.columns[position])
        return not table.axes or table.axis(self.column).cells[table.rows[position]] is not None

    def groups(self) -> dict[str, list[int]]:
        """The positions of each label, under the first of its spellings."""
        first: dict[str, str] = {}
        names = {c: first.setdefault(_spelling(c), text(c)) for c in dict.fromkeys(self.cells)}
        groups: dict[str, list[int]] = {}
        for position, cell in enumerate(self.cells):
            groups.setdefault(names[cell], []).append(position)
        return groups

    def matching(self, value: object, is_exact: bool) -> list[int]:
        distinct, wanted = set(self.cells), _spelling(value)
        same = {cell for cell in distinct if text(cell) == text(value)}
        if not (same and is_exact):
            same = {cell for cell in distinct if _spelling(cell) == wanted}
        same = same or {cell for cell in distinct if wanted in map(_spelling, _halves(text(cell)))}
        return [position for position, cell in enumerate(self.cells) if cell in same]


def _halves(label: str) -> tuple[str, ...]:
    return found.groups() if (found := _CODE_AND_NAME.fullmatch(label)) else ()


def labels_under(table: Table, name: str, option: str) -> Labels:
    by_column = [c for c in table.columns if c.parts or key(c.name) == key(name)]
    forms = {c: [c.name, *c.parts, *_halves(c.name)] for c in by_column}
    columns = named(name, forms, in_part=False)
    labels = list(table.columns[0].labels) if table.columns else []
    alike = [label for label in labels if key(label) == key(name)]
    alike = alike or [label for label in labels if key(name) in map(key, _halves(label))]
    label = text(name) if text(name) in alike else next(iter(alike), None)
    if label is not None and (table.sheet.turned or not columns):
        return Labels(table, label, [column.labels[label] for column in table.columns])
    if not table.sheet.turned:
        names = {c: [c.name] for c in by_column}
        columns = columns or named(name, names) or called(name, names, table)
    if len(columns) != 1:
        texts = [c.name for c in columns or table.columns if not table.is_numeric(c)]
        choices = labels if table.sheet.turned else texts or [c.name for c in table.columns]
        raise NotHereError(
            f"{option} names {quoted(name)}, which is not one column of the table; "
            f"use one of {listed(choices)}"
        )
    return _carried_down(Labels(table, columns[0].name, table.cells(columns[0]), columns[0]))


def _carried_down(labels: Labels) -> Labels:
    """Repeat a label that is written once, at the head of its block of rows."""
    table, cells = labels.table, labels.cells
    if not table.axes or not cells or is_blank(cells[0]) or 2 * cells.count("") <= len(cells):
        return labels
    filled = list(cells)
    for at, cell in enumerate(cells):
        filled[at] = filled[at - 1] if is_blank(cell) else cell
    dates = [table.axes[0].cells[row] for row in table.rows]
    # A flag on a few rows is no label: labels tell apart rows that share a date.
    if len(set(zip(filled, dates, strict=True))) < 1.3 * len(set(dates)):
        return labels
    notice = f"Gave each row with nothing under {quoted(labels.name)} the label above it."
    return replace(labels, table=replace(table, notices=(*table.notices, notice)), cells=filled)


def narrowed(table: Table, request: Request) -> Table:
    """The rows that `where` asks for, however their labels are spelt.

    Spellings that overlap in their dates are different series, and only the exact one is kept.
    """
    loose, respelt = _narrowed(table, request, is_exact=False)
    if not respelt:
        return loose
    exact, _ = _narrowed(table, request, is_exact=True)
    if (
        loose.axes
        and len(loose.columns) == len(exact.columns)
        and _repeats(loose) == _repeats(exact)
    ):
        return replace(loose, notices=(*loose.notices, f"Took {listed(respelt)} for one label."))
    notice = f"Took {listed(respelt)} for different labels, and kept only the one asked for."
    return replace(exact, notices=(*exact.notices, notice))


def _repeats(table: Table) -> int:
    dates = [date for row in table.rows if (date := table.axes[0].cells[row])]
    return len(dates) - len(set(dates))


def _narrowed(table: Table, request: Request, is_exact: bool) -> tuple[Table, list[str]]:
    respelt = []
    for name, value in (request.where or {}).items():
        labels = labels_under(table, name, request.argument("where"))
        kept = labels.matching(value, is_exact) or _by_twin(labels, value)
        if not kept:
            raise NotHereError(_absent(labels, value))
        spellings = list(dict.fromkeys(map(text, dict.fromkeys(labels.cells[at] for at in kept))))
        respelt += spellings if len(spellings) > 1 else []
        table = labels.keep(kept, *_unlabelled(labels, kept), *_strays(labels, kept))
    return table, respelt


def _by_twin(labels: Labels, value: object) -> list[int]:
    """Find a name under the heading of its code, where the two stand side by side."""
    table = labels.table
    if labels.column is None:
        return []
    for twin in table.columns:
        if abs(twin.position - labels.column.position) == 1 and not table.is_numeric(twin):
            cells = table.cells(twin)
            pairs = set(zip(cells, labels.cells, strict=True))
            is_twin = len(pairs) == len(set(cells)) == len(set(labels.cells))
            if is_twin and (kept := replace(labels, cells=cells).matching(value, False)):
                return kept
    return []


def _unlabelled(labels: Labels, kept: list[int]) -> list[str]:
    """A row with no label at either end of the series would otherwise be lost unnoticed."""
    if labels.column is None or "" not in labels.cells or labels.cells[kept[0]] == "":
        return []
    blank = [at for at, cell in enumerate(labels.cells) if cell == "" and labels.has_data(at)]
    return [
        f"Left out {counted(len(blank), 'row')} with nothing under {quoted(labels.name)}, "
        f"such as {labels.table.place(labels.table.rows[at])}."
        for at in blank[:1]
    ]


def _strays(labels: Labels, kept: list[int]) -> list[str]:
    """A rare label that is much like the one asked for may be a slip of the pen."""
    if labels.column is None:
        return []

    def letters(cell: Cell) -> str:
        return "".join(filter(str.isalnum, _spelling(cell)))

    own = {labels.cells[at] for at in kept}
    wanted = letters(labels.cells[kept[0]])
    counts = Counter(labels.cells)
    rare = [cell for cell, count in counts.items() if 4 * count <= len(kept) and cell not in own]
    alike = [
        cell
        for cell in rare[:500]
        if len(wanted) > 3
        and (wanted in letters(cell) or difflib.get_close_matches(wanted, [letters(cell)], 1, 0.8))
    ]
    return [
        f"Left out {counted(counts[cell], 'row')} with {quoted(cell)} under {quoted(labels.name)}, "
        f"as in {labels.table.place(labels.table.rows[labels.cells.index(cell)])}; "
        "correct the label if it is a slip."
        for cell in alike[:3]
    ]


def _absent(labels: Labels, value: object) -> str:
    values = [line for cell in dict.fromkeys(labels.cells) if (line := text(cell))]
    near = [line for line in values if key(value) in key(line)]
    near = near or difflib.get_close_matches(text(value), values[:5000], 5)
    hint = (
        f"the nearest are {listed(near, 10)}" if near else f"it holds {listed(values) or 'nothing'}"
    )
    return f"no row left has {quoted(value)} under {quoted(labels.name)}; {hint}"
