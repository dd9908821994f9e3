"""One model's forwards and options, in the index's own points and on the contracts' clock."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from replication._checks import Array, Numbers
from replication.comparison._pricers.base import Pricer
from replication.comparison._pricers.terms import SPOT
from replication.contracts._dates import levels_at
from replication.errors import InsufficientDataError
from replication.valuation._quotes import QuotedForwards, Scale
from replication.valuation._setting import REPLAYED_YEARS, Setting


@dataclass(frozen=True, eq=False)
class Outlook:
    """What the model cannot give is NaN, and `reasons` gathers why.

    Attributes:
        quotes: If given, the model is taken through their `side`.
        kept: In a replay, what is left of that adjustment.
    """

    setting: Setting
    pricer: Pricer
    quotes: QuotedForwards | None = None
    side: str = "mid"
    kept: Scale | None = None
    reasons: list[str] = field(default_factory=list, init=False)

    def levels(self, months: np.ndarray) -> Array:
        """Each month's level if it is published, and its forward otherwise."""
        return self._with_history(months, lambda at: self.pricer.forward(at) * self._scale(at))

    def edges(self, months: np.ndarray) -> tuple[Array, Array, Array]:
        """For a range: its lower and upper forwards, and cash and carry's."""
        lower, upper = (
            self._with_history(months, lambda at, side=side: self.pricer.forward(at)[side])  # type: ignore[misc]
            for side in (0, 1)
        )
        carry = self._with_history(months, self.pricer.terms.carry)
        return np.where(lower > 0, lower, np.nan), upper, carry

    def ratios(self, bases: np.ndarray, months: np.ndarray, plain: Array) -> Array:
        """The forward price of each level over its base. `plain` is the ratio of their forwards."""
        ratios, open_ = plain.copy(), bases > self.setting.published

        def ratio(end: Array, start: Array) -> Array:
            return self.pricer.expected_ratio(start, end) * self._scale(end) / self._scale(start)

        if open_.any() and not (self.quotes and self.quotes.are_returns):
            ratios[open_] = self._tried(ratio, *self.setting.years([months[open_], bases[open_]]))
        return ratios

    def payoffs(self, months: np.ndarray, signs: Array, strikes: Array, levels: Array) -> Array:
        """Options' forward prices, given their `levels`. A call is its put plus the forward."""
        puts, open_ = np.maximum(strikes - levels, 0), months > self.setting.published

        def put(years: Array, strikes: Array) -> Array:
            unit = self._scale(years) * self.setting.level / SPOT
            discounted = self.pricer.option("put", years, strikes / unit)
            return unit * discounted / self.pricer.terms.discount(years)

        if open_.any():
            puts[open_] = self._tried(put, self.setting.years(months[open_]), strikes[open_])
        return np.maximum(puts + (signs > 0) * (levels - strikes), 0)

    def replayed(self, later: Setting, refitted: Pricer) -> Outlook:
        """The quotes' view of growth after the replay is kept, since none can be had then."""
        scale, gone = self._scale, REPLAYED_YEARS - later.terms.delay
        return Outlook(
            later, refitted, kept=lambda at: scale(at + REPLAYED_YEARS) / scale(np.array(gone))
        )

    @cached_property
    def _scale(self) -> Scale:
        return (
            self.quotes.scale(self.pricer, self.side) if self.quotes else self.kept or np.ones_like
        )

    def _with_history(self, months: np.ndarray, forward: Callable[[Array], Numbers]) -> Array:
        setting, levels = self.setting, np.empty(len(months))
        known = months <= setting.published
        levels[known] = levels_at(setting.index, months[known])
        if not known.all():
            levels[~known] = (
                self._tried(forward, setting.years(months[~known])) * setting.level / SPOT
            )
        return levels

    def _tried(self, function: Callable[..., Numbers], years: Array, *others: Array) -> Array:
        """A model that fails at one maturity is asked again for each."""
        try:
            return function(years, *others)
        except InsufficientDataError as error:
            self.reasons.append(str(error))
        found = np.full(len(years), np.nan)
        if len(distinct := np.unique(years)) > 1:
            for each in distinct:
                same = years == each
                found[same] = self._tried(function, years[same], *(part[same] for part in others))
        return found
