"""Interest rates: a zero curve, its history, and the Hull–White model on top of it."""

from replication.rates.curve import ZeroCurve
from replication.rates.history import RateHistory
from replication.rates.hull_white import HullWhite

__all__ = ["HullWhite", "RateHistory", "ZeroCurve"]
