"""Puts on many strikes, and on single buildings, from a model's puts on a few hundred strikes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from replication._checks import Array
from replication.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A date with more strikes than this is valued on a lattice of this many, and interpolated.
_LATTICE = 320
# The trapezoid rule for a building's own normal shock.
_SHOCKS = np.linspace(-6, 6, 81)
_MASSES = np.exp(-(_SHOCKS**2) / 2) / np.exp(-(_SHOCKS**2) / 2).sum()
_MOST_GROUPS = 5_000


class StrikeGrid:
    """The `months` and `strikes` at which to ask for puts on the index, to be `combined`.

    A building that is the index times a lognormal m, of mean one, has the put E[m P(K / m)].
    """

    def __init__(self, months: Array, strikes: Array, variances: Array, published: int) -> None:
        self._steps: list[csr_array] = []
        if variances.any():
            keys, strikes = self._thinned(months + 1j * variances, strikes, published)
            if len(np.unique(keys)) > _MOST_GROUPS:
                raise InputError(
                    "the loans have too many different house volatilities: round them to 100 "
                    "values or fewer"
                )
            months, strikes = self._shocked(keys.real, strikes, keys.imag)
        self.months, self.strikes = self._thinned(months, strikes, published)

    def combined(self, puts: Array) -> Array:
        for step in reversed(self._steps):
            puts = step @ puts
        return puts

    def _shocked(self, months: Array, strikes: Array, variances: Array) -> tuple[Array, Array]:
        rows, nodes = np.nonzero((variances > 0)[:, None] | (np.arange(len(_SHOCKS)) == 0))
        own = variances[rows]
        factors = np.exp(np.sqrt(own) * _SHOCKS[nodes] - own / 2)
        self._add(rows, np.arange(len(rows)), np.where(own > 0, _MASSES[nodes] * factors, 1))
        return months[rows], strikes[rows] / factors

    def _thinned(
        self, keys: np.ndarray, strikes: Array, published: int
    ) -> tuple[np.ndarray, Array]:
        """Cubic in the log of the strike. A published level's payoff has a kink, so is spared."""
        groups, group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        is_crowded = (sizes > _LATTICE) & (groups.real > published)
        if not is_crowded.any():
            return keys, strikes
        crowded, spared = np.flatnonzero(is_crowded[group]), np.flatnonzero(~is_crowded[group])
        logs, own = np.log(strikes[crowded]), (np.cumsum(is_crowded) - 1)[group[crowded]]
        low, high = np.full((2, is_crowded.sum()), [[np.inf], [-np.inf]])
        np.minimum.at(low, own, logs)
        np.maximum.at(high, own, logs + 1e-9)
        place = (logs - low[own]) / (high - low)[own] * (_LATTICE - 1)
        first = np.clip(place.astype(int) - 1, 0, _LATTICE - 4)
        x = place - first
        lagrange = [-(x - 1) * (x - 2) * (x - 3) / 6, x * (x - 2) * (x - 3) / 2]
        lagrange += [-x * (x - 1) * (x - 3) / 2, x * (x - 1) * (x - 2) / 6]
        columns = len(spared) + own * _LATTICE + first + np.arange(4)[:, None]
        self._add(
            np.r_[spared, np.tile(crowded, 4)],
            np.r_[np.arange(len(spared)), columns.ravel()],
            np.r_[np.ones(len(spared)), np.ravel(lagrange)],
        )
        lattice = np.exp(np.linspace(low, high, _LATTICE, axis=1)).ravel()
        keys = np.r_[keys[spared], np.repeat(groups[is_crowded], _LATTICE)]
        return keys, np.r_[strikes[spared], lattice]

    def _add(self, rows: np.ndarray, columns: np.ndarray, weights: Array) -> None:
        from scipy.sparse import csr_array

        self._steps.append(csr_array((weights, (rows, columns))))
