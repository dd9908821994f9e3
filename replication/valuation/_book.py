"""Every unpaid cash flow of a list of contracts, as arrays that any model can value at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from replication._checks import Array, Numbers
from replication._clock import levels_at
from replication._snapshot import MarketSnapshot
from replication.contracts import CashFlow, Contract
from replication.errors import InsufficientDataError
from replication.rates import ZeroCurve
from replication.valuation._engine import PricingEngine


@dataclass(frozen=True, eq=False)
class PresentValues:
    """By contract: its `value`, the `forward` of what settles it, and a swap's fair `rate`.

    What the model cannot give is NaN, and `reason` is the first cause.
    """

    value: Array
    forward: Array
    rate: Array
    reason: str | None


class Projection:
    """One engine's view of many dates, in which what the model cannot give is NaN."""

    def __init__(self, engine: PricingEngine) -> None:
        self.engine, self.market = engine, engine.market
        self.reason: str | None = None

    def levels(self, months: Array, forward: Callable[[Array], Numbers] | None = None) -> Array:
        """Each month's level if it is published, and its forward otherwise."""
        levels, known = np.empty(len(months)), months <= self.market.published
        levels[known] = levels_at(self.market.index, months[known])
        levels[~known] = self.tried(forward or self.engine.forward, months[~known])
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
        ratios[ahead] = self.tried(
            lambda end, start: self.engine.expected_ratio(start, end), months[ahead], starts
        )
        return ratios

    def payoffs(self, months: Array, signs: Array, strikes: Array, levels: Array) -> Array:
        """Options' forward prices, given their `levels`. A call is its put plus the forward."""
        puts, ahead = np.maximum(strikes - levels, 0), months > self.market.published

        def put(years: Array, strikes: Array) -> Array:
            discount = self.engine.model.market.discount(years)
            return self.engine.option("put", years, strikes) / discount

        puts[ahead] = self.tried(put, months[ahead], strikes[ahead])
        return np.maximum(puts + (signs > 0) * (levels - strikes), 0)

    def tried(self, function: Callable[..., Numbers], months: Array, *others: Array) -> Array:
        """A model that fails at one maturity is asked again for each."""
        found = np.full(len(months), np.nan)
        try:
            return function(self.market.years_to(months), *others) if months.size else found
        except InsufficientDataError as error:
            self.reason = self.reason or str(error)
        if len(distinct := np.unique(months)) > 1:
            for same in months == distinct[:, None]:
                found[same] = self.tried(function, months[same], *(part[same] for part in others))
        return found


class Book:
    """Contracts whose terms are complete, with their unpaid flows."""

    def __init__(
        self, contracts: Sequence[Contract], flows: Sequence[list[CashFlow]], market: MarketSnapshot
    ) -> None:
        self.contracts, self.market = contracts, market
        every = [flow for own in flows for flow in own]
        self._owner = np.repeat(np.arange(len(contracts)), [len(own) for own in flows])
        months = {m for flow in every for m in (flow.level, flow.base) if m is not None}
        self.months = (
            np.array(sorted(months), dtype=int) if months else np.array([market.published])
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
        self._payoffs = np.reshape([flow.option for flow in every if flow.option], (-1, 2)).T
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
    def direction(self) -> np.ndarray:
        """1 if a contract is long the index, -1 if short, and 0 if it is both."""
        # A swap's notional may move with the index, but only the return counts.
        counted = (self._level >= 0) & ~(
            self._each(self._is_swap) & (self._level != self._each(self._last))
        )
        long, short = (self._any(counted & (side * self._amount > 0)) for side in (1, -1))
        return long.astype(int) - short

    def present_values(
        self, engine: PricingEngine, curve: ZeroCurve | None = None
    ) -> PresentValues:
        """By a model with one price, and discounted on its curve unless another is given."""
        view, options = Projection(engine), self._is_option
        levels = np.r_[view.levels(self.months), 1]
        factors, (bases, ends) = levels[self._level] / levels[self._base], self._pairs.T
        ratios = view.ratios(self.months[bases], self.months[ends], levels[ends] / levels[bases])
        factors[self._ratios] = ratios[self._pair_of.ravel()]
        forwards, (signs, strikes) = self._forwards(levels, factors), self._payoffs
        months = self.months[self._level[options]]
        factors[options] = view.payoffs(months, signs, strikes, factors[options])
        return self._summed_up(factors, forwards, curve or engine.model.market.curve, view.reason)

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
            found.append(self._summed_up(factors, forwards, market.curve, view.reason))
        return found[0], found[1]

    def proceeds(self, levels: Array) -> Array:
        """What each contract would pay if the index stood at these levels in `months`."""
        known = np.r_[levels, 1]
        above, (signs, strikes) = known[self._level], self._payoffs
        above[self._is_option] = np.maximum(signs * (above[self._is_option] - strikes), 0)
        return self._summed(self._amount * self._rate * above / known[self._base])

    def _forwards(self, levels: Array, factors: Array) -> Array:
        """A future on a return is quoted as 100 plus that return; the others, as the level."""
        forwards = np.where(self._last >= 0, levels[self._last], math.nan)
        on_return = (self._base >= 0) & ~self._each(self._is_swap)
        forwards[self._owner[on_return]] = 100 * (self._income * factors)[on_return]
        return forwards

    def _summed_up(
        self, factors: Array, forwards: Array, curve: ZeroCurve, reason: str | None
    ) -> PresentValues:
        present = self._amount * factors * self._discounts(curve)
        annuity = self._summed(np.where(self._has_rate, present, 0))
        rest = self._summed(np.where(self._has_rate, 0, present))
        rates = np.divide(-rest, annuity, out=np.full(len(rest), np.nan), where=self._is_swap)
        # Cash and carry's spread is zero, and should not show as round-off.
        rates = np.round(rates, 14) + 0.0
        return PresentValues(self._summed(present * self._rate), forwards, rates, reason)

    def _each(self, by_contract: Sequence[object] | np.ndarray) -> np.ndarray:
        return np.asarray(by_contract)[self._owner]

    def _any(self, by_flow: np.ndarray) -> np.ndarray:
        return self._summed(by_flow) > 0

    def _summed(self, by_flow: np.ndarray) -> Array:
        return np.bincount(self._owner, by_flow, len(self.contracts)).astype(float)
