"""A fixed seasonal pattern in monthly or quarterly returns."""

import numpy as np
import pandas as pd

from replication.errors import InputError, InsufficientDataError


def seasons(periods: pd.PeriodIndex) -> tuple[np.ndarray, int]:
    """Each period's month or quarter, counted from 1, and how many of them make a year."""
    if not isinstance(periods, pd.PeriodIndex):
        raise InputError("returns must have a PeriodIndex, as PriceIndex.log_returns does")
    if periods.freqstr == "M":
        return periods.month.to_numpy(), 12
    if periods.freqstr.startswith("Q"):
        return periods.quarter.to_numpy(), 4
    raise InsufficientDataError("seasons need a monthly or quarterly index, and this one is annual")


def seasonal_effects(log_returns: pd.Series) -> pd.Series:
    """Each month's or quarter's mean log return, less the mean of them all.

    Args:
        log_returns: Monthly or quarterly, with a ``PeriodIndex``.

    Returns:
        Log returns per period that sum to zero, by month or quarter, counted from 1.

    Raises:
        InsufficientDataError: If the returns are annual, or cover less than three years.
    """
    season, count = seasons(log_returns.index)
    if len(log_returns) < 3 * count:
        raise InsufficientDataError(
            f"a seasonal pattern needs 3 years of data, and there are {len(season) / count:.3g}"
        )
    means = log_returns.groupby(season).mean()
    return means - means.mean()


def seasonally_adjusted(log_returns: pd.Series) -> pd.Series:
    """Log returns less their :func:`seasonal_effects`.

    Args:
        log_returns: One a period, with a ``PeriodIndex``.

    Returns:
        The adjusted returns, on the same dates. Annual returns come back as they are.

    Raises:
        InsufficientDataError: If monthly or quarterly returns cover less than three years.
    """
    if isinstance(log_returns.index, pd.PeriodIndex) and log_returns.index.freqstr[0] == "Y":
        return log_returns
    season, _ = seasons(log_returns.index)
    return log_returns - seasonal_effects(log_returns).to_numpy()[season - 1]
