"""Gather all that a file says about a series: its headings, labels, titles and notes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from replication._reading.cells import Cell, Row, cell_at, is_blank
from replication._reading.tables.table import Column, Table
from replication._reading.values.dates import is_date
from replication._reading.values.languages import narrow, unaccented
from replication._reading.values.numbers import is_number
from replication._text import quoted, shortened, text

# Rows and columns that say what is measured, in whatever they are measured in.
_UNIT_LABEL = re.compile(
    r"\b(units?|uom|measures?|transformation|data type|indicators?|statistics?|unidad|medida|unite"
    r"|mesure|einheit|eenheid|enhet|tipo de dato|tipo dato|contentscode)\b|単位|单位|單位|단위"
)
_CODE = re.compile(r"(?=.*[A-Z])[A-Z\d][\w./-]{2,60}", re.ASCII)
_SEARCHED = 60


def folded(line: str) -> str:
    """Lower-case words without accents; per cent and equals signs count as words, y/y as three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", narrow(line))
    spaced = re.sub(r"\b(\w)/\1\b", r"\1 vs \1", unaccented(spaced.lower()))
    return " ".join(re.findall(r"[^\W_]+|[%=]", spaced))


@dataclass(frozen=True)
class Clue:
    """Some text, where it was found, and the name of its row or column if that has one."""

    place: str
    text: str
    label: str = ""

    @cached_property
    def words(self) -> str:
        return folded(self.text)

    def __str__(self) -> str:
        return f"{self.place} says {quoted(self.text)}"


@dataclass(frozen=True)
class Description:
    """What is said of a series.

    Attributes:
        own: Of this series and not of its neighbours, the heading first.
        shared: Of the whole file, which may be about other series too.
    """

    own: list[Clue]
    shared: list[Clue]

    @property
    def own_words(self) -> str:
        return " | ".join(clue.words for clue in self.own)

    @property
    def all_words(self) -> str:
        """Less the notes under the table and the file's name, which only hint."""
        firm = [clue for clue in self.shared if clue.place not in ("a note", "the file's name")]
        return " | ".join(clue.words for clue in (*self.own, *firm))


def describe(table: Table, columns: Sequence[Column], file_name: str = "") -> Description:
    own: list[Clue] = []
    shared = [Clue("the title", line) for line in title_lines(table, columns)]
    for column in columns if len(columns) < 4 else (columns[0], columns[-1]):
        if not table.sheet.turned:
            own.append(Clue("the heading", " ".join(column.parts)))
        for clue, is_own in chain(_labels(table, column), _rows_above(table, column)):
            (own if is_own or _UNIT_LABEL.search(folded(clue.label)) else shared).append(clue)
        own += [Clue("its description", line) for line in _legend(table, column)]
    shared.append(Clue("the sheet's name", table.sheet.name))
    shared += [Clue("a note", line) for line in _notes(table)]
    shared.append(Clue("the file's name", file_name))
    return Description(*([c for c in dict.fromkeys(clues) if c.text] for clues in (own, shared)))


def _line(cells: Iterable[Cell]) -> str:
    return shortened(text(" ".join(text(cell) for cell in cells if cell != "")), 600)


def title_lines(table: Table, columns: Sequence[Column] = ()) -> list[str]:
    """The text above the table, less what it says of series other than `columns`."""
    sheet = table.sheet
    if sheet.turned:
        above = range(min(table.axes[0].positions))
        lines = [_line(cell_at(row, p) for row in sheet.rows[:20]) for p in above]
    else:
        lines = [_line(_less_others(table, sheet.rows[row], columns)) for row in table.title_rows]
    return [line for line in (*sheet.about, *lines) if line]


def _less_others(table: Table, row: Row, columns: Sequence[Column]) -> list[Cell]:
    """In a row of headings, each speaks of its own column and of the empty ones on its right."""
    filled = [c.position for c in table.columns if not is_blank(cell_at(row, c.position))]
    own = {max((at for at in filled if at <= c.position), default=None) for c in columns}
    # A title that is typed into several cells begins over the dates, and leaves gaps.
    is_title = bool(text(cell_at(row, 0))) and len(filled) < len(table.columns)
    others = set() if is_title or len(filled) < 2 or not columns else set(filled) - own
    return [cell for at, cell in enumerate(row[:20]) if at not in others]


def _labels(table: Table, column: Column) -> Iterator[tuple[Clue, bool]]:
    """Each label that the series carries throughout, and whether other series carry others."""
    whole = table.whole or table
    for name, label in column.labels.items():
        if table.sheet.turned or label not in column.parts:
            others = (other.labels.get(name) for other in whole.columns)
            is_own = len(whole.columns) == 1 or any(other not in (label, "") for other in others)
            yield Clue(f"the label {quoted(name)}", label, name), is_own
    if table.sheet.turned:
        if section := _section(whole, column):
            yield Clue("the heading above it", section), True
        if len(table.rows) == len(whole.rows):
            return
    rows = _spread(table.dated_rows(column) if table.axes else table.rows)
    everywhere = _spread(whole.rows)
    for other in whole.columns[:_SEARCHED]:
        cells = set(table.cells(other, rows))
        # A label that was carried down is written only once.
        cells -= {""} if other not in table.columns else set()
        if (
            other is not column
            and len(cells) == 1
            and not (table.sheet.turned and is_number(*cells))
        ):
            is_own = other not in table.columns or not cells >= set(
                whole.cells(other, everywhere)
            ) - {""}
            yield (
                Clue(
                    f"the {'row' if table.sheet.turned else 'column'} {quoted(other.name)}",
                    text(*cells),
                    other.name,
                ),
                is_own,
            )


def _spread(rows: Sequence[int]) -> list[int]:
    return [*rows[:: len(rows) // _SEARCHED + 1], *rows[-1:]]


def _is_empty(table: Table, column: Column) -> bool:
    rows = table.sheet.rows
    return all(is_blank(cell_at(rows[row], column.position)) for row in reversed(table.rows))


def _section(table: Table, column: Column) -> str:
    """Where dates run across, the nearest row above that has a label and no numbers."""
    first = min(table.axes[0].positions)
    above = [other for other in table.columns if first < other.position < column.position]
    for other in reversed(above[-_SEARCHED:]):
        if other.parts and _is_empty(table, other):
            return " ".join(other.parts)
    return ""


def _rows_above(table: Table, column: Column) -> Iterator[tuple[Clue, bool]]:
    """Lines such as ``Unit: per cent``, and rows of text that differ from column to column."""
    for line in title_lines(table):
        is_unit = _UNIT_LABEL.match(folded(line))
        if is_unit and (table.sheet.turned or len(table.columns) == 1):
            yield Clue("the title", line), True
    for row in table.title_rows[-_SEARCHED:] if not table.sheet.turned else ():
        cells = table.sheet.rows[row]
        if (own := text(cell_at(cells, column.position))) and not is_number(own):
            texts = {text(cell_at(cells, other.position)) for other in table.columns[:_SEARCHED]}
            if len(texts - {""}) > 1:
                yield Clue(table.place(row), own), True


def _legend(table: Table, column: Column) -> Iterator[str]:
    """What a key to the file's codes, above the table or on another sheet, says of this one."""
    yield table.sheet.legend.get(column.name, "")
    codes = {part for part in column.parts if _CODE.fullmatch(part)}
    above = [table.sheet.rows[row] for row in table.title_rows] if not table.sheet.turned else []
    elsewhere = (row for sheet in table.other_sheets for row in sheet.rows[:200])
    for row in chain(above, elsewhere) if codes else ():
        if row and row[0] in codes and not any(map(is_number, row[1:3])):
            yield _line(row[1:4])


def _notes(table: Table) -> list[str]:
    """The lines of text under the table."""
    whole, sheet = table.whole or table, table.sheet
    if sheet.turned:
        last = whole.columns[-10:]
        return [" ".join(c.parts) for c in last if _is_empty(whole, c)]
    rows = (sheet.rows[row][:20] for row in whole.rows[-10:])
    return [_line(row) for row in rows if not any(is_number(c) or is_date(c) for c in row)]
