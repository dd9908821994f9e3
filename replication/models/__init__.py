"""The interface that every model meets, and one folder for each of the book's own."""

from replication._snapshot import MarketSnapshot
from replication.models._base import Model
from replication.models._origins import Forecasts, Origins
from replication.models._quoted_curve import QuotedCurve

__all__ = ["Forecasts", "MarketSnapshot", "Model", "Origins", "QuotedCurve"]
