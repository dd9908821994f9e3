"""What a build was made from."""

import json
import platform
import re
import subprocess
import tomllib
from collections.abc import Mapping
from importlib import metadata
from typing import TypedDict

import pandas as pd

from replication._recorded.inputs import checksum
from replication._resources import BOOK_ROOT, DATA
from replication._version import __version__


class RunRecord(TypedDict):
    """One notebook's run. `files` has the checksum of each file that the user supplied."""

    version: str
    seconds: float
    parameters: dict[str, object]
    files: dict[str, str]


def provenance_tables(runs: Mapping[str, RunRecord]) -> dict[str, pd.DataFrame]:
    """Tables by caption. Without `runs` there are only the software and the bundled data."""
    build = {"Version": __version__, "Commit": commit(), "Python": platform.python_version()}
    tables = {
        "**Build.**": pd.Series(build).to_frame("Value"),
        "**Data files.** Checksums are SHA-256.": _files(runs),
    }
    if runs:
        tables["**Parameters.** With the seed, and without those left unset."] = _parameters(runs)
        times = [(name, run["seconds"], run["version"]) for name, run in runs.items()]
        caption = "**Run times.** A notebook whose outputs were reused shows its last run."
        tables[caption] = pd.DataFrame(times, columns=["Notebook", "Seconds", "Version"])
    return tables | {"**Packages.**": _packages()}


def commit() -> str:
    """From the checkout, or from what pip recorded when it installed from git."""

    def git(*arguments: str) -> str:
        done = subprocess.run(["git", *arguments], cwd=BOOK_ROOT, capture_output=True, text=True)
        return done.stdout.strip()

    if (BOOK_ROOT / ".git").exists():
        try:
            changed = git("status", "--porcelain", "--untracked-files=no")
            return git("rev-parse", "HEAD") + (", with uncommitted changes" if changed else "")
        except OSError:
            return "unknown: git is not installed"
    origin = json.loads(metadata.distribution("replication").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id", "not recorded: installed from a wheel")


def _files(runs: Mapping[str, RunRecord]) -> pd.DataFrame:
    rights = tomllib.loads((DATA / "rights.toml").read_text(encoding="utf-8"))
    rows = [(path.name, rights[path.name], checksum(path)) for path in sorted(DATA.glob("*.csv"))]
    supplied = {item for run in runs.values() for item in run["files"].items()}
    terms = "Supplied for this build, under its publisher's terms"
    rows += [(name, terms, digest) for name, digest in sorted(supplied)]
    return pd.DataFrame(rows, columns=["File", "Rights", "Checksum"])


def _parameters(runs: Mapping[str, RunRecord]) -> pd.DataFrame:
    users: dict[tuple[str, str], list[str]] = {}
    for notebook, run in runs.items():
        for name, value in run["parameters"].items():
            users.setdefault((name, json.dumps(value, ensure_ascii=False)), []).append(notebook)
    names = [name for name, _ in users]
    rows = [
        (name, value, "all that have it" if names.count(name) == 1 < len(own) else ", ".join(own))
        for (name, value), own in sorted(users.items())
        if value != "null" or names.count(name) > 1
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Value", "Notebooks"])


def _packages() -> pd.DataFrame:
    required = [line for line in metadata.requires("replication") or [] if "extra ==" not in line]
    names = [re.split(r"[^\w-]", line)[0] for line in required]
    return pd.DataFrame({"Package": names, "Version": map(metadata.version, names)})
