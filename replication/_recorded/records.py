"""A record: tables of estimates with the inputs that they came from."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from replication._export import to_json
from replication._once import once_a_build
from replication._recorded.inputs import at_hand, provenance
from replication._resources import DATA
from replication.errors import DataWarning, InputError, InsufficientDataError

FOLDER = DATA / "recorded"
_FORMAT = 1
_DIGITS = 7
# Optimisers stop at slightly different places on different processors.
DRIFT = {"rel_tol": 1e-3, "abs_tol": 1e-7}

Compute: TypeAlias = Callable[[Mapping[str, Path]], Mapping[str, pd.DataFrame]]
# Filled as the modules that define records are imported.
REGISTRY: dict[str, Recorded] = {}


@dataclass(frozen=True, eq=False)
class Record:
    """Tables of estimates, and where they came from. ``record[name]`` is one of the tables.

    Attributes:
        name: That of its file in ``data/recorded``.
        inputs: For each file behind it, the publisher, the vintage and the SHA-256.
        tables: By name.
        fresh: Whether it was computed in this run, and not read.
        notice: Why an input at hand could not be used, if one could not.
        supplied: The user's own files, where they took the place of its inputs.
    """

    name: str
    inputs: list[dict[str, str]]
    tables: dict[str, pd.DataFrame]
    fresh: bool
    notice: str = ""
    supplied: str = ""

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.tables[table]


@dataclass(frozen=True, eq=False)
class Recorded:
    """A computation on open inputs, whose result is kept for those who lack them."""

    name: str
    inputs: tuple[str, ...]
    compute: Compute

    @property
    def missing(self) -> list[str]:
        return [name for name in self.inputs if at_hand(name) is None]

    def load(self) -> Record:
        """Computed afresh if the inputs are at hand, and otherwise as recorded."""
        if self.missing:
            return self.stored()
        try:
            return _parsed(once_a_build(("record", self.name), self.afresh), fresh=True)
        except InputError as error:
            return self.stored(notice=f"The copy at hand could not be used: {error}")

    def stored(self, notice: str = "") -> Record:
        return _parsed(self._document(), fresh=False, notice=notice)

    def afresh(self) -> dict[str, Any]:
        """What the record's file should hold."""
        files = {name: path for name in self.inputs if (path := at_hand(name))}
        if self.missing:
            raise InsufficientDataError(f"{self.name} needs {', '.join(self.missing)}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            tables = self.compute(files)
        return {
            "format": _FORMAT,
            "name": self.name,
            "inputs": [provenance(name, path) for name, path in files.items()],
            "tables": {name: _table_as_json(table) for name, table in tables.items()},
        }

    def write(self) -> None:
        text = _as_text(self.afresh())
        try:
            FOLDER.mkdir(exist_ok=True)
            (FOLDER / f"{self.name}.json").write_text(text, encoding="utf-8", newline="\n")
        except OSError as error:
            raise InputError(f"cannot write the record {self.name}: {error.strerror}") from None

    def drift(self) -> list[str]:
        """Each place where the file differs from a fresh computation."""
        return list(_differences(self.name, self._document(), self.afresh()))

    def _document(self) -> dict[str, Any]:
        try:
            return json.loads((FOLDER / f"{self.name}.json").read_bytes())
        except (OSError, ValueError):
            raise InputError(
                f"the record {self.name} is missing or damaged; `replication record` writes it"
            ) from None


def recorded(name: str, inputs: Sequence[str]) -> Callable[[Compute], Recorded]:
    """Marks a function from the inputs' files to tables of estimates, with flat text columns."""

    def register(compute: Compute) -> Recorded:
        REGISTRY[name] = Recorded(name, tuple(inputs), compute)
        return REGISTRY[name]

    return register


def _table_as_json(table: pd.DataFrame) -> dict[str, Any]:
    def short(value: Any) -> Any:
        return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value

    labelled = table.index.name is not None or not isinstance(table.index, pd.RangeIndex)
    flat = table.reset_index() if labelled else table
    rows = json.loads(to_json(flat.astype(object).to_numpy()))
    return {
        "index": list(table.index.names) if labelled else [],
        "columns": [str(column) for column in flat.columns],
        "rows": [[short(value) for value in row] for row in rows],
    }


def _table(index: list[str | None], columns: list[str], rows: list[list[Any]]) -> pd.DataFrame:
    flat = pd.DataFrame(rows, columns=columns)
    return flat.set_index(columns[: len(index)]).rename_axis(index) if index else flat


def as_recorded(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The tables as they would come back from a record's file."""
    return {name: _table(**_table_as_json(table)) for name, table in tables.items()}


def _parsed(document: dict[str, Any], fresh: bool, notice: str = "") -> Record:
    tables = {name: _table(**parts) for name, parts in document["tables"].items()}
    return Record(document["name"], document["inputs"], tables, fresh, notice)


def _as_text(value: Any, indent: str = "") -> str:
    """JSON with a table's row on one line, so that a change reads well."""
    inner = indent + " "
    if isinstance(value, dict):
        items = [f"{inner}{json.dumps(key)}: {_as_text(v, inner)}" for key, v in value.items()]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}" + "\n" * (not indent)
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + _as_text(v, inner) for v in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def _differences(place: str, kept: Any, fresh: Any) -> Iterator[str]:
    if isinstance(kept, dict) and isinstance(fresh, dict) and list(kept) == list(fresh):
        for key in kept:
            yield from _differences(f"{place}.{key}", kept[key], fresh[key])
    elif isinstance(kept, list) and isinstance(fresh, list) and len(kept) == len(fresh):
        for position, pair in enumerate(zip(kept, fresh, strict=True)):
            yield from _differences(f"{place}[{position}]", *pair)
    elif isinstance(kept, float) and isinstance(fresh, float):
        if not math.isclose(kept, fresh, **DRIFT):
            yield f"{place}: recorded {kept}, computed {fresh}"
    elif kept != fresh:
        yield f"{place}: recorded {kept!s:.80}, computed {fresh!s:.80}"
