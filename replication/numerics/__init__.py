"""Numerical building blocks that know no paper."""

from replication.numerics.black import black
from replication.numerics.estimate import Estimate

__all__ = ["Estimate", "black"]
