"""The term structure of the market price of risk, from futures quotes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Numbers, finite, one_of, positive, unwrap
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex, Quotes
from replication.models.fabozzi.estimation import TrendFit
from replication.models.fabozzi.model import RiskPrice, TrendReversion

_DAYS_A_YEAR = 365


@dataclass(frozen=True)
class RiskPrices:
    """A term structure of the market price of risk λ. Call it with a maturity in years.

    It is linear between `maturities` and flat outside them.

    Attributes:
        maturities: Years from now, above zero and increasing.
        values: λ for each, held constant from now to that maturity.

    Raises:
        InputError: If the two are empty or differ in length, or the maturities do not increase.
    """

    maturities: Sequence[float]
    values: Sequence[float]

    def __post_init__(self) -> None:
        maturities = positive("maturities", self.maturities)
        matched = maturities.shape == finite("values", self.values).shape
        if not matched or maturities.ndim != 1 or maturities.size == 0:
            raise InputError("maturities and values must be lists of the same length, not empty")
        positive("each step between maturities", np.diff(maturities))

    def __call__(self, maturity: ArrayLike) -> Numbers:
        return unwrap(np.interp(finite("maturity", maturity), self.maturities, self.values))


def risk_prices_from_levels(
    model: TrendReversion, futures: ArrayLike, level: float, time: float, maturity: ArrayLike
) -> RiskPrices:
    """Calibrate the market price of risk to futures on the index's level, as the paper does.

    Args:
        model: The index's process.
        futures: The quotes, each a price in points for the index at its maturity.
        level: The index today, in points.
        time: Today, in years since the trend's origin.
        maturity: Years to each quote's settlement, increasing.

    Returns:
        The curve of λ that reprices every quote.

    Example:
        >>> from replication.models.fabozzi import TrendReversion, risk_prices_from_levels
        >>> model = TrendReversion(alpha=4.6, beta=0.05, theta=0.2, sigma=0.1)
        >>> prices = risk_prices_from_levels(model, [95, 98], level=100, time=0, maturity=[1, 3])
        >>> [round(value, 2) for value in prices.values]
        [1.15, 0.78]
        >>> round(model.futures(level=100, time=0, maturity=3, risk_price=prices), 2)
        98.0
    """
    values = np.atleast_1d(model.implied_risk_price(futures, level, time, maturity))
    return RiskPrices(np.atleast_1d(maturity).tolist(), values.tolist())


def risk_prices_from_returns(
    model: TrendReversion,
    futures: ArrayLike,
    level: float,
    time: float,
    maturity: ArrayLike,
    base_level: float | None = None,
    one_per_contract: bool = False,
) -> RiskPrices:
    r"""Calibrate the market price of risk to futures on annual returns, which Eurex settles.

    Each year's base is the year before's index, so the contracts are fitted in turn, and the curve
    prices them all under one measure.

    Args:
        model: The index's process.
        futures: The quotes, each a price for :math:`100\,X_T / X_{T-1}`.
        level: The index today, in points.
        time: Today, in years since the trend's origin.
        maturity: Years to the end of each contract's year, increasing.
        base_level: The index at the start of a contract year that has begun.
        one_per_contract: Give each contract a measure of its own, as in the paper: one λ for both
            ends of its year. Each value then reprices its own contract, and the curve does not.

    Returns:
        λ at each maturity.

    Raises:
        InputError: If `futures` and `maturity` differ in length, σ is zero, or a contract's year
            has begun and there is no `base_level`.
    """
    maturities = np.atleast_1d(positive("maturity", maturity)).tolist()
    quotes = np.atleast_1d(positive("futures", futures))
    if len(quotes) != len(maturities):
        raise InputError("futures and maturity must have the same length")
    values: list[float] = []
    for years, quote in zip(maturities, quotes, strict=True):
        curves: list[RiskPrice] = [
            trial
            if one_per_contract
            else RiskPrices(maturities[: len(values) + 1], [*values, trial])
            for trial in (0, 1)
        ]
        at_zero, at_one = (
            model.annual_return_futures(level, time, years, curve, base_level) for curve in curves
        )
        if at_zero == at_one:
            raise InputError("sigma is zero, so no price of risk can move the futures price")
        values.append(float(np.log(quote / at_zero) / np.log(at_one / at_zero)))
    return RiskPrices(maturities, values)


def risk_price_history(
    fitted: TrendFit,
    index: PriceIndex,
    quotes: Quotes,
    payoff: Literal["level", "annual_return"] = "level",
) -> pd.DataFrame:
    """The market price of risk that futures quotes imply, date by date, as in Figure 8.

    The index is taken as last observed before each date, and time is counted from then, unless
    quotes on the level have a ``spot``.

    Args:
        fitted: Gives the model and the origin of its time.
        index: Gives the level at each date, and may run past the fit's sample.
        quotes: Forward or futures prices, with dates.
        payoff: With ``"level"``, quotes are in index points. With ``"annual_return"`` they are
            Eurex's: an expiry settles the latest calendar year that has ended by then, and a
            contract whose year is over is left out, having no risk to price.

    Returns:
        A row a quote, with its ``date``, its ``maturity`` in years, and λ as ``risk_price``.

    Raises:
        InputError: If the quotes are not dated prices.
        InsufficientDataError: If the index has no level in the year to some date, or every
            contract's year was over.
    """
    one_of("payoff", payoff, ("level", "annual_return"))
    if quotes.kind != "forward" or not quotes.dates:
        raise InputError("λ through time needs dated forward or futures prices")
    observed = index.at_frequency("A") if payoff == "annual_return" else index
    ends = observed.levels.index.to_timestamp(how="end").normalize()
    rows = []
    for date, day in quotes.table.dropna(subset="date").groupby("date"):
        known = ends.searchsorted(date, side="right") - 1
        if known < 0 or (date - ends[known]).days > _DAYS_A_YEAR + 1:
            raise InsufficientDataError(f"the index has no level in the year to {date:%Y-%m-%d}")
        level, time = observed.levels.iloc[known], fitted.time_of(observed.levels.index[known])
        stale = (date - ends[known]).days / _DAYS_A_YEAR
        if payoff == "annual_return":
            years = np.floor(day["maturity"] + stale + 0.01)
            day, years = day[years >= 1], years[years >= 1]
            if day.empty:
                continue
            curve = risk_prices_from_returns(fitted.model, day["mid"], level, time, years)
        else:
            if day["spot"].notna().all():
                level, time, stale = day["spot"].iloc[0], time + stale, 0
            years = day["maturity"] + stale
            curve = risk_prices_from_levels(fitted.model, day["mid"], level, time, years)
        rows.append(day[["date", "maturity"]].assign(risk_price=curve.values))
    if not rows:
        raise InsufficientDataError("every contract's year was over when it was quoted")
    return pd.concat(rows, ignore_index=True)
