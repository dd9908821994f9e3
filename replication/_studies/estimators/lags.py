"""Trials of the lag, and of the volatilities and hedges that rest on it."""

from dataclasses import replace
from functools import partial

import numpy as np

from replication import timeseries
from replication._studies.estimators import indices
from replication._studies.estimators.indices import LAG, WALK, YEARLY, History, lagged
from replication._studies.estimators.markets import PAIR_CORRELATION, RATE, Pair
from replication._studies.estimators.trial import Reading, Readings, Trial, index_of
from replication.comparison.hedging import hedge_effectiveness
from replication.contracts import Forward
from replication.market import Market
from replication.models import geltner_fisher, syz_vanini
from replication.rates import RateHistory
from replication.valuation import hedge


def _lag_fit(history: History, method: str = "likelihood", told: bool = False) -> Readings:
    truth = history.truth
    fitted = geltner_fisher.fit_log_levels(
        history.logs, history.per_year, method, moves_per_year=truth.moves if told else None
    )
    found = {
        "pass-through": Reading.with_error(fitted.weight, truth.pass_through, fitted.standard_error)
    }
    if not truth.weights:
        return found
    momentum = fitted.forecast(5, truth.drift)[0] - 5 * truth.drift
    true = history.expected[5] - 5 * truth.drift
    # Momentum averages zero, so each history is turned to make one of the two positive.
    return found | {
        "momentum": Reading(momentum * np.sign(true), abs(true)),
        "momentum, as it looks": Reading(abs(momentum), true * np.sign(momentum)),
    }


def _noise_and_lag(history: History) -> Readings:
    found, truth = geltner_fisher.separate_noise_and_lag(index_of(history)), history.truth
    low, weight, high = (
        1 - (1 - each) ** history.per_year
        for each in (found.weight_interval[0], found.weight.value, found.weight_interval[1])
    )
    return {
        "pass-through": Reading.within(weight, truth.pass_through, low, high),
        "market volatility": Reading.within(
            found.market_volatility.value, truth.volatility, *found.market_volatility_interval
        ),
        "noise": Reading.within(found.noise.value, truth.noise, *found.noise_interval),
        "finds noise": found.noise_p_value < 0.05,
        "finds lag": found.lag_p_value < 0.05,
    }


def _unsmoothed_volatility(history: History) -> Readings:
    found = timeseries.unsmoothed_volatility(np.diff(history.logs), history.per_year)
    return {"market volatility": Reading(found, history.truth.volatility)}


def _unsmooth(history: History) -> Readings:
    """With the first autocorrelation for the smoothing weight, which is Lizieri et al.'s."""
    returns, truth = np.diff(history.logs), history.truth
    weight = timeseries.autocorrelations(returns, 1).iloc[0]
    error = np.sqrt((1 - weight**2) / len(returns))
    return {
        "smoothing weight": Reading.with_error(weight, 1 - truth.pass_through, error),
        "market volatility": Reading(timeseries.unsmooth(returns).std(), truth.volatility),
    }


def _volatility_summary(history: History) -> Readings:
    found = syz_vanini.volatility_summary(index_of(history))["adjusted"]
    return {"market volatility": Reading(found, history.truth.volatility)}


def _market_of(history: History) -> Market:
    return Market(index_of(history), RateHistory.flat(RATE), 0.0, 0.0)


def _hedge_effectiveness(pair: tuple[History, History]) -> Readings:
    found = hedge_effectiveness(_market_of(pair[0]), [index_of(pair[1])]).iloc[0]
    # What each month's shock has done to the hedge by the end of the year.
    truth = pair[0].truth
    hedged = np.cumsum(truth.response[:12]) / truth.pass_through
    removed = 2 * PAIR_CORRELATION * hedged.mean() - np.mean(hedged**2)
    return {
        "index risk removed": Reading(
            found["published index", "one for one"], 2 * PAIR_CORRELATION - 1
        ),
        "market risk removed": Reading(found["unsmoothed value", "lag-adjusted"], removed),
    }


def _hedge(pair: tuple[History, History]) -> Readings:
    market, (sold, held) = _market_of(pair[0]), pair
    level = float(market.index.levels.iloc[-1])
    forward = Forward(expiry=str(market.index.end + sold.per_year), strike=level)
    found = hedge(market, forward, index_of(held), exposure=level)
    true = PAIR_CORRELATION * np.exp(held.expected[1] - sold.expected[1])
    return {
        "units to sell": Reading.within(found.sell, true, found.sell_low, found.sell_high, 0.9),
        "index risk removed": Reading(found.variance_removed, PAIR_CORRELATION**2),
    }


_FAULTY, _FAULTY_YEARLY = LAG.with_faults(), YEARLY.with_faults()
_EACH_FAULT = [indices.NOISE, indices.SEASONS, indices.AVERAGED, indices.FAT, _FAULTY]
_SPEEDS = [LAG, lagged("long lag", 0.3), lagged("short lag", 0.8), WALK]
_NOISY_QUARTERS = replace(indices.QUARTERLY, name="quarterly lag, noise", noise=0.005)
_HALIFAX = indices.Truth("brief lag", (0.45,))
_PAIRS = [Pair("lag", LAG)], [Pair(_FAULTY.name, _FAULTY)]

TRIALS = (
    Trial("geltner_fisher.fit", _lag_fit, _SPEEDS, _EACH_FAULT, 12, 300),
    Trial("geltner_fisher.fit", _lag_fit, [LAG], [_FAULTY], 4, 300),
    Trial("geltner_fisher.fit", _lag_fit, [LAG, YEARLY], [_FAULTY_YEARLY], 1, 400),
    Trial(
        "geltner_fisher.fit, told",
        partial(_lag_fit, told=True),
        [LAG, YEARLY],
        [_FAULTY_YEARLY],
        1,
        400,
    ),
    Trial(
        "geltner_fisher.fit, steady", partial(_lag_fit, method="steady"), [LAG], [_FAULTY], 12, 300
    ),
    Trial(
        "geltner_fisher.fit, annual", partial(_lag_fit, method="annual"), [YEARLY], [LAG], 1, 400
    ),
    Trial("separate_noise_and_lag", _noise_and_lag, [_NOISY_QUARTERS, WALK], [_FAULTY], 4, 60),
    Trial("unsmoothed_volatility", _unsmoothed_volatility, [LAG, WALK], [_FAULTY], 12, 400),
    Trial("unsmoothed_volatility", _unsmoothed_volatility, [YEARLY], [LAG], 1, 400),
    Trial("unsmooth", _unsmooth, [YEARLY], [LAG], 1, 300),
    Trial("volatility_summary", _volatility_summary, [_HALIFAX, LAG], [_FAULTY], 12, 60),
    Trial("hedge_effectiveness", _hedge_effectiveness, *_PAIRS, 4, 20),
    Trial("hedge", _hedge, *_PAIRS, 4, 30),
)
