"""A market after an episode of its own past has recurred, and the episode that hurts the most."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication._clock import months_per_period
from replication._snapshot import MarketSnapshot, constant_rates
from replication.errors import InputError
from replication.rates import ZeroCurve
from replication.valuation._book import Book
from replication.valuation._engine import PricingEngine
from replication.valuation._projection import Projection

REPLAYED_YEARS = 3
# The search for a position's worst episode starts from this many, each a year from the others.
_STARTS = 3
# A few contracts, long and short, can have many troughs, so this many years are tried as well.
_FEW, _YEARS_TRIED = 50, 40
# It looks at every episode unless that would take more cash flows than this in all.
_MOST_SCREENED = 4e7


def episodes(market: MarketSnapshot) -> Array:
    """A row for every three years of the index, each as a multiple of its first level."""
    levels, count = market.index.levels.to_numpy(), REPLAYED_YEARS * market.index.periods_per_year
    starts = np.arange(max(len(levels) - count, 0))[:, None]
    return levels[starts + np.arange(count + 1)] / levels[starts]


def episode(market: MarketSnapshot, first: int) -> pd.Series:
    return market.index.levels.iloc[first:][: REPLAYED_YEARS * market.index.periods_per_year + 1]


def replayed_values(book: Book, engine: PricingEngine, levels: pd.Series) -> Array:
    """What is paid in the replay and what is left after it, by the refitted model, as of today.

    The quotes' view of growth after the replay is kept, since none can be had then.
    """
    later = _after(book.market, levels)

    fitted = PricingEngine(engine.uncalibrated or engine.model, engine.market)

    def adjustment(maturity: ArrayLike) -> Numbers:
        return engine.forward(maturity) / fitted.forward(maturity) if engine.quotes else 1.0

    def kept(maturity: ArrayLike) -> Numbers:
        gone = adjustment(REPLAYED_YEARS - later.delay)
        return adjustment(np.add(maturity, REPLAYED_YEARS)) / gone

    with suppress(InputError):
        refitted = replace(engine.refitted(later), quotes=None, kept=kept)
        return book.present_values(refitted, book.market.curve).value
    return np.full(len(book.contracts), np.nan)


def worst_for(book: Book, engine: PricingEngine) -> int:
    """Where the episode starts that leaves the book worth the least.

    Every episode is screened by what the book would pay on its path, and then on today's forwards.
    That is exact for a book that ends within it. For any other, the model is refitted on the worst
    few and on the index's own extremes, and then on their neighbours while that finds worse.
    """
    market, paths = book.market, episodes(book.market)
    count, end = market.index.periods_per_year, market.published + 12 * REPLAYED_YEARS
    view, ahead = Projection(engine), book.months > market.published
    levels = view.levels(book.months)
    onward = np.where(book.months > end, levels / view.levels(np.array([end])), 1)
    at = np.clip(book.months - market.published, 0, end - market.published)
    replayed = market.spot * paths[:, at // months_per_period(market.index)] * onward
    screened, stride = np.full(len(paths), np.inf), 1 + int(len(paths) * book.size / _MOST_SCREENED)
    for first in range(0, len(paths), stride):
        screened[first] = book.proceeds(np.where(ahead, replayed[first], levels), True).sum()
    if book.months[-1] <= end and stride == 1 and not book.has_house_risk:
        return int(np.argmin(screened))

    @cache
    def value(first: int) -> float:
        total = replayed_values(book, engine, episode(market, first)).sum()
        return np.inf if np.isnan(total) else total

    starts = [int(np.argmin(paths[:, -1])), int(np.argmax(paths[:, -1]))]
    for _ in range(_STARTS):
        starts.append(first := int(np.argmin(screened)))
        screened[max(first - count, 0) : first + count + 1] = np.inf
    is_mixed = len(set(book.direction)) > 1 or not book.direction.all()
    is_thorough = is_mixed and len(book.contracts) <= _FEW
    if is_thorough:
        starts += range(0, len(paths), max(count, len(paths) // _YEARS_TRIED))

    def descended(first: int) -> int:
        for step in sorted({count, max(count // 4, 1), 1}, reverse=True):
            last = None
            while first != last:
                near = [at for at in (first, first - step, first + step) if 0 <= at < len(paths)]
                first, last = min(near, key=value), first
        return first

    return min(map(descended, sorted(set(starts), key=value)[: 1 + is_thorough]), key=value)


def _after(market: MarketSnapshot, levels: pd.Series) -> MarketSnapshot:
    """Once an episode's returns have followed the last level, and rates their forwards."""
    ahead = pd.period_range(market.index.end + 1, periods=len(levels) - 1)
    replayed = pd.Series(market.spot * levels.to_numpy()[1:] / levels.iloc[0], ahead)
    index = replace(market.index, levels=pd.concat([market.index.levels, replayed]))
    tenors = np.array(market.curve.tenors)
    growth = market.discount(REPLAYED_YEARS) / market.discount(REPLAYED_YEARS + tenors)
    curve = ZeroCurve(tenors.tolist(), (np.log(growth) / tenors).tolist())
    rates, today = constant_rates(curve, "forwards"), market.today + 12 * REPLAYED_YEARS
    return replace(market, index=index, rates=rates, today=today, _curve=curve)
