"""When the last build's outputs still stand: nothing that they could depend on has changed."""

import copy
import hashlib
import os
import platform
import sys
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

from nbformat import NotebookNode

from replication._recorded import charts, inputs_at_hand
from replication._recorded.inputs import checksum
from replication._resources import DATA
from replication.publishing._inputs import file_records
from replication.publishing._parameters import write_values

_PACKAGE = Path(__file__).parents[1]


def software() -> str:
    """A digest of the package's code and data, the interpreter and everything installed."""
    package = [path for path in _PACKAGE.rglob("*") if _PACKAGE / "_bundled" not in path.parents]
    files = [
        (path.name, checksum(path))
        for path in sorted([*package, *DATA.rglob("*")])
        if path.is_file() and path.suffix not in (".pyc", ".md")
    ]
    # Each one's list of files and hashes, which names its version and is quicker to read.
    installed = sorted(
        each.read_text("RECORD") or f"{each.name} {each.version}"
        for each in metadata.distributions()
    )
    return digest(files, installed, sys.version, platform.machine())


def surroundings(software_digest: str) -> str:
    """With it, what decides whether a record is computed afresh, and from what."""
    settings = sorted(item for item in os.environ.items() if item[0].startswith("REPLICATION_"))
    # The readings of the charts count by their contents, since their folder may be temporary.
    settings = [item for item in settings if item[0] != charts.FOLDER_VARIABLE]
    return digest(software_digest, inputs_at_hand(), settings)


def fingerprint(notebook: NotebookNode, parameters: Mapping[str, object], around: str) -> str:
    """Equal for two runs only if their outputs would be. Markdown cells play no part."""
    named = [checksum(Path(text)) for text in _texts(parameters) if os.path.isfile(text)]
    values = sorted(parameters.items())
    return digest(code_digest(notebook), values, file_records(parameters), named, around)


def code_digest(notebook: NotebookNode) -> str:
    tagged = [(cell.source, cell.metadata.get("tags", [])) for cell in _code(notebook)]
    return digest([(source, "parameters" in tags) for source, tags in tagged])


def with_outputs(source: NotebookNode, ran: NotebookNode) -> NotebookNode | None:
    """Today's prose around the outputs of `ran`, or None if that ran other code."""
    record = ran.metadata["replication"]
    if record.get("code") != code_digest(source) or len(_code(ran)) != len(_code(source)):
        return None
    merged = copy.deepcopy(source)
    merged.metadata.update({key: ran.metadata[key] for key in ("language_info", "replication")})
    for cell, old in zip(_code(merged), _code(ran), strict=True):
        cell.outputs, cell.execution_count = old.outputs, old.execution_count
    write_values(merged, record["parameters"])
    return merged


def is_intact(ran: NotebookNode) -> bool:
    """False if someone has since run or cleared the notebook in the output folder."""
    return ran.metadata["replication"].get("outputs") == output_digest(ran)


def output_digest(notebook: NotebookNode) -> str:
    shown = [output for cell in _code(notebook) for output in cell.outputs]
    return digest([each.get("text") or sorted(each.get("data", {}).items()) for each in shown])


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str | os.PathLike):
        yield os.path.expanduser(value)
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)
