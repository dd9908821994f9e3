"""Forwards, swaps and European options, against the paper's equations simulated afresh."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from replication import InputError
from replication.models import van_bragt
from replication.rates import HullWhite, ZeroCurve

pytestmark = pytest.mark.filterwarnings("error")

DUTCH = van_bragt.dutch_model()
SLOPED = ZeroCurve([1, 2, 5], [0.01, 0.02, 0.04])
# Every effect is made large, so that a slip in any of them would show.
MODEL = van_bragt.PriceUpdate(
    confidence=0.3,
    lag_weights=[1.0, -0.4, 0.1],
    volatility=0.15,
    income_yield=0.02,
    rates=HullWhite(SLOPED, 0.2, 0.04),
    correlation=0.6,
    periods_per_year=4,
    seasonality=[0.02, 0.05, -0.03, -0.04],
)
STATE = {"level": 100, "efficient_level": 88, "past_levels": [97, 91]}
YEARS, PAIRS = 2.25, 60_000
ONE_LAG = van_bragt.PriceUpdate(0.4, [0.6], 0.111, 0.0067, DUTCH.rates, 0.16)


@pytest.fixture(scope="module")
def paths():
    """Small steps of (15) and (22), with (19) and (14) each quarter: index, bank and factor."""
    generator, steps, kappa, sigma = np.random.default_rng(0), 12, 0.2, 0.04
    step, seasons = 0.25 / steps, np.exp(MODEL.seasonality)
    factor, log_bank, motion = np.zeros((3, 2, PAIRS))
    # Held in units of the bank account less income, where accrual is no change at all.
    lagged = [100 / seasons[0], 97 / seasons[3], 91 / seasons[2]]
    history = {0: (np.full((2, PAIRS), 100.0), np.ones((2, PAIRS)), factor)}
    for quarter in range(1, 10):
        for time in (quarter - 1) / 4 + step * (np.arange(steps) + 0.5):
            price, own = np.sqrt(step) * generator.standard_normal((2, 1, PAIRS)) * [[1], [-1]]
            forward = np.log(SLOPED.discount(time - step / 2) / SLOPED.discount(time + step / 2))
            drift = forward + step * (sigma * (1 - np.exp(-kappa * time)) / kappa) ** 2 / 2
            halfway = factor * (1 - kappa * step / 2) + sigma * (0.6 * price + 0.8 * own) / 2
            factor = factor - kappa * halfway * step + sigma * (0.6 * price + 0.8 * own)
            log_bank, motion = log_bank + drift + halfway * step, motion + price
        efficient = 88 * np.exp(0.15 * motion - 0.15**2 * quarter / 8)
        lagged.insert(0, 0.3 * efficient + lagged[0] - 0.4 * lagged[1] + 0.1 * lagged[2])
        index = lagged[0] * np.exp(log_bank - 0.02 * quarter / 4) * seasons[quarter % 4]
        history[quarter] = index, np.exp(log_bank), factor
    return history


def simulated(values, other_error=0.0):
    pairs = values.mean(axis=0)
    return pytest.approx(pairs.mean(), abs=4 * np.hypot(pairs.std() / PAIRS**0.5, other_error))


@pytest.mark.parametrize("quarter", [1, 2, 3, 9])
def test_the_discounted_index_and_the_forward_match_simulation(paths, quarter):
    index, bank, _ = paths[quarter]
    assert MODEL.discounted_index(quarter / 4, **STATE) == simulated(index / bank)
    assert simulated((index - MODEL.forward(quarter / 4, **STATE)) / bank) == 0
    assert MODEL.forward_value(90, quarter / 4, **STATE) == simulated((index - 90) / bank)


@pytest.mark.parametrize("first", [0, 2])
def test_a_swap_is_worth_its_simulated_payments(paths, first):
    value = 0
    for quarter in range(first, 9):
        (before, _, factor), (after, bank, _) = paths[quarter], paths[quarter + 1]
        floating = 1 / MODEL.rates.bond(quarter / 4, (quarter + 1) / 4, factor) - 1
        value = value + (after - before - floating * before) / bank
    assert MODEL.swap_value(YEARS, **STATE, start=first / 4) == simulated(value)


@pytest.mark.parametrize(("kind", "strike"), [("put", 80), ("put", 95), ("call", 110)])
def test_every_route_to_an_option_matches_simulation(paths, kind, strike):
    index, bank, _ = paths[9]
    payoffs = np.maximum(index - strike if kind == "call" else strike - index, 0) / bank
    assert MODEL.option(kind, strike, YEARS, **STATE) == simulated(payoffs)
    for estimate in (
        MODEL.option_monte_carlo(kind, strike, YEARS, **STATE, scenarios=200_000, seed=1),
        MODEL.simulate(YEARS, **STATE, seed=2).option(kind, strike),
    ):
        assert estimate.value == simulated(payoffs, estimate.standard_error)


def test_the_matched_variance_is_that_of_the_simulated_index():
    model = replace(MODEL, seasonality=[0])
    scenarios = model.simulate(YEARS, 100, scenarios=200_000)
    second = scenarios.mean(scenarios.discount[-1] * scenarios.index[-1] ** 2)
    expected = model.forward(YEARS, 100) ** 2 * np.exp(model.matched_variance(YEARS, 100))
    assert second.value == pytest.approx(
        SLOPED.discount(YEARS) * expected, abs=4 * second.standard_error
    )


@pytest.mark.parametrize(("kappa", "sigma"), [(0.2, 0.04), (0, 0.02), (1e-9, 0.02), (0.2, 0)])
def test_scenarios_reprice_the_curve_and_keep_the_martingales(kappa, sigma):
    model = replace(DUTCH, rates=HullWhite(SLOPED, kappa, sigma), correlation=-0.5)
    scenarios = model.simulate(6, 100, 90, scenarios=40_000)
    years, discount = scenarios.times, scenarios.discount
    later_bond = model.rates.bond(6, 10, scenarios.rate_factor[-1])
    for values, expected in [
        (discount, SLOPED.discount(years)),
        (discount[-1] * later_bond, SLOPED.discount(10)),
        (discount * scenarios.efficient, model.discounted_efficient(years, 90)),
        (discount * scenarios.index, model.discounted_index(years, 100, 90)),
    ]:
        found = scenarios.mean(values)
        assert np.all(np.abs(found.value - expected) <= 4 * found.standard_error + 1e-10)


def test_one_lag_gives_the_printed_closed_forms():
    years = np.array([1, 4, 10])
    stale, payout, bond = 0.6**years, np.exp(-0.0067 * years), np.exp(-0.035 * years)
    value, delta = payout * (90 * (1 - stale) + 100 * stale), payout * (1 - stale + 0.4 * stale)
    assert ONE_LAG.forward(years, 100, 90) == pytest.approx(value / bond)
    assert ONE_LAG.forward_delta(years) == pytest.approx(delta / bond)
    assert ONE_LAG.swap_value(years[1:], 100, 90, start=1) == pytest.approx(value[1:] - value[0])
    assert ONE_LAG.swap_delta(years[1:], start=1) == pytest.approx(delta[1:] - delta[0])


def test_equilibrium_gives_cash_and_carry_and_a_worthless_total_return_swap():
    assert DUTCH.forward(7, 100) == pytest.approx(100 * np.exp((0.035 - 0.0067) * 7))
    assert replace(DUTCH, income_yield=0).swap_value(7, 100) == pytest.approx(0, abs=1e-10)


def test_deltas_are_the_response_to_a_move_in_the_efficient_price():
    bumped = {**STATE, "efficient_level": 89, "level": 100 + 0.3 * np.exp(0.02)}
    for price, delta in [
        (MODEL.forward, MODEL.forward_delta),
        (MODEL.swap_value, MODEL.swap_delta),
    ]:
        assert price(YEARS, **bumped) - price(YEARS, **STATE) == pytest.approx(delta(YEARS))


def test_the_efficient_price_is_recovered_from_quotes():
    years, known = [0.5, 1, 3], {"level": 100, "past_levels": [97, 91]}
    forwards, swaps = MODEL.forward(years, **STATE), MODEL.swap_value(years, **STATE, start=0.25)
    assert MODEL.efficient_level_from_forwards(forwards, years, **known) == pytest.approx(88)
    assert MODEL.efficient_level_from_swaps(swaps, years, **known, start=0.25) == pytest.approx(88)


def test_past_levels_accrue_at_the_short_rate_less_income():
    expected = [97 * np.exp((0.06 - 0.02) / 4), 91 * np.exp((0.06 + 0.03 - 2 * 0.02) / 4)]
    assert MODEL.accrued_levels([97, 91], [0.06, 0.03]) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["exact", "two_moments", "as_printed_repaired"])
@pytest.mark.parametrize("years", [1, 3, 10])
def test_full_confidence_matches_quantlibs_equity_option_under_hull_white(method, years):
    today, basis = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    income, curve = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, rate, basis)) for rate in (0.0067, 0.035)
    )
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), 0.111, basis)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        income,
        curve,
        ql.BlackVolTermStructureHandle(volatility),
    )
    engine = ql.AnalyticBSMHullWhiteEngine(0.16, process, ql.HullWhite(curve, 0.0341, 0.0097))
    for strike in (30, 50, 70, 100, 150, 250):
        payoff = ql.PlainVanillaPayoff(ql.Option.Put, strike)
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 365 * years))
        option.setPricingEngine(engine)
        found = DUTCH.with_confidence(1).option("put", strike, years, 100, method=method)
        assert found == pytest.approx(option.NPV(), abs=1e-8)


@pytest.mark.parametrize("strike", [30, 70, 105, 250])
def test_no_confidence_leaves_an_option_on_the_bank_account(strike):
    frozen = DUTCH.with_confidence(0)
    bond, deviation = np.exp(-0.105), frozen.rates.integral_variance(3) ** 0.5
    forward = 100 * np.exp(-3 * 0.0067) / bond
    expected = ql.blackFormula(ql.Option.Put, strike, forward, deviation, bond)
    assert frozen.option("put", strike, 3, 100) == pytest.approx(expected, abs=1e-8)


def put_by_convolution(model, strike, periods):
    """With no correlation, the distribution of w + R(w' + R'(…)) is carried back on a grid."""
    c, d = model.coefficients(periods)
    years, deviation = periods / model.periods_per_year, model.rates.integral_variance
    weights, spread = np.r_[d.sum(), c], model.volatility / model.periods_per_year**0.5
    nodes, shares = np.polynomial.hermite_e.hermegauss(12)
    growth, grid = np.exp(spread * nodes - spread**2 / 2), np.linspace(-8, 16, 4801)
    values, masses = weights[-1:], np.ones(1)
    for weight in weights[-2::-1]:
        position = (weight + np.outer(values, growth).ravel() - grid[0]) / (grid[1] - grid[0])
        cell = np.clip(np.round(position), 1, len(grid) - 2).astype(int)
        mass, offset = np.outer(masses, shares / shares.sum()).ravel(), position - cell
        offset = np.clip(offset, -1, 1)
        # Sharing between three points keeps the mean and the variance.
        parts = {-1: offset * (offset - 1) / 2, 0: 1 - offset**2, 1: offset * (offset + 1) / 2}
        values = grid
        masses = sum(np.bincount(cell + n, mass * part, len(grid)) for n, part in parts.items())
    index, cash = np.exp(-model.income_yield * years) * grid, strike * np.exp(-0.035 * years)
    d1 = np.log(cash / np.maximum(index, 1e-99)) / deviation(years) ** 0.5
    half = deviation(years) ** 0.5 / 2
    return masses @ (cash * ndtr(d1 + half) - index * ndtr(d1 - half))


@pytest.mark.parametrize("confidence", [0.05, 0.1, 0.2, 0.404, 0.7, 0.95])
@pytest.mark.parametrize("count", [1, 12])
def test_the_exact_price_is_within_a_millionth_of_notional(confidence, count):
    model = replace(DUTCH, correlation=0, periods_per_year=count).with_confidence(confidence)
    expected = put_by_convolution(model, 1, 10 * count)
    assert model.option("put", 1, 10, 1) == pytest.approx(expected, abs=1e-6)


def test_the_repaired_formula_is_the_double_sum_and_the_printed_one_is_not():
    years = np.arange(4)
    terms = 100 * np.exp(3 * (0.035 - 0.0067)) * np.array([0.6**3, 0.4 * 0.6**2, 0.4 * 0.6, 0.4])
    kappa, sigma, decay = 0.0341, 0.0097, np.exp(-0.0341 * years)
    rates = (sigma / kappa) ** 2 * (years + (2 * decay - decay**2 / 2 - 1.5) / kappa)
    cross = 2 * 0.16 * sigma * 0.111 / kappa * (years - (1 - decay) / kappa)
    variance = rates + 0.111**2 * years + cross
    assert ONE_LAG.efficient_variance(years) == pytest.approx(variance)

    second = sum(terms[i] * terms[j] * np.exp(variance[min(i, j)]) for i in years for j in years)
    found = ONE_LAG.matched_variance(3, 100, "as_printed_repaired")
    assert found == pytest.approx(np.log(second / terms.sum() ** 2))

    printed = {i: terms[4 - i] for i in (1, 2, 3)}
    second = sum(
        printed[i] * printed[j] * np.exp(variance[i]) for i in printed for j in range(i, 4)
    )
    found = ONE_LAG.matched_variance(3, 100, "as_printed")
    assert found == pytest.approx(np.log(second / terms.sum()))
    with pytest.raises(InputError, match="negative variance"):
        ONE_LAG.option("put", 1, 3, 1, method="as_printed")


@settings(derandomize=True, database=None, deadline=None, max_examples=30)
@given(st.floats(0, 1), st.floats(-1, 1), st.floats(10, 300), st.integers(0, 8))
def test_options_obey_parity_convexity_and_units(confidence, correlation, strike, years):
    model = replace(DUTCH, correlation=correlation).with_confidence(confidence)
    strikes = strike * np.array([0.9, 1, 1.1])
    puts = model.option("put", strikes, years, 100, 95)
    call = model.option("call", strike, years, 100, 95)
    assert call - puts[1] == pytest.approx(model.forward_value(strike, years, 100, 95), abs=1e-4)
    assert np.all(np.diff(puts) >= -2e-4)
    assert np.diff(puts, 2) >= -4e-4
    assert puts[1] == pytest.approx(
        100 * model.option("put", strike / 100, years, 1, 0.95), abs=1e-4
    )


@pytest.mark.parametrize("years", [1, 2, 5])
def test_options_far_from_the_money_are_worth_nothing(years):
    for confidence in (1e-9, 0.05, 0.404, 0.999, 1 - 1e-9):
        model = DUTCH.with_confidence(confidence)
        assert model.option("put", 20, years, 100) / 100 < 1e-6
        assert model.option("call", 600, years, 100) / 100 < 1e-6


def test_monte_carlo_errors_match_the_scatter_between_seeds():
    runs = [
        DUTCH.option_monte_carlo("put", 100, 10, 100, scenarios=2000, seed=n) for n in range(200)
    ]
    exact = DUTCH.option("put", 100, 10, 100)
    scores = np.array([(run.value - exact) / run.standard_error for run in runs])
    assert scores.mean() == pytest.approx(0, abs=4 / np.sqrt(200))
    assert scores.std() == pytest.approx(1, abs=4 / np.sqrt(400))


def test_a_seed_gives_the_same_result_on_any_number_of_threads():
    def run(threads, seed):
        contract = {"maturity": 10, "level": 100, "scenarios": 40_000, "seed": seed}
        with threadpool_limits(threads):
            paths = DUTCH.simulate(**contract).option("put", 100)
            return paths, DUTCH.option_monte_carlo("put", 100, **contract)

    assert run(1, 7) == run(2, 7) == run(4, 7)
    assert run(1, 7) != run(1, 8)


def test_monte_carlo_memory_does_not_grow_with_the_scenarios():
    tracemalloc.start()
    DUTCH.option_monte_carlo("put", 100, 2, 100, scenarios=2_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # One number a scenario would already take 16 MB.
    assert peak < 4e6


def test_the_documented_calls_give_floats_and_broadcast():
    update = van_bragt.PriceUpdate(
        confidence=0.4,
        lag_weights=[1.03, -0.43],
        volatility=0.111,
        income_yield=0.0067,
        rates=HullWhite(ZeroCurve.flat(0.035), mean_reversion=0.0341, volatility=0.0097),
        correlation=0.16,
    )
    forward = update.forward(maturity=10, level=100, efficient_level=95)
    put = update.option("put", strike=100, maturity=10, level=100, efficient_level=95)
    assert type(forward) is type(put) is float
    assert update.option("put", [[90], [100]], [5, 10], 100, 95)[1, 1] == put
    estimate = update.option_monte_carlo("put", [90, 100], 10, 100, 95, scenarios=100_000)
    assert estimate.value[1] == pytest.approx(put, abs=4 * estimate.standard_error[1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(DUTCH, volatility=-0.1), "volatility"),
        (lambda: replace(DUTCH, volatility=11.1).option("put", 100, 10, 100), "volatility"),
        (lambda: replace(DUTCH, correlation=1.1), "correlation"),
        (lambda: replace(DUTCH, income_yield=np.nan), "income_yield"),
        (lambda: replace(DUTCH, rates=SLOPED), "rates"),
        (lambda: replace(DUTCH, seasonality=[0, 0.1]), "seasonality"),
        (lambda: DUTCH.forward(2.5, 100), "maturity must fall on the index's dates"),
        (lambda: DUTCH.forward(-1, 100), "maturity"),
        (lambda: DUTCH.forward(1, 0), "level"),
        (lambda: DUTCH.forward(1, 100, -5), "efficient_level"),
        (lambda: DUTCH.forward(1, 100, [90, 95]), "efficient_level"),
        (lambda: DUTCH.forward(1, 100, past_levels=[np.nan]), "past_levels"),
        (lambda: DUTCH.swap_value(2, 100, start=2), "start"),
        (lambda: DUTCH.swap_delta(1, start=3), "start"),
        (lambda: DUTCH.option("put", -1, 1, 100), "strike"),
        (lambda: DUTCH.option("put", 100, 1, 100, method="levy"), "method"),
        (lambda: DUTCH.option_monte_carlo("put", 100, 1, 100, scenarios=1), "scenarios"),
        (lambda: DUTCH.simulate([1, 2], 100), "one maturity"),
        (lambda: DUTCH.accrued_levels([97, 91], [0.03]), "short_rates"),
        (lambda: DUTCH.efficient_level_from_forwards(1, 1, 100), "too low"),
        (lambda: DUTCH.efficient_level_from_forwards(100, 0, 100), "imply none"),
    ],
)
def test_an_impossible_parameter_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
