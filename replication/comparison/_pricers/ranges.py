"""The two models that give a range of prices. Both keep their paper's UK frictions."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from replication.comparison._pricers.base import SPOT, Pricer, QuotedCurve, Terms, whole_years
from replication.errors import InsufficientDataError
from replication.models import lizieri, syz_vanini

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
class Lizieri(Pricer):
    gives_range = True
    costs: lizieri.Assumptions
    _known: dict[float, tuple[float, float]] = field(default_factory=dict, init=False)

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms, lizieri.Assumptions())

    def forward(self, maturity: float) -> tuple[float, float]:
        """Cash and carry, moved by the present value of the spread that each side would pay."""
        if maturity not in self._known:
            market, rate = self.terms.market, self.terms.curve.zero_rate(maturity)
            total = np.expm1(rate + market.risk_premium)
            capital = np.expm1(rate + market.risk_premium - market.income_yield)
            assumptions = replace(
                self.costs,
                libor=np.expm1(rate),
                capital_growth=capital,
                income_return=total - capital,
            )
            lower, upper = lizieri.value_window(whole_years(maturity), assumptions, _EFFECTS)
            carry = self.terms.carry(maturity)
            self._known[maturity] = (carry * max(1 + lower, 0), carry * (1 + upper))
        return self._known[maturity]

    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self.costs, name) for name in _FRICTIONS}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        """The least costs, in the paper's proportions, whose window holds the quotes."""
        from scipy.optimize import brentq

        years = quotes.whole_years
        bids, asks = (quotes.forwards(self.terms, years, side) for side in ("bid", "ask"))

        def scaled(multiple: float) -> Any:
            changes = {name: multiple * getattr(self.costs, name) for name in _FRICTIONS[:2]}
            return replace(self, costs=replace(self.costs, **changes))

        def breach(multiple: float) -> float:
            lower, upper = np.array([scaled(multiple).forward(term) for term in years]).T
            return max(np.max(lower - bids), np.max(asks - upper))

        most = 0.95 / self.costs.acquisition_cost
        if breach(most) > 0:
            raise InsufficientDataError("no transaction cost below 100% explains these quotes")
        fitted = scaled(0 if breach(0) <= 0 else brentq(breach, 0, most))
        return fitted, {
            "round_trip_cost": fitted.costs.acquisition_cost + fitted.costs.selling_cost
        }

    def stripped(self) -> Self:
        return replace(self, costs=replace(self.costs, **dict.fromkeys(_FRICTIONS, 0)))


@dataclass(frozen=True, eq=False)
class SyzVanini(Pricer):
    """α is the common risk premium."""

    gives_range = True
    frictions: syz_vanini.Frictions

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms, syz_vanini.UK_FRICTIONS)

    def forward(self, maturity: float) -> tuple[float, float]:
        market, rate = self.terms.market, self.terms.curve.zero_rate(maturity)
        return self.frictions.forward_bounds(
            maturity, market.risk_premium, SPOT, rate, market.income_yield
        )

    def parameters(self) -> dict[str, Any]:
        return {**asdict(self.frictions), "alpha": self.terms.market.risk_premium}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        spreads = pd.DataFrame(
            {"maturity": quotes.maturities, "bid": quotes.bid, "ask": quotes.ask}
        )
        found = syz_vanini.implied_frictions(
            spreads, self.frictions.buy, self.frictions.sell, self.terms.market.risk_premium
        ).frictions
        return replace(self, frictions=found), {"time": found.time, "short_sale": found.short_sale}

    def stripped(self) -> Self:
        return replace(self, frictions=syz_vanini.Frictions(0, 0, 0, 0))
