"""Van Bragt et al. on the common terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, non_negative, unwrap
from replication.comparison._pricers.base import Forecasts, Pricer, lag_warnings, require_fit
from replication.comparison._pricers.terms import SPOT, QuotedCurve, Terms
from replication.errors import InputError, InsufficientDataError
from replication.models._origins import Origins, Remarks, remarks
from replication.numerics import LognormalSum, black
from replication.numerics._shortfall import expected_shortfall
from replication.numerics.black import payoff_sign
from replication.rates import HullWhite
from replication.timeseries._autoregressions import Autoregressions, continued
from replication.timeseries._samples import Samples, between_dates, whole_periods

# The paper looks back 14 months. In whole years, that is its annual model's two lags.
_LOOK_BACK = 14 / 12
_STANDARD_ERROR = 2e-7 * SPOT


def _estimate(samples: Samples, fit: str) -> tuple[Autoregressions, Remarks]:
    lags = int(whole_periods(_LOOK_BACK * samples.periods_per_year))
    method = "ols" if fit == "annual" else "yule_walker"
    fitted = Autoregressions.fit(samples, lags, method)
    cases = {
        f"an autoregression with {lags} lags needs more returns": samples.counts < 2 * lags + 4,
        "the returns are constant, or repeat exactly": fitted.singular,
    }
    if method == "ols":
        explosive = (fitted.confidence <= 0) | (fitted.largest_root > 1 + 1e-7)
        cases["the fitted update rule is explosive; the best fit never is"] = explosive
    return fitted, remarks(cases)


@dataclass(frozen=True, eq=False)
class VanBragt(Pricer):
    """The update rule (19), with the efficient price read off the history.

    Its prices equal `PriceUpdate`'s on the index's dates. Between them the forward is linear, and
    the first of the efficient price's steps is a short one.

    Attributes:
        estimate: (12) on the index's own history.
        weights: ω. A bootstrap replaces these and `deviation`, that of a period's residual.
        past: The earlier levels, latest first, accrued to the last and divided by it.
        quoted: The efficient price that quotes imply, likewise divided.
        method: For options: ``"exact"``, ``"conditional"`` or ``"two_moments"``, slowest first.
    """

    estimate: Autoregressions
    weights: Array
    deviation: float
    past: Array
    rates: HullWhite
    correlation: float
    method: str
    quoted: float | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        estimate, failures = _estimate(terms.origin.samples, terms.fit)
        require_fit(failures)
        rule = estimate.weights[0], float(estimate.deviation[0])
        past, rates = _accrued_past(terms, estimate), _historical_rate_model(terms, estimate)
        method = "exact" if terms.fit == "annual" else "conditional"
        return cls(terms, estimate, *rule, past, *rates, method)._checked()

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        estimate, failures = _estimate(origins.samples, origins.fit)
        mean, variance = estimate.log_growth(horizons)
        return Forecasts.normal(mean + origins.samples.season(horizons), variance, failures)

    def forward(self, maturity: ArrayLike) -> Numbers:
        periods = self._periods(maturity)
        return unwrap(self._carry(maturity) * self._over_carry(self._paths(periods)[0], periods))

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike = SPOT) -> Numbers:
        sign = payoff_sign(kind)
        years, strikes = np.broadcast_arrays(maturity, non_negative("strike", strike))
        periods, carry = self._periods(years), self._carry(years)
        expected, response = self._paths(periods)
        forwards, strikes = self._over_carry(expected, periods), strikes / carry
        puts = np.empty(years.shape)
        for period in np.unique(periods):
            same = periods == period
            index = self._index_at(period, forwards[same][0], response)
            puts[same] = self._puts(index, strikes[same], np.asarray(carry)[same][0])
        values = np.maximum(puts, np.maximum(strikes - forwards, 0)) + (sign > 0) * (
            forwards - strikes
        )
        return unwrap(self.terms.discount(years) * carry * values)

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        """The two levels are taken as jointly lognormal, and rates as certain."""
        periods = np.broadcast_arrays(self._periods(start), self._periods(end))
        expected, response = self._paths(periods[1])
        reached = np.r_[0, np.cumsum(response)] * self._efficient
        # A column for each period's shock, and how much of it each level has taken in.
        ages = [np.maximum(each[..., None] - np.arange(len(response)), 0) for each in periods]
        first, last = (
            between_dates(reached, age) / between_dates(expected, each)[..., None]
            for age, each in zip(ages, periods, strict=True)
        )
        convexity = self._volatility**2 / self._count * np.sum(first * (first - last), axis=-1)
        return unwrap(super().expected_ratio(start, end) * np.exp(convexity))

    def parameters(self) -> dict[str, Any]:
        return {
            "confidence": self._confidence,
            **{f"lag_{lag}": weight for lag, weight in enumerate(self.weights.tolist(), start=1)},
            "volatility": self._volatility,
            "efficient_level": self.terms.spot * self._efficient,
            "rate_mean_reversion": self.rates.mean_reversion,
            "rate_volatility": self.rates.volatility,
            "correlation": self.correlation,
        }

    def fit_warnings(self, maturity: float) -> list[str]:
        persistence = self.estimate.largest_root[0] ** self._count
        return lag_warnings(persistence, self._confidence, self.estimate.confidence_error[0])

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        """Least squares for the efficient price, in which forwards are linear."""
        years = quotes.dates_to_meet(self.terms)
        forwards, periods = quotes.forwards(self.terms, years), self._periods(years)
        at_one, at_two = (
            self._carry(years) * between_dates(replace(self, quoted=y)._paths(periods)[0], periods)
            for y in (1.0, 2.0)
        )
        slope = at_two - at_one
        quoted = 1 + float(slope @ (forwards - at_one) / (slope @ slope))
        if quoted <= 0:
            raise InputError("the quotes are too low for any efficient price above zero")
        fitted = replace(self, quoted=quoted)
        miss = float(np.abs(fitted.forward(years) - forwards).max())
        return fitted, {"efficient_level": self.terms.spot * quoted, "largest_miss": miss}

    def stripped(self) -> Self:
        return replace(self, past=np.ones_like(self.past))

    def steps(self) -> dict[str, Pricer]:
        fixed_rates = replace(self, rates=HullWhite(self.terms.curve))
        # Had the index grown at the rate plus the premium, these levels would all equal the spot.
        ages = np.arange(1, len(self.past) + 1) / self._count
        momentum = replace(
            fixed_rates, past=self.past * np.exp(self.terms.market.risk_premium * ages)
        )
        return {"momentum": momentum._checked(), "risk premium": fixed_rates, "rates": self}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        refits, failures = _estimate(self.estimate.resampled(count, generator), self.terms.fit)
        # The error of two moments is far inside any band, and a band needs hundreds of prices.
        method = "exact" if self.method == "exact" else "two_moments"
        for weights, deviation, failed in zip(
            refits.weights, refits.deviation, failures, strict=True
        ):
            refit = replace(self, weights=weights, deviation=deviation, method=method)
            yield None if failed or refit._efficient <= 0 else refit

    @property
    def _count(self) -> int:
        return self.estimate.samples.periods_per_year

    @property
    def _confidence(self) -> float:
        return 1 - float(self.weights.sum())

    @property
    def _volatility(self) -> float:
        return self.terms.volatility_scale * self.deviation / self._confidence * self._count**0.5

    @property
    def _efficient(self) -> float:
        return self.quoted or (1 - float(self.weights @ self.past)) / self._confidence

    def _checked(self) -> Self:
        if self._efficient <= 0:
            raise InsufficientDataError(
                "the index's recent fall implies an efficient price below zero"
            )
        return self

    def _periods(self, maturity: ArrayLike) -> Array:
        return self.terms.horizon(maturity) * self._count

    def _carry(self, maturity: ArrayLike) -> Numbers:
        return self.terms.carry(maturity) * self.terms.season(maturity)

    def _paths(self, periods: Array) -> tuple[Array, Array]:
        """The forward over carry from today on, and the index's response to one efficient price."""
        steps = int(whole_periods(periods.max(initial=1)))
        inputs = self._confidence * np.r_[np.full((1, steps), self._efficient), np.eye(1, steps)]
        recent = np.outer([1, 0], np.r_[1, self.past[:-1]])
        expected, response = continued(self.weights[None], recent, inputs)
        return np.r_[1, expected], response

    def _over_carry(self, expected: Array, periods: Array) -> Array:
        forwards = np.asarray(between_dates(expected, periods))
        if np.any(forwards <= 0):
            raise InsufficientDataError("the update rule takes the expected index below zero")
        return forwards

    def _index_at(self, periods: float, forward: float, response: Array) -> LognormalSum:
        """(20) over carry, in the forward measure: the past's part, then each efficient price."""
        steps, sigma = int(whole_periods(periods)), self._volatility
        dates = np.r_[0, periods - np.arange(steps)[::-1]] / self._count
        weights = self._efficient * response[:steps][::-1]
        cross = sigma * self.correlation * self.rates.integral_covariance(dates, dates[-1])
        shared = np.add.outer(cross, cross) + self.rates.integral_variance(dates[-1])
        covariance = sigma**2 * np.minimum.outer(dates, dates) + shared
        return LognormalSum(np.r_[forward - weights.sum(), weights], covariance)

    def _puts(self, index: LognormalSum, strikes: Array, carry: float) -> Array:
        if self.method == "conditional":
            return expected_shortfall(index, strikes)
        if self.method == "two_moments":
            variance = max(np.log(index.second_moment / index.mean**2), 0)
            return black("put", forward=index.mean, strike=strikes, variance=variance, discount=1)
        calls = [index.expected_excess(strike, _STANDARD_ERROR / carry).value for strike in strikes]
        return np.array(calls) + strikes - index.mean


def _accrued_past(terms: Terms, estimate: Autoregressions) -> Array:
    """The levels that the rule looks back on, accrued at the short rate less income, as in (26)."""
    market, lags, count = terms.market, estimate.lags, estimate.samples.periods_per_year
    step = market.index.periods_per_year // count
    rates = market.rates.short_rates(market.index.levels.index[-1 - lags * step : -1]).to_numpy()
    if np.isnan(rates).any():
        raise InsufficientDataError(
            f"it needs interest rates for the last {12 * lags // count} months"
        )
    net = rates[::-1].reshape(lags, step).mean(axis=1) - market.income_yield
    return np.exp(estimate.samples.logs[0, 1 : lags + 1] + np.cumsum(net) / count)


def _historical_rate_model(terms: Terms, estimate: Autoregressions) -> tuple[HullWhite, float]:
    """Hull–White and its correlation with property, from the short rate on each anniversary.

    Swaption prices would be better, but cannot be had for every date. A flat or short history
    gives rates with no volatility.
    """
    index, certain = terms.market.index, (HullWhite(terms.curve), 0.0)
    if not terms.market.rates.is_dated:
        return certain
    rates = terms.market.rates.short_rates(
        index.levels.index[:: -index.periods_per_year]
    ).to_numpy()
    rates = rates[np.cumsum(np.isnan(rates)) == 0]
    if len(rates) < 6:
        return certain
    regression = Autoregressions.fit(Samples.of(rates[None], 1), 1, "ols")
    if regression.singular[0] or regression.deviation[0] < 1e-12:
        return certain
    reversion = abs(float(np.log(np.clip(regression.weights[0, 0], 0.05, 1))))
    per_unit = HullWhite(terms.curve, reversion, 1.0).factor_variance(1)
    count = estimate.samples.periods_per_year
    shared = min(len(rates) - 1, estimate.residuals.shape[1] // count)
    yearly = estimate.residuals[0, : shared * count].reshape(shared, count).sum(axis=1)
    correlation = np.corrcoef(regression.residuals[0, :shared], yearly)[0, 1]
    volatility = float(regression.deviation[0]) / per_unit**0.5
    return HullWhite(terms.curve, reversion, volatility), float(correlation)
