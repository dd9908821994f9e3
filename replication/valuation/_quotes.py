"""The forward curve that the market quotes, by the period whose level settles each quote."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.comparison._pricers.base import Pricer
from replication.comparison._pricers.terms import SPOT
from replication.comparison._quoted import swap_gaps
from replication.comparison._quoted_prices import MAY_BE_CME, expiries, price_gaps
from replication.contracts import CmeFuture, Contract, EurexFuture
from replication.contracts._dates import (
    day_of,
    month_of,
    months_per_period,
)
from replication.errors import InputError
from replication.indices import PriceIndex, Quotes
from replication.indices.price_index import last_month
from replication.valuation._setting import Setting

# Multiplies a model's forwards, by maturity.
Scale = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class QuotedForwards:
    """Log gaps from cash and carry: a row a maturity, and a column a side.

    Attributes:
        kind: That of the quotes, or the future that they are prices of.
    """

    setting: Setting
    gaps: pd.DataFrame
    kind: str
    notices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, setting: Setting, quotes: Quotes, quoted: str | None, contracts: Sequence[Contract]
    ) -> QuotedForwards:
        if quotes.kind != "forward":
            found = cls(setting, swap_gaps(setting.terms, quotes, setting.today), quotes.kind)
        else:
            found = _from_prices(setting, quotes.table, quoted, contracts)
        if not found.gaps["is_quoted"].any():
            raise InputError("every quote is for a level that has been published")
        return found

    @property
    def are_returns(self) -> bool:
        """Whether each year's return is quoted, so that no model need add its convexity."""
        return self.kind in ("swap", EurexFuture.kind)

    @property
    def last(self) -> float:
        return float(self.gaps.index[-1])

    def forwards(self, side: str = "mid") -> pd.Series:
        """Where the last published level is 100."""
        return np.exp(self.gaps[side]) * self.setting.terms.carry(self.gaps.index.to_numpy())

    def scale(self, pricer: Pricer, side: str = "mid") -> Scale:
        """What takes the model through every quote. Its log is linear between them, then flat.

        So the model gives the season between quotes, and the growth after the last. In a moved
        market, quotes move with the index; with rates, only if they are spreads over them.
        """
        terms, years = pricer.terms, self.gaps.index.to_numpy()
        carry = self.setting.terms.carry(years) * terms.spot / SPOT
        carry = terms.carry(years) if self.kind == "spread" else carry
        misses = self.gaps[side].to_numpy() + np.log(carry / pricer.forward(years))
        return lambda at: np.exp(np.interp(at, np.r_[-terms.delay, years], np.r_[0, misses]))


def current_quotes(quotes: Quotes, index: PriceIndex, today: float) -> tuple[Quotes, str]:
    """The latest by the valuation date's month, unless a whole period stale; and their name."""
    if not quotes.dates:
        return quotes, quotes.name
    month, step = last_month(day_of(today)), months_per_period(index)
    recent = [date for date in quotes.dates if month - step < last_month(date) <= month]
    if not recent:
        raise InputError(
            f"no quote is dated {month}, the valuation date: they run from "
            f"{quotes.dates[0]:%Y-%m-%d} to {quotes.dates[-1]:%Y-%m-%d}; choose one with "
            "--as-of or --valuation-date"
        )
    date = ([date for date in recent if date <= day_of(today)] or recent[:1])[-1]
    return quotes.on(date), f"{quotes.name}, {date:%Y-%m-%d}"


def _from_prices(
    setting: Setting, table: pd.DataFrame, quoted: str | None, contracts: Sequence[Contract]
) -> QuotedForwards:
    months = {month_of(end).month for end in expiries(table, setting.today)}
    kind = quoted or _likely_contract(months, contracts)
    gaps, notices = price_gaps(setting.terms, table, setting.today, kind)
    guessed = [] if quoted else _guess_notice(kind, months)
    return QuotedForwards(setting, gaps.assign(is_quoted=True), kind, (*guessed, *notices))


def _likely_contract(months: set[int], contracts: Sequence[Contract]) -> str:
    kinds = {each.kind for each in contracts}
    if CmeFuture.kind in kinds and months <= set(CmeFuture.months):
        return CmeFuture.kind
    if kinds == {EurexFuture.kind} and months <= set(EurexFuture.months):
        return EurexFuture.kind
    return "forward"


def _guess_notice(kind: str, months: set[int]) -> list[str]:
    if kind != "forward":
        return [f"Read the quotes as prices of the {kind}; --quotes-contract forward changes this."]
    return [MAY_BE_CME] if months <= set(CmeFuture.months) else []
