"""A simulated or estimated value with its standard error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Numbers, same_shape, unwrap
from replication.errors import InputError


@dataclass(frozen=True)
class Estimate:
    """A simulated or estimated value with its standard error.

    Attributes:
        value: A float, or an array.
        standard_error: In the same units and shape.
    """

    value: Numbers
    standard_error: Numbers

    @classmethod
    def of_mean(cls, samples: ArrayLike) -> Estimate:
        """The mean of independent samples, with its standard error.

        Args:
            samples: The draws, along the first axis. Average antithetic pairs first.

        Returns:
            Floats for one series, and otherwise arrays over the remaining axes.

        Raises:
            InputError: If there are fewer than two draws.
        """
        same_shape(samples=samples)
        draws = np.asarray(samples, dtype=float)
        if draws.ndim == 0 or len(draws) < 2:
            raise InputError("samples must hold two draws or more to give a standard error")
        error = draws.std(axis=0, ddof=1) / np.sqrt(len(draws))
        return cls(unwrap(draws.mean(axis=0)), unwrap(error))
