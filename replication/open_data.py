"""Open data by name: what there is, and how to bring it up to date."""

from pathlib import Path

import pandas as pd

from replication._sources import bundled, cache, names, short_names
from replication.errors import InputError

__all__ = ["catalogue", "fetch"]

_FRED = {
    "CSUSHPINSA": ("index", "United States: S&P Cotality Case-Shiller national index (FRED)"),
    "SPCS10RNSA": ("index", "United States: S&P Cotality Case-Shiller 10-city index (FRED)"),
    "USSTHPI": ("index", "United States: FHFA all-transactions index (FRED)"),
    "TB3MS": ("rates", "United States: 3-month Treasury bill rate (FRED)"),
}


def fetch(
    source: str, *, timeout: float | None = None, attempts: int = 3, pause: float = 1.0
) -> Path:
    """Download a source afresh into the cache.

    Earlier downloads stay in the same folder, and a reply that is not what was asked for leaves
    the cached copy as it was.

    Args:
        source: A name from :func:`catalogue`; ``fred:ID``; a dataflow and key after ``bis:``,
            ``eurostat:``, ``ecb:`` or ``oecd:``; or an https address. A bare ID is FRED's.
        timeout: Seconds allowed for each attempt: by default 30 for FRED, and 120 otherwise.
        attempts: How often to try when the network or the server fails.
        pause: Seconds before the second attempt; each later pause is twice as long.

    Returns:
        The path of the cached file that is read.

    Raises:
        InputError: If there is no such source, or it cannot be downloaded or stored.
    """
    if not isinstance(source, str):
        raise InputError(f"the source must be a name or an address, not a {type(source).__name__}")
    if source in bundled.levels():
        raise InputError(f"{source} ships with the package, so there is nothing to download")
    return cache.fetch(names.remote(source), timeout, attempts, pause)


def catalogue(search: str = "") -> pd.DataFrame:
    """The names that can be given in place of a file. This needs no network.

    Args:
        search: Keeps the rows whose name, use or description holds each of these words.

    Returns:
        The columns ``name``; ``use``, which is ``index``, ``panel`` or ``rates``;
        ``description``; ``series``, the publisher's own name for it; and ``held``, which is
        ``bundled``, the day of the cached download, or empty.
    """
    rows = [(name, "index", bundled.title(name), "") for name in bundled.levels()]
    rows += [
        (entry.name, entry.use, entry.title, f"{entry.flow}/{entry.key}")
        for entry in short_names.all_names().values()
    ]
    rows += [(f"fred:{series}", use, title, series) for series, (use, title) in _FRED.items()]
    words = search.casefold().split()
    rows = [row for row in rows if all(word in " ".join(row[:3]).casefold() for word in words)]
    return pd.DataFrame(
        [(*row, _held(row[0])) for row in rows],
        columns=["name", "use", "description", "series", "held"],
    )


def _held(name: str) -> str:
    if not names.is_download(name):
        return "bundled"
    download = cache.intact_copy(names.remote(name))
    return str(download.day) if download else ""
