"""The pricing measure that α picks out: (6) to (10)."""

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Numbers,
    between,
    finite,
    non_negative,
    positive,
    same_shape,
    single,
    unwrap,
)


def expected_level(level: ArrayLike, maturity: ArrayLike, rate: ArrayLike, alpha: float) -> Numbers:
    r"""The total return index's expected level under the pricing measure: (10).

    .. math:: E^Q[S_T] = S e^{(r + \alpha)\tau}

    Args:
        level: The index today, in points.
        maturity: Years from now.
        rate: The zero rate to `maturity`. Zero gives (6) and (7).
        alpha: The index's growth per year above `rate`.

    Returns:
        The expected level, in index points.
    """
    same_shape(level=level, maturity=maturity, rate=rate, alpha=alpha)
    growth = finite("rate", rate) + between("alpha", alpha, -1, 1)
    return unwrap(positive("level", level) * np.exp(growth * non_negative("maturity", maturity)))


def alpha_with_momentum(
    alpha: float, surprise: ArrayLike, autocorrelation: float, maturity: ArrayLike
) -> Numbers:
    """The excess growth α that (10) would need if monthly returns were autocorrelated.

    Each later month repeats a share of the month before's surprise, and the total is spread over
    `maturity`. The paper leaves this out.

    Args:
        alpha: The growth per year above the riskless rate, without momentum.
        surprise: Last month's log return less its mean.
        autocorrelation: The share that is repeated: monthly returns' first autocorrelation, from 0
            to 0.999.
        maturity: The contract's life in years.

    Returns:
        α per year, with the momentum.
    """
    same_shape(surprise=surprise, autocorrelation=autocorrelation, maturity=maturity)
    inertia, years = (
        between("autocorrelation", autocorrelation, 0, 0.999),
        positive("maturity", maturity),
    )
    to_come = finite("surprise", surprise) * inertia * (1 - inertia ** (12 * years)) / (1 - inertia)
    return unwrap(single("alpha", alpha) + to_come / years)


def measure_density(
    brownian: ArrayLike,
    maturity: float,
    volatility: float,
    rate: float,
    alpha: float,
    as_printed: bool = False,
) -> Numbers:
    """A path's weight under the pricing measure, its Radon–Nikodym density: (8) and (9).

    With the kernel α/σ, it turns an index that grows at `rate` into one that grows as in (10).

    Args:
        brownian: Where the path's standard Brownian motion ends; its variance is `maturity`.
        maturity: The path's length in years.
        volatility: The index's σ, per year.
        rate: The riskless rate, which only the printed kernel uses.
        alpha: The index's growth per year above `rate`.
        as_printed: Take (9)'s kernel (r − α)/σ. That is Girsanov's for an index whose whole growth
            is α, which it turns into `rate`; in (10), α is the growth in excess of `rate`.

    Returns:
        The weight, whose mean over all paths is one.
    """
    same_shape(brownian=brownian, maturity=maturity, volatility=volatility, rate=rate, alpha=alpha)
    shift = finite("rate", rate) - finite("alpha", alpha) if as_printed else finite("alpha", alpha)
    kernel = shift / positive("volatility", volatility)
    variation = kernel**2 * non_negative("maturity", maturity)
    return unwrap(np.exp(kernel * finite("brownian", brownian) - variation / 2))
