import numpy as np
import pytest

from replication import InputError
from replication.numerics import returns_from_swap_rates, swap_spread

DISCOUNTS = np.array([0.99, 0.96, 0.92, 0.87])


def test_the_spread_makes_the_payments_worth_nothing():
    forwards = np.array([100.0, 92, 97, 110])
    floating = DISCOUNTS[:-1] / DISCOUNTS[1:] - 1
    payments = np.diff(forwards) - (floating + swap_spread(forwards, DISCOUNTS)) * forwards[:-1]
    assert DISCOUNTS[1:] @ payments == pytest.approx(0, abs=1e-12)


def test_cash_and_carry_has_no_spread():
    assert swap_spread(100 / DISCOUNTS, DISCOUNTS) == pytest.approx(0, abs=1e-15)


def test_forward_returns_are_recovered_from_their_swap_rates():
    returns = np.array([-0.2, -0.1, 0.03, 0.1])
    fixed = [np.average(returns[:n], weights=DISCOUNTS[:n]) for n in range(1, 5)]
    assert returns_from_swap_rates(fixed, DISCOUNTS) == pytest.approx(returns)


@pytest.mark.parametrize(
    ("function", "values", "discounts", "name"),
    [
        (swap_spread, [100], [1], "forwards"),
        (swap_spread, [100, 101], [1, -1], "discounts"),
        (returns_from_swap_rates, [0.1, 0.2], [1], "fixed_rates"),
    ],
)
def test_an_impossible_schedule_is_named(function, values, discounts, name):
    with pytest.raises(InputError, match=name):
        function(values, discounts)
