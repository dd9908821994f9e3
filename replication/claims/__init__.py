"""Each paper's checkable statements: the printed figure, the computed one and the verdict."""

from replication.claims.grading import (
    PAPERS,
    VERDICTS,
    ledger,
    paper_map,
    printed_cells,
    scorecard,
)
from replication.claims.licensed import LICENSED_SERIES, Licensed

__all__ = [
    "LICENSED_SERIES",
    "PAPERS",
    "VERDICTS",
    "Licensed",
    "ledger",
    "paper_map",
    "printed_cells",
    "scorecard",
]
