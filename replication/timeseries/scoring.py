"""Scores for forecasts of a distribution, and tests of equal accuracy."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr

from replication._checks import Array, Numbers, finite, positive, same_shape, whole_number
from replication.errors import InputError
from replication.timeseries.mixture import NormalMixture

# Differences that vary by less than this share of their size are constant.
_ROUNDING = 1e-9
# With fewer cosines the test has almost no power, and more add none.
_FEWEST_WAVES, _MOST_WAVES = 3, 50


def normal_crps(mean: ArrayLike, deviation: ArrayLike, actual: ArrayLike) -> Numbers:
    """The continuous ranked probability score of a normal forecast.

    Args:
        mean: The forecast's centre.
        deviation: Its standard deviation, above zero.
        actual: The outcome, in the same units.

    Returns:
        The score, in those units. Lower is better.
    """
    same_shape(mean=mean, deviation=deviation, actual=actual)
    forecast = NormalMixture.normal(finite("mean", mean), positive("deviation", deviation))
    return forecast.crps(finite("actual", actual))


def diebold_mariano(loss_differences: ArrayLike, overlap: int) -> tuple[float, float]:
    """The Diebold–Mariano test that two forecasts have the same mean loss.

    The variance of the mean comes from the series' slowest cosine waves, which are fewer the
    longer a difference lasts, and their number is the degrees of freedom. So the test allows for
    differences that outlive the overlap. Checked by its size in simulation.

    Args:
        loss_differences: One forecast's loss less the other's, at consecutive origins.
        overlap: The horizon, counted in origins. Forecasts this far apart or more share no period.

    Returns:
        The statistic, which has the sign of the mean difference, and its two-sided p-value. With
        fewer than three independent periods, or differences that are constant up to rounding, both
        are NaN.

    Raises:
        InputError: If the differences are not one series.
    """
    differences = finite("loss_differences", loss_differences)
    if differences.ndim != 1:
        raise InputError(f"loss_differences must be one series, not of shape {differences.shape}")
    dates = np.arange(len(differences))
    return panel_diebold_mariano(differences, dates, np.zeros_like(dates), overlap)


def panel_diebold_mariano(
    loss_differences: ArrayLike, dates: ArrayLike, series: ArrayLike, overlap: int
) -> tuple[float, float]:
    """The Diebold–Mariano test for many series, which may share shocks and start at any date.

    Differences are summed at each date before their long-run variance is taken, so series that move
    together count as one. To that is added any variance from differences that stay with a series
    throughout. Degrees of freedom are Satterthwaite's for the two parts. With one
    series it is the plain test. Checked by its size in simulation.

    Args:
        loss_differences: One forecast's loss less the other's, for all series in one list.
        dates: Each difference's origin, as a whole number that counts periods.
        series: Each difference's series, by any label.
        overlap: The horizon, in those periods.

    Returns:
        The statistic and its two-sided p-value, or two NaNs, as from :func:`diebold_mariano`.

    Raises:
        InputError: If the three lists differ in length, or a date is not a whole number.
    """
    differences, times = finite("loss_differences", loss_differences), finite("dates", dates)
    if not differences.shape == times.shape == np.shape(series) or np.any(times % 1):
        raise InputError("each loss difference needs a series, and a date that is a whole number")
    periods = independent_periods(times, whole_number("overlap", overlap))
    if periods < 3 or np.ptp(differences) <= _ROUNDING * max(np.abs(differences).max(), 1e-6):
        return np.nan, np.nan
    rows = np.unique(np.asarray(series), return_inverse=True)[1]
    table = np.zeros((rows.max() + 1, int(np.ptp(times)) + 1))
    np.add.at(table, (rows, (times - times.min()).astype(int)), differences - differences.mean())
    counts = np.bincount((times - times.min()).astype(int))
    waves = table @ _slow_cosines(counts, _duration(table.sum(axis=0), periods, overlap))
    common = np.mean(waves.sum(axis=0) ** 2)
    others = max(len(table) - 1, 1)
    between = np.sum(table.sum(axis=1) ** 2) * len(table) / others
    lasting = max(between - np.mean(np.sum(waves**2, axis=0)), 0)
    if common + lasting <= (_ROUNDING * np.abs(differences).sum()) ** 2:
        return np.nan, np.nan
    freedom = (common + lasting) ** 2 / (common**2 / waves.shape[1] + lasting**2 / others)
    statistic = differences.sum() / np.sqrt(common + lasting)
    return float(statistic), float(2 * stdtr(freedom, -abs(statistic)))


def independent_periods(dates: ArrayLike, overlap: int) -> float:
    """How many spans of `overlap` periods the dates fill, a thinly filled date counting less."""
    counts = np.unique(np.asarray(dates), return_counts=True)[1]
    return float(counts.sum() ** 2 / max(counts @ counts, 1) / overlap)


def _duration(totals: Array, periods: float, overlap: int) -> float:
    """The share of the sample that a difference lasts for, which is at least its overlap."""
    kept = totals[overlap:] @ totals[:-overlap] / (totals @ totals) if totals.any() else 0.0
    # A short sample understates an autocorrelation by about this much.
    kept = np.clip(kept + (1 + 3 * kept) / periods, 0, 0.99)
    return min(float((1 + kept) / (1 - kept) / periods), 1.0)


def _slow_cosines(counts: NDArray[np.int_], duration: float) -> Array:
    """A column a wave. A series' sum against any has about the variance of its plain sum."""
    number = min(np.clip(0.5 / duration, _FEWEST_WAVES, _MOST_WAVES), np.count_nonzero(counts) - 1)
    frequencies = np.pi * np.arange(1, int(number + _ROUNDING) + 1)
    # Time runs by observations, so that a thinly filled date takes little of a wave.
    elapsed = (counts.cumsum() - counts / 2) / counts.sum()
    # Persistence damps the faster waves. Overlap alone would call for 1/12, and an AR(1) for 1/4.
    undamped = 1 + (frequencies * duration) ** 2 / 8
    return np.sqrt(2 * undamped) * np.cos(np.outer(elapsed, frequencies))
