"""Claims that need licensed data, tried on the nearest series that is open.

A module here has, for one paper, a function named after each such claim. It takes the relatives
by their names in the claims file and returns an `Estimate`, a `Finding`, or one for each cell.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from replication._checks import finite, one_of
from replication._once import in_a_build
from replication._recorded import Recorded, at_hand, recorded
from replication.claims._findings import Finding
from replication.claims._specification import cells, function_name, row_id, specification, within
from replication.claims.licensed import Licensed, reader_of
from replication.errors import DataWarning, InsufficientDataError

_CRITICAL_VALUE = 1.96
_COLUMNS = ["id", "series", "computed", "standard_error", "outcome", "evidence"]


def relative_series(paper: str, name: str) -> Any:
    """An open series that stands in for one of a paper's licensed ones.

    Args:
        paper: A name from `PAPERS`.
        name: A key of ``[relatives]`` in the paper's claims file, such as ``"nationwide_monthly"``.

    Returns:
        The index or the rates, or None if the publisher's file is not at hand.

    Raises:
        InputError: If there is no such paper or relative.
    """
    relatives = specification(paper).get("relatives", {})
    one_of("the proxy series", name, relatives)
    path = at_hand(relatives[name]["input"])
    return path and _read(paper, name, path)


def relative_evidence(paper: str, licensed: Licensed) -> dict[str, dict[str, Any]]:
    """By row of the ledger. A user's substitute takes the place of the relative that it matches."""
    evidence: list[dict[str, Any]] = []
    for kept in relative_records(paper):
        record = kept.load() if in_a_build() else kept.stored()
        table = record["relatives"].astype(object)
        rows = table.where(table.notna(), None).to_dict("records")
        evidence += [row | {"recorded": not record.fresh} for row in rows]
    for claim in specification(paper)["claim"]:
        evidence += [row | {"recorded": False} for row in _on_substitutes(paper, claim, licensed)]
    return {row.pop("id"): row for row in evidence}


@cache
def relative_records(paper: str) -> list[Recorded]:
    """One for each set of inputs, so that an input that is not at hand holds back no other."""
    groups: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for claim in specification(paper)["claim"]:
        inputs = {relative["input"] for relative in _relatives_of(paper, claim).values()}
        if inputs:
            groups.setdefault(tuple(sorted(inputs)), []).append(claim)
    return [
        recorded(f"{paper}-relatives-{'-'.join(inputs)}", inputs)(partial(_table, paper, claims))
        for inputs, claims in groups.items()
    ]


def _relatives_of(paper: str, claim: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {name: specification(paper)["relatives"][name] for name in claim.get("relative", ())}


@cache
def _read(paper: str, name: str, path: Path) -> Any:
    relative = specification(paper)["relatives"][name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        return reader_of(relative["stands_for"])(path, **relative.get("options", {}))


def _table(
    paper: str, claims: list[dict[str, Any]], files: Mapping[str, Path]
) -> dict[str, pd.DataFrame]:
    rows: list[dict[str, Any]] = []
    for claim in claims:
        relatives = _relatives_of(paper, claim)
        series = {name: _read(paper, name, files[r["input"]]) for name, r in relatives.items()}
        rows += _judged(paper, claim, series, [r["series"] for r in relatives.values()])
    return {"relatives": pd.DataFrame(rows, columns=_COLUMNS)}


def _on_substitutes(paper: str, claim: dict[str, Any], licensed: Licensed) -> list[dict[str, Any]]:
    relatives = _relatives_of(paper, claim)
    own = {name: licensed.substitute(each["stands_for"]) for name, each in relatives.items()}
    if all(series is None for series in own.values()):
        return []
    series = {n: relative_series(paper, n) if own[n] is None else own[n] for n in relatives}
    if any(each is None for each in series.values()):
        return []
    names = [
        each["series"] if own[n] is None else f"your {licensed.label(each['stands_for'])}"
        for n, each in relatives.items()
    ]
    try:
        return list(_judged(paper, claim, series, names))
    except InsufficientDataError:
        return []


def _judged(
    paper: str, claim: dict[str, Any], series: Mapping[str, Any], names: list[str]
) -> Iterator[dict[str, Any]]:
    found = getattr(import_module(f"{__name__}.{paper}"), function_name(claim))(series)
    for cell, printed, _ in cells(claim):
        value = found.get(cell) if cell else found
        if value is None or isinstance(value, InsufficientDataError):
            continue
        row: dict[str, Any] = {"id": row_id(paper, claim, cell)}
        row["series"] = "; ".join(dict.fromkeys(names))
        if isinstance(value, Finding):
            agrees = bool(value.holds)
            outcome = "agrees" if agrees else "disagrees"
            row |= {"computed": agrees, "standard_error": None, "evidence": value.evidence}
        else:
            computed, error = finite(row["id"], [value.value, value.standard_error]).tolist()
            outcome = _outcome(computed, printed, error, claim.get("relation", "equal"))
            row |= {"computed": computed, "standard_error": error, "evidence": ""}
        yield row | {"outcome": outcome}


def _outcome(computed: float, printed: float, error: float, relation: str) -> str:
    """An estimate too vague to contradict the paper does not support it either."""
    margin = _CRITICAL_VALUE * error
    if not within(computed, printed, margin, relation):
        return "disagrees"
    if relation == "equal":
        return "inconclusive" if 0 < abs(printed) < margin else "agrees"
    return "agrees" if within(computed, printed, 0, relation) else "inconclusive"
