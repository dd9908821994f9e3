"""A book of two tiny notebooks, with the real book's configuration."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from replication.publishing import _building, _site

CONTENTS = """format: jb-book
root: book/provenance
parts:
  - caption: The chapters
    chapters: [{file: notebooks/one}, {file: notebooks/two}, {file: book/references}]
"""


class TinyBook:
    def __init__(self, folder, root, monkeypatch):
        self.folder = folder
        prose = shutil.ignore_patterns("*.ipynb", "*.md", "*.png", "manual", "references")
        shutil.copytree(root / "book", folder / "book", ignore=prose)
        shutil.copy(root / "book" / "references.md", folder / "book")
        for name in ("_config.yml", "CITATION.cff"):
            shutil.copy(root / name, folder)
        for name in ("notebooks", "data"):
            (folder / name).mkdir()
        (folder / "data" / "README.md").write_text("# Not a page\n")
        (folder / "_toc.yml").write_text(CONTENTS)
        self("book/provenance", "runs: dict | None = None", "print(sorted(runs))")
        for name in ("one", "two"):
            self(f"notebooks/{name}", 'word: str = "a"', "import sys; print(word, sys.prefix)")
        for module in (_building, _site):
            monkeypatch.setattr(module, "BOOK_ROOT", folder)

    def __call__(self, path, parameters, code, prose="## A section", more=()):
        """Write a notebook. Each of `more` is a cell: its kind, its text and any tags."""
        makers = {"code": new_code_cell, "markdown": new_markdown_cell}
        cells = [
            new_markdown_cell(f"# {path}\n{prose}"),
            new_code_cell(parameters, metadata={"tags": ["parameters", "hide-cell"]}),
            new_code_cell(code),
            *(makers[kind](text, metadata={"tags": tags}) for kind, text, *tags in more),
        ]
        for number, cell in enumerate(cells):
            cell.id = f"cell-{number}"
        kernel = {"name": "python3", "language": "python", "display_name": "Python"}
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / f"{path}.ipynb")


@pytest.fixture(scope="session")
def tiny_book():
    return TinyBook


@pytest.fixture
def book(tmp_path, root, monkeypatch):
    return TinyBook(tmp_path / "source", root, monkeypatch)


@pytest.fixture
def no_site(monkeypatch):
    """For tests of what runs: Sphinx is most of a tiny build's time."""

    def render(source):
        for folder in ("html", ".doctrees"):
            (source / "_build" / folder).mkdir(parents=True, exist_ok=True)
        (source / "_build" / ".doctrees" / "environment.pickle").touch()
        shutil.copy(_site._MARKER, source / "_build" / "html")
        return ""

    monkeypatch.setattr(_site, "_jupyter_book", render)
