"""What the book's own models share: their sample, their season and their warnings."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, same_shape, unwrap
from replication._snapshot import MarketSnapshot
from replication.errors import InsufficientDataError
from replication.models._base import Model
from replication.models._origins import Origins, Remarks
from replication.models._quoted_curve import QuotedCurve
from replication.timeseries import NormalMixture

LEAST_YEARS = 6
# The share of a shock that outlives a year, above which a fit is called nearly explosive.
_NEARLY_EXPLOSIVE = 0.9


@dataclass(frozen=True, eq=False)
class Estimated(Model):
    """It keeps its estimates and reads the market when it prices, so a shock needs no refit."""

    market: MarketSnapshot
    _volatility_scale: float = field(default=1.0, kw_only=True)

    def shocked(self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0) -> Self:
        market = self.market.shocked(index, rates) if index or rates else self.market
        scale = self._volatility_scale * (1 + volatility)
        return replace(self, market=market, _volatility_scale=scale)

    def with_volatility(self, volatility: float) -> Self:
        if self._fitted_volatility < 1e-9:
            raise InsufficientDataError("it has no volatility to scale")
        return replace(self, _volatility_scale=volatility / self._fitted_volatility)

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        same_shape(start=start, end=end)
        return self.forward(end) / self.forward(start)

    @property
    def _fitted_volatility(self) -> float:
        return annual_volatility(self.market)

    def _stripped(self) -> Self:
        """The model without the features that set it apart from cash and carry."""
        return self

    def _attribution_steps(self) -> dict[str, Model]:
        """From cash and carry to this model, one cause at a time."""
        return {}

    def _season(self, maturity: ArrayLike) -> Numbers:
        """The factor by which the seasonal pattern moves the index."""
        return unwrap(np.exp(origin(self.market)._samples.season(self.market.horizon(maturity))[0]))

    def _normal_growth(self, maturity: ArrayLike, mean: Array, variance: Array) -> NormalMixture:
        """A forecast of the seasonally adjusted index, with the season put back."""
        centre = np.atleast_1d(mean + np.log(self._season(maturity)))
        return NormalMixture.normal(centre, np.sqrt(np.maximum(variance, 1e-24)))

    def _require_every_period(self) -> None:
        if origin(self.market)._samples.periods_per_year != self.market.index.periods_per_year:
            raise InsufficientDataError("the annual fit has no path between its years")

    def _dates_to_meet(self, quotes: QuotedCurve) -> Array:
        """The quoted maturities, which the annual fit takes to the nearest whole year."""
        if self.market.fit == "annual":
            return np.unique(np.maximum(np.round(quotes.maturities), 1))
        return quotes.maturities


@lru_cache(maxsize=4)
def origin(market: MarketSnapshot) -> Origins:
    """The one sample that every model is fitted to."""
    market.index.require_years(LEAST_YEARS, "fitting a model")
    return Origins(market.index, np.array([len(market.index) - 1]), market.fit)


def annual_volatility(market: MarketSnapshot) -> float:
    """Of the annual log returns that end at the last published level."""
    return float(np.std(origin(market)._annual.returns, ddof=1))


def lag_warnings(persistence: float, confidence: float, standard_error: float) -> list[str]:
    """For a model whose index closes `confidence` of its gap to the market each period."""
    cases = {
        f"The fit is nearly explosive: {persistence:.0%} of a shock to returns is left after a "
        "year, so a small change in the data moves the price a long way.": (
            persistence > _NEARLY_EXPLOSIVE
        ),
        f"The lag is not identified: the weight on the market, {confidence:.2g}, is within two "
        f"standard errors ({standard_error:.2g} each) of zero, and the price divides by it.": (
            confidence < 2 * standard_error
        ),
    }
    return [sentence for sentence, holds in cases.items() if holds]


def require_fit(failures: Remarks) -> None:
    if failures[0]:
        raise InsufficientDataError(str(failures[0]))


def by_maturity(maturities: Array, values: ArrayLike) -> dict[str, float]:
    return {f"{years:g}y": float(v) for years, v in zip(maturities, np.ravel(values), strict=True)}
