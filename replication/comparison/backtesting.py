"""Forecasts out of sample, on an expanding window, against a random walk with drift."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from replication._checks import Array, one_of, whole_number
from replication.comparison._pricers import BENCHMARK, FORECASTERS
from replication.comparison._pricers.terms import SPOT, unpublished_periods
from replication.comparison.history import FIRST_YEARS
from replication.comparison.scores import index_scores, origin_months, panel_scores
from replication.errors import InputError, InsufficientDataError
from replication.indices import IndexPanel, PriceIndex
from replication.models._origins import FITS, Origins
from replication.timeseries import NormalMixture

# The latest of the five papers' samples, van Bragt et al.'s, ends here.
_PAPERS_END = pd.Period("2011-03", "M")
# Origins are fitted in blocks of at most this many levels in all, to bound the memory.
_BLOCK = 500_000


@dataclass(frozen=True, eq=False)
class Backtest:
    """What :func:`backtest` found. Every table but `panel` has the series' name as ``index``.

    Attributes:
        forecasts: By ``model``, ``origin`` and ``horizon`` in years, with the last published
            level as 100: the ``mean``, the 90% interval's ``lower`` and ``upper``, and the
            ``actual`` level; then ``log_mean``, ``log_deviation``, the ``error`` (actual less
            forecast) and ``crps`` of log growth; a ``note`` if the fit reached a limit; the
            ``probability`` given to outcomes below the actual one; and whether the row is a
            ``fallback``, the random walk's forecast in place of a fit that failed.
        failures: The ``model``, ``origin`` and ``reason`` of every fit that failed.
        scores: By ``model`` and ``horizon``: how many ``origins`` were scored, at how many of them
            the fit ``failed``, the ``independent_periods`` among them, ``bias``, ``rmse``,
            ``crps`` and the interval's ``coverage``. The two ratios are to the random walk, and
            the Diebold–Mariano test is on CRPS: negative favours the model.
        scores_after_papers: The same for origins after March 2011.
        panel: All the indices together, from :func:`panel_scores`.
        skipped: Each ``index`` of a panel that could not be tested, and the ``reason``.
    """

    forecasts: pd.DataFrame
    failures: pd.DataFrame
    scores: pd.DataFrame
    scores_after_papers: pd.DataFrame
    panel: pd.DataFrame = field(default_factory=pd.DataFrame)
    skipped: pd.DataFrame = field(default_factory=pd.DataFrame)


def backtest(
    indices: PriceIndex | Sequence[PriceIndex] | IndexPanel,
    horizons: Sequence[int] = (1, 3, 5),
    jobs: int = 1,
    progress: bool = False,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    models: Sequence[str] | None = None,
) -> Backtest:
    """Refit every model at every date after the first ten years, and score its forecasts.

    Args:
        indices: One index, several, or a file's from :func:`~replication.indices.read_panel`.
            Among several, one that is too short or could not be read is skipped and reported.
        horizons: In whole years from the origin.
        jobs: The number of workers, or -1 for every core. Each index is one joblib task, so
            ``joblib.parallel_config`` can send a panel to a cluster.
        progress: Whether to draw a bar.
        fit: ``"best"`` or ``"annual"``, as :mod:`replication.comparison` explains.
        publication_lag: Months, rounded up to whole periods, for which a level stays unknown.
        models: Which to test beside the random walk; by default, all.
    """
    one_of("fit", fit, FITS)
    for model in models or ():
        one_of("each of models", model, FORECASTERS)
    chosen = [name for name in FORECASTERS if models is None or name in (BENCHMARK, *models)]
    refused = indices.refused if isinstance(indices, IndexPanel) else {}
    indices = list(indices.indices.values()) if isinstance(indices, IndexPanel) else indices
    panel = [indices] if isinstance(indices, PriceIndex) else list(indices)
    years = sorted({whole_number("horizons", horizon, 1, 100) for horizon in horizons})
    if not panel or not years:
        raise InputError("give at least one horizon and one index")
    name, uses = Counter(index.name for index in panel).most_common(1)[0]
    if uses > 1:
        raise InputError(f"the index name {name!r} appears twice; give each its own")
    unpublished_periods(panel[0], publication_lag)

    results = _run(panel, (years, fit, publication_lag, chosen), jobs, progress)
    skipped = [(i.name, why) for i, why in zip(panel, results, strict=True) if isinstance(why, str)]
    if len(skipped) == len(panel):
        raise InsufficientDataError(skipped[0][1])
    tested = [tables for tables in results if not isinstance(tables, str)]
    forecasts, failures, scores, later = (_stacked(each) for each in zip(*tested, strict=True))
    pooled = panel_scores(forecasts, publication_lag)
    left_out = pd.DataFrame([*refused.items(), *skipped], columns=["index", "reason"])
    return Backtest(forecasts, failures, scores, later, pooled, left_out)


def _run(
    panel: list[PriceIndex], settings: tuple[Any, ...], jobs: int, progress: bool
) -> list[Any]:
    from joblib import Parallel, delayed
    from tqdm import tqdm

    tasks = (delayed(_one_index)(index, *settings) for index in panel)
    jobs = jobs if len(panel) > 1 else 1
    try:
        workers = Parallel(jobs, return_as="generator")
    except ValueError:
        # multiprocessing, and the back ends built on it, hand back everything at the end.
        workers = Parallel(jobs)
    return list(tqdm(workers(tasks), "Backtest", len(panel), unit="index", disable=not progress))


def _stacked(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    every = list(tables)
    return pd.concat([table for table in every if len(table)] or every[:1], ignore_index=True)


def _one_index(
    index: PriceIndex, horizons: list[int], fit: str, publication_lag: int, models: list[str]
) -> tuple[pd.DataFrame, ...] | str:
    """Its four tables, or the reason that it has none."""
    try:
        index.require_years(FIRST_YEARS + horizons[0] + 1, f"a backtest of {index.name}")
    except InsufficientDataError as error:
        return str(error)
    count, hidden = index.periods_per_year, unpublished_periods(index, publication_lag)
    ends = np.arange(FIRST_YEARS * count, len(index) - horizons[0] * count) - hidden
    blocks = np.array_split(ends, min(1 + len(ends) * len(index) // _BLOCK, len(ends)))
    tables = [
        _forecasts(Origins(index, b, fit), np.array(horizons), hidden, models) for b in blocks
    ]
    forecasts, failures = (_stacked(each) for each in zip(*tables, strict=True))
    if forecasts.empty:
        return f"no model can be fitted to {index.name}: {failures['reason'].iloc[0]}"
    later = forecasts[origin_months(forecasts["origin"])[0] > _PAPERS_END.ordinal]
    scores = (index_scores(index.name, rows, publication_lag) for rows in (forecasts, later))
    return forecasts, failures, *scores


def _forecasts(
    origins: Origins, horizons: np.ndarray, hidden: int, models: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The forecasts and the failures. Arrays run over origins, then models, then horizons."""
    index, ends = origins.index, origins.ends
    logs, steps = np.log(index.levels.to_numpy()), hidden + horizons * index.periods_per_year
    targets = ends[:, None] + steps
    growth = logs[np.minimum(targets, len(logs) - 1)] - logs[ends, None]
    found = [FORECASTERS[model](origins, steps / index.periods_per_year) for model in models]
    reasons = np.column_stack([np.broadcast_to(own.failures, len(ends)) for own in found])
    notes = np.column_stack([np.broadcast_to(own.notes, len(ends)) for own in found])
    failed = reasons != ""
    notes = np.where(failed, "the fit failed, so a random walk", notes)

    # The benchmark comes first. Where even it fails, there is nothing to score against.
    kept = (targets < len(logs))[:, None, :] & ~failed[:, :1, None]
    origin, model, horizon = np.nonzero(np.repeat(kept, len(models), axis=1))
    source = np.where(failed[origin, model], 0, model)
    summaries = [_summary(own.growth, growth) for own in found]
    columns = {
        name: np.array([each[name] for each in summaries])[source, origin, horizon]
        for name in summaries[0]
    }
    dates, names = index.levels.index[ends + hidden], np.array(models, dtype=object)
    probability, note = columns.pop("probability"), notes[origin, model]
    forecasts = {
        **{"index": index.name, "model": names[model], "origin": dates[origin]},
        **{
            "horizon": horizons[horizon],
            **columns,
            "note": np.where(note == "", np.array(None), note),
        },
        **{"probability": probability, "fallback": failed[origin, model]},
    }
    origin, model = np.nonzero(failed)
    failures = {"index": index.name, "model": names[model], "origin": dates[origin]}
    return pd.DataFrame(forecasts), pd.DataFrame(failures | {"reason": reasons[origin, model]})


def _summary(forecast: NormalMixture, growth: Array) -> dict[str, Array]:
    with np.errstate(over="ignore"):
        return {
            "mean": SPOT * forecast.mean_of_exponential,
            "lower": SPOT * np.exp(forecast.quantile(0.05)),
            "upper": SPOT * np.exp(forecast.quantile(0.95)),
            "actual": SPOT * np.exp(growth),
            "log_mean": forecast.mean,
            "log_deviation": forecast.deviation,
            "error": growth - forecast.mean,
            "crps": forecast.crps(growth),
            "probability": forecast.probability_below(growth),
        }
