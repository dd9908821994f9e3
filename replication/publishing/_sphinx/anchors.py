"""Numbers and lasting links for equations, figures and tables."""

import re
from collections import Counter
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging

from replication.publishing._lab import without_lab_styles
from replication.publishing._markup import words_of

_LOGGER = logging.getLogger(__name__)
_TAG = re.compile(r"\\tag\*?\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_CAPTION = re.compile(r'<p ([^>]*) data-exhibit="((figure|table)[^"]*)">')
_SOURCE_LINK = re.compile(r'(<a href="[\w./-]+)\.(?:md|ipynb)(?=[#"])')


def add(app: Sphinx, document: nodes.document) -> None:
    """Number a page, and let a Markdown link from any page reach what was numbered."""
    page = app.env.docname
    name = page.rpartition("/")[2]
    letter = app.config.replication_letters.get(name, name[0].upper())
    titles = _equations(document) | _exhibits(document, letter)
    titles |= {
        entry["ids"][0]: entry["cited_as"]
        for entry in document.findall(nodes.paragraph)
        if "cited_as" in entry
    }
    slugs = app.env.metadata[page].setdefault("myst_slugs", {})
    slugs |= {anchor: (None, anchor, title) for anchor, title in titles.items()}
    if any('class="math ' in raw.astext() for raw in document.findall(nodes.raw)):
        app.env.domaindata["math"]["has_equations"][page] = True


class Links(SphinxPostTransform):
    """Prepares for MyST the links that it would miss: within a page, or in another case.

    A link to what this run has rightly left out becomes plain text, and is no error.
    """

    default_priority = 8

    def run(self, **_: object) -> None:
        for link in list(self.document.findall(addnodes.pending_xref)):
            if link["reftype"] != "myst":
                continue
            page, anchor = link["refdoc"], link["reftarget"].removeprefix("#")
            if link["refdomain"] == "doc":
                page, anchor = link["reftarget"], link["reftargetid"] or ""
            if anchor.lower() in self.env.metadata.get(page, {}).get("myst_slugs", {}):
                link.attributes.update(refdomain="doc", reftarget=page, reftargetid=anchor.lower())
            elif anchor and self._is_left_out(page, anchor):
                link.replace_self(link.children)

    def _is_left_out(self, page: str, anchor: str) -> bool:
        """An exhibit that the data did not allow, or a part that an older chapter lacks."""
        if {page, self.env.docname} & set(self.config.replication_older_pages):
            return True
        kind, _, label = anchor.partition("-")
        if kind not in ("figure", "table") or page not in self.env.found_docs:
            return False
        return f'label=\\"{label}\\"' in Path(self.env.doc2path(page)).read_text(encoding="utf-8")


def _equations(document: nodes.document) -> dict[str, str]:
    """The tag leaves the mathematics and becomes a link, which stays put if the rest scrolls."""
    titles, seen = {}, Counter[str]()
    for block in list(document.findall(nodes.math_block)):
        tags = _TAG.findall(block.astext())
        if len(tags) > 1:
            _LOGGER.warning(f"one equation has several tags: {', '.join(tags)}", location=block)
        if not tags:
            continue
        number = re.sub(r"\\text|[${}^\\]", "", tags[0].replace("\\prime", "'")).replace("'", "′")
        words = number.replace("′", "-prime").replace("*", "-star")
        anchor = nodes.make_id(f"equation-{words}")
        seen[anchor] += 1
        # An equation may be shown again; its first showing keeps the plain anchor.
        anchor += f"-again-{seen[anchor] - 1}" * (seen[anchor] > 1)
        formula = re.sub(r"\n\s*\n", "\n", _TAG.sub("", block.astext())).strip()
        bare = nodes.math_block(formula, formula, nowrap=False, number=None)
        link = f'<a class="equation-number" href="#{anchor}">({escape(number)})</a>'
        block.replace_self(nodes.container("", bare, _html(link), ids=[anchor], classes=["tagged"]))
        titles[anchor] = f"({number})"
    return titles


def _exhibits(document: nodes.document, letter: str) -> dict[str, str]:
    titles: dict[str, str] = {}
    counts = Counter[str]()

    def numbered(found: re.Match[str]) -> str:
        attributes, anchor, kind = found.groups()
        if kind == "table" and anchor != kind and _is_site_only(raw):
            # A number would leave a gap among the PDF's.
            titles[anchor] = "a table on the site"
            return f'<p {attributes} id="{anchor}">'
        counts[kind] += 1
        title = f"{kind.title()} {letter}{counts[kind]}"
        anchor = nodes.make_id(title) if anchor == kind else anchor
        if anchor in titles:
            _LOGGER.warning(f"two exhibits have the anchor {anchor}", location=raw)
        titles[anchor] = title
        if kind != "figure" or not _join_to_image(raw, anchor):
            attributes += f' id="{anchor}"'
        return f'<p {attributes}><a class="exhibit-number" href="#{anchor}">{title}.</a> '

    for raw in list(document.findall(nodes.raw)):
        markup = _SOURCE_LINK.sub(r"\1.html", without_lab_styles(raw.astext()))
        raw.clear()
        raw += nodes.Text(markup)
        raw[0] = nodes.Text(_CAPTION.sub(numbered, markup))
    return titles


def _is_site_only(output: nodes.raw) -> bool:
    around: nodes.Element | None = output
    while around is not None and "tag_site-only" not in around["classes"]:
        around = around.parent
    return around is not None or output.astext().startswith('<details class="folded">')


def _join_to_image(caption: nodes.raw, anchor: str) -> bool:
    """A figure is two outputs, the image and then its caption. The link leads to the image."""
    output = caption.parent.parent
    before = output.previous_sibling()
    if before is None or (image := before.next_node(nodes.image)) is None:
        return False
    image["alt"] = words_of(caption.astext())
    figure = nodes.container("", ids=[anchor], classes=["exhibit"])
    before.parent.replace(before, figure)
    figure.parent.remove(output)
    figure.extend([before, output])
    return True


def _html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")
