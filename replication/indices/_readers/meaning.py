"""Decide, once, whether a series holds levels, returns or changes of no use, and check it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from replication._arguments import argument, arguments
from replication._checks import Array
from replication._reading.request import Request
from replication._reading.tables.description import Clue, Description
from replication._reading.tables.table import Column
from replication._reading.tables.timeline import Timeline
from replication._reading.values.numbers import Values
from replication._reading.values.units import SCALE, unit_named_in
from replication._text import quoted
from replication.errors import InputError
from replication.indices._readers import overlap
from replication.indices._readers.neighbours import Levels, find_levels
from replication.indices._readers.vocabulary import (
    ANNUALISED,
    BASE,
    CHANGE,
    CONJUNCTION,
    CUMULATIVE,
    GROWTH,
    LEVEL,
    LOGARITHM,
    ONE_PERIOD,
    POINTS,
    YEAR_TO_DATE,
    YEARS,
    Span,
    is_ratio,
    spans_in,
)

_CHANGES = {
    12: "year-on-year changes",
    6: "changes over half a year",
    3: "changes over three months",
    1: "changes over one month",
    YEAR_TO_DATE: "changes in the year to date",
    ANNUALISED: "changes at an annualised rate a year",
    CUMULATIVE: "changes accumulated over several periods",
    YEARS: "changes over several years",
    POINTS: "changes in index points",
}
# The most that an index typically moves in a period of so many months, in logs.
_SMOOTH = {1: 0.04, 3: 0.08, 6: 0.12, 12: 0.25}


@dataclass(frozen=True)
class Evidence:
    """A series, with all that bears on what it means.

    Attributes:
        step: Months from one value to the next; 0 for days and weeks.
        unit: The user's word for the unit of returns, which also insists that they are returns.
    """

    timeline: Timeline
    column: Column
    values: Values
    description: Description
    step: int
    unit: str | None
    request: Request

    @cached_property
    def neighbour(self) -> Levels | None:
        return find_levels(self.timeline, self.column, self.values.numbers, self.request)

    @cached_property
    def decimals(self) -> Array:
        numbers = self.values.numbers
        unit = "fraction" if self.values.shown_as_percent else self.values.unit or self.unit
        return numbers / SCALE[unit or ("percent" if np.abs(numbers).mean() > 0.25 else "fraction")]

    @cached_property
    def is_smooth(self) -> bool:
        levels = self.values.numbers[self.values.numbers > 0]
        moves = np.abs(np.diff(np.log(levels)))
        return bool(moves.size and np.median(moves) < _SMOOTH.get(self.step, 0.04))

    def is_one_period(self, span: Span) -> bool:
        return span in (ONE_PERIOD, self.step) or (
            self.step == 12 and span in (ANNUALISED, YEAR_TO_DATE)
        )


def check_meaning(evidence: Evidence, returns: bool) -> tuple[Values, list[str]]:
    """The values, if they are what `returns` says, and any warnings that remain.

    Ratios to the period before come back as changes in per cent.
    """
    values = evidence.values
    if ratio := _ratio_clue(evidence):
        spans = spans_in(ratio)
        if not any(map(evidence.is_one_period, spans)):
            raise _refusal(evidence, min(spans, key=str), str(ratio))
        if not returns:
            raise InputError(
                f"{quoted(evidence.column.name)} compares each period with the one before "
                f"({ratio}), "
                f"so it holds changes and not levels; give {argument('returns', True)} to chain "
                f"them{_pointer(evidence)}"
            )
        return replace(values, numbers=values.numbers - 100, unit="percent"), []
    sign = None if returns else _sign_of_change(evidence)
    if returns or sign:
        warnings = _check_span(evidence)
        if not sign:
            return values, warnings
        raise InputError(
            f"{quoted(evidence.column.name)} holds rates or changes, not index levels: {sign}. If "
            f"these are returns over each period, give {argument('returns', True)}"
            f"{_pointer(evidence)}"
        )
    if LOGARITHM.search(evidence.description.own_words) and values.numbers.max() < 20:
        raise InputError(
            f"{quoted(evidence.column.name)} seems to hold the logarithm of an index; "
            "give the index itself"
        )
    return values, []


def _ratio_clue(evidence: Evidence) -> Clue | None:
    description, numbers = evidence.description, evidence.values.numbers
    if not 85 < np.median(numbers) < 140:
        return None
    has_base = BASE.search(description.all_words)
    clues = description.own if has_base else (*description.own, *description.shared)
    return next((clue for clue in clues if is_ratio(clue) and spans_in(clue)), None)


def _sign_of_change(evidence: Evidence) -> str | None:
    """Why what was asked for as levels cannot be; None if it can."""
    values, timeline = evidence.values, evidence.timeline
    numbers, own = values.numbers, evidence.description.own
    is_small = np.median(numbers) < 50
    if is_small and (numbers < 0).any():
        at = int(np.argmax(numbers < 0))
        return f"{timeline.place(at)} is negative, {numbers[at]:g}"
    if values.unit or values.shown_as_percent:
        return "the cells are in per cent" if values.unit != "bp" else "the cells are in bp"
    if not numbers.any():
        return None
    is_large, is_smooth = numbers.max() >= 50, evidence.is_smooth
    last = Clue("", evidence.column.parts[-1] if evidence.column.parts else "")
    is_called_level = LEVEL.search(last.words) and not _speaks_of_change(last)
    for clue in own:
        if clue.place == "the heading" and is_called_level and is_smooth:
            # What stands above "Index" in the heading is a title.
            continue
        is_percent = unit_named_in(clue.words) == "percent"
        spans = {span for span in spans_in(clue) if span != CUMULATIVE}
        if is_large and is_smooth:
            # "Annual total return" may be an index, and so may "index and annual change".
            is_plain = CHANGE.search(clue.words) or not GROWTH.search(clue.words)
            is_mixed = LEVEL.search(clue.words) and not is_percent
            if (
                spans - {1, 3, ONE_PERIOD}
                and is_plain
                and not (is_mixed or BASE.search(clue.words))
            ):
                return str(clue)
        elif (spans or not is_large) and (
            is_percent or (_speaks_of_change(clue) and not _is_small_index(evidence, clue))
        ):
            return str(clue)
    if is_large and is_smooth:
        return None
    if not is_large and not (is_called_level and is_smooth):
        for clue in evidence.description.shared:
            is_sole = not CONJUNCTION.search(clue.words) and clue.place not in (
                "a note",
                "the file's name",
            )
            if (
                spans_in(clue)
                and (is_sole or not is_smooth)
                and not _is_small_index(evidence, clue)
            ):
                return str(clue)
    if (neighbour := evidence.neighbour) and neighbour.span:
        return "they match the changes in another series of the file"
    if not is_large and not is_smooth and _by_numbers(overlap.do_overlap, evidence):
        return "they rise and fall as changes do"
    return None


def _speaks_of_change(clue: Clue) -> bool:
    return bool(CHANGE.search(clue.words) or GROWTH.search(clue.words) or spans_in(clue))


def _is_small_index(evidence: Evidence, clue: Clue) -> bool:
    """Whether this is the value of one unit invested, under a heading such as "Total return"."""
    numbers = evidence.values.numbers
    if not evidence.is_smooth or np.median(numbers) < 0.25:
        return False
    return numbers[0] == 1 or not (CHANGE.search(clue.words) or spans_in(clue) - {CUMULATIVE})


def _by_numbers(test: Callable[[Array, int], bool], evidence: Evidence) -> bool:
    return evidence.step in (1, 3) and test(evidence.decimals, 12 // evidence.step)


def _check_span(evidence: Evidence) -> list[str]:
    """Refuse changes that are not over one period each; give any warnings about the rest."""
    if (neighbour := evidence.neighbour) and neighbour.span:
        if neighbour.span == evidence.step:
            return []
        raise _refusal(evidence, neighbour.span, "they match those of another series in the file")
    insists, overlaps = evidence.unit is not None, _by_numbers(overlap.do_overlap, evidence)
    is_cleared = _by_numbers(overlap.cannot_overlap, evidence)
    own, shared = evidence.description.own, evidence.description.shared
    said = [(clue, spans_in(clue, True)) for clue in own if clue.place == "the heading"]
    said += [(clue, spans_in(clue)) for clue in own]
    # A label that names one span outweighs "quarterly" in another, which may be the frequency.
    for clue, spans in said:
        if spans and not any(map(evidence.is_one_period, spans)):
            if insists and is_cleared and spans == {12}:
                return [_insisted(clue)]
            raise _refusal(evidence, min(spans, key=str), str(clue))
    cause = "each overlaps the one before, to judge by their autocorrelation"
    warning = f"These may be year-on-year changes and not returns, since {cause}."
    if any(len(spans) == 1 for _, spans in said):
        return [warning] if overlaps else []
    for clue, spans in (*said, *((clue, spans_in(clue)) for clue in shared)):
        others = [span for span in spans - {CUMULATIVE} if not evidence.is_one_period(span)]
        if not others or is_cleared or (len(others) < len(spans) and not overlaps):
            continue
        if overlaps or not insists:
            raise _refusal(evidence, min(others, key=str), str(clue), can_insist=not overlaps)
        return [_insisted(clue)]
    if overlaps and not insists:
        raise _refusal(evidence, 12, cause, can_insist=True)
    return [warning] if overlaps or _by_numbers(overlap.may_overlap, evidence) else []


def _insisted(clue: Clue) -> str:
    return f"Read as returns over each period, as {argument('unit')} insists, although {clue}."


def _refusal(evidence: Evidence, span: Span, cause: str, can_insist: bool = False) -> InputError:
    numbers = evidence.values.numbers
    falls = np.flatnonzero(numbers < 0)
    fall = f" ({evidence.timeline.place(falls[0])} is negative)" if falls.size else ""
    remedy = _pointer(evidence) or "; use the index itself"
    if can_insist:
        unit = "fraction" if np.array_equal(evidence.decimals, numbers) else "percent"
        insisting = arguments({"returns": True, "unit": unit})
        remedy += f"; or, if they are returns over each period, insist with {insisting}"
    holds = "seems to hold" if can_insist else "holds"
    return InputError(
        f"{quoted(evidence.column.name)} {holds} {_CHANGES[span]}: {cause}. Such changes are not "
        f"levels{fall}, and cannot be compounded into levels{remedy}"
    )


def _pointer(evidence: Evidence) -> str:
    if evidence.neighbour is None:
        return ""
    return f"; the file has levels under {evidence.neighbour.choice.remedy(evidence.request)}"
