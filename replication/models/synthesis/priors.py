"""What the model believes before it sees an index. The chapter says how these were chosen."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import between, one_of, positive, single
from replication.errors import InputError
from replication.models.synthesis.dynamics import Dynamics

# Each value with its prior probability; a candidate takes one from each line.
_LAGS = {0.5: 0.1, 1.0: 0.25, 2.0: 0.4, 4.0: 0.25}
_IMMEDIATE = {0.07: 0.25, 0.15: 0.45, 0.35: 0.25, 1.0: 0.05}
_NOISE = dict.fromkeys((0.0, 0.03, 0.08, 0.2, 0.5), 0.2)
_TRANSIENT_AND_REVERSION = {(0.0, 0.12): 0.1, (0.92, 0.12): 0.45, (0.92, 0.22): 0.45}
_DRIFT_SPREAD = 0.14
_LINES: tuple[dict, ...] = (_LAGS, _IMMEDIATE, _NOISE, _TRANSIENT_AND_REVERSION)

# Half-lives in years: of the evidence for a candidate, and of the fast measure of volatility.
MEMORY, FAST_MEMORY = 8.0, 0.5
# The prior volatility counts as this many years of data.
PRIOR_YEARS = 4.0
# A surprise is scored by Student's t, at a scale with this share of the fast measure.
DEGREES_OF_FREEDOM, FAST_SHARE_IN_SCORING = 8, 1 / 3
# In a forecast, the fast measure's share fades at this speed a year.
FAST_FADE = 0.4
# Calm, usual and wild times. Unlike Student's t, a mixture of normals has a finite expected level.
TAIL_WEIGHTS = np.array([0.4, 0.5, 0.1])
_WIDTHS = np.array([0.62, 0.98, 1.9])
TAIL_WIDTHS = _WIDTHS / np.sqrt(TAIL_WEIGHTS @ _WIDTHS**2)

# Mean log total return less capital return, to the nearest half point: on the housing of Jordà,
# Schularick and Taylor's 16 countries with rents, 1870 to 2020, and on NCREIF, 1978 to 2020.
_INCOME = {"residential": 0.05, "commercial": 0.07}
_LIMITS = {"growth": (-0.5, 1), "volatility": (0.001, 1), "fast_share": (0, 1), "width": (0.1, 10)}


def _candidates() -> Dynamics:
    lag, immediate, noise, pairs = zip(*product(*_LINES), strict=True)
    transient, reversion = zip(*pairs, strict=True)
    return Dynamics(lag, immediate, transient, reversion, noise, _DRIFT_SPREAD)


@dataclass(frozen=True, eq=False)
class Prior:
    """What the synthesis assumes before it sees an index, as far as a reader may want to change it.

    The defaults are for nominal house prices; :meth:`for_sector` gives the others.

    Attributes:
        growth: The long-run mean of log growth, a year. A total return index has more.
        volatility: The mean absolute deviation of an annual return.
        candidates: The processes to weigh against one another; 240 by default.
        weights: Their probabilities, up to a factor. For candidates of your own, equal if None.
        fast_share: The share of a short forecast's volatility that comes from the latest months.
        width: A forecast's standard deviation, over the mean absolute error behind it.

    Raises:
        InputError: If a number is out of range, or unless `candidates` is a :class:`Dynamics` with
            one weight above zero for each.
    """

    growth: float = 0.037
    volatility: float = 0.085
    candidates: Dynamics = field(default_factory=lambda: _CANDIDATES)
    weights: ArrayLike | None = None
    fast_share: float = 0.85
    width: float = 1.15
    # The half-life in years of the slow measure of volatility.
    _slow_memory: float = field(default=8.0, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        for name, limits in _LIMITS.items():
            value = between(name, single(name, getattr(self, name)), *limits)
            object.__setattr__(self, name, float(value))
        if not isinstance(self.candidates, Dynamics):
            raise InputError(f"candidates must be a synthesis.Dynamics, not {self.candidates!r}")
        count = len(self.candidates.values["lag"])
        usual = _WEIGHTS if self.candidates is _CANDIDATES else np.ones(count)
        weights = np.ravel(positive("weights", usual if self.weights is None else self.weights))
        if len(weights) != count:
            raise InputError(f"there are {count} candidates and {len(weights)} weights")
        object.__setattr__(self, "weights", weights / weights.sum())

    @classmethod
    def for_sector(cls, sector: str, total_return: bool = False) -> Prior:
        """The prior that the book takes for a kind of index.

        Args:
            sector: ``"residential"``, or ``"commercial"``, whose forecasts are wider.
            total_return: Whether the index includes its income. If so, it is expected to grow
                faster by 5% a year for housing, and by 7% for commercial property.

        Returns:
            The prior.

        Raises:
            InputError: If there is no such sector.

        Example:
            >>> from replication.models.synthesis import Prior
            >>> round(Prior.for_sector("commercial", total_return=True).growth, 3)
            0.107
        """
        one_of("sector", sector, _INCOME)
        growth = cls.growth + (_INCOME[sector] if total_return else 0)
        if sector == "commercial":
            return cls(growth, volatility=0.12, fast_share=0.4, width=1.35)
        return cls(growth)


_CANDIDATES: Dynamics = _candidates()
_WEIGHTS = np.prod(list(product(*(line.values() for line in _LINES))), axis=1)
