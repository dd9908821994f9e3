"""The model fitted to an index, and its forecasts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, between, finite, single
from replication.errors import InputError
from replication.indices import PriceIndex
from replication.models.synthesis._filtering import LEAST_YEARS, Posterior, posterior_at
from replication.models.synthesis.dynamics import BACKLOG, DRIFT, GAP
from replication.models.synthesis.pricing import LONGEST, Pricing
from replication.models.synthesis.priors import Prior
from replication.rates import ZeroCurve
from replication.timeseries import NormalMixture


@dataclass(frozen=True, eq=False)
class SynthesisFit:
    """What :func:`fit` believes on the index's last date."""

    index: PriceIndex
    _posterior: Posterior = field(repr=False)

    @property
    def candidates(self) -> pd.DataFrame:
        """Each candidate's parameters, its ``weight``, and its view of today, in a row.

        That view is the trend's ``growth`` a year; the ``gap`` of the efficient price above its
        trend and the ``backlog`` that the index has yet to show, both in logs; and the
        ``volatility`` of an annual return.
        """
        posterior, prior = self._posterior, self._posterior.prior
        own, states = prior.candidates.values, posterior.states[0]
        delayed = states[:, BACKLOG] + prior.growth * own["lag"]
        return pd.DataFrame(own).assign(
            weight=posterior.weights[0],
            growth=states[:, DRIFT] + prior.growth,
            gap=states[:, GAP],
            backlog=(1 - own["immediate"]) * delayed,
            volatility=posterior.volatility(np.ones(1))[0, :, 0],
        )

    def summary(self) -> pd.DataFrame:
        """The weighted ``mean`` of each column of `candidates`, and its ``spread`` across them."""
        table = self.candidates.drop(columns=["drift_spread", "drift_reversion"])
        weights = table.pop("weight")
        mean = weights @ table
        return pd.DataFrame({"mean": mean, "spread": np.sqrt(weights @ (table - mean) ** 2)})

    def forecast(self, years: ArrayLike) -> NormalMixture:
        """Real-world log growth from the last level: a mixture for each of `years`."""
        horizons = between("years", years, 0, LONGEST)
        found = self._posterior.forecast(horizons.ravel())
        parts = (found.weights, found.means, found.deviations)
        return NormalMixture(*(part.reshape(*horizons.shape, part.shape[-1]) for part in parts))

    def fan(
        self, years: float = 5, probabilities: Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95)
    ) -> pd.DataFrame:
        """Quantiles of the level, a column each, at every date up to `years` ahead."""
        count = self.index.periods_per_year
        last = int(np.ceil(between("years", single("years", years), 0, LONGEST) * count))
        growth, level = self.forecast(np.arange(last + 1) / count), self.index.levels.iloc[-1]
        wanted = finite("probabilities", probabilities).ravel().tolist()
        quantiles = {each: level * np.exp(growth.quantile(each)) for each in wanted}
        return pd.DataFrame(quantiles, pd.period_range(self.index.end, periods=last + 1))

    def pricing(self, rates: ZeroCurve | float, income_yield: float = 0.0) -> Pricing:
        """Prices in the index's own points, on a zero curve or at one flat, continuous rate."""
        curve = rates if isinstance(rates, ZeroCurve) else ZeroCurve.flat(single("rates", rates))
        income = float(between("income_yield", single("income_yield", income_yield), -1, 1))
        level = float(self.index.levels.iloc[-1])
        return Pricing(
            self._posterior, level, partial(_carry, curve, income), curve.discount, income
        )


def fit(index: PriceIndex, prior: Prior | None = None) -> SynthesisFit:
    """Weigh every candidate by how well it would have forecast the index, period by period.

    There is no optimiser, and every candidate is stable, so any six years of levels give a fit.
    """
    if not isinstance(index, PriceIndex):
        raise InputError("index must be a PriceIndex; read_index makes one")
    if not isinstance(prior, Prior | None):
        raise InputError(f"prior must be a synthesis.Prior, not {prior!r}")
    index.require_years(LEAST_YEARS, "fitting the synthesis")
    return SynthesisFit(index, posterior_at(index, np.array([len(index) - 1]), prior or Prior()))


def _carry(curve: ZeroCurve, income_yield: float, years: Array) -> Array:
    return (curve.zero_rate(years) - income_yield) * years
