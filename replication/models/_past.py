"""Running summaries of an index, in which each date uses only what came before it."""

import numpy as np

from replication._checks import Array
from replication.models._season import faded_sum, seasonal_patterns


def faded_mean(values: Array, periods: float) -> Array:
    """At each row, the mean of the rows so far, whose weights halve for each `periods` of age."""
    return faded_sum(values, periods) / faded_sum(np.ones_like(values), periods)


def adjusted_returns(logs: Array, count: int) -> Array:
    """The return to each level, less the seasonal effect as known then. The first is zero."""
    positions = np.arange(len(logs))
    effects = seasonal_patterns(logs, count)[positions, positions % count]
    return np.diff(logs, prepend=logs[0]) - effects


def seasonal_growth(logs: Array, count: int, periods: int) -> Array:
    """From each level, the seasonal part of log growth over 1 to `periods` periods."""
    seasons = (np.arange(len(logs))[:, None] + np.arange(1, periods + 1)) % count
    return np.take_along_axis(seasonal_patterns(logs, count), seasons, axis=1).cumsum(axis=1)
