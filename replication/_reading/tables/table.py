"""Named columns over some of a sheet's rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_low

from replication._reading.cells import Cell, cell_at, sample, words
from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import Axis
from replication._reading.values.numbers import Values, is_missing, is_number, read_numbers
from replication._reading.values.tenors import read_tenors, tenor_named_in
from replication._text import quoted, text
from replication.errors import InputError

Headings = Mapping[int, tuple[str, Sequence[str]]]


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table.

    Attributes:
        name: As much of the header as tells it from the other columns.
        parts: Its cell in each header row, top first; empty if it has no header.
        labels: The same cells by the name of their row, where the rows have names.
        rest: The words under `name`, where one heading is typed down several rows.
        title: What a row of titles, apart from the header, calls it.
    """

    position: int
    name: str
    parts: tuple[str, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    rest: str = ""
    title: str = ""

    @property
    def offered(self) -> str:
        """What messages call it. A user may give this as its name."""
        return f"{self.name} ({self.title})" if self.title else f"{self.name} {self.rest}".strip()

    @cached_property
    def heading(self) -> str:
        """The whole header, as lower-case words."""
        return words(" ".join(self.parts))

    @cached_property
    def tenor(self) -> float | None:
        return tenor_named_in(self.parts)


@dataclass(frozen=True, eq=False)
class Table:
    """The part of a sheet that holds data.

    Attributes:
        rows: Positions in the sheet of the rows below the header.
        axes: The dates, left to right; several if tables stand side by side.
        title: The text above the header.
        header_width: How many cells a text file's header has, if it has one.
        title_rows: Positions in the sheet of the rows above the data that name no column.
        dates_follow: Whether tables side by side have their dates on their right.
        whole: The table before any rows were chosen from it.
        other_sheets: The rest of the workbook or archive.
        other_headings: Gives each column's name and parts, by position, under each other reading
            of the rows above the data.
    """

    sheet: Sheet
    rows: Sequence[int]
    columns: Sequence[Column]
    axes: Sequence[Axis] = ()
    title: str = ""
    header_width: int | None = None
    notices: tuple[str, ...] = ()
    title_rows: Sequence[int] = ()
    dates_follow: bool = False
    whole: Table | None = None
    other_sheets: Sequence[Sheet] = ()
    other_headings: Callable[[], Sequence[Headings]] = tuple

    def cells(self, column: Column, rows: Sequence[int] | None = None) -> list[Cell]:
        grid = self.sheet.rows
        return [
            cell_at(grid[row], column.position) for row in (self.rows if rows is None else rows)
        ]

    def axis(self, column: Column) -> Axis:
        """The dates of `column`: the nearest on its left, unless dates follow their values."""
        if self.dates_follow:
            return next((a for a in self.axes if a.positions[0] > column.position), self.axes[-1])
        left = [axis for axis in self.axes if axis.positions[0] < column.position]
        return left[-1] if left else self.axes[0]

    def dated_rows(self, column: Column) -> list[int]:
        dates = self.axis(column).cells
        return [row for row in self.rows if dates[row] is not None]

    def is_numeric(self, column: Column) -> bool:
        """Whether most of what the column holds, missing values aside, is numbers."""
        dates = self.axis(column).cells if self.axes else None
        for positions in (sample(len(self.rows), 20), range(len(self.rows))):
            rows = [self.rows[p] for p in positions if not dates or dates[self.rows[p]]]
            if cells := [
                cell for cell in self.cells(column, rows) if cell and not is_missing(cell)
            ]:
                return 2 * sum(map(is_number, cells[:100])) >= len(cells[:100])
        return 0.0 in self.cells(column)

    def place(self, row: int, column: Column | None = None) -> str:
        name = self.sheet.row_name(row)
        return f"{name} of {quoted(column.name)}" if column and column.parts else name

    def numbers(
        self, column: Column, rows: Sequence[int], request: Request, *, small: bool = False
    ) -> Values:
        self.check_row_lengths(rows)
        cells = self.cells(column, rows)
        self._note_abrupt_end(column, rows, cells, request)
        values = read_numbers(
            cells,
            lambda position: self.place(rows[position], column),
            request,
            delimiter=self.sheet.delimiter,
            neighbours=(
                cell for other in self.columns[:50] for cell in self.cells(other, rows[-50:])
            ),
            small=small,
        )
        return replace(values, shown_as_percent=self._shows_percent(column, rows, cells))

    def _shows_percent(self, column: Column, rows: Sequence[int], cells: list[Cell]) -> bool:
        shows = self.sheet.shows_percent
        stored = {r: abs(c) for r, c in zip(rows, cells, strict=True) if isinstance(c, float) and c}
        # Finding the formats means reading the sheet again, so only fractions are asked about.
        if shows is None or not stored or median_low(stored.values()) > 0.9:
            return False
        order = -1 if self.sheet.turned else 1
        return 2 * sum(shows(*(row, column.position)[::order]) for row in stored) > len(stored)

    def tenors(self, column: Column, rows: Sequence[int]) -> list[float]:
        cells = self.cells(column, rows)
        return read_tenors(cells, lambda at: self.place(rows[at], column), column.heading)

    def check_row_lengths(self, rows: Sequence[int]) -> None:
        """Refuse rows whose cells have slipped out from under their headings."""
        if self.header_width is None:
            return
        for row in rows:
            cells = self.sheet.rows[row]
            is_long = any(map(is_number, cells[self.header_width :]))
            # Between spaces, an empty cell leaves no trace.
            if is_long or (
                self.sheet.delimiter == " " and 2 < len(cells) + 1 <= self.header_width > 2
            ):
                raise InputError(
                    f"{self.place(row)} has {len(cells)} cells and the header has "
                    f"{self.header_width}, so its numbers cannot be matched to columns; put "
                    'quotation marks round any cell that holds the separator, as in "1,234", '
                    "and give every column a heading"
                )

    def _note_abrupt_end(
        self, column: Column, rows: Sequence[int], cells: list[Cell], request: Request
    ) -> None:
        last = len(self.sheet.rows) - 1
        if not (self.sheet.ends_abruptly and len(rows) > 3 and rows[-1] == last):
            return
        length = len(self.sheet.rows[last])
        if column.position != length - 1 or not is_number(cells[-1]):
            return
        *earlier, final = (len(re.sub(r"^-?\d+[.,]", "", text(cell))) for cell in cells[-12:])
        if length < min(len(self.sheet.rows[row]) for row in rows[-12:-1]):
            raise InputError(
                f"the file stops in the middle of {self.place(last)}, at {quoted(cells[-1])}; "
                "download it again, or delete that row"
            )
        if final < min(earlier):
            request.note(
                f"The file stops at {quoted(cells[-1])}, which is shorter than the values before "
                "it: check that the download is complete."
            )
