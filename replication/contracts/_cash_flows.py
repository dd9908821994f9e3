"""A cash flow, and what keeps one from being priced."""

import math
from typing import NamedTuple

from replication._clock import months_per_period
from replication.indices import PriceIndex

# A swap that ends on a business day may be paid this share of a month before its level's end.
_EARLIEST = 0.3


class CashFlow(NamedTuple):
    """An `amount`, times one level of the index, over another. Dates are from :func:`moment`.

    Attributes:
        paid: When it is paid.
        amount: In money, or in money a point; below zero if the holder pays.
        level: The end of the period whose level multiplies it, if any.
        base: The end of the earlier period whose level divides it, if any.
        income: The years of income that a total return adds to the index's own.
        floating: The start and end of a period whose floating interest is added to the amount.
        rate: The contract's fixed rate or spread, where that multiplies the amount too.
        option: For a put or a call, -1 or 1 and the strike: its payoff takes the level's place.
        averaged_from: For an option on the mean of every level up to `level`, the first.
        variance: For an option on one building, the variance of its log about the index.
    """

    paid: float
    amount: float
    level: float | None = None
    base: float | None = None
    income: float = 0.0
    floating: tuple[float, float] | None = None
    rate: float | None = None
    option: tuple[int, float] | None = None
    averaged_from: float | None = None
    variance: float = 0.0

    def months(self, index: PriceIndex) -> list[float]:
        """The levels that it needs.

        Args:
            index: The index that it is on.

        Returns:
            The ends of their periods, in order.
        """
        if self.averaged_from is not None and self.level is not None:
            earlier = range(int(self.averaged_from), int(self.level), months_per_period(index))
            return [*earlier, self.level]
        return [month for month in (self.base, self.level) if month is not None]


def fault_in(flows: object) -> str:
    """The end of a sentence about a contract's `flows` method; empty if they are sound."""
    if not isinstance(flows, list) or not all(isinstance(flow, CashFlow) for flow in flows):
        return "must return a list of CashFlows"
    try:
        fault = next(filter(None, map(_fault, flows)), "")
    except (TypeError, ValueError):
        return "must give numbers: dates from moment(), and an option as (-1 or 1, its strike)"
    return fault or "must give a flow on a level" * all(flow.level is None for flow in flows)


def _fault(flow: CashFlow) -> str:
    paid, amount, level, base, income, _, rate, option, first, variance = flow
    sign, strike = option or (1, 1)
    dates = paid + (level or 0) + (base or 0) + (first or 0)
    if not math.isfinite(dates + amount + income + (rate or 0) + variance + sign + strike):
        return "must give finite numbers"
    if level is None:
        return "must give a level with a base or an option" * (base is not None or bool(option))
    if level % 1 or (base or 0) % 1 or (first or 0) % 1:
        return "must date a level by a month's end"
    if paid < level - _EARLIEST:
        return "pays before the level that settles it"
    if (base is not None and base > level) or (first is not None and first > level):
        return "must put a base, or an average's start, before its level"
    if not option:
        return "may give a variance or an average only to an option" * bool(
            variance or first is not None
        )
    if abs(sign) != 1 or strike <= 0 or base is not None or variance < 0:
        return "must give an option as (-1 or 1, a strike above zero), and with no base"
    return "may give an option a variance or an average, not both" * bool(
        variance and first is not None
    )
