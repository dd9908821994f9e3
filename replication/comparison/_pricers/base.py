"""The interface that each model meets: prices and forecasts, from one fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers
from replication.comparison._pricers.terms import SPOT, QuotedCurve, Terms
from replication.errors import InsufficientDataError
from replication.models._origins import Origins, Remarks
from replication.models.syz_vanini import UK_FRICTIONS, Frictions
from replication.timeseries import NormalMixture
from replication.timeseries._samples import whole_periods

CONTRACTS = ("forward", "swap_spread", "put", "call")
# The share of a shock that outlives a year, above which a fit is called nearly explosive.
_NEARLY_EXPLOSIVE = 0.9


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Real-world log growth from the last known level: a row an origin, a column a horizon.

    `failures` says for each origin why the model has no fit there, and `notes` which limit the
    fit reached; both are "" otherwise. Where it failed, `growth` holds any valid numbers.
    """

    growth: NormalMixture
    failures: Remarks | str = ""
    notes: Remarks | str = ""

    @classmethod
    def normal(
        cls, mean: Array, variance: Array, failures: Remarks, notes: Remarks | str = ""
    ) -> Forecasts:
        fitted = (failures == "")[:, None]
        moments = np.where(fitted, mean, 0), np.sqrt(np.where(fitted, variance, 1))
        return cls(NormalMixture.normal(*moments), failures, notes)


@dataclass(frozen=True, eq=False)
class Pricer:
    """One model, fitted. A method that it cannot serve raises :class:`InsufficientDataError`.

    Maturities and strikes may be arrays. An adapter keeps its estimates, and reads the spot, the
    curve and the volatility's scale from `terms` when it prices, so that a bump needs no refit.
    """

    terms: Terms
    # Whether `forward` gives a lowest and a highest price, and not one.
    gives_range: ClassVar[bool] = False

    @classmethod
    def fit(cls, terms: Terms) -> Self:
        raise NotImplementedError

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        """From the estimates that :meth:`fit` would make at each origin."""
        raise InsufficientDataError("the paper has no model of the index")

    @classmethod
    def gives_options(cls) -> bool:
        return cls.option is not Pricer.option

    def forward(self, maturity: ArrayLike) -> Numbers:
        raise NotImplementedError

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError

    def fitted_to(self, quotes: QuotedCurve) -> tuple[Self, dict[str, Any]]:
        """The model moved to meet the quotes, and what they imply in its own terms."""
        raise NotImplementedError

    def stripped(self) -> Self:
        """The model without the features that set it apart from cash and carry."""
        raise NotImplementedError

    def option(self, kind: str, maturity: ArrayLike, strike: ArrayLike = SPOT) -> Numbers:
        """A European option, paid at its maturity."""
        raise InsufficientDataError("the paper has no option model")

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        """The forward price of the level at `end` over that at `start`, for a model with a price.

        It is the ratio of the forwards unless the return depends on the level that it starts at.
        """
        return self.forward(end) / self.forward(start)

    def steps(self) -> dict[str, Pricer]:
        """From cash and carry to this model, one cause at a time."""
        return {}

    def resamples(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        """The model refitted on bootstrap samples, but in today's state; None where a fit fails."""
        return iter(())

    def fit_warnings(self, maturity: float) -> list[str]:
        """Why the estimates may not bear a price at this maturity, in sentences."""
        return []

    def warnings(self, maturity: float) -> list[str]:
        """Why any price that rests on the forward at this maturity may be unsound."""
        return self.curve_warnings(np.array([maturity]))[0]

    def curve_warnings(self, maturities: Array) -> list[list[str]]:
        """:meth:`warnings` for each of many maturities."""
        if self.gives_range:
            return [[] for _ in maturities]
        curve = maturities, self.forward(maturities), *friction_bounds(self.terms, maturities)
        return [_breach(*row) + self.fit_warnings(row[0]) for row in zip(*curve, strict=True)]

    def forecast(self, maturity: ArrayLike) -> NormalMixture:
        """Real-world log growth from the last published level, a mixture for each maturity."""
        growth = self.forecasts(
            self.terms.origin, np.atleast_1d(self.terms.horizon(maturity))
        ).growth
        return NormalMixture(growth.weights[0], growth.means[0], growth.deviations[0])

    def bumped(self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0) -> Self:
        """The same estimates in a moved market.

        `index` is a share by which the level and its recent past move together, so that it says
        nothing of momentum; a long-run trend stays put. `volatility` is added to that of the
        index's annual returns, and each model's own moves in proportion. `rates` is added to
        every zero rate.
        """
        return replace(self, terms=self.terms.bumped(index, volatility, rates))

    def price(self, contract: str, maturity: float) -> Numbers:
        if contract == "forward":
            return self.forward(maturity)
        if contract == "swap_spread":
            return self._swap_spread(maturity)
        return self.option(contract, maturity)

    def _swap_spread(self, maturity: float) -> Numbers:
        """Payments fall on anniversaries, and then at maturity."""
        terms, dates = self.terms, swap_dates(maturity)
        forwards = np.array(self.forward(dates), ndmin=2)
        if self.gives_range:
            forwards[:, 0] = terms.carry(0)
        totals = forwards * np.exp(terms.market.income_yield * dates)
        discounts = terms.discount(dates)
        gains = discounts[-1] * totals[:, -1] - totals[:, 0]
        # Cash and carry's spread is zero, and should not show as round-off.
        spreads = np.round(gains / (totals[:, :-1] @ (discounts[1:] * np.diff(dates))), 14) + 0.0
        return tuple(spreads.tolist()) if self.gives_range else float(spreads[0])


def swap_dates(maturity: float) -> Array:
    return np.r_[np.arange(max(int(whole_periods(maturity)), 1)), maturity]


def friction_bounds(
    terms: Terms, maturity: ArrayLike, frictions: Frictions = UK_FRICTIONS
) -> tuple[Numbers, Numbers]:
    """Syz and Vanini's bounds on the forward, with α the common risk premium."""
    years, carry = np.maximum(maturity, 1e-9), terms.carry(maturity)
    lower, upper = frictions.forward_bounds(years, terms.market.risk_premium, 1.0, 0.0)
    return carry * lower, carry * upper


def _breach(maturity: float, forward: float, lower: float, upper: float) -> list[str]:
    if lower <= forward <= upper:
        return []
    side = "below" if forward < lower else "above"
    return [
        f"The {maturity:.3g}-year forward, {forward:.1f}% of the latest level, is {side} the "
        f"Syz–Vanini bounds ({lower:.1f}% to {upper:.1f}%), where trading buildings is cheaper."
    ]


def lag_warnings(persistence: float, confidence: float, standard_error: float) -> list[str]:
    """For a model whose index closes `confidence` of its gap to the market each period."""
    explosive = (
        f"The fit is nearly explosive: {persistence:.0%} of a shock to returns is left after a "
        "year, so a small change in the data moves the price a long way."
    )
    unidentified = (
        f"The lag is not identified: the weight on the market, {confidence:.2g}, is within two "
        f"standard errors ({standard_error:.2g} each) of zero, and the price divides by it."
    )
    doubts = {
        explosive: persistence > _NEARLY_EXPLOSIVE,
        unidentified: confidence < 2 * standard_error,
    }
    return [sentence for sentence, holds in doubts.items() if holds]


def require_fit(failures: Remarks) -> None:
    if failures[0]:
        raise InsufficientDataError(str(failures[0]))


def by_maturity(maturities: Array, values: ArrayLike) -> dict[str, float]:
    return {f"{years:g}y": float(v) for years, v in zip(maturities, np.ravel(values), strict=True)}
