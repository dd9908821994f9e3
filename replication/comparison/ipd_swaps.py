"""The bundled IPD swap quotes, restated as contracts that start when they were quoted."""

import numpy as np
import pandas as pd

from replication.indices import Quotes
from replication.numerics import returns_from_swap_rates
from replication.rates import ZeroCurve


def gilt_curve() -> ZeroCurve:
    """UK government zero rates at the end of 2008, which stand in for the LIBOR curve."""
    table = Quotes.halifax().on("2008-12-31").table
    return ZeroCurve(table["maturity"].tolist(), table["rate"].tolist())


def remaining_ipd_swaps() -> pd.DataFrame:
    """By years from December 2008: ``bid``, ``ask`` and ``mid`` spreads, and the ``forward``.

    Every quoted swap began in December 2007, so its rate averages in a year that was all but
    over. That year is taken out at its own mid quote. Spreads are over the par rate of
    :func:`gilt_curve`, and the forward is a total return index at 100 in December 2008.
    """
    quotes = Quotes.ipd_swaps().table
    discounts = gilt_curve().discount(np.arange(len(quotes)))
    annuities = np.cumsum(discounts[1:])
    par = (1 - discounts[1:]) / annuities
    spreads = {
        side: (quotes[side].to_numpy()[1:] * (1 + annuities) - quotes["mid"][0]) / annuities - par
        for side in ("bid", "ask", "mid")
    }
    returns = returns_from_swap_rates(quotes["mid"], discounts)[1:]
    years = pd.RangeIndex(1, len(quotes), name="years")
    return pd.DataFrame(spreads | {"forward": 100 * np.cumprod(1 + returns)}, years)
