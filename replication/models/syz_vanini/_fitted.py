"""Syz and Vanini's bounds as a `Model`."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Numbers
from replication._snapshot import as_snapshot
from replication.market import Market
from replication.models._base import Estimates
from replication.models._estimated import Estimated
from replication.models._quoted_curve import QuotedCurve
from replication.models.syz_vanini.bounds import UK_FRICTIONS, Frictions
from replication.models.syz_vanini.estimation import implied_frictions


@dataclass(frozen=True, eq=False)
class SyzVanini(Estimated):
    """A range, from trading costs, time on the market and the lack of short sales.

    Their α is the market's risk premium.

    Attributes:
        frictions: The paper's UK figures, unless quotes have moved them.
    """

    frictions: Frictions = UK_FRICTIONS

    name, label, colour = "syz_vanini", "Syz–Vanini", "#009E73"
    gives_range, gives_options = True, False

    @classmethod
    def fit(cls, market: Market) -> Self:
        return cls(as_snapshot(market))

    def forward(self, maturity: ArrayLike) -> tuple[Numbers, Numbers]:
        years, carry = np.maximum(maturity, 1e-9), self.market.carry(maturity)
        lower, upper = self.frictions.forward_bounds(years, self.market.risk_premium, 1.0, 0.0)
        return carry * lower, carry * upper

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        spreads = pd.DataFrame(
            {"maturity": quotes.maturities, "bid": quotes.bid, "ask": quotes.ask}
        )
        costs = self.frictions.buy, self.frictions.sell
        found = implied_frictions(spreads, *costs, self.market.risk_premium).frictions
        return replace(self, frictions=found), {"time": found.time, "short_sale": found.short_sale}

    def fitted_parameters(self) -> Estimates:
        return {**asdict(self.frictions), "alpha": self.market.risk_premium}

    def _stripped(self) -> Self:
        return replace(self, frictions=Frictions(0, 0, 0, 0))
