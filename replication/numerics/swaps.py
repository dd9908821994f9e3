"""Total return swaps from forward prices, and forward returns from swap rates."""

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, finite, positive
from replication.errors import InputError


def swap_spread(forwards: ArrayLike, discounts: ArrayLike) -> float:
    r"""A total return swap's fair spread over the floating rate, from forward prices.

    The notional resets to the index, and rates are deterministic.

    .. math:: \delta = (P_N F_N - P_0 F_0) / \sum_{j=1}^N P_j F_{j-1}

    Args:
        forwards: The index's forward prices for the swap's start and for each payment date.
        discounts: The discount factors to the same dates.

    Returns:
        The spread per period, not per year.

    Raises:
        InputError: Unless both are lists of the same length, two or more.
    """
    forwards, discounts = _schedule("forwards", forwards, discounts, 2)
    gain = discounts[-1] * forwards[-1] - discounts[0] * forwards[0]
    return float(gain / (discounts[1:] @ forwards[:-1]))


def returns_from_swap_rates(fixed_rates: ArrayLike, discounts: ArrayLike) -> Array:
    r"""Bootstrap each year's forward index return from the fixed rates of annual swaps.

    The notional is fixed. It solves :math:`\sum_{j \le n} P_j (R_j - f_n) = 0` for each :math:`n`.

    Args:
        fixed_rates: The simple annual rates :math:`f_n` of swaps for 1, 2, … years.
        discounts: The discount factors :math:`P_j` to the end of each year.

    Returns:
        The simple return :math:`R_j` in each year.

    Raises:
        InputError: Unless both are lists of the same length, not empty.

    Example:
        >>> from replication.numerics import returns_from_swap_rates
        >>> returns_from_swap_rates([-0.10, -0.02], discounts=[0.95, 0.90]).round(4).tolist()
        [-0.1, 0.0644]
    """
    rates, discounts = _schedule("fixed_rates", fixed_rates, discounts, 1)
    return np.diff(rates * np.cumsum(discounts), prepend=0) / discounts


def _schedule(
    name: str, values: ArrayLike, discounts: ArrayLike, least: int
) -> tuple[Array, Array]:
    values, discounts = np.atleast_1d(finite(name, values), positive("discounts", discounts))
    if values.ndim > 1 or values.shape != discounts.shape or len(values) < least:
        raise InputError(f"{name} and discounts must be lists of the same length, at least {least}")
    return values, discounts
