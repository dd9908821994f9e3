"""A property index: positive levels at consecutive months, quarters or years."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from replication._checks import one_of
from replication._reading.values.calendar import FREQUENCY_NAME, PANDAS_FREQUENCY
from replication.errors import InputError, InsufficientDataError

Date: TypeAlias = str | int | pd.Period | pd.Timestamp

PERIODS_PER_YEAR = {"M": 12, "Q": 4, "A": 1}
PERIOD_NAME = {"M": "month", "Q": "quarter", "A": "year"}


def as_period(date: Date) -> pd.Period:
    """The day, month, quarter or year that `date` names."""
    if isinstance(date, pd.Period):
        return date
    if isinstance(date, pd.Timestamp):
        return date.to_period("D")
    text = str(date).strip()
    # pandas would read 01/02/2020 month first, silently.
    if text[:4].isdigit() and "." not in text and not text[4:5].isdigit():
        try:
            return pd.Period(text)
        except ValueError:
            pass
    raise InputError(f"cannot read the date {text!r}: write it as 2006, 2006Q2 or 2006-06")


def last_month(date: Date) -> pd.Period:
    """The month in which `date` ends."""
    return as_period(date).asfreq("M", "end")


@dataclass(frozen=True, eq=False)
class PriceIndex:
    """Index levels with no gaps, oldest first. Make one with :func:`read_index`.

    Attributes:
        levels: Positive levels on a monthly, quarterly or annual ``PeriodIndex``.
        name: What to call the series in a caption.
        notices: What the reader left out or changed on the way in.

    Raises:
        InputError: If the periods are not consecutive, or a level is not above zero.
        InsufficientDataError: If there are fewer than two levels.

    Example:
        >>> import pandas as pd
        >>> from replication import PriceIndex
        >>> quarters = pd.period_range("2020Q1", periods=3, freq="Q")
        >>> index = PriceIndex(pd.Series([100, 102, 101], quarters), "Flats")
        >>> index
        PriceIndex('Flats', Q, 2020Q1 to 2020Q3)
        >>> index.log_returns.round(4).tolist()
        [0.0198, -0.0099]
    """

    levels: pd.Series
    name: str = "index"
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        periods = self.levels.index
        if (
            not isinstance(periods, pd.PeriodIndex)
            or periods.freqstr not in PANDAS_FREQUENCY.values()
        ):
            raise InputError(
                "levels must have a monthly, quarterly or annual PeriodIndex; "
                "read_index(series) converts other dates"
            )
        if len(periods) < 2:
            raise InsufficientDataError(f"an index needs two levels or more, not {len(periods)}")
        breaks = np.flatnonzero(np.diff(periods.asi8) != 1)
        if breaks.size:
            before, after = periods[breaks[0]], periods[breaks[0] + 1]
            raise InputError(f"levels must be consecutive, but {after} follows {before}")
        values = self.levels.to_numpy(dtype=float, copy=True)
        bad = np.flatnonzero(~(np.isfinite(values) & (values > 0)))
        if bad.size:
            raise InputError(
                f"levels must be above zero, but {periods[bad[0]]} is {values[bad[0]]:g}"
            )
        object.__setattr__(self, "levels", pd.Series(values, periods, name=self.name))

    def __len__(self) -> int:
        return len(self.levels)

    def __repr__(self) -> str:
        return f"PriceIndex({self.name!r}, {self.frequency}, {self.start} to {self.end})"

    @property
    def frequency(self) -> str:
        """The spacing of the levels, which is ``"M"``, ``"Q"`` or ``"A"``."""
        return {"M": "M", "Q": "Q", "Y": "A"}[self.levels.index.freqstr[0]]

    @property
    def periods_per_year(self) -> int:
        """The number of levels in a year, which is 12, 4 or 1."""
        return PERIODS_PER_YEAR[self.frequency]

    @property
    def start(self) -> pd.Period:
        """The first period."""
        return self.levels.index[0]

    @property
    def end(self) -> pd.Period:
        """The last period."""
        return self.levels.index[-1]

    @property
    def years(self) -> float:
        """Years from the first level to the last."""
        return (len(self) - 1) / self.periods_per_year

    @property
    def log_returns(self) -> pd.Series:
        """Log returns per period, each dated by the period that it ends in."""
        return np.log(self.levels).diff().iloc[1:]

    def window(self, start: Date | None = None, end: Date | None = None) -> PriceIndex:
        """The levels of the periods that end from `start` to `end`, both included.

        Args:
            start: A date such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``; None for the first.
            end: A date written likewise; None for the last.

        Returns:
            The shorter index, with the same name and notices.

        Raises:
            InputError: If a date cannot be read.
            InsufficientDataError: If fewer than two levels are left.
        """
        months = self.levels.index.asfreq("M", "end")
        keep = np.ones(len(self), dtype=bool)
        if start is not None:
            keep &= months >= as_period(start).asfreq("M", "start")
        if end is not None:
            keep &= months <= last_month(end)
        if keep.sum() < 2:
            raise InsufficientDataError(
                f"the index runs from {self.start} to {self.end}, which leaves fewer than two "
                f"levels from {start or 'its start'} to {end or 'its end'}"
            )
        return replace(self, levels=self.levels[keep])

    def at_frequency(self, frequency: str) -> PriceIndex:
        """The levels at calendar quarter ends or year ends.

        Args:
            frequency: ``"M"``, ``"Q"`` or ``"A"``.

        Returns:
            The index at that frequency. Nothing is averaged.

        Raises:
            InputError: If `frequency` is none of these.
            InsufficientDataError: If it is finer than the index's, or leaves under two levels.
        """
        one_of("frequency", frequency, PERIODS_PER_YEAR)
        if PERIODS_PER_YEAR[frequency] > self.periods_per_year:
            raise InsufficientDataError(
                f"this needs a {FREQUENCY_NAME[frequency]} index, "
                f"and this one is {FREQUENCY_NAME[self.frequency]}"
            )
        months = self.levels.index.asfreq("M", "end")
        kept = self.levels[months.month % (12 // PERIODS_PER_YEAR[frequency]) == 0]
        return replace(self, levels=kept.set_axis(kept.index.asfreq(PANDAS_FREQUENCY[frequency])))

    def anniversaries(self) -> PriceIndex:
        """An annual index of the levels a whole number of years before the last.

        Unlike year ends, these keep the latest level; like them, they cancel seasonality.

        Returns:
            One level a year, each labelled by the year that it falls in.

        Raises:
            InsufficientDataError: If the index spans less than a year.
        """
        kept = self.levels.iloc[(len(self) - 1) % self.periods_per_year :: self.periods_per_year]
        return replace(self, levels=kept.set_axis(kept.index.asfreq(PANDAS_FREQUENCY["A"])))

    def require_years(self, years: float, purpose: str) -> None:
        """Refuse an index that is too short for some purpose.

        Args:
            years: The least time from the first level to the last, in years.
            purpose: What needs them, to open the message: ``"a backtest"``.

        Raises:
            InsufficientDataError: If the index is shorter.
        """
        if self.years < years:
            raise InsufficientDataError(
                f"{purpose} needs {years:g} years of data, and the index has {self.years:.3g} "
                f"({self.start} to {self.end}); use a longer series or a later date"
            )
