"""What the caller asked of a reader, and what the reader has to tell the caller."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from replication._arguments import arguments, naming_flags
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
        takes_calendar: Whether this reader has that option, and so may suggest it.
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
    takes_calendar: bool = False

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
            raise InputError(f"{self.argument('column')} is empty: give the name of a column")

    def argument(self, name: str, value: object = None) -> str:
        """One of this reader's options, as its caller would write it."""
        return self.arguments({name: value})

    def arguments(self, values: Mapping[str, object]) -> str:
        return arguments(values, self.prefix)

    def where_also(
        self, labels: Mapping[str, str], replacing: Collection[str] = ()
    ) -> dict[str, str]:
        """A `where` to suggest. A flag adds to those given, but a dictionary must repeat them."""
        given = {} if naming_flags() else self.where or {}
        return {**{n: text(v) for n, v in given.items() if n not in replacing}, **labels}

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def refuse_file_options(self, source: str, **others: object) -> None:
        """Raise if an option was given that means nothing for `source`."""
        options = {
            "sheet": self.sheet,
            "column": self.column,
            "where": self.where or None,
            "day_first": self.day_first,
            "decimal": self.decimal,
            "calendar": self.calendar,
        }
        self.refuse(source, **options, **others)

    def refuse(self, source: str, **options: object) -> None:
        for option, value in options.items():
            if value is not None:
                given = self.argument(option, value if isinstance(value, bool) else None)
                raise InputError(f"{given} does not apply to {source}: leave it out")

    @contextmanager
    def reading(self, source: str) -> Iterator[None]:
        """Name `source` in any error."""
        try:
            yield
        except InputError as error:
            error.args = (f"{text(source)}: {error}",)
            raise
