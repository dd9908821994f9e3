"""Each paper's checkable statements: the printed figure, the computed one and the verdict."""

from replication.claims._digitising import digitise, papers_in
from replication.claims._on_charts import printed_curve
from replication.claims._relatives import relative_series
from replication.claims._summary import KINDS, OUTCOMES, finding_counts, findings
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
    "KINDS",
    "LICENSED_SERIES",
    "OUTCOMES",
    "PAPERS",
    "VERDICTS",
    "Licensed",
    "digitise",
    "finding_counts",
    "findings",
    "ledger",
    "paper_map",
    "papers_in",
    "printed_cells",
    "printed_curve",
    "relative_series",
    "scorecard",
]
