"""The paper's check on the cost of time: Longstaff's bound, at an adjusted volatility."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from replication._checks import Numbers, between, non_negative, positive, same_shape, unwrap
from replication.indices import PriceIndex
from replication.timeseries import autocorrelations


def marketability_discount(volatility: ArrayLike, years: ArrayLike) -> Numbers:
    r"""Longstaff's upper bound on the cost of being unable to sell an asset for a time: (20).

    .. math::
        D = (2 + v/2) N(\sqrt v / 2) + \sqrt{v / 2\pi}\, e^{-v/8} - 1, \quad v = \sigma^2 T

    Checked by simulating the lookback option that it prices.

    Args:
        volatility: The asset's, per year.
        years: How long it cannot be sold.

    Returns:
        The discount :math:`D`, as a share of value.
    """
    same_shape(volatility=volatility, years=years)
    variance = non_negative("volatility", volatility) ** 2 * non_negative("years", years)
    tail = np.sqrt(variance / (2 * np.pi)) * np.exp(-variance / 8)
    return unwrap((2 + variance / 2) * ndtr(np.sqrt(variance) / 2) + tail - 1)


def marketability_surcharge(volatility: ArrayLike, years: ArrayLike) -> Numbers:
    """Longstaff's discount for lack of marketability, restated as a surcharge: (21).

    .. math:: k_2' = 1/(1 - D) - 1

    Args:
        volatility: The asset's, per year.
        years: How long it cannot be sold.

    Returns:
        The surcharge, as a share of the discounted value.

    Raises:
        InputError: If the discount is 100% or more.

    Example:
        The paper's cost of time, for six months:

        >>> from replication.models.syz_vanini import marketability_surcharge
        >>> round(marketability_surcharge(volatility=0.0779, years=0.5), 4)
        0.0468
    """
    left = 1 - marketability_discount(volatility, years)
    return unwrap(1 / positive("the value left after the discount at this volatility", left) - 1)


def adjusted_volatility(plain: ArrayLike, autocorrelation: ArrayLike) -> Numbers:
    """An index's volatility corrected for its inertia, as in Table 2.

    Args:
        plain: The volatility of its returns, per year.
        autocorrelation: Their first autocorrelation, below 1.

    Returns:
        The plain volatility over one less the autocorrelation, per year.
    """
    same_shape(plain=plain, autocorrelation=autocorrelation)
    inertia = between("autocorrelation", autocorrelation, -1, 1 - 1e-9)
    return unwrap(non_negative("plain", plain) / (1 - inertia))


def volatility_summary(index: PriceIndex) -> pd.Series:
    """An index's volatility before and after the correction for inertia: a row of Table 2.

    Args:
        index: Its log returns are taken at its own frequency.

    Returns:
        The ``plain`` and the ``adjusted`` volatility per year, and the first ``autocorrelation``.

    Raises:
        InsufficientDataError: If the index spans less than three years, has fewer than four
            returns, or they do not vary.
    """
    index.require_years(3, "a volatility estimate")
    inertia = autocorrelations(index.log_returns, 1).iloc[0]
    plain = index.log_returns.std() * np.sqrt(index.periods_per_year)
    adjusted = adjusted_volatility(plain, inertia)
    return pd.Series({"plain": plain, "autocorrelation": inertia, "adjusted": adjusted})
