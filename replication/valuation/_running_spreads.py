"""The forwards at which total return swaps are worth zero at their quoted spreads."""

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._clock import levels_at, moment, month_number, month_of, months_per_period
from replication._snapshot import MarketSnapshot
from replication.contracts import CashFlow, Swap
from replication.errors import InputError
from replication.valuation._quoted_prices import SIDES

# The search for a forward spans this many logs on either side of cash and carry.
_WIDEST = 8.0


def running_spread_gaps(
    market: MarketSnapshot, table: pd.DataFrame
) -> tuple[dict[float, Array], list[str]]:
    """The log gap from cash and carry at each month that the swaps need, by side; and notices.

    A bootstrap over the swaps' own cash flows, from the first ``end`` to the last, in which the
    gap is linear between two ends. Each year's return is the ratio of two forwards.
    """
    index, known = market.index, {market.published: np.zeros(len(SIDES))}
    live = table[table["end"] > max(market.today, market.published)].sort_values("end")
    has_level = (live["end"] - month_number(index.start)) % months_per_period(index) == 0
    has_level &= live["end"] > live["start"]
    lacking = ", ".join(str(month_of(end)) for end in live["end"][~has_level])
    if lacking and not has_level.any():
        raise InputError(f"the quoted swaps end in {lacking}, where no period of the index does")
    if live["end"][has_level].duplicated().any():
        raise InputError("two of the quoted swaps end in the same month: keep one of them")
    for _, quote in live[has_level].iterrows():
        start, end = month_of(quote["start"]), month_of(quote["end"])
        try:
            flows = Swap(end, start=start, spread=0.0).unpaid_flows(market)
        except InputError as error:
            raise InputError(f"the quoted swap from {start} to {end}: {error}") from None
        spreads = quote[SIDES].to_numpy(float)
        known |= _extended(market, known, flows, spreads, _paid_since(market, table, quote))
    del known[market.published]
    notice = f"Left out the quoted swaps that end in {lacking}, where no period of the index does."
    return {float(month): gaps for month, gaps in known.items()}, [notice] * bool(lacking)


def _paid_since(market: MarketSnapshot, table: pd.DataFrame, quote: pd.Series) -> Array:
    """What a payment between the quote's date and today was worth, by that year's own mid quote."""
    since = market.today if pd.isna(quote["date"]) else moment(quote["date"])
    paid = [m for m in range(quote["start"] + 12, quote["end"], 12) if since < m <= market.today]
    strip = table[table["start"] == quote["start"]].sort_values("end")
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
    present = amounts * np.asarray(market.discount(due))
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
