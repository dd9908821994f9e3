"""Whole builds, each of which takes minutes."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.builds

BIN = Path(sys.executable).parent


def run(*arguments, folder):
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    assert "warning from" not in done.stderr
    return done.stdout


def outputs(build):
    """What each notebook showed, but for the provenance page with its run times."""
    paths = [path for path in (build / "executed").glob("*.ipynb") if path.stem != "provenance"]
    cells = {path.stem: json.loads(path.read_text(encoding="utf-8"))["cells"] for path in paths}

    def shown(cell):
        # Printed text arrives in chunks whose boundaries vary.
        parts = cell.get("outputs", [])
        return "".join("".join(part.get("text", str(part.get("data")))) for part in parts)

    return {name: [shown(cell) for cell in own] for name, own in cells.items()}


@pytest.fixture(scope="module")
def from_checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    run(BIN / "replication", "build", folder=folder)
    return outputs(folder / "_build")


def test_a_wheel_builds_the_same_book_anywhere(root, tmp_path, from_checkout):
    uv = BIN / "uv"
    run(uv, "build", "--wheel", "--out-dir", tmp_path, folder=root)
    run(uv, "venv", "--python", sys.executable, "clean", folder=tmp_path)
    pins = ("--compile-bytecode", "--constraint", root / "constraints.txt")
    run(uv, "pip", "install", "--python", "clean", *pins, *tmp_path.glob("*.whl"), folder=tmp_path)
    program = tmp_path / "clean" / "bin" / "replication"
    assert json.loads(run(program, "compare", "case-shiller-10", "--json", folder=tmp_path))[
        "prices"
    ]
    run(program, "build", folder=tmp_path)
    second = outputs(tmp_path / "_build")
    assert len(second) == 10
    assert [name for name in second if second[name] != from_checkout[name]] == []


def test_jupyter_book_builds_it_directly(root, tmp_path):
    run(BIN / "jupyter-book", "build", ".", "-W", "--path-output", tmp_path, folder=root)
    site = tmp_path / "_build" / "html"
    assert "Claims by verdict" in (site / "book" / "index.html").read_text(encoding="utf-8")
    assert (site / "made-by-replication.txt").is_file()


@pytest.mark.parametrize(
    ("file", "flags", "frequency"),
    [
        ("brooks_UKHP_nationwide_monthly.xls", ["--rate", "0.045"], "monthly"),
        (
            "ncreif_npi_returns_2021-03.xlsx",
            ["--column", "Total Return", "--returns", "--total-return", "--rates", "treasury"],
            "quarterly",
        ),
        ("JSTdatasetR6.xlsx", ["--where", "iso=NLD", "--column", "hpnom"], "annual"),
    ],
)
def test_the_book_builds_on_another_index(
    publishers, tmp_path, from_checkout, file, flags, frequency
):
    run(BIN / "replication", "build", "--index", publishers / file, *flags, folder=tmp_path)
    site = tmp_path / "_build" / "html"
    for chapter in (site / "notebooks").glob("*.html"):
        assert f", {frequency}, " in chapter.read_text(encoding="utf-8")
    published = [path for path in site.rglob("*") if path.suffix in (".html", ".ipynb", ".js")]
    assert not any(str(publishers) in path.read_text(encoding="utf-8") for path in published)
    assert file in (site / "book" / "provenance.html").read_text(encoding="utf-8")
    assert outputs(tmp_path / "_build")["scorecard"][-1] == from_checkout["scorecard"][-1]
