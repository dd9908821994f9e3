"""The papers' charts: what each holds, and whether a reading of it is at hand."""

import os
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from replication._resources import DATA

FOLDER_VARIABLE = "REPLICATION_CHART_FILES"


@cache
def descriptions() -> dict[str, dict[str, Any]]:
    """Each file of ``data/charts``, by its paper."""
    paths = sorted((DATA / "charts").glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def charts() -> dict[str, dict[str, Any]]:
    """Each chart's description, with its ``paper``, ``citation`` and ``doi``."""
    return {
        name: {"paper": paper, "citation": stated["citation"], "doi": stated["doi"]} | chart
        for paper, stated in descriptions().items()
        for name, chart in stated["charts"].items()
    }


def file_name(name: str) -> Path:
    """Within a folder of readings. The papers' own results stand apart from their inputs."""
    return Path("" if charts()[name]["licensed"] else "results", f"{name}.csv")


def reading_at_hand(name: str) -> Path | None:
    folder = os.environ.get(FOLDER_VARIABLE)
    path = Path(folder).expanduser() / file_name(name) if folder else None
    return path if path and path.is_file() else None
