"""What the caller asked of a reader, and what the reader has to tell the caller."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from replication._checks import one_of
from replication._text import text
from replication.errors import InputError


def check_choices(**options: tuple[object, Collection[object]]) -> None:
    for name, (value, choices) in options.items():
        if value is not None:
            one_of(name, value, choices)


@dataclass
class Request:
    """The options that all readers share.

    Attributes:
        prefix: What the command line puts before this reader's flags, such as ``"rates-"``.
        whole_headings: Whether the top of a heading, such as "20 yr" over "fee", names its column
            only if no other heading has those words.
    """

    prefix: str = ""
    sheet: str | int | None = None
    column: str | None = None
    where: Mapping[str, object] | None = None
    day_first: bool | None = None
    decimal: str | None = None
    notices: list[str] = field(default_factory=list)
    calendar: str | None = None
    whole_headings: bool = False

    def __post_init__(self) -> None:
        if self.where is not None and not isinstance(self.where, Mapping):
            raise InputError(
                f"where must map columns to values, as in {{'Region': 'London'}}, "
                f"not {self.where!r}"
            )
        if self.day_first is not None and not isinstance(self.day_first, bool):
            raise InputError(f"day_first must be True, False or None, not {self.day_first!r}")
        check_choices(decimal=(self.decimal, ("point", "comma")))
        if self.column is not None and not text(self.column):
            raise InputError(f"{self.flag('column')} is empty: give the name of a column")

    def flag(self, option: str) -> str:
        return f"--{self.prefix}{option}"

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def refuse_file_options(self, source: str, **others: object) -> None:
        """Raise if an option was given that means nothing for `source`."""
        options = {
            "sheet": self.sheet,
            "column": self.column,
            "where": self.where or None,
            "month-first" if self.day_first is False else "day-first": self.day_first,
            "decimal": self.decimal,
            "calendar": self.calendar,
        }
        self.refuse(source, **options, **others)

    def refuse(self, source: str, **options: object) -> None:
        for option, value in options.items():
            if value is not None:
                raise InputError(f"{self.flag(option)} does not apply to {source}: leave it out")

    @contextmanager
    def reading(self, source: str) -> Iterator[None]:
        """Name `source` in any error, and tell a Python caller what the flags stand for."""
        try:
            yield
        except InputError as error:
            error.args = (f"{text(source)}: {error}",)
            if "--" in str(error):
                error.add_note(
                    f"In Python each flag is an argument: {self.flag('sheet')} NAME is "
                    f"sheet='NAME', {self.flag('where')} A=B is where={{'A': 'B'}}, "
                    f"and {self.flag('month-first')} is day_first=False."
                )
            raise
