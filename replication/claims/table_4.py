"""Fabozzi et al.'s Table 4, recovered by fitting the two inputs that the paper does not print."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from replication._checks import Array
from replication.claims.grading import printed_cells
from replication.models.fabozzi import (
    IPD_MODEL,
    TrendReversion,
    eurex_curves,
    risk_prices_from_returns,
)

# The Dec 2008 contract's year was over, which leaves only the days to its March expiry.
_DAYS_TO_EXPIRY = 6


@dataclass(frozen=True, eq=False)
class Table4:
    """Time is zero on each quote's date; with a linear trend only the gaps to it matter.

    Attributes:
        gap: The log index less its trend.
        base: The log of the level that a quote of 100 stands for, less the trend.
        table: The quotes with the ``printed`` λ, the λ recovered by reading each quote as a
            ``level``, and the λ for Eurex's ``annual_return`` payoff at the same gap.
    """

    gap: float
    base: float
    table: pd.DataFrame

    @property
    def state(self) -> dict[str, float]:
        """The ``level`` and ``time`` to pass to the model's prices."""
        return {"level": float(np.exp(IPD_MODEL.alpha + self.gap)), "time": 0.0}


def level_risk_prices(
    quotes: pd.DataFrame, gap: float, base: float, model: TrendReversion = IPD_MODEL
) -> Array:
    """λ for each quote, read as a level against one fixed base."""
    years = quotes["maturity"].clip(lower=_DAYS_TO_EXPIRY / 365)
    futures = quotes["quote"] / 100 * np.exp(model.alpha + base)
    return model.implied_risk_price(futures, np.exp(model.alpha + gap), 0, years)


def return_risk_prices(quotes: pd.DataFrame, gap: float, base: float) -> pd.Series:
    """λ for each live quote, read as Eurex settles it; `base` is the level last December."""
    level, base_level = np.exp(IPD_MODEL.alpha + np.array([gap, base]))
    curves = []
    for _, day in quotes[quotes["maturity"] > 0].groupby("date"):
        curve = risk_prices_from_returns(
            IPD_MODEL, day["quote"], level, 0, day["maturity"], base_level
        )
        curves.append(pd.Series(curve.values, day.index))
    return pd.concat(curves)


@cache
def recover_table_4() -> Table4:
    """Least squares on the nine contracts whose year had not ended."""
    quotes = eurex_curves().assign(printed=printed_cells("fabozzi", "table-4").to_numpy())
    live = quotes[quotes["maturity"] > 0]
    gap, base = least_squares(lambda x: level_risk_prices(live, *x) - live["printed"], [0, 0]).x
    table = quotes.assign(
        level=level_risk_prices(quotes, gap, base),
        annual_return=return_risk_prices(quotes, gap, base),
    )
    return Table4(float(gap), float(base), table)
