"""The dates from which a model forecasts, with what was known at each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from replication._checks import Array
from replication.indices import PriceIndex
from replication.timeseries._samples import Samples

FITS = ("best", "annual")
# A sentence for each sample, or "" where there is nothing to say.
Remarks = NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Origins:
    """An index, the position of the last level known at each origin, and the choice of fit."""

    index: PriceIndex
    ends: NDArray[np.int_]
    fit: str = "best"

    @cached_property
    def annual(self) -> Samples:
        """The annual returns that end at each origin."""
        return Samples.of(self._returns(self.index.periods_per_year), 1)

    @cached_property
    def samples(self) -> Samples:
        """What the papers' models are fitted to."""
        if self.fit == "annual" or self.index.periods_per_year == 1:
            return self.annual
        return Samples.of(self._returns(1), self.index.periods_per_year).adjusted()

    def _returns(self, step: int) -> Array:
        logs = np.log(self.index.levels.to_numpy())
        positions = self.ends[:, None] - np.arange(0, self.ends.max() + 1, step)
        return -np.diff(np.where(positions >= 0, logs[positions], np.nan), axis=1)


def remarks(cases: dict[str, NDArray[np.bool_]]) -> Remarks:
    """For each sample, the first sentence whose condition holds."""
    return np.select(list(cases.values()), list(cases), "")
