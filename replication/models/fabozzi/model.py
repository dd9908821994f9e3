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
    r"""A log index that reverts to a trend, as an Ornstein–Uhlenbeck process: (1) to (9).

    .. math:: dY = [\Psi' - \lambda\sigma - \theta (Y - \Psi)]\,dt + \sigma\,dW

    Here :math:`Y` is the log index and :math:`\Psi_t = \alpha + \beta t + \text{shape}(t)`. Prices
    take the market price of risk λ, which lowers the drift by λσ a year: a number, or a function of
    maturity such as :class:`RiskPrices`. A λ of zero gives real-world expectations. ``IPD_MODEL``
    holds Table 2's estimates, with time 1 at the end of 1946.

    Checked against a fine Euler simulation of (4) and (7), and Black–Scholes at θ = 0.

    Attributes:
        alpha: The trend's log level at time zero.
        beta: Its growth per year.
        theta: The speed of reversion, per year; zero gives a random walk with drift.
        sigma: The volatility per year, or a :class:`PiecewiseVolatility`.
        shape: Any smooth function of time to add to the line, such as a :class:`SeasonalWave` or,
            with α = β = 0, a :class:`ScenarioPath`.

    Raises:
        InputError: If `theta` or `sigma` is negative, or `shape` is not a function.

    Example:
        >>> from replication.models.fabozzi import TrendReversion
        >>> from replication.rates import ZeroCurve
        >>> model = TrendReversion(alpha=4.6, beta=0.05, theta=0.2, sigma=0.1)
        >>> state = {"level": 100, "time": 0, "maturity": 2, "risk_price": 0.3}
        >>> round(model.futures(**state), 2)
        105.73
        >>> round(model.option("put", 100, ZeroCurve.flat(0.03), **state), 2)
        2.33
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
        r"""The trend :math:`\Psi_t` to which the log index reverts.

        Args:
            time: Years since the trend's origin.

        Returns:
            A log level.
        """
        time = finite("time", time)
        added = 0 if self.shape is None else finite("shape", self.shape(time))
        return unwrap(self.alpha + self.beta * time + added)

    def log_moments(
        self, level: ArrayLike, time: float, maturity: ArrayLike, risk_price: RiskPrice = 0.0
    ) -> tuple[Numbers, Numbers]:
        """The mean and variance of the future log index: (6), (9), and (18) corrected.

        Args:
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years from now.
            risk_price: The market price of risk λ, or a function that gives it by maturity.

        Returns:
            The mean and the variance at `maturity`. The variance is for the whole span, not per
            year.
        """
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
        r"""The futures price on the index's level: (10), (11) and (14).

        It is :math:`F = \exp(m + v/2)`, with the :meth:`log_moments` :math:`m` and :math:`v`.

        Args:
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years to settlement.
            risk_price: The market price of risk λ, or a function that gives it by maturity.

        Returns:
            The price, in index points.
        """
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
        r"""The futures price on one year's index return, which is what Eurex settles.

        It is :math:`E[100\,X_T / X_{T-1}]`, convexity included.

        Args:
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years to the end of the contract's year.
            risk_price: The market price of risk λ, or a function that gives it by maturity.
            base_level: The index at the start of the contract's year, if that has begun.

        Returns:
            The price, at which 100 stands for a return of zero.

        Raises:
            InputError: If `maturity` is under a year and there is no `base_level`.

        Example:
            Section 5.3's settlement price, for an index that goes from 652.5 to 730.5:

            >>> from replication.models.fabozzi import IPD_MODEL
            >>> round(IPD_MODEL.annual_return_futures(730.5, time=0, maturity=0, base_level=652.5))
            112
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
        """The value of a European option on the index, by Black's formula: (15).

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points.
            curve: Today's zero curve, for discounting.
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years to expiry.
            risk_price: The market price of risk λ, or a function that gives it by maturity.

        Returns:
            The present value, in index points.
        """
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
        """A total return swap's fair spread over the floating rate: (12) and (13).

        The notional resets to the index at each payment.

        Args:
            curve: Today's zero curve, for discounting and the floating rate.
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years from now to the last payment.
            risk_price: The market price of risk λ: one number, or a function of maturity.
            payments_per_year: How often both legs pay.
            as_printed: Changes nothing: (13) and its restatement (A.8) are right in print.
            start: Years from now to the swap's beginning.

        Returns:
            The spread per year. The paper's δ is per period, and is multiplied here by
            `payments_per_year`.

        Raises:
            InputError: If `maturity` does not fall on a payment date, or `risk_price` is an array.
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
        """The market price of risk at which the model's futures price, (11), equals a quote.

        The log price is linear in λ, so there is no search.

        Args:
            futures: The quote, in index points.
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            maturity: Years to settlement.

        Returns:
            λ, held constant up to `maturity`.

        Raises:
            InputError: If σ is zero, so that no λ can move the price.
        """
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
        """Simulate the index by its exact transition, so that steps may be of any length.

        Args:
            level: The index today, in points.
            time: Today, in years since the trend's origin.
            dates: Years from now, above zero and increasing.
            risk_price: The market price of risk λ, or a function that gives it by maturity.
            paths: How many to draw.
            seed: A whole number, or a NumPy generator.

        Returns:
            Index levels, shaped (paths, dates).
        """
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
        """The real-world mean of the future log index, by (17) and (18) as printed.

        It is right only when `time` is zero; :meth:`log_moments` has the correct one.

        Args:
            level: The index today, in points.
            time: Years since the trend's origin, which the printed formula leaves out.
            maturity: Years from now.

        Returns:
            A log level.
        """
        same_shape(level=level, maturity=maturity)
        maturity = non_negative("maturity", maturity)
        gap = np.log(positive("level", level)) - self.alpha
        return unwrap(self.alpha + self.beta * maturity + gap * np.exp(-self.theta * maturity))

    def return_covariance(
        self, first: float, second: float, period: float, as_printed: bool = False
    ) -> float:
        """The covariance of two log returns, conditional on time zero: (19).

        Args:
            first: When one return starts, in years since the trend's origin.
            second: When the other starts.
            period: The length of each, in years.
            as_printed: Keep the slip in the branch for returns that overlap.

        Returns:
            The covariance of the returns over `period`, not per year.

        Raises:
            InputError: If that branch is taken as printed, and σ varies or θ is zero.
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
        r"""The long-run autocorrelation of returns that do not overlap, at constant volatility.

        .. math:: -\tfrac12 (1 - e^{-\theta\tau}) e^{-\theta\tau (k - 1)}

        Args:
            lag: How many periods apart the returns start, :math:`k`, from 1.
            period: The length :math:`\tau` of each return, in years.

        Returns:
            The autocorrelation, which is never positive.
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
