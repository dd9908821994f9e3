"""All five models on one index: their prices, why they differ, and how they forecast."""

from replication.comparison.backtesting import Backtest, backtest
from replication.comparison.explanation import attribution, bootstrap_bands, nesting_gaps
from replication.comparison.hedging import hedge_effectiveness, put_outcomes
from replication.comparison.history import forward_history, range_breaches, turning_points
from replication.comparison.prices import Comparison, compare

__all__ = [
    "Backtest",
    "Comparison",
    "attribution",
    "backtest",
    "bootstrap_bands",
    "compare",
    "forward_history",
    "hedge_effectiveness",
    "nesting_gaps",
    "put_outcomes",
    "range_breaches",
    "turning_points",
]
