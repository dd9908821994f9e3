"""The guarantee against negative equity in a lifetime mortgage."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import between, positive, single
from replication._clock import day_of, month_of
from replication._snapshot import MarketSnapshot
from replication.contracts._base import Contract
from replication.contracts._cash_flows import CashFlow
from replication.contracts._mortality import LONGEST_YEARS, Exits
from replication.errors import InputError
from replication.indices.price_index import Date


@dataclass(frozen=True)
class Guarantee(Contract):
    """The no-negative-equity guarantee of a lifetime mortgage: a strip of puts on one house.

    If the loan ends in year t from the valuation date, it pays at that year's end any excess of
    ``loan * (1 + roll_up) ** t`` over the house's value. That value grows as the index does over
    the t years from its last published level. The guarantee's value is its cost to the lender.

    Attributes:
        house: The house's value on the valuation date, in money.
        loan: What is owed then.
        roll_up: The loan's interest, as a decimal, compounded yearly.
        exits: The probability that the loan ends in each year, for up to 50 years. They are
            independent of house prices. :meth:`Gompertz.exits` makes them from an age.
        house_volatility: How far the house strays from the index, as a yearly volatility of its
            log. That part is a random walk with a mean of one. There is no default but zero.

    Raises:
        InputError: If a term is out of range, or the probabilities sum to more than one.

    Example:
        >>> from replication import Market
        >>> from replication.contracts import Guarantee
        >>> from replication.valuation import price
        >>> loan = Guarantee(house=300_000, loan=120_000, roll_up=0.06, exits=[0] * 19 + [1])
        >>> market = Market.load(rate=0.03, income_yield=0.01)
        >>> round(price(market, loan, models=["cash_and_carry"], volatility=0.13).value, -2)
        36700.0
    """

    expiry: Date = field(default="", init=False, repr=False)
    strike: float | None = field(default=None, init=False, repr=False)
    units: float = field(default=1.0, kw_only=True)
    house: float
    loan: float
    roll_up: float
    exits: Sequence[float]
    house_volatility: float = field(default=0.0, kw_only=True)
    # The valuation date, and the last level that was published by then with its month.
    _made: tuple[float, int, float] | None = field(default=None, kw_only=True, repr=False)

    kind = "guarantee"
    conventions: ClassVar = {
        "guarantees": "the value is the cost to the lender; a loan ends at a year's end, "
        "independently of house prices, and the house is sold at once and at no cost"
    }

    def __post_init__(self) -> None:
        self._check_position()
        for name in ("house", "loan"):
            object.__setattr__(self, name, single(name, positive(name, getattr(self, name))))
        for name, most in (("roll_up", 0.3), ("house_volatility", 0.5)):
            rate = between(f"{name} (a decimal: 0.06 is 6%)", getattr(self, name), 0, most)
            object.__setattr__(self, name, single(name, rate))
        exits = between("each of exits", self.exits, 0, 1)
        if exits.ndim != 1 or not exits.any():
            raise InputError("exits must list a probability for each year, and not all zero")
        # Probabilities that were rounded to four places may sum to a little over one.
        if exits.sum() > 1 + 5e-5 * len(exits):
            raise InputError(
                f"exits sum to {exits.sum():.4g}, above one: give the probability that the loan "
                "ends in each year, and not a rate among survivors or a cumulative one"
            )
        years = int(np.flatnonzero(exits)[-1]) + 1
        if years > LONGEST_YEARS:
            raise InputError(
                f"exits run for {years} years, and no model prices beyond {LONGEST_YEARS}: add "
                "the later probabilities to that year's"
            )
        object.__setattr__(self, "exits", Exits(exits[:years].tolist(), self._exits_notices))
        if self._made:
            object.__setattr__(self, "expiry", month_of(self._made[1] + 12 * years))

    @property
    def fixing(self) -> pd.Period:
        return month_of(self._terms[1] + 12 * len(self.exits))

    @property
    def settlement(self) -> pd.Timestamp:
        return day_of(self._terms[0] + 12 * len(self.exits))

    def describe(self) -> str:
        life = np.average(np.arange(1, len(self.exits) + 1), weights=self.exits)
        own = f" ({self.house_volatility:.1%} volatility of its own)" * bool(self.house_volatility)
        return (
            f"{self._position(self.kind)} on a loan of {self.loan:,.12g} that rolls up at "
            f"{self.roll_up:.2%}, against a house worth {self.house:,.12g}{own}; it ends in "
            f"{life:.1f} years on average, and in {len(self.exits)} at most"
        )

    def flows(self) -> list[CashFlow]:
        today, published, level = self._terms
        points = self.house / level
        return [
            CashFlow(
                today + 12 * year,
                self.units * chance * points,
                published + 12 * year,
                option=(-1, self.loan * (1 + self.roll_up) ** year / points),
                variance=self.house_volatility**2 * year,
            )
            for year, chance in enumerate(self.exits, start=1)
            if chance
        ]

    def completed(self, market: MarketSnapshot) -> Self:
        return replace(self, _made=(market.today, market.published, market.spot))

    def notices(self, market: MarketSnapshot) -> list[str]:
        side = [
            "A guarantee is valued as the borrower holds it, so a gain is the lender's loss. For "
            "the lender's own position and worst case, give it units of -1."
        ] * (self.units > 0)
        exact = [
            "The house is taken to follow the index exactly. A real one strays from it, which "
            f"makes the guarantee dearer: give {argument('house_volatility')}."
        ] * (self.house_volatility == 0)
        return [*self._exits_notices, *side, *exact]

    def check(self, market: MarketSnapshot, any_strike: bool = False) -> list[str]:
        total = sum(self.exits)
        cases = {
            f"The exits sum to {total:.1%}; a loan that outlasts them is not counted.": total
            < 0.995,
            "The loan already exceeds the house's value: check their order.": self.loan
            > self.house,
        }
        return [sentence for sentence, holds in cases.items() if holds]

    @property
    def _exits_notices(self) -> tuple[str, ...]:
        return self.exits.notices if isinstance(self.exits, Exits) else ()

    @property
    def _terms(self) -> tuple[float, int, float]:
        if self._made is None:
            raise InputError("a guarantee has dates only once it is completed on a valuation date")
        return self._made
