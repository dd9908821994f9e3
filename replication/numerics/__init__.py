"""Numerical building blocks that know no paper."""

from replication.numerics.black import black
from replication.numerics.estimate import Estimate
from replication.numerics.lognormal_sum import LognormalSum
from replication.numerics.swaps import returns_from_swap_rates, swap_spread

__all__ = ["Estimate", "LognormalSum", "black", "returns_from_swap_rates", "swap_spread"]
