"""The check that every estimator makes of its sample."""

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, finite
from replication.errors import InputError, InsufficientDataError


def varying_sample(returns: ArrayLike, minimum: int, purpose: str) -> Array:
    values = finite("returns", returns)
    if values.ndim != 1:
        raise InputError(f"returns must be one series, not an array of shape {values.shape}")
    if len(values) < minimum:
        raise InsufficientDataError(
            f"{purpose} needs {minimum} returns or more, and there are {len(values)}; "
            "use a longer series"
        )
    if np.ptp(values) <= 1e-9 * np.abs(values).max() + 1e-14:
        raise InsufficientDataError(f"{purpose} needs returns that vary, and these are constant")
    return values
