"""The trend by least squares, then θ by (20) and σ by (21), at any frequency."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    Seed,
    finite,
    one_of,
    positive,
    simulation_size,
    single,
    unwrap,
    whole_number,
)
from replication.errors import DataWarning, InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, last_month
from replication.models.fabozzi._inversion import (
    draw_shocks,
    regressors,
    true_thetas,
    unit_estimates,
)
from replication.models.fabozzi.model import TrendReversion
from replication.models.fabozzi.shapes import SeasonalWave


@dataclass(frozen=True, eq=False)
class TrendFit:
    """A trend-reverting model fitted to an index. Time is zero at the index's first period.

    Attributes:
        model: The estimates.
        index: The sample.
        r_squared: Of the trend, in logs.
        raw_theta: θ per year, as (20) gave it. Where it is negative the sample shows no reversion,
            and the model has θ = 0.
        variance: The reading of (21) that gave σ, as in :func:`fit`.
    """

    model: TrendReversion
    index: PriceIndex
    r_squared: float
    raw_theta: float
    variance: str

    @property
    def state(self) -> dict[str, float]:
        """The last ``level`` and its ``time``, to pass on to the model's prices."""
        return {"level": float(self.index.levels.iloc[-1]), "time": self.index.years}

    @property
    def trend(self) -> pd.Series:
        """The long-run mean over the sample, as index levels."""
        times = np.arange(len(self.index)) / self.index.periods_per_year
        return pd.Series(np.exp(self.model.long_run_mean(times)), self.index.levels.index)

    def time_of(self, date: Date) -> float:
        """A date on the model's clock, to pass as `time`.

        Args:
            date: Such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.

        Returns:
            Years from the end of the sample's first period to the end of `date`.
        """
        return (last_month(date) - last_month(self.index.start)).n / 12

    def resample(self, samples: int = 1000, seed: Seed = 0) -> pd.DataFrame:
        """A parametric bootstrap: estimates from histories like this one, simulated.

        It repeats the upward bias of θ. For what the truth may be, use :meth:`plausible`.

        Args:
            samples: How many histories to simulate.
            seed: A whole number, or a NumPy generator.

        Returns:
            A row a history, as from :func:`simulate_estimates`.
        """
        index = self.index
        first = float(index.levels.iloc[0])
        return simulate_estimates(
            self.model, index.years, index.periods_per_year, samples, seed, first, self.variance
        )

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """The scatter of α, β, θ and σ in :meth:`resample`.

        They make poor intervals: θ is biased upward by about 10 over the years in the sample,
        which also makes the trend look surer than it is. Use :meth:`intervals`.
        """
        return self.resample().std().to_dict()

    def plausible(self, samples: int = 1000, seed: Seed = 0) -> pd.DataFrame:
        """Draws of the true parameters that could have given this fit.

        Each row draws a history's shocks, and solves for the parameters at which that history
        returns the sample's estimates. So the rows undo the estimators' bias. At θ = 0 nothing
        identifies α, and no price depends on it.

        Args:
            samples: How many histories to simulate.
            seed: A whole number, or a NumPy generator.

        Returns:
            A row a history, with ``alpha``, ``beta``, ``theta`` and ``sigma`` in the units of
            :class:`TrendReversion`.
        """
        shocks = draw_shocks(len(self.index), samples, seed)
        return self._given(true_thetas(self.raw_theta, shocks, *self._sampling), shocks)

    def intervals(self, level: float = 0.95, samples: int = 2000, seed: Seed = 0) -> pd.DataFrame:
        """Confidence intervals for β, θ and σ, if the model is true.

        Those of θ and σ are quantiles of :meth:`plausible`, and θ's is the interval of Andrews
        (1991). β's is taken at the slowest reversion in that interval, and is wide if reversion is
        in fact fast. Fat tails or momentum make σ's too narrow. An upper end of zero for θ is no
        sign of precision: the gap persists more than even a random walk's should.

        Args:
            level: The confidence level, between 0 and 1.
            samples: How many histories to simulate.
            seed: A whole number, or a NumPy generator.

        Returns:
            The rows ``beta``, ``theta`` and ``sigma``, per year, with the columns ``lower``,
            ``median`` and ``upper``.
        """
        table = _interval(self.plausible(samples, seed).drop(columns="alpha"), level)
        slowest = np.full(samples, table["theta"]["lower"])
        cautious = self._given(slowest, draw_shocks(len(self.index), samples, seed))
        return table.assign(beta=_interval(cautious, level)["beta"]).T

    @property
    def _sampling(self) -> tuple[Array, int]:
        count = self.index.periods_per_year
        return regressors(len(self.index), count, self.model.shape is not None), count

    def _given(self, theta: Array, shocks: Array) -> pd.DataFrame:
        """The α, β and σ at which each history, at its θ, returns the sample's estimates."""
        line, unit_sigma = unit_estimates(theta, shocks, *self._sampling)
        moves = np.diff(np.log(self.index.levels / self.trend))
        sigma = np.sqrt(self.index.periods_per_year * np.mean(moves**2)) / unit_sigma
        alpha, beta = self.model.alpha - sigma * line[0], self.model.beta - sigma * line[1]
        return pd.DataFrame({"alpha": alpha, "beta": beta, "theta": theta, "sigma": sigma})


def fit(
    index: PriceIndex, trend: Literal["linear", "seasonal"] = "linear", variance: str = "detrended"
) -> TrendFit:
    """Fit a trend to a log index by least squares, then its reversion by (20) and σ by (21).

    The fit is at the index's own frequency; (20) and (21) are scaled from their yearly form.

    Args:
        index: Monthly, quarterly or annual.
        trend: ``"linear"``, or ``"seasonal"`` to add a :class:`SeasonalWave`.
        variance: ``"detrended"`` applies (21) to the gap to trend, as Section 5.3 says.
            ``"as_printed"`` applies it to the log index, which counts the drift as variance, as
            Table 2 does.

    Returns:
        The model, with time zero at the index's first period.

    Raises:
        InsufficientDataError: If the index spans less than six years, lies exactly on its trend, or
            has a gap to trend that does not persist at all; or if it is annual and `trend` is
            seasonal.

    Warns:
        DataWarning: If the sample shows no reversion, so that θ is set to zero.

    Example:
        >>> from replication import read_index
        >>> from replication.models import fabozzi
        >>> fitted = fabozzi.fit(read_index("case-shiller-10", frequency="A", end="2019"))
        >>> round(fitted.model.beta, 3), round(fitted.model.theta, 2)
        (0.04, 0.1)
        >>> round(fitted.model.futures(**fitted.state, maturity=5) / fitted.state["level"], 2)
        1.27
    """
    one_of("trend", trend, ("linear", "seasonal"))
    index.require_years(6, "fitting a trend and the reversion to it")
    if trend == "seasonal" and index.frequency == "A":
        raise InsufficientDataError("a seasonal trend needs a monthly or quarterly index")
    logs = np.log(index.levels.to_numpy())
    line, gaps, thetas, sigmas = _estimate(
        logs[:, None], index.periods_per_year, trend == "seasonal", variance
    )
    if np.abs(gaps).max() < 1e-9:
        raise InsufficientDataError("the index lies exactly on its trend, so it has no volatility")
    if not np.isfinite(thetas[0]):
        raise InsufficientDataError("(20) has no value: the gap to trend does not persist at all")
    if thetas[0] < 0:
        message = f"the index shows no reversion to trend (θ = {thetas[0]:.3f}), so θ is set to 0"
        warnings.warn(message, DataWarning, stacklevel=2)
    alpha, beta, *wave = line[:, 0].tolist()
    shape = SeasonalWave(*wave) if wave else None
    model = TrendReversion(alpha, beta, max(float(thetas[0]), 0.0), float(sigmas[0]), shape)
    return TrendFit(model, index, float(1 - gaps.var() / logs.var()), float(thetas[0]), variance)


def simulate_estimates(
    model: TrendReversion,
    years: float,
    periods_per_year: int = 1,
    samples: int = 2000,
    seed: Seed = 0,
    first_level: float | None = None,
    variance: str = "detrended",
) -> pd.DataFrame:
    """The sampling distribution of the estimates, from simulated histories of a known model.

    Args:
        model: The truth, which is simulated with λ = 0 from time zero.
        years: The length of each history.
        periods_per_year: How many levels a year each has.
        samples: How many histories to simulate.
        seed: A whole number, or a NumPy generator.
        first_level: Where each starts, in index points; by default on the trend.
        variance: The reading of (21), as in :func:`fit`.

    Returns:
        A row a history, with ``alpha``, ``beta``, ``theta`` and ``sigma`` in the model's units. θ
        is as (20) gives it, so it may be negative, and is NaN where (20) has no value.

    Raises:
        InputError: If the trend is neither linear nor seasonal, or a history has fewer than five
            periods.
    """
    seasonal = isinstance(model.shape, SeasonalWave)
    if model.shape is not None and not seasonal:
        raise InputError("only a linear or seasonal trend can be estimated")
    periods = _periods(years, periods_per_year)
    simulation_size("samples", samples, each=periods)
    dates = np.arange(1, periods + 1) / periods_per_year
    on_trend = np.exp(model.long_run_mean(0))
    first = float(positive("first_level", on_trend if first_level is None else first_level))
    paths = model.simulate(first, 0, dates, paths=samples, seed=seed)
    logs = np.log(np.vstack([np.full(samples, first), paths.T]))
    line, _, thetas, sigmas = _estimate(logs, periods_per_year, seasonal, variance)
    return pd.DataFrame({"alpha": line[0], "beta": line[1], "theta": thetas, "sigma": sigmas})


def theta_interval(
    estimate: float,
    years: float,
    periods_per_year: int = 1,
    level: float = 0.95,
    samples: int = 2000,
    seed: Seed = 0,
) -> pd.Series:
    """A confidence interval for the speed of reversion, given only (20) on a linear trend.

    Args:
        estimate: θ per year, as (20) gave it.
        years: The sample's span, from its first level to its last.
        periods_per_year: How many levels a year the sample has.
        level: The confidence level, between 0 and 1.
        samples: How many histories to simulate.
        seed: A whole number, or a NumPy generator.

    Returns:
        ``lower``, ``median`` and ``upper`` for the true θ, per year.
    """
    design = regressors(_periods(years, periods_per_year) + 1, periods_per_year, seasonal=False)
    shocks = draw_shocks(len(design), samples, seed)
    found = true_thetas(single("estimate", estimate), shocks, design, periods_per_year)
    return _interval(pd.DataFrame({"theta": found}), level)["theta"]


def estimating_function(
    gaps: ArrayLike, theta: ArrayLike, sigma: float, periods_per_year: int = 1
) -> Numbers:
    """The martingale estimating function for the speed of reversion: (B.2).

    Its root in θ is (20).

    Args:
        gaps: The log index less its trend, one a period, oldest first.
        theta: The speeds to try, per year.
        sigma: The volatility per year, which only scales the result.
        periods_per_year: How many levels a year the sample has.

    Returns:
        The function's value at each `theta`.
    """
    gaps = np.atleast_1d(finite("gaps", gaps))
    decay = np.exp(-finite("theta", theta) / whole_number("periods_per_year", periods_per_year))
    score = decay * (gaps[:-1] @ gaps[:-1]) - gaps[:-1] @ gaps[1:]
    return unwrap(score / positive("sigma", sigma) ** 2)


def _periods(years: float, periods_per_year: int) -> int:
    steps = single("years", positive("years", years))
    steps *= whole_number("periods_per_year", periods_per_year)
    return whole_number("years times periods_per_year", round(steps), 5, 1_000_000)


def _interval(draws: pd.DataFrame, level: float) -> pd.DataFrame:
    if not 0 < single("level", level) < 1:
        raise InputError(f"level must be above 0 and below 1, such as 0.95, not {level:g}")
    ends = draws.quantile([(1 - level) / 2, 0.5, (1 + level) / 2])
    return ends.set_axis(["lower", "median", "upper"])


def _estimate(
    logs: Array, periods_per_year: int, seasonal: bool, variance: str
) -> tuple[Array, Array, Array, Array]:
    """The trend's coefficients, the gaps, θ and σ for each column of `logs`."""
    one_of("variance", variance, ("detrended", "as_printed"))
    design = regressors(len(logs), periods_per_year, seasonal)
    line: Array = np.linalg.lstsq(design, logs)[0].astype(float, copy=False)
    gaps = logs - design @ line
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.sum(gaps[:-1] ** 2, axis=0) / np.sum(gaps[1:] * gaps[:-1], axis=0)
        thetas = periods_per_year * np.log(ratio)
    moves = np.diff(gaps if variance == "detrended" else logs, axis=0)
    return line, gaps, thetas, np.sqrt(periods_per_year * np.mean(moves**2, axis=0))
