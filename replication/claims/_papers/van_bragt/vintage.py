"""The monthly model on the authors' own vintage of Case-Shiller, which Exhibit 7 holds."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats
from scipy.signal import lfilter

from replication._checks import Array
from replication._recorded.charts import charts
from replication.claims._findings import Curves
from replication.claims._on_charts import printed_curve
from replication.claims._papers.van_bragt.data import case_shiller
from replication.claims._papers.van_bragt.monthly import exhibit_6
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.printed import EXHIBIT_6_ERRORS
from replication.errors import InsufficientDataError
from replication.timeseries import autocorrelations, correlogram

VINTAGE = "van_bragt_exhibit_7"
_LAGS, _DUMMIES, _CORRELATIONS = (1, 3, 4, 11, 13), (3, 4, 7), 36


@dataclass(frozen=True, eq=False)
class MonthlyFit:
    """`table` has Exhibit 6's coefficient, error and t, and `series` Exhibit 7's columns."""

    table: pd.DataFrame
    series: pd.DataFrame

    @property
    def correlations(self) -> pd.DataFrame:
        scaled = self.series["scaled_residual"]
        table = correlogram(scaled, _CORRELATIONS)[["autocorrelation", "partial"]]
        squared = autocorrelations(scaled**2, _CORRELATIONS)
        return table.set_axis(["acf", "pacf"], axis=1).assign(acf_squared=squared)


def _variances(parameters: Array, returns: Array, design: Array) -> tuple[Array, Array, Array]:
    """Residuals, variances and the variances' gradients, started at the mean squared residual."""
    alpha0, alpha1, beta1 = parameters[-3:]
    residuals = returns - design @ parameters[:-3]
    squares, slopes = residuals**2, -2 * residuals[:, None] * design
    lagged = np.r_[squares.mean(), squares[:-1]]
    variances = lfilter([1], [1, -beta1], alpha0 + alpha1 * lagged, zi=[beta1 * lagged[0]])[0]
    through_residuals = np.vstack([(alpha1 + beta1) * slopes.mean(axis=0), alpha1 * slopes[:-1]])
    direct = np.c_[np.ones(len(returns)), lagged, np.r_[lagged[0], variances[:-1]]]
    return residuals, variances, lfilter([1], [1, -beta1], np.c_[through_residuals, direct], axis=0)


def fit_by_scoring(returns: pd.Series) -> MonthlyFit:
    """Exhibit 6's model by Fisher scoring, from the estimates on the later vintage.

    `fit_monthly` starts the variance otherwise than Exhibit 7 does, and has no ordinary errors.
    """
    columns = [returns.shift(lag) for lag in _LAGS] + [returns.index.month == m for m in _DUMMIES]
    design, returns = np.column_stack(columns)[_LAGS[-1] :], returns.iloc[_LAGS[-1] :]
    means, estimates = np.pad(design, [(0, 0), (0, 3)]), exhibit_6()
    for _ in range(200):
        residuals, variances, slopes = _variances(estimates.to_numpy(), returns.to_numpy(), design)
        relative, weighted = slopes / variances[:, None], means / variances[:, None]
        covariance = np.linalg.inv(relative.T @ relative / 2 + weighted.T @ means)
        scores = (relative.T * (residuals**2 / variances - 1) / 2 + weighted.T * residuals).T
        step, errors = covariance @ scores.sum(axis=0), np.sqrt(covariance.diagonal())
        if np.abs(step / errors).max() < 1e-6:
            break
        # Whole steps can overshoot, since α₁ + β₁ is nearly one.
        estimates = estimates + step / 2
    else:
        raise InsufficientDataError("the monthly model's likelihood has no maximum nearby")
    robust = np.linalg.norm(scores @ covariance, axis=0)
    series = {
        "log_return": returns,
        "fitted": returns - residuals,
        "conditional_sd": np.sqrt(variances),
        "scaled_residual": residuals / np.sqrt(variances),
    }
    table = {"coefficient": estimates, "error": errors, "t": estimates / robust}
    return MonthlyFit(pd.DataFrame(table), pd.DataFrame(series))


def plotted_series(licensed: Licensed) -> pd.DataFrame:
    table = licensed[VINTAGE]
    return table.drop(columns="month").set_axis(pd.PeriodIndex(table["month"], freq="M"))


@cache
def on_own_vintage(licensed: Licensed) -> MonthlyFit:
    """The exhibit lacks the first 13 returns, which serve only as lags, so those are ours."""
    returns = plotted_series(licensed)["log_return"]
    return fit_by_scoring(pd.concat([case_shiller().log_returns[: returns.index[0] - 1], returns]))


def us_vintage(licensed: Licensed) -> Curves:
    theirs = plotted_series(licensed)["log_return"][:"2009-03"]
    error = charts()[VINTAGE]["error"]["log_return"]
    return Curves(case_shiller().log_returns[theirs.index], theirs, error)


def exhibit_6_own_vintage(licensed: Licensed) -> float:
    gaps = on_own_vintage(licensed).table["coefficient"] - printed_cells("van_bragt", "exhibit-6")
    return (gaps / EXHIBIT_6_ERRORS["error"]).abs().max()


def standard_errors(licensed: Licensed) -> pd.Series:
    return on_own_vintage(licensed).table["error"]


def t_statistics(licensed: Licensed) -> pd.Series:
    return on_own_vintage(licensed).table["t"]


def exhibit_7(licensed: Licensed) -> dict[str, Curves]:
    fit, printed = on_own_vintage(licensed), printed_curve(f"{VINTAGE}_acf")
    ours = dict(fit.series) | dict(fit.correlations)
    theirs = dict(plotted_series(licensed)) | dict(printed.set_index("lag"))
    errors = charts()[VINTAGE]["error"] | printed.attrs["error"]
    columns = {
        "fitted returns": "fitted",
        "volatility": "conditional_sd",
        "scaled residuals": "scaled_residual",
        "autocorrelations": "acf",
        "partial ones": "pacf",
        "those of the squares": "acf_squared",
    }
    return {cell: Curves(ours[c], theirs[c], errors[c]) for cell, c in columns.items()}


def residual_deviation(licensed: Licensed) -> float:
    return on_own_vintage(licensed).series["scaled_residual"].std(ddof=0)


def doornik_hansen(sample: Array) -> float:
    """The normality test of PcGive, the paper's software: χ² with two degrees of freedom."""
    n, skew, kurtosis = len(sample), stats.skew(sample) ** 2, stats.kurtosis(sample) + 3
    scale = (n + 5) * (n + 7) / (6 * (n - 3) * (n + 1) * (n**2 + 15 * n - 4))
    shape = scale * ((n - 2) * (n**2 + 27 * n - 70) + skew * (n - 7) * (n**2 + 2 * n - 5))
    chi = scale * (kurtosis - 1 - skew) * (n**3 + 37 * n**2 + 11 * n - 313)
    tails = (np.cbrt(chi / (2 * shape)) - 1 + 1 / (9 * shape)) * np.sqrt(9 * shape)
    return stats.skewtest(sample).statistic ** 2 + tails**2


def residual_tests(licensed: Licensed) -> dict[str, float]:
    scaled = plotted_series(licensed)["scaled_residual"]
    count, correlations = len(scaled), autocorrelations(scaled, _CORRELATIONS)
    # PcGive's form, with n² where Ljung and Box have n(n + 2).
    portmanteau = count**2 * (correlations**2 / (count - correlations.index)).sum()
    normality = doornik_hansen(scaled.to_numpy())
    return {
        "portmanteau": portmanteau,
        "portmanteau p": stats.chi2.sf(portmanteau, _CORRELATIONS - len(_LAGS)),
        "normality": normality,
        "normality p": stats.chi2.sf(normality, 2),
    }
