"""Cash and carry, and Geltner–Fisher, which adds a lag effect to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from replication.comparison._pricers.base import (
    SPOT,
    Pricer,
    QuotedCurve,
    Terms,
    by_maturity,
    whole_years,
)
from replication.indices import PriceIndex
from replication.models import geltner_fisher
from replication.numerics import black
from replication.timeseries import fit_autoregression


@dataclass(frozen=True, eq=False)
class CashAndCarry(Pricer):
    """The index treated as a share: options are Black's, at the volatility of annual returns."""

    quotes: QuotedCurve | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms)

    def forward(self, maturity: float) -> float:
        if self.quotes:
            return self.quotes.forwards(self.terms, maturity)
        return self.terms.carry(maturity)

    def option(self, kind: str, maturity: float) -> float:
        return black(
            kind,
            forward=self.forward(maturity),
            strike=SPOT,
            variance=self.terms.annual.log_returns.var() * maturity,
            discount=self.terms.curve.discount(maturity),
        )

    def parameters(self) -> dict[str, Any]:
        enough = self.terms.market.index.years >= 6
        return {"volatility": self.terms.annual.log_returns.std()} if enough else {}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        yields = by_maturity(quotes.maturities, self.terms.market.income_yield - quotes.mid)
        return replace(self, quotes=quotes), {"income_yield": yields}

    def stripped(self) -> Self:
        return self


@dataclass(frozen=True, eq=False)
class GeltnerFisher(Pricer):
    estimate: geltner_fisher.LagFit
    quotes: QuotedCurve | None = None

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        return cls(terms, geltner_fisher.fit(terms.annual))

    def forward(self, maturity: float) -> float:
        if self.quotes:
            return self.quotes.forwards(self.terms, maturity)
        market, rate = self.terms.market, self.terms.curve.zero_rate(whole_years(maturity))
        return self.estimate.forward(maturity, SPOT, rate, market.income_yield, market.risk_premium)

    def parameters(self) -> dict[str, Any]:
        return {"weight": self.estimate.weight, "last_return": self.estimate.last_return}

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        return replace(self, quotes=quotes), {
            "lag_effect": by_maturity(quotes.maturities, quotes.mid)
        }

    def stripped(self) -> Self:
        return replace(self, estimate=replace(self.estimate, weight=1.0))

    def steps(self) -> dict[str, Pricer]:
        # Taking the premium out of last year's return leaves m alone.
        surprise = self.estimate.last_return - self.terms.market.risk_premium
        momentum = replace(self, estimate=replace(self.estimate, last_return=surprise))
        return {"momentum": momentum, "risk premium": self}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        annual = self.terms.annual
        regression = fit_autoregression(annual.log_returns, 1, "yule_walker")
        for _ in range(count):
            growth = np.exp(np.r_[0, np.cumsum(regression.resample(generator))])
            weight = geltner_fisher.fit(PriceIndex(0 * annual.levels + growth)).weight
            yield replace(self, estimate=replace(self.estimate, weight=weight))
