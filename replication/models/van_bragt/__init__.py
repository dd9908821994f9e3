"""Van Bragt, Francke, Singor and Pelsser (2015): an index that updates towards an efficient price.

Equation numbers are the paper's.
"""

from replication.models.van_bragt._fitted import VanBragt
from replication.models.van_bragt.estimation import (
    UpdateFit,
    fit,
    fit_monthly,
    garch_volatility_as_printed,
    monthly_model,
    summary_statistics,
)
from replication.models.van_bragt.model import PriceUpdate
from replication.models.van_bragt.parameters import DUTCH_RULE, dutch_model
from replication.models.van_bragt.rule import UpdateRule
from replication.models.van_bragt.scenarios import Scenarios, StochasticVariance

__all__ = [
    "DUTCH_RULE",
    "PriceUpdate",
    "Scenarios",
    "StochasticVariance",
    "UpdateFit",
    "UpdateRule",
    "VanBragt",
    "dutch_model",
    "fit",
    "fit_monthly",
    "garch_volatility_as_printed",
    "monthly_model",
    "summary_statistics",
]
