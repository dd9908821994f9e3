"""Lizieri, Marcato, Ogden and Baum (2008): a trading window from the cost of the alternative.

Equation numbers are those of the working paper. As in the paper, rates and spreads are annual
effective rates, cash flows are quarterly, and the notional is fixed.
"""

from replication.models.lizieri._fitted import Lizieri
from replication.models.lizieri.assumptions import EFFECTS, READINGS, Assumptions
from replication.models.lizieri.simulation import Simulation, simulate_window
from replication.models.lizieri.window import (
    cash_flows,
    net_present_values,
    sensitivities,
    spread_window,
    value_window,
)

__all__ = [
    "EFFECTS",
    "READINGS",
    "Assumptions",
    "Lizieri",
    "Simulation",
    "cash_flows",
    "net_present_values",
    "sensitivities",
    "simulate_window",
    "spread_window",
    "value_window",
]
