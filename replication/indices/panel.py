"""Read all the series of a file at once."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from replication import _sources as sources
from replication._checks import one_of
from replication._reading.request import Request
from replication._reading.tables.selection import choose_column, split
from replication._text import quoted
from replication.errors import InputError
from replication.indices._readers.gaps import GapError
from replication.indices._readers.index import at_frequency, index_in, open_table
from replication.indices._readers.sample import checked_sample
from replication.indices.bundled import bundled_names
from replication.indices.price_index import Date, PriceIndex


@dataclass(frozen=True, eq=False)
class IndexPanel:
    """The series of one file, in its order. Make it with :func:`read_panel`.

    Attributes:
        indices: Those that could be read, by name; each has its own notices.
        refused: Why each of the others could not be.
        notices: What was understood of the file as a whole.
    """

    indices: dict[str, PriceIndex]
    refused: dict[str, str]
    notices: tuple[str, ...] = ()


def read_panel(
    source: str | os.PathLike[str] | pd.DataFrame,
    by: str | None,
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
    gaps: str = "refuse",
) -> IndexPanel:
    """Read one index for each value of the column `by`, opening the file once.

    Each is what :func:`read_index` gives with that value added to `where`, and the other options
    are as there. A warning about a series is among its notices, and is not issued.

    Args:
        source: The path of a file, open data, an https address or a data frame.
        by: The column that names the series; None if each series is a column of its own.
        sheet: A workbook's sheet, by name or by its number from 1.
        column: The column of values, by its whole name or a unique part. If `by` is None,
            every column that matches is read.
        where: Keeps the rows with these values in these columns.
        frequency: ``"M"``, ``"Q"`` or ``"A"``: keeps those rows, or the ends of those periods.
        returns: Whether the values are returns over each period. They are compounded from 100.
        unit: ``"fraction"`` or ``"percent"``, for returns whose size does not tell.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.
        calendar: ``"minguo"`` or ``"buddhist"``, if the years are counted so.
        start: The first date to read, such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.
        end: The last date to read.
        gaps: ``"refuse"`` a series with missing periods, or keep its ``"longest"`` unbroken run.

    Returns:
        The series that could be read, and why each of the others could not be.

    Raises:
        InputError: If the source cannot be read, or none of its series can.

    Example:
        >>> import pandas as pd
        >>> from replication.indices import read_panel
        >>> frame = pd.DataFrame({
        ...     "year": [2020, 2021, 2022] * 2,
        ...     "region": ["North"] * 3 + ["South"] * 3,
        ...     "index": [100.0, 104.2, 109.1, 100.0, 101.5, 99.8],
        ... })
        >>> panel = read_panel(frame, by="region")
        >>> list(panel.indices), panel.indices["South"].levels.tolist()
        (['North', 'South'], [100.0, 101.5, 99.8])
    """
    request = Request(
        "", sheet, column, where, day_first, decimal, calendar=calendar, takes_calendar=True
    )
    sample = checked_sample(frequency, start, end, returns, unit)
    one_of("gaps", gaps, ("refuse", "longest"))
    indices, refused = {}, {}
    with request.reading(sources.label(source)):
        if isinstance(source, PriceIndex) or (
            isinstance(source, str) and source in bundled_names()
        ):
            raise InputError("it is one index, and a panel needs a file of several")
        table = open_table(source, request, by)
        for name, (part, chosen) in split(table, by, request).items():
            own = replace(request, where={**(where or {}), by: name} if by else where, notices=[])
            try:
                series = chosen or choose_column(part, own)
                try:
                    index, suspicions = index_in(part, series, source, sample, own)
                except GapError as gap:
                    if gaps == "refuse":
                        raise
                    first, last, notice = gap.longest_run()
                    own.note(notice)
                    run = replace(sample, start=first, end=last)
                    index, suspicions = index_in(part, series, source, run, own)
                index = at_frequency(index, frequency, own)
            except InputError as reason:
                refused[name] = str(reason)
            else:
                indices[name] = replace(index, name=name, notices=(*own.notices, *suspicions))
        if not indices:
            name, cause = next(iter(refused.items()), ("", "it is empty"))
            raise InputError(
                f"none of its {len(refused):,} series can be read; {quoted(name)}: {cause}"
            )
    return IndexPanel(indices, refused, tuple(request.notices))
