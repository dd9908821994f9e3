"""A table with a row a thing and a column an attribute, such as a list of contracts."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import pandas as pd

from replication._reading.cells import Cell, is_blank
from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.selection import choose_table
from replication._reading.tables.table import Column, Table
from replication._reading.tables.undated import headed_table, only
from replication._reading.values.calendar import PANDAS_FREQUENCY, read_days
from replication._reading.values.codes import spelled_out
from replication._reading.values.dates import readings
from replication._reading.values.numbers import is_missing
from replication._reading.values.units import SCALE
from replication._text import counted, listed, quoted, text

_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class Records:
    """Labelled rows. Each method gives one entry a row, and None where the cell is empty.

    Attributes:
        columns: By the caller's names; only those that the file has.
    """

    table: Table
    columns: Mapping[str, Column]
    request: Request

    @property
    def places(self) -> list[str]:
        """Each row as an editor numbers it: ``row 7``."""
        return [self.table.place(row) for row in self.table.rows]

    @property
    def unused(self) -> list[Column]:
        return [c for c in self.table.columns if c.parts and c not in self.columns.values()]

    def texts(self, name: str) -> list[str | None]:
        return self._each(name, lambda column, rows: map(text, self.table.cells(column, rows)))

    def numbers(self, name: str) -> list[float | None]:
        """As decimals where the cells have a per cent or bp sign."""

        def read(column: Column, rows: list[int]) -> list[float]:
            values = self.table.numbers(column, rows, self.request)
            return list(map(float, values.numbers / SCALE[values.unit or "fraction"]))

        return self._each(name, read)

    def shows_percent(self, name: str) -> bool:
        """Whether a workbook shows as 5% what it stores as 0.05."""
        values = self.table.numbers(self.columns[name], self.table.rows, self.request)
        return values.shown_as_percent

    def periods(
        self, name: str, leaving: Callable[[Cell], object] = lambda _: False
    ) -> list[pd.Period | None]:
        """The day, month, quarter or year that each cell names; None where `leaving` says so."""

        def read(column: Column, rows: list[int]) -> list[pd.Period | None]:
            cells = self.table.cells(column, rows)
            dates = {cell: spelled_out(cell) for cell in dict.fromkeys(cells) if not leaving(cell)}

            def place(at: int) -> str:
                return self.table.place(rows[cells.index(list(dates)[at])], column)

            days = read_days(list(dates.values()), place, quiet, 50) if dates else []
            periods = {}
            for (cell, date), day in zip(dates.items(), days, strict=True):
                grain = next(iter(readings(date).values())).grain
                periods[cell] = day.to_period({**PANDAS_FREQUENCY, "D": "D"}.get(grain, "M"))
            if counts := [
                c for c, date in dates.items() if date != c and not isinstance(date, str)
            ]:
                self.request.note(
                    f"Read {quoted(counts[0])} under {quoted(column.name)} as a spreadsheet's "
                    f"count of days, {periods[counts[0]]}, and others alike."
                )
            return [periods.get(cell) for cell in cells]

        quiet = replace(self.request, notices=[])
        return self._each(name, read)

    def headed(self, pattern: str) -> list[Column]:
        """The columns whose whole heading, as lower-case words, fits the pattern."""
        return _headed(self.table.columns, pattern)

    def naming(self, headings: Mapping[str, str]) -> Self:
        """With the columns that these patterns find, too."""
        found = {name: self.headed(pattern) for name, pattern in headings.items()}
        named = {name: only(name, columns) for name, columns in found.items() if columns}
        return replace(self, columns={**self.columns, **named})

    def without(self, rows: Iterable[int]) -> Self:
        dropped = set(rows)
        kept = [row for row in self.table.rows if row not in dropped]
        return replace(self, table=replace(self.table, rows=kept))

    def without_totals(self, rows: Sequence[int]) -> Self:
        if rows:
            first = self.table.place(min(rows))
            self.request.note(f"Left out {counted(len(rows), 'total')}, as in {first}.")
        return self.without(rows)

    def without_remarks(self) -> Self:
        """Less any lines of prose under the table: a few words in a row's only cell."""
        remarks = []
        for row in reversed(self.table.rows):
            cells = [text(cell) for cell in self.table.sheet.rows[row] if not is_blank(cell)]
            if len(cells) > 1 or not re.search(r"^#|: |(\S+ ){3}", cells[0]):
                break
            remarks.append(row)
        if remarks:
            self.request.note(f"Left out the text from {self.table.place(remarks[-1])} on.")
        return self.without(remarks)

    def _each(
        self, name: str, read: Callable[[Column, list[int]], Iterable[_Entry]]
    ) -> list[_Entry | None]:
        column, rows = self.columns.get(name), self.table.rows
        cells = zip(rows, self.table.cells(column), strict=True) if column else ()
        filled = [row for row, cell in cells if not is_missing(cell)]
        found = dict(zip(filled, read(column, filled), strict=True)) if column and filled else {}
        return [found.get(row) for row in rows]


def read_records(
    sheets: Sequence[Sheet],
    headings: Mapping[str, str],
    required: Sequence[Mapping[str, str]],
    request: Request,
) -> Records:
    """Find the header that has every column of one of the `required` sets; the first is usual.

    Args:
        headings: For each of the caller's names, a pattern for the whole heading, which is
            matched as lower-case words: ``{"strike": "strike( price)?"}``.
    """

    def is_header(columns: Sequence[Column]) -> bool:
        return any(all(_headed(columns, each) for each in own.values()) for own in required)

    wanted = f"table with columns headed {listed(required[0])}"
    table = choose_table(sheets, request, lambda sheet: headed_table(sheet, is_header), wanted)
    table.check_row_lengths(table.rows)
    # A column that chose the rows still says what they are.
    table = replace(table, columns=(table.whole or table).columns)
    return Records(table, {}, request).naming(headings)


def _headed(columns: Sequence[Column], pattern: str) -> list[Column]:
    return [column for column in columns if re.fullmatch(pattern, column.heading)]
