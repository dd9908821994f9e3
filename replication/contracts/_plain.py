"""Forwards and European options, of which a unit pays one a point."""

from dataclasses import dataclass
from typing import ClassVar

import pandas as pd

from replication._arguments import argument
from replication._clock import day_of, moment
from replication._snapshot import MarketSnapshot
from replication.contracts._base import Contract
from replication.contracts._cash_flows import CashFlow
from replication.errors import InputError
from replication.indices.price_index import Date, as_period


@dataclass(frozen=True)
class _OnOneLevel(Contract):
    payment: Date | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.payment is not None:
            object.__setattr__(self, "payment", as_period(self.payment))
            if self._paid < self.fixing.ordinal:
                raise InputError(
                    f"the payment date, {self.payment}, is before the end of {self.fixing}, "
                    "whose level settles the contract"
                )

    @property
    def settlement(self) -> pd.Timestamp:
        return day_of(self._paid)

    def check(self, market: MarketSnapshot, any_strike: bool = False) -> list[str]:
        found, day = super().check(market, any_strike), as_period(self.expiry)
        if self.payment is not None or day.freqstr != "D" or moment(day) == self.fixing.ordinal:
            return found
        if moment(day) <= market.today:
            raise InputError(f"it has expired: it ended on {day}, by the valuation date")
        return [
            *found,
            f"The expiry, {day}, is taken as its month's end. If an earlier level settles it, give "
            f"that period as the expiry, and the day as {argument('payment')}.",
        ]

    @property
    def _paid(self) -> float:
        return self.fixing.ordinal if self.payment is None else moment(self.payment)


@dataclass(frozen=True)
class Forward(_OnOneLevel):
    """A forward, of which a unit pays the level of `expiry` less the strike.

    Attributes:
        payment: The day on which it pays, if after the end of that period.
    """

    kind = "forward"

    def flows(self) -> list[CashFlow]:
        paid = self._paid
        return [
            CashFlow(paid, self.units, self.fixing.ordinal),
            CashFlow(paid, -self.units * self._strike),
        ]


@dataclass(frozen=True)
class _Option(_OnOneLevel):
    _sign: ClassVar[int]
    conventions: ClassVar = {"options": "European; the premium is not deducted"}

    def flows(self) -> list[CashFlow]:
        payoff = self._sign, self._strike
        return [CashFlow(self._paid, self.units, self.fixing.ordinal, option=payoff)]


@dataclass(frozen=True)
class Put(_Option):
    """A European put, of which a unit pays what the level of `expiry` falls short of the strike.

    Attributes:
        payment: The day on which it pays, if after the end of that period.
    """

    kind = "put"
    _sign = -1


@dataclass(frozen=True)
class Call(_Option):
    """A European call, of which a unit pays what the level of `expiry` exceeds the strike by.

    Attributes:
        payment: The day on which it pays, if after the end of that period.
    """

    kind = "call"
    _sign = 1
