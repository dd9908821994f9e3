"""Real publishers' files, which are licensed and so are read where they lie."""

import json
import os
import tomllib
from pathlib import Path

import pytest

from replication.cli import main

FOLDER = Path(os.environ.get("REPLICATION_INDEX_FILES", ""))
HAS_FILES = "REPLICATION_INDEX_FILES" in os.environ
CASES = tomllib.loads((FOLDER / "cases.toml").read_text())["case"] if HAS_FILES else []

pytestmark = pytest.mark.skipif(not HAS_FILES, reason="REPLICATION_INDEX_FILES is not set")


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_each_case_gives_its_stated_result(case, capsys):
    status = main(["inspect", str(FOLDER / case["file"]), *case["args"], "--json"])
    output = capsys.readouterr()
    if "refused_mentioning" in case:
        assert status == 2
        assert case["refused_mentioning"] in output.err
        return
    assert status == 0, output.err
    report = json.loads(output.out)
    for field in ("frequency", "start", "end", "observations"):
        assert report[field] == case[field]
    growth = report["levels"][case["end"]] / report["levels"][case["start"]]
    assert growth == pytest.approx(case["growth"], rel=1e-6)
