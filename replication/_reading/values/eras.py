"""Years that are counted from another year than ours."""

import datetime
import re
from collections.abc import Callable, Iterable

from replication._arguments import argument
from replication._reading.cells import Cell
from replication._reading.values.languages import narrow
from replication._text import quoted, text

# The year before each calendar's first.
CALENDARS = {"minguo": 1911, "buddhist": -543}
_ERAS = {"民國": 1911, "民国": 1911, "令和": 2018, "平成": 1988, "昭和": 1925}
_ERAS |= {"r": 2018, "h": 1988, "s": 1925}
_NAMED = re.compile(
    r"(民國|民国|令和|平成|昭和) ?(\d{1,3}|元)(?!\d)|([rhs])(\d\d?)(?=\.\d\d?\.\d\d?$|年)"
)
_COUNTED = {
    "minguo": re.compile(r"0?([4-9]\d|1[0-4]\d)(?= ?(?:年|[QM]\d)|[/-]\d\d?(?:[/-]\d\d?)?$)"),
    "buddhist": re.compile(r"(?<![\d.,])(25[0-9]\d)(?![\d.,])"),
}
_WHOSE = {"minguo": "Taiwan's Minguo calendar", "buddhist": "the Buddhist calendar"}


def without_era(line: str) -> str:
    """A lower-case date that names a Japanese or Taiwanese era, with our year in its place."""
    if found := _NAMED.match(line):
        era, count = filter(None, found.groups())
        return f"{_ERAS[era] + int(count.replace('元', '1'))}{line[found.end() :]}"
    return line


def recounted(cell: Cell, calendar: str, is_year: bool = False) -> Cell:
    """The cell with our year in place of the calendar's, if it has one beside a month or quarter.

    Args:
        is_year: Whether a bare number is a year too.
    """
    if isinstance(cell, datetime.date):
        return cell
    line, offset = narrow(text(cell)), CALENDARS[calendar]
    if line.isdecimal():
        return str(int(line) + offset) if is_year and 1900 < int(line) + offset < 2100 else cell
    pattern = _COUNTED[calendar]
    found = pattern.match(line) if calendar == "minguo" else pattern.search(line)
    if found is None:
        return cell
    return f"{line[: found.start()]}{int(found[1]) + offset}{line[found.end() :]}"


def hint(cells: Iterable[Cell], is_date: Callable[[Cell], bool]) -> str:
    """Say so if the cells would be dates in another calendar."""
    undated = [cell for cell in dict.fromkeys(cells) if not is_date(cell)]
    for calendar, whose in _WHOSE.items():
        dates = [cell for cell in undated if is_date(recounted(cell, calendar))]
        if len(dates) > 1:
            return (
                f"dates such as {quoted(dates[0])} seem to count their years by {whose}, in which "
                f"that is {quoted(recounted(dates[0], calendar))}; if so, "
                f"give {argument('calendar', calendar)}"
            )
    return ""
