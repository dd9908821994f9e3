"""From notebooks to a site: `build` runs them, and `page` is how they write."""

from replication.publishing.building import build

__all__ = ["build"]
