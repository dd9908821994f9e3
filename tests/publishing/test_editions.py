"""One small book with every convention in it, as a site and as a PDF."""

import re
import shutil
import subprocess
from importlib.util import find_spec

import pytest
from bs4 import BeautifulSoup

from replication import InputError
from replication.errors import BuildError
from replication.publishing import _pdf, build
from replication.publishing._sphinx.references import read_entries

HAS_TOOLS = all(map(find_spec, ("typst", "pypandoc")))
needs_tools = pytest.mark.skipif(not HAS_TOOLS, reason="the extra `pdf` is not installed")

HOSTILE = '#panic("x") $a$ <b>*c*</b> \\d [e] @f //g www.example.org'
PROSE = r"""## A section
By [Ñandú (2001)](../book/references.md#nandu2001), [(G1)](#equation-G1) follows from

$$
x = \frac{1}{2} \tag{13a}
$$

$$
\begin{aligned} a &= b \\ c &= d \end{aligned} \tag{G1}
$$

See [what the data did not allow](#figure-absent).
"""
EXHIBITS = """import pandas as pd
from replication.figures import Panel, chart
from replication.publishing import page
user = page.literal(word)
page.say(f"Said {user}, with $y^2$.")
drawn = chart(Panel("Inside the figure").lines(pd.Series([1, 2])))
page.figure(drawn, r"**Rising** at $\\beta$, for $5 or $6.", label="rising")
page.table(pd.DataFrame({word: [0.25]}), f"**First** {user}", ".0%")
page.table(pd.DataFrame({"b": [1]}), "**Second,** as in [two](two.ipynb).", label="second")
if False:
    page.figure(drawn, "", label="absent")
"""
LOOK_UP = """import pandas as pd
from replication.publishing import page
page.table(pd.DataFrame({"b": [1]}), "For looking up", label="look-up")
"""
ENTRY = r"""@article{nandu2001, author = {{\~N}and{\'u}, Jean-Paul}, title = {On 5% of {R}ent},
  journal = {Land \& Money}, year = {2001}, volume = {3}, pages = {1--9}, doi = {10.1000/a_b}}"""


@pytest.fixture(scope="module")
def built(tiny_book, tmp_path_factory, root):
    folder = tmp_path_factory.mktemp("editions")
    with pytest.MonkeyPatch.context() as patch:
        book = tiny_book(folder / "source", root, patch)
        (book.folder / "book" / "references").mkdir()
        (book.folder / "book" / "references" / "one.bib").write_text(ENTRY)
        cells = [
            ("code", LOOK_UP, "remove-input", "site-only"),
            ("code", EXHIBITS, "remove-input"),
            ("markdown", "### Exercise 1: add"),
            ("markdown", "Add them up.", "solution"),
            ("code", "print(40 + 2)", "solution"),
            ("markdown", "After the solution."),
        ]
        book("notebooks/one", 'word: str = "a"', "in_plain_view = 1", PROSE, cells)
        book("notebooks/two", "", "", "See [the figure](one.ipynb#figure-rising).")
        return book.folder, build(folder / "out", {"word": HOSTILE}, pdf=HAS_TOOLS)


@pytest.fixture(scope="module")
def page(built):
    return lambda name: BeautifulSoup((built[1] / f"{name}.html").read_bytes(), "html.parser")


def test_equations_are_anchored_by_their_tags(page):
    one = page("notebooks/one")
    numbers = {tag["id"]: tag.a.text for tag in one.select(".tagged")}
    assert numbers == {"equation-13a": "(13a)", "equation-g1": "(G1)"}
    assert one.find("a", class_="reference", href="#equation-g1").text == "(G1)"


def test_exhibits_are_numbered_and_anchored(page):
    one = page("notebooks/one")
    numbers = {link["href"]: link.text for link in one.select(".exhibit-number")}
    assert numbers == {
        "#figure-rising": "Figure O1.",
        "#table-o1": "Table O1.",
        "#table-second": "Table O2.",
    }
    assert one.select_one("#table-look-up").text.startswith("For looking up")
    assert one.select_one("#figure-rising img")["alt"] == r"Rising at \beta, for $5 or $6."
    assert one.select_one("#table-second a[href='two.html']")
    assert page("notebooks/two").select_one("article a[href='one.html#figure-rising']")
    assert not one.select("[href='#figure-absent'], [data-lab]")
    assert "what the data did not allow" in one.text


def test_a_solution_runs_and_is_folded(page):
    (solution,) = page("notebooks/one").select("details.solution:not([open])")
    assert "".join(solution.text.split()) == "SolutionAddthemup.print(40+2)42"


def test_a_citation_leads_to_its_entry(page):
    assert page("notebooks/one").select_one("a[href='../book/references.html#nandu2001']")
    entry = page("book/references").select_one("#nandu2001").text
    assert entry == "Ñandú, J.-P. (2001). On 5% of Rent. Land & Money, 3, 1–9. doi:10.1000/a_b"


def test_one_key_cannot_mean_two_works(tmp_path, caplog):
    (tmp_path / "book" / "references").mkdir(parents=True)
    for name, entry in {"a": ENTRY, "b": ENTRY, "c": ENTRY.replace("5%", "6%")}.items():
        (tmp_path / "book" / "references" / f"{name}.bib").write_text(entry)
    assert list(read_entries(tmp_path)) == ["nandu2001"]
    assert caplog.messages == ["c.bib gives the key nandu2001 to a second work"]


def test_a_users_text_stays_text_in_computed_prose(page):
    (said,) = [p for p in page("notebooks/one").select("p") if p.text.startswith("Said")]
    assert said.text.replace("“", '"').replace("”", '"') == rf"Said {HOSTILE}, with \(y^2\)."
    assert not said.select("a, b, em")


@needs_tools
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")
def test_the_pdf_has_all_of_it(built, page):
    path = built[1] / _pdf.NAME
    text = " ".join(subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8").split())
    assert "For looking up" not in text
    expected = [
        "Contents",
        "THE CHAPTERS",
        "(13a)",
        "Figure O1. Rising",
        "Inside the figure",
        "25%",
    ]
    expected += ["in_plain_view = 1", "Solution Add them up. print(40 + 2) 42", "Ñandú, J.-P."]
    expected += ["25%", "the figure (Figure O1)", f"Table O1. First {HOSTILE}"]
    assert [words for words in expected if words not in text] == []
    assert "\\frac" not in text
    assert not re.search(rb"/Subtype\s*/Image", path.read_bytes())
    assert page("notebooks/two").select_one("a.book-pdf")["href"] == f"../{_pdf.NAME}"


@needs_tools
@pytest.mark.parametrize(
    ("markup", "named"),
    [
        ("<video></video>", "<video>"),
        (r'<span class="math">\(\unknown\)</span>', "unknown"),
    ],
)
def test_what_the_pdf_cannot_show_stops_it(built, tmp_path, markup, named):
    source, site = built
    for path in [*site.glob("book/*.html"), *site.glob("notebooks/*.html")]:
        copy = tmp_path / path.relative_to(site)
        copy.parent.mkdir(exist_ok=True)
        added = markup * (path.stem == "two")
        copy.write_text(
            path.read_text("utf-8").replace("</article>", f"{added}</article>"), "utf-8"
        )
    with pytest.raises(BuildError, match=f"{named}.*notebooks/two|notebooks/two.*{named}"):
        _pdf.typeset(tmp_path, source, tmp_path / "book.pdf")


def test_missing_tools_are_named_before_anything_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(_pdf, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="the PDF needs typst and pypandoc"):
        build(tmp_path / "out", pdf=True)
    assert not (tmp_path / "out").exists()


@needs_tools
@pytest.mark.parametrize(
    ("latex", "like"),
    [(r"a\!b", "ab"), (r"1{,}000", "1.000"), (r"\operatorname{Var}[x]", r"\mathrm{Var}[x]")],
)
def test_symbols_are_spaced_as_tex_spaces_them(latex, like):
    import typst

    from replication.publishing._pdf.mathematics import to_typst

    markup = "".join(rf'<span class="math">\({each}\)</span>' for each in (latex, like))
    widths = []
    for formula in to_typst({"page": BeautifulSoup(markup, "html.parser")}).values():
        source = f"#set page(width: auto, height: auto, margin: 0pt)\n${formula}$"
        drawn = typst.compile(source.encode(), format="svg").decode()
        widths.append(float(re.search(r'width="([\d.]+)pt"', drawn)[1]))
    assert widths[0] == pytest.approx(widths[1], abs=0.5)


@needs_tools
@pytest.mark.parametrize(
    ("rows", "joined"),
    [
        (r"a = {} & b \\ & \quad + c", "a = b + c"),
        (r"a &= b, \\[2pt] c &= d", r"a = b, \qquad c = d"),
        (r"a &= \begin{cases} b \\ c \end{cases}", None),
    ],
)
def test_on_paper_a_broken_equation_may_take_one_line(rows, joined):
    from replication.publishing._pdf.mathematics import on_one_line

    latex = rf"\begin{{aligned}} {rows} \end{{aligned}}"
    assert on_one_line(latex).split() == (joined or latex).split()
