"""Find the columns of a table of quotes, and read its dates and maturities."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._reading.cells import is_total
from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.axis import DATE_HEADING
from replication._reading.tables.table import Column, Table
from replication._reading.tables.undated import headed_table, only, rows_with_values
from replication._reading.values.calendar import read_days
from replication._reading.values.codes import spelled_out
from replication._reading.values.dates import is_date
from replication._reading.values.numbers import Values, joined
from replication._reading.values.tenors import tenor
from replication._text import listed, quoted, text
from replication.errors import InputError
from replication.indices._readers.quote_dates import (
    maturities,
    quote_dates,
    start_dates,
    years_until,
)

WANTED = (
    "table of quotes: it needs a header row that names a maturity column and either bid and "
    "ask or mid, or that has a date column and then maturities such as 1Y and 2Y"
)

FLOATING = "libor|sonia|sofr|euribor|estr|floating"
OVER_FLOATING = rf"(over|vs|above) (\w+ ){{0,2}}({FLOATING})|({FLOATING}) plus"

# The first pattern that a heading matches gives its role; among mids, the earlier wins.
_ROLES = [
    (role, re.compile(pattern))
    for role, pattern in (
        ("", r"\bbid (ask|offer)\b|\b(size|volume|change|open interest|id|code)\b"),
        ("bid", r"\bbid\b"),
        ("ask", r"\b(ask|offer)\b"),
        ("mid", r"\bmid\b"),
        ("maturity", r"\b(maturity|maturities|tenor|term|expiry|expiration|delivery|horizon)\b"),
        ("maturity", r"^(years|months|t|contract( month| year)?|end( date)?)$"),
        (
            "start",
            r"\b(start(s|ing)?|effective|inception)\b(?! (level|index|price|value))",
        ),
        ("date", r"\bdate\b|^as ?of$"),
        ("rate", r"\b(zero|spot|interest|riskless|risk free|discount) rate\b"),
        ("spot", r"\b(spot|underlying)\b|^(current )?index( level| value)?$"),
        ("mid", rf"\b(forwards?|fwd|futures?|spreads?|swaps?|fixed|margin|{OVER_FLOATING})\b"),
        ("mid", r"\b(prices?|quotes?|settle|settlement|last|close)\b|^value$"),
        ("rate", r"^(rate|r|yield)( %| pct| percent| bps?)?$"),
    )
]


def _role(column: Column) -> tuple[str, int]:
    for rank, (role, pattern) in enumerate(_ROLES):
        if pattern.search(column.heading):
            return role, rank
    return "date" if DATE_HEADING.fullmatch(column.heading) else "", len(_ROLES)


def _is_maturity(column: Column) -> bool:
    is_rate = _role(column)[0] in ("rate", "spot")
    return not is_rate and (column.tenor is not None or is_date(column.name))


def quote_table(sheet: Sheet) -> Table | None:
    def is_header(columns: list[Column]) -> bool:
        short = [column for column in columns if len(column.name) < 50]
        roles = {_role(column)[0] for column in short}
        if "maturity" in roles and roles & {"bid", "ask", "mid", "rate"}:
            return True
        across = [column for column in short if _is_maturity(column)]
        if roles & {"date", "start"}:
            return any(not is_date(c.name) for c in across) or len(across) > 1
        return len(across) > 1 and all(re.search("[a-zA-Z]", column.name) for column in across)

    return headed_table(sheet, is_header)


@dataclass(frozen=True)
class QuoteColumns:
    """The columns by role, and those that are each one maturity's bid, ask or mid."""

    roles: dict[str, Column]
    across: list[Column]

    @classmethod
    def of(cls, table: Table, request: Request) -> QuoteColumns:
        is_long = any(_role(column)[0] == "maturity" for column in table.columns)
        across = [] if is_long else [column for column in table.columns if _is_maturity(column)]
        found: dict[str, dict[int, list[Column]]] = {}
        for column in table.columns:
            role, rank = _role(column)
            if (
                role
                and column not in across
                and (is_long or role in ("date", "start", "spot", "rate"))
            ):
                found.setdefault(role, {}).setdefault(rank, []).append(column)
        roles = {role: only(role, ranks[min(ranks)]) for role, ranks in found.items()}
        if "start" in roles and not _holds_dates(table, roles["start"]):
            del roles["start"]
        if (
            "bid" in roles
            and "ask" in roles
            and not re.search(r"\bmid\b", roles.get("mid", roles["bid"]).heading)
        ):
            # Beside a bid and an ask, "spread" is their difference and "last" is an old trade.
            roles.pop("mid", None)
        if is_long and not roles.keys() & {"bid", "ask", "mid"} and "rate" in roles:
            roles["mid"] = roles.pop("rate")
        if not across and not ("maturity" in roles and roles.keys() & {"bid", "ask", "mid"}):
            raise InputError(
                f"{request.argument('where')} may not name the maturity or the quote"
                if request.where
                else f"found no {WANTED}"
            )
        used = [*roles.values(), *across]
        unused = [c for c in table.columns if c not in used and any(map(text, table.cells(c)))]
        for column in unused if "date" not in roles else ():
            if all(map(is_date, table.cells(column, table.rows[:3]))) and not column.parts:
                roles["date"] = column
                unused.remove(column)
                break
        read = ", ".join(f"{quoted(column.name)} as {role}" for role, column in roles.items())
        tenors = f"{listed((c.name for c in across), 6)} as maturities" if across else ""
        left_out = f"; left out {listed(c.name for c in unused)}" if unused else ""
        request.note(f"Read {', '.join(filter(None, (read, tenors)))}{left_out}.")
        return cls(roles, across)

    @property
    def prices(self) -> list[Column]:
        return self.across or [self.roles[r] for r in ("bid", "ask", "mid") if r in self.roles]


def _holds_dates(table: Table, column: Column) -> bool:
    return any(is_date(spelled_out(cell)) for cell in table.cells(column))


def quote_rows(
    table: Table, columns: QuoteColumns, request: Request
) -> tuple[pd.DataFrame, dict[str, Values]]:
    """A row a quote with its place, date and maturity; and the numbers for each role."""
    leading = next(
        (columns.roles[r] for r in ("maturity", "date", "start") if r in columns.roles), None
    )

    def is_data(row: int) -> bool:
        cell = table.cells(leading, [row])[0] if leading else ""
        is_sum = any(map(is_total, table.sheet.rows[row][:1]))
        return not is_sum and (is_date(cell) or tenor(cell) is not None)

    rows = rows_with_values(table, columns.prices, is_data, request)
    if not rows:
        raise InputError("there are no quotes under the header")
    frame = pd.DataFrame({"place": [table.place(row) for row in rows]})
    start = columns.roles.get("start")
    frame["date"] = quote_dates(table, columns.roles.get("date", start), rows, request)
    frame["start"] = start_dates(table, start, rows, request)
    frame["expiry"] = pd.NaT
    values = {
        role: table.numbers(column, rows, request, small=role == "rate")
        for role, column in columns.roles.items()
        if role not in ("date", "start", "maturity")
    }
    if columns.across:
        frame, values = _stacked(table, columns.across, rows, frame, values, request)
    else:
        frame["maturity"] = maturities(table, columns.roles["maturity"], rows, frame, request)
    if all(np.isnan(values[r].numbers).all() for r in ("bid", "ask", "mid") if r in values):
        raise InputError("there are no quotes under the header")
    return frame, values


def _stacked(
    table: Table,
    across: list[Column],
    rows: list[int],
    frame: pd.DataFrame,
    shared: dict[str, Values],
    request: Request,
) -> tuple[pd.DataFrame, dict[str, Values]]:
    """Turn a column a maturity into a row a quote."""
    dated = [column for column in across if is_date(column.name)]
    days = read_days([c.name for c in dated], lambda _: "the header", request, 50) if dated else []
    expiries = dict(zip(dated, days, strict=True))
    quotes: dict[object, dict[str, Values]] = {}
    for column in across:
        side = role if (role := _role(column)[0]) in ("bid", "ask") else "mid"
        sides = quotes.setdefault(expiries.get(column) or column.tenor, {})
        if side in sides:
            raise InputError(f"{quoted(column.name)} repeats the maturity of another column")
        sides[side] = table.numbers(column, rows, request)
    frames = []
    for maturity, sides in quotes.items():
        years: object = maturity
        if isinstance(maturity, pd.Timestamp):
            is_quoted = np.sum([~np.isnan(side.numbers) for side in sides.values()], axis=0) > 0
            years = years_until(pd.DatetimeIndex([maturity] * len(rows)), frame, is_quoted, request)
        frames.append(
            frame.assign(maturity=years, expiry=pd.NaT if years is maturity else maturity)
        )
    empty = Values(np.full(len(rows), np.nan))
    stacks = {role: [values] * len(quotes) for role, values in shared.items()}
    for role in {role for sides in quotes.values() for role in sides}:
        stacks[role] = [sides.get(role, empty) for sides in quotes.values()]
    return pd.concat(frames, ignore_index=True), {r: joined(s, "quotes") for r, s in stacks.items()}
