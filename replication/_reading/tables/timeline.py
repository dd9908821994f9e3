"""Put dated rows in order, and on months, quarters or years."""

from __future__ import annotations

import re
from calendar import monthrange
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import median_low

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from replication._reading.cells import cell_at, is_summary, words
from replication._reading.request import Request
from replication._reading.tables.axis import Axis
from replication._reading.tables.selection import is_long, several_rows
from replication._reading.tables.table import Column, Table
from replication._reading.values.calendar import (
    GRAIN_NAME,
    PANDAS_FREQUENCY,
    as_day,
    read_dates,
)
from replication._reading.values.dates import Stamp, is_date, part_of_year
from replication._reading.values.numbers import is_missing, is_number
from replication._text import counted, listed, quoted, text
from replication.errors import InputError, InsufficientDataError

MONTHS = {"M": 1, "Q": 3, "H": 6, "A": 12}


@dataclass(frozen=True)
class Timeline:
    """The rows that hold a value, oldest first.

    Attributes:
        rows: Positions in the table's sheet.
        empty_rows: The dated rows that hold no value, by their last month.
        undated_rows: The rows that hold a value and no date.
    """

    table: Table
    axis: Axis
    rows: list[int]
    stamps: list[Stamp]
    empty_rows: dict[int, int]
    undated_rows: list[int]

    @cached_property
    def months(self) -> NDArray[np.int64]:
        """The last month of each row's date, as pandas counts months."""
        return np.array([_month(stamp) for stamp in self.stamps], dtype=np.int64)

    def place(self, position: int) -> str:
        return f"{_spelled(self.stamps[position])} ({self.table.place(self.rows[position])})"

    def keep(self, positions: Sequence[int] | NDArray[np.intp]) -> Timeline:
        rows, stamps = [self.rows[p] for p in positions], [self.stamps[p] for p in positions]
        return replace(self, rows=rows, stamps=stamps)

    def periods(self, frequency: str) -> pd.PeriodIndex:
        ordinals = self.months // MONTHS[frequency]
        return pd.PeriodIndex.from_ordinals(ordinals, freq=PANDAS_FREQUENCY[frequency])


def _month(stamp: Stamp) -> int:
    return 12 * (stamp.year - 1970) + stamp.month - 1


def _spelled(stamp: Stamp) -> str:
    year, month, day, grain = stamp
    forms = {
        "A": "",
        "H": f"-H{month // 6}",
        "Q": f"Q{month // 3}",
        "M": f"-{month:02d}",
        "D": f"-{month:02d}-{day:02d}",
    }
    return f"{year}{forms[grain]}"


def read_timeline(table: Table, columns: Sequence[Column], request: Request) -> Timeline:
    """Date the rows in which any of `columns` holds something."""
    axis = table.axis(columns[0])
    _refuse_borrowed_dates(table, columns[0])
    if is_long(table, columns[0]):
        raise InputError(several_rows(table, columns[0], request))
    dated = table.dated_rows(columns[0])
    undated = _undated_values(table, columns, request)
    cells = [cell for row in dated if (cell := axis.cells[row]) is not None]
    stamps = read_dates(cells, lambda position: table.place(dated[position]), request)
    filled, empty = [], {}
    for row, stamp in zip(dated, stamps, strict=True):
        if all(is_missing(cell_at(table.sheet.rows[row], c.position)) for c in columns):
            empty[_month(stamp)] = row
        else:
            filled.append((stamp, row))
    lost = [row for row in undated if not is_summary(_date_label(table, axis, row))]
    if len(lost) >= max(len(filled), 3):
        raise InputError(
            f"{len(lost):,} of the {len(lost) + len(filled):,} values of {quoted(columns[0].name)} "
            f"have no date in {table.sheet.column_name(axis.positions[0])}, the first in "
            f"{table.place(lost[0])}; give each its date, in a column on the left of the values"
        )
    if not filled:
        raise InsufficientDataError(f"{quoted(columns[0].name)} holds no value in the rows chosen")
    if count := len(dated) - len(filled):
        request.note(
            f"Left out {counted(count, 'date')} with no value, "
            f"such as {table.place(min(empty.values()))}."
        )
    _check_order(filled, table, axis.carries_years, request)
    filled.sort()
    return Timeline(table, axis, [r for _, r in filled], [s for s, _ in filled], empty, undated)


def _date_label(table: Table, axis: Axis, row: int) -> str:
    return " ".join(text(cell_at(table.sheet.rows[row], p)) for p in axis.positions).strip()


def _refuse_borrowed_dates(table: Table, column: Column) -> None:
    """A table whose own dates cannot be read must not take those of the table beside it."""
    start = table.axis(column).positions[0]
    between = [other for other in table.columns if start < other.position < column.position]
    for before, other in pairwise(between) if not table.sheet.turned else ():
        if other.parts and words(other.parts[-1]) in ("date", "dates") and table.is_numeric(before):
            cells = [cell for cell in table.cells(other) if not is_missing(cell)]
            if odd := [cell for cell in cells if not is_date(cell)]:
                raise InputError(
                    f"the dates of {quoted(column.name)} seem to be in "
                    f"{table.sheet.column_name(other.position)}, and {quoted(odd[0])} there is not "
                    "a date; write them as 2020-01, 2020 Q1 or 2020"
                )


def _undated_values(table: Table, columns: Sequence[Column], request: Request) -> list[int]:
    """The rows with a number and no date. Totals and notes are left out; faulty dates refused."""
    axis = table.axis(columns[0])
    undated, notes = [], []
    for row in table.rows:
        if axis.cells[row] is not None:
            continue
        cells = table.sheet.rows[row]
        parts = [text(cell_at(cells, position)) for position in axis.positions]
        label = " ".join(parts).strip()
        if any(is_number(cell_at(cells, column.position)) for column in columns):
            is_dateish = re.search(r"\d\d", label) or any(map(part_of_year, parts))
            if is_dateish and len(label) < 25 and not is_summary(label):
                raise InputError(
                    f"{table.place(row)} has a value, but {quoted(label)} is not a date; write "
                    "it as the other dates are written, or delete the row"
                )
            undated.append(row)
        elif label or (len(table.axes) == 1 and any(map(text, cells))):
            notes.append(label or next(filter(None, map(text, cells))))
    if undated:
        places = ", ".join(table.place(row) for row in undated[:5])
        request.note(f"Left out {counted(len(undated), 'value')} with no date, as in {places}.")
    if notes:
        request.note(f"Left out {counted(len(notes), 'line')} of text: {listed(notes, 1)}.")
    return undated


def _check_order(
    filled: list[tuple[Stamp, int]], table: Table, carries_years: bool, request: Request
) -> None:
    usual, _ = Counter(stamp.grain for stamp, _ in filled).most_common(1)[0]
    alike = [(stamp, row) for stamp, row in filled if stamp.grain == usual]
    back = [row for (before, _), (after, row) in pairwise(alike) if after < before]
    forward = [row for (before, _), (after, row) in pairwise(alike) if after > before]
    if back and forward:
        place = table.place(min(back, forward, key=len)[0])
        if carries_years and not _years_newest_first(alike):
            raise InputError(
                f"some rows have no year of their own, and taking it from above puts {place} "
                "out of order; write the year in every row"
            )
        request.note(f"The dates are out of order, first at {place}; sorted them.")
    elif back:
        request.note("The newest date comes first; reversed the order.")


def _years_newest_first(filled: list[tuple[Stamp, int]]) -> bool:
    order = [(-stamp.year, stamp.month) for stamp, _ in filled]
    return order == sorted(order)


def grains(timeline: Timeline) -> dict[str, list[int]]:
    """The positions of the months, quarters and years; days count as months."""
    found: dict[str, list[int]] = {}
    for position, stamp in enumerate(timeline.stamps):
        found.setdefault(stamp.grain.replace("D", "M"), []).append(position)
    return found


def of_grain(timeline: Timeline, frequency: str | None, request: Request) -> Timeline:
    """The rows of one frequency, where the dates are written in several."""
    found = grains(timeline)
    if len(found) == 1:
        return timeline
    finest = min(found, key=MONTHS.__getitem__)
    coarser = [timeline.rows[at] for grain in found.keys() - {finest} for at in found[grain]]
    table, axis = timeline.table, timeline.axis
    if frequency not in found and all(is_summary(_date_label(table, axis, r)) for r in coarser):
        request.note(f"Left out {counted(len(coarser), 'total')}, as in {table.place(coarser[0])}.")
        return timeline.keep(found[finest])
    if frequency not in found:
        kinds = [f"{GRAIN_NAME[g]} as in {timeline.place(at[0])}" for g, at in found.items()]
        choices = [request.argument("frequency", g) for g in "MQA" if len(found.get(g, ())) > 1]
        remedy = f"choose with {' or '.join(choices)}" if choices else "write them all alike"
        raise InputError(f"the dates mix frequencies: {', '.join(kinds)}; {remedy}")
    others = len(timeline.rows) - len(found[frequency])
    request.note(f"Kept the {GRAIN_NAME[frequency]} rows, and left out {others:,} others.")
    return timeline.keep(found[frequency])


def days_between(timeline: Timeline) -> int | None:
    """The usual step of a daily or weekly series; None for any other."""
    if len(timeline.rows) < 2 or any(stamp.grain != "D" for stamp in timeline.stamps):
        return None
    days = sorted({as_day(stamp).toordinal() for stamp in timeline.stamps})
    step = median_low([after - before for before, after in pairwise(days)] or [30])
    return step if step <= 16 else None


def refuse_duplicates(timeline: Timeline, request: Request, by_day: bool = False) -> None:
    is_daily = by_day or days_between(timeline) is not None
    keys = timeline.stamps if is_daily else timeline.months.tolist()
    for position, (before, after) in enumerate(pairwise(keys)):
        if before == after:
            raise InputError(
                f"there is a duplicate date: {timeline.place(position)} and "
                f"{timeline.place(position + 1)} are the same {'day' if is_daily else 'period'}; "
                f"correct one, or if a column tells them apart use {request.argument('where')}"
            )


def month_ends(timeline: Timeline, request: Request) -> NDArray[np.intp]:
    """The position of the last row in each month of a daily or weekly series."""
    step = days_between(timeline)
    kind = "irregular" if step is None else "daily" if step < 5 else "weekly"
    request.note(f"The series is {kind}; kept the last value of each month.")
    months = timeline.months
    return np.flatnonzero(np.diff(months, append=months[-1] + 1))


def days_to_month_end(stamp: Stamp) -> int:
    return monthrange(stamp.year, stamp.month)[1] - stamp.day


def natural_frequency(timeline: Timeline) -> str:
    """The longest of a month, a quarter and a year that divides every step, and is one."""
    grain = timeline.stamps[0].grain
    if grain in "QA":
        return grain
    steps = np.diff(timeline.months)
    for frequency in "AQ":
        if (steps == MONTHS[frequency]).any() and not (steps % MONTHS[frequency]).any():
            return frequency
    return "M"
