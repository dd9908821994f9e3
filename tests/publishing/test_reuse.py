"""Outputs are reused when nothing that they depend on has changed, and only then."""

import shutil

import nbformat
import pytest

from replication.publishing import _reuse, build
from replication.publishing._markup import literal, note, words_of
from replication.publishing._notices import add_missing

PARAMETERS = 'word: str = "a"'
UNIQUE = "import uuid; print(uuid.uuid4())"


def executed(out, name):
    return nbformat.read(out / "executed" / f"{name}.ipynb", 4)


def test_prose_reruns_nothing_and_code_reruns_its_own_notebook(book, no_site, tmp_path):
    def printed(**options):
        build(tmp_path, {"word": "b"}, **options)
        return [executed(tmp_path, name).cells[2].outputs[0].text for name in ("one", "two")]

    for name in ("one", "two"):
        book(f"notebooks/{name}", PARAMETERS, UNIQUE)
    first = printed()
    book("notebooks/one", PARAMETERS, UNIQUE, "Better words.", [("markdown", "And more.")])
    assert printed() == first
    sources = [cell.source for cell in executed(tmp_path, "one").cells]
    assert sources == ["# notebooks/one\nBetter words.", "word: str = 'b'", UNIQUE, "And more."]

    book("notebooks/one", PARAMETERS, f"{UNIQUE}; pass")
    second = printed()
    assert (second[0] != first[0], second[1] == first[1]) == (True, True)

    edited = executed(tmp_path, "two")
    edited.cells[2].outputs[0].text = "from a run by hand"
    nbformat.write(edited, tmp_path / "executed" / "two.ipynb")
    third = printed()
    assert third[0] == second[0]
    assert third[1] not in (second[1], "from a run by hand")
    assert set(printed(rerun=True)).isdisjoint(third)


def test_kernels_share_a_folder_that_lasts_one_build(book, no_site, tmp_path):
    for name in ("one", "two"):
        book(f"notebooks/{name}", "", "import os; print(os.environ['REPLICATION_BUILD_CACHE'])")
    build(tmp_path)
    (folder,) = {executed(tmp_path, name).cells[2].outputs[0].text for name in ("one", "two")}
    assert not (tmp_path / folder.strip()).exists()


def test_each_input_changes_the_fingerprint(tmp_path, monkeypatch):
    package, data = tmp_path / "package", tmp_path / "data"
    files = [package / "model.py", package / "widget.js", data / "claims.toml", tmp_path / "a.csv"]
    for path in [*files, data / "README.md"]:
        path.parent.mkdir(exist_ok=True)
        path.write_text("1")
    at_hand, parameters = {}, {"seed": 0, "any": {"source": str(files[-1])}}
    for name, value in {"_PACKAGE": package, "DATA": data, "inputs_at_hand": at_hand.copy}.items():
        monkeypatch.setattr(_reuse, name, value)
    site = tmp_path / "site" / "library-1.dist-info"

    def mark():
        around = _reuse.surroundings(_reuse.software())
        return _reuse.fingerprint(nbformat.v4.new_notebook(), parameters, around)

    marks = [mark()]
    (data / "README.md").write_text("2")
    assert mark() == marks[0]
    site.mkdir(parents=True)
    (site / "RECORD").write_text("library.py")
    for change in [
        *(lambda path=path: path.write_text("2") for path in files),
        lambda: parameters.update(seed=1),
        lambda: at_hand.update(jst="one vintage"),
        lambda: at_hand.update(jst="another"),
        lambda: monkeypatch.syspath_prepend(site.parent),
        lambda: shutil.move(files[0], package / "other.py"),
    ]:
        change()
        marks.append(mark())
    assert len(set(marks)) == len(marks)


def test_notices_reach_the_pages_that_take_the_file(book, no_site, tmp_path):
    swaptions = tmp_path / "volatilities.csv"
    swaptions.write_text("expiry,tenor,volatility\n1,5,20%\n2,5,\n3,5,18%\n")
    book("notebooks/one", "swaptions: str | None = None", "pass")
    build(tmp_path / "out", {"swaptions": swaptions})
    assert "Left out 1 swaption" in str(executed(tmp_path / "out", "one").cells[2].outputs)
    assert "Left out" not in str(executed(tmp_path / "out", "two"))


@pytest.mark.parametrize("notice", ["Row 3 was dropped.", '<b>"$1"  *and* $2</b>'])
def test_a_notice_is_shown_once_and_as_text(notice):
    shown = nbformat.v4.new_output("display_data", {"text/html": note(literal(notice))})
    cell = nbformat.v4.new_code_cell(outputs=[shown])
    notebook = nbformat.v4.new_notebook(cells=[cell])
    add_missing(notebook, [notice, "<i>Another</i>", "<i>Another</i>"])
    _, added = notebook.cells[0].outputs
    assert words_of(added.data["text/html"]) == "About your files.<i>Another</i>"


def test_an_older_chapter_still_reaches_the_primer(book, tmp_path):
    contents = book.folder / "_toc.yml"
    contents.write_text(contents.read_text().replace("}]", "}, {file: book/primer}]"))
    (book.folder / "book" / "primer.md").write_text("# A primer")
    book("notebooks/one", "", "'before'", "See the [primer](../book/primer.md).")
    build(tmp_path / "out")

    (book.folder / "book" / "primer.md").unlink()
    book("book/primer", "", "")
    book("notebooks/one", "", "'after'")
    site = build(tmp_path / "out", only="two")
    assert 'See the <a class="reference internal" href="../book/primer.html">' in (
        site / "notebooks" / "one.html"
    ).read_text(encoding="utf-8")
