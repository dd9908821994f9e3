"""Find the columns of a sheet that hold dates, whole or in parts."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

from replication._reading.cells import Cell, cell_at, is_blank, key, sample
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import YEAR, Axis, each, heading_above
from replication._reading.tables.coded_dates import coded_dates, evenly_spaced
from replication._reading.tables.split_dates import joined_to_parts
from replication._reading.values.dates import (
    figure,
    is_date,
    part_of_year,
    readings,
    unmarked,
)
from replication._reading.values.eras import recounted
from replication._reading.values.numbers import is_number
from replication._text import quoted, text

SEARCHED_COLUMNS = 200
_PREFIXED = re.compile(r"([^\W\d].{0,200}?)(?<!\d)\d{4}(?:\D{1,3}\d\d?){0,2}")
_YEAR_MONTH = re.compile(r"(\d{2,3})(0[1-9]|1[0-2])")
_FISCAL_YEAR = re.compile(r"(?:fy ?)?(\d{4}) ?[-/–] ?(\d\d|\d{4})")


def find_axes(sheet: Sheet) -> list[Axis]:
    """Every column, or set of columns, that could date the rows; the likeliest first."""
    rows = [sheet.rows[row] for row in sample(len(sheet.rows))]
    samples = [
        [cell for row in rows if not is_blank(cell := cell_at(row, position))]
        for position in range(min(sheet.width, SEARCHED_COLUMNS))
    ]
    axes = []
    for position, cells in enumerate(samples):
        if axis := _whole_dates(sheet, position, cells):
            axes.append(replace(axis, heading=heading_above(cells)))
    split = [found for axis in axes if (found := joined_to_parts(sheet, axis, axes, samples))]
    used = {position for axis in split for position in axis.positions}
    axes = split + [axis for axis in axes if axis.positions[0] not in used]
    if any(axis.distinct > 2 and not (axis.is_weak or axis.is_aside) for axis in axes):
        axes = [axis for axis in axes if not axis.is_weak]
    ranked = sorted(axes, key=lambda axis: axis.rank, reverse=True)
    return [_over_blocks(sheet, axis) for axis in ranked[:1]] + ranked[1:]


def _over_blocks(sheet: Sheet, axis: Axis) -> Axis:
    """Repeat a date that is written once, over a block of rows whose labels recur under each."""
    starts = [row for row, date in enumerate(axis.cells) if date is not None]
    size = starts[1] - starts[0] if len(starts) > 2 else 1
    if size == 1 or any(after - before != size for before, after in pairwise(starts)):
        return axis
    rows, own = range(starts[0], min(starts[-1] + size, len(sheet.rows))), axis.positions[0]

    def recurs(position: int) -> bool:
        labels = [cell_at(sheet.rows[row], position) for row in rows]
        first = labels[:size]
        is_text = not any(is_blank(label) or is_number(label) for label in first)
        return is_text and len(set(first)) == size and labels == first * len(starts)

    is_bare = all(axis.cells[row] or is_blank(cell_at(sheet.rows[row], own)) for row in rows)
    if not is_bare or not any(map(recurs, range(min(sheet.width, own + 4)))):
        return axis
    cells = [*axis.cells]
    for row in rows:
        cells[row] = cells[row] or cells[row - 1]
    return replace(axis, cells=cells, notice=f"Took each date for its block of {size}.")


def _whole_dates(sheet: Sheet, position: int, cells: list[Cell]) -> Axis | None:
    spelled = [cell for cell in cells if figure(cell) is None]
    fiscal = [_fiscal_year(cell) for cell in spelled if _FISCAL_YEAR.fullmatch(unmarked(cell))]
    if len(set(fiscal)) > 1 and all(fiscal):
        notice = "Dated each split year, such as 2019/20, by the year in which it starts."
        return Axis((position,), each(_fiscal_year, sheet.column(position)), notice=notice)
    dates = sum(map(is_date, spelled))
    numbers = sum(is_number(cell) and not is_date(cell) for cell in cells)
    years = sum(map(is_date, cells)) - dates
    # Where a year is given once, months or quarters outnumber it; headings and notes do not.
    others = [cell for cell in spelled if not is_date(cell) and not is_number(cell)]
    any_language = 0 < dates + years < len(others) > 2
    parts = sum(part_of_year(cell, any_language) is not None for cell in others)
    if parts > 1 and dates + years and dates + parts > numbers:
        return _carrying_years(position, sheet.column(position))
    coded = coded_dates(sheet, position, cells) if years + numbers > dates else None
    if coded is None and dates > numbers:
        return Axis((position,), each(lambda c: c if is_date(c) else None, sheet.column(position)))
    return coded or _prefixed_dates(sheet, position, cells)


def _prefixed_dates(sheet: Sheet, position: int, cells: list[Cell]) -> Axis | None:
    """Dates that all follow the same words, as in ``Index 2012Q1``, ``Index 2012Q2``."""
    found = [match for cell in cells if (match := _PREFIXED.fullmatch(text(cell)))]
    if 2 * len(found) <= len(cells):
        return None
    prefix, count = Counter(match[1] for match in found).most_common(1)[0]

    def convert(cell: Cell) -> Cell | None:
        date = text(cell).removeprefix(prefix)
        return date if date != text(cell) and "" in readings(date) else None

    dates = list(dict.fromkeys(filter(None, map(convert, cells))))
    if 2 * count <= len(cells) or len(dates) < 4 or not evenly_spaced(dates, False):
        return None
    notice = f"Read the dates that follow {quoted(prefix)}."
    return Axis((position,), each(convert, sheet.column(position)), notice=notice)


def _fiscal_year(cell: Cell) -> str | None:
    found = _FISCAL_YEAR.fullmatch(unmarked(cell))
    is_next = found and str(int(found[1]) + 1).endswith(found[2])
    return found[1] if found and is_next and is_date(found[1]) else None


def _carrying_years(position: int, column: list[Cell]) -> Axis:
    """A column that gives the year once, as in ``2020 Jan``, ``Feb``, ``Mar``."""
    cells: list[Cell | None] = []
    year = None
    for cell in column:
        if stamp := readings(cell).get(""):
            year = stamp.year
            cells.append(cell)
        else:
            part = part_of_year(cell)
            cells.append(f"{year:02d} {part}" if part and year is not None else None)
    cells = [cell if cell and is_date(cell) else None for cell in cells]
    return Axis((position,), cells, carries_years=True)


def in_our_years(sheet: Sheet, calendar: str) -> Sheet:
    """The sheet with our years for the calendar's; a bare number is one under "year" only."""
    cells = ((p, cell) for row in sheet.rows[:60] for p, cell in enumerate(row))
    years = {position for position, cell in cells if re.fullmatch(f"{YEAR}|年別|ปี", key(cell))}
    recount = cache(recounted)
    rows = [[recount(c, calendar, p in years) for p, c in enumerate(row)] for row in sheet.rows]
    # Taiwan also writes 2015-01 as 10401, down the first column.
    firsts = [(row, _YEAR_MONTH.fullmatch(text(row[0]))) for row in rows if row and figure(row[0])]
    if calendar == "minguo" and all(found for _, found in firsts):
        for row, found in firsts:
            row[0] = recount(f"{found[1]}/{found[2]}", calendar) if found else row[0]
    return replace(sheet, rows=rows)
