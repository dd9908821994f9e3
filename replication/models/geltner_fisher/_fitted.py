"""Geltner and Fisher's equilibrium as a `Model`: cash and carry, with a lag effect."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, unwrap
from replication._snapshot import as_snapshot
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models._base import Estimates, Model
from replication.models._estimated import Estimated, by_maturity, lag_warnings, origin
from replication.models._origins import Forecasts, Origins, normal_forecasts, remarks
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure
from replication.models.geltner_fisher.estimation import LagFit, fit_log_levels
from replication.timeseries import NormalMixture
from replication.timeseries._autoregressions import Autoregressions, continued
from replication.timeseries._samples import Samples

_CONSTANT = "estimating the lag needs returns that vary, and these are constant"


def lag_fits(origins: Origins, method: str = "likelihood") -> list[LagFit | None]:
    """The fit at each origin; None where the returns do not vary."""
    if "annual" in (origins.fit, method):
        return _annual_fits(origins._annual)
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
class GeltnerFisher(Estimated):
    """The index lags market prices, and the forward allows for its catching up.

    Forecasts take the sample's drift. The forward is the same at any drift, since a higher one
    raises the expected level and the premium that discounts it by equal amounts. The paper prices
    no options, so nor does this.

    Attributes:
        estimate: The lag, and the index's latest pace.
    """

    estimate: LagFit
    _quotes: QuotedCurve | None = None
    # The premium is left out of the index's recent growth only to attribute a price.
    _premium_left_out: float = 0.0

    name, label, colour = "geltner_fisher", "Geltner–Fisher", "#0072B2"
    gives_options = False

    @classmethod
    def fit(cls, market: Market) -> Self:
        known = as_snapshot(market)
        estimate = lag_fits(origin(known))[0]
        if estimate is None:
            raise InsufficientDataError(_CONSTANT)
        return cls(known, estimate)

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        self._require_every_period()
        fit, years = self.estimate, self.market.maturities(periods)
        # As in `LagFit.forecast`, any index but an annual one catches up monthly.
        count = 1 if fit.periods_per_year == 1 else 12
        kept, step = (1 - fit.weight) ** (1 / count), count // fit.periods_per_year
        size = fit.forecast_error / np.linalg.norm(1 - kept ** np.arange(1, count + 1))
        prices = generator.normal(0, size, (paths, periods * step)).cumsum(axis=1)
        noise = continued(np.array([[kept]]), np.zeros((1, 1)), (1 - kept) * prices)
        noise, growth = noise[:, step - 1 :: step], self.forecast(years)
        if measure == "real":
            return self.market.spot * np.exp(growth.mean + noise)
        return self.forward(years) * np.exp(
            self._volatility_scale * noise - (self._volatility_scale * growth.deviation) ** 2 / 2
        )

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        mean, deviation = self.estimate.forecast(np.maximum(self.market.horizon(maturity), 1e-12))
        return self._normal_growth(maturity, mean, deviation**2)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        fits, unknown = lag_fits(origins), (horizons, horizons)
        moments = np.array([fit.forecast(horizons) if fit else unknown for fit in fits])
        weights = np.array([fit.weight if fit else np.nan for fit in fits])
        return normal_forecasts(
            moments[:, 0] + origins._samples.season(horizons),
            moments[:, 1] ** 2,
            remarks({_CONSTANT: np.isnan(weights)}),
            remarks({"no lag found, so a random walk": weights == 1}),
        )

    def forward(self, maturity: ArrayLike) -> Numbers:
        market = self.market
        if self._quotes:
            return self._quotes.forwards(market, maturity)
        years, carry = np.maximum(market.horizon(maturity), 1e-12), market.carry(maturity)
        net_rate = np.log(carry / market.spot) / years + self._premium_left_out
        effect = self.estimate.effect(years, net_rate, 0.0, 0.0).total
        return unwrap(carry * np.exp(effect * years) * self._season(maturity))

    def fitted_parameters(self) -> Estimates:
        shown: Estimates = {
            "weight": self.estimate.weight,
            "last_return": self.estimate.last_return,
        }
        return shown if self.estimate.pace is None else shown | {"pace": self.estimate.pace}

    def fit_warnings(self, maturity: float) -> list[str]:
        weight = self.estimate.weight
        return (
            [] if self._quotes else lag_warnings(1 - weight, weight, self.estimate.standard_error)
        )

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        implied: Estimates = {"lag_effect": by_maturity(quotes.maturities, quotes.mid)}
        return replace(self, _quotes=quotes), implied

    def _stripped(self) -> Self:
        return self._with_weight(1.0)

    def _attribution_steps(self) -> dict[str, Model]:
        momentum = replace(self, _premium_left_out=self.market.risk_premium)
        return {"momentum": momentum, "risk premium": self}

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        if self.market.fit == "annual":
            regression = Autoregressions.fit(origin(self.market)._annual, 1, "yule_walker")
            fits = _annual_fits(regression.resampled(count, generator))
            return (self._with_weight(fit.weight) if fit else None for fit in fits)
        # The best fit has a posterior for ω, so it is drawn from a beta with the same moments.
        mean = min(self.estimate.weight, 1 - 1e-9)
        size = max(mean * (1 - mean) / max(self.estimate.standard_error, 1e-9) ** 2 - 1, 1e-3)
        weights = generator.beta(mean * size, (1 - mean) * size, count)
        return (self._with_weight(max(weight, 0.001)) for weight in weights.tolist())

    def _with_weight(self, weight: float) -> Self:
        return replace(self, estimate=replace(self.estimate, weight=weight))
