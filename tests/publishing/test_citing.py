"""Tags, addresses and launch buttons, from CITATION.cff or from the workflow's environment."""

import os
import subprocess
from importlib.util import find_spec
from xml.etree import ElementTree

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from IPython.core.inputtransformer2 import TransformerManager
from pybtex.database import parse_string

from replication import InputError
from replication.publishing import _pdf, build
from replication.publishing._citation import read_citation
from replication.publishing._sphinx.launching import COLAB_BRANCH

HAS_TOOLS = all(map(find_spec, ("typst", "pypandoc")))
SITE, COMMIT = "https://owner.github.io/book/", "0123abc"
GROUP = '<b>"R&D"</b> 100%'
FILLED = {
    "title": "A title",
    "authors": [{"family-names": "Family", "given-names": "Given"}, {"name": GROUP}],
    "doi": "10.0000/made.up",
    "date-released": "2031-02-03",
}


def in_workflow(patch, **changes):
    for name in [name for name in os.environ if name.startswith("GITHUB_")]:
        patch.delenv(name)
    for name, value in changes.items():
        patch.setenv(f"GITHUB_{name}", str(value))


def page_of(site, name):
    return BeautifulSoup((site / f"{name}.html").read_bytes(), "html.parser")


def tags_of(page):
    found = page.select("head meta[name^=citation_]")
    return [(tag["name"].removeprefix("citation_"), tag["content"]) for tag in found]


@pytest.fixture(scope="module")
def published(tiny_book, tmp_path_factory, root):
    folder = tmp_path_factory.mktemp("citing")
    with pytest.MonkeyPatch.context() as patch:
        book = tiny_book(folder / "source", root, patch)
        book("notebooks/two", "word: str = 'a'", "word", "```{bibtex-entry}\n```")
        (book.folder / "CITATION.cff").write_text(yaml.safe_dump(FILLED))
        in_workflow(patch, REPOSITORY="Owner/book", SHA=COMMIT, WORKSPACE=root)
        return build(folder / "out", pdf=HAS_TOOLS)


def test_a_chapter_is_tagged_as_part_of_the_book(published):
    page = page_of(published, "notebooks/one")
    assert tags_of(page) == [
        ("title", "notebooks/one"),
        ("author", "Family, Given"),
        ("author", GROUP),
        ("publication_date", "2031/02/03"),
        ("language", "en"),
        ("fulltext_html_url", f"{SITE}notebooks/one.html"),
        ("inbook_title", "A title"),
    ]
    assert page.select_one("link[rel=canonical]")["href"] == f"{SITE}notebooks/one.html"
    assert f"Given Family and {GROUP}" in page.select_one(".component-author").get_text()


def test_the_front_page_stands_for_the_book(published):
    tags = dict(tags_of(page_of(published, "book/provenance")))
    assert (tags["title"], tags["doi"]) == ("A title", FILLED["doi"])
    assert tags.get("pdf_url") == (f"{SITE}book/{_pdf.NAME}" if HAS_TOOLS else None)
    assert (published / "book" / _pdf.NAME).exists() == HAS_TOOLS


def test_the_sitemap_lists_each_page(published):
    listed = [
        each.text for each in ElementTree.parse(published / "sitemap.xml").findall("*/{*}loc")
    ]
    pages = ["book/provenance", "book/references", "notebooks/one", "notebooks/two"]
    assert listed == [f"{SITE}{page}.html" for page in pages]


def test_the_bibtex_entry_can_be_read_back(published):
    text = page_of(published, "notebooks/two").select_one(".highlight-bibtex").get_text()
    (entry,) = parse_string(text, "bibtex").entries.values()
    assert [len(person.first_names) for person in entry.persons["author"]] == [1, 0]
    assert r"R\&D" in text
    assert [entry.fields[key] for key in ("year", "doi", "url")] == ["2031", FILLED["doi"], SITE]


def test_only_a_notebook_has_launch_buttons(published):
    def launches(name):
        return [
            link["href"] for link in page_of(published, name).select(".dropdown-launch-buttons a")
        ]

    assert launches("notebooks/one") == [
        f"https://mybinder.org/v2/gh/Owner/book/{COMMIT}?urlpath=lab/tree/notebooks/one.ipynb",
        f"https://colab.research.google.com/github/Owner/book/blob/{COLAB_BRANCH}/notebooks/one.ipynb",
    ]
    assert launches("book/references") == []


@pytest.mark.parametrize("is_missing", [True, False])
def test_the_first_cell_installs_the_package_if_it_is_missing(published, monkeypatch, is_missing):
    offered = nbformat.read(published / "_sources" / "notebooks" / "one.ipynb", 4)
    nbformat.validate(offered)
    calls = []

    class Shell:
        def run_line_magic(self, *call):
            calls.append(call)

    if is_missing:
        monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    exec(TransformerManager().transform_cell(offered.cells[0].source), {"get_ipython": Shell})
    install = ("pip", f"install --quiet git+https://github.com/Owner/book@{COMMIT}")
    assert calls == [install] * is_missing
    assert "pip install" not in page_of(published, "notebooks/one").get_text()


def test_the_workflow_pushes_the_notebooks_that_colab_opens(published, root, tmp_path):
    jobs = yaml.safe_load((root / ".github/workflows/book.yml").read_text())["jobs"]
    remote, run = tmp_path / "remote", {"cwd": tmp_path, "check": True, "capture_output": True}
    subprocess.run(["git", "init", "--bare", remote], **run)
    subprocess.run(["tar", "-cf", "artifact.tar", "-C", published, "."], **run)
    known = {"GITHUB_SERVER_URL": str(tmp_path), "GITHUB_REPOSITORY": "remote"}
    subprocess.run(
        ["bash", "-ec", jobs["colab"]["steps"][-1]["run"]], env=os.environ | known, **run
    )
    shown = ["git", "-C", remote, "show", f"{COLAB_BRANCH}:notebooks/one.ipynb"]
    assert b"pip install" in subprocess.run(shown, **run).stdout


def test_with_no_address_none_is_invented(book, tmp_path, monkeypatch):
    in_workflow(monkeypatch)
    (book.folder / "CITATION.cff").write_text("title: A title\nauthors: [{name: A group}]")
    site = build(tmp_path / "out")
    page = page_of(site, "notebooks/one")
    assert set(dict(tags_of(page))) == {
        "title",
        "author",
        "publication_date",
        "language",
        "inbook_title",
    }
    assert page.select("link[rel=canonical], .dropdown-launch-buttons") == []
    assert not (site / "sitemap.xml").exists()
    assert b"pip install" not in (site / "_sources" / "notebooks" / "one.ipynb").read_bytes()


@pytest.mark.parametrize(
    ("given", "workflow", "expected"),
    [
        ({}, {"REPOSITORY": "a/A.github.io"}, ("https://a.github.io/", "")),
        ({}, {"REPOSITORY": "a/other", "WORKSPACE": "elsewhere"}, ("", "")),
        (
            {"url": "https://example.org/x"},
            {"REPOSITORY": "a/b", "SHA": "ab"},
            ("https://example.org/x/", "ab"),
        ),
        ({"repository-code": "https://example.org/a/b"}, {}, ("", "")),
        (
            {"repository-code": "https://github.com/a/b.git"},
            {"REPOSITORY": "fork/b", "SHA": "ab"},
            ("https://a.github.io/b/", ""),
        ),
    ],
)
def test_the_file_comes_before_the_workflow(tmp_path, monkeypatch, given, workflow, expected):
    in_workflow(monkeypatch, **workflow)
    (tmp_path / "CITATION.cff").write_text(yaml.safe_dump(FILLED | given))
    citation = read_citation(tmp_path)
    assert (citation.site, citation.commit) == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"repository-code": "https://github.com/a/b; echo"}, "repository-code .* https address"),
        ({"url": "example.org"}, "url .* https address"),
        ({"doi": "https://doi.org/10.0000/a"}, "a DOI alone"),
        ({"date-released": "3 May"}, "YYYY-MM-DD"),
        ({"authors": ["Only a name"]}, "family-names or a name"),
        ({"authors": []}, "a list of authors"),
    ],
)
def test_a_fault_in_the_file_is_named_before_anything_runs(book, tmp_path, change, cause):
    (book.folder / "CITATION.cff").write_text(yaml.safe_dump(FILLED | change))
    with pytest.raises(InputError, match=cause):
        build(tmp_path / "out")
    assert not (tmp_path / "out").exists()
