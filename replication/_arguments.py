"""How a message names an argument: as Python has it, or as a flag under the command line."""

import os
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

# In the environment, so that a build's notebooks and a backtest's workers follow suit.
_AS_FLAGS = "REPLICATION_MESSAGES_NAME_FLAGS"
_HOLDERS: ContextVar[tuple[str, ...]] = ContextVar("holders", default=())


def argument(name: str, value: object = None, *, flag: str = "") -> str:
    """`rate=0.03`, or ``--rate 0.03``. Give the `flag` if it is not the name with hyphens."""
    if naming_flags():
        return _as_flag(flag or _flag_for(name, value, ""), value)
    return _as_keywords({name: value})


def arguments(values: Mapping[str, object], prefix: str = "") -> str:
    """Several that are given together. The command line puts `prefix` before each one's flag."""
    if naming_flags():
        return " ".join(_as_flag(_flag_for(n, v, prefix), v) for n, v in values.items())
    return _as_keywords(values)


def naming_flags() -> bool:
    return bool(os.environ.get(_AS_FLAGS))


@contextmanager
def as_flags() -> Iterator[None]:
    outermost = _AS_FLAGS not in os.environ
    os.environ[_AS_FLAGS] = "1"
    try:
        yield
    finally:
        if outermost:
            del os.environ[_AS_FLAGS]


@contextmanager
def passed_in(*holders: str) -> Iterator[None]:
    """Within it, Python's arguments are keys of a dictionary: `read_options={'returns': True}`."""
    token = _HOLDERS.set((*_HOLDERS.get(), *holders))
    try:
        yield
    finally:
        _HOLDERS.reset(token)


def _flag_for(name: str, value: object, prefix: str) -> str:
    word = "month_first" if name == "day_first" and value is False else name
    return f"--{prefix}{word.replace('_', '-')}"


def _as_flag(flag: str, value: object) -> str:
    if value is None or isinstance(value, bool):
        return flag
    words = [f"{k}={v}" for k, v in value.items()] if isinstance(value, Mapping) else [str(value)]
    return " ".join(f"{flag} {shlex.quote(word)}" for word in words)


def _as_keywords(values: Mapping[str, object]) -> str:
    if not (holders := _HOLDERS.get()):
        return f"`{', '.join(n if v is None else f'{n}={v!r}' for n, v in values.items())}`"
    entries = ", ".join(f"{n!r}: {'...' if v is None else repr(v)}" for n, v in values.items())
    for holder in reversed(holders[1:]):
        entries = f"{holder!r}: {{{entries}}}"
    return f"`{holders[0]}={{{entries}}}`"
