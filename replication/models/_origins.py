"""The dates from which a model forecasts, and its forecasts from all of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from replication._checks import Array
from replication._clock import months_per_period
from replication._snapshot import MarketSnapshot
from replication.indices import PriceIndex
from replication.market import Market
from replication.timeseries import Ensemble, NormalMixture
from replication.timeseries._samples import Samples

# A sentence for each sample, or "" where there is nothing to say.
Remarks = NDArray[np.str_]
# The years of history before the first origin.
FIRST_YEARS = 10
# From an index, its origins and the months ahead, to a panel's forecast mean and deviation.
PooledMoments = Callable[[PriceIndex, NDArray[np.int_], list[int]], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Origins:
    """The dates of a backtest, as :meth:`Model.forecasts` is given them.

    Attributes:
        index: The whole index. A forecast may use it only up to its own origin.
        ends: For each origin, the position of the last level that was known.
        fit: ``"best"`` or ``"annual"``.
        unpublished: How many periods had ended by each origin, but were not yet known.
        market: The index with its rates; if None, a flat 3.5% and :class:`Market`'s defaults.
    """

    index: PriceIndex
    ends: NDArray[np.int_]
    fit: str = "best"
    unpublished: int = 0
    market: Market | None = None
    _pooled: PooledMoments | None = field(default=None, repr=False, kw_only=True)

    def market_at(self, end: int) -> MarketSnapshot:
        """What was known at one origin.

        Args:
            end: One of `ends`.

        Returns:
            What :meth:`Model.fit` is given there.
        """
        lag = self.unpublished * months_per_period(self.index)
        known = self._market.as_of(self.index.start + int(end) + self.unpublished)
        return MarketSnapshot.of(known, publication_lag=lag, fit=self.fit)

    @cached_property
    def _market(self) -> Market:
        return self.market or Market.load(self.index)

    @cached_property
    def _annual(self) -> Samples:
        """The annual returns that end at each origin."""
        return Samples.of(self._returns(self.index.periods_per_year), 1)

    @cached_property
    def _samples(self) -> Samples:
        """What the papers' models are fitted to."""
        if self.fit == "annual" or self.index.periods_per_year == 1:
            return self._annual
        return Samples.of(self._returns(1), self.index.periods_per_year).adjusted()

    def _returns(self, step: int) -> Array:
        logs = np.log(self.index.levels.to_numpy())
        positions = self.ends[:, None] - np.arange(0, self.ends.max() + 1, step)
        return -np.diff(np.where(positions >= 0, logs[positions], np.nan), axis=1)


@dataclass(frozen=True, eq=False)
class Forecasts:
    """A model's forecasts from many origins, as :meth:`Model.forecasts` returns them.

    Attributes:
        growth: Real-world log growth from the last known level: a row an origin, and a column a
            horizon. Where a fit failed, it holds any valid numbers.
        failures: For each origin, why the model has no fit there, or "".
        notes: For each origin, the limit that the fit reached, or "".
    """

    growth: NormalMixture | Ensemble
    failures: Remarks | str = ""
    notes: Remarks | str = ""


def normal_forecasts(
    mean: Array, variance: Array, failures: Remarks, notes: Remarks | str = ""
) -> Forecasts:
    fitted = (failures == "")[:, None]
    moments = np.where(fitted, mean, 0), np.sqrt(np.where(fitted, variance, 1))
    return Forecasts(NormalMixture.normal(*moments), failures, notes)


def remarks(cases: dict[str, NDArray[np.bool_]]) -> Remarks:
    """For each sample, the first sentence whose condition holds."""
    return np.select(list(cases.values()), list(cases), "")
