"""First-order appraisal smoothing, and its inverse."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, between, finite, whole_number
from replication.errors import InputError, InsufficientDataError
from replication.timeseries._sample import varying_sample
from replication.timeseries.autocorrelation import autocorrelations


def smooth(returns: ArrayLike, persistence: float, previous: float = 0.0) -> Array:
    r"""First-order appraisal smoothing of returns, :math:`s_t = (1 - \phi) r_t + \phi s_{t-1}`.

    Args:
        returns: The market's, with time along the last axis.
        persistence: The weight :math:`\phi` of the last smoothed return, from −1 to 1.
        previous: The smoothed return in the period before the first.

    Returns:
        The smoothed returns, in the same shape and units.
    """
    between("persistence", persistence, -1, 1)
    smoothed = (1 - persistence) * np.atleast_1d(finite("returns", returns))
    last = finite("previous", previous)
    for period in range(smoothed.shape[-1]):
        smoothed[..., period] += persistence * last
        last = smoothed[..., period]
    return smoothed


def unsmooth(returns: ArrayLike, persistence: float | None = None) -> pd.Series:
    r"""The market's returns, recovered from those of an index that smooths them to first order.

    It is :math:`r_t = (s_t - \phi s_{t-1}) / (1 - \phi)`, which keeps the mean return.

    Args:
        returns: The index's, one a period, oldest first.
        persistence: The weight :math:`\phi` per period; by default the first autocorrelation.

    Returns:
        The unsmoothed returns, in the same units. The first is lost.

    Raises:
        InputError: Unless `persistence` is from −1 to below 1.

    Example:
        >>> from replication.timeseries import smooth, unsmooth
        >>> appraised = smooth([0.02, 0.10, -0.04], persistence=0.6)
        >>> appraised.round(4).tolist()
        [0.008, 0.0448, 0.0109]
        >>> unsmooth(appraised, persistence=0.6).round(4).tolist()
        [0.1, -0.04]
    """
    series = pd.Series(returns)
    finite("returns", series)
    if persistence is None:
        persistence = autocorrelations(series, 1).iloc[0]
    if not -1 <= persistence < 1:
        raise InputError(f"persistence must be from -1 to below 1, not {persistence:g}")
    return ((series - persistence * series.shift()) / (1 - persistence)).iloc[1:]


def unsmoothed_volatility(log_returns: ArrayLike, periods_per_year: int) -> float:
    r"""The market's volatility, if the index smooths it to first order each period.

    It uses every twelve-month window, so seasonality cancels. Annual returns of a faster index are
    not themselves first order, so the smoothing is solved for from their autocorrelation. A sample
    of T years understates that, so :math:`(1 + 3\rho)/T` is added to it, except on an annual index,
    where this overshoots. Even with 35 years the result is often a third out.

    Args:
        log_returns: The index's, one a period, oldest first.
        periods_per_year: How many of them make a year.

    Returns:
        The volatility per year.

    Raises:
        InsufficientDataError: If there are less than five years of returns, or they do not vary.
    """
    if np.size(log_returns) < 5 * whole_number("periods_per_year", periods_per_year):
        raise InsufficientDataError(
            "unsmoothing needs 5 years of data, and there are "
            f"{np.size(log_returns) / periods_per_year:.3g}"
        )
    annual = np.convolve(finite("returns", log_returns), np.ones(periods_per_year), "valid")
    varying_sample(annual, 5, "unsmoothing")
    observed = autocorrelations(annual, periods_per_year).iloc[-1]
    if periods_per_year > 1:
        observed = _less_biased(observed, len(annual) / periods_per_year)
    if periods_per_year == 1 or observed <= 0:
        surprise = annual[periods_per_year:] - observed * annual[:-periods_per_year]
        return float(surprise.std(ddof=1) / (1 - observed))
    # For each persistence, the moments of annual returns when a period's market variance is one.
    persistence = np.linspace(0, 0.9999, 10_000)
    arrived = 1 - persistence**periods_per_year
    lost = persistence * arrived / (1 - persistence**2)
    variance = periods_per_year - 2 * lost
    share = np.interp(observed, lost * arrived / variance, variance / periods_per_year)
    return float(annual.std(ddof=1) / np.sqrt(share))


def _less_biased(autocorrelation: float, years: float) -> float:
    """The correction stops short of one, where the volatility would have no limit."""
    corrected = autocorrelation + (1 + 3 * max(autocorrelation, 0)) / years
    return min(corrected, max(autocorrelation, 1 - 2 / years))
