"""A market on one valuation date, cut to what was known then."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, finite, one_of, unwrap, whole_number
from replication._clock import day_of, moment, month_number, month_of
from replication.errors import InputError
from replication.indices.price_index import Date, last_month
from replication.market import RATES_FALL_SHORT, Market
from replication.rates import RateHistory, ZeroCurve

FITS = ("best", "annual")
_STALEST_MONTHS = 36


@dataclass(frozen=True, eq=False)
class MarketSnapshot(Market):
    """A :class:`Market` whose index and rates stop at what was known on one valuation date.

    Models and contracts are given one. A *maturity* counts years from the valuation date, and a
    *horizon* from the last published level. A maturity below zero names a level that is past but
    not yet published.

    Attributes:
        today: The valuation date, as :func:`~replication.contracts.moment` counts it.
        fit: The fit that was asked for, ``"best"`` or ``"annual"``. A model may ignore it.
        seed: That of every simulation.
        rates_date: The day or the month of the rates in `curve`; empty if they have no date, or
            are not the market's.
    """

    today: float = field(kw_only=True)
    _curve: ZeroCurve = field(kw_only=True, repr=False)
    fit: str = field(default="best", kw_only=True)
    seed: int = field(default=0, kw_only=True)
    rates_date: str = field(default="", kw_only=True)

    @classmethod
    def of(
        cls,
        market: Market,
        *,
        valuation_date: Date | None = None,
        publication_lag: int = 0,
        curve: ZeroCurve | None = None,
        fit: str = "best",
        seed: int = 0,
    ) -> MarketSnapshot:
        """Cut a market to what was known on a date.

        The curve is the last on or before that day. A monthly rate may be an average, so it is
        known only once its month has ended.

        Args:
            market: The whole history.
            valuation_date: Any day; by default the end of the index's last period.
            publication_lag: The levels of this many months before that date are unknown.
            curve: A zero curve to use in place of the market's.
            fit: ``"best"`` or ``"annual"``.
            seed: That of every simulation.

        Returns:
            The snapshot, whose notices include the market's.

        Raises:
            InputError: If the index ends over three years before the date.
            InsufficientDataError: If the rates start after it.
        """
        if not isinstance(market, Market):
            raise InputError(f"market must be a Market, as Market.load gives, not {market!r}")
        one_of("fit", fit, FITS)
        today = moment(market.index.end if valuation_date is None else valuation_date)
        lag = whole_number("publication_lag, in months,", publication_lag, 0, 24)
        index, day = market.index.window(end=month_of(int(today // 1) - lag)), day_of(today)
        if valuation_date is not None and today - month_number(index.end) > _STALEST_MONTHS:
            raise InputError(
                f"the index ends in {index.end}, over {_STALEST_MONTHS} months before the "
                f"valuation date, {day:%Y-%m-%d}: choose an earlier date or a later index"
            )
        notices, dated = market.notices, None
        if valuation_date is not None and month_number(market.index.end + 1) > today - lag:
            # The levels that were cut for want of rates were not yet published.
            notices = tuple(each for each in notices if not each.startswith(RATES_FALL_SHORT))
        if curve is None:
            curve, dated = market.rates._latest_curve(day), market.rates._latest_date(day)
            notices += _stale_rates(market.rates, day)
        rates = market.rates._until(day) or constant_rates(curve, market.rates.name)
        return cls(
            index,
            rates,
            market.income_yield,
            market.risk_premium,
            notices,
            market.sector,
            market.total_return,
            today=today,
            _curve=curve,
            fit=fit,
            seed=seed,
            rates_date=str(dated or ""),
        )

    @property
    def curve(self) -> ZeroCurve:
        """The zero curve on the valuation date."""
        return self._curve

    @cached_property
    def spot(self) -> float:
        """The last published level."""
        return float(self.index.levels.iloc[-1])

    @cached_property
    def published(self) -> int:
        """The end of the last published period, counted as `today` is."""
        return month_number(self.index.end)

    @property
    def delay(self) -> float:
        """Years from the last published level to the valuation date."""
        return (self.today - self.published) / 12

    def years_to(self, moments: ArrayLike) -> Array:
        """The maturities of dates.

        Args:
            moments: Dates, counted as `today` is.

        Returns:
            Years from the valuation date; below zero for the past.
        """
        return (np.asarray(moments, dtype=float) - self.today) / 12

    def maturities(self, periods: int) -> Array:
        """The maturities of the levels that a simulation draws.

        Args:
            periods: How many, from the one after the last published.

        Returns:
            Years from the valuation date.
        """
        return np.arange(1, periods + 1) / self.index.periods_per_year - self.delay

    def horizon(self, maturity: ArrayLike) -> Array:
        """How far a model must look ahead to reach a maturity.

        Args:
            maturity: Years from the valuation date.

        Returns:
            Years from the last published level.

        Raises:
            InputError: If that level is already published.
        """
        years = finite("maturity", maturity) + self.delay
        if not np.all(years > -1e-9):
            raise InputError("a model prices only levels that are not yet published")
        return np.maximum(years, 0)

    def discount(self, maturity: ArrayLike) -> Numbers:
        """Today's price of one unit of money.

        Args:
            maturity: Years until it is paid.

        Returns:
            The discount factor, which is one for a date that is past.
        """
        return self.curve.discount(np.maximum(maturity, 0))

    def carry(self, maturity: ArrayLike) -> Numbers:
        """The cash-and-carry forward. Over the unpublished months it earns today's short rate.

        Args:
            maturity: Years from the valuation date.

        Returns:
            The forward, in the index's points.
        """
        horizon = self.horizon(maturity)
        accrued = self._short_rate * np.minimum(horizon, self.delay)
        growth = np.exp(accrued - self.income_yield * horizon)
        return unwrap(self.spot * growth / self.discount(maturity))

    def shocked(self, index: float = 0.0, rates: float = 0.0) -> MarketSnapshot:
        """The market after a move that leaves every past return as it was.

        Args:
            index: The share by which every level rises.
            rates: What is added to every zero rate of today's curve, as a decimal.

        Returns:
            The moved market.
        """
        levels = replace(self.index, levels=self.index.levels * (1 + index))
        curve = ZeroCurve(self.curve.tenors, [rate + rates for rate in self.curve.rates])
        return replace(self, index=levels, _curve=curve)

    def as_of(self, date: Date) -> Market:
        plain = Market(*(getattr(self, each.name) for each in fields(Market)))
        return plain.as_of(date)

    @cached_property
    def _short_rate(self) -> float:
        return self.curve.zero_rate(self.delay)


def as_snapshot(market: Market) -> MarketSnapshot:
    return market if isinstance(market, MarketSnapshot) else MarketSnapshot.of(market)


def constant_rates(curve: ZeroCurve, name: str) -> RateHistory:
    return RateHistory(pd.DataFrame([curve.rates], columns=list(curve.tenors)), "zero", name)


def _stale_rates(rates: RateHistory, day: pd.Timestamp) -> tuple[str, ...]:
    latest = rates._latest_date(day)
    if rates._are_changes and latest is not None and last_month(latest) < last_month(day):
        return (f"The interest rate that was set on {latest} is taken to hold on {day:%Y-%m-%d}.",)
    if rates._knows(day):
        return ()
    wanted = last_month(day) if day.is_month_end else f"{day:%Y-%m-%d}"
    return (f"There is no interest rate for {wanted}, so those of {latest} are used.",)
