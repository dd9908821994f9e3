"""The exchanges' calendars."""

from functools import cache

import pandas as pd


@cache
def last_tuesday(month: pd.Period) -> pd.Timestamp:
    return pd.offsets.LastWeekOfMonth(weekday=1).rollforward(month.start_time)


def cme_day_before(tuesday: pd.Timestamp) -> pd.Timestamp:
    """Presidents' Day and Memorial Day are the only holidays that can fall then."""
    monday = tuesday - pd.Timedelta(days=1)
    is_holiday = monday.day in {2: range(15, 22), 5: range(25, 32)}.get(monday.month, ())
    return monday - pd.Timedelta(days=3 * is_holiday)


@cache
def last_eurex_day_of_march(year: int) -> pd.Timestamp:
    """Good Friday and Easter Monday are the only holidays that can fall then."""
    easter = pd.Timestamp(year, 1, 1) + pd.offsets.Easter()
    closed = [easter - pd.Timedelta(days=2), easter + pd.Timedelta(days=1)]
    return pd.offsets.CustomBusinessDay(holidays=closed).rollback(pd.Timestamp(year, 3, 31))
