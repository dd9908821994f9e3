"""The property spread, the four wealth equations and the bounds that follow from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    between,
    finite,
    one_of,
    positive,
    same_shape,
    single,
    unwrap,
)
from replication.errors import InputError

_SIDES = ("investor", "hedger")


def forward_price(
    spread: ArrayLike,
    maturity: ArrayLike,
    level: ArrayLike,
    rate: ArrayLike,
    income_yield: float = 0,
) -> Numbers:
    r"""The forward price on an index, from its property spread: (2).

    .. math:: F = S e^{(r + p - q)\tau}

    Args:
        spread: The property spread :math:`p` over the riskless rate, per year.
        maturity: Years to settlement, :math:`\tau`.
        level: The index today, in points.
        rate: The zero rate to `maturity`.
        income_yield: The rent :math:`q` per year that a price index leaves out; zero for a total
            return index.

    Returns:
        The forward price, in index points.
    """
    same_shape(spread=spread, maturity=maturity, level=level, rate=rate, income_yield=income_yield)
    growth = finite("spread", spread) + finite("rate", rate) - finite("income_yield", income_yield)
    return unwrap(positive("level", level) * np.exp(growth * positive("maturity", maturity)))


def property_spread(
    forward: ArrayLike,
    maturity: ArrayLike,
    level: ArrayLike,
    rate: ArrayLike,
    income_yield: float = 0,
) -> Numbers:
    r"""The spread over the riskless rate that a forward price implies: (2), solved for :math:`p`.

    Args:
        forward: The price, in index points.
        maturity: Years to settlement, :math:`\tau`.
        level: The index today, in points.
        rate: The zero rate to `maturity`.
        income_yield: The rent :math:`q` per year that a price index leaves out; zero for a total
            return index.

    Returns:
        The spread per year, on a total return basis.

    Example:
        >>> from replication.models.syz_vanini import property_spread
        >>> spread = property_spread(90, maturity=3, level=100, rate=0.05, income_yield=0.04)
        >>> round(spread, 4)
        -0.0451
    """
    same_shape(
        forward=forward, maturity=maturity, level=level, rate=rate, income_yield=income_yield
    )
    carry = forward_price(0, maturity, level, rate, income_yield)
    return unwrap(np.log(positive("forward", forward) / carry) / np.asarray(maturity))


def wealth_with_derivative(
    side: str, final_level: ArrayLike, spread: float, maturity: float, level: float, rate: float
) -> Numbers:
    r"""The final wealth of an investor or a hedger who trades the forward: (3) and (14).

    Args:
        side: The ``"investor"``, (3), holds cash and buys the forward. The ``"hedger"``, (14),
            holds property and sells it forward.
        final_level: The total return index at `maturity`, in points.
        spread: The property spread :math:`p` over the riskless rate, per year.
        maturity: Years to settlement, :math:`\tau`.
        level: The index today, which is also the starting wealth.
        rate: The zero rate to `maturity`.

    Returns:
        Wealth at `maturity`, in index points.
    """
    one_of("side", side, _SIDES)
    same_shape(final_level=final_level, spread=spread, maturity=maturity, level=level, rate=rate)
    final, forward = (
        finite("final_level", final_level),
        forward_price(spread, maturity, level, rate),
    )
    if side == "investor":
        return unwrap(level * np.exp(rate * maturity) + final - forward)
    return unwrap(np.zeros_like(final) + forward)


@dataclass(frozen=True)
class Frictions:
    """What it costs to trade buildings, as fractions of their value.

    Checked by showing that the four wealth equations break even at the bounds. ``UK_FRICTIONS`` and
    ``UK_ALPHA`` are the paper's estimates for UK housing.

    Attributes:
        buy: :math:`k_{1b}`, the buyer's transaction costs.
        sell: :math:`k_{1s}`, the seller's.
        time: :math:`k_2`, the cost of the time that a deal takes, each way.
        short_sale: :math:`k_3`, the cost of being unable to sell short.
    """

    buy: float
    sell: float
    time: float
    short_sale: float

    def __post_init__(self) -> None:
        for name in ("buy", "sell", "time", "short_sale"):
            between(name, single(name, getattr(self, name)), 0, 1)

    def wealth_with_property(
        self, side: str, final_level: ArrayLike, maturity: float, level: float, rate: float
    ) -> Numbers:
        """The final wealth of an investor or a hedger who trades buildings: (1) and (13).

        Args:
            side: The ``"investor"``, (1), buys now and sells at `maturity`. The ``"hedger"``, (13),
                sells now and buys back.
            final_level: The total return index at `maturity`, in points.
            maturity: Years between the two deals.
            level: The index today, which is also the starting wealth.
            rate: The zero rate to `maturity`.

        Returns:
            Wealth at `maturity`, in index points.
        """
        one_of("side", side, _SIDES)
        same_shape(final_level=final_level, maturity=maturity, level=level, rate=rate)
        final, cash = finite("final_level", final_level), forward_price(0, maturity, level, rate)
        buying, selling = self.buy + self.time, self.sell + self.time
        if side == "investor":
            return unwrap(cash - (1 + buying) * cash + (1 - selling) * final)
        return unwrap((1 - selling - self.short_sale) * cash - buying * final)

    def spread_bounds(self, maturity: ArrayLike, alpha: float) -> tuple[Numbers, Numbers]:
        r"""The arbitrage-free bounds on the property spread: (17) and (12).

        The riskless rate cancels from both.

        .. math::
            \underline p &= \ln[1 - k_{1s} - k_2 - k_3 - (k_{1b} + k_2) e^{\alpha\tau}] / \tau \\
            \bar p &= \ln[1 + k_{1b} + k_2 + (k_{1s} + k_2) e^{\alpha\tau}] / \tau

        Args:
            maturity: Years to settlement, :math:`\tau`.
            alpha: The total return index's expected growth per year above the riskless rate, as
                from :func:`estimate_alpha`.

        Returns:
            The lowest and the highest spread, per year.

        Raises:
            InputError: Where the lower bound does not exist. :meth:`upper_spread` exists at every
                maturity.

        Example:
            >>> from replication.models.syz_vanini import UK_ALPHA, UK_FRICTIONS
            >>> lowest, highest = UK_FRICTIONS.spread_bounds(maturity=3, alpha=UK_ALPHA)
            >>> print(f"{lowest:.2%} to {highest:.2%}")
            -12.48% to 5.87%
        """
        lower, _ = self._multiples(maturity, alpha)
        if np.any(lower <= 0):
            years = np.broadcast_to(np.asarray(maturity), lower.shape)[lower <= 0].flat[0]
            raise InputError(
                f"the lower bound does not exist at a maturity of {years:g} years: selling and "
                "buying back would cost more than the property is worth, so no spread is too low"
            )
        return unwrap(np.log(lower) / np.asarray(maturity)), self.upper_spread(maturity, alpha)

    def upper_spread(self, maturity: ArrayLike, alpha: float) -> Numbers:
        r"""The highest property spread that an investor pays before turning to buildings: (12).

        Args:
            maturity: Years to settlement, :math:`\tau`.
            alpha: The total return index's expected growth per year above the riskless rate, as
                from :func:`estimate_alpha`.

        Returns:
            The upper bound of :meth:`spread_bounds` alone, per year.
        """
        return unwrap(np.log(self._multiples(maturity, alpha)[1]) / np.asarray(maturity))

    def forward_bounds(
        self,
        maturity: ArrayLike,
        alpha: float,
        level: float,
        rate: ArrayLike,
        income_yield: float = 0,
    ) -> tuple[Numbers, Numbers]:
        r"""The arbitrage-free bounds on the forward price: (17) and (12), through (2).

        Args:
            maturity: Years to settlement, :math:`\tau`.
            alpha: The total return index's expected growth per year above the riskless rate, as
                from :func:`estimate_alpha`.
            level: The index today, in points.
            rate: The zero rate to `maturity`.
            income_yield: The rent :math:`q` per year that a price index leaves out; zero for a
                total return index.

        Returns:
            The lowest and the highest price, in index points. Where (17) does not exist, the lowest
            is zero.
        """
        lower, upper = self._multiples(maturity, alpha)
        carry = forward_price(0, maturity, level, rate, income_yield)
        return unwrap(carry * np.maximum(lower, 0)), unwrap(carry * upper)

    def lower_bound_horizon(self, alpha: float) -> float:
        """The maturity at which a rising market ends the lower bound on the spread, (17).

        Args:
            alpha: The total return index's expected growth per year above the riskless rate, as
                from :func:`estimate_alpha`.

        Returns:
            Years; infinite if the bound never ends, and zero if the costs leave none at the start.
        """
        proceeds, buying = 1 - self.sell - self.time - self.short_sale, self.buy + self.time
        if proceeds <= buying:
            return 0.0
        if single("alpha", alpha) <= 0 or buying == 0:
            return np.inf
        return float(np.log(proceeds / buying) / alpha)

    def _multiples(self, maturity: ArrayLike, alpha: float) -> tuple[Array, Array]:
        """The bounds as multiples of the cash-and-carry forward, using (10)."""
        same_shape(maturity=maturity, alpha=alpha)
        growth = np.exp(between("alpha", alpha, -1, 1) * positive("maturity", maturity))
        buying, selling = self.buy + self.time, self.sell + self.time
        lower = 1 - selling - self.short_sale - buying * growth
        return np.asarray(lower), np.asarray(1 + buying + selling * growth)


# The paper's estimates for UK housing.
UK_FRICTIONS = Frictions(buy=0.0515, sell=0.0411, time=0.0446, short_sale=0.1183)
UK_ALPHA = 0.0398
