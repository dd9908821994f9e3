"""Give each lifetime mortgage in a portfolio its exits and its house's volatility."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from replication._arguments import argument
from replication._reading.tables.records import Records
from replication._text import quoted
from replication.contracts._exits import listed_exits, read_exits
from replication.contracts._mortality import Gompertz
from replication.errors import InputError


@dataclass(frozen=True)
class LoanDefaults:
    """What stands in for the terms that a row lacks.

    Attributes:
        folder: Where the files that rows name are; None if the portfolio was downloaded.
    """

    exits: Sequence[float] | None
    mortality: Gompertz | None
    house_volatility: float | None
    folder: Path | None
    _found: dict[str | float, Sequence[float] | InputError] = field(default_factory=dict)

    def exits_of(self, cell: str | None, age: float | None, records: Records) -> Sequence[float]:
        """The row's own, or else those of its age, or else the default."""
        if cell is None and age is not None and self.mortality is not None:
            if age not in self._found:
                self._found[age] = self.mortality.exits(age)
            return self._remembered(age)
        if cell is not None:
            if cell not in self._found:
                try:
                    self._found[cell] = self._written(cell, records)
                except InputError as error:
                    self._found[cell] = error
            exits = self._remembered(cell)
        elif self.exits is not None:
            exits = self.exits
        else:
            raise InputError(
                f"it has an age, but no law of mortality: give {argument('mortality')}"
                if age is not None
                else f"it needs exits, in a column or with {argument('exits')}, or an age"
            )
        if age is not None:
            records.request.note("The value ignores the age of a loan that is given exits.")
        return exits

    def _remembered(self, key: str | float) -> Sequence[float]:
        if isinstance(found := self._found[key], InputError):
            raise InputError(str(found))
        return found

    def _written(self, cell: str, records: Records) -> Sequence[float]:
        if (exits := listed_exits(cell, records.columns["exits"].heading)) is not None:
            return exits
        if self.folder is None:
            raise InputError(
                f"its exits are in {quoted(cell)}, and a download may not name a file: save the "
                "two in one folder"
            )
        return read_exits((self.folder / cell).absolute())
