"""The build's machinery, on a book of two tiny notebooks."""

import json
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from replication import InputError
from replication.errors import BuildError
from replication.publishing import _building, _site, build

MARKER = "made-by-replication.txt"


@pytest.fixture
def book(tmp_path, monkeypatch, root):
    source = tmp_path / "source"
    shutil.copytree(root / "book" / "_extra", source / "book" / "_extra")
    for folder in ("notebooks", "data"):
        (source / folder).mkdir()
    (source / "data" / "README.md").touch()
    (source / "_config.yml").write_text(
        "only_build_toc_files: true\nsphinx: {config: {html_extra_path: [book/_extra]}}"
    )
    (source / "_toc.yml").write_text(
        "format: jb-book\nroot: book/provenance\nchapters: [{file: notebooks/one}, "
        "{file: notebooks/two}]"
    )

    def write(path, parameters, code, prose="## A section"):
        cells = [
            new_markdown_cell(f"# {path}\n{prose}"),
            new_code_cell(parameters, metadata={"tags": ["parameters"]}),
            new_code_cell(code),
        ]
        kernel = {"name": "python3", "language": "python", "display_name": "Python"}
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, source / f"{path}.ipynb")

    write("book/provenance", "runs: dict | None = None", "print(sorted(runs))")
    for name in ("one", "two"):
        write(f"notebooks/{name}", 'word: str = "a"', "import sys; print(word, sys.prefix)")
    for module in (_building, _site):
        monkeypatch.setattr(module, "BOOK_ROOT", source)
    return write


@pytest.fixture
def out(tmp_path):
    """A folder with an earlier build in it, and a file of the user's."""
    folder = tmp_path / "out {x}"
    for name in ("html", "executed"):
        (folder / name).mkdir(parents=True)
        (folder / name / MARKER).touch()
    (folder / "html" / "old.html").write_text("the last good build")
    (folder / "mine.txt").write_text("mine")
    return folder


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def printed(out, name):
    return nbformat.read(out / "executed" / f"{name}.ipynb", 4).cells[-1].outputs[0].text


def test_a_build_uses_this_interpreter_and_only_reruns_one(book, out, tmp_path, monkeypatch):
    foreign = tmp_path / "jupyter" / "kernels" / "python3"
    foreign.mkdir(parents=True)
    (foreign / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    word, lines = "\"'\\{x}$é", []

    site = build(out, {"word": word}, only="one", report=lines.append)
    assert printed(out, "two") == f"{word} {sys.prefix}\n"
    assert "they are run too" in lines[0]
    assert any(line.startswith("[2/2]") for line in lines)
    assert (site / "notebooks" / "two.html").is_file()
    assert not (site / "old.html").exists()

    build(out, {"word": "b"}, only="one")
    assert [printed(out, name).split()[0] for name in ("one", "two")] == ["b", word]
    assert sorted(path.name for path in out.iterdir()) == ["executed", "html", "mine.txt"]


def test_a_failed_cell_is_named_and_the_last_build_survives(book, out):
    book("notebooks/two", 'word: str = "a"', "1 / 0")
    before = contents(out)
    with pytest.raises(BuildError, match='two failed in cell 3, under "A section": ZeroDivision'):
        build(out, {"word": "b"})
    assert contents(out) == before


def test_a_sphinx_warning_fails_the_build(book, out):
    book("notebooks/two", "", "", prose="[a broken link](nowhere.md)")
    before = contents(out)
    with pytest.raises(BuildError, match="nowhere"):
        build(out)
    assert contents(out) == before


@pytest.mark.parametrize("name", ["html", "executed"])
def test_a_folder_that_no_build_made_is_refused(book, out, name):
    (out / name / MARKER).rename(out / name / "thesis.txt")
    before = contents(out)
    with pytest.raises(InputError, match="was not made by this command"):
        build(out)
    assert contents(out) == before


def test_an_interrupted_swap_is_undone(out, tmp_path, monkeypatch):
    stage, rename = tmp_path / "stage", Path.rename
    for name in ("html", "executed"):
        (stage / name).mkdir(parents=True)

    def interrupt(path, target):
        if path == stage / "executed":
            raise KeyboardInterrupt
        return rename(path, target)

    before = contents(out)
    monkeypatch.setattr(Path, "rename", interrupt)
    with pytest.raises(KeyboardInterrupt):
        _site.swap_in(stage, out)
    assert contents(out) == before
