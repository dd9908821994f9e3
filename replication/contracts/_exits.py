"""Read the probability that a loan ends in each year."""

import re
from os import PathLike

import pandas as pd

from replication import _sources as sources
from replication._checks import Array
from replication._opening import open_source
from replication._reading.cells import is_total
from replication._reading.request import Request, check_choices
from replication._reading.tables.records import Records, read_records
from replication._reading.values.units import unit_named_in
from replication._text import listed, quoted, text
from replication.contracts._mortality import LONGEST_YEARS, Exits
from replication.errors import InputError

_YEAR = r"((policy|projection|loan|exit) )?(years?|yr)( t| from now| ahead)?|t|duration|time"
_PROBABILITY = (
    r"((exit|exits|termination|redemption) )?(probability|probabilities|prob|p|chance|exits?)"
    r"( of (exit|ending)| exit)?( in)?( %| percent| per cent| pct)?"
)
_OTHER_MEASURE = (
    r".*\b(surviv\w*|in force|alive|remaining|cum|cumul\w*|cdf|hazard|conditional|mortality|death"
    r"|rates?|q ?x?|l ?x|t?px)\b.*"
)
_WANTED = "the probability, as seen today, that the loan ends in each year"
# How far from one a sum may fall through rounding, and still be taken for the whole.
_ROUNDING = 0.005


def read_exits(
    source: str | PathLike[str] | pd.DataFrame,
    *,
    unit: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Exits:
    """Read a :class:`Guarantee`'s exits from columns headed ``year`` and ``probability``.

    Year 1 is the first after the valuation date. A year may be left out only if the others sum to
    one. Survival, cumulative and conditional probabilities are refused.

    Args:
        source: The path of a file, an https address or a data frame.
        unit: ``"percent"`` or ``"fraction"``, where no sign, heading or sum tells.
        sheet: A workbook's sheet, by name or by its number from 1.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.

    Returns:
        The probability that the loan ends in each year, as decimals, from year 1. The tuple's
        ``notices`` say what was left out, and a guarantee's valuation repeats them.

    Raises:
        InputError: If the source cannot be read, or could be read in two ways.

    Example:
        >>> import pandas as pd
        >>> from replication.contracts import read_exits
        >>> read_exits(pd.DataFrame({"Year": [1, 2, 4], "Probability (%)": [20, 30, 50]}))
        (0.2, 0.3, 0.0, 0.5)
    """
    request = Request("exits-", sheet, None, None, None, decimal)
    check_choices(unit=(unit, ("percent", "fraction")))
    with request.reading(sources.label(source)):
        headings = {"year": _YEAR, "probability": _PROBABILITY}
        required = [headings, {"year": _YEAR, "other": _OTHER_MEASURE}]
        records = read_records(open_source(source, request), headings, required, request)
        if "probability" not in records.columns:
            raise InputError(
                f"{quoted(records.headed(_OTHER_MEASURE)[0].name)} looks like survival, a "
                f"cumulative probability or a rate among survivors; give {_WANTED}, in a column "
                "headed probability"
            )
        records = _without_extras(records)
        exits = _by_year(records, _probabilities(records, unit))
    name = text(sources.display_name(source))
    return Exits(exits, [f"The exits in {name}: {notice}" for notice in request.notices])


def listed_exits(cell: str, heading: str) -> tuple[float, ...] | None:
    """The probabilities that one cell lists, such as ``0.2; 0.3; 0.5``; None if it is no list."""
    if not re.fullmatch(r"[\[(]?[\d\s.,;|%eE+-]+[\])]?", cell):
        return None
    body = cell.strip("[]() ").replace(" %", "%").replace("|", ";").rstrip(",;")
    # Beside any other separator, a comma within a number is its decimal mark.
    body = body.replace(", ", ";") if ";" in body or " " in body else body.replace(",", ";")
    parts = body.replace(",", ".").split(";" if ";" in body else None)
    try:
        numbers = [float(part.rstrip("% ")) for part in parts]
    except ValueError:
        raise InputError(
            f"its exits, {quoted(cell)}, are not a number for each year, as in 0.2; 0.3; 0.5"
        ) from None
    if "%" in body and any(n and "%" not in part for n, part in zip(numbers, parts, strict=True)):
        raise InputError("only some of its exits have a % sign; write them all alike")
    is_percent = "%" in body or (sum(numbers) > 1.5 and unit_named_in(heading) == "percent")
    exits = [number / 100 for number in numbers] if is_percent else numbers
    if len(exits) == 1 and exits[0] != 1:
        raise InputError(f"its exits are one number, {quoted(cell)}; list {_WANTED}")
    return tuple(exits)


def _without_extras(records: Records) -> Records:
    """Less any remarks and totals. These, and the columns that go unread, are noted."""
    records = records.without_remarks()
    table, note = records.table, records.request.note
    years = zip(table.rows, records.texts("year"), strict=True)
    records = records.without_totals([row for row, year in years if is_total(year or "")])
    unread = [
        column.name
        for column in table.columns
        if column not in records.columns.values() and any(map(text, table.cells(column)))
    ]
    if unread:
        note(f"Left out the column{'s' * (len(unread) > 1)} {listed(unread)}.")
    return records


def _probabilities(records: Records, unit: str | None) -> Array:
    column, request = records.columns["probability"], records.request
    values = records.table.numbers(column, records.table.rows, request, small=True)
    for place, number in zip(records.places, values.numbers, strict=True):
        if not number >= 0:
            raise InputError(f"{place} needs a probability, of zero or more")
    total = float(values.numbers.sum())
    if values.unit not in (None, unit or "percent"):
        raise InputError("the probabilities have signs of another unit; write them as 0.05 or 5%")
    if values.unit or values.shown_as_percent:
        unit = values.unit or "fraction"
    elif unit is None and unit_named_in(column.heading) == "percent":
        if total < 1.5:
            raise InputError(
                f"{quoted(column.name)} says per cent, but sums to only {total:.4g}; correct the "
                f"heading, or give {request.argument('unit')}"
            )
        unit = "percent"
    is_percent = unit == "percent" or (unit is None and abs(total / 100 - 1) <= _ROUNDING)
    exits = values.numbers / (100 if is_percent else 1)
    if not 0 < exits.sum() <= 1 + 5e-5 * len(exits):
        raise InputError(
            f"the probabilities sum to {total:.6g}{'%' * is_percent}; give {_WANTED}, and not "
            "survival, a cumulative probability or a rate among survivors"
            + "; if they are per cent, put % in their heading"
            * (not is_percent)
        )
    return exits


def _by_year(records: Records, probabilities: Array) -> tuple[float, ...]:
    found: dict[int, float] = {}
    rows = zip(records.places, records.texts("year"), probabilities.tolist(), strict=True)
    for place, cell, chance in rows:
        written = re.fullmatch(
            r"(?:y|year ?)?(\d+)(?:[.,]0{1,2})?(?: ?y| years?)?", (cell or "").lower()
        )
        if written is None or (chance and not 1 <= int(written[1]) <= LONGEST_YEARS):
            raise InputError(
                f"{place} has the year {quoted(text(cell or ''))}; count whole years from the "
                f"valuation date, from 1 to at most {LONGEST_YEARS}"
            )
        if (year := int(written[1])) in found:
            raise InputError(f"{place} repeats the year {year}; keep one row for each")
        found[year] = chance
    years = range(1, max(year for year, chance in found.items() if chance) + 1)
    missing = [year for year in years if year not in found]
    if missing and probabilities.sum() < 1 - _ROUNDING:
        raise InputError(
            f"year {missing[0]} is missing, and the others sum to only {probabilities.sum():.1%}; "
            "give every year a row, with 0 if the loan cannot end in it"
        )
    return tuple(found.get(year, 0.0) for year in years)
