"""The claims about European options: (38) to (45)."""

import numpy as np

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, same
from replication.claims._papers.van_bragt.process import (
    DUTCH,
    EFFICIENT,
    LEVEL,
    ONE_LAG,
    YEARS,
    simulated,
)
from replication.numerics import black

_K = DUTCH.confidence


def adjusted_variance() -> Finding:
    model = DUTCH.with_confidence(1)
    stated = black(
        "put",
        forward=model.forward(10, LEVEL, EFFICIENT),
        strike=100,
        variance=model.efficient_variance(10),
        discount=model.rates.curve.discount(10),
    )
    return matches_simulation(stated, simulated(model, 10).option("put", 100))


def _equation_40(years: int) -> Array:
    carry = np.exp(-ONE_LAG.income_yield * years) / ONE_LAG.rates.curve.discount(years)
    return carry * np.r_[LEVEL * (1 - _K) ** years, EFFICIENT * _K * (1 - _K) ** np.arange(years)]


def first_moment() -> Finding:
    forward = ONE_LAG.forward(10, LEVEL, EFFICIENT)
    return same(_equation_40(10).sum(), forward, "(40) {}, forward {}")


def first_moment_order() -> Finding:
    printed = _K * (1 - _K) ** np.arange(10)
    return same(printed, ONE_LAG.coefficients(10)[0], "a weight of {} where {} belongs")


def second_moment() -> Finding:
    # In the order of (45), so that this claim does not fail for the order in (40).
    terms = _equation_40(YEARS)[:0:-1]
    growth = np.exp(ONE_LAG.efficient_variance(np.arange(1, YEARS + 1)))
    printed = np.triu(np.outer(terms * growth, terms)).sum()
    paths = simulated()
    weights = paths.discount[-1] / ONE_LAG.rates.curve.discount(YEARS)
    return matches_simulation(printed, paths.mean(weights * paths.index[-1] ** 2))


def unit_free() -> Finding:
    variances = (DUTCH.matched_variance(10, level, "as_printed") for level in (1, 100))
    return same(next(variances), next(variances), "σ²T is {} for an index at 1, and {} at 100")
