"""Fabozzi, Shiller and Tunaru on the common terms."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from replication._checks import Array
from replication.comparison._pricers.base import SPOT, Pricer, QuotedCurve, Terms, by_maturity
from replication.errors import DataWarning
from replication.indices import PriceIndex
from replication.models import fabozzi
from replication.models.fabozzi.model import RiskPrice


def fit_quietly(annual: PriceIndex) -> fabozzi.TrendFit:
    """The fit without its warning. Callers report a θ held at zero from `raw_theta`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        return fabozzi.fit(annual)


@dataclass(frozen=True, eq=False)
class Fabozzi(Pricer):
    """λ is the common risk premium over σ, as in the paper's note 12."""

    estimate: fabozzi.TrendFit
    model: fabozzi.TrendReversion
    risk_price: RiskPrice

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        estimate = fit_quietly(terms.annual)
        return cls(terms, estimate, estimate.model, 0.0)._with(estimate.model)

    def forward(self, maturity: float) -> float:
        return self.model.futures(SPOT, self._time, maturity, self.risk_price)

    def option(self, kind: str, maturity: float) -> float:
        curve = self.terms.curve
        return self.model.option(kind, SPOT, curve, SPOT, self._time, maturity, self.risk_price)

    def parameters(self) -> dict[str, Any]:
        shown = {
            "trend_growth": self.model.beta,
            "gap_to_trend": self._gap,
            "theta": self.model.theta,
        }
        if self.estimate.raw_theta < 0:
            shown["theta_before_floor"] = self.estimate.raw_theta
        risk_price = {} if callable(self.risk_price) else {"risk_price": self.risk_price}
        return {**shown, "sigma": self.model.sigma, **risk_price}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        years = quotes.maturities
        futures = quotes.forwards(self.terms, years)
        curve = fabozzi.risk_prices_from_levels(self.model, futures, SPOT, self._time, years)
        return replace(self, risk_price=curve), {"risk_price": by_maturity(years, curve.values)}

    def stripped(self) -> Self:
        """With the λ at each maturity that matches cash and carry."""
        years = np.arange(1.0, 31)
        return self.fitted_to(QuotedCurve(years, *np.zeros((3, len(years)))))[0]

    def steps(self) -> dict[str, Pricer]:
        def trend_at_carry(time: Array) -> Array:
            ahead = np.maximum(time - self._time, 0)
            return np.log(self.terms.carry(ahead)) - self._gap - self._sigma**2 * ahead / 2

        on_carry = replace(self.model, alpha=0.0, beta=0.0, shape=trend_at_carry)
        return {
            "mean reversion": replace(self, model=on_carry, risk_price=0.0),
            "risk premium": replace(self, model=on_carry),
            "rates": self,
        }

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        for alpha, beta, theta, sigma in self.estimate.resample(count, generator).to_numpy():
            failed = np.isnan(theta)
            yield (
                None
                if failed
                else self._with(fabozzi.TrendReversion(alpha, beta, max(theta, 0), sigma))
            )

    def _with(self, model: fabozzi.TrendReversion) -> Self:
        refitted = replace(self, model=model)
        return replace(refitted, risk_price=self.terms.market.risk_premium / refitted._sigma)

    @property
    def _sigma(self) -> float:
        assert not isinstance(self.model.sigma, fabozzi.PiecewiseVolatility)
        return self.model.sigma

    @property
    def _time(self) -> float:
        return self.estimate.index.years

    @property
    def _gap(self) -> float:
        return float(np.log(SPOT) - self.model.long_run_mean(self._time))
