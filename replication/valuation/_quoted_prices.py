"""Quoted prices of forwards and futures, placed at the period whose level settles each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._checks import Array, one_of
from replication._clock import (
    day_of,
    levels_at,
    month_number,
    month_of,
)
from replication._snapshot import MarketSnapshot
from replication.contracts import KINDS, CmeFuture, Contract, EurexFuture
from replication.errors import InputError
from replication.indices import Quotes
from replication.valuation._quote_conventions import convention_notices

SIDES = ["bid", "ask", "mid"]
_QUOTED = ("forward", CmeFuture.kind, EurexFuture.kind)


def likely_contract(
    quotes: Quotes, today: float, contracts: Sequence[Contract]
) -> tuple[str | None, list[str]]:
    """A future that is being valued, if the quotes have its months; and how they were matched."""
    if quotes.kind != "forward":
        return None, convention_notices(quotes, contracts)
    months = {month_of(end).month for end in expiries(quotes.table, today)}
    kinds, kind = {each.kind for each in contracts}, None
    if months <= set(CmeFuture.months):
        if CmeFuture.kind not in kinds:
            return None, [may_be_cme()]
        kind = CmeFuture.kind
    elif kinds == {EurexFuture.kind} and months <= set(EurexFuture.months):
        kind = EurexFuture.kind
    undo = argument("quotes_contract", "forward")
    return kind, [f"Read the quotes as prices of the {kind}; {undo} changes this."] * bool(kind)


def may_be_cme() -> str:
    return (
        "Read the quotes as forwards on the level of their own month. CME's settle on that of two "
        f"months earlier: if these are CME's, add {argument('quotes_contract', CmeFuture.kind)}."
    )


def price_gaps(
    market: MarketSnapshot, table: pd.DataFrame, kind: str
) -> tuple[pd.DataFrame, list[str]]:
    """The log gap from cash and carry, by years to the settling level and side; and notices."""
    one_of("quotes_contract", kind, _QUOTED)
    index, ends, notices = market.index, expiries(table, market.today), []
    try:
        fixings = np.array([KINDS[kind](month_of(end)).fixing.ordinal for end in ends])
    except InputError as error:
        raise InputError(f"the quotes are not for the {kind}: {error}") from None
    if kind == "forward" and table["date"].isna().all() and market.today % 1 == 0:
        # No date stands behind these maturities, so they need not end a month.
        fixings = np.round(market.today + 12 * table["maturity"].to_numpy(), 6)
    if len(set(fixings)) < len(fixings):
        raise InputError("two of the quotes settle on the same month's level: keep one of them")
    unpublished = fixings > market.published
    if not unpublished.all():
        months = ", ".join(str(month_of(month)) for month in fixings[~unpublished])
        notices.append(f"Left out the quotes on levels that are already published: {months}.")
    order = np.argsort(fixings)[np.sort(fixings) > market.published]
    table, fixings = table.iloc[order], fixings[order]
    years, prices = market.years_to(fixings), table[SIDES].to_numpy()
    if kind == EurexFuture.kind:
        forwards = _compounded(market, fixings, prices)
    else:
        level = market.spot
        spots = table["spot"].fillna(level).to_numpy()
        for price, spot, maturity in zip(table["mid"], spots, years, strict=True):
            if spot == level:
                # Refuses a price that is on another base.
                market.level_for_quote(index.end, price, round(max(maturity, 0), 2))
        forwards = level * prices / spots[:, None]
        if not np.allclose(spots, level, rtol=1e-4):
            spans = " to ".join(f"{spot:,.8g}" for spot in sorted({spots.min(), spots.max()}))
            notices.append(
                f"The quotes' spot is {spans} and the last published level "
                f"{level:,.8g}, so each quote is scaled by their ratio."
            )
    return pd.DataFrame(np.log(forwards / market.carry(years)[:, None]), years, SIDES), notices


def expiries(table: pd.DataFrame, today: float) -> list[int]:
    """Each quote's month. The reader counts a maturity that was given as a date actual/365."""
    return [
        month_number(date) + round(12 * maturity)
        if is_tenor(maturity)
        else month_number(date + pd.Timedelta(days=round(365 * maturity)))
        for date, maturity in zip(
            table["date"].fillna(day_of(today)), table["maturity"], strict=True
        )
    ]


def is_tenor(maturity: float) -> bool:
    """Whether it is whole months, and so no count of the days to an expiry."""
    return abs(12 * maturity - round(12 * maturity)) < 1e-6


def _compounded(market: MarketSnapshot, fixings: np.ndarray, prices: Array) -> Array:
    """Each price is 100 plus a year's total return, so the years must follow one another."""
    if not fixings.size:
        return prices
    index = market.index
    first = fixings[0] - 12
    is_known = month_number(index.start) <= first <= month_number(index.end)
    if not is_known or any(np.diff(fixings) != 12):
        quoted = ", ".join(str(month_of(month).year) for month in fixings)
        raise InputError(
            "Eurex's prices give a curve only if every year is quoted, from the one after the "
            f"last published December; these are for {quoted}"
        )
    if np.abs(np.log(prices / 100)).max() > np.log(2):
        raise InputError("Eurex's prices are 100 plus a year's return, and these are far from 100")
    growth = prices / 100 * np.exp(-market.income_yield)
    return levels_at(index, first) * np.cumprod(growth, axis=0)
