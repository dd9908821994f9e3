"""From notebooks to a site: `build` runs them, and `page` is how they write."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from replication.publishing._building import build

__all__ = ["build"]


# A notebook that imports `page` should not wait seconds for papermill and nbformat.
def __getattr__(name: str) -> Any:
    if name != "build":
        raise AttributeError(f"module 'replication.publishing' has no attribute {name!r}")
    from replication.publishing._building import build

    return build
