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
    """The posterior over candidates and their states on an index's last date, from :func:`fit`.

    Attributes:
        index: The sample.
    """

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
        """The posterior mean and spread of the parameters, and of the view of today.

        Returns:
            A row for each column of `candidates`, other than the weight and the drift's two
            parameters, with its weighted ``mean``, and as ``spread`` its standard deviation across
            the candidates.
        """
        table = self.candidates.drop(columns=["drift_spread", "drift_reversion"])
        weights = table.pop("weight")
        mean = weights @ table
        return pd.DataFrame({"mean": mean, "spread": np.sqrt(weights @ (table - mean) ** 2)})

    def forecast(self, years: ArrayLike) -> NormalMixture:
        """The real-world forecast of the index's log growth from its last level.

        Args:
            years: The horizon, or several, up to 100.

        Returns:
            A mixture for each horizon, of the log growth over the whole of it.
        """
        horizons = between("years", years, 0, LONGEST)
        found = self._posterior.forecast(horizons.ravel())
        parts = (found.weights, found.means, found.deviations)
        return NormalMixture(*(part.reshape(*horizons.shape, part.shape[-1]) for part in parts))

    def fan(
        self, years: float = 5, probabilities: Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95)
    ) -> pd.DataFrame:
        """Real-world quantiles of the index's future level, for a fan chart.

        Args:
            years: How far ahead to go.
            probabilities: Those of the quantiles, each between 0 and 1.

        Returns:
            Index levels, with a column a probability and a row a period, from the last published.
        """
        count = self.index.periods_per_year
        last = int(np.ceil(between("years", single("years", years), 0, LONGEST) * count))
        growth, level = self.forecast(np.arange(last + 1) / count), self.index.levels.iloc[-1]
        wanted = finite("probabilities", probabilities).ravel().tolist()
        quantiles = {each: level * np.exp(growth.quantile(each)) for each in wanted}
        return pd.DataFrame(quantiles, pd.period_range(self.index.end, periods=last + 1))

    def pricing(self, rates: ZeroCurve | float, income_yield: float = 0.0) -> Pricing:
        """The prices of contracts on the index, as of its last date.

        Args:
            rates: A zero curve, or one flat rate, compounded continuously.
            income_yield: The income per year that the index leaves out, compounded continuously.

        Returns:
            Forwards, options and swaps, in the index's own points.
        """
        curve = rates if isinstance(rates, ZeroCurve) else ZeroCurve.flat(single("rates", rates))
        income = float(between("income_yield", single("income_yield", income_yield), -1, 1))
        level = float(self.index.levels.iloc[-1])
        return Pricing(
            self._posterior, level, partial(_carry, curve, income), curve.discount, income
        )


def fit(index: PriceIndex, prior: Prior | None = None) -> SynthesisFit:
    """Fit the synthesis, by weighing each candidate by how well it would have forecast the index.

    The forecasts are made period by period. There is no optimiser, and every candidate is stable,
    so any six years of levels give a fit.

    Args:
        index: Monthly, quarterly or annual.
        prior: The candidates and the usual growth and volatility; by default the book's.

    Returns:
        The posterior on the index's last date.

    Raises:
        InsufficientDataError: If the index spans less than six years.
        InputError: If `index` is not a :class:`~replication.indices.PriceIndex`, or `prior` not a
            :class:`Prior`.

    Example:
        >>> from replication import read_index
        >>> from replication.models import synthesis
        >>> fitted = synthesis.fit(read_index("case-shiller-10", end="2007-06"))
        >>> prices = fitted.pricing(rates=0.05, income_yield=0.01)
        >>> (prices.forward([1, 3, 5]) / prices.level).round(2).tolist()
        [0.96, 0.99, 1.05]
    """
    if not isinstance(index, PriceIndex):
        raise InputError("index must be a PriceIndex; read_index makes one")
    if not isinstance(prior, Prior | None):
        raise InputError(f"prior must be a synthesis.Prior, not {prior!r}")
    index.require_years(LEAST_YEARS, "fitting the synthesis")
    return SynthesisFit(index, posterior_at(index, np.array([len(index) - 1]), prior or Prior()))


def _carry(curve: ZeroCurve, income_yield: float, years: Array) -> Array:
    return (curve.zero_rate(years) - income_yield) * years
