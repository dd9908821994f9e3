"""Two forecasting benchmarks that are told no growth rate: a damped trend and a pooled regression.

Both have a moving volatility and fat tails. Their settings were chosen on the countries that the
synthesis was developed on, from 17 variants of the first and 33 of the second, and then frozen.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._arguments import argument
from replication._checks import Array
from replication._clock import months_per_period
from replication._snapshot import as_snapshot
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models._base import Model
from replication.models._estimated import origin
from replication.models._origins import Forecasts, Origins, remarks
from replication.models._past import seasonal_growth
from replication.models._pooled_regression import PooledRegressions
from replication.models._simulation import Measure
from replication.models._trend_filter import trend_paths
from replication.models.carry import CashAndCarry
from replication.timeseries import NormalMixture
from replication.timeseries._samples import between_dates, whole_periods

__all__ = ["DampedTrend", "PooledAR"]

# Three normals with a kurtosis of 6, as Student's t has at six degrees of freedom. Unlike it, they
# give the level a finite mean.
_TAIL_WEIGHTS, _WIDTHS = np.array([0.45, 0.45, 0.1]), np.array([0.6, 1.05, 2.0])
_TAIL_WIDTHS = _WIDTHS / np.sqrt(_TAIL_WEIGHTS @ _WIDTHS**2)


class DampedTrend(CashAndCarry):
    """Exponential smoothing with a damped trend, fitted to the index's own past. It is a forecast
    with no view of risk, so its prices are those of cash and carry.

    It is ETS(A,Ad,N) in logs, averaged over a grid of its three parameters by their likelihood so
    far. The trend fades to a shrunken mean of past growth.

    Example:
        >>> from replication import Market
        >>> from replication.models.benchmarks import DampedTrend
        >>> falling = DampedTrend.fit(Market.load(as_of="2007-12"))
        >>> bool(falling.forecast(1).mean[0] < 0)
        True
    """

    name, label, colour = "damped_trend", "Damped trend", "#4D4D4D"

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        if measure == "pricing":
            return super().simulate(periods, paths, generator, measure)
        self._require_every_period()
        index, ahead = self.market.index, np.arange(periods)
        logs, ends = np.log(index.levels.to_numpy()), origin(self.market).ends
        law = trend_paths(logs, index.periods_per_year, ends, periods)
        echoes = np.triu(law.responses[0, ahead - ahead[:, None]])
        noise = generator.normal(0, law.volatilities[0], (paths, periods)) @ echoes
        noise += generator.normal(0, law.drift_errors[0], (paths, 1)) * (ahead + 1)
        noise *= generator.choice(_TAIL_WIDTHS, (paths, 1), p=_TAIL_WEIGHTS)
        means = self.forecast(self.market.maturities(periods)).mean
        return self.market.spot * np.exp(means + noise)

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        horizons = np.atleast_1d(self.market.horizon(maturity))
        return fat_tailed(*(each[0] for each in _trend_moments(origin(self.market), horizons)))

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        failures = remarks({"the returns do not vary": origins._annual.constant})
        return Forecasts(fat_tailed(*_trend_moments(origins, horizons)), failures)


@dataclass(frozen=True, eq=False)
class PooledAR(Model):
    """A direct regression of growth on past growth, pooled over a panel of indices.

    Each horizon has its own robust ridge regression, on the index's mean growth, its growth over
    the last quarter and 1, 3 and 10 years, and its volatility. Separate regressions say nothing of
    how one date's level goes with another's, so the model has no paths and gives no prices.
    """

    _panel: tuple[PriceIndex, ...]

    name, label, colour = "pooled_ar", "Pooled regression", "#B8A000"

    @classmethod
    def fit(cls, market: Market, panel: Sequence[PriceIndex] = ()) -> Self:
        """Pool an index with others.

        Args:
            market: That of the index to forecast.
            panel: The others, at any frequencies. Their levels after its last are not used, and
                one that has its name is left out.

        Returns:
            The fitted model.

        Raises:
            InsufficientDataError: If there is no other index, or this one has under six years.
        """
        if not all(isinstance(each, PriceIndex) for each in panel):
            raise InputError(f"each of {argument('panel')} must be a PriceIndex")
        own = origin(as_snapshot(market)).index
        others = [each for each in panel if each.name != own.name]
        if not others:
            raise InsufficientDataError(NEEDS_PANEL)
        return cls((own, *others))

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        raise InsufficientDataError("a direct regression forecasts each date alone, with no paths")

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        known, horizons = origin(self.market), np.atleast_1d(self.market.horizon(maturity))
        months = _months_ahead(known.index, horizons)
        pool = PooledRegressions.of(self._panel, set(months), known.fit == "annual")
        return fat_tailed(*(each[0] for each in pool.moments(known.index, known.ends, months)))

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        if origins._pooled is None:
            raise InsufficientDataError(NEEDS_PANEL)
        months = _months_ahead(origins.index, horizons)
        return Forecasts(fat_tailed(*origins._pooled(origins.index, origins.ends, months)))


NEEDS_PANEL = "pooled_ar is fitted across a panel, so it needs a backtest of two or more indices"


def fat_tailed(mean: Array, deviation: Array) -> NormalMixture:
    widths = np.maximum(deviation, 1e-12)[..., None] * _TAIL_WIDTHS
    return NormalMixture(_TAIL_WEIGHTS, mean[..., None], widths)


def _trend_moments(origins: Origins, horizons: Array) -> tuple[Array, Array]:
    """The annual fit filters each season's own yearly levels."""
    logs, count = np.log(origins.index.levels.to_numpy()), origins.index.periods_per_year
    step = count if origins.fit == "annual" else 1
    ahead = horizons * (count // step)
    periods = max(int(whole_periods(ahead.max())), 1)
    moments = np.zeros((2, len(origins.ends), periods + 1))
    for first in np.unique(origins.ends % step):
        rows, own = origins.ends % step == first, logs[first::step]
        ends = origins.ends[rows] // step
        law = trend_paths(own, count // step, ends, periods)
        season = seasonal_growth(own, count // step, periods)[ends]
        moments[:, rows, 1:] = law.means + season, law.variances
    mean, variance = between_dates(moments, ahead)
    return mean, np.sqrt(variance)


def _months_ahead(index: PriceIndex, horizons: Array) -> list[int]:
    periods = horizons * index.periods_per_year
    if np.abs(periods - periods.round()).max() > 1e-6 or periods.min() < 0.5:
        raise InsufficientDataError(
            "a direct regression forecasts only the index's own later dates"
        )
    return (periods.round().astype(int) * months_per_period(index)).tolist()
