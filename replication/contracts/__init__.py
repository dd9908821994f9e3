"""Contracts on a property index: their terms, calendars and cash flows. None knows a model.

:func:`replication.valuation.price` values them.
"""

from replication._clock import moment
from replication.contracts._average import AverageCall, AveragePut
from replication.contracts._base import Contract
from replication.contracts._cash_flows import CashFlow
from replication.contracts._exits import read_exits
from replication.contracts._futures import CmeFuture, EurexFuture
from replication.contracts._guarantee import Guarantee
from replication.contracts._kinds import KINDS, make_contract
from replication.contracts._mortality import Gompertz
from replication.contracts._plain import Call, Forward, Put
from replication.contracts._portfolio import Portfolio, read_portfolio
from replication.contracts._swap import Swap

__all__ = [
    "KINDS",
    "AverageCall",
    "AveragePut",
    "Call",
    "CashFlow",
    "CmeFuture",
    "Contract",
    "EurexFuture",
    "Forward",
    "Gompertz",
    "Guarantee",
    "Portfolio",
    "Put",
    "Swap",
    "make_contract",
    "moment",
    "read_exits",
    "read_portfolio",
]
