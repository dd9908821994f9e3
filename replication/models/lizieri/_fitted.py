"""Lizieri et al.'s trading window as a `Model`."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Numbers, unwrap
from replication._snapshot import as_snapshot
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models._base import Estimates
from replication.models._estimated import Estimated
from replication.models._quoted_curve import QuotedCurve
from replication.models.lizieri.assumptions import Assumptions
from replication.models.lizieri.window import value_window

# Cash flow timing is left out: it comes from the paper's fixed notional, and the common swap's
# notional resets to the index.
_EFFECTS = ("transaction_costs", "execution_time")
_FRICTIONS = (
    "acquisition_cost",
    "selling_cost",
    "execution_months",
    "price_fixing_months",
    "swap_fee",
)


@dataclass(frozen=True, eq=False)
class Lizieri(Estimated):
    """A range, from the costs and delays of buying and selling buildings.

    It is cash and carry, moved by the present value of the spread that each side would pay. The
    paper has whole years. That value is linear between them, and below one year it is the first
    year's, since the costs are paid once however short the holding.

    Attributes:
        costs: The paper's UK figures, unless quotes have moved them.
    """

    costs: Assumptions = field(default_factory=Assumptions)
    _known: dict[int, tuple[float, float]] = field(default_factory=dict, init=False)

    name, label, colour = "lizieri", "Lizieri et al.", "#E69F00"
    gives_range, gives_options = True, False

    @classmethod
    def fit(cls, market: Market) -> Self:
        return cls(as_snapshot(market))

    def forward(self, maturity: ArrayLike) -> tuple[Numbers, Numbers]:
        years = np.maximum(maturity, 1)
        whole = np.unique([np.floor(years), np.ceil(years)])
        edges = np.array([self._window(int(term)) for term in whole]).T
        lower, upper = (
            self.market.carry(maturity) * (1 + np.interp(years, whole, e)) for e in edges
        )
        return unwrap(np.maximum(lower, 0)), unwrap(upper)

    def _window(self, years: int) -> tuple[float, float]:
        if years not in self._known:
            market, rate = self.market, self.market.curve.zero_rate(years)
            total = np.expm1(rate + market.risk_premium)
            capital = np.expm1(rate + market.risk_premium - market.income_yield)
            assumptions = replace(
                self.costs,
                libor=np.expm1(rate),
                capital_growth=capital,
                income_return=total - capital,
            )
            self._known[years] = value_window(years, assumptions, _EFFECTS)
        return self._known[years]

    def fitted_parameters(self) -> Estimates:
        return {name: getattr(self.costs, name) for name in _FRICTIONS}

    def calibrated(self, quotes: QuotedCurve) -> tuple[Lizieri, Estimates]:
        # The least costs, in the paper's proportions, whose window holds the quotes.
        from scipy.optimize import brentq

        years = self._dates_to_meet(quotes)
        bids, asks = (quotes.forwards(self.market, years, side) for side in ("bid", "ask"))

        def scaled(multiple: float) -> Lizieri:
            changes = {name: multiple * getattr(self.costs, name) for name in _FRICTIONS[:2]}
            return replace(self, costs=replace(self.costs, **changes))

        def breach(multiple: float) -> float:
            lower, upper = scaled(multiple).forward(years)
            return max(np.max(lower - bids), np.max(asks - upper))

        most = 0.95 / self.costs.acquisition_cost
        if breach(most) > 0:
            raise InsufficientDataError("no transaction cost below 100% explains these quotes")
        fitted = scaled(0 if breach(0) <= 0 else brentq(breach, 0, most))
        return fitted, {
            "round_trip_cost": fitted.costs.acquisition_cost + fitted.costs.selling_cost
        }

    def _stripped(self) -> Self:
        return replace(self, costs=replace(self.costs, **dict.fromkeys(_FRICTIONS, 0)))
