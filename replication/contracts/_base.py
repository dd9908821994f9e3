"""What every contract has: terms, and the cash flows that follow from them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import positive, single
from replication._clock import (
    day_of,
    floating_growth,
    levels_at,
    month_number,
    month_of,
    months_per_period,
    require_fixing,
)
from replication._snapshot import MarketSnapshot
from replication._text import text
from replication.contracts._cash_flows import CashFlow, fault_in
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, as_period
from replication.market import Market

# How far a strike's log may be from the level's, or the forward's, before a warning or an error.
_SUSPECT, _REFUSED = 0.35, math.log(2.05)


@dataclass(frozen=True)
class Contract:
    """A position in a contract on one index.

    A contract of your own needs a `kind` and :meth:`flows`; every model can then value it. To add
    terms, make it a frozen dataclass, and write no ``__init__``.

    Attributes:
        expiry: A month, quarter or year; a day stands for its month.
        strike: In the index's own points. Left out, it is the last published level.
        units: How many are held; below zero for a sale.
        name: What to call it in a table.
        kind: What to call contracts of its class.
        is_margined: Whether gains and losses are settled every day, and so not discounted.
        currency: The symbol of what it pays in, if its terms say.
        conventions: What a valuation should state of its class, by heading.

    Raises:
        InputError: If a date cannot be read, the strike is not above zero, or `units` is zero.

    Example:
        >>> from replication.contracts import Call, Contract, Put
        >>> class Straddle(Contract):
        ...     kind = "straddle"
        ...
        ...     def flows(self):
        ...         terms = self.expiry, self.strike, self.units
        ...         return Put(*terms).flows() + Call(*terms).flows()
        >>> from replication import Market
        >>> round(float(Straddle("2009-04", strike=200).cash_flows(Market.load()).sum()), 2)
        49.56
    """

    expiry: Date
    strike: float | None = None
    units: float = 1.0
    name: str = field(default="", kw_only=True)

    kind: ClassVar[str] = "contract"
    is_margined: ClassVar[bool] = False
    currency: ClassVar[str] = ""
    conventions: ClassVar[dict[str, str]] = {}

    def __post_init__(self) -> None:
        object.__setattr__(self, "expiry", as_period(self.expiry))
        self._check_position()

    def _check_position(self) -> None:
        object.__setattr__(self, "units", single("units", self.units))
        object.__setattr__(self, "name", text(self.name))
        if self.strike is not None:
            object.__setattr__(self, "strike", single("strike", positive("strike", self.strike)))
        if self.units == 0:
            raise InputError("units must not be zero: above zero is a purchase, and below a sale")
        if abs(self.units) > 1e15:
            raise InputError(f"units must be at most 1e15 in size, not {self.units:g}")

    @property
    def fixing(self) -> pd.Period:
        """The month that ends the period whose level settles the contract."""
        return month_of(month_number(self.expiry))

    @property
    def settlement(self) -> pd.Timestamp:
        """The day of the last payment."""
        return day_of(self.fixing.ordinal)

    @property
    def rate_name(self) -> str:
        """Which fair rate it has, ``"spread"`` or ``"fixed_rate"``, if its flows have a `rate`."""
        return "fixed_rate"

    @property
    def holds_index(self) -> bool:
        """Whether a flow over a base that is past counts as so many units of the index."""
        return False

    @property
    def unit_name(self) -> str:
        """What follows a number of its units in a sentence."""
        return f"{self.kind}s"

    def flows(self) -> list[CashFlow]:
        """Everything that the holder receives or pays, over the contract's whole life.

        Returns:
            The cash flows, for all its units.

        Raises:
            InputError: If a term that they need was left out.
        """
        raise InputError(f"{type(self).__name__} needs a flows method")

    def describe(self) -> str:
        """The terms, for a report.

        Returns:
            One line.
        """
        return (
            f"{self._position(self.kind)} on the level of {self.fixing}, paid on "
            f"{self.settlement:%Y-%m-%d}"
        )

    def completed(self, market: MarketSnapshot) -> Self:
        """The contract with any term that was left out set as for a new one.

        Args:
            market: That of the day on which it is valued.

        Returns:
            A copy, or itself if nothing was left out.
        """
        return replace(self, strike=market.spot) if self.strike is None else self

    def notices(self, market: MarketSnapshot) -> list[str]:
        """What is assumed in valuing it, before it is completed.

        Args:
            market: That of the day on which it is valued.

        Returns:
            Sentences, of which a valuation shows each once.
        """
        if self.strike is not None:
            return []
        return [f"No strike was given, so it is the last published level, {market.spot:,.8g}."]

    def check(self, market: MarketSnapshot, any_strike: bool = False) -> list[str]:
        """Check a completed contract against its index.

        Args:
            market: That of the day on which it is valued.
            any_strike: Accept a strike that looks to be on another base.

        Returns:
            Warnings on its value, in sentences.

        Raises:
            InputError: If it cannot be meant for this index.
        """
        if self.strike is None:
            return []
        level, forward, hint = self._strike_range(market)
        away, growth = math.log(self.strike / level), math.log(forward / level)
        distance = max(min(growth, 0) - away, away - max(growth, 0))
        # A strike of 100 is the usual slip, since `compare` works from a level of 100.
        is_slip = self.strike == 100 and abs(away) > _SUSPECT
        if (distance > _REFUSED or is_slip) and not any_strike:
            raise InputError(
                f"a strike of {self.strike:,.8g} looks to be on another base: {hint}. Give it in "
                f"the index's own points, or add {argument('any_strike', True)} if it is meant"
            )
        return [f"Check the base of the strike, {self.strike:,.8g}: {hint}."] * (
            distance > _SUSPECT
        )

    def unpaid_flows(self, market: MarketSnapshot) -> list[CashFlow]:
        """The flows that are still to come, with any floating rate that has been fixed.

        Args:
            market: That of the day on which it is valued.

        Returns:
            The cash flows. None has a `floating` period that began before that day.

        Raises:
            InputError: If it has expired, or needs a level or a rate that the market lacks.
        """
        every = self._checked_flows()
        flows = [flow for flow in every if flow.paid > market.today]
        if not flows:
            last = day_of(max(flow.paid for flow in every))
            later = f", a later {argument('payment')}" if hasattr(self, "payment") else ""
            raise InputError(
                f"it has expired: it was settled on {last:%Y-%m-%d}, by the valuation "
                f"date; choose a later expiry{later}, or an earlier date with {argument('as_of')}"
            )
        _fixings(flows, market.index)
        return [
            flow._replace(amount=flow.amount * self._fixed_growth(market, *period), floating=None)
            if (period := flow.floating) and self._is_fixed(period[0], market.today)
            else flow
            for flow in flows
        ]

    def accrued(self, market: MarketSnapshot) -> float:
        """The return of the period under way, as far as it has been published.

        Args:
            market: That of the day on which it is valued.

        Returns:
            Money; NaN for a contract that accrues nothing.
        """
        return math.nan

    def schedule(self) -> list[dict[str, str]]:
        """The periods of a contract that pays more than once.

        Returns:
            For each, the day on which interest runs ``from``, the day on which it is ``paid``,
            and the months of its ``first_level`` and ``last_level``. By default there are none.
        """
        return []

    def cash_flows(self, market: Market) -> pd.Series:
        """What the contract paid in the end. A future's daily margin is one sum, on its last day.

        Args:
            market: One whose index has every level that the contract needs.

        Returns:
            What the holder received, in money, by day.

        Raises:
            InsufficientDataError: If the index ends too soon.
        """
        index, flows = market.index, self._checked_flows()
        months = _fixings(flows, index)
        if months[-1] > month_number(index.end):
            raise InsufficientDataError(
                f"the contract settles on the level of {self.fixing}, and the index ends in "
                f"{index.end}"
            )
        levels: dict[float | None, float] = {None: 1.0}
        levels.update(zip(months, levels_at(index, np.array(months)), strict=True))
        amounts = []
        for flow in flows:
            level = levels[flow.level]
            if flow.averaged_from is not None:
                level = float(np.mean([levels[month] for month in flow.months(index)]))
            if flow.option:
                level = max(flow.option[0] * (level - flow.option[1]), 0)
            growth = math.exp(market.income_yield * flow.income)
            growth *= floating_growth(market.rates, *flow.floating) if flow.floating else 1
            rate = 1 if flow.rate is None else flow.rate
            amounts.append(flow.amount * rate * growth * level / levels[flow.base])
        days = pd.DatetimeIndex([day_of(flow.paid) for flow in flows], name="date")
        return pd.Series(amounts, days, name="amount").groupby("date").sum()

    def _checked_flows(self) -> list[CashFlow]:
        flows = self.flows()
        if fault := fault_in(flows):
            raise InputError(f"{type(self).__name__}.flows {fault}")
        return flows

    def _is_fixed(self, start: float, today: float) -> bool:
        """Whether the floating rate of a period is known, and not read from today's curve."""
        return start < today

    def _fixed_growth(self, market: MarketSnapshot, start: float, end: float) -> float:
        """One plus the interest of a floating period that has begun."""
        if market.rates._knows(day_of(start)):
            return floating_growth(market.rates, start, end)
        if start >= market.published:
            return 1 / market.discount((end - start) / 12)
        raise InsufficientDataError(
            f"its floating rate was fixed on {day_of(start):%Y-%m-%d}, which the rates do not "
            f"cover: give it with {argument('current_rate')}, or in a column headed current rate"
        )

    def _strike_range(self, market: MarketSnapshot) -> tuple[float, float, str]:
        """Two numbers between which a strike is on the right base, and a hint to that base."""
        hint = f"the index stands at {market.spot:,.8g}"
        return market.spot, _carry_to(market, self.fixing.ordinal), hint

    @property
    def _strike(self) -> float:
        if self.strike is None:
            raise InputError("a contract has cash flows only once it has a strike")
        return self.strike

    def _position(self, noun: str) -> str:
        side, count = "Long" if self.units > 0 else "Short", abs(self.units)
        strike = "" if self.strike is None else f" at {self.strike:,.8g}"
        return f"{side} {count:,.12g} {noun}{'' if count == 1 else 's'}{strike}"


def income_notices(market: Market) -> list[str]:
    """For a contract on the total return."""
    return [
        f"A total return is taken as the index's return and {market.income_yield:.2%} a year of "
        "income. If a contract pays the index's return alone, use "
        f"{argument('total_return', True)} or a forward."
    ] * bool(market.income_yield)


@lru_cache(maxsize=1024)
def _carry_to(market: MarketSnapshot, month: int) -> float:
    return market.carry(market.years_to(month)) if month > market.published else market.spot


def _fixings(flows: list[CashFlow], index: PriceIndex) -> list[float]:
    """The months whose levels the flows need, in order. Raises if the index cannot have one."""
    months = sorted({month for flow in flows for month in flow.months(index)})
    first, step = month_number(index.start), months_per_period(index)
    for month in months:
        if month < first or (month - first) % step:
            require_fixing(index, month, first)
    return months
