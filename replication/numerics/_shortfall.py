"""Options on a weighted sum of lognormals, quickly enough for a portfolio."""

import numpy as np
from scipy.special import ndtr

from replication._checks import Array
from replication.numerics.lognormal_sum import LognormalSum

_FACTOR = np.linspace(-6, 9, 601)
_MASS = np.exp(-(_FACTOR**2) / 2) / np.exp(-(_FACTOR**2) / 2).sum()
_COARSE = slice(None, None, 20)


def expected_shortfall(total: LognormalSum, strikes: Array) -> Array:
    """:math:`E[(K - X)^+]` for each strike, checked against `LognormalSum.expected_excess`.

    Given the normal factor that drives X to first order, what is left is small, and is taken as
    normal with its exact variance. The factor is integrated on a grid.
    """
    exposure = total.covariance @ total.weights
    variance = total.weights @ exposure
    if variance < 1e-24:
        return np.maximum(strikes - total.mean, 0)
    slopes = exposure / np.sqrt(variance)
    terms = total.weights * np.exp(np.outer(_FACTOR, slopes) - slopes**2 / 2)
    rest = np.expm1(total.covariance - np.outer(slopes, slopes))
    left = np.maximum(np.vecdot(terms[_COARSE] @ rest, terms[_COARSE]), 1e-24)
    deviation = np.exp(np.interp(_FACTOR, _FACTOR[_COARSE], np.log(left)) / 2)
    gaps = strikes[:, None] - terms.sum(axis=1)
    scores = gaps / deviation
    return (gaps * ndtr(scores) + deviation * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)) @ _MASS
