"""The dates of a table's rows, and the words that head them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from replication._reading.cells import Cell, words
from replication._reading.values.dates import is_date, part_of_year
from replication._reading.values.languages import unaccented
from replication._reading.values.numbers import is_number
from replication._text import text


def _however_typed(choices: str) -> str:
    """With each word also as an English keyboard has it, but not "ar", which is Argentina."""
    plain = [unaccented(word).replace("ł", "l") for word in choices.split("|") if len(word) > 2]
    return "|".join(dict.fromkeys([*choices.split("|"), *plain]))


YEAR = _however_typed(
    "years?|yr|jaar|jaren|jahr|yyyy|año|année|anno|år|rok|vuosi|yıl|год|年|年度|연도|년"
)
QUARTER = _however_typed(
    "quarters?|qtr|q|kwartaal|quartal|trimestre|kvartal|kwartał|çeyrek|квартал|四半期|季度?|분기"
)
MONTH = _however_typed(
    "months?|mo|mon|mm|maand|monat|mês|mois|mese|månad|måned|miesiąc|месяц|月|月份|월"
)
PERIOD = "periods?|p[eé]r[ií]od[eo]|perioden|zeitraum"
_DATE = "dates?|datum|fecha|data|dato|tarih|дата|tid|zeit|日付|年月|日期|시점"
DATE_HEADING = re.compile(
    rf"(?:(?:{YEAR}|{QUARTER}|{MONTH}|{PERIOD}|{_DATE}|time|day|week|yyyy\w+|ym|yq"
    r"|yearmonth|observation|ref|reference|calendar|fiscal|end|ending|ended|as of|and)(?: |$))+"
)
# Dates about the data, or about a contract, rather than of the observation.
_ASIDE = re.compile(
    r"releas|publi|updat|revis|vintage|realtime|download|extract|\bbase\b|expir|matur|deliver"
)


@dataclass(frozen=True, eq=False)
class Axis:
    """The date of each row of a sheet.

    Attributes:
        positions: The columns that the dates come from.
        cells: For each row a cell that ``dates.readings`` understands, or None.
        is_guess: Whether these are bare numbers under no heading that speaks of dates.
        heading: The words above the dates.
        carries_years: Whether some rows take their year from a row above.
        is_weak: Whether they are only numbers that, as counts of days, are roughly evenly spaced.
    """

    positions: tuple[int, ...]
    cells: Sequence[Cell | None]
    is_guess: bool = False
    heading: str = ""
    carries_years: bool = False
    notice: str = ""
    is_weak: bool = False

    @cached_property
    def distinct(self) -> int:
        return len(set(self.cells) - {None})

    @property
    def is_aside(self) -> bool:
        """Whether the heading says that these are not the dates of the observations."""
        return bool(_ASIDE.search(self.heading))

    @property
    def is_sure(self) -> bool:
        return not self.is_guess and self.distinct > 1

    @property
    def rank(self) -> tuple[bool, bool, int, bool, int]:
        is_headed = bool(DATE_HEADING.fullmatch(self.heading))
        return not self.is_aside, self.is_sure, self.distinct, is_headed, -self.positions[0]


def heading_above(cells: list[Cell], any_language: bool = False) -> str:
    """The last text above a column's dates or numbers."""
    heading = ""
    for cell in cells:
        if is_date(cell) or is_number(cell) or (heading and part_of_year(cell, any_language)):
            break
        heading = text(cell)
    # A long line is a title or a note, which says nothing of this column.
    return words(heading) if len(heading) < 25 and ":" not in heading else ""


def each(convert: Callable[[Cell], Cell | None], cells: list[Cell]) -> list[Cell | None]:
    converted = {cell: convert(cell) for cell in set(cells)}
    return [converted[cell] for cell in cells]


def is_date_heading(heading: str) -> bool:
    """False for "data" and "dato", which head dates in some languages and values in others."""
    return heading not in ("data", "dato") and bool(DATE_HEADING.fullmatch(heading))
