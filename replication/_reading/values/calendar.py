"""Read a column of dates, settling day against month and the century from all of it."""

import datetime
from calendar import monthrange
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from statistics import median_low

import pandas as pd

from replication._reading.cells import Cell
from replication._reading.request import Request
from replication._reading.values.dates import Stamp, is_date, readings
from replication._text import quoted
from replication.errors import InputError

PANDAS_FREQUENCY = {"M": "M", "Q": "Q-DEC", "A": "Y-DEC"}
FREQUENCY_NAME = {"M": "monthly", "Q": "quarterly", "A": "annual"}
GRAIN_NAME = FREQUENCY_NAME | {"H": "half-yearly"}

_ORDER_NAME = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Days from one observation to the next: daily, weekly, fortnightly, monthly, quarterly, annual.
_USUAL_STEPS = {1, 7, 14, *range(28, 34), *range(88, 95), *range(362, 369)}


def as_day(stamp: Stamp) -> datetime.date:
    return datetime.date(stamp.year, stamp.month, stamp.day or 1)


def read_dates(
    cells: Sequence[Cell],
    place: Callable[[int], str],
    request: Request,
    *,
    days_matter: bool = False,
    years_ahead: int = 1,
) -> list[Stamp]:
    """One stamp for each cell, all of which are dates under some reading.

    Args:
        days_matter: Whether two readings that give the same years still differ.
        years_ahead: How far into the future a two-digit year may lie.
    """
    options = {cell: readings(cell) for cell in dict.fromkeys(cells)}
    latest_year = datetime.date.today().year + years_ahead
    fitting = {
        order: _with_centuries([o.get("") or o[order] for o in options.values()], latest_year)
        for order in _orders(options, lambda cell: place(cells.index(cell)), request)
    }
    order = _most_regular(fitting, list(options), request, days_matter)
    # Every cell, not each distinct one: Dec-90 may be in two centuries.
    written = [options[cell].get("") or options[cell][order] for cell in cells]
    stamps = _with_parts_named(_with_centuries(written, latest_year), request)
    for cell, short, stamp in zip(cells, written, stamps, strict=True):
        if short.year < 100:
            request.note(f"Years have two digits; read {quoted(cell)} as in {stamp.year}.")
            break
    return stamps


def _orders(
    options: dict[Cell, dict[str, Stamp]], place: Callable[[Cell], str], request: Request
) -> list[str]:
    """The orders of day, month and year under which every cell is a date."""
    numeric = {cell: option for cell, option in options.items() if "" not in option}
    if not numeric:
        return [""]
    asked = {None: list(_ORDER_NAME), True: ["dmy"], False: ["mdy"]}[request.day_first]
    misfits = {o: [cell for cell, option in numeric.items() if o not in option] for o in asked}
    if fitting := [order for order in asked if not misfits[order]]:
        return fitting
    faults = " and ".join(
        f"{quoted(misfits[order][0])} in {place(misfits[order][0])} cannot be {_ORDER_NAME[order]}"
        for order in asked[:2]
    )
    if request.day_first is None:
        raise InputError(f"{faults}; write all dates in one order, best as 2020-12-31")
    raise InputError(f"{faults}; leave out {request.argument('day_first', request.day_first)}")


def _most_regular(
    fitting: dict[str, list[Stamp]], cells: list[Cell], request: Request, days_matter: bool
) -> str:
    coverage = {order: _coverage(stamps) for order, stamps in fitting.items()}
    best, *others = sorted(fitting, key=lambda order: -coverage[order])
    if "ymd" in fitting and others:
        # Two-digit years seldom come first, so that reading has to be plainly better.
        if best == "ymd" and coverage[best] > max(0.5, 2 * coverage[others[0]]):
            others = []
        else:
            best, *others = (order for order in (best, *others) if order != "ymd")
    for other in others:
        one, two = fitting[best], fitting[other]
        is_annual = len({stamp.year for stamp in one}) == len(one) > 1
        if one == two or (is_annual and not days_matter and coverage[other] > 0):
            return best
        if coverage[best] < 0.3 or coverage[other] > coverage[best] / 2:
            at = next(i for i in range(len(one)) if one[i] != two[i])
            raise InputError(
                f"the date {quoted(cells[at])} may be {as_day(one[at]):%d %B} or "
                f"{as_day(two[at]):%d %B}, and the other dates do not settle it; give "
                f"{request.argument('day_first', True)} or {request.argument('day_first', False)}"
            )
    if best and request.day_first is None:
        request.note(f"Read the dates {_ORDER_NAME[best]}, the only order that fits them all.")
    return best


def _coverage(stamps: list[Stamp]) -> float:
    """The share of its span that the column fills at its usual step."""
    days = sorted({as_day(stamp).toordinal() for stamp in stamps})
    if len(days) < 2:
        return 0.0
    step = median_low(after - before for before, after in pairwise(days))
    return step * (len(days) - 1) / (days[-1] - days[0]) if step in _USUAL_STEPS else 0.0


def _with_centuries(stamps: list[Stamp], latest_year: int) -> list[Stamp]:
    short = [stamp.year for stamp in stamps if stamp.year < 100]
    if not short:
        return stamps
    steps = [(after - before + 50) % 100 - 50 for before, after in pairwise(short)]
    if min(steps, default=0) >= 0 or max(steps) <= 0:
        # Dates in order can be followed across any number of centuries.
        years = list(accumulate(steps, initial=short[0]))
        shift = (latest_year - max(years)) // 100 * 100
        full = (year + shift for year in years)
    else:
        full = (latest_year - (latest_year - year) % 100 for year in short)
    dated = [stamp._replace(year=next(full)) if stamp.year < 100 else stamp for stamp in stamps]
    return [s._replace(day=28) if s[:3] == (1900, 2, 29) else s for s in dated]


def _with_parts_named(stamps: list[Stamp], request: Request) -> list[Stamp]:
    parts = [stamp for stamp in stamps if stamp.grain == "P"]
    if not parts:
        return stamps
    numbers = {part.month for part in parts}
    are_quarters = numbers == {1, 2, 3, 4} and parts[0].year != parts[-1].year
    grain, months, name = ("Q", 3, "quarters") if are_quarters else ("M", 1, "months")
    request.note(f"Read the numbered parts of each year as {name}.")
    return [Stamp(s.year, s.month * months, 0, grain) if s.grain == "P" else s for s in stamps]


def read_days(
    cells: Sequence[Cell], place: Callable[[int], str], request: Request, years_ahead: int
) -> pd.DatetimeIndex:
    """The cells as days; a month, quarter or year goes by its last day."""
    for position, cell in enumerate(cells):
        if not is_date(cell):
            raise InputError(
                f"{place(position)} holds {quoted(cell)}, which is not a date; "
                "write it as 2010-12-31"
            )
    stamps = read_dates(cells, place, request, days_matter=True, years_ahead=years_ahead)
    days = {
        s: pd.Timestamp(s.year, s.month, s.day or monthrange(s.year, s.month)[1])
        for s in set(stamps)
    }
    for cell, stamp in zip(cells, stamps, strict=True):
        if not stamp.day:
            request.note(f"Took {quoted(cell)} to mean {days[stamp]:%Y-%m-%d}, and others alike.")
            break
    return pd.DatetimeIndex([days[stamp] for stamp in stamps])
