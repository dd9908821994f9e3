"""What the caller wants of a series."""

from dataclasses import dataclass

from replication._arguments import argument
from replication._reading.request import check_choices
from replication.errors import InputError
from replication.indices.price_index import PERIODS_PER_YEAR, Date, as_period


@dataclass(frozen=True)
class Sample:
    """Which of a series' rows are wanted, and what its numbers are."""

    frequency: str | None
    start: Date | None
    end: Date | None
    returns: bool
    unit: str | None


def checked_sample(
    frequency: str | None, start: Date | None, end: Date | None, returns: bool, unit: str | None
) -> Sample:
    check_choices(frequency=(frequency, PERIODS_PER_YEAR), unit=(unit, ("fraction", "percent")))
    if not isinstance(returns, bool):
        raise InputError(f"returns must be True or False, not {returns!r}")
    if unit is not None and not returns:
        raise InputError(
            f"{argument('unit')} is the unit of returns: give {argument('returns', True)} too, "
            "or leave it out"
        )
    for date in (start, end):
        if date is not None:
            as_period(date)
    return Sample(frequency, start, end, returns, unit)
