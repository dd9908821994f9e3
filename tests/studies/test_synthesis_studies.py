"""The choice of the commercial prior, the synthesis on annual levels, and prices across dates."""

from dataclasses import replace

import numpy as np
import pytest

from replication import InputError, Market, read_index
from replication._studies.commercial import variant_scores
from replication._studies.repricing import repricing_gaps, volatility_held
from replication.comparison import backtest
from replication.models import Model, Origins, synthesis
from replication.models.carry import CashAndCarry
from replication.studies import AnnualSynthesis, load_record


@pytest.fixture(scope="module")
def market():
    return Market.load(read_index("case-shiller-10", frequency="Q", end="2012Q2"), rate=0.03)


def test_the_commercial_prior_is_the_variant_that_the_protocol_chose():
    variants = load_record("synthesis-commercial")["variants"]
    best = variants[["NCREIF", "Transactions", "IPD"]].mean(axis=1).idxmin()
    for sector, row in (("residential", 0), ("commercial", best)):
        own = synthesis.Prior.for_sector(sector)
        settings = [own.volatility, own._slow_memory, own.fast_share, own.width]
        assert variants.iloc[row, :4].tolist() == settings


def test_a_variant_is_scored_as_the_backtest_scores_it(market):
    chosen = load_record("synthesis-commercial")["scores"].at[("IPD", "Commercial", 1), "variant"]
    told = replace(market, sector="commercial", total_return=True)
    scores = backtest(told, models=["synthesis"]).scores.query("model == 'synthesis'")
    own = variant_scores(market.index, total_return=True).loc[chosen]
    assert own.to_numpy() == pytest.approx(scores[list(own)].to_numpy())


def test_the_annual_synthesis_sees_only_anniversaries(market):
    own = AnnualSynthesis.fit(replace(market, sector="commercial"))
    yearly = synthesis.fit(market.index.anniversaries(), synthesis.Prior.for_sector("commercial"))
    assert own.forward(5) == pytest.approx(yearly.pricing(0.03, market.income_yield).forward(5))
    with pytest.raises(InputError, match="no path between its years"):
        own.simulate(4, 10, np.random.default_rng(0), "real")


def test_its_backtest_is_that_of_a_fit_at_each_origin(market):
    told = replace(market, sector="commercial")
    origins, years = Origins(market.index, np.arange(41, 50), market=told), np.array([1.25, 3])
    quick = AnnualSynthesis.forecasts(origins, years).growth
    slow = Model.forecasts.__func__(AnnualSynthesis, origins, years).growth
    assert quick.crps(0.1) == pytest.approx(slow.crps(0.1))


def test_black_scholes_leaves_no_gap_across_dates(market):
    today = CashAndCarry.fit(market)
    found = repricing_gaps(today, 1200, 0, volatility_held(today))
    assert found.at["forward", "gap"] == pytest.approx(0, abs=1e-9)
    put = found.loc["put"]
    assert abs(put["gap"]) < 3 * put["standard_error"] < 0.01 * put["price"]


def test_a_known_change_of_volatility_is_found(market):
    today = CashAndCarry.fit(market)
    held = volatility_held(today)
    found = repricing_gaps(today, 200, 0, lambda later: held(later).shocked(volatility=0.5))
    # One year at today's volatility, and four at half as much again.
    blended = today.shocked(volatility=np.sqrt((1 + 4 * 1.5**2) / 5) - 1)
    spot, put = today.market.spot, found.loc["put"]
    expected = 100 * blended.option("put", 5, spot) / spot - put["price"]
    assert abs(put["gap"] - expected) < 3 * put["standard_error"] < 0.02 * expected


def test_the_recorded_control_is_zero_on_every_date():
    control = load_record("comparison-repricing")["gaps"].loc["control"]
    assert (control["gap"].abs() <= 3 * control["standard_error"]).all()
