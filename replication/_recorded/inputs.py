"""The open inputs of the recorded results: what each is, and whether it is at hand."""

import hashlib
import os
import tomllib
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from replication._checks import one_of
from replication._recorded.charts import charts, reading_at_hand
from replication._resources import DATA
from replication._sources import cache as downloads
from replication._sources.names import remote

FOLDER_VARIABLE = "REPLICATION_INDEX_FILES"


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "open-inputs.toml").read_text(encoding="utf-8"))


def at_hand(name: str) -> Path | None:
    """This input's file in the user's folder, else in the cache, else None. It uses no network."""
    if name in charts():
        return reading_at_hand(name)
    one_of("the open input", name, catalogue())
    entry = catalogue()[name]
    if entry.get("bundled") and (DATA / entry["file"]).is_file():
        return DATA / entry["file"]
    if folder := os.environ.get(FOLDER_VARIABLE):
        path = Path(folder).expanduser() / entry["file"]
        if path.is_file():
            return path
    return copy.path if (copy := _downloaded(name)) else None


def download(name: str) -> Path | None:
    """Fetch this input afresh into the cache, where `at_hand` finds it. None if it is not open."""
    source = catalogue().get(name, {}).get("download")
    return downloads.fetch(remote(source)) if source else None


def inputs_at_hand() -> dict[str, str]:
    """The checksum of each input that is at hand."""
    names = (*catalogue(), *charts())
    return {name: checksum(path) for name in names if (path := at_hand(name))}


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def provenance(name: str, path: Path) -> dict[str, str]:
    found = checksum(path)
    if chart := charts().get(name):
        return {
            "name": name,
            "publisher": chart["citation"],
            "title": f"{chart['figure']}: {chart['title']}",
            "vintage": f"read from the chart in doi:{chart['doi']}",
            "sha256": found,
        }
    entry = catalogue()[name]
    return {
        "name": name,
        "publisher": entry["publisher"],
        "title": entry["title"],
        "vintage": entry["vintage"] if found == entry["sha256"] else _date_of_copy(name, path),
        "sha256": found,
    }


def _downloaded(name: str) -> downloads.Download | None:
    source = catalogue()[name].get("download")
    return downloads.intact_copy(remote(source)) if source else None


def _date_of_copy(name: str, path: Path) -> str:
    if (copy := _downloaded(name)) and copy.path == path:
        route = catalogue()[name].get("route")
        return f"downloaded on {copy.day}" + (f" {route}" if route else "")
    return f"copy of {datetime.fromtimestamp(path.stat().st_mtime, UTC):%Y-%m-%d}"
