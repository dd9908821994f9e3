"""The choice of the synthesis's prior for commercial property.

The protocol, written before any variant was scored:

1. The series are NCREIF's capital returns (quarterly, 1977Q4 to 2020Q4), its transaction-based
   twin (quarterly, 1984Q1 to 2011Q4) and IPD's total return (yearly, 1946 to 2009). No other
   commercial index is used, nor any part of these by region or type.
2. Growth is not tuned. It stays at housing's 3.7%, since NCREIF's capital return is net of capital
   spending and so understates a price index's. A total return adds NCREIF's mean income return,
   to the nearest half point. The candidates and their probabilities stay as they are.
3. Four settings may vary, all of them about the width of a forecast: see `_SETTINGS`. Their 24
   combinations, of which the first is the residential prior, are the cap on variants.
4. Each is scored as the backtest scores it, at 1, 3 and 5 years, from every origin with ten years
   of history. Its loss is the CRPS ratio to the random walk, plus the distance of the 90%
   interval's coverage from the range 85% to 96%, averaged over series and horizons. The least
   loss is chosen.
5. The targets are that range, and ratios of at most 0.92. Each series is also scored under the
   variant that the other two choose, and the two American ones under that which IPD chooses.

We knew the residential prior's coverage on NCREIF (81%, 73% and 70%), and had been told that on
one index that we do not have it covers 84%, 81% and 80%, with ratios of 0.91, 0.90 and 0.88.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from replication._recorded.records import REGISTRY
from replication.claims._on_charts import on_charts
from replication.claims._relatives import relative_series
from replication.claims.licensed import Licensed
from replication.comparison.history import FIRST_YEARS
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models import Origins
from replication.models.carry import RandomWalk
from replication.models.synthesis import Prior, Synthesis
from replication.models.synthesis._filtering import posterior_at
from replication.rates import RateHistory

# The residential value comes first.
_SETTINGS = {
    # Buildings are fewer and more cyclical than houses.
    "volatility": (0.085, 0.12),
    # Crashes come some fifteen years apart, and a half-life of eight forgets the last.
    "slow_memory": (8.0, 30.0),
    # Appraisals are at their calmest before a crash.
    "fast_share": (0.85, 0.4),
    "width": (1.15, 1.35, 1.55),
}
_VARIANTS = list(product(*_SETTINGS.values()))
_HORIZONS = np.array([1, 3, 5])
_COVERAGE = (0.85, 0.96)
_AMERICAN = ["NCREIF", "Transactions"]
_PEAK, _PUT_YEARS = "2007Q4", 3


def _tables(charts: Licensed) -> dict[str, pd.DataFrame]:
    """Every variant's loss, the scores of those chosen, and the put at NCREIF's peak."""
    ncreif, twin = (relative_series("geltner_fisher", name) for name in ("npi", "tbi"))
    if ncreif is None or twin is None:
        raise InsufficientDataError("choosing the commercial prior needs NCREIF's two indices too")
    series = {"NCREIF": ncreif, "Transactions": twin, "IPD": charts["ipd"]}
    scores = {name: variant_scores(index, name == "IPD") for name, index in series.items()}
    losses = pd.DataFrame({name: _losses(own) for name, own in scores.items()})
    rows = {}
    for name, own in scores.items():
        choices = {
            "Residential": 0,
            "Commercial": losses.mean(axis=1).idxmin(),
            "Chosen without it": losses.drop(columns=name).mean(axis=1).idxmin(),
        }
        if name in _AMERICAN:
            choices["Chosen on IPD alone"] = losses["IPD"].idxmin()
        for prior, variant in choices.items():
            rows[name, prior] = own.loc[variant].assign(variant=variant)
    return {
        "variants": pd.DataFrame(_VARIANTS, columns=list(_SETTINGS)).join(losses),
        "scores": pd.concat(rows, names=["series", "prior"]),
        "puts": _puts(ncreif),
    }


def variant_scores(index: PriceIndex, total_return: bool) -> pd.DataFrame:
    """The backtest's ``crps_ratio`` and ``coverage``, by variant and horizon."""
    count, logs = index.periods_per_year, np.log(index.levels.to_numpy())
    ends = np.arange(FIRST_YEARS * count, len(logs) - count)
    later = np.r_[logs, np.full(_HORIZONS.max() * count, np.nan)]
    growth = later[ends[:, None] + _HORIZONS * count] - logs[ends, None]
    known, growth = np.isfinite(growth), np.nan_to_num(growth)
    benchmark = RandomWalk.forecasts(Origins(index, ends), _HORIZONS).growth.crps(growth)
    drift, rows = Prior.for_sector("commercial", total_return).growth, {}
    for variant, (volatility, memory, share, width) in enumerate(_VARIANTS):
        prior = Prior(drift, volatility, fast_share=share, width=width, _slow_memory=memory)
        forecast = posterior_at(index, ends, prior).forecast(_HORIZONS)
        held = np.abs(forecast.probability_below(growth) - 0.5) <= 0.45
        own, walk = (np.sum(each, 0, where=known) for each in (forecast.crps(growth), benchmark))
        measures = {"crps_ratio": own / walk, "coverage": np.mean(held, 0, where=known)}
        rows[variant] = pd.DataFrame(measures, _HORIZONS)
    return pd.concat(rows, names=["variant", "horizon"])


def _losses(scores: pd.DataFrame) -> pd.Series:
    missed = (scores["coverage"] - scores["coverage"].clip(*_COVERAGE)).abs()
    return (scores["crps_ratio"] + missed).groupby("variant").mean()


def _puts(ncreif: PriceIndex) -> pd.DataFrame:
    """Struck at the spot of 100, with the default income and with NCREIF's own of that year."""
    default = Market(ncreif, RateHistory.treasury()).as_of(_PEAK)
    total = relative_series("fabozzi", "ncreif").window(end=_PEAK)
    income = (total.log_returns - default.index.log_returns).iloc[-4:].sum()
    spot, settled = ncreif.levels[[default.index.end, default.index.end + 4 * _PUT_YEARS]]
    rows = {}
    # What is recorded of the licensed series is rounded to the half point, and to the point.
    for income_yield in (default.income_yield, round(200 * income) / 200):
        markets = {
            sector: replace(default, income_yield=income_yield, sector=sector)
            for sector in ("residential", "commercial")
        }
        rows[income_yield] = {
            sector: 100 * Synthesis.fit(market).option("put", _PUT_YEARS, spot) / spot
            for sector, market in markets.items()
        } | {"paid": round(100 * max(1 - settled / spot, 0))}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("income_yield")


# IPD is read from a chart, and the other two from their publishers' files.
_on_ipd = on_charts("synthesis-commercial", needs=["ipd"])(_tables)
study = REGISTRY[_on_ipd.name] = replace(_on_ipd, inputs=("ncreif", "tbi", *_on_ipd.inputs))
