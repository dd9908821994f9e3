"""The former home of :mod:`replication.valuation`."""

from replication.valuation import Hedge, Valuation, hedge, price

__all__ = ["Hedge", "Valuation", "hedge", "price"]
