"""Look among a file's other series for the levels from which some changes were worked out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from replication._checks import Array
from replication._reading.cells import Cell
from replication._reading.request import Request
from replication._reading.tables.description import folded
from replication._reading.tables.narrowing import labels_under
from replication._reading.tables.selection import is_long
from replication._reading.tables.table import Column, Table
from replication._reading.tables.timeline import MONTHS, Timeline, grains, read_timeline
from replication._text import text
from replication.errors import InputError
from replication.indices._readers.vocabulary import CHANGE, LEVEL, POINTS, Span

_TRIED = 24


@dataclass(frozen=True)
class Choice:
    """The options that choose another series.

    Attributes:
        where: Only the labels that differ from those asked for.
        replacing: The caller's own names for the columns of those labels.
    """

    where: Mapping[str, str] = field(default_factory=dict)
    replacing: tuple[str, ...] = ()
    column: str | None = None
    sheet: str | None = None

    @property
    def words(self) -> str:
        labels = [f"{name}={label}" for name, label in self.where.items()]
        return folded(" ".join([*labels, self.column or ""]))

    def remedy(self, request: Request) -> str:
        where = request.where_also(self.where, self.replacing) if self.where else None
        options = {"sheet": self.sheet, "where": where, "column": self.column}
        return request.arguments({n: value for n, value in options.items() if value is not None})


class Levels(NamedTuple):
    """How to choose another series, and the span over which it gives the changes."""

    choice: Choice
    span: Span | None


def find_levels(
    timeline: Timeline, column: Column, changes: Array, request: Request
) -> Levels | None:
    """The series whose changes these are; failing that, the nearest that is called an index."""
    matching, called_so = None, None
    for choice, table, other in islice(_neighbours(timeline.table, column, request), _TRIED):
        levels = _levels(table, other, request)
        if levels is None:
            continue
        if span := _span(timeline, levels, changes):
            # An index and an average price may both match; the index is the one to point to.
            if "ind" in folded(
                f"{choice.words} {other.heading if table is timeline.table else ''}"
            ):
                return Levels(choice, span)
            matching = matching or Levels(choice, span)
        words = choice.words
        is_level = LEVEL.search(words) and not CHANGE.search(words) and levels.median() > 30
        called_so = called_so or (Levels(choice, None) if is_level else None)
    sheets = [name for name in timeline.table.sheet.other_names if LEVEL.search(folded(name))]
    sheets = [name for name in sheets if not CHANGE.search(folded(name))]
    return matching or called_so or next((Levels(Choice(sheet=s), None) for s in sheets), None)


def _levels(table: Table, column: Column, request: Request) -> pd.Series | None:
    """A series by the last month of each date, if it can be read and may be an index."""
    quiet = replace(request, notices=[])
    try:
        timeline = read_timeline(table, [column], quiet)
        timeline = timeline.keep(grains(timeline)[min(grains(timeline), key=MONTHS.__getitem__)])
        numbers = table.numbers(column, timeline.rows, quiet).numbers
    except InputError:
        return None
    levels = pd.Series(numbers, timeline.months)
    return (
        levels[levels > 0] if levels.index.is_unique and levels.min() >= 0 < levels.max() else None
    )


def _span(timeline: Timeline, levels: pd.Series, changes: Array) -> Span | None:
    """The months over which the levels move by these changes, in per cent or as fractions."""
    now = levels.reindex(timeline.months).to_numpy()
    fits: dict[Span, float] = {}
    for span in (1, 3, 6, 12):
        before = levels.reindex(timeline.months - span).to_numpy()
        moves = now / before - 1
        known = ~np.isnan(moves)
        if known.sum() < 4:
            continue
        for written in (changes / 100, changes, changes / 100 - 1):
            error = np.median(np.abs(written - moves)[known])
            # Rounded levels miss by a little; an unrelated series by as much as it varies.
            if (
                error < min(0.0015, 0.2 * np.median(np.abs(moves[known])))
                and error < 0.25 * written[known].std() + 1e-9
            ):
                fits[span] = error
        # Near 100, points pass for per cent; only points match every difference.
        as_points, as_percent = (np.abs(changes - m)[known] for m in (now - before, 100 * moves))
        if as_points.max() < 0.011 and np.median(as_percent) > 0.06 and changes[known].std() > 0.1:
            return POINTS
    return min(fits, key=fits.__getitem__, default=None)


def _neighbours(
    table: Table, column: Column, request: Request
) -> Iterator[tuple[Choice, Table, Column]]:
    whole = table.whole or table
    if table.sheet.turned:
        if len(table.rows) < len(whole.rows):
            yield from _other_groups(table, whole, column, request)
        yield from _other_rows(whole, column, request)
        return
    near = sorted(table.columns, key=lambda other: abs(other.position - column.position + 0.5))
    for other in near[:_TRIED]:
        if other is not column and table.is_numeric(other):
            yield Choice(column=other.name), table, other
    if table.whole is not None and request.where:
        yield from _other_groups(table, whole, column, request)


def _relabelled(labels: Mapping[str, Cell], whole: Table, request: Request) -> Choice:
    replacing = [n for n in request.where or () if labels_under(whole, n, "").name in labels]
    return Choice({name: text(label) for name, label in labels.items()}, tuple(replacing))


def _other_rows(
    whole: Table, column: Column, request: Request
) -> Iterator[tuple[Choice, Table, Column]]:
    """Where dates run across: the rows whose labels differ least, the rarest label first."""
    variety = {n: len({other.labels[n] for other in whole.columns}) for n in column.labels}

    def differences(other: Column) -> list[str]:
        return [name for name, label in column.labels.items() if other.labels[name] != label]

    def distance(other: Column) -> tuple[int, int]:
        return sum(variety[n] for n in differences(other)), abs(other.position - column.position)

    asked = [labels_under(whole, name, "").name for name in request.where or ()]
    for other in sorted((c for c in whole.columns if c is not column), key=distance):
        changed = {name: other.labels[name] for name in differences(other) if name in asked}
        choice = _relabelled(changed, whole, request)
        if request.column is not None or not changed:
            choice = replace(choice, column=other.name)
        yield choice, whole, other


def _other_groups(
    table: Table, whole: Table, column: Column, request: Request
) -> Iterator[tuple[Choice, Table, Column]]:
    """In a long table: the rows that other values of `where` would choose, in the same order."""
    labels = [labels_under(whole, name, "") for name in request.where or ()]
    labels = [each for each in labels if each.column is not None]
    groups: dict[tuple[Cell, ...], list[int]] = {}
    for row, *cells in zip(whole.rows, *(each.cells for each in labels), strict=True):
        groups.setdefault(tuple(cells), []).append(row)
    own = next(cells for cells, rows in groups.items() if table.rows[0] in rows)
    variety = [len(set(cells)) for cells in zip(*groups, strict=True)]
    changes = {g: [at for at, cell in enumerate(g) if cell != own[at]] for g in groups if g != own}
    for group in sorted(changes, key=lambda group: sum(variety[at] for at in changes[group])):
        other = replace(table, rows=groups[group])
        if not is_long(other, column):
            changed = {labels[at].name: group[at] for at in changes[group]}
            yield _relabelled(changed, whole, request), other, column
