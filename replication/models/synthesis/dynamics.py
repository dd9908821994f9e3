"""One candidate for how an index moves, or many at once, and its moments in closed form."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import Array, between, non_negative, same_shape, whole_number
from replication.errors import InputError

# The state, in order. All four are measured from a path of steady growth.
DRIFT, GAP, BACKLOG, LEVEL = range(4)
_DISTINCT = 1e-3


@dataclass(frozen=True, eq=False)
class Dynamics:
    r"""An index that lags an efficient price, which is itself a trend plus a reverting gap.

    Here :math:`p` is the log efficient price, :math:`\mu` its trend's drift, :math:`x` the gap,
    :math:`b` the backlog of news and :math:`y` the log index.

    .. math::
        d\mu = -\eta\mu\,dt + s\sqrt{2\eta}\,dW_1, \quad
        dx = -\theta x\,dt + \sqrt{c}\,dW_2, \quad
        dp = \mu\,dt + dx + \sqrt{1 - c}\,dW_3,

    .. math:: db = dp - (b/\tau)\,dt, \quad dy = a\,dp + (1 - a)(b/\tau)\,dt

    Each attribute is a number, or a list with one for each candidate; results have a row for each.
    Variances are scaled so that the annual return's is one.

    Attributes:
        lag: τ, the mean delay in years of the news that does not show at once.
        immediate: a, the share of news that shows at once.
        transient: c, the share of the efficient price's variance that later reverts.
        reversion: θ, the speed at which it does, a year.
        noise: The error in each published level, in standard deviations of a true annual return.
        drift_spread: s, the standard deviation of the drift, per unit of the price's volatility.
        drift_reversion: η, the speed a year at which the drift returns to its long-run mean.

    Raises:
        InputError: If any two of 1/τ, θ and η differ by less than 0.001.
    """

    lag: ArrayLike = 1.0
    immediate: ArrayLike = 0.0
    transient: ArrayLike = 0.0
    reversion: ArrayLike = 0.12
    noise: ArrayLike = 0.0
    drift_spread: ArrayLike = 0.0
    drift_reversion: ArrayLike = 0.035

    def __post_init__(self) -> None:
        same_shape(**{field.name: getattr(self, field.name) for field in fields(self)})
        between("lag", self.lag, 0.01, 20)
        for name in ("immediate", "transient"):
            between(name, getattr(self, name), 0, 1)
        for name in ("noise", "drift_spread"):
            non_negative(name, getattr(self, name))
        for name in ("reversion", "drift_reversion"):
            between(name, getattr(self, name), _DISTINCT, 100)
        own = self.values
        if own["lag"].ndim > 1 or not own["lag"].size:
            raise InputError("each parameter must be a number or a list of numbers")
        speeds = (1 / own["lag"], own["reversion"], own["drift_reversion"])
        if any(np.any(abs(one - other) < _DISTINCT) for one, other in combinations(speeds, 2)):
            raise InputError(
                f"1/lag, reversion and drift_reversion must differ by {_DISTINCT} or more"
            )

    @cached_property
    def values(self) -> dict[str, Array]:
        """Each parameter, with an entry for each candidate."""
        given = {f.name: np.array(getattr(self, f.name), float, ndmin=1) for f in fields(self)}
        return dict(zip(given, np.broadcast_arrays(*given.values()), strict=True))

    def impulse_response(self, years: ArrayLike) -> Array:
        """How much of a typical surprise in the efficient price is in the index some time later.

        Args:
            years: The time since the surprise.

        Returns:
            The share of the surprise, with a row a candidate and a column for each of `years`.

        Example:
            >>> from replication.models.synthesis import Dynamics
            >>> Dynamics(lag=1, immediate=0.2).impulse_response([0, 1, 5]).round(2).tolist()
            [[0.2, 0.71, 0.99]]
        """
        a, c = self.values["immediate"], self.values["transient"]
        jump = np.stack([0 * a, c, 1 + 0 * a, a], axis=1)
        after = np.atleast_1d(non_negative("years", years))
        shares = np.einsum("jhi,ji->jh", self._loadings(after.ravel()), jump)
        return shares.reshape(len(jump), *after.shape)

    def return_autocorrelation(self, lags: int = 10) -> Array:
        """The autocorrelations of the published index's annual log returns.

        Args:
            lags: The longest lag, in years.

        Returns:
            A row a candidate, and a column for each lag from 1.
        """
        years = np.arange(whole_number("lags", lags) + 2.0)
        variances = self._covariance(self._stationary, years, years)
        variances[:, 1:] += 2 * self._noise_variance[:, None]
        return np.diff(variances, 2) / 2

    def _loadings(self, years: ArrayLike) -> Array:
        """The expected level after `years` is this times the state."""
        speeds, vectors, inverse = self._modes
        growth = np.exp(speeds[:, None] * np.atleast_1d(years)[:, None])
        return (growth * vectors[:, None, LEVEL]) @ inverse

    def _covariance(self, covariance: Array, earlier: Array, later: Array) -> Array:
        """Of the true level at two horizons, given that of today's state."""
        speeds, vectors, _ = self._modes
        reach = vectors[:, LEVEL, :, None] * vectors[:, LEVEL, None, :]
        # A book of swaps has many more pairs than dates.
        (starts, first), (ends, last) = (
            np.unique(each, return_inverse=True) for each in (earlier, later)
        )
        spans, apart = np.unique(np.round(later - earlier, 12), return_inverse=True)
        built = (
            np.sum(self._modal_shocks(starts) * reach[:, None], axis=2) / self._scale[:, None, None]
        )
        onward = np.exp(speeds[:, None] * spans[:, None])
        known = (self._loadings(starts) @ covariance)[..., first, :]
        carried = np.einsum("...jhi,jhi->...jh", known, self._loadings(ends)[:, last])
        return np.einsum("jhi,jhi->jh", built[:, first], onward[:, apart]) + carried

    def _step(self, years: float) -> tuple[Array, Array]:
        """The state's transition over one period, and the covariance of its shock."""
        speeds, vectors, inverse = self._modes
        shock = vectors @ self._modal_shocks(np.array([years]))[:, 0] @ vectors.mT
        transition = vectors * np.exp(speeds * years)[:, None] @ inverse
        return transition, shock / self._scale[:, None, None]

    def _modal_shocks(self, years: Array) -> Array:
        speeds, _, inverse = self._modes
        joint = (speeds[:, :, None] + speeds[:, None, :])[:, None]
        loading, span = inverse @ self._matrices[1], years[:, None, None]
        return (loading @ loading.mT)[:, None] * span * exprel(joint * span)

    @cached_property
    def _matrices(self) -> tuple[Array, Array]:
        """A and C in dz = A z dt + C dW."""
        tau, a, c, theta, _, spread, eta = self.values.values()
        pull, shocks = np.zeros((len(tau), 4, 4)), np.zeros((len(tau), 4, 3))
        pull[:, DRIFT, DRIFT], shocks[:, DRIFT, 0] = -eta, spread * np.sqrt(2 * eta)
        pull[:, GAP, GAP], shocks[:, GAP, 1] = -theta, np.sqrt(c)
        for row, share in ((BACKLOG, 1), (LEVEL, a)):
            pull[:, row, DRIFT], pull[:, row, GAP] = share, -share * theta
            shocks[:, row, 1], shocks[:, row, 2] = share * np.sqrt(c), share * np.sqrt(1 - c)
        pull[:, BACKLOG, BACKLOG], pull[:, LEVEL, BACKLOG] = -1 / tau, (1 - a) / tau
        return pull, shocks

    @cached_property
    def _modes(self) -> tuple[Array, Array, Array]:
        """A is triangular with distinct speeds, so its exponential is a sum of four."""
        speeds, vectors = np.linalg.eig(self._matrices[0])
        # They are real, but from version 2.5 NumPy gives them as complex numbers.
        return speeds.real, vectors.real, np.linalg.inv(vectors.real)

    @cached_property
    def _unscaled_stationary(self) -> Array:
        vectors = self._modes[1]
        settled = vectors @ self._modal_shocks(np.array([1e5]))[:, 0] @ vectors.mT
        settled[:, LEVEL], settled[:, :, LEVEL] = 0, 0
        return settled

    @cached_property
    def _scale(self) -> Array:
        """The variance of a published annual return, before scaling."""
        year, load = np.ones(1), self._loadings(1.0)[:, 0]
        reach = self._modes[1][:, LEVEL]
        variance = np.einsum("ji,jik,jk->j", reach, self._modal_shocks(year)[:, 0], reach)
        variance += np.einsum("ji,jik,jk->j", load, self._unscaled_stationary, load)
        return variance * (1 + 2 * self.values["noise"] ** 2)

    @property
    def _stationary(self) -> Array:
        """The state's covariance when nothing is known but the true level."""
        return self._unscaled_stationary / self._scale[:, None, None]

    @property
    def _noise_variance(self) -> Array:
        share = self.values["noise"] ** 2
        return share / (1 + 2 * share)
