"""Parameter checks whose errors name the parameter, and numpy's scalar-or-array convention."""

from collections.abc import Collection
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replication.errors import InputError

Array: TypeAlias = NDArray[np.float64]
# A float for scalar arguments and an array otherwise, which static types cannot express.
Numbers: TypeAlias = Any
Seed: TypeAlias = int | np.random.Generator


def finite(name: str, value: ArrayLike) -> Array:
    try:
        if np.asarray(value).dtype.kind in "USb":
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    return _require(name, array, np.isfinite(array), "a finite number")


def positive(name: str, value: ArrayLike) -> Array:
    array = finite(name, value)
    return _require(name, array, array > 0, "above zero")


def non_negative(name: str, value: ArrayLike) -> Array:
    array = finite(name, value)
    return _require(name, array, array >= 0, "zero or more")


def between(name: str, value: ArrayLike, low: float, high: float) -> Array:
    array = finite(name, value)
    return _require(name, array, (array >= low) & (array <= high), f"from {low:g} to {high:g}")


def whole_number(name: str, value: object, minimum: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)


def one_of(name: str, value: object, choices: Collection[object]) -> None:
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def unwrap(values: ArrayLike) -> Numbers:
    """A float for a scalar, otherwise the array."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def _require(name: str, array: Array, holds: ArrayLike, requirement: str) -> Array:
    if not np.all(holds):
        raise InputError(f"{name} must be {requirement}, not {array[~np.asarray(holds)].flat[0]:g}")
    return array
