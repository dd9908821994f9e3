"""Each of our models against its paper's own module, and what every one must do."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, Market, PriceIndex, read_index
from replication.models import MarketSnapshot, fabozzi, geltner_fisher, van_bragt
from replication.models._origins import Origins
from replication.models._registry import FORECASTERS, PRICERS, fit_all
from replication.timeseries import fit_autoregression, seasonal_effects, seasonally_adjusted
from replication.valuation._engine import PricingEngine

POINTS = [name for name, model in PRICERS.items() if not model.gives_range]
OPTIONS = [name for name, model in PRICERS.items() if model.gives_options]


def at_100(market, **options):
    index = replace(market.index, levels=100 * market.index.levels / market.index.levels.iloc[-1])
    return MarketSnapshot.of(replace(market, index=index), **options)


@pytest.fixture(scope="module")
def known():
    return at_100(Market.load(as_of="2007-08"))


@pytest.fixture(scope="module")
def models(known):
    return fit_all(known)[0]


@pytest.fixture(scope="module")
def paper_model(known, models):
    """Van Bragt et al.'s model and state, made without `VanBragt` but for its rate model."""
    index, own = known.index, models["van_bragt"]
    returns = seasonally_adjusted(index.log_returns)
    model = van_bragt.UpdateFit(fit_autoregression(returns, 14, "yule_walker"), 12).model(
        replace(own._process.rates, curve=known.curve), known.income_yield, own._process.correlation
    )
    levels = 100 * np.exp(-returns[::-1].cumsum().to_numpy()[:14])
    past = model.accrued_levels(levels, known.rates.short_rates(returns.index[-2:-16:-1]))
    return model, (100, model.efficient_level(100, past), past)


@pytest.mark.parametrize("fit", ["best", "annual"])
@pytest.mark.parametrize("frequency", ["M", "Q", "A"])
def test_forecasting_all_origins_at_once_equals_fitting_at_each(frequency, fit):
    index, horizons = read_index("case-shiller-10", frequency=frequency), np.array([0.7, 1, 5])
    ends = (np.array([0.3, 0.55, 0.97]) * len(index)).astype(int)
    for name in POINTS:
        together = PRICERS[name].forecasts(Origins(index, ends, fit), horizons).growth
        for row, end in enumerate(ends):
            market = Market.load(index.window(end=index.start + int(end)))
            alone = PRICERS[name].fit(at_100(market, fit=fit)).forecast(horizons)
            assert np.allclose(together.mean[row], alone.mean, rtol=1e-9), name
            assert np.allclose(together.deviation[row], alone.deviation, rtol=1e-9), name


@pytest.mark.parametrize(("frequency", "lags"), [("M", 14), ("Q", 5), ("A", 2)])
def test_van_bragt_looks_back_fourteen_months(frequency, lags):
    index = read_index("case-shiller-10", frequency=frequency, end="2010")
    regression = fit_autoregression(seasonally_adjusted(index.log_returns), lags, "yule_walker")
    model = PRICERS["van_bragt"].fit(at_100(Market.load(index)))
    forecast = model.forecast(3)
    expected = regression.forecast_sum(3 * index.periods_per_year)
    assert (forecast.mean[0], forecast.deviation[0]) == pytest.approx(expected)
    error = van_bragt.UpdateFit(regression).standard_errors["confidence"]
    assert model._estimate.confidence_error[0] == pytest.approx(error, rel=0.3)


def test_van_bragts_prices_are_the_papers(known, models, paper_model):
    (model, state), own = paper_model, models["van_bragt"]
    years = np.array([1, 7, 18, 60]) / 12
    months = [(7 + step) % 12 + 1 for step in range(1, 61)]
    effects = seasonal_effects(known.index.log_returns)[months].cumsum().to_numpy()
    season = np.exp(effects[[0, 6, 17, 59]])
    assert np.allclose(own.forward(years), season * model.forward(years, *state))
    for strike in (70, 100, 125):
        exact = season * model.option("put", strike / season, years, *state)
        assert np.allclose(own.option("put", years, strike), exact, rtol=0, atol=0.002)


def test_van_bragts_expected_return_is_the_simulated_one(known, models):
    own = models["van_bragt"]
    sigma, weights = own.fitted_parameters()["volatility"], np.array(own._process.lag_weights)
    steps = np.random.default_rng(0).normal(0, sigma / 12**0.5, (48, 40_000))
    logs = np.cumsum(np.c_[steps, -steps] - sigma**2 / 24, axis=0)
    path = [np.full(80_000, level) for level in np.r_[1, own._past][::-1]]
    for efficient in own.fitted_parameters()["efficient_level"] / 100 * np.exp(logs):
        path.append((1 - weights.sum()) * efficient + weights @ np.array(path[:-15:-1]))
    simulated = np.mean(path[-1] / path[-13]) * known.carry(4) / known.carry(3)
    assert own.expected_ratio(3, 4) == pytest.approx(simulated, abs=2e-4)
    assert abs(own.forward(4) / own.forward(3) - simulated) > 1e-3


def test_fabozzi_on_an_annual_index_is_the_papers():
    index = read_index("case-shiller-10", frequency="A")
    market, fitted = Market.load(index, rate=0.03), fabozzi.fit(index)
    own, price = PRICERS["fabozzi"].fit(at_100(market)), 0.03 / fitted.model.sigma
    level, time = fitted.state.values()
    futures = fitted.model.futures(level, time, [0.5, 4], price)
    assert np.allclose(own.forward([0.5, 4]), 100 * futures / level)
    ratio = fitted.model.annual_return_futures(level, time, 4, price) / 100
    assert own.expected_ratio(3, 4) == pytest.approx(ratio)


def test_fabozzis_yearly_steps_recover_a_monthly_process():
    truth = fabozzi.TrendReversion(0, 0.03, 0.3, 0.08)
    levels = truth.simulate(1, 0, np.arange(1, 4801) / 12, paths=1)[0]
    index = PriceIndex(pd.Series(levels, pd.period_range("1700-01", periods=4800, freq="M")))
    found = PRICERS["fabozzi"].fit(at_100(Market.load(index))).fitted_parameters()
    assert found["theta"] == pytest.approx(0.3, abs=3 * np.sqrt(0.6 / 400))
    # (21) measures the whole change over a year, which reversion has begun to undo.
    assert found["sigma"] == pytest.approx(0.08 * np.sqrt(-np.expm1(-0.3) / 0.3), rel=0.1)


@pytest.mark.parametrize("premium", [0.0, 0.08])
def test_geltner_fishers_price_is_its_chapters_at_any_drift(known, models, premium):
    fitted, market = geltner_fisher.fit(known.index), known
    forward = fitted.forward(3, 100, known.curve.zero_rate(3), market.income_yield, premium)
    assert models["geltner_fisher"].forward(3) == pytest.approx(forward)
    assert models["geltner_fisher"].forecast(3).mean[0] == pytest.approx(fitted.forecast(3)[0])


def test_a_planted_season_moves_the_models_of_the_index_and_not_carry(made_up):
    plain = made_up("1985-01", "2020-08")
    wave = 0.02 * np.cos(2 * np.pi * (plain.levels.index.month - 8) / 12)
    before, after = (
        fit_all(at_100(Market.load(index)))[0]
        for index in (plain, PriceIndex(plain.levels * np.exp(wave)))
    )
    for name in POINTS:
        moved = np.log(after[name].forward([1, 1.5]) / before[name].forward([1, 1.5]))
        assert moved == pytest.approx([0, 0 if name == "cash_and_carry" else -0.04], abs=3e-3), name


@pytest.mark.parametrize("fit", ["best", "annual"])
def test_prices_are_continuous_between_the_indexs_dates(fit):
    market = Market.load(read_index("case-shiller-10", frequency="A"))
    near = 2 + np.array([-1e-6, 0, 1e-6])
    for name, model in fit_all(at_100(market, fit=fit))[0].items():
        assert np.ptp(model.forward(near), axis=-1).max() < 1e-3
        assert (
            np.ptp(
                [
                    PricingEngine(model, model.market).benchmark_price("swap_spread", years)
                    for years in near
                ],
                axis=0,
            ).max()
            < 1e-5
        )
        assert name not in OPTIONS or np.ptp(model.option("put", near, 100)) < 1e-3


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(0.01, 12), st.floats(40, 200))
def test_options_obey_parity_and_are_convex_in_the_strike(models, years, strike):
    strikes = strike + np.array([-5, 0, 5])
    for model in map(models.get, OPTIONS):
        call, put = (model.option(kind, years, strikes) for kind in ("call", "put"))
        forward_value = model.market.discount(years) * (model.forward(years) - strikes)
        assert np.allclose(call - put, forward_value, atol=1e-9)
        assert min(put.min(), call.min(), np.diff(put, 2)[0]) > -1e-7


def test_bumps_move_what_they_should(known, models):
    for name in ("cash_and_carry", "geltner_fisher", "van_bragt"):
        assert models[name].shocked(index=-0.1).forward(3) == pytest.approx(
            0.9 * models[name].forward(3)
        )
    reverting = models["fabozzi"]
    kept = np.exp(-3 * reverting.fitted_parameters()["theta"])
    assert reverting.shocked(index=-0.1).forward(3) == pytest.approx(
        0.9**kept * reverting.forward(3)
    )
    carry = models["cash_and_carry"]
    assert carry.shocked(rates=0.01).forward(3) == pytest.approx(np.exp(0.03) * carry.forward(3))
    wilder = PricingEngine(carry, known).shocked(volatility=0.01).model
    assert wilder.fitted_parameters()["volatility"] == pytest.approx(
        carry.fitted_parameters()["volatility"] + 0.01
    )
    for model in map(models.get, OPTIONS):
        at_the_money = ("put", 3, model.forward(3))
        assert model.shocked(volatility=0.1).option(*at_the_money) > 1.05 * model.option(
            *at_the_money
        )


def test_a_lag_prices_the_same_level_from_the_last_published_one():
    market = Market.load(rate=0.04, as_of="2008-09")
    lagged = fit_all(MarketSnapshot.of(market, publication_lag=2))[0]
    earlier = fit_all(market.as_of("2008-07"))[0]
    years = np.array([-1 / 12, 0, 1.5])
    for name in POINTS:
        assert np.allclose(lagged[name].forward(years), earlier[name].forward(years + 1 / 6))
    for name in OPTIONS:
        paid_sooner = np.exp(0.04 / 6) * earlier[name].option("put", 1 + 1 / 6, 180)
        assert lagged[name].option("put", 1, 180) == pytest.approx(paid_sooner)
    with pytest.raises(InputError, match="not yet published"):
        lagged["van_bragt"].forward(-0.25)


def test_the_fixed_drift_ignores_the_samples(made_up):
    index = made_up("1990", "2020", "Y")
    faster = replace(index, levels=index.levels * 1.1 ** np.arange(31))
    growth = (
        FORECASTERS["fixed_drift"]
        .forecasts(Origins(faster, np.array([30])), np.array([5.0]))
        .growth
    )
    assert growth.mean[0, 0] == pytest.approx(0.2)
    assert growth.deviation[0, 0] ** 2 == pytest.approx(
        5 * np.mean((faster.log_returns - 0.04) ** 2)
    )
