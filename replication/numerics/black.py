"""Black's formula for an option on a lognormal forward."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from replication._checks import Numbers, non_negative, one_of, positive, same_shape, unwrap


def payoff_sign(kind: str) -> int:
    """+1 for a call and -1 for a put, so that the payoff is max(sign * (index - strike), 0)."""
    one_of("kind", kind, ("put", "call"))
    return 1 if kind == "call" else -1


def black(
    kind: str, *, forward: ArrayLike, strike: ArrayLike, variance: ArrayLike, discount: ArrayLike
) -> Numbers:
    r"""Black's formula for a European option on a lognormal forward.

    It is :math:`\pm P\,[F N(\pm d_1) - K N(\pm d_2)]`. Checked against QuantLib's ``blackFormula``.

    Args:
        kind: ``"put"`` or ``"call"``.
        forward: The forward price :math:`F` for expiry.
        strike: :math:`K`, in the same units.
        variance: Of the log at expiry, so :math:`\sigma^2 T` and not per year.
        discount: The discount factor :math:`P` to the payment.

    Returns:
        The present value, in the units of `forward`.

    Example:
        >>> from replication.numerics import black
        >>> round(black("call", forward=100, strike=100, variance=0.2**2, discount=1), 4)
        7.9656
    """
    sign = payoff_sign(kind)
    same_shape(forward=forward, strike=strike, variance=variance, discount=discount)
    forward, strike = positive("forward", forward), non_negative("strike", strike)
    deviation = np.sqrt(non_negative("variance", variance))
    with np.errstate(divide="ignore", invalid="ignore"):
        d1 = np.log(forward / strike) / deviation + deviation / 2
    value = sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation)))
    value = np.where(deviation > 0, value, sign * (forward - strike))
    return unwrap(positive("discount", discount) * np.maximum(value, 0))
