"""The value and the risk of actual contracts, by every model, and how many of one hedge a holding.

The contracts are those of :mod:`replication.contracts`.
"""

from replication.valuation._hedge import Hedge, hedge
from replication.valuation._price import price
from replication.valuation._result import Valuation

__all__ = ["Hedge", "Valuation", "hedge", "price"]
