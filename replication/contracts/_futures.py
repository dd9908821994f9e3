"""The listed futures. The manual's page on limits gives the source of each term."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import pandas as pd

from replication._clock import (
    lag_notices,
    moment,
)
from replication._snapshot import MarketSnapshot
from replication._sources.bundled import titles
from replication.contracts._base import Contract, income_notices
from replication.contracts._calendars import cme_day_before, last_eurex_day_of_march, last_tuesday
from replication.contracts._cash_flows import CashFlow
from replication.errors import InputError
from replication.indices.price_index import as_period, last_month

# Five years, and the months to the next contract.
_LISTED_MONTHS = 63


@dataclass(frozen=True)
class _Future(Contract):
    is_margined = True
    conventions: ClassVar = {
        "futures": "margined, so the value is the gain since the trade, undiscounted; the fair "
        "price is taken to be the forward"
    }


@dataclass(frozen=True)
class CmeFuture(_Future):
    """CME's future on a Case-Shiller index: $250 a point, on the level of two months earlier.

    `expiry` is the contract month, and `strike` the price at which it was traded.

    Raises:
        InputError: If the month is not February, May, August or November.
    """

    kind = "cme-future"
    currency = "$"
    point_value: ClassVar[float] = 250.0
    months: ClassVar[tuple[int, ...]] = (2, 5, 8, 11)
    # Each listed index, by the root of its code.
    cities: ClassVar[dict[str, str]] = {
        "CUS": "10-city",
        "BOS": "Boston",
        "CHI": "Chicago",
        "DEN": "Denver",
        "LAV": "Las Vegas",
        "LAX": "Los Angeles",
        "MIA": "Miami",
        "NYM": "New York",
        "SDG": "San Diego",
        "SFR": "San Francisco",
        "WDC": "Washington",
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if last_month(self.expiry).month not in self.months:
            raise InputError(
                f"CME's contract months are February, May, August and November, not {self.expiry}"
            )

    @property
    def fixing(self) -> pd.Period:
        return last_month(self.expiry) - 2

    @property
    def settlement(self) -> pd.Timestamp:
        """The last Tuesday of the contract month, which is never a holiday."""
        return last_tuesday(last_month(self.expiry))

    @property
    def last_trading_day(self) -> pd.Timestamp:
        """The business day before, so a Friday when Monday is Presidents' Day or Memorial Day."""
        return cme_day_before(self.settlement)

    def describe(self) -> str:
        position = self._position(f"CME {last_month(self.expiry).strftime('%B %Y')} future")
        return f"{position} on the level of {self.fixing}, settled on {self.settlement:%Y-%m-%d}"

    def flows(self) -> list[CashFlow]:
        paid, size = moment(self.settlement), self.units * self.point_value
        return [CashFlow(paid, size, self.fixing.ordinal), CashFlow(paid, -size * self._strike)]

    @property
    def unit_name(self) -> str:
        return "CME futures"

    def notices(self, market: MarketSnapshot) -> list[str]:
        found = super().notices(market)
        if market.index.periods_per_year != 12:
            found.append(
                "CME's futures are on the monthly Case-Shiller indices, and this index is not "
                "monthly."
            )
        return found + lag_notices(market.index, market.delay)

    def check(self, market: MarketSnapshot, any_strike: bool = False) -> list[str]:
        name = market.index.name
        if name in titles() and name.removeprefix("Case-Shiller ") not in self.cities.values():
            raise InputError(
                f"CME lists no future on {name}, only on {', '.join(self.cities.values())}: "
                "value a forward, or hedge with a listed one"
            )
        found = super().check(market, any_strike)
        if last_month(self.expiry).ordinal > market.today + _LISTED_MONTHS:
            found.append(
                "CME lists its futures about five years ahead, so there is none for "
                f"{last_month(self.expiry)} yet; this is a margined forward on its terms."
            )
        if self.fixing.ordinal <= market.published:
            found.append(
                f"The level of {self.fixing} is taken as known, but is published only on "
                f"{self.settlement:%Y-%m-%d}."
            )
        return found


@dataclass(frozen=True)
class EurexFuture(_Future):
    """Eurex's annual IPD future: 100 plus a calendar year's total return in per cent, on £50,000.

    `expiry` is the contract month, the March after that year; the year itself, or its December,
    names the same contract. `strike` is the price at which it was traded, and 100 if left out.

    Raises:
        InputError: If the month is not March or December.
    """

    kind = "eurex-future"
    currency = "£"
    point_value: ClassVar[float] = 500.0
    months: ClassVar[tuple[int, ...]] = (3, 12)

    def __post_init__(self) -> None:
        super().__post_init__()
        if last_month(self.expiry).month not in self.months:
            year = as_period(self.expiry).year
            raise InputError(
                f"Eurex's annual futures expire in March, not {self.expiry}: {year + 1}-03 is the "
                f"contract on the return of {year}"
            )

    @property
    def fixing(self) -> pd.Period:
        month = last_month(self.expiry)
        return month - month.month % 12

    @property
    def settlement(self) -> pd.Timestamp:
        """The last exchange day of March."""
        return last_eurex_day_of_march(self.fixing.year + 1)

    def describe(self) -> str:
        year = self.fixing.year
        return (
            f"{self._position(f'Eurex March {year + 1} future')} on the total return of {year}, "
            f"settled on {self.settlement:%Y-%m-%d}"
        )

    def flows(self) -> list[CashFlow]:
        paid, size, end = (
            moment(self.settlement),
            self.units * self.point_value,
            self.fixing.ordinal,
        )
        return [
            CashFlow(paid, 100 * size, end, end - 12, income=1),
            CashFlow(paid, -size * self._strike),
        ]

    @property
    def unit_name(self) -> str:
        return "Eurex futures"

    def completed(self, market: MarketSnapshot) -> Self:
        return replace(self, strike=100.0) if self.strike is None else self

    def notices(self, market: MarketSnapshot) -> list[str]:
        unpriced = ["No price was given for the Eurex future, so it is 100."] * (
            self.strike is None
        )
        return unpriced + income_notices(market)

    def _strike_range(self, market: MarketSnapshot) -> tuple[float, float, str]:
        return 100, 100, "the price is 100 plus a year's return in per cent"
