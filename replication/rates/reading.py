"""Read interest rates and swaption volatilities from files."""

import os
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from replication import _sources as sources
from replication._opening import open_source
from replication._reading.request import Request, check_choices
from replication._reading.tables.description import Description, describe
from replication._reading.tables.selection import choose_table
from replication._reading.values.numbers import joined
from replication._reading.values.units import SCALE, divisor
from replication._text import counted
from replication.errors import InputError
from replication.rates._readers import swaptions
from replication.rates._readers.kinds import continuous, evident_kind, refuse_other_rates
from replication.rates._readers.maturities import Wanted, given_tenors
from replication.rates._readers.months import daily_table
from replication.rates._readers.yields import WANTED, rates_table, read_yields
from replication.rates.history import KINDS, RateHistory

# As the ECB, the BIS and the OECD write per cent.
_PER_CENT_CODE = re.compile(r"UNIT(_MEASURE)?\b.*=(PC|PA|367|368)\b.*")


def read_rates(
    source: str | os.PathLike[str] | pd.Series | pd.DataFrame | RateHistory,
    *,
    kind: str | None = None,
    unit: str | None = None,
    sheet: str | int | None = None,
    column: str | None = None,
    where: Mapping[str, object] | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    tenor: float | str | Sequence[float | str] | None = None,
) -> RateHistory:
    """Read a short-rate history, a history of curves, or one undated curve.

    A month's rates are those of its last day, and a valuation within a month takes those of its
    own day. The dated changes of a policy rate each hold until the next. A quarterly or annual
    rate serves the last month of its period.
    Gaps stay gaps. The result's ``notices`` state the kind and the unit.

    Args:
        source: The path of a file, open data such as ``"fred:DGS10"``, or pandas data.
        kind: ``"par"`` or ``"zero"``, where no heading, title or file name tells.
        unit: ``"percent"``, ``"fraction"`` or ``"bp"``, where the numbers do not tell.
        tenor: Of a single rate, in years or as ``"10Y"``; or one for each column of a curve
            whose headings do not tell. One tenor of a curve picks that column.
        sheet: A workbook's sheet, by name or by its number from 1.
        column: The series, by its whole name or a unique part, ignoring case and spacing.
        where: Keeps the rows with these values in these columns.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.

    Returns:
        The rates as decimals a year, by month and by tenor in years.

    Raises:
        InputError: If the source cannot be read, or could be read in two ways.

    Example:
        >>> import pandas as pd
        >>> from replication.rates import read_rates
        >>> frame = pd.DataFrame({"tenor": ["1Y", "5Y"], "rate": [3.0, 4.0]})
        >>> rates = read_rates(frame, kind="zero", unit="percent")
        >>> round(rates.curve("2020-06").zero_rate(5), 4)
        0.04
    """
    request = Request("rates-", sheet, column, where, day_first, decimal, whole_headings=True)
    check_choices(kind=(kind, KINDS), unit=(unit, SCALE))
    tenors = given_tenors(tenor, request.argument("tenor"))
    with request.reading(sources.label(source)):
        if isinstance(source, RateHistory):
            request.refuse_file_options("ready-made rates", kind=kind, unit=unit, tenor=tenor)
            return source
        table = choose_table(open_source(source, request), request, rates_table, WANTED)
        wanted = Wanted(tenors, kind, sources.stem(source, ""))
        written = read_yields(table, wanted, request)
        description = describe(table, written.columns, wanted.file_name)
        refuse_other_rates(written.coded_kind, description, kind, request)
        yields = pd.DataFrame(
            {years: pd.Series(o.values.numbers, o.months) for years, o in written.by_tenor.items()}
        )
        if not yields.notna().any(axis=None):
            raise InputError("there are no rates under the header")
        by_size = _unit_by_size(yields)
        if sources.is_open_service(source) and yields.abs().max(axis=None) <= 1:
            by_size = "percent"
        values = joined([each.values for each in written.by_tenor.values()], "rates")
        scale = divisor("rates", values, unit, _unit_words(description), by_size, request)
        yields /= scale
        yields = yields.dropna(how="all").dropna(how="all", axis=1).sort_index().sort_index(axis=1)
        _check_range(yields, request)
        name = sources.stem(source, written.columns[0].name if yields.shape[1] == 1 else "rates")
        kind = kind or evident_kind(yields, written.coded_kind, description, request)
        if kind == "zero":
            yields = continuous(yields, description.all_words, request)
        _note_holes(yields, request)
        rates = RateHistory(yields, kind, name, tuple(request.notices))
        if (daily := daily_table(written.by_tenor)) is None:
            return rates
        daily /= scale
        if kind == "zero":
            daily = continuous(daily, description.all_words, request)
        return rates._with_days(daily, all(o.are_changes for o in written.by_tenor.values()))


def read_swaption_volatilities(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    unit: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read Black volatilities, from a row a swaption or from a grid of expiries by tenors.

    Args:
        source: The path of a file, or a data frame.
        unit: ``"percent"`` or ``"fraction"``, where the numbers do not tell.
        sheet: A workbook's sheet, by name or by its number from 1.

    Returns:
        The columns ``expiry`` and ``tenor`` in years and ``volatility`` as a decimal, sorted.
        ``attrs["notices"]`` says what was understood and what was left out.

    Raises:
        InputError: If the source cannot be read, or holds normal volatilities.
    """
    request = Request("", sheet)
    check_choices(unit=(unit, ("percent", "fraction")))
    with request.reading(sources.label(source)):
        if sources.is_fred(source):
            raise InputError("FRED has no table of swaption volatilities; give a file")
        sheets = open_source(source, request)
        table = choose_table(sheets, request, swaptions.volatility_table, swaptions.WANTED)
        volatilities = swaptions.read_volatilities(table, unit, sources.stem(source, ""), request)
    volatilities.attrs["notices"] = tuple(request.notices)
    return volatilities


def _unit_by_size(yields: pd.DataFrame) -> str | None:
    """The unit, if only one is plausible. 0.05 may be 5%, or a real rate of 0.05%."""
    low, high = yields.min(axis=None), yields.max(axis=None)
    if np.nanmedian(yields) > 30:
        return None
    if high > 1 or low < -0.05:
        return "percent"
    if high > 0.25 or low < -0.012:
        return None
    # Rates have stayed under 0.25% for years, but not for twenty, nor along a whole curve.
    index = yields.index
    is_long = isinstance(index, pd.PeriodIndex) and (index.max() - index.min()).n >= 240
    is_curve = yields.shape[1] > 1 and max(yields.columns) >= 5
    return "fraction" if is_long or is_curve else None


def _check_range(yields: pd.DataFrame, request: Request) -> None:
    faulty = np.argwhere(((yields < -0.1) | (yields > 1)).to_numpy())
    if faulty.size:
        row, column = faulty[0]
        date = f" of {yields.index[row]}" if isinstance(yields.index, pd.PeriodIndex) else ""
        raise InputError(
            f"the {yields.columns[column]:.3g}-year rate{date} comes to "
            f"{yields.iloc[row, column]:.0%}, outside -10% to 100%; correct it, "
            f"or check {request.argument('unit')} and {request.argument('column')}"
        )


def _unit_words(description: Description) -> str:
    coded = (f"{clue.label}={clue.text}" for clue in description.own)
    return description.all_words + " %" * any(map(_PER_CENT_CODE.fullmatch, coded))


def _note_holes(yields: pd.DataFrame, request: Request) -> None:
    """A month's curve is drawn through the tenors that it has, which fills in the others."""
    holes = np.argwhere(yields.isna().to_numpy())
    if holes.size:
        row, column = holes[-1]
        request.note(
            f"The curves of {counted(len(set(holes[:, 0])), 'month')} have an empty cell, such as "
            f"the {yields.columns[column]:.3g}-year rate of {yields.index[row]}; the missing rates "
            "are interpolated from that month's other tenors, and held flat beyond them."
        )
