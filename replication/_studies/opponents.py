"""The synthesis against the benchmarks that have no hindsight, and with less of its own."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.comparison.scores import panel_scores
from replication.indices import PriceIndex
from replication.models.benchmarks import fat_tailed
from replication.models.synthesis._filtering import posterior_at, with_fat_tails
from replication.models.synthesis.priors import Prior
from replication.timeseries import NormalMixture

OPPONENTS = ("damped_trend", "pooled_ar", "combination")
KEPT = ["model", "horizon", "indices", "origins", "independent_periods"]
KEPT += ["coverage", "crps_ratio", "dm_p_value", "wins"]
# The synthesis is filtered at growth priors this far apart, and interpolated between them.
_GROWTH_STEP = 0.02


def combination(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The two benchmarks' quantiles averaged: as they share a shape, so are mean and deviation."""
    trend, pooled = (forecasts[forecasts["model"] == name] for name in OPPONENTS[:2])
    moments = ["log_mean", "log_deviation"]
    mean, deviation = (trend[moments].to_numpy() + pooled[moments].to_numpy()).T / 2
    return _rescored(trend, "combination", fat_tailed(mean, deviation))


def learned_prior(forecasts: pd.DataFrame, panel: Sequence[PriceIndex]) -> pd.DataFrame:
    """The synthesis with the panel's mean growth up to each origin as its prior for growth."""
    returns = pd.concat([index.log_returns * index.periods_per_year for index in panel], axis=1)
    returns = returns.sort_index()
    so_far = returns.sum(axis=1).cumsum() / returns.count(axis=1).cumsum()
    indices, tables = {index.name: index for index in panel}, []
    for name, rows in forecasts[forecasts["model"] == "synthesis"].groupby("index"):
        origins = pd.PeriodIndex(rows["origin"])
        ends = indices[name].levels.index.get_indexer(origins)
        moments = _moments(indices[name], ends, rows["horizon"].to_numpy(), so_far[origins].array)
        tables.append(_rescored(rows, "learned_prior", with_fat_tails(*moments)))
    return pd.concat(tables)


def contests(samples: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """By sample: every model against the random walk, and the synthesis against each opponent."""
    tables = {}
    for sample, rows in samples.items():
        tables[sample, "random_walk"] = panel_scores(rows)
        for name in OPPONENTS:
            pair = rows[rows["model"].isin([name, "synthesis", "learned_prior"])]
            tables[sample, name] = panel_scores(pair, benchmark=name).query("model != @name")
    names = ["sample", "benchmark"]
    return pd.concat(tables, names=names)[KEPT].reset_index(names).reset_index(drop=True)


def shares_of_gain(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Each index's share of the forecasts, and of the synthesis's gain on the random walk."""
    by_index = forecasts.groupby(["horizon", "index", "model"])["crps"]
    totals, counts = by_index.sum().unstack(), by_index.size().unstack()["synthesis"]
    parts = pd.DataFrame({"origins": counts, "gain": totals["random_walk"] - totals["synthesis"]})
    return (parts / parts.groupby("horizon").transform("sum")).reset_index()


def midpoints(panel: Sequence[PriceIndex]) -> pd.DataFrame:
    """Signs of interpolation: the quarter whose level is most often the mean of its neighbours."""
    rows = []
    for index in panel:
        levels = index.levels
        between = (levels.shift(1) + levels.shift(-1)) / 2
        dates = pd.PeriodIndex(levels.index[np.isclose(levels, between, rtol=1e-5, atol=1e-4)])
        if len(dates):
            own = dates[dates.quarter == np.bincount(dates.quarter).argmax()]
            rows.append((index.name, len(own), str(own[0]), str(own[-1])))
    table = pd.DataFrame(rows, columns=["index", "years", "first", "last"])
    return table.sort_values("years", ascending=False, kind="stable", ignore_index=True)


def _moments(index: PriceIndex, ends: np.ndarray, years: np.ndarray, growth: Array) -> Array:
    """Each row's mean and variance."""
    steps, moments = np.asarray(growth) / _GROWTH_STEP, np.zeros((2, len(ends)))
    horizons, columns = np.unique(years, return_inverse=True)
    for step in range(int(np.floor(steps.min())), int(np.ceil(steps.max())) + 1):
        weights = 1 - np.abs(steps - step)
        if (near := weights > 0).any():
            origins, rows = np.unique(ends[near], return_inverse=True)
            posterior = posterior_at(index, origins, Prior(growth=step * _GROWTH_STEP))
            found = posterior.forecast(horizons.astype(float))
            own = np.array([found.mean, found.deviation**2])[:, rows, columns[near]]
            moments[:, near] += weights[near] * own
    return moments


def _rescored(rows: pd.DataFrame, model: str, forecast: NormalMixture) -> pd.DataFrame:
    growth = (rows["log_mean"] + rows["error"]).to_numpy()
    return rows[["index", "origin", "horizon", "fallback"]].assign(
        model=model,
        error=growth - forecast.mean,
        crps=forecast.crps(growth),
        probability=forecast.probability_below(growth),
    )
