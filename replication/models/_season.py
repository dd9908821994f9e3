"""A seasonal pattern that is learned as the index unfolds, and shrunk to nothing if it is weak.

The synthesis and the benchmarks share it, so that none wins by the calendar.
"""

import numpy as np
from scipy.linalg import solve_banded

from replication._checks import Array

_MEMORY = 12.0


def faded_sum(values: Array, periods: float) -> Array:
    """At each row, the sum of the rows so far, halved for each `periods` of age."""
    # scipy.signal's filter would do, but takes half a second to import.
    recursion = np.outer([1, -(0.5 ** (1 / periods))], np.ones(len(values)))
    return solve_banded((1, 0), recursion, values, check_finite=False)


def seasonal_patterns(logs: Array, count: int) -> Array:
    """Row t was known at t; column k is the effect on returns at positions k modulo `count`."""
    if count == 1:
        return np.zeros((len(logs), 1))
    positions, returns = np.arange(len(logs)), np.diff(logs, prepend=logs[0])
    # A return is set against the year centred on it, so it is known half a year later.
    usual = np.convolve(returns, np.r_[0.5, np.ones(count - 1), 0.5] / count)[: len(logs)]
    known = (positions > count).astype(float)
    excess = known * (np.roll(returns, count // 2) - usual)
    seasons = np.eye(count)[(positions - count // 2) % count] * known[:, None]
    memory = _MEMORY * count
    weight = faded_sum(seasons, memory) + 1e-12
    means = faded_sum(seasons * excess[:, None], memory) / weight
    years = np.mean(weight**2 / (faded_sum(seasons, memory / 2) + 1e-12), axis=1)
    within = faded_sum(excess**2, memory) - np.sum(weight * means**2, axis=1)
    error = np.maximum(within, 0) / weight.sum(axis=1) / np.maximum(years - 1, 0.1)
    means -= means.mean(axis=1, keepdims=True)
    believed = np.clip(1 - error / (np.mean(means**2, axis=1) + 1e-30), 0, 1)
    return means * believed[:, None]
