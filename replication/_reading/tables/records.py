"""A table with a row a thing and a column an attribute, such as a list of contracts."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import pandas as pd

from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.selection import choose_table
from replication._reading.tables.table import Column, Table
from replication._reading.tables.undated import headed_table, only
from replication._reading.values.calendar import PANDAS_FREQUENCY, read_days
from replication._reading.values.dates import readings
from replication._reading.values.numbers import is_missing
from replication._reading.values.units import SCALE
from replication._text import listed, text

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

    def texts(self, name: str) -> list[str | None]:
        return self._each(name, lambda column, rows: map(text, self.table.cells(column, rows)))

    def numbers(self, name: str) -> list[float | None]:
        """As decimals where the cells have a per cent or bp sign."""

        def read(column: Column, rows: list[int]) -> list[float]:
            values = self.table.numbers(column, rows, self.request)
            return list(map(float, values.numbers / SCALE[values.unit or "fraction"]))

        return self._each(name, read)

    def periods(self, name: str) -> list[pd.Period | None]:
        """The day, month, quarter or year that each cell names."""

        def read(column: Column, rows: list[int]) -> Iterator[pd.Period]:
            cells = self.table.cells(column, rows)
            days = read_days(cells, lambda at: self.table.place(rows[at], column), quiet, 50)
            for cell, day in zip(cells, days, strict=True):
                grain = next(iter(readings(cell).values())).grain
                yield day.to_period({**PANDAS_FREQUENCY, "D": "D"}.get(grain, "M"))

        quiet = replace(self.request, notices=[])
        return self._each(name, read)

    def _each(
        self, name: str, read: Callable[[Column, list[int]], Iterable[_Entry]]
    ) -> list[_Entry | None]:
        column, rows = self.columns.get(name), self.table.rows
        cells = zip(rows, self.table.cells(column), strict=True) if column else ()
        filled = [row for row, cell in cells if not is_missing(cell)]
        found = dict(zip(filled, read(column, filled), strict=True)) if column and filled else {}
        return [found.get(row) for row in rows]


def read_records(
    sheets: Sequence[Sheet], headings: Mapping[str, str], required: Sequence[str], request: Request
) -> Records:
    """Find the header that has every `required` column.

    Args:
        headings: For each of the caller's names, a pattern for the whole heading, which is
            matched as lower-case words: ``{"strike": "strike( price)?"}``.
    """

    def named(columns: Sequence[Column]) -> dict[str, list[Column]]:
        return {
            name: found
            for name, pattern in headings.items()
            if (found := [column for column in columns if re.fullmatch(pattern, column.heading)])
        }

    def find(sheet: Sheet) -> Table | None:
        return headed_table(sheet, lambda columns: named(columns).keys() >= set(required))

    table = choose_table(sheets, request, find, f"table with columns headed {listed(required)}")
    table.check_row_lengths(table.rows)
    columns = {name: only(name, found) for name, found in named(table.columns).items()}
    unused = [c.name for c in table.columns if c.parts and c not in columns.values()]
    if unused:
        request.note(f"Left out the columns {listed(unused)}.")
    return Records(table, columns, request)
