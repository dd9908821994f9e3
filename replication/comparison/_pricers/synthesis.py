"""The book's own model on the common terms. It has one fit, whichever is chosen for the papers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication.comparison._pricers.base import Forecasts, Pricer, by_maturity
from replication.comparison._pricers.terms import SPOT, QuotedCurve, Terms
from replication.models import synthesis
from replication.models._origins import Origins
from replication.models.synthesis._filtering import Posterior, posterior_at
from replication.models.synthesis.dynamics import BACKLOG, GAP
from replication.models.synthesis.pricing import NO_PREMIA, Premia

_SHOWN = ["lag", "immediate", "transient", "reversion", "noise", "gap", "backlog", "volatility"]
# Mean growth this far from the prior's, as a total return index has, earns a warning.
_UNUSUAL_GROWTH = 0.04


@dataclass(frozen=True, eq=False)
class Synthesis(Pricer):
    posterior: Posterior
    premia: Premia = NO_PREMIA

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms, posterior_at(terms.origin.index, terms.origin.ends, synthesis.Prior()))

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        posterior = posterior_at(origins.index, origins.ends, synthesis.Prior())
        return Forecasts(posterior.forecast(horizons))

    def forward(self, maturity: ArrayLike) -> Numbers:
        return self._pricing.forward(self.terms.horizon(maturity))

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike = SPOT) -> Numbers:
        return self._pricing.option(kind, strike, self.terms.horizon(maturity))

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        return self._pricing.expected_ratio(*map(self.terms.horizon, (start, end)))

    def parameters(self) -> dict[str, Any]:
        fitted = synthesis.SynthesisFit(self.terms.market.index, self.posterior)
        return fitted.summary().loc[_SHOWN, "mean"].to_dict()

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        years = self.terms.horizon(quotes.maturities)
        met = self._pricing.fitted_to(years, quotes.forwards(self.terms, quotes.maturities))
        premium = by_maturity(quotes.maturities, -met._premium(years) / years)
        return replace(self, premia=met._premia), {"further_risk_premium": premium}

    def stripped(self) -> Self:
        """With no lag and no reversion."""
        walk = synthesis.Dynamics(immediate=np.ones(self.posterior.weights.shape[1]))
        prior = replace(self.posterior.prior, candidates=walk)
        return self._with_posterior(prior=prior, states=0 * self.posterior.states)

    def steps(self) -> dict[str, Pricer]:
        no_gap = self.posterior.states.copy()
        no_gap[..., GAP] = 0
        # Had the index grown at the rate plus the premium, the premium's part would be this much.
        no_premium = no_gap.copy()
        lags = self.posterior.prior.candidates.values["lag"]
        no_premium[..., BACKLOG] -= self.terms.market.risk_premium * lags
        return {
            "momentum": self._with_posterior(states=no_premium),
            "risk premium": self._with_posterior(states=no_gap),
            "mean reversion": self,
        }

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        """Draws from the model's own doubt, which take the bootstrap's place."""
        return (
            replace(self, posterior=d._posterior) for d in self._pricing.draws(count, generator)
        )

    def fit_warnings(self, maturity: float) -> list[str]:
        index, expected = self.terms.market.index, self.posterior.prior.growth
        growth = np.log(index.levels.iloc[-1] / index.levels.iloc[0]) / index.years
        if abs(growth - expected) <= _UNUSUAL_GROWTH:
            return []
        return [
            f"The index has grown {growth:.1%} a year, and the prior, which is for nominal house "
            f"prices, expects {expected:.1%}. Part of the difference is priced as transient."
        ]

    def _with_posterior(self, **changes: Any) -> Self:
        return replace(self, posterior=replace(self.posterior, **changes))

    @property
    def _pricing(self) -> synthesis.Pricing:
        terms = self.terms
        return synthesis.Pricing(
            self.posterior,
            terms.spot,
            lambda years: np.log(terms.carry(years - terms.delay) / terms.spot),
            lambda years: terms.discount(years - terms.delay),
            terms.market.income_yield,
            terms.volatility_scale,
            self.premia,
        )
