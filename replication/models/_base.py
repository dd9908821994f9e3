"""The interface that every model meets, and what follows by default from its paths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from typing import ClassVar, Literal, Self, TypeAlias
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, non_negative, same_shape
from replication._snapshot import MarketSnapshot, as_snapshot
from replication.errors import InputError, InsufficientDataError
from replication.market import Market
from replication.models._faults import checked_numbers, faults_named
from replication.models._origins import Forecasts, Origins
from replication.models._quoted_curve import QuotedCurve
from replication.models._simulation import Measure, MonteCarlo, simulated_growth
from replication.numerics.black import payoff_sign
from replication.timeseries import Ensemble, NormalMixture

Estimates: TypeAlias = dict[str, float | dict[str, float]]
NO_OPTIONS = "the paper has no option model"
# None is near one of the book's own.
_SPARE_COLOURS = ("#00A5B5", "#8C510A", "#1F2A6B", "#7A8B00", "#005A4A", "#D81B78", "#CC79A7")


class Model:
    """A model of an index, for :func:`compare`, :func:`price` and :func:`backtest`.

    A subclass needs a `name`, :meth:`fit` and :meth:`simulate`. Forwards, options, swaps,
    forecasts and Greeks follow by simulation. Override whatever you know in closed form; the
    methods take arrays of maturities and strikes. Raise :class:`InsufficientDataError` for what
    the data cannot bear.

    Attributes:
        name: Its key in every table.
        label: What a chart or a report calls it; by default its name.
        colour: Any that matplotlib knows; by default one that the book does not use.
        path_count: How many paths a price takes. A forecast takes a tenth as many.
        gives_range: Whether :meth:`forward` gives a lowest and a highest price, and not one.
        gives_options: False if it should not price options.
        market: What it was fitted to. This is set for you when :meth:`fit` returns.

    Example:
        >>> import numpy as np
        >>> from replication import Market, Model
        >>> class Walk(Model):
        ...     name = "walk"
        ...
        ...     @classmethod
        ...     def fit(cls, market):
        ...         walk, returns = cls(), market.index.log_returns
        ...         walk.drift, walk.sigma = returns.mean(), returns.std()
        ...         return walk
        ...
        ...     def simulate(self, periods, paths, generator, measure):
        ...         market, steps = self.market, np.arange(1, periods + 1)
        ...         noise = generator.normal(0, self.sigma, (paths, periods)).cumsum(axis=1)
        ...         if measure == "real":
        ...             return market.spot * np.exp(self.drift * steps + noise)
        ...         carry = market.carry(market.maturities(periods))
        ...         return carry * np.exp(noise - self.sigma**2 * steps / 2)
        >>> walk = Walk.fit(Market.load("case-shiller-10", rate=0.03))
        >>> round(walk.forward(5)), round(walk.market.carry(5))
        (362, 362)
    """

    name: ClassVar[str]
    label: ClassVar[str]
    colour: ClassVar[str]
    path_count: ClassVar[int] = 20_000
    gives_range: ClassVar[bool] = False
    gives_options: ClassVar[bool] = True
    market: MarketSnapshot

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        own = dict(vars(cls))
        if isinstance(name := own.get("name"), str):
            cls.label = own.get("label", name)
            cls.colour = own.get(
                "colour", _SPARE_COLOURS[crc32(name.encode()) % len(_SPARE_COLOURS)]
            )
        if isinstance(own.get("fit"), classmethod):
            type.__setattr__(cls, "fit", classmethod(_keeping_market(own["fit"].__func__)))
        # A parent's shortcut through a backtest would score the parent.
        if "forecasts" not in own and own.keys() & {"fit", "forecast"}:
            type.__setattr__(cls, "forecasts", vars(Model)["forecasts"])

    @classmethod
    def fit(cls, market: Market) -> Self:
        """Estimate the model.

        Args:
            market: Any market. It reaches your method as a :class:`MarketSnapshot`, which holds
                only what was published by the valuation date.

        Returns:
            An instance, made in any way that you like.

        Raises:
            InsufficientDataError: If the data cannot bear a fit.
        """
        raise InsufficientDataError("it has no fit method")

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        """Draw the index's future.

        Args:
            periods: How many of the index's months, quarters or years to draw, from the one after
                the last published. A price asks for 13 years, or 55 if it needs more.
            paths: How many paths.
            generator: The only source of chance to use. It starts alike for every price and every
                Greek, so they share their random numbers.
            measure: ``"real"`` for a forecast. Under ``"pricing"``, a payoff is worth its mean,
                discounted on the market's curve.

        Returns:
            Levels in the index's points, shaped ``(paths, periods)``.

        Raises:
            InsufficientDataError: If the model has no process.
        """
        raise InsufficientDataError("it has no simulate method, so no paths")

    def forward(self, maturity: ArrayLike) -> Numbers:
        """The fair forward price of a level of the index.

        Args:
            maturity: Years from the valuation date to that level.

        Returns:
            The price in the index's points; for a range, the lowest and the highest.
        """
        return self._monte_carlo.forward(maturity)

    def option(
        self, kind: Literal["put", "call"], maturity: ArrayLike, strike: ArrayLike
    ) -> Numbers:
        """The premium of a European option that pays at its maturity.

        Args:
            kind: ``"put"`` or ``"call"``.
            maturity: Years from the valuation date.
            strike: In the index's points.

        Returns:
            The premium today, in the index's points.

        Raises:
            InsufficientDataError: If the model gives no options, or if it is simulated and the
                maturity is none of the index's dates.
        """
        if not self.gives_options:
            raise InsufficientDataError(NO_OPTIONS)
        same_shape(maturity=maturity, strike=strike)
        scale = self._onto_forward(maturity)
        value = scale * self._monte_carlo.put(maturity, non_negative("strike", strike) / scale)
        if payoff_sign(kind) > 0:
            value = np.maximum(value + self.forward(maturity) - strike, 0)
        return self.market.discount(maturity) * value

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        """The forward price of one level over an earlier one, which is what a swap pays.

        Args:
            start: Years from the valuation date to the earlier level.
            end: The same, to the later.

        Returns:
            The ratio's mean under the pricing measure.
        """
        same_shape(start=start, end=end)
        ratio = self._monte_carlo.ratio(start, end)
        return ratio * self._onto_forward(end) / self._onto_forward(start)

    def forecast(self, maturity: ArrayLike) -> NormalMixture | Ensemble:
        """The real-world distribution of log growth from the last published level.

        Args:
            maturity: Years from the valuation date.

        Returns:
            A distribution for each maturity.
        """
        return simulated_growth(self.simulate, self.market, maturity, self.path_count // 10)

    @classmethod
    def forecasts(cls, origins: Origins, horizons: Array) -> Forecasts:
        """What :meth:`fit` and :meth:`forecast` give at each origin. Override it only for speed.

        Args:
            origins: The dates of a backtest.
            horizons: Years from the last published level.

        Returns:
            The forecasts, and why any fit failed.
        """
        found: list[NormalMixture | Ensemble | str] = []
        for end in origins.ends:
            try:
                with faults_named(cls):
                    model = cls.fit(origins.market_at(end))
                    growth = model.forecast(horizons - model.market.delay)
                    checked_numbers("forecast", growth.deviation, horizons.shape)
                found.append(growth)
            except InputError as error:
                found.append(str(error))
        good = [each for each in found if not isinstance(each, str)]
        filler = good[0] if good else NormalMixture.normal(0 * horizons, 1)
        every = [filler if isinstance(each, str) else each for each in found]
        parts = {f.name: np.stack([getattr(e, f.name) for e in every]) for f in fields(filler)}
        reasons = np.array([each if isinstance(each, str) else "" for each in found])
        return Forecasts(type(filler)(**parts), reasons)

    def shocked(self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0) -> Model:
        """The model in a moved market, from which the Greeks are measured.

        By default it is refitted on :meth:`MarketSnapshot.shocked`, and its log levels are
        stretched about their forwards.

        Args:
            index: The share by which the level and its past rise together.
            volatility: The share by which the model's volatility rises.
            rates: What is added to every zero rate, as a decimal.

        Returns:
            The moved model.
        """
        model = self.fit(self.market.shocked(index, rates)) if index or rates else self
        return _Stretched(model.market, model, 1 + volatility) if volatility else model

    def with_volatility(self, volatility: float) -> Model:
        """The model with a given volatility in place of its fitted one.

        By default its log levels are stretched about their forwards, until a year's has this
        standard deviation. The book's models replace the volatility among their parameters.

        Args:
            volatility: A decimal, a year.

        Returns:
            The changed model.

        Raises:
            InsufficientDataError: If it has no volatility to scale.
        """
        year = pricing_paths(self, np.array([1 - self.market.delay]))
        own = float(np.std(np.log(np.maximum(year, 1e-300))))
        if own < 1e-9:
            raise InsufficientDataError("it has no volatility to scale")
        return _Stretched(self.market, self, volatility / own)

    def calibrated(self, quotes: QuotedCurve) -> tuple[Self, Estimates]:
        """The model moved towards quoted forwards in its own terms; by default, not at all.

        Whatever miss is left, its levels are then scaled to meet every quote.

        Args:
            quotes: The market's curve.

        Returns:
            The moved model, and what the quotes imply, by name.

        Raises:
            InsufficientDataError: If the model cannot be moved so far.
        """
        return self, {}

    def refits(self, count: int, generator: np.random.Generator) -> Iterator[Self | None]:
        """Other estimates that the data could as well have given, for a confidence band.

        Args:
            count: How many.
            generator: The only source of chance to use.

        Returns:
            Each in today's state, or None where a fit fails. By default there are none.
        """
        return iter(())

    def fitted_parameters(self) -> Estimates:
        """The estimates that a report should show.

        Returns:
            Numbers by name; by default none.
        """
        return {}

    def fit_warnings(self, maturity: float) -> list[str]:
        """Why the estimates may not bear a price.

        Args:
            maturity: Years from the valuation date.

        Returns:
            Sentences; by default none.
        """
        return []

    def _onto_forward(self, maturity: ArrayLike) -> Numbers:
        """What takes the paths to a forward in closed form, so that every price agrees with it."""
        if getattr(self.forward, "__func__", None) is Model.forward:
            return 1.0
        return self.forward(maturity) / self._monte_carlo.forward(maturity)

    @cached_property
    def _monte_carlo(self) -> MonteCarlo:
        return MonteCarlo(self.simulate, self.market, self.path_count)


def batches(model: Model) -> Iterator[Model]:
    """The model on each independent batch of the paths that it has drawn, if it has drawn any."""
    for batch in vars(model)["_monte_carlo"].batches() if "_monte_carlo" in vars(model) else ():
        own = copy(model)
        vars(own)["_monte_carlo"] = batch
        yield own


def simulation_warnings(model: Model) -> list[str]:
    drawn = vars(model).get("_monte_carlo")
    return [
        "Its simulate does not draw from the generator that it is given, so its Greeks and its "
        "standard error are unsound."
    ] * bool(drawn and drawn.drawn and drawn.ignores_generator)


def pricing_paths(model: Model, maturities: Array) -> Array:
    """A row a maturity, and a column a path."""
    periods = model._monte_carlo.periods(maturities)
    return model._monte_carlo.paths(periods.max())[periods]


def unstretched(model: Model) -> Model:
    return model._unstretched if isinstance(model, _Stretched) else model


def with_market(model: object, market: MarketSnapshot, method: str) -> Model:
    if not isinstance(model, Model):
        raise InsufficientDataError(f"{method} returned {type(model).__name__}, not the model")
    if not isinstance(getattr(model, "market", market), Market):
        raise InsufficientDataError("its attribute `market` is kept for the market: rename yours")
    for name in (name for name in vars(Model) if name[0] != "_" and callable(getattr(Model, name))):
        if not callable(getattr(model, name)):
            raise InsufficientDataError(f"its attribute `{name}` hides a method: rename it")
    object.__setattr__(model, "market", market)
    return model


def _keeping_market(fit: Callable[..., object]) -> Callable[..., Model]:
    @wraps(fit)
    def fit_to_snapshot(cls: type, market: Market, *others: object, **options: object) -> Model:
        snapshot = as_snapshot(market)
        return with_market(fit(cls, snapshot, *others, **options), snapshot, "fit")

    return fit_to_snapshot


@dataclass(frozen=True, eq=False)
class _Stretched(Model):
    """A model's own forwards, with its log levels `scale` times as far from them."""

    market: MarketSnapshot
    _unstretched: Model
    scale: float

    def forward(self, maturity: ArrayLike) -> Numbers:
        is_simulated = type(self._unstretched).forward is Model.forward
        return super().forward(maturity) if is_simulated else self._unstretched.forward(maturity)

    def forecast(self, maturity: ArrayLike) -> NormalMixture | Ensemble:
        return self._unstretched.forecast(maturity)

    def shocked(self, index: float = 0.0, volatility: float = 0.0, rates: float = 0.0) -> Model:
        model = (
            self._unstretched.shocked(index, 0.0, rates) if index or rates else self._unstretched
        )
        return _Stretched(model.market, model, self.scale * (1 + volatility))

    def fitted_parameters(self) -> Estimates:
        return {**self._unstretched.fitted_parameters(), "volatility_multiple": self.scale}

    def fit_warnings(self, maturity: float) -> list[str]:
        return self._unstretched.fit_warnings(maturity) + [
            "At a given volatility its options come from its paths, and not from its own formula: "
            "override with_volatility to keep that."
        ] * (type(self._unstretched).option is not Model.option)

    def simulate(
        self, periods: int, paths: int, generator: np.random.Generator, measure: Measure
    ) -> Array:
        levels = np.asarray(self._unstretched.simulate(periods, paths, generator, measure))
        stretched = (np.maximum(levels, 0) / self.market.spot) ** self.scale
        return stretched * levels.mean(axis=0) / stretched.mean(axis=0)

    @cached_property
    def _monte_carlo(self) -> MonteCarlo:
        return MonteCarlo(self.simulate, self.market, self._unstretched.path_count)
