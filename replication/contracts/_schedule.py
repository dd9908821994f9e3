"""A swap's payment dates, and the level of the index that goes with each."""

from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from replication._clock import ends_month, moment, month_number, month_of

# A term within this share of a month of whole months was moved to a business day.
_MONTHS_OFF = 0.15


class SwapDate(NamedTuple):
    """When interest starts or is paid, and the month whose level the return counts to."""

    time: float
    level: int


def last_level(date: pd.Period, months_per_level: int) -> int:
    """For a day, the last period that has ended. A month, quarter or year names its own."""
    if date.freqstr != "D":
        return month_number(date)
    return _period_end(month_number(date) - (not ends_month(date)), months_per_level)


@lru_cache(maxsize=2**16)
def swap_dates(
    start: pd.Period, end: pd.Period, months_per_payment: int, months_per_level: int
) -> tuple[SwapDate, ...]:
    """From the start, on its day of the month or on month ends, with a short period last."""
    first = SwapDate(moment(start), last_level(start, months_per_level))
    final = last_level(end, months_per_level)
    term = moment(end) - first.time
    if end.freqstr == "D" and abs(term - round(term)) <= _MONTHS_OFF:
        final = _period_end(first.level + round(term), months_per_level)
    dates = [first]
    for months in range(months_per_payment, final - first.level, months_per_payment):
        month = month_number(start) + months
        days = month_of(month).days_in_month
        time = month if ends_month(start) else month - 1 + start.day / days
        if time < moment(end):
            dates.append(SwapDate(time, first.level + months))
    return (*dates, SwapDate(moment(end), final))


def _period_end(month: int, months_per_level: int) -> int:
    return (month + 1) // months_per_level * months_per_level - 1
