"""Simulated rates, quotes, errors and pairs of indices. Nothing here comes from the models."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

from replication._checks import Array
from replication._studies.estimators.indices import FAT_TAILS, History, Truth

RATE, RATE_REVERSION, RATE_VOLATILITY, RATE_CORRELATION = 0.04, 0.1, 0.01, 0.3
PAIR_CORRELATION = 0.8
SWAPTIONS = list(product((1, 5, 10), (1, 5, 10)))  # expiry and tenor
# Near van Bragt et al.'s monthly fit, but with a variance that has a finite mean.
MONTHLY_WEIGHTS = {1: 1.1, 3: -0.35, 4: 0.12, 11: 0.15, 13: -0.1}
MONTHLY_DUMMIES = {3: 0.0015, 4: 0.0015, 7: -0.0015}
GARCH = (4e-7, 0.15, 0.75)
BUY, SELL, TIME, SHORT_SALE, ALPHA, QUOTED_YEARS = 0.05, 0.04, 0.045, 0.12, 0.04, 3


@dataclass(frozen=True)
class Pair:
    """Two indices whose markets are correlated."""

    name: str
    truth: Truth

    def __call__(
        self, years: int, per_year: int, runs: int, generator: Generator
    ) -> list[tuple[History, History]]:
        first, own = (self.truth.shocks(years, runs, generator) for _ in range(2))
        both = first, _correlated(first, own, PAIR_CORRELATION)
        return list(zip(*(self.truth.histories(e, per_year, generator) for e in both), strict=True))


@dataclass(frozen=True)
class WithRates:
    """An index and a reverting short rate for each of its months."""

    name: str
    truth: Truth

    def __call__(
        self, years: int, per_year: int, runs: int, generator: Generator
    ) -> list[tuple[History, Array]]:
        first, own = (self.truth.shocks(years, runs, generator) for _ in range(2))
        kept = np.exp(-RATE_REVERSION / 12)
        size = RATE_VOLATILITY * np.sqrt((1 - kept**2) / (2 * RATE_REVERSION))
        rates = RATE + lfilter([size], [1, -kept], _correlated(first, own, RATE_CORRELATION))
        histories = self.truth.histories(first, per_year, generator)
        return list(zip(histories, self.truth.in_sample(rates), strict=True))


@dataclass(frozen=True)
class Swaptions:
    """Black volatilities on a flat curve, each half a point out, partly `shared` by expiry."""

    name: str
    shared: float = 0.0

    def __call__(self, years: int, per_year: int, runs: int, generator: Generator) -> Array:
        common = np.repeat(generator.standard_normal((runs, 3)), 3, axis=1)
        errors = _correlated(common, generator.standard_normal(common.shape), self.shared**0.5)
        return np.array([_black_volatility(*each) for each in SWAPTIONS]) + 0.005 * errors


def _black_volatility(expiry: int, tenor: int) -> float:
    """By integrating the payoff over the short rate at expiry, in that date's forward measure."""
    scores, terms = np.linspace(-8, 8, 8001)[:, None], np.arange(1, tenor + 1)
    spread = RATE_VOLATILITY * np.sqrt(-np.expm1(-2 * RATE_REVERSION * expiry) / 2 / RATE_REVERSION)
    risks = -spread * np.expm1(-RATE_REVERSION * terms) / RATE_REVERSION
    bonds = np.exp(-RATE * terms - risks * scores - risks**2 / 2)
    payoffs = np.maximum(1 - bonds[:, -1] - np.expm1(RATE) * bonds.sum(axis=1), 0)
    share = np.average(payoffs, weights=np.exp(-(scores[:, 0] ** 2) / 2)) / -np.expm1(-RATE * tenor)
    return float(2 * ndtri((1 + share) / 2) / np.sqrt(expiry))


@dataclass(frozen=True)
class MonthlyGarch:
    """Log levels from a January on, of a seasonal autoregression whose variance comes in waves."""

    name: str
    fat_tails: bool = False

    def __call__(self, years: int, per_year: int, runs: int, generator: Generator) -> Array:
        shape = (12 * (20 + years) + 1, runs)
        errors = generator.standard_normal(shape)
        if self.fat_tails:
            errors = generator.standard_t(FAT_TAILS, shape) * np.sqrt(1 - 2 / FAT_TAILS)
        floor, reaction, memory = GARCH
        variance = np.full(runs, floor / (1 - reaction - memory))
        for month in errors:
            month *= np.sqrt(variance)
            variance = floor + reaction * month**2 + memory * variance
        dummies = [MONTHLY_DUMMIES.get(month % 12 + 1, 0) for month in range(len(errors))]
        rule = [1, *(-MONTHLY_WEIGHTS.get(lag, 0) for lag in range(1, 14))]
        return np.cumsum(lfilter([1], rule, errors.T + dummies)[:, 12 * 20 :], axis=1)


@dataclass(frozen=True)
class Spreads:
    """Property spreads that roam over the middle `reach` of the range that frictions allow."""

    name: str
    reach: float = 1.0

    def __call__(self, years: int, per_year: int, runs: int, generator: Generator) -> Array:
        growth, kept = np.exp(ALPHA * QUOTED_YEARS), 0.5 ** (1 / per_year)
        lowest = 1 - SELL - TIME - SHORT_SALE - (BUY + TIME) * growth
        highest = 1 + BUY + TIME + (SELL + TIME) * growth
        shocks = generator.standard_normal((runs, (10 + years) * per_year))
        mood = lfilter([np.sqrt(1 - kept**2)], [1, -kept], shocks)[:, 10 * per_year :]
        place = 0.5 + self.reach * (ndtr(mood) - 0.5)
        return np.log(lowest + place * (highest - lowest)) / QUOTED_YEARS


@dataclass(frozen=True)
class EqualLosses:
    """Ten series of differences in loss between equally good forecasts, `years_ahead`.

    Half of their variance is common. The share `lasting` of a difference outlives a year beyond
    the overlap, as it does when one model suits a whole era. An `edge`, in standard
    deviations of one difference, makes one forecast truly the better.
    """

    name: str
    lasting: float = 0.0
    years_ahead: int = 3
    edge: float = 0.0

    def __call__(self, years: int, per_year: int, runs: int, generator: Generator) -> Array:
        shocks = generator.standard_normal((runs, 11, (20 + years) * per_year))
        own = _correlated(shocks[:, :1], shocks[:, 1:], 0.5**0.5)
        kept = self.lasting ** (1 / per_year)
        losses = lfilter(np.ones(self.years_ahead * per_year), [1, -kept], own)
        return losses[..., 20 * per_year :] + self.edge * losses[..., -1].std()


def _correlated(first: Array, own: Array, correlation: float) -> Array:
    return correlation * first + np.sqrt(1 - correlation**2) * own
