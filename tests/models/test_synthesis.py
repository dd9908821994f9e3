"""The synthesis, against a simulation of its equations, statsmodels and the papers' own models."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from replication import InputError, Market, PriceIndex, read_index
from replication.models import fabozzi, geltner_fisher, synthesis, van_bragt
from replication.models.synthesis import Dynamics, Prior, Synthesis, priors
from replication.models.synthesis._filtering import posterior_at
from replication.rates import HullWhite, ZeroCurve

TRUTH = {"lag": 1.5, "immediate": 0.2, "transient": 0.7, "reversion": 0.3, "drift_spread": 0.2}
CURVE = ZeroCurve([1, 10], [0.01, 0.05])


def as_index(logs, count):
    frequency = {1: "Y", 4: "Q", 12: "M"}[count]
    periods = pd.period_range("1700", periods=len(logs), freq=frequency)
    return PriceIndex(pd.Series(100 * np.exp(logs), periods))


def simulate(years, paths, state=(0, 0, 0), growth=None, sigma=1.0, count=1, seed=0):
    """Small steps of the equations in words: a trend, a gap, and a follower of their sum."""
    generator, step = np.random.default_rng(seed), 1 / 96
    lag, share, transient, theta, spread = TRUTH.values()
    drift, gap, backlog = (np.full(paths, float(each)) for each in state)
    trend, follower, levels = -gap, -backlog, []
    for tick in range(96 * years + 1):
        price = trend + gap
        if tick % (96 // count) == 0:
            levels.append(share * price + (1 - share) * follower)
        shocks = sigma * step**0.5 * generator.standard_normal((3, paths))
        follower = follower + (price - follower) * step / lag
        rate = drift if growth is None else growth(tick * step)
        trend = trend + rate * step + (1 - transient) ** 0.5 * shocks[0]
        gap = gap - theta * gap * step + transient**0.5 * shocks[1]
        drift = drift - 0.035 * drift * step + spread * 0.07**0.5 * shocks[2]
    return np.array(levels) - levels[0]


@pytest.fixture(scope="module")
def fitted():
    return synthesis.fit(read_index("case-shiller-10", end="2008-09"))


def test_moments_are_those_of_the_simulated_equations():
    own, state, years = Dynamics(**TRUTH), (0.3, -1.0, 0.8), np.array([1.0, 4.0])
    paths = simulate(4, 20_000, state)[[1, 4]]
    assert own._loadings(years)[0] @ [*state, 0] == pytest.approx(paths.mean(axis=1), abs=0.035)
    found = own._covariance(np.zeros((1, 4, 4)), years[[0, 0, 1]], years[[0, 1, 1]]) * own._scale
    assert found[0] == pytest.approx(np.cov(paths)[np.triu_indices(2)], rel=0.04)


def test_the_filter_is_statsmodels(made_up):
    index, own = made_up("1980", "2020", "Y"), Dynamics(**TRUTH, noise=0.2)
    posterior = posterior_at(index, np.array([40]), Prior(candidates=own))
    (moved,), (shock,) = own._step(1.0)
    logs = np.log(index.levels.to_numpy()) - 0.037 * np.arange(41)
    reference = KalmanFilter(1, 4, tolerance=0)
    reference.bind(logs[:, None].copy())
    reference["design"], reference["obs_cov"] = np.eye(4)[[3]], own._noise_variance[None]
    reference["transition"], reference["state_cov"] = moved, shock
    reference["selection"] = np.eye(4)
    reference.initialize_known(np.zeros(4), own._stationary[0] + np.diag([0, 0, 0, 1e9]))
    result = reference.filter()
    expected = result.filtered_state[:, -1] - [0, 0, 0, logs[-1]]
    assert posterior.states[0, 0] == pytest.approx(expected, abs=1e-6)
    assert posterior.state_covariances[0, 0] == pytest.approx(
        result.filtered_state_cov[..., -1], abs=1e-6
    )


def test_the_forward_is_the_path_without_shocks_when_the_trend_earns_carry(made_up):
    own = synthesis.fit(made_up("1980", "2020", "Y"), Prior(candidates=Dynamics(**TRUTH)))
    view, pricing = own.candidates.iloc[0], own.pricing(CURVE, 0.02)

    def carry(time):
        return 96 * np.log(CURVE.discount(time) / CURVE.discount(time + 1 / 96)) - 0.02

    state = (0, view["gap"], view["backlog"] / (1 - TRUTH["immediate"]))
    path = simulate(8, 1, state, carry, sigma=0)[:, 0]
    assert np.log(pricing.forward(np.arange(9)) / pricing.level) == pytest.approx(path, abs=5e-4)


def test_with_no_lag_and_no_reversion_it_is_cash_and_carry(made_up):
    walk = Dynamics(immediate=1)
    pricing = synthesis.fit(made_up("1980", "2020", "Y"), Prior(candidates=walk)).pricing(CURVE)
    years = np.array([0.3, 1, 7.5])
    assert pricing.forward(years) == pytest.approx(pricing.level / CURVE.discount(years))
    assert pricing.swap_spread(5) == pytest.approx(0, abs=1e-12)
    assert walk.return_autocorrelation(3) == pytest.approx(np.zeros((1, 3)), abs=1e-12)


@pytest.mark.parametrize("lag", [0.01, 0.1, 2])
def test_a_long_forward_grows_at_carry_however_short_the_lag(made_up, lag):
    own = synthesis.fit(made_up("1980", "2020", "Y"), Prior(candidates=Dynamics(lag=lag)))
    near, far = own.pricing(0.03).forward([50, 100])
    assert np.log(far / near) == pytest.approx(0.03 * 50, rel=1e-9)


def test_income_in_the_index_is_read_partly_as_a_boom_unless_the_prior_is_told(fitted):
    index = fitted.index
    total = PriceIndex(index.levels * np.exp(0.05 * np.arange(len(index)) / 12))
    untold, told = (synthesis.fit(total, Prior(growth)) for growth in (0.037, 0.087))
    assert told.forecast(5).mean == pytest.approx(fitted.forecast(5).mean + 0.25)
    assert untold.summary().loc["gap", "mean"] > fitted.summary().loc["gap", "mean"] + 0.05
    market = Market.load("case-shiller-10", rate=0.03)
    plain, warned = (
        Synthesis.fit(replace(market, index=each)).fit_warnings(5) for each in (index, total)
    )
    assert not plain
    assert "expects 3.7%" in warned[0]


@pytest.mark.parametrize("shape", [(0,), (3,), (2, 1, 3)])
def test_results_have_the_shape_of_the_horizons(fitted, shape):
    years, pricing = np.full(shape, 2.5), fitted.pricing(CURVE)
    assert fitted.forecast(years).mean.shape == shape
    assert pricing.option("put", 150, years).shape == shape
    assert pricing.expected_ratio(1, years).shape == shape
    assert Dynamics(lag=[1, 2]).impulse_response(years).shape == (2, *shape)


def test_a_fan_may_have_one_quantile(fitted):
    assert fitted.fan(1, 0.5).equals(fitted.fan(1)[[0.5]])


def test_with_a_lag_alone_it_passes_news_on_as_the_two_lag_papers_do():
    own, years = Dynamics(lag=1.5), np.arange(1, 6)
    weight = 1 - np.exp(-1 / 1.5)
    reached = own.impulse_response(years)[0]
    assert reached == pytest.approx(geltner_fisher.IndexLag.exponential(weight).pass_through(years))
    rule = van_bragt.PriceUpdate(weight, [1 - weight], 0.1, 0, HullWhite(ZeroCurve.flat(0)))
    assert reached == pytest.approx(rule.forward(years, 100, 101, [100]) - 100)


def test_with_reversion_alone_it_is_fabozzis_process():
    own = Dynamics(immediate=1, transient=1, reversion=0.3)
    theirs = fabozzi.TrendReversion(0, 0.03, 0.3, 0.1)
    expected = [theirs.return_autocorrelation(lag, period=1) for lag in (1, 2, 3)]
    assert own.return_autocorrelation(3)[0] == pytest.approx(expected)


def test_momentum_and_then_reversal():
    first, *_, sixth = Dynamics(lag=1, transient=0.92).return_autocorrelation(6)[0]
    assert first > 0.4
    assert sixth < -0.05


def test_a_candidate_is_recovered_from_its_own_data():
    truth = 0.08 * simulate(60, 12, count=12)
    choices = Dynamics(**TRUTH | {"immediate": [0.05, 0.2, 0.6, 1]})
    weights = [
        synthesis.fit(as_index(logs, 12), Prior(0, candidates=choices)).candidates["weight"]
        for logs in truth.T
    ]
    assert np.mean(weights, axis=0).argmax() == 1
    assert np.mean(weights, axis=0)[1] > 0.7


@pytest.mark.parametrize("persistence", [0.0, 0.8])
def test_one_year_intervals_hold_on_truths_that_it_does_not_assume(persistence):
    """Quarterly autoregressions with fat tails, a season and errors of measurement."""
    generator, covered = np.random.default_rng(1), []
    for _ in range(30):
        shocks = 0.03 * (1 - persistence) * generator.standard_t(5, 200)
        returns = pd.Series(shocks / (1 - persistence)).ewm(alpha=1 - persistence).mean()
        logs = np.cumsum(0.01 + returns.to_numpy()) + np.tile([0, 0.02, 0.01, -0.03], 50)
        logs += 0.003 * generator.standard_normal(200)
        ends = np.arange(40, 196, 4)
        forecast = posterior_at(as_index(logs, 4), ends, Prior()).forecast(np.ones(1))
        covered.append(
            abs(forecast.probability_below((logs[ends + 4] - logs[ends])[:, None]) - 0.5)
        )
    assert 0.87 <= np.mean(np.array(covered) < 0.45) <= 0.97


def test_a_forecast_never_sees_what_follows_it(made_up):
    index, ends = made_up("1990-01", "2020-12"), np.array([72, 73, 200, 371])
    together = posterior_at(index, ends, Prior()).forecast(np.array([0.5, 3]))
    for row, end in enumerate(ends):
        alone = synthesis.fit(index.window(end=index.start + int(end))).forecast([0.5, 3])
        assert together.mean[row] == pytest.approx(alone.mean, rel=1e-9)
        assert together.deviation[row] == pytest.approx(alone.deviation, rel=1e-9)


def test_a_season_is_learned_from_six_years():
    pattern = np.tile([0, 0.03, 0.01, -0.02], 7)[:26]
    growth = synthesis.fit(as_index(0.037 / 4 * np.arange(26) + pattern, 4)).forecast([0.25, 0.5])
    assert growth.mean == pytest.approx(0.037 * np.array([0.25, 0.5]) - [0.02, 0.05], abs=1e-6)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from([1, 4, 12]),
    st.sampled_from([0, 1e-12, 0.02, 0.5]),
    st.floats(-0.3, 0.8),
    st.floats(-3, 3),
    st.integers(0, 99),
)
def test_any_six_years_give_finite_prices_that_obey_parity(count, noise, growth, jump, seed):
    returns = (growth + noise * np.random.default_rng(seed).standard_t(3, 6 * count)) / count
    returns[-1 - seed % 3] += jump
    own = synthesis.fit(as_index(np.r_[0, np.cumsum(returns)], count))
    years, pricing = np.array([0, 0.4, 5, 30]), own.pricing(CURVE, 0.01)
    assert np.isfinite(own.forecast(years[:3]).mean_of_exponential).all()
    call, put = (pricing.option(kind, pricing.level, years) for kind in ("call", "put"))
    parity = CURVE.discount(years) * (pricing.forward(years) - pricing.level)
    assert call - put == pytest.approx(parity, abs=1e-9 * pricing.forward(years).max())


def test_a_put_is_the_integral_of_its_payoff(fitted):
    pricing, strike = fitted.pricing(0.03), 160
    forward, widths = pricing.forward(2.3), fitted.forecast(2.3).deviations

    def density(log):
        return priors.TAIL_WEIGHTS @ norm.pdf(log, np.log(forward) - widths**2 / 2, widths)

    payoff = quad(lambda log: (strike - np.exp(log)) * density(log), 0, np.log(strike))[0]
    assert pricing.option("put", strike, 2.3) == pytest.approx(np.exp(-0.069) * payoff)


def test_the_expected_ratio_has_the_simulated_convexity(made_up):
    own = synthesis.fit(made_up("1980", "2020", "Y"), Prior(candidates=Dynamics(**TRUTH)))
    known = next(own.pricing(0.03).draws(1))
    sigma = known._posterior.volatility(np.array([3.0])).item() / Dynamics(**TRUTH)._scale[0] ** 0.5
    (first, shared), _ = np.cov(simulate(4, 20_000, sigma=sigma)[[3, 4]])
    convexity = np.log(known.expected_ratio(3, 4) * known.forward(3) / known.forward(4))
    assert convexity == pytest.approx(first - shared, rel=0.08)
    assert known.expected_ratio(0, 4) == pytest.approx(known.forward(4) / known.level)


def test_quotes_are_met_and_the_model_fills_in_beyond_them(fitted):
    plain = fitted.pricing(CURVE)
    met = plain.fitted_to([3, 0.7], [140, 165])
    assert met.forward([0.7, 3]) == pytest.approx([165, 140])
    assert met.forward(8) / met.forward(3) == pytest.approx(plain.forward(8) / plain.forward(3))
    assert met.fitted_to(1, 150).forward(1) == pytest.approx(150)


def test_the_band_and_the_fan_surround_their_centres(fitted):
    pricing, fan = fitted.pricing(CURVE), fitted.fan(2)
    lower, upper = pricing.forward_band(5, count=100)
    assert lower < pricing.forward(5) < upper < 1.5 * lower
    assert fan.iloc[0].to_numpy() == pytest.approx(fitted.index.levels.iloc[-1])
    assert (fan.index[-1], (fan.iloc[1:].diff(axis=1).min() > 0).sum()) == (pd.Period("2010-09"), 4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda f: synthesis.fit(f.index.window(start="2004")), "needs 6 years"),
        (lambda f: synthesis.fit(f.index.levels), "must be a PriceIndex"),
        (lambda f: synthesis.fit(f.index, 0.04), "prior must be a synthesis.Prior"),
        (lambda f: Prior(growth=[0.1, 0.2]), "growth must be one number"),
        (lambda f: Prior(volatility=[0.1, 0.2]), "volatility must be one number"),
        (lambda f: Prior(candidates=3), "candidates must be"),
        (lambda f: f.pricing(0.03).expected_ratio(-1, 2), "start must be from 0"),
        (lambda f: f.pricing(0.03).fitted_to(200, 90), "maturities must be from 0"),
        (lambda f: f.forecast(-1), "years must be from 0"),
        (lambda f: f.pricing(0.03).option("put", [1, 2], [1, 2, 3]), "strike"),
        (lambda f: f.pricing(0.03).fitted_to([1, 1], [90, 91]), "one forward for each"),
        (lambda f: f.pricing(0.03).forward_band(1, seed=-1), "seed"),
        (lambda f: Dynamics(lag=2, reversion=0.5), "must differ"),
        (lambda f: replace(Prior(), candidates=Dynamics()), "1 candidates and 240 weights"),
    ],
)
def test_bad_input_is_named(fitted, call, cause):
    with pytest.raises(InputError, match=cause):
        call(fitted)
