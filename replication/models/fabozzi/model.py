"""The process and its closed-form prices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from replication._checks import (
    Array,
    Numbers,
    Seed,
    finite,
    non_negative,
    positive,
    random_generator,
    same_shape,
    simulation_size,
    single,
    unwrap,
    whole_number,
)
from replication.errors import InputError
from replication.models.fabozzi.shapes import PiecewiseVolatility
from replication.numerics import black, swap_spread
from replication.rates import ZeroCurve
from replication.rates.curve import require_curve

RiskPrice: TypeAlias = ArrayLike | Callable[[Array], Numbers]


@dataclass(frozen=True)
class TrendReversion:
    """:math:`dY = [\\Psi' - \\lambda\\sigma - \\theta (Y - \\Psi)]\\,dt + \\sigma\\,dW`, with
    :math:`Y` the log index and :math:`\\Psi_t = \\alpha + \\beta t + \\text{shape}(t)`: (1) to (9).

    Prices take the index `level`, `time` in years since the trend's origin, `maturity` in years
    from now, and `risk_price`, λ: a number, or a function of maturity such as
    :class:`RiskPrices`. A λ of zero gives real-world expectations.

    Checked against a fine Euler simulation of (4) and (7), and Black–Scholes at θ = 0.

    Attributes:
        alpha: The trend's log level at time zero.
        beta: Its growth per year.
        theta: The speed of reversion, per year; zero gives a random walk with drift.
        sigma: The volatility per year, or a :class:`PiecewiseVolatility`.
        shape: Any smooth function of time to add to the line, such as a :class:`SeasonalWave`
            or, with α = β = 0, a :class:`ScenarioPath`.
    """

    alpha: float
    beta: float
    theta: float
    sigma: float | PiecewiseVolatility
    shape: Callable[[Array], Numbers] | None = None

    def __post_init__(self) -> None:
        single("alpha", self.alpha)
        single("beta", self.beta)
        non_negative("theta", single("theta", self.theta))
        if not isinstance(self.sigma, PiecewiseVolatility):
            non_negative("sigma", single("sigma", self.sigma))
        if self.shape is not None and not callable(self.shape):
            raise InputError(f"shape must be a function of time, not {self.shape!r}")

    def long_run_mean(self, time: ArrayLike) -> Numbers:
        """:math:`\\Psi_t`, a log level."""
        time = finite("time", time)
        added = 0 if self.shape is None else finite("shape", self.shape(time))
        return unwrap(self.alpha + self.beta * time + added)

    def log_moments(
        self, level: ArrayLike, time: float, maturity: ArrayLike, risk_price: RiskPrice = 0.0
    ) -> tuple[Numbers, Numbers]:
        """The mean and variance of the log index at `maturity`: (6), (9), and (18) corrected."""
        same_shape(
            level=level,
            time=time,
            maturity=maturity,
            risk_price=None if callable(risk_price) else risk_price,
        )
        maturity = non_negative("maturity", maturity)
        gap = np.log(positive("level", level)) - self.long_run_mean(time)
        mean = self.long_run_mean(time + maturity) + gap * np.exp(-self.theta * maturity)
        premium = self._premium(time, maturity, risk_price)
        return unwrap(mean - premium), unwrap(self._integral(time, maturity, power=2))

    def futures(
        self, level: ArrayLike, time: float, maturity: ArrayLike, risk_price: RiskPrice = 0.0
    ) -> Numbers:
        """(10), (11) and (14): :math:`F = \\exp(m + v/2)`."""
        mean, variance = self.log_moments(level, time, maturity, risk_price)
        return unwrap(np.exp(mean + variance / 2))

    def annual_return_futures(
        self,
        level: float,
        time: float,
        maturity: float,
        risk_price: RiskPrice = 0.0,
        base_level: float | None = None,
    ) -> float:
        """:math:`E[100\\,X_T / X_{T-1}]`, which is what Eurex settles, convexity included.

        If the contract's year has begun, `base_level` is the index at its start.
        """
        level, maturity = single("level", level), single("maturity", maturity)
        mean, variance = self.log_moments(level, time, maturity, risk_price)
        if maturity < 1:
            if base_level is None:
                raise InputError("the contract's year has begun, so it needs base_level")
            return float(100 * np.exp(mean + variance / 2) / positive("base_level", base_level))
        base_mean, base_variance = self.log_moments(level, time, maturity - 1, risk_price)
        spread = variance + base_variance * (1 - 2 * np.exp(-self.theta))
        return float(100 * np.exp(mean - base_mean + spread / 2))

    def option(
        self,
        kind: str,
        strike: ArrayLike,
        curve: ZeroCurve,
        level: ArrayLike,
        time: float,
        maturity: ArrayLike,
        risk_price: RiskPrice = 0.0,
    ) -> Numbers:
        """A European ``"put"`` or ``"call"``: (15)."""
        same_shape(strike=strike, level=level, maturity=maturity)
        require_curve(curve)
        return black(
            kind,
            forward=self.futures(level, time, maturity, risk_price),
            strike=strike,
            variance=self.log_moments(level, time, maturity)[1],
            discount=curve.discount(maturity),
        )

    def swap_spread(
        self,
        curve: ZeroCurve,
        level: float,
        time: float,
        maturity: ArrayLike,
        risk_price: RiskPrice = 0.0,
        payments_per_year: int = 4,
        as_printed: bool = False,
        start: float = 0.0,
    ) -> Numbers:
        """(12) and (13): the total return swap's spread over the floating rate, per year.

        The paper's δ is per period, and is multiplied here by `payments_per_year`.
        `as_printed` changes nothing: (13) and its restatement (A.8) are right in print. The swap
        begins `start` years from now.
        """
        require_curve(curve)
        count = whole_number("payments_per_year", payments_per_year)
        if not callable(risk_price) and np.ndim(risk_price):
            raise InputError("risk_price must be one number here, or a RiskPrices curve")

        def spread(years: float) -> float:
            payments = (years - float(non_negative("start", start))) * count
            if abs(payments - max(round(payments), 1)) > 1e-6:
                raise InputError(f"maturity must fall on a payment date, and {years:g} does not")
            dates = start + np.arange(round(payments) + 1) / count
            return swap_spread(self.futures(level, time, dates, risk_price), curve.discount(dates))

        return unwrap(count * np.vectorize(spread, otypes=[float])(positive("maturity", maturity)))

    def implied_risk_price(
        self, futures: ArrayLike, level: ArrayLike, time: float, maturity: ArrayLike
    ) -> Numbers:
        """The λ at which (11) equals `futures`. The log price is linear in λ, so no search."""
        same_shape(futures=futures, level=level, maturity=maturity)
        exposure = self._integral(time, positive("maturity", maturity), power=1)
        if np.any(exposure == 0):
            raise InputError("sigma is zero, so no price of risk can move the futures price")
        expected = self.futures(level, time, maturity)
        return unwrap(np.log(expected / positive("futures", futures)) / exposure)

    def simulate(
        self,
        level: float,
        time: float,
        dates: ArrayLike,
        risk_price: RiskPrice = 0.0,
        paths: int = 10_000,
        seed: Seed = 0,
    ) -> Array:
        """Index levels at `dates`, in years from now, by the exact transition: a row a path."""
        dates = np.atleast_1d(positive("dates", dates))
        steps = positive("each step between dates", np.diff(dates, prepend=0))
        means = self.log_moments(level, time, dates, risk_price)[0]
        shape = (len(dates), simulation_size("paths", paths, each=len(dates)))
        noise = random_generator(seed).standard_normal(shape)
        noise *= np.sqrt(self._integral(time + dates - steps, steps, power=2))[:, None]
        previous = 0.0
        for row, kept in zip(noise, np.exp(-self.theta * steps), strict=True):
            row += kept * previous
            previous = row
        return np.exp(noise.T + means)

    def log_mean_as_printed(self, level: float, time: float, maturity: ArrayLike) -> Numbers:
        """The mean of (17) and (18) as printed, which is right only when `time` is zero."""
        same_shape(level=level, maturity=maturity)
        maturity = non_negative("maturity", maturity)
        gap = np.log(positive("level", level)) - self.alpha
        return unwrap(self.alpha + self.beta * maturity + gap * np.exp(-self.theta * maturity))

    def return_covariance(
        self, first: float, second: float, period: float, as_printed: bool = False
    ) -> float:
        """(19): the covariance of the log returns over `period` from `first` and from `second`.

        It is conditional on time zero. `as_printed` keeps the slip in the overlapping branch.
        """
        first, second = sorted(non_negative("first and second", [first, second]).tolist())
        positive("period", period)

        def levels(one: float, other: float) -> float:
            shared = self._integral(0, min(one, other), power=2)
            return float(shared * np.exp(-self.theta * abs(one - other)))

        if as_printed and second < first + period:
            return self._overlapping_covariance_as_printed(first, second, period)
        ends = levels(first + period, second + period) - levels(first + period, second)
        return ends - levels(first, second + period) + levels(first, second)

    def return_autocorrelation(self, lag: ArrayLike, period: float) -> Numbers:
        """The long-run autocorrelation of returns that do not overlap, at constant volatility.

        It is :math:`-\\frac12 (1 - e^{-\\theta\\tau}) e^{-\\theta\\tau (k - 1)}`: never positive.
        """
        same_shape(lag=lag, period=period)
        step = self.theta * positive("period", period)
        return unwrap(
            np.expm1(-step)
            / 2
            * np.exp(-step * non_negative("lag less one", finite("lag", lag) - 1))
        )

    def _overlapping_covariance_as_printed(self, t1: float, t2: float, tau: float) -> float:
        if isinstance(self.sigma, PiecewiseVolatility) or self.theta == 0:
            raise InputError("(19) as printed needs a constant sigma and a theta above zero")
        exponents = self.theta * np.array([2 * t1 + tau, -tau, 0, 2 * t1, 2 * t2])
        bracket = np.exp(exponents - self.theta * (t1 + t2 + tau)) @ [2, -2, 2, -1, -1]
        return float(self.sigma**2 / (2 * self.theta) * bracket)

    def _premium(self, time: float, maturity: Array, risk_price: RiskPrice) -> Array:
        value = risk_price(maturity) if callable(risk_price) else risk_price
        return finite("risk_price", value) * self._integral(time, maturity, power=1)

    def _integral(self, time: Numbers, maturity: ArrayLike, power: int) -> Array:
        """The two integrals of (9): of σ for the risk premium, and of σ² for the variance."""
        maturity, decay = np.asarray(maturity, dtype=float), power * self.theta
        if isinstance(self.sigma, PiecewiseVolatility):
            integral = np.vectorize(self.sigma.decayed_integral, otypes=[float])
            return integral(time, time + maturity, power, decay)
        return self.sigma**power * maturity * exprel(-decay * maturity)
