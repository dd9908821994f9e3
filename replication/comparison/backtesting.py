"""Forecasts out of sample, on an expanding window, against a random walk with drift."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from replication._checks import (
    Array,
    one_of,
    whole_number,
)
from replication._clock import months_per_period
from replication._snapshot import FITS
from replication.comparison.history import FIRST_YEARS
from replication.comparison.scores import index_scores, origin_months, panel_scores
from replication.errors import InputError, InsufficientDataError
from replication.indices import IndexPanel, PriceIndex
from replication.market import Market
from replication.models import Forecasts, Model, Origins
from replication.models._faults import checked_numbers, faults_named
from replication.models._origins import PooledMoments
from replication.models._pooled_regression import PooledRegressions
from replication.models._registry import (
    BENCHMARK,
    FORECASTERS,
    Choice,
    Models,
    as_choices,
    chosen,
    portable,
)
from replication.models.benchmarks import NEEDS_PANEL, PooledAR
from replication.timeseries import Ensemble, NormalMixture
from replication.timeseries._samples import whole_periods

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
    indices: PriceIndex | Market | Sequence[PriceIndex | Market] | IndexPanel,
    horizons: Sequence[int] = (1, 3, 5),
    jobs: int = 1,
    progress: bool = False,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    models: Iterable[str | type[Model]] | None = None,
    sector: str | None = None,
    total_return: bool | None = None,
) -> Backtest:
    """Refit every model at every date after the first ten years, and score its forecasts.

    Args:
        indices: One index, several, or a file's from :func:`~replication.indices.read_panel`.
            Among several, one that is too short or could not be read is skipped and reported.
            For a model that forecasts from interest rates, give a :class:`Market`; a bare index
            comes with a flat 3.5%.
        horizons: In whole years from the origin.
        jobs: The number of workers, or -1 for every core. Each index is one joblib task, so
            ``joblib.parallel_config`` can send a panel to a cluster.
        progress: Whether to draw a bar.
        fit: ``"best"`` or ``"annual"``, as :mod:`replication.comparison` explains.
        publication_lag: Months, rounded up to whole periods, for which a level stays unknown.
        models: Which to test beside the random walk: names of the book's models, subclasses of
            :class:`~replication.Model`, or ``"mine.py:Walk"``. By default, all of the book's,
            with ``pooled_ar`` if there are several indices.
        sector: ``"residential"`` or ``"commercial"``, for every index. By default a
            :class:`Market` keeps its own, and a bare index is residential.
        total_return: Whether every index includes reinvested income. By default a
            :class:`Market` keeps its own, and a bare index is a price index.

    Returns:
        The forecasts and their scores. Where a model fails, it is named and scored as the random
        walk.

    Raises:
        InputError: If a model is unknown or gives only a range, if ``pooled_ar`` is asked of one
            index, or if two indices share a name.
        InsufficientDataError: If no index has twelve years.

    Example:
        >>> from replication import read_index
        >>> from replication.comparison import backtest
        >>> found = backtest(read_index("case-shiller-10"), horizons=[1], models=["van_bragt"])
        >>> found.scores.set_index("model")["crps_ratio"].round(1).to_dict()
        {'random_walk': 1.0, 'van_bragt': 0.6}
    """
    one_of("fit", fit, FITS)
    refused = indices.refused if isinstance(indices, IndexPanel) else {}
    indices = list(indices.indices.values()) if isinstance(indices, IndexPanel) else indices
    given = [indices] if isinstance(indices, PriceIndex | Market) else list(indices)
    panel = [each.index if isinstance(each, Market) else each for each in given]
    years = sorted({whole_number("horizons", horizon, 1, 100) for horizon in horizons})
    if not panel or not years:
        raise InputError("give at least one horizon and one index")
    name, uses = Counter(index.name for index in panel).most_common(1)[0]
    if uses > 1:
        raise InputError(f"the index name {name!r} appears twice; give each its own")
    whole_number("publication_lag, in months,", publication_lag, 0, 24)

    choices = _choices(models, len(panel))
    pooled_moments = None
    if PooledAR.name in chosen(choices):
        lags = {_hidden(index, publication_lag) * months_per_period(index) for index in panel}
        ahead = {12 * horizon + lag for horizon in years for lag in lags}
        pooled_moments = PooledRegressions.of(panel, ahead, fit == "annual").moments

    given = [_of_kind(each, sector, total_return) for each in given]
    results = _run(given, (years, fit, publication_lag, choices, pooled_moments), jobs, progress)
    skipped = [(i.name, why) for i, why in zip(panel, results, strict=True) if isinstance(why, str)]
    if len(skipped) == len(panel):
        raise InsufficientDataError(skipped[0][1])
    tested = [tables for tables in results if not isinstance(tables, str)]
    forecasts, failures, scores, later = (_stacked(each) for each in zip(*tested, strict=True))
    pooled = panel_scores(forecasts, publication_lag)
    left_out = pd.DataFrame([*refused.items(), *skipped], columns=["index", "reason"])
    return Backtest(forecasts, failures, scores, later, pooled, left_out)


def _choices(models: Iterable[Choice] | None, index_count: int) -> list[Choice]:
    default = [*FORECASTERS, *([PooledAR.name] if index_count > 1 else [])]
    choices = [BENCHMARK, *map(portable, as_choices(default if models is None else models))]
    for name, model in chosen(choices).items():
        if model.gives_range:
            raise InputError(
                f"each of models must forecast, and {name} gives only a range of prices"
            )
        if model is PooledAR and index_count == 1:
            raise InputError(NEEDS_PANEL)
    return choices


def _hidden(index: PriceIndex, publication_lag: int) -> int:
    return int(whole_periods(publication_lag / months_per_period(index)))


def _of_kind(
    given: PriceIndex | Market, sector: str | None, total_return: bool | None
) -> PriceIndex | Market:
    if sector is None and total_return is None:
        return given
    market = given if isinstance(given, Market) else Market.load(given)
    if total_return is not None and bool(total_return) != market.total_return:
        income = Market.load(market.index, total_return=total_return).income_yield
        market = replace(market, total_return=bool(total_return), income_yield=income)
    return market if sector is None else replace(market, sector=sector)


def _run(
    panel: list[PriceIndex | Market], settings: tuple[Any, ...], jobs: int, progress: bool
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
    given: PriceIndex | Market,
    horizons: list[int],
    fit: str,
    publication_lag: int,
    choices: list[Choice],
    pooled: PooledMoments | None,
) -> tuple[pd.DataFrame, ...] | str:
    """Its four tables, or the reason that it has none."""
    index, market = (given.index, given) if isinstance(given, Market) else (given, None)
    try:
        index.require_years(FIRST_YEARS + horizons[0] + 1, f"a backtest of {index.name}")
    except InsufficientDataError as error:
        return str(error)
    count, hidden = index.periods_per_year, _hidden(index, publication_lag)
    ends = np.arange(FIRST_YEARS * count, len(index) - horizons[0] * count) - hidden
    blocks = np.array_split(ends, min(1 + len(ends) * len(index) // _BLOCK, len(ends)))
    models = {BENCHMARK: FORECASTERS[BENCHMARK], **chosen(choices)}
    tables = [
        _forecasts(
            Origins(index, block, fit, hidden, market, _pooled=pooled), np.array(horizons), models
        )
        for block in blocks
    ]
    forecasts, failures = (_stacked(each) for each in zip(*tables, strict=True))
    if forecasts.empty:
        return f"no model can be fitted to {index.name}: {failures['reason'].iloc[0]}"
    later = forecasts[origin_months(forecasts["origin"])[0] > _PAPERS_END.ordinal]
    scores = (index_scores(index.name, rows, publication_lag) for rows in (forecasts, later))
    return forecasts, failures, *scores


def _forecasts(
    origins: Origins, horizons: np.ndarray, models: Models
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The forecasts, scored on the index's own later levels, and the failures."""
    index, ends = origins.index, origins.ends
    steps = origins.unpublished + horizons * index.periods_per_year
    logs = np.r_[np.log(index.levels.to_numpy()), np.full(steps.max(), np.nan)]
    growth = logs[ends[:, None] + steps] - logs[ends, None]
    (forecasts,), failures = forecasts_from(origins, horizons, models, [growth])
    return forecasts, failures


def forecasts_from(
    origins: Origins, horizons: np.ndarray, models: Models, outcomes: list[Array]
) -> tuple[list[pd.DataFrame], pd.DataFrame]:
    """The forecasts, scored on each of `outcomes`, and the failures.

    An outcome is log growth by origin and horizon, or NaN where it is yet to come. Other arrays
    run over origins, then models, then horizons.
    """
    index, ends, hidden = origins.index, origins.ends, origins.unpublished
    years = (hidden + horizons * index.periods_per_year) / index.periods_per_year
    found = [_tried(model, origins, years) for model in models.values()]
    reasons = np.column_stack([np.broadcast_to(own.failures, len(ends)) for own in found])
    notes = np.column_stack([np.broadcast_to(own.notes, len(ends)) for own in found])
    failed = reasons != ""
    notes = np.where(failed, "the fit failed, so a random walk", notes)
    dates, names = index.levels.index[ends + hidden], np.array(list(models), dtype=object)

    def scored(growth: Array) -> pd.DataFrame:
        # The benchmark comes first. Where even it fails, there is nothing to score against.
        kept = ~np.isnan(growth)[:, None, :] & ~failed[:, :1, None]
        origin, model, horizon = np.nonzero(np.repeat(kept, len(models), axis=1))
        source = np.where(failed[origin, model], 0, model)
        summaries = [_summary(own.growth, np.nan_to_num(growth)) for own in found]
        columns = {
            name: np.array([each[name] for each in summaries])[source, origin, horizon]
            for name in summaries[0]
        }
        probability, note = columns.pop("probability"), notes[origin, model]
        return pd.DataFrame(
            {
                **{"index": index.name, "model": names[model], "origin": dates[origin]},
                **{"horizon": horizons[horizon], **columns},
                **{"note": np.where(note == "", np.array(None), note)},
                **{"probability": probability, "fallback": failed[origin, model]},
            }
        )

    origin, model = np.nonzero(failed)
    failures = {"index": index.name, "model": names[model], "origin": dates[origin]}
    failures["reason"] = reasons[origin, model]
    return [scored(growth) for growth in outcomes], pd.DataFrame(failures)


def _tried(model: type[Model], origins: Origins, horizons: Array) -> Forecasts:
    shape = len(origins.ends), len(horizons)
    try:
        with faults_named(model):
            found = model.forecasts(origins, horizons)
            checked_numbers("forecasts", found.growth.mean, shape, "(origins, horizons)")
            return found
    except InsufficientDataError as error:
        return Forecasts(NormalMixture.normal(np.zeros(shape), 1), str(error))


def _summary(forecast: NormalMixture | Ensemble, growth: Array) -> dict[str, Array]:
    with np.errstate(over="ignore"):
        return {
            "mean": 100 * forecast.mean_of_exponential,
            "lower": 100 * np.exp(forecast.quantile(0.05)),
            "upper": 100 * np.exp(forecast.quantile(0.95)),
            "actual": 100 * np.exp(growth),
            "log_mean": forecast.mean,
            "log_deviation": forecast.deviation,
            "error": growth - forecast.mean,
            "crps": forecast.crps(growth),
            "probability": forecast.probability_below(growth),
        }
