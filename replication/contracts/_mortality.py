"""When a lifetime mortgage ends."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from replication._checks import between, single

LONGEST_YEARS = 50


class Exits(tuple[float, ...]):
    """The probability that a loan ends in each year, from year 1.

    Attributes:
        notices: What the reader left out or changed on the way in.
    """

    notices: tuple[str, ...]

    def __new__(cls, probabilities: Iterable[float], notices: Iterable[str] = ()) -> Self:
        exits = super().__new__(cls, probabilities)
        exits.notices = tuple(notices)
        return exits


@dataclass(frozen=True)
class Gompertz:
    """Gompertz's law of mortality, with Makeham's constant for other ways in which a loan ends.

    The force of exit at age :math:`x` is :math:`c + e^{(x - m)/b}/b`. It has no default
    parameters, since they depend on the population.

    Attributes:
        modal_age: :math:`m`, the commonest age at death, in years.
        dispersion: :math:`b`, the years over which mortality grows by a factor of :math:`e`.
        other_exits: :math:`c`, the yearly rate of moving into care or repaying early.

    Example:
        >>> from replication.contracts import Gompertz
        >>> exits = Gompertz(modal_age=88, dispersion=10).exits(70)
        >>> len(exits), round(sum(exits), 6), round(exits[0], 4)
        (45, 1.0, 0.0172)
    """

    modal_age: float
    dispersion: float
    other_exits: float = 0.0

    def __post_init__(self) -> None:
        limits = {"modal_age": (40, 120), "dispersion": (1, 30), "other_exits": (0, 0.5)}
        for name, (least, most) in limits.items():
            between(name, single(name, getattr(self, name)), least, most)

    def exits(self, age: float) -> tuple[float, ...]:
        """The probability that the loan ends in each coming year.

        Args:
            age: The borrower's, in years, on the valuation date.

        Returns:
            Probabilities that sum to one. The last takes all that is left, once that is under
            a millionth or after 50 years.
        """
        now = float(between("age", single("age", age), 18, 120))
        years = np.arange(LONGEST_YEARS)
        hazard = np.exp((now - self.modal_age) / self.dispersion) * np.expm1(
            years / self.dispersion
        )
        alive = np.exp(-hazard - self.other_exits * years)
        return tuple((-np.diff(alive[alive >= 1e-6], append=0)).tolist())
