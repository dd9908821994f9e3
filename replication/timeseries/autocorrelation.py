"""Sample autocorrelations and the Ljung–Box test."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import whole_number
from replication.timeseries._sample import varying_sample


def autocorrelations(returns: ArrayLike, lags: int) -> pd.Series:
    """The sample autocorrelations at lags 1 to `lags`, each divided by the full sample's size."""
    from statsmodels.tsa.stattools import acf

    values = varying_sample(returns, whole_number("lags", lags) + 3, f"lag {lags}")
    return pd.Series(acf(values, nlags=lags, fft=False)[1:], pd.RangeIndex(1, lags + 1, name="lag"))


def correlogram(returns: ArrayLike, lags: int) -> pd.DataFrame:
    """By lag: ``autocorrelation``, ``partial``, and the ``ljung_box`` statistic and ``p_value``.

    ``band`` is the 95% limit for white noise, :math:`1.96/\\sqrt{n}`.
    """
    from statsmodels.tsa.stattools import levinson_durbin, q_stat

    plain = autocorrelations(returns, lags)
    count = np.size(returns)
    statistic, p_value = q_stat(plain.to_numpy(), count)
    partial = levinson_durbin(np.r_[1, plain], lags, isacov=True)[2][1:]
    return plain.to_frame("autocorrelation").assign(
        partial=partial, ljung_box=statistic, p_value=p_value, band=1.96 / np.sqrt(count)
    )
