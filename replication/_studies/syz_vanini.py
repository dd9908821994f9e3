"""Syz and Vanini's drift and cost of time, on Nationwide's index and on any other."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from replication._recorded import recorded
from replication.claims._relatives import relative_series
from replication.claims._relatives.syz_vanini import RENT, quarters, table_2
from replication.indices import PriceIndex
from replication.models import syz_vanini as model
from replication.rates import RateHistory

_READINGS = {
    "Mean excess return": "mean_return",
    "Levels, from the one before": "one_period",
    "Levels, from the first": "from_start",
}


def drift_by_reading(index: PriceIndex, rates: RateHistory, income_yield: float) -> pd.DataFrame:
    """An index's drift over cash and carry, α, on three readings of Syz and Vanini's regression.

    Args:
        index: The sample.
        rates: Interest rates over the whole of it.
        income_yield: The income that the index leaves out, as a decimal a year.

    Returns:
        A row a reading, with ``α`` and its ``Standard error``, as decimals a year.

    Raises:
        InsufficientDataError: If the sample is too short, or the rates do not cover it.
    """
    fits = [model.estimate_alpha(index, rates, income_yield, key) for key in _READINGS.values()]
    rows = [(fit.value, fit.standard_error) for fit in fits]
    return pd.DataFrame(rows, list(_READINGS), ["α", "Standard error"])


def marketability_costs(index: PriceIndex) -> pd.DataFrame:
    """An index's volatility, and the cost of six months' wait to trade that follows from it.

    Args:
        index: The index, at its own frequency.

    Returns:
        As in Syz and Vanini's Table 2, a row for the whole sample and for its last 18 and 10
        years, if it is longer. ``Plain`` and ``Adjusted`` are yearly volatilities, before and after
        allowing for the autocorrelation ``AR(1)``. ``k₂′`` is the cost as a share of the price,
        and is NaN at a volatility of 100% or more.

    Raises:
        InsufficientDataError: If the index is too short.
    """
    spans = [years * index.periods_per_year for years in (18, 10) if years < index.years]
    samples = [index, *(index.window(index.end - span) for span in spans)]
    return _with_costs({f"From {each.start}": model.volatility_summary(each) for each in samples})


def _with_costs(summaries: Mapping[str, pd.Series]) -> pd.DataFrame:
    table = pd.DataFrame(summaries).T.set_axis(["Plain", "AR(1)", "Adjusted"], axis=1)
    usable = table["Adjusted"] < 1
    table.loc[usable, "k₂′"] = model.marketability_surcharge(table["Adjusted"][usable], 0.5)
    return table


@recorded("syz_vanini-nationwide", ["nationwide-monthly", "nationwide-quarterly", "boe-libor"])
def nationwide_estimates(_: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    monthly, quarterly, libor = (
        relative_series("syz_vanini", name)
        for name in ("nationwide_monthly", "nationwide_quarterly", "libor")
    )
    return {
        "alpha": drift_by_reading(quarters(quarterly, "1990Q2", "2008Q2"), libor, RENT),
        "table 2": _with_costs({cell: row for cell, row, _ in table_2(monthly)}),
    }
