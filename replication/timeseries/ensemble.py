"""Forecasts that are given as draws."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, between, finite, unwrap
from replication.errors import InputError


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Any number of simulated forecasts at once, which answer as a :class:`NormalMixture` does.

    Attributes:
        draws: The last axis runs over two or more equally likely outcomes.

    Raises:
        InputError: If there is only one, or any is not finite.
    """

    draws: Array

    def __post_init__(self) -> None:
        draws = np.atleast_1d(finite("draws", self.draws))
        if draws.shape[-1] < 2:
            raise InputError("an ensemble needs two draws or more")
        object.__setattr__(self, "draws", np.sort(draws))

    @property
    def mean(self) -> Numbers:
        """:math:`E[X]`."""
        return unwrap(self.draws.mean(axis=-1))

    @property
    def deviation(self) -> Numbers:
        """The standard deviation."""
        return unwrap(self.draws.std(axis=-1, ddof=1))

    @property
    def mean_of_exponential(self) -> Numbers:
        """The expected level :math:`E[e^X]`, if X is a log level."""
        return unwrap(np.exp(self.draws).mean(axis=-1))

    def probability_below(self, value: ArrayLike) -> Numbers:
        """The distribution function.

        Args:
            value: An outcome for each forecast.

        Returns:
            The share of draws that are no greater.
        """
        return unwrap(np.mean(self.draws <= finite("value", value)[..., None], axis=-1))

    def quantile(self, probability: float) -> Numbers:
        """The inverse of the distribution function.

        Args:
            probability: From 0 to 1.

        Returns:
            The outcome with that share of the draws below it.
        """
        return unwrap(np.quantile(self.draws, between("probability", probability, 0, 1), axis=-1))

    def crps(self, actual: ArrayLike) -> Numbers:
        """The continuous ranked probability score, :math:`E|X - y| - E|X - X'|/2`.

        A draw is not paired with itself, so a small ensemble suffers no penalty.

        Args:
            actual: The outcome of each forecast.

        Returns:
            The score, in the outcome's units. Lower is better.
        """
        count = self.draws.shape[-1]
        miss = np.abs(self.draws - finite("actual", actual)[..., None]).mean(axis=-1)
        return unwrap(miss - self.draws @ np.arange(1 - count, count, 2) / (count * (count - 1)))
