"""From a chart's series to the tables that are written for it."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from replication.claims._digitising.series import Stated


def tables(name: str, chart: Stated, read: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By the name of its file. A column keeps one digit more than its error earns."""
    if name in _LAYOUTS:
        table = _LAYOUTS[name](read)
    elif "long" in chart:
        table = read.melt(var_name="series", value_name=chart["long"], ignore_index=False)
    else:
        table = read
    table = table.reset_index()
    for column, error in chart.get("error", {}).items():
        table[column] = table[column].round(1 - math.floor(math.log10(error))) + 0.0
    if name == "fabozzi_figure_6_as_quotes":
        wide = table["price"].to_numpy().reshape(read.shape)
        by_contract = pd.DataFrame(wide, read.index, read.columns).reset_index()
        return {"fabozzi_figure_6": by_contract, name: table}
    return {name: table}


def chained(read: pd.DataFrame) -> pd.Series:
    """An index from its finely drawn returns, with the level and drift of its coarser line."""
    total = np.r_[0, read["log_return"].cumsum()]
    years, drawn = np.arange(len(total)), read["index"].to_numpy()
    trend = np.polyfit(years[1:], np.log(drawn) - total[1:], 1, w=drawn)
    dates = pd.date_range(end=read.index[-1], periods=len(total), freq="YE", name="date")
    return pd.Series(np.exp(total + np.polyval(trend, years)), dates)


def excel_dates(days: pd.Index) -> pd.DatetimeIndex:
    return pd.to_datetime(days, unit="D", origin="1899-12-30")


def _dutch(read: pd.DataFrame) -> pd.DataFrame:
    index = chained(read)
    return pd.DataFrame({"index": index, "log_return": np.log(index).diff()})


def _futures(read: pd.DataFrame) -> pd.DataFrame:
    """The nearest contract is settled at the end of March, and then the five move up."""
    rows = [
        (date, pd.Timestamp(date.year + (date.month > 3) + later, 3, 31), price)
        for date, prices in zip(pd.DatetimeIndex(read.index), read.to_numpy(), strict=True)
        for later, price in enumerate(prices)
    ]
    return pd.DataFrame(rows, columns=["date", "expiry", "price"]).set_index("date")


def _correlograms(read: pd.DataFrame) -> pd.DataFrame:
    plain = read[[name for name in read if not str(name).endswith("_partial")]]
    long = plain.melt(var_name="series", value_name="acf", ignore_index=False).dropna()
    long = long.reset_index()
    partial = [read.at[lag, f"{name}_partial"] for lag, name in long[["lag", "series"]].to_numpy()]
    return long.assign(pacf=partial).set_index("series")


def _volumes(read: pd.DataFrame) -> pd.DataFrame:
    quarters = pd.DatetimeIndex(read.index).to_period("Q").astype(str)
    return read.set_axis(pd.Index(["pre-2005", *quarters[1:]], name="quarter"))


def _spreads(read: pd.DataFrame) -> pd.DataFrame:
    # Each quote is plotted on the first of its month, give or take a pixel.
    months = excel_dates(read.index + 15).to_period("M").rename("month")
    return read.set_axis(months).melt(
        var_name="contract", value_name="spread_over_libor_bp", ignore_index=False
    )


_LAYOUTS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "fabozzi_figure_6_as_quotes": _futures,
    "fabozzi_figure_7": lambda read: pd.DataFrame({"index": np.exp(read["log_index"])}),
    "fabozzi_figures_1_3_4": _correlograms,
    "lizieri_2012_figure_1": _volumes,
    "lizieri_2012_figure_3": _spreads,
    "van_bragt_exhibit_2": _dutch,
    "van_bragt_exhibit_7": lambda read: read.to_period("M"),
}
