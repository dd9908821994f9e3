import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import norm

from replication import InputError, InsufficientDataError, read_index
from replication.timeseries import fit_seasonal_garch

TRUTH = {"lag 1": 0.7, "lag 3": -0.2, "season 4": 4e-3, "alpha0": 4e-7, "alpha1": 0.1, "beta1": 0.8}


@pytest.fixture(scope="module")
def returns():
    months = pd.period_range("1800-06", periods=2400, freq="M")
    variance, errors = 4e-6, []
    for shock in np.random.default_rng(0).standard_normal(len(months)):
        errors.append(np.sqrt(variance) * shock)
        variance = 4e-7 + 0.1 * errors[-1] ** 2 + 0.8 * variance
    return pd.Series(lfilter([1], [1, -0.7, 0, 0.2], errors + 4e-3 * (months.month == 4)), months)


@pytest.fixture(scope="module")
def fit(returns):
    return fit_seasonal_garch(returns, lags=(3, 1), dummies=(4,))


def test_known_parameters_are_recovered(fit):
    assert fit.table.index.tolist() == list(TRUTH)
    misses = (fit.table["coefficient"] - pd.Series(TRUTH)) / fit.table["standard_error"]
    assert misses.abs().max() < 4
    assert (fit.table["standard_error"] < pd.Series(TRUTH).abs() / 2).all()


def test_residuals_volatility_and_likelihood_follow_from_the_coefficients(returns, fit):
    fitted = fit.weights[0] * returns.shift(1) + fit.weights[2] * returns.shift(3)
    residuals = (returns - fitted - fit.dummies[returns.index.month - 1]).dropna()
    alpha0, alpha1, beta1 = fit.table["coefficient"].iloc[-3:]
    variance = alpha0 + alpha1 * residuals.shift() ** 2 + beta1 * fit.volatility.shift() ** 2
    assert (fit.residuals - residuals).abs().max() < 1e-10
    assert (fit.volatility**2 / variance - 1).abs().max() < 1e-7
    assert fit.log_likelihood == pytest.approx(norm.logpdf(residuals, 0, fit.volatility).sum())
    assert fit.scaled_residuals.std() == pytest.approx(1, abs=4 / np.sqrt(2 * len(returns)))


def test_the_seasonal_pattern_is_where_the_dummies_settle(fit):
    settled = lfilter([1], [1, *-fit.weights], np.tile(fit.dummies, 50))[-12:]
    levels = np.cumsum(settled - settled.mean())
    assert fit.seasonal_pattern() == pytest.approx(levels - levels.mean())


@pytest.mark.parametrize("unit", [0.01, 100, 10_000])
def test_the_units_of_the_returns_do_not_change_the_answer(unit):
    returns = read_index("case-shiller-10").window(end="2011-03").log_returns
    model = {"lags": (1, 3, 4, 11, 13), "dummies": (3, 4, 7)}
    plain, scaled = (fit_seasonal_garch(returns * each, **model) for each in (1, unit))
    units = np.array([1] * 5 + [unit] * 3 + [unit**2, 1, 1])[:, None]
    assert scaled.table.to_numpy() == pytest.approx(plain.table.to_numpy() * units, rel=1e-6)
    shift = len(plain.residuals) * np.log(unit)
    assert scaled.log_likelihood + shift == pytest.approx(plain.log_likelihood)
    # An optimiser that stalls on the raw returns stops near 187.
    assert plain.log_likelihood == pytest.approx(1313, abs=1)


def test_an_impossible_model_is_named(returns):
    with pytest.raises(InputError, match="dummies"):
        fit_seasonal_garch(returns, [1], [13])
    with pytest.raises(InputError, match="lags"):
        fit_seasonal_garch(returns, [0])
    with pytest.raises(InsufficientDataError, match="61 returns"):
        fit_seasonal_garch(returns.iloc[:40], [1])
