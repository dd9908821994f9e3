"""Fabozzi, Shiller and Tunaru on the common terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import Array, Numbers
from replication.comparison._pricers.base import Forecasts, Pricer, by_maturity, require_fit
from replication.comparison._pricers.terms import SPOT, QuotedCurve, Terms
from replication.models import fabozzi
from replication.models._origins import Origins, Remarks, remarks
from replication.models.fabozzi.model import RiskPrice
from replication.numerics import black
from replication.timeseries._samples import Samples

# The 5% point of the Dickey–Fuller statistic with a trend, in a long sample.
_DICKEY_FULLER = 3.41
# A pull to trend that moves a forward by less than this is not worth a warning.
_MATERIAL = 0.05


@dataclass(frozen=True, eq=False)
class _Trends:
    """A line through every log level, then (20) and (21) on every step of one year."""

    beta: Array
    gap: Array
    raw_theta: Array
    sigma: Array
    failures: Remarks

    @classmethod
    def fit(cls, samples: Samples) -> _Trends:
        logs, step = samples.logs, samples.periods_per_year
        times = (samples.counts[:, None] / 2 - np.arange(logs.shape[1])) / step + 0 * logs
        beta = np.nansum(times * logs, axis=1) / np.nansum(times**2, axis=1)
        gaps = logs - np.nanmean(logs, axis=1, keepdims=True) - beta[:, None] * times
        later, earlier = gaps[:, :-step], gaps[:, step:]
        kept, total = np.nansum(later * earlier, axis=1), np.nansum(earlier**2, axis=1)
        failures = remarks(
            {
                "the index lies exactly on its trend, so it has no volatility": total < 1e-18,
                "(20) has no value: the gap to trend does not persist at all": kept <= 0,
            }
        )
        ratio = np.divide(total, kept, out=np.ones_like(kept), where=failures == "")
        sigma = np.sqrt(np.nanmean((later - earlier) ** 2, axis=1))
        return cls(beta, gaps[:, 0], np.log(ratio), sigma, failures)

    def model(self, row: int, last_log: float = 0.0) -> fabozzi.TrendReversion:
        """Time is zero at the last level, which stood `last_log` above the spot in the sample."""
        alpha = np.log(SPOT) + last_log - self.gap[row]
        beta, theta, sigma = (float(e[row]) for e in (self.beta, self.raw_theta, self.sigma))
        return fabozzi.TrendReversion(float(alpha), beta, max(theta, 0.0), sigma)


@dataclass(frozen=True, eq=False)
class Fabozzi(Pricer):
    """Without quotes, λ is the common risk premium over σ, as in the paper's note 12."""

    model: fabozzi.TrendReversion
    raw_theta: float
    risk_price: RiskPrice | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        trends = _Trends.fit(terms.origin.samples)
        require_fit(trends.failures)
        return cls(terms, trends.model(0), float(trends.raw_theta[0]))

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        trends = _Trends.fit(origins.samples)
        decay = np.outer(np.maximum(trends.raw_theta, 0), horizons)
        mean = np.outer(trends.beta, horizons) + trends.gap[:, None] * np.expm1(-decay)
        variance = np.outer(trends.sigma**2, horizons) * exprel(-2 * decay)
        notes = remarks({"no reversion found, so θ = 0": trends.raw_theta < 0})
        return Forecasts.normal(
            mean + origins.samples.season(horizons), variance, trends.failures, notes
        )

    def forward(self, maturity: ArrayLike) -> Numbers:
        terms = self.terms
        futures = self._scaled.futures(terms.spot, 0, terms.horizon(maturity), self._risk_price)
        return futures * terms.season(maturity)

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike = SPOT) -> Numbers:
        return black(
            kind,
            forward=self.forward(maturity),
            strike=strike,
            variance=self._variance(maturity),
            discount=self.terms.discount(maturity),
        )

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        undone = -np.expm1(-self.model.theta * np.subtract(end, start))
        return super().expected_ratio(start, end) * np.exp(self._variance(start) * undone)

    def parameters(self) -> dict[str, Any]:
        shown = {
            "trend_growth": self.model.beta,
            "gap_to_trend": self._gap,
            "theta": self.model.theta,
        }
        if self.raw_theta < 0:
            shown["theta_before_floor"] = self.raw_theta
        risk_price = {} if callable(self.risk_price) else {"risk_price": self._risk_price}
        return {**shown, "sigma": self._sigma, **risk_price}

    def fit_warnings(self, maturity: float) -> list[str]:
        if self.raw_theta < 0:
            return [
                f"The fit finds no reversion to trend (θ = {self.raw_theta:.3f}, taken as 0), so "
                f"the price only extrapolates past growth of {self.model.beta:.1%} a year."
            ]
        kept = np.exp(-self.model.theta)
        error = np.sqrt((1 - kept**2) / self.terms.market.index.years)
        pull = np.expm1(self._gap * (kept ** self.terms.horizon(maturity) - 1))
        if 1 - kept > _DICKEY_FULLER * error or abs(pull) < _MATERIAL or callable(self.risk_price):
            return []
        return [
            f"The reversion is not identified: θ = {self.model.theta:.3f} cannot be told from a "
            f"random walk's, yet the pull to trend moves the forward by over {_MATERIAL:.0%}."
        ]

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        terms, years = self.terms, quotes.maturities
        futures = quotes.forwards(terms, years) / terms.season(years)
        curve = fabozzi.risk_prices_from_levels(
            self._scaled, futures, terms.spot, 0, terms.horizon(years)
        )
        return replace(self, risk_price=curve), {"risk_price": by_maturity(years, curve.values)}

    def stripped(self) -> Self:
        """With the λ at each maturity that matches cash and carry."""
        years = np.arange(1.0, 31)
        return self.fitted_to(QuotedCurve(years, *np.zeros((3, len(years)))))[0]

    def steps(self) -> dict[str, Pricer]:
        def trend_at_carry(time: Array) -> Array:
            carry = self.terms.carry(time - self.terms.delay)
            return np.log(carry) - self._gap - self._sigma**2 * time / 2

        on_carry = replace(self.model, alpha=0.0, beta=0.0, shape=trend_at_carry)
        return {
            "mean reversion": replace(self, model=on_carry, risk_price=0.0),
            "risk premium": replace(self, model=on_carry),
            "rates": self,
        }

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        if self.terms.fit == "annual":
            return self._bootstrap(count, generator)
        return self._plausible(count, generator)

    def _plausible(self, count: int, generator: np.random.Generator) -> Iterator[Self]:
        """Parameters that could have given these estimates, which undoes the bias of θ."""
        annual = self.terms.market.index.anniversaries()
        annual = replace(annual, levels=SPOT * annual.levels / annual.levels.iloc[-1])
        from_start = replace(self.model, alpha=self.model.long_run_mean(-annual.years))
        fitted = fabozzi.TrendFit(from_start, annual, np.nan, self.raw_theta, "detrended")
        for alpha, beta, theta, sigma in fitted.plausible(count, generator).to_numpy().tolist():
            model = fabozzi.TrendReversion(alpha + beta * annual.years, beta, theta, sigma)
            yield replace(self, model=model)

    def _bootstrap(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        samples = self.terms.origin.samples
        times = np.arange(-samples.counts[0], 1) / samples.periods_per_year
        first = SPOT * np.exp(samples.logs[0, -1])
        paths = self.model.simulate(first, times[0], times[1:] - times[0], 0.0, count, generator)
        logs = np.log(np.c_[np.full(count, first), paths] / SPOT)
        trends = _Trends.fit(Samples.of(np.diff(logs)[:, ::-1], samples.periods_per_year))
        for row, failed in enumerate(trends.failures):
            yield None if failed else replace(self, model=trends.model(row, logs[row, -1]))

    def _variance(self, maturity: ArrayLike) -> Numbers:
        return self._scaled.log_moments(SPOT, 0, self.terms.horizon(maturity))[1]

    @property
    def _scaled(self) -> fabozzi.TrendReversion:
        return replace(self.model, sigma=self._sigma)

    @property
    def _sigma(self) -> float:
        assert not isinstance(self.model.sigma, fabozzi.PiecewiseVolatility)
        return self.model.sigma * self.terms.volatility_scale

    @property
    def _risk_price(self) -> RiskPrice:
        if self.risk_price is None:
            return self.terms.market.risk_premium / self._sigma
        return self.risk_price

    @property
    def _gap(self) -> float:
        return float(np.log(self.terms.spot) - self.model.long_run_mean(0))
