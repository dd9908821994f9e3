"""Total return swaps."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from replication._checks import between, one_of, single
from replication._clock import (
    day_of,
    ends_month,
    last_period_end,
    levels_at,
    moment,
    month_number,
    month_of,
    months_per_period,
    require_fixing,
)
from replication._snapshot import MarketSnapshot
from replication.contracts._base import Contract, income_notices
from replication.contracts._cash_flows import CashFlow
from replication.contracts._schedule import SwapDate, last_level, swap_dates
from replication.errors import InputError
from replication.indices.price_index import Date, as_period
from replication.market import Market


@dataclass(frozen=True)
class Swap(Contract):
    """Receives the index's total return, and pays a fixed rate or a floating one plus a spread.

    Periods run from the start, and a short one comes last. Each is paid at its end. A month,
    quarter or year means its own level and its last day. A day is paid as given, and takes the
    level of the last period that has ended; a month's last four days count as its end.

    Attributes:
        strike: The level at the start, where the contract states one; otherwise the index's own.
        units: The notional, in money; below zero to pay the index's return.
        start: The period or day that the first return counts from. Left out, the swap is new.
        fixed_rate: Simple interest a year. Left out, the swap pays the floating rate.
        spread: Simple interest a year, over the floating rate.
        resetting: Whether the notional moves with the total return at each payment.
        payments_per_year: 1, 2, 4 or 12.
        current_rate: The floating rate of the period under way, as simple interest a year. Left
            out, it is read from the market's rates at that period's start.

    Raises:
        InputError: If it has both a fixed rate and a spread, or does not start before it ends.
    """

    start: Date | None = None
    fixed_rate: float | None = None
    spread: float | None = None
    resetting: bool = False
    payments_per_year: int = 1
    current_rate: float | None = None
    _months_per_level: int = field(default=1, kw_only=True, repr=False, compare=False)

    kind = "swap"
    conventions: ClassVar = {
        "swaps": "each period is paid at its end, with no move to a business day; the floating "
        "rate is the riskless one, set at its start"
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("payments_per_year", self.payments_per_year, (1, 2, 4, 12))
        one_of("resetting", self.resetting, (True, False))
        for name in ("fixed_rate", "spread", "current_rate"):
            if (rate := getattr(self, name)) is not None:
                label = f"{name} (a decimal: 0.03 is 3%)"
                object.__setattr__(self, name, single(name, between(label, rate, -0.45, 0.45)))
        if self.fixed_rate is not None and (self.spread, self.current_rate) != (None, None):
            raise InputError("a swap pays a fixed rate, or a floating one plus a spread: not both")
        if self.start is not None:
            start, end = as_period(self.start), as_period(self.expiry)
            if start.freqstr == "D" and start.day == 1 and ends_month(end):
                start -= 1
            object.__setattr__(self, "start", start)
            if self._start >= self.fixing.ordinal or moment(start) >= moment(end):
                raise InputError(
                    f"the swap must start before {self.fixing}, whose level settles it, not in "
                    f"{self.start}"
                )

    @property
    def fixing(self) -> pd.Period:
        if self.start is None:
            return month_of(last_level(as_period(self.expiry), self._months_per_level))
        return month_of(self._dates[-1].level)

    @property
    def settlement(self) -> pd.Timestamp:
        return day_of(moment(self.expiry))

    @property
    def rate_name(self) -> str:
        return "spread" if self.fixed_rate is None else "fixed_rate"

    @property
    def holds_index(self) -> bool:
        return self.resetting

    @property
    def unit_name(self) -> str:
        return "of notional"

    def describe(self) -> str:
        leg = f"floating {'plus' if self._rate >= 0 else 'less'} {abs(self._rate):.2%}"
        start = "now" if self.start is None else month_of(self._start)
        often = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
        return (
            f"{'Receive' if self.units > 0 else 'Pay'} the total return from {start}"
            f"{'' if self.strike is None else f' (at {self.strike:,.8g})'} to {self.fixing} "
            f"against {leg if self.fixed_rate is None else f'{self._rate:.2%} fixed'}, "
            f"{often[self.payments_per_year]}, on a {'resetting' if self.resetting else 'fixed'} "
            f"notional of {abs(self.units):,.12g}"
            + f", last paid on {self.expiry}"
            * (moment(self.expiry) != self.fixing.ordinal)
        )

    def flows(self) -> list[CashFlow]:
        flows, start = [], self._start
        for (since, first), (paid, last) in pairwise(self._dates):
            base = start if self.resetting else first
            notional = CashFlow(paid, -self.units)
            if self.resetting and first > start:
                notional = CashFlow(paid, -self.units, first, start, (first - start) / 12)
            flows += [
                CashFlow(paid, self.units, last, base, (last - base) / 12),
                notional._replace(floating=(since, paid) if self.fixed_rate is None else None),
                notional._replace(amount=-self.units * (paid - since) / 12, rate=self._rate),
            ]
        if self.strike is None:
            return flows
        return [
            f._replace(amount=f.amount / self.strike, base=None) if f.base == start else f
            for f in flows
        ]

    def accrued(self, market: MarketSnapshot) -> float:
        first = max((at for time, at in self._dates if time <= market.today), default=np.inf)
        published = min(
            [market.published, *(at for time, at in self._dates if time > market.today)]
        )
        if first > published:
            return 0.0

        def total(month: float) -> float:
            if month == self._start and self.strike is not None:
                return self.strike
            level = float(levels_at(market.index, np.array(month)))
            return level * np.exp(market.income_yield * (month - self._start) / 12)

        base = total(self._start if self.resetting else first)
        return self.units * (total(published) - total(first)) / base

    def completed(self, market: MarketSnapshot) -> Self:
        # A new swap counts from the end of the last period that is over.
        opening = month_of(last_period_end(market.index, market.today))
        start = opening if self.start is None else self.start
        return replace(self, start=start, _months_per_level=months_per_period(market.index))

    def cash_flows(self, market: Market) -> pd.Series:
        on_index = replace(self, _months_per_level=months_per_period(market.index))
        return Contract.cash_flows(on_index, market)

    def schedule(self) -> list[dict[str, str]]:
        return [
            {
                "from": f"{day_of(first.time):%Y-%m-%d}",
                "paid": f"{day_of(last.time):%Y-%m-%d}",
                "first_level": str(month_of(first.level)),
                "last_level": str(month_of(last.level)),
            }
            for first, last in pairwise(self._dates)
        ]

    def notices(self, market: MarketSnapshot) -> list[str]:
        starts_on_day, ends_on_day = (
            date is not None and not ends_month(as_period(date))
            for date in (self.start, self.expiry)
        )
        notices = income_notices(market)
        if starts_on_day or ends_on_day:
            notices.append(
                "A swap's day within a month takes the level of the last period that had ended; "
                "see the schedule. To name the levels themselves, give months and not days."
            )
        if ends_on_day and not starts_on_day:
            notices.append(
                "A swap that starts at a period's end and ends within a month pays interest for "
                "longer than it earns the return. If it starts within a month too, give that day."
            )
        return notices

    def check(self, market: MarketSnapshot, any_strike: bool = False) -> list[str]:
        if self._start > market.published:
            require_fixing(market.index, self._start, month_number(market.index.start))
        return super().check(market, any_strike) + [
            f"The payment of {day_of(time):%Y-%m-%d} is taken as made, and is not in the value, "
            "though its level is not yet published."
            for time, level in self._dates[1:]
            if time <= market.today and level > market.published
        ]

    def _is_fixed(self, start: float, today: float) -> bool:
        return start < today or (start == today and self.current_rate is not None)

    def _fixed_growth(self, market: MarketSnapshot, start: float, end: float) -> float:
        if self.current_rate is None:
            return super()._fixed_growth(market, start, end)
        return 1 + self.current_rate * (end - start) / 12

    def _strike_range(self, market: MarketSnapshot) -> tuple[float, float, str]:
        index = market.index
        position = (self._start - month_number(index.start)) // months_per_period(index)
        level = float(index.levels.iloc[np.clip(position, 0, len(index) - 1)])
        return (
            level,
            level,
            f"a swap's strike is its starting level, near {level:,.8g}, not its rate",
        )

    @property
    def _start(self) -> int:
        return self._dates[0].level

    @property
    def _dates(self) -> tuple[SwapDate, ...]:
        if self.start is None:
            raise InputError("a swap has cash flows only once it has a start")
        dates = as_period(self.start), as_period(self.expiry)
        return swap_dates(*dates, 12 // int(self.payments_per_year), self._months_per_level)

    @property
    def _rate(self) -> float:
        return (self.spread or 0.0) if self.fixed_rate is None else self.fixed_rate
