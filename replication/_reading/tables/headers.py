"""Name the columns from the rows above the data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from replication._reading.cells import cell_at, is_blank, words
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import DATE_HEADING
from replication._reading.tables.table import Column, Headings
from replication._reading.values.dates import is_date
from replication._reading.values.numbers import is_missing, is_number
from replication._text import text

_SEARCHED_ROWS = 60
_TENOR_ROW = re.compile(r"\b(years|months|maturity|maturities|tenors?|term)\b")


@dataclass(frozen=True)
class _HeaderRow:
    """A row's cells over the columns that are not dates, and its `label` over the dates."""

    row: int
    label: str
    cells: list[str]

    @property
    def is_figures(self) -> bool:
        filled = [cell for cell in self.cells if cell]
        return all(is_number(cell) or is_date(cell) or is_missing(cell) for cell in filled)


def name_columns(
    sheet: Sheet, first_row: int, date_positions: Sequence[int], positions: Sequence[int]
) -> tuple[list[Column], list[int]]:
    """The columns at `positions`, and the rows that their names come from."""
    above = _rows_above(sheet, first_row, date_positions, positions)
    if sheet.turned:
        header = [part for row in above if any(row.cells) for part in _split_compound(row)]
        naming = [row for row in header if not row.is_figures] or header
    else:
        header = naming = _header_rows(above, sheet)
    lines = _spread_groups([_with_tenor_unit(row) for row in naming], sheet.turned)
    parts = _parts(lines, len(positions))
    is_stacked = not sheet.turned and _is_stacked(lines)
    names = _names(
        [list(map(" ".join, parts))] if is_stacked else lines,
        [sheet.column_name(position) for position in positions],
    )
    labels = [row.label or sheet.row_name(row.row) for row in header]
    filled = dict(zip(map(id, naming), lines, strict=True))
    values = [filled.get(id(row), row.cells) for row in header]
    # Rows with labels of their own, such as "Unit" and "Code", are not one heading.
    is_one_heading = not sheet.turned and sum(bool(row.label) for row in naming) < 2
    titles = [] if sheet.turned else _titles(above, header)
    columns = [
        Column(
            position,
            names[i],
            parts[i],
            {label: cells[i] for label, cells in zip(labels, values, strict=True)},
            _rest(names[i], parts[i]) if is_one_heading else "",
            titles[i] if titles else "",
        )
        for i, position in enumerate(positions)
    ]
    return columns, [row.row for row in header]


def other_headings(
    sheet: Sheet, first_row: int, date_positions: Sequence[int], positions: Sequence[int]
) -> list[Headings]:
    """The headings if the header started elsewhere. The first two are those of version 0.1."""
    if sheet.turned or not positions:
        return []
    above = _rows_above(sheet, first_row, date_positions, positions)
    headers = [_header_rows(above, sheet, plainly=True, closes=each) for each in (True, False)]
    readings = [_spread_groups(list(map(_with_tenor_unit, rows)), True) for rows in headers]
    readings.append([row.cells for row in above if _is_by_column(row)])
    letters = [sheet.column_name(position) for position in positions]
    found = (zip(_names(r, letters), _parts(r, len(letters)), strict=True) for r in readings)
    return [dict(zip(positions, each, strict=True)) for each in found]


def _rows_above(
    sheet: Sheet, first_row: int, date_positions: Sequence[int], positions: Sequence[int]
) -> list[_HeaderRow]:
    above = []
    for row in range(max(0, first_row - _SEARCHED_ROWS), first_row):
        cells = sheet.rows[row]
        label = next(filter(None, (text(cell_at(cells, p)) for p in date_positions)), "")
        above.append(_HeaderRow(row, label, [text(cell_at(cells, p)) for p in positions]))
    return above


def _parts(lines: list[list[str]], width: int) -> list[tuple[str, ...]]:
    return [tuple(line[i] for line in lines if line[i]) for i in range(width)]


def _rest(name: str, parts: tuple[str, ...]) -> str:
    last = next((at for at, part in enumerate(parts) if name.endswith(part)), len(parts))
    return " ".join(parts[last + 1 :])


def _is_by_column(row: _HeaderRow) -> bool:
    """Whether the row says something of each series, as a title of the whole table does not."""
    filled = sum(map(bool, row.cells))
    return not row.is_figures and (filled > 1 or bool(row.label and len(row.cells) == 1))


def _titles(above: list[_HeaderRow], header: list[_HeaderRow]) -> list[str]:
    """The first labelled row, apart from the header, that tells every column from the others."""
    rows = (row for row in above if header and row.row < header[0].row and row.label)
    full = (row.cells for row in rows if all(row.cells) and not row.is_figures)
    return next((cells for cells in full if len(set(cells)) == len(cells) > 1), [])


def _header_rows(
    above: list[_HeaderRow], sheet: Sheet, plainly: bool = False, closes: bool = True
) -> list[_HeaderRow]:
    """Climb from the data until a title or an empty row ends the header.

    Args:
        plainly: Whether a row that looks like a title is one, whatever stands under it.
        closes: Whether a word such as "Date" marks the header's own row.
    """
    header: list[_HeaderRow] = []
    figures = []
    for row in reversed(above):
        filled = sum(map(bool, row.cells))
        if not filled:
            is_empty = all(map(is_blank, sheet.rows[row.row]))
            if header and (is_empty or (closes and _heads_dates(header[0]))):
                break
        elif row.is_figures:
            if _TENOR_ROW.search(words(row.label)) and not header:
                return [row]
            figures.append(row)
        elif header and _is_title(row, header, closes) and (plainly or not _belongs(row, header)):
            break
        else:
            header.insert(0, row)
    if figures and (not header or sum(map(bool, header[-1].cells)) == 1 < len(header[-1].cells)):
        # Codes or tenors as headings; a row of averages has a label that says otherwise.
        named = [row for row in figures if _heads_dates(row)]
        return named[:1] or header
    return header


def _heads_dates(row: _HeaderRow) -> bool:
    return bool(DATE_HEADING.fullmatch(words(row.label)))


def _belongs(row: _HeaderRow, header: list[_HeaderRow]) -> bool:
    """Whether a row that looks like a title is part of the header after all."""
    if sum(map(bool, row.cells)) == 1:
        return not row.label and _tops_a_heading(row, header)
    return len(header) > 1 and _heads_groups(row, header[0])


def _is_title(row: _HeaderRow, header: list[_HeaderRow], closes: bool) -> bool:
    filled = sum(map(bool, row.cells))
    below = max(sum(map(bool, lower.cells)) for lower in header)
    is_closed = closes and any(map(_heads_dates, header))
    return (filled == 1 and below > 1) or bool(row.label and is_closed and filled < max(2, below))


def _heads_groups(row: _HeaderRow, lower: _HeaderRow) -> bool:
    """Whether each cell stands right above the same heading, with which its group starts."""
    under = {below for cell, below in zip(row.cells, lower.cells, strict=True) if cell}
    return lower.row == row.row + 1 and len(under) == 1 and all(under)


def _tops_a_heading(row: _HeaderRow, header: list[_HeaderRow]) -> bool:
    """Whether a lone word or two is the top of a heading that is typed down several rows."""
    at, cell = next((at, cell) for at, cell in enumerate(row.cells) if cell)
    is_above = header[0].row == row.row + 1 and bool(header[0].cells[at])
    if len(header) == 1:
        return is_above and at > 0 and " " not in cell
    return is_above and cell.count(" ") < 2 and _is_stacked([lower.cells for lower in header])


def _is_stacked(lines: list[list[str]]) -> bool:
    """Whether headings are typed a word or so to a row, and so differ in height."""
    heights = {sum(map(bool, cells)) for cells in zip(*lines, strict=True)} - {0}
    upper = [cell for line in lines[:-1] for cell in line if cell]
    return len(heights) > 1 and 3 * sum(" " not in cell for cell in upper) >= 2 * len(upper)


def _with_tenor_unit(row: _HeaderRow) -> list[str]:
    if row.is_figures and "months" in words(row.label).split():
        return [cell and f"{cell} months" for cell in row.cells]
    return row.cells


def _split_compound(row: _HeaderRow) -> list[_HeaderRow]:
    """Turn one column headed ``unit,geo\\time`` into a column for each of its keys."""
    keys = row.label.partition("\\")[0].split(",")
    values = [cell.split(",") if cell else [""] * len(keys) for cell in row.cells]
    if "\\" not in row.label or any(len(value) != len(keys) for value in values):
        return [row]
    return [_HeaderRow(row.row, key, [v[i] for v in values]) for i, key in enumerate(keys)]


def _spread_groups(lines: list[list[str]], always: bool) -> list[list[str]]:
    """Repeat a heading that spans columns over each of them, where their own names recur."""
    lines = [list(line) for line in lines]
    for level in reversed(range(len(lines) - 1)):
        line = lines[level]
        lower = [cells if any(cells) else None for cells in zip(*lines[level + 1 :], strict=True)]
        counts = Counter(filter(None, lower))
        leader = next((name for name in lower if name and counts[name] > 1), None)
        if leader is None or all(line):
            continue
        # Stacked headings share a word by chance; groups share most names, under few headings.
        recurring = sum(count for count in counts.values() if count > 1)
        is_grouped = (
            2 * recurring >= counts.total() and sum(map(bool, line)) <= 0.6 * counts.total()
        )
        # Groups of unequal width share few names, but each starts with the same one.
        starts_alike = all(lines[level + 1]) and all(
            bool(cell) == (name == leader) for cell, name in zip(line, lower, strict=True)
        )
        if not (is_grouped or starts_alike or always):
            continue
        # A heading may be centred over its group, so recurring names mark the groups.
        groups = list(pairwise([*(i for i, name in enumerate(lower) if name == leader), len(line)]))
        if any(sum(map(bool, line[start:end])) != 1 for start, end in groups):
            groups = list(pairwise([*(i for i, cell in enumerate(line) if cell), len(line)]))
        for start, end in groups:
            heading = max(line[start:end])
            line[start:end] = [heading if lower[i] else line[i] for i in range(start, end)]
    return lines


def _names(lines: list[list[str]], fallbacks: list[str]) -> list[str]:
    """Join header rows from the top until they tell the columns apart."""
    names = [""] * len(fallbacks)
    telling = [line for line in lines if len(set(line)) > 1] or lines
    for line in telling:
        counts = Counter(names)
        names = [
            name if name and counts[name] == 1 else f"{name} {cell}".strip()
            for name, cell in zip(names, line, strict=True)
        ]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} ({fallback})" if name else fallback
        for name, fallback in zip(names, fallbacks, strict=True)
    ]
