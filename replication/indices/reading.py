"""Read an index from wherever it is."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from replication import _sources as sources
from replication._reading.request import Request
from replication._reading.tables.selection import choose_column
from replication._resources import DATA
from replication._text import text
from replication.errors import DataWarning
from replication.indices._readers.index import at_frequency, index_in, open_table
from replication.indices._readers.sample import checked_sample
from replication.indices.bundled import COMPOSITE, bundled_index, bundled_names
from replication.indices.price_index import (
    Date,
    PriceIndex,
)
from replication.indices.quotes import BUNDLED_FILES


def read_index(
    source: str | os.PathLike[str] | pd.Series | pd.DataFrame | PriceIndex,
    *,
    sheet: str | int | None = None,
    column: str | None = None,
    where: Mapping[str, object] | None = None,
    frequency: str | None = None,
    returns: bool = False,
    unit: str | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    calendar: str | None = None,
    start: Date | None = None,
    end: Date | None = None,
    name: str | None = None,
) -> PriceIndex:
    """Read a property index. Its ``notices`` say what was understood and what was left out.

    Args:
        source: A bundled name, the path of a file, open data such as ``"bis:NL"``, an https
            address, pandas data or an index. A series is downloaded only if it is not in the cache.
        sheet: A workbook's sheet, by name or by its number from 1.
        column: The series, by its whole name or a unique part, ignoring case and spacing.
        where: Keeps the rows with these values in these columns.
        frequency: ``"M"``, ``"Q"`` or ``"A"``. Picks those rows from a column that mixes
            frequencies; otherwise keeps the levels at quarter ends or year ends.
        returns: Whether the values are returns over each period. They are compounded from 100.
        unit: ``"fraction"`` or ``"percent"``, for returns whose size does not tell.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.
        calendar: ``"minguo"`` or ``"buddhist"``, if the years are counted so: 104 or 2558 for 2015.
        start: The first date to read, such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.
        end: The last date to read.
        name: What to call the series in captions.

    Returns:
        The levels, at consecutive months, quarters or years.

    Raises:
        InputError: If the source cannot be read, or could be read in two ways, or an option
            does not apply to it.

    Warns:
        DataWarning: If a jump looks like a rebasing, or the values do not look like an index.

    Example:
        >>> from replication import read_index
        >>> index = read_index("case-shiller-10", frequency="A", start="2000", end="2006")
        >>> len(index), str(index.end), round(float(index.levels.iloc[-1]), 1)
        (7, '2006', 222.4)
    """
    request = Request(
        "", sheet, column, where, day_first, decimal, calendar=calendar, takes_calendar=True
    )
    sample = checked_sample(frequency, start, end, returns, unit)
    suspicions: list[str] = []
    with request.reading(sources.label(source)):
        if isinstance(source, PriceIndex) or _is_bundled(source):
            request.refuse_file_options("a ready-made index", returns=returns or None)
            index = source if isinstance(source, PriceIndex) else bundled_index(str(source))
            index = index.window(start, end)
            request.notices.extend(index.notices)
        else:
            table = open_table(source, request, is_one_series=column is None)
            index, suspicions = index_in(
                table, choose_column(table, request), source, sample, request
            )
        index = at_frequency(index, frequency, request)
    for suspicion in suspicions:
        warnings.warn(suspicion, DataWarning, stacklevel=2)
    name = index.name if name is None else text(name)
    return replace(index, name=name, notices=(*request.notices, *suspicions))


def source_file(source: object) -> Path | None:
    """Find the file behind a source: the bundled CSV, the cached download, or the file itself.

    Like :func:`read_index`, this downloads open data that are not in the cache.

    Args:
        source: Anything that :func:`read_index` or :func:`read_quotes` takes.

    Returns:
        Its path; None for data in memory, and for a path at which there is no regular file.

    Raises:
        InputError: If open data cannot be downloaded.
    """
    if not isinstance(source, str | os.PathLike):
        return None
    if _is_bundled(source):
        return DATA / ("case-shiller-10.csv" if source == COMPOSITE else "case-shiller-metros.csv")
    if source in BUNDLED_FILES:
        return BUNDLED_FILES[str(source)]
    if download := sources.download(source):
        return download.path
    path = sources.as_path(source)
    return path if os.path.isfile(path) else None


def _is_bundled(source: object) -> bool:
    return isinstance(source, str) and source in bundled_names()
