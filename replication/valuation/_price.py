"""Value contracts with every model."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from replication._checks import Seed, random_generator, whole_number
from replication._snapshot import MarketSnapshot
from replication.contracts import Contract
from replication.errors import InputError, InsufficientDataError
from replication.indices import Quotes
from replication.indices.price_index import Date
from replication.market import Market
from replication.models import Model
from replication.models._registry import chosen
from replication.valuation import _rows
from replication.valuation._background import assumptions, curves, scenarios
from replication.valuation._engine import Engines
from replication.valuation._positions import Positions, as_portfolio, booked
from replication.valuation._quoted_prices import likely_contract
from replication.valuation._quotes import QuotedForwards, current_quotes
from replication.valuation._replay import after, worst_years
from replication.valuation._result import QUOTES, Valuation
from replication.valuation._rows import Columns

# The first that values every contract is the one to use; after these, any that does.
_PREFERRED = ("synthesis", "cash_and_carry")
# With more contracts than this, only the model to use gets a band, as each takes many refits.
_FEW = 10
_TOO_SHORT = "The index is too short for its worst three years to be replayed."
_MONEY = ["value", "lower", "upper", "delta", "vega", "rho", "fall", "replay", "at_bid", "at_ask"]
_FAIR = [
    f"{name}{edge}"
    for edge in ("", "_lower", "_upper")
    for name in ("forward", "spread", "fixed_rate")
]
_BAND = ["band_low", "band_high"]
_COLUMNS = ["contract", "model", *_MONEY[:3], *_FAIR, *_BAND, *_MONEY[3:], "note", "warnings"]


def price(
    market: Market,
    contracts: Contract | Iterable[Contract],
    quotes: Quotes | None = None,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    valuation_date: Date | None = None,
    quotes_contract: str | None = None,
    any_strike: bool = False,
    risks: bool = True,
    samples: int = 300,
    seed: Seed = 0,
    models: Iterable[str | type[Model]] | None = None,
) -> Valuation:
    """Value a contract or a portfolio with every model, fitted as :func:`compare` fits it.

    Args:
        market: The index and its rates.
        contracts: One contract, a list, or what :func:`read_portfolio` gives.
        quotes: The market's curve, which every model with one price is then taken through.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before the valuation date are unknown.
        valuation_date: Any day; by default the end of the index's last period.
        quotes_contract: What quoted prices are of: ``"forward"``, ``"cme-future"`` or
            ``"eurex-future"``. By default a future that is being valued, if the months are its own.
        any_strike: Accept a strike so far from the index that it looks to be on another base.
        risks: False leaves out the sensitivities and the stress tests, for speed.
        samples: Refits for the estimation band; 0 for no band.
        seed: That of the refits and of any simulated value.
        models: Names of the book's models, subclasses of :class:`~replication.Model`, or
            ``"mine.py:Walk"``; by default the book's seven.

    Returns:
        The values, risks and assumptions. A model that fails has a ``note`` and no value.

    Raises:
        InputError: If a contract does not suit the index or the date, or no model can value it.

    Example:
        >>> from replication import Market
        >>> from replication.contracts import Forward
        >>> from replication.valuation import price
        >>> market = Market.load("case-shiller-10", rate=0.03)
        >>> found = price(market, Forward("2024-08", 300, units=10), models=["cash_and_carry"])
        >>> found.use, round(found.value)
        ('cash_and_carry', 352)
    """
    portfolio, classes, generator = as_portfolio(contracts), chosen(models), random_generator(seed)
    whole_number("samples", samples, 20 if samples else 0, 10_000)
    quotes, source, rates = current_quotes(quotes, market, valuation_date, quotes_contract)
    known = MarketSnapshot.of(
        market,
        valuation_date=valuation_date,
        publication_lag=publication_lag,
        curve=rates,
        fit=fit,
        seed=seed if isinstance(seed, int) else int(generator.spawn(1)[0].integers(2**63)),
    )
    positions = booked(portfolio, known, any_strike)
    book, quoted = positions.book, None
    guessed: list[str] = []
    if quotes:
        if quotes_contract is None:
            quotes_contract, guessed = likely_contract(quotes, known.today, book.contracts)
        quoted = QuotedForwards.of(known, quotes, quotes_contract)

    fitted = Engines.of(known, classes, quoted)
    lead = _lead(positions, fitted)
    use, plain = QUOTES if quoted else lead, fitted.plain | {QUOTES: fitted.plain[lead]}
    engines = ({QUOTES: plain[lead]} if quoted else {}) | fitted.calibrated
    columns: dict[str, Columns] = {n: {"note": fitted.failures.get(n)} for n in (use, *classes)}
    totals: dict[str, Columns] = {name: {} for name in columns}
    episode = worst_years(known)
    later = after(known, episode) if risks and episode is not None else None
    for name, engine in engines.items():
        if engine.model.gives_range:
            columns[name] = _rows.range_columns(book, engine)
            continue
        own, totals[name] = _rows.price_columns(book, engine)
        columns[name], has_band = own, name == use or (not quoted and len(portfolio) <= _FEW)
        if np.isnan(own["value"]).all():
            continue
        if risks:
            own |= _rows.risk_columns(book, engine, own["value"])
        if later:
            own["replay"] = _rows.replayed_values(book, plain[name], later) - own["value"]
        try:
            own["warnings"] = _rows.model_warnings(book, engine, own["value"], name != QUOTES)
            band, total = (
                _rows.bands(book, engine, samples, generator) if samples and has_band else ({}, {})
            )
        except InputError as error:
            own["warnings"] = [[f"It could not be checked: {error}."]] * len(portfolio)
            continue
        if band:
            own |= band
            totals[name] |= total
            _rows.warn_of_bias(own)

    values = _values(positions, columns)
    sums = _totals(values, totals)
    return Valuation(
        use=use,
        assumptions=assumptions(market, book, lead, source, publication_lag, rates)
        | {"parameters": fitted.parameters()},
        notices=[
            *known.notices,
            *(quotes.notices if quotes else ()),
            *guessed,
            *(quoted.notices if quoted else ()),
            *positions.notices,
            *([_TOO_SHORT] if risks and not later else []),
        ],
        contracts=positions.table,
        values=values,
        totals=sums,
        stress=scenarios(sums, episode),
        curves=curves(book, engines, plain[lead].model if risks else None),
        index=known.index,
        models=classes,
        positions=tuple(book.contracts),
    )


def _lead(positions: Positions, fitted: Engines) -> str:
    faults = []
    for name in dict.fromkeys([*_PREFERRED, *fitted.plain]):
        if name in fitted.plain and not fitted.plain[name].model.gives_range:
            found = positions.book.present_values(fitted.plain[name])
            unvalued = positions.table["contract"][np.isnan(found.value)]
            if unvalued.empty:
                return name
            faults.append(f"{unvalued.iloc[0]}: {found.reason} ({name})")
    faults += [f"this: {reason} ({name})" for name, reason in fitted.failures.items()]
    faults.append("this with one price: add one that gives more than a range")
    raise InsufficientDataError(f"no model can value {faults[0]}")


def _values(positions: Positions, columns: dict[str, Columns]) -> pd.DataFrame:
    frames = []
    for model, own in columns.items():
        frame = positions.table[["contract"]].assign(model=model, **own)
        frame = frame.reindex(columns=[*_COLUMNS, "standard_error"])
        has_value = frame[["value", "lower", "upper"]].notna().any(axis=1)
        frame["warnings"] = [
            [*of_contract, *of_model] if is_valued else []
            for of_contract, of_model, is_valued in zip(
                positions.warnings, own.get("warnings", [[]] * len(frame)), has_value, strict=True
            )
        ]
        frames.append(frame.astype({"note": object}))
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def _totals(values: pd.DataFrame, others: dict[str, Columns]) -> pd.DataFrame:
    """A model that misses one contract has no total."""
    rows = [
        {"model": model, **own[_MONEY].sum(skipna=False), **others[str(model)]}
        for model, own in values.groupby("model", sort=False)
    ]
    return pd.DataFrame(rows, columns=["model", *_MONEY[:3], *_BAND, *_MONEY[3:], "standard_error"])
