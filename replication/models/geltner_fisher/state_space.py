"""Noise and lag, separated by a Kalman filter.

No noise and no lag are both on the edge of what the parameters can be, and near a random walk a
little of one cancels a little of the other. The likelihood's curvature then says nothing about
sampling error, so tests and intervals come from likelihood ratios.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from replication._checks import Array
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.numerics import Estimate
from replication.timeseries import seasonally_adjusted
from replication.timeseries._sample import varying_sample

_CRITICAL = 4.2306  # the likelihood ratio at which _p_value is 5%
_NORMAL_95 = 1.9599  # rounded down, so that round-off cannot leave an interval's end outside
_LARGEST_ANGLE = 1.53
_UNKNOWN = (np.nan, np.nan)


@dataclass(frozen=True)
class NoiseAndLag:
    """An index fitted as a smoothed random walk seen with error: (2) on first-order smoothing.

    With the two-term lag of (4) the three numbers could not be told apart, since returns would have
    only a variance and one autocovariance. Smoothing that decays leaves more to go on.

    The intervals are at 95% and may be lopsided. Each standard error is the one at which 1.96 of
    them reach its interval's farther end.

    Attributes:
        weight: ω per period; 1 means no lag.
        market_volatility: Of the true market, per year.
        noise: The standard deviation of the error in the log level.
        noise_p_value: Of the hypothesis that there is no noise, whatever the lag.
        lag_p_value: Of the hypothesis that there is no lag, whatever the noise.
        weight_interval: The lower and upper end for ω.
        market_volatility_interval: Likewise, per year.
        noise_interval: Likewise, in the log level.
    """

    weight: Estimate
    market_volatility: Estimate
    noise: Estimate
    noise_p_value: float = np.nan
    lag_p_value: float = np.nan
    weight_interval: tuple[float, float] = _UNKNOWN
    market_volatility_interval: tuple[float, float] = _UNKNOWN
    noise_interval: tuple[float, float] = _UNKNOWN


def _parameters(angles: Array) -> tuple[Array, Array]:
    """Persistence, and the noise's variance over the shock's, from two angles on a square."""
    return np.sin(angles[0]), np.tan(angles[1]) ** 2 / np.cos(angles[0]) ** 2 / 2


def _deviances(returns: Array, seasons: int, angles: Array) -> Array:
    """Under each column of `angles`: −2 log likelihood, and the shock's variance.

    The state is the smoothed return and the error in the level. The filter also runs on a series
    of ones, which lets the mean return be integrated out.
    """
    persistence, noise = _parameters(angles)
    of_smoothed, between, of_error = 1 / (1 - persistence**2), 0 * noise, noise
    smoothed, error, squares = np.zeros((3, 2, len(noise)))
    cross, log_determinant = np.zeros((2, len(noise)))
    for observed in np.c_[returns, np.ones(len(returns))][..., None]:
        ahead, with_error = persistence**2 * of_smoothed + 1, persistence * between
        shared = ahead - with_error
        variance = shared - with_error + of_error + noise
        surprise = observed - persistence * smoothed + error
        scaled = surprise / variance
        smoothed, error = persistence * smoothed + shared * scaled, noise * scaled
        of_smoothed, between = ahead - shared**2 / variance, -shared * noise / variance
        of_error = noise - noise**2 / variance
        squares += surprise * scaled
        cross += surprise[0] * scaled[1]
        log_determinant += np.log(variance)
    # The seasonal means have taken these frequencies out of the data.
    for cosine in np.cos(2 * np.pi * np.arange(1, seasons) / seasons):
        lagged = 1 / (1 - 2 * persistence * cosine + persistence**2)
        log_determinant -= np.log(lagged + 2 * noise * (1 - cosine))
    freedom = len(returns) - seasons
    shock = (squares[0] - cross**2 / squares[1]) / freedom
    return np.array([freedom * np.log(shock) + log_determinant + np.log(squares[1]), shock])


def _surface(returns: Array, seasons: int) -> Array:
    """Rows of both angles, deviance and shock variance, on grids that close in on the maximum."""
    edge = np.linspace(0, _LARGEST_ANGLE, 300)
    angles = np.c_[[edge, 0 * edge], [0 * edge, edge]]
    low, high, surface = np.zeros(2), np.full(2, _LARGEST_ANGLE), np.empty((4, 0))
    for points, reach in [(25, 3 * _CRITICAL), (41, 0.05), (15, 0)]:
        angles = np.c_[angles, np.reshape(np.meshgrid(*np.linspace(low, high, points).T), (2, -1))]
        surface = np.c_[surface, np.r_[angles, _deviances(returns, seasons, angles)]]
        near, step = (
            surface[:2, surface[2] <= surface[2].min() + reach],
            (high - low) / (points - 1),
        )
        low = np.maximum(near.min(axis=1) - step, 0)
        high = np.minimum(near.max(axis=1) + step, _LARGEST_ANGLE)
        angles = np.empty((2, 0))
    return surface


def _p_value(ratio: float) -> float:
    """From the ratio's law on a random walk, its worst case: ¼χ²₀ + ½χ²₁ + ¼χ²₂.

    There the alternative can fit two autocorrelations that the null cannot, each of one sign.
    """
    return float(chdtrc(1, ratio) / 2 + chdtrc(2, ratio) / 4) if ratio > 1e-9 else 1.0


def separate_noise_and_lag(index: PriceIndex) -> NoiseAndLag:
    """Estimate an index's noise and lag together, by a Kalman filter, and test for each.

    It is maximum likelihood on seasonally adjusted log returns, at the index's own frequency. The
    tests reject at their stated rate on a random walk, and less often on an index that plainly has
    the other fault.

    Args:
        index: Monthly, quarterly or annual.

    Returns:
        The estimates, with their intervals and the two p-values.

    Raises:
        InsufficientDataError: If the index has fewer than 31 levels or three years, or its returns
            do not vary.
    """
    if len(index) < 31:
        raise InsufficientDataError(f"separating noise from lag needs 31 levels, not {len(index)}")
    returns = varying_sample(
        seasonally_adjusted(index.log_returns), 30, "separating noise from lag"
    )
    freedom = len(returns) - index.periods_per_year
    surface = _surface(returns - returns.mean(), index.periods_per_year)
    ratios = surface[2] - surface[2].min()
    lag_p_value, noise_p_value = (_p_value(ratios[angle == 0].min()) for angle in surface[:2])

    inside, ratios = surface[:, ratios <= _CRITICAL], ratios[ratios <= _CRITICAL]
    persistence, noise = _parameters(inside)
    # The shock's log variance may move by whatever is left of the critical ratio.
    room = np.sqrt(2 * (_CRITICAL - ratios) / freedom) * np.array([[0], [-1], [1]])
    shock = inside[3] * np.exp(room + room**2 / 6)
    weight = 1 - persistence + 0 * shock
    candidates = weight, np.sqrt(shock * index.periods_per_year) / weight, np.sqrt(shock * noise)
    values = [float(each[0, ratios.argmin()]) for each in candidates]
    intervals = [(float(each.min()), float(each.max())) for each in candidates]
    estimates = [
        Estimate(value, max(value - low, high - value) / _NORMAL_95)
        for value, (low, high) in zip(values, intervals, strict=True)
    ]
    return NoiseAndLag(
        estimates[0], estimates[1], estimates[2], noise_p_value, lag_p_value, *intervals
    )
