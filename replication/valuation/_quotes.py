"""The forward curve that the market quotes, by the period whose level settles each quote."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import Array
from replication._clock import moment, months_per_period
from replication._snapshot import MarketSnapshot
from replication.contracts import EurexFuture
from replication.errors import InputError
from replication.indices import Quotes
from replication.indices.price_index import Date
from replication.indices.quotes import SPREADS
from replication.market import Market
from replication.models import QuotedCurve
from replication.rates import ZeroCurve
from replication.valuation._latest_quotes import latest_quotes
from replication.valuation._quoted_prices import SIDES, price_gaps
from replication.valuation._quoted_swaps import opening_month, swap_gaps, swap_starts


@dataclass(frozen=True, eq=False)
class QuotedForwards:
    """Log gaps from cash and carry: a row a maturity, and a column a side.

    Attributes:
        kind: That of the quotes, or the future that they are prices of.
    """

    market: MarketSnapshot
    gaps: pd.DataFrame
    kind: str
    notices: tuple[str, ...] = ()

    @classmethod
    def of(cls, market: MarketSnapshot, quotes: Quotes, contract: str | None) -> QuotedForwards:
        """From one quote a contract. Prices are those of the `contract`, by default forwards."""
        if quotes.kind == "forward":
            gaps, notices = price_gaps(market, quotes.table, contract or "forward")
            found = cls(market, gaps.assign(is_quoted=True), contract or "forward", tuple(notices))
        else:
            gaps, notices = swap_gaps(market, quotes)
            found = cls(market, gaps, quotes.kind, tuple(notices))
        if not found.gaps["is_quoted"].any():
            raise InputError("every quote is for a level that has been published")
        return found

    @property
    def are_returns(self) -> bool:
        """Whether each year's return is quoted, so that no model need add its convexity."""
        return self.kind in ("swap", "swap-spread", EurexFuture.kind)

    @property
    def maturities(self) -> Array:
        return self.gaps.index.to_numpy()

    def forwards(self, shocked: MarketSnapshot, side: str) -> Array:
        """Quotes move with the index; with rates, only if they are spreads over them."""
        carry = self.market.carry(self.maturities) * shocked.spot / self.market.spot
        carry = shocked.carry(self.maturities) if self.kind in SPREADS else carry
        return carry * np.exp(self.gaps[side].to_numpy())

    def curve(self) -> QuotedCurve | None:
        """None if every quoted level is past."""
        ahead = self.gaps[self.gaps["is_quoted"] & (self.maturities > 0)]
        years = ahead.index.to_numpy()
        return QuotedCurve(years, *(ahead[SIDES].to_numpy().T / years)) if years.size else None


def current_quotes(
    quotes: Quotes | None,
    market: Market,
    valuation_date: Date | None,
    contract: str | None,
    until_next_level: bool = False,
) -> tuple[Quotes | None, str | None, ZeroCurve | None]:
    """Each contract's latest quote unless a whole period stale, a name, and any zero curve.

    If there are none, and `until_next_level`, the last before the index's next level will do.
    """
    name = argument("quotes_contract")
    if contract is not None and quotes is None:
        raise InputError(f"{name} says what the quotes are of: name them with {argument('quotes')}")
    if quotes is None:
        return None, None, None
    if contract is not None and quotes.kind != "forward":
        raise InputError(f"{name} is for prices, and these are {quotes.kind}s")
    today, source = moment(market.index.end if valuation_date is None else valuation_date), ""
    opening = opening_month(market.index, today, quotes.kind)
    if quotes.dates:
        step = months_per_period(market.index)
        quotes = latest_quotes(quotes, today, step, opening, until_next_level)
        days = dict.fromkeys(f"{quotes.dates[at]:%Y-%m-%d}" for at in (0, -1))
        source = f", {' to '.join(days)}"
    return quotes, quotes.name + source, _own_rates(quotes, int(today // 1), opening)


def _own_rates(quotes: Quotes, today: int, opening: int) -> ZeroCurve | None:
    """The zero curve that the quotes bring, if each of the last day's has a rate to its end."""
    table = quotes.table
    is_older = table["date"] < table["date"].max()
    if table["rate"][~is_older].isna().any():
        return None
    table = table.dropna(subset="rate")
    years = table["maturity"]
    if quotes.kind != "forward":
        years = years + (swap_starts(table, opening) - today) / 12
    rates = table["rate"][years > 0].groupby(years).mean()
    return ZeroCurve(rates.index.tolist(), rates.tolist()) if len(rates) else None
