"""The site's pages, in order, as one Typst document."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import matplotlib
import typst
import yaml
from bs4 import BeautifulSoup, Tag

from replication._version import __version__
from replication.errors import BuildError
from replication.publishing._citation import read_citation
from replication.publishing._pdf.links import Links
from replication.publishing._pdf.mathematics import to_typst
from replication.publishing._pdf.pages import Page
from replication.publishing._pdf.syntax import string

_TEMPLATE = Path(__file__).with_name("template.typ")
# The figures' type. Typst carries the rest.
_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
# What is searched and not read. On paper it would double the book.
_SITE_ONLY = {"book/api", "notebooks/panel"}
_LEFT_OUT = (
    "script, style, a.headerlink, .controls, .live, details.hide, .toctree-wrapper, "
    ".tag_site-only, section#every-claim, details.folded"
)


def write(site: Path, source: Path, target: Path) -> None:
    config, contents = (
        yaml.safe_load((source / name).read_text(encoding="utf-8"))
        for name in ("_config.yml", "_toc.yml")
    )
    order = [(part, name) for part, name in _pages(contents) if name not in _SITE_ONLY]
    articles = {name: _article(site / f"{name}.html") for _, name in order}
    formulas, links = to_typst(articles), Links(articles)
    citation = read_citation(source)
    fields = {"title": config.get("title", ""), "author": citation.byline, "doi": citation.doi}
    fields |= {"year": citation.released[:4] or config.get("copyright", ""), "version": __version__}
    parts = [
        '#import "template.typ": *',
        f"#show: book.with({', '.join(f'{key}: {string(v)}' for key, v in fields.items())})",
    ]
    with tempfile.TemporaryDirectory(prefix="replication-") as folder:
        work = Path(folder)
        for number, (part, name) in enumerate(order):
            parts.append(_opening(part, name, order[number - 1][1] if number else ""))
            parts.append(Page(name, number, site, work, formulas, links).typeset(articles[name]))
        shutil.copy(_TEMPLATE, work)
        (work / "book.typ").write_text("\n\n".join(parts), encoding="utf-8")
        try:
            made, warnings = typst.compile_with_warnings(work / "book.typ", font_paths=[_FONTS])
        except typst.TypstError as error:
            raise BuildError(f"Typst could not set the PDF:\n{error.diagnostic[:3000]}") from None
    # pandoc may spell a symbol in an older way, which sets the same glyph.
    if problems := [each.diagnostic for each in warnings if "deprecated" not in each.message]:
        raise BuildError("Typst warned while setting the PDF:\n" + "\n".join(problems)[:3000])
    assert isinstance(made, bytes)
    target.write_bytes(made)


def _opening(part: str, name: str, previous: str) -> str:
    if part:
        return f"#part({string(part)})"
    # The pages around the chapters are short, and follow one another on the same sheet.
    runs_on = name.startswith("book/") and previous.startswith("book/")
    return "#run-on()" if runs_on else "#pagebreak(weak: true)"


def _pages(contents: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each page, with the name of the part that it opens, if any."""

    def within(entries: list[dict[str, Any]]) -> Iterator[str]:
        for entry in entries:
            yield entry["file"]
            yield from within(entry.get("sections", []))

    yield "", contents["root"]
    for part in contents.get("parts", [contents]):
        for position, name in enumerate(within(part["chapters"])):
            yield "" if position else part.get("caption", ""), name


def _article(path: Path) -> Tag:
    markup = path.read_text(encoding="utf-8")
    start, end = markup.index('<article class="bd-article"'), markup.rindex("</article>")
    article = BeautifulSoup(markup[start:end], "html.parser")
    # The PDF's second page says what is left out.
    for unwanted in article.select(_LEFT_OUT):
        unwanted.extract()
    return article
