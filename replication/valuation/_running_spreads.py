"""The forwards at which total return swaps are worth zero at their quoted spreads or rates."""

from functools import partial

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._clock import levels_at, moment, month_of, months_per_period
from replication._snapshot import MarketSnapshot
from replication.contracts import CashFlow, Swap
from replication.errors import InputError
from replication.valuation._quoted_prices import SIDES, is_tenor

# The search for a forward spans this many logs on either side of cash and carry.
_WIDEST = 8.0


def running_spread_gaps(
    market: MarketSnapshot, table: pd.DataFrame, rate: str
) -> tuple[dict[float, Array], list[int], list[str]]:
    """The log gap from cash and carry by month and side, the months that are quoted, and notices.

    A bootstrap over the swaps' own cash flows, from the first to end, in which the gap is linear
    between two ends. Each year's return is the ratio of two forwards. The `table` has the months
    of each ``start`` and ``end``, and any ``day`` of the start. `rate` names the term of a
    swap that is quoted.
    """
    known, ends, notices = {market.published: np.zeros(len(SIDES))}, [], []
    for _, quote in table.sort_values("end").iterrows():
        name = f"the quoted swap from {month_of(quote['start'])} to {month_of(quote['end'])}"
        if quote["end"] <= max(market.today, market.published):
            continue
        if quote["end"] <= quote["start"] or quote["end"] in ends:
            raise InputError(f"{name} lasts under a month, or ends with another: leave it out")
        if (quote["end"] - market.published) % months_per_period(market.index) and pd.isna(
            quote["day"]
        ):
            notices.append(f"Left out {name}: no period of the index ends then.")
            continue
        try:
            swap = _quoted_swap(quote, rate).completed(market)
            flows = swap.unpaid_flows(market)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if swap.fixing.ordinal <= max(known):
            notices.append(f"Left out {name}: its last level is published, or already quoted.")
            continue
        paid = _paid_since(market, swap, quote, table[table["start"] == quote["start"]])
        known |= _extended(market, known, flows, quote[SIDES].to_numpy(float), paid)
        ends.append(swap.fixing.ordinal)
    if notices and not ends:
        raise InputError(f"no quote can serve. {notices[0].rstrip('.')}")
    return {float(month): gaps for month, gaps in known.items()}, ends, notices


def _quoted_swap(quote: pd.Series, rate: str) -> Swap:
    day, years = quote["day"], quote["maturity"]
    swap = partial(Swap, spread=0.0) if rate == "spread" else partial(Swap, fixed_rate=0.0)
    if pd.isna(day):
        return swap(month_of(quote["end"]), start=month_of(quote["start"]))
    months, days = pd.DateOffset(months=round(12 * years)), pd.Timedelta(days=round(365 * years))
    return swap(day + (months if is_tenor(years) else days), start=day)


def _paid_since(market: MarketSnapshot, swap: Swap, quote: pd.Series, strip: pd.DataFrame) -> Array:
    """What a payment between the quote's date and today was worth, by that year's own mid quote."""
    since = market.today if pd.isna(quote["date"]) else moment(quote["date"])
    paid = [f.paid for f in swap.flows() if f.rate is not None and since < f.paid <= market.today]
    strip = strip.sort_values("end")
    own = np.interp(paid, strip["end"], strip["mid"])
    return own.sum() - len(paid) * quote[SIDES].to_numpy(float)


def _extended(
    market: MarketSnapshot,
    known: dict[int, Array],
    flows: list[CashFlow],
    spreads: Array,
    paid: Array,
) -> dict[int, Array]:
    """The gaps at one more swap's months, such that its `flows` offset what it has `paid`."""
    from scipy.optimize import brentq

    months = np.array(sorted({m for f in flows for m in (f.level, f.base) if m is not None}))
    ahead = months > market.published
    carry = np.empty(len(months))
    carry[~ahead] = levels_at(market.index, months[~ahead])
    carry[ahead] = market.carry(market.years_to(months[ahead]))
    due = market.years_to([flow.floating[0] if flow.floating else flow.paid for flow in flows])
    amounts = [flow.amount * np.exp(market.income_yield * flow.income) for flow in flows]
    present = np.array(amounts) * np.asarray(market.discount(due))
    # The quote says nothing of the time before its first level, so the gap is flat until then.
    knots = sorted({*known, max(months[0], *known)})
    earlier = np.array([known.get(month, known[max(known)]) for month in knots])

    def gaps(last: float, side: int) -> Array:
        return np.interp(months, [*knots, months[-1]], [*earlier[:, side], last])

    def value(last: float, side: int) -> float:
        levels = {None: 1.0, **dict(zip(months, carry * np.exp(gaps(last, side)), strict=True))}
        factors = [
            levels[flow.level] / levels[flow.base] * (1 if flow.rate is None else spreads[side])
            for flow in flows
        ]
        return float(present @ factors + paid[side])

    sides = range(len(SIDES))
    if any(value(-_WIDEST, side) * value(_WIDEST, side) > 0 for side in sides):
        raise InputError(
            f"no forward makes the swap to {month_of(months[-1])} worth zero at its quoted spread; "
            "check the spreads' units"
        )
    found = [gaps(brentq(value, -_WIDEST, _WIDEST, (side,), xtol=1e-14), side) for side in sides]
    return dict(zip(months[ahead].astype(int).tolist(), np.array(found).T[ahead], strict=True))
