"""Value contracts on one index with every model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from replication._checks import Seed, random_generator
from replication._clock import lag_notices
from replication._snapshot import MarketSnapshot
from replication._sources.bundled import titles
from replication.contracts import Portfolio
from replication.errors import InputError, InsufficientDataError
from replication.indices import Quotes
from replication.indices.price_index import Date
from replication.market import Market
from replication.models._registry import Models
from replication.models._regulator import Regulator
from replication.valuation import _rows
from replication.valuation._background import assumptions, coverage, curves, scenarios
from replication.valuation._engine import Engines, PricingEngine
from replication.valuation._positions import booked
from replication.valuation._quoted_prices import likely_contract
from replication.valuation._quotes import QuotedForwards, current_quotes
from replication.valuation._replay import episode, episodes, replayed_values, worst_for
from replication.valuation._result import QUOTES, Valuation
from replication.valuation._rows import Columns
from replication.valuation._tables import totals_table, values_table

# The first that values every contract is the one to use; after these, any that does.
PREFERRED = ("synthesis", "cash_and_carry")
# With more contracts or option dates than these, only the model to use gets a band's many refits.
_FEW_CONTRACTS, _FEW_OPTION_DATES = 10, 10
_TOO_SHORT = "The index is too short for its worst three years to be replayed."


@dataclass(frozen=True, eq=False)
class Request:
    """The arguments of `price` that hold for every index."""

    models: Models
    use: str | None
    volatilities: dict[str, float]
    fit: str
    publication_lag: int
    valuation_date: Date | None
    quotes_contract: str | None
    any_strike: bool
    risks: bool
    samples: int
    seed: Seed
    currency: str | None
    tracked: Callable[[Sequence, str], Iterable]


class Valuer:
    """One index's contracts, with every model fitted."""

    def __init__(
        self,
        market: Market,
        portfolio: Portfolio,
        names: list[str],
        quotes: Quotes | None,
        request: Request,
    ) -> None:
        self.request, self.given, date = request, market, request.valuation_date
        self.generator, seed = random_generator(request.seed), request.seed
        self.quotes, self.source, self.own_rates = current_quotes(
            quotes, market, date, request.quotes_contract
        )
        self.market = MarketSnapshot.of(
            market,
            valuation_date=date,
            publication_lag=request.publication_lag,
            curve=self.own_rates,
            fit=request.fit,
            seed=seed if isinstance(seed, int) else int(self.generator.spawn(1)[0].integers(2**63)),
        )
        self.positions = booked(portfolio, names, self.market, request.any_strike, request.tracked)
        self.book, self.contract = self.positions.book, request.quotes_contract
        self.guessed: list[str] = []
        if self.quotes and self.contract is None:
            self.contract, self.guessed = likely_contract(
                self.quotes, self.market.today, self.book.contracts
            )
        self.quoted = self._quoted_on(self.market)
        self.fitted = Engines.of(self.market, request.models, self.quoted, request.volatilities)
        self.lead = self._lead(request.use)
        if self.quoted and self.lead == Regulator.name:
            self.lead = self._lead(None)

    def valuation(self) -> Valuation:
        request, fitted, quoted = self.request, self.fitted, self.quoted
        use = request.use or (QUOTES if quoted else self.lead)
        plain = fitted.plain | {QUOTES: fitted.plain[self.lead]}
        engines = ({QUOTES: plain[QUOTES]} if quoted else {}) | fitted.calibrated
        order = dict.fromkeys([use, *[QUOTES] * bool(quoted), *request.models])
        columns: dict[str, Columns] = {name: {"note": fitted.failures.get(name)} for name in order}
        totals: dict[str, Columns] = {name: {} for name in order}
        replays = self._replays(engines[use]) if request.risks else {}
        for name in request.tracked(list(engines), "model"):
            if engines[name].model.gives_range:
                columns[name] = _rows.range_columns(self.book, engines[name])
                continue
            own, totals[name] = _rows.price_columns(self.book, engines[name])
            columns[name] = own
            if np.isnan(own["value"]).all():
                continue
            if request.risks:
                own |= _rows.risk_columns(self.book, engines[name], own["value"])
                own["delta_latest"] = self._on_higher_level(name) - own["value"]
            for scenario, levels in replays.items():
                own[scenario] = replayed_values(self.book, engines[name], levels) - own["value"]
            totals[name] |= self._check(own, engines[name], name, use)
        if "lizieri" in engines:
            _rows.warn_of_window(self.book, columns[use], columns["lizieri"])
        values = values_table(self.positions, columns)
        sums = totals_table(values, totals)
        forecaster = plain[self.lead].model if request.risks else None
        forecaster = None if isinstance(forecaster, Regulator) else forecaster
        return Valuation(
            use=use,
            assumptions=self._assumptions(),
            notices=self._notices() + [_TOO_SHORT] * (request.risks and not replays),
            contracts=self.positions.table,
            values=values,
            totals=sums,
            stress=scenarios(sums, replays),
            curves=curves(self.book, engines, forecaster),
            index=self.market.index,
            models=request.models,
            positions=tuple(self.book.contracts),
            coverage=coverage(self.book, forecaster) if forecaster else None,
        )

    def _lead(self, asked: str | None) -> str:
        """The model that is used, or that fills in the quotes."""
        plain, faults = self.fitted.plain, []
        names = dict.fromkeys([*PREFERRED, *plain] if asked in (None, QUOTES) else [asked])
        for name in names:
            engine = plain.get(name) if name != asked else self.fitted.calibrated.get(name)
            if engine and not engine.model.gives_range:
                found = self.book.present_values(engine)
                unvalued = self.positions.table["contract"][np.isnan(found.value)]
                if unvalued.empty:
                    return name
                faults.append(f"{unvalued.iloc[0]}: {found.reason} ({name})")
        failures = {n: why for n, why in self.fitted.failures.items() if n == asked or not asked}
        faults += [f"this: {reason} ({name})" for name, reason in failures.items()]
        faults.append("this with one price: choose one that gives more than a range")
        raise InsufficientDataError(f"no model{' to use' * bool(asked)} can value {faults[0]}")

    def _quoted_on(self, market: MarketSnapshot) -> QuotedForwards | None:
        return QuotedForwards.of(market, self.quotes, self.contract) if self.quotes else None

    def _replays(self, engine: PricingEngine) -> dict[str, pd.Series]:
        paths = episodes(self.market)
        if not len(paths):
            return {}
        starts = {
            "replay": int(np.argmin(paths[:, -1])),
            "worst_replay": worst_for(self.book, engine),
        }
        return {scenario: episode(self.market, first) for scenario, first in starts.items()}

    def _on_higher_level(self, name: str) -> np.ndarray:
        """The values if the last published level alone had been 1% higher, all else given alike."""
        with suppress(InputError):
            engines = self._higher.plain if name == QUOTES else self._higher.calibrated
            if engine := engines.get(self.lead if name == QUOTES else name):
                return self.book.present_values(engine).value
        return np.full(len(self.book.contracts), np.nan)

    @cached_property
    def _higher(self) -> Engines:
        levels = self.market.index.levels.copy()
        levels.iloc[-1] *= 1.01
        market = replace(self.market, index=replace(self.market.index, levels=levels))
        return Engines.of(
            market, self.request.models, self._quoted_on(market), self.request.volatilities
        )

    def _check(self, own: Columns, engine: PricingEngine, name: str, use: str) -> Columns:
        """Adds the warnings and any band to a model's columns, and gives the total's band."""
        book, samples = self.book, self.request.samples
        is_small = len(book.contracts) <= _FEW_CONTRACTS and book.option_dates <= _FEW_OPTION_DATES
        has_band = (
            samples and not book.has_average and (name == use or (is_small and not self.quoted))
        )
        try:
            own["warnings"] = _rows.model_warnings(book, engine, own["value"], name != QUOTES)
            band, total = (
                _rows.bands(book, engine, samples, self.generator) if has_band else ({}, {})
            )
        except InputError as error:
            own["warnings"] = [[f"It could not be checked: {error}."]] * len(book.contracts)
            return {}
        if band:
            own |= band
            _rows.warn_of_bias(own)
        return total

    def _assumptions(self) -> dict[str, object]:
        request, rates = (
            self.request,
            "the quotes' own" if self.own_rates else self.given.rates.name,
        )
        stated = {
            "publication_lag": request.publication_lag,
            "currency": request.currency,
            "rates": rates,
            "rates_date": self.market.rates_date or None,
            "quotes": self.source,
            "filled_in_by": self.lead if self.source else None,
            "volatility": next(
                (v for n, v in request.volatilities.items() if n != Regulator.name), None
            ),
            "chosen_model": request.use,
        }
        return assumptions(self.given, self.book, stated) | {"parameters": self.fitted.parameters()}

    def _notices(self) -> list[str]:
        index = self.market.index
        found = [
            *self.market.notices,
            *(self.quotes.notices if self.quotes else ()),
            *self.guessed,
            *(self.quoted.notices if self.quoted else ()),
            *self.positions.notices,
            *(lag_notices(index, self.market.delay) if index.name in titles() else ()),
        ]
        return list(dict.fromkeys(found))
