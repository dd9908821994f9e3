"""The hedge, on indices whose true relation is known."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, InsufficientDataError
from replication.contracts import CmeFuture, Forward, Put, Swap
from replication.indices import PriceIndex, read_index
from replication.market import Market
from replication.valuation import hedge


def pair(seed, years=50):
    """Random walks: the holding takes 0.6 of each move, and as much variance again of its own."""
    shocks = np.random.default_rng(seed).normal(0, 0.025, (2, 4 * years))
    periods = pd.period_range(end="2020Q4", periods=4 * years, freq="Q")
    sold, held = (
        PriceIndex(pd.Series(np.exp(np.cumsum(each) - each.sum()) * 200, periods))
        for each in (shocks[0], 0.6 * shocks.sum(axis=0))
    )
    return Market.load(sold, rate=0.03), Forward("2021Q2"), held


def test_an_index_hedges_itself():
    market = Market.load(rate=0.04)
    level = market.index.levels.iloc[-1]
    found = hedge(market, CmeFuture("2023-08", units=-7), market.index, 1e7)
    assert found.sell == pytest.approx(1e7 / (250 * level))
    assert found.sell_today == pytest.approx(found.sell * np.exp(-0.04))
    assert (found.ratio, found.variance_removed, found.out_of_sample) == pytest.approx((1, 1, 1))
    assert found.risk_after < 1e-6 * found.risk_before
    assert hedge(market, Swap("2023-08"), market.index, 1e7).sell == pytest.approx(
        1e7 * np.exp(-market.income_yield)
    )
    put = hedge(market, Put("2023-08"), market.index, 1e7)
    assert put.sell < 0 < put.variance_removed < 0.99


def test_the_true_hedge_is_found():
    found = [hedge(*pair(seed), 1e6) for seed in range(10)]
    truth, means = 0.6 * 1e6 / 200, pd.DataFrame(found).mean(numeric_only=True)
    assert sum(each.sell_low < truth < each.sell_high for each in found) >= 8
    assert means["sell"] == pytest.approx(truth, rel=0.08)
    assert means["sell_high"] - means["sell_low"] < 0.5 * truth
    assert means["variance_removed"] == pytest.approx(0.5, abs=0.05)
    assert means["out_of_sample"] == pytest.approx(0.5, abs=0.07)
    assert means["risk_after"] == pytest.approx(1e6 * 0.6 * 0.025 * 2**0.5, rel=0.1)


def test_a_quarterly_holding_gets_much_the_same_hedge():
    market, boston = Market.load(), read_index("case-shiller-boston")
    monthly, quarterly = (
        hedge(market, Forward("2023-09"), each, -1e6) for each in (boston, boston.at_frequency("Q"))
    )
    assert monthly.sell_low < quarterly.sell < monthly.sell_high < 0


def test_what_cannot_be_hedged_is_named():
    market = Market.load()
    with pytest.raises(InsufficientDataError, match="needs 15 years that both indices cover"):
        hedge(market, Forward("2025-08"), market.index.window(start=2012), 1e6)
    with pytest.raises(InputError, match="hedges nothing"):
        hedge(market, Forward("2022-08", payment="2022-10"), market.index, 1e6)
    with pytest.raises(InputError, match="must not be zero"):
        hedge(market, Forward(2024), market.index, 0)
