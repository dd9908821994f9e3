"""The risk-neutral process, and the contracts that are linear in the index."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    between,
    finite,
    non_negative,
    positive,
    same_shape,
    single,
    unwrap,
    whole_number,
)
from replication.errors import InputError
from replication.models.van_bragt.rule import UpdateRule, _series
from replication.rates import HullWhite
from replication.timeseries._samples import between_dates, whole_periods


@dataclass(frozen=True)
class State:
    """Today's efficient price and accrued index levels, latest first, without seasonality."""

    efficient: float
    accrued: Array


@dataclass(frozen=True)
class Dynamics(UpdateRule):
    """The parameters and linear contracts of :class:`PriceUpdate`."""

    volatility: float
    income_yield: float
    rates: HullWhite
    correlation: float = 0.0
    periods_per_year: int = 1
    seasonality: Sequence[float] = (0.0,)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("volatility", "income_yield", "correlation"):
            single(name, getattr(self, name))
        non_negative("volatility", self.volatility)
        between("income_yield", self.income_yield, -1, 1)
        between("correlation", self.correlation, -1, 1)
        if not isinstance(self.rates, HullWhite):
            raise InputError(f"rates must be a HullWhite model, not {self.rates!r}")
        pattern = np.atleast_1d(finite("seasonality", self.seasonality))
        if len(pattern) not in (1, whole_number("periods_per_year", self.periods_per_year)):
            raise InputError(f"seasonality needs {self.periods_per_year} values, one a period")
        object.__setattr__(self, "seasonality", tuple(pattern.tolist()))

    def forward(
        self,
        maturity: ArrayLike,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
    ) -> Numbers:
        """The forward price on the index: (30) to (32). In equilibrium it is cash and carry.

        Args:
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.

        Returns:
            The price, in index points.
        """
        state, periods = self._state(level, efficient_level, past_levels), self._periods(maturity)
        return unwrap(self._carry(periods) * self._over_carry(state, periods))

    def forward_value(
        self,
        delivery_price: ArrayLike,
        maturity: ArrayLike,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
    ) -> Numbers:
        """A forward's value to its buyer. The seller's, (28) and (29), is minus this.

        Args:
            delivery_price: The price agreed, in index points.
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.

        Returns:
            The present value, in index points.
        """
        same_shape(delivery_price=delivery_price, maturity=maturity)
        forward = self.forward(maturity, level, efficient_level, past_levels)
        gain = forward - finite("delivery_price", delivery_price)
        return unwrap(self.rates.curve.discount(maturity) * gain)

    def discounted_efficient(self, maturity: ArrayLike, efficient_level: float) -> Numbers:
        """The efficient price's expected discounted value, :math:`E_Q[y(T) / B_N(T)]`: (23), (24).

        It is a martingale only if there is no income.

        Args:
            maturity: Years from now.
            efficient_level: The efficient price today, in index points.

        Returns:
            The present value, in index points.
        """
        same_shape(maturity=maturity, efficient_level=efficient_level)
        payout = np.exp(-self.income_yield * non_negative("maturity", maturity))
        return unwrap(positive("efficient_level", efficient_level) * payout)

    def discounted_index(
        self,
        maturity: ArrayLike,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
    ) -> Numbers:
        """The index's expected discounted value, :math:`E_Q[a(T) / B_N(T)]`: (25) to (27).

        It drifts unless the index is in equilibrium.

        Args:
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.

        Returns:
            The present value, in index points.
        """
        return self.forward_value(0, maturity, level, efficient_level, past_levels)

    def accrued_levels(self, past_levels: ArrayLike, short_rates: ArrayLike) -> Array:
        """Earlier levels of the index accrued to today, as prices take them: (18) and (26).

        They accrue at the short rate less the income yield.

        Args:
            past_levels: The levels before today's, as published, latest first.
            short_rates: Per year and compounded continuously, one for the period that followed each
                level.

        Returns:
            The accrued levels, latest first.

        Raises:
            InputError: Unless there is one rate for each level.
        """
        levels = _series("past_levels", past_levels)
        rates = np.atleast_1d(between("short_rates", short_rates, -0.5, 1))
        if rates.shape != levels.shape:
            raise InputError("short_rates needs one rate for each of past_levels")
        return levels * np.exp(np.cumsum(rates - self.income_yield) / self.periods_per_year)

    def swap_value(
        self,
        maturity: ArrayLike,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
        start: float = 0.0,
    ) -> Numbers:
        """The value of receiving the index's return against the floating rate: (34) to (36).

        There is no spread, and the notional resets to the index.

        Args:
            maturity: Years from now to the last payment, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            start: Years from now to the swap's beginning, on one of the index's dates.

        Returns:
            The present value, in index points.

        Raises:
            InputError: Unless `maturity` is after `start`.
        """
        self._require_swap_dates(maturity, start)
        state = (level, efficient_level, past_levels)
        return self.forward_value(0, maturity, *state) - self.forward_value(0, start, *state)

    def forward_delta(self, maturity: ArrayLike) -> Numbers:
        """The forward price's response to the efficient price, which moves today's index too: (33).

        Args:
            maturity: Years from now, on one of the index's dates.

        Returns:
            Points of the forward price per point of the efficient price.
        """
        bumped = State(1.0, self.confidence * np.eye(1, len(self.lag_weights))[0])
        periods = self._periods(maturity)
        return unwrap(self._carry(periods) * self._over_carry(bumped, periods))

    def swap_delta(self, maturity: ArrayLike, start: float = 0.0) -> Numbers:
        """The response of a swap's value to the efficient price: (37).

        Args:
            maturity: Years from now to the last payment, on one of the index's dates.
            start: Years from now to the swap's beginning, on one of the index's dates.

        Returns:
            Points of :meth:`swap_value` per point of the efficient price.
        """
        self._require_swap_dates(maturity, start)
        discount = self.rates.curve.discount
        at_start = discount(start) * self.forward_delta(start)
        return discount(maturity) * self.forward_delta(maturity) - at_start

    def efficient_level_from_forwards(
        self, forwards: ArrayLike, maturity: ArrayLike, level: float, past_levels: ArrayLike = ()
    ) -> float:
        """The efficient price that a forward quote implies, by least squares if there are several.

        Args:
            forwards: The quoted prices, in index points.
            maturity: Years to each, on the index's dates.
            level: The published index today, in points.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.

        Returns:
            The efficient price today, in index points.

        Raises:
            InputError: If the quotes do not depend on the efficient price, or imply none above
                zero.
        """
        same_shape(forwards=forwards, maturity=maturity)
        prices = [self.forward(maturity, level, times * level, past_levels) for times in (1, 2)]
        return level * _solve_linear(positive("forwards", forwards), *prices)

    def efficient_level_from_swaps(
        self,
        values: ArrayLike,
        maturity: ArrayLike,
        level: float,
        past_levels: ArrayLike = (),
        start: float = 0.0,
    ) -> float:
        """The efficient price that a swap's value implies, by least squares if there are several.

        Args:
            values: Present values in index points, as :meth:`swap_value` gives them.
            maturity: Years to each swap's last payment, on the index's dates.
            level: The published index today, in points.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            start: Years from now to the swap's beginning, on one of the index's dates.

        Returns:
            The efficient price today, in index points.

        Raises:
            InputError: If the values do not depend on the efficient price, or imply none above
                zero.
        """
        same_shape(values=values, maturity=maturity)
        prices = [self.swap_value(maturity, level, n * level, past_levels, start) for n in (1, 2)]
        return level * _solve_linear(finite("values", values), *prices)

    def _over_carry(self, state: State, periods: ArrayLike) -> Array:
        """The forward over cash and carry; linear between the index's dates."""
        responses = self._responses(int(whole_periods(np.max(periods, initial=0))))
        path = state.efficient * np.cumsum(responses[:, 0]) + responses[:, 1:] @ state.accrued
        return between_dates(path, periods)

    def _ratio_convexity(self, state: State, start: Array, end: Array) -> Array:
        """A ratio's forward price over the ratio of the forwards, for two counts of periods.

        The two levels are taken as jointly lognormal, and rates as certain.
        """
        responses = self._responses(int(whole_periods(end.max(initial=0))))
        reached = state.efficient * np.cumsum(responses[:, 0])
        # A column for each period's shock, and how much of it each level has taken in.
        first, last = (
            between_dates(reached, np.maximum(each[..., None] - np.arange(len(reached)), 0))
            / self._over_carry(state, each)[..., None]
            for each in (start, end)
        )
        step_variance = self.volatility**2 / self.periods_per_year
        return np.exp(step_variance * np.sum(first * (first - last), axis=-1))

    def _require_swap_dates(self, maturity: ArrayLike, start: float) -> None:
        same_shape(maturity=maturity, start=start)
        if np.any(self._periods(maturity) <= self._periods(start, "start")):
            raise InputError("maturity must be after start")

    def _periods(self, years: ArrayLike, name: str = "maturity") -> np.ndarray:
        periods = between(name, years, 0, 200) * self.periods_per_year
        off = np.abs(periods - np.round(periods)) > 1e-6
        if off.any():
            raise InputError(
                f"{name} must fall on the index's dates, {self.periods_per_year} a year, "
                f"and {periods[off].flat[0] / self.periods_per_year:g} does not"
            )
        return np.round(periods).astype(int)

    def _season(self, periods: int | np.ndarray) -> Numbers:
        return np.exp(np.take(self.seasonality, periods, mode="wrap"))

    def _carry(self, periods: float | np.ndarray) -> Numbers:
        years = periods / self.periods_per_year
        growth = np.exp(-self.income_yield * years) / self.rates.curve.discount(years)
        return self._season(whole_periods(periods)) * growth

    def _state(self, level: float, efficient_level: float | None, past_levels: ArrayLike) -> State:
        if np.ndim(level) or (efficient_level is not None and np.ndim(efficient_level)):
            raise InputError("level and efficient_level must each be one number")
        lags = len(self.lag_weights)
        given = np.r_[float(positive("level", level)), _series("past_levels", past_levels)][:lags]
        adjusted = given / self._season(-np.arange(len(given)))
        accrued = np.r_[adjusted, np.full(lags - len(given), adjusted[0])]
        efficient = adjusted[0] if efficient_level is None else efficient_level
        return State(float(positive("efficient_level", efficient)), accrued)


def _solve_linear(quotes: Array, at_one: Numbers, at_two: Numbers) -> float:
    """The multiple of the index level at which prices, linear in it, best meet the quotes."""
    slope, gap = np.broadcast_arrays(at_two - at_one, quotes - at_one)
    if np.abs(slope).max() < 1e-9:
        raise InputError("these contracts do not depend on the efficient price, so imply none")
    multiple = 1 + float(np.sum(slope * gap) / np.sum(slope**2))
    if multiple <= 0:
        raise InputError("the quotes are too low for any efficient price above zero")
    return multiple
