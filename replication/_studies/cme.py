"""The tables of the chapters on traded prices: CME's housing futures, and the models on them."""

from collections.abc import Iterable
from typing import Literal

import pandas as pd

from replication._studies.against_market import model_prices, yearly_premium
from replication._studies.market_quotes import CITIES, all_quotes, episodes, usable_quotes


def market_quotes() -> pd.DataFrame:
    """Every bundled price of a traded contract on a property index, with its source.

    Returns:
        The rows of ``data/market-quotes.csv`` by ``line``. Added are the ``mid`` price, the index's
        ``name``, and the first reason why :func:`cme_quotes` has a row ``left_out``, if it does.
    """
    table = all_quotes()
    return table.assign(name=table["index"].replace(CITIES))


def cme_quotes(strict: bool = True) -> pd.DataFrame:
    """The bundled prices of CME's Case-Shiller futures that can be set against their outcome.

    Args:
        strict: If false, an inferred day is believed, and a change from an unnamed base is taken
            to be from the latest level.

    Returns:
        Rows of :func:`market_quotes`. ``level`` is that of the last month ``published``, and
        ``years`` run from it to the ``fixing``. The ``quoted`` price and the ``outcome`` have that
        level at 100, and ``premium`` is the log return a year from one to the other. Quotes whose
        spans overlap in a chain share an ``episode``.

    Example:
        >>> from replication.studies import cme_quotes
        >>> quotes = cme_quotes()
        >>> len(quotes), quotes["episode"].nunique()
        (45, 4)
    """
    quotes = usable_quotes(strict)
    premium = yearly_premium(quotes["outcome"], quotes)["outcome"]
    return quotes.assign(premium=premium, episode=episodes(quotes))


def cme_model_prices(
    quotes: pd.DataFrame,
    fit: Literal["best", "annual"] = "best",
    models: Iterable[str] | None = None,
    *,
    forecasts: bool = False,
) -> pd.DataFrame:
    """Each model's price for each quoted future, from what was published on the quote's day.

    Args:
        quotes: Rows of :func:`cme_quotes`.
        fit: As for :func:`~replication.comparison.compare`.
        models: Their names. By default, all of them.
        forecasts: Whether to forecast the outcome too.

    Returns:
        A row for each ``line`` and ``model``, with the last level at 100. It has the ``forward``,
        or a range's ``lower`` and ``upper``. A forecast is the ``expected`` level, the
        ``deviation`` of its log, its 5% and 95% points ``low`` and ``high``, and the ``premium`` a
        year that it implies for a buyer at the quote. What a model cannot give is NaN.
    """
    chosen = {} if models is None else {"models": models}
    found = model_prices(quotes, fit, forecasts=forecasts, **chosen)
    beside = quotes.reindex(found.index, level="line")
    return found.assign(premium=yearly_premium(found["expected"], beside)["expected"])
