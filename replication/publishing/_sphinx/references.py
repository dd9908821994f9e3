"""The bibliography, from ``book/references.bib`` and ``book/references/*.bib``."""

import posixpath
import re
from pathlib import Path

from docutils import nodes
from pybtex.database import Entry, Person, parse_file
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from replication.publishing._markup import in_words

_LOGGER = logging.getLogger(__name__)
_PAGE = "book/references"


class References(SphinxDirective):
    """Every entry, by author and year, each anchored by its key."""

    def run(self) -> list[nodes.Node]:
        # A new file is a change too, and Sphinx can watch only those that it knows.
        self.env.note_reread()
        entries = read_entries(Path(self.env.srcdir)).items()
        ordered = sorted(entries, key=lambda item: (_authors(item[1]).casefold(), _year(item[1])))
        return [nodes.container("", *(_listed(*item) for item in ordered), classes=["references"])]


def read_entries(root: Path) -> dict[str, Entry]:
    """By key. Chapters may each list a work, but one key cannot mean two works."""
    entries: dict[str, Entry] = {}
    for path in [*root.glob(f"{_PAGE}.bib"), *sorted(root.glob(f"{_PAGE}/*.bib"))]:
        try:
            found = parse_file(str(path), "bibtex", encoding="utf-8").entries
        except PybtexError as error:
            _LOGGER.warning(f"{path.name} cannot be read: {error}")
            continue
        for key, entry in found.items():
            first = entries.setdefault(key.lower(), entry)
            if len({re.sub(r"\W", "", _field(e, "title").lower()) for e in (first, entry)}) > 1:
                _LOGGER.warning(f"{path.name} gives the key {key} to a second work")
    return entries


def link_roles(app: Sphinx, page: str, source: list[str]) -> None:
    """Chapters that ``--only`` keeps from a build of version 0.1 cite with this MyST role."""
    role = re.compile(r"\{cite:t\}`(\w+)`")
    if not role.search(source[0]):
        return
    entries = read_entries(Path(app.srcdir))
    target = posixpath.relpath(_PAGE, posixpath.dirname(page))

    def link(found: re.Match[str]) -> str:
        entry = entries.get(found[1])
        return f"[{_cited_as(entry)}]({target}.md#{found[1]})" if entry else found[0]

    source[0] = role.sub(link, source[0])


def _listed(key: str, entry: Entry) -> nodes.paragraph:
    def field(name: str) -> str:
        return _field(entry, name)

    line = nodes.paragraph(ids=[key], cited_as=_cited_as(entry))
    line += nodes.Text(f"{_authors(entry)} ({_year(entry)}). ")
    title, within = _sentence(field("title")), field("journal") or field("booktitle")
    if within:
        line += [
            nodes.Text(f"{title} {'In ' * (not field('journal'))}"),
            nodes.emphasis("", within),
        ]
        issue = field("volume") + (f"({field('number')})" if field("number") else "")
        pages = re.sub(r"-+", "–", field("pages"))
        line += nodes.Text("".join(f", {part}" for part in (issue, pages) if part) + ".")
        series = ""
    else:
        line += nodes.emphasis("", title)
        kind = field("type") or field("series")
        kind = kind or {"phdthesis": "PhD thesis", "mastersthesis": "Thesis"}.get(entry.type, "")
        series = f"{kind} {field('number')}".strip()
    edition = field("edition") and f"{field('edition')} edition"
    homes = map(field, ("institution", "school", "organization", "publisher", "howpublished"))
    for part in (", ".join(filter(None, [series, edition, *homes])), field("note")):
        line += nodes.Text(f" {_sentence(part)}" if part else "")
    doi = entry.fields.get("doi", "").replace("\\", "")
    if address := f"https://doi.org/{doi}" if doi else entry.fields.get("url"):
        line += [
            nodes.Text(" "),
            nodes.reference("", f"doi:{doi}" if doi else address, refuri=address),
        ]
    return line


def _people(entry: Entry) -> list[Person]:
    return list(entry.persons.get("author") or entry.persons.get("editor") or [])


def _surname(person: Person) -> str:
    return _plain(" ".join([*person.prelast_names, *person.last_names]))


def _authors(entry: Entry) -> str:
    def name(person: Person) -> str:
        given = map(_plain, [*person.first_names, *person.middle_names])
        initials = " ".join("-".join(f"{p[0]}." for p in n.split("-") if p) for n in given)
        return ", ".join(filter(None, [_surname(person), initials]))

    return in_words(map(name, _people(entry))) or "Anonymous"


def _cited_as(entry: Entry) -> str:
    names = [_surname(person) for person in _people(entry)]
    return f"{f'{names[0]} et al.' if len(names) > 2 else ' and '.join(names)} ({_year(entry)})"


def _year(entry: Entry) -> str:
    return _field(entry, "year") or "no date"


def _field(entry: Entry, name: str) -> str:
    return _plain(entry.fields.get(name, ""))


def _plain(latex: str) -> str:
    latex = re.sub(r"\\url|\\emph|\\textit", "", re.sub(r"(?<!\\)%", r"\\%", latex))
    return str(Text.from_latex(latex))


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."
