"""Noise and lag, separated by a Kalman filter."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.numerics import Estimate
from replication.timeseries import autocorrelations, seasonally_adjusted


@dataclass(frozen=True)
class NoiseAndLag:
    """A smoothed random walk seen with error: (2) on top of first-order smoothing.

    With the two-term lag of (4) the three numbers could not be told apart, since returns would
    have only a variance and one autocovariance. Smoothing that decays leaves more to go on.

    Attributes:
        weight: ω per period; 1 means no lag, and then noise is hard to identify.
        market_volatility: Of the true market, per year.
        noise: The standard deviation of the error in the log level.
    """

    weight: Estimate
    market_volatility: Estimate
    noise: Estimate


def separate_noise_and_lag(index: PriceIndex) -> NoiseAndLag:
    """Maximum likelihood on seasonally adjusted log returns, at the index's own frequency.

    Standard errors come from the likelihood's curvature. Checked by recovering known values.
    """
    from statsmodels.tsa.statespace.mlemodel import MLEModel

    if len(index) < 31:
        raise InsufficientDataError(f"separating noise from lag needs 31 levels, not {len(index)}")
    returns: pd.Series = seasonally_adjusted(index.log_returns)
    second = autocorrelations(returns, 2).iloc[-1]
    scale = returns.std()

    class Model(MLEModel):
        """The state is the smoothed return, this period's error and the last one's."""

        def update(self, params: Array, **options: bool) -> None:
            persistence, shock, noise = super().update(params, **options)
            self["transition"] = np.array([[persistence, 0, 0], [0, 0, 0], [0, 1, 0]])
            self["state_cov"] = np.diag([shock**2, noise**2])

        def transform_params(self, free: Array) -> Array:
            return np.r_[free[0] / np.sqrt(1 + free[0] ** 2), free[1:]]

        def untransform_params(self, params: Array) -> Array:
            return np.r_[params[0] / np.sqrt(1 - params[0] ** 2), params[1:]]

    scaled = (returns.to_numpy() - returns.mean()) / scale
    model = Model(scaled, k_states=3, k_posdef=2, initialization="stationary")
    model["design"], model["selection"] = np.array([[1.0, 1, -1]]), np.eye(3, 2)
    with warnings.catch_warnings():
        # A start that fails to converge loses to the others on likelihood.
        warnings.simplefilter("ignore")
        starts = [(np.sqrt(np.clip(second, 0.05, 0.9)), 0.5, 0.2), (0.5, 0.5, 0.5)]
        fits = [model.fit(np.array(start), disp=False, cov_type="approx") for start in starts]
    best = max(fits, key=lambda each: each.llf)
    covariance = best.cov_params()
    if not np.all(np.diag(covariance) > 0):
        raise InsufficientDataError("the data cannot tell noise from lag: the likelihood is flat")
    persistence, shock, noise = best.params
    weight, annual = 1 - persistence, scale * np.sqrt(index.periods_per_year)
    gradient = np.array([shock / weight**2, 1 / weight, 0])
    errors = np.sqrt([covariance[0, 0], abs(gradient @ covariance @ gradient), covariance[2, 2]])
    values, units = np.abs([weight, shock / weight, noise]), np.array([1, annual, scale])
    return NoiseAndLag(*map(Estimate, (values * units).tolist(), (errors * units).tolist()))
