"""Tell a portfolio's totals from its contracts, one of which may be named Total."""

import numpy as np

from replication._reading.cells import Cell, cell_at, is_total
from replication._reading.tables.records import Records
from replication._reading.values.codes import month_code
from replication._reading.values.numbers import is_missing
from replication.contracts._portfolio_rows import named_kind

_LOAN_TERMS = ("roll_up", "age", "exits")
_PRICES = ("strike", "fixed_rate", "spread")


def without_totals(records: Records) -> Records:
    grid = records.table.sheet.rows
    labelled = [row for row in records.table.rows if any(map(is_total, grid[row]))]
    totals = [row for row in labelled if not _has_terms(records, row)]
    if len(totals) < len(labelled) and records.columns.keys() >= {"house", "loan"}:
        totals += _loan_sums(records.without(totals), set(labelled))
    records = records.without_totals(totals)
    if kept := sorted(set(labelled) - set(totals)):
        records.request.note(
            f"Took {records.table.place(kept[0])} for a contract, since it has a contract's terms; "
            "delete it if it is a total."
        )
    return records


def _has_terms(records: Records, row: int) -> bool:
    cells = records.table.sheet.rows[row]
    filled: dict[str, Cell] = {
        name: cell
        for name, column in records.columns.items()
        if not (is_missing(cell := cell_at(cells, column.position)) or is_total(cell))
    }
    has_kind = any(named_kind(str(filled.get(name, ""))) for name in ("contract", "type"))
    has_price = any(name in filled for name in _PRICES)
    has_month = "expiry" in filled or any(map(month_code, cells))
    return has_kind + has_price + has_month > 1 or any(name in filled for name in _LOAN_TERMS)


def _loan_sums(records: Records, labelled: set[int]) -> list[int]:
    """A total may show a mean age and rate, but it sums the loans above it, or all the others."""
    amounts = np.nan_to_num(np.array([records.numbers(n) for n in ("house", "loan")], float).T)
    is_labelled = np.isin(records.table.rows, list(labelled))
    is_sum, first = np.zeros(len(amounts), dtype=bool), 0
    for at in np.flatnonzero(is_labelled).tolist():
        above = amounts[:at][~is_sum[:at]]
        parts = amounts[first:at], above, amounts[~is_labelled]
        sums = (part.sum(axis=0) for part in parts if len(part) > 1)
        if amounts[at].all() and any(np.allclose(each, amounts[at], rtol=1e-4) for each in sums):
            is_sum[at], first = True, at + 1
    return [records.table.rows[at] for at in np.flatnonzero(is_sum).tolist()]
