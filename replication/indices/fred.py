"""Download a series from FRED into the user's cache."""

from pathlib import Path

from replication._sources import cache, fred
from replication._sources.fred import PREFIX

__all__ = ["PREFIX", "cached", "fetch_fred"]


def fetch_fred(
    series_id: str, *, timeout: float = 30.0, attempts: int = 3, pause: float = 1.0
) -> Path:
    """Download a FRED series, for ``fred:ID`` to read.

    Earlier downloads stay in the same folder, since published series are revised.
    A reply that is not that series leaves the cached copy as it was. The environment variable
    ``REPLICATION_DATA_DIR`` moves the cache, and ``REPLICATION_FRED_URL`` names a mirror.

    Args:
        series_id: FRED's name for the series, such as ``"QGBN628BIS"``.
        timeout: Seconds allowed for each attempt.
        attempts: How often to try when the network or the server fails.
        pause: Seconds before the second attempt; each later pause is twice as long.

    Returns:
        The path of the CSV file in the cache.

    Raises:
        InputError: If there is no such series, or it cannot be downloaded or stored.
    """
    return cache.fetch(fred.remote(series_id), timeout, attempts, pause)


def cached(series_id: str) -> tuple[Path, str]:
    """The cached file, downloaded first if there is none, and a notice of its age."""
    download = cache.cached(fred.remote(series_id))
    return download.path, download.notice
