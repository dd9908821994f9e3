"""What forwards and puts would have done for an owner, with only the data known at each date."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication._checks import whole_number
from replication.comparison._pricers import fit_all
from replication.comparison._pricers.base import SPOT, Terms
from replication.comparison._pricers.carry import GeltnerFisher
from replication.comparison.history import FIRST_YEARS, valuation_dates
from replication.comparison.prices import price_row
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models import geltner_fisher

_OPTION_MODELS = ("cash_and_carry", "fabozzi", "van_bragt")


def hedge_effectiveness(
    market: Market, local_indices: Sequence[PriceIndex], years: int = 1
) -> pd.DataFrame:
    """The share of each local index's variance that selling a forward on `market` removes.

    The forward is priced by Geltner–Fisher, and the ratio is ``one for one`` or ``lag-adjusted``.
    Each is scored on the ``published index`` and on the ``unsmoothed value``, the market value
    that the local index's own lag implies. The variance is that of the hedged or unhedged return
    across start dates, so a negative share means that the hedge added risk.
    """
    count, levels = market.index.periods_per_year, market.index.levels
    step, hedges = whole_number("years", years) * count, {}
    for date in valuation_dates(market):
        if date + step <= market.index.end:
            pricer = GeltnerFisher.fit(Terms.of(market.as_of(date)))
            payoff = pricer.forward(years) / SPOT - levels[date + step] / levels[date]
            hedges[date] = payoff * np.array([1, pricer.estimate.lag.hedge_ratio(years)])
    rows = {}
    for local in local_indices:
        if local.frequency != market.index.frequency:
            raise InputError(f"{local.name} must have the same frequency as {market.index.name}")
        first = local.start + FIRST_YEARS * count
        dates = [date for date in hedges if first <= date and date + step <= local.end]
        if len(dates) < 8:
            raise InsufficientDataError(
                f"{local.name} shares too few dates with {market.index.name}"
            )
        exposures = np.array([_local_returns(local, date, step) for date in dates])
        hedged = exposures[:, :, None] + np.array([hedges[date] for date in dates])[:, None, :]
        rows[local.name] = (1 - hedged.var(axis=0) / exposures.var(axis=0)[:, None]).ravel()
    names = [("published index", "unsmoothed value"), ("one for one", "lag-adjusted")]
    return pd.DataFrame(rows, pd.MultiIndex.from_product(names)).T


def _local_returns(local: PriceIndex, date: pd.Period, step: int) -> tuple[float, float]:
    """The published return from `date`, and the market's behind it, at the lag known on `date`."""
    weight = geltner_fisher.fit(local.window(end=date)).weight
    positions = (date - local.start).n + np.array([0, step])
    logs = np.log(local.levels.to_numpy())
    published, year_before = logs[positions], logs[positions - local.periods_per_year]
    unsmoothed = (published - (1 - weight) * year_before) / weight
    return np.expm1(np.diff(published)[0]), np.expm1(np.diff(unsmoothed)[0])


def put_outcomes(market: Market, years: int = 3) -> pd.DataFrame:
    """At each date, each model's premium for an at-the-money put, and what the put then paid.

    ``payoff`` is discounted to the date on that date's curve. A model with no price has NaN.
    """
    levels, rows = market.index.levels, {}
    step = whole_number("years", years) * market.index.periods_per_year
    for date in valuation_dates(market):
        if date + step <= market.index.end:
            terms = Terms.of(market.as_of(date))
            fitted = fit_all(terms)
            prices = [price_row(*fitted, name, "put", years) for name in _OPTION_MODELS]
            fall = max(1 - levels[date + step] / levels[date], 0)
            payoff = SPOT * fall * terms.curve.discount(years)
            rows[date] = [*(price.get("value", np.nan) for price in prices), payoff]
    if not rows:
        raise InsufficientDataError(f"no {years}-year put expires within the index's history")
    return pd.DataFrame(
        list(rows.values()), pd.PeriodIndex(list(rows)), [*_OPTION_MODELS, "payoff"]
    )
