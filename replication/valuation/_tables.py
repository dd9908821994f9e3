"""A valuation's tables, from each model's columns or from the valuations of its parts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from replication.errors import InsufficientDataError
from replication.valuation._positions import Positions
from replication.valuation._result import Valuation
from replication.valuation._rows import Columns

_VALUE = ["value", "lower", "upper"]
_RISKS = ["delta", "vega", "rho", "fall", "replay", "at_bid", "at_ask"]
_FAIR = [
    f"{name}{edge}"
    for edge in ("", "_lower", "_upper")
    for name in ("forward", "spread", "fixed_rate")
]
_BAND = ["band_low", "band_high"]
# Released programs may count on the places of the columns before these.
_LAST = ["standard_error", "delta_latest", "worst_replay"]
_COLUMNS = ["contract", "model", *_VALUE, *_FAIR, *_BAND, *_RISKS, "note", "warnings", *_LAST]
_TOTALS = ["model", *_VALUE, *_BAND, *_RISKS, *_LAST]
_OF_ONE_INDEX = ("start", "as_of", "last_published", "spot", "parameters")


def values_table(positions: Positions, columns: dict[str, Columns]) -> pd.DataFrame:
    frames = []
    for model, own in columns.items():
        frame = positions.table[["contract"]].assign(model=model, **own).reindex(columns=_COLUMNS)
        has_value = frame[_VALUE].notna().any(axis=1)
        frame["warnings"] = [
            [*of_contract, *of_model] if is_valued else []
            for of_contract, of_model, is_valued in zip(
                positions.warnings, own.get("warnings", [[]] * len(frame)), has_value, strict=True
            )
        ]
        frames.append(frame.astype({"note": object}))
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def totals_table(values: pd.DataFrame, others: Mapping[str, Columns]) -> pd.DataFrame:
    """A model that misses one contract has no total. `others` holds what is no sum."""
    rows = [
        {
            "model": model,
            **own[_VALUE + _RISKS + _LAST].sum(skipna=False),
            **others.get(str(model), {}),
        }
        for model, own in values.groupby("model", sort=False)
    ]
    return pd.DataFrame(rows, columns=_TOTALS)


def across_indices(
    parts: Mapping[str, Valuation], names: list[str], preferred: list[str]
) -> Valuation:
    """Bands do not add up, so the total has none. Standard errors are added, which errs high."""
    found = _stacked(parts, names)
    valued = found.totals.dropna(subset="value")["model"].tolist()
    if not valued:
        raise InsufficientDataError("no one model can value the contracts on every index")
    use = next(name for name in [*preferred, *valued] if name in valued)
    stress = pd.concat(part.stress for part in parts.values())
    sums = stress.groupby(["scenario", "model"], sort=False)[["value", "change"]]
    sums = sums.sum(min_count=len(parts)).dropna().reset_index()
    descriptions = {
        "fall": "Every index falls 10% at once",
        "replay": "Each index's worst three years recur",
        "worst_replay": "The worst three years for each index's contracts recur",
    }
    own = {
        key: {name: part.assumptions[key] for name, part in parts.items()} for key in _OF_ONE_INDEX
    }
    terms = {key: value for part in parts.values() for key, value in part.assumptions.items()}
    parameters = {
        f"{model}, {index}": estimates
        for index, models in own.pop("parameters").items()
        for model, estimates in models.items()
    }
    return replace(
        found,
        use=use,
        totals=found.totals.sort_values(
            "model", key=lambda m: m != use, kind="stable", ignore_index=True
        ),
        assumptions=terms | own | {"index": ", ".join(parts), "parameters": parameters},
        stress=sums.assign(description=sums["scenario"].map(descriptions))[stress.columns],
    )


def as_alternatives(parts: Mapping[str, Valuation]) -> Valuation:
    """Contracts of which only one will be held have no total."""
    found = _stacked(parts, list(parts))
    totals = found.totals.assign(**dict.fromkeys(_TOTALS[1:], np.nan))
    longest = list(parts.values())[-1]
    shared = {"assumptions": longest.assumptions, "curves": longest.curves}
    return replace(found, totals=totals, stress=found.stress[:0], are_alternatives=True, **shared)


def _stacked(parts: Mapping[str, Valuation], names: list[str]) -> Valuation:
    """With the contracts in the order of `names`."""
    places, every = {name: at for at, name in enumerate(names)}, list(parts.values())
    contracts, values = (
        pd.concat([getattr(part, table) for part in every], ignore_index=True).sort_values(
            "contract", key=lambda column: column.map(places), kind="stable"
        )
        for table in ("contracts", "values")
    )
    positions = [each for part in every for each in part.positions]
    return replace(
        every[0],
        notices=list(dict.fromkeys(notice for part in every for notice in part.notices)),
        contracts=contracts.reset_index(drop=True),
        values=values.reset_index(drop=True),
        totals=totals_table(values, {}),
        positions=tuple(positions[at] for at in contracts.index),
        coverage=None,
        parts=dict(parts),
    )
