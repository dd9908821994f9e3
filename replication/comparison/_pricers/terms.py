"""The terms that every model is given."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, one_of, unwrap, whole_number
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models._origins import FITS, Origins
from replication.rates import ZeroCurve
from replication.timeseries._samples import whole_periods

SPOT = 100.0
LEAST_YEARS = 6


def unpublished_periods(index: PriceIndex, publication_lag: int) -> int:
    """How many of the latest levels a lag of that many months hides."""
    months = whole_number("publication_lag, in months,", publication_lag, 0, 24)
    return int(whole_periods(months * index.periods_per_year / 12))


@dataclass(frozen=True, eq=False)
class Terms:
    """A market on its valuation date, rebased so that the last published level is 100.

    A *maturity* counts years from the valuation date, and a *horizon* from the last published
    level. A maturity below zero names a level that is past but not yet published.

    Attributes:
        market: Its index ends at the last published level.
        curve: The zero curve of the valuation date.
        fit: ``"best"`` or ``"annual"``.
        delay: Years from the last published level to the valuation date.
        spot: The last published level; not 100 only once bumped.
        volatility_scale: What multiplies each model's volatility; not 1 only once bumped.
    """

    market: Market
    curve: ZeroCurve
    fit: str = "best"
    delay: float = 0.0
    spot: float = SPOT
    volatility_scale: float = 1.0

    def __post_init__(self) -> None:
        one_of("fit", self.fit, FITS)

    @classmethod
    def of(
        cls,
        market: Market,
        fit: str = "best",
        publication_lag: int = 0,
        curve: ZeroCurve | None = None,
    ) -> Terms:
        index = market.index
        hidden = unpublished_periods(index, publication_lag)
        known = replace(market, index=index.window(end=index.end - hidden)) if hidden else market
        return cls(known, curve or market.curve, fit, hidden / index.periods_per_year)

    @cached_property
    def origin(self) -> Origins:
        """The one sample that every model is fitted to."""
        index = self.market.index
        index.require_years(LEAST_YEARS, "fitting a model")
        return Origins(index, np.array([len(index) - 1]), self.fit)

    @cached_property
    def volatility(self) -> float:
        """Of the index's annual returns, before any bump."""
        return float(np.std(self.origin.annual.returns, ddof=1))

    @cached_property
    def _short_rate(self) -> float:
        return self.curve.zero_rate(self.delay)

    def horizon(self, maturity: ArrayLike) -> Array:
        years = np.asarray(maturity, dtype=float) + self.delay
        if not np.all(years > -1e-9):
            raise InputError("a model prices only levels that are not yet published")
        return np.maximum(years, 0)

    def discount(self, maturity: ArrayLike) -> Numbers:
        return self.curve.discount(np.maximum(maturity, 0))

    def carry(self, maturity: ArrayLike) -> Numbers:
        """Cash and carry. Over the unpublished months the index earns today's short rate."""
        horizon = self.horizon(maturity)
        accrued = self._short_rate * np.minimum(horizon, self.delay)
        growth = np.exp(accrued - self.market.income_yield * horizon)
        return unwrap(self.spot * growth / self.discount(maturity))

    def season(self, maturity: ArrayLike) -> Numbers:
        """The factor by which the seasonal pattern moves the index."""
        return unwrap(np.exp(self.origin.samples.season(self.horizon(maturity))[0]))

    def bumped(self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0) -> Terms:
        """See :meth:`Pricer.bumped`."""
        scale = self.volatility_scale
        if volatility:
            if self.volatility < 1e-9 or scale * self.volatility + volatility <= 0:
                raise InsufficientDataError("the index's volatility is too low for this change")
            scale += volatility / self.volatility
        curve = ZeroCurve(self.curve.tenors, [rate + rates for rate in self.curve.rates])
        return replace(self, curve=curve, spot=self.spot * (1 + index), volatility_scale=scale)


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
        return terms.carry(maturity) * np.exp(self.at(maturity, side) * np.maximum(maturity, 0))

    def dates_to_meet(self, terms: Terms) -> Array:
        """The quoted maturities, which the annual fit takes to the nearest whole year."""
        if terms.fit == "annual":
            return np.unique(np.maximum(np.round(self.maturities), 1))
        return self.maturities
