import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError
from replication.rates import ZeroCurve

TENORS = [0.25, 0.5, 1, 2, 5, 10, 30]
YIELDS = [0.01, 0.012, 0.015, 0.022, 0.031, 0.04, 0.045]


def test_discounts_between_tenors_match_quantlibs_log_linear_curve():
    today = ql.Date(1, 1, 2001)
    tenors, rates = np.array([1, 2, 5, 10]), np.array([-0.005, 0.01, 0.03, 0.025])
    dates = [today + 365 * years for years in [0, *tenors.tolist()]]
    reference = ql.DiscountCurve(dates, [1, *np.exp(-tenors * rates)], ql.Actual365Fixed())
    times = np.linspace(0, 10, 41)
    expected = [reference.discount(time) for time in times]
    assert ZeroCurve(tenors, rates).discount(times) == pytest.approx(expected, abs=1e-14)


def test_the_zero_rate_is_flat_beyond_both_ends():
    assert ZeroCurve([1, 5], [0.01, 0.03]).zero_rate([0, 0.5, 50]) == pytest.approx(
        [0.01, 0.01, 0.03]
    )


def test_a_flat_curve_compounds_continuously():
    discount = ZeroCurve.flat(0.035).discount(10)
    assert type(discount) is float
    assert discount == pytest.approx(np.exp(-0.35))


@pytest.mark.parametrize(("years", "coupon"), list(zip(TENORS, YIELDS, strict=True))[1:])
def test_the_bootstrap_reprices_par_bonds_in_quantlib(years, coupon):
    curve, today = ZeroCurve.from_par_yields(TENORS, YIELDS), ql.Date(15, 1, 2001)
    basis, months = ql.Thirty360(ql.Thirty360.BondBasis), range(0, 361, 6)
    dates = [today + ql.Period(month, ql.Months) for month in months]
    reference = ql.DiscountCurve(dates, curve.discount(np.array(months) / 12).tolist(), basis)
    schedule = ql.Schedule(dates[: round(2 * years) + 1])
    leg = ql.FixedRateLeg(schedule, basis, [1.0], [coupon], ql.Unadjusted)
    price = sum(flow.amount() * reference.discount(flow.date()) for flow in leg)
    assert price + reference.discount(leg[-1].date()) == pytest.approx(1, abs=1e-12)


@settings(derandomize=True, database=None, deadline=None, max_examples=30)
@given(st.lists(st.floats(-0.01, 0.08), min_size=4, max_size=4), st.sampled_from([1, 2, 4]))
def test_any_par_curve_reprices_its_bonds(yields, coupons):
    curve = ZeroCurve.from_par_yields([1, 2, 5, 10], yields, coupons)
    for years, rate in zip([1, 2, 5, 10], yields, strict=True):
        discounts = curve.discount(np.arange(1, years * coupons + 1) / coupons)
        assert rate / coupons * discounts.sum() + discounts[-1] == pytest.approx(1, abs=1e-12)


def test_a_bill_earns_simple_interest():
    assert ZeroCurve.from_par_yields(TENORS, YIELDS).discount(0.25) == pytest.approx(1 / 1.0025)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ZeroCurve.flat(3.5), "rates .decimals"),
        (lambda: ZeroCurve.flat(np.nan), "rates"),
        (lambda: ZeroCurve([2, 1], [0.01, 0.02]), "tenors must increase"),
        (lambda: ZeroCurve([0, 1], [0.01, 0.02]), "tenors"),
        (lambda: ZeroCurve([1, 2], [0.01]), "same length"),
        (lambda: ZeroCurve.flat(0.03).discount(-1), "maturity"),
        (lambda: ZeroCurve.from_par_yields([1, 30], [0.01, 0.5]), "yields rise too steeply"),
        (lambda: ZeroCurve.from_par_yields([1], [0.01], 0), "coupons_per_year"),
    ],
)
def test_an_impossible_curve_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
