"""The one route from fitted models and quotes to a price, which `compare` and `price` share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, unwrap
from replication._snapshot import MarketSnapshot
from replication.errors import InputError, InsufficientDataError
from replication.models._base import (
    NO_OPTIONS,
    Estimates,
    Model,
    batches,
    pricing_paths,
    simulation_warnings,
    unstretched,
    with_market,
)
from replication.models._estimated import annual_volatility
from replication.models._faults import checked_numbers, faults_named
from replication.models._registry import PRICERS, Models, fit_all
from replication.models._regulator import Regulator
from replication.models.syz_vanini import SyzVanini
from replication.timeseries._samples import whole_periods
from replication.valuation._quotes import QuotedForwards

BENCHMARK_CONTRACTS = ("forward", "swap_spread", "put", "call")
ESTIMATION = {
    "best": "every published level, seasonally adjusted; frictions are the papers' UK figures",
    "annual": "annual returns up to the valuation date; frictions are the papers' UK figures",
}


@dataclass(frozen=True, eq=False)
class PricingEngine:
    """A model, taken through the `side` of any quotes. Prices are in the index's points.

    Whatever goes wrong in the model comes out as an :class:`InsufficientDataError`.

    Attributes:
        market: It has the published levels, which a shock to the model leaves alone.
        kept: In a replay, what is left of the quotes' adjustment.
        volatility: What the model was given in place of its fitted one.
        uncalibrated: The model before it was moved towards the quotes.
    """

    model: Model
    market: MarketSnapshot
    quotes: QuotedForwards | None = None
    side: str = "mid"
    kept: Callable[[ArrayLike], Numbers] | None = None
    volatility: float | None = None
    uncalibrated: Model | None = None

    def forward(self, maturity: ArrayLike) -> Numbers:
        """For a range, a row for each edge."""
        if self.model.gives_range:
            return self._asked("forward", (2, *np.shape(maturity)), maturity)
        return self._asked("forward", np.shape(maturity), maturity) * self.scale(maturity)

    def option(
        self, kind: Literal["put", "call"], maturity: ArrayLike, strike: ArrayLike
    ) -> Numbers:
        if not self.model.gives_options or self.model.gives_range:
            raise InsufficientDataError(NO_OPTIONS)
        scale, shape = (
            self.scale(maturity),
            np.broadcast_shapes(np.shape(maturity), np.shape(strike)),
        )
        return scale * self._asked("option", shape, kind, maturity, strike / scale)

    def expected_ratio(self, start: Array, end: Array) -> Array:
        if self.quotes and self.quotes.are_returns:
            return self.forward(end) / self.forward(start)
        ratio = self._asked("expected_ratio", end.shape, start, end)
        return ratio * self.scale(end) / self.scale(start)

    def paths(self, maturities: Array) -> Array:
        """A row a maturity, each a multiple of its own mean."""
        if not self.model.gives_options:
            raise InsufficientDataError(NO_OPTIONS)
        with faults_named(type(self._own)):
            levels = pricing_paths(self.model, maturities)
        return levels / levels.mean(axis=1, keepdims=True)

    def benchmark_price(self, contract: str, maturity: float) -> Numbers:
        """One of `BENCHMARK_CONTRACTS`, at a spot of 100."""
        spot = self.market.spot
        if contract in ("put", "call"):
            return self.option("put" if contract == "put" else "call", maturity, spot) * 100 / spot
        if contract == "forward":
            return self.forward(maturity) * 100 / spot
        # Payments fall on anniversaries and then at maturity, on a notional that resets.
        dates = np.r_[np.arange(max(int(whole_periods(maturity)), 1)), maturity]
        forwards = self.forward(dates)
        if self.model.gives_range:
            forwards[:, 0] = self.market.carry(0)
        totals = forwards * np.exp(self.market.income_yield * dates)
        discounts = self.market.discount(dates)
        gains = discounts[-1] * totals[..., -1] - totals[..., 0]
        # Cash and carry's spread is zero, and should not show as round-off.
        return unwrap(
            np.round(gains / (totals[..., :-1] @ (discounts[1:] * np.diff(dates))), 14) + 0
        )

    def standard_error(self, value: Callable[[PricingEngine], Numbers]) -> Numbers:
        """Of something that has been valued: NaN unless the model drew paths."""
        draws = [value(replace(self, model=batch)) for batch in batches(self.model)]
        return unwrap(np.std(draws, axis=0, ddof=1) / len(draws) ** 0.5) if draws else np.nan

    def warnings(self, maturities: Array) -> list[list[str]]:
        """Why a price that rests on the forward at each maturity may be unsound."""
        if self.model.gives_range:
            return [[] for _ in maturities]
        prices = np.array([self.forward(maturities), *SyzVanini(self.market).forward(maturities)])
        rows = zip(maturities, *(100 * prices / self.market.spot), strict=True)
        return [_breach(*row) + self.fit_warnings(row[0]) for row in rows]

    def fit_warnings(self, maturity: float) -> list[str]:
        with faults_named(type(self._own)):
            own = [str(sentence) for sentence in self.model.fit_warnings(maturity)]
            return own + simulation_warnings(self.model)

    def refits(self, count: int, generator: np.random.Generator) -> Iterable[PricingEngine]:
        with faults_named(type(self._own)):
            for refit in self.model.refits(count, generator):
                if refit is not None:
                    yield self.with_model(with_market(refit, self.market, "refits"))

    def refitted(self, market: MarketSnapshot) -> PricingEngine:
        with faults_named(type(self._own)):
            return replace(self, market=market).with_model(self._own.fit(market))

    def with_model(self, model: Model) -> PricingEngine:
        """At the given volatility, if there is one."""
        if self.volatility is not None and model.gives_options and not model.gives_range:
            model = model.with_volatility(self.volatility)
        return replace(self, model=model)

    def shocked(
        self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0
    ) -> PricingEngine:
        """`volatility` is added to that of the index's annual returns, and the model's follows."""
        if volatility:
            own = self.volatility or annual_volatility(self.market)
            if own < 1e-9 or own + volatility <= 0:
                raise InsufficientDataError("the index's volatility is too low for this change")
            volatility /= own
        with faults_named(type(self._own)):
            return replace(self, model=self.model.shocked(index, volatility, rates))

    def scale(self, maturity: ArrayLike) -> Numbers:
        """What takes the model through every quote. Its log is linear between them, then flat.

        So the model gives the season between quotes, and the growth after the last.
        """
        if self.quotes is None:
            return self.kept(maturity) if self.kept else 1.0
        return np.exp(np.interp(np.asarray(maturity, dtype=float), *self._misses))

    @property
    def _own(self) -> Model:
        return unstretched(self.model)

    @cached_property
    def _misses(self) -> tuple[Array, Array]:
        assert self.quotes is not None
        years, quoted = self.quotes.maturities, self.quotes.forwards(self.model.market, self.side)
        misses = np.log(quoted / self._asked("forward", years.shape, years))
        return np.r_[-self.market.delay, years], np.r_[0, misses]

    def _asked(self, method: str, shape: tuple[int, ...], *arguments: object) -> Numbers:
        with faults_named(type(self._own)):
            return unwrap(checked_numbers(method, getattr(self.model, method)(*arguments), shape))


@dataclass(frozen=True, eq=False)
class Engines:
    """Every model that fits, by name, and in `failures` the reason for each that does not.

    Attributes:
        plain: Each as it was fitted, and then scaled to any quotes.
        calibrated: Each moved towards the quotes in its own terms, and then scaled to them.
        implied: What the quotes imply in those terms.
    """

    plain: dict[str, PricingEngine]
    calibrated: dict[str, PricingEngine]
    failures: dict[str, str]
    implied: dict[str, Estimates] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        market: MarketSnapshot,
        models: Models = PRICERS,
        quotes: QuotedForwards | None = None,
        volatilities: Mapping[str, float] | None = None,
    ) -> Engines:
        fitted, failures = fit_all(market, models)
        found, curve = cls({}, {}, failures), quotes.curve() if quotes else None
        for name, model in fitted.items():
            # The regulator's test has a forward of its own, whatever the market's.
            own = None if isinstance(model, Regulator) else quotes
            engine = PricingEngine(model, market, own, volatility=(volatilities or {}).get(name))
            try:
                with faults_named(models[name]):
                    found.plain[name] = engine = engine.with_model(model)
                    if curve and own:
                        model, found.implied[name] = engine.model.calibrated(curve)
                        model = with_market(model, market, "calibrated")
                        engine = replace(engine, model=model, uncalibrated=engine.model)
                found.calibrated[name] = engine
            except InputError as error:
                failures[name] = str(error)
        return found

    def parameters(self) -> dict[str, Estimates | dict[str, str]]:
        found: dict[str, Estimates | dict[str, str]] = {}
        for name, engine in self.calibrated.items():
            try:
                with faults_named(type(engine._own)):
                    found[name] = dict(engine.model.fitted_parameters())
            except InputError as error:
                found[name] = {"unknown": str(error)}
        return found


def _breach(maturity: float, forward: float, lower: float, upper: float) -> list[str]:
    # The bounds close at the valuation date, and say nothing of a past level.
    if lower <= forward <= upper or maturity <= 0:
        return []
    side = "below" if forward < lower else "above"
    return [
        f"The {maturity:.3g}-year forward, {forward:.1f}% of the latest level, is {side} the "
        f"Syz–Vanini bounds ({lower:.1f}% to {upper:.1f}%), where trading buildings is cheaper."
    ]
