"""Every model's price for each quoted CME future, from what was published on the quote's day."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from replication._checks import (
    Array,
)
from replication._snapshot import MarketSnapshot
from replication._studies.market_quotes import last_published, market_of
from replication.errors import InsufficientDataError
from replication.models import Model
from replication.models._registry import (
    PRICERS,
    chosen,
    fit_all,
)

_COLUMNS = ["forward", "lower", "upper", "expected", "deviation", "low", "high"]


def model_prices(
    quotes: pd.DataFrame,
    fit: str = "best",
    models: Iterable[str] = PRICERS,
    *,
    forecasts: bool = False,
) -> pd.DataFrame:
    """A row for each `line` of :func:`usable_quotes` and each `model`, on a last level of 100.

    It holds the `forward` that :func:`price` gives, or a range's `lower` and `upper`. `forecasts`
    adds the `expected` level, the `deviation` of its log, and its 5% and 95% points `low` and
    `high`. What a model cannot give is NaN.
    """
    rows, names = {}, list(models)
    for (ticker, day), own in quotes.groupby(["index", "quote_date"]):
        known = market_of(ticker).as_of(last_published(str(day)))
        known = MarketSnapshot.of(known, valuation_date=str(day), fit=fit)
        fitted, _ = fit_all(known, chosen(names))
        for line, fixing in own["fixing"].items():
            maturity = known.years_to([fixing.ordinal])
            for name, model in fitted.items():
                rows[line, name] = _priced(model, maturity, forecasts)
    every = pd.MultiIndex.from_product([quotes.index, names], names=["line", "model"])
    return pd.DataFrame([rows.get(key, {}) for key in every], every, _COLUMNS, dtype=float)


def yearly_premium(level: pd.DataFrame | pd.Series, quotes: pd.DataFrame) -> pd.DataFrame:
    """What a buyer at the quoted price earns a year, if the index ends at each column's level."""
    gain = pd.DataFrame(level).div(quotes["quoted"], axis=0).apply(np.log)
    return gain.div(quotes["years"], axis=0)


def _priced(model: Model, maturity: Array, forecasts: bool) -> dict[str, float]:
    found = {}
    with suppress(InsufficientDataError):
        if model.gives_range:
            found["lower"], found["upper"] = (
                np.asarray(model.forward(maturity)) * 100 / model.market.spot
            )
        else:
            found["forward"] = np.asarray(model.forward(maturity)) * 100 / model.market.spot
        if forecasts and not model.gives_range:
            growth = model.forecast(maturity)
            found["expected"] = 100 * growth.mean_of_exponential
            found["deviation"] = growth.deviation
            found["low"], found["high"] = (100 * np.exp(growth.quantile(p)) for p in (0.05, 0.95))
    return {name: np.asarray(value).item() for name, value in found.items()}
