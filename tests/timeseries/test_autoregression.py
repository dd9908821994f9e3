import warnings

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.stattools import adfuller

from replication import InputError, InsufficientDataError
from replication.timeseries import fit_autoregression, order_criteria, unit_root_p_value

pytestmark = pytest.mark.filterwarnings("error")


def simulated(count, seed=0):
    shocks = np.random.default_rng(seed).normal(0.02, 0.04, count + 100)
    return lfilter([1], [1, -1.0, 0.4], shocks)[100:]


RETURNS = simulated(60)


def test_least_squares_matches_statsmodels():
    fit, reference = fit_autoregression(RETURNS, 2, hold_back=3), AutoReg(RETURNS, 2, hold_back=3)
    expected, correction = reference.fit(), 57 / (57 - 3)
    assert [fit.constant, *fit.weights] == pytest.approx(expected.params)
    assert fit.covariance == pytest.approx(expected.cov_params() * correction)
    assert fit.residual_deviation**2 == pytest.approx(expected.sigma2 * correction)
    assert fit.durbin_watson == pytest.approx(np.sum(np.diff(expected.resid) ** 2) / expected.ssr)


def test_yule_walker_matches_the_samples_mean_and_autocovariances():
    fit, centred = fit_autoregression(RETURNS, 3, "yule_walker"), RETURNS - RETURNS.mean()
    moments = np.correlate(centred, centred, "full")[59:63]
    assert toeplitz(moments[:3]) @ fit.weights == pytest.approx(moments[1:])
    assert fit.constant / (1 - fit.weights.sum()) == pytest.approx(RETURNS.mean())


@pytest.mark.parametrize("method", ["ols", "yule_walker"])
def test_known_parameters_are_recovered(method):
    fit = fit_autoregression(simulated(5000), 2, method)
    errors = np.r_[fit.constant, fit.weights] - [0.02, 1.0, -0.4]
    assert np.all(np.abs(errors) < 4 * np.sqrt(np.diag(fit.covariance)))


def test_the_forecast_of_a_sum_matches_simulated_futures():
    fit, paths = fit_autoregression(RETURNS, 2), 100_000
    before, last, total = RETURNS[-2], RETURNS[-1], 0
    for shock in np.random.default_rng(1).normal(0, fit.residual_deviation, (5, paths)):
        before, last = last, fit.constant + fit.weights[0] * last + fit.weights[1] * before + shock
        total += last
    mean, deviation = fit.forecast_sum(5)
    assert mean == pytest.approx(total.mean(), abs=4 * deviation / np.sqrt(paths))
    assert deviation == pytest.approx(total.std(), rel=4 / np.sqrt(2 * paths))


def test_a_resample_is_the_fitted_process_driven_by_its_own_residuals():
    fit = fit_autoregression(RETURNS, 2)
    drawn = fit.resample(seed=3)
    shocks = lfilter([1, *-fit.weights], [1], drawn)[2:] - fit.constant
    pool = fit.residuals * np.sqrt(58 / 55)
    assert drawn[:2].tolist() == RETURNS[:2].tolist()
    assert len(drawn) == len(RETURNS)
    assert np.abs(shocks[:, None] - pool).min(axis=1).max() < 1e-12


def test_criteria_match_statsmodels_on_a_common_sample():
    table = order_criteria(RETURNS, 3)
    fits = [AutoReg(RETURNS, lags, hold_back=3).fit() for lags in (1, 2, 3)]
    assert table["FPE"].tolist() == pytest.approx([fit.fpe for fit in fits])
    # statsmodels sums over the sample and keeps the likelihood's constant.
    for ours, theirs in {"AIC": "aic", "SC": "bic", "HQ": "hqic"}.items():
        expected = np.diff([getattr(fit, theirs) for fit in fits]) / 57
        assert np.diff(table[ours]) == pytest.approx(expected)


def test_schwarzs_criterion_finds_the_true_order():
    assert order_criteria(simulated(2000), 5)["SC"].idxmin() == 2


@pytest.mark.parametrize("lags", [0, 1, 3])
@pytest.mark.parametrize("series", [RETURNS, np.cumsum(RETURNS - 0.03)])
def test_the_unit_root_test_matches_statsmodels(series, lags):
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        expected = adfuller(series, maxlag=lags, autolag=None)
    p_value = expected.pvalue if hasattr(expected, "pvalue") else expected[1]
    assert unit_root_p_value(series, lags) == pytest.approx(p_value)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: fit_autoregression(RETURNS, 0), InputError, "lags"),
        (lambda: fit_autoregression(RETURNS, 1, "burg"), InputError, "method"),
        (lambda: fit_autoregression(RETURNS, 1).forecast_sum(-1), InputError, "periods"),
        (lambda: order_criteria(RETURNS, 2, np.nan), InputError, "hannan_quinn"),
        (lambda: fit_autoregression(RETURNS[:7], 2), InsufficientDataError, "8 returns"),
        (lambda: fit_autoregression([0.1, 0.2] * 10, 2), InsufficientDataError, "repeat exactly"),
    ],
)
def test_an_impossible_fit_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
