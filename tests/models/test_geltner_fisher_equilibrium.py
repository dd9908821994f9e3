import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError
from replication.models import geltner_fisher as gf

pytestmark = pytest.mark.filterwarnings("error")

quick = settings(derandomize=True, database=None, deadline=None, max_examples=40)
small = st.floats(-0.05, 0.1)


def test_a_parity_forward_repays_the_loan_that_bought_the_index():
    # Reinvested income grows the holding to one unit by maturity.
    assert gf.parity_forward(100, 0.05, 3) == pytest.approx(115.7625)
    assert gf.parity_forward(100, 0.05, 2, income=0.25) == pytest.approx(64 * 1.1025)


@quick
@given(small, small, small, st.floats(0, 30))
def test_an_index_in_equilibrium_has_the_parity_forward(rate, required, income, maturity):
    level = gf.present_level(130, required, maturity, income)
    found = gf.equilibrium_forward(130, gf.index_risk_premium(required, rate), maturity)
    assert found == pytest.approx(gf.parity_forward(level, rate, maturity, income))


def test_a_forward_covered_by_bonds_earns_the_required_return():
    outlay = gf.equilibrium_forward(130, gf.index_risk_premium(0.08, 0.05), 4) / 1.05**4
    assert 130 / outlay == pytest.approx(1.08**4)


@quick
@given(small, small, small, small, small, small, small, small)
def test_each_side_earns_just_its_required_return_at_its_limit(
    rate, premium, own, lag, income, bullish, bearish, alpha
):
    lower, upper = gf.swap_window(rate, lag, income, bullish, bearish, alpha)
    bull = gf.bull_return([upper, upper + 0.01], rate, premium, lag, income, bullish)
    bear = gf.bear_return([lower, lower - 0.01], rate, premium, own, lag, income, bearish, alpha)
    assert bull - gf.required_return(rate, premium) == pytest.approx([0, -0.01], abs=1e-12)
    assert bear - gf.required_return(rate, own - premium) == pytest.approx([0, -0.01], abs=1e-12)


@quick
@given(small, small, small, small, small)
def test_the_two_forms_of_the_fixed_leg_agree(rate, premium, index_premium, momentum, income):
    lag = gf.lag_effect(premium, index_premium, momentum)
    expected = gf.swap_rate_from_growth(rate + premium + momentum - income, index_premium)
    assert gf.swap_rate(rate, lag, income) == pytest.approx(expected, abs=1e-12)


def test_the_documented_window():
    lower, upper = gf.swap_window(
        rate=0.05, lag=0.01, income=0.06, bullish=0.01, bearish=0.005, alpha=0.002
    )
    assert type(lower) is type(upper) is float
    assert (lower, upper) == pytest.approx((-0.007, 0.01))


@pytest.mark.parametrize(
    ("benefits", "points"),
    [((0.01, 0.01), (-100, 100)), ((0.01, 0.005), (-50, 100)), ((0.01, 0.005, 0.01), (-25, 75))],
)
def test_the_papers_three_bid_ask_cases(benefits, points):
    assert gf.bid_ask(0.05, *benefits) == pytest.approx(0.05 + np.array(points) / 1e4)


def test_a_swap_is_worth_the_annuity_of_its_distance_from_the_fair_rate():
    assert gf.mark_to_model(0.06, [0.08] * 3, 0.02, 0.05) == pytest.approx(0, abs=1e-15)
    annuity = (1 - 1.05**-3) / 0.05
    assert gf.mark_to_model(0.05, [0.08] * 3, 0.02, 0.05) == pytest.approx(0.01 * annuity)
    assert gf.mark_to_model(0.06, [0.08, 0.18], 0.02, 0.05) == pytest.approx(0.1 / 1.05**2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gf.swap_window(5), "rate .a decimal"),
        (lambda: gf.swap_window(0.05, bearish=np.nan), "bearish"),
        (lambda: gf.parity_forward(-1, 0.05, 1), "level"),
        (lambda: gf.parity_forward(100, 0.05, -1), "maturity"),
        (lambda: gf.equilibrium_forward(100, -1, 1), "risk_premium"),
        (lambda: gf.bull_return(0.05, 0.05, np.nan), "index_premium"),
        (lambda: gf.bear_return(0.05, 0.05, 0.02, np.nan), "portfolio_premium"),
        (lambda: gf.bid_ask(0.05, 0.01, 0.005, 0.02), "no trade"),
    ],
)
def test_an_impossible_parameter_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
