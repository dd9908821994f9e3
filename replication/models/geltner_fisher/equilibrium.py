"""Forward prices and swap rates at which each side earns what its risk deserves: (5) to (17)."""

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, between, non_negative, positive, same_shape, unwrap
from replication.errors import InputError


def _rate(name: str, value: ArrayLike) -> Array:
    return between(f"{name} (a decimal: 0.05 is 5%)", value, -0.99, 2)


def _growth(name: str, rate: ArrayLike, income: ArrayLike, maturity: ArrayLike) -> Array:
    net = (1 + _rate(name, rate)) / (1 + _rate("income", income))
    return net ** non_negative("maturity", maturity)


def parity_forward(
    level: ArrayLike, rate: ArrayLike, maturity: ArrayLike, income: ArrayLike = 0.0
) -> Numbers:
    """The forward price by spot–forward parity, for an index in equilibrium: (5).

    .. math:: F_T = S_0 [(1 + i)/(1 + y)]^T

    Args:
        level: The index today, in points.
        rate: The riskless rate :math:`i`, compounded annually.
        maturity: Years to settlement.
        income: The yearly income return :math:`y` that the index leaves out; zero for a total
            return index.

    Returns:
        The forward price, in index points.

    Example:
        >>> from replication.models.geltner_fisher import parity_forward
        >>> round(parity_forward(level=100, rate=0.05, maturity=2, income=0.06), 2)
        98.12
    """
    same_shape(level=level, rate=rate, maturity=maturity, income=income)
    return unwrap(positive("level", level) * _growth("rate", rate, income, maturity))


def present_level(
    expected_level: ArrayLike,
    required_return: ArrayLike,
    maturity: ArrayLike,
    income: ArrayLike = 0.0,
) -> Numbers:
    """The level at which an index is in equilibrium, given its expected level: (6).

    It is :math:`E[S_T]/(1 + E[r_S])^T`, times :math:`(1 + y)^T` if the index leaves out income.

    Args:
        expected_level: The index expected at `maturity`, in points.
        required_return: The index's equilibrium total return, compounded annually.
        maturity: Years from now.
        income: The yearly income return :math:`y` that the index leaves out; zero for a total
            return index.

    Returns:
        Today's level, in index points.
    """
    same_shape(
        expected_level=expected_level,
        required_return=required_return,
        maturity=maturity,
        income=income,
    )
    growth = _growth("required_return", required_return, income, maturity)
    return unwrap(positive("expected_level", expected_level) / growth)


def index_risk_premium(required_return: ArrayLike, rate: ArrayLike) -> Numbers:
    """The index's risk premium, as a ratio of gross returns: (7b).

    .. math:: 1 + RP_S = (1 + E[r_S])/(1 + i)

    Args:
        required_return: The index's equilibrium total return, compounded annually.
        rate: The riskless rate :math:`i`, compounded annually.

    Returns:
        The premium :math:`RP_S`, compounded annually.
    """
    same_shape(required_return=required_return, rate=rate)
    return unwrap((1 + _rate("required_return", required_return)) / (1 + _rate("rate", rate)) - 1)


def equilibrium_forward(
    expected_level: ArrayLike, risk_premium: ArrayLike, maturity: ArrayLike
) -> Numbers:
    """The forward price as the expected level discounted at the risk premium: (7a) and (7c).

    It is :math:`F_T = E[S_T]/(1 + RP_S)^T`, with or without lag or income.

    Args:
        expected_level: The index expected at `maturity`, in points.
        risk_premium: The index's own, compounded annually, as from :func:`index_risk_premium`.
        maturity: Years to settlement.

    Returns:
        The forward price, in index points.
    """
    same_shape(expected_level=expected_level, risk_premium=risk_premium, maturity=maturity)
    growth = _growth("risk_premium", risk_premium, 0, maturity)
    return unwrap(positive("expected_level", expected_level) / growth)


def required_return(rate: ArrayLike, risk_premium: ArrayLike) -> Numbers:
    """The riskless rate plus the premium for the risk borne: (9) to (11), (13a) and (14a).

    Args:
        rate: The riskless rate :math:`i`, per year.
        risk_premium: Per year, as a difference of returns.

    Returns:
        The equilibrium expected return, as a simple annual rate.
    """
    same_shape(rate=rate, risk_premium=risk_premium)
    return unwrap(_rate("rate", rate) + _rate("risk_premium", risk_premium))


def lag_effect(
    property_premium: ArrayLike, index_premium: ArrayLike, momentum: ArrayLike
) -> Numbers:
    """What a lagging index is expected to earn beyond the reward for its own risk: (9) to (12).

    .. math:: L = RP_P - RP_S + m

    Args:
        property_premium: The property market's risk premium :math:`RP_P`, per year.
        index_premium: The index's risk premium :math:`RP_S`, per year.
        momentum: The return per year, :math:`m`, that past market moves have yet to add to the
            index.

    Returns:
        The lag effect :math:`L`, as a simple annual rate.
    """
    same_shape(property_premium=property_premium, index_premium=index_premium, momentum=momentum)
    risk = _rate("property_premium", property_premium) - _rate("index_premium", index_premium)
    return unwrap(risk + _rate("momentum", momentum))


def swap_rate(rate: ArrayLike, lag: ArrayLike = 0.0, income: ArrayLike = 0.0) -> Numbers:
    """The equilibrium fixed leg of an index swap under neutral expectations: (8) and (17).

    .. math:: F = i + L - E[y_S]

    It is linear, so changes in its arguments give the change in the fixed leg, (17a).

    Args:
        rate: The riskless rate :math:`i`, per year.
        lag: The lag effect :math:`L`, per year, as from :func:`lag_effect`.
        income: The income return per year that the index leaves out; zero for a total return index.

    Returns:
        The fixed leg, as a simple annual rate.
    """
    same_shape(rate=rate, lag=lag, income=income)
    return unwrap(_rate("rate", rate) + _rate("lag", lag) - _rate("income", income))


def swap_rate_from_growth(expected_growth: ArrayLike, index_premium: ArrayLike) -> Numbers:
    """The equilibrium fixed leg as expected growth less the index's risk premium: (16).

    It is the same fixed leg as :func:`swap_rate`'s, written :math:`F = E[g_S] - RP_S`.

    Args:
        expected_growth: The index's expected return per year, with any lag effect.
        index_premium: The index's risk premium :math:`RP_S`, per year.

    Returns:
        The fixed leg, as a simple annual rate.
    """
    same_shape(expected_growth=expected_growth, index_premium=index_premium)
    growth = _rate("expected_growth", expected_growth)
    return unwrap(growth - _rate("index_premium", index_premium))


def bull_return(
    fixed_rate: ArrayLike,
    rate: float,
    index_premium: float,
    lag: float = 0.0,
    income: float = 0.0,
    bullish: float = 0.0,
) -> Numbers:
    """What the long side expects to earn on a swap and its cover of bonds: (13b) to (13d).

    By (13a) it trades if this is at least `rate` + `index_premium`.

    Args:
        fixed_rate: The swap's fixed leg :math:`F`, per year.
        rate: The riskless rate :math:`i`, per year.
        index_premium: The index's risk premium :math:`RP_S`, per year.
        lag: The lag effect :math:`L`, per year, as from :func:`lag_effect`.
        income: The income return per year that the index leaves out; zero for a total return index.
        bullish: The growth per year that the long side expects above the market's view,
            :math:`B^L`.

    Returns:
        The expected return on the notional, as a simple annual rate.
    """
    growth = _expected_growth(rate, index_premium, lag, income) + _rate("bullish", bullish)
    return unwrap(rate + growth - _rate("fixed_rate", fixed_rate))


def bear_return(
    fixed_rate: ArrayLike,
    rate: float,
    index_premium: float,
    portfolio_premium: float,
    lag: float = 0.0,
    income: float = 0.0,
    bearish: float = 0.0,
    alpha: float = 0.0,
) -> Numbers:
    """What the short side expects to earn on a swap and its cover of buildings: (14b) to (14e).

    By (14a) it trades if this is at least `rate` + `portfolio_premium` − `index_premium`.

    Args:
        fixed_rate: The swap's fixed leg :math:`F`, per year.
        rate: The riskless rate :math:`i`, per year.
        index_premium: The index's risk premium :math:`RP_S`, per year.
        portfolio_premium: The risk premium of the short side's own buildings, per year.
        lag: The lag effect :math:`L`, per year, as from :func:`lag_effect`.
        income: The income return per year that the index leaves out; zero for a total return index.
        bearish: The growth per year that the short side expects below the market's view,
            :math:`b_S`.
        alpha: What it expects those buildings to earn per year above their equilibrium return, as
            in note 21.

    Returns:
        The expected return on the notional, as a simple annual rate.
    """
    growth = _expected_growth(rate, index_premium, lag, income) - _rate("bearish", bearish)
    portfolio = rate + _rate("portfolio_premium", portfolio_premium) + _rate("alpha", alpha)
    return unwrap(portfolio + _rate("fixed_rate", fixed_rate) - growth)


def _expected_growth(rate: float, index_premium: float, lag: float, income: float) -> Array:
    """(13c) and (14c) with no view. It shares no code with the limits that it is used to check."""
    required = _rate("rate", rate) + _rate("index_premium", index_premium)
    return required + _rate("lag", lag) - _rate("income", income)


def swap_window(
    rate: ArrayLike,
    lag: ArrayLike = 0.0,
    income: ArrayLike = 0.0,
    bullish: ArrayLike = 0.0,
    bearish: ArrayLike = 0.0,
    alpha: ArrayLike = 0.0,
) -> tuple[Numbers, Numbers]:
    r"""The range of fixed legs at which both sides of a swap will trade: (13e), (14f) and (15).

    .. math:: i + L - \alpha - b_S - E[y_S] \le F \le i + L + B^L - E[y_S]

    Opposite views, given as negative numbers, can put the lowest above the highest: then there is
    no trade. Checked against each side's expected return.

    Args:
        rate: The riskless rate :math:`i`, per year.
        lag: The lag effect :math:`L`, per year, as from :func:`lag_effect`.
        income: The income return per year that the index leaves out; zero for a total return index.
        bullish: The growth per year that the long side expects above the market's view,
            :math:`B^L`.
        bearish: The growth per year that the short side expects below the market's view,
            :math:`b_S`.
        alpha: What the short side expects its buildings to earn per year above their equilibrium
            return.

    Returns:
        The short side's lowest fixed leg and the long side's highest, as simple annual rates.

    Example:
        >>> from replication.models.geltner_fisher import swap_window
        >>> lowest, highest = swap_window(0.05, lag=0.01, bullish=0.01, bearish=0.005)
        >>> print(f"{lowest:.2%} to {highest:.2%}")
        5.50% to 7.00%
    """
    same_shape(rate=rate, lag=lag, income=income, bullish=bullish, bearish=bearish, alpha=alpha)
    neutral = swap_rate(rate, lag, income)
    lower = neutral - _rate("alpha", alpha) - _rate("bearish", bearish)
    return unwrap(lower), unwrap(neutral + _rate("bullish", bullish))


def bid_ask(
    neutral_rate: float,
    long_benefit: float,
    short_benefit: float,
    dealer_spread: float | None = None,
) -> tuple[float, float]:
    """A dealer's quotes for the fixed leg, given what each side would pay for a swap's benefits.

    Args:
        neutral_rate: The equilibrium fixed leg per year, as from :func:`swap_rate`.
        long_benefit: What the long side would pay per year for the swap's other benefits.
        short_benefit: What the short side would give up per year for them.
        dealer_spread: The width per year to which competition narrows the quotes, evenly on both
            sides. Without it, dealers keep the whole window.

    Returns:
        The bid and the ask, as simple annual rates.

    Raises:
        InputError: If the two benefits together are negative, or less than `dealer_spread`.

    Example:
        The paper's competitive case, in basis points from the neutral rate:

        >>> from replication.models.geltner_fisher import bid_ask
        >>> quotes = bid_ask(0, long_benefit=0.01, short_benefit=0.005, dealer_spread=0.01)
        >>> [round(10_000 * quote) for quote in quotes]
        [-25, 75]
    """
    bid, ask = swap_window(neutral_rate, bullish=long_benefit, bearish=short_benefit)
    width = ask - bid if dealer_spread is None else non_negative("dealer_spread", dealer_spread)
    if not 0 <= width <= ask - bid + 1e-12:
        raise InputError("there is no trade: the two sides' benefits do not cover dealer_spread")
    return float((bid + ask - width) / 2), float((bid + ask + width) / 2)


def mark_to_model(
    fixed_rate: float, expected_returns: ArrayLike, index_premium: ArrayLike, rate: float
) -> float:
    """A running swap's value to the long side, by certainty equivalence: note 22.

    Each remaining year's expected index return, less the index's risk premium, is as good as
    certain, and so is discounted at the riskless rate.

    Args:
        fixed_rate: The swap's fixed leg :math:`F`, per year.
        expected_returns: The index's simple return in each remaining year. The first is paid a year
            from now.
        index_premium: The index's risk premium per year: one number, or one for each year.
        rate: The riskless rate, compounded annually.

    Returns:
        The present value, per unit of notional.
    """
    same_shape(expected_returns=expected_returns, index_premium=index_premium)
    certain = np.atleast_1d(swap_rate_from_growth(expected_returns, index_premium))
    discounts = 1 / _growth("rate", rate, 0, np.arange(1, len(certain) + 1))
    return float((certain - _rate("fixed_rate", fixed_rate)) @ discounts)
