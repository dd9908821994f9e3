"""American exercise and stochastic variance."""

from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from scipy.stats import norm

from replication import InputError
from replication.models import van_bragt
from replication.models.van_bragt import StochasticVariance
from replication.rates import HullWhite, ZeroCurve

pytestmark = pytest.mark.filterwarnings("error")

DUTCH = van_bragt.dutch_model()
EFFICIENT = van_bragt.PriceUpdate(1, [], 0.15, 0.01, HullWhite(ZeroCurve.flat(0.05)))
HESTON = StochasticVariance(0.03, 1.5, 0.02, 0.2, correlation=-0.7)


def on_a_lattice(model, sign, strike, years, steps=2000):
    """A binomial tree, with exercise only at whole years."""
    up = np.exp(model.volatility / np.sqrt(steps))
    rise = (np.exp((0.05 - model.income_yield) / steps) - 1 / up) / (up - 1 / up)

    def payoff(step):
        return np.maximum(sign * (100 * up ** np.arange(-step, step + 1, 2) - strike), 0)

    value = payoff(years * steps)
    for step in range(years * steps - 1, -1, -1):
        value = np.exp(-0.05 / steps) * (rise * value[1:] + (1 - rise) * value[:-1])
        if step % steps == 0:
            value = np.maximum(value, payoff(step))
    return value.item()


@pytest.mark.parametrize(
    ("kind", "strike", "income"), [("put", 100, 0.01), ("put", 110, 0.01), ("call", 100, 0.09)]
)
def test_full_confidence_matches_a_lattice(kind, strike, income):
    model = replace(EFFICIENT, income_yield=income)
    found = model.american_option(kind, strike, 5, 100)
    expected = on_a_lattice(model, 1 if kind == "call" else -1, strike, 5)
    assert found.value == pytest.approx(expected, abs=4 * found.standard_error)
    assert found.value > model.option(kind, strike, 5, 100) + 10 * found.standard_error


def test_a_policy_far_from_today_matches_a_lattice():
    """Exercise comes late here, when the discount factor is far from one."""
    found = EFFICIENT.american_option("put", 100, 20, 100)
    expected = on_a_lattice(EFFICIENT, -1, 100, 20, steps=400)
    assert found.value == pytest.approx(expected, abs=4 * found.standard_error)


def test_a_lagged_index_over_two_years_matches_quadrature():
    """After one year the holder takes the payoff or a one-year option, which is Black's."""
    model = replace(EFFICIENT, confidence=0.4, lag_weights=[0.35, 0.25])
    shocks, growth = norm.ppf((np.arange(2000) + 0.5) / 2000), np.exp(0.04)
    efficient = 100 * growth * np.exp(0.15 * shocks - 0.15**2 / 2)
    index = 0.4 * efficient + growth * (0.35 * 100 + 0.25 * 80)
    left = 105 - growth * (0.35 * index + 0.25 * 100 * growth)
    holding = [
        ql.blackFormula(ql.Option.Put, max(strike, 0), 0.4 * growth * price, 0.15, np.exp(-0.05))
        for strike, price in zip(left, efficient, strict=True)
    ]
    expected = np.exp(-0.05) * np.maximum(105 - index, holding).mean()
    found = model.american_option("put", 105, 2, 100, past_levels=[80])
    assert found.value > model.option("put", 105, 2, 100, 100, [80]) + 10 * found.standard_error
    assert found.value == pytest.approx(expected, abs=4 * found.standard_error)


def test_the_price_lies_between_the_best_european_and_perfect_foresight():
    found = DUTCH.american_option("put", 100, 10, 100, 92, scenarios=20_000)
    paths = DUTCH.simulate(10, 100, 92, scenarios=20_000, seed=1)
    foresight = paths.mean((paths.discount * np.maximum(100 - paths.index, 0)).max(axis=0))
    assert DUTCH.option("put", 100, range(11), 100, 92).max() < found.value < foresight.value


def test_a_call_on_a_total_return_index_is_never_exercised_early():
    model = replace(EFFICIENT, income_yield=0)
    found = model.american_option("call", 100, 5, 100, scenarios=20_000)
    european = model.option("call", 100, 5, 100)
    assert european <= found.value <= european + 4 * found.standard_error


def test_a_put_deep_in_the_money_is_exercised_today():
    assert EFFICIENT.american_option("put", 300, 5, 100, scenarios=2000).value == 200


def test_square_root_variance_matches_quantlibs_heston_model():
    today, basis = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    curves = [ql.YieldTermStructureHandle(ql.FlatForward(today, r, basis)) for r in (0.05, 0.01)]
    spot = ql.QuoteHandle(ql.SimpleQuote(100))
    engine = ql.AnalyticHestonEngine(
        ql.HestonModel(ql.HestonProcess(*curves, spot, 0.03, 1.5, 0.02, 0.2, -0.7))
    )
    scenarios = EFFICIENT.simulate(2, 100, scenarios=100_000, variance=HESTON)
    for kind, side, strike in [
        ("put", ql.Option.Put, 80),
        ("put", ql.Option.Put, 105),
        ("call", ql.Option.Call, 135),
    ]:
        payoff = ql.PlainVanillaPayoff(side, strike)
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 730))
        option.setPricingEngine(engine)
        found = scenarios.option(kind, strike)
        assert found.value == pytest.approx(option.NPV(), abs=4 * found.standard_error)


def test_proportional_variance_matches_mixing_over_its_exact_paths():
    """With no reversion and β = 1 the variance is lognormal, and the price a mean of Black's."""
    shocks = np.random.default_rng(1).normal(-0.5 / 96, 1 / np.sqrt(96), (20_000, 96))
    path = 0.04 * np.exp(np.c_[np.zeros(20_000), shocks.cumsum(axis=1)])
    deviations = np.sqrt(np.trapezoid(path, dx=1 / 96))
    forward, bond = 100 * np.exp(0.04), np.exp(-0.05)
    prices = np.array([ql.blackFormula(ql.Option.Put, 104, forward, s, bond) for s in deviations])
    variance = StochasticVariance(0.04, 0, 0, 1.0, elasticity=1)
    found = EFFICIENT.simulate(1, 100, scenarios=100_000, variance=variance).option("put", 104)
    error = np.hypot(found.standard_error, prices.std() / np.sqrt(len(prices)))
    assert found.value == pytest.approx(prices.mean(), abs=4 * error)


def test_a_variance_that_stays_put_gives_the_constant_model():
    steady = StochasticVariance(0.111**2, 1, 0.111**2, 0, steps_per_year=4)
    found = DUTCH.simulate(10, 100, 92, variance=steady).option("put", 100)
    expected = DUTCH.option("put", 100, 10, 100, 92)
    assert found.value == pytest.approx(expected, abs=4 * found.standard_error)


@pytest.mark.parametrize(
    "change",
    [
        {"initial": -0.01},
        {"long_run": np.nan},
        {"volatility": -1},
        {"elasticity": 0.4},
        {"correlation": -2},
        {"steps_per_year": 0},
        {"mean_reversion": 200},
    ],
)
def test_an_impossible_variance_process_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(HESTON, **change)
