"""The estimators, and the calibration of the price of risk."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from replication import InputError, InsufficientDataError, PriceIndex
from replication.errors import DataWarning
from replication.indices import Quotes
from replication.models import fabozzi
from replication.models.fabozzi import IPD_MODEL, RiskPrices

pytestmark = pytest.mark.filterwarnings("error")

FIRST = {1: "1950", 4: "1950Q2", 12: "1950-05"}


def index_of(logs, count=1):
    periods = pd.period_range(pd.Period(FIRST[count]), periods=len(logs))
    return PriceIndex(pd.Series(np.exp(logs), periods))


def history(years, count=1, seed=0):
    """Log levels from IPD_MODEL, starting on its trend."""
    decay = np.exp(-0.1165 / count)
    spread = 0.131 * np.sqrt((1 - decay**2) / (2 * 0.1165))
    shocks = np.random.default_rng(seed).normal(0, spread, years * count)
    gaps = np.r_[0, lfilter([1], [1, -decay], shocks)]
    return 0.7771 + 0.1045 * np.arange(len(gaps)) / count + gaps


def test_a_yearly_fit_is_the_printed_sums():
    logs, times = history(62), np.arange(63)
    beta, alpha = np.polyfit(times, logs, 1)
    gaps = logs - alpha - beta * times
    theta = np.log(gaps[:-1] @ gaps[:-1] / (gaps[1:] @ gaps[:-1]))
    fit, printed = (fabozzi.fit(index_of(logs), variance=v) for v in ("detrended", "as_printed"))
    assert (fit.model.alpha, fit.model.beta, fit.model.theta) == pytest.approx((alpha, beta, theta))
    assert fit.model.sigma**2 == pytest.approx(np.mean(np.diff(gaps) ** 2))
    assert printed.model.sigma**2 == pytest.approx(np.mean(np.diff(logs) ** 2))
    assert fit.r_squared == pytest.approx(np.corrcoef(times, logs)[0, 1] ** 2)
    assert np.log(fit.trend).tolist() == pytest.approx(logs - gaps)
    assert fit.state == pytest.approx({"level": np.exp(logs[-1]), "time": fit.time_of("2012")})


@pytest.mark.parametrize("count", [1, 4, 12])
def test_a_long_history_gives_the_parameters_at_any_frequency(count):
    years = 2000
    found = fabozzi.fit(index_of(history(years, count), count)).model
    assert found.theta == pytest.approx(0.1165, abs=4 * np.sqrt(2 * 0.1165 / years))
    assert found.beta == pytest.approx(0.1045, abs=4 * 0.131 / 0.1165 * np.sqrt(12 / years**3))
    # (21) is exact only in the limit of short steps: reversion within a step lowers it.
    limit = 0.131 * np.sqrt(-np.expm1(-0.1165 / count) * count / 0.1165)
    assert found.sigma == pytest.approx(limit, rel=4 / np.sqrt(2 * years * count))


def test_a_seasonal_wave_moves_only_the_wave():
    logs = history(30, 12)
    angle = 2 * np.pi * np.arange(len(logs)) / 12
    plain = fabozzi.fit(index_of(logs, 12), "seasonal").model
    waved = logs + 0.03 * np.sin(angle) - 0.02 * np.cos(angle)
    found = fabozzi.fit(index_of(waved, 12), "seasonal").model
    assert found.shape.sine - plain.shape.sine == pytest.approx(0.03)
    assert found.shape.cosine - plain.shape.cosine == pytest.approx(-0.02)
    assert (found.theta, found.sigma) == pytest.approx((plain.theta, plain.sigma))


def test_the_estimate_of_theta_is_the_root_of_the_estimating_function():
    index = index_of(history(40, 4), 4)
    fit = fabozzi.fit(index)
    gaps = np.log(index.levels / fit.trend).to_numpy()
    expected = np.sum(-gaps[:-1] / 0.1**2 * (gaps[1:] - np.exp(-0.5 / 4) * gaps[:-1]))
    found = fabozzi.estimating_function(gaps, [fit.raw_theta, 0.5], 0.1, 4)
    assert found == pytest.approx([0, expected], abs=1e-9)


def test_simulated_estimates_match_fits_to_independent_histories():
    count, names = 300, ["alpha", "beta", "theta", "sigma"]
    models = [fabozzi.fit(index_of(history(62, seed=seed))).model for seed in range(count)]
    theirs = pd.DataFrame(
        [[getattr(model, name) for name in names] for model in models], None, names
    )
    ours = fabozzi.simulate_estimates(IPD_MODEL, 62, samples=6000)
    assert ((ours.mean() - theirs.mean()) / theirs.sem()).abs().max() < 4
    assert ours["theta"].mean() > 1.5 * IPD_MODEL.theta


def test_the_bootstraps_error_in_sigma_is_near_the_textbook_one():
    fit = fabozzi.fit(index_of(history(30, 12), 12))
    expected = fit.model.sigma / np.sqrt(2 * 360)
    assert fit.standard_errors["sigma"] == pytest.approx(expected, rel=4 / np.sqrt(2000))


def test_a_sample_without_reversion_warns_and_gives_a_random_walk():
    with pytest.warns(DataWarning, match="no reversion"):
        fit = fabozzi.fit(index_of(1e-3 * np.exp(np.linspace(0, 7, 240)), 12))
    assert fit.raw_theta < 0 == fit.model.theta


@pytest.mark.parametrize(
    ("logs", "trend", "message"),
    [
        (history(5), "linear", "6 years"),
        (history(20), "seasonal", "monthly or quarterly"),
        (0.05 * np.arange(20), "linear", "exactly on its trend"),
        (0.1 * (-1.0) ** np.arange(20), "linear", "does not persist"),
    ],
)
def test_a_sample_that_cannot_be_fitted_says_why(logs, trend, message):
    with pytest.raises(InsufficientDataError, match=message):
        fabozzi.fit(index_of(logs), trend)


@pytest.mark.parametrize("maturities", [[0.75, 1.75, 2.75, 3.75], [1, 2, 3, 4], [1.5, 2, 4, 7]])
def test_both_calibrations_recover_a_known_curve(maturities):
    truth, state = RiskPrices(maturities, [2.5, 0.7, -0.2, 0.9]), (1200, 62)
    levels = IPD_MODEL.futures(*state, maturities, truth)
    returns = [IPD_MODEL.annual_return_futures(*state, each, truth, 1300) for each in maturities]
    from_levels = fabozzi.risk_prices_from_levels(IPD_MODEL, levels, *state, maturities)
    from_returns = fabozzi.risk_prices_from_returns(IPD_MODEL, returns, *state, maturities, 1300)
    assert from_levels.values == pytest.approx(truth.values)
    assert from_returns.values == pytest.approx(truth.values)


def test_a_calibrated_curve_reprices_eurex_quotes_on_one_set_of_paths():
    quotes, years = [80.5, 102.25, 110, 112.75], [1, 2, 3, 4]
    curve = fabozzi.risk_prices_from_returns(IPD_MODEL, quotes, 1200, 62, years)
    paths = IPD_MODEL.simulate(1200, 62, years, curve, paths=100_000)
    settled = 100 * paths / np.c_[np.full(len(paths), 1200), paths[:, :-1]]
    assert np.all(np.abs(settled.mean(axis=0) - quotes) < 4 * settled.std(axis=0) / 100_000**0.5)


@pytest.fixture(scope="module")
def fitted():
    return replace(fabozzi.fit(index_of(history(58))), model=IPD_MODEL)


def quotes_of(maturities, prices, date="2009-03-14", **columns):
    return Quotes(pd.DataFrame({"date": date, "maturity": maturities, "mid": prices, **columns}))


def test_the_history_counts_time_from_the_last_level_or_the_quoted_spot(fitted):
    # 14 March is a fifth of a year after the last level.
    index, years, truth = fitted.index, np.array([1, 3]), np.array([0.8, 0.3])
    stale = quotes_of(years, IPD_MODEL.futures(index.levels.iloc[-1], 58, years + 0.2, truth))
    fresh = quotes_of(years, IPD_MODEL.futures(700, 58.2, years, truth), spot=700)
    for quotes in (stale, fresh):
        found = fabozzi.risk_price_history(fitted, index, quotes)
        assert found["risk_price"].tolist() == pytest.approx(truth)


def test_the_history_drops_a_eurex_contract_whose_year_is_over(fitted):
    truth, level = RiskPrices([1, 2], [2.0, 0.5]), fitted.index.levels.iloc[-1]
    prices = [IPD_MODEL.annual_return_futures(level, 58, years, truth) for years in (1, 2)]
    quotes = quotes_of([0.05, 1.05, 2.05], [77.9, *prices])
    found = fabozzi.risk_price_history(fitted, fitted.index, quotes, "annual_return")
    assert found["maturity"].tolist() == [1.05, 2.05]
    assert found["risk_price"].tolist() == pytest.approx(truth.values)


def test_quotes_that_cannot_be_dated_against_the_index_are_refused(fitted):
    with pytest.raises(InsufficientDataError, match="no level in the year"):
        fabozzi.risk_price_history(fitted, fitted.index, quotes_of([1], [100], "2015-01-05"))
    with pytest.raises(InputError, match="dated forward"):
        fabozzi.risk_price_history(fitted, fitted.index, Quotes.ipd_swaps())


def test_table_4s_maturities_run_to_the_end_of_december():
    days = (fabozzi.eurex_curves()["maturity"] * 365).round()
    assert days.tolist() == [-84, 281, 646, 1011, 1377, 274, 639, 1004, 1370, 1735]
