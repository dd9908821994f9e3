"""Find the dated table in a sheet: dates down, dates across, or years against months."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial

from replication._reading.cells import Row, cell_at, is_blank, is_summary, words
from replication._reading.sheet import Sheet
from replication._reading.tables.axes import find_axes
from replication._reading.tables.axis import DATE_HEADING, Axis
from replication._reading.tables.headers import name_columns, other_headings
from replication._reading.tables.measures import a_row_a_date
from replication._reading.tables.table import Column, Table
from replication._reading.tables.unfolding import unfolded
from replication._reading.values.dates import part_of_year, readings
from replication._reading.values.numbers import is_number
from replication._text import counted, listed, quoted, text

_SEARCHED_ROWS = 40


def dated_table(sheet: Sheet, is_one_series: bool = False) -> Table | None:
    """The sheet's table of dates and numbers, if it has one.

    Args:
        is_one_series: Whether columns numbered 1 to 4, or to 12, may be the parts of each year.
    """
    down = find_axes(sheet)
    across = []
    if not down or down[0].distinct < sheet.width or down[0].is_guess:
        across = find_axes(sheet.transposed(_SEARCHED_ROWS))
    is_sure = any(axis.is_sure for axis in (*down[:1], *across[:1]))
    if not is_sure and (long := a_row_a_date(sheet)) and (table := dated_table(long)):
        return replace(table, notices=("Read each heading as a date and a measure.",))
    if across and across[0].distinct > (down[0].distinct if down else 1):
        turned = sheet.transposed()
        padding = [None] * (len(turned.rows) - len(across[0].cells))
        table = _table(turned, [replace(across[0], cells=[*across[0].cells, *padding])])
    else:
        table = _table(sheet, down) if down else None
    return table and (unfolded(table, is_one_series) or table)


def title_above(sheet: Sheet, first_row: int, header_rows: Sequence[int]) -> list[str]:
    rows = (sheet.rows[row] for row in range(first_row) if row not in header_rows)
    return [line for row in rows if (line := text(" ".join(map(text, row[:20]))))]


def left_out(title: list[str], sheet: Sheet) -> tuple[str, ...]:
    lines = counted(len(title), "column" if sheet.turned else "row")
    return (f"Left out {lines} before the data: {listed(title, 1)}.",) if title else ()


def _table(sheet: Sheet, found: list[Axis]) -> Table | None:
    main = found[0]
    axes = _side_by_side(sheet, found)
    dates = [p for axis in found if axis in axes or not axis.is_guess for p in axis.positions]
    starts = [row for axis in axes if (row := _first_row(sheet, axis, dates)) is not None]
    if not starts:
        return None
    first = min(starts)
    rows = [row for row in range(first, len(sheet.rows)) if any(c != "" for c in sheet.rows[row])]
    # A code such as 201501 beside "January 2015" is no series.
    codes = [axis for axis in found if axis.is_guess and _agrees(axis, main)]
    taken = {position for axis in (*axes, *codes) for position in axis.positions}
    near = [max(0, first - 1), *rows]
    positions = [
        position
        for position in range(sheet.width)
        if position not in taken and any(cell_at(sheet.rows[row], position) != "" for row in near)
    ]
    columns, header_rows = name_columns(sheet, first, main.positions, positions)
    title = title_above(sheet, first, header_rows)
    notices = [_dates_notice(sheet, main, header_rows), main.notice, *left_out(title, sheet)]
    is_ragged = sheet.delimiter and header_rows and not sheet.turned
    width = max(len(sheet.rows[row]) for row in header_rows) if is_ragged else None
    table = Table(sheet, rows, columns, axes, " ".join(title), width, tuple(filter(None, notices)))
    above = [row for row in range(max(0, first - 200), first) if row not in header_rows]
    others = cache(partial(other_headings, sheet, first, main.positions, positions))
    follow = _dates_follow(table)
    return replace(table, title_rows=above, dates_follow=follow, other_headings=others)


def _dates_follow(table: Table) -> bool:
    def has_numbers(columns: Iterable[Column]) -> bool:
        return any(is_number(cell) for c in columns for cell in table.cells(c, table.rows[:50]))

    first, last = table.axes[0].positions[0], table.axes[-1].positions[0]
    return (
        first != last
        and has_numbers(column for column in table.columns if column.position < first)
        and not has_numbers(column for column in table.columns if column.position > last)
    )


def _dates_notice(sheet: Sheet, axis: Axis, header_rows: list[int]) -> str:
    header = sheet.rows[header_rows[-1]] if header_rows and not sheet.turned else ()
    names = []
    for position in axis.positions:
        heading = text(cell_at(header, position))
        is_its_own = heading and (len(header_rows) == 1 or DATE_HEADING.fullmatch(words(heading)))
        names.append(quoted(heading) if is_its_own else sheet.column_name(position))
    return f"Dates run {'across' if sheet.turned else 'down'} {' and '.join(names)}."


def _first_row(sheet: Sheet, axis: Axis, date_positions: list[int]) -> int | None:
    """The first dated row of the table; a date with no number near it is part of a title."""
    for first, (date, row) in enumerate(zip(axis.cells, sheet.rows, strict=True)):
        if date and any(is_number(c) for p, c in enumerate(row) if p not in date_positions):
            while first and (axis.cells[first - 1] or _is_misdated(sheet.rows[first - 1], axis)):
                first -= 1
            return first
    return None


def _is_misdated(row: Row, axis: Axis) -> bool:
    """Whether this is a row of data with a faulty date, which must not pass for a header."""
    date = " ".join(text(cell_at(row, position)) for position in axis.positions)
    others = [c for p, c in enumerate(row) if p > max(axis.positions) and not is_blank(c)]
    if "=" in date or not others or not all(map(is_number, others)) or is_summary(date):
        return False
    return sum(map(str.isdigit, date)) > 1 or any(part_of_year(w, False) for w in date.split())


def _side_by_side(sheet: Sheet, found: list[Axis]) -> list[Axis]:
    """The main dates, and those of any other table that stands beside it, left to right."""
    main = found[0]
    sure = [axis for axis in found if axis is main or not axis.is_guess or _agrees(axis, main)]
    date_positions = {position for axis in sure for position in axis.positions}
    axes = [main]
    for other in found[1:]:
        if other.is_aside or other.distinct < 2:
            continue
        if _repeats(other, main) and not _starts_a_table(other, main, found):
            continue
        rows = [row for row, date in zip(sheet.rows, other.cells, strict=True) if date][:200]
        start = other.positions[0]

        def has_numbers(positions: range, rows: list[Row] = rows) -> bool:
            free = [position for position in positions if position not in date_positions]
            return any(is_number(cell_at(row, position)) for position in free for row in rows)

        pairs = (sorted((start, axis.positions[0])) for axis in axes)
        edges = [(left + 1, right) for left, right in pairs]
        is_followed = has_numbers(range(start + 1, sheet.width))
        # With numbers before the first dates, the last dates may be a table's too.
        closes_table = not other.is_guess and has_numbers(range(min(date_positions)))
        is_own = is_followed or (closes_table and not _repeats(other, main))
        if is_own and all(has_numbers(range(*edge)) for edge in edges):
            axes.append(other)
    return sorted(axes, key=lambda axis: axis.positions[0])


def _starts_a_table(other: Axis, main: Axis, found: list[Axis]) -> bool:
    """Whether dates that repeat the main ones have a table with different dates on their left."""
    left = [a for a in found if a.positions[0] < other.positions[0] and not a.is_aside]
    return any(a is not main and a.distinct > 1 and not _repeats(a, main) for a in left) and (
        other.cells == main.cells
    )


def _repeats(other: Axis, main: Axis) -> bool:
    """Whether `other` only gives the main dates again, or their years."""
    return (other.distinct < main.distinct or other.cells == main.cells) and _agrees(other, main)


def _agrees(other: Axis, main: Axis) -> bool:
    """Whether each date of `other` is in the month, quarter or year of the main date beside it."""
    return all(
        two
        and any(
            a.year % 100 == b.year % 100 and (a.grain in "AQP" or a.month == b.month)
            for a in readings(one).values()
            for b in readings(two).values()
        )
        for one, two in set(zip(other.cells, main.cells, strict=True))
        if one
    )
