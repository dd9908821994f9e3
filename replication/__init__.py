"""Five papers on pricing real estate index derivatives, replicated and compared."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from replication._version import __version__
from replication.errors import InputError, InsufficientDataError

if TYPE_CHECKING:
    from replication.indices import PriceIndex, read_index
    from replication.market import Market
    from replication.models import Model

__all__ = [
    "InputError",
    "InsufficientDataError",
    "Market",
    "Model",
    "PriceIndex",
    "__version__",
    "read_index",
]

# Imported on first use, so that `replication --help` does not wait for pandas.
_HOMES = {"Market": "market", "Model": "models", "PriceIndex": "indices", "read_index": "indices"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'replication' has no attribute {name!r}")
    return getattr(import_module(f"replication.{_HOMES[name]}"), name)
