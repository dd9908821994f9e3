"""The paper's equations, each against a simulation that shares no code with it."""

from dataclasses import replace
from functools import cache

import numpy as np

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, same
from replication.claims.table_4 import paper_risk_prices, recover_table_4
from replication.models import fabozzi
from replication.models.fabozzi import IPD_MODEL
from replication.numerics import Estimate
from replication.rates import ZeroCurve

# A state like the paper's: 62 years after the trend's origin, and below the trend.
_LEVEL, _TIME, _RISK_PRICE, _YEARS = 1200.0, 62.0, 0.7, 3
_PIECEWISE = replace(IPD_MODEL, sigma=fabozzi.PiecewiseVolatility([_TIME + 1], [0.2, 0.1]))
_CURVE = ZeroCurve.flat(0.035)


@cache
def _euler_gaps() -> dict[bool, tuple[Array, Array, Array]]:
    """By small steps of (4) and (7), each quarter: what is left of a starting gap of one, of a λ
    of one, and of the shocks. The process is linear, so these add up to any case."""
    generator, steps, paths = np.random.default_rng(1), 48, 20_000
    left, charged, noise = 1.0, np.zeros(2), np.zeros((2, paths))
    quarters = [(left, charged, noise)]
    for step in range(steps * _YEARS):
        sigmas, kept = np.array([0.131, 0.2 if step < steps else 0.1]), 1 - IPD_MODEL.theta / steps
        shocks = np.outer(sigmas / np.sqrt(steps), generator.standard_normal(paths))
        left, charged, noise = kept * left, kept * charged + sigmas / steps, kept * noise + shocks
        if (step + 1) % (steps // 4) == 0:
            quarters.append((left, charged, noise))
    lefts, charges, noises = map(np.array, zip(*quarters, strict=True))
    return {bool(case): (lefts, charges[:, case], noises[:, case]) for case in (0, 1)}


def _euler(piecewise: bool = False, time: float = _TIME, risk_price: float = _RISK_PRICE) -> Array:
    """The log index: a row a quarter, and a column a path."""
    left, charged, noise = _euler_gaps()[piecewise]
    trend = IPD_MODEL.alpha + IPD_MODEL.beta * (time + np.arange(len(left)) / 4)
    gap = np.log(_level_at(time)) - trend[0]
    return (trend + gap * left - risk_price * charged)[:, None] + noise


def _level_at(time: float) -> float:
    return _LEVEL * np.exp(IPD_MODEL.beta * (time - _TIME))


def _moment(model: fabozzi.TrendReversion, order: int) -> Finding:
    logs = _euler(model is _PIECEWISE)[-1]
    simulated = Estimate.of_mean(logs if order == 1 else (logs - logs.mean()) ** 2)
    stated = model.log_moments(_LEVEL, _TIME, _YEARS, _RISK_PRICE)[order - 1]
    return matches_simulation(stated, simulated)


def mean() -> Finding:
    return _moment(IPD_MODEL, 1)


def variance() -> Finding:
    return _moment(IPD_MODEL, 2)


def piecewise_mean() -> Finding:
    return _moment(_PIECEWISE, 1)


def piecewise_variance() -> Finding:
    return _moment(_PIECEWISE, 2)


def futures() -> Finding:
    stated = IPD_MODEL.futures(_LEVEL, _TIME, _YEARS, _RISK_PRICE)
    return matches_simulation(stated, Estimate.of_mean(np.exp(_euler(False)[-1])))


def linear_mean_from_origin(time: float = 0.0) -> Finding:
    stated = IPD_MODEL.log_mean_as_printed(_level_at(time), time, _YEARS)
    return matches_simulation(stated, Estimate.of_mean(_euler(False, time, 0.0)[-1]))


def linear_mean_later() -> Finding:
    return linear_mean_from_origin(_TIME)


def _simulated_covariance(first: float, second: float) -> Estimate:
    logs = _euler(False, 0.0, 0.0)
    one, other = (logs[round(4 * start) + 4] - logs[round(4 * start)] for start in (first, second))
    return Estimate.of_mean((one - one.mean()) * (other - other.mean()))


def covariance_apart() -> Finding:
    t1, t2, theta = 0.5, 2.0, IPD_MODEL.theta
    scale = 0.131**2 / (2 * theta) * np.exp(-theta * (t1 + t2))
    printed = scale * np.expm1(-theta) * np.expm1(theta) * (np.exp(2 * theta * t1) + np.exp(-theta))
    simulated = matches_simulation(printed, _simulated_covariance(t1, t2))
    exact = same(printed, IPD_MODEL.return_covariance(t1, t2, 1), "{} {}")
    return Finding(simulated.holds and exact.holds, simulated.evidence)


def covariance_overlapping() -> Finding:
    printed = IPD_MODEL.return_covariance(0.5, 1, 1, as_printed=True)
    return matches_simulation(printed, _simulated_covariance(0.5, 1))


def _autocorrelations(lags: Array) -> Array:
    """Of yearly returns that start `lags` years apart."""
    covariances = [IPD_MODEL.return_covariance(_TIME, _TIME + lag, period=1) for lag in lags]
    return np.divide(covariances, IPD_MODEL.return_covariance(_TIME, _TIME, period=1))


def positive_autocorrelation() -> Finding:
    """Returns that overlap are correlated in a random walk too, so that is the mark to beat."""
    lags = np.arange(1, 41) / 4
    ours, walk = _autocorrelations(lags), np.maximum(1 - lags, 0)
    what = (
        f"yearly returns a quarter apart: {ours[0]:+.2f}, against a random walk's {walk[0]:+.2f}; "
        f"a year apart: {ours[3]:+.2f}"
    )
    return Finding(np.any(ours > walk), what)


def negative_autocorrelation() -> Finding:
    ours = _autocorrelations(np.arange(2.0, 11))
    what = f"yearly returns: {ours[0]:+.2f} two years apart, and {ours[-1]:+.2f} ten years apart"
    return Finding(ours.max() < 0, what)


def _recovers(name: str) -> Finding:
    estimates = fabozzi.simulate_estimates(IPD_MODEL, 2000, samples=20, variance="as_printed")
    true, found = getattr(IPD_MODEL, name), Estimate.of_mean(estimates[name])
    what = f"{found.value:.4f} ± {found.standard_error:.4f} from 2,000 years, against {true}"
    return Finding(matches_simulation(true, found).holds, what)


def theta_consistent() -> Finding:
    return _recovers("theta")


def sigma_consistent() -> Finding:
    return _recovers("sigma")


def settlement() -> float:
    return IPD_MODEL.annual_return_futures(730.5, _TIME, 0, base_level=652.5)


def volatility_lowers_risk_price() -> Finding:
    found = recover_table_4()
    live, higher = found.table.query("maturity > 0"), replace(IPD_MODEL, sigma=0.141)
    change = paper_risk_prices(live, found.gap, model=higher) - live["recovered"]
    what = f"one more point of σ moves λ by {change.min():.2f} to {change.max():.2f}"
    return Finding(change.max() < 0, what)


def _swap_value(spread: float) -> Estimate:
    """(12), path by path, for a spread per year."""
    levels, discounts = np.exp(_euler()), _CURVE.discount(np.arange(4 * _YEARS + 1) / 4)
    floating = (discounts[:-1] / discounts[1:] - 1)[:, None]
    flows = np.diff(levels, axis=0) - (floating + spread / 4) * levels[:-1]
    return Estimate.of_mean(discounts[1:] @ flows)


def swap_is_fair(as_printed: bool = False) -> Finding:
    state = (_CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    return matches_simulation(0, _swap_value(IPD_MODEL.swap_spread(*state, as_printed=as_printed)))


def appendix_swap_is_fair() -> Finding:
    return swap_is_fair(as_printed=True)


def spread_not_zero() -> Finding:
    spread = IPD_MODEL.swap_spread(_CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    free = _swap_value(0)
    what = (
        f"{spread * 1e4:.0f} bp a year at λ = {_RISK_PRICE}; with no spread, the swap is worth "
        f"{free.value:.0f} ± {free.standard_error:.0f} points in simulation"
    )
    return Finding(spread * free.value > 0 and not matches_simulation(0, free).holds, what)


def call() -> Finding:
    stated = IPD_MODEL.option("call", 1300, _CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    payoffs = _CURVE.discount(_YEARS) * np.maximum(np.exp(_euler(False)[-1]) - 1300, 0)
    return matches_simulation(stated, Estimate.of_mean(payoffs))
