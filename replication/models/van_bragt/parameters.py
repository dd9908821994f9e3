"""The parameters that the paper prints for its Dutch example."""

from replication.models.van_bragt.model import PriceUpdate
from replication.models.van_bragt.rule import UpdateRule
from replication.rates import HullWhite, ZeroCurve

DUTCH_RULE = UpdateRule(confidence=0.404, lag_weights=(1.028, -0.431))


def dutch_model(curve: ZeroCurve | None = None) -> PriceUpdate:
    """The paper's annual model of Dutch house prices, which is behind Exhibits 8 and 9.

    Args:
        curve: Today's zero curve. The paper does not print its euro swap curve of March 2011, so
            the default is a flat 3.5%.

    Returns:
        The model, with the printed parameters.

    Example:
        If the efficient price is 10% below the index, the forwards show it:

        >>> from replication.models.van_bragt import dutch_model
        >>> dutch_model().forward([1, 2, 5], level=100, efficient_level=90).round(1).tolist()
        [98.7, 97.2, 102.3]
    """
    rates = HullWhite(curve or ZeroCurve.flat(0.035), mean_reversion=0.0341, volatility=0.0097)
    return PriceUpdate(
        DUTCH_RULE.confidence,
        DUTCH_RULE.lag_weights,
        volatility=0.111,
        income_yield=0.0067,
        rates=rates,
        correlation=0.16,
    )
