"""The synthesis as a `Model`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication._snapshot import as_snapshot
from replication.market import Market
from replication.models._base import Estimates, Model
from replication.models._estimated import Estimated, by_maturity, origin
from replication.models._origins import Forecasts, Origins
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure
from replication.models.synthesis._filtering import Posterior, posterior_at
from replication.models.synthesis._sector import prior_for, prior_warnings
from replication.models.synthesis.dynamics import BACKLOG, GAP, Dynamics
from replication.models.synthesis.estimation import SynthesisFit
from replication.models.synthesis.pricing import NO_PREMIA, Premia, Pricing
from replication.models.synthesis.priors import TAIL_WEIGHTS, TAIL_WIDTHS
from replication.timeseries import NormalMixture

_SHOWN = ["lag", "immediate", "transient", "reversion", "noise", "gap", "backlog", "volatility"]


@dataclass(frozen=True, eq=False)
class Synthesis(Estimated):
    """The index follows market prices with a lag, and those partly revert. It is this program's
    own model, and is in no journal.

    It has one fit, whichever is chosen for the papers, and its prior follows the market's `sector`
    and `total_return`. A path is normal with the covariance of the candidates' mixture, and is
    calm, usual or wild throughout.
    """

    _posterior: Posterior
    _premia: Premia = NO_PREMIA
    _factors: dict[int, np.ndarray] = field(default_factory=dict, init=False, repr=False)

    name, label, colour = "synthesis", "Synthesis", "#940000"

    @classmethod
    def fit(cls, market: Market) -> Self:
        known = as_snapshot(market)
        return cls(known, posterior_at(known.index, origin(known).ends, prior_for(known)))

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        if periods not in self._factors:
            self._factors[periods] = np.linalg.cholesky(self._posterior.path_covariance(periods))
        years, factor = self.market.maturities(periods), self._factors[periods]
        widths = generator.choice(TAIL_WIDTHS, (paths, 1), p=TAIL_WEIGHTS)
        noise = widths * generator.standard_normal((paths, periods)) @ factor.T
        if measure == "real":
            return self.market.spot * np.exp(self.forecast(years).mean + noise)
        scale = self._volatility_scale
        variance = (scale * widths) ** 2 * np.sum(factor**2, axis=1)
        return self.forward(years) * np.exp(scale * noise - variance / 2)

    def forward(self, maturity: ArrayLike) -> Numbers:
        return self._pricing.forward(self.market.horizon(maturity))

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike) -> Numbers:
        return self._pricing.option(kind, strike, self.market.horizon(maturity))

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        return self._pricing.expected_ratio(*map(self.market.horizon, (start, end)))

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        return self._fit.forecast(np.atleast_1d(self.market.horizon(maturity)))

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        posterior = posterior_at(origins.index, origins.ends, prior_for(origins.market))
        return Forecasts(posterior.forecast(horizons))

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        years = self.market.horizon(quotes.maturities)
        met = self._pricing.fitted_to(years, quotes.forwards(self.market, quotes.maturities))
        premium = by_maturity(quotes.maturities, -met._premium(years) / years)
        return replace(self, _premia=met._premia), {"further_risk_premium": premium}

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        draws = self._pricing.draws(count, generator)
        return (replace(self, _posterior=each._posterior) for each in draws)

    def fitted_parameters(self) -> Estimates:
        shown = self._fit.summary().loc[_SHOWN, "mean"].to_dict()
        return shown | {"volatility": shown["volatility"] * self._volatility_scale}

    def fit_warnings(self, maturity: float) -> list[str]:
        return prior_warnings(self.market, self._posterior.prior)

    def _stripped(self) -> Self:
        """With no lag and no reversion."""
        posterior = self._posterior
        walk = Dynamics(immediate=np.ones(posterior.weights.shape[1]))
        prior = replace(posterior.prior, candidates=walk)
        return replace(
            self, _posterior=replace(posterior, prior=prior, states=0 * posterior.states)
        )

    def _attribution_steps(self) -> dict[str, Model]:
        no_gap = self._posterior.states.copy()
        no_gap[..., GAP] = 0
        # Had the index grown at the rate plus the premium, the premium's part would be this much.
        no_premium = no_gap.copy()
        lags = self._posterior.prior.candidates.values["lag"]
        no_premium[..., BACKLOG] -= self.market.risk_premium * lags
        momentum, premium = (
            replace(self, _posterior=replace(self._posterior, states=states))
            for states in (no_premium, no_gap)
        )
        return {"momentum": momentum, "risk premium": premium, "mean reversion": self}

    @property
    def _fitted_volatility(self) -> float:
        return self._posterior.average(self._posterior.volatility(np.ones(1))).item()

    @property
    def _fit(self) -> SynthesisFit:
        return SynthesisFit(self.market.index, self._posterior)

    @property
    def _pricing(self) -> Pricing:
        market = self.market
        return Pricing(
            self._posterior,
            market.spot,
            lambda years: np.log(market.carry(years - market.delay) / market.spot),
            lambda years: market.discount(years - market.delay),
            market.income_yield,
            self._volatility_scale,
            self._premia,
        )
