"""How market returns reach an index, and what that does to prices and hedges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    Seed,
    between,
    finite,
    non_negative,
    positive,
    random_generator,
    single,
    unwrap,
    whole_number,
)
from replication.errors import InputError


def noisy_returns(returns: ArrayLike, noise: float, seed: Seed = 0) -> Array:
    """An index's log returns once random errors are added to its levels: (2).

    Args:
        returns: The log returns without error, one a period.
        noise: The standard deviation of the independent errors in the log level.
        seed: A whole number, or a NumPy generator.

    Returns:
        As many log returns, with the errors.
    """
    values = finite("returns", returns)
    errors = random_generator(seed).normal(0, non_negative("noise", noise), len(values) + 1)
    return values + np.diff(errors)


def noise_covariance(noise: ArrayLike) -> Numbers:
    """What errors in the level add to the covariance of consecutive returns: (3).

    Args:
        noise: The standard deviation of the independent errors in the log level.

    Returns:
        Minus the square of `noise`.
    """
    return unwrap(-(non_negative("noise", noise) ** 2))


@dataclass(frozen=True)
class LagEffect:
    """The two parts of the lag effect :math:`L`, as log returns per year over a contract: (12).

    Attributes:
        risk: :math:`RP_P - RP_S`, the premium that the index earns without bearing the risk.
        momentum: :math:`m`, past market moves that have yet to reach the index.
    """

    risk: Numbers
    momentum: Numbers

    @property
    def total(self) -> Numbers:
        """The whole lag effect :math:`L`, as a log return per year."""
        return self.risk + self.momentum


@dataclass(frozen=True)
class IndexLag:
    r"""An index whose return is a distributed lag of the market's: (4), with any number of terms.

    .. math:: g_{S,t} = \sum_k \omega_k\, g_{P,t-k}

    Attributes:
        shares: :math:`\omega_0, \omega_1, \dots`, the parts of a market move that reach the index
            in its own period and in each later one.
        periods_per_year: How many periods make a year.

    Raises:
        InputError: If a share is negative, or they do not sum to one.

    Example:
        Note 20's index lags by four months, and so bears 200 of a premium of 300 basis points:

        >>> from replication.models.geltner_fisher import IndexLag
        >>> lag = IndexLag.moving_average(2 / 3)
        >>> round(12 * lag.average_lag)
        4
        >>> round(lag.effect(maturity=1, property_premium=0.03).risk, 4)
        0.01
    """

    shares: Sequence[float]
    periods_per_year: int = 1

    def __post_init__(self) -> None:
        shares = np.atleast_1d(non_negative("shares", self.shares))
        whole_number("periods_per_year", self.periods_per_year)
        if abs(shares.sum() - 1) > 1e-8:
            raise InputError(f"shares must sum to one, not {shares.sum():g}")
        object.__setattr__(self, "shares", tuple(shares.tolist()))

    @classmethod
    def moving_average(cls, weight: float, periods_per_year: int = 1) -> IndexLag:
        """The two-term lag, in which part of a move arrives at once and the rest a period later.

        This is (4) itself.

        Args:
            weight: The share ω that arrives at once, from 0 to 1.
            periods_per_year: How many periods make a year.

        Returns:
            The lag with shares ω and 1 − ω.
        """
        between("weight", single("weight", weight), 0, 1)
        return cls([weight, 1 - weight], periods_per_year)

    @classmethod
    def exponential(cls, weight: float, periods_per_year: int = 1) -> IndexLag:
        r"""Appraisal smoothing, in which the index closes part of its gap to the market each
        period.

        Args:
            weight: The share ω of the gap that closes in one period, from 0.001 to 1.
            periods_per_year: How many periods make a year.

        Returns:
            The lag with shares :math:`\omega (1 - \omega)^k`.
        """
        between("weight", single("weight", weight), 0.001, 1)
        terms = 1 if weight == 1 else int(np.log(1e-13) / np.log(1 - weight)) + 1
        return cls((weight * (1 - weight) ** np.arange(terms)).tolist(), periods_per_year)

    @property
    def average_lag(self) -> float:
        """The mean delay, in years."""
        return float(np.arange(len(self.shares)) @ self.shares) / self.periods_per_year

    def index_returns(self, market_returns: ArrayLike, usual_return: float = 0.0) -> Array:
        """The index's log returns, given the market's.

        Args:
            market_returns: Log returns, one a period, oldest first.
            usual_return: The market's log return in each period before the sample.

        Returns:
            The index's log return in each of the same periods.
        """
        surprises = finite("market_returns", market_returns) - finite("usual_return", usual_return)
        return usual_return + np.convolve(surprises, self.shares)[: len(surprises)]

    def signature(self, volatility: float, noise: float = 0.0) -> tuple[float, float]:
        """The volatility and autocorrelation that lag and noise give an index: (2) to (4).

        Args:
            volatility: The market's, per year. The market is a random walk.
            noise: The standard deviation of the independent errors in the log level.

        Returns:
            The index's volatility per year, and the first autocorrelation of its returns per
            period.
        """
        shares = np.array(self.shares)
        market = positive("volatility", volatility) ** 2 / self.periods_per_year
        variance = market * (shares @ shares) - 2 * noise_covariance(noise)
        covariance = market * (shares[1:] @ shares[:-1]) + noise_covariance(noise)
        return float(np.sqrt(variance * self.periods_per_year)), float(covariance / variance)

    def pass_through(self, years: ArrayLike) -> Numbers:
        """The share of a market move that has reached the index after some time.

        Args:
            years: The time since the start of the move's period. The share is linear between the
                ends of periods.

        Returns:
            A share, from 0 to 1.
        """
        periods = non_negative("years", years) * self.periods_per_year
        reached = np.r_[0, np.cumsum(self.shares)]
        return unwrap(np.interp(periods, np.arange(len(reached)), reached))

    def hedge_ratio(self, years: ArrayLike) -> Numbers:
        """The notional of an index contract that hedges one unit of property.

        The hedge's dealing cost and basis risk are multiplied by the same number.

        Args:
            years: The time that the contract has left.

        Returns:
            One over :meth:`pass_through`.

        Raises:
            InputError: If none of a move reaches the index by then.

        Example:
            The paper's hedges, on an index that shows half of a move within a year:

            >>> from replication.models.geltner_fisher import IndexLag
            >>> lag = IndexLag([1 / 8] * 8, periods_per_year=4)
            >>> lag.hedge_ratio(1), lag.hedge_ratio(0.5)
            (2.0, 4.0)
        """
        return unwrap(1 / positive("the pass-through by this maturity", self.pass_through(years)))

    def staggered_hedge_ratio(self, maturities: ArrayLike) -> float:
        """The hedge ratio of equal positions in contracts that end at different times.

        Args:
            maturities: The years that each contract has left.

        Returns:
            Their total notional, per unit of property.

        Raises:
            InputError: If `maturities` is empty, or none of a move reaches the index by the last.
        """
        if np.size(maturities) == 0:
            raise InputError("maturities must not be empty")
        average = np.mean(self.pass_through(maturities))
        return float(1 / positive("the pass-through by these maturities", average))

    def effect(
        self, maturity: float, property_premium: float, past_surprises: ArrayLike = ()
    ) -> LagEffect:
        r"""The lag effect :math:`L` over a contract's life: (12).

        The index's own premium is the property's times the share of market risk that reaches it by
        maturity: for one period this is note 20's :math:`RP_S = \omega RP_P`.

        Args:
            maturity: The contract's life in years.
            property_premium: The property market's risk premium :math:`RP_P`, per year.
            past_surprises: The market's past log returns less their equilibrium mean, one a period,
                oldest first.

        Returns:
            Its two parts, as log returns per year.

        Raises:
            InputError: If `maturity` is not a whole number of periods, one or more.
        """
        periods = round(
            float(between("maturity", single("maturity", maturity), 0, 1000))
            * self.periods_per_year
        )
        if abs(max(periods, 1) - maturity * self.periods_per_year) > 1e-6:
            raise InputError(f"maturity must be a whole number of periods, not {maturity:g} years")
        borne = np.mean(self.pass_through(np.arange(1, periods + 1) / self.periods_per_year))
        surprises = np.atleast_1d(finite("past_surprises", past_surprises))[::-1]
        ages = np.arange(1, len(surprises) + 1) / self.periods_per_year
        to_come = self.pass_through(ages + maturity) - self.pass_through(ages)
        risk = finite("property_premium", property_premium) * (1 - borne)
        return LagEffect(float(risk), float(surprises @ to_come / maturity))
