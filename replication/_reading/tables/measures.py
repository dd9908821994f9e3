"""Headings that join a date to a measure, as in ``2022-01-Value`` and ``Sales 2022Q1``."""

import re
from collections import Counter

from replication._reading.cells import Cell, Row, cell_at
from replication._reading.sheet import Sheet
from replication._reading.values.dates import is_date
from replication._text import text

_SEARCHED_ROWS = 40
_SEPARATOR = re.compile(r"[\s_:|/.,–-]+")


def a_row_a_date(sheet: Sheet) -> Sheet | None:
    """The sheet with a column of dates and a column a measure, if it has such headings."""
    for top, header in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if places := _places(header):
            return _lengthened(sheet, top, places)
    return None


def _places(header: Row) -> dict[tuple[str, str], int]:
    """The column of each date and measure. A measure has three dates or more."""
    split = [(pair, at) for at, cell in enumerate(header) if (pair := _date_and_measure(cell))]
    counts = Counter(measure for (_, measure), _ in split)
    kept = [(pair, at) for pair, at in split if counts[pair[1]] > 2]
    # With a heading given twice, one of its columns would be lost.
    return dict(kept) if len(dict(kept)) == len(kept) > len(header) / 2 else {}


def _date_and_measure(cell: Cell) -> tuple[str, str] | None:
    line = text(cell)
    if not isinstance(cell, str) or len(line) > 100 or not re.search(r"\d\d", line):
        return None
    halves = [(line[: gap.start()], line[gap.end() :]) for gap in _SEPARATOR.finditer(line)]
    pairs = [*halves, *((right, left) for left, right in halves)]
    dated = [(date, measure) for date, measure in pairs if measure[:1].isalpha() and is_date(date)]
    return None if is_date(line) else max(dated, key=lambda pair: len(pair[0]), default=None)


def _lengthened(sheet: Sheet, top: int, places: dict[tuple[str, str], int]) -> Sheet:
    dates, measures = (list(dict.fromkeys(each)) for each in zip(*places, strict=True))
    labels = sorted(set(range(len(sheet.rows[top]))) - set(places.values()))
    columns = {date: [places.get((date, measure)) for measure in measures] for date in dates}
    rows: list[Row] = [["Date", *(sheet.rows[top][at] for at in labels), *measures]]
    lines = [top]
    for line, row in enumerate(sheet.rows[top + 1 :], top + 1):
        if not any(cell_at(row, at) != "" for at in places.values()):
            continue
        own = [cell_at(row, at) for at in labels]
        # Cells beyond the header stay beyond it, so that a slipped row is still refused.
        beyond = row[len(sheet.rows[top]) :]
        for date, positions in columns.items():
            values = ("" if at is None else cell_at(row, at) for at in positions)
            rows.append([date, *own, *values, *beyond])
            lines.append(line)
    titles = (text(" ".join(map(text, row[:20]))) for row in sheet.rows[:top])
    numbers = [sheet.numbers[line] if sheet.numbers else line + 1 for line in lines]
    return Sheet(rows, sheet.name, numbers, sheet.delimiter, about=(*sheet.about, *titles))
