"""At-the-money swaptions under Hull–White, and the model's calibration to them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from replication._checks import between, positive
from replication.errors import InputError, InsufficientDataError
from replication.rates.curve import ZeroCurve
from replication.rates.hull_white import HullWhite


@dataclass(frozen=True, eq=False)
class SwaptionFit:
    """A Hull–White model calibrated to swaptions, with its errors.

    Attributes:
        model: The best fit.
        table: ``expiry``, ``tenor``, the quoted ``volatility``, the ``model``'s and its ``error``.
        standard_errors: Of ``mean_reversion`` and ``volatility``, from the fit's Jacobian.
    """

    model: HullWhite
    table: pd.DataFrame
    standard_errors: dict[str, float]


def swaption(model: HullWhite, expiry: float, tenor: int, strike: float | None = None) -> float:
    """A payer swaption on a unit notional with annual payments, by Jamshidian's decomposition.

    Checked against QuantLib.

    Args:
        model: The model of the short rate.
        expiry: Years until the option expires and the swap starts.
        tenor: The swap's length, in whole years.
        strike: The fixed rate, as a decimal a year. Defaults to the forward swap rate.

    Returns:
        Today's price, as a fraction of the notional.

    Raises:
        InputError: If `expiry` is not above zero, `tenor` is not a whole number above zero, or
            `strike` is outside -0.1 to 1.
    """
    from scipy.optimize import brentq

    dates, annuity, forward = _forward_swap(model.curve, expiry, tenor)
    rate = forward if strike is None else float(between("strike", strike, -0.1, 1))
    if model.volatility == 0:
        return max(annuity * (forward - rate), 0.0)
    coupons = np.full(len(dates), rate)
    coupons[-1] += 1
    at_zero, durations = model.bond(expiry, dates, 0.0), model.duration(dates - expiry)
    critical = brentq(lambda x: coupons @ (at_zero * np.exp(-durations * x)) - 1, -5, 5, xtol=1e-14)
    strikes = at_zero * np.exp(-durations * critical) * model.curve.discount(expiry)
    bonds = model.curve.discount(dates)
    deviation = durations * np.sqrt(model.factor_variance(expiry))
    d1 = np.log(bonds / strikes) / deviation + deviation / 2
    return float(coupons @ (strikes * ndtr(deviation - d1) - bonds * ndtr(-d1)))


def swaption_volatility(model: HullWhite, expiry: float, tenor: int) -> float:
    """The Black volatility of the model's at-the-money swaption.

    Args:
        model: The model of the short rate.
        expiry: Years until the option expires and the swap starts.
        tenor: The swap's length, in whole years.

    Returns:
        The lognormal volatility of the swap rate, as a decimal a year.

    Raises:
        InputError: If `expiry` is not above zero, or `tenor` is not a whole number above zero.
        InsufficientDataError: If the forward swap rate is too low to have a Black volatility.
    """
    _, annuity, forward = _forward_swap(model.curve, expiry, tenor)
    price = swaption(model, expiry, tenor)
    if price >= annuity * forward:
        raise InsufficientDataError(
            f"the {expiry:g} by {tenor:g} year forward swap rate of {forward:.2%} is too low "
            "for this price to have a Black volatility"
        )
    return float(2 * ndtri((price / (annuity * forward) + 1) / 2) / np.sqrt(expiry))


def calibrate_hull_white(curve: ZeroCurve, volatilities: pd.DataFrame) -> SwaptionFit:
    """Fit Hull–White's κ and σ to at-the-money Black volatilities by Levenberg–Marquardt.

    Args:
        curve: The zero curve on the quotes' date.
        volatilities: The columns ``expiry`` and ``tenor`` in years and ``volatility`` as a
            decimal, as :func:`read_swaption_volatilities` returns them.

    Returns:
        The model, with its error on each swaption and the standard errors of κ and σ.

    Raises:
        InputError: If a column is missing, or a volatility or a swap rate is not above zero.
        InsufficientDataError: If there are fewer than three swaptions, or the fit fails.
    """
    from scipy.optimize import least_squares

    if missing := {"expiry", "tenor", "volatility"} - set(volatilities):
        raise InputError(f"volatilities lacks the columns {', '.join(sorted(missing))}")
    if len(volatilities) < 3:
        raise InsufficientDataError("a calibration needs three swaptions or more")
    quoted = positive("volatility", volatilities["volatility"])
    contracts = list(zip(volatilities["expiry"], volatilities["tenor"], strict=True))
    lowest = min(_forward_swap(curve, *contract)[2] for contract in contracts)
    if lowest <= 0:
        raise InputError(f"Black volatilities need positive swap rates, and one is {lowest:.2%}")

    def errors(parameters: np.ndarray) -> np.ndarray:
        model = HullWhite(curve, *np.abs(parameters).tolist())
        return np.array([swaption_volatility(model, *each) for each in contracts]) - quoted

    found = least_squares(errors, [0.05, lowest * quoted.min()], method="lm", x_scale=[0.05, 0.01])
    if not found.success:
        raise InsufficientDataError(f"the calibration did not converge: {found.message}")
    covariance = np.linalg.pinv(found.jac.T @ found.jac) * 2 * found.cost / (len(quoted) - 2)
    kappa_error, sigma_error = np.sqrt(np.diag(covariance)).tolist()
    return SwaptionFit(
        HullWhite(curve, *np.abs(found.x).tolist()),
        volatilities.assign(model=quoted + found.fun, error=found.fun),
        {"mean_reversion": kappa_error, "volatility": sigma_error},
    )


def _forward_swap(curve: ZeroCurve, expiry: float, tenor: int) -> tuple[np.ndarray, float, float]:
    """The payment dates, the annuity and the forward swap rate."""
    positive("expiry", expiry)
    if positive("tenor", tenor) % 1:
        raise InputError(f"tenor must be a whole number of years, not {tenor:g}")
    dates = expiry + np.arange(1, tenor + 1)
    discounts = curve.discount(dates)
    annuity = float(discounts.sum())
    return dates, annuity, (curve.discount(expiry) - discounts[-1]) / annuity
