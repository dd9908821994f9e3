"""One pass through an index gives the posterior at every date, from the data up to it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel, softmax

from replication._checks import Array
from replication.indices import PriceIndex
from replication.models._season import faded_sum, seasonal_patterns
from replication.models.synthesis import priors
from replication.models.synthesis.dynamics import LEVEL, Dynamics
from replication.timeseries import NormalMixture

LEAST_YEARS = 6
# The gains do not depend on the data, so are worked out this many periods at a time and kept.
_BLOCK = 256


@dataclass(frozen=True, eq=False)
class Posterior:
    """At each of some origins (first axis), for each candidate (second axis).

    The level in `states` is measured from the published one. `state_covariances` are at a
    volatility of one. Column k of `seasons` is the seasonal growth over k periods.
    """

    prior: priors.Prior
    periods_per_year: int
    weights: Array
    states: Array
    state_covariances: Array
    fast: Array
    slow: Array
    seasons: Array

    def forecast(self, years: Array) -> NormalMixture:
        """Log growth, by origin and horizon. Moments are interpolated between dates."""
        dates, blend = self.dates_around(years)
        mean = self.average(self.means(dates)) + self.season(dates)
        return with_fat_tails(mean @ blend, self.variance(dates) @ blend)

    def dates_around(self, years: Array) -> tuple[Array, Array]:
        """The index's dates that bracket `years`, and the matrix that interpolates from them.

        Nothing is yet to happen at a horizon of zero, so that date is left out.
        """
        periods = np.round(years * self.periods_per_year, 9)
        whole = np.unique(np.maximum(np.r_[np.floor(periods), np.ceil(periods)], 1))
        return whole / self.periods_per_year, np.maximum(1 - abs(whole[:, None] - periods), 0)

    def means(self, dates: Array) -> Array:
        expected = self.states.swapaxes(0, 1) @ self.prior.candidates._loadings(dates).mT
        return expected.swapaxes(0, 1) + self.prior.growth * dates

    def variance(self, dates: Array) -> Array:
        noise = self.prior.candidates._noise_variance[:, None] * self.volatility(dates) ** 2
        return self.covariance(dates, dates) + self.average(noise)

    def covariance(self, earlier: Array, later: Array) -> Array:
        """Of the true level: each candidate's own, plus their disagreement."""
        own = self.prior.candidates._covariance(self.state_covariances, earlier, later)
        first, second = (m - self.average(m)[:, None] for m in map(self.means, (earlier, later)))
        return self.average(own * self.volatility(earlier) ** 2 + first * second)

    def path_covariance(self, periods: int) -> Array:
        """Of the first origin's next log levels, by stepping each candidate's state forward."""
        candidates, count = self.prior.candidates, self.periods_per_year
        dates = np.arange(1, periods + 1) / count
        (transition, shock), state = candidates._step(1 / count), self.state_covariances[0]
        onward, scale = candidates._loadings(dates - dates[0]), self.volatility(dates)[0]
        weighted, upper = self.weights[0, :, None] * scale, np.zeros((periods, periods))
        for at in range(periods):
            state = transition @ state @ transition.mT + shock
            own = (onward[:, : periods - at] @ state[:, :, LEVEL, None])[..., 0]
            own[:, 0] += candidates._noise_variance
            upper[at, at:] = weighted[:, at] @ (own * scale[:, at:])
        disagreement = np.cov(self.means(dates)[0].T, aweights=self.weights[0], ddof=0)
        return upper + np.triu(upper, 1).T + disagreement

    def volatility(self, dates: Array) -> Array:
        share = self.prior.fast_share * exprel(-priors.FAST_FADE * dates)
        blend = share * self.fast[..., None] + (1 - share) * self.slow[..., None]
        return self.prior.width * blend

    def season(self, dates: Array) -> Array:
        periods = np.rint(dates * self.periods_per_year).astype(int)
        return self.seasons[:, periods % self.periods_per_year]

    def average(self, values: Array) -> Array:
        return (self.weights[:, None] @ values)[:, 0]


def with_fat_tails(mean: Array, variance: Array) -> NormalMixture:
    deviation = np.sqrt(np.maximum(variance, 1e-24))[..., None]
    return NormalMixture(priors.TAIL_WEIGHTS, mean[..., None], deviation * priors.TAIL_WIDTHS)


def posterior_at(index: PriceIndex, ends: NDArray[np.int_], prior: priors.Prior) -> Posterior:
    """`ends` are positions in the index, none before its sixth year."""
    count = index.periods_per_year
    logs = np.log(index.levels.to_numpy()[: ends.max() + 1])
    patterns, positions = seasonal_patterns(logs, count), np.arange(1, len(logs))
    # The first six years, which come before any origin, share the pattern known at their end.
    known = np.maximum(positions - 1, LEAST_YEARS * count)
    returns = np.diff(logs) - patterns[known, positions % count] - prior.growth / count

    transition, gains, variances, state_covariances = _gains(
        prior.candidates, count, -(-len(logs) // _BLOCK)
    )
    states = np.zeros((len(logs), len(transition), 4))
    innovations = np.empty((len(returns), len(transition)))
    for time, change in enumerate(returns):
        expected = np.einsum("jik,jk->ji", transition, states[time])
        expected[:, LEVEL] -= change
        innovations[time] = -expected[:, LEVEL]
        states[time + 1] = expected + gains[time] * innovations[time, :, None]

    weights, fast, slow = _learned(innovations, variances[: len(returns)], count, prior)
    ahead = patterns[ends[:, None], (ends[:, None] + np.arange(1, count)) % count]
    seasons = np.pad(np.cumsum(ahead, axis=1), ((0, 0), (1, 0)))
    last = ends - 1
    weights = softmax(weights[last], axis=1)
    return Posterior(
        prior,
        count,
        weights,
        states[ends],
        state_covariances[last],
        fast[last],
        slow[last],
        seasons,
    )


def _learned(
    innovations: Array, variances: Array, count: int, prior: priors.Prior
) -> tuple[Array, Array, Array]:
    """After each return: the log weights, and the fast and slow measures of volatility."""

    def mean(values: Array, memory: float, start: Array | float, worth: float) -> Array:
        seen = faded_sum(np.ones((len(values), 1)), memory * count)
        return (faded_sum(values, memory * count) + worth * start) / (seen + worth)

    sizes = np.abs(innovations) / np.sqrt(variances)
    slow = mean(sizes, prior._slow_memory, prior.volatility, priors.PRIOR_YEARS * count)
    fast = mean(sizes, priors.FAST_MEMORY, slow, 1)
    blend = slow + priors.FAST_SHARE_IN_SCORING * (fast - slow)
    scale = np.pad(blend[:-1], ((1, 0), (0, 0)), constant_values=prior.volatility)
    freedom = priors.DEGREES_OF_FREEDOM
    scores = -np.log(scale**2 * variances) - (freedom + 1) * np.log1p(
        (sizes / scale) ** 2 / freedom
    )
    # Left whole, a monthly index's many returns would put all the weight on one candidate.
    evidence = faded_sum(scores / 2, priors.MEMORY * count) / np.sqrt(count)
    return evidence + np.log(np.asarray(prior.weights)), fast, slow


@lru_cache(maxsize=4)
def _gains(candidates: Dynamics, count: int, blocks: int) -> tuple[Array, Array, Array, Array]:
    """The transition; then by period the Kalman gain and the innovation's and state's variances."""
    transition, shock = candidates._step(1 / count)
    noise, covariance, steps = candidates._noise_variance, candidates._stationary, []
    covariance[:, LEVEL, LEVEL] = noise
    for _ in range(blocks * _BLOCK):
        covariance = transition @ covariance @ transition.mT + shock
        variance = covariance[:, LEVEL, LEVEL] + noise
        gain = covariance[:, :, LEVEL] / variance[:, None]
        covariance = covariance - gain[:, :, None] * gain[:, None, :] * variance[:, None, None]
        steps.append((gain, variance, covariance))
    gains, variances, state_covariances = map(np.array, zip(*steps, strict=True))
    return transition, gains, variances, state_covariances
