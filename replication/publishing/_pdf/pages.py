"""One page of the site as Typst. An element that it does not know stops the build."""

import base64
import hashlib
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from bs4 import Comment, NavigableString, Tag

from replication.errors import BuildError
from replication.publishing._lab import verdict_colour
from replication.publishing._pdf.links import Links
from replication.publishing._pdf.mathematics import latex_of, on_one_line
from replication.publishing._pdf.syntax import array, pieces, string, text
from replication.publishing._pdf.tables import table

_INLINE = {"em": "emph", "i": "emph", "cite": "emph", "strong": "strong", "b": "strong"}
_INLINE |= {"sub": "sub", "sup": "super", "del": "strike", "s": "strike", "u": "underline"}
_PLAIN = {"span", "abbr", "output"}
_BLOCKS = {"[document]", "article", "section", "div", "p", "figure", "dl", "aside", "li"}
# A block with this name or class is handed to the template's function.
_STYLED = {"blockquote": "aside", "run-note": "aside", "admonition": "aside", "dd": "indented"}
_STYLED |= {"references": "references", "admonition-title": "label-line", "rubric": "label-line"}
_STYLED |= {"summary": "label-line", "figcaption": "legend", "solution": "solution"}
_STYLED |= {"small": "remark"}
# A formula or a piece of code with fewer characters stays on one line.
_UNBROKEN = 32
_LANGUAGES = {"ipython3": "python", "python": "python", "toml": "toml", "json": "json"}


@dataclass
class Page:
    """Chapter 0 is the front page, which has no number."""

    name: str
    chapter: int
    site: Path
    work: Path
    formulas: Mapping[str, str]
    links: Links
    _sections: int = field(default=0, init=False)
    # Anchors wait for the next thing that is printed, so that no page break comes between.
    _waiting: str = field(default="", init=False)

    def typeset(self, article: Tag) -> str:
        self._waiting = self.links.anchor(self.name, "")
        return self._children(article) + self._anchors()

    def _children(self, tag: Tag) -> str:
        return "".join(map(self._node, tag.children))

    def _anchors(self) -> str:
        waiting, self._waiting = self._waiting, ""
        return waiting

    def _node(self, node: object) -> str:
        if isinstance(node, Comment):
            return ""
        if isinstance(node, NavigableString):
            return (self._anchors() if node.strip() else "") + text(str(node))
        assert isinstance(node, Tag)
        self._waiting += self.links.anchor(self.name, node.get("id"))
        classes = [name for name in node.get_attribute_list("class") if name]
        if (made := self._inline(node, classes)) is not None:
            return made
        return f"\n\n{self._block(node, classes)}\n\n"

    def _inline(self, tag: Tag, classes: list[str]) -> str | None:
        if tag.name == "span" and "math" in classes:
            latex = latex_of(tag)
            formula = f"${self.formulas[latex]}$"
            return self._anchors() + (f"#box[{formula}]" if len(latex) < _UNBROKEN else formula)
        if "verdict" in classes:
            return f"#badge({string(verdict_colour(classes))}, {string(tag.get_text())})"
        if tag.name in ("code", "kbd"):
            parts = [piece for run in _runs(tag) for piece in pieces(run)]
            code = "#box()".join(f"#raw({string(part)})" for part in parts)
            # A line may otherwise end between a flag's hyphens and its name.
            return self._anchors() + (f"#box[{code}]" if len(tag.get_text()) < _UNBROKEN else code)
        if tag.name == "a":
            if "download" in classes:
                return ""
            if "exhibit-number" in classes:
                return f"#strong[{self._children(tag)}]"
            return self.links.link(self.name, tag, self._children(tag))
        if tag.name == "br":
            following = tag.next_sibling
            return (
                "" if isinstance(following, Tag) and following.name == "small" else "#linebreak()"
            )
        if tag.name == "wbr":
            return "#box()"
        if tag.name in _INLINE:
            return f"#{_INLINE[tag.name]}[{self._children(tag)}]"
        return self._children(tag) if tag.name in _PLAIN else None

    def _block(self, tag: Tag, classes: list[str]) -> str:
        if tag.name in ("h1", "h2", "h3", "h4", "h5", "h6"):
            return self._heading(tag)
        if "tagged" in classes or "math" in classes:
            number = tag.select_one(".equation-number")
            latex = latex_of(tag.select_one(".math") or tag)
            whole, broken = (self.formulas[each] for each in (on_one_line(latex), latex))
            label = string(number.get_text()) if number else "none"
            return f"#displayed($ {whole} $, $ {broken} $, {label})[{self._anchors()}]"
        if "exhibit" in classes:
            return f"#exhibit(floats: {str(self.chapter > 0).lower()})[{self._children(tag)}]"
        if "still" in classes:
            remark = "A still of the explorer. On the site, a slider chooses the date."
            return f"#exhibit[{self._image(tag)}#legend[{text(remark)}]]"
        if tag.name == "img":
            return self._image(tag)
        if tag.name == "svg" and not tag.contents:
            # A script draws here, in a chapter kept from before there were still pictures.
            return f"#aside[On the site only: {text(str(tag.get('aria-label')))}]"
        if tag.name == "pre":
            return self._code(tag)
        if tag.name == "table":
            return self._anchors() + table(tag, self._children)
        if tag.name in ("ul", "ol"):
            items = array([f"[{self._node(li).strip()}]" for li in tag("li", recursive=False)])
            start = (
                f"enum(start: {int(str(tag.get('start', '1')))}, " if tag.name == "ol" else "list("
            )
            return f"#{start}tight: false, ..{items})"
        if tag.name == "hr":
            return "#line(length: 100%, stroke: 0.4pt)"
        if tag.name == "dt":
            return f"#label-line[{self._children(tag)}]"
        if "legend" in classes:
            leads = tag.find_parent(class_="exhibit") is None and _next_is_table(tag)
            return f"#legend(leads: {str(leads).lower()})[{self._children(tag)}]"
        if style := next((_STYLED[key] for key in (*classes, tag.name) if key in _STYLED), None):
            return f"#{style}[{self._children(tag).strip()}]"
        if tag.name == "p" and _leads_in(tag):
            return f"#lead-in[{self._children(tag)}]"
        if tag.name in _BLOCKS or tag.name == "details":
            return self._children(tag)
        raise BuildError(f"the PDF cannot show the <{tag.name}> on the page {self.name}")

    def _heading(self, tag: Tag) -> str:
        depth, anchors = int(tag.name[1]), self._anchors()
        self._sections += depth == 2
        numbers = {1: f"{self.chapter}", 2: f"{self.chapter}.{self._sections}"}
        number = string(numbers[depth]) if self.chapter and depth in numbers else "none"
        listed = str(depth == 1 or "/manual/" not in self.name).lower()
        return f"#headline({depth}, {number}, [{anchors}], listed: {listed})[{self._children(tag)}]"

    def _code(self, tag: Tag) -> str:
        outer = [name or "" for each in tag.parents for name in each.get_attribute_list("class")]
        language = next((name[10:] for name in outer if name.startswith("highlight-")), "")
        lines = string(tag.get_text().rstrip("\n").replace("\n\n\n", "\n\n"))
        if "cell_output" in outer:
            return f"{self._anchors()}#printed({lines})"
        return f"{self._anchors()}#listing({lines}, {string(_LANGUAGES.get(language, 'txt'))})"

    def _image(self, tag: Tag) -> str:
        """A figure is drawn from the SVG that its caption offers for download."""
        figure = tag.find_parent(class_="exhibit")
        following = figure or tag.find_next_sibling()
        vector = following and following.select_one("p.legend a[download$='.svg']")
        address = str(vector["href"] if vector else tag["src"])
        if address.startswith("data:"):
            kind, _, encoded = address.partition(";base64,")
            data, ending = base64.b64decode(encoded), kind.split("/")[1].partition("+")[0]
        else:
            path = self.site / posixpath.dirname(self.name) / unquote(address)
            if not path.is_file():
                raise BuildError(f"the PDF cannot show the image {address} on the page {self.name}")
            data, ending = path.read_bytes(), path.suffix[1:]
        name = f"{hashlib.sha256(data).hexdigest()}.{ending}"
        (self.work / name).write_bytes(data)
        return f"#picture({string(name)}, {string(tag.get('alt', ''))})[{self._anchors()}]"


def _runs(code: Tag) -> list[str]:
    """Its text, cut at each ``<wbr>``."""
    runs = [""]
    for node in code.descendants:
        if isinstance(node, NavigableString):
            runs[-1] += str(node)
        elif isinstance(node, Tag) and node.name == "wbr":
            runs.append("")
    return runs


def _next_is_table(tag: Tag) -> bool:
    following = tag.find_next_sibling()
    return following is not None and following.find("table") is not None


def _leads_in(paragraph: Tag) -> bool:
    """A paragraph should not end a page if an equation, table, list or listing completes it."""
    following = paragraph.find_next_sibling()
    if following is None:
        return False
    words = paragraph.get_text().rstrip()
    classes = " ".join(name or "" for name in following.get_attribute_list("class"))
    if "tagged" in classes:
        return len(words) < 700
    is_block = "highlight" in classes or "table-container" in classes
    return len(words) < 200 and (is_block or words.endswith(":"))
