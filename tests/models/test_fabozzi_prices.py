"""The closed forms, against small steps of the paper's differential equations."""

from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from replication import InputError
from replication.models import fabozzi
from replication.models.fabozzi import (
    IPD_MODEL,
    PiecewiseVolatility,
    RiskPrices,
    ScenarioPath,
    SeasonalWave,
    TrendReversion,
)
from replication.rates import ZeroCurve

pytestmark = pytest.mark.filterwarnings("error")

SLOPED = ZeroCurve([1, 2, 5], [0.01, 0.03, 0.05])
FLAT = ZeroCurve.flat(0.04)
MODEL = TrendReversion(
    alpha=4.0,
    beta=0.05,
    theta=0.6,
    sigma=PiecewiseVolatility([0.25, 0.75], [0.1, 0.3, 0.15], yearly=True),
    shape=SeasonalWave(0.03, -0.02),
)
STATE = {"level": 80, "time": 10.5, "risk_price": 0.4}
# A geometric Brownian motion that grows at FLAT's rate.
WALK = TrendReversion(alpha=0, beta=0.04 - 0.2**2 / 2, theta=0, sigma=0.2)
PATHS = 40_000


def trend(time):
    return 4 + 0.05 * time + 0.03 * np.sin(2 * np.pi * time) - 0.02 * np.cos(2 * np.pi * time)


def volatility(time):
    return 0.1 if time % 1 < 0.25 else 0.3 if time % 1 < 0.75 else 0.15


@pytest.fixture(scope="module")
def monthly():
    """Levels each month for three years, by midpoint steps of (7)."""
    generator, step = np.random.default_rng(0), 1 / 48
    logs = [np.full(PATHS, np.log(80))]
    for time in 10.5 + step * np.arange(3 * 48):
        sigma, gap = volatility(time + step / 2), logs[-1] - trend(time)
        push = sigma * (np.sqrt(step) * generator.standard_normal(PATHS) - 0.4 * step)
        reversion = 0.6 * step * (gap + (push - 0.6 * step * gap) / 2)
        logs.append(logs[-1] + trend(time + step) - trend(time) - reversion + push)
    return np.exp(logs[::4])


def simulated(values, other_error=0.0):
    error = np.hypot(values.std() / np.sqrt(len(values)), other_error)
    return pytest.approx(values.mean(), abs=4 * error)


@pytest.mark.parametrize("month", [1, 7, 36])
def test_futures_and_options_match_simulation(monthly, month):
    state, discount = {**STATE, "maturity": month / 12}, SLOPED.discount(month / 12)
    assert MODEL.futures(**state) == simulated(monthly[month])
    for kind, payoff in {"call": monthly[month] - 85, "put": 85 - monthly[month]}.items():
        assert MODEL.option(kind, 85, SLOPED, **state) == simulated(discount * payoff.clip(0))


@pytest.mark.parametrize(
    ("model", "sigma"),
    [
        (MODEL, volatility),
        (replace(MODEL, sigma=0.2), lambda time: 0.2),
        (replace(MODEL, sigma=0.2, theta=0), lambda time: 0.2),
        (
            replace(MODEL, sigma=PiecewiseVolatility([5, 11.2], [0.5, 0.1, 0.3])),
            lambda time: 0.1 if time < 11.2 else 0.3,
        ),
    ],
)
def test_the_moments_solve_their_differential_equations(model, sigma):
    def slopes(time, moments):
        gap, variance = moments
        return [
            -model.theta * gap - 0.4 * sigma(time),
            sigma(time) ** 2 - 2 * model.theta * variance,
        ]

    start = [np.log(80) - trend(10.5), 0]
    solved = solve_ivp(slopes, (10.5, 12.8), start, rtol=1e-10, atol=1e-12, max_step=0.1)
    expected = solved.y[:, -1] + [trend(12.8), 0]
    assert model.log_moments(**STATE, maturity=2.3) == pytest.approx(expected, abs=1e-7)


def test_the_eurex_payoff_matches_simulation(monthly):
    found = MODEL.annual_return_futures(**STATE, maturity=31 / 12)
    assert found == simulated(100 * monthly[31] / monthly[19])
    begun = MODEL.annual_return_futures(**STATE, maturity=0.5, base_level=90)
    assert begun == simulated(100 * monthly[6] / 90)


@pytest.mark.parametrize("start", [0, 1])
def test_the_swap_spread_makes_the_simulated_payments_worth_nothing(monthly, start):
    levels, discounts = monthly[12 * start :: 3], SLOPED.discount(np.arange(4 * start, 13) / 4)
    floating = discounts[:-1] / discounts[1:] - 1
    spread = MODEL.swap_spread(SLOPED, **STATE, maturity=3, start=start)
    payments = np.diff(levels, axis=0) - (floating + spread / 4)[:, None] * levels[:-1]
    assert simulated(discounts[1:] @ payments) == 0


def test_the_printed_spread_is_zero_for_an_index_that_grows_at_the_rate():
    state = (FLAT, 100, 3, 5)
    assert WALK.swap_spread(*state) == pytest.approx(0, abs=1e-14)
    assert WALK.swap_spread(*state, as_printed=True) == pytest.approx(0, abs=1e-14)


def test_exact_steps_have_the_same_joint_distribution(monthly):
    exact = np.log(MODEL.simulate(**STATE, dates=[0.25, 1, 2.5], paths=PATHS, seed=1)).T
    for ours, theirs in zip(
        *(
            np.diff(logs, axis=0, prepend=np.log(80))
            for logs in (exact, np.log(monthly[[3, 12, 30]]))
        ),
        strict=True,
    ):
        for power in (1, 2):
            error = np.std(ours**power) / np.sqrt(PATHS)
            assert np.mean(ours**power) == simulated(theirs**power, error)


def test_the_knock_in_put_and_the_note_match_simulation(monthly):
    state, discount = {**STATE, "maturity": 3, "paths": PATHS, "seed": 1}, SLOPED.discount(3)
    final, knocked = monthly[-1], monthly.min(axis=0) < 62
    put = fabozzi.knock_in_put(MODEL, 90, 62, SLOPED, **state)
    assert put.value == simulated(discount * knocked * (90 - final).clip(0), put.standard_error)
    note = fabozzi.protected_note(MODEL, 110, 62, SLOPED, **state)
    repaid = np.clip(final, np.where(knocked, 0, 80), 110)
    assert note.value == simulated(discount * repaid, note.standard_error)


def test_the_knock_in_put_runs_from_nothing_to_the_european():
    state = {"curve": FLAT, "level": 100, "time": 0, "maturity": 2}
    never, already = (fabozzi.knock_in_put(WALK, 95, each, **state) for each in (1e-3, 101))
    assert never.value == 0
    european = WALK.option("put", 95, **state)
    assert already.value == pytest.approx(european, abs=4 * already.standard_error)


def test_no_reversion_matches_quantlibs_black_scholes_and_barrier_prices():
    today, basis = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, basis)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.2, basis)),
    )
    terms = ql.PlainVanillaPayoff(ql.Option.Put, 100), ql.EuropeanExercise(today + 730)
    european = ql.VanillaOption(*terms)
    european.setPricingEngine(ql.AnalyticEuropeanEngine(process))
    assert WALK.option("put", 100, FLAT, 100, 7, 2) == pytest.approx(european.NPV())

    # Broadie, Glasserman and Kou's shift turns monthly fixings into continuous ones.
    shifted = 75 * np.exp(-0.5826 * 0.2 / np.sqrt(12))
    barrier = ql.BarrierOption(ql.Barrier.DownIn, shifted, 0, *terms)
    barrier.setPricingEngine(ql.AnalyticBarrierEngine(process))
    found = fabozzi.knock_in_put(WALK, 100, 75, FLAT, 100, 7, 2)
    assert found.value == pytest.approx(barrier.NPV(), abs=4 * found.standard_error)


def test_rounding_in_the_maturity_adds_no_fixing():
    def price(maturity):
        return fabozzi.knock_in_put(WALK, 100, 95, FLAT, 100, 0, maturity, 0, 10, paths=500).value

    assert price(0.1 * 3) == pytest.approx(price(0.3))


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.floats(0, 3), st.floats(0.01, 0.5), st.floats(0.05, 30), st.floats(-3, 3))
def test_parity_holds_and_the_price_of_risk_is_recovered(theta, sigma, maturity, risk_price):
    model, state = TrendReversion(4, 0.03, theta, sigma), (80, 10, maturity)
    futures = model.futures(*state, risk_price)
    call, put = (model.option(kind, 90, SLOPED, *state, risk_price) for kind in ("call", "put"))
    assert call - put == pytest.approx(SLOPED.discount(maturity) * (futures - 90), abs=1e-8)
    assert model.implied_risk_price(futures, *state) == pytest.approx(risk_price, abs=1e-9)


def test_an_index_without_noise_follows_a_scenario_path():
    model = TrendReversion(0, 0, 0.5, 0, ScenarioPath([0, 1, 2, 4], [100, 80, 75, 90]))
    assert model.futures(100, 0, [1, 2, 4]) == pytest.approx([80, 75, 90])
    assert model.futures(100, 0, np.linspace(0, 4, 50)).min() >= 75 - 1e-9
    with pytest.raises(InputError, match="scenario path"):
        model.futures(100, 0, 5)


def test_the_printed_mean_is_right_only_from_time_zero():
    assert IPD_MODEL.log_mean_as_printed(3, 0, 5) == pytest.approx(
        IPD_MODEL.log_moments(3, 0, 5)[0]
    )
    shortfall = IPD_MODEL.log_moments(3, 62, 5)[0] - IPD_MODEL.log_mean_as_printed(3, 62, 5)
    assert shortfall == pytest.approx(0.1045 * 62 * (1 - np.exp(-0.1165 * 5)))


@pytest.mark.parametrize(("first", "second"), [(0, 0), (6, 9), (9, 6), (6, 18), (3, 24)])
def test_return_covariances_match_simulation(monthly, first, second):
    # The simulation starts half way through the volatility's year, and (19) at time zero.
    model = replace(
        MODEL, sigma=PiecewiseVolatility([0.25, 0.5, 0.75], [0.3, 0.15, 0.1, 0.3], True)
    )
    returns = np.log(monthly[[first + 12, second + 12]] / monthly[[first, second]])
    products = np.prod(returns - returns.mean(axis=1, keepdims=True), axis=0)
    assert model.return_covariance(first / 12, second / 12, 1) == simulated(products)


def test_the_printed_covariance_is_right_apart_and_wrong_in_overlap():
    theta, tau, t1 = 0.1165, 1.5, 2

    def e(years):
        return np.exp(theta * years)

    scale = 0.131**2 / (2 * theta)
    apart = scale * e(-t1 - 5) * (e(-tau) - 1) * (e(tau) - 1) * (e(2 * t1) + e(-tau))
    assert IPD_MODEL.return_covariance(t1, 5, tau) == pytest.approx(apart)
    assert IPD_MODEL.return_covariance(t1, 5, tau, as_printed=True) == pytest.approx(apart)
    scale, shared = scale * e(-t1 - 3 - tau), 2 * e(2 * t1 + tau) + 2 - e(2 * t1) - e(2 * 3)
    printed = IPD_MODEL.return_covariance(t1, 3, tau, as_printed=True)
    assert printed == pytest.approx(scale * (shared - 2 * e(-tau)))
    mended = scale * (shared - e(-tau) - e(tau))
    assert IPD_MODEL.return_covariance(t1, 3, tau) == pytest.approx(mended)


@pytest.mark.parametrize("lag", [1, 2, 9])
def test_the_long_run_autocorrelation_is_the_limit_of_the_covariances(lag):
    covariance, variance = (IPD_MODEL.return_covariance(300, 300 + n / 4, 0.25) for n in (lag, 0))
    assert IPD_MODEL.return_autocorrelation(lag, 0.25) == pytest.approx(covariance / variance)
    assert covariance < 0


def test_the_documented_calls_follow_the_printed_formulas():
    trend = fabozzi.TrendReversion(alpha=0.7771, beta=0.1045, theta=0.1165, sigma=0.131)
    state = {"level": 1200, "time": 62, "maturity": 5, "risk_price": 0.7}
    premium, decay = 0.7 * 0.131 / 0.1165, np.exp(-0.1165 * 5)
    mean = 0.7771 + 0.1045 * 67 - premium + (np.log(1200) - 0.7771 - 0.1045 * 62 + premium) * decay
    variance = 0.131**2 / (2 * 0.1165) * (1 - decay**2)
    futures = trend.futures(**state)
    put = trend.option("put", strike=1500, curve=ZeroCurve.flat(0.035), **state)
    assert type(futures) is type(put) is float
    assert futures == pytest.approx(np.exp(mean + variance / 2))
    expected = ql.blackFormula(ql.Option.Put, 1500, futures, variance**0.5, np.exp(-0.175))
    assert put == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(WALK, sigma=-0.1), "sigma"),
        (lambda: replace(WALK, theta=-0.1), "theta"),
        (lambda: replace(WALK, beta=np.nan), "beta"),
        (lambda: replace(WALK, shape=3), "shape"),
        (lambda: WALK.futures(0, 0, 1), "level"),
        (lambda: WALK.futures(100, np.nan, 1), "time"),
        (lambda: WALK.futures(100, 0, -1), "maturity"),
        (lambda: WALK.futures(100, 0, 1, np.nan), "risk_price"),
        (lambda: WALK.option("put", 100, 0.04, 100, 0, 1), "curve"),
        (lambda: WALK.swap_spread(FLAT, 100, 0, 1.1), "maturity"),
        (lambda: WALK.swap_spread(FLAT, 100, 0, 1, start=1), "maturity"),
        (lambda: WALK.annual_return_futures(100, 0, 0.5), "base_level"),
        (lambda: WALK.simulate(100, 0, [2, 1]), "dates"),
        (lambda: WALK.return_autocorrelation(0.5, 1), "lag"),
        (lambda: replace(WALK, sigma=0).implied_risk_price(90, 100, 0, 1), "sigma"),
        (lambda: SeasonalWave(np.nan, 0), "sine"),
        (lambda: PiecewiseVolatility([1], [0.1]), "values"),
        (lambda: PiecewiseVolatility([2, 1], [0.1] * 3), "breaks"),
        (lambda: ScenarioPath([0, 0], [1, 2]), "times"),
        (lambda: RiskPrices([2, 1], [0, 0]), "maturities"),
    ],
)
def test_an_impossible_parameter_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
