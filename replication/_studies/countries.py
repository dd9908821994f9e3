"""The backtest on two international panels, as recorded results.

``bis_scores.load()`` and ``jst_scores.load()`` each give these tables:

- ``scores``: :func:`panel_scores` for each ``group`` of forecasts, under a ``split``: ``all``,
  ``annual fit``, ``era``, ``inflation``, and for the BIS ``protocol``.
- ``duels``: the same for all forecasts, against each ``benchmark`` but the random walk.
- ``calibration``, from :func:`calibration`.
- ``countries``: each one's CRPS ratio, by ``model`` and ``horizon``.
- ``moves``: each model's largest change, from one origin to the next, in the log growth that it
  expects over five years: for the ``median`` country and the ``worst``.
- ``spans``: each one's ``start`` and ``end``.
- ``opponents``: for each ``sample``, every model against the random walk, and the synthesis against
  each ``benchmark`` with no hindsight. ``combination`` is the mean of the two, and
  ``learned_prior`` the synthesis with the panel's mean so far as its prior for growth.

The BIS's also has ``gains``, each held-out country's share of the ``origins`` and of the
synthesis's ``gain`` on the random walk; and ``midpoints``, the signs of interpolation.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from replication._recorded import recorded
from replication._studies import opponents
from replication.comparison.backtesting import backtest
from replication.comparison.scores import calibration, origin_months, panel_scores
from replication.errors import InputError
from replication.indices import PriceIndex, read_panel

__all__ = ["bis_indices", "bis_scores", "jst_indices", "jst_scores"]

_AGGREGATES = ("4T", "5R", "XM", "XW")
# The sixth model was developed on these, and met the rest only once frozen. They are named, and
# not counted off, so that a later file with one country fewer cannot swap the two halves.
_DEVELOPMENT = (
    *("AT", "BE", "BR", "CH", "CN", "CY", "DE", "EE", "FI", "GB", "HK", "HU", "IE", "IN", "IT"),
    *("KR", "LU", "MA", "MT", "MY", "NO", "PE", "PL", "RO", "RU", "SG", "SK", "TR", "ZA"),
)
_PAPERS = ["geltner_fisher", "fabozzi", "van_bragt"]
_KEPT = [
    *("model", "horizon", "indices", "origins", "failed", "independent_periods", "bias"),
    *("coverage", "crps_ratio", "dm_p_value", "median_crps_ratio", "wins"),
]
# Each group starts at its value, and runs up to the next one's.
_BIS_ERAS = {"To 1994": -np.inf, "1995 to March 2011": 1995, "After March 2011": 2011.25}
_JST_ERAS = {"To 1913": -np.inf, "1914 to 1949": 1914, "1950 to 1984": 1950, "From 1985": 1985}
_GROWTH = {"Under 4%": -np.inf, "4% to 8%": 0.04, "Over 8%": 0.08}
_INFLATION = {"Under 2%": -np.inf, "2% to 5%": 0.02, "Over 5%": 0.05}


def bis_indices(path: Path) -> list[PriceIndex]:
    """The countries in the BIS's file of nominal house prices, by their two-letter codes."""
    indices = read_panel(path, "country_code").indices
    return [indices[code] for code in sorted(indices) if code not in _AGGREGATES]


def jst_indices(path: Path) -> list[PriceIndex]:
    """Jordà, Schularick and Taylor's nominal house prices, each over its longest unbroken run."""
    indices = read_panel(path, "country", column="hpnom", gaps="longest").indices
    return [indices[name] for name in sorted(indices)]


@recorded("comparison-bis", inputs=["bis-panel"])
def bis_scores(files: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    """The file has no consumer prices, so the index's own growth stands in for inflation."""
    panel = bis_indices(files["bis-panel"])
    growth = {index.name: np.log(index.levels).diff(40) / 10 for index in panel}
    roles = {name: "Development" if name in _DEVELOPMENT else "Held out" for name in growth}
    tables = _tables(panel, _BIS_ERAS, growth, _GROWTH, roles)
    return tables | {"midpoints": opponents.midpoints(panel)}


@recorded("comparison-jst", inputs=["jst"])
def jst_scores(files: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    """Inflation is that of consumer prices over the ten years to the origin."""
    inflation = np.log(_jst_table(files["jst"], "cpi")).diff(10) / 10
    return _tables(jst_indices(files["jst"]), _JST_ERAS, dict(inflation.items()), _INFLATION)


def _jst_table(path: Path, column: str) -> pd.DataFrame:
    """A row a year and a column a country, gaps and all."""
    try:
        rows = pd.read_excel(path, engine="calamine", usecols=["year", "country", column])
    except ValueError as error:
        raise InputError(f"this is not the Macrohistory Database: {error}") from None
    table = rows.pivot(index="year", columns="country", values=column)
    return table.set_axis(pd.PeriodIndex(table.index.astype(int).astype(str), freq="Y"))


def _tables(
    panel: list[PriceIndex],
    eras: dict[str, float],
    inflation: Mapping[str, pd.Series],
    bands: dict[str, float],
    roles: Mapping[str, str] | None = None,
) -> dict[str, pd.DataFrame]:
    found = backtest(panel)
    rows = found.forecasts
    known = pd.concat(inflation).reindex(pd.MultiIndex.from_frame(rows[["index", "origin"]]))
    splits = {
        "era": _grouped(1970 + origin_months(rows["origin"])[0] / 12, eras),
        "inflation": _grouped(known.to_numpy(), bands),
    }
    if roles:
        splits["protocol"] = pd.Categorical(rows["index"].map(roles))
    scores = {
        ("all", "All"): found.panel,
        ("annual fit", "All"): backtest(panel, fit="annual", models=_PAPERS).panel,
    }
    for split, groups in splits.items():
        for group, own in rows.groupby(groups, observed=True):
            scores[split, group] = panel_scores(own)
    duels = {
        name: panel_scores(rows, benchmark=name)
        for name in ("fixed_drift", "geltner_fisher", "van_bragt")
    }
    spans = [(index.name, str(index.start), str(index.end)) for index in panel]
    return {
        "scores": _labelled(scores, ["split", "group"]),
        "duels": _labelled(duels, ["benchmark"]),
        "calibration": calibration(rows),
        "countries": found.scores.pivot(
            index=["index", "horizon"], columns="model", values="crps_ratio"
        )
        .drop(columns="random_walk")
        .reset_index(),
        "moves": _largest_moves(rows),
        "spans": pd.DataFrame(spans, columns=["index", "start", "end"]),
    } | _against_opponents(rows, panel, roles)


def _against_opponents(
    forecasts: pd.DataFrame, panel: list[PriceIndex], roles: Mapping[str, str] | None
) -> dict[str, pd.DataFrame]:
    """The regression and the learned prior draw on the whole panel, whichever part is scored."""
    if roles:
        forecasts = forecasts[forecasts["index"].map(roles) == "Held out"]
    added = opponents.combination(forecasts), opponents.learned_prior(forecasts, panel)
    rows = pd.concat([forecasts, *added], ignore_index=True)
    if not roles:
        return {"opponents": opponents.contests({"All": rows})}
    samples = {
        "Held out": rows,
        "Without the US": rows[rows["index"] != "US"],
        "Without Japan": rows[rows["index"] != "JP"],
    }
    return {"opponents": opponents.contests(samples), "gains": opponents.shares_of_gain(rows)}


def _largest_moves(forecasts: pd.DataFrame) -> pd.DataFrame:
    rows = forecasts[forecasts["horizon"] == 5]
    keys = [rows["model"], rows["index"]]
    largest = rows["log_mean"].groupby(keys).diff().abs().groupby(keys, sort=False).max()
    return largest.groupby("model", sort=False).agg(median="median", worst="max")


def _grouped(values: np.ndarray, starts: dict[str, float]) -> pd.Categorical:
    return pd.cut(values, [*starts.values(), np.inf], labels=list(starts), right=False)


def _labelled(tables: dict, names: list[str]) -> pd.DataFrame:
    return pd.concat(tables, names=names)[_KEPT].reset_index(names).reset_index(drop=True)
