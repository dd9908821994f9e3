"""When each quote was made, and when its contract starts and ends."""

import datetime

import numpy as np
import pandas as pd

from replication._reading.cells import Cell, is_blank, key
from replication._reading.request import Request
from replication._reading.tables.table import Column, Table
from replication._reading.values.calendar import read_days
from replication._reading.values.codes import month_code, spelled_out
from replication._reading.values.dates import figure, is_date
from replication._reading.values.numbers import is_missing
from replication._reading.values.tenors import LONGEST, tenor
from replication.errors import InputError


def quote_dates(
    table: Table, column: Column | None, rows: list[int], request: Request
) -> pd.DatetimeIndex:
    cells = table.cells(column, rows) if column else []
    if column is None or all(map(is_blank, cells)):
        return pd.DatetimeIndex([pd.NaT] * len(rows))
    for position, cell in enumerate(cells):
        if is_blank(cell) and position:
            cells[position] = cells[position - 1]
            request.note("Gave each quote with no date the date above it.")
        else:
            cells[position] = spelled_out(cell)
            if isinstance(cells[position], datetime.date) and figure(cell):
                request.note("Read the dates as a spreadsheet's count of days.")
    return read_days(cells, lambda position: table.place(rows[position], column), request, 1)


def start_dates(
    table: Table, column: Column | None, rows: list[int], request: Request
) -> pd.DatetimeIndex:
    """Where the cell is empty or says "spot", the contract starts when it is quoted."""
    cells = dict(zip(rows, table.cells(column, rows), strict=True)) if column else {}
    given = [row for row, cell in cells.items() if not is_missing(cell) and key(cell) != "spot"]
    dates = [spelled_out(cells[row]) for row in given]
    days = read_days(dates, lambda at: table.place(given[at], column), request, 30) if given else []
    return pd.DatetimeIndex(pd.Series(days, given, dtype="datetime64[us]").reindex(rows))


def _contract_month(cell: Cell) -> Cell:
    code = month_code(cell)
    # M6 may be a tenor.
    return (
        code.month
        if code and (code.root or len(code.year) > 1 or not tenor(cell))
        else spelled_out(cell)
    )


def maturities(
    table: Table, column: Column, rows: list[int], frame: pd.DataFrame, request: Request
) -> np.ndarray:
    cells = [_contract_month(cell) for cell in table.cells(column, rows)]
    if not is_date(cells[0]) or "days" in column.heading.split():
        return np.array(table.tenors(column, rows))
    expiries = read_days(cells, lambda position: table.place(rows[position], column), request, 50)
    frame["expiry"] = expiries
    return years_until(expiries, frame, np.ones(len(rows), dtype=bool), request)


def years_until(
    expiries: pd.DatetimeIndex, frame: pd.DataFrame, is_quoted: np.ndarray, request: Request
) -> np.ndarray:
    if frame["date"].isna().any():
        raise InputError(
            "the maturities are expiry dates, and there is no date to count from; "
            "add a column headed date, or give the maturities in years"
        )
    years = (expiries - pd.DatetimeIndex(frame["date"])).days.to_numpy() / 365
    if (faulty := np.flatnonzero(is_quoted & ((years <= 0) | (years > LONGEST)))).size:
        at = faulty[0]
        raise InputError(
            f"{frame['place'].iloc[at]} is dated {frame['date'].iloc[at]:%Y-%m-%d} and expires on "
            f"{expiries[at]:%Y-%m-%d}; correct it, or delete it if the contract had expired"
        )
    request.note("Counted the years from each quote's date to its expiry, actual/365.")
    return years


def counted_from_start(frame: pd.DataFrame, request: Request) -> pd.DataFrame:
    """Count a swap's years from its start, in whole months where it ends on the same day of one."""
    known = frame["start"].notna() & frame["expiry"].notna()
    if not known.any():
        return frame
    start, end = (pd.to_datetime(frame[role][known]).dt for role in ("start", "expiry"))
    is_whole = (start.day == end.day) | (start.is_month_end & end.is_month_end)
    months = 12 * (end.year - start.year) + end.month - start.month
    days = (end.normalize() - start.normalize()).dt.days
    request.note("Counted the years of a contract that has a start date from that date.")
    return frame.assign(
        maturity=frame["maturity"].mask(known, (months / 12).where(is_whole, days / 365))
    )
