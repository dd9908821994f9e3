"""What a claim's function returns when the paper prints no single number."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication.numerics import Estimate

# A true statement fails this test once in 16,000 seeds.
_STANDARD_ERRORS = 4
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Finding:
    holds: bool | np.bool_
    evidence: str


@dataclass(frozen=True)
class Curves:
    """Our points beside those of a paper's figure. The claim's value is their widest gap.

    `error` is how far a point read from that figure may be off, and joins the tolerance.
    """

    ours: ArrayLike
    theirs: ArrayLike
    error: float


def same(first: ArrayLike, second: ArrayLike, labels: str) -> Finding:
    """Whether two routes agree to round-off. `labels` has a {} for each, at their widest gap."""
    one, other = (np.ravel(each) for each in np.broadcast_arrays(first, second))
    worst = np.argmax(np.abs(one - other))
    holds = abs(one[worst] - other[worst]) <= _ROUND_OFF * max(1, abs(other[worst]))
    shown = (f"{round(float(each[worst]), 10) + 0:.5g}" for each in (one, other))
    return Finding(holds, labels.format(*shown))


def matches_simulation(formula: float, simulated: Estimate) -> Finding:
    return Finding(
        abs(formula - simulated.value) <= _STANDARD_ERRORS * simulated.standard_error,
        f"formula {formula:.5g}, simulation {simulated.value:.5g} ± {simulated.standard_error:.2g}",
    )


def monotone(values: ArrayLike, direction: int, what: str) -> Finding:
    """Whether `values` rise (+1) or fall (−1) at every step. `what` has a {} for each end."""
    steps = np.asarray(values, dtype=float)
    return Finding(np.all(direction * np.diff(steps) > 0), what.format(steps[0], steps[-1]))
