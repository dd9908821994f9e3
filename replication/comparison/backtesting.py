"""Forecasts out of sample, on an expanding window, against a random walk with drift."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from replication._checks import whole_number
from replication.comparison._forecasts import BENCHMARK, FORECASTERS
from replication.comparison._pricers.base import SPOT
from replication.comparison.history import FIRST_YEARS
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.indices.price_index import last_month
from replication.timeseries import diebold_mariano, normal_crps

# The latest of the five papers' samples, van Bragt et al.'s, ends here.
_PAPERS_END = pd.Period("2011-03", "M")
_INTERVAL = ndtri(0.95)
_SCORES = [
    *("index", "model", "horizon", "origins", "failed", "independent_periods", "bias", "rmse"),
    *("crps", "coverage", "rmse_ratio", "crps_ratio", "dm_statistic", "dm_p_value"),
]


@dataclass(frozen=True, eq=False)
class Backtest:
    """What :func:`backtest` found. Every table has an ``index`` column with the series' name.

    Attributes:
        forecasts: By ``model``, ``origin`` and ``horizon`` in years, from a spot of 100: the
            ``mean``, the 90% interval's ``lower`` and ``upper``, and the ``actual`` level; then
            ``log_mean``, ``log_deviation``, the ``error`` (actual less forecast) and ``crps`` of
            log growth, and a ``note`` if the fit reached a limit.
        failures: The ``model``, ``origin`` and ``reason`` of every fit that failed.
        scores: By ``model`` and ``horizon``: how many ``origins`` were scored and ``failed``, the
            ``independent_periods`` among them, ``bias``, ``rmse``, ``crps`` and the interval's
            ``coverage``. The two ratios are to the random walk on the same origins, and the
            Diebold–Mariano test is on CRPS: negative favours the model.
        scores_after_papers: The same for origins after March 2011.
    """

    forecasts: pd.DataFrame
    failures: pd.DataFrame
    scores: pd.DataFrame
    scores_after_papers: pd.DataFrame


def backtest(
    indices: PriceIndex | Sequence[PriceIndex],
    horizons: Sequence[int] = (1, 3, 5),
    jobs: int = 1,
    progress: bool = False,
) -> Backtest:
    """Refit every model at every date after the first ten years, and score its forecasts.

    Each index is one joblib task, so ``joblib.parallel_config`` can send a panel to a cluster.
    `jobs` is the number of workers, or -1 for every core; `progress` draws a bar.
    """
    from joblib import Parallel, delayed
    from tqdm import tqdm

    panel = [indices] if isinstance(indices, PriceIndex) else list(indices)
    years = sorted({whole_number("horizons", horizon) for horizon in horizons})
    if not panel or not years:
        raise InputError("give at least one horizon and one index")
    names = [index.name for index in panel]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the index name {repeated[0]!r} appears twice; give each its own")
    for index in panel:
        index.require_years(FIRST_YEARS + years[0] + 1, f"a backtest of {index.name}")
    workers = Parallel(n_jobs=jobs if len(panel) > 1 else 1, return_as="generator")
    tasks = workers(delayed(_one_index)(index, years) for index in panel)
    results = list(tqdm(tasks, "Backtest", len(panel), unit="index", disable=not progress))
    return Backtest(*(_stacked(tables) for tables in zip(*results, strict=True)))


def _stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def _one_index(index: PriceIndex, horizons: list[int]) -> tuple[pd.DataFrame, ...]:
    count, logs = index.periods_per_year, np.log(index.levels.to_numpy())
    rows, failed = [], []
    for position in range(FIRST_YEARS * count, len(index) - horizons[0] * count):
        origin = index.levels.index[position]
        annual = index.window(end=origin).anniversaries()
        seen = [years for years in horizons if position + years * count < len(index)]
        for model, forecaster in FORECASTERS.items():
            try:
                moments, note = forecaster(annual, seen)
            except InsufficientDataError as error:
                failed.append((index.name, model, origin, str(error)))
                continue
            for years, (mean, deviation) in zip(seen, moments, strict=True):
                growth = logs[position + years * count] - logs[position]
                rows.append((model, origin, years, mean, deviation, growth, note))
    if not rows:
        raise InsufficientDataError(f"no model can be fitted to {index.name}: {failed[-1][-1]}")
    forecasts = _forecast_table(index.name, rows)
    failures = pd.DataFrame(failed, columns=["index", "model", "origin", "reason"])
    later = forecasts[[last_month(origin) > _PAPERS_END for origin in forecasts["origin"]]]
    return forecasts, failures, _scores(forecasts, count), _scores(later, count)


def _forecast_table(name: str, rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    raw = pd.DataFrame(rows, columns=["model", "origin", "horizon", "m", "s", "growth", "note"])
    mean, deviation, growth = raw["m"], raw["s"], raw["growth"]
    table = raw[["model", "origin", "horizon"]].assign(
        mean=SPOT * np.exp(mean + deviation**2 / 2),
        lower=SPOT * np.exp(mean - _INTERVAL * deviation),
        upper=SPOT * np.exp(mean + _INTERVAL * deviation),
        actual=SPOT * np.exp(growth),
        log_mean=mean,
        log_deviation=deviation,
        error=growth - mean,
        crps=normal_crps(mean, deviation, growth),
        note=raw["note"],
    )
    table.insert(0, "index", name)
    return table


def _scores(forecasts: pd.DataFrame, periods_per_year: int) -> pd.DataFrame:
    rows = []
    for horizon, group in forecasts.groupby("horizon"):
        benchmark = group[group["model"] == BENCHMARK].set_index("origin")
        overlap = int(horizon) * periods_per_year
        for model in FORECASTERS:
            own = group[group["model"] == model].set_index("origin")
            same = benchmark.reindex(own.index)
            rmse, benchmark_rmse = (np.sqrt((each["error"] ** 2).mean()) for each in (own, same))
            rows.append(
                (
                    *(group["index"].iloc[0], model, horizon, len(own), len(benchmark) - len(own)),
                    *(len(own) / overlap, own["error"].mean(), rmse, own["crps"].mean()),
                    own["actual"].between(own["lower"], own["upper"]).mean(),
                    rmse / benchmark_rmse,
                    own["crps"].mean() / same["crps"].mean(),
                    *diebold_mariano((own["crps"] - same["crps"]).dropna(), overlap),
                )
            )
    return pd.DataFrame(rows, columns=_SCORES)
