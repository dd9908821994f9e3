"""Van Bragt et al.'s update rule as a `Model`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, non_negative, same_shape, unwrap
from replication._snapshot import MarketSnapshot, as_snapshot
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models._base import Estimates, Model
from replication.models._estimated import Estimated, lag_warnings, origin, require_fit
from replication.models._origins import Forecasts, Origins, Remarks, normal_forecasts, remarks
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure
from replication.models.van_bragt.dynamics import Dynamics, State, _solve_linear
from replication.models.van_bragt.european import TerminalIndex
from replication.models.van_bragt.scenarios import forward_measure_paths
from replication.numerics._shortfall import expected_shortfall
from replication.numerics.black import payoff_sign
from replication.rates import HullWhite, ZeroCurve
from replication.timeseries import NormalMixture
from replication.timeseries._autoregressions import Autoregressions, continued
from replication.timeseries._samples import Samples, whole_periods

# The paper looks back 14 months. In whole years, that is its annual model's two lags.
_LOOK_BACK = 14 / 12
# The process runs in units of cash and carry, so it needs no curve and no income.
_CERTAIN_RATES = HullWhite(ZeroCurve.flat(0))


@dataclass(frozen=True, eq=False)
class VanBragt(Estimated):
    """The index blends an efficient market price with its own past levels.

    It is :class:`PriceUpdate`, with the efficient price read off the history. Between the index's
    dates the forward is linear, and the first of the efficient price's steps is a short one.
    """

    _estimate: Autoregressions
    _fitted: Dynamics
    # The earlier levels, latest first, accrued to the last and divided by it.
    _past: Array
    # For options: "exact", "conditional" or "two_moments", slowest first.
    _method: str
    # The efficient price that quotes imply, likewise divided.
    _quoted: float | None = None

    name, label, colour = "van_bragt", "Van Bragt et al.", "#6A14D6"

    @classmethod
    def fit(cls, market: Market) -> Self:
        known = as_snapshot(market)
        estimate, failures = _regression(origin(known)._samples, known.fit)
        require_fit(failures)
        rates, correlation = _historical_rate_model(known, estimate)
        count = estimate.samples.periods_per_year
        process = _with_rule(Dynamics(1, (), 0, 0, rates, correlation, count), estimate, 0)
        method = "exact" if known.fit == "annual" else "conditional"
        return cls(known, estimate, process, _accrued_past(known, process), method)._checked()

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        self._require_every_period()
        years, fitted = self.market.maturities(periods), self._estimate
        if measure == "pricing":
            drawn = forward_measure_paths(self._process, self._state, periods, paths, generator)
            return self._carry(years) * drawn
        shocks = generator.normal(fitted.constant[0], fitted.deviation[0], (paths, periods))
        returns = continued(fitted.weights, fitted.samples.returns[:, : fitted.lags], shocks)
        return self.market.spot * self._season(years) * np.exp(returns.cumsum(axis=1))

    def forward(self, maturity: ArrayLike) -> Numbers:
        return unwrap(self._carry(maturity) * self._over_carry(self._periods(maturity)))

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike) -> Numbers:
        same_shape(maturity=maturity, strike=strike)
        years, strikes = np.broadcast_arrays(maturity, non_negative("strike", strike))
        periods, carry = self._periods(years), self._carry(years)
        forwards, strikes, puts = self._over_carry(periods), strikes / carry, np.empty(years.shape)
        for period in np.unique(periods):
            index = TerminalIndex(self._process, self._state, period)
            puts[periods == period] = self._puts(index, strikes[periods == period])
        puts = np.maximum(puts, np.maximum(strikes - forwards, 0))
        values = puts + (payoff_sign(kind) > 0) * (forwards - strikes)
        return unwrap(self.market.discount(years) * carry * values)

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        ratio = super().expected_ratio(start, end)
        periods = np.broadcast_arrays(self._periods(start), self._periods(end))
        return unwrap(ratio * self._process._ratio_convexity(self._state, *periods))

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        mean, variance = self._estimate.log_growth(np.atleast_1d(self.market.horizon(maturity)))
        return self._normal_growth(maturity, mean[0], variance[0])

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        estimate, failures = _regression(origins._samples, origins.fit)
        mean, variance = estimate.log_growth(horizons)
        return normal_forecasts(mean + origins._samples.season(horizons), variance, failures)

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        years = self._dates_to_meet(quotes)
        forwards, periods = quotes.forwards(self.market, years), self._periods(years)
        states = (State(efficient, self._state.accrued) for efficient in (1.0, 2.0))
        prices = (self._carry(years) * self._process._over_carry(s, periods) for s in states)
        fitted = replace(self, _quoted=_solve_linear(forwards, *prices))
        miss = 100 * float(np.abs(fitted.forward(years) - forwards).max()) / self.market.spot
        return fitted, {"efficient_level": 100 * fitted._state.efficient, "largest_miss": miss}

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        refits, failures = _regression(self._estimate.resampled(count, generator), self.market.fit)
        # The error of two moments is far inside any band, and a band needs hundreds of prices.
        method = "exact" if self._method == "exact" else "two_moments"
        for row, failed in enumerate(failures):
            process = self._fitted if failed else _with_rule(self._fitted, refits, row)
            refit = replace(self, _fitted=process, _method=method)
            yield None if failed or refit._state.efficient <= 0 else refit

    def fitted_parameters(self) -> Estimates:
        process = self._process
        return {
            "confidence": process.confidence,
            **{f"lag_{lag}": weight for lag, weight in enumerate(process.lag_weights, start=1)},
            "volatility": process.volatility,
            "efficient_level": 100 * self._state.efficient,
            "rate_mean_reversion": process.rates.mean_reversion,
            "rate_volatility": process.rates.volatility,
            "correlation": process.correlation,
        }

    def fit_warnings(self, maturity: float) -> list[str]:
        persistence = self._estimate.largest_root[0] ** self._fitted.periods_per_year
        error = self._estimate.confidence_error[0]
        return lag_warnings(persistence, self._fitted.confidence, error)

    def _stripped(self) -> Self:
        return replace(self, _past=np.ones_like(self._past))

    def _attribution_steps(self) -> dict[str, Model]:
        fixed_rates = replace(self, _fitted=replace(self._fitted, rates=_CERTAIN_RATES))
        # Had the index grown at the rate plus the premium, these levels would all equal the spot.
        ages = np.arange(1, len(self._past) + 1) / self._fitted.periods_per_year
        momentum = replace(fixed_rates, _past=self._past * np.exp(self.market.risk_premium * ages))
        return {"momentum": momentum._checked(), "risk premium": fixed_rates, "rates": self}

    @property
    def _fitted_volatility(self) -> float:
        return self._fitted.volatility

    @cached_property
    def _process(self) -> Dynamics:
        scale, fitted = self._volatility_scale, self._fitted
        return fitted if scale == 1 else replace(fitted, volatility=scale * fitted.volatility)

    @cached_property
    def _state(self) -> State:
        efficient = self._quoted or self._fitted.efficient_level(1, self._past)
        return State(efficient, np.r_[1, self._past[:-1]])

    def _checked(self) -> Self:
        if self._state.efficient <= 0:
            raise InsufficientDataError(
                "the index's recent fall implies an efficient price below zero"
            )
        return self

    def _periods(self, maturity: ArrayLike) -> Array:
        return np.round(self.market.horizon(maturity) * self._fitted.periods_per_year, 9)

    def _carry(self, maturity: ArrayLike) -> Numbers:
        return self.market.carry(maturity) * self._season(maturity)

    def _over_carry(self, periods: Array) -> Array:
        forwards = np.asarray(self._process._over_carry(self._state, periods))
        if np.any(forwards <= 0):
            raise InsufficientDataError("the update rule takes the expected index below zero")
        return forwards

    def _puts(self, index: TerminalIndex, strikes: Array) -> ArrayLike:
        if self._method == "conditional":
            return expected_shortfall(index.distribution(), strikes)
        if self._method == "two_moments":
            return index.by_formula("put", strikes, self._method)
        return [index.exact(-1, strike) for strike in strikes]


def _regression(samples: Samples, fit: str) -> tuple[Autoregressions, Remarks]:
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


def _with_rule(process: Dynamics, estimates: Autoregressions, row: int) -> Dynamics:
    """(9) and (12): the residual is the efficient price's shock, times K."""
    weights = estimates.weights[row]
    confidence = 1 - float(weights.sum())
    volatility = float(estimates.deviation[row]) / confidence * process.periods_per_year**0.5
    return replace(process, confidence=confidence, lag_weights=weights, volatility=volatility)


def _accrued_past(market: MarketSnapshot, process: Dynamics) -> Array:
    """The levels that the rule looks back on, accrued at the short rate less income."""
    lags, count = len(process.lag_weights), process.periods_per_year
    step = market.index.periods_per_year // count
    rates = market.rates.short_rates(market.index.levels.index[-1 - lags * step : -1]).to_numpy()
    if np.isnan(rates).any():
        raise InsufficientDataError(
            f"it needs interest rates for the last {12 * lags // count} months"
        )
    net = rates[::-1].reshape(lags, step).mean(axis=1) - market.income_yield
    return process.accrued_levels(np.exp(origin(market)._samples.logs[0, 1 : lags + 1]), net)


def _historical_rate_model(
    market: MarketSnapshot, estimate: Autoregressions
) -> tuple[HullWhite, float]:
    """Hull–White and its correlation with property, from the short rate on each anniversary.

    Swaption prices would be better, but cannot be had for every date. A flat or short history
    gives rates with no volatility.
    """
    index, certain = market.index, (_CERTAIN_RATES, 0.0)
    if not market.rates.is_dated:
        return certain
    rates = market.rates.short_rates(index.levels.index[:: -index.periods_per_year]).to_numpy()
    rates = rates[np.cumsum(np.isnan(rates)) == 0]
    if len(rates) < 6:
        return certain
    regression = Autoregressions.fit(Samples.of(rates[None], 1), 1, "ols")
    if regression.singular[0] or regression.deviation[0] < 1e-12:
        return certain
    reversion = abs(float(np.log(np.clip(regression.weights[0, 0], 0.05, 1))))
    unit = replace(_CERTAIN_RATES, mean_reversion=reversion, volatility=1.0)
    count = estimate.samples.periods_per_year
    shared = min(len(rates) - 1, estimate.residuals.shape[1] // count)
    yearly = estimate.residuals[0, : shared * count].reshape(shared, count).sum(axis=1)
    correlation = np.corrcoef(regression.residuals[0, :shared], yearly)[0, 1]
    volatility = float(regression.deviation[0]) / unit.factor_variance(1) ** 0.5
    return replace(unit, volatility=volatility), float(correlation)
