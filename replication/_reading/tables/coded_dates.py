"""Dates written as bare numbers, such as 19781, 202001 and 2020.04."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from replication._reading.cells import Cell, cell_at, words
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import Axis, each, heading_above, is_date_heading
from replication._reading.values.dates import YEARS, figure, is_date, readings, serial_day
from replication._text import text


def _rewritten(pattern: str, template: str) -> Callable[[str], Cell | None]:
    compiled = re.compile(pattern)
    return lambda number: found.expand(template) if (found := compiled.fullmatch(number)) else None


def _year_point_month(number: str) -> Cell | None:
    # As a number, October's 1987.10 has lost its last digit.
    found = re.fullmatch(r"(\d{4})\.(\d\d?)", number)
    return f"{found[1]}-{found[2]:0<2}" if found else None


def _decimal_year(number: str) -> Cell | None:
    year, fraction = divmod(float(number), 1)
    # The allowance is for fractions rounded to two places: February is .08.
    return f"{year:.0f}-{int(12 * fraction + 0.05) + 1:02d}"


_CODES: dict[str, Callable[[str], Cell | None]] = {
    "": _rewritten(r"(\d{4})(?:\.0+)?", r"\1"),
    "a year and a quarter": _rewritten(r"(1[89]\d\d|2[01]\d\d)\.?([1-4])", r"\1 Q\2"),
    "a year and a part of it": _rewritten(r"(\d{4})(\d\d)", r"\1 period \2"),
    "a year, month and day": _rewritten(r"(\d{4})(\d\d)(\d\d)", r"\1-\2-\3"),
    "a year and a month": _year_point_month,
    "a month and a year": _rewritten(r"(\d\d?)\.(\d{4})", r"\2-\1"),
    "a year and a fraction": _decimal_year,
    "a spreadsheet's count of days": serial_day,
}


def coded_dates(sheet: Sheet, position: int, cells: list[Cell]) -> Axis | None:
    """Dates written as bare numbers, under the code that makes them evenly spaced."""
    is_headed = _is_headed(sheet, position, cells)
    numbers = list(dict.fromkeys(n for cell in cells if (n := figure(cell)) and float(n) > 1))
    glance = numbers[:: len(numbers) // 8 + 1]
    for meaning, decode in _CODES.items():
        # Most columns of a wide table are plainly not dates.
        if not any((date := decode(number)) and is_date(date) for number in glance):
            continue
        dates = [date for number in numbers if (date := decode(number)) and is_date(date)]
        if not dates or len(dates) < 0.8 * len(numbers):
            continue
        if not meaning and _turns_finer(numbers):
            continue
        is_plain = meaning in ("", "a year, month and day") and len(dates) == len(numbers)
        if not (is_headed and is_plain) and not evenly_spaced(dates, is_headed):
            continue

        def convert(cell: Cell, decode: Callable[[str], Cell | None] = decode) -> Cell | None:
            date = decode(number) if (number := figure(cell)) else cell
            return date if date and is_date(date) else None

        example = next(number for number in numbers if decode(number) == dates[0])
        notice = f"Read dates such as {example} as {meaning}." if meaning else ""
        column = each(convert, sheet.column(position))
        is_weak = decode is serial_day and not is_headed and not _on_one_day(dates)
        return Axis((position,), column, is_guess=not is_headed, notice=notice, is_weak=is_weak)
    return None


def _is_headed(sheet: Sheet, position: int, cells: list[Cell]) -> bool:
    """False for a word such as "Quarter" in a row of them, which gives each series' frequency."""
    heading = heading_above(cells)
    if not is_date_heading(heading):
        return False
    rows = (row for row in sheet.rows[:60] if words(text(cell_at(row, position))) == heading)
    row = next(rows, ())
    beside = {words(text(cell_at(row, at))) for at in (position - 1, position + 1)}
    return position == 0 or not beside & {heading, "frequency"}


def _on_one_day(days: list[Cell]) -> bool:
    """Whether all fall on one day of the month, or on its last, as no price does by chance."""
    dates = [day for day in days if isinstance(day, datetime.date)]
    return any(len({(day + datetime.timedelta(step)).day for day in dates}) == 1 for step in (0, 1))


def _turns_finer(numbers: list[str]) -> bool:
    """Whether whole years give way to years with fractions, as in a long-run series."""
    return sum(float(number) % 1 > 0 and int(float(number)) in YEARS for number in numbers) > 2


def evenly_spaced(dates: list[Cell], is_headed: bool) -> bool:
    stamps = [readings(date)[""] for date in dates[:60]]
    if is_headed and stamps[0].grain == "D":
        return True
    if len(stamps) < 2:
        return is_headed
    steps = Counter(12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(stamps))
    usual = max(steps[size * direction] for size in (1, 3, 6, 12) for direction in (1, -1))
    if stamps[0].grain == "D" and steps[0] > usual:
        days = [datetime.date(*stamp[:3]) for stamp in stamps]
        # Only eight-digit dates get here with a year in them; prices can pass for day counts.
        return isinstance(dates[0], str) and days in (sorted(days), sorted(days, reverse=True))
    return usual >= (0.5 if is_headed else 0.65) * (len(stamps) - 1)
