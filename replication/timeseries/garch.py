"""An autoregression with seasonal dummies and GARCH(1,1) errors, through `arch`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._checks import Array, whole_number
from replication.errors import InputError, InsufficientDataError
from replication.timeseries._sample import varying_sample
from replication.timeseries.seasonality import seasons


@dataclass(frozen=True, eq=False)
class SeasonalGarch:
    r"""A fitted autoregression with seasonal dummies and GARCH(1,1) errors.

    .. math::
        r_t = \sum_i \phi_i r_{t-i} + \delta_{s(t)} + e_t, \quad
        \sigma_t^2 = \alpha_0 + \alpha_1 e_{t-1}^2 + \beta_1 \sigma_{t-1}^2

    Attributes:
        table: ``coefficient`` and ``standard_error`` of ``lag 1``, ``season 3``, ``alpha0``,
            ``alpha1``, ``beta1`` and so on, in the units of the returns.
        weights: :math:`\phi_1, \dots, \phi_p`, zero at the lags left out.
        dummies: :math:`\delta` for each month or quarter, zero for those left out.
        residuals: :math:`e_t`.
        volatility: :math:`\sigma_t`, per period.
        log_likelihood: In the units of the returns.
    """

    table: pd.DataFrame
    weights: Array
    dummies: Array
    residuals: pd.Series
    volatility: pd.Series
    log_likelihood: float

    @property
    def scaled_residuals(self) -> pd.Series:
        r"""The standardised residuals, :math:`e_t / \sigma_t`."""
        return self.residuals / self.volatility

    def seasonal_pattern(self) -> Array:
        """The yearly cycle that the dummies settle into.

        Returns:
            The log level in each month or quarter, from the year's first, with mean zero.
        """
        count = len(self.dummies)
        cycle = np.eye(count)
        for lag, weight in enumerate(self.weights, start=1):
            cycle -= weight * np.roll(np.eye(count), lag, axis=0)
        levels = np.cumsum(np.linalg.lstsq(cycle, self.dummies - self.dummies.mean())[0])
        return levels - levels.mean()


def fit_seasonal_garch(
    returns: pd.Series, lags: Sequence[int], dummies: Sequence[int] = ()
) -> SeasonalGarch:
    """Fit an autoregression with seasonal dummies and GARCH(1,1) errors by maximum likelihood.

    There is no constant. The returns are rescaled for the optimiser, so their units do not change
    the answer.

    Args:
        returns: Monthly or quarterly, with a ``PeriodIndex``.
        lags: Those to include, in periods, such as ``[1, 3, 12]``.
        dummies: The months or quarters that get one, counted from 1.

    Returns:
        The fit, in the units of the returns.

    Raises:
        InputError: If there is no lag, or a dummy is repeated or out of range.
        InsufficientDataError: If the returns are annual, constant, or fewer than the longest lag
            plus 60, or no maximum is found.
    """
    from arch.univariate import ARX, GARCH

    season, count = seasons(returns.index)
    lags = sorted({whole_number("lags", lag) for lag in lags})
    if not lags or len(set(dummies) & set(range(1, count + 1))) != len(dummies):
        raise InputError(f"give at least one lag, and dummies that differ, from 1 to {count}")
    scale = varying_sample(returns, lags[-1] + 60, "a GARCH model").std()
    indicators = (season[:, None] == np.array(dummies)).astype(float) if dummies else None
    # Rounding makes the optimiser's input the same, to the bit, in any units.
    scaled = np.round(returns.to_numpy() / scale, 9)
    model = ARX(scaled, indicators, lags, constant=False, volatility=GARCH(), rescale=False)
    fit = model.fit(disp="off", show_warning=False, tol=1e-10, options={"maxiter": 1000})
    if fit.convergence_flag:
        raise InsufficientDataError("the GARCH model's likelihood has no maximum that can be found")
    names = [f"lag {lag}" for lag in lags] + [f"season {number}" for number in dummies]
    units = np.r_[np.ones(len(lags)), np.full(len(dummies), scale), scale**2, 1, 1]
    estimates = fit.params.to_numpy() * units
    weights, effects = np.zeros(lags[-1]), np.zeros(count)
    weights[np.array(lags) - 1] = estimates[: len(lags)]
    effects[np.array(dummies, dtype=int) - 1] = estimates[len(lags) : -3]
    table = {"coefficient": estimates, "standard_error": fit.std_err.to_numpy() * units}
    return SeasonalGarch(
        pd.DataFrame(table, [*names, "alpha0", "alpha1", "beta1"]),
        weights,
        effects,
        pd.Series(fit.resid * scale, returns.index).dropna(),
        pd.Series(fit.conditional_volatility * scale, returns.index).dropna(),
        float(fit.loglikelihood - fit.nobs * np.log(scale)),
    )
