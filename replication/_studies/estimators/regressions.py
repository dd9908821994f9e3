"""Trials of autocorrelations, autoregressions, seasons and the tests of forecasts."""

from dataclasses import replace
from functools import partial

import numpy as np

from replication import timeseries
from replication._checks import Array
from replication._studies.estimators import markets
from replication._studies.estimators.indices import (
    DUTCH,
    FAT_TAILS,
    LAG,
    WALK,
    YEARLY,
    History,
    Truth,
)
from replication._studies.estimators.trial import Reading, Readings, Trial, index_from, index_of
from replication.models import van_bragt


def _correlogram(history: History) -> Readings:
    table = timeseries.correlogram(np.diff(history.logs), 3)
    found: dict[str, Reading | bool] = {"Ljung–Box rejects": bool(table["p_value"][3] < 0.05)}
    for lag in (1, 3):
        true = history.truth.autocorrelation(history.per_year, lag)
        found[f"autocorrelation {lag}"] = Reading.with_error(
            table["autocorrelation"][lag], true, table["standard_error"][lag]
        )
    return found


def _autoregression(history: History) -> Readings:
    fitted = timeseries.fit_autoregression(np.diff(history.logs), 2)
    mean, deviation = fitted.forecast_sum(5)
    return {
        "first weight": Reading.with_error(
            fitted.weights[0], history.truth.weights[0], np.sqrt(fitted.covariance[1, 1])
        ),
        "five-year growth": Reading.with_error(mean, history.outcome[5], deviation),
    }


def _update_rule(history: History, method: str) -> Readings:
    fitted, truth = van_bragt.fit(index_of(history), method=method), history.truth
    errors = fitted.standard_errors
    return {
        "confidence": Reading.with_error(
            fitted.confidence, 1 - sum(truth.weights), errors["confidence"]
        ),
        "drift": Reading.with_error(fitted.expected_return, truth.drift, errors["expected_return"]),
        "market volatility": Reading.with_error(
            fitted.volatility, truth.volatility, errors["volatility"]
        ),
    }


def _order(history: History) -> Readings:
    chosen = timeseries.order_criteria(np.diff(history.logs), 3).idxmin()
    return {
        f"{name} is right": bool(lags == len(history.truth.weights))
        for name, lags in chosen.items()
    }


def _unit_root(history: History) -> Readings:
    """A random walk's levels have a unit root, and so have those of an index that lags one."""
    return {
        "rejects for levels": timeseries.unit_root_p_value(history.logs) < 0.05,
        "rejects for returns": timeseries.unit_root_p_value(np.diff(history.logs)) < 0.05,
    }


def _summary_statistics(history: History) -> Readings:
    found, truth = van_bragt.summary_statistics(np.diff(history.logs), 1), history.truth
    variance = truth.covariance(1, 0)
    fourth = np.sum((truth.volatility * truth.response) ** 4) / variance**2
    return {
        "drift": Reading(found["average"], truth.drift),
        "deviation": Reading(found["deviation"], np.sqrt(variance)),
        "excess kurtosis": Reading(
            found["excess kurtosis"], truth.fat_tails * 6 / (FAT_TAILS - 4) * fourth
        ),
    }


def _seasonal_effects(history: History) -> Readings:
    """October's, when the wave rises fastest. A swelling wave is scored at its usual height."""
    found = timeseries.seasonal_effects(index_of(history).log_returns)
    return {"October's effect": Reading(found[10], history.truth.season / 2)}


def _seasonal_garch(logs: Array) -> Readings:
    table = van_bragt.fit_monthly(index_from(logs, 12)).table
    truths = {
        "lag 1": markets.MONTHLY_WEIGHTS[1],
        "season 3": markets.MONTHLY_DUMMIES[3],
        "alpha1": markets.GARCH[1],
        "beta1": markets.GARCH[2],
    }
    return {
        name: Reading.with_error(table["coefficient"][name], true, table["standard_error"][name])
        for name, true in truths.items()
    }


def _equal_accuracy(losses: Array, overlap: int = 12) -> Readings:
    series, dates = np.indices(losses.shape).reshape(2, -1)
    one = timeseries.diebold_mariano(losses[0], overlap)
    ten = timeseries.panel_diebold_mariano(losses.ravel(), dates, series, overlap)
    return {"rejects for one index": one[1] < 0.05, "rejects for ten": ten[1] < 0.05}


_FAULTY = [DUTCH.with_faults()]
_FIXED_SEASONS = replace(LAG, name="lag, fixed seasons", season=0.01)
_FAT_WALK = Truth("random walk, fat tails", moves=1, fat_tails=True)
_GARCH = [markets.MonthlyGarch("GARCH")], [markets.MonthlyGarch("GARCH, fat tails", True)]
_LOSSES = [markets.EqualLosses("overlap only")], [markets.EqualLosses("lasting luck", 0.5)]
_YEARLY_LOSSES = (
    [markets.EqualLosses("overlap only", 0, 1)],
    [markets.EqualLosses("lasting luck", 0.9**4, 1), markets.EqualLosses("an edge", 0, 1, 0.5)],
)

TRIALS = (
    Trial("correlogram", _correlogram, [WALK, YEARLY], [_FAT_WALK], 1, 150),
    Trial("fit_autoregression", _autoregression, [DUTCH], _FAULTY, 1, 300),
    Trial("van_bragt.fit", partial(_update_rule, method="ols"), [DUTCH], _FAULTY, 1, 200),
    Trial(
        "van_bragt.fit, Yule–Walker",
        partial(_update_rule, method="yule_walker"),
        [DUTCH],
        _FAULTY,
        1,
        200,
    ),
    Trial("order_criteria", _order, [DUTCH], _FAULTY, 1, 150),
    Trial(
        "unit_root_p_value",
        _unit_root,
        [replace(YEARLY, drift=0.0)],
        [replace(LAG, drift=0.0)],
        1,
        200,
    ),
    Trial("summary_statistics", _summary_statistics, [DUTCH], _FAULTY, 1, 200),
    Trial("seasonal_effects", _seasonal_effects, [_FIXED_SEASONS], [LAG.with_faults()], 12, 100),
    Trial("fit_monthly", _seasonal_garch, *_GARCH, 12, 30),
    Trial("diebold_mariano", _equal_accuracy, *_LOSSES, 4, 400),
    Trial(
        "diebold_mariano, one year", partial(_equal_accuracy, overlap=4), *_YEARLY_LOSSES, 4, 400
    ),
)
