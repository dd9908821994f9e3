"""The valuation date, and what is known on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, whole_number
from replication.comparison._pricers.terms import Terms
from replication.contracts._dates import (
    day_of,
    moment,
    month_number,
    month_of,
    months_per_period,
    period_of,
)
from replication.errors import InputError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, last_month
from replication.market import Market
from replication.rates import RateHistory, ZeroCurve

REPLAYED_YEARS = 3
_STALEST_MONTHS = 36


@dataclass(frozen=True, eq=False)
class Setting:
    """`terms` on the contracts' clock, on which `today` is the valuation date."""

    terms: Terms
    today: float
    notices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        market: Market,
        fit: str,
        publication_lag: int,
        valuation_date: Date | None,
        curve: ZeroCurve | None = None,
    ) -> Setting:
        today, notices = valuation_moment(market, valuation_date), []
        lag = whole_number("publication_lag, in months,", publication_lag, 0, 24)
        index = market.index.window(end=month_of(int(today // 1) - lag))
        age = today - month_number(index.end)
        if valuation_date is not None and age > _STALEST_MONTHS:
            raise InputError(
                f"the index ends in {index.end}, over {_STALEST_MONTHS} months before the "
                f"valuation date, {day_of(today):%Y-%m-%d}: choose an earlier date or a later index"
            )
        if curve is None and market.rates.covers(day_of(today)):
            curve = market.rates.curve(day_of(today))
        elif curve is None:
            curve = market.curve
            notices.append(
                f"There is no interest rate for {last_month(day_of(today))}, so those of "
                f"{market.index.end} are used."
            )
        return cls(Terms(replace(market, index=index), curve, fit, age / 12), today, tuple(notices))

    @property
    def index(self) -> PriceIndex:
        """As far as it is published."""
        return self.terms.market.index

    @cached_property
    def published(self) -> int:
        return month_number(self.index.end)

    @cached_property
    def level(self) -> float:
        return float(self.index.levels.iloc[-1])

    @cached_property
    def opening(self) -> int:
        """The end of the last period that is over, from which a new swap counts."""
        step = months_per_period(self.index)
        return self.published + step * int((self.today - self.published) // step)

    def years(self, months: ArrayLike) -> Array:
        return (np.asarray(months, dtype=float) - self.today) / 12

    def worst_years(self) -> pd.Series | None:
        """The levels of the index's worst three years; None if it is shorter than that."""
        levels, count = self.index.levels, REPLAYED_YEARS * self.index.periods_per_year
        if len(levels) <= count:
            return None
        first = int(np.argmin(levels.to_numpy()[count:] / levels.to_numpy()[:-count]))
        return levels.iloc[first : first + count + 1]

    def after(self, episode: pd.Series) -> Setting:
        """Once the episode's returns have followed the last level, and rates their forwards."""
        terms, months = self.terms, 12 * REPLAYED_YEARS
        ahead = pd.period_range(self.index.end + 1, period_of(self.index, self.published + months))
        replayed = pd.Series(self.level * episode.to_numpy()[1:] / episode.iloc[0], ahead)
        index = replace(self.index, levels=pd.concat([self.index.levels, replayed]))
        tenors = np.array(terms.curve.tenors)
        growth = terms.discount(REPLAYED_YEARS) / terms.discount(REPLAYED_YEARS + tenors)
        yields = pd.DataFrame([np.log(growth) / tenors], columns=tenors)
        market = replace(terms.market, index=index, rates=RateHistory(yields, "zero", "forwards"))
        return Setting(replace(terms, market=market, curve=market.curve), self.today + months)


def valuation_moment(market: Market, valuation_date: Date | None) -> float:
    return moment(market.index.end if valuation_date is None else valuation_date)
