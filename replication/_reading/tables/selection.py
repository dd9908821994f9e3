"""Choose the sheet, the rows and the column that hold the series asked for."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from replication._reading.cells import Cell, key
from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import is_date_heading
from replication._reading.tables.naming import called, forms_of, named
from replication._reading.tables.narrowing import NotHereError, labels_under, narrowed
from replication._reading.tables.table import Column, Table
from replication._reading.values.dates import is_date
from replication._reading.values.eras import hint
from replication._reading.values.numbers import is_missing, plain_number
from replication._text import counted, listed, quoted, text
from replication.errors import InputError

_IDENTIFIER = re.compile(r"(.* )?(id|code|rank|fips|cbsa|zip)|row|obs|no|nr|n|unnamed \d+")
_MEASURE = re.compile(r"\b(index|level|price|value|rate|yield|return)\b")


def choose_table(
    sheets: Sequence[Sheet],
    request: Request,
    find: Callable[[Sheet], Table | None],
    wanted: str,
    by: str | None = None,
) -> Table:
    """The one table that answers the request, narrowed by its `where`.

    Args:
        find: Gives a sheet's table, if it has one.
        wanted: Describes the table, for the message if there is none.
        by: A column of labels that the table must have.
    """
    tables = [table for sheet in sheets if (table := find(sheet))]
    if not tables:
        raise InputError(_other_calendar(sheets, request) or f"found no {wanted}{_glimpse(sheets)}")
    # A cover sheet may hold a date and a number or two.
    tables = [t for t in tables if not t.axes or t.axes[0].distinct > 2] or tables
    fitting, misses = [], []
    for table in tables:
        try:
            narrow = narrowed(table, request)
            if request.column is not None:
                matching_columns(narrow, request)
            if by is not None:
                labels_under(narrow, by, request.argument("by"))
            fitting.append(narrow)
        except NotHereError as miss:
            misses.append(miss)
    names = [table.sheet.name for table in tables]
    if not fitting:
        choice = f"{request.argument('sheet')} picks from {listed(names)}"
        elsewhere = f" (in the sheet {quoted(names[0])}; {choice})"
        raise InputError(f"{misses[0]}{elsewhere if len(tables) > 1 else ''}")
    chosen, *others = fitting
    if others and (by or is_long(chosen) or not all(map(is_long, others))):
        raise InputError(
            f"several sheets hold data: {listed(table.sheet.name for table in fitting)}; "
            f"choose one with {request.argument('sheet')}"
        )
    if len(sheets) > 1:
        unread = [sheet.name for sheet in sheets if sheet.name != chosen.sheet.name]
        request.note(
            f"Read the sheet {quoted(chosen.sheet.name)}, not {listed(unread, 8)} "
            f"({request.argument('sheet')} picks another)."
        )
    for notice in chosen.notices:
        request.note(notice)
    return replace(chosen, other_sheets=[s for s in sheets if s.name != chosen.sheet.name])


def _other_calendar(sheets: Sequence[Sheet], request: Request) -> str:
    for sheet in sheets if request.takes_calendar else ():
        if cause := hint((cell for row in sheet.rows[:60] for cell in row[:40]), is_date):
            return f"it is {sheet.encoding} text, and {cause}" if sheet.encoding else cause
    return ""


def _glimpse(sheets: Sequence[Sheet]) -> str:
    if len(sheets) > 1:
        return f"; looked in the sheets {listed(sheet.name for sheet in sheets)}"
    rows = [row for sheet in sheets for row in sheet.rows[:50] if any(map(text, row))]
    if not rows:
        return "; it is empty"
    return "; it begins " + ", then ".join(quoted(" | ".join(map(text, r[:6]))) for r in rows[:2])


def matching_columns(table: Table, request: Request) -> list[Column]:
    forms = {c: [*forms_of(c.name, c.parts), c.offered] for c in table.columns}
    found = called(request.column, forms, table) or [
        c for c in table.columns if key(table.sheet.column_name(c.position)) == key(request.column)
    ]
    if request.whole_headings and len(found) == 1 and found[0].rest:
        whole = {column: [column.offered, *column.parts] for column in table.columns}
        found = named(request.column, whole, in_part=False) or found
    if not found:
        raise NotHereError(
            f"there is no column {quoted(request.column)}; "
            f"give {request.argument('column')} one of "
            f"{listed((column.offered for column in series_columns(table)), 60)}"
        )
    return found


def series_columns(table: Table) -> list[Column]:
    """The columns of numbers, less those that count rows, identify them or repeat the date."""
    numeric = [column for column in table.columns if table.is_numeric(column)]
    if table.sheet.turned or len(table.columns) == 1:
        return numeric
    measures = [column for column in numeric if not is_date_heading(column.heading)]
    return [column for column in measures if not _is_identifier(table, column)] or measures


def _is_identifier(table: Table, column: Column) -> bool:
    cells = table.cells(column, table.dated_rows(column)[:500] if table.axes else None)
    numbers = [number for cell in cells if (number := plain_number(cell)) is not None]
    steps = {after - before for before, after in pairwise(numbers)}
    if _MEASURE.search(column.heading) and not _IDENTIFIER.fullmatch(column.heading):
        return steps == {1} and numbers[0] == 0
    is_fixed = steps == {0} and len(numbers) > 2
    if not numbers or not all(number.is_integer() for number in numbers):
        # A flat curve is constant too, but it has no dates.
        return is_fixed and bool(table.axes)
    is_counter = steps in ({1}, {-1}) and (min(numbers) <= 2 or not column.parts)
    return is_counter or is_fixed or bool(_IDENTIFIER.fullmatch(column.heading))


def choose_column(table: Table, request: Request, has_several_rows: bool = False) -> Column:
    """The series asked for, or the only one; notes the series that are left out."""
    series = series_columns(table)
    found = series if request.column is None else matching_columns(table, request)
    if not found:
        raise InputError(
            "the rows that were chosen hold no numbers"
            if request.where
            else "no column beside the dates holds numbers; check the file's separators"
        )
    if len(found) > 1:
        # A number that is cut in two by its own comma looks like a second series.
        table.check_row_lengths(table.dated_rows(found[0]) if table.axes else table.rows)
        raise InputError(_several(table, found, has_several_rows, request))
    (chosen,) = found
    others = [column.offered for column in table.columns if column is not chosen]
    left_out = f"; left out {listed(others, 6)}" if others else ""
    request.note(f"Read the values of {quoted(chosen.offered)}{left_out}.")
    return chosen


def _several(table: Table, found: list[Column], has_several_rows: bool, request: Request) -> str:
    problem = (
        f"it holds {len(found):,} series"
        if request.column is None
        else f"{len(found):,} columns match {quoted(request.column)}"
    )
    names = listed((column.offered for column in found), 12 if table.sheet.turned else 60)
    message = f"{problem}: {names}; choose one with {request.argument('column')}"
    if table.sheet.turned:
        labels = {name: [column.labels[name] for column in found] for name in found[0].labels}
        return f"{message}, or {_narrowing(labels, [None] * len(found), request)}"
    if is_long(table) and not has_several_rows:
        return f"{message}. Also, {several_rows(table, found[0], request)}"
    return message


def is_long(table: Table, column: Column | None = None) -> bool:
    """Whether the table has several rows for most dates."""
    if not table.axes:
        return False
    axis = table.axis(column) if column else table.axes[0]
    dates = [date for row in table.rows if (date := axis.cells[row])]
    return len(dates) > 1.3 * len(set(dates))


def several_rows(table: Table, column: Column, request: Request) -> str:
    """Say which columns tell apart the rows that share a date."""
    rows = table.dated_rows(column)
    dates = [table.axis(column).cells[row] for row in rows]
    measures = series_columns(table)
    labels = {
        other.name: table.cells(other, rows)
        for other in table.columns
        if other is not column and (other not in measures or _is_code(table, other, rows))
    }
    counts = Counter(dates)
    first = next(row for row, date in zip(rows, dates, strict=True) if counts[date] > 1)
    date = table.axis(column).cells[first]
    second = next(r for r, other in zip(rows, dates, strict=True) if other == date and r > first)
    return (
        f"there are several rows for a date, such as {table.place(first)} and "
        f"{table.place(second)} for {quoted(date)}; {_narrowing(labels, dates, request)}"
    )


def _is_code(table: Table, column: Column, rows: list[int]) -> bool:
    cells = table.cells(column, rows)
    return 3 * len(set(cells)) <= len(cells) and all(text(cell).isdigit() for cell in cells)


def _narrowing(
    labels: Mapping[str, Sequence[Cell]],
    dates: Sequence[Cell | None],
    request: Request,
) -> str:
    """The fewest labels in `where` that leave one row a date, with an example."""

    def preference(name: str) -> tuple[bool, bool]:
        first = labels[name][0]
        return is_missing(first) or is_date(first), plain_number(first) is not None

    groups: Sequence[object] = dates
    needed = []
    for name in sorted(labels, key=preference):
        is_counter = len(set(labels[name])) == len(dates) and dates[0] is not None
        finer = list(zip(groups, labels[name], strict=True))
        if not is_counter and len(set(finer)) > len(set(groups)):
            needed.append(name)
            codes: dict[object, int] = {}
            groups = [codes.setdefault(group, len(codes)) for group in finer]
    if not needed:
        return "no column tells them apart, so keep one table in the file and delete the others"
    first = {name: text(labels[name][0]) for name in needed}
    example = request.argument("where", request.where_also(first))
    values = "; ".join(f"{quoted(n)} has {listed(dict.fromkeys(labels[n]), 8)}" for n in needed)
    return f"narrow it as in {example} ({values})"


def split(table: Table, by: str | None, request: Request) -> dict[str, tuple[Table, Column | None]]:
    """The rows for each label under `by`, or else each series; and its column, if that is known."""
    if by is None:
        found = (
            series_columns(table) if request.column is None else matching_columns(table, request)
        )
        return {column.name: (table, column) for column in found}
    labels = labels_under(table, by, request.argument("by"))
    groups = labels.groups()
    if unnamed := [at for at in groups.pop("", []) if labels.has_data(at)]:
        request.note(f"Left out {counted(len(unnamed), 'row')} with nothing under {quoted(by)}.")
    parts = {name: labels.keep(at) for name, at in groups.items() if any(map(labels.has_data, at))}
    if labels.column is None or not parts:
        return {name: (part, None) for name, part in parts.items()}
    # One column serves them all, or a series with an empty column would get its neighbour.
    if request.column is None:
        series = {column for part in parts.values() for column in series_columns(part)}
        table = replace(table, columns=[column for column in table.columns if column in series])
    chosen = choose_column(table, request, has_several_rows=True)
    return {name: (part, chosen) for name, part in parts.items()}
