"""A market after an episode of its own past has recurred."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Numbers
from replication._snapshot import MarketSnapshot, constant_rates
from replication.models._faults import faults_named
from replication.rates import ZeroCurve
from replication.valuation._engine import PricingEngine

REPLAYED_YEARS = 3


def worst_years(market: MarketSnapshot) -> pd.Series | None:
    """The levels of the index's worst three years; None if it is shorter than that."""
    levels, count = market.index.levels, REPLAYED_YEARS * market.index.periods_per_year
    if len(levels) <= count:
        return None
    first = int(np.argmin(levels.to_numpy()[count:] / levels.to_numpy()[:-count]))
    return levels.iloc[first : first + count + 1]


def after(market: MarketSnapshot, episode: pd.Series) -> MarketSnapshot:
    """Once the episode's returns have followed the last level, and rates their forwards."""
    ahead = pd.period_range(market.index.end + 1, periods=len(episode) - 1)
    replayed = pd.Series(market.spot * episode.to_numpy()[1:] / episode.iloc[0], ahead)
    index = replace(market.index, levels=pd.concat([market.index.levels, replayed]))
    tenors = np.array(market.curve.tenors)
    growth = market.discount(REPLAYED_YEARS) / market.discount(REPLAYED_YEARS + tenors)
    curve = ZeroCurve(tenors.tolist(), (np.log(growth) / tenors).tolist())
    rates, today = constant_rates(curve, "forwards"), market.today + 12 * REPLAYED_YEARS
    return replace(market, index=index, rates=rates, today=today, _curve=curve)


def refitted(engine: PricingEngine, later: MarketSnapshot) -> PricingEngine:
    """The quotes' view of growth after the replay is kept, since none can be had then."""

    def kept(maturity: ArrayLike) -> Numbers:
        gone = engine.scale(REPLAYED_YEARS - later.delay)
        return engine.scale(np.add(maturity, REPLAYED_YEARS)) / gone

    with faults_named(type(engine.model)):
        return PricingEngine(engine.model.fit(later), later, kept=kept)
