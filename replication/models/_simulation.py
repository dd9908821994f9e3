"""Prices and forecasts from a model's paths, with common random numbers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, simulation_size, unwrap
from replication._snapshot import MarketSnapshot
from replication.errors import InsufficientDataError
from replication.models._faults import checked_numbers
from replication.timeseries import Ensemble
from replication.timeseries._samples import between_dates, whole_periods

Measure: TypeAlias = Literal["real", "pricing"]
Simulator: TypeAlias = Callable[[int, int, np.random.Generator, Measure], ArrayLike]

# Each is a call of its own, so their scatter is an honest error even if paths come in pairs.
BATCHES = 40
# Paths run for the first of these that reaches a date. A model's draws depend on their length, and
# a price must not depend on what else is being priced.
_YEARS = (13, 55)


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """Expectations under the pricing measure, from all the paths or from one `batch`."""

    simulate: Simulator
    market: MarketSnapshot
    path_count: int
    batch: int | None = None
    drawn: dict[int, Array] = field(default_factory=dict)

    def batches(self) -> list[MonteCarlo]:
        """None, if no price has needed a path."""
        return [replace(self, batch=at) for at in range(BATCHES)] if self.drawn else []

    @cached_property
    def ignores_generator(self) -> bool:
        """Whether one seed gives two results, or two seeds give one that varies by path."""
        first, again, other = (
            np.asarray(self.simulate(2, 20, np.random.default_rng(seed), "pricing"))
            for seed in (0, 0, 1)
        )
        is_stuck = np.array_equal(first, other) and np.ptp(first[:, -1]) > 0
        return bool(is_stuck or not np.array_equal(first, again))

    def forward(self, maturity: ArrayLike) -> Numbers:
        """Linear between the index's dates."""
        periods = self.market.horizon(maturity) * self.market.index.periods_per_year
        distinct, which = np.unique(periods, return_inverse=True)
        means = np.array([between_dates(self.paths(at).T, at).mean() for at in distinct.tolist()])
        return unwrap(means[which].reshape(periods.shape))

    def put(self, maturity: ArrayLike, strike: ArrayLike) -> Numbers:
        """Undiscounted. Sorting a date's levels once serves any number of strikes."""
        periods, strikes = np.broadcast_arrays(self.periods(maturity), strike)
        values = np.empty(periods.shape)
        for period in np.unique(periods).tolist():
            levels, own = np.sort(self.paths(period)[period]), strikes[periods == period]
            below = np.searchsorted(levels, own)
            values[periods == period] = (below * own - np.r_[0, levels.cumsum()][below]) / len(
                levels
            )
        return unwrap(values)

    def ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        def mean(first: int, last: int) -> float:
            levels = _positive(self.paths(last)[[first, last]])
            return float(np.mean(levels[1] / levels[0]))

        return unwrap(np.vectorize(mean, otypes=[float])(self.periods(start), self.periods(end)))

    def periods(self, maturity: ArrayLike) -> np.ndarray:
        periods = self.market.horizon(maturity) * self.market.index.periods_per_year
        if np.abs(periods - np.round(periods)).max(initial=0) > 1e-6:
            raise InsufficientDataError("a simulated index has no level between its own dates")
        return np.round(periods).astype(int)

    def paths(self, reaching: float) -> Array:
        """A row a period, from the last published one, and a column a path."""
        lengths = [years * self.market.index.periods_per_year for years in _YEARS]
        periods = next((n for n in lengths if n >= reaching), int(whole_periods(reaching)))
        size = simulation_size("path_count", self.path_count, 2 * BATCHES, periods) // BATCHES
        if periods not in self.drawn:
            seeds = np.random.default_rng(self.market.seed).spawn(BATCHES)
            drawn = (
                _levels(self.simulate, self.market, periods, size, s, "pricing") for s in seeds
            )
            self.drawn[periods] = np.ascontiguousarray(np.hstack(list(drawn)))
        own = (
            slice(None) if self.batch is None else slice(self.batch * size, (self.batch + 1) * size)
        )
        return self.drawn[periods][:, own]


def simulated_growth(
    simulate: Simulator, market: MarketSnapshot, maturity: ArrayLike, paths: int
) -> Ensemble:
    periods = np.atleast_1d(market.horizon(maturity)) * market.index.periods_per_year
    # Each origin of a backtest has draws of its own, so that their errors average out.
    generator = np.random.default_rng([market.seed, market.published % 2**32])
    steps = max(int(whole_periods(periods.max())), 1)
    levels = _levels(simulate, market, steps, paths, generator, "real")
    return Ensemble(np.log(_positive(between_dates(levels.T, periods)) / market.spot).T)


def _levels(
    simulate: Simulator,
    market: MarketSnapshot,
    periods: int,
    paths: int,
    generator: np.random.Generator,
    measure: Measure,
) -> Array:
    result = simulate(periods, paths, generator, measure)
    levels = checked_numbers("simulate", result, (paths, periods), "(paths, periods)")
    first = float(np.median(levels[:, 0]))
    if not market.spot / 2 < first < market.spot * 2:
        raise InsufficientDataError(
            f"simulate must return levels in the index's own points, but it goes from "
            f"{market.spot:,.6g} to about {first:,.3g} in one period"
        )
    return np.vstack([np.full(paths, market.spot), levels.T])


def _positive(levels: Array) -> Array:
    if levels.min() <= 0:
        raise InsufficientDataError("simulate returned a level that is not above zero")
    return levels
