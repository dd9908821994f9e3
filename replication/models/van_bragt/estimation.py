"""The update rule estimated from an index."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import finite, whole_number
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.models.van_bragt.model import PriceUpdate
from replication.models.van_bragt.rule import UpdateRule
from replication.models.van_bragt.scenarios import StochasticVariance
from replication.rates import HullWhite
from replication.timeseries import (
    Autoregression,
    SeasonalGarch,
    autocorrelations,
    fit_autoregression,
    fit_seasonal_garch,
)


@dataclass(frozen=True, eq=False)
class UpdateFit:
    r"""The update rule, fitted as an autoregression of the index's returns: (12).

    .. math:: r(t) = K\pi + \sum_i \omega_i r(t - i) + K\varepsilon(t)

    Attributes:
        autoregression: The regression on log returns.
        periods_per_year: The index's frequency.

    Raises:
        InsufficientDataError: If the fitted rule is explosive.
    """

    autoregression: Autoregression
    periods_per_year: int = 1

    def __post_init__(self) -> None:
        _stable_rule(self.autoregression.weights)

    @property
    def rule(self) -> UpdateRule:
        r"""The rule with the fitted :math:`K^*` and :math:`\omega^*`, the paper's K and ω."""
        return _stable_rule(self.autoregression.weights)

    @property
    def confidence(self) -> float:
        """The fitted weight :math:`K^*` on the efficient price, one less the sum of the lags'."""
        return 1 - float(self.autoregression.weights.sum())

    @property
    def expected_return(self) -> float:
        """The efficient market's mean log return per year, π of (9)."""
        return self.autoregression.constant / self.confidence * self.periods_per_year

    @property
    def volatility(self) -> float:
        r"""The efficient market's volatility per year, :math:`\sigma_\varepsilon` of (9)."""
        per_period = self.autoregression.residual_deviation / self.confidence
        return per_period * self.periods_per_year**0.5

    @property
    def efficient_returns(self) -> np.ndarray:
        """The efficient market's log returns over the sample, by (8) for any number of lags."""
        return (self.autoregression.constant + self.autoregression.residuals) / self.confidence

    @property
    def standard_errors(self) -> dict[str, float]:
        """Of the confidence, each lag weight, π and σ; the last two by the delta method.

        In a sample of decades, 1.96 of them make too narrow an interval for σ.
        """
        covariance = self.autoregression.covariance
        lags = len(covariance) - 1
        confidence = np.sqrt(covariance[1:, 1:].sum())
        gradient = np.r_[self.periods_per_year, [self.expected_return] * lags] / self.confidence
        freedom = len(self.autoregression.residuals) - lags - 1
        relative = np.sqrt(1 / (2 * freedom) + (confidence / self.confidence) ** 2)
        errors = {
            "confidence": confidence,
            **{f"lag {lag}": np.sqrt(covariance[lag, lag]) for lag in range(1, lags + 1)},
            "expected_return": np.sqrt(gradient @ covariance @ gradient),
            "volatility": self.volatility * relative,
        }
        return {name: float(error) for name, error in errors.items()}

    def model(self, rates: HullWhite, income_yield: float, correlation: float = 0.0) -> PriceUpdate:
        """The pricing model with these estimates.

        Args:
            rates: The short rate's model.
            income_yield: The income per year that the index leaves out, compounded continuously.
            correlation: Between the efficient price and the short rate.

        Returns:
            A model at the index's own frequency, with no seasonality.
        """
        return PriceUpdate(
            self.confidence,
            self.autoregression.weights.tolist(),
            self.volatility,
            income_yield,
            rates,
            correlation,
            self.periods_per_year,
        )


def fit(index: PriceIndex, lags: int = 2, method: str = "ols", hold_back: int = 0) -> UpdateFit:
    """Estimate the update rule from an index's log returns, at its own frequency: (12).

    Args:
        index: For the paper's annual model pass ``index.at_frequency("A")`` or
            ``index.anniversaries()``.
        lags: How many past levels the rule has.
        method: ``"ols"``, or ``"yule_walker"``, which never gives an explosive rule.
        hold_back: Keeps this many first returns as lags only, to give several fits one sample.

    Returns:
        The estimates, from which :meth:`UpdateFit.model` makes prices.

    Raises:
        InsufficientDataError: If the index is too short for `lags`, or the fitted rule is
            explosive.

    Example:
        >>> from replication import read_index
        >>> from replication.models import van_bragt
        >>> fitted = van_bragt.fit(read_index("case-shiller-10", frequency="A", end="2010"), lags=1)
        >>> round(fitted.confidence, 2), round(fitted.volatility, 2)
        (0.3, 0.22)
    """
    regression = fit_autoregression(index.log_returns, lags, method, hold_back)
    return UpdateFit(regression, index.periods_per_year)


def fit_monthly(index: PriceIndex) -> SeasonalGarch:
    """Fit the paper's monthly autoregression with seasons and GARCH errors: Exhibit 6.

    It has lags 1, 3, 4, 11 and 13, and dummies for March, April and July.

    Args:
        index: A monthly one.

    Returns:
        The fit, on monthly log returns.

    Raises:
        InsufficientDataError: If there are fewer than 73 monthly returns, or no maximum is found.
    """
    returns = index.at_frequency("M").log_returns
    return fit_seasonal_garch(returns, lags=(1, 3, 4, 11, 13), dummies=(3, 4, 7))


def garch_volatility_as_printed(garch: SeasonalGarch, log_returns: pd.Series) -> pd.Series:
    """The GARCH volatility by (46) as it stands, with returns where residuals belong.

    Args:
        garch: Gives the coefficients and the first volatility.
        log_returns: The index's, for at least the periods of the fit.

    Returns:
        The volatility per period, on the fit's dates.
    """
    alpha0, alpha1, beta1 = garch.table["coefficient"].iloc[-3:]
    returns = finite("log_returns over the fit", log_returns.reindex(garch.volatility.index))
    variances = [garch.volatility.iloc[0] ** 2]
    for last in returns[:-1]:
        variances.append(alpha0 + alpha1 * last**2 + beta1 * variances[-1])
    return pd.Series(np.sqrt(variances), garch.volatility.index)


def monthly_model(
    garch: SeasonalGarch, rates: HullWhite, income_yield: float, correlation: float = 0.0
) -> tuple[PriceUpdate, StochasticVariance]:
    """A pricing model from a seasonal GARCH fit, with the GARCH's continuous counterpart.

    The model's constant volatility is the sample's. The variance process starts from the last
    conditional variance and follows Hull's projection of (46), which has β = 1.

    Args:
        garch: A fit to log returns, as from :func:`fit_monthly`.
        rates: The short rate's model.
        income_yield: The income per year that the index leaves out, compounded continuously.
        correlation: Between the efficient price and the short rate.

    Returns:
        The model as of the fit's last period, and the variance process to pass to
        :meth:`PriceUpdate.simulate`.

    Raises:
        InsufficientDataError: If the fitted rule is explosive.
    """
    rule, count = _stable_rule(garch.weights), len(garch.dummies)
    to_annual = count / rule.confidence**2
    today = garch.residuals.index[-1].month * count // 12
    model = PriceUpdate(
        rule.confidence,
        rule.lag_weights,
        float(np.sqrt(np.mean(garch.residuals**2) * to_annual)),
        income_yield,
        rates,
        correlation,
        count,
        np.roll(garch.seasonal_pattern(), 1 - today).tolist(),
    )
    alpha0, alpha1, beta1 = garch.table["coefficient"].iloc[-3:]
    # At α₁ + β₁ = 1 the long-run level is infinite, but the drift λγ is not.
    decay = max(1 - alpha1 - beta1, 1e-6)
    variance = StochasticVariance(
        initial=float(garch.volatility.iloc[-1]) ** 2 * to_annual,
        mean_reversion=decay * count,
        long_run=alpha0 / decay * to_annual,
        volatility=alpha1 * (2 * count) ** 0.5,
        elasticity=1.0,
        steps_per_year=count,
    )
    return model, variance


def summary_statistics(
    log_returns: ArrayLike, periods_per_year: int, as_printed: bool = False
) -> pd.Series:
    """The moments and autocorrelations of an index's returns, as in Exhibit 1.

    Args:
        log_returns: One a period, oldest first.
        periods_per_year: How many of them make a year.
        as_printed: Scale the deviation by the frequency itself, and not by its root, as the exhibit
            does: the deviation of returns that are each annualised.

    Returns:
        The ``average`` and ``deviation`` per year, the ``skewness`` and the ``excess kurtosis``,
        all population moments; and ``autocorrelation 1``, 2 and 3, with 6, 12 and 24 unless the
        returns are annual.
    """
    count = whole_number("periods_per_year", periods_per_year)
    lags = (1, 2, 3, 6, 12, 24) if count > 1 else (1, 2, 3)
    returns = finite("log_returns", log_returns)
    correlations = autocorrelations(returns, lags[-1])
    scores = (returns - returns.mean()) / returns.std()
    return pd.Series(
        {
            "average": returns.mean() * count,
            "deviation": returns.std() * (count if as_printed else np.sqrt(count)),
            "skewness": np.mean(scores**3),
            "excess kurtosis": np.mean(scores**4) - 3,
            **{f"autocorrelation {lag}": correlations[lag] for lag in lags},
        }
    )


def _stable_rule(weights: np.ndarray) -> UpdateRule:
    try:
        return UpdateRule(1 - float(weights.sum()), weights.tolist())
    except InputError:
        raise InsufficientDataError(
            f"the fitted update rule is explosive (its lag weights sum to {weights.sum():.2f}); "
            "use a longer sample, fewer lags or the Yule–Walker method"
        ) from None
