"""One engine's view of many dates at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from replication._checks import Array, Numbers
from replication._clock import levels_at
from replication.errors import InsufficientDataError
from replication.valuation._engine import PricingEngine


class Projection:
    """What the model cannot give is NaN, and `reason` keeps the first cause."""

    def __init__(self, engine: PricingEngine) -> None:
        self.engine, self.market = engine, engine.market
        self.reason: str | None = None

    def levels(self, months: Array, forward: Callable[[Array], Numbers] | None = None) -> Array:
        """Each month's level if it is published, and its forward otherwise."""
        levels, known = np.empty(len(months)), months <= self.market.published
        levels[known] = levels_at(self.market.index, months[known])
        levels[~known] = self._tried(forward or self.engine.forward, months[~known])
        return levels

    def edges(self, months: Array) -> tuple[Array, Array]:
        """A range's lower and upper forwards."""
        lower = self.levels(months, lambda years: self.engine.forward(years)[0])
        upper = self.levels(months, lambda years: self.engine.forward(years)[1])
        return np.where(lower > 0, lower, np.nan), upper

    def ratios(self, bases: Array, months: Array, of_forwards: Array) -> Array:
        """The forward price of each level over its base."""
        ratios, ahead = of_forwards.copy(), bases > self.market.published
        starts = self.market.years_to(bases[ahead])
        ratios[ahead] = self._tried(
            lambda end, start: self.engine.expected_ratio(start, end), months[ahead], starts
        )
        return ratios

    def puts(self, months: Array, strikes: Array) -> Array:
        """Their forward prices."""

        def put(years: Array, strikes: Array) -> Array:
            discount = self.engine.model.market.discount(years)
            return self.engine.option("put", years, strikes) / discount

        puts, known = np.empty(len(months)), months <= self.market.published
        puts[known] = np.maximum(strikes[known] - levels_at(self.market.index, months[known]), 0)
        puts[~known] = self._tried(put, months[~known], strikes[~known])
        return puts

    def average_put(self, months: Array, levels: Array, strike: float) -> float:
        """Each date's paths are scaled to its forward in `levels`, so that parity is exact."""
        ahead, total = months > self.market.published, np.nan
        with self._noting():
            total = levels[~ahead].sum()
            if ahead.any():
                total = total + levels[ahead] @ self.engine.paths(
                    self.market.years_to(months[ahead])
                )
            return float(np.mean(np.maximum(strike - total / len(months), 0)))
        return np.nan

    def _tried(self, function: Callable[..., Numbers], months: Array, *others: Array) -> Array:
        """A model that fails at one maturity is asked again for each."""
        found = np.full(len(months), np.nan)
        with self._noting():
            return function(self.market.years_to(months), *others) if months.size else found
        for month in distinct if len(distinct := np.unique(months)) > 1 else ():
            same = months == month
            found[same] = self._tried(function, months[same], *(part[same] for part in others))
        return found

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except InsufficientDataError as error:
            self.reason = self.reason or str(error)
