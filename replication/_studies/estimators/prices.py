"""Trials of what the comparison reports: five-year forwards, their bands, and forecasts."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from replication._snapshot import MarketSnapshot
from replication._studies.estimators import indices
from replication._studies.estimators.indices import LAG, MIXED, TREND, WALK, History, Truth
from replication._studies.estimators.trial import Reading, Readings, Trial, index_of
from replication.market import Market
from replication.models import synthesis
from replication.models._origins import Origins
from replication.models._registry import FORECASTERS, PRICERS
from replication.models.benchmarks import PooledAR
from replication.rates import RateHistory
from replication.timeseries import Ensemble, NormalMixture

# A twentieth draw falls between the least and the greatest of 19 with a probability of 90%.
_DRAWS = 19


def _forward(history: History, model: str, fit: str) -> Readings:
    """The interest rate is the true drift and there is no premium, so a forward is a forecast."""
    truth = history.truth
    market = Market(index_of(history), RateHistory.flat(truth.drift), 0.0, 0.0)
    fitted = PRICERS[model].fit(MarketSnapshot.of(market, fit=fit))
    value = fitted.forward(5)
    generator = np.random.default_rng(int(1e6 * abs(history.logs[1] - history.logs[0])))
    draws = [each.forward(5) for each in fitted.refits(_DRAWS, generator) if each]
    true = history.expected[5]
    if model == "fabozzi":
        # Its drift is that of the log, so its forward has half the variance on top.
        true -= truth.volatility**2 * np.expm1(-10 * truth.reversion) / (4 * truth.reversion)
    value, lower, upper = np.log(np.array([value, min(draws), max(draws)]) / fitted.market.spot)
    return {"log forward": Reading.within(value, true, lower, upper, 0.9)}


def _forecast(history: History, model: str) -> Readings:
    origins = Origins(index_of(history), np.array([len(history.logs) - 1]))
    found = FORECASTERS[model].forecasts(origins, np.array([1.0, 5.0]))
    if np.any(found.failures != ""):
        return {}
    return _against_outcome(found.growth, history)


@dataclass(frozen=True)
class _Panels:
    """Ten independent histories of one truth at a time."""

    truth: Truth

    @property
    def name(self) -> str:
        return self.truth.name

    def __call__(
        self, years: int, per_year: int, runs: int, generator: np.random.Generator
    ) -> list[list[History]]:
        histories = list(self.truth(years, per_year, 10 * runs, generator))
        return [histories[run::runs] for run in range(runs)]


def _pooled_forecast(histories: list[History]) -> Readings:
    panel = [replace(index_of(each), name=str(at)) for at, each in enumerate(histories)]
    fitted = PooledAR.fit(Market(panel[0], RateHistory.flat(0.0)), panel)
    return _against_outcome(fitted.forecast([1, 5]), histories[0])


def _against_outcome(growth: NormalMixture | Ensemble, history: History) -> Readings:
    outcomes = history.outcome[[1, 5]]
    means, below = np.ravel(growth.mean), np.ravel(growth.probability_below(outcomes))
    rows = zip(means, outcomes, np.abs(below - 0.5) <= 0.45, strict=True)
    names = ("one-year growth", "five-year growth")
    return {name: Reading(*row, 0.9) for name, row in zip(names, rows, strict=True)}


def _synthesis(history: History) -> Readings:
    table, truth = synthesis.fit(index_of(history)).summary(), history.truth
    truths = {"lag": -1 / (12 * np.log(truth.weights[0])), "transient": truth.transient}
    return {
        name: Reading.with_error(table["mean"][name], true, table["spread"][name])
        for name, true in truths.items()
    }


_FAULTY = LAG.with_faults()
# Each model's own truth, and the one that it is also priced on.
_PRICED = {
    "geltner_fisher": (indices.QUARTERLY, _FAULTY),
    "van_bragt": (indices.QUARTERLY, _FAULTY),
    "fabozzi": (TREND, indices.LAGGED_TREND.with_faults()),
    "synthesis": (MIXED, _FAULTY),
}
_OWN = {"random_walk": WALK, "fixed_drift": WALK, "damped_trend": LAG} | {
    model: own for model, (own, _) in _PRICED.items()
}
_ANNUAL = {"geltner_fisher": indices.YEARLY, "van_bragt": indices.DUTCH, "fabozzi": TREND}

TRIALS = (
    *(
        Trial(
            f"{model}, best",
            partial(_forward, model=model, fit="best"),
            [own],
            [other],
            4,
            40 if model == "synthesis" else 80,
        )
        for model, (own, other) in _PRICED.items()
    ),
    *(
        Trial(
            f"{model}, annual",
            partial(_forward, model=model, fit="annual"),
            [own],
            [_PRICED[model][1]],
            1,
            40,
        )
        for model, own in _ANNUAL.items()
    ),
    *(
        Trial(f"{model}, forecast", partial(_forecast, model=model), [own], [_FAULTY], 4, 150)
        for model, own in _OWN.items()
    ),
    Trial("pooled_ar, forecast", _pooled_forecast, [_Panels(LAG)], [_Panels(_FAULTY)], 4, 150),
    Trial("synthesis.fit", _synthesis, [MIXED], [_FAULTY], 4, 20),
)
