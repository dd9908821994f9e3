"""A backtest's forecasts, scored for each index and for a panel of them."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from replication._checks import whole_number
from replication.errors import InputError
from replication.models._registry import BENCHMARK
from replication.timeseries import panel_diebold_mariano
from replication.timeseries._samples import whole_periods
from replication.timeseries.scoring import independent_periods

_MEASURES = [
    *("origins", "failed", "independent_periods", "bias", "rmse", "crps", "coverage"),
    *("rmse_ratio", "crps_ratio", "dm_statistic", "dm_p_value"),
]
_MONTHS = {"M": 1, "Q": 3, "Y": 12}


def panel_scores(
    forecasts: pd.DataFrame, publication_lag: int = 0, benchmark: str = BENCHMARK
) -> pd.DataFrame:
    """Score forecasts by model and horizon, pooled over indices.

    The test is :func:`~replication.timeseries.panel_diebold_mariano`.

    Args:
        forecasts: Any rows of :attr:`Backtest.forecasts`, with the same origins for every model.
        publication_lag: The backtest's, in months.
        benchmark: The model that ratios and tests are against.

    Returns:
        The columns of `Backtest.scores`, with every forecast counting once, and also how many
        ``indices`` there are, how many the model ``wins``, and the ``median_crps_ratio`` among
        them.

    Raises:
        InputError: If the benchmark is missing, or the models' origins differ.
    """
    whole_number("publication_lag, in months,", publication_lag, 0)
    columns = ["model", "horizon", "indices", *_MEASURES, "median_crps_ratio", "wins"]
    if forecasts.empty:
        return pd.DataFrame(columns=columns)
    months, step = origin_months(forecasts["origin"])
    names = ("horizon", "crps", "error", "probability", "fallback")
    table = {name: forecasts[name].to_numpy() for name in names}
    table |= {"date": months // step, "series": pd.factorize(forecasts["index"])[0]}
    codes, models = pd.factorize(forecasts["model"])
    if benchmark not in models:
        raise InputError(f"the forecasts hold none by the benchmark {benchmark!r}")
    order, rows = np.lexsort((table["date"], table["series"])), []
    for horizon in np.unique(table["horizon"]).tolist():
        overlap = int(whole_periods((12 * horizon + publication_lag) / step))
        ordered = order[table["horizon"][order] == horizon]
        by_model = {
            model: {name: values[ordered[codes[ordered] == code]] for name, values in table.items()}
            for code, model in enumerate(models)
        }
        rows += [
            {"model": model, "horizon": horizon} | _measures(own, by_model[benchmark], overlap)
            for model, own in by_model.items()
        ]
    return pd.DataFrame(rows, columns=columns)


def index_scores(name: str, forecasts: pd.DataFrame, publication_lag: int) -> pd.DataFrame:
    scores = panel_scores(forecasts, publication_lag).assign(index=name)
    return scores[["index", "model", "horizon", *_MEASURES]]


def calibration(forecasts: pd.DataFrame, bins: int = 10) -> pd.DataFrame:
    """How often outcomes fell in each equally likely range of their forecasts.

    Honest forecasts put the same share in each; too much at both ends means that they are too
    narrow.

    Args:
        forecasts: Any rows of :attr:`Backtest.forecasts`.
        bins: How many ranges.

    Returns:
        The ``share`` for each ``model``, ``horizon`` and ``bin``, counted from 1, the lowest
        outcomes.
    """
    edges = np.linspace(0, 1, whole_number("bins", bins, 2, 1000) + 1)
    rows = [
        (model, horizon, number, count / len(own))
        for (model, horizon), own in forecasts.groupby(["model", "horizon"], sort=False)
        for number, count in enumerate(np.histogram(own["probability"].clip(0, 1), edges)[0], 1)
    ]
    return pd.DataFrame(rows, columns=["model", "horizon", "bin", "share"])


def origin_months(origins: pd.Series) -> tuple[np.ndarray, int]:
    """The ordinal of each origin's last month, and the months in the shortest of their periods."""
    codes, periods = pd.factorize(origins)
    months = np.array([period.asfreq("M", "end").ordinal for period in periods])
    return months[codes], min(_MONTHS[period.freqstr[0]] for period in periods)


def _measures(own: dict[str, Any], benchmark: dict[str, Any], overlap: int) -> dict[str, Any]:
    series, dates = own["series"], own["date"]
    if not (
        np.array_equal(series, benchmark["series"]) and np.array_equal(dates, benchmark["date"])
    ):
        raise InputError("every model must have the same origins: choose rows by index or date")
    present = np.bincount(series) > 0
    ratios = np.divide(*(np.bincount(series, each["crps"])[present] for each in (own, benchmark)))
    rmse, benchmark_rmse = (np.sqrt(np.mean(each["error"] ** 2)) for each in (own, benchmark))
    # A difference that is only rounding error is no difference.
    differences = np.round(own["crps"] - benchmark["crps"], 13)
    statistic, p_value = panel_diebold_mariano(differences, dates, series, overlap)
    return {
        "indices": len(ratios),
        "origins": len(dates),
        "failed": int(own["fallback"].sum()),
        "independent_periods": independent_periods(dates, overlap),
        "bias": own["error"].mean(),
        "rmse": rmse,
        "crps": own["crps"].mean(),
        "coverage": np.mean(np.abs(own["probability"] - 0.5) <= 0.45),
        "rmse_ratio": rmse / benchmark_rmse,
        "crps_ratio": own["crps"].mean() / benchmark["crps"].mean(),
        "dm_statistic": statistic,
        "dm_p_value": p_value,
        "median_crps_ratio": np.median(ratios),
        "wins": int(np.sum(ratios < 1)),
    }
