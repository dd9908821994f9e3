"""Tell a series that is known to be open from the licensed one that it is offered as."""

import os
import re
from pathlib import Path

from replication._recorded.inputs import catalogue, checksum
from replication._resources import DATA
from replication._sources import display_name, is_open_service
from replication.indices import source_file

_OPEN_INDICES = ["Case-Shiller", "Zillow", "Eurostat", "Land Registry", "FHFA"]


def label_of(source: object, read: object) -> str:
    """A source's name without its folder or secrets, or else the series' own."""
    if isinstance(source, str | os.PathLike):
        return display_name(source)
    return str(getattr(read, "name", None) or "table")


def is_another_series(name: str, source: object, read: object) -> bool:
    """By where it came from, by its checksum, or by a publisher's name in its own."""
    path = None
    if isinstance(source, str | os.PathLike):
        path = source_file(source)
        # No paper's licensed series is served by an open service.
        if is_open_service(source) or (path and Path(path).parent == DATA):
            return True
    others = [entry for entry in catalogue().values() if entry.get("later_vintage_of") != name]
    if path and checksum(path) in [entry["sha256"] for entry in others]:
        return True
    # The transaction-based index is made from NCREIF's data, and may say so.
    marks = [mark for entry in others for mark in entry["marks"]] + _OPEN_INDICES
    marks = [mark for mark in marks if (name, mark) != ("tbi", "NCREIF")]
    called = _words(f"{label_of(source, read)} {getattr(read, 'name', '')}")
    return any(_words(mark) in called for mark in marks)


def _words(text: str) -> str:
    return f" {' '.join(re.findall('[a-z]+', text.lower()))} "
