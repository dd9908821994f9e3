"""Sample autocorrelations and the Ljung–Box test.

Checked against statsmodels, which takes longer to import than every use of these takes to run.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import solve_toeplitz
from scipy.special import chdtrc

from replication._checks import whole_number
from replication.timeseries._sample import varying_sample


def autocorrelations(returns: ArrayLike, lags: int) -> pd.Series:
    """The sample autocorrelations of a series, with each sum divided by the full sample's size.

    Args:
        returns: One series, a value a period, in any units.
        lags: The longest lag, in periods.

    Returns:
        The autocorrelation by lag, from 1 to `lags`.

    Raises:
        InsufficientDataError: If there are fewer than `lags` + 3 returns, or they do not vary.

    Example:
        Those of van Bragt et al.'s Exhibit 1:

        >>> from replication import read_index
        >>> from replication.timeseries import autocorrelations
        >>> index = read_index("case-shiller-10", end="2011-03")
        >>> autocorrelations(index.log_returns, lags=3).round(2).tolist()
        [0.94, 0.82, 0.68]
    """
    values = varying_sample(returns, whole_number("lags", lags) + 3, f"lag {lags}")
    centred, index = values - values.mean(), pd.RangeIndex(1, lags + 1, name="lag")
    products = np.array([centred[lag:] @ centred[:-lag] for lag in index])
    return pd.Series(products / (centred @ centred), index)


def correlogram(returns: ArrayLike, lags: int) -> pd.DataFrame:
    r"""Autocorrelations and partial autocorrelations, with the Ljung–Box test.

    Args:
        returns: One series, a value a period, in any units.
        lags: The longest lag, in periods.

    Returns:
        A row a lag, with ``autocorrelation``, ``partial``, and the ``ljung_box`` statistic and
        ``p_value``. ``band`` is the 95% limit for white noise, :math:`1.96/\sqrt{n}`.
        ``standard_error`` is Bartlett's, which allows for the autocorrelation at shorter lags.

    Raises:
        InsufficientDataError: If there are fewer than `lags` + 3 returns, or they do not vary.
    """
    plain = autocorrelations(returns, lags)
    count, values, steps = np.size(returns), plain.to_numpy(), plain.index.to_numpy()
    statistic = count * (count + 2) * np.cumsum(values**2 / (count - steps))
    return plain.to_frame("autocorrelation").assign(
        partial=[solve_toeplitz(np.r_[1, values[: k - 1]], values[:k])[-1] for k in steps],
        ljung_box=statistic,
        p_value=chdtrc(steps, statistic),
        band=1.96 / np.sqrt(count),
        standard_error=np.sqrt((1 + 2 * (np.cumsum(values**2) - values**2)) / count),
    )
