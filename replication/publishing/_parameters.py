"""A notebook's parameters, checked by name, type and size, which papermill does not do."""

import ast
import json
import math
import re
from collections.abc import Mapping
from difflib import get_close_matches

from nbformat import NotebookNode

from replication._checks import one_of
from replication.errors import InputError

_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "str": ((str,), "text"),
    "bool": ((bool,), "true or false"),
    "int": ((int,), "a whole number"),
    "float": ((int, float), "a number"),
    "list": ((list, tuple), "a list, such as [1, 3, 5]"),
    "dict": ((dict,), 'a JSON object, such as {"column": "London"}'),
    "None": ((type(None),), "none"),
}
# The largest sizes are those that a chapter can hold in a few gigabytes of memory.
LIMITS: dict[str, tuple[float, float]] = {
    "seed": (0, math.inf),
    "paths": (2, 200_000),
    "scenarios": (4, 20_000_000),
    "samples": (20, 100_000),
    "maturity": (1, 10),
    "publication_lag": (0, 24),
}
CHOICES = {
    "trend": ("linear", "seasonal"),
    "fit": ("best", "annual"),
    "sector": ("residential", "commercial"),
}


def declared(notebook: NotebookNode) -> dict[str, tuple[str, object]]:
    """The annotation and default of each name in the cell tagged ``parameters``."""
    return {
        name: (_as_union(annotation), ast.literal_eval(value))
        for cell in _tagged(notebook, "parameters")
        for name, annotation, value in _assignments(cell.source)
    }


def write_values(notebook: NotebookNode, values: Mapping[str, object]) -> None:
    """Put a run's values in the parameters cell itself, where a reader can change them.

    papermill's own cell comes after it, and would silently undo the reader's edits.
    """
    for cell in _tagged(notebook, "injected-parameters"):
        notebook.cells.remove(cell)
    for cell in _tagged(notebook, "parameters"):
        # The parser counts columns in bytes.
        lines = cell.source.encode().splitlines(keepends=True)
        for name, _, old in reversed(_assignments(cell.source)):
            if name in values and values[name] != ast.literal_eval(old):
                first, last = old.lineno - 1, (old.end_lineno or old.lineno) - 1
                new = repr(json.loads(json.dumps(values[name], default=str))).encode()
                before, after = lines[first][: old.col_offset], lines[last][old.end_col_offset :]
                lines[first : last + 1] = [before + new + after]
        cell.source = b"".join(lines).decode()


def _tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def _assignments(source: str) -> list[tuple[str, ast.expr, ast.expr]]:
    return [
        (ast.unparse(line.target), line.annotation, line.value)
        for line in ast.parse(source).body
        if isinstance(line, ast.AnnAssign) and line.value is not None
    ]


def _as_union(annotation: ast.expr) -> str:
    """The notebooks say ``Optional[X]``, because papermill skips a line with ``X | None``."""
    return re.sub(r"^Optional\[(.+)\]$", r"\1 | None", ast.unparse(annotation))


def checked(name: str, value: object, annotations: Mapping[str, str]) -> object:
    """`value`, if the notebooks have a parameter of this name and type, and it is in range."""
    annotation = _annotation(name, annotations)
    if not _fits(value, annotation):
        wanted = " or ".join(_TYPES[kind.partition("[")[0]][1] for kind in annotation.split(" | "))
        raise InputError(f"the parameter {name} ({annotation}) takes {wanted}, not {value!r}")
    if name in LIMITS and isinstance(value, int | float):
        low, high = LIMITS[name]
        if not low <= value <= high:
            wanted = f"from {low:,} to {high:,}" if high < math.inf else f"at least {low}"
            raise InputError(f"the parameter {name} must be {wanted}, not {value!r}")
    if name in CHOICES and value is not None:
        one_of(f"the parameter {name}", value, CHOICES[name])
    return list(value) if isinstance(value, tuple) else value


def parsed(name: str, text: str, annotations: Mapping[str, str]) -> object:
    """The value of ``--set name=text``. Text stays as typed: a date of 2007.10 is not 2007.1."""
    annotation = _annotation(name, annotations)
    kinds, word = annotation.split(" | "), text.strip().lower()
    if word in ("none", "null") and "None" in kinds:
        return None
    if "str" in kinds:
        return text
    source = word if word in ("true", "false") else text
    if annotation.startswith("list") and not word.startswith("["):
        items = [item.strip() for item in text.split(",")]
        source = json.dumps(items) if "[str]" in annotation else f"[{text}]"
    for read in (json.loads, float):
        try:
            value = read(source)
        except ValueError:
            continue
        return checked(name, value, annotations)
    return checked(name, text, annotations)


def _annotation(name: str, annotations: Mapping[str, str]) -> str:
    if name not in annotations:
        hints = [f"Did you mean {near}? " for near in get_close_matches(name, annotations, 1)]
        raise InputError(
            f"no notebook in this run has a parameter {name!r}. {''.join(hints)}"
            f"They have {', '.join(sorted(annotations))}"
        )
    return annotations[name]


def _fits(value: object, annotation: str) -> bool:
    if " | " in annotation:
        return any(_fits(value, kind) for kind in annotation.split(" | "))
    kind, _, items = annotation.removesuffix("]").partition("[")
    if not issubclass(type(value), _TYPES[kind][0]) or isinstance(value, bool) != (kind == "bool"):
        return False
    if isinstance(value, list | tuple):
        return all(_fits(item, items) for item in value)
    return kind != "float" or (isinstance(value, int | float) and math.isfinite(value))
