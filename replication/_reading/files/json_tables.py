"""JSON-stat, and JSON that holds a list of records, as FRED's does."""

import json
import math
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, TypeGuard

from replication._reading.cells import Cell, key
from replication._reading.files.frames import as_cell
from replication._reading.sheet import Sheet, check_size, damaged
from replication._reading.values.dates import is_date
from replication._text import quoted, text
from replication.errors import InputError

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[{\[\]])')
_DEPTH = 5
# FRED names a transformation of its series by these codes.
_FRED_UNITS = {
    "chg": "Change",
    "ch1": "Change from year ago",
    "pch": "Percent change from previous period",
    "pc1": "Percent change from year ago",
    "pca": "Compounded annualized rate of change",
    "cch": "Log change from previous period, percent",
    "cca": "Continuously compounded annualized rate of change",
    "log": "Natural log",
}


def is_json(body: str) -> bool:
    return bool(_START.match(body))


def read_json(body: str) -> list[Sheet]:
    try:
        document = _parsed(body)
    except (ValueError, RecursionError):
        raise damaged("JSON file") from None
    try:
        cubes = [part for part in _parts(document) if _is_cube(part)]
        return [_cube(cube) for cube in cubes[:1]] or [_records(document)]
    except (LookupError, TypeError, AttributeError):
        raise InputError(
            "it is JSON that is not laid out as its format requires; download it again, or as CSV"
        ) from None


def _parsed(body: str) -> object:
    try:
        return json.loads(body)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in body.splitlines() if line.strip()]


def _parts(node: object, depth: int = _DEPTH) -> Iterator[object]:
    """The node and what it holds, short of the members of long lists."""
    yield node
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    for child in islice(children, 50) if depth else ():
        if isinstance(child, dict | list):
            yield from _parts(child, depth - 1)


def _is_cube(node: object) -> TypeGuard[dict[str, Any]]:
    return isinstance(node, dict) and "value" in node and isinstance(node.get("dimension"), dict)


def _cube(cube: dict[str, Any]) -> Sheet:
    """A row a value, with a code and a label for each dimension; JSON-stat 1 or 2."""
    dimensions = cube["dimension"]
    layout = cube if "id" in cube else dimensions
    header: list[Cell] = []
    axes = []
    for name, size in zip(layout["id"], layout["size"], strict=False):
        headings, categories = _dimension(name, dimensions[name])
        if len(categories) != size:
            raise LookupError
        header += headings
        axes.append(categories)
    values, total = cube["value"], math.prod(map(len, axes))
    if not values:
        raise InputError("it is JSON-stat with no values; check the query, and download it again")
    check_size(len(values), len(values) * (len(header) + 1))
    if isinstance(values, list) and len(values) != total:
        raise LookupError
    if isinstance(values, dict) and not all(n.isdecimal() and int(n) < total for n in values):
        raise LookupError
    listing = (
        sorted((int(n), v) for n, v in values.items())
        if isinstance(values, dict)
        else enumerate(values)
    )
    strides = [math.prod(map(len, axes[n + 1 :])) for n in range(len(axes))]
    rows = [
        (
            *chain(
                *(axis[at // step % len(axis)] for axis, step in zip(axes, strides, strict=True))
            ),
            _cell(value),
        )
        for at, value in listing
    ]
    return Sheet([[*header, "value"], *rows], about=(text(cube.get("label", "")),))


def _dimension(name: str, dimension: dict[str, Any]) -> tuple[list[str], list[list[str]]]:
    category = dimension["category"]
    labels, units = category.get("label", {}), category.get("unit", {})
    index = category.get("index", list(labels))
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    columns = {name: list(map(str, codes))}
    names = [text(labels.get(code, code)) for code in codes]
    title = text(dimension.get("label", name))
    if all(map(is_date, names)) and not all(map(is_date, columns[name])):
        columns = {name: names}
    elif names != columns[name] and not all(map(is_date, columns[name])):
        columns[title if key(title) != key(name) else f"{name} label"] = names
    if units:
        described = [units.get(code, {}) for code in codes]
        columns[f"{name} unit"] = [text(u.get("label") or u.get("base") or "") for u in described]
    return list(columns), [list(cells) for cells in zip(*columns.values(), strict=True)]


def _records(document: object) -> Sheet:
    """The longest list of objects, a row each; or of lists, as they stand."""
    about = document if isinstance(document, dict) else {}
    if message := about.get("error_message") or about.get("error"):
        raise InputError(f"it is an error message in JSON, not data: {quoted(message)}")
    if "dataSets" in about or "dataSets" in str(list(about.get("data") or ())[:9]):
        raise InputError("it is SDMX-JSON; ask the service for CSV, as with format=csv")
    lists = [
        p for p in _parts(document) if isinstance(p, list) and p and isinstance(p[0], dict | list)
    ]
    if not lists:
        raise InputError(
            "it is JSON, but neither JSON-stat nor a list of records; download the data as CSV"
        )
    items = max(lists, key=len)
    if "columns" in about and items is about.get("data") and "key" in items[0]:
        # PxWeb, which serves the Nordic statistical offices.
        header = [column["text"] for column in about["columns"]]
        items = [header, *([*item["key"], *item["values"]] for item in items)]
    if isinstance(items[0], list):
        check_size(len(items), len(items) * max(map(len, items)))
        return Sheet([[_cell(value) for value in item] for item in items])
    if sum(isinstance(p[0], dict) and p[0].keys() == items[0].keys() for p in lists) > 1:
        raise InputError("it is JSON with several lists of records; download one series, or CSV")
    records = [dict(_flattened(item)) for item in items]
    names = list(dict.fromkeys(chain(*records)))
    check_size(len(records), len(records) * len(names))
    rows = [[_cell(record.get(name)) for name in names] for record in records]
    # Whatever object holds the list also describes it.
    owners = [
        p for p in _parts(document) if isinstance(p, dict) and any(v is items for v in p.values())
    ]
    said = [v for owner in owners for v in owner.values() if isinstance(v, str)]
    legend = {
        name: " ".join(text(v) for v in detail.values() if isinstance(v, str))
        for name, detail in about.get("seriesDetail", {}).items()
    }
    if units := _FRED_UNITS.get(str(about.get("units"))):
        legend["value"] = units
    return Sheet([names, *rows], about=tuple(map(text, said)), legend=legend)


def _flattened(record: dict[str, object]) -> Iterator[tuple[str, object]]:
    for name, value in record.items():
        if not isinstance(value, dict):
            yield name, value
        else:
            yield from ((name if len(value) == 1 else f"{name} {k}", v) for k, v in value.items())


def _cell(value: object) -> Cell:
    if isinstance(value, dict | list):
        return ""
    # Through text, since a whole number in JSON may be too large for a float.
    return float(str(value)) if type(value) is int else as_cell(value)
