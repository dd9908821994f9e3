"""Autoregressions of returns: estimates, order selection and forecasts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, Seed, one_of, positive, random_generator, whole_number
from replication.errors import InsufficientDataError
from replication.timeseries._autoregressions import (
    Autoregressions,
    continued,
    drawn_shocks,
    sum_moments,
)
from replication.timeseries._sample import varying_sample
from replication.timeseries._samples import Samples


@dataclass(frozen=True, eq=False)
class Autoregression:
    r"""A fitted autoregression, :math:`r_t = c + \sum_i \phi_i r_{t-i} + e_t`.

    Attributes:
        constant: :math:`c`, per period, in the units of the returns.
        weights: :math:`\phi_1, \dots, \phi_p`.
        covariance: Of the estimates, the constant first.
        residuals: :math:`e_t` over the fitted sample.
        returns: The whole sample, with the first returns that serve only as lags.
    """

    constant: float
    weights: Array
    covariance: Array
    residuals: Array
    returns: Array

    @property
    def residual_deviation(self) -> float:
        """The standard deviation of :math:`e_t`, corrected for degrees of freedom."""
        freedom = len(self.residuals) - len(self.weights) - 1
        return float(np.sqrt(self.residuals @ self.residuals / freedom))

    @property
    def durbin_watson(self) -> float:
        """The Durbin–Watson statistic, which is near 2 when the residuals are uncorrelated."""
        from statsmodels.stats.stattools import durbin_watson

        return float(durbin_watson(self.residuals))

    def forecast_sum(self, periods: int) -> tuple[float, float]:
        """The forecast of the sum of the coming returns, taking the estimates as known.

        Args:
            periods: How many returns to sum, from the sample's end.

        Returns:
            The sum's mean and standard deviation.
        """
        whole_number("periods", periods, 0)
        recent = self.returns[None, : -len(self.weights) - 1 : -1]
        means, variances = sum_moments(self.weights[None], self.constant, recent, periods)
        return float(means[0, -1]), self.residual_deviation * float(np.sqrt(variances[0, -1]))

    def resample(self, seed: Seed) -> Array:
        """A residual bootstrap of the sample, from the same first returns.

        Args:
            seed: A whole number, or a NumPy generator.

        Returns:
            As many returns as the sample has.
        """
        first = self.returns[: len(self.weights)]
        shape = 1, len(self.returns) - len(first)
        shocks = drawn_shocks(
            self.residuals, self.residual_deviation, shape, random_generator(seed)
        )
        later = continued(self.weights[None], first[None, ::-1], self.constant + shocks)
        return np.r_[first, later[0]]


def fit_autoregression(
    returns: ArrayLike, lags: int, method: str = "ols", hold_back: int = 0
) -> Autoregression:
    """Fit an autoregression with a constant.

    Args:
        returns: One series, a value a period, oldest first.
        lags: The order :math:`p`.
        method: ``"ols"``, or ``"yule_walker"``, which always gives a stationary process.
        hold_back: The first `lags` returns, or this many if it is more, serve only as lags.

    Returns:
        The fit, in the units of the returns.

    Raises:
        InsufficientDataError: If the returns are constant or repeat exactly, or fewer than `lags` +
            4 follow those that serve only as lags.
    """
    one_of("method", method, ("ols", "yule_walker"))
    skip = max(whole_number("lags", lags), whole_number("hold_back", hold_back, 0))
    purpose = f"an autoregression with {lags} lag{'s' * (lags > 1)}"
    values = varying_sample(returns, skip + lags + 4, purpose)
    lagged = [values[skip - lag : len(values) - lag] for lag in range(1, lags + 1)]
    design = np.column_stack([np.ones(len(values) - skip), *lagged])
    if np.linalg.matrix_rank(design, tol=1e-10) <= lags:
        raise InsufficientDataError(f"{purpose} cannot be fitted: the returns repeat exactly")
    latest_first = values[None, ::-1]
    found = least_squares = Autoregressions.fit(
        Samples.of(latest_first[:, : len(design) + lags], 1), lags, "ols"
    )
    if method != "ols":
        found = Autoregressions.fit(Samples.of(latest_first, 1), lags, method)
    # The two estimators share one asymptotic covariance.
    inverse = np.linalg.pinv(design)
    covariance = least_squares.deviation[0] ** 2 * inverse @ inverse.T
    residuals = found.residuals[0, : len(design)][::-1]
    return Autoregression(float(found.constant[0]), found.weights[0], covariance, residuals, values)


def information_criteria(
    variance: ArrayLike, parameters: ArrayLike, observations: int, hannan_quinn: float = 1.0
) -> dict[str, Array]:
    """FPE, AIC, SC and HQ per observation, from the maximum-likelihood residual `variance`."""
    variance, share = np.asarray(variance), np.asarray(parameters) / observations
    positive("hannan_quinn", hannan_quinn)
    return {
        "FPE": variance * (1 + share) / (1 - share),
        "AIC": np.log(variance) + 2 * share,
        "SC": np.log(variance) + np.log(observations) * share,
        "HQ": np.log(variance) + 2 * hannan_quinn * np.log(np.log(observations)) * share,
    }


def order_criteria(returns: ArrayLike, max_lags: int, hannan_quinn: float = 1.0) -> pd.DataFrame:
    """Information criteria for an autoregression's order, on one common sample.

    The constant counts as a parameter.

    Args:
        returns: One series, a value a period, oldest first.
        max_lags: The highest order to try.
        hannan_quinn: A factor on HQ's penalty.

    Returns:
        A row for each order from 1, with ``FPE``, ``AIC``, ``SC`` and ``HQ``. Lowest is best.
    """
    orders = pd.RangeIndex(1, whole_number("max_lags", max_lags) + 1, name="lags")
    fits = [fit_autoregression(returns, lags, hold_back=max_lags) for lags in orders]
    variances = [np.mean(fit.residuals**2) for fit in fits]
    count = len(fits[0].residuals)
    return pd.DataFrame(information_criteria(variances, orders + 1, count, hannan_quinn), orders)


def unit_root_p_value(returns: ArrayLike, lags: int = 1) -> float:
    """The augmented Dickey–Fuller test for a unit root, with a constant.

    Args:
        returns: The series to test, as it is, oldest first.
        lags: How many lagged differences the regression has.

    Returns:
        MacKinnon's p-value. A small one rejects a unit root.

    Raises:
        InsufficientDataError: If there are fewer than twice `lags` plus 8 values, or they do not
            vary.
    """
    from statsmodels.tsa.adfvalues import mackinnonp

    minimum = 2 * whole_number("lags", lags, 0) + 8
    fit = fit_autoregression(varying_sample(returns, minimum, "the Dickey–Fuller test"), lags + 1)
    # The test's regression is this one rearranged; `adfuller` changes its return type by version.
    return float(mackinnonp((fit.weights.sum() - 1) / np.sqrt(fit.covariance[1:, 1:].sum())))
