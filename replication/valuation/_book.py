"""Every unpaid cash flow of a list of contracts, as arrays that any model can value at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from replication._checks import Array
from replication._snapshot import MarketSnapshot
from replication.contracts import CashFlow, Contract
from replication.models._regulator import Regulator
from replication.rates import ZeroCurve
from replication.valuation._engine import PricingEngine
from replication.valuation._projection import Projection
from replication.valuation._strikes import StrikeGrid


@dataclass(frozen=True, eq=False)
class PresentValues:
    """By contract: its `value`, the `forward` of what settles it, and a swap's fair `rate`.

    What the model cannot give is NaN, and `reason` is the first cause.
    """

    value: Array
    forward: Array
    rate: Array
    reason: str | None
    # By month, and by flow.
    levels: Array
    factors: Array


class Book:
    """Contracts whose terms are complete, with their unpaid flows."""

    def __init__(
        self, contracts: Sequence[Contract], flows: Sequence[list[CashFlow]], market: MarketSnapshot
    ) -> None:
        self.contracts, self.market = contracts, market
        every = [flow for own in flows for flow in own]
        self._owner = np.repeat(np.arange(len(contracts)), [len(own) for own in flows])
        needed = {month for flow in every for month in flow.months(market.index)}
        self.months, self.size = (
            np.array(sorted(needed or [market.published]), dtype=int),
            len(every),
        )
        # The place after the last month holds a level of one, for a flow that has no index in it.
        place = {None: -1, **{month: at for at, month in enumerate(self.months.tolist())}}
        self._level = np.array([place[flow.level] for flow in every])
        self._base = np.array([place[flow.base] for flow in every])
        self._income = np.exp(market.income_yield * np.array([flow.income for flow in every]))
        self._amount = self._income * [flow.amount for flow in every]
        self._has_rate = np.array([flow.rate is not None for flow in every])
        self._rate = np.array([1.0 if flow.rate is None else flow.rate for flow in every])
        # An amount with floating interest on it is worth that amount at the period's start.
        due = market.years_to([flow.floating[0] if flow.floating else flow.paid for flow in every])
        self._due = np.where(self._each([c.is_margined for c in contracts]), 0, due)
        self._is_option = np.array([flow.option is not None for flow in every])
        self._signs, self._strikes = np.array([flow.option or (0, 0) for flow in every], float).T
        self._averages = {
            at: slice(place[flow.averaged_from], place[flow.level] + 1)
            for at, flow in enumerate(every)
            if flow.averaged_from is not None
        }
        self._on_one_level = self._is_option.copy()
        self._on_one_level[list(self._averages)] = False
        self._variances = np.array([flow.variance for flow in every])[self._on_one_level]
        self._grid = cache(self._strike_grid)
        self._last, self._first = np.full(len(contracts), -1), np.full(len(contracts), len(place))
        np.maximum.at(self._last, self._owner, self._level)
        np.minimum.at(self._first, self._owner[self._base >= 0], self._base[self._base >= 0])
        self._is_swap = self._any(self._has_rate)
        held = self._each([c.holds_index for c in contracts]) & (
            self.months[self._base] <= market.today
        )
        self._ratios = np.flatnonzero((self._base >= 0) & ~held)
        pairs = np.c_[self._base, self._level][self._ratios]
        self._pairs, self._pair_of = np.unique(pairs, axis=0, return_inverse=True)
        self._discounts = cache(lambda curve: curve.discount(self._due))

    @property
    def fixings(self) -> np.ndarray:
        """The month whose level settles each contract."""
        return np.r_[self.months, self.market.published][self._last]

    @property
    def has_option(self) -> np.ndarray:
        return self._any(self._is_option)

    @property
    def has_many_options(self) -> np.ndarray:
        """Whether a contract rests on the options of many dates, and so on no one forward."""
        return (
            self._summed(
                self._is_option * (self._level != self._each(self._last))
                + self._is_option * ~self._on_one_level
            )
            > 0
        )

    @property
    def has_average(self) -> bool:
        return bool(self._averages)

    @property
    def has_house_risk(self) -> bool:
        return bool(self._variances.any())

    @property
    def option_dates(self) -> int:
        return len(np.unique(self._level[self._is_option]))

    @property
    def direction(self) -> np.ndarray:
        """1 if a contract is long the index, -1 if short, and 0 if it is both."""
        # A swap's notional may move with the index, but only the return counts.
        is_notional = self._each(self._is_swap) & (self._level != self._each(self._last))
        exposures = self._amount * np.where(self._is_option, self._signs, 1)
        counted = (self._level >= 0) & ~is_notional
        long, short = (self._any(counted & (side * exposures > 0)) for side in (1, -1))
        return long.astype(int) - short

    def present_values(
        self,
        engine: PricingEngine,
        curve: ZeroCurve | None = None,
        before: PresentValues | None = None,
    ) -> PresentValues:
        """By a model with one price, and discounted on its curve unless another is given.

        After a shock to the index, give the values `before` it: it cannot move a level that is
        past, even one that is not yet published.
        """
        view, is_past = Projection(engine), np.r_[self.months <= self.market.today, True]
        levels = np.r_[view.levels(self.months), 1]
        if before:
            levels = np.where(is_past, before.levels, levels)
        factors, (bases, ends) = levels[self._level] / levels[self._base], self._pairs.T
        ratios = view.ratios(self.months[bases], self.months[ends], levels[ends] / levels[bases])
        factors[self._ratios] = ratios[self._pair_of.ravel()]
        forwards = self._forwards(levels, factors)
        if self._is_option.any():
            factors = np.where(self._is_option, self._payoffs(view, levels), factors)
        if before:
            moved = before.factors * (levels / before.levels)[self._level]
            is_held = is_past[self._level] | (is_past[self._base] & ~self._is_option)
            factors = np.where(is_held, moved, factors)
        curve = curve or engine.model.market.curve
        return self._summed_up(levels, factors, forwards, curve, view.reason)

    def edge_values(self, engine: PricingEngine) -> tuple[PresentValues, PresentValues]:
        """On a range's lower and upper forwards.

        A return that starts later is bought at one edge and sold at the other. Where it starts
        from a level that is past but unpublished, that is cash and carry's, as in `compare`.
        """
        view, market = Projection(engine), self.market
        edges = *view.edges(self.months), view.levels(self.months, market.carry)
        lower, upper, carry = (np.r_[edge, 1] for edge in edges)
        is_past = np.r_[self.months <= market.today, False]
        is_relative = self._each(self._is_swap | (self._first < len(self.months)))
        # No trade in buildings can now earn the move to a level that is past.
        unbounded = is_past[self._last] & (self.fixings > market.published)
        found = []
        for same, other in ((lower, upper), (upper, lower)):
            above, below = (
                np.select(
                    [is_relative & is_past[at], at == self._each(self._first)],
                    [carry[at], other[at]],
                    same[at],
                )
                for at in (self._level, self._base)
            )
            factors = np.where(self._each(unbounded), np.nan, above / below)
            forwards = np.where(unbounded, np.nan, self._forwards(same, factors))
            factors[self._is_option] = np.nan
            found.append(self._summed_up(same, factors, forwards, market.curve, view.reason))
        return found[0], found[1]

    def proceeds(self, levels: Array, discounted: bool = False) -> Array:
        """What each contract would pay if the index stood at these levels in `months`."""
        known = np.r_[levels, 1]
        above = self._underlyings(known)
        above = np.where(
            self._is_option, np.maximum(self._signs * (above - self._strikes), 0), above
        )
        paid = self._amount * self._rate * above / known[self._base]
        return self._summed(paid * self._discounts(self.market.curve) if discounted else paid)

    def _underlyings(self, levels: Array) -> Array:
        found = levels[self._level]
        for at, span in self._averages.items():
            found[at] = levels[span].mean()
        return found

    def _payoffs(self, view: Projection, levels: Array) -> Array:
        """Each option's forward price. A call is its put plus the forward."""
        grid, puts = self._grid(isinstance(view.engine.model, Regulator)), np.zeros(self.size)
        puts[self._on_one_level] = grid.combined(view.puts(grid.months, grid.strikes))
        for at, span in self._averages.items():
            puts[at] = view.average_put(self.months[span], levels[span], self._strikes[at])
        return np.maximum(puts + (self._signs > 0) * (self._underlyings(levels) - self._strikes), 0)

    def _strike_grid(self, is_one_house: bool) -> StrikeGrid:
        """A model of one house has that house's own variance already."""
        months, strikes = (
            self.months[self._level[self._on_one_level]],
            self._strikes[self._on_one_level],
        )
        return StrikeGrid(
            months, strikes, self._variances * (not is_one_house), self.market.published
        )

    def _forwards(self, levels: Array, factors: Array) -> Array:
        """A future on a return is quoted as 100 plus that return; the others, as the level."""
        forwards = np.where(self._last >= 0, levels[self._last], math.nan)
        for at, span in self._averages.items():
            forwards[self._owner[at]] = levels[span].mean()
        on_return = (self._base >= 0) & ~self._each(self._is_swap)
        forwards[self._owner[on_return]] = 100 * (self._income * factors)[on_return]
        return forwards

    def _summed_up(
        self, levels: Array, factors: Array, forwards: Array, curve: ZeroCurve, reason: str | None
    ) -> PresentValues:
        present = self._amount * factors * self._discounts(curve)
        annuity = self._summed(np.where(self._has_rate, present, 0))
        rest = self._summed(np.where(self._has_rate, 0, present))
        rates = np.divide(-rest, annuity, out=np.full(len(rest), np.nan), where=self._is_swap)
        # Cash and carry's spread is zero, and should not show as round-off.
        rates = np.round(rates, 14) + 0.0
        return PresentValues(
            self._summed(present * self._rate), forwards, rates, reason, levels, factors
        )

    def _each(self, by_contract: Sequence[object] | np.ndarray) -> np.ndarray:
        return np.asarray(by_contract)[self._owner]

    def _any(self, by_flow: np.ndarray) -> np.ndarray:
        return self._summed(by_flow) > 0

    def _summed(self, by_flow: np.ndarray) -> Array:
        return np.bincount(self._owner, by_flow, len(self.contracts)).astype(float)
