"""Property indices and quotes: bundled, downloaded or read from a publisher's file."""

from replication.indices.bundled import bundled_names
from replication.indices.price_index import PriceIndex
from replication.indices.quotes import Quotes

__all__ = ["PriceIndex", "Quotes", "bundled_names"]
