"""Geltner and Fisher on the common terms: cash and carry, with a lag effect."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, unwrap
from replication.comparison._pricers.base import Forecasts, Pricer, by_maturity, lag_warnings
from replication.comparison._pricers.terms import QuotedCurve, Terms
from replication.errors import InsufficientDataError
from replication.models._origins import Origins, remarks
from replication.models.geltner_fisher import LagFit
from replication.models.geltner_fisher.estimation import fit_log_levels
from replication.timeseries._autoregressions import Autoregressions
from replication.timeseries._samples import Samples

_CONSTANT = "estimating the lag needs returns that vary, and these are constant"


def lag_fits(origins: Origins, method: str = "likelihood") -> list[LagFit | None]:
    """The fit at each origin; None where the returns do not vary."""
    if "annual" in (origins.fit, method):
        return _annual_fits(origins.annual)
    logs, count = np.log(origins.index.levels.to_numpy()), origins.index.periods_per_year

    def fitted(end: int) -> LagFit | None:
        try:
            return fit_log_levels(logs[: end + 1], count, method)
        except InsufficientDataError:
            return None

    return [fitted(end) for end in origins.ends]


def _annual_fits(annual: Samples) -> list[LagFit | None]:
    """One lag by Yule–Walker, or a random walk where that finds none."""
    regression = Autoregressions.fit(annual, 1, "yule_walker")
    persistence = np.maximum(regression.weights[:, 0], 0)
    plain = np.sqrt(np.sum(annual.centred**2, axis=1) / (annual.counts - 1))
    columns = {
        "weight": 1 - persistence,
        "last_return": annual.returns[:, 0],
        "standard_error": np.sqrt((1 - persistence**2) / annual.counts),
        "mean_return": annual.mean,
        "forecast_error": np.where(persistence > 0, regression.deviation, plain),
    }
    rows: list[dict[str, Any]] = [
        {name: float(values[row]) for name, values in columns.items()} for row in range(len(plain))
    ]
    return [
        None if flat else LagFit(**row) for row, flat in zip(rows, annual.constant, strict=True)
    ]


@dataclass(frozen=True, eq=False)
class GeltnerFisher(Pricer):
    """Forecasts take the sample's drift. The forward is the same at any drift.

    A higher drift raises the expected level and the premium that discounts it, by equal amounts.
    """

    estimate: LagFit
    quotes: QuotedCurve | None = None
    # The premium is left out of the index's recent growth only to attribute a price.
    premium_left_out: float = 0.0

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        estimate = lag_fits(terms.origin)[0]
        if estimate is None:
            raise InsufficientDataError(_CONSTANT)
        return cls(terms, estimate)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        fits, unknown = lag_fits(origins), (horizons, horizons)
        moments = np.array([fit.forecast(horizons) if fit else unknown for fit in fits])
        weights = np.array([fit.weight if fit else np.nan for fit in fits])
        return Forecasts.normal(
            moments[:, 0] + origins.samples.season(horizons),
            moments[:, 1] ** 2,
            remarks({_CONSTANT: np.isnan(weights)}),
            remarks({"no lag found, so a random walk": weights == 1}),
        )

    def forward(self, maturity: ArrayLike) -> Numbers:
        terms = self.terms
        if self.quotes:
            return self.quotes.forwards(terms, maturity)
        years, carry = np.maximum(terms.horizon(maturity), 1e-12), terms.carry(maturity)
        net_rate = np.log(carry / terms.spot) / years + self.premium_left_out
        effect = self.estimate.effect(years, net_rate, 0.0, 0.0).total
        return unwrap(carry * np.exp(effect * years) * terms.season(maturity))

    def parameters(self) -> dict[str, Any]:
        shown = {"weight": self.estimate.weight, "last_return": self.estimate.last_return}
        return shown if self.estimate.pace is None else shown | {"pace": self.estimate.pace}

    def fit_warnings(self, maturity: float) -> list[str]:
        weight = self.estimate.weight
        return [] if self.quotes else lag_warnings(1 - weight, weight, self.estimate.standard_error)

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        implied = {"lag_effect": by_maturity(quotes.maturities, quotes.mid)}
        return replace(self, quotes=quotes), implied

    def stripped(self) -> Self:
        return self._with_weight(1.0)

    def steps(self) -> dict[str, Pricer]:
        momentum = replace(self, premium_left_out=self.terms.market.risk_premium)
        return {"momentum": momentum, "risk premium": self}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        """The best fit has a posterior for ω, so it is drawn from a beta with the same moments."""
        if self.terms.fit == "annual":
            regression = Autoregressions.fit(self.terms.origin.annual, 1, "yule_walker")
            fits = _annual_fits(regression.resampled(count, generator))
            return (self._with_weight(fit.weight) if fit else None for fit in fits)
        mean = min(self.estimate.weight, 1 - 1e-9)
        size = max(mean * (1 - mean) / max(self.estimate.standard_error, 1e-9) ** 2 - 1, 1e-3)
        weights = generator.beta(mean * size, (1 - mean) * size, count)
        return (self._with_weight(max(weight, 0.001)) for weight in weights.tolist())

    def _with_weight(self, weight: float) -> Self:
        return replace(self, estimate=replace(self.estimate, weight=weight))
