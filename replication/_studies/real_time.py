"""The backtest on house prices as first published, from the Dallas Fed's releases.

Each release is an origin for each of its countries. ``scores`` has a ``sample`` for each pairing
of what the models saw with what they are scored against:

- ``revised``: the last release for both, as in any backtest on one vintage.
- ``real time``: the origin's own release, against growth in the last release.
- ``first print``: the origin's own release, against growth in the first release to hold it.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._recorded import recorded
from replication._studies.opponents import combination, contests
from replication.comparison.backtesting import forecasts_from
from replication.errors import InputError
from replication.indices import PriceIndex
from replication.models import Origins
from replication.models._pooled_regression import PooledRegressions
from replication.models._registry import FORECASTERS
from replication.models.benchmarks import PooledAR

Release = dict[str, PriceIndex]

_HORIZONS = np.array([1, 3, 5])
_MODELS = {**FORECASTERS, PooledAR.name: PooledAR}
_RENAMED = {"U.K.": "UK", "U.S.": "US"}
_AGGREGATES = ["OECD-19"]


def read_releases(path: Path) -> list[Release]:
    """The first release's countries in each release, oldest first.

    Those that joined later bring hyperinflations, rounded to zero at their start, against which
    any model would beat a random walk with drift.
    """
    try:
        rows = pd.read_csv(path, usecols=["vintage", "quarter", "country", "hpi"])
        rows["quarter"] = pd.PeriodIndex(rows["quarter"], freq="Q")
    except (ValueError, OSError, EOFError) as error:
        raise InputError(f"this is not a table of the Dallas Fed's releases: {error}") from None
    rows = rows[~rows["country"].isin(_AGGREGATES)].replace({"country": _RENAMED})
    first = rows.loc[rows["vintage"] == rows["vintage"].min(), "country"]
    rows = rows[rows["country"].isin(first)]
    return [
        {
            name: PriceIndex(own.set_index("quarter")["hpi"], name)
            for name, own in release.groupby("country")
        }
        for _, release in rows.groupby("vintage")
    ]


@recorded("comparison-real-time", inputs=["dallas-fed"])
def real_time_scores(files: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    releases = read_releases(files["dallas-fed"])
    samples = forecasts_by_sample(releases)
    walks = {name: rows[rows["model"] == "random_walk"] for name, rows in samples.items()}
    origins = walks["revised"]["origin"]
    span = {"releases": len(releases), "first": str(origins.min()), "last": str(origins.max())}
    whole = {name: pd.concat([rows, combination(rows)]) for name, rows in samples.items()}
    return {"scores": contests(whole), "span": pd.DataFrame([span])}


def forecasts_by_sample(releases: list[Release]) -> dict[str, pd.DataFrame]:
    latest, first_print, real_time = releases[-1], [], []
    origins: dict[str, list[pd.Period]] = {}
    for release in releases:
        pooled = PooledRegressions.of(list(release.values()), 12 * _HORIZONS).moments
        for name, index in release.items():
            # A country that a release did not bring up to date has had this origin already.
            if index.end in origins.get(name, ()) or index.end + 4 > latest[name].end:
                continue
            origins.setdefault(name, []).append(index.end)
            printed = [each[name] for each in releases]
            outcomes = [_growth(each, index.end) for each in ([latest[name]], printed)]
            known = Origins(index, np.array([len(index) - 1]), _pooled=pooled)
            tables = forecasts_from(known, _HORIZONS, _MODELS, outcomes)[0]
            real_time.append(tables[0])
            first_print.append(tables[1])

    revised = []
    pooled = PooledRegressions.of([latest[name] for name in origins], 12 * _HORIZONS).moments
    for name, dates in origins.items():
        known = Origins(latest[name], latest[name].levels.index.get_indexer(dates), _pooled=pooled)
        outcome = np.vstack([_growth([latest[name]], date) for date in dates])
        revised += forecasts_from(known, _HORIZONS, _MODELS, [outcome])[0]
    samples = {"revised": revised, "real time": real_time, "first print": first_print}
    return {name: pd.concat(tables, ignore_index=True) for name, tables in samples.items()}


def _growth(vintages: list[PriceIndex], origin: pd.Period) -> Array:
    """Within the first vintage to reach each horizon, so that a change of base does not count."""
    growth = np.full((1, len(_HORIZONS)), np.nan)
    for column, years in enumerate(_HORIZONS.tolist()):
        target = origin + 4 * years
        if reaching := [each.levels for each in vintages if each.end >= target]:
            growth[0, column] = np.log(reaching[0][target] / reaching[0][origin])
    return growth
