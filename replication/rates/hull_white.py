"""The one-factor Hull–White model of the short rate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import Array, Numbers, finite, non_negative, same_shape, single, unwrap
from replication.rates.curve import ZeroCurve, require_curve

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class HullWhite:
    """The one-factor Hull–White model of the short rate, fitted to today's curve.

    It is :math:`dr = (\\theta(t) - \\kappa r)\\,dt + \\sigma\\,dZ`, with θ chosen to fit `curve`.
    The rate is written as a deterministic part plus a factor :math:`x` that starts at zero and
    follows :math:`dx = -\\kappa x\\,dt + \\sigma\\,dZ`, so θ is never differentiated out of the
    curve. Every formula holds at :math:`\\kappa = 0` and :math:`\\sigma = 0`. Checked against
    QuantLib, and by repricing the curve in simulation.

    Attributes:
        curve: Today's zero curve.
        mean_reversion: κ, per year.
        volatility: σ, in absolute terms: 0.01 is one percentage point a year.

    Raises:
        InputError: If `curve` is not a :class:`ZeroCurve`, or κ or σ is negative.

    Example:
        >>> from replication.rates import HullWhite, ZeroCurve
        >>> model = HullWhite(ZeroCurve.flat(0.04), mean_reversion=0.1, volatility=0.01)
        >>> round(model.duration(5), 4), round(model.bond(0, 5, factor=0), 4)
        (3.9347, 0.8187)
    """

    curve: ZeroCurve
    mean_reversion: float = 0.0
    volatility: float = 0.0

    def __post_init__(self) -> None:
        require_curve(self.curve)
        for name in ("mean_reversion", "volatility"):
            non_negative(name, single(name, getattr(self, name)))

    def duration(self, years: ArrayLike) -> Numbers:
        """The sensitivity of a zero-coupon bond's log price to a fall in the short rate.

        Args:
            years: The bond's time to maturity, :math:`T`, in years: a number or an array.

        Returns:
            :math:`B(T) = (1 - e^{-\\kappa T})/\\kappa` in years, in the shape of `years`.

        Raises:
            InputError: If `years` is negative.
        """
        return unwrap(self._duration(non_negative("years", years)))

    def factor_variance(self, years: ArrayLike) -> Numbers:
        """The variance of the short rate `years` ahead.

        Args:
            years: The horizon, in years: a number or an array.

        Returns:
            The variance of the rate as a decimal, in the shape of `years`.

        Raises:
            InputError: If `years` is negative.
        """
        years = non_negative("years", years)
        return unwrap(self.volatility**2 * years * exprel(-2 * self.mean_reversion * years))

    def integral_variance(self, years: ArrayLike) -> Numbers:
        """The variance of the short rate's integral, the log of the money-market account.

        This is equation (39) of van Bragt et al.

        Args:
            years: The horizon :math:`T`, in years: a number or an array.

        Returns:
            The variance of :math:`\\int_0^T r\\,dt`, in the shape of `years`.

        Raises:
            InputError: If `years` is negative.
        """
        return unwrap(self.volatility**2 * self._duration_integral(non_negative("years", years), 2))

    def integral_covariance(self, until: ArrayLike, maturity: ArrayLike) -> Numbers:
        """The covariance of the rate's Brownian motion with the short rate's integral.

        Args:
            until: The time at which :math:`Z` is taken, in years.
            maturity: The end of the integral, :math:`T`, in years.

        Returns:
            The covariance of :math:`Z` with :math:`\\int_0^T r\\,dt`; arrays are broadcast.

        Raises:
            InputError: If a time is negative, or the shapes do not match.
        """
        same_shape(until=until, maturity=maturity)
        maturity = non_negative("maturity", maturity)
        left = maturity - non_negative("until", until)
        whole = self._duration_integral(maturity, power=1)
        # What Z does after maturity cannot move the integral.
        rest = self._duration_integral(np.maximum(left, 0), power=1)
        return unwrap(self.volatility * (whole - rest))

    def bond(self, time: float, maturity: ArrayLike, factor: ArrayLike) -> Numbers:
        """The price at `time` of one unit paid at `maturity`, given the factor :math:`x`.

        Args:
            time: When the bond is priced, in years from today.
            maturity: When it pays, in years from today.
            factor: The short rate at `time` less its deterministic part, as a decimal.

        Returns:
            The zero-coupon bond's price; arrays are broadcast.

        Raises:
            InputError: If `time` is negative or after `maturity`, or the shapes do not match.
        """
        same_shape(time=time, maturity=maturity, factor=factor)
        left = finite("maturity", maturity) - non_negative("time", time)
        non_negative("maturity less time", left)
        variance = self.integral_variance
        convexity = (variance(left) - variance(maturity) + variance(time)) / 2
        forward = self.curve.discount(maturity) / self.curve.discount(time)
        return unwrap(forward * np.exp(convexity - self.duration(left) * finite("factor", factor)))

    def _duration(self, years: Array) -> Array:
        return years * exprel(-self.mean_reversion * years)

    def _duration_integral(self, years: Array, power: int) -> Array:
        """The integral of B(u)**power from 0 to `years`."""
        kappa = self.mean_reversion
        # The closed forms cancel catastrophically for small κT, where quadrature is exact.
        small = kappa * years < 0.1
        points = years[..., None] * (_NODES + 1) / 2
        quadrature = years / 2 * (self._duration(points) ** power @ _WEIGHTS)
        if small.all():
            return quadrature
        duration = self._duration(years)
        closed = (years - duration) / kappa
        if power == 2:
            closed = (closed - duration**2 / 2) / kappa
        return np.where(small, quadrature, closed)
