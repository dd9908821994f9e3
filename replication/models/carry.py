"""The benchmarks: cash and carry, whose forecast is the random walk, and a fixed drift."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication._snapshot import as_snapshot
from replication.market import Market
from replication.models._base import Estimates
from replication.models._estimated import (
    LEAST_YEARS,
    Estimated,
    by_maturity,
    origin,
)
from replication.models._origins import Forecasts, Origins, normal_forecasts, remarks
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure
from replication.numerics import black
from replication.timeseries import NormalMixture
from replication.timeseries._samples import Samples

__all__ = ["CashAndCarry", "FixedDrift", "RandomWalk"]

# Nominal log growth a year: 2% inflation and 2% real growth.
_FIXED_DRIFT = 0.04


@dataclass(frozen=True, eq=False)
class CashAndCarry(Estimated):
    """The index grows at the interest rate less its income, as if it could be bought and sold at
    no cost.

    Options are Black's, at the volatility of annual returns. A price can have no season, but the
    forecast has one, so that no model beats it by the calendar alone.
    """

    _quotes: QuotedCurve | None = None
    _given_volatility: float | None = None

    name, label, colour = "cash_and_carry", "Cash and carry", "#777777"

    @classmethod
    def fit(cls, market: Market) -> Self:
        return cls(as_snapshot(market))

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        years, step = self.market.maturities(periods), 1 / self.market.index.periods_per_year
        walk = generator.normal(0, step**0.5, (paths, periods)).cumsum(axis=1)
        horizons = self.market.horizon(years)
        if measure == "pricing":
            return self.forward(years) * np.exp(self._sigma * walk - self._sigma**2 * horizons / 2)
        drift, variance = self._drift_and_variance(origin(self.market)._annual)
        growth = np.exp(drift * horizons + np.sqrt(variance) * walk)
        return self.market.spot * self._season(years) * growth

    def forward(self, maturity: ArrayLike) -> Numbers:
        if self._quotes:
            return self._quotes.forwards(self.market, maturity)
        return self.market.carry(maturity)

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike) -> Numbers:
        return black(
            kind,
            forward=self.forward(maturity),
            strike=strike,
            variance=self._sigma**2 * self.market.horizon(maturity),
            discount=self.market.discount(maturity),
        )

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        drift, variance = self._drift_and_variance(origin(self.market)._annual)
        horizons = self.market.horizon(maturity)
        return self._normal_growth(maturity, drift * horizons, variance * horizons)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        drift, variance = cls._drift_and_variance(origins._annual)
        mean = np.outer(drift, horizons) + origins._samples.season(horizons)
        failures = remarks({"the returns do not vary": origins._annual.constant})
        return normal_forecasts(mean, np.outer(variance, horizons), failures)

    def with_volatility(self, volatility: float) -> Self:
        return replace(self, _given_volatility=volatility, _volatility_scale=1.0)

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        yields = by_maturity(quotes.maturities, self.market.income_yield - quotes.mid)
        return replace(self, _quotes=quotes), {"income_yield": yields}

    def fitted_parameters(self) -> Estimates:
        enough = self._given_volatility or self.market.index.years >= LEAST_YEARS
        return {"volatility": self._sigma} if enough else {}

    @property
    def _sigma(self) -> float:
        return (self._given_volatility or self._fitted_volatility) * self._volatility_scale

    @staticmethod
    def _drift_and_variance(annual: Samples) -> tuple[Array, Array]:
        return annual.mean, np.sum(annual.centred**2, axis=1) / (annual.counts - 1)


class RandomWalk(CashAndCarry):
    """A random walk with the sample's drift: cash and carry, under its name as a forecast."""

    name, label, colour = "random_walk", "Random walk", "#777777"


class FixedDrift(CashAndCarry):
    """A random walk that grows at 4% a year, with its variance measured about that drift."""

    name, label, colour = "fixed_drift", "Fixed drift", "#A6A6A6"

    @staticmethod
    def _drift_and_variance(annual: Samples) -> tuple[Array, Array]:
        variance = np.nanmean((annual.returns - _FIXED_DRIFT) ** 2, axis=1)
        return np.full_like(variance, _FIXED_DRIFT), variance
