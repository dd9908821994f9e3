"""Turn a series' numbers into index levels, refusing what cannot be levels or returns."""

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import Array
from replication._reading.request import Request
from replication._reading.tables.timeline import MONTHS, Timeline
from replication._reading.values.numbers import Values
from replication._reading.values.units import SCALE, unit_named_in
from replication._text import counted
from replication.errors import InputError
from replication.indices._readers.vocabulary import LOGARITHM
from replication.indices.price_index import PERIODS_PER_YEAR

BASE_LEVEL = 100.0

# The least log change in one period that may be a rebasing.
_JUMP = {"M": 0.07, "Q": 0.12, "A": 0.3}


def without_leading_zeros(timeline: Timeline, numbers: Array, request: Request) -> int:
    """The position of the first level: some publishers write zero until a series starts."""
    first = int(np.argmax(numbers != 0))
    if first:
        request.note(
            f"Left out {counted(first, 'zero')} before {timeline.place(first)}, "
            "taking them for dates before the series starts."
        )
    return first


def check_levels(timeline: Timeline, numbers: Array) -> None:
    if (faulty := np.flatnonzero(numbers <= 0)).size:
        first, last = faulty[0], faulty[-1]
        value = "zero" if numbers[first] == 0 else f"negative, {numbers[first]:g}"
        raise InputError(
            f"{timeline.place(first)} is {value}, and an index level must be above zero: "
            f"correct it{sides(timeline, first - 1, last + 1)}"
        )


def sides(timeline: Timeline, end: int, start: int) -> str:
    """How to keep the rows up to `end`, or those from `start`, where that leaves an index."""
    has_later = start < len(timeline.rows) - 1
    return _either_side(
        _bound(timeline, start, start - 1, start + 1) if has_later else None,
        _bound(timeline, end, end + 1, end - 1) if end > 0 else None,
    )


def _either_side(start: pd.Period | None, end: pd.Period | None) -> str:
    bounds = {"start": start, "end": end}
    remedies = [argument(name, str(date)) for name, date in bounds.items() if date is not None]
    return f", or keep one side with {' or '.join(remedies)}" if remedies else ""


def _bound(timeline: Timeline, at: int, outside: int, inside: int) -> pd.Period:
    """The period of a row, as coarse as the rows kept, if that leaves out the row beyond."""
    months = timeline.months
    for frequency in "AQ":
        size = MONTHS[frequency]
        if (
            abs(months[at] - months[inside]) == size
            and months[at] // size != months[outside] // size
        ):
            return timeline.keep([at]).periods(frequency)[0]
    return timeline.keep([at]).periods("M")[0]


def is_erratic(levels: Array) -> bool:
    return bool(np.median(np.abs(np.diff(np.log(levels)))) > 0.15)


def compounded(
    timeline: Timeline,
    values: Values,
    said: str,
    unit: str | None,
    periods_per_year: float,
    request: Request,
) -> Array:
    """The level at the end of each period, from a base of 100 before the first.

    Args:
        said: The words that the file has for the series.
    """
    if values.unit and unit not in (None, values.unit):
        raise InputError(
            f"the cells say that they are in {values.unit}; leave out {argument('unit', unit)}"
        )
    if values.shown_as_percent:
        # Whoever sees 2.9% and says "percent" means the same.
        unit = "fraction"
    unit = unit or values.unit or _evident_unit(timeline, values, said, periods_per_year)
    returns = values.numbers / SCALE[unit]
    is_log = bool(LOGARITHM.search(said))
    if not is_log and (returns <= -1).any():
        at = int(np.argmax(returns <= -1))
        raise InputError(
            f"{timeline.place(at)} is a return of {returns[at]:.0%}, which leaves nothing; "
            f"correct it, or check {argument('unit')}"
        )
    growth = np.cumsum(returns if is_log else np.log1p(returns))
    if np.abs(growth).max() > 200:
        raise InputError(
            "as returns, these compound beyond any index; "
            f"check {argument('returns')} and {argument('unit')}"
        )
    request.note(
        f"Read {values.numbers[0]:g} at {timeline.place(0)} as a {'log ' * is_log}return of "
        f"{returns[0]:.2%}, and compounded the returns from {BASE_LEVEL:g} in the period before."
    )
    return BASE_LEVEL * np.exp(growth)


def _evident_unit(timeline: Timeline, values: Values, said: str, periods_per_year: float) -> str:
    numbers = values.numbers
    typical = float(np.median(np.abs(numbers)))
    if numbers.min() > 0 and (typical > 30 or (numbers.min() > 0.7 and numbers.max() < 1.3)):
        raise InputError(
            f"values such as {numbers[0]:g} at {timeline.place(0)} look like levels or growth "
            f"factors, not returns; leave out {argument('returns', True)}, "
            f"or give {argument('unit')} to insist"
        )
    # Property moves by some per cent in a year: not by under 0.3%, nor by over 80%.
    yearly = float(np.sqrt(np.mean(numbers**2) * periods_per_year))
    is_labelled = unit_named_in(said) == "percent"
    if yearly > 0.8 and typical * np.sqrt(periods_per_year) > 0.3:
        return "percent"
    # A workbook shows 2.9% and stores 0.029, whatever its heading says.
    if is_labelled and (values.is_text or yearly > 0.3):
        if yearly > 0.1:
            return "percent"
    elif yearly < 0.3:
        return "fraction"
    raise InputError(
        f"cannot tell whether {numbers[0]:g} at {timeline.place(0)} means {numbers[0]:g}% or "
        f"{100 * numbers[0]:g}%; "
        f"give {argument('unit', 'percent')} or {argument('unit', 'fraction')}"
    )


def level_warnings(levels: pd.Series, frequency: str, from_returns: bool) -> list[str]:
    """Reasons to think that valid levels are not one index."""
    values = levels.to_numpy()
    changes = np.diff(np.log(values))
    periods_per_year = PERIODS_PER_YEAR[frequency]
    if from_returns and np.median(np.abs(changes)) * periods_per_year > 0.22 and changes.size > 8:
        persistence = np.corrcoef(changes[1:], changes[:-1])[0, 1] if changes.std() > 1e-9 else 1
        if periods_per_year > 1 and persistence > 0.6:
            return [
                "These returns are large and persistent, as year-on-year changes would be; "
                f"{argument('returns', True)} needs the change over each single period."
            ]
    is_restless = periods_per_year > 1 and values.max() < 30 and np.median(np.abs(changes)) > 0.08
    if not from_returns and changes.size > 3 and (is_erratic(values) or is_restless):
        return [
            f"The values typically change by {np.median(np.abs(changes)):.0%} a period, which is "
            "more like changes or counts than an index; "
            f"check {argument('column')} and {argument('returns')}."
        ]
    surprise = np.abs(changes - np.median(changes))
    scale = 1.4826 * np.median(surprise)
    # A boom or a crash builds up over several periods, and a rebasing stands alone.
    around = np.pad(changes, 1, constant_values=np.median(changes))
    surprise = np.minimum(surprise, np.abs(changes - (around[:-2] + around[2:]) / 2))
    # Returns have no base to change, so only a slip of the pen is suspect among them.
    least = _JUMP[frequency] * (2 if from_returns else 1)
    is_jump = (surprise > max(least, 8 * scale)) | (np.abs(changes) > np.log(2))
    # A smaller break is suspect if it lands on a new base.
    lands_on_base = np.abs(values[1:] / BASE_LEVEL - 1) < 0.001
    is_jump |= lands_on_base & (surprise > max(least / 2, 6 * scale))
    jumps = sorted(np.flatnonzero(is_jump), key=lambda at: -surprise[at])
    more = f" It is one of {len(jumps)} such jumps." if len(jumps) > 3 else ""
    return [
        f"The level jumps by {np.expm1(changes[at]):+.0%}, from {values[at]:g} to "
        f"{values[at + 1]:g}, at {levels.index[at + 1]}. If that is a rebasing or a slip, correct "
        f"it{_around_jump(levels.index, int(at))}.{more}"
        for at in sorted(jumps[: 1 if more else 3])
    ]


def _around_jump(periods: pd.Index, at: int) -> str:
    return _either_side(
        periods[at + 1] if at + 2 < len(periods) else None, periods[at] if at > 0 else None
    )
