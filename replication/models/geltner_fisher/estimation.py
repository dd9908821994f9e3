"""The lag effect estimated from an index.

The paper gives no estimator. Ours reads all of an index's momentum as lag, including any that
belongs to the market itself.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    between,
    finite,
    non_negative,
    one_of,
    positive,
    same_shape,
    single,
    unwrap,
    whole_number,
)
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models.geltner_fisher._candidates import MOMENTUM_YEARS, lag_posterior
from replication.models.geltner_fisher.equilibrium import equilibrium_forward
from replication.models.geltner_fisher.lag import IndexLag, LagEffect
from replication.timeseries._sample import varying_sample

_Method = Literal["likelihood", "steady", "annual"]


@dataclass(frozen=True)
class LagFit:
    """An index that closes a fixed share of its gap to the market each period.

    Rates passed to its methods compound continuously. Seasons are left out, so between whole
    years its forwards and forecasts are of the seasonally adjusted index.

    Attributes:
        weight: ω: the share of a market move that reaches the index within a year.
        last_return: The index's log return over the latest year.
        standard_error: Of ω.
        periods_per_year: How often the index moves.
        pace: The index's underlying growth in the latest period, as a log return per year.
            Momentum decays from it. If it is None, `last_return` serves.
        mean_return: The sample's mean log return per year.
        forecast_error: The standard deviation of the log return a year ahead, under the model.
    """

    weight: float
    last_return: float
    standard_error: float = 0.0
    periods_per_year: int = 1
    pace: float | None = None
    mean_return: float = 0.0
    forecast_error: float = 0.0

    def __post_init__(self) -> None:
        between("weight", single("weight", self.weight), 0.001, 1)
        whole_number("periods_per_year", self.periods_per_year)
        finite(
            "last_return, pace and mean_return", [self.last_return, self._pace, self.mean_return]
        )
        non_negative("forecast_error", self.forecast_error)

    @property
    def _pace(self) -> float:
        return self.last_return if self.pace is None else self.pace

    @property
    def lag(self) -> IndexLag:
        """The lag structure, for pass-through and hedge ratios."""
        if self.periods_per_year == 1:
            return IndexLag.exponential(self.weight)
        persistence = _persistence(self.weight, self.periods_per_year)
        return IndexLag.exponential(max(1 - persistence, 0.001), self.periods_per_year)

    def effect(
        self, maturity: ArrayLike, rate: ArrayLike, income_yield: float, risk_premium: float
    ) -> LagEffect:
        """The lag effect :math:`L` over a contract's life. The risk premium cancels from its total.

        Args:
            maturity: Years to settlement.
            rate: The zero rate to `maturity`.
            income_yield: The income per year that the index leaves out.
            risk_premium: What property is expected to earn per year above the riskless rate.

        Returns:
            Its two parts, as log returns per year.
        """
        same_shape(maturity=maturity, rate=rate)
        years = positive("maturity", maturity)
        overhang = _overhang(self.weight, self.periods_per_year, years) / years
        total_return = finite("rate", rate) + finite("risk_premium", risk_premium)
        usual = total_return - finite("income_yield", income_yield)
        return LagEffect(unwrap(overhang * risk_premium), unwrap(overhang * (self._pace - usual)))

    def forecast(self, years: ArrayLike, drift: ArrayLike | None = None) -> tuple[Numbers, Numbers]:
        """The real-world forecast of the index's log growth.

        Args:
            years: The horizon, from the last level.
            drift: The expected growth per year of the market's log price; by default `mean_return`.

        Returns:
            The mean and standard deviation of the log growth over the whole horizon.
        """
        same_shape(years=years, drift=drift)
        horizon = between("years", positive("years", years), 0, 1000)
        usual = self.mean_return if drift is None else finite("drift", drift)
        overhang = _overhang(self.weight, self.periods_per_year, horizon)
        # A shock in each step counts by the square of its pass-through at the horizon.
        steps = 1 if self.periods_per_year == 1 else 12
        ages = np.arange(np.ceil(horizon.max(initial=1) * steps) + 1) / steps
        risk = np.cumsum((1 - (1 - self.weight) ** ages) ** 2)
        growth = np.interp(horizon, ages, risk) / risk[steps]
        mean = usual * horizon + overhang * (self._pace - usual)
        return unwrap(mean), unwrap(self.forecast_error * np.sqrt(growth))

    def forward(
        self,
        maturity: ArrayLike,
        level: float,
        rate: ArrayLike,
        income_yield: float,
        risk_premium: float,
    ) -> Numbers:
        """The forward price, at the expected level and index premium that the lag implies: (7c).

        Args:
            maturity: Years to settlement.
            level: The index today, in points.
            rate: The zero rate to `maturity`.
            income_yield: The income per year that the index leaves out.
            risk_premium: What property is expected to earn per year above the riskless rate.

        Returns:
            The forward price, in index points.
        """
        effect = self.effect(maturity, rate, income_yield, risk_premium)
        growth = np.asarray(rate) + risk_premium - income_yield + effect.momentum
        expected = positive("level", level) * np.exp(growth * np.asarray(maturity))
        return equilibrium_forward(expected, np.expm1(risk_premium - effect.risk), maturity)


def _persistence(weight: float, periods_per_year: int) -> float:
    return float((1 - weight) ** (1 / periods_per_year))


def _overhang(weight: float, periods_per_year: int, years: Numbers) -> Numbers:
    """How many years' worth of today's excess growth arrives within `years`."""
    persistence = _persistence(weight, periods_per_year)
    return persistence / (1 - persistence) * (1 - (1 - weight) ** years) / periods_per_year


def fit(
    index: PriceIndex, method: _Method = "likelihood", *, moves_per_year: int | None = None
) -> LagFit:
    """Estimate an index's lag behind its market, from six years of levels or more.

    Args:
        index: Monthly, quarterly or annual.
        method: ``likelihood`` averages over a grid of lags, weighting each by its likelihood. It
            allows for noise, seasons, averaged levels and a lag that works between observations.
            Its prior on ω runs from 0.07 to 1 and draws a short sample towards the middle.
            ``steady`` has the same ω, but reads momentum from the last twelve months' return alone.
            It sees a turn later, and its forwards move less from quarter to quarter. ``annual``
            takes ω as one less the autocorrelation of the annual returns that end on the last date.
            That is right only for an index that moves once a year.
        moves_per_year: How often the index is revalued, if you know: 1, 4 or 12. Give it for an
            annual index. Its returns hardly show whether it moves once a year or is read off a
            faster one, and the two readings differ by about 0.15 in ω.

    Returns:
        The lag, and the momentum on the index's last date.

    Raises:
        InsufficientDataError: If the index is too short, or its returns do not vary.
        InputError: If `moves_per_year` is below the index's frequency, or above 1 with ``annual``.

    Example:
        >>> from replication import read_index
        >>> from replication.models import geltner_fisher
        >>> fitted = geltner_fisher.fit(read_index("case-shiller-10", end="2006-06"))
        >>> round(fitted.weight, 2)
        0.39
        >>> round(fitted.forward(1, level=100, rate=0.05, income_yield=0.01, risk_premium=0.03))
        101
    """
    index.require_years(6, "estimating the lag")
    logs = np.log(index.levels.to_numpy())
    return fit_log_levels(logs, index.periods_per_year, method, moves_per_year=moves_per_year)


def fit_log_levels(
    log_levels: ArrayLike,
    periods_per_year: int,
    method: str = "likelihood",
    *,
    moves_per_year: int | None = None,
) -> LagFit:
    """Estimate the lag as :func:`fit` does, but on a plain array, for many origins or resamples.

    Args:
        log_levels: One series of the index's natural logs, oldest first.
        periods_per_year: 1, 4 or 12.
        method: As in :func:`fit`.
        moves_per_year: As in :func:`fit`.

    Returns:
        The lag, and the momentum at the last level.

    Raises:
        InsufficientDataError: If the levels span less than six years, or their returns do not vary.
        InputError: If they are not one series, or `moves_per_year` is one that :func:`fit` refuses.
    """
    one_of("method", method, ("likelihood", "steady", "annual"))
    one_of("periods_per_year", periods_per_year, (1, 4, 12))
    faster = _moves_faster(moves_per_year, periods_per_year, method)
    logs = finite("log_levels", log_levels)
    if logs.ndim != 1:
        raise InputError(f"log_levels must be one series, not an array of shape {logs.shape}")
    if len(logs) <= 6 * periods_per_year:
        raise InsufficientDataError(
            f"estimating the lag needs 6 years of data, and there are {len(logs)} levels"
        )
    if method == "annual":
        return _annual_fit(np.diff(logs[::-periods_per_year][::-1]))
    found = lag_posterior(logs, periods_per_year, faster)
    overhang = _overhang(found.weight, periods_per_year, MOMENTUM_YEARS)
    last_return, to_come = float(logs[-1] - logs[-1 - periods_per_year]), found.excess_to_come
    if method == "steady":
        to_come = found.last_year_slope * (last_return - found.mean_return)
    return LagFit(
        found.weight,
        last_return,
        found.standard_error,
        periods_per_year,
        found.mean_return + (to_come / overhang if overhang else 0.0),
        found.mean_return,
        found.forecast_error,
    )


def _moves_faster(moves_per_year: int | None, periods_per_year: int, method: str) -> bool | None:
    if moves_per_year is None:
        return None
    one_of("moves_per_year", moves_per_year, (1, 4, 12))
    if moves_per_year < periods_per_year:
        raise InputError(
            f"an index with {periods_per_year} levels a year cannot have a moves_per_year of "
            f"{moves_per_year}; pass only the levels at which it moves"
        )
    if method == "annual" and moves_per_year > 1:
        raise InputError("the annual method assumes one move a year; choose another method")
    return moves_per_year > periods_per_year


def _annual_fit(returns: Array) -> LagFit:
    excess = varying_sample(returns, 6, "estimating the lag") - returns.mean()
    persistence = max(float(excess[1:] @ excess[:-1] / (excess @ excess)), 0.0)
    unexplained = (1 - persistence**2) / len(returns)
    return LagFit(
        1 - persistence,
        float(returns[-1]),
        float(np.sqrt(unexplained)),
        mean_return=float(returns.mean()),
        forecast_error=float(np.sqrt(unexplained * excess @ excess)),
    )


def lag_effect_history(
    market: Market, maturity: float = 1, first_years: int = 10, method: _Method = "likelihood"
) -> pd.DataFrame:
    """The lag effect at each past date, estimated from the data known then.

    Args:
        market: The index, with its rates, income yield and risk premium.
        maturity: The contract's life in years.
        first_years: How many years of data the first estimate has.
        method: As in :func:`fit`.

    Returns:
        A row for each period that the rates cover, with ω as ``weight``, and the effect's ``risk``,
        ``momentum`` and ``total`` as log returns per year.

    Raises:
        InsufficientDataError: If the index spans less than `first_years` and one year more, or the
            rates cover none of the dates.
    """
    index, rows = market.index, {}
    index.require_years(
        whole_number("first_years", first_years) + 1, "following the lag effect through time"
    )
    logs, first = np.log(index.levels.to_numpy()), first_years * index.periods_per_year
    for known, date in enumerate(index.levels.index[first:], first + 1):
        if market.rates.covers(date):
            fitted = fit_log_levels(logs[:known], index.periods_per_year, method)
            rate = market.rates.curve(date).zero_rate(maturity)
            effect = fitted.effect(maturity, rate, market.income_yield, market.risk_premium)
            rows[date] = (fitted.weight, effect.risk, effect.momentum, effect.total)
    if not rows:
        raise InsufficientDataError("the interest rates cover none of these dates")
    columns = ["weight", "risk", "momentum", "total"]
    return pd.DataFrame(list(rows.values()), pd.PeriodIndex(list(rows)), columns)
