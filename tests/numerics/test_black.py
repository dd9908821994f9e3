import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError
from replication.numerics import black

CONTRACT = {"forward": 100.0, "strike": 90.0, "variance": 0.04, "discount": 0.9}


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.floats(1, 1000), st.floats(0, 1000), st.floats(0, 4), st.floats(0.1, 1.1))
def test_prices_match_quantlib_and_obey_parity(forward, strike, variance, discount):
    contract = {"forward": forward, "strike": strike, "variance": variance, "discount": discount}
    call, put = black("call", **contract), black("put", **contract)
    expected = ql.blackFormula(ql.Option.Call, strike, forward, variance**0.5, discount)
    assert call == pytest.approx(expected, abs=1e-9)
    assert call - put == pytest.approx(discount * (forward - strike), abs=1e-9)


def test_no_variance_leaves_the_discounted_payoff():
    prices = black("put", forward=100, strike=[0, 100, 120], variance=0, discount=0.5)
    assert prices.tolist() == [0, 0, 10]


def test_scalars_give_a_float_and_arrays_broadcast():
    assert type(black("put", **CONTRACT)) is float
    grid = black("put", **{**CONTRACT, "strike": [[80], [90]], "variance": [0.01, 0.04, 0.09]})
    assert grid.shape == (2, 3)
    assert grid[1, 1] == black("put", **CONTRACT)


@pytest.mark.parametrize("name", CONTRACT)
@pytest.mark.parametrize("value", [-1, np.nan, "1"])
def test_an_impossible_argument_is_named(name, value):
    with pytest.raises(InputError, match=name):
        black("call", **{**CONTRACT, name: value})


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="kind must be one of put, call"):
        black("straddle", **CONTRACT)
