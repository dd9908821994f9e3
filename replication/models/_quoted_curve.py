"""Quotes, as a model is asked to meet them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication._snapshot import MarketSnapshot


@dataclass(frozen=True, eq=False)
class QuotedCurve:
    """Quoted forwards as property spreads, as :meth:`Model.calibrated` is given them.

    Attributes:
        maturities: Years from the valuation date, increasing.
        bid: At each, the log of the bid over cash and carry, a year.
        ask: The same for the ask.
        mid: The same for the mid quote.
    """

    maturities: Array
    bid: Array
    ask: Array
    mid: Array

    def forwards(self, market: MarketSnapshot, maturity: ArrayLike, side: str = "mid") -> Numbers:
        """The forwards that the spreads give, which are linear between quotes and flat beyond.

        Args:
            market: That of the quotes.
            maturity: Years from the valuation date.
            side: ``"bid"``, ``"ask"`` or ``"mid"``.

        Returns:
            Forwards in the index's points.
        """
        spread = np.interp(np.asarray(maturity, dtype=float), self.maturities, getattr(self, side))
        return market.carry(maturity) * np.exp(spread * np.maximum(maturity, 0))
