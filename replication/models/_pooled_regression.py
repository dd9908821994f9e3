"""Direct regressions of growth on past growth, pooled over a panel, as they stood each month."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from replication._checks import Array
from replication._clock import month_number, months_per_period
from replication.indices import PriceIndex
from replication.models._past import adjusted_returns, faded_mean, faded_sum, seasonal_growth
from replication.timeseries._samples import between_dates, whole_periods

# Growth over these many years, less the index's own mean, gives momentum and reversal a term each.
_SPANS = (1, 3, 10)
_COLUMNS = len(_SPANS) + 8
# An index joins the pool with this many years of history.
_FIRST_YEARS = 3
# The ridge penalty, and its centre, which decides while the pool is thin: half of the index's own
# mean, a momentum that halves each year, and a little more from the last quarter. No growth rate.
_RIDGE, _OWN_MEAN, _MOMENTUM, _LAST_QUARTER = 20, 0.5, 0.6, 0.25
# Rows are reweighted as for Student's t, or one wartime inflation would decide every coefficient.
_DEGREES_OF_FREEDOM, _REWEIGHTINGS = 2, 3
# Half-lives in years, and shares in an index's scale: of its own fast and slow volatility, and of
# the panel's.
_MEMORIES, _SHARES = (1, 8, 15), (0.4, 0.1, 0.5)
_LEAST_SCALE = 0.002
# The width follows the forecasts' own past errors, in scales: their half-life, their cap, and the
# years of data that a start of one counts for.
_ERROR_MEMORY, _ERROR_CAP, _ERROR_PRIOR_YEARS = 8, 2, 5
# From a mean absolute error to a standard deviation, with fat tails.
_WIDTH = 1.35


@dataclass(frozen=True, eq=False)
class PooledRegressions:
    """What a panel had shown by each month from `start`; the tables are by months ahead."""

    start: int
    annual: bool
    volatility: Array
    coefficients: dict[int, Array]
    widths: dict[int, Array]

    @classmethod
    def of(
        cls, panel: Sequence[PriceIndex], months_ahead: Iterable[int], annual: bool = False
    ) -> PooledRegressions:
        start = min(month_number(index.start) for index in panel)
        months = np.concatenate([_months(index) for index in panel]) - start
        length = int(months.max()) + 1
        regressors, own, weights = (
            np.concatenate(part)
            for part in zip(*(_described(index, annual) for index in panel), strict=True)
        )
        sums = _by_month(months, weights[:, None] * np.c_[own[:, 1], np.ones(len(own))], length)
        total, seen = faded_sum(sums, 12 * _MEMORIES[2]).T
        volatility = total / (seen + 1e-12)
        scales = _scales(own, volatility[months])

        coefficients, widths = {}, {}
        for ahead in months_ahead:
            growth, waits = np.concatenate([_outcomes(index, ahead) for index in panel], axis=1)
            used = (weights > 0) & ~np.isnan(growth)
            made, known = months[used], months[used] + waits[used].astype(int)
            rows = _Rows(regressors[used], growth[used], scales[used], weights[used], known, length)
            coefficients[ahead] = rows.coefficients(ahead / 12)
            widths[ahead] = rows.widths(coefficients[ahead][made])
        return cls(start, annual, volatility, coefficients, widths)

    def moments(
        self, index: PriceIndex, ends: NDArray[np.int_], months_ahead: Iterable[int]
    ) -> tuple[Array, Array]:
        """The mean and the deviation of log growth, a row an origin and a column a horizon.

        The panel is read up to the month of the index's own last known level. What is later is
        left out even if it was published, so no publication lag can let the future in.
        """
        regressors, own, _ = (part[ends] for part in _described(index, self.annual))
        months = _months(index)[ends] - self.start
        scales = _scales(own, self.volatility[months])
        means, deviations = [], []
        for ahead in months_ahead:
            yearly = np.vecdot(regressors, self.coefficients[ahead][months])
            means.append(yearly * ahead / 12 + _season(index, ahead, self.annual)[ends])
            deviations.append(scales * self.widths[ahead][months] * ahead / 12)
        return np.column_stack(means), np.column_stack(deviations)


@dataclass(frozen=True, eq=False)
class _Rows:
    """One horizon's observations. Each counts from the month in which its outcome was `known`."""

    regressors: Array
    growth: Array
    scales: Array
    weights: Array
    known: NDArray[np.int_]
    length: int

    def coefficients(self, years: float) -> Array:
        size = self.regressors.shape[1]
        centre = np.zeros(size)
        centre[:3] = _OWN_MEAN, _LAST_QUARTER / years, _MOMENTUM * (1 - 0.5**years) / years
        errors = self.growth - self.regressors @ centre
        products = self.regressors[:, :, None] * np.c_[self.regressors, errors][:, None]
        for _ in range(_REWEIGHTINGS):
            # Outcomes that overlap are one observation, hence the division by the years.
            weights = self.weights / max(years, 1)
            weights = weights / (self.scales**2 + errors**2 / _DEGREES_OF_FREEDOM)
            sums = _by_month(self.known, weights[:, None, None] * products, self.length).cumsum(0)
            shift = np.linalg.solve(sums[..., :-1] + _RIDGE * np.eye(size), sums[..., -1:])
            found = centre + shift[..., 0]
            errors = self.growth - np.vecdot(self.regressors, found[self.known])
        return found

    def widths(self, coefficients_then: Array) -> Array:
        errors = np.abs(self.growth - np.vecdot(self.regressors, coefficients_then)) / self.scales
        sizes = self.weights[:, None] * np.c_[np.minimum(errors, _ERROR_CAP), np.ones(len(errors))]
        total, seen = faded_sum(_by_month(self.known, sizes, self.length), 12 * _ERROR_MEMORY).T
        return _WIDTH * (total + _ERROR_PRIOR_YEARS) / (seen + _ERROR_PRIOR_YEARS)


def _described(index: PriceIndex, annual: bool) -> tuple[Array, Array, Array]:
    """At each level: the regressors, the fast and slow volatility, and its weight in the pool."""
    logs, count = np.log(index.levels.to_numpy()), index.periods_per_year
    step = count if annual else 1
    table = np.empty((len(logs), _COLUMNS))
    for first in range(min(step, len(logs))):
        table[first::step] = _summaries(logs[first::step], count // step)
    # A year counts once at any frequency, and a series that has never moved not at all.
    has_moved = table[:, -1] > 1e-9
    weights = has_moved * (np.arange(len(logs)) >= _FIRST_YEARS * count) / count
    return table[:, :-2], table[:, -2:], weights


def _summaries(logs: Array, count: int) -> Array:
    """The regressors, as growth a year, and then the fast and slow volatility."""
    if len(logs) <= count:
        return np.zeros((len(logs), _COLUMNS))
    returns, positions = adjusted_returns(logs, count), np.arange(len(logs))

    def before(values: Array, periods: int) -> Array:
        return values[np.maximum(positions - periods, 0)]

    def pace(periods: int) -> Array:
        level = returns.cumsum()
        return count * (level - before(level, periods)) / np.clip(positions, 1, periods)

    def usual(sizes: Array, years: float) -> Array:
        return np.r_[np.zeros(count), faded_mean(sizes[count:], years * count)]

    mean, year = pace(len(logs)), pace(count)
    quarter = pace(max(count // 4, 1)) - year
    jumps = np.abs(count * returns - before(year, 1)) / np.sqrt(count)
    surprises = (jumps + np.abs(year - (before(year, count) + mean) / 2)) / 2
    fast, slow = (usual(surprises, years) for years in _MEMORIES[:2])
    # A noisy index has less momentum than a smooth one, so the pool lets it differ by roughness.
    noise, swings = (usual(each, _MEMORIES[1]) for each in (jumps, np.abs(year - mean)))
    roughness = (noise - swings) / (noise + swings + 1e-9)
    return np.column_stack(
        [
            *(mean, quarter, *(pace(years * count) - mean for years in _SPANS)),
            *(roughness * quarter, roughness * (year - mean), slow),
            # The intercept, at the size of the others so that one penalty suits them all.
            *(np.full(len(logs), 0.05), fast, slow),
        ]
    )


def _outcomes(index: PriceIndex, ahead: int) -> Array:
    """From each level: the growth a year, NaN if it is yet to come; and the months until known."""
    logs, step = np.log(index.levels.to_numpy()), months_per_period(index)
    wait = int(whole_periods(ahead / step))
    later = between_dates(np.r_[logs, np.full(wait, np.nan)], np.arange(len(logs)) + ahead / step)
    return np.array([(later - logs) * 12 / ahead, np.full(len(logs), wait * step)])


def _season(index: PriceIndex, ahead: int, annual: bool) -> Array:
    logs, periods = np.log(index.levels.to_numpy()), ahead % 12 // months_per_period(index)
    if annual or not periods:
        return np.zeros(len(logs))
    return seasonal_growth(logs, index.periods_per_year, periods)[:, -1]


def _scales(own: Array, panel_volatility: Array) -> Array:
    return np.maximum(np.c_[own, panel_volatility] @ _SHARES, _LEAST_SCALE)


def _months(index: PriceIndex) -> NDArray[np.int_]:
    return month_number(index.start) + months_per_period(index) * np.arange(len(index))


def _by_month(months: NDArray[np.int_], values: Array, length: int) -> Array:
    sums = np.zeros((length, *values.shape[1:]))
    np.add.at(sums, months, values)
    return sums
