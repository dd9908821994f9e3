"""The path-dependent contracts that the paper describes, by Monte Carlo on exact steps."""

import numpy as np

from replication._checks import (
    Array,
    Seed,
    non_negative,
    positive,
    simulation_size,
    single,
    whole_number,
)
from replication.models.fabozzi.model import RiskPrice, TrendReversion
from replication.numerics import Estimate
from replication.rates import ZeroCurve
from replication.rates.curve import require_curve


def knock_in_put(
    model: TrendReversion,
    strike: float,
    barrier: float,
    curve: ZeroCurve,
    level: float,
    time: float,
    maturity: float,
    risk_price: RiskPrice = 0.0,
    fixings_per_year: int = 12,
    paths: int = 100_000,
    seed: Seed = 0,
) -> Estimate:
    """The value of a down-and-in put on the index, by Monte Carlo.

    It pays only if the index is below `barrier` today or at a fixing. Checked against the European
    put, and against QuantLib's barrier option at θ = 0.

    Args:
        model: The index's process.
        strike: In index points.
        barrier: In index points.
        curve: Today's zero curve, for discounting.
        level: The index today, in points.
        time: Today, in years since the trend's origin.
        maturity: Years to expiry.
        risk_price: The market price of risk λ, or a function that gives it by maturity.
        fixings_per_year: How often the barrier is watched. Fixings are evenly spaced, and the last
            is at expiry.
        paths: How many to draw.
        seed: A whole number, or a NumPy generator.

    Returns:
        The present value in index points, with its standard error.
    """
    require_curve(curve)
    strike, barrier = single("strike", strike), single("barrier", barrier)
    maturity = single("maturity", positive("maturity", maturity))
    fixings = maturity * whole_number("fixings_per_year", fixings_per_year)
    simulation_size("paths", paths, minimum=2, each=int(np.ceil(fixings)))
    # A whole number of fixings can come out a rounding error too high.
    dates = np.linspace(0, maturity, int(np.ceil(fixings * (1 - 1e-12))) + 1)[1:]
    levels: Array = model.simulate(level, time, dates, risk_price, paths, seed)
    knocked_in = np.minimum(levels.min(axis=1), level) < positive("barrier", barrier)
    payoff = np.maximum(non_negative("strike", strike) - levels[:, -1], 0) * knocked_in
    return Estimate.of_mean(curve.discount(maturity) * payoff)


def protected_note(
    model: TrendReversion,
    cap: float,
    barrier: float,
    curve: ZeroCurve,
    level: float,
    time: float,
    maturity: float,
    risk_price: RiskPrice = 0.0,
    paths: int = 100_000,
    seed: Seed = 0,
) -> Estimate:
    """The value of a note whose capital is protected down to a barrier, by Monte Carlo.

    This is the 2007 Halifax trade of Section 3.2, with monthly fixings. It repays the capital plus
    the index's gain up to `cap`. If the index has been below `barrier`, it also bears the loss: a
    bond and a call spread, less a knock-in put.

    Args:
        model: The index's process.
        cap: The index level above which the note gains no more.
        barrier: The index level below which the protection ends.
        curve: Today's zero curve, for discounting.
        level: The index today, in points, which is also the note's capital.
        time: Today, in years since the trend's origin.
        maturity: Years to repayment.
        risk_price: The market price of risk λ, or a function that gives it by maturity.
        paths: How many to draw.
        seed: A whole number, or a NumPy generator.

    Returns:
        The present value in index points, with its standard error.
    """
    state = (curve, level, time, maturity, risk_price)
    calls = model.option("call", [level, max(float(positive("cap", cap)), level)], *state)
    put = knock_in_put(model, level, barrier, *state, paths=paths, seed=seed)
    value = level * curve.discount(maturity) + calls[0] - calls[1] - put.value
    return Estimate(float(value), put.standard_error)
