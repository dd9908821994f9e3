"""The synthesis on one level a year, to set beside the papers' annual fits."""

from typing import Self

import numpy as np

from replication._checks import Array
from replication._snapshot import as_snapshot
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models import Forecasts, Origins
from replication.models._estimated import LEAST_YEARS
from replication.models._simulation import Measure
from replication.models.synthesis import Synthesis
from replication.models.synthesis._filtering import posterior_at, with_fat_tails
from replication.models.synthesis._sector import prior_for


class AnnualSynthesis(Synthesis):
    """The synthesis, fitted only to the levels a whole number of years before the last.

    The synthesis itself reads every level, even under ``fit="annual"``.

    Example:
        >>> from replication import Market
        >>> from replication.comparison import compare
        >>> from replication.studies import AnnualSynthesis
        >>> found = compare(Market.load(), [5], models=["synthesis", AnnualSynthesis])
        >>> found.table("forward").round().loc[5].to_dict()
        {'synthesis': 100.0, 'annual_synthesis': 120.0}
    """

    name, label = "annual_synthesis", "Synthesis, annual fit"

    @classmethod
    def fit(cls, market: Market) -> Self:
        known = as_snapshot(market)
        known.index.require_years(LEAST_YEARS, "fitting a model")
        yearly = known.index.anniversaries()
        return cls(known, posterior_at(yearly, np.array([len(yearly) - 1]), prior_for(known)))

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        if self.market.index.periods_per_year > 1:
            raise InsufficientDataError("the annual fit has no path between its years")
        return super().simulate(periods, paths, generator, measure)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        index, prior = origins.index, prior_for(origins.market)
        years, seasons = np.divmod(origins.ends, index.periods_per_year)
        mean, variance = np.empty((2, len(years), len(horizons)))
        # Origins in the same month of the year share one pass of the filter.
        for season in np.unique(seasons):
            own = seasons == season
            yearly = index.window(end=index.start + int(origins.ends[own].max())).anniversaries()
            growth = posterior_at(yearly, years[own], prior).forecast(horizons)
            mean[own], variance[own] = growth.mean, growth.deviation**2
        return Forecasts(with_fat_tails(mean, variance))
