"""Dates that are written as codes: 20101231, a spreadsheet's count of days, or X24."""

import re
from typing import NamedTuple

from replication._reading.cells import Cell
from replication._reading.values.dates import figure, is_date, serial_day
from replication._text import quoted, text
from replication.errors import InputError

_MONTH_LETTERS = "FGHJKMNQUVXZ"
_CODE = re.compile(rf"([A-Z]{{0,4}}) ?([{_MONTH_LETTERS}])(\d\d?|(?:19|20)\d\d)(?: INDEX| COMDTY)?")


class MonthCode(NamedTuple):
    """An exchange's name for a month, such as X24, X2024 or CUSX24 for November 2024."""

    root: str
    letter: str
    year: str

    @property
    def month(self) -> str:
        if len(self.year) == 1:
            raise InputError(
                f"the code {quoted(''.join(self))} does not say which decade it is in; write its "
                "year with two digits or four"
            )
        year = self.year if len(self.year) == 4 else f"20{self.year}"
        return f"{year}-{_MONTH_LETTERS.index(self.letter) + 1:02d}"


def month_code(cell: Cell) -> MonthCode | None:
    found = _CODE.fullmatch(text(cell).upper()) if isinstance(cell, str) else None
    # NOV24 is November, and not the October of a root NO.
    if found is None or (found[1] and is_date(cell)):
        return None
    return MonthCode(*found.groups())


def spelled_out(cell: Cell) -> Cell:
    """A date that is written as 20101231, 201012 or a spreadsheet's count of days."""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text(cell)):
        return "-".join(filter(None, compact.groups()))
    return ((number := figure(cell)) and serial_day(number)) or cell
