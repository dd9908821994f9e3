"""Scores for forecasts of a distribution, and a test of equal accuracy."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtr

from replication._checks import Numbers, finite, positive, unwrap, whole_number


def normal_crps(mean: ArrayLike, deviation: ArrayLike, actual: ArrayLike) -> Numbers:
    """The continuous ranked probability score of a normal forecast. Lower is better."""
    deviation = positive("deviation", deviation)
    z = (finite("actual", actual) - finite("mean", mean)) / deviation
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    return unwrap(deviation * (z * (2 * ndtr(z) - 1) + 2 * density - 1 / np.sqrt(np.pi)))


def diebold_mariano(loss_differences: ArrayLike, overlap: int) -> tuple[float, float]:
    """The statistic and two-sided p-value for a mean loss difference of zero.

    Forecasts `overlap` or more origins apart share no period. The variance sums autocovariances
    to that lag, or takes Bartlett weights if those give more, with Harvey, Leybourne and Newbold's
    correction. Degrees of freedom are the independent periods less one. With fewer than three
    such periods both numbers are NaN. Checked by its size in simulation.
    """
    from statsmodels.tsa.stattools import acovf

    differences = finite("loss_differences", loss_differences)
    count = len(differences)
    independent = count / whole_number("overlap", overlap)
    if independent < 3 or np.ptp(differences) == 0:
        return np.nan, np.nan
    first, *rest = acovf(differences, nlag=overlap, fft=False)[:overlap]
    bartlett = 1 - np.arange(1, overlap) / overlap
    variance = (first + 2 * max(np.sum(rest), bartlett @ rest)) / count
    correction = (count + 1 - 2 * overlap + overlap * (overlap - 1) / count) / count
    statistic = differences.mean() * np.sqrt(correction / variance)
    return float(statistic), float(2 * stdtr(independent - 1, -abs(statistic)))
