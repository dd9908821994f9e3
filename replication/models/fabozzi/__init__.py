"""Fabozzi, Shiller and Tunaru (2012): a log index that reverts to a trend.

Equation numbers are the paper's.
"""

from replication.models.fabozzi._fitted import Fabozzi
from replication.models.fabozzi.calibration import (
    RiskPrices,
    risk_price_history,
    risk_prices_from_levels,
    risk_prices_from_returns,
)
from replication.models.fabozzi.estimation import (
    TrendFit,
    estimating_function,
    fit,
    simulate_estimates,
    theta_interval,
)
from replication.models.fabozzi.exotics import knock_in_put, protected_note
from replication.models.fabozzi.model import TrendReversion
from replication.models.fabozzi.parameters import IPD_MODEL, eurex_curves
from replication.models.fabozzi.shapes import PiecewiseVolatility, ScenarioPath, SeasonalWave

__all__ = [
    "IPD_MODEL",
    "Fabozzi",
    "PiecewiseVolatility",
    "RiskPrices",
    "ScenarioPath",
    "SeasonalWave",
    "TrendFit",
    "TrendReversion",
    "estimating_function",
    "eurex_curves",
    "fit",
    "knock_in_put",
    "protected_note",
    "risk_price_history",
    "risk_prices_from_levels",
    "risk_prices_from_returns",
    "simulate_estimates",
    "theta_interval",
]
