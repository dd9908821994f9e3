"""The bundled IPD swap quotes, restated as contracts that start when they were quoted."""

import numpy as np
import pandas as pd

from replication.indices import Quotes
from replication.numerics import returns_from_swap_rates
from replication.rates import ZeroCurve


def gilt_curve() -> ZeroCurve:
    """UK government zero rates at the end of 2008, which stand in for the LIBOR curve.

    Returns:
        The curve, from the rates bundled with the Halifax forwards.
    """
    table = Quotes.halifax().on("2008-12-31").table
    return ZeroCurve(table["maturity"].tolist(), table["rate"].tolist())


def restated_ipd_swaps() -> Quotes:
    """Fixed rates for one to five years from December 2008, with :func:`gilt_curve`'s rates.

    Every quoted swap began in December 2007, so its rate averages in a year that was all but
    over. That year is taken out at its own mid quote.
    """
    quoted = Quotes.ipd_swaps().table
    years, curve = np.arange(1, len(quoted)), gilt_curve()
    annuities = np.cumsum(curve.discount(years))
    fixed = {
        side: (quoted[side].to_numpy()[1:] * (1 + annuities) - quoted["mid"][0]) / annuities
        for side in ("bid", "ask")
    }
    terms = {"date": quoted["date"][0], "maturity": years, "rate": curve.zero_rate(years)}
    return Quotes(pd.DataFrame(terms | fixed), "swap", "IPD swaps less their first year")


def remaining_ipd_swaps() -> pd.DataFrame:
    """The IPD swap quotes of 23 December 2008, less the year that was all but over.

    Returns:
        By years from then, the ``bid``, ``ask`` and ``mid`` spreads over the gilt par rate, as
        decimals a year, and the ``forward`` of a total return index that starts at 100.
    """
    table = restated_ipd_swaps().table
    discounts = gilt_curve().discount(table["maturity"])
    spreads = table[["bid", "ask", "mid"]].sub((1 - discounts) / np.cumsum(discounts), axis=0)
    forwards = 100 * np.cumprod(1 + returns_from_swap_rates(table["mid"], discounts))
    return spreads.assign(forward=forwards).set_axis(pd.RangeIndex(1, len(table) + 1, name="years"))
