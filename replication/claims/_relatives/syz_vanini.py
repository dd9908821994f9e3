"""Syz and Vanini's statistics of the Halifax index, on Nationwide's."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from replication.claims._sample import whole_window
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.models import syz_vanini as model
from replication.numerics import Estimate

RENT = 0.05


def quarters(index: PriceIndex, start: str, end: str) -> PriceIndex:
    return whole_window(index, "the proxy", "Q", start, end)


def alpha(relatives: Mapping[str, Any]) -> Estimate:
    index = quarters(relatives["nationwide_quarterly"], "1990Q2", "2008Q2")
    return model.estimate_alpha(index, relatives["libor"], RENT, "mean_return")


def largest_fall(relatives: Mapping[str, PriceIndex]) -> Estimate:
    returns = quarters(relatives["nationwide_quarterly"], "1989Q3", "1993Q1").log_returns
    own, other = (
        np.log(quarters(relatives[name], "1983Q1", "2008Q2").levels)
        for name in ("nationwide_quarterly", "uk_official")
    )
    drift = np.sqrt(np.mean((own - other).diff(len(returns)).dropna() ** 2))
    if drift == 0:
        raise InsufficientDataError("one index alone does not show how far indices drift apart")
    return Estimate(np.expm1(returns.sum()), np.exp(returns.sum()) * drift)


def table_2(index: PriceIndex) -> Iterator[tuple[str, pd.Series, int]]:
    for year in (1983, 1991, 1998):
        with suppress(InsufficientDataError):
            window = whole_window(index, "the proxy", "M", f"{year}-01", "2008-07")
            yield f"{year}-2008", model.volatility_summary(window), len(window) - 1


def plain_volatility(relatives: Mapping[str, PriceIndex]) -> dict[str, Estimate]:
    cells = {}
    for cell, row, count in table_2(relatives["nationwide_monthly"]):
        inflation = (1 + row["autocorrelation"] ** 2) / (1 - row["autocorrelation"] ** 2)
        cells[cell] = Estimate(row["plain"], row["plain"] * np.sqrt(inflation / (2 * count)))
    return cells


def autocorrelation(relatives: Mapping[str, PriceIndex]) -> dict[str, Estimate]:
    return {
        cell: Estimate(row["autocorrelation"], np.sqrt((1 - row["autocorrelation"] ** 2) / count))
        for cell, row, count in table_2(relatives["nationwide_monthly"])
    }
