"""Interest rates: a zero curve, its history, and the Hull–White model on top of it."""

from replication.rates.curve import ZeroCurve
from replication.rates.history import RateHistory
from replication.rates.hull_white import HullWhite
from replication.rates.reading import read_rates, read_swaption_volatilities
from replication.rates.swaptions import (
    SwaptionFit,
    calibrate_hull_white,
    swaption,
    swaption_volatility,
)

__all__ = [
    "HullWhite",
    "RateHistory",
    "SwaptionFit",
    "ZeroCurve",
    "calibrate_hull_white",
    "read_rates",
    "read_swaption_volatilities",
    "swaption",
    "swaption_volatility",
]
