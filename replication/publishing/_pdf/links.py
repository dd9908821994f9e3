"""The site's links, as links within one document."""

import posixpath
from collections.abc import Mapping
from urllib.parse import unquote, urlsplit

from bs4 import Tag

from replication.publishing._pdf.syntax import string, text


class Links:
    def __init__(self, articles: Mapping[str, Tag]) -> None:
        known = {
            f"{page}#{anchor}"
            for page, article in articles.items()
            for anchor in ["", *(tag["id"] for tag in article.select("[id]"))]
        }
        self._unplaced = known & {
            _target(page, str(link["href"]))
            for page, article in articles.items()
            for link in article.select("a[href]")
        }
        self._reachable = frozenset(self._unplaced)
        self._exhibits = {
            f"{page}{number['href']}": number.get_text().rstrip(".")
            for page, article in articles.items()
            for number in article.select("a.exhibit-number")
        }

    def anchor(self, page: str, name: object) -> str:
        """The place that links lead to, if any does."""
        target = f"{page}#{name}"
        if name is None or target not in self._unplaced:
            return ""
        self._unplaced.remove(target)
        return f"#anchor({string(target)})"

    def link(self, page: str, tag: Tag, body: str) -> str:
        address = str(tag.get("href", ""))
        if urlsplit(address).scheme in ("http", "https", "mailto"):
            return f"#web({string(address)})[{body}]"
        target = _target(page, address)
        if not address or target not in self._reachable:
            return body
        # Paper has no pointer to follow, so an exhibit is named.
        number = self._exhibits.get(target, "")
        if number not in tag.get_text():
            body += text(f" ({number})")
        return f"#see({string(target)})[{body}]"


def _target(page: str, address: str) -> str:
    parts = urlsplit(address)
    if parts.path:
        page = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(parts.path)))
    return f"{page.removesuffix('.html')}#{unquote(parts.fragment)}"
