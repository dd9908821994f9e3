"""Van Bragt et al. on the common terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from replication._checks import Array
from replication.comparison._pricers.base import SPOT, Pricer, QuotedCurve, Terms, whole_years
from replication.errors import InsufficientDataError
from replication.models import van_bragt
from replication.rates import HullWhite
from replication.timeseries import fit_autoregression

_LAGS = 2


@dataclass(frozen=True, eq=False)
class VanBragt(Pricer):
    """The paper's annual model with two lags. The efficient price is read off the history."""

    estimate: van_bragt.UpdateFit
    model: van_bragt.PriceUpdate
    past_levels: Array
    quoted_level: float | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        estimate = van_bragt.fit(terms.annual, _LAGS)
        rates, correlation = _historical_rate_model(terms, estimate)
        model = estimate.model(rates, terms.market.income_yield, correlation)
        return cls(terms, estimate, model, _accrued_past_levels(terms, model))._checked()

    def forward(self, maturity: float) -> float:
        forward = self.model.forward(whole_years(maturity), *self._state)
        if forward <= 0:
            raise InsufficientDataError("the update rule takes the expected index below zero")
        return forward

    def option(self, kind: str, maturity: float) -> float:
        return self.model.option(kind, SPOT, whole_years(maturity), *self._state)

    def parameters(self) -> dict[str, Any]:
        return {
            "confidence": self.model.confidence,
            **{f"lag_{lag}": weight for lag, weight in enumerate(self.model.lag_weights, start=1)},
            "volatility": self.model.volatility,
            "efficient_level": self._state[1],
            "rate_mean_reversion": self.model.rates.mean_reversion,
            "rate_volatility": self.model.rates.volatility,
            "correlation": self.model.correlation,
        }

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        years = quotes.whole_years
        forwards = quotes.forwards(self.terms, years)
        level = self.model.efficient_level_from_forwards(forwards, years, SPOT, self.past_levels)
        fitted = replace(self, quoted_level=level)
        miss = max(abs(fitted.forward(t) - quote) for t, quote in zip(years, forwards, strict=True))
        return fitted, {"efficient_level": level, "largest_miss": miss}

    def stripped(self) -> Self:
        return replace(self, past_levels=np.full(_LAGS, SPOT))

    def steps(self) -> dict[str, Pricer]:
        fixed_rates = replace(self, model=replace(self.model, rates=HullWhite(self.terms.curve)))
        # Had the index grown at the rate plus the premium, these levels would all equal the spot.
        premium = np.exp(self.terms.market.risk_premium * np.arange(1, _LAGS + 1))
        momentum = replace(fixed_rates, past_levels=self.past_levels * premium)
        return {"momentum": momentum._checked(), "risk premium": fixed_rates, "rates": self}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        for _ in range(count):
            returns = self.estimate.autoregression.resample(generator)
            try:
                refit = van_bragt.UpdateFit(fit_autoregression(returns, _LAGS))
                model = refit.model(
                    self.model.rates, self.model.income_yield, self.model.correlation
                )
                yield replace(self, model=model)._checked()
            except InsufficientDataError:
                yield None

    @property
    def _state(self) -> tuple[float, float, Array]:
        efficient = self.quoted_level or self.model.efficient_level(SPOT, self.past_levels)
        return SPOT, efficient, self.past_levels

    def _checked(self) -> Self:
        if self._state[1] <= 0:
            raise InsufficientDataError(
                "the index's recent fall implies an efficient price below zero"
            )
        return self


def _accrued_past_levels(terms: Terms, model: van_bragt.PriceUpdate) -> Array:
    """The levels one and two years ago, accrued at the short rate less income, as in (26)."""
    market = terms.market
    count = market.index.periods_per_year
    rates = market.rates.short_rates(market.index.levels.index[-1 - _LAGS * count : -1]).to_numpy()
    if np.isnan(rates).any():
        raise InsufficientDataError(f"it needs interest rates for the last {_LAGS} years")
    levels = terms.annual.levels.to_numpy()[-2 : -2 - _LAGS : -1]
    return model.accrued_levels(levels, rates[::-1].reshape(_LAGS, count).mean(axis=1))


def _historical_rate_model(terms: Terms, estimate: van_bragt.UpdateFit) -> tuple[HullWhite, float]:
    """Hull–White and its correlation with property, from the short rate on the same dates.

    Swaption prices would be better, but cannot be had for every date. A flat or short history
    gives rates with no volatility.
    """
    index = terms.market.index
    dates = index.levels.index[:: -index.periods_per_year][::-1]
    rates = terms.market.rates.short_rates(dates).to_numpy()
    missing = np.flatnonzero(np.isnan(rates))
    try:
        regression = fit_autoregression(rates[missing[-1] + 1 if missing.size else 0 :], 1)
    except InsufficientDataError:
        return HullWhite(terms.curve), 0.0
    reversion = abs(float(np.log(np.clip(regression.weights[0], 0.05, 1))))
    per_unit = HullWhite(terms.curve, reversion, 1.0).factor_variance(1)
    shared = min(len(regression.residuals), len(estimate.efficient_returns))
    correlation = np.corrcoef(regression.residuals[-shared:], estimate.efficient_returns[-shared:])
    volatility = regression.residual_deviation / per_unit**0.5
    return HullWhite(terms.curve, reversion, volatility), float(correlation[0, 1])
