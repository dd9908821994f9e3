"""Risk-neutral paths of the model's own equations, with stochastic variance as an option."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from replication._checks import Array, between, non_negative, single, whole_number
from replication.errors import InputError
from replication.models.van_bragt.dynamics import Dynamics, State
from replication.numerics import Estimate
from replication.numerics.black import payoff_sign


@dataclass(frozen=True)
class StochasticVariance:
    r"""A stochastic variance for the efficient price, of constant elasticity (CEV).

    .. math:: dV = \lambda(\gamma - V)\,dt + \sigma_3 V^\beta dZ_3

    It replaces the efficient price's constant variance. Simulated by Euler steps with full
    truncation, and checked against QuantLib's Heston model at β = ½.

    Attributes:
        initial: :math:`V(0)`, a variance per year.
        mean_reversion: The speed λ, per year.
        long_run: γ, the variance per year to which it reverts.
        volatility: :math:`\sigma_3`, the variance's own, with time in years.
        elasticity: β, from ½ (Heston) to 1 (continuous-time GARCH).
        correlation: Between :math:`Z_3` and the efficient price's :math:`Z_2`.
        steps_per_year: The least number of Euler steps in a year.

    Raises:
        InputError: If `mean_reversion` exceeds `steps_per_year`, so that each step would overshoot.
    """

    initial: float
    mean_reversion: float
    long_run: float
    volatility: float
    elasticity: float = 0.5
    correlation: float = 0.0
    steps_per_year: int = 48

    def __post_init__(self) -> None:
        for name in ("initial", "mean_reversion", "long_run", "volatility"):
            non_negative(name, single(name, getattr(self, name)))
        between("elasticity", single("elasticity", self.elasticity), 0.5, 1)
        between("correlation", single("correlation", self.correlation), -1, 1)
        if self.mean_reversion > whole_number("steps_per_year", self.steps_per_year, 1, 10_000):
            raise InputError("steps_per_year must exceed mean_reversion, or each step overshoots")

    def _advance(self, variance: Array, step: float, price_shock: Array, own_shock: Array) -> Array:
        floored = np.maximum(variance, 0)
        shock = self.correlation * price_shock + np.sqrt(1 - self.correlation**2) * own_shock
        drift = self.mean_reversion * (self.long_run - floored) * step
        return variance + drift + self.volatility * floored**self.elasticity * np.sqrt(step) * shock


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Simulated paths: a row a date, from today, and a column a scenario.

    The second half of the columns is the antithetic image of the first.

    Attributes:
        times: Years from now.
        index: :math:`a(t)`, with its seasonality.
        efficient: :math:`y(t)`.
        discount: :math:`1 / B_N(t)`, the inverse of the bank account.
        rate_factor: The short rate less its deterministic part.
    """

    times: Array
    index: Array
    efficient: Array
    discount: Array
    rate_factor: Array

    def mean(self, values: Array) -> Estimate:
        """The mean over the scenarios, with the standard error of antithetic pairs.

        Args:
            values: One for each scenario along the last axis, in the paths' order.

        Returns:
            The mean and its error, in the units of `values`.
        """
        return Estimate.of_mean(np.mean(np.split(values.T, 2), axis=0))

    def option(self, kind: str, strike: float) -> Estimate:
        """The value on these paths of a European option that expires on the last date.

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points.

        Returns:
            The present value in index points, with its standard error.
        """
        agreed = non_negative("strike", single("strike", strike))
        payoff = payoff_sign(kind) * (self.index[-1] - agreed)
        return self.mean(self.discount[-1] * np.maximum(payoff, 0))


def simulate(
    model: Dynamics,
    state: State,
    periods: int,
    pairs: int,
    generator: np.random.Generator,
    stochastic: StochasticVariance | None,
) -> Scenarios:
    """(15), (19) and (22), with the rate, its integral and the efficient price drawn exactly."""
    substeps = -(-stochastic.steps_per_year // model.periods_per_year) if stochastic else 1
    step = 1 / (model.periods_per_year * substeps)
    rates, times = model.rates, np.arange(periods + 1) / model.periods_per_year
    loadings = _rate_loadings(model, step)
    decay, duration = np.exp(-rates.mean_reversion * step), rates.duration(step)
    # The deterministic part of ∫r, chosen so that the scenarios reprice the curve.
    drifts = np.diff(rates.integral_variance(times) / 2 - np.log(rates.curve.discount(times)))

    index, efficient, discount, factor = np.empty((4, periods + 1, 2 * pairs))
    index[0], efficient[0], discount[0], factor[0] = state.accrued[0], state.efficient, 1, 0
    accrued = np.repeat(state.accrued[:, None], 2 * pairs, axis=1)
    variance = np.full(2 * pairs, stochastic.initial if stochastic else model.volatility**2)
    for period, drift in enumerate(drifts, start=1):
        rate, integral, surprise = factor[period - 1], drift, 0.0
        for _ in range(substeps):
            shocks = generator.standard_normal((4 if stochastic else 3, pairs))
            shocks = np.hstack([shocks, -shocks])
            rate_shock, integral_shock = np.einsum("ij,jk->ik", loadings, shocks[:3])
            integral = integral + duration * rate + integral_shock
            rate = decay * rate + rate_shock
            spread = np.maximum(variance, 0) * step
            surprise = surprise + np.sqrt(spread) * shocks[0] - spread / 2
            if stochastic:
                variance = stochastic._advance(variance, step, shocks[0], shocks[3])
        accrual = np.exp(integral - model.income_yield / model.periods_per_year)
        accrued = accrued * accrual
        efficient[period] = efficient[period - 1] * accrual * np.exp(surprise)
        lagged = np.einsum("i,ij->j", model.lag_weights, accrued)
        index[period] = model.confidence * efficient[period] + lagged
        accrued = np.vstack([index[period], accrued[:-1]])
        discount[period], factor[period] = discount[period - 1] * np.exp(-integral), rate
    index *= model._season(np.arange(periods + 1))[:, None]
    return Scenarios(times, index, efficient, discount, factor)


def forward_measure_paths(
    model: Dynamics, state: State, periods: int, paths: int, generator: np.random.Generator
) -> Array:
    """A row a path, on which each date's level has the law of that date's forward measure.

    So a payoff on one level is worth its mean, discounted on today's curve.
    """
    found = simulate(model, state, periods, -(-paths // 2), generator, None)
    rates, times, steps = model.rates, found.times[:, None], np.arange(periods + 1)
    responses = model._responses(periods)
    weights = state.efficient * np.tril(
        responses[np.minimum(steps[:, None] - steps + 1, periods), 0]
    )
    weights[:, 0] = responses[:, 1:] @ state.accrued
    with_rates = model.correlation * rates.integral_covariance(np.minimum(times.T, times), times)
    weights *= np.exp(-model.volatility * with_rates - rates.integral_variance(times))
    martingale = found.efficient * found.discount * np.exp(model.income_yield * times)
    accrual = model._carry(steps)[:, None] * rates.curve.discount(times) / found.discount
    return (weights @ (martingale / state.efficient) * accrual)[1:, :paths].T


def _rate_loadings(model: Dynamics, step: float) -> Array:
    """How the rate factor and its integral load on three normals, the first being the price's."""
    rates = model.rates
    duration = rates.duration(step)
    between_them = (rates.volatility * duration) ** 2 / 2
    covariance = np.array(
        [[rates.factor_variance(step), between_them], [between_them, rates.integral_variance(step)]]
    )
    with_own_motion = np.array([rates.volatility * duration, rates.integral_covariance(step, step)])
    on_price = model.correlation * with_own_motion / np.sqrt(step)
    sizes, directions = np.linalg.eigh(covariance - np.outer(on_price, on_price))
    return np.column_stack([on_price, directions * np.sqrt(np.maximum(sizes, 0))])
