"""The Case-Shiller indices that ship with the package."""

from replication._sources import bundled
from replication._sources.bundled import COMPOSITE, monthly_table
from replication.indices.price_index import PriceIndex

__all__ = ["COMPOSITE", "bundled_index", "bundled_names", "monthly_table"]


def bundled_names() -> list[str]:
    """List the Case-Shiller indices that ship with the package.

    Returns:
        The names that :func:`read_index` knows, first the 10-city composite, then the 20 metros.
    """
    return list(bundled.levels())


def bundled_index(name: str) -> PriceIndex:
    return PriceIndex(bundled.levels()[name].dropna(), name=bundled.title(name))
