"""Fabozzi et al.'s Table 4, recovered by fitting the gap to trend, which it does not print."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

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
_FIRST_DATE = pd.Timestamp("2009-03-25")


@dataclass(frozen=True, eq=False)
class EurexRiskPrices:
    """Prices of risk, λ, in the Eurex quotes of 25 March and 1 April 2009.

    Time is zero on each quote's date; with a linear trend only the gaps to it matter.

    Attributes:
        gap: The log index less its trend, the same on both dates. It is the one fitted input.
        base: The log of the level that a quote of 100 stands for, less the trend on 25 March.
        table: The quotes with the ``printed`` λ, and the λ ``recovered`` on the paper's calendar.
            On the package's calendar, at the same gap, it has λ from reading each quote as a
            ``level``, and two for Eurex's payoff: ``annual_return``, a curve that prices every
            contract under one measure, and ``per_contract``, with a measure each.
    """

    gap: float
    base: float
    table: pd.DataFrame

    @property
    def state(self) -> dict[str, float]:
        """The ``level`` and ``time`` to pass to the model's prices."""
        return {"level": float(np.exp(IPD_MODEL.alpha + self.gap)), "time": 0.0}

    def fits_by_reading(self) -> pd.DataFrame:
        """How well each way of reading a quote can be made to give the printed λ.

        Each is fitted to the second to fifth contracts, on the package's calendar.

        Returns:
            A row a reading, with the refitted ``gap`` and ``base``, and the worst ``miss`` of λ.
        """
        live = self.table.query("maturity > 0")
        live = live.assign(printed=_later(self.table)["printed"])
        chained = live.assign(quote=100 * (live["quote"] / 100).groupby(live["date"]).cumprod())
        growth = np.exp(IPD_MODEL.beta * (live["year"] - live["year"].min()))
        fits = {
            "a level": best_fit(level_risk_prices, live),
            "a return, one λ a contract": best_fit(
                partial(return_risk_prices, one_per_contract=True), live
            ),
            "a return, one curve of λ": best_fit(return_risk_prices, live),
            "a return, chained into levels": best_fit(level_risk_prices, chained),
            "a return, on a base that grows with the trend": best_fit(
                level_risk_prices, live.assign(quote=live["quote"] * growth)
            ),
        }
        rows = {reading: [*inputs, miss] for reading, (inputs, miss) in fits.items()}
        return pd.DataFrame(rows, ["gap", "base", "miss"]).T


Table4 = EurexRiskPrices  # its name in version 0.2


def paper_risk_prices(
    quotes: pd.DataFrame,
    gap: float,
    base: float = 0.0,
    this_year: int = 2009,
    model: TrendReversion = IPD_MODEL,
) -> Array:
    """λ for each quote, read as a level, on the calendar that the paper's numbers imply.

    Maturities are days over 360, and the trend steps once a year: today's is that of `this_year`'s
    contract. A quote of 100 stands for today's index, or for `base` above it in logs. A contract
    whose year is over has a year to run, since its λ in Figure 8 does not move with the date.
    """
    years = np.where(quotes["maturity"] > 0, quotes["maturity"] * 365 / 360, 1)
    growth = model.beta * (quotes["year"].to_numpy() - this_year)
    futures = quotes["quote"].to_numpy() / 100 * np.exp(gap + base - growth)
    flat = replace(model, alpha=0, beta=0)
    return np.asarray(flat.implied_risk_price(futures, np.exp(gap), 0, years))


def level_risk_prices(
    quotes: pd.DataFrame, gap: float, base: float, model: TrendReversion = IPD_MODEL
) -> Array:
    """λ for each quote, read as a level against one fixed base."""
    years = quotes["maturity"].clip(lower=_DAYS_TO_EXPIRY / 365)
    futures = quotes["quote"] / 100 * np.exp(model.alpha + _base_on_dates(quotes, base, model))
    return model.implied_risk_price(futures, np.exp(model.alpha + gap), 0, years)


def return_risk_prices(
    quotes: pd.DataFrame, gap: float, base: float, one_per_contract: bool = False
) -> pd.Series:
    """λ for each live quote, read as Eurex settles it; `base` is the level last December."""
    level, curves = np.exp(IPD_MODEL.alpha + gap), []
    for _, day in quotes[quotes["maturity"] > 0].groupby("date"):
        december = np.exp(IPD_MODEL.alpha + _base_on_dates(day, base, IPD_MODEL)[0])
        curve = risk_prices_from_returns(
            IPD_MODEL, day["quote"], level, 0, day["maturity"], december, one_per_contract
        )
        curves.append(pd.Series(curve.values, day.index))
    return pd.concat(curves)


@cache
def recover_table_4() -> EurexRiskPrices:
    """Least squares on the second to fifth contracts of each date. The first fits no shared gap."""
    quotes = eurex_curves().assign(printed=printed_cells("fabozzi", "table-4").to_numpy())
    (gap,), _ = best_fit(paper_risk_prices, _later(quotes), inputs=1)
    # Today's index, on that calendar, stands `gap` from the trend of December 2009.
    base = gap + IPD_MODEL.beta * (pd.Timestamp("2009-12-31") - _FIRST_DATE).days / 365
    table = quotes.assign(
        recovered=paper_risk_prices(quotes, gap),
        level=level_risk_prices(quotes, gap, base),
        annual_return=return_risk_prices(quotes, gap, base),
        per_contract=return_risk_prices(quotes, gap, base, one_per_contract=True),
    )
    return EurexRiskPrices(gap, base, table)


def fits_by_reading() -> pd.DataFrame:
    """:meth:`EurexRiskPrices.fits_by_reading`, for the paper's table."""
    return recover_table_4().fits_by_reading()


def best_fit(
    reading: Callable[..., ArrayLike], quotes: pd.DataFrame, inputs: int = 2
) -> tuple[list[float], float]:
    """The gap, or the gap and base, that best give the ``printed`` λ; and the worst miss.

    Every reading's λ is linear in both. A quote with no printed λ takes no part in the fit.
    """
    known = quotes["printed"].notna().to_numpy()
    trials = np.vstack([np.zeros(inputs), np.eye(inputs)])
    origin, *moved = (np.asarray(reading(quotes, *at))[known] for at in trials)
    slopes, target = np.transpose(moved - origin), quotes["printed"].to_numpy()[known] - origin
    found = np.linalg.lstsq(slopes, target)[0]
    return found.tolist(), float(np.abs(slopes @ found - target).max())


def _later(quotes: pd.DataFrame) -> pd.DataFrame:
    return quotes[quotes.groupby("date").cumcount() > 0]


def _base_on_dates(quotes: pd.DataFrame, base: float, model: TrendReversion) -> Array:
    """The base is one level of the index, so it sinks against the trend as the days pass."""
    dates = quotes["date"] if "date" in quotes else pd.Series(_FIRST_DATE, quotes.index)
    return base - model.beta * (dates - _FIRST_DATE).dt.days.to_numpy() / 365
