"""Dates whose year is in one column and whose month or quarter is in another."""

import re
from collections.abc import Iterator
from dataclasses import replace

from replication._reading.cells import Cell, cell_at, is_blank
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import MONTH, PERIOD, QUARTER, YEAR, Axis, each, heading_above
from replication._reading.values.dates import figure, is_date, part_of_year, readings
from replication._reading.values.numbers import is_number
from replication._text import text


def joined_to_parts(
    sheet: Sheet, years: Axis, axes: list[Axis], samples: list[list[Cell]]
) -> Axis | None:
    """Join a column of years to the column that gives each row's month or quarter."""
    stamps = [readings(cell).get("") for cell in set(years.cells) if cell is not None]
    if years.is_aside or not all(stamp and stamp.grain == "A" for stamp in stamps):
        return None
    for position, word in _part_columns(years.positions[0], samples):
        if _belongs_elsewhere(position, years, axes):
            continue
        days = [
            p for p, cells in enumerate(samples) if heading_above(cells) in ("day", "dag", "dd")
        ]
        cells = list(_joined(sheet, years, position, word, days[0] if days else None))
        axis = Axis((*years.positions, position, *days[:1]), cells, heading=years.heading)
        if axis.distinct > years.distinct or (axis.distinct and word in ("q", "m")):
            carried = any(c and not year for c, year in zip(cells, years.cells, strict=True))
            return replace(axis, carries_years=carried)
    return None


def _belongs_elsewhere(position: int, years: Axis, axes: list[Axis]) -> bool:
    """Whether the months at `position` stand beside the years of another table."""
    return abs(position - years.positions[0]) > 2 and any(
        abs(position - other.positions[0]) == 1 and re.fullmatch(YEAR, other.heading)
        for other in axes
    )


def _part_columns(beside: int, samples: list[list[Cell]]) -> Iterator[tuple[int, str]]:
    """Columns of months or quarters, finest first, and the word to put before a bare number."""
    found = []
    for position, cells in enumerate(samples):
        texts = {cell for cell in cells if isinstance(cell, str) and not is_number(cell)}
        any_language = 2 < len(texts) < 40 and abs(position - beside) <= 2
        heading = heading_above(cells, any_language)
        named = [cell for cell in cells if cell in texts and part_of_year(cell, any_language)]
        numbers = [float(number) for cell in cells if (number := figure(cell))]
        counts = {n for n in numbers if n.is_integer() and 1 <= n <= 12}
        if len(named) > len(cells) / 2 or (
            # Among country codes, a few are also some language's months.
            len(named) > max(1, len(numbers)) and 4 * len(set(named)) > len(texts)
        ):
            found.append((len(set(named)), position, "period"))
        elif counts and sum(n in counts for n in numbers) >= 0.9 * len(numbers):
            if re.search(rf"\b({QUARTER})\b", heading) and max(counts) <= 4:
                found.append((len(counts), position, "q"))
            elif re.fullmatch("half( year)?|semest(er|re)|halbjahr", heading) and max(counts) <= 2:
                found.append((len(counts), position, "h"))
            elif re.search(rf"\b({MONTH})\b", heading):
                found.append((len(counts), position, "m"))
            elif re.fullmatch(f"{PERIOD}|{QUARTER}", heading) or (
                not heading and abs(position - beside) == 1 and len(counts) > 2
            ):
                found.append((len(counts), position, "period"))
    for _, position, word in sorted(found, key=lambda f: (-f[0], abs(f[1] - beside))):
        if position != beside:
            yield position, word


def _joined(
    sheet: Sheet, years: Axis, position: int, word: str, day_position: int | None
) -> Iterator[Cell | None]:
    def spelled(cell: Cell) -> Cell | None:
        number = figure(cell)
        return f"{word} {number.removesuffix('.0')}" if number else part_of_year(cell)

    column = sheet.column(position)
    year = None
    for row, own_year, cell, part in zip(
        sheet.rows, years.cells, column, each(spelled, column), strict=True
    ):
        if own_year is not None:
            year = readings(own_year)[""].year
        elif not is_blank(cell_at(row, years.positions[0])):
            year = None
        date = f"{year} {part}"
        if part is None:
            # A year's own row, among its quarters or months.
            date = str(year) if own_year and figure(cell) is None else ""
        elif day_position is not None and (stamp := readings(date).get("")):
            date = f"{year}-{stamp.month}-{text(cell_at(row, day_position))}"
        yield date if year and is_date(date) else None
