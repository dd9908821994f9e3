"""Read swaption volatilities from a long table or a grid."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication._reading.cells import words
from replication._reading.request import Request
from replication._reading.sheet import Sheet
from replication._reading.tables.description import describe, folded
from replication._reading.tables.table import Column, Table
from replication._reading.tables.undated import headed_table, only, rows_with_values
from replication._reading.values.numbers import joined
from replication._reading.values.tenors import tenor
from replication._reading.values.units import SCALE, divisor
from replication._text import counted, quoted
from replication.errors import InputError

WANTED = (
    "table of volatilities: it needs columns headed expiry, tenor and volatility, or a row an "
    "expiry and a column a tenor"
)

_ROLES = {
    "volatility": re.compile(r"\b(vols?|volatility|volatilities|sigma|black)\b"),
    "expiry": re.compile(r"\b(expiry|expiries|expiration|option|exercise)\b|^maturity$"),
    "tenor": re.compile(r"\b(tenors?|swap|length|term)\b"),
}
_NOT_BLACK = re.compile(
    r"\b((?<!log )normal(i[sz]ed)?|n ?vols?|bachelier|bps?|bp ?vols?|basis points?|absolute"
    r"|shifted)\b"
)
# Normal volatilities are mostly 40 to 150 basis points; Black ones pass 30% only at low rates.
_MOST_UNLABELLED = 30
_LEAST_UNLABELLED = 0.02


def _roles(columns: Sequence[Column]) -> dict[str, list[Column]]:
    roles: dict[str, list[Column]] = {}
    for column in columns:
        if role := next((r for r, pattern in _ROLES.items() if pattern.search(column.heading)), ""):
            roles.setdefault(role, []).append(column)
    return roles


def _corner(columns: Sequence[Column]) -> Column | None:
    """The column that labels a grid's rows: the one so headed, else the one before the grid."""
    across = [column for column in columns if tenor(column.name)]
    if not across:
        return None
    before = columns[: across[0].position]
    return next(iter(_roles(columns).get("expiry", before[-1:])), None)


def volatility_table(sheet: Sheet) -> Table | None:
    def is_header(columns: list[Column]) -> bool:
        across = [column for column in columns if tenor(column.name)]
        corner = _corner(columns)
        is_grid = corner is not None and (len(across) > 1 or "expiry" in _roles([corner]))
        return is_grid or len(_roles(columns)) == len(_ROLES)

    return headed_table(sheet, is_header)


def read_volatilities(
    table: Table, unit: str | None, file_name: str, request: Request
) -> pd.DataFrame:
    heading = " ".join([*(column.heading for column in table.columns), words(table.title)])
    roles = _roles(table.columns)
    corner = _corner(table.columns)
    if len(roles) == len(_ROLES) or corner is None:
        keys = {role: only(role, roles[role]) for role in ("expiry", "tenor")}
        columns = [only("volatility", roles["volatility"])]
        heading = f"{columns[0].heading} {words(table.title)}"
    else:
        columns = [column for column in table.columns if tenor(column.name)]
        keys = {_role_of_rows(corner, request): corner}
    first_key = next(iter(keys.values()))
    rows = rows_with_values(
        table, columns, lambda row: tenor(table.cells(first_key, [row])[0]) is not None, request
    )
    parts = [table.numbers(column, rows, request, small=True) for column in columns]
    values = joined(parts, "volatilities")
    heading += f" | {describe(table, columns[:1]).all_words}"
    if _NOT_BLACK.search(heading) or values.unit == "bp":
        raise InputError("these seem to be normal or shifted volatilities; give Black volatilities")
    if np.isnan(values.numbers).all():
        raise InputError("there are no volatilities under the header")
    typical = np.nanmedian(values.numbers)
    by_size = "percent" if typical > 3 else "fraction" if 0.03 < typical < 1 else None
    is_labelled = (
        values.unit or unit or re.search(r"%|\b(black|log ?normal|per ?cent|pct)\b", heading)
    )
    is_named = _NOT_BLACK.search(folded(file_name))
    if not is_labelled and (typical > _MOST_UNLABELLED or typical < _LEAST_UNLABELLED or is_named):
        written, black = (
            ("in basis points", "percent") if typical > 3 else ("as decimals", "fraction")
        )
        raise InputError(
            f"volatilities such as {typical:g} may be normal ones {written}, which cannot be "
            f"used; give Black volatilities, or {request.argument('unit', black)} "
            "if that is what they are"
        )
    if not is_labelled and _MOST_UNLABELLED < 100 * typical < 100:
        request.note(f"Took {typical:g} for a Black volatility, and not a normal one in per cent.")
    fitting = [each for each in ("percent", "fraction") if typical / SCALE[each] >= 0.001]
    scale = divisor("volatilities", values, unit, heading, by_size, request, fitting)
    base = pd.DataFrame({role: table.tenors(column, rows) for role, column in keys.items()})
    across = [role for role in ("expiry", "tenor") if role not in keys]
    frame = pd.concat(
        base.assign(
            **dict.fromkeys(across, column.tenor),
            volatility=part.numbers / scale,
            place=[table.place(row, column) for row in rows],
        )
        for column, part in zip(columns, parts, strict=True)
    )
    return _checked(frame, request)


def _role_of_rows(corner: Column, request: Request) -> str:
    """Whether a grid's rows are expiries, as is usual, or tenors, by its corner cell."""
    named = sorted(
        (found.start(), role)
        for role in ("expiry", "tenor")
        if (found := _ROLES[role].search(corner.heading))
    )
    if [role for _, role in named] == ["tenor"] and not re.search(r"\boption\b", corner.heading):
        raise InputError(
            f"the corner cell {quoted(corner.name)} may name the rows or the columns; write "
            "'expiry/tenor' there if the rows are expiries, or 'tenor/expiry' if they are tenors"
        )
    role = named[0][1] if named else "expiry"
    request.note(f"Read the grid with a row for each {role}.")
    return role


def _checked(frame: pd.DataFrame, request: Request) -> pd.DataFrame:
    if empty := int(frame["volatility"].isna().sum()):
        request.note(f"Left out {counted(empty, 'swaption')} with no volatility.")
    frame = frame.dropna(subset="volatility")
    for fault, rows in {
        "is not a volatility from 0.1% to 500%; correct it, or check the unit": (
            ~frame["volatility"].between(0.001, 5)
        ),
        "repeats an expiry and tenor; delete one": frame.duplicated(["expiry", "tenor"]),
    }.items():
        if rows.any():
            raise InputError(f"{frame['place'].to_numpy()[rows.to_numpy()][0]} {fault}")
    ordered = frame.sort_values(["expiry", "tenor"], ignore_index=True)
    return ordered[["expiry", "tenor", "volatility"]]
