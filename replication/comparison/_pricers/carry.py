"""The benchmarks: cash and carry, whose forecast is the random walk, and a fixed drift."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication.comparison._pricers.base import Forecasts, Pricer, by_maturity
from replication.comparison._pricers.terms import LEAST_YEARS, SPOT, QuotedCurve, Terms
from replication.models._origins import Origins, remarks
from replication.numerics import black

# Nominal log growth a year: 2% inflation and 2% real growth.
FIXED_DRIFT = 0.04


@dataclass(frozen=True, eq=False)
class CashAndCarry(Pricer):
    """The index treated as a share, whose price can have no season.

    Options are Black's, at the volatility of annual returns.
    """

    quotes: QuotedCurve | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        annual = origins.annual
        variance = np.sum(annual.centred**2, axis=1) / (annual.counts - 1)
        return _random_walk(origins, horizons, annual.mean, variance)

    def forward(self, maturity: ArrayLike) -> Numbers:
        if self.quotes:
            return self.quotes.forwards(self.terms, maturity)
        return self.terms.carry(maturity)

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike = SPOT) -> Numbers:
        terms = self.terms
        return black(
            kind,
            forward=self.forward(maturity),
            strike=strike,
            variance=(terms.volatility * terms.volatility_scale) ** 2 * terms.horizon(maturity),
            discount=terms.discount(maturity),
        )

    def parameters(self) -> dict[str, Any]:
        enough = self.terms.market.index.years >= LEAST_YEARS
        return {"volatility": self.terms.volatility} if enough else {}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        yields = by_maturity(quotes.maturities, self.terms.market.income_yield - quotes.mid)
        return replace(self, quotes=quotes), {"income_yield": yields}

    def stripped(self) -> Self:
        return self


def fixed_drift_forecasts(origins: Origins, horizons: Array) -> Forecasts:
    """A random walk whose drift is not estimated; its variance is measured about that drift."""
    variance = np.nanmean((origins.annual.returns - FIXED_DRIFT) ** 2, axis=1)
    return _random_walk(origins, horizons, np.full_like(variance, FIXED_DRIFT), variance)


def _random_walk(origins: Origins, horizons: Array, drift: Array, variance: Array) -> Forecasts:
    """It gets the season too, so that no model beats it by the calendar alone."""
    mean = np.outer(drift, horizons) + origins.samples.season(horizons)
    failures = remarks({"the returns do not vary": origins.annual.constant})
    return Forecasts.normal(mean, np.outer(variance, horizons), failures)
