"""What each claim's function gives, and how far the reading of a chart could move it."""

from collections.abc import Iterator
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import finite
from replication._recorded import Record
from replication.claims._findings import Curves, Finding
from replication.claims._on_charts import DEVIATIONS, OnCharts, on_charts
from replication.claims._readings import chart_of
from replication.claims._specification import cells, function_name, row_id, specification
from replication.claims.licensed import Licensed
from replication.errors import InsufficientDataError

Claim = dict[str, Any]
_COLUMNS = ["id", "computed", "reading_error", "evidence"]


@cache
def claim_records(paper: str) -> dict[tuple[str, ...], OnCharts]:
    """One for each set of series that charts hold, so that a missing paper holds back no other."""
    groups: dict[tuple[str, ...], list[Claim]] = {}
    for claim in specification(paper)["claim"]:
        if (needs := needs_of(claim)) and all(map(chart_of, needs)):
            groups.setdefault(needs, []).append(claim)
    return {
        needs: on_charts(f"{paper}-claims-{'-'.join(needs)}", needs)(partial(_table, paper, claims))
        for needs, claims in groups.items()
    }


def needs_of(claim: Claim) -> tuple[str, ...]:
    return tuple(sorted(claim.get("needs", ())))


def as_rows(record: Record) -> dict[str, dict[str, Any]]:
    table = record["claims"].astype(object).set_index("id")
    return table.where(table.notna(), None).to_dict("index")


def measured(paper: str, claim: Claim, series: Licensed) -> Iterator[dict[str, Any]]:
    """A row a cell. Where the data cannot give it, ``computed`` is None."""
    found = _computed(paper, claim, series)
    others = [_computed(paper, claim, each) for each in series._rereadings()]
    for cell, _, _ in cells(claim):
        name = row_id(paper, claim, cell)
        value, *reread = (
            each[cell] if cell and not isinstance(each, InsufficientDataError) else each
            for each in (found, *others)
        )
        yield dict(zip(_COLUMNS, (name, *_summary(name, value, reread)), strict=True))


def _table(paper: str, claims: list[Claim], series: Licensed) -> dict[str, pd.DataFrame]:
    rows = [row for claim in claims for row in measured(paper, claim, series)]
    return {"claims": pd.DataFrame(rows, columns=_COLUMNS, dtype=object)}


def _computed(paper: str, claim: Claim, series: Licensed) -> Any:
    """The claim's value. Where the data cannot give it, or one cell of it, the error instead."""
    module = import_module(f"replication.claims._papers.{paper}")
    function = getattr(module, function_name(claim))
    if "needs" not in claim:
        return function()
    if missing := [name for name in claim["needs"] if name not in series]:
        unprinted = [name for name in missing if not chart_of(name)]
        return InsufficientDataError(f"needs {', '.join(unprinted or missing)}")
    try:
        return function(series)
    except InsufficientDataError as error:
        return error


def _summary(name: str, value: Any, reread: list[Any]) -> tuple[bool | float | None, float, str]:
    """The value, its reading error and the evidence."""
    if isinstance(value, InsufficientDataError):
        return None, 0.0, str(value)
    if isinstance(value, Finding):
        flips = sum(bool(each.holds) != bool(value.holds) for each in reread)
        doubt = f"; {flips} of {len(reread)} rereadings of the chart go the other way"
        return bool(value.holds), 0.0, value.evidence + doubt * bool(flips)
    if isinstance(value, Curves):
        gaps = np.abs(finite(name, np.subtract(value.ours, value.theirs)))
        error = value.error + _reading_error(value.ours, [each.ours for each in reread])
        evidence = f"{gaps.size} points; root mean square gap {np.sqrt(np.mean(gaps**2)):.2g}"
        return float(gaps.max()), error, evidence
    return float(finite(name, value)), _reading_error(value, reread), ""


def _reading_error(value: ArrayLike, reread: list[ArrayLike]) -> float:
    """For a curve, that of its least certain point."""
    if not reread:
        return 0.0
    moves = np.asarray(reread, float) - np.asarray(value, float)
    return float(DEVIATIONS * np.sqrt(np.mean(moves**2, axis=0)).max())
