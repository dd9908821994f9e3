import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from replication import InputError
from replication.rates import HullWhite, ZeroCurve

SLOPED = ZeroCurve([1, 2, 5, 10, 30], [0.01, 0.018, 0.03, 0.04, 0.042])
MODEL = HullWhite(SLOPED, 0.0341, 0.0097)


@pytest.mark.parametrize(("kappa", "sigma"), [(0.1, 0.015), (1e-9, 0.015), (0, 0.015), (0.1, 0)])
def test_rolling_over_the_models_bonds_reprices_a_sloped_curve(kappa, sigma):
    """The bank account is built from one-week bonds alone, on an Euler path of the factor."""
    model, step, pairs = HullWhite(SLOPED, kappa, sigma), 1 / 52, 2000
    generator = np.random.default_rng(1)
    factor, discount = np.zeros((2, pairs)), np.ones((2, pairs))
    for week in range(5 * 52):
        discount *= model.bond(week * step, (week + 1) * step, factor)
        shock = np.outer([1, -1], generator.standard_normal(pairs))
        factor += -kappa * factor * step + sigma * np.sqrt(step) * shock
    for maturity in (5, 10, 20):
        values = (discount * model.bond(5, maturity, factor)).mean(axis=0)
        allowed = 4 * values.std() / np.sqrt(pairs) + 1e-13
        assert values.mean() == pytest.approx(SLOPED.discount(maturity), abs=allowed)


@pytest.mark.parametrize("factor", [-0.02, 0, 0.03])
def test_bond_prices_match_quantlib(factor):
    today, (kappa, sigma), time = ql.Date(1, 1, 2001), (0.1, 0.015), 3.5
    dates = [today + 365 * years for years in (0, 1, 2, 5, 10, 30)]
    discounts = SLOPED.discount([0, *SLOPED.tenors]).tolist()
    curve = ql.DiscountCurve(dates, discounts, ql.Actual365Fixed())
    reference = ql.HullWhite(ql.YieldTermStructureHandle(curve), kappa, sigma)
    forward = np.log(SLOPED.discount(2) / SLOPED.discount(5)) / 3
    rate = factor + forward + (sigma * (1 - np.exp(-kappa * time)) / kappa) ** 2 / 2
    expected = [reference.discountBond(time, maturity, rate) for maturity in (4.0, 12.0, 30.0)]
    found = HullWhite(SLOPED, kappa, sigma).bond(time, [4, 12, 30], factor)
    assert found == pytest.approx(expected, rel=1e-9)


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.floats(-12, 0.5), st.floats(0.01, 40), st.floats(0, 1))
def test_moments_match_their_defining_integrals(log_kappa, maturity, share):
    kappa, until = 10**log_kappa, share * maturity
    model = HullWhite(SLOPED, kappa, 0.01)

    def exposure(time):
        return -0.01 * np.expm1(-kappa * (maturity - time)) / kappa

    def integral(function, end):
        return pytest.approx(quad(function, 0, end, epsabs=0, epsrel=1e-11)[0], rel=1e-9, abs=1e-14)

    assert model.integral_variance(maturity) == integral(lambda t: exposure(t) ** 2, maturity)
    assert model.integral_covariance(until, maturity) == integral(exposure, until)
    decayed = integral(lambda t: 1e-4 * np.exp(-2 * kappa * t), maturity)
    assert model.factor_variance(maturity) == decayed


def test_no_mean_reversion_is_the_ho_lee_model():
    model = HullWhite(SLOPED, 0, 0.01)
    assert model.duration(10) == 10
    assert model.factor_variance(10) == pytest.approx(1e-4 * 10)
    assert model.integral_variance(10) == pytest.approx(1e-4 * 10**3 / 3)
    assert model.integral_covariance(10, 10) == pytest.approx(0.01 * 10**2 / 2)


def test_shocks_after_maturity_add_no_covariance():
    assert MODEL.integral_covariance(7, 5) == MODEL.integral_covariance(5, 5)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: HullWhite(0.03), "curve"),
        (lambda: HullWhite(SLOPED, -0.1, 0.01), "mean_reversion"),
        (lambda: HullWhite(SLOPED, 0.1, -0.01), "volatility"),
        (lambda: MODEL.integral_variance(-1), "years"),
        (lambda: MODEL.factor_variance(-1), "years"),
        (lambda: MODEL.duration(np.nan), "years"),
        (lambda: MODEL.bond(3, 2, 0), "maturity"),
        (lambda: MODEL.bond(1, 2, np.nan), "factor"),
    ],
)
def test_an_impossible_parameter_is_named(call, name):
    with pytest.raises(InputError, match=name):
        call()
