"""A reading of a chart: its numbers, how far they may be off, and the series that they make."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from replication._recorded.charts import charts
from replication.errors import InputError
from replication.indices import PriceIndex, Quotes, read_quotes


def _index(table: pd.DataFrame, column: str, frequency: str, name: str) -> PriceIndex:
    periods = pd.DatetimeIndex(table["date"]).to_period(frequency)
    return PriceIndex(table[column].set_axis(periods), name)


def _forecasts(table: pd.DataFrame) -> Quotes:
    rows = [
        (pd.Timestamp(year - ahead, 12, 31), ahead, forecast / 100)
        for ahead, column in ((1, "one_year"), (2, "two_year"))
        for year, forecast in zip(table["year"], table[column], strict=True)
    ]
    return Quotes(pd.DataFrame(rows, columns=["date", "maturity", "mid"]), "swap")


def _dutch(table: pd.DataFrame) -> PriceIndex:
    """From the returns, which are drawn more finely than the early levels."""
    growth = np.exp(table["log_return"].fillna(0).cumsum())
    levels = growth / growth.iloc[-1] * table["index"].iloc[-1]
    return _index(table.assign(index=levels), "index", "Y", "Dutch houses")


# The licensed series that a chart holds. Any other chart goes by its own name, as a table.
_SERIES: dict[str, tuple[str, Callable[[pd.DataFrame], PriceIndex | Quotes | pd.DataFrame]]] = {
    "npi": ("geltner_fisher_exhibit_1", lambda table: _index(table, "npi", "Q", "NCREIF")),
    "tbi": ("geltner_fisher_exhibit_1", lambda table: _index(table, "tbi", "Q", "Transactions")),
    "ipd": ("fabozzi_figure_7", lambda table: _index(table, "index", "Y", "IPD")),
    "eurex": ("fabozzi_figure_6_as_quotes", lambda table: read_quotes(table, kind="forward")),
    "ipf_forecasts": ("lizieri_2012_figure_4", _forecasts),
    "dutch": ("van_bragt_exhibit_2", _dutch),
    "euro_swaptions": ("van_bragt_exhibit_3a", lambda table: table),
}


def chart_of(series: str) -> str | None:
    """The chart from which a series can be read, if there is one."""
    return _SERIES[series][0] if series in _SERIES else series if series in charts() else None


def as_series(series: str, table: pd.DataFrame) -> PriceIndex | Quotes | pd.DataFrame:
    return _SERIES[series][1](table) if series in _SERIES else table


def place_of(chart: str) -> str:
    return "{figure} of {citation}".format(**charts()[chart])


def read_table(chart: str, path: Path) -> pd.DataFrame:
    """A file that ``digitise`` wrote."""
    try:
        table = pd.read_csv(path)
        table[list(_errors(chart))].astype(float)
    except (OSError, ValueError, KeyError):
        raise InputError(
            f"{path.name} is not a reading of {place_of(chart)}; `replication digitise` writes one"
        ) from None
    return table


def reread(chart: str, table: pd.DataFrame, generator: np.random.Generator) -> pd.DataFrame:
    """Other numbers that would have been drawn the same.

    The axis's share of the error is smooth, and straight between a slip at each end. The rest is
    each point's own, though equal points are off by one amount.
    """
    moved, share = {}, charts()[chart].get("axis_share", 0)
    for column, (absolute, relative) in _errors(chart).items():
        values, places = np.unique(table[column].to_numpy(float), return_inverse=True)
        heights = np.log(values) if relative else values
        ends = [np.nanmin(heights), np.nanmax(heights)]
        axis = np.interp(heights, ends, generator.uniform(-1, 1, 2))
        own = generator.uniform(-1, 1, len(values))
        slips = (share * axis + (1 - share) * own) * (absolute + relative * np.abs(values))
        moved[column] = (values + slips)[places]
    return table.assign(**moved)


def _errors(chart: str) -> dict[str, tuple[float, float]]:
    absolute, relative = (charts()[chart].get(kind, {}) for kind in ("error", "relative_error"))
    return {name: (absolute.get(name, 0), relative.get(name, 0)) for name in absolute | relative}
