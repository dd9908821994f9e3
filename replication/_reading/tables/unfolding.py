"""A table of years against months or quarters is one series."""

import re
from dataclasses import replace

import numpy as np

from replication._reading.cells import Cell, cell_at, words
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import MONTH, QUARTER, Axis
from replication._reading.tables.description import title_lines
from replication._reading.tables.table import Column, Table
from replication._reading.values.dates import figure, is_date, part_of_year, readings
from replication._reading.values.numbers import plain_number
from replication._text import listed, text


def unfolded(table: Table, by_number: bool = False) -> Table | None:
    """One series from a table with a row a year and a column a month or quarter."""
    years = table.axes[0].cells
    if len(table.axes) > 1 or len(table.columns) < 4:
        return None
    stamps = {r: readings(year).get("") for r in table.rows[:50] if (year := years[r]) is not None}
    if not all(stamp and stamp.grain == "A" for stamp in stamps.values()):
        return None
    any_language = len(table.columns) < 25
    named = (c for c in table.columns if c.parts)
    parts = {c: part for c in named if (part := part_of_year(c.parts[-1], any_language))}
    parts = parts or (_numbered_parts(table) if by_number else {})
    grains = {c: readings(f"2000 {part}")[""] for c, part in parts.items()}
    if not 4 <= len(set(grains.values())) == len(parts):
        return None
    stamps = {r: readings(year).get("") for r in table.rows if (year := years[r]) is not None}
    if not all(stamp and stamp.grain == "A" for stamp in stamps.values()):
        return None
    others = [column for column in table.columns if column not in parts]
    labels = [column for column in others if not table.is_numeric(column)]
    rows: list[list[Cell]] = []
    numbers = []
    source = table.sheet
    for row, stamp in stamps.items():
        for column, part in parts.items():
            cells = [cell_at(source.rows[row], c.position) for c in (column, *labels)]
            rows.append([f"{stamp and stamp.year} {part}", *cells])
            line = column.position if source.turned else row
            numbers.append(source.numbers[line] if source.numbers else line + 1)
    table.check_row_lengths(list(stamps))
    notices = ["Read the table of years against months or quarters as one series."]
    if unused := [column.name for column in others if column not in labels]:
        notices.append(f"Left out {listed(unused)}.")
    about = (
        *source.about,
        *title_lines(table),
        *dict.fromkeys(p for c in parts for p in c.parts[:-1]),
    )

    def shows_percent(row: int, _: int) -> bool:
        line, part = divmod(row, len(parts))
        cell = list(stamps)[line], list(parts)[part].position
        return bool(
            source.shows_percent and source.shows_percent(*cell[:: -1 if source.turned else 1])
        )

    return Table(
        Sheet(
            rows, source.name, numbers, source.delimiter, about=about, shows_percent=shows_percent
        ),
        range(len(rows)),
        [Column(1, "value"), *(replace(c, position=p) for p, c in enumerate(labels, 2))],
        [Axis((0,), [row[0] if is_date(row[0]) else None for row in rows])],
        table.title,
        notices=(*table.notices[1:], *notices),
    )


def _numbered_parts(table: Table) -> dict[Column, str]:
    """Columns headed 1 to 4 or 1 to 12, unless they may as well be that many annual series."""
    above = (row for row in reversed(table.sheet.rows[: table.rows[0]]) if any(map(text, row)))
    header = next(above, ())
    numbered = {c: float(n) for c in table.columns if (n := figure(cell_at(header, c.position)))}
    word, name = {4: ("q", QUARTER), 12: ("m", MONTH)}.get(len(numbered), ("", ""))
    if not word or list(numbered.values()) != list(range(1, len(numbered) + 1)):
        return {}
    # A row that only counts the columns stands under their real headings.
    if len({p for c in numbered for p in c.parts if figure(p) is None}) > 1:
        return {}
    said = words(" ".join([table.title, *(p for c in numbered for p in (*c.parts, *c.labels))]))
    if not (re.search(rf"\b({name})(ly)?\b", said) or _runs_across(table, list(numbered))):
        return {}
    return {column: f"{word}{number:g}" for column, number in numbered.items()}


def _runs_across(table: Table, columns: list[Column]) -> bool:
    """Whether the numbers move less from column to column than from year to year."""
    rows = table.dated_rows(columns[0])
    numbers = np.array([list(map(plain_number, table.cells(c, rows))) for c in columns], float)
    across, down = (np.abs(np.diff(numbers, axis=axis)) for axis in (0, 1))
    across, down = across[np.isfinite(across)], down[np.isfinite(down)]
    return bool(across.size and down.size and across.mean() < down.mean())
