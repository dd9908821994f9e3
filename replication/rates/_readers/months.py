"""Put dated rates on months: by the last of each, or by the change that is in force."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from replication._reading.request import Request
from replication._reading.tables.description import describe
from replication._reading.tables.table import Column, Table
from replication._reading.tables.timeline import (
    MONTHS,
    Timeline,
    days_between,
    grains,
    month_ends,
    natural_frequency,
    of_grain,
    read_timeline,
    refuse_duplicates,
)
from replication._reading.values.calendar import FREQUENCY_NAME, as_day
from replication._reading.values.numbers import Values
from replication._text import counted
from replication.indices.price_index import PERIOD_NAME

_CHANGES = re.compile(
    r"\b(changed?|changes|effective|with effect|decision|announce\w*|meeting|valid from"
    r"|gultig ab)\b"
)
_POLICY = re.compile(
    r"\b(policy|bank rate|base rate|repo|target|discount rate|cash rate|refinancing|facility"
    r"|official|key rate|leitzins|basiszins\w*|directeur)\b"
)


@dataclass(frozen=True)
class Observed:
    """One tenor's rates, in the file's own unit.

    Attributes:
        months: Those of the `values`, or one row if they are undated.
        days: Every rate by its day, unless each stands for a whole month.
        are_changes: Whether each day's rate holds until the next.
    """

    months: pd.Index
    values: Values
    days: pd.Series | None = None
    are_changes: bool = False


def history(table: Table, columns: list[Column], request: Request) -> list[Observed]:
    timeline = read_timeline(table, columns, request)
    timeline = of_grain(timeline, min(grains(timeline), key=MONTHS.__getitem__), request)
    is_irregular = _is_irregular(timeline)
    refuse_duplicates(timeline, request, by_day=is_irregular)
    values = [table.numbers(column, timeline.rows, request, small=True) for column in columns]
    if is_irregular and _are_changes(timeline, columns, values):
        return _in_force(timeline, values, request)
    frequency, first = "M", timeline.stamps[0]
    is_daily = days_between(timeline) or is_irregular
    # Publishers date a month's average by its first day.
    is_one_day = len(timeline.stamps) == 1 and first.grain == "D" and first.day > 1
    days = _by_day(timeline, values) if is_daily or is_one_day else [None] * len(values)
    if is_daily:
        kept = month_ends(timeline, request)
        timeline = timeline.keep(kept)
        values = [replace(column, numbers=column.numbers[kept]) for column in values]
    else:
        frequency = natural_frequency(timeline)
    periods = timeline.periods(frequency)
    if frequency != "M":
        request.note(
            f"The rates are {FREQUENCY_NAME[frequency]}; each serves the last month of its "
            f"{PERIOD_NAME[frequency]}, and no other."
        )
    if (gaps := np.flatnonzero(np.diff(periods.asi8) > 1)).size:
        request.note(
            f"The rates have {counted(gaps.size, 'gap')}, the first after "
            f"{timeline.place(gaps[0])}; nothing is filled in."
        )
    months = periods.asfreq("M", "end")
    return [Observed(months, *each) for each in zip(values, days, strict=True)]


def daily_table(by_tenor: dict[float, Observed]) -> pd.DataFrame | None:
    """The curve as it stood on each day that has a rate; None if no rate has a day."""
    if all(each.days is None for each in by_tenor.values()):
        return None
    rates = {
        years: pd.Series(each.values.numbers, each.months.asfreq("D", "end").to_timestamp())
        if each.days is None
        else each.days
        for years, each in by_tenor.items()
    }
    days = pd.DatetimeIndex(np.unique(np.concatenate([each.index for each in rates.values()])))
    for years, own in rates.items():
        months = pd.Series(own.index.to_period("M").asi8, own.index).reindex(days, method="ffill")
        is_current = (months == days.to_period("M").asi8) | by_tenor[years].are_changes
        rates[years] = own.reindex(days, method="ffill").where(is_current)
    return pd.DataFrame(rates).dropna(how="all").sort_index(axis=1)


def _by_day(timeline: Timeline, values: list[Values]) -> list[pd.Series]:
    days = pd.DatetimeIndex([as_day(stamp) for stamp in timeline.stamps])
    return [pd.Series(column.numbers, days) for column in values]


def _is_irregular(timeline: Timeline) -> bool:
    """Whether the days keep neither a daily or weekly beat, nor one place in the month."""
    stamps = timeline.stamps
    if len(stamps) < 2 or any(stamp.grain != "D" for stamp in stamps):
        return False
    steps = np.diff([as_day(stamp).toordinal() for stamp in stamps])
    if np.mean(steps <= 8) > 0.8 or np.mean(abs(steps - 14) <= 2) > 0.8:
        return False
    days = np.array([stamp.day for stamp in stamps])
    is_monthly = np.mean(np.diff(timeline.months) == 1) > 0.9 and 0 not in np.diff(timeline.months)
    return not (is_monthly or np.mean(abs(days - np.median(days)) <= 4) > 0.9) or bool(
        _CHANGES.search(timeline.axis.heading)
    )


def _are_changes(timeline: Timeline, columns: list[Column], values: list[Values]) -> bool:
    """Whether these are a policy rate's decisions: so described, or round as a market's are not."""
    said = f"{timeline.axis.heading} | {describe(timeline.table, columns).all_words}"
    numbers = np.concatenate([column.numbers for column in values])
    numbers = numbers[~np.isnan(numbers)] * (100 if np.nanmax(np.abs(numbers)) < 0.25 else 1)
    is_round = [np.isclose(numbers / step, np.round(numbers / step)) for step in (0.05, 1 / 16)]
    is_said = _CHANGES.search(timeline.axis.heading) or _POLICY.search(said)
    return bool(is_said or (len(columns) == 1 and np.mean(np.logical_or(*is_round)) > 0.9))


def _in_force(timeline: Timeline, values: list[Values], request: Request) -> list[Observed]:
    request.note(
        "Took the dates for those on which the rate was changed: each rate holds until the next. "
        f"The history ends with the month of {timeline.place(-1)}; a later row extends it."
    )
    periods = timeline.periods("M")
    months = pd.period_range(periods[0], periods[-1])
    last = np.searchsorted(timeline.months, months.asi8, side="right") - 1
    changes = [days.ffill() for days in _by_day(timeline, values)]
    return [
        Observed(months, replace(column, numbers=days.to_numpy()[last]), days, are_changes=True)
        for column, days in zip(values, changes, strict=True)
    ]
