"""From a column of a dated table to levels at consecutive periods."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._reading.request import Request
from replication._reading.tables.description import Description
from replication._reading.tables.table import Column, Table
from replication._reading.tables.timeline import (
    MONTHS,
    Timeline,
    days_between,
    days_to_month_end,
    grains,
    month_ends,
    natural_frequency,
    of_grain,
    read_timeline,
    refuse_duplicates,
)
from replication._reading.values.dates import Stamp
from replication._reading.values.numbers import Values, is_missing
from replication._text import counted, quoted, text
from replication.errors import InputError, InsufficientDataError
from replication.indices._readers import levels
from replication.indices._readers.gaps import evened, refuse_gaps
from replication.indices._readers.meaning import Evidence, check_meaning
from replication.indices._readers.sample import Sample
from replication.indices.price_index import (
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    as_period,
    last_month,
)


def read_levels(
    table: Table, column: Column, description: Description, sample: Sample, request: Request
) -> tuple[pd.Series, list[str]]:
    """The levels, and any warnings about what the numbers mean."""
    timeline = read_timeline(table, [column], request)
    timeline = of_grain(_within(timeline, sample, request), sample.frequency, request)
    refuse_duplicates(timeline, request)
    values = table.numbers(column, timeline.rows, request, small=sample.returns)
    months = 0 if days_between(timeline) else _usual_step(timeline)
    evidence = Evidence(timeline, column, values, description, months, sample.unit, request)
    values, warnings = check_meaning(evidence, sample.returns)
    if months == 6:
        timeline, values = _year_ends(timeline, values, sample, request)
    return _levels(timeline, column, values, description, sample, request), warnings


def _usual_step(timeline: Timeline) -> int:
    steps = np.diff(timeline.months)
    if timeline.stamps[0].grain == "H" or (
        steps.size > 1 and 6 in steps and not (steps % 6).any() and np.median(steps) == 6
    ):
        return 6
    return MONTHS[natural_frequency(timeline)]


def _year_ends(
    timeline: Timeline, values: Values, sample: Sample, request: Request
) -> tuple[Timeline, Values]:
    """No model here steps by half a year, but every other level makes an annual index."""
    kept = np.flatnonzero(timeline.months % 12 >= 6)
    if sample.frequency != "A" or sample.returns:
        can_thin = len(kept) > 1 and not sample.returns
        raise InsufficientDataError(
            f"the series is half-yearly, as from {timeline.place(0)}, so its dates are not a "
            "month, a quarter or a year apart; "
            + (
                f"give {argument('frequency', 'A')} to keep the second half of each year"
                if can_thin
                else "use a monthly, quarterly or annual series"
            )
        )
    request.note("The series is half-yearly; kept the level of the second half of each year.")
    years = [Stamp(timeline.stamps[at].year, 12, 0, "A") for at in kept]
    return replace(timeline.keep(kept), stamps=years), replace(values, numbers=values.numbers[kept])


def _levels(
    timeline: Timeline,
    column: Column,
    values: Values,
    description: Description,
    sample: Sample,
    request: Request,
) -> pd.Series:
    if not sample.returns:
        is_signed = (values.numbers < 0).any()
        first = 0 if is_signed else levels.without_leading_zeros(timeline, values.numbers, request)
        timeline = timeline.keep(range(first, len(timeline.rows)))
        values = replace(values, numbers=values.numbers[first:])
        levels.check_levels(timeline, values.numbers)
    _require_two(timeline)
    _note_changing_labels(timeline, column, request)

    step = days_between(timeline)
    kept = (
        _complete_month_ends(timeline, step, request) if step else evened(timeline, sample, request)
    )
    ends = timeline.keep(kept)
    _require_two(ends)
    frequency = "M" if step else natural_frequency(ends)
    refuse_gaps(ends, frequency, sample)
    _note_annual_month(ends, frequency, request)
    periods = ends.periods(frequency)
    if not sample.returns:
        return pd.Series(values.numbers[kept], periods)
    per_year = 365 / step if step else PERIODS_PER_YEAR[frequency]
    grown = levels.compounded(
        timeline, values, description.own_words, sample.unit, per_year, request
    )[kept]
    if step:
        # The first month may be partial, so its end is the first level that is known.
        return pd.Series(grown, periods)
    return pd.Series([levels.BASE_LEVEL, *grown], periods.insert(0, periods[0] - 1))


def _require_two(timeline: Timeline) -> None:
    if len(timeline.rows) < 2:
        found = f"only {timeline.place(0)}" if timeline.rows else "none"
        raise InsufficientDataError(
            f"an index needs values for two months or more, and this has {found}; "
            "use a longer series"
        )


def _within(timeline: Timeline, sample: Sample, request: Request) -> Timeline:
    """The rows of the periods that end from the sample's start to its end."""
    if sample.start is None and sample.end is None:
        return timeline
    months = timeline.months
    if len(grains(timeline)) == 1 and not days_between(timeline):
        # A quarter that is dated by its first day still ends in its third month.
        size = MONTHS[natural_frequency(timeline)]
        months = months // size * size + size - 1
    keep = np.ones(len(months), dtype=bool)
    if sample.start is not None:
        keep &= months >= as_period(sample.start).asfreq("M", "start").ordinal
    if sample.end is not None:
        keep &= months <= last_month(sample.end).ordinal
    if keep.sum() < 2:
        raise InsufficientDataError(
            f"the series runs from {timeline.place(0)} to {timeline.place(-1)}, so "
            f"{argument('start')} and {argument('end')} leave fewer than two values; widen them"
        )
    if not keep.all():
        request.note(
            f"Left out {counted(int((~keep).sum()), 'value')} outside the dates asked for."
        )
    return timeline.keep(np.flatnonzero(keep))


def _note_changing_labels(timeline: Timeline, column: Column, request: Request) -> None:
    """Two regions whose dates do not overlap would otherwise pass for one series."""
    table = timeline.table
    for other in table.columns if not table.sheet.turned else ():
        if other is column or table.is_numeric(other):
            continue
        cells = table.cells(other, timeline.rows)
        runs = [(cell, len(list(run))) for cell, run in groupby(map(text, cells))]
        if 1 < len(runs) <= 3 and not any(is_missing(cell) for cell, _ in runs):
            request.note(
                f"{quoted(other.name)} changes from {quoted(runs[0][0])} to {quoted(runs[1][0])} "
                f"at {timeline.place(runs[0][1])}; if these are two series, "
                f"pick one with {argument('where')}."
            )


def _complete_month_ends(timeline: Timeline, step: int, request: Request) -> np.ndarray:
    ends = month_ends(timeline, request)
    # Allow for a long weekend at the last month's end, and for longer holidays before that.
    if days_to_month_end(timeline.stamps[-1]) >= max(step, 4):
        request.note(f"Left out the last month, which stops early at {timeline.place(-1)}.")
        ends = ends[:-1]
    for end in ends:
        if days_to_month_end(timeline.stamps[end]) > step + 9:
            raise InputError(
                f"there is a gap, or a change of frequency, from {timeline.place(end)} to "
                f"{timeline.place(end + 1)}, so that month has no closing value; fill it in"
                f"{_whole_months(timeline, ends, end)}"
            )
    return ends


def _whole_months(timeline: Timeline, ends: np.ndarray, faulty: int) -> str:
    at = int(np.searchsorted(ends, faulty))
    return levels.sides(timeline.keep(ends), at - 1, at + 1)


def _note_annual_month(timeline: Timeline, frequency: str, request: Request) -> None:
    if timeline.stamps[0].grain in "DM" and frequency != "M":
        request.note(
            f"The dates are a {PERIOD_NAME[frequency]} apart; took {timeline.place(0)} to stand "
            f"for {timeline.periods(frequency)[0]}."
        )
