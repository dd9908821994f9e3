"""Early exercise on the index's dates, by Longstaff and Schwartz's least squares."""

from itertools import combinations_with_replacement

import numpy as np

from replication._checks import Array
from replication.models.van_bragt.scenarios import Scenarios
from replication.numerics import Estimate


def early_exercise_premium(
    sign: int, strike: float, training: Scenarios, pricing: Scenarios
) -> Estimate:
    """What exercising early adds to the European option.

    The policy is learnt on one set of paths and valued on another, so it has no foresight and
    the premium is a lower bound. Taking the difference path by path removes most of the noise.
    """
    learnt = _discounted_payoff(sign, strike, training, -1)
    european = _discounted_payoff(sign, strike, pricing, -1)
    american = european.copy()
    for date in range(len(training.times) - 2, 0, -1):
        in_the_money = _discounted_payoff(sign, strike, training, date) > 0
        basis = _basis(training, date, strike, in_the_money)
        if len(basis) < 5 * basis.shape[1]:
            continue
        continuation = (learnt / training.discount[date])[in_the_money]
        policy = np.linalg.lstsq(basis, continuation, 1e-10)[0]
        for paths, value in ((training, learnt), (pricing, american)):
            payoff = _discounted_payoff(sign, strike, paths, date)
            live = np.flatnonzero(payoff > 0)
            holding = paths.discount[date, live] * (_basis(paths, date, strike, live) @ policy)
            exercised = live[payoff[live] > holding]
            value[exercised] = payoff[exercised]
    return pricing.mean(american - european)


def _discounted_payoff(sign: int, strike: float, paths: Scenarios, date: int) -> Array:
    return paths.discount[date] * np.maximum(sign * (paths.index[date] - strike), 0)


def _basis(paths: Scenarios, date: int, strike: float, kept: np.ndarray) -> Array:
    """Quadratics in the index, its last move, the efficient price and the rate, and two cubes."""
    index, efficient = paths.index[date, kept] / strike, paths.efficient[date, kept] / strike
    move = index - paths.index[date - 1, kept] / strike
    state = [
        np.ones(len(index)),
        index - 1,
        efficient - 1,
        move,
        10 * paths.rate_factor[date, kept],
    ]
    products = [first * second for first, second in combinations_with_replacement(state, 2)]
    return np.column_stack([*products, state[1] ** 3, state[2] ** 3])
