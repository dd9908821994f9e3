"""A zero-coupon curve, and its bootstrap from par yields."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    between,
    non_negative,
    positive,
    unwrap,
    whole_number,
)
from replication.errors import InputError


@dataclass(frozen=True)
class ZeroCurve:
    """Continuously compounded zero rates: :math:`P(0, T) = e^{-z(T) T}`.

    Log discount factors are linear between tenors, so forward rates are piecewise constant.
    The zero rate is flat before the first tenor and after the last.

    Attributes:
        tenors: Years, increasing.
        rates: The zero rate at each tenor, as a decimal.

    Raises:
        InputError: If the tenors are not positive and increasing, a rate is outside -0.5 to 1, or
            the two differ in length.

    Example:
        >>> from replication.rates import ZeroCurve
        >>> curve = ZeroCurve(tenors=[1, 5], rates=[0.03, 0.04])
        >>> round(curve.zero_rate(2), 5), round(curve.discount(5), 4)
        (0.03625, 0.8187)
    """

    tenors: Sequence[float]
    rates: Sequence[float]

    def __post_init__(self) -> None:
        tenors, rates = _term_structure(self.tenors, "rates", self.rates)
        object.__setattr__(self, "tenors", tuple(tenors.tolist()))
        object.__setattr__(self, "rates", tuple(rates.tolist()))

    @classmethod
    def flat(cls, rate: float) -> ZeroCurve:
        """The same continuously compounded rate at every maturity.

        Args:
            rate: A decimal a year: 0.035 is 3.5%.

        Returns:
            The flat curve.

        Raises:
            InputError: If the rate is outside -0.5 to 1.
        """
        return cls([1.0], [rate])

    @classmethod
    def from_par_yields(
        cls, tenors: ArrayLike, yields: ArrayLike, coupons_per_year: int = 2
    ) -> ZeroCurve:
        """Bootstrap a zero curve from the yields of bonds priced at par.

        It solves :math:`1 = (y_n/m) \\sum_{i \\le n} P_i + P_n` at every coupon date.
        Par yields are interpolated linearly to the coupon dates. A tenor inside the first
        coupon period earns simple interest. Checked by repricing the par bonds in QuantLib.

        Args:
            tenors: The bonds' maturities in years, increasing.
            yields: The par yield at each tenor, as a decimal a year.
            coupons_per_year: The number of coupons in a year, :math:`m`.

        Returns:
            The curve, with a zero rate at each coupon date and at each tenor before the first.

        Raises:
            InputError: If an argument is out of range, or the yields imply a negative bond price.
        """
        tenors, yields = _term_structure(tenors, "yields", yields)
        step = 1 / whole_number("coupons_per_year", coupons_per_year)
        dates = step * np.arange(1, np.ceil(tenors[-1] / step - 1e-9) + 1)
        bills = tenors < step - 1e-9
        discounts = list(1 / (1 + yields[bills] * tenors[bills]))
        annuity = 0.0
        for coupon in step * np.interp(dates, tenors, yields):
            discounts.append((1 - coupon * annuity) / (1 + coupon))
            annuity += discounts[-1]
        if min(discounts) <= 0:
            raise InputError("yields rise too steeply to be par yields: a bond price is negative")
        knots = np.concatenate([tenors[bills], dates])
        return cls(knots.tolist(), (-np.log(discounts) / knots).tolist())

    def zero_rate(self, maturity: ArrayLike) -> Numbers:
        """The continuously compounded rate from now to `maturity`.

        Args:
            maturity: Years from now: a number or an array.

        Returns:
            A decimal a year, in the shape of `maturity`.

        Raises:
            InputError: If a maturity is negative.
        """
        tenors = np.array(self.tenors)
        years = np.clip(non_negative("maturity", maturity), tenors[0], tenors[-1])
        return unwrap(np.interp(years, tenors, tenors * self.rates) / years)

    def discount(self, maturity: ArrayLike) -> Numbers:
        """Today's price of one unit paid at `maturity`.

        Args:
            maturity: Years from now: a number or an array.

        Returns:
            The discount factor, in the shape of `maturity`.

        Raises:
            InputError: If a maturity is negative.
        """
        return unwrap(np.exp(-self.zero_rate(maturity) * np.asarray(maturity, dtype=float)))


def require_curve(curve: object) -> None:
    if not isinstance(curve, ZeroCurve):
        raise InputError(f"curve must be a ZeroCurve, such as ZeroCurve.flat(0.035), not {curve!r}")


def _term_structure(tenors: ArrayLike, name: str, values: ArrayLike) -> tuple[Array, Array]:
    years = positive("tenors", tenors)
    rates = between(f"{name} (decimals: 0.035 is 3.5%)", values, -0.5, 1)
    if years.ndim != 1 or years.size == 0 or years.shape != rates.shape:
        raise InputError(f"tenors and {name} must be lists of the same length, not empty")
    if np.any(np.diff(years) <= 0):
        raise InputError(f"tenors must increase, but are {years.tolist()}")
    return years, rates
