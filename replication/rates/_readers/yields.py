"""Read interest rates as written: by month and tenor, or as one undated curve."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.layout import dated_table
from replication._reading.tables.selection import choose_column
from replication._reading.tables.table import Column, Table
from replication._reading.tables.undated import filled_rows, headed_table, rows_with_values
from replication._reading.values.numbers import is_number
from replication._reading.values.tenors import tenor
from replication._text import counted, quoted
from replication.errors import InputError
from replication.rates._readers.maturities import Wanted, labelled_rows, tenor_columns
from replication.rates._readers.months import Observed, history

WANTED = (
    "table of rates: it needs dates with rates beside them, or a column of tenors such as "
    "3M and 10Y with a column of rates"
)

_TENOR_HEADING = re.compile(r"\b(tenors?|maturity|maturities|term|looptijd)\b|^(years?|months|t)$")


@dataclass(frozen=True)
class Yields:
    """Rates in the file's own unit.

    Attributes:
        by_tenor: Each tenor's dates and numbers.
        columns: Where they came from.
        coded_kind: The kind of rate that their codes name, if they do.
    """

    by_tenor: dict[float, Observed]
    columns: list[Column]
    coded_kind: str = ""


def rates_table(sheet: Sheet) -> Table | None:
    return dated_table(sheet) or _curve_down(sheet) or _curve_across(sheet)


def _curve_down(sheet: Sheet) -> Table | None:
    """Tenors down a column, under a heading that says so or under none."""
    table = headed_table(
        sheet,
        lambda columns: (
            sum(bool(column.parts) for column in columns) > 1
            and any(map(_is_tenor_column, columns))
            and sum(tenor(column.name) is not None for column in columns) < 2
        ),
    )
    rows = filled_rows(sheet)
    if table or not rows or sheet.width != 2:
        return table
    first = sheet.rows[rows[0]]
    if len(first) == 2 and tenor(first[0]) and is_number(first[1]):
        return Table(sheet, rows, [Column(0, "column A", ("tenor",)), Column(1, "column B")])
    return None


def _curve_across(sheet: Sheet) -> Table | None:
    def is_header(columns: list[Column]) -> bool:
        tenors = [tenor(column.name) for column in columns if tenor(column.name)]
        is_spelled = not any(is_number(column.name) for column in columns)
        return len(tenors) > 1 and (is_spelled or _is_tenor_column(columns[0]))

    table = headed_table(sheet, is_header)
    return table and replace(table, columns=[c for c in table.columns if not _is_tenor_column(c)])


def _is_tenor_column(column: Column) -> bool:
    return (
        len(column.name) < 30 and bool(_TENOR_HEADING.search(column.heading)) and not column.tenor
    )


def read_yields(table: Table, wanted: Wanted, request: Request) -> Yields:
    tenors = next(
        (c for c in table.columns if _is_tenor_column(c) and _holds_tenors(table, c)), None
    )
    if tenors:
        request.refuse("a table that has a column of tenors", tenor=wanted.tenors or None)
        rest = replace(table, columns=[column for column in table.columns if column is not tenors])
        column = choose_column(rest, request)
        is_dated = bool(table.axes) and not _dates_are_maturities(table, tenors, request)
        if not is_dated:
            return Yields(_undated_curve(rest, tenors, column, request), [column])
        rows = rest.dated_rows(column)
        years = dict(zip(rows, rest.tenors(tenors, rows), strict=True))
        return Yields(_long_history(rest, years, column, request), [column])
    if not wanted.tenors and (labelled := labelled_rows(table, wanted, request)):
        column = choose_column(table, request, has_several_rows=True)
        return Yields(_long_history(table, labelled[0], column, request), [column], labelled[1])
    if table.axes and "matur" in table.axes[0].heading:
        raise InputError(
            "the maturities are dates, and there is no date to count from; add a column headed "
            "tenor, with lengths of time such as 0.25, 3M or 10Y"
        )
    columns, kind = tenor_columns(table, wanted, request)
    if table.axes:
        observed = history(table, list(columns.values()), request)
    else:
        rows = rows_with_values(table, list(columns.values()), lambda _: False, request)
        if len(rows) != 1:
            raise InputError(
                f"there are {len(rows)} curves and no dates; add a column of dates, "
                f"or keep one row with {request.argument('where')}"
            )
        values = [table.numbers(c, rows, request, small=True) for c in columns.values()]
        observed = [Observed(pd.RangeIndex(1), each) for each in values]
    return Yields(dict(zip(columns, observed, strict=True)), list(columns.values()), kind)


def _dates_are_maturities(table: Table, tenors: Column, request: Request) -> bool:
    """Whether each tenor has a date of its own, as when one curve lists its bonds' last days."""
    rows = table.dated_rows(tenors)
    if not 1 < len(rows) == len(set(table.cells(tenors, rows))) == table.axes[0].distinct:
        return False
    request.note("Each tenor has its own date; took those for maturities, and left them out.")
    return True


def _holds_tenors(table: Table, column: Column) -> bool:
    """False for a rate whose name only mentions a term, as in "Short-term rate"."""
    if re.search(r"\b(rates?|yields?|short|long|interest)\b", column.heading):
        return False
    return any(tenor(cell) is not None for cell in table.cells(column, table.rows[:20]))


def _long_history(
    table: Table, tenors: dict[int, float], column: Column, request: Request
) -> dict[float, Observed]:
    groups: dict[float, list[int]] = {}
    for row, years in tenors.items():
        groups.setdefault(years, []).append(row)
    if undated := len(table.rows) - len(table.dated_rows(column)):
        request.note(f"Left out {counted(undated, 'row')} with no date.")
    histories = {}
    for years, rows in groups.items():
        if any(map(is_number, table.cells(column, rows))):
            (histories[years],) = history(replace(table, rows=rows), [column], request)
    return histories


def _undated_curve(
    table: Table, tenors: Column, column: Column, request: Request
) -> dict[float, Observed]:
    def has_tenor(row: int) -> bool:
        return tenor(table.cells(tenors, [row])[0]) is not None

    rows = rows_with_values(table, [column], has_tenor, request)
    values = table.numbers(column, rows, request, small=True)
    curve: dict[float, Observed] = {}
    for row, years, rate in zip(rows, table.tenors(tenors, rows), values.numbers, strict=True):
        if np.isnan(rate):
            request.note(f"Left out {table.place(row)}, which has no rate.")
        elif years in curve:
            raise InputError(
                f"{table.place(row)} repeats the tenor {quoted(table.cells(tenors, [row])[0])}; "
                f"delete one, or if a column tells them apart use {request.argument('where')}"
            )
        else:
            curve[years] = Observed(pd.RangeIndex(1), replace(values, numbers=np.array([rate])))
    request.note("The curve has no date, so it serves every date.")
    return curve
