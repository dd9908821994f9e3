"""A fault in somebody's own model becomes a reason, so that the other models can go on."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from traceback import extract_tb

import numpy as np

from replication._arguments import naming_flags
from replication._checks import Array
from replication._text import shortened, text
from replication.errors import InsufficientDataError

_PACKAGE = Path(__file__).parents[1]


@contextmanager
def faults_named(model: type) -> Iterator[None]:
    """A fault in one of our own models is a bug, and stays loud."""
    is_ours = model.__module__.startswith("replication.")
    try:
        with nullcontext() if is_ours else prints_set_aside():
            yield
    except Exception as error:
        if isinstance(error, InsufficientDataError) or is_ours:
            raise
        raise InsufficientDataError(described(error)) from error


def prints_set_aside() -> AbstractContextManager[object]:
    """A command's standard output is for its results."""
    return redirect_stdout(sys.stderr) if naming_flags() else nullcontext()


def described(error: BaseException) -> str:
    """With the first place on the way to it that is neither in this package nor Python's own."""
    theirs = [
        f"{frame.name} ({Path(frame.filename).name}, line {frame.lineno})"
        for frame in extract_tb(error.__traceback__)
        if _PACKAGE not in Path(frame.filename).parents
        and not frame.filename.startswith("<frozen")
        and Path(frame.filename).name != "contextlib.py"
    ]
    message = shortened(text(error), 300)
    return f"{[*theirs, 'it'][0]} raised {type(error).__name__}" + f": {message}" * bool(message)


def checked_numbers(method: str, result: object, shape: tuple[int, ...], axes: str = "") -> Array:
    numbers = np.asarray(result)
    if numbers.dtype.kind not in "fiu":
        raise InsufficientDataError(f"{method} returned {type(result).__name__}, not real numbers")
    if numbers.shape != shape:
        raise InsufficientDataError(
            f"{method} returned the shape {numbers.shape}, not {axes}{' = ' * bool(axes)}{shape}"
        )
    if not np.isfinite(numbers).all():
        raise InsufficientDataError(f"{method} returned NaN or infinity")
    return numbers.astype(float, copy=False)
