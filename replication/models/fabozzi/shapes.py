"""Ready-made shapes for the long-run mean and the volatility."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import Array, Numbers, between, finite, non_negative, positive
from replication.errors import InputError


@dataclass(frozen=True)
class SeasonalWave:
    r"""A yearly cycle to add to the long-run mean, :math:`a \sin 2\pi t + b \cos 2\pi t`.

    Call it with :math:`t` in years since the trend's origin.

    Attributes:
        sine: :math:`a`, in the log level.
        cosine: :math:`b`, in the log level.
    """

    sine: float
    cosine: float

    def __post_init__(self) -> None:
        finite("sine", self.sine)
        finite("cosine", self.cosine)

    def __call__(self, time: ArrayLike) -> Numbers:
        angle = 2 * np.pi * finite("time", time)
        return self.sine * np.sin(angle) + self.cosine * np.cos(angle)


@dataclass(frozen=True)
class ScenarioPath:
    """A smooth long-run mean through given index levels, such as a stress scenario.

    Call it with a time. It returns logs, by a shape-preserving cubic, and refuses times outside its
    range.

    Attributes:
        times: Years since the trend's origin.
        levels: The long-run mean at each, in index points.

    Raises:
        InputError: Unless there are two times or more, increasing, with one level each.
    """

    times: Sequence[float]
    levels: Sequence[float]

    def __post_init__(self) -> None:
        times, levels = finite("times", self.times), positive("levels", self.levels)
        if times.size < 2 or times.shape != levels.shape or np.any(np.diff(times) <= 0):
            raise InputError("times must increase, and have one level each, two or more in all")

    def __call__(self, time: ArrayLike) -> Numbers:
        from scipy.interpolate import PchipInterpolator

        name = "time plus maturity, on this scenario path,"
        within = between(name, time, self.times[0] - 1e-9, self.times[-1] + 1e-9)
        return PchipInterpolator(self.times, np.log(self.levels))(within)


@dataclass(frozen=True)
class PiecewiseVolatility:
    r"""A volatility that is constant between given times, for the :math:`\sigma_t` of (7).

    Attributes:
        breaks: The times at which it changes, in years since the trend's origin.
        values: Volatilities per year: ``values[0]`` until ``breaks[0]``, then ``values[1]``, and so
            on.
        yearly: Whether the breaks are fractions of a year, and the pattern repeats.

    Raises:
        InputError: Unless `breaks` increase, and `values` has one more entry.
    """

    breaks: Sequence[float]
    values: Sequence[float]
    yearly: bool = False

    def __post_init__(self) -> None:
        breaks = (
            between("breaks", self.breaks, 0, 1) if self.yearly else finite("breaks", self.breaks)
        )
        if non_negative("values", self.values).size != breaks.size + 1:
            raise InputError("values must have one more entry than breaks")
        if np.any(np.diff(breaks) <= 0):
            raise InputError("breaks must increase")

    def decayed_integral(self, start: float, end: float, power: int, decay: float) -> float:
        r"""The integral of a power of the volatility, with earlier times fading: see (9).

        .. math:: \int_s^T \sigma_u^n e^{-k (T - u)}\,du

        Args:
            start: :math:`s`, in years since the trend's origin.
            end: :math:`T`, likewise.
            power: :math:`n`, which is 1 for the risk premium and 2 for the variance.
            decay: :math:`k` per year, which in (9) is `power` times θ.

        Returns:
            The integral, in closed form.
        """
        breaks: Array = np.array(self.breaks, dtype=float)
        inner = breaks
        if self.yearly:
            inner = np.add.outer(np.arange(np.floor(start), end), np.r_[0, breaks]).ravel()
        edges = np.r_[start, inner[(inner > start) & (inner < end)], end]
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        pieces = np.searchsorted(breaks, middles % 1 if self.yearly else middles)
        weights = np.exp(decay * (edges[1:] - end)) * widths * exprel(-decay * widths)
        return float(np.take(self.values, pieces) ** power @ weights)
