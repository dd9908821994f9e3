"""What every service says about a source, so that one downloader and one cache serve all."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass

from replication._sources.addresses import Address
from replication._version import __version__

AGENT = f"replication/{__version__} (real estate index research; Python urllib)"


class PassingError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, retry_after: float = 0.0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class WrongReplyError(Exception):
    """The reply is not what was asked for. Its argument is the line that shows so."""


@dataclass(frozen=True)
class Remote:
    """A source on the web. Every text here is fit to print.

    Attributes:
        service: Its folder in the cache.
        entry: Its own folder within that.
        name: The source as a user writes it.
        fetch_as: What to write after ``replication fetch``.
        publisher: Who is credited in the notice.
        locate: Gives its address. Reading the cache needs none, so a faulty mirror does no harm.
        accept: Raises unless a reply is what was asked for, and gives the file to be read.
        if_missing: What to check when the server knows no such thing.
        agent: The User-Agent; None leaves the library's own.
        is_service: Whether it always answers in text, and its errors may be shown.
        quota: What to say of "too many requests", if no short wait will help.
        formerly: What an earlier release cached under this name, and how to say so.
    """

    service: str
    entry: str
    name: str
    fetch_as: str
    publisher: str
    locate: Callable[[], Address]
    accept: Callable[[bytes], bytes]
    if_missing: str
    max_bytes: int
    timeout: float = 120.0
    agent: str | None = AGENT
    media_type: str = "*/*"
    suffix: str = ".csv"
    is_service: bool = True
    quota: str = ""
    formerly: "tuple[Remote, str] | None" = None


def entry_name(readable: str, identity: str) -> str:
    """A folder's name that is safe on any system, and differs wherever `identity` does."""
    digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
    return f"{re.sub(r'[^A-Za-z0-9_]+', '-', readable)[:40].strip('-')}-{digest}"
