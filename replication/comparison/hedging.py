"""What forwards and puts would have done for an owner, with only the data known at each date."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication._checks import (
    Array,
    one_of,
    whole_number,
)
from replication._snapshot import MarketSnapshot
from replication.comparison.history import FIRST_YEARS, valuation_dates
from replication.comparison.prices import price_row
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models import Origins
from replication.models._registry import (
    PRICERS,
)
from replication.models.geltner_fisher._fitted import lag_fits
from replication.valuation._engine import Engines


def hedge_effectiveness(
    market: Market, local_indices: Sequence[PriceIndex], years: int = 1, *, method: str = "steady"
) -> pd.DataFrame:
    """The share of each local index's risk that selling a forward on `market` removes.

    Risk is the variance of *surprises* across start dates: returns less what Geltner–Fisher's
    model of each index expected. Momentum that is known at the start is in the forward's price,
    and is no risk. A negative share means that the hedge added risk.

    The ratio is ``one for one`` or ``lag-adjusted``. Each is scored on the ``published index``
    and on the ``unsmoothed value``, the market value that the local index's own lag implies.

    Args:
        market: The index that the forward is on.
        local_indices: The holdings' indices, at the same frequency.
        years: The forward's life.
        method: That of `geltner_fisher.fit`. The default reads momentum from the last year's
            return, since a local index's latest months are mostly noise.

    Returns:
        A row a local index, and a column for each measure and ratio.

    Raises:
        InputError: If an index has another frequency, or shares too few dates.
    """
    one_of("method", method, ("steady", "likelihood", "annual"))
    count = market.index.periods_per_year
    step = whole_number("years", years) * count
    starts = [date for date in valuation_dates(market) if date + step <= market.index.end]
    shared = []
    for local in local_indices:
        if local.frequency != market.index.frequency:
            raise InputError(f"{local.name} must have the same frequency as {market.index.name}")
        first = local.start + FIRST_YEARS * count
        shared.append([date for date in starts if first <= date and date + step <= local.end])
        if len(shared[-1]) < 8:
            raise InsufficientDataError(
                f"{local.name} shares too few dates with {market.index.name}"
            )
    if not shared:
        raise InputError("give at least one local index")
    sold, rows = _surprises(market.index, starts, years, method), {}
    for local, dates in zip(local_indices, shared, strict=True):
        exposures = _surprises(local, dates, years, method)[:, :2]
        surprise, _, ratio = sold[[starts.index(date) for date in dates]].T
        hedged = exposures[:, :, None] - np.c_[surprise, ratio * surprise][:, None, :]
        rows[local.name] = (1 - hedged.var(axis=0) / exposures.var(axis=0)[:, None]).ravel()
    names = [("published index", "unsmoothed value"), ("one for one", "lag-adjusted")]
    return pd.DataFrame(rows, pd.MultiIndex.from_product(names)).T


def _surprises(index: PriceIndex, dates: list[pd.Period], years: int, method: str) -> Array:
    """A row a date: the surprises in the index and in the market behind it, and the hedge ratio."""
    starts = pd.PeriodIndex(dates).asi8 - index.start.ordinal
    ends, logs = starts + years * index.periods_per_year, np.log(index.levels.to_numpy())
    positions = np.union1d(starts, ends)
    fits = dict(zip(positions, lag_fits(Origins(index, positions), method), strict=True))
    rows = []
    for start, end in zip(starts, ends, strict=True):
        before, after = fits[start], fits[end]
        if before is None or after is None:
            raise InsufficientDataError(f"the returns of {index.name} do not vary")
        first, last = (
            each.last_return if each.pace is None else each.pace for each in (before, after)
        )
        growth, lag = logs[end] - logs[start], before.lag
        # The market is ahead of the index by the index's pace times its mean delay.
        market = growth + lag.average_lag * (last - first)
        expected = before.forecast(years)[0], before.mean_return * years
        rows.append((*(np.exp([growth, market]) - np.exp(expected)), lag.hedge_ratio(years)))
    return np.array(rows)


def put_outcomes(
    market: Market, years: int = 3, *, fit: str = "best", publication_lag: int = 0
) -> pd.DataFrame:
    """At each date, each model's premium for an at-the-money put, and what the put then paid.

    Args:
        market: The index and its rates.
        years: The put's life.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before each date are unknown.

    Returns:
        A row a date and a column a model, at a spot of 100, with NaN for no price. The ``payoff``
        is discounted to the date on that date's curve.

    Raises:
        InsufficientDataError: If no such put expires within the index's history.
    """
    levels, rows = market.index.levels, {}
    step = whole_number("years", years) * market.index.periods_per_year
    models = {name: model for name, model in PRICERS.items() if model.gives_options}
    for date in valuation_dates(market):
        if date + step <= market.index.end:
            known = MarketSnapshot.of(market.as_of(date), publication_lag=publication_lag, fit=fit)
            fitted = Engines.of(known, models)
            prices = [price_row(fitted, name, "put", years) for name in models]
            fall = max(1 - levels[date + step] / known.spot, 0)
            payoff = 100 * fall * known.discount(years)
            rows[date] = [*(price.get("value", np.nan) for price in prices), payoff]
    if not rows:
        raise InsufficientDataError(f"no {years}-year put expires within the index's history")
    return pd.DataFrame(list(rows.values()), pd.PeriodIndex(list(rows)), [*models, "payoff"])
