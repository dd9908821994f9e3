"""The claims about the process, forwards and swaps, tried on the paper's Dutch parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, same
from replication.models.van_bragt import (
    DUTCH_RULE,
    PriceUpdate,
    Scenarios,
    UpdateFit,
    UpdateRule,
    dutch_model,
)
from replication.numerics import Estimate
from replication.rates import ZeroCurve
from replication.timeseries import fit_autoregression

DUTCH = dutch_model()
_K, _INCOME, _GROWTH = DUTCH.confidence, DUTCH.income_yield, 0.041
# A sloped curve and an index out of equilibrium, so that no term of a formula vanishes.
ONE_LAG = replace(dutch_model(ZeroCurve([1, 10], [0.015, 0.04])), lag_weights=[1 - _K])
LEVEL, EFFICIENT, YEARS = 100.0, 90.0, 3
# A quarter of the standard error of K, and of a lag weight, on the paper's 34 years.
_NEGLIGIBLE = 0.031


@cache
def simulated(model: PriceUpdate = ONE_LAG, years: int = YEARS) -> Scenarios:
    return model.simulate(years, LEVEL, EFFICIENT, scenarios=100_000, seed=1)


def _efficient_prices(years: int = 10) -> Array:
    return 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(_GROWTH, 0.111, years)))


def _three_ways(printed: float, packaged: float, simulation: Estimate) -> Finding:
    """The paper's formula must match the simulation, and the package's must be the paper's."""
    agreed = same(printed, packaged, "formula {}, package {}")
    return matches_simulation(printed, simulation) if agreed.holds else agreed


def weighted_average() -> Finding:
    efficient, ages = _efficient_prices(), np.arange(10)
    recursion = UpdateRule(_K, [1 - _K]).index_path(efficient, 100, _GROWTH)[-1]
    decay = (1 - _K) * (1 + _GROWTH)
    return same(recursion, _K * decay**ages @ efficient[::-1] + decay**10 * 100, "(3) {}, (4) {}")


def no_accrual_lags() -> Finding:
    market, rule = 100 * (1 + _GROWTH) ** np.arange(1, 31), UpdateRule(_K, [1 - _K])
    without, accrued = (rule.index_path(market, 100, rate) / market - 1 for rate in (0, _GROWTH))
    what = f"{-without[-1]:.1%} below at 4.1% growth; with accrual {abs(accrued[-1]):.1%}"
    return Finding(np.all(without < 0) and np.allclose(accrued, 0), what)


def return_recursion() -> Finding:
    rule, market = UpdateRule(_K, [1 - _K]), _efficient_prices()
    *_, before, today, after = rule.index_path(market, 100, _GROWTH)
    stated = rule.next_return(market[-1] / market[-2] - 1, market[-2], [today, before], _GROWTH)
    return same(stated, after / today - 1, "(6) {}, from the levels {}")


def confidence_from_returns() -> Finding:
    """The rule runs on levels, with growth and accrual; the regression sees only log returns."""
    levels = DUTCH_RULE.index_path(_efficient_prices(10_000), 100, _GROWTH)
    found = UpdateFit(fit_autoregression(np.diff(np.log(levels)), 2))
    weights = np.r_[found.confidence, found.autoregression.weights]
    gap = np.abs(weights - [_K, *DUTCH_RULE.lag_weights]).max()
    what = f"K* = {found.confidence:.3f} for K = {_K}, and no weight is off by more than {gap:.3f}"
    return Finding(gap <= _NEGLIGIBLE, what)


def reprices_curve() -> Finding:
    paths = simulated()
    return matches_simulation(ONE_LAG.rates.curve.discount(YEARS), paths.mean(paths.discount[-1]))


def latest_weight() -> Finding:
    (c, d), market = DUTCH.coefficients(10), _efficient_prices()
    unrolled = c @ market + d.sum() * LEVEL
    return same([unrolled, c[-1]], [DUTCH.index_path(market, LEVEL)[-1], _K], "{} against {}")


def efficient_martingale() -> Finding:
    paths = simulated()
    return _three_ways(
        EFFICIENT * np.exp(-_INCOME * YEARS),
        ONE_LAG.discounted_efficient(YEARS, EFFICIENT),
        paths.mean(paths.efficient[-1] * paths.discount[-1]),
    )


def _equation_25(years: int) -> float:
    alpha = (1 - _K) ** years
    return np.exp(-_INCOME * years) * (EFFICIENT * (1 - alpha) + LEVEL * alpha)


def one_lag_expectation() -> Finding:
    paths = simulated()
    return _three_ways(
        _equation_25(YEARS),
        ONE_LAG.discounted_index(YEARS, LEVEL, EFFICIENT),
        paths.mean(paths.index[-1] * paths.discount[-1]),
    )


def two_lag_expectation() -> Finding:
    model = replace(DUTCH, periods_per_year=4, seasonality=[0.01, 0.02, -0.01, -0.02])
    state = (1.25, LEVEL, EFFICIENT, [97])
    paths = model.simulate(*state, scenarios=100_000, seed=1)
    simulation = paths.mean(paths.index[-1] * paths.discount[-1])
    return matches_simulation(model.discounted_index(*state), simulation)


def owner_payoff() -> Finding:
    paths, price = simulated(), 80
    return _three_ways(
        ONE_LAG.rates.curve.discount(YEARS) * price - _equation_25(YEARS),
        -ONE_LAG.forward_value(price, YEARS, LEVEL, EFFICIENT),
        paths.mean((price - paths.index[-1]) * paths.discount[-1]),
    )


def classic_forward() -> Finding:
    years = np.arange(1, 11)
    carry = 100 * np.exp((0.035 - _INCOME) * years)
    return same(DUTCH.forward(years, 100), carry, "(32) {}, cash and carry {}")


def _delta(printed: float, packaged: float, price: Callable[..., float]) -> Finding:
    # By (16), a unit more of the efficient price adds K to today's index.
    bumped = price(YEARS, LEVEL + _K, EFFICIENT + 1) - price(YEARS, LEVEL, EFFICIENT)
    return same([printed, packaged], bumped, "formula {}, by repricing {}")


def forward_delta() -> Finding:
    alpha, discount = (1 - _K) ** YEARS, ONE_LAG.rates.curve.discount(YEARS)
    printed = np.exp(-_INCOME * YEARS) / discount * (1 - alpha + _K * alpha)
    return _delta(printed, ONE_LAG.forward_delta(YEARS), ONE_LAG.forward)


def swap_value() -> Finding:
    paths, rates = simulated(), ONE_LAG.rates
    libor = np.array([1 / rates.bond(t, t + 1, paths.rate_factor[t]) - 1 for t in range(YEARS)])
    flows = (np.diff(paths.index, axis=0) - libor * paths.index[:-1]) * paths.discount[1:]
    return _three_ways(
        _equation_25(YEARS) - _equation_25(0),
        ONE_LAG.swap_value(YEARS, LEVEL, EFFICIENT),
        paths.mean(flows.sum(axis=0)),
    )


def swap_is_free() -> Finding:
    total_return = replace(ONE_LAG, income_yield=0)
    values = [
        model.swap_value(YEARS, LEVEL) for model in (total_return, total_return.with_confidence(1))
    ]
    return same(values, 0, "its value is {}, against {}")


def swap_delta() -> Finding:
    alpha = (1 - _K) ** YEARS
    printed = np.exp(-_INCOME * YEARS) * (1 - alpha + _K * alpha) - _K
    return _delta(printed, ONE_LAG.swap_delta(YEARS), ONE_LAG.swap_value)
