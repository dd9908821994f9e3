"""The price update rule: how the index follows the efficient price."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, between, finite, non_negative, positive, single, whole_number
from replication.errors import InputError
from replication.timeseries._autoregressions import continued

_MOST_PERIODS = 100_000
# Responses are worked out this many periods at a time and kept, since a book has many maturities.
_BLOCK = 16


@dataclass(frozen=True)
class UpdateRule:
    r"""An index that blends the efficient price with its own past levels: (1), (3), (11) and (19).

    .. math:: a(t) = K y(t) + \sum_i \omega_i a^*(t - i)

    A star marks a past level accrued to today. Checked by running the recursion itself.
    ``DUTCH_RULE`` holds the paper's estimates for Dutch housing.

    Attributes:
        confidence: :math:`K`, the weight on the efficient price :math:`y`. The paper keeps it
            within 0 and 1; an index with negative autocorrelation gives more than 1.
        lag_weights: :math:`\omega_1, \dots, \omega_p`. With `confidence` they must sum to one
            within the rounding of three decimals, and are then rescaled to do so exactly.

    Raises:
        InputError: If the weights do not sum to one, or make the rule explosive.

    Example:
        The index follows a rise of 10% in the efficient price:

        >>> from replication.models.van_bragt import UpdateRule
        >>> rule = UpdateRule(confidence=0.4, lag_weights=[0.6])
        >>> rule.index_path([110, 110, 110], level=100).round(2).tolist()
        [104.0, 106.4, 107.84]
    """

    confidence: float
    lag_weights: Sequence[float]

    def __post_init__(self) -> None:
        non_negative("confidence", single("confidence", self.confidence))
        weights = np.atleast_1d(finite("lag_weights", self.lag_weights))
        weights = weights if weights.size else np.zeros(1)
        excess = self.confidence + weights.sum() - 1
        if weights.ndim != 1 or abs(excess) > 0.0005 * (weights.size + 1) + 1e-12:
            raise InputError(f"confidence and lag_weights must sum to one, not {1 + excess:.6g}")
        if abs(weights.sum()) > 0.05:
            weights = weights * (1 - self.confidence) / weights.sum()
        else:
            object.__setattr__(self, "confidence", 1 - float(weights.sum()))
        root = np.abs(np.roots([1, *-weights])).max(initial=0)
        if root > 1 + 1e-7:
            raise InputError(
                f"lag_weights make the rule explosive: a shock grows by {root - 1:.2%} a period"
            )
        object.__setattr__(self, "lag_weights", tuple(weights.tolist()))

    def with_confidence(self, confidence: float) -> Self:
        """A copy with another weight on the efficient price, as in Exhibit 8.

        Args:
            confidence: The new :math:`K`, from 0 to 1.

        Returns:
            The copy, with its lag weights scaled in proportion.
        """
        between("confidence", single("confidence", confidence), 0, 1)
        weights = np.array(self.lag_weights)
        shares = weights / weights.sum() if self.confidence != 1 else np.eye(1, len(weights))[0]
        return replace(self, confidence=confidence, lag_weights=shares * (1 - confidence))

    def coefficients(self, periods: int) -> tuple[Array, Array]:
        r"""The weights of efficient prices and of past levels in a future level of the index: (20).

        That level is :math:`\sum_i c_i y^*(t + i) + \sum_i d_i a^*(t - i + 1)`. The weights are
        found by recursion; for one lag, they are those of (2) and (17).

        Args:
            periods: How many of the index's periods ahead.

        Returns:
            :math:`c`, with one entry a period, earliest first, and :math:`d`, with one a lag,
            today's level first.
        """
        responses = self._responses(whole_number("periods", periods, 0, _MOST_PERIODS))
        return responses[:0:-1, 0].copy(), responses[-1, 1:].copy()

    def _responses(self, periods: int) -> Array:
        """The index from today on, a row a period.

        Column 0 follows a unit of y in the first period; column i, a unit of a(t - i + 1).
        """
        blocks = -(-periods // _BLOCK)
        return _responses(self.confidence, tuple(self.lag_weights), blocks)[: periods + 1]

    def index_path(
        self, efficient_levels: ArrayLike, level: float, expected_return: float = 0.0
    ) -> Array:
        """The real-world index along a given path of the efficient price: (1), (3) and (11).

        Args:
            efficient_levels: The efficient price in each coming period, in index points.
            level: The index today, which starts in equilibrium.
            expected_return: The simple return per period at which past levels accrue, as in (3);
                zero gives (1) and (11).

        Returns:
            The index in each of those periods.
        """
        growth = _growth(expected_return)
        accrued = np.full(len(self.lag_weights), positive("level", single("level", level)))
        path = []
        for efficient in _series("efficient_levels", efficient_levels):
            path.append(self.confidence * efficient + growth * (accrued @ self.lag_weights))
            accrued = np.r_[path[-1], growth * accrued[:-1]]
        return np.array(path)

    def next_return(
        self,
        efficient_return: float,
        efficient_level: float,
        levels: ArrayLike,
        expected_return: float = 0.0,
    ) -> float:
        """The index's return over the coming period, given the efficient price's: (6).

        It holds for any number of lags. `levels` and `efficient_level` must have come from the
        rule.

        Args:
            efficient_return: The efficient price's simple return over that period.
            efficient_level: The efficient price today, in index points.
            levels: The index today and before, latest first and not accrued: one more than there
                are lags.
            expected_return: The simple return per period at which past levels accrue.

        Returns:
            The index's simple return.

        Raises:
            InputError: If there are too few `levels`.
        """
        lags, levels = len(self.lag_weights), _series("levels", levels)
        if len(levels) <= lags:
            raise InputError(f"levels needs {lags + 1} levels, not {len(levels)}")
        growth = _growth(expected_return)
        moves = -np.diff(levels[: lags + 1]) * growth ** np.arange(1, lags + 1)
        efficient = positive("efficient_level", single("efficient_level", efficient_level))
        news = efficient * single("efficient_return", efficient_return)
        return float((self.confidence * news + moves @ self.lag_weights) / levels[0])

    def efficient_level(self, level: float, past_levels: ArrayLike) -> float:
        """The efficient price behind today's index: (19), solved for :math:`y(t)`.

        Args:
            level: The index today, in points.
            past_levels: The earlier levels, latest first, each accrued to today: at least one for
                each lag.

        Returns:
            The efficient price, in index points. A steep enough fall gives a number below zero,
            which means that the rule cannot have made that history.

        Raises:
            InputError: If there are too few `past_levels`, or :math:`K` is zero.
        """
        past = _series("past_levels", past_levels)
        lags = len(self.lag_weights)
        if len(past) < lags:
            raise InputError(f"past_levels needs {lags} levels, not {len(past)}")
        if self.confidence == 0:
            raise InputError("with confidence 0 the index says nothing of the efficient price")
        today = positive("level", single("level", level))
        return float((today - past[:lags] @ self.lag_weights) / self.confidence)


@lru_cache(maxsize=64)
def _responses(confidence: float, weights: tuple[float, ...], blocks: int) -> Array:
    recent = np.eye(len(weights) + 1, len(weights), k=-1)
    inputs = confidence * np.eye(len(recent), 1) * np.eye(1, blocks * _BLOCK)
    return np.c_[recent[:, 0], continued(np.array([weights]), recent, inputs)].T


def _growth(expected_return: float) -> float:
    rate = single("expected_return", expected_return)
    return 1 + float(between("expected_return", rate, -0.99, 10))


def _series(name: str, levels: ArrayLike) -> Array:
    array = np.atleast_1d(positive(name, levels))
    if array.ndim > 1:
        raise InputError(f"{name} must be one series, not an array of shape {array.shape}")
    return array
