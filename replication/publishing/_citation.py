"""Who wrote the book and where it lives, from ``CITATION.cff`` or the workflow that builds it."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from replication._resources import BOOK_ROOT
from replication.errors import InputError
from replication.publishing._markup import in_words

NAME = "CITATION.cff"
# An address reaches a page and a pip command, so it may hold nothing that either would act on.
_ADDRESS = (r"https://[A-Za-z0-9][A-Za-z0-9./_~-]*", "an https address with no query")
_FORMS = {
    "repository-code": _ADDRESS,
    "url": _ADDRESS,
    "doi": (r"10\.\d{4,9}/[A-Za-z0-9./_:;()-]+", "a DOI alone, which begins with 10."),
    "date-released": (r"\d{4}-\d\d-\d\d", "a date, as YYYY-MM-DD"),
}


@dataclass(frozen=True)
class Author:
    """A person, or with no `given` names a group."""

    family: str
    given: str = ""

    @property
    def name(self) -> str:
        return f"{self.given} {self.family}".strip()

    @property
    def sort_name(self) -> str:
        return f"{self.family}, {self.given}" if self.given else self.family


@dataclass(frozen=True)
class Citation:
    """What is not known is empty."""

    title: str
    authors: tuple[Author, ...]
    version: str
    released: str
    doi: str
    repository: str
    site: str
    commit: str

    @property
    def byline(self) -> str:
        return in_words(author.name for author in self.authors)

    @property
    def on_github(self) -> str:
        return _owner_and_name(self.repository)


def read_citation(folder: Path) -> Citation:
    try:
        fields = yaml.load((folder / NAME).read_bytes(), yaml.BaseLoader)
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{NAME} cannot be read: {error}") from None
    for key, kind in {"title": str, "authors": list}.items():
        if not (isinstance(fields, dict) and isinstance(fields.get(key), kind) and fields[key]):
            raise InputError(f"{NAME} needs {'a title' if kind is str else 'a list of authors'}")
    building, commit = _workflow()
    fields = ({"repository-code": building} if building else {}) | fields
    for key, (form, meaning) in _FORMS.items():
        if key in fields and not re.fullmatch(form, str(fields[key])):
            raise InputError(f"{key} in {NAME} must be {meaning}, not {fields[key]!r}")
    repository = fields.get("repository-code", "").rstrip("/").removesuffix(".git")
    site = fields.get("url") or _pages_address(repository)
    return Citation(
        title=fields["title"],
        authors=tuple(map(_author, fields["authors"])),
        version=str(fields.get("version", "")),
        released=fields.get("date-released", ""),
        doi=fields.get("doi", ""),
        repository=repository,
        site=site and f"{site.rstrip('/')}/",
        # A fork's commit is not in the repository that it names.
        commit=commit if repository.lower() == building.lower() else "",
    )


def _author(entry: Any) -> Author:
    names = {key: str(value) for key, value in entry.items()} if isinstance(entry, dict) else {}
    family = names.get("family-names") or names.get("name")
    if not family:
        raise InputError(f"each author in {NAME} needs family-names or a name; {entry!r} has none")
    return Author(
        f"{names.get('name-particle', '')} {family}".strip(), names.get("given-names", "")
    )


def _workflow() -> tuple[str, str]:
    """The repository and commit that GitHub Actions is building, if they are this book's."""
    name, commit = (os.environ.get(f"GITHUB_{key}", "") for key in ("REPOSITORY", "SHA"))
    if not name or Path(os.environ.get("GITHUB_WORKSPACE", BOOK_ROOT)).resolve() != BOOK_ROOT:
        return "", ""
    server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
    return f"{server}/{name}", commit if re.fullmatch(r"[0-9a-f]+", commit) else ""


def _owner_and_name(repository: str) -> str:
    found = re.fullmatch(r"https://github\.com/([^/]+/[^/]+)", repository)
    return found[1] if found else ""


def _pages_address(repository: str) -> str:
    """Where GitHub Pages serves a repository that has no domain of its own."""
    owner, _, name = _owner_and_name(repository).partition("/")
    host = f"{owner.lower()}.github.io"
    return owner and f"https://{host}/{'' if name.lower() == host else name}"
