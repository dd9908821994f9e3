"""From rows to findings: a table of forty cells makes one point, and counts once."""

from typing import Any

import pandas as pd

from replication.claims._specification import specification

KINDS = ("result", "formula", "arithmetic")
OUTCOMES = ("holds", "mixed", "differs", "needs data")
_COLUMNS = [
    *("finding", "paper", "kind", "main", "statement", "summary", "outcome", "verdict", "rows"),
    *("differing", "relative_agrees", "relative_inconclusive", "relative_disagrees"),
]


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """Each point that a paper makes, counted once however many claims it rests on.

    Args:
        claims: Rows of a :func:`ledger`.

    Returns:
        A row a ``finding``. ``outcome`` is ``differs`` if every graded row does, ``mixed`` if some
        do, ``needs data`` if none does and some cannot be graded, and otherwise ``holds``.
        ``verdict`` is then the weakest of its rows'. ``main`` marks the paper's main findings, and
        the last three columns count the rows with evidence on a proxy series.
    """
    rows = []
    for (paper, name), own in claims.groupby(["paper", "finding"], sort=False):
        stated = specification(paper)["findings"][name.partition(".")[2]]
        verdicts = list(own["verdict"])
        outcome = _outcome(set(verdicts))
        weakest = [each for each in ("consistent", "close", "reproduced") if each in verdicts]
        tried = [each["outcome"] for each in own["relative"] if each]
        rows.append(
            (
                *(name, paper, stated["kind"], stated.get("main", False), stated["statement"]),
                *(stated.get("summary", ""), outcome),
                weakest[0] if outcome == "holds" else outcome,
                *(len(own), verdicts.count("differs")),
                *map(tried.count, ("agrees", "inconclusive", "disagrees")),
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def finding_counts(claims: pd.DataFrame) -> pd.DataFrame:
    """How many :func:`findings` of each kind have each outcome.

    Args:
        claims: Rows of a :func:`ledger`.

    Returns:
        A row for each of the `KINDS`, and a column for each of the `OUTCOMES`.
    """
    found = findings(claims)
    counts = pd.crosstab(found["kind"], found["outcome"])
    table = counts.reindex(index=list(KINDS), columns=list(OUTCOMES), fill_value=0)
    return table.rename_axis(index=None, columns=None)


def flattened(claims: pd.DataFrame) -> pd.DataFrame:
    """A ledger fit for CSV: each part of ``relative`` gets a column."""
    parts = ("series", "computed", "standard_error", "outcome")
    return claims.drop(columns="relative").assign(
        **{
            f"relative_{part}": [each and each[part] for each in claims["relative"]]
            for part in parts
        }
    )


def telling_relative(row: Any) -> dict[str, Any] | None:
    """A row's evidence on a relative, unless a verdict replaces it. A user's own always tells."""
    found = row.relative
    return found if found and (row.verdict == "needs data" or "your " in found["series"]) else None


def _outcome(verdicts: set[str]) -> str:
    if "differs" in verdicts:
        return "mixed" if verdicts - {"differs", "needs data"} else "differs"
    return "needs data" if "needs data" in verdicts else "holds"
