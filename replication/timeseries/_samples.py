"""Many samples of returns as one array: a backtest's origins, or a bootstrap's draws."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replication._checks import Array


@dataclass(frozen=True, eq=False)
class Samples:
    """Log returns, a row a sample, latest first, and NaN before a sample starts.

    `seasons` is the pattern that was taken out: column k is the log level's seasonal part k
    periods after the origin, less the origin's own.
    """

    returns: Array
    periods_per_year: int
    seasons: Array

    @classmethod
    def of(cls, returns: Array, periods_per_year: int) -> Samples:
        return cls(returns, periods_per_year, np.zeros((len(returns), 1)))

    @cached_property
    def counts(self) -> NDArray[np.int_]:
        return np.sum(~np.isnan(self.returns), axis=1)

    @cached_property
    def mean(self) -> Array:
        return np.nansum(self.returns, axis=1) / self.counts

    @cached_property
    def centred(self) -> Array:
        """Returns less their mean, and zero before the start, so that sums can ignore it."""
        return np.nan_to_num(self.returns - self.mean[:, None])

    @cached_property
    def logs(self) -> Array:
        """Log levels, latest first, less the latest."""
        return np.pad(-np.cumsum(self.returns, axis=1), ((0, 0), (1, 0)))

    @cached_property
    def constant(self) -> NDArray[np.bool_]:
        return np.abs(self.centred).max(axis=1) < 1e-9

    def adjusted(self) -> Samples:
        """Less each season's mean return, as `seasonally_adjusted` does for one sample."""
        count, (rows, width) = self.periods_per_year, self.returns.shape
        padded = np.pad(self.returns, ((0, 0), (0, -width % count)), constant_values=np.nan)
        effects = np.nanmean(padded.reshape(rows, -1, count), axis=1)
        effects -= effects.mean(axis=1, keepdims=True)
        seasons = np.pad(np.cumsum(effects[:, :0:-1], axis=1), ((0, 0), (1, 0)))
        return Samples(self.returns - effects[:, np.arange(width) % count], count, seasons)

    def season(self, years: ArrayLike) -> Array:
        """The seasonal part of log growth over `years` from each origin."""
        count = self.seasons.shape[1]
        return between_dates(np.c_[self.seasons, self.seasons[:, 0]], np.mod(years, 1) * count)


def whole_periods(periods: ArrayLike) -> NDArray[np.int_]:
    """Rounded up, but not by rounding error."""
    return np.ceil(np.asarray(periods) - 1e-9).astype(int)


def between_dates(path: Array, periods: ArrayLike) -> Array:
    """A path, whose last axis counts periods from zero, at any time: linear between its dates."""
    later = whole_periods(periods)
    early = later - np.asarray(periods)
    return (1 - early) * path[..., later] + early * path[..., np.maximum(later - 1, 0)]
