"""The Sphinx extension that turns plain notebooks into pages that can be cited.

The notebooks hold only what JupyterLab renders. This adds the rest: numbers and anchors for
equations, figures and tables, folded solutions, the bibliography, the tags that search engines
read, and the links to the PDF, Binder and Colab.
"""

from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from replication._version import __version__
from replication.publishing._sphinx import anchors, citing, launching, references, solutions

_ENDS = ("", ".md", ".ipynb")


def setup(app: Sphinx) -> dict[str, str | bool]:
    app.add_config_value("replication_letters", {}, "env")
    app.add_config_value("replication_older_pages", [], "")
    app.add_config_value("replication_pdf", "", "")
    # After sphinx_external_toc has read the contents.
    app.connect("config-inited", _only_listed_pages, priority=950)
    app.connect("config-inited", citing.configure)
    app.connect("source-read", _follow_primer)
    app.connect("source-read", solutions.mark)
    app.connect("source-read", references.link_roles)
    app.connect("doctree-read", solutions.fold, priority=100)
    app.connect("doctree-read", anchors.add, priority=110)
    app.connect("html-page-context", _locate_pdf, priority=100)
    app.connect("html-page-context", _offer_pdf, priority=900)
    app.connect("html-page-context", citing.add_tags)
    app.connect("html-page-context", launching.add_buttons, priority=900)
    app.connect("build-finished", citing.write_sitemap)
    app.connect("build-finished", launching.add_install_cells)
    app.add_directive("bibtex-entry", citing.Bibtex)
    app.add_post_transform(anchors.Links)
    app.add_directive("references", references.References)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}


def _only_listed_pages(app: Sphinx, config: Config) -> None:
    """Jupyter Book's own setting reads brackets in the folder's name as a pattern."""
    config.include_patterns = [f"{page}{end}" for page in config.external_site_map for end in _ENDS]


def _follow_primer(app: Sphinx, page: str, source: list[str]) -> None:
    """A chapter that ``--only`` keeps from before version 0.4 knows the primer as Markdown."""
    if page in app.config.replication_older_pages:
        source[0] = source[0].replace("primer.md", "primer.ipynb")


def _locate_pdf(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    """For the sidebar's template, which shows no link if there is no PDF."""
    name = app.config.replication_pdf
    context["book_pdf"] = name and context["pathto"](name, resource=True)


def _offer_pdf(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    for menu in context.get("header_buttons", []):
        if context["book_pdf"] and menu.get("label") == "download-buttons":
            words = {"text": "The whole book", "tooltip": "Download the book as a PDF"}
            look = {"type": "link", "icon": "fas fa-book", "label": "download-book-button"}
            menu["buttons"].append({"url": context["book_pdf"], **words, **look})
