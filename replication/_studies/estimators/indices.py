"""Simulated indices, and what is true of them. Nothing here comes from the models."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from replication._checks import Array

_BEFORE, _AHEAD = 30, 5  # years simulated on either side of a sample
_WANDER_REVERSION = 0.035
FAT_TAILS = 5  # Student's degrees of freedom


@dataclass(frozen=True, eq=False)
class History:
    """Published log levels, with the `outcome` and `expected` log growth over 0 to 5 more years.

    What is expected is known only to the simulator: it takes the true parameters and state.
    """

    truth: Truth
    per_year: int
    logs: Array
    outcome: Array
    expected: Array


@dataclass(frozen=True)
class Truth:
    """A market, the rule by which an index follows it, and the faults of its publication.

    Attributes:
        name: What the tables call it.
        weights: Of the index's past returns in its next one. The rest is the market's.
        moves: How many times a year the index moves.
        volatility: The market's, a year.
        drift: Its mean log growth a year.
        immediate: The share of each move that skips the lag.
        transient: The share of the market's variance that reverts to trend.
        reversion: The speed at which it does.
        wander: The standard deviation of a drift that changes over decades.
        noise: That of an error in each published log level.
        season: The height of a yearly wave in the log level.
        swell: The share by which that height rises and falls, over 30 years.
        averaged: Whether each level is the mean of three months.
        fat_tails: Whether shocks are Student's t.
    """

    name: str
    weights: tuple[float, ...] = ()
    moves: int = 12
    volatility: float = 0.1
    drift: float = 0.04
    immediate: float = 0.0
    transient: float = 0.0
    reversion: float = 0.12
    wander: float = 0.0
    noise: float = 0.0
    season: float = 0.0
    swell: float = 0.0
    averaged: bool = False
    fat_tails: bool = False

    def __call__(self, years: int, per_year: int, runs: int, generator: Generator) -> list[History]:
        return self.histories(self.shocks(years, runs, generator), per_year, generator)

    def shocks(self, years: int, runs: int, generator: Generator) -> Array:
        """With a variance of one, a row a history."""
        shape = runs, (_BEFORE + years + _AHEAD) * self.moves + 1
        if self.fat_tails:
            return generator.standard_t(FAT_TAILS, shape) * np.sqrt(1 - 2 / FAT_TAILS)
        return generator.standard_normal(shape)

    def in_sample(self, shocks: Array) -> Array:
        """Those that fall on the sample's dates."""
        return shocks[..., _BEFORE * self.moves : -_AHEAD * self.moves]

    def histories(self, shocks: Array, per_year: int, generator: Generator) -> list[History]:
        market, foreseen = self._market(shocks, generator)
        first, stride = _BEFORE * self.moves, self.moves // per_year
        actual, expected = (
            np.cumsum(self._followed(each), axis=1)[:, first::stride] for each in (market, foreseen)
        )
        times = np.arange(actual.shape[1]) / per_year
        phase = generator.uniform(0, 2 * np.pi, (len(shocks), 1))
        height = self.season * (1 + self.swell * np.sin(2 * np.pi * times / 30 + phase))
        steady = self.drift * times + height * np.cos(2 * np.pi * times)
        logs = actual + steady + generator.normal(0, self.noise, actual.shape)
        end = len(times) - 1 - _AHEAD * per_year
        return [
            History(
                self,
                per_year,
                seen[: end + 1],
                *(np.array([seen, mean])[:, end::per_year] - seen[end]),
            )
            for seen, mean in zip(logs, expected + steady, strict=True)
        ]

    @cached_property
    def response(self) -> Array:
        """The index's returns after the market moves by one, for good."""
        return self._followed(np.eye(1, 100 * self.moves))[0]

    @property
    def pass_through(self) -> float:
        return float(self.response[: self.moves].sum())

    def covariance(self, per_year: int, lag: int) -> float:
        """Of returns `lag` periods apart, if the market is a random walk and there is no season."""
        stride = self.moves // per_year
        own = np.convolve(self.response, np.ones(stride))
        shared = own[lag * stride :] @ own[: len(own) - lag * stride]
        errors = {0: 2, 1: -1}.get(lag, 0) * self.noise**2
        return float(shared * self.volatility**2 / self.moves + errors)

    def autocorrelation(self, per_year: int, lag: int = 1) -> float:
        return self.covariance(per_year, lag) / self.covariance(per_year, 0)

    def with_faults(self) -> Truth:
        """All four, or the two that an index which moves once a year can have."""
        faulty = replace(self, name=f"{self.name}, faults", noise=0.005, fat_tails=True)
        return faulty if self.moves == 1 else replace(faulty, season=0.01, swell=0.5, averaged=True)

    def _market(self, shocks: Array, generator: Generator) -> tuple[Array, Array]:
        """Returns beyond the drift: as they fall, and with nothing new after the sample."""
        step, known = (
            1 / self.moves,
            np.arange(shocks.shape[1]) < shocks.shape[1] - _AHEAD * self.moves,
        )
        lasting = shocks if not self.transient else generator.standard_normal(shocks.shape)
        both = np.array([np.ones(len(known)), known])[:, None]
        returns = np.sqrt((1 - self.transient) * step) * lasting * both
        if self.transient:
            gap = _reverting(shocks * both, self.reversion * step) / np.sqrt(2 * self.reversion)
            returns += np.sqrt(self.transient) * np.diff(gap, prepend=gap[..., :1])
        returns *= self.volatility
        if self.wander:
            drifts = _reverting(generator.standard_normal(shocks.shape), _WANDER_REVERSION * step)
            # A forward takes the interest rate for the drift to come, so none of this is foreseen.
            returns += self.wander * step * drifts * both
        return returns[0], returns[1]

    def _followed(self, market: Array) -> Array:
        lagged = lfilter([1 - sum(self.weights)], [1, *(-each for each in self.weights)], market)
        index = self.immediate * market + (1 - self.immediate) * lagged
        return lfilter(np.ones(3) / 3, [1], index) if self.averaged else index


def _reverting(shocks: Array, speed: float) -> Array:
    """With a variance of one from its first date."""
    scaled = shocks * np.r_[1, np.full(shocks.shape[-1] - 1, np.sqrt(-np.expm1(-2 * speed)))]
    return lfilter([1], [1, -np.exp(-speed)], scaled)


def lagged(name: str, pass_through: float, moves: int = 12) -> Truth:
    """Each step closes a fixed share of the gap to the market."""
    return Truth(name, ((1 - pass_through) ** (1 / moves),), moves)


WALK = Truth("random walk")
LAG = lagged("lag", 0.5)
QUARTERLY = lagged("quarterly lag", 0.5, moves=4)
YEARLY = lagged("yearly lag", 0.5, moves=1)
NOISE = replace(LAG, name="lag, noise", noise=0.005)
SEASONS = replace(LAG, name="lag, seasons", season=0.01, swell=0.5)
AVERAGED = replace(LAG, name="lag, averaged", averaged=True)
FAT = replace(LAG, name="lag, fat tails", fat_tails=True)
# Near the papers' own estimates: van Bragt et al.'s Dutch rule, and Fabozzi et al.'s reversion.
DUTCH = Truth("two lags", (0.878, -0.336), moves=1)
TREND = Truth("trend", transient=1.0)
LAGGED_TREND = replace(TREND, name="trend, lag", weights=LAG.weights)
# The candidate that the synthesis thinks likeliest before it sees any data.
MIXED = Truth(
    "synthesis",
    (np.exp(-1 / 24),),
    volatility=0.2,
    immediate=0.15,
    transient=0.92,
    wander=0.028,
    noise=0.008,
)
