"""How a message names an argument: as Python has it, or as a flag under the command line."""

import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager

# In the environment, so that a build's notebooks and a backtest's workers follow suit.
_AS_FLAGS = "REPLICATION_MESSAGES_NAME_FLAGS"


def argument(name: str, value: object = None, *, flag: str = "") -> str:
    """`rate=0.03`, or ``--rate 0.03``. Give the `flag` if it is not the name with hyphens."""
    if not os.environ.get(_AS_FLAGS):
        return f"`{name}`" if value is None else f"`{name}={value!r}`"
    flag = flag or f"--{name.replace('_', '-')}"
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"


@contextmanager
def as_flags() -> Iterator[None]:
    outermost = _AS_FLAGS not in os.environ
    os.environ[_AS_FLAGS] = "1"
    try:
        yield
    finally:
        if outermost:
            del os.environ[_AS_FLAGS]
