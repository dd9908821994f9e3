"""Fabozzi, Shiller and Tunaru's reverting index as a `Model`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import Array, Numbers
from replication._snapshot import as_snapshot
from replication.market import Market
from replication.models._base import Estimates, Model
from replication.models._estimated import Estimated, by_maturity, origin, require_fit
from replication.models._origins import Forecasts, Origins, Remarks, normal_forecasts, remarks
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure
from replication.models.fabozzi.calibration import risk_prices_from_levels
from replication.models.fabozzi.estimation import TrendFit
from replication.models.fabozzi.model import RiskPrice, TrendReversion
from replication.models.fabozzi.shapes import PiecewiseVolatility
from replication.numerics import black
from replication.timeseries import NormalMixture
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

    def model(self, row: int, last_log: float) -> TrendReversion:
        """Time is zero at the sample's last level, whose log is `last_log`."""
        alpha = last_log - self.gap[row]
        beta, theta, sigma = (float(e[row]) for e in (self.beta, self.raw_theta, self.sigma))
        return TrendReversion(float(alpha), beta, max(theta, 0.0), sigma)


@dataclass(frozen=True, eq=False)
class Fabozzi(Estimated):
    """The index reverts to a long-run trend.

    Without quotes, λ is the market's risk premium over σ, as in the paper's note 12. A shock to
    the index leaves the trend where it is.

    Attributes:
        process: The fitted process, whose time is zero at the last published level.
    """

    process: TrendReversion
    _raw_theta: float
    _quoted_risk_price: RiskPrice | None = None

    name, label, colour = "fabozzi", "Fabozzi et al.", "#D55E00"

    @classmethod
    def fit(cls, market: Market) -> Self:
        known = as_snapshot(market)
        trends = _Trends.fit(origin(known)._samples)
        require_fit(trends.failures)
        return cls(known, trends.model(0, np.log(known.spot)), float(trends.raw_theta[0]))

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        years, risk_price = (
            self.market.maturities(periods),
            0 if measure == "real" else self._risk_price,
        )
        dates = self.market.horizon(years)
        process = self.process if measure == "real" else self._scaled
        levels = process.simulate(self.market.spot, 0, dates, risk_price, paths, generator)
        return levels * self._season(years)

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        spot = self.market.spot
        mean, variance = self.process.log_moments(spot, 0, self.market.horizon(maturity))
        return self._normal_growth(maturity, mean - np.log(spot), variance)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        trends = _Trends.fit(origins._samples)
        decay = np.outer(np.maximum(trends.raw_theta, 0), horizons)
        mean = np.outer(trends.beta, horizons) + trends.gap[:, None] * np.expm1(-decay)
        variance = np.outer(trends.sigma**2, horizons) * exprel(-2 * decay)
        notes = remarks({"no reversion found, so θ = 0": trends.raw_theta < 0})
        return normal_forecasts(
            mean + origins._samples.season(horizons), variance, trends.failures, notes
        )

    def forward(self, maturity: ArrayLike) -> Numbers:
        market = self.market
        futures = self._scaled.futures(market.spot, 0, market.horizon(maturity), self._risk_price)
        return futures * self._season(maturity)

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike) -> Numbers:
        return black(
            kind,
            forward=self.forward(maturity),
            strike=strike,
            variance=self._variance(maturity),
            discount=self.market.discount(maturity),
        )

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        ratio = super().expected_ratio(start, end)
        undone = -np.expm1(-self.process.theta * np.subtract(end, start))
        return ratio * np.exp(self._variance(start) * undone)

    def fitted_parameters(self) -> Estimates:
        shown: Estimates = {
            "trend_growth": self.process.beta,
            "gap_to_trend": self._gap,
            "theta": self.process.theta,
        }
        if self._raw_theta < 0:
            shown["theta_before_floor"] = self._raw_theta
        risk_price: Estimates = (
            {"risk_price": own} if isinstance(own := self._risk_price, float) else {}
        )
        return {**shown, "sigma": self._sigma, **risk_price}

    def fit_warnings(self, maturity: float) -> list[str]:
        if self._raw_theta < 0:
            return [
                f"The fit finds no reversion to trend (θ = {self._raw_theta:.3f}, taken as 0), so "
                f"the price only extrapolates past growth of {self.process.beta:.1%} a year."
            ]
        kept = np.exp(-self.process.theta)
        error = np.sqrt((1 - kept**2) / self.market.index.years)
        pull = np.expm1(self._gap * (kept ** self.market.horizon(maturity) - 1))
        if (
            1 - kept > _DICKEY_FULLER * error
            or abs(pull) < _MATERIAL
            or callable(self._quoted_risk_price)
        ):
            return []
        return [
            f"The reversion is not identified: θ = {self.process.theta:.3f} cannot be told from a "
            f"random walk's, yet the pull to trend moves the forward by over {_MATERIAL:.0%}."
        ]

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        market, years = self.market, quotes.maturities
        futures = quotes.forwards(market, years) / self._season(years)
        curve = risk_prices_from_levels(
            self._scaled, futures, market.spot, 0, market.horizon(years)
        )
        return replace(self, _quoted_risk_price=curve), {
            "risk_price": by_maturity(years, curve.values)
        }

    def _stripped(self) -> Self:
        """With the λ at each maturity that matches cash and carry."""
        years = np.arange(1.0, 31)
        return self.calibrated(QuotedCurve(years, *np.zeros((3, len(years)))))[0]

    def _attribution_steps(self) -> dict[str, Model]:
        def trend_at_carry(time: Array) -> Array:
            carry = self.market.carry(time - self.market.delay)
            return np.log(carry) - self._gap - self._sigma**2 * time / 2

        on_carry = replace(self.process, alpha=0.0, beta=0.0, shape=trend_at_carry)
        return {
            "mean reversion": replace(self, process=on_carry, _quoted_risk_price=0.0),
            "risk premium": replace(self, process=on_carry),
            "rates": self,
        }

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        if self.market.fit == "annual":
            return self._bootstrap(count, generator)
        return self._plausible(count, generator)

    def _plausible(self, count: int, generator: np.random.Generator) -> Iterator[Self]:
        """Parameters that could have given these estimates, which undoes the bias of θ."""
        annual = self.market.index.anniversaries()
        from_start = replace(self.process, alpha=self.process.long_run_mean(-annual.years))
        fitted = TrendFit(from_start, annual, np.nan, self._raw_theta, "detrended")
        for alpha, beta, theta, sigma in fitted.plausible(count, generator).to_numpy().tolist():
            model = TrendReversion(alpha + beta * annual.years, beta, theta, sigma)
            yield replace(self, process=model)

    def _bootstrap(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        samples = origin(self.market)._samples
        times = np.arange(-samples.counts[0], 1) / samples.periods_per_year
        first = self.market.spot * np.exp(samples.logs[0, -1])
        paths = self.process.simulate(first, times[0], times[1:] - times[0], 0.0, count, generator)
        logs = np.log(np.c_[np.full(count, first), paths])
        trends = _Trends.fit(Samples.of(np.diff(logs)[:, ::-1], samples.periods_per_year))
        for row, failed in enumerate(trends.failures):
            yield None if failed else replace(self, process=trends.model(row, logs[row, -1]))

    def _variance(self, maturity: ArrayLike) -> Numbers:
        return self._scaled.log_moments(1, 0, self.market.horizon(maturity))[1]

    @property
    def _scaled(self) -> TrendReversion:
        return replace(self.process, sigma=self._sigma)

    @property
    def _sigma(self) -> float:
        return self._fitted_volatility * self._volatility_scale

    @property
    def _fitted_volatility(self) -> float:
        assert not isinstance(self.process.sigma, PiecewiseVolatility)
        return self.process.sigma

    @property
    def _risk_price(self) -> RiskPrice:
        if self._quoted_risk_price is None:
            return self.market.risk_premium / self._sigma
        return self._quoted_risk_price

    @property
    def _gap(self) -> float:
        return float(np.log(self.market.spot) - self.process.long_run_mean(0))
