"""Every model's forwards, swap spreads and options on one set of terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, between, one_of, positive
from replication._snapshot import MarketSnapshot
from replication.errors import InputError
from replication.indices import Quotes
from replication.market import Market
from replication.models import Model
from replication.models._registry import chosen
from replication.models.syz_vanini import SyzVanini
from replication.valuation._engine import BENCHMARK_CONTRACTS, ESTIMATION, Engines, PricingEngine
from replication.valuation._quoted_prices import likely_contract
from replication.valuation._quotes import QuotedForwards, current_quotes

_CONVENTIONS = {
    "compounding": "continuous, for the rates, the income yield and the risk premium",
    "swap_spread": "a year over the floating rate, for the total return, paid yearly on a "
    "notional that resets to the index",
    "options": "European, struck at the spot",
}
_COLUMNS = ["model", "contract", "maturity", "value", "lower", "upper", "note", "warnings"]


@dataclass(frozen=True, eq=False)
class Comparison:
    """What :func:`compare` found.

    Attributes:
        assumptions: The common terms, and under ``parameters`` each model's own.
        prices: ``model``, ``contract``, ``maturity``, then a ``value`` or a ``lower`` and an
            ``upper`` limit. Where a model gives neither, ``note`` says why. ``warnings`` lists, in
            sentences, what makes a price doubtful; the price itself is never clipped. A
            simulated value has a ``standard_error``.
        implied: With quotes, what they imply in each model's own terms.
        models: Each model's class, by name.
    """

    assumptions: dict[str, Any]
    prices: pd.DataFrame
    implied: dict[str, dict[str, Any]]
    models: Mapping[str, type[Model]] = field(default_factory=dict)

    def table(self, contract: str, column: str = "value") -> pd.DataFrame:
        """One contract's prices, by maturity and model.

        Args:
            contract: ``"forward"``, ``"swap_spread"``, ``"put"`` or ``"call"``.
            column: ``"value"``, ``"lower"``, ``"upper"`` or ``"standard_error"``.

        Returns:
            A row a maturity, and a column for each model that gives it.
        """
        one_of("contract", contract, BENCHMARK_CONTRACTS)
        rows = self.prices[self.prices["contract"] == contract]
        table = rows.pivot(index="maturity", columns="model", values=column)
        return table[rows["model"].unique()].dropna(axis=1, how="all").rename_axis(columns=None)


def compare(
    market: Market,
    maturities: ArrayLike = range(1, 11),
    quotes: Quotes | None = None,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    quotes_contract: str | None = None,
    models: Iterable[str | type[Model]] | None = None,
    sector: str | None = None,
) -> Comparison:
    """Fit every model to the market's history and price the same contracts, at a spot of 100.

    Args:
        market: The index and its rates. The valuation date is the end of its last period.
        maturities: Years from that date, up to 50.
        quotes: The market's curve. Every model with one price is then taken through it, as
            :func:`~replication.valuation.price` takes it.
        fit: ``"best"`` or ``"annual"``, as :mod:`replication.comparison` explains.
        publication_lag: The levels of this many latest months are unknown. The spot is the level
            before them, and maturities still count from the valuation date.
        quotes_contract: What quoted prices are of: ``"forward"``, ``"cme-future"`` or
            ``"eurex-future"``.
        models: Names of the book's models, subclasses of :class:`~replication.Model`, or
            ``"mine.py:Walk"``; by default the book's seven.
        sector: ``"residential"`` or ``"commercial"``, which chooses the synthesis's prior; by
            default the market's.

    Returns:
        Forwards, swap spreads, puts and calls. A model that fails has a ``note`` and no price.

    Raises:
        InputError: If the quotes do not suit the date or the index, or a model or the sector is
            unknown.

    Example:
        >>> from replication import Market
        >>> from replication.comparison import compare
        >>> market = Market.load("case-shiller-10", as_of="2006-06")
        >>> found = compare(market, [5], models=["cash_and_carry", "fabozzi"])
        >>> found.table("forward").round().loc[5].to_dict()
        {'cash_and_carry': 124.0, 'fabozzi': 114.0}
    """
    years, classes = checked_maturities(maturities), chosen(models)
    quotes, source, rates = current_quotes(quotes, market, None, quotes_contract, True)
    known = MarketSnapshot.of(market, publication_lag=publication_lag, curve=rates, fit=fit)
    if sector is not None:
        known = replace(known, sector=sector)
    quoted, misread = None, []
    if quotes:
        quoted = QuotedForwards.of(known, quotes, quotes_contract)
        source = f"{source}{_how_read(quotes, quoted, quotes_contract, bool(rates))}"
        # Whole years from one of CME's months are no sign of CME.
        if quotes_contract is None and (quotes.table["maturity"] % 1).any():
            misread = likely_contract(quotes, known.today, [])[1]
    fitted = Engines.of(known, classes, quoted)
    rows = [
        price_row(fitted, name, contract, maturity, checked=True)
        for name, contract, maturity in product(classes, BENCHMARK_CONTRACTS, years.tolist())
    ]
    for row in rows:
        row["warnings"] += misread if "value" in row else []
    assumptions = {
        "index": market.index.name,
        "start": str(market.index.start),
        "as_of": str(market.index.end),
        "spot": 100.0,
        "last_published": str(known.index.end),
        "publication_lag": publication_lag,
        "fit": fit,
        "rates": "the quotes' own" if rates else market.rates.name,
        "zero_rates": {f"{term:g}": known.curve.zero_rate(term) for term in years},
        "income_yield": market.income_yield,
        "risk_premium": market.risk_premium,
        "sector": known.sector,
        "total_return": known.total_return,
        "quotes": source,
        **_CONVENTIONS,
        "estimation": ESTIMATION[fit],
        "parameters": fitted.parameters(),
    }
    prices = pd.DataFrame(rows, columns=[*_COLUMNS, "standard_error"])
    return Comparison(assumptions, prices, fitted.implied, classes)


def checked_maturities(maturities: ArrayLike) -> Array:
    years = np.unique(between("maturities", positive("maturities", maturities), 0, 50))
    if years.size == 0:
        raise InputError("give at least one maturity")
    return years


def price_row(
    fitted: Engines, name: str, contract: str, maturity: float, checked: bool = False
) -> dict[str, Any]:
    """A price or a note. If it is to be `checked`, also its warnings and its standard error."""
    row = {"model": name, "contract": contract, "maturity": maturity, "warnings": []}
    if name not in fitted.calibrated:
        return row | {"note": fitted.failures[name]}
    engine = fitted.calibrated[name]
    try:
        price = engine.benchmark_price(contract, maturity)
        if engine.model.gives_range and engine.forward(maturity)[0] == 0:
            return row | {
                "upper": price[1],
                "note": "the lower limit does not exist at this maturity",
            }
        if engine.model.gives_range:
            return row | {"lower": price[0], "upper": price[1]}
        if checked:
            error = engine.standard_error(lambda batch: batch.benchmark_price(contract, maturity))
            row |= {
                "warnings": _warnings(engine, contract, maturity, price),
                "standard_error": error,
            }
    except InputError as reason:
        return row | {"note": str(reason)}
    return row | {"value": price}


def _warnings(engine: PricingEngine, contract: str, maturity: float, price: float) -> list[str]:
    (found,) = engine.warnings(np.array([maturity]))
    if contract == "swap_spread" and found == engine.fit_warnings(maturity):
        # A spread rests on the earlier forwards too, so it can be outside when the last is not.
        bounds = PricingEngine(SyzVanini(engine.market), engine.market)
        lower, upper = bounds.benchmark_price(contract, maturity)
        if not lower <= price <= upper:
            found.insert(0, f"The {maturity:.3g}-year spread is outside the Syz–Vanini bounds.")
    return found


def _how_read(quotes: Quotes, quoted: QuotedForwards, contract: str | None, has_rates: bool) -> str:
    words = ", with their own zero rates" * has_rates
    if contract:
        words += f", as prices of the {contract}"
    elif quotes.kind == "forward" and quotes.table["spot"].isna().any():
        words += ", against the index's level as spot"
    return ". ".join([words, *(notice.rstrip(".") for notice in quoted.notices)])
