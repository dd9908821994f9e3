"""What lets a page be found and cited: Google Scholar's tags, a sitemap and a BibTeX entry."""

from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from replication.publishing._citation import Citation, read_citation
from replication.publishing._markup import LATEX_ESCAPES


@cache
def citation_in(source: Path) -> Citation:
    return read_citation(Path(source))


def configure(app: Sphinx, config: Config) -> None:
    """Sphinx writes each page's canonical link from `html_baseurl`."""
    citation = citation_in(app.srcdir)
    config.author, config.html_baseurl = escape(citation.byline), citation.site


def add_tags(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    if page not in app.env.titles:
        return
    citation, is_front = citation_in(app.srcdir), page == app.config.root_doc
    address = citation.site and f"{citation.site}{page}.html"
    tags = [
        ("title", citation.title if is_front else app.env.titles[page].astext()),
        *(("author", author.sort_name) for author in citation.authors),
        ("publication_date", citation.released.replace("-", "/") or app.config.copyright),
        ("language", "en"),
        ("fulltext_html_url", address),
    ]
    if is_front:
        pdf = citation.site and app.config.replication_pdf
        tags += [("doi", citation.doi), ("pdf_url", pdf and urljoin(address, pdf))]
    else:
        tags += [("inbook_title", citation.title)]
    context["metatags"] = context.get("metatags", "") + "".join(
        f'\n<meta name="citation_{name}" content="{escape(value)}">'
        for name, value in tags
        if value
    )


def write_sitemap(app: Sphinx, error: Exception | None) -> None:
    if error or not (site := citation_in(app.srcdir).site):
        return
    pages = "".join(f"<url><loc>{site}{page}.html</loc></url>\n" for page in sorted(app.env.titles))
    Path(app.outdir, "sitemap.xml").write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{pages}</urlset>\n',
        encoding="utf-8",
    )


class Bibtex(SphinxDirective):
    """The book's own entry."""

    def run(self) -> list[nodes.Node]:
        # The address may come from the environment, which Sphinx cannot watch.
        self.env.note_reread()
        entry = bibtex(citation_in(self.env.srcdir), self.config.copyright)
        return [nodes.literal_block(entry, entry, language="bibtex")]


def bibtex(citation: Citation, year: str) -> str:
    def latex(text: str) -> str:
        return text.translate(str.maketrans(LATEX_ESCAPES))

    fields = {
        "author": " and ".join(
            latex(each.sort_name) if each.given else f"{{{latex(each.name)}}}"
            for each in citation.authors
        ),
        "title": latex(citation.title),
        "version": latex(citation.version),
        "year": citation.released[:4] or year,
        "doi": citation.doi,
        "url": citation.site,
    }
    lines = "".join(f"  {name:7} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@software{{property_derivatives_replication,\n{lines}}}"
