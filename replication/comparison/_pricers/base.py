"""The terms that every model is given, and the interface that each one meets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.numerics import swap_spread
from replication.rates import ZeroCurve

SPOT = 100.0
CONTRACTS = ("forward", "swap_spread", "put", "call")


@dataclass(frozen=True, eq=False)
class Terms:
    """A market on its valuation date, with the index rebased so that the spot is 100."""

    market: Market
    curve: ZeroCurve

    @classmethod
    def of(cls, market: Market) -> Terms:
        return cls(market, market.curve)

    @cached_property
    def annual(self) -> PriceIndex:
        """The sample that every model is fitted to."""
        self.market.index.require_years(6, "fitting a model")
        levels = self.market.index.anniversaries().levels
        return PriceIndex(SPOT * levels / levels.iloc[-1])

    def carry(self, maturity: ArrayLike) -> Numbers:
        income = self.market.income_yield * np.asarray(maturity)
        return SPOT * np.exp(-income) / self.curve.discount(maturity)


@dataclass(frozen=True, eq=False)
class QuotedCurve:
    """Quoted forwards as property spreads: log gaps from cash and carry, per year."""

    maturities: Array
    bid: Array
    ask: Array
    mid: Array

    def at(self, maturity: ArrayLike, side: str = "mid") -> Numbers:
        return np.interp(np.asarray(maturity, dtype=float), self.maturities, getattr(self, side))

    def forwards(self, terms: Terms, maturity: ArrayLike, side: str = "mid") -> Numbers:
        return terms.carry(maturity) * np.exp(self.at(maturity, side) * np.asarray(maturity))

    @property
    def whole_years(self) -> Array:
        """The nearest maturities that an annual model can price."""
        return np.unique(np.maximum(np.round(self.maturities), 1))


@dataclass(frozen=True, eq=False)
class Pricer:
    """One model, fitted. A method that it cannot serve raises :class:`InsufficientDataError`."""

    terms: Terms
    # Whether `forward` gives a lowest and a highest price, and not one.
    gives_range: ClassVar[bool] = False

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        raise NotImplementedError

    def forward(self, maturity: float) -> Numbers:
        raise NotImplementedError

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        """The model moved to meet the quotes, and what they imply in its own terms."""
        raise NotImplementedError

    def stripped(self) -> Self:
        """The model without the features that set it apart from cash and carry."""
        raise NotImplementedError

    def option(self, kind: str, maturity: float) -> float:
        """A European option struck at the spot."""
        raise InsufficientDataError("the paper has no option model")

    def steps(self) -> dict[str, Pricer]:
        """From cash and carry to this model, one cause at a time."""
        return {}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        """The model refitted on bootstrap samples, but in today's state; None where a fit fails."""
        return iter(())

    def price(self, contract: str, maturity: float) -> Numbers:
        if contract == "forward":
            return self.forward(maturity)
        if contract == "swap_spread":
            return self._swap_spread(maturity)
        return self.option(contract, maturity)

    def _swap_spread(self, maturity: float) -> Numbers:
        dates = np.arange(whole_years(maturity) + 1)
        later = np.array([np.atleast_1d(self.forward(date)) for date in dates[1:]])
        reinvested = np.exp(self.terms.market.income_yield * dates)
        discounts = self.terms.curve.discount(dates)
        spreads = [swap_spread(np.r_[SPOT, edge] * reinvested, discounts) for edge in later.T]
        # Cash and carry's spread is zero, and should not show as round-off.
        spreads = [round(spread, 14) + 0.0 for spread in spreads]
        return tuple(spreads) if self.gives_range else spreads[0]


def whole_years(maturity: float) -> int:
    if maturity % 1:
        raise InsufficientDataError("it needs a whole number of years")
    return int(maturity)


def by_maturity(maturities: Array, values: ArrayLike) -> dict[str, float]:
    return {f"{years:g}y": float(v) for years, v in zip(maturities, np.ravel(values), strict=True)}
