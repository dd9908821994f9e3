"""Whether today's price is the value today of next year's, once the model has been refitted.

A year is drawn from a model's own pricing measure and added to the index. The model is fitted
again, and prices the same contract with a year less to run. The rate is flat and never moves, so
any gap is the model's. It takes a minute, so the book reads its record.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._recorded import recorded
from replication.market import Market
from replication.models import Model
from replication.models._estimated import annual_volatility
from replication.models._registry import PRICERS
from replication.models.carry import CashAndCarry
from replication.numerics import Estimate
from replication.rates import RateHistory

# Every fourth year, back from the bundled index's last level.
_DATES = [f"{year}-08" for year in range(2002, 2023, 4)]
_YEARS, _PATHS = 5, 500


@recorded("comparison-repricing", inputs=[])
def study(_: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    whole, tables = Market.load("case-shiller-10"), {}
    for seed, date in enumerate(_DATES):
        then = whole.as_of(date)
        market = replace(then, rates=RateHistory.flat(float(then.curve.zero_rate(_YEARS))))
        control = CashAndCarry.fit(market)
        tables["control", date] = repricing_gaps(control, _PATHS, seed, volatility_held(control))
        for name, model in PRICERS.items():
            if not model.gives_range:
                tables[name, date] = repricing_gaps(model.fit(market), _PATHS, seed, model.fit)
    return {"gaps": pd.concat(tables, names=["model", "date", "contract"])}


def volatility_held(today: CashAndCarry) -> Callable[[Market], Model]:
    """Cash and carry that learns nothing, which is Black–Scholes and must leave no gap."""

    def refit(market: Market) -> Model:
        later = CashAndCarry.fit(market)
        ratio = annual_volatility(today.market) / annual_volatility(later.market)
        return later.shocked(volatility=ratio - 1)

    return refit


def repricing_gaps(
    today: Model, paths: int, seed: int, refit: Callable[[Market], Model]
) -> pd.DataFrame:
    """By contract, at a spot of 100: today's ``price``, the ``gap`` and its ``standard_error``."""
    market, count = today.market, today.market.index.periods_per_year
    drawn = today.simulate(count, paths, np.random.default_rng(seed), "pricing")
    plain, dates = market.as_of(market.index.end), market.maturities(count)
    periods = pd.period_range(market.index.start, market.index.end + count)

    def prices(model: Model, years: int) -> dict[str, float]:
        found = {"forward": model.forward(years)}
        if model.gives_options:
            found["put"] = market.discount(_YEARS - years) * model.option("put", years, market.spot)
        return {name: float(100 * price / market.spot) for name, price in found.items()}

    def a_year_on(path: Array) -> Market:
        levels = pd.Series(np.r_[market.index.levels, path], periods)
        return replace(plain, index=replace(market.index, levels=levels))

    later = pd.DataFrame([prices(refit(a_year_on(path)), _YEARS - 1) for path in drawn])
    # Control variates: the year's levels and a one-year put, less their known means.
    surprises = drawn - today.forward(dates)
    if today.gives_options:
        strike = today.forward(1)
        expected = today.option("put", 1, strike) / market.discount(1)
        surprises = np.c_[surprises, np.maximum(strike - drawn[:, -1], 0) - expected]
    rows = {}
    for contract, price in prices(today, _YEARS).items():
        gap = _controlled_mean(later[contract].to_numpy() - price, surprises)
        rows[contract] = {"price": price, "gap": gap.value, "standard_error": gap.standard_error}
    # An exact zero should not show as round-off.
    return pd.DataFrame.from_dict(rows, orient="index").round(9) + 0


def _controlled_mean(draws: Array, surprises: Array) -> Estimate:
    """The intercept of a regression on variates whose means are zero.

    The jackknife removes its small-sample bias, and gives an error that allows for fat tails.
    """
    count, design = len(draws), np.c_[np.ones(len(draws)), surprises]
    weights = np.linalg.pinv(design)
    coefficients, leverage = weights @ draws, np.sum(design * weights.T, axis=1)
    influence = weights[0] * (draws - design @ coefficients) / (1 - leverage)
    return Estimate.of_mean(coefficients[0] + (count - 1) * influence)
