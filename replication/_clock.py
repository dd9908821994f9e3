"""The clock that contracts and valuations keep.

Time is counted in months, and a whole number is a month's last day. So a year between two of an
index's dates is exactly one, as it is in the models.
"""

import math
from functools import cache

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._reading.values.calendar import FREQUENCY_NAME
from replication.errors import InputError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, as_period, last_month
from replication.rates import RateHistory

# A month's last business day can be this many days before its end.
_DAYS_SHORT = 3
# A month's level comes out on the last Tuesday two months later, which is never sooner than this.
_CASE_SHILLER_MONTHS = 1.75


def month_number(date: Date) -> int:
    """The month in which `date` ends."""
    return math.ceil(moment(date))


@cache
def month_of(number: float) -> pd.Period:
    return pd.Period(ordinal=int(number), freq="M")


def moment(date: Date) -> float:
    """A date on the clock that :class:`CashFlow` keeps.

    Args:
        date: A day, month, quarter or year, of which the end is meant.

    Returns:
        Months since the end of January 1970, with a day as its share of its month.
    """
    return _end_of(as_period(date))


@cache
def _end_of(period: pd.Period) -> float:
    day = period.asfreq("D", "end")
    return last_month(day).ordinal - 1 + day.day / day.days_in_month


@cache
def day_of(time: float) -> pd.Timestamp:
    """The inverse of :func:`moment`."""
    month = month_of(math.ceil(time))
    days_left = round((math.ceil(time) - time) * month.days_in_month)
    return (month.asfreq("D", "end") - days_left).to_timestamp()


def last_period_end(index: PriceIndex, time: float) -> int:
    """The month in which the last of the index's periods that is over by `time` ended."""
    month = math.floor(time)
    return month - (month - month_number(index.start)) % months_per_period(index)


def ends_month(date: pd.Period) -> bool:
    return date.freqstr != "D" or date.days_in_month - date.day <= _DAYS_SHORT


def months_per_period(index: PriceIndex) -> int:
    return 12 // index.periods_per_year


def period_of(index: PriceIndex, month: float) -> pd.Period:
    return month_of(month).asfreq(index.levels.index.freq)


def require_fixing(index: PriceIndex, month: float, first_month: int) -> None:
    """Raise unless the index has, or will have, a level for the period that ends in `month`."""
    if (month - first_month) % months_per_period(index):
        within = period_of(index, month)
        raise InputError(
            f"it needs a level for {month_of(month)}, which the index lacks, being "
            f"{FREQUENCY_NAME[index.frequency]}: the nearest are {within - 1} and {within}"
        )
    if month < first_month:
        raise InputError(
            f"it needs the level of {period_of(index, month)}, which the index lacks: it starts "
            f"in {index.start}"
        )


def levels_at(index: PriceIndex, months: np.ndarray) -> np.ndarray:
    positions = (months - month_number(index.start)) // months_per_period(index)
    return index.levels.to_numpy()[positions.astype(int)]


def floating_growth(rates: RateHistory, start: float, end: float) -> float:
    """One plus the interest that was fixed at `start`, for the period to `end`."""
    years = (end - start) / 12
    return math.exp(rates._curve_known_on(day_of(start)).zero_rate(years) * years)


def lag_notices(index: PriceIndex, delay: float) -> list[str]:
    """For a Case-Shiller index whose last level is `delay` years old."""
    return [
        f"The level of {index.end} is taken as known, but Case-Shiller comes out two months later: "
        f"use {argument('publication_lag', 2)}, or a later {argument('valuation_date')}."
    ] * (12 * delay < _CASE_SHILLER_MONTHS and index.periods_per_year == 12)
