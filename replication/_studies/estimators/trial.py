"""One estimator on many simulated samples, and the tables that sum them up."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Protocol, TypeAlias
from zlib import crc32

import numpy as np
import pandas as pd
from numpy.random import Generator

from replication._checks import Array, Numbers
from replication._studies.estimators.indices import History
from replication.errors import DataWarning, InsufficientDataError
from replication.indices import PriceIndex

_FREQUENCIES = {12: "M", 4: "Q", 1: "Y"}


class Source(Protocol):
    """Draws `runs` samples of some known truth."""

    @property
    def name(self) -> str: ...

    def __call__(
        self, years: int, per_year: int, runs: int, generator: Generator
    ) -> Iterable[Any]: ...


class Reading(NamedTuple):
    """An estimate and its truth; with an interval, whether it `covered` and its `level`."""

    value: Numbers
    true: Numbers
    covered: float = np.nan
    level: float = np.nan

    @classmethod
    def within(
        cls, value: Numbers, true: Numbers, lower: Numbers, upper: Numbers, level: float = 0.95
    ) -> Reading:
        return cls(value, true, float(lower <= true <= upper), level)

    @classmethod
    def with_error(cls, value: Numbers, true: Numbers, error: Numbers) -> Reading:
        return cls.within(value, true, value - 1.96 * error, value + 1.96 * error)


# By quantity: an estimate, or whether something happened, such as a test's rejecting.
Readings: TypeAlias = Mapping[str, Reading | bool]


@dataclass(frozen=True)
class Trial:
    """An estimator, the truths that it assumes, and others that it does not."""

    estimator: str
    measure: Callable[[Any], Readings]
    assumed: Sequence[Source]
    others: Sequence[Source]
    per_year: int
    runs: int
    years: Sequence[int] = (15, 35)

    def samples(self, source: Source, years: int, runs: int) -> Iterable[Any]:
        """Seeded by the truth's name, so that a new trial leaves every other as it was."""
        generator = np.random.default_rng([crc32(source.name.encode()), years])
        return source(years, self.per_year, runs, generator)

    def rows(self) -> Iterator[dict[str, Any]]:
        for source, years in product([*self.assumed, *self.others], self.years):
            found = defaultdict(list)
            for sample in self.samples(source, years, self.runs):
                for quantity, reading in self._measured(sample).items():
                    found[quantity].append(reading)
            for quantity, readings in found.items():
                yield {
                    "estimator": self.estimator,
                    "quantity": quantity,
                    "truth": source.name,
                    "per_year": self.per_year,
                    "years": years,
                    "assumed": source in self.assumed,
                    "runs": len(readings),
                    "failed": self.runs - len(readings),
                } | _summary(np.array(readings, dtype=float))

    def _measured(self, sample: Any) -> Readings:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            try:
                return self.measure(sample)
            except InsufficientDataError:
                return {}


def tables(trials: Sequence[Trial]) -> dict[str, pd.DataFrame]:
    """``estimates`` and ``events``. Each ``..._error`` is a Monte Carlo standard error."""
    rows = [row for trial in trials for row in trial.rows()]
    return {
        "estimates": pd.DataFrame([row for row in rows if "mean" in row]),
        "events": pd.DataFrame([row for row in rows if "share" in row]),
    }


def index_of(history: History) -> PriceIndex:
    return index_from(history.logs, history.per_year)


def index_from(logs: Array, per_year: int) -> PriceIndex:
    dates = pd.period_range("1980-01", periods=len(logs), freq=_FREQUENCIES[per_year])
    return PriceIndex(pd.Series(100 * np.exp(logs), dates))


def _summary(readings: Array) -> dict[str, float]:
    if readings.ndim == 1:
        return _share("share", readings)
    value, true, covered, level = readings.T
    root, squares = np.sqrt(len(value)), (value - true) ** 2
    rmse = np.sqrt(squares.mean())
    return {
        "true": true.mean(),
        "mean": value.mean(),
        "bias_error": (value - true).std(ddof=1) / root,
        "rmse": rmse,
        "rmse_error": squares.std(ddof=1) / root / (2 * rmse) if rmse else 0.0,
        "level": level[0],
    } | _share("coverage", covered)


def _share(name: str, happened: Array) -> dict[str, float]:
    # Two successes and two failures are added, so that a share of 0 or 1 still has an error.
    count = len(happened) + 4
    tempered = (happened.sum() + 2) / count
    return {name: happened.mean(), f"{name}_error": np.sqrt(tempered * (1 - tempered) / count)}
