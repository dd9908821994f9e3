"""Interest rates through time: a curve and a short rate for any month."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import one_of
from replication.errors import InputError, InsufficientDataError
from replication.indices.bundled import monthly_table
from replication.indices.price_index import Date, last_month
from replication.rates.curve import ZeroCurve

KINDS = ("par", "zero")
# A fortnightly series is the sparsest that is read by its days.
_CURRENT_DAYS = 16


@dataclass(frozen=True, eq=False)
class RateHistory:
    """Yields by month and tenor. One tenor alone gives a flat curve in each month.

    Attributes:
        yields: Decimals on a monthly ``PeriodIndex``, a column a tenor in years, NaN where a
            tenor was not quoted. A single row on any other index applies to every date.
        kind: ``"par"`` (bond-equivalent, two coupons a year) or ``"zero"`` (continuous).
        name: What the book calls these rates.
        notices: What the reader left out or changed on the way in.

    Raises:
        InputError: If `kind` is neither, or `yields` is empty or has several undated rows.
    """

    yields: pd.DataFrame
    kind: str
    name: str
    notices: tuple[str, ...] = ()
    _curves: dict[int, ZeroCurve] = field(default_factory=dict, init=False, repr=False)
    # The curve of each day that has one, and whether each holds until it is changed.
    _days: pd.DataFrame | None = field(default=None, init=False, repr=False)
    _are_changes: bool = field(default=False, init=False, repr=False)
    _day_curves: dict[int, ZeroCurve] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        one_of("kind", self.kind, KINDS)
        yields = self.yields.dropna(how="all").sort_index().sort_index(axis=1)
        if yields.empty or not (self.is_dated or len(yields) == 1):
            raise InputError("yields must be one undated curve, or have a monthly PeriodIndex")
        object.__setattr__(self, "yields", yields)

    @classmethod
    def flat(cls, rate: float) -> RateHistory:
        """One continuously compounded rate for every date and maturity.

        Args:
            rate: A decimal a year: 0.035 is 3.5%.

        Returns:
            An undated history of the kind ``"zero"``.

        Raises:
            InputError: If the rate is outside -0.5 to 1.
        """
        ZeroCurve.flat(rate)
        return cls(pd.DataFrame({1.0: [rate]}), "zero", f"a flat {rate:.2%}")

    @classmethod
    def treasury(cls) -> RateHistory:
        """The bundled US Treasury yields, monthly averages from April 1953 to September 2022.

        Before the 3- and 6-month constant maturities begin, bill rates stand in for them,
        converted from the discount basis.

        Returns:
            A monthly history of the kind ``"par"``.
        """
        yields = monthly_table("treasury-yields.csv") / 100
        bills = monthly_table("treasury-bills.csv") / 100
        for tenor, days in {"3M": 91, "6M": 182}.items():
            yields[tenor] = yields[tenor].fillna(365 * bills[tenor] / (360 - days * bills[tenor]))
        years = [int(label[:-1]) / (12 if label[-1] == "M" else 1) for label in yields]
        return cls(yields.set_axis(years, axis=1), "par", "US Treasury yields")

    @property
    def is_dated(self) -> bool:
        """False if one curve applies to every date."""
        return isinstance(self.yields.index, pd.PeriodIndex)

    def covers(self, date: Date) -> bool:
        """Whether there is a curve for the month in which `date` ends.

        Args:
            date: Such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.

        Returns:
            True if there is, as there always is in an undated history.
        """
        return not self.is_dated or last_month(date) in self.yields.index

    def curve(self, date: Date) -> ZeroCurve:
        """The zero curve of the month in which `date` ends.

        Args:
            date: Such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.

        Returns:
            Continuously compounded zero rates, bootstrapped if the history is of par yields.

        Raises:
            InsufficientDataError: If there is no rate for that month.
        """
        if not self.covers(date):
            months = self.yields.index
            raise InsufficientDataError(
                f"there is no interest rate for {last_month(date)}: the rates run from "
                f"{months[0]} to {months[-1]}; give rates that cover it, "
                f"or a flat rate ({argument('rate')})"
            )
        row = self.yields.index.get_loc(last_month(date)) if self.is_dated else 0
        if row not in self._curves:
            self._curves[row] = self._bootstrapped(self.yields.iloc[row])
        return self._curves[row]

    def short_rates(self, periods: pd.PeriodIndex) -> pd.Series:
        """The continuously compounded rate from the end of each period to the end of the next.

        Args:
            periods: Months, quarters or years.

        Returns:
            Decimals a year, by period; NaN where the history does not cover a period.
        """
        step = (periods[0].asfreq("M", "end") - periods[0].asfreq("M", "start")).n + 1
        rates = [self.curve(p).zero_rate(step / 12) if self.covers(p) else np.nan for p in periods]
        return pd.Series(rates, periods, name="short rate")

    def _knows(self, day: pd.Timestamp) -> bool:
        """Whether the latest curve that was known on `day` is that day's, and not a stale one."""
        if not self.is_dated:
            return True
        latest = self._latest_date(day)
        if latest is None or self._days is None:
            return latest == _last_ended(day)
        is_recent = (day - latest.start_time).days <= _CURRENT_DAYS
        return self._are_changes or is_recent or last_month(latest) == last_month(day)

    def _curve_known_on(self, day: pd.Timestamp) -> ZeroCurve:
        """That day's curve. A monthly row may be an average, so it waits for its month's end."""
        if not self._knows(day):
            raise InsufficientDataError(
                f"there is no interest rate for {day:%Y-%m-%d}; give rates that cover it, "
                f"or a flat rate ({argument('rate')})"
            )
        return self._latest_curve(day)

    def _latest_date(self, day: pd.Timestamp) -> pd.Period | None:
        """The day or the month of the last dated curve that was known on `day`."""
        if not self.is_dated or (row := self._latest_row(day)) < 0:
            return None
        return (
            self.yields.index[row] if self._days is None else pd.Period(self._days.index[row], "D")
        )

    def _latest_curve(self, day: pd.Timestamp) -> ZeroCurve:
        """The last curve that was known on `day`, however old."""
        if not self.is_dated:
            return self.curve(day)
        if (row := self._latest_row(day)) < 0:
            raise InsufficientDataError(
                f"no interest rate was known on {day:%Y-%m-%d}; give rates that start earlier, "
                f"or a flat rate ({argument('rate')})"
            )
        if self._days is None:
            return self.curve(self.yields.index[row])
        if row not in self._day_curves:
            self._day_curves[row] = self._bootstrapped(self._days.iloc[row])
        return self._day_curves[row]

    def _until(self, day: pd.Timestamp) -> RateHistory | None:
        """What was known of the history on `day`; None if nothing was."""
        if not self.is_dated:
            return self
        if (row := self._latest_row(day)) < 0:
            return None
        if self._days is None:
            return self._with(yields=self.yields.iloc[: row + 1])
        days = self._days.iloc[: row + 1]
        yields = days.to_period("M")
        yields = yields[~yields.index.duplicated(keep="last")].dropna(how="all", axis=1)
        if self._are_changes:
            yields = yields.reindex(pd.period_range(yields.index[0], last_month(day))).ffill()
        return self._with(yields=yields, _days=days, _curves={})

    def _with_days(self, days: pd.DataFrame, are_changes: bool) -> RateHistory:
        return self._with(_days=days, _are_changes=are_changes)

    def _with(self, **changes: object) -> RateHistory:
        # A copy shares the curves that have been bootstrapped.
        changed = copy(self)
        vars(changed).update(changes)
        return changed

    def _latest_row(self, day: pd.Timestamp) -> int:
        if self._days is None:
            return int(self.yields.index.searchsorted(_last_ended(day), "right")) - 1
        return int(self._days.index.searchsorted(day, "right")) - 1

    def _bootstrapped(self, yields: pd.Series) -> ZeroCurve:
        quoted = yields.dropna()
        build = ZeroCurve.from_par_yields if self.kind == "par" else ZeroCurve
        return build(list(quoted.index), list(quoted))


def _last_ended(day: pd.Timestamp) -> pd.Period:
    return pd.Period(day, "M") - (0 if day.is_month_end else 1)
