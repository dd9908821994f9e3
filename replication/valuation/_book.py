"""Every unpaid cash flow of a list of contracts, as arrays that any model can value at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from replication._checks import Array
from replication.contracts import Contract, Swap
from replication.contracts._base import Flow, floating_growth
from replication.contracts._dates import month_of
from replication.errors import InputError, InsufficientDataError
from replication.rates import ZeroCurve
from replication.valuation._outlook import Outlook
from replication.valuation._setting import Setting


@dataclass(frozen=True, eq=False)
class Marks:
    """By contract: its `value`, the `forward` of what settles it, and a swap's fair `rate`."""

    value: Array
    forward: Array
    rate: Array


def unpaid_flows(contract: Contract, setting: Setting) -> list[Flow]:
    """With any floating rate that has been fixed taken into its flow's amount."""
    flows = [flow for flow in contract._flows() if flow.paid > setting.today]
    if not flows:
        later = ", a later --payment" if hasattr(contract, "payment") else ""
        raise InputError(
            f"it has expired: it was settled on {contract.settlement:%Y-%m-%d}, by the valuation "
            f"date; choose a later expiry{later}, or an earlier date with --as-of"
        )
    contract._fixings(flows, setting.index)
    for position, flow in enumerate(flows):
        if flow.floating and flow.floating[0] <= setting.today:
            assert isinstance(contract, Swap)
            start, end = flow.floating
            if contract.current_rate is not None:
                growth = 1 + contract.current_rate * (end - start) / 12
            elif start < setting.today:
                growth = _fixed_growth(setting, start, end)
            else:
                continue
            flows[position] = flow._replace(amount=flow.amount * growth, floating=None)
    return flows


def _fixed_growth(setting: Setting, start: int, end: int) -> float:
    rates = setting.terms.market.rates
    if rates.covers(month_of(start)):
        return floating_growth(rates, start, end)
    if start >= setting.published:
        return 1 / setting.terms.discount((end - start) / 12)
    raise InsufficientDataError(
        f"its floating rate was fixed in {month_of(start)}, which the rates do not cover: give "
        "it with --current-rate, or in a column headed current rate"
    )


class Book:
    """Contracts whose terms are complete, with their :func:`unpaid_flows`."""

    def __init__(
        self, contracts: Sequence[Contract], flows: Sequence[list[Flow]], setting: Setting
    ) -> None:
        self.contracts, self.setting = contracts, setting
        every = [flow for own in flows for flow in own]
        self._owner = np.repeat(np.arange(len(contracts)), [len(own) for own in flows])
        self.months = np.array(sorted({m for f in every for m in (f.level, f.base)} - {None}))  # type: ignore[type-var]
        # The place after the last month holds a level of one, for a flow that has no index in it.
        place = {None: -1, **{month: at for at, month in enumerate(self.months.tolist())}}
        self._level = np.array([place[flow.level] for flow in every])
        self._base = np.array([place[flow.base] for flow in every])
        income = setting.terms.market.income_yield
        self._amount = np.array([flow.amount * math.exp(income * flow.income) for flow in every])
        self._has_rate = np.array([flow.rate is not None for flow in every])
        self._rate = np.array([1.0 if flow.rate is None else flow.rate for flow in every])
        # An amount with floating interest on it is worth that amount at the period's start.
        due = setting.years([flow.floating[0] if flow.floating else flow.paid for flow in every])
        self._due = np.where(self._each([c.is_margined for c in contracts]), 0, due)
        self._options = np.array([at for at, flow in enumerate(every) if flow.option], dtype=int)
        self._payoffs = np.reshape([flow.option for flow in every if flow.option], (-1, 2)).T
        self._last, self._first = np.full(len(contracts), -1), np.full(len(contracts), len(place))
        np.maximum.at(self._last, self._owner, self._level)
        np.minimum.at(self._first, self._owner[self._base >= 0], self._base[self._base >= 0])
        self._is_swap = np.array([isinstance(each, Swap) for each in contracts])
        # A resetting swap that has started holds a number of units of the index, as in `compare`.
        resets = self._each([isinstance(each, Swap) and each.resetting for each in contracts])
        is_ratio = (self._base >= 0) & ~(resets & (self.months[self._base] <= setting.today))
        self._ratios = np.flatnonzero(is_ratio)
        pairs = np.c_[self._base, self._level][self._ratios]
        self._pairs, self._pair_of = np.unique(pairs, axis=0, return_inverse=True)
        self._discounts = cache(lambda curve: curve.discount(self._due))

    @property
    def fixings(self) -> np.ndarray:
        """The month whose level settles each contract."""
        return self.months[self._last]

    def marks(self, outlook: Outlook, curve: ZeroCurve | None = None) -> Marks:
        """By a model with one price, and discounted on its curve unless another is given."""
        levels = np.r_[outlook.levels(self.months), 1]
        factors, options = levels[self._level] / levels[self._base], self._options
        bases, ends = self._pairs.T
        ratios = outlook.ratios(self.months[bases], self.months[ends], levels[ends] / levels[bases])
        factors[self._ratios] = ratios[self._pair_of.ravel()]
        forwards, (signs, strikes) = self._forwards(levels, factors), self._payoffs
        months = self.months[self._level[options]]
        factors[options] = outlook.payoffs(months, signs, strikes, factors[options])
        return self._marks(factors, forwards, curve or outlook.pricer.terms.curve)

    def edge_marks(self, outlook: Outlook) -> tuple[Marks, Marks]:
        """On a range's lower and upper forwards.

        A return that starts later is bought at one edge and sold at the other. Where it starts
        from a level that is past but unpublished, that is cash and carry's, as in `compare`.
        """
        lower, upper, carry = (np.r_[edge, 1] for edge in outlook.edges(self.months))
        is_past = np.r_[self.months <= self.setting.today, False]
        is_relative = self._each(self._is_swap | (self._first < len(self.months)))
        # No trade in buildings can now earn the move to a level that is past.
        unbounded = is_past[self._last] & (self.fixings > self.setting.published)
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
            factors[self._options] = np.nan
            found.append(self._marks(factors, forwards, outlook.pricer.terms.curve))
        return found[0], found[1]

    def proceeds(self, levels: Array) -> Array:
        """What each contract would pay if the index stood at these levels in `months`."""
        known = np.r_[levels, 1]
        above, (signs, strikes) = known[self._level], self._payoffs
        above[self._options] = np.maximum(signs * (above[self._options] - strikes), 0)
        return self._summed(self._amount * self._rate * above / known[self._base])

    def _forwards(self, levels: Array, factors: Array) -> Array:
        """A future on a return is quoted as 100 plus that return; the others, as the level."""
        forwards = levels[self._last]
        on_return = np.flatnonzero((self._base >= 0) & ~self._each(self._is_swap))
        income = math.exp(self.setting.terms.market.income_yield)
        forwards[self._owner[on_return]] = 100 * income * factors[on_return]
        return forwards

    def _marks(self, factors: Array, forwards: Array, curve: ZeroCurve) -> Marks:
        present = self._amount * factors * self._discounts(curve)
        annuity = self._summed(np.where(self._has_rate, present, 0))
        rest = self._summed(np.where(self._has_rate, 0, present))
        rates = np.divide(-rest, annuity, out=np.full(len(rest), np.nan), where=self._is_swap)
        # Cash and carry's spread is zero, and should not show as round-off.
        return Marks(self._summed(present * self._rate), forwards, np.round(rates, 14) + 0.0)

    def _each(self, by_contract: Sequence[object] | np.ndarray) -> np.ndarray:
        return np.asarray(by_contract)[self._owner]

    def _summed(self, by_flow: Array) -> Array:
        return np.bincount(self._owner, by_flow, len(self.contracts)).astype(float)
