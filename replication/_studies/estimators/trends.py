"""Trials of drifts, of reversion to trend, and of what rates and quotes imply."""

from functools import partial

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._studies.estimators import markets
from replication._studies.estimators.indices import LAG, LAGGED_TREND, TREND, WALK, History
from replication._studies.estimators.markets import RATE
from replication._studies.estimators.trial import Reading, Readings, Trial, index_of
from replication.market import Market
from replication.models import fabozzi, syz_vanini
from replication.models.van_bragt import VanBragt
from replication.rates import RateHistory, ZeroCurve, calibrate_hull_white

_RISK_PRICE = 0.5


def _alpha(history: History, horizon: str) -> Readings:
    """The truth is the long-run growth of the expected level, less the interest rate."""
    found = syz_vanini.estimate_alpha(index_of(history), RateHistory.flat(0.01), horizon=horizon)
    true = history.truth.drift + history.truth.volatility**2 / 2 - 0.01
    return {"α": Reading.with_error(found.value, true, found.standard_error)}


def _frictions(spreads: Array) -> Readings:
    table = pd.DataFrame({"maturity": markets.QUOTED_YEARS, "bid": spreads, "ask": spreads})
    found = syz_vanini.implied_frictions(table, markets.BUY, markets.SELL, markets.ALPHA).frictions
    return {
        "cost of time": Reading(found.time, markets.TIME),
        "cost of a short sale": Reading(found.short_sale, markets.SHORT_SALE),
    }


def _trend_truths(history: History) -> dict[str, float]:
    truth = history.truth
    return {
        "beta": truth.drift,
        "theta": truth.reversion * truth.transient,
        "sigma": truth.volatility,
    }


def _trend(history: History) -> Readings:
    fitted, truth = fabozzi.fit(index_of(history)), history.truth
    found = {
        name: Reading.with_error(getattr(fitted.model, name), true, fitted.standard_errors[name])
        for name, true in _trend_truths(history).items()
    }
    # A true three-year futures price, turned back into λ by the fitted model.
    theta, level = _trend_truths(history)["theta"], fitted.state["level"]
    risk, exposure = (-np.expm1(-3 * k * theta) / (k * theta) if theta else 3 for k in (2, 1))
    growth = history.expected[3] + truth.volatility * (
        truth.volatility * risk / 2 - _RISK_PRICE * exposure
    )
    implied = fabozzi.risk_prices_from_levels(
        fitted.model, level * np.exp(growth), level, fitted.state["time"], 3
    )
    return found | {"lambda": Reading(implied(3), _RISK_PRICE)}


def _trend_intervals(history: History) -> Readings:
    # Each history has draws of its own, so that their error averages out.
    seed = int(1e6 * abs(history.logs[1] - history.logs[0]))
    table = fabozzi.fit(index_of(history)).intervals(samples=200, seed=seed)
    return {
        name: Reading.within(
            table["median"][name], true, table["lower"][name], table["upper"][name]
        )
        for name, true in _trend_truths(history).items()
    }


def _rates_from_history(sample: tuple[History, Array]) -> Readings:
    history, rates = sample
    # The index's first quarter ends in March.
    months = pd.period_range("1980-03", periods=len(rates), freq="M")
    yields = RateHistory(pd.DataFrame({1.0: rates}, months), "zero", "simulated")
    found = VanBragt.fit(Market(index_of(history), yields)).fitted_parameters()
    return {
        "kappa": Reading(found["rate_mean_reversion"], markets.RATE_REVERSION),
        "sigma": Reading(found["rate_volatility"], markets.RATE_VOLATILITY),
        "correlation": Reading(found["correlation"], markets.RATE_CORRELATION),
    }


def _rates_from_swaptions(volatilities: Array) -> Readings:
    quotes = pd.DataFrame(markets.SWAPTIONS, columns=["expiry", "tenor"])
    found = calibrate_hull_white(ZeroCurve.flat(RATE), quotes.assign(volatility=volatilities))
    model, errors = found.model, found.standard_errors
    return {
        "kappa": Reading.with_error(
            model.mean_reversion, markets.RATE_REVERSION, errors["mean_reversion"]
        ),
        "sigma": Reading.with_error(
            model.volatility, markets.RATE_VOLATILITY, errors["volatility"]
        ),
    }


_FAULTY = LAG.with_faults()
_SPREADS = [markets.Spreads("whole range")], [markets.Spreads("middle half", 0.5)]
_RATES = [markets.WithRates("lag", LAG)], [markets.WithRates(_FAULTY.name, _FAULTY)]
_SWAPTIONS = [markets.Swaptions("own errors")], [markets.Swaptions("shared errors", 0.8)]
# The ledger grades the first on quarterly data. The others are tried on years, which are quicker.
_ALPHAS = {"mean_return": (4, 100), "one_period": (1, 100), "from_start": (1, 100)}

TRIALS = (
    *(
        Trial(f"estimate_alpha, {name}", partial(_alpha, horizon=name), [WALK], [_FAULTY], *size)
        for name, size in _ALPHAS.items()
    ),
    Trial("implied_frictions", _frictions, *_SPREADS, 12, 100, years=(2, 15)),
    Trial("fabozzi.fit", _trend, [TREND, WALK], [LAGGED_TREND], 1, 80),
    Trial("fabozzi.fit, intervals", _trend_intervals, [TREND], [LAGGED_TREND], 1, 100),
    Trial("Hull–White from history", _rates_from_history, *_RATES, 4, 40),
    Trial("calibrate_hull_white", _rates_from_swaptions, *_SWAPTIONS, 1, 20, years=(0,)),
)
