"""The steps that one index and a panel of them share."""

import difflib
import os
import re
from functools import partial

from replication import _sources as sources
from replication._arguments import argument
from replication._opening import open_source
from replication._reading.request import Request
from replication._reading.tables.description import describe
from replication._reading.tables.layout import dated_table
from replication._reading.tables.selection import choose_table
from replication._reading.tables.table import Column, Table
from replication._reading.values.calendar import FREQUENCY_NAME
from replication._text import listed, text
from replication.errors import InputError, InsufficientDataError
from replication.indices._readers.levels import level_warnings
from replication.indices._readers.sample import Sample
from replication.indices._readers.series import read_levels
from replication.indices.bundled import bundled_names
from replication.indices.price_index import (
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    PriceIndex,
)

_VAGUE_HEADING = re.compile(r"(obs )?(values?|index|indicator|level|price|close|data|waarde)|")
_WANTED = (
    "table of dates and numbers: it needs a column or a row of dates, such as 2020-01, "
    "2020 Q1 or 2020, with values beside them"
)


def open_table(
    source: object, request: Request, by: str | None = None, is_one_series: bool = False
) -> Table:
    _refuse_unknown_name(source)
    find = partial(dated_table, is_one_series=is_one_series)
    return choose_table(open_source(source, request), request, find, _WANTED, by)


def index_in(
    table: Table, chosen: Column, source: object, sample: Sample, request: Request
) -> tuple[PriceIndex, list[str]]:
    """The index in a column, and any warnings about it."""
    description = describe(table, [chosen], sources.stem(source, ""))
    levels, warnings = read_levels(table, chosen, description, sample, request)
    index = PriceIndex(levels, _name(source, table, chosen, request))
    return index, warnings or level_warnings(index.levels, index.frequency, sample.returns)


def _refuse_unknown_name(source: object) -> None:
    if not isinstance(source, str) or not re.fullmatch(r"[\w -]+", source):
        return
    if not os.path.exists(source):
        near = difflib.get_close_matches(source.lower(), bundled_names(), 3) or bundled_names()
        raise InputError(
            f"there is no such file or bundled index; give a path, open data such as bis:NL, "
            f"or a name such as {listed(near[:3])}"
        )


def _name(source: object, table: Table, column: Column, request: Request) -> str:
    chosen = [text(value) for value in (request.where or {}).values() if text(value)]
    is_vague = _VAGUE_HEADING.fullmatch(column.heading)
    if chosen and (is_vague or table.sheet.turned or request.column is None):
        return sources.caption(", ".join(chosen))
    if is_vague:
        return sources.stem(source, column.name if column.parts else "index")
    return sources.caption(", ".join([*chosen, column.name]))


def at_frequency(index: PriceIndex, frequency: str | None, request: Request) -> PriceIndex:
    if frequency is None or frequency == index.frequency:
        return index
    if PERIODS_PER_YEAR[frequency] > index.periods_per_year:
        raise InsufficientDataError(
            f"the series is {FREQUENCY_NAME[index.frequency]}, and cannot be made "
            f"{FREQUENCY_NAME[frequency]}; leave out {argument('frequency')}"
        )
    request.note(
        f"The series is {FREQUENCY_NAME[index.frequency]}; "
        f"kept the level at the end of each {PERIOD_NAME[frequency]}."
    )
    return index.at_frequency(frequency)
