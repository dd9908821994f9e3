"""The two benchmarks with no hindsight. `test_simulate` holds the trend's paths to its forecast."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from replication import InputError, Market, PriceIndex
from replication.comparison import backtest, compare
from replication.models import MarketSnapshot
from replication.models.benchmarks import DampedTrend, PooledAR

BOTH = ["damped_trend", "pooled_ar"]
STATED = ["index", "model", "origin", "horizon", "log_mean", "log_deviation", "lower", "upper"]


@pytest.fixture(scope="module")
def mixed(made_up):
    spans = [("1980", "2016", "Y"), ("1985Q2", "2014Q3", "Q"), ("1988-05", "2012-10", "M")]
    spans += [("2001Q1", "2008Q4", "Q")]
    return [made_up(*span, seed, name=f"n{seed}") for seed, span in enumerate(spans)]


def months(dates):
    return np.array([date.asfreq("M", "end").ordinal for date in dates])


def simulated(returns, frequency="Y"):
    dates = pd.period_range("1900", periods=returns.shape[1], freq=frequency)
    levels = np.exp(returns.cumsum(axis=1))
    return [PriceIndex(pd.Series(row, dates), str(n)) for n, row in enumerate(levels)]


@pytest.mark.parametrize("seed", range(8))
def test_rewriting_every_series_future_changes_no_forecast(mixed, seed):
    generator = np.random.default_rng(seed)
    lag, fit = [0, 2, 5, 13][seed % 4], ["best", "annual"][seed // 4]
    today = pd.Period("2002-01", "M").ordinal + generator.integers(60)
    rewritten = []
    for index in mixed:
        future = months(index.levels.index) > today - lag
        noise = future * generator.normal(-0.02, 0.1, len(index))
        rewritten.append(PriceIndex(index.levels * np.exp(noise.cumsum()), index.name))
    real, altered = (
        backtest(each, [1, 3], models=BOTH, fit=fit, publication_lag=lag).forecasts[STATED]
        for each in (mixed, rewritten)
    )
    past = months(real["origin"]) <= today
    assert real[past].groupby(["index", "model"]).ngroups == 9
    pd.testing.assert_frame_equal(real[past], altered[past], check_exact=True)
    assert (real["log_mean"] != altered["log_mean"])[~past].mean() > 0.9


@pytest.mark.parametrize("fit", ["best", "annual"])
@pytest.mark.parametrize(("at", "date"), [(0, "2005"), (1, "2005Q2"), (2, "2005-07")])
def test_a_backtest_gives_what_a_fit_on_the_cut_panel_does(mixed, fit, at, date):
    found = backtest(mixed, [1, 3], models=BOTH, fit=fit, publication_lag=2).forecasts
    rows = found[(found["index"] == f"n{at}") & (found["origin"].astype(str) == date)]
    market = MarketSnapshot.of(Market.load(mixed[at], as_of=date), publication_lag=2, fit=fit)
    cut = [index.window(end=market.index.end.asfreq("M", "end")) for index in mixed]
    for model in DampedTrend.fit(market), PooledAR.fit(market, cut):
        own, forecast = rows[rows["model"] == model.name], model.forecast([1, 3])
        assert np.allclose(own["log_mean"], forecast.mean, rtol=1e-9)
        assert np.allclose(own["log_deviation"], forecast.deviation, rtol=1e-9)


@pytest.mark.parametrize("momentum", [-0.3, 0.0, 0.7])
def test_the_pool_learns_a_drift_and_a_momentum_that_its_prior_lacks(momentum):
    shocks = np.random.default_rng(0).normal(0, 0.05, (30, 120))
    returns = 0.09 + lfilter([1], [1, -momentum], shocks)
    panel = simulated(returns)
    found = [PooledAR.fit(Market.load(index), panel).forecast(1) for index in panel[:12]]
    true = 0.09 + momentum * (returns[:12, -1] - 0.09)
    assert np.allclose([each.mean[0] for each in found], true, atol=0.012)
    # The forecast has fat tails and the truth has none, so their quartiles are compared.
    spread = np.mean([each.quantile(0.75) - each.quantile(0.25) for each in found])
    assert spread == pytest.approx(0.05 * 1.349, rel=0.15)


def test_both_come_near_the_best_forecast_under_clustered_volatility_and_a_season():
    generator = np.random.default_rng(0)
    volatility = 0.008 * np.exp(lfilter([1], [1, -0.95], generator.normal(0, 0.15, (10, 240))))
    shocks = volatility * generator.standard_t(5, (10, 240))
    returns = lfilter([1], [1, -0.8], shocks)
    season = np.resize([0.02, 0, -0.03, 0.01], 240)
    found = backtest(simulated(0.005 + returns + season, "Q"), [1], models=BOTH)
    unforeseeable = lfilter(np.cumsum(0.8 ** np.arange(4)), [1], shocks)[:, 44:]
    scores = found.panel.set_index("model").loc[BOTH]
    assert (scores["rmse"] / unforeseeable.std()).between(1, 1.15).all()
    for model in BOTH:
        widths = found.forecasts[found.forecasts["model"] == model]["log_deviation"]
        assert np.corrcoef(np.log(widths), np.log(volatility[:, 40:-4]).ravel())[0, 1] > 0.5


@pytest.mark.parametrize("fit", ["best", "annual"])
def test_a_series_of_any_length_can_join_the_pool(mixed, fit):
    levels = mixed[2].levels
    stubs = [PriceIndex(levels.iloc[:n], f"stub {n}") for n in (2, 12, 13, 14, 25, 37, 38)]
    found = backtest([mixed[0], *stubs], [1, 100], models=BOTH, fit=fit)
    assert (len(found.skipped), len(found.failures)) == (7, 0)
    assert np.isfinite(found.forecasts["crps"]).all()


def test_the_regression_is_a_default_only_on_a_panel(mixed):
    one, two = (set(backtest(mixed[:n], [1]).panel["model"]) for n in (1, 2))
    assert ("damped_trend" in one, two - one) == (True, {"pooled_ar"})
    with pytest.raises(InputError, match="two or more indices"):
        backtest(mixed[0], models=["pooled_ar"])


def test_the_trend_prices_as_cash_and_carry_and_the_regression_says_why_it_cannot():
    prices = compare(Market.load(), [3], models=["cash_and_carry", *BOTH]).prices
    carry, trend, pooled = (rows for _, rows in prices.groupby("model", sort=False))
    assert list(trend["value"]) == list(carry["value"])
    assert pooled["note"].str.contains("two or more indices").all()


def test_the_regression_refuses_what_it_cannot_say(mixed):
    fitted = PooledAR.fit(Market.load(mixed[0]), mixed)
    with pytest.raises(InputError, match="own later dates"):
        fitted.forecast(1.5)
    with pytest.raises(InputError, match="no paths"):
        fitted.forward(1)
    with pytest.raises(InputError, match="PriceIndex"):
        PooledAR.fit(Market.load(mixed[0]), ["n1"])
