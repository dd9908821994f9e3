"""What ``data/claims`` says: each paper's findings, claims and open relatives."""

import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any

from replication._checks import one_of
from replication._resources import DATA

PAPERS = {
    "geltner_fisher": "Geltner–Fisher",
    "lizieri": "Lizieri et al.",
    "syz_vanini": "Syz–Vanini",
    "fabozzi": "Fabozzi et al.",
    "van_bragt": "Van Bragt et al.",
}


@cache
def specification(paper: str) -> dict[str, Any]:
    one_of("paper", paper, PAPERS)
    return tomllib.loads((DATA / "claims" / f"{paper}.toml").read_text(encoding="utf-8"))


def cells(claim: dict[str, Any]) -> Iterator[tuple[str, float | bool, float | None]]:
    """The name, printed value and tolerance of each row. A claim with one row names it ""."""
    for cell, given in claim.get("cells", {"": claim.get("printed", True)}).items():
        printed, tolerance = given if isinstance(given, list) else (given, claim.get("tolerance"))
        yield cell, printed, tolerance


def row_id(paper: str, claim: dict[str, Any], cell: str) -> str:
    return "-".join(f"{paper}.{claim['id']} {cell}".replace(",", "").split())


def function_name(claim: dict[str, Any]) -> str:
    return claim["id"].replace("-", "_")


def within(computed: float, printed: float, tolerance: float, relation: str) -> bool:
    gap = computed - printed
    excess = {"equal": abs(gap), "at most": gap, "at least": -gap}[relation]
    return excess <= tolerance + 1e-12 * abs(printed)
