"""The ledger: every claim in ``data/claims``, computed and given its verdict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from replication._checks import one_of
from replication._once import once_a_build
from replication._recorded import Record
from replication._recorded.charts import charts
from replication.claims._measuring import as_rows, claim_records, measured, needs_of
from replication.claims._readings import chart_of, place_of
from replication.claims._relatives import relative_evidence
from replication.claims._specification import PAPERS as PAPERS
from replication.claims._specification import cells, row_id, specification, within
from replication.claims.licensed import Licensed
from replication.errors import InputError

VERDICTS = ("reproduced", "close", "consistent", "differs", "needs data")
# The best verdict that a match can earn, by where the claim's inputs come from.
_BEST = {"printed": "reproduced", "vintage": "close", "assumed": "consistent"}
_PROPERTY = "An identity holds to round-off, and a simulation to four standard errors."
_ROUNDING = "Half a unit in the last printed digit."
_READING = "To this is added the error of reading the chart."
_COLUMNS = [
    *("id", "paper", "where", "section", "statement", "printed", "computed", "tolerance"),
    *("relation", "reason", "evidence", "verdict", "kind", "finding", "relative", "supplied"),
    *("chart", "reading_error", "recorded"),
]


def ledger(
    papers: str | Sequence[str] = tuple(PAPERS),
    licensed: Licensed | Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Each checkable statement of the papers, with what we compute for it and its verdict.

    Args:
        papers: One name from `PAPERS`, or several. By default, all five.
        licensed: The user's own copies of the papers' series, or the ``sources`` of a
            :class:`Licensed`.

    Returns:
        A row a claim, and for a table a row a cell, each with one of the `VERDICTS`.

        ``printed`` and ``computed`` are numbers that must be ``equal`` within ``tolerance``, or
        ``at most`` or ``at least`` each other, as ``relation`` says; ``reason`` argues the
        tolerance. For a stated property they are booleans, and ``evidence`` says what was measured.
        Where neither `licensed` nor a chart holds a series that is needed, ``computed`` is None.

        Rows that make one point share a ``finding``, whose ``kind`` is ``result``, ``formula`` or
        ``arithmetic``. ``relative`` is None, or what an open relative of the licensed series gave:
        its ``series``, ``computed``, ``standard_error``, ``evidence`` and ``outcome``, and whether
        that is ``recorded``. ``supplied`` names the user's files on which a row was graded.

        ``chart`` names the figures from which a row's series were read, and ``reading_error`` is
        the part of ``tolerance`` that reading them accounts for. Without the papers' PDFs (see
        :func:`papers_in`), such a row is ``recorded``.

    Raises:
        InputError: If a paper is unknown, or a licensed series cannot be read.

    Example:
        >>> from replication.claims import ledger
        >>> row = ledger("syz_vanini").set_index("id").loc["syz_vanini.longstaff"]
        >>> print(row["printed"], f"{row['computed']:.4f}", row["verdict"])
        0.0468 0.0468 reproduced
    """
    supplied = licensed if isinstance(licensed, Licensed) else Licensed(licensed)
    rows = [
        row
        for paper in ([papers] if isinstance(papers, str) else papers)
        for row in once_a_build(("ledger", paper, supplied), partial(_rows, paper, supplied))
    ]
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object)


def scorecard(claims: pd.DataFrame) -> pd.DataFrame:
    """How many of each paper's claims have each verdict.

    Args:
        claims: Rows of a :func:`ledger`.

    Returns:
        A row a paper, and a column for each of the `VERDICTS`.
    """
    counts = pd.crosstab(claims["paper"], claims["verdict"])
    table = counts.reindex(index=claims["paper"].unique(), columns=list(VERDICTS), fill_value=0)
    return table.rename_axis(index=None, columns=None)


def paper_map(claims: pd.DataFrame) -> pd.DataFrame:
    """Where each of a paper's equations and exhibits is in the book and in the package.

    Args:
        claims: One paper's :func:`ledger`.

    Returns:
        A row for each, with ``where`` it is in the paper, its ``subject``, the ``section`` of our
        chapter, the ``function`` that computes it, and a count of its ``verdicts`` by name.
    """
    rows = []
    for section, items in specification(claims["paper"].iloc[0])["sections"].items():
        for where, (subject, function, *_) in items.items():
            counts = claims.loc[claims["where"] == where, "verdict"].value_counts()
            verdicts = {verdict: int(counts[verdict]) for verdict in VERDICTS if verdict in counts}
            rows.append((where, subject, section, function, verdicts))
    return pd.DataFrame(rows, columns=["where", "subject", "section", "function", "verdicts"])


def printed_cells(paper: str, claim: str) -> pd.Series:
    """What a paper prints in one of its tables.

    Args:
        paper: A name from `PAPERS`.
        claim: The id, within the paper, of a claim that has cells.

    Returns:
        The numbers, by the name of each cell.

    Raises:
        InputError: If there is no such paper or claim.

    Example:
        >>> from replication.claims import printed_cells
        >>> print(printed_cells("fabozzi", "table-2")["theta"])
        0.1165
    """
    claims = {each["id"]: each for each in specification(paper)["claim"] if "cells" in each}
    one_of("claim", claim, claims)
    return pd.Series({name: printed for name, printed, _ in cells(claims[claim])})


def _rows(paper: str, licensed: Licensed) -> list[dict[str, Any]]:
    relatives = relative_evidence(paper, licensed)
    records = {needs: record.load(licensed) for needs, record in claim_records(paper).items()}
    return [
        row | {"relative": relatives.get(row["id"])}
        for claim in (_with_preferred(each, licensed) for each in specification(paper)["claim"])
        for row in _graded(paper, claim, licensed, records.get(needs_of(claim)))
    ]


def _with_preferred(claim: dict[str, Any], licensed: Licensed) -> dict[str, Any]:
    """A claim checked on a paper's figure is checked on the series behind it, if a user has it."""
    if licensed._is_users(series := claim.get("prefers", "")):
        return claim | {"needs": [series], "inputs": "vintage"}
    return claim


def _graded(
    paper: str, claim: dict[str, Any], licensed: Licensed, record: Record | None = None
) -> Iterator[dict[str, Any]]:
    stated, needs = specification(paper), needs_of(claim)
    if record:
        found = as_rows(record)
    else:
        found = {row["id"]: row for row in measured(paper, claim, licensed.with_charts(needs))}
    supplied = [] if record and not record.supplied else list(filter(licensed._is_users, needs))
    read = [chart for name in needs if name not in supplied and (chart := chart_of(name))]
    # On the paper's own charts, there is no later vintage to allow for.
    is_own = bool(read) and not supplied and all(charts()[c]["paper"] == paper for c in read)
    inputs, reason = claim.get("inputs", "printed"), claim.get("reason", _PROPERTY)
    inputs = "printed" if is_own and inputs == "vintage" else inputs
    rounding = claim.get("rounding") if is_own else None
    reason = stated.get("reasons", {}).get(reason, reason) if rounding is None else _ROUNDING
    shared = {
        "paper": paper,
        "where": claim["where"],
        "section": next(
            name for name, items in stated["sections"].items() if claim["where"] in items
        ),
        "relation": claim.get("relation", "equal"),
        "kind": stated["findings"][claim["finding"]]["kind"],
        "finding": f"{paper}.{claim['finding']}",
    }
    origin = {
        "supplied": ", ".join(map(licensed.label, supplied)) or None,
        "chart": "; ".join(map(place_of, dict.fromkeys(read))) or None,
        "recorded": bool(record and not record.fresh),
    }
    for cell, printed, tolerance in cells(claim):
        name = row_id(paper, claim, cell)
        if name not in found:
            raise InputError(f"the record lacks {name}; `replication record {paper}` writes it")
        computed, error = found[name]["computed"], found[name]["reading_error"]
        if rounding is not None:
            tolerance = (
                rounding.get(cell, rounding.get("")) if isinstance(rounding, dict) else rounding
            )
        row: dict[str, Any] = shared | found[name] | origin
        row |= {"id": name, "statement": claim["statement"] + (f": {cell}" if cell else "")}
        row |= {"printed": printed, "tolerance": tolerance + error if error else tolerance}
        row["reason"] = f"{reason} {_READING}" if error else reason
        if computed is None:
            yield row | {"supplied": None, "chart": None, "verdict": "needs data"}
        elif printed is True:
            yield row | {"verdict": _BEST[inputs] if computed else "differs"}
        else:
            matches = within(computed, printed, row["tolerance"], row["relation"])
            yield row | {"verdict": _BEST[inputs] if matches else "differs"}
