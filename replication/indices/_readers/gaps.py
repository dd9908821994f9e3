"""Gaps and changes of frequency, and the ways round them."""

from itertools import pairwise

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._reading.request import Request
from replication._reading.tables.timeline import MONTHS, Timeline, natural_frequency
from replication._reading.values.calendar import FREQUENCY_NAME
from replication.errors import InputError
from replication.indices._readers import levels
from replication.indices._readers.sample import Sample
from replication.indices.price_index import PERIOD_NAME


class GapError(InputError):
    """Periods are missing from a series whose dates are otherwise sound."""

    def __init__(self, message: str, periods: pd.PeriodIndex | None = None) -> None:
        super().__init__(message)
        self.periods = periods

    def longest_run(self) -> tuple[pd.Period, pd.Period, str]:
        """Its first and last period, the latest run on a tie; and a notice of what that leaves."""
        assert self.periods is not None
        starts = [0, *(np.flatnonzero(np.diff(self.periods.asi8) != 1) + 1), len(self.periods)]
        runs = [self.periods[first:stop] for first, stop in pairwise(starts)]
        holes = [(before[-1] + 1, after[0] - 1) for before, after in pairwise(runs)]
        named = [" to ".join(map(str, dict.fromkeys(hole))) for hole in holes]
        shown = "; ".join(named[:5]) + "; and others" * (len(named) > 5)
        run = max(reversed(runs), key=len)
        used = f"so only the longest unbroken run, {run[0]} to {run[-1]}, is used"
        return (
            run[0],
            run[-1],
            f"There {'are gaps' if holes[1:] else 'is a gap'} ({shown}), {used}.",
        )


def _coarse_run(timeline: Timeline, frequency: str) -> int | None:
    """Where three steps in a row, or more, are each one `frequency` long."""
    is_step = np.diff(timeline.months) == MONTHS[frequency]
    runs = np.flatnonzero(is_step[:-2] & is_step[1:-1] & is_step[2:])
    return int(runs[0]) if runs.size else None


def evened(timeline: Timeline, sample: Sample, request: Request) -> np.ndarray:
    """Thin the finer stretch of a series that changes frequency, if the coarser is asked for."""
    frequency = sample.frequency
    if sample.returns or frequency is None or frequency in ("M", natural_frequency(timeline)):
        return np.arange(len(timeline.rows))
    run = _coarse_run(timeline, frequency)
    if run is None or timeline.stamps[0].grain in "QA":
        return np.arange(len(timeline.rows))
    request.note(
        f"The series changes frequency; kept one value a {PERIOD_NAME[frequency]}, "
        f"in step with {timeline.place(run)}."
    )
    months = timeline.months
    return np.flatnonzero((months - months[run]) % MONTHS[frequency] == 0)


def _regular_ends(timeline: Timeline, end: int, start: int) -> tuple[int, int]:
    """Where the first evenly spaced stretch ends and the last starts, if they are the longer."""
    steps = np.diff(timeline.months)

    def length(steps: np.ndarray) -> int:
        count = int(np.argmax(np.append(steps != steps[0], True)))
        if steps[0] not in (1, 3, 12) or count < 2:
            return 0
        # The row at which the steps shorten is the first of the finer stretch.
        return count - int(count < len(steps) and steps[count] < steps[0])

    return max(end, length(steps)), min(start, len(steps) - length(steps[::-1]))


def refuse_gaps(timeline: Timeline, frequency: str, sample: Sample) -> None:
    size = MONTHS[frequency]
    periods = timeline.periods(frequency)
    gaps = np.flatnonzero(np.diff(periods.asi8) != 1)
    if not gaps.size:
        return
    at = int(gaps[0])
    before, after = timeline.place(at), timeline.place(at + 1)
    sides = levels.sides(timeline, *_regular_ends(timeline, int(at), int(gaps[-1] + 1)))
    for coarser in "QA":
        run = _coarse_run(timeline, coarser) if MONTHS[coarser] > size else None
        if run is not None:
            can_thin = not sample.returns and timeline.stamps[0].grain not in "QA"
            remedy = f"give {argument('frequency', coarser)}" if can_thin else "use one frequency"
            raise InputError(
                f"the dates mix frequencies: they are {FREQUENCY_NAME[coarser]} from "
                f"{timeline.place(run)} and closer together elsewhere; {remedy}{sides}"
            )
    if gaps.size == len(periods) - 1 > 1:
        raise InputError(
            f"the dates are not a month, a quarter or a year apart: {after} follows {before}; "
            "use a monthly, quarterly or annual series"
        )
    first, last = periods[at] + 1, periods[at + 1] - 1
    missing = str(first) if first == last else f"{first} to {last}"
    empty = [row for month, row in timeline.empty_rows.items() if month // size == first.ordinal]
    low, high = sorted(timeline.rows[at : at + 2])
    undated = [row for row in timeline.undated_rows if low < row < high]
    cause = ""
    if empty or undated:
        place = timeline.table.place((empty or undated)[0])
        cause = f" ({place} has no {'value' if empty else 'date'})"
    more = f", the first of {gaps.size} gaps" if gaps.size > 1 else ""
    raise GapError(
        f"there is a gap: {missing} is missing{cause} between {before} and {after}{more}; "
        f"fill it in{sides}",
        periods,
    )
