"""The forwards that quoted swap rates or spreads imply."""

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._clock import (
    floating_growth,
    last_period_end,
    levels_at,
    moment,
    month_number,
    month_of,
    require_fixing,
)
from replication._snapshot import MarketSnapshot
from replication.errors import InputError
from replication.indices import PriceIndex, Quotes
from replication.valuation._quoted_prices import SIDES, expiries, is_tenor
from replication.valuation._running_spreads import running_spread_gaps


def swap_gaps(market: MarketSnapshot, quotes: Quotes) -> tuple[pd.DataFrame, list[str]]:
    """The log gap from cash and carry that swap rates or spreads imply, by maturity and side.

    Each contract runs from its own start, which may be past or to come. ``is_quoted`` is false
    where a row only links the quoted ones: a start, or a year between two maturities.
    """
    starts = swap_starts(quotes.table, opening_month(market.index, market.today, quotes.kind))
    ends = swap_ends(quotes.table, starts, market.today)
    table = quotes.table.assign(start=starts)
    known: dict[float, Array] = {}
    notices: list[str] = []
    days = quotes.table["start"]
    days = days.mask(days.dt.is_month_end | days.dt.is_month_start)
    # Only a bootstrap over the swaps' own cash flows can follow a day within a month.
    if quotes.kind == "swap-spread" or (quotes.kind == "swap" and days.notna().any()):
        rate = "spread" if quotes.kind == "swap-spread" else "fixed_rate"
        known, quoted, notices = running_spread_gaps(market, table.assign(end=ends, day=days), rate)
    else:
        # An expiry's days count from its own quote, which may be older than the others.
        is_dated = ~_has_own_start(quotes.table) & ~table["maturity"].map(is_tenor)
        ages = (table["date"].max() - table["date"]).dt.days.fillna(0)
        table["maturity"] -= is_dated * ages / 365
        table = table.sort_values("maturity")
        quoted = list(table["start"] + 12 * table["maturity"])
        for start, group in table.groupby("start"):
            if quotes.kind == "swap" and known and start < max(known):
                raise InputError(
                    f"the swaps that start in {month_of(start)} overlap others that start earlier, "
                    "so they quote some years twice: keep one of the two sets"
                )
            implied = _from_swap_rates if quotes.kind == "swap" else _from_spreads
            known |= implied(market, group, start, known)
    gaps = pd.DataFrame.from_dict(known, orient="index", columns=SIDES).sort_index()
    gaps["is_quoted"] = gaps.index.isin(quoted)
    gaps.index = market.years_to(gaps.index)
    return gaps[gaps.index > 1e-9 - market.delay], notices


def opening_month(index: PriceIndex, today: float, kind: str) -> int:
    """Where a quote with no start counts from: for a swap, the last period that is over."""
    return int(today // 1) if kind == "spread" else last_period_end(index, today)


def swap_starts(table: pd.DataFrame, opening: int) -> Array:
    """The nearest month's end; for a swap that starts at once, `opening`."""
    return np.array(
        [
            round(moment(start)) if is_own else opening
            for start, is_own in zip(table["start"], _has_own_start(table), strict=True)
        ]
    )


def swap_ends(table: pd.DataFrame, starts: Array, today: float) -> Array:
    """The month in which each ends. A tenor counts from the start, and days from the quote."""
    from_start = _has_own_start(table) | table["maturity"].map(is_tenor) | table["date"].isna()
    ends = starts + np.round(12 * table["maturity"].to_numpy()).astype(int)
    return np.where(from_start, ends, expiries(table, today))


def _has_own_start(table: pd.DataFrame) -> pd.Series:
    return table["start"].notna() & (table["start"] != table["date"])


def _from_swap_rates(
    market: MarketSnapshot, group: pd.DataFrame, start: int, known: dict[float, Array]
) -> dict[float, Array]:
    """Compounds each year's forward return, which ignores the covariance between years.

    A year that was paid before the quote's date is no part of it. One that was still to be paid,
    but has been published since, is taken out at its own mid quote.
    """
    years = group["maturity"].to_numpy()
    if np.any(years % 1):
        raise InputError("swap quotes must have maturities of whole years")
    date = group["date"].max()
    ends = start + 12 * np.arange(1, int(years.max()) + 1)
    ends = ends[ends > (market.today if pd.isna(date) else moment(date))]
    if not ends.size:
        return {}
    live = group[start + 12 * years >= ends[0]]
    fixed = np.array(
        [np.interp((ends - start) / 12, live["maturity"], live[side]) for side in SIDES]
    ).T
    published = market.published
    fixed[ends <= published] = fixed[ends <= published, -1:]
    discounts = market.discount(market.years_to(ends))[:, None]
    returns = np.diff(fixed * np.cumsum(discounts, axis=0), axis=0, prepend=0) / discounts
    if returns.min() <= -1:
        raise InputError("the swap rates imply a year with a return below −100%; check their units")
    ends, returns = ends[ends > published], returns[ends > published]
    if not ends.size:
        return {}
    first, opening = _opening(market, ends[0] - 12, known)
    logs = first + np.cumsum(np.log1p(returns) - market.income_yield, axis=0)
    gaps = logs - np.log(market.carry(market.years_to(ends)))[:, None]
    return opening | dict(zip(ends.tolist(), gaps, strict=True))


def _from_spreads(
    market: MarketSnapshot, group: pd.DataFrame, start: int, known: dict[float, Array]
) -> dict[float, Array]:
    """From its start, the total return beats the riskless rate by the spread."""
    ends = start + 12 * group["maturity"].to_numpy()
    published = market.published
    first, opening = _opening(market, start, known)
    spreads = group[SIDES].to_numpy() * group[["maturity"]].to_numpy()
    if start < published:
        grown = np.log(floating_growth(market.rates, start, published))
        carried = np.log(market.spot) - grown + market.income_yield * (published - start) / 12
    else:
        carried = np.log(market.carry(market.years_to(start)))
    return opening | dict(zip(ends.tolist(), first - carried + spreads, strict=True))


def _opening(
    market: MarketSnapshot, month: int, known: dict[float, Array]
) -> tuple[Array, dict[float, Array]]:
    """The log level that a contract counts from, and its gap if it is not yet published."""
    index = market.index
    if month <= market.published:
        try:
            require_fixing(index, month, month_number(index.start))
        except InputError as error:
            raise InputError(f"a quote runs from a date that is past, and {error}") from None
        return np.full(len(SIDES), np.log(levels_at(index, np.array(month)))), {}
    months = sorted({market.published, *known})
    gaps = np.array([known.get(each, np.zeros(len(SIDES))) for each in months])
    gap = np.array([np.interp(month, months, side) for side in gaps.T])
    return np.log(market.carry(market.years_to(month))) + gap, {month: gap}
