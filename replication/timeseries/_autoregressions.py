"""Autoregressions on many samples at once, which statsmodels would fit one at a time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from replication._checks import Array
from replication.timeseries._samples import Samples, between_dates, whole_periods


@dataclass(frozen=True, eq=False)
class Autoregressions:
    """A row a sample. `confidence_error` is the standard error of one less the weights' sum."""

    samples: Samples
    constant: Array
    weights: Array
    residuals: Array
    confidence_error: Array
    singular: NDArray[np.bool_]

    @classmethod
    def fit(cls, samples: Samples, lags: int, method: str) -> Autoregressions:
        known = np.arange(samples.returns.shape[1] - lags) < samples.counts[:, None] - lags
        # The first column is a return, and the rest are its lags.
        windows = sliding_window_view(samples.centred, lags + 1, axis=1)
        if method == "yule_walker":
            order = np.arange(lags + 1)
            products = lagged_products(samples.centred, order)[:, np.abs(order[:, None] - order)]
            means = np.zeros((len(known), lags + 1))
        else:
            means = np.einsum("st,stl->sl", known, windows) / known.sum(axis=1)[:, None]
            centred = (windows - means[:, None]) * known[..., None]
            products = centred.transpose(0, 2, 1) @ centred
        matrix = products[:, 1:, 1:]
        singular = samples.constant
        if method != "yule_walker":
            singular = singular | (np.linalg.eigvalsh(matrix)[:, 0] < 1e-16)
        matrix = np.where(singular[:, None, None], np.eye(lags), matrix)
        sides = np.stack([products[:, 1:, 0], np.ones((len(known), lags))], axis=-1)
        weights, spread = np.moveaxis(np.linalg.solve(matrix, sides), -1, 0)
        signed = np.c_[np.ones(len(known)), -weights]
        offset = np.sum(signed * means, axis=1)
        residuals = (np.einsum("stl,sl->st", windows, signed) - offset[:, None]) * known
        constant = samples.mean * signed.sum(axis=1) + offset
        error = _deviation(residuals, samples, lags) * np.sqrt(np.abs(spread.sum(axis=1)))
        return cls(samples, constant, weights, residuals, error, singular)

    @property
    def lags(self) -> int:
        return self.weights.shape[1]

    @property
    def confidence(self) -> Array:
        return 1 - self.weights.sum(axis=1)

    @cached_property
    def deviation(self) -> Array:
        return _deviation(self.residuals, self.samples, self.lags)

    @cached_property
    def largest_root(self) -> Array:
        """The share of a shock that outlives a period, in the long run."""
        companion = np.tile(np.eye(self.lags, k=-1), (len(self.weights), 1, 1))
        companion[:, 0] = self.weights
        return np.abs(np.linalg.eigvals(companion)).max(axis=1)

    def log_growth(self, years: Array) -> tuple[Array, Array]:
        """Its mean and variance over each of `years`, without the season."""
        periods = years * self.samples.periods_per_year
        recent, steps = self.samples.returns[:, : self.lags], int(whole_periods(periods.max()))
        moments = sum_moments(self.weights, self.constant, recent, steps)
        mean, variance = between_dates(moments, periods)
        return mean, self.deviation[:, None] ** 2 * variance

    def resampled(self, count: int, generator: np.random.Generator) -> Samples:
        """A residual bootstrap of the first sample, from the same first returns."""
        residuals, first = self.residuals[0, ::-1], self.samples.returns[:1, -self.lags :]
        shocks = drawn_shocks(residuals, self.deviation[0], (count, len(residuals)), generator)
        later = continued(self.weights[:1], first, self.constant[0] + shocks)
        returns = np.c_[later[:, ::-1], np.tile(first, (count, 1))]
        return Samples.of(returns, self.samples.periods_per_year)


def sum_moments(weights: Array, constant: Array | float, recent: Array, steps: int) -> Array:
    """The mean, then the variance at a unit shock, of each row's sum over 0 to `steps` periods."""
    shape = len(weights), steps
    returns = continued(weights, recent, np.broadcast_to(np.reshape(constant, (-1, 1)), shape))
    response = continued(weights, 0 * recent, np.broadcast_to(np.eye(1, steps), shape))
    sums = np.cumsum([returns, np.cumsum(response, axis=1) ** 2], axis=2)
    return np.pad(sums, ((0, 0), (0, 0), (1, 0)))


def drawn_shocks(
    residuals: Array, deviation: float, shape: tuple[int, int], generator: np.random.Generator
) -> Array:
    return generator.choice((residuals - residuals.mean()) * deviation / residuals.std(), shape)


def continued(weights: Array, recent: Array, inputs: Array) -> Array:
    """Each row's x(t) = input(t) + Σ weight(i) x(t − i), after `recent` values, latest first."""
    lags, steps = weights.shape[1], inputs.shape[1]
    path = np.empty((len(inputs), lags + steps))
    path[:, :lags], path[:, lags:] = recent[:, ::-1], inputs
    for step in range(steps):
        path[:, lags + step] += np.vecdot(weights[:, ::-1], path[:, step : lags + step])
    return path[:, lags:]


def lagged_products(values: Array, lags: NDArray[np.int_]) -> Array:
    """Each row's Σ x(t) x(t − k), a column for each k of `lags`."""
    width = values.shape[1]
    return np.column_stack([np.vecdot(values[:, : width - k], values[:, k:]) for k in lags])


def _deviation(residuals: Array, samples: Samples, lags: int) -> Array:
    return np.sqrt(np.vecdot(residuals, residuals) / np.maximum(samples.counts - 2 * lags - 1, 1))
