"""Syz and Vanini (2009): arbitrage-free bounds from the frictions of the property market.

Equation numbers are those of the working paper. Rates and spreads compound continuously.
"""

from replication.models.syz_vanini._fitted import SyzVanini
from replication.models.syz_vanini.bounds import (
    UK_ALPHA,
    UK_FRICTIONS,
    Frictions,
    forward_price,
    property_spread,
    wealth_with_derivative,
)
from replication.models.syz_vanini.estimation import (
    ImpliedFrictions,
    estimate_alpha,
    implied_frictions,
    quoted_spreads,
)
from replication.models.syz_vanini.marketability import (
    adjusted_volatility,
    marketability_discount,
    marketability_surcharge,
    volatility_summary,
)
from replication.models.syz_vanini.measure import (
    alpha_with_momentum,
    expected_level,
    measure_density,
)

__all__ = [
    "UK_ALPHA",
    "UK_FRICTIONS",
    "Frictions",
    "ImpliedFrictions",
    "SyzVanini",
    "adjusted_volatility",
    "alpha_with_momentum",
    "estimate_alpha",
    "expected_level",
    "forward_price",
    "implied_frictions",
    "marketability_discount",
    "marketability_surcharge",
    "measure_density",
    "property_spread",
    "quoted_spreads",
    "volatility_summary",
    "wealth_with_derivative",
]
