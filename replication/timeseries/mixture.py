"""Forecasts that are mixtures of normal distributions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from replication._checks import Array, Numbers, finite, non_negative, positive, same_shape, unwrap
from replication.errors import InputError


@dataclass(frozen=True, eq=False)
class NormalMixture:
    """A mixture of normal distributions, or any number of them at once.

    The last axis of each array runs over the components. Each result has a value a mixture.

    Attributes:
        weights: The components' probabilities, which sum to one.
        means: Their means.
        deviations: Their standard deviations.

    Raises:
        InputError: If a mixture's weights do not sum to one, or a deviation is not above zero.
    """

    weights: Array
    means: Array
    deviations: Array

    def __post_init__(self) -> None:
        same_shape(weights=self.weights, means=self.means, deviations=self.deviations)
        arrays = np.broadcast_arrays(
            np.atleast_1d(non_negative("weights", self.weights)),
            finite("means", self.means),
            positive("deviations", self.deviations),
        )
        if np.abs(arrays[0].sum(axis=-1) - 1).max(initial=0) > 1e-8:
            raise InputError("the weights of each mixture must sum to one")
        for name, array in zip(("weights", "means", "deviations"), arrays, strict=True):
            object.__setattr__(self, name, array)

    @classmethod
    def normal(cls, mean: ArrayLike, deviation: ArrayLike) -> NormalMixture:
        """Plain normal distributions, as mixtures of one component.

        Args:
            mean: One number, or one for each distribution.
            deviation: The standard deviation of each.

        Returns:
            As many mixtures.
        """
        return cls(np.ones(1), np.expand_dims(mean, -1), np.expand_dims(deviation, -1))

    @property
    def mean(self) -> Numbers:
        """The expected value :math:`E[X]`."""
        return self._average(self.means)

    @property
    def deviation(self) -> Numbers:
        """The standard deviation."""
        offsets = self.means - np.expand_dims(self.mean, -1)
        return self._average(self.deviations**2 + offsets**2) ** 0.5

    @property
    def mean_of_exponential(self) -> Numbers:
        """The expected level :math:`E[e^X]`, if X is a log level."""
        with np.errstate(over="ignore"):
            return self._average(np.exp(self.means + self.deviations**2 / 2))

    def probability_below(self, value: ArrayLike) -> Numbers:
        """The cumulative distribution function.

        Args:
            value: In the units of the means: one number, or one for each mixture.

        Returns:
            The probability of an outcome below it.
        """
        return self._average(ndtr(self._offsets(value) / self.deviations))

    def quantile(self, probability: float) -> Numbers:
        """The value with a given probability below it, by Newton's method inside a bracket.

        Args:
            probability: One number, for all the mixtures.

        Returns:
            The quantile, in the units of the means.

        Raises:
            InputError: Unless `probability` is above 0 and below 1.
        """
        if not 0 < finite("probability", probability) < 1:
            raise InputError(f"probability must lie between 0 and 1, not {probability}")
        own = self.means + self.deviations * ndtri(probability)
        low, high, value = own.min(axis=-1), own.max(axis=-1), self._average(own)
        for _ in range(100):
            scores = self._offsets(value) / self.deviations
            excess = self._average(ndtr(scores)) - probability
            done = np.abs(excess) < 1e-11
            if done.all():
                break
            low, high = np.where(excess < 0, value, low), np.where(excess < 0, high, value)
            slope = np.maximum(self._average(_density(scores) / self.deviations), 1e-200)
            step = value - excess / slope
            step = np.where((low < step) & (step < high), step, (low + high) / 2)
            value = np.where(done, value, step)
        return unwrap(value)

    def crps(self, actual: ArrayLike) -> Numbers:
        """The continuous ranked probability score, :math:`E|X - y| - E|X - X'|/2`.

        Checked by integrating the squared gap between distribution functions.

        Args:
            actual: The outcome :math:`y`: one number, or one for each mixture.

        Returns:
            The score, in the units of the outcome. Lower is better.
        """
        miss = self._average(_mean_absolute(self._offsets(actual), self.deviations))
        spread = self._average(self.weights * self.deviations) / np.sqrt(np.pi)
        for last in range(1, self.means.shape[-1]):
            gaps = self.means[..., :last] - self.means[..., last, None]
            widths = np.sqrt(
                self.deviations[..., :last] ** 2 + self.deviations[..., last, None] ** 2
            )
            pairs = np.sum(self.weights[..., :last] * _mean_absolute(gaps, widths), axis=-1)
            spread = spread + self.weights[..., last] * pairs
        return unwrap(miss - spread)

    def _offsets(self, value: ArrayLike) -> Array:
        return finite("the value", value)[..., None] - self.means

    def _average(self, values: Array) -> Numbers:
        return unwrap(np.sum(self.weights * values, axis=-1))


def _density(scores: Array) -> Array:
    return np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)


def _mean_absolute(mean: Array, deviation: Array) -> Array:
    scores = mean / deviation
    return mean * (2 * ndtr(scores) - 1) + 2 * deviation * _density(scores)
