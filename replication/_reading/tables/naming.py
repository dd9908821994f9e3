"""Find the column that a name stands for."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from replication._reading.cells import key
from replication._reading.tables.table import Column, Table
from replication._text import text

Forms = Mapping[Column, Sequence[str]]


def forms_of(name: str, parts: Sequence[str]) -> list[str]:
    """A column's own name first, then each cell of its heading, and each run from the top."""
    return [name, *parts, *accumulate(parts, "{} {}".format)]


def named(name: object, forms: Forms, in_part: bool = True) -> list[Column]:
    """The columns that go by `name`: exactly, then ignoring case and spacing, then in part."""
    return _closest(name, forms, in_part)[1]


def called(name: object, forms: Forms, table: Table) -> list[Column]:
    """As `named`; but where that gives no one column, another reading of the heading may.

    Where a heading starts is a guess, and a name must not hang on it.
    """
    found = _numeric(named(name, forms), table)
    if len(found) == 1:
        return found
    others = [
        _closest(name, {c: forms_of(*headings[c.position]) for c in forms}, in_part=True)
        for headings in table.other_headings()
    ]
    others.sort(key=lambda other: other[0])
    choices = [found, *(_numeric(columns, table) for _, columns in others)]
    return min(filter(None, choices), key=lambda columns: len(columns) > 1, default=[])


def _numeric(columns: list[Column], table: Table) -> list[Column]:
    return [c for c in columns if table.is_numeric(c)] or columns if len(columns) > 1 else columns


def _closest(name: object, forms: Forms, in_part: bool) -> tuple[int, list[Column]]:
    # A message cuts a long name short, and the user may give it so.
    exact, loose = text(name), key(name).removesuffix("…")
    tests: list[Callable[[Sequence[str]], bool]] = [
        lambda own: exact == own[0],
        lambda own: loose == key(own[0]),
        lambda own: any(loose == key(form) for form in own),
        lambda own: in_part and any(loose in key(form) for form in own),
    ]
    for distance, test in enumerate(tests):
        if found := [column for column, own in forms.items() if test(own)]:
            return distance, found
    return len(tests), []
