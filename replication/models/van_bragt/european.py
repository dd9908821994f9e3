"""European options: the near-exact price, the moment formulas and Monte Carlo."""

from __future__ import annotations

import numpy as np

from replication._checks import Array, Numbers
from replication.errors import InputError
from replication.models.van_bragt.dynamics import Dynamics, State
from replication.numerics import Estimate, LognormalSum, black
from replication.timeseries._samples import whole_periods

FORMULAS = ("two_moments", "as_plotted", "as_printed_repaired", "as_printed")
# A fifth of the 1e-6 of notional that the exact price promises.
_STANDARD_ERROR = 2e-7
# Small enough that a chunk's arrays stay in the processor's cache.
_CHUNK = 8192


class TerminalIndex:
    """The index at one maturity, under that maturity's forward measure: a sum of lognormals.

    Term 0 is the past levels' part of (20) and term i is the efficient price i periods ahead.
    Every term accrues at the short rate until maturity, so all carry the same rate risk.
    Between the index's dates, the first step is a short one.
    """

    def __init__(self, model: Dynamics, state: State, periods: float) -> None:
        self.model, self.level, steps = model, state.accrued[0], int(whole_periods(periods))
        self.dates = np.r_[0, periods - np.arange(steps)[::-1]] / model.periods_per_year
        self.maturity = float(self.dates[-1])
        self.discount = model.rates.curve.discount(self.maturity)
        c, d = model.coefficients(steps)
        past = d @ state.accrued
        if steps != periods:
            past = model._over_carry(state, periods) - state.efficient * c.sum()
        # (45); (40) is the same with the weights of one lag, listed latest first.
        self.weights = model._carry(periods) * np.r_[past, state.efficient * c]
        self.forward = float(self.weights.sum())
        self.rate_variance = model.rates.integral_variance(self.maturity)
        # The covariance of the efficient price's Brownian motion, at each date, with ∫r.
        self.rate_covariance = model.correlation * model.rates.integral_covariance(
            self.dates, self.maturity
        )

    def distribution(self) -> LognormalSum:
        sigma = self.model.volatility
        cross = sigma * self.rate_covariance
        own = sigma**2 * np.minimum.outer(self.dates, self.dates)
        return LognormalSum(self.weights, own + np.add.outer(cross, cross) + self.rate_variance)

    def exact(self, sign: int, strike: float) -> float:
        excess = self.distribution().expected_excess(strike, _STANDARD_ERROR * self.level).value
        value = excess if sign > 0 else excess - self.forward + strike
        return self.discount * max(value, sign * (self.forward - strike), 0.0)

    def log_variance(self, formula: str) -> float:
        """σ²T of (42), with the second moment taken as `formula` says."""
        if self.forward <= 0:
            raise InputError("the forward is not above zero, so no lognormal can match it")
        if formula == "two_moments":
            return float(np.log(self.distribution().second_moment / self.forward**2))
        variances = adjusted_variance(self.model, self.dates)
        if formula == "as_plotted":
            variances = np.linspace(0, variances[-1], len(variances))
        growth = np.exp(variances)
        if formula != "as_printed":
            earlier = np.minimum.outer(*[np.arange(len(self.dates))] * 2)
            return float(np.log(self.weights @ growth[earlier] @ self.weights / self.forward**2))
        # One lag follows (40), which gives the latest price's weight the earliest date.
        terms = self.weights[1:][:: -1 if len(self.model.lag_weights) == 1 else 1]
        second = (terms * growth[1:]) @ np.cumsum(terms[::-1])[::-1]
        if second <= 0:
            raise InputError("(41) as printed gives a second moment that is not above zero")
        return float(np.log(second / self.forward))

    def by_formula(self, kind: str, strike: Numbers, formula: str) -> Numbers:
        """(43) and (44)."""
        variance = self.log_variance(formula)
        if variance < -1e-12:
            raise InputError(f"the formula {formula!r} gives a negative variance, {variance:.3g}")
        variance = max(variance, 0.0)
        return black(
            kind, forward=self.forward, strike=strike, variance=variance, discount=self.discount
        )

    def monte_carlo(
        self, sign: int, strikes: Array, pairs: int, generator: np.random.Generator
    ) -> Estimate:
        """Risk-neutral antithetic pairs: exact steps of (22), then ∫r given those steps.

        Works in chunks, and without BLAS, so that memory is flat and threads change nothing.
        """
        sigma, step = self.model.volatility, 1 / self.model.periods_per_year
        rate_loadings = np.diff(self.rate_covariance) / np.sqrt(step)
        rate_rest = np.sqrt(max(self.rate_variance - np.sum(rate_loadings**2), 0))
        # Discounting cancels the accrual, so only the strike is left with rate risk.
        terms = self.discount * self.weights * np.exp(-(sigma**2) * self.dates / 2)
        cash = self.discount * np.exp(-self.rate_variance / 2) * strikes[:, None]
        total, squares = np.zeros(len(strikes)), np.zeros(len(strikes))
        for done in range(0, pairs, _CHUNK):
            size = min(_CHUNK, pairs - done)
            integral = rate_rest * generator.standard_normal(size)
            log_price, index = np.zeros(size), np.full((2, size), terms[0])
            shock, price, scratch = np.empty((3, size))
            rising, falling = index
            for term, loading in zip(terms[1:], rate_loadings, strict=True):
                generator.standard_normal(out=shock)
                integral += np.multiply(shock, loading, out=scratch)
                log_price += np.multiply(shock, sigma * step**0.5, out=scratch)
                np.exp(log_price, out=price)
                rising += np.multiply(term, price, out=scratch)
                falling += np.divide(term, price, out=scratch)
            bank = np.exp(integral)
            payoff = np.maximum(sign * (index[0] - cash / bank), 0)
            payoff += np.maximum(sign * (index[1] - cash * bank), 0)
            total += payoff.sum(axis=1) / 2
            squares += (payoff**2).sum(axis=1) / 4
        mean = total / pairs
        return Estimate(mean, np.sqrt(np.maximum(squares / pairs - mean**2, 0) / (pairs - 1)))


def adjusted_variance(model: Dynamics, years: Array) -> Array:
    """(38): the variance of the log efficient price under stochastic interest rates."""
    cross = model.correlation * model.volatility * model.rates.integral_covariance(years, years)
    return model.rates.integral_variance(years) + model.volatility**2 * years + 2 * cross
