import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from replication import InsufficientDataError, PriceIndex, read_index
from replication.models import van_bragt
from replication.rates import HullWhite, ZeroCurve

pytestmark = pytest.mark.filterwarnings("error")

RATES = HullWhite(ZeroCurve.flat(0.035))


def index_of(returns, first="1700Q1"):
    periods = pd.period_range(pd.Period(first), periods=len(returns) + 1)
    return PriceIndex(pd.Series(100 * np.exp(np.r_[0, np.cumsum(returns)]), periods))


def quarterly(seed, count):
    """(12) with K = 0.4, π = 4% and σ = 10%, and the efficient returns behind it."""
    efficient = np.random.default_rng(seed).normal(0.01, 0.05, count)
    return index_of(0.01 + lfilter([0.4], [1, -1.0, 0.4], efficient - 0.01)), efficient


def estimates(fit):
    first, second = fit.rule.lag_weights
    return {
        "confidence": fit.confidence,
        "lag 1": first,
        "lag 2": second,
        "expected_return": fit.expected_return,
        "volatility": fit.volatility,
    }


@pytest.fixture(scope="module")
def case_shiller():
    return read_index("case-shiller-10").window(end="2011-03")


@pytest.fixture(scope="module")
def garch(case_shiller):
    return van_bragt.fit_monthly(case_shiller)


@pytest.mark.parametrize("method", ["ols", "yule_walker"])
def test_known_parameters_are_recovered_in_annual_units(method):
    index, efficient = quarterly(0, 4000)
    fit = van_bragt.fit(index, 2, method)
    misses = pd.Series(estimates(fit)) - [0.4, 1.0, -0.4, 0.04, 0.1]
    assert (misses / pd.Series(fit.standard_errors)).abs().max() < 4
    assert np.corrcoef(fit.efficient_returns, efficient[2:])[0, 1] > 0.999
    model = fit.model(RATES, 0.01, 0.2)
    assert (model.periods_per_year, model.volatility) == (4, fit.volatility)


def test_efficient_returns_put_through_the_rule_give_the_index_back():
    index, _ = quarterly(1, 50)
    fit, returns = van_bragt.fit(index), index.log_returns.to_numpy()
    expected = lfilter([1, *-np.array(fit.rule.lag_weights)], [fit.confidence], returns)[2:]
    assert fit.efficient_returns == pytest.approx(expected)


def test_standard_errors_match_the_scatter_between_samples():
    fits = [van_bragt.fit(quarterly(seed, 400)[0]) for seed in range(200)]
    scatter = pd.DataFrame(map(estimates, fits)).std()
    reported = pd.DataFrame([fit.standard_errors for fit in fits]).mean()
    assert (scatter / reported - 1).abs().max() < 4 / np.sqrt(400)


def test_an_explosive_sample_is_refused_but_yule_walker_copes():
    index = index_of(0.001 * 1.2 ** np.arange(25) + np.random.default_rng(0).normal(0, 1e-4, 25))
    with pytest.raises(InsufficientDataError, match="explosive"):
        van_bragt.fit(index, 1)
    assert 0 < van_bragt.fit(index, 1, "yule_walker").confidence < 1


def test_summary_statistics_match_scipy(case_shiller):
    returns = case_shiller.log_returns
    found = van_bragt.summary_statistics(returns, 12)
    expected = [12 * returns.mean(), 12**0.5 * returns.std(ddof=0)]
    expected += [stats.skew(returns), stats.kurtosis(returns)]
    assert found.iloc[:4].tolist() == pytest.approx(expected)
    printed = van_bragt.summary_statistics(returns, 12, as_printed=True)
    assert printed["deviation"] == pytest.approx(12 * returns.std(ddof=0))


def test_the_monthly_fit_is_within_a_standard_error_of_exhibit_6(garch):
    printed = [1.14595, -0.367669, 0.127003, 0.182534, -0.130242, 0.00142, 0.00168, -0.00143]
    misses = garch.table["coefficient"] - [*printed, 3.599e-8, 0.06143, 0.937042]
    assert (misses / garch.table["standard_error"]).abs().max() < 1


def test_the_monthly_models_seasons_start_from_the_last_month(garch):
    model, _ = van_bragt.monthly_model(garch, HullWhite(ZeroCurve.flat(0)), income_yield=0)
    # A run of the fitted equation from a January, long enough to settle. The fit ends in March.
    settled = lfilter([1], [1, *-garch.weights], np.tile(garch.dummies, 2000))[-21:-9]
    forwards = model.forward(np.arange(13) / 12, 100)
    assert np.diff(np.log(forwards)) == pytest.approx(settled - settled.mean(), abs=1e-9)


def test_the_continuous_variance_takes_the_same_monthly_step_as_the_garch(garch):
    model, process = van_bragt.monthly_model(garch, RATES, 0.0067)
    alpha0, alpha1, beta1 = garch.table["coefficient"].iloc[-3:]
    now, to_annual = garch.volatility.iloc[-1] ** 2, 12 / model.confidence**2
    squares = stats.chi2(1, scale=now)
    drift = process.mean_reversion * (process.long_run - process.initial) / 12
    expected = alpha0 + alpha1 * squares.mean() + (beta1 - 1) * now
    assert process.initial == pytest.approx(now * to_annual)
    # The reversion has a floor of 1e-6 a month.
    assert drift == pytest.approx(expected * to_annual, abs=2e-6 * process.initial)
    spread = process.volatility * process.initial**process.elasticity / np.sqrt(12)
    assert spread == pytest.approx(alpha1 * squares.std() * to_annual)


def test_the_printed_variance_equation_is_the_fits_only_when_given_residuals(case_shiller, garch):
    from_residuals = van_bragt.garch_volatility_as_printed(garch, garch.residuals)
    from_returns = van_bragt.garch_volatility_as_printed(garch, case_shiller.log_returns)
    assert from_residuals.tolist() == pytest.approx(garch.volatility.tolist())
    assert from_returns.mean() > 2 * garch.volatility.mean()
