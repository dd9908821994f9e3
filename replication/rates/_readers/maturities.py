"""Tell each series' tenor, from its code, its heading or whatever else describes it."""

import re
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from replication._reading.request import Request
from replication._reading.tables.description import Clue, describe
from replication._reading.tables.selection import (
    choose_column,
    is_long,
    matching_columns,
    series_columns,
)
from replication._reading.tables.table import Column, Table
from replication._reading.values.numbers import is_number
from replication._reading.values.tenors import LONGEST, tenor, tenor_mentioned_in
from replication._text import counted, listed, quoted, text
from replication.errors import InputError
from replication.rates._readers.codes import OVERNIGHT, Code, code_in

SHORT_TENOR = 0.25
_Series = TypeVar("_Series")
_LONG = re.compile(
    r"\b(bonds?|gilts?|long term|long run|long rate|bunds?|jgbs?|anleihen?|obligations?)\b"
)
_SHORT = re.compile(r"\b(bills?|short|overnight|policy|money market|interbank|equivalent)\b")
# A code that ends in what may be a tenor, other than three months.
_ENDS_IN_NUMBER = re.compile(
    r"([A-Z]{2,}[_ ]?|(?i:yield|rate)[_ ]?(?![12]$))(?!0?3\b)([0-4]?\d|50|60|[123][0-8]0)"
    r"( (Index|Curncy|Govt))?"
)


class Wanted(NamedTuple):
    """What the caller said of the rates, and the name of their file."""

    tenors: tuple[float, ...]
    kind: str | None
    file_name: str


def given_tenors(given: object, option: str) -> tuple[float, ...]:
    """One tenor or several, each as years or as ``3M``."""
    if given is None:
        return ()
    each = given.split(",") if isinstance(given, str) else np.atleast_1d(given).tolist()  # type: ignore[call-overload]
    years = tuple(tenor(text(one)) or 0.0 for one in each)
    if not years or len(set(years)) < len(years) or not all(0 < y <= LONGEST for y in years):
        raise InputError(
            f"{option} takes a length of time such as 3M, 10Y or 0.5, or a different one for each "
            f"column with commas between, not {given!r}"
        )
    return years


def _term(table: Table, column: Column) -> Code:
    """What is said of this column and of no other."""
    code = next(filter(None, map(code_in, column.parts)), None)
    if code or column.tenor:
        return code or Code(column.tenor)
    return _term_in(describe(table, [column]).own) if len(table.columns) < 150 else Code(None)


def _term_in(clues: list[Clue]) -> Code:
    codes = (code_in(clue.text) for clue in clues)
    mentions = (Code(years) for clue in clues if (years := tenor_mentioned_in(clue.text)))
    overnight = (Code(OVERNIGHT) for clue in clues if clue.words.startswith("overnight"))
    return next(filter(None, chain(codes, mentions, overnight)), Code(None))


def _curve(terms: dict[_Series, Code], kind: str | None) -> tuple[dict[_Series, float], str]:
    """The series that make one curve, where codes show that a file holds several kinds."""
    kinds = {term.kind for term in terms.values() if term.years}
    best = next((each for each in (kind, "zero", "par") if each and each in kinds), None)
    best = best or ("" if "" in kinds else min(kinds, default=""))
    kept = {s: term.years for s, term in terms.items() if term.years and term.kind in (best, "")}
    return kept, best


def tenor_columns(
    table: Table, wanted: Wanted, request: Request
) -> tuple[dict[float, Column], str]:
    """The columns of a curve, or else the one rate that was asked for; and their codes' kind."""
    named = table.columns if request.column is None else matching_columns(table, request)
    numeric = [column for column in named if table.is_numeric(column)]
    terms = {column: _term(table, column) for column in numeric}
    tenors, kind = _curve(terms, wanted.kind)
    if len(wanted.tenors) > 1:
        return _as_given([c for c in series_columns(table) if c in numeric], wanted, request), ""
    curve = {years: column for column, years in tenors.items()}
    if len(curve) == len(tenors) > max(1, 0 if kind else len(numeric) / 2):
        if any(is_number(column.name) and column not in tenors for column in numeric):
            raise InputError(
                f"the headings {listed(column.name for column in numeric)} are not all years "
                "above zero and up to 100; write them as 3M, 10Y and so on, or give each "
                f"column's tenor with {request.argument('tenor')}"
            )
        _refuse_bare_months(curve, request)
        if wanted.tenors:
            curve = {y: column for y, column in curve.items() if np.isclose(y, wanted.tenors[0])}
            if not curve:
                known = ", ".join(f"{years:.3g}" for years in sorted(tenors.values())[:40])
                option = request.argument("tenor")
                raise InputError(f"{option} is none of the curve's years: {known}")
        others = [column.name for column in table.columns if column not in curve.values()]
        request.note(
            f"Read {counted(len(curve), 'tenor')}, from {min(curve):.3g} to {max(curve):.3g} years"
            + (f"; left out {listed(others, 6)}." if others else ".")
        )
        return curve, kind
    try:
        column = choose_column(table, request)
    except InputError as error:
        if len(numeric) > 1 and not tenors and not is_long(table):
            error.args = (
                f"{error}. If they are one curve, list their tenors with "
                f"{request.argument('tenor')}",
            )
        raise
    term = terms.get(column, Code(None))
    return {_lone_tenor(table, column, term, wanted, request): column}, term.kind


def _refuse_bare_months(curve: dict[float, Column], request: Request) -> None:
    """Nobody quotes 3, 6 and 12 years and skips 5 and 10."""
    bare = {years for years, column in curve.items() if is_number(column.name)}
    if bare >= {3, 6, 12} and not bare & {5, 10}:
        months = ",".join(f"{count:g}M" for count in curve)
        raise InputError(
            f"the headings {listed(column.name for column in curve.values())} seem to count months "
            f"and not years; if so, give {request.argument('tenor', months)}"
        )


def _as_given(columns: list[Column], wanted: Wanted, request: Request) -> dict[float, Column]:
    if len(columns) != len(wanted.tenors):
        raise InputError(
            f"{request.argument('tenor')} gives {len(wanted.tenors)} tenors for "
            f"{counted(len(columns), 'column')} of rates, {listed(c.name for c in columns)}; "
            "give one for each, in that order"
        )
    curve = dict(zip(wanted.tenors, columns, strict=True))
    pairs = ", ".join(f"{quoted(column.name)} for {years:.3g}" for years, column in curve.items())
    request.note(f"Took {pairs} years.")
    return curve


def _lone_tenor(
    table: Table, column: Column, term: Code, wanted: Wanted, request: Request
) -> float:
    description = describe(table, [column], wanted.file_name)
    # A title speaks of every series, and so gives the tenor only where there is one.
    is_alone = len(series_columns(table)) == 1
    hints = [clue for clue in description.shared if is_alone and clue.place != "a note"]
    stated = term.years if term.years or term.kind else _term_in(hints).years
    option = request.argument("tenor")
    if wanted.tenors:
        years, cause = wanted.tenors[0], f"as {option} says"
        if stated and not np.isclose(stated, years):
            cause += f", although the file says {stated:.3g}"
    elif stated:
        years, cause = stated, f"as the file says ({option} overrules)"
    else:
        said = description.all_words if is_alone else description.own_words
        is_long_term = term.kind == "par" or (_LONG.search(said) and not _SHORT.search(said))
        if is_long_term or _ENDS_IN_NUMBER.fullmatch(column.name):
            raise InputError(
                f"{quoted(column.name)} may not be a short rate, and nothing gives its tenor; "
                f"give it, as in {request.argument('tenor', '10Y')} "
                f"or {request.argument('tenor', '3M')}"
            )
        years, cause = SHORT_TENOR, f"since nothing gives its tenor ({option} does)"
    request.note(f"Took it for a {years:.3g}-year rate with a flat curve, {cause}.")
    return years


def labelled_rows(
    table: Table, wanted: Wanted, request: Request
) -> tuple[dict[int, float], str] | None:
    """The tenor of each row of a long table, where a column of codes or names gives it."""
    for column in table.columns if is_long(table) and not table.sheet.turned else ():
        rows = table.dated_rows(column)
        cells = table.cells(column, rows)
        labels = set(cells)
        if not 1 < len(labels) < 1500 or table.is_numeric(column):
            continue
        terms = {label: _term_in([Clue("", text(label))]) for label in labels}
        tenors, kind = _curve(terms, wanted.kind)
        if len(set(tenors.values())) == len(tenors) > max(1, 0 if kind else len(labels) - 1):
            others = sorted(map(text, labels - tenors.keys()))
            request.note(
                f"Read the tenors from {quoted(column.name)}"
                + (f"; left out {listed(others, 6)}." if others else ".")
            )
            return {r: tenors[c] for r, c in zip(rows, cells, strict=True) if c in tenors}, kind
    return None
