"""The claims about the process and its prices, tried on the paper's Dutch parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, monotone, same
from replication.models.van_bragt import PriceUpdate, Scenarios, UpdateRule, dutch_model
from replication.numerics import black
from replication.rates import ZeroCurve

_MODEL = dutch_model()
_K, _INCOME = _MODEL.confidence, _MODEL.income_yield
_ONE_LAG = replace(dutch_model(ZeroCurve([1, 10], [0.015, 0.04])), lag_weights=[1 - _K])
_LEVEL, _EFFICIENT, _YEARS = 100.0, 90.0, 3
_PUT = ("put", 100, 10, 100)


@cache
def _paths(model: PriceUpdate = _ONE_LAG, years: int = _YEARS) -> Scenarios:
    return model.simulate(years, _LEVEL, _EFFICIENT, scenarios=100_000, seed=1)


def _efficient_prices() -> Array:
    return 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0.041, 0.111, 10)))


def weighted_average() -> Finding:
    efficient, ages = _efficient_prices(), np.arange(10)
    recursion = UpdateRule(_K, [1 - _K]).index_path(efficient, 100, 0.041)[-1]
    decay = (1 - _K) * 1.041
    return same(recursion, _K * decay**ages @ efficient[::-1] + decay**10 * 100, "(3) {}, (4) {}")


def no_accrual_lags() -> Finding:
    market, rule = 100 * 1.041 ** np.arange(1, 31), UpdateRule(_K, [1 - _K])
    without, accrued = (rule.index_path(market, 100, growth) / market - 1 for growth in (0, 0.041))
    what = f"{-without[-1]:.1%} below at 4.1% growth; with accrual {abs(accrued[-1]):.1%}"
    return Finding(np.all(without < 0) and np.allclose(accrued, 0), what)


def confidence_from_returns() -> float:
    # Without drift in logs, so that a long path neither overflows nor vanishes.
    market = np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.111, 10_000)))
    returns = np.diff(np.log(UpdateRule(_K, [1 - _K]).index_path(market, 1)))
    return 1 - np.corrcoef(returns[1:], returns[:-1])[0, 1]


def reprices_curve() -> Finding:
    paths = _paths()
    return matches_simulation(_ONE_LAG.rates.curve.discount(_YEARS), paths.mean(paths.discount[-1]))


def latest_weight() -> Finding:
    c, d = _MODEL.coefficients(10)
    return same([c.sum() + d.sum(), c[-1]], [1, _K], "{} against {}")


def efficient_martingale() -> Finding:
    paths = _paths()
    stated = _EFFICIENT * np.exp(-_INCOME * _YEARS)
    return matches_simulation(stated, paths.mean(paths.efficient[-1] * paths.discount[-1]))


def _equation_25(years: int) -> float:
    alpha = (1 - _K) ** years
    return np.exp(-_INCOME * years) * (_EFFICIENT * (1 - alpha) + _LEVEL * alpha)


def one_lag_expectation() -> Finding:
    paths = _paths()
    return matches_simulation(
        _equation_25(_YEARS), paths.mean(paths.index[-1] * paths.discount[-1])
    )


def two_lag_expectation() -> Finding:
    model = replace(_MODEL, periods_per_year=4, seasonality=[0.01, 0.02, -0.01, -0.02])
    state = (1.25, _LEVEL, _EFFICIENT, [97])
    paths = model.simulate(*state, scenarios=100_000, seed=1)
    simulated = paths.mean(paths.index[-1] * paths.discount[-1])
    return matches_simulation(model.forward_value(0, *state), simulated)


def owner_payoff() -> Finding:
    paths, price = _paths(), 80
    printed = _ONE_LAG.rates.curve.discount(_YEARS) * price - _equation_25(_YEARS)
    return matches_simulation(printed, paths.mean((paths.index[-1] - price) * paths.discount[-1]))


def classic_forward() -> Finding:
    years = np.arange(1, 11)
    carry = 100 * np.exp((0.035 - _INCOME) * years)
    return same(_MODEL.forward(years, 100), carry, "(32) {}, cash and carry {}")


def _delta(formula: float, price: Callable[..., float]) -> Finding:
    # By (16), a unit more of the efficient price adds K to today's index.
    bumped = price(_YEARS, _LEVEL + _K, _EFFICIENT + 1) - price(_YEARS, _LEVEL, _EFFICIENT)
    return same(formula, bumped, "formula {}, by repricing {}")


def forward_delta() -> Finding:
    alpha, discount = (1 - _K) ** _YEARS, _ONE_LAG.rates.curve.discount(_YEARS)
    printed = np.exp(-_INCOME * _YEARS) / discount * (1 - alpha + _K * alpha)
    return _delta(printed, _ONE_LAG.forward)


def swap_value() -> Finding:
    paths, rates = _paths(), _ONE_LAG.rates
    libor = np.array([1 / rates.bond(t, t + 1, paths.rate_factor[t]) - 1 for t in range(_YEARS)])
    flows = (np.diff(paths.index, axis=0) - libor * paths.index[:-1]) * paths.discount[1:]
    printed = _equation_25(_YEARS) - _equation_25(0)
    return matches_simulation(printed, paths.mean(flows.sum(axis=0)))


def swap_delta() -> Finding:
    alpha = (1 - _K) ** _YEARS
    return _delta(np.exp(-_INCOME * _YEARS) * (1 - alpha + _K * alpha) - _K, _ONE_LAG.swap_value)


def adjusted_variance() -> Finding:
    model = _MODEL.with_confidence(1)
    stated = black(
        "put",
        forward=model.forward(10, _LEVEL, _EFFICIENT),
        strike=100,
        variance=model.efficient_variance(10),
        discount=model.rates.curve.discount(10),
    )
    return matches_simulation(stated, _paths(model, 10).option("put", 100))


def _equation_40(years: int) -> Array:
    carry = np.exp(-_INCOME * years) / _ONE_LAG.rates.curve.discount(years)
    return carry * np.r_[_LEVEL * (1 - _K) ** years, _EFFICIENT * _K * (1 - _K) ** np.arange(years)]


def first_moment() -> Finding:
    forward = _ONE_LAG.forward(10, _LEVEL, _EFFICIENT)
    return same(_equation_40(10).sum(), forward, "(40) {}, forward {}")


def first_moment_order() -> Finding:
    printed = _K * (1 - _K) ** np.arange(10)
    return same(printed, _ONE_LAG.coefficients(10)[0], "a weight of {} where {} belongs")


def second_moment() -> Finding:
    # In the order of (45), so that this claim does not fail for the slip in (40).
    terms = _equation_40(_YEARS)[:0:-1]
    growth = np.exp(_ONE_LAG.efficient_variance(np.arange(1, _YEARS + 1)))
    printed = np.triu(np.outer(terms * growth, terms)).sum()
    paths = _paths()
    weights = paths.discount[-1] / _ONE_LAG.rates.curve.discount(_YEARS)
    return matches_simulation(printed, paths.mean(weights * paths.index[-1] ** 2))


def unit_free() -> Finding:
    variances = (_MODEL.matched_variance(10, level, "as_printed") for level in (1, 100))
    return same(next(variances), next(variances), "σ²T is {} for an index at 1, and {} at 100")


def put_rises_with_confidence() -> Finding:
    puts = [_MODEL.with_confidence(k).option(*_PUT) for k in np.linspace(0.1, 1, 10)]
    return monotone(puts, 1, "{:.2f}% of notional at K = 0.1, {:.2f}% at 1")


def _repaired_within(share: float, cases: list[tuple[PriceUpdate, float]]) -> Finding:
    errors = [
        model.option(*_PUT, efficient, method="as_printed_repaired")
        / model.option(*_PUT, efficient)
        - 1
        for model, efficient in cases
    ]
    worst = max(errors, key=abs)
    return Finding(abs(worst) <= share, f"its largest error is {worst:+.1%} of the price")


def accurate_at_high_confidence() -> Finding:
    return _repaired_within(0.02, [(_MODEL.with_confidence(k), 100) for k in (0.8, 0.9, 1)])


def satisfactory_at_low_confidence() -> Finding:
    return _repaired_within(0.1, [(_MODEL.with_confidence(k / 10), 100) for k in range(1, 8)])


def _efficient_levels() -> Array:
    return 100 / (1 + np.linspace(-0.2, 0.2, 9))


def put_rises_with_overvaluation() -> Finding:
    puts = [_MODEL.option(*_PUT, efficient) for efficient in _efficient_levels()]
    return monotone(puts, 1, "{:.2f}% of notional at 20% under, {:.2f}% at 20% over")


def good_out_of_equilibrium() -> Finding:
    return _repaired_within(0.1, [(_MODEL, efficient) for efficient in _efficient_levels()])
