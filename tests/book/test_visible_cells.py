"""A reader who copies a chapter's visible code, in order, gets a program that runs."""

import ast
import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HIDING = {"hide-input", "remove-input", "hide-cell", "remove-cell"}


def visible_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [
        "".join(cell["source"])
        for cell in cells
        if cell["cell_type"] == "code" and not HIDING & set(cell["metadata"].get("tags", []))
    ]


@pytest.mark.parametrize(
    "path", list(filter(visible_cells, sorted(ROOT.glob("[bn]*/*.ipynb")))), ids=lambda p: p.stem
)
def test_the_visible_cells_run_alone(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("REPLICATION_INDEX_FILES", "REPLICATION_CHART_FILES"):
        monkeypatch.delenv(name, raising=False)
    names = {"__name__": "__main__"}
    for code in visible_cells(path):
        exec(code, names)
        used = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
        assert "page" not in used, code
        assert "replication.publishing" not in code
