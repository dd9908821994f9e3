"""Damped-trend exponential smoothing, in one pass that serves every origin."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from replication._checks import Array
from replication.models._past import adjusted_returns, faded_mean, faded_sum

# ETS(A,Ad,N) is averaged over this grid, since ten years of data leave its optimum erratic.
# The share of a trend that outlives a year, the level's gain, and the trend's as a share of that.
_GRID = np.array(list(product((0.3, 0.55, 0.75), (1, 0.75, 0.5), (0.15, 0.4, 0.7, 1)))).T
# The trend fades to this share of the index's own mean growth, which is a noisy guide, and is
# shrunk further as if this many years of no growth had come first.
_DRIFT_SHARE, _DRIFT_PRIOR_YEARS = 0.7, 10
# Half-lives in years: of the evidence for a grid point, and of the two measures of volatility.
_MEMORY, _FAST_MEMORY, _SLOW_MEMORY = 15, 1, 10
# The fast measure starts with this share of the volatility, which fades at this speed a year.
_FAST_SHARE, _FAST_FADE = 0.6, 0.4
# From a mean absolute error to a standard deviation, with fat tails.
_WIDTH = 1.3


@dataclass(frozen=True, eq=False)
class TrendPaths:
    """The seasonally adjusted future: a row an origin, and a column a period ahead.

    Log growth is `means`, plus shocks of size `volatilities` that each echo through `responses`,
    plus the periods gone times an error of size `drift_errors`.
    """

    means: Array
    volatilities: Array
    responses: Array
    drift_errors: Array

    @property
    def variances(self) -> Array:
        pairs = zip(self.volatilities**2, self.responses**2, strict=True)
        periods = np.arange(1, self.means.shape[1] + 1)
        shocks = np.array([np.convolve(*pair)[: len(periods)] for pair in pairs])
        return shocks + np.outer(self.drift_errors, periods) ** 2


def trend_paths(logs: Array, count: int, ends: NDArray[np.int_], periods: int) -> TrendPaths:
    """From the positions `ends` of log levels with `count` to a year, each from its own past."""
    returns = adjusted_returns(logs[: ends.max() + 1], count)
    positions = np.arange(len(returns))
    drifts = _DRIFT_SHARE * returns.cumsum() / (positions + _DRIFT_PRIOR_YEARS * count)
    damping, level_gain, trend_gain = _GRID[0] ** (1 / count), _GRID[1], _GRID[1] * _GRID[2]

    errors, trends = np.zeros((2, len(returns), len(damping)))
    for time in positions[1:]:
        kept = damping * trends[time - 1]
        expected = drifts[time - 1] + kept - (1 - level_gain) * errors[time - 1]
        errors[time] = returns[time] - expected
        trends[time] = kept + trend_gain * errors[time]

    # The first year's errors measure only the arbitrary start.
    sizes, rows = np.abs(errors[count + 1 :]) + 1e-12, ends - count - 1
    usual, fast, slow = (
        faded_mean(sizes, years * count)[rows] for years in (_MEMORY, _FAST_MEMORY, _SLOW_MEMORY)
    )
    # A Laplace likelihood, tempered so that a monthly index does not settle on one grid point.
    seen = faded_sum(np.ones((len(sizes), 1)), _MEMORY * count)[rows]
    weights = softmax(-2 * seen * np.log(usual) / np.sqrt(count), axis=1)
    fast, slow = (_WIDTH * np.sum(weights * each, axis=1, keepdims=True) for each in (fast, slow))

    ahead = np.arange(periods)
    sums = np.cumsum(damping[:, None] ** (ahead + 1), axis=1)
    noise = (weights * errors[ends]) @ (1 - level_gain)
    means = (weights * trends[ends]) @ sums + np.outer(drifts[ends], ahead + 1) - noise[:, None]
    echoes = level_gain[:, None] + trend_gain[:, None] * np.pad(sums[:, :-1], ((0, 0), (1, 0)))
    lasting = weights @ (level_gain + trend_gain * damping / (1 - damping))
    return TrendPaths(
        means,
        slow + (fast - slow) * _FAST_SHARE * np.exp(-_FAST_FADE * ahead / count),
        weights @ echoes,
        _DRIFT_SHARE * slow[:, 0] * lasting / np.sqrt(ends),
    )
