"""The trend by least squares, then θ by (20) and σ by (21), at any frequency."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, Seed, finite, one_of, positive, unwrap, whole_number
from replication.errors import DataWarning, InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, last_month
from replication.models.fabozzi.model import TrendReversion
from replication.models.fabozzi.shapes import SeasonalWave


@dataclass(frozen=True, eq=False)
class TrendFit:
    """A fitted model. Time is zero at the index's first period.

    Attributes:
        model: The estimates.
        index: The sample.
        r_squared: Of the trend, in logs.
        raw_theta: (20) as it came out. Where it is negative the sample shows no reversion, and
            the model has θ = 0.
        variance: The reading of (21) that gave σ.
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
        """Years from the end of the sample's first period to the end of `date`."""
        return (last_month(date) - last_month(self.index.start)).n / 12

    def resample(self, samples: int = 1000, seed: Seed = 0) -> pd.DataFrame:
        """A parametric bootstrap: estimates from histories like this one, simulated."""
        index = self.index
        first = float(index.levels.iloc[0])
        return simulate_estimates(
            self.model, index.years, index.periods_per_year, samples, seed, first, self.variance
        )

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Of α, β, θ and σ, from :meth:`resample`; textbook ones ignore the slow reversion."""
        return self.resample().std().to_dict()


def fit(index: PriceIndex, trend: str = "linear", variance: str = "detrended") -> TrendFit:
    """Fit at the index's own frequency; (20) and (21) are scaled from their yearly form.

    `trend` is ``"linear"`` or ``"seasonal"``. With `variance` ``"detrended"``, (21) is applied to
    the gap to trend, as Section 5.3 says; ``"as_printed"`` applies it to the log index, which
    counts the drift as variance. Warns if the sample shows no reversion.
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
    """``alpha``, ``beta``, ``theta`` and ``sigma`` as estimated on simulated histories.

    Each starts at `first_level`, or on the trend. θ is as (20) gives it: it may be negative, and
    is NaN where (20) has no value.
    """
    seasonal = isinstance(model.shape, SeasonalWave)
    if model.shape is not None and not seasonal:
        raise InputError("only a linear or seasonal trend can be estimated")
    steps = float(positive("years", years)) * whole_number("periods_per_year", periods_per_year)
    periods = whole_number("years times periods_per_year", round(steps), 5)
    dates = np.arange(1, periods + 1) / periods_per_year
    on_trend = np.exp(model.long_run_mean(0))
    first = float(positive("first_level", on_trend if first_level is None else first_level))
    paths = model.simulate(first, 0, dates, paths=samples, seed=seed)
    logs = np.log(np.vstack([np.full(samples, first), paths.T]))
    line, _, thetas, sigmas = _estimate(logs, periods_per_year, seasonal, variance)
    return pd.DataFrame({"alpha": line[0], "beta": line[1], "theta": thetas, "sigma": sigmas})


def estimating_function(
    gaps: ArrayLike, theta: ArrayLike, sigma: float, periods_per_year: int = 1
) -> Numbers:
    """(B.2): the martingale estimating function on the `gaps` to trend. (20) is its root in θ."""
    gaps = np.atleast_1d(finite("gaps", gaps))
    decay = np.exp(-finite("theta", theta) / whole_number("periods_per_year", periods_per_year))
    score = decay * (gaps[:-1] @ gaps[:-1]) - gaps[:-1] @ gaps[1:]
    return unwrap(score / positive("sigma", sigma) ** 2)


def _estimate(
    logs: Array, periods_per_year: int, seasonal: bool, variance: str
) -> tuple[Array, Array, Array, Array]:
    """The trend's coefficients, the gaps, θ and σ for each column of `logs`."""
    one_of("variance", variance, ("detrended", "as_printed"))
    times = np.arange(len(logs)) / periods_per_year
    wave = [np.sin(2 * np.pi * times), np.cos(2 * np.pi * times)] if seasonal else []
    design = np.column_stack([np.ones(len(times)), times, *wave])
    line = np.linalg.lstsq(design, logs)[0]
    gaps = logs - design @ line
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.sum(gaps[:-1] ** 2, axis=0) / np.sum(gaps[1:] * gaps[:-1], axis=0)
        thetas = periods_per_year * np.log(ratio)
    moves = np.diff(gaps if variance == "detrended" else logs, axis=0)
    return line, gaps, thetas, np.sqrt(periods_per_year * np.mean(moves**2, axis=0))
