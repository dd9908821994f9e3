import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

from replication import InputError
from replication.numerics import LognormalSum, lognormal_sum


def black_call(forward, strike, deviation):
    if strike <= 0:
        return forward - strike
    d1 = np.log(forward / strike) / deviation + deviation / 2
    return forward * ndtr(d1) - strike * ndtr(d1 - deviation)


def two_terms(weights, deviations, correlation):
    covariance = np.outer(deviations, deviations) * np.array([[1, correlation], [correlation, 1]])
    return LognormalSum(np.array(weights), covariance)


def by_quadrature(weights, deviations, correlation, strike):
    """Given the second term, the option on the first is Black's."""
    shared, own = deviations[0] * correlation, deviations[0] * np.sqrt(1 - correlation**2)

    def integrand(z):
        first = weights[0] * np.exp(shared * z - shared**2 / 2)
        second = weights[1] * np.exp(deviations[1] * z - deviations[1] ** 2 / 2)
        return black_call(first, strike - second, own) * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)

    return quad(integrand, -10, 10, epsabs=1e-11, limit=200)[0]


@pytest.mark.parametrize("deviation", [0.01, 0.3, 1, 3, 4.9])
@pytest.mark.parametrize("strike", [0, 0.5, 1, 3, 1000])
def test_one_term_is_blacks_formula(deviation, strike):
    found = LognormalSum(np.ones(1), np.array([[deviation**2]])).expected_excess(strike, 1e-7)
    assert found.value == pytest.approx(black_call(1, strike, deviation), abs=1e-8)


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(
    st.floats(-0.6, 1),
    st.tuples(st.floats(0.05, 0.5), st.floats(0.05, 0.5)),
    st.floats(0.3, 0.95),
    st.floats(0.3, 2),
)
def test_two_terms_of_either_sign_match_quadrature(second, deviations, correlation, strike):
    terms = ([1.0, second], deviations, correlation)
    found = two_terms(*terms).expected_excess(strike, 2e-7)
    assert found.value == pytest.approx(by_quadrature(*terms, strike), abs=1e-6)


@pytest.mark.parametrize("second", [0, 1e-18, 1e-13, 1e-9])
@pytest.mark.parametrize("strike", [0.3, 0.7, 1, 2])
@pytest.mark.parametrize("deviation", [0.0546875, 0.2])
def test_a_term_of_no_weight_changes_nothing(second, strike, deviation):
    found = two_terms([1.0, second], [deviation, deviation], 0.3).expected_excess(strike, 2e-7)
    assert found.value == pytest.approx(black_call(1, strike, deviation), abs=1e-8)


def test_a_sum_that_crosses_the_strike_twice():
    weights, slopes = np.array([2.0, -1.0]), np.array([0.2, 0.8])
    z = np.linspace(-10, 10, 400_001)
    excess = np.exp(np.outer(z, slopes) - slopes**2 / 2) @ weights - 1
    assert np.count_nonzero(np.diff(excess > 0)) == 2
    expected = np.trapezoid(np.maximum(excess, 0) * np.exp(-(z**2) / 2), z) / np.sqrt(2 * np.pi)
    found = LognormalSum(weights, np.outer(slopes, slopes)).expected_excess(1, 1e-7)
    assert found.value == pytest.approx(expected, abs=1e-8)


def test_four_terms_match_quantlibs_basket_engine():
    weights, deviations = np.array([0.5, -0.2, 0.3, 0.4]), np.array([0.15, 0.2, 0.25, 0.3])
    correlation = np.minimum.outer(deviations, deviations) / np.maximum.outer(
        deviations, deviations
    )
    today, basis = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    zero = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, basis))
    processes = [
        ql.BlackScholesProcess(
            ql.QuoteHandle(ql.SimpleQuote(1.0)),
            zero,
            ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), s, basis)),
        )
        for s in deviations.tolist()
    ]
    payoff = ql.AverageBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, 1.1), weights.tolist())
    option = ql.BasketOption(payoff, ql.EuropeanExercise(today + 365))
    option.setPricingEngine(ql.ChoiBasketEngine(processes, correlation.tolist(), 30, 20_000))
    basket = LognormalSum(weights, correlation * np.outer(deviations, deviations))
    assert basket.expected_excess(1.1, 2e-7).value == pytest.approx(option.NPV(), abs=1e-6)


def test_moments_match_gauss_hermite_quadrature():
    basket = two_terms([1.0, -0.4], [0.3, 0.5], 0.6)
    nodes, shares = np.polynomial.hermite_e.hermegauss(30)
    normals = np.stack(np.meshgrid(nodes, nodes), axis=-1) @ np.linalg.cholesky(basket.covariance).T
    values = np.exp(normals - np.diag(basket.covariance) / 2) @ basket.weights
    mass = np.outer(shares, shares) / (2 * np.pi)
    assert basket.mean == pytest.approx(np.sum(mass * values))
    assert basket.second_moment == pytest.approx(np.sum(mass * values**2))


def test_no_variance_leaves_the_payoff():
    certain = LognormalSum(np.array([1.0, 0.5]), np.zeros((2, 2)))
    assert [certain.expected_excess(strike, 1e-7).value for strike in (1, 1.5, 2)] == [0.5, 0, 0]


def test_a_target_out_of_reach_warns(monkeypatch):
    monkeypatch.setattr(lognormal_sum, "_MOST_WORK", 2**12)
    with pytest.warns(RuntimeWarning, match="standard error"):
        two_terms([1.0, -0.8], [1.0, 1.5], 0.2).expected_excess(0.3, 1e-9)


def test_a_variance_beyond_the_grid_is_refused():
    with pytest.raises(InputError, match="volatility is too high"):
        LognormalSum(np.ones(1), np.array([[400.0]]))
