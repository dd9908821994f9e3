"""Options on a weighted sum of correlated lognormal variables."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from replication._checks import Array, finite, non_negative, single
from replication.errors import InputError, InsufficientDataError
from replication.numerics.estimate import Estimate

_REPLICATES = 8
_FIRST_POINTS = 32
_SOBOL_BITS = 30
_MOST_NEWTON_STEPS = 8
# A few points would miss the tails of the leading factor, so it is drawn this much too wide.
_STRETCH = 2
# Caps the points times the terms, and with it the time and the memory.
_MOST_WORK = 2**23
# A term's mean is made near z = its deviation, so the grid must reach well past the largest.
_LARGEST_DEVIATION = 5
_GRID = np.linspace(-11, 11, 45)


@dataclass(frozen=True, eq=False)
class LognormalSum:
    r"""A weighted sum of correlated lognormal variables, such as a basket or an average.

    .. math:: X = \sum_j w_j \exp(Z_j - \Sigma_{jj}/2), \quad Z \sim N(0, \Sigma)

    Attributes:
        weights: Each term's mean, of either sign.
        covariance: Σ, of the terms' logs, which may be singular.

    Raises:
        InputError: Unless `covariance` has a row and a column for each weight.
        InsufficientDataError: If a term's log has a standard deviation above 5.
    """

    weights: Array
    covariance: Array

    def __post_init__(self) -> None:
        weights, covariance = finite("weights", self.weights), finite("covariance", self.covariance)
        if weights.ndim != 1 or not weights.size or covariance.shape != 2 * weights.shape:
            raise InputError(
                f"weights has shape {weights.shape} and covariance has shape {covariance.shape}; "
                "n weights need an n by n covariance"
            )
        object.__setattr__(self, "weights", weights)
        object.__setattr__(self, "covariance", covariance)
        deviation = np.sqrt(non_negative("each variance", np.diag(covariance)).max())
        if deviation > _LARGEST_DEVIATION:
            raise InsufficientDataError(
                f"volatility is too high to price with: the log deviation by maturity is "
                f"{deviation:.3g}, above {_LARGEST_DEVIATION}; write it as a decimal (0.1 is 10%)"
            )

    @property
    def mean(self) -> float:
        """The expected value :math:`E[X]`."""
        return float(self.weights.sum())

    @property
    def second_moment(self) -> float:
        """The expected square :math:`E[X^2]`."""
        return float(self.weights @ np.exp(self.covariance) @ self.weights)

    def expected_excess(self, strike: float, standard_error: float) -> Estimate:
        """A call's expected payoff, :math:`E[(X - K)^+]`, with no discounting.

        The normal factor that drives X to first order is integrated in closed form. What is left is
        smooth and small: antithetic Sobol points cover it, and control variates remove its first
        two orders. The points are fixed, so the result is deterministic.

        Args:
            strike: :math:`K`, in the units of the weights.
            standard_error: The target, in the same units. The result is refined until it is
                reached.

        Returns:
            The expected payoff, with the standard error reached.

        Warns:
            RuntimeWarning: If the error is still ten times the target at the limit of work.
        """
        strike, standard_error = single("strike", strike), single("standard_error", standard_error)
        # In these units the thresholds below hold at any level of the index.
        scale = float(np.abs(self.weights).sum())
        live = self.weights != 0
        if not live.any():
            return Estimate(max(-strike, 0.0), 0.0)
        unit = LognormalSum(self.weights[live] / scale, self.covariance[np.ix_(live, live)])
        found = unit._integrate(strike / scale, standard_error / scale)
        estimate = Estimate(scale * found.value, scale * found.standard_error)
        if estimate.standard_error > 10 * standard_error:
            message = f"the price's standard error is {estimate.standard_error:.1e}"
            warnings.warn(f"{message}: the variance is very high", RuntimeWarning, stacklevel=2)
        return estimate

    def _integrate(self, strike: float, standard_error: float) -> Estimate:
        slopes, loadings = self._factors()
        if loadings.shape[1] == 0:
            value = _conditional_excess(self.weights[None], slopes, strike)[0]
            return Estimate(float(value), 0.0)
        normals, values, controls = _first_normals(loadings.shape[1]), [], []
        while True:
            batch = self._sample(normals, slopes, loadings, strike)
            values.append(batch[0])
            controls.append(batch[1])
            estimate = _controlled_mean(np.hstack(values), np.concatenate(controls, axis=1))
            points = sum(value.shape[1] for value in values)
            too_much = 4 * points * _REPLICATES * len(slopes) > _MOST_WORK
            if estimate.standard_error <= standard_error or too_much:
                return estimate
            normals = _sobol_normals(loadings.shape[1], points, points)

    def _factors(self) -> tuple[Array, Array]:
        """Each term's loading on the first-order factor, and on the rest by falling importance."""
        exposure = self.covariance @ self.weights
        variance = self.weights @ exposure
        slopes = exposure / np.sqrt(variance) if variance > 1e-30 else np.zeros_like(exposure)
        sizes, directions = np.linalg.eigh(self.covariance - np.outer(slopes, slopes))
        kept = sizes > 1e-14
        loadings = directions[:, kept] * np.sqrt(sizes[kept])
        if not kept.any():
            return slopes, loadings
        rotation = np.linalg.svd(np.abs(self.weights)[:, None] * loadings, full_matrices=False)[2]
        return slopes, loadings @ rotation.T

    def _sample(
        self, normals: Array, slopes: Array, loadings: Array, strike: float
    ) -> tuple[Array, Array]:
        """Conditional values and zero-mean controls, each averaged over an antithetic pair."""
        residual = loadings @ loadings.T
        likelihood = _STRETCH * np.exp((1 - _STRETCH**2) * normals[..., :1] ** 2 / 2)
        stretched = loadings * np.r_[_STRETCH, np.ones(normals.shape[-1] - 1)]
        shocks = np.exp(normals.reshape(-1, normals.shape[-1]) @ stretched.T)
        factors = np.concatenate([shocks, 1 / shocks]) * np.exp(-np.diag(residual) / 2)
        values = _conditional_excess(factors * self.weights, slopes, strike)

        # Expand about the exercise boundary of the case in which every other factor is zero.
        _, roots, _ = _crossings(self.weights[None], slopes, strike)
        boundary = roots[np.argmin(np.abs(roots))] if roots.size else 0.0
        at_boundary = self.weights * np.exp(slopes * boundary - slopes**2 / 2)
        surprises = factors - 1
        move = surprises @ at_boundary
        controls = [move, surprises @ (self.weights * ndtr(slopes - boundary))]
        for direction in (at_boundary, at_boundary * slopes):
            known = direction @ np.expm1(residual) @ at_boundary
            controls.append(move * (surprises @ direction) - known)
        pairs = (2, *normals.shape[:2])
        stacked = np.column_stack([values, *controls]).reshape(*pairs, -1).mean(axis=0) * likelihood
        return stacked[..., 0], np.concatenate([stacked[..., 1:], likelihood - 1], axis=-1)


def _sobol_normals(dimension: int, skipped: int, points: int) -> Array:
    """One Sobol sequence under several digital shifts, whose spread measures the error."""
    from scipy.stats import qmc

    uniforms = qmc.Sobol(dimension, scramble=False, bits=_SOBOL_BITS).random(skipped + points)
    digits = (uniforms[skipped:] * 2**_SOBOL_BITS).astype(np.int64)
    shifts = np.random.default_rng(0).integers(2**_SOBOL_BITS, size=(_REPLICATES, 1, dimension))
    return ndtri(((digits ^ shifts) + 0.5) / 2**_SOBOL_BITS)


@lru_cache(maxsize=32)
def _first_normals(dimension: int) -> Array:
    """Most prices need no more than these, and making them costs a fifth of a price."""
    return _sobol_normals(dimension, 0, _FIRST_POINTS)


def _controlled_mean(values: Array, controls: Array) -> Estimate:
    # A control that is only rounding error would get an arbitrary, and huge, slope.
    controls = controls[..., controls.std(axis=(0, 1)) > 1e-11]
    flat = controls.reshape(values.size, controls.shape[-1])
    slopes = np.linalg.lstsq(flat - flat.mean(axis=0), values.ravel() - values.mean(), 1e-9)[0]
    return Estimate.of_mean((values - controls @ slopes).mean(axis=1))


def _crossings(weights: Array, slopes: Array, strike: float) -> tuple[np.ndarray, Array, Array]:
    """Where each row's sum meets the strike: the row, the factor, and +1 if it rises there.

    With weights of both signs a row can cross more than once.
    """
    scaled = weights * np.exp(-(slopes**2) / 2)
    excess = scaled @ np.exp(np.outer(slopes, _GRID)) - strike
    above = excess > 0
    rows, cells = np.nonzero(above[:, 1:] != above[:, :-1])
    left, right = excess[rows, cells], excess[rows, cells + 1]
    low, high = _GRID[cells], _GRID[cells + 1]
    roots = low + (high - low) * left / (left - right)
    for _ in range(_MOST_NEWTON_STEPS):
        terms = scaled[rows] * np.exp(np.outer(roots, slopes))
        previous = roots
        roots = np.clip(roots - (terms.sum(axis=1) - strike) / (terms @ slopes), low, high)
        # The root's error is the last step squared, and the price's is that squared again.
        if np.abs(roots - previous).max(initial=0) < 2e-3:
            break
    return rows, roots, np.sign(right - left)


def _conditional_excess(weights: Array, slopes: Array, strike: float) -> Array:
    """:math:`E[(\\sum_j w_j e^{b_j z - b_j^2/2} - K)^+]` over one normal z, for each row."""
    rows, roots, rising = _crossings(weights, slopes, strike)
    beyond = np.einsum("ij,ij->i", weights[rows], ndtr(slopes - roots[:, None]))
    tails = rising * (beyond - strike * ndtr(-roots))
    starts_above = weights @ np.exp(slopes * _GRID[0] - slopes**2 / 2) > strike
    whole = np.where(starts_above, weights.sum(axis=1) - strike, 0)
    return whole + np.bincount(rows, tails, minlength=len(weights))
