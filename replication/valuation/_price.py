"""Value contracts with every model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from replication._checks import Seed, random_generator, whole_number
from replication.comparison._pricers import PRICERS, fit_all
from replication.comparison._pricers.base import Pricer
from replication.comparison._quoted import curve_of, own_rates
from replication.comparison._quoted_prices import require_prices
from replication.contracts import Contract
from replication.errors import InputError, InsufficientDataError
from replication.indices import Quotes
from replication.indices.price_index import Date
from replication.market import Market
from replication.valuation import _rows
from replication.valuation._admission import Admitted, admit, as_portfolio
from replication.valuation._background import assumptions, curves, scenarios
from replication.valuation._outlook import Outlook
from replication.valuation._quotes import QuotedForwards, current_quotes
from replication.valuation._result import Valuation
from replication.valuation._setting import Setting, valuation_moment

QUOTES = "quotes"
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
) -> Valuation:
    """Value a contract or a portfolio with every model, fitted as :func:`compare` fits it.

    Args:
        quotes: The market's curve, which every model with one price is then taken through.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before the valuation date are unknown.
        valuation_date: Any day; by default the end of the index's last period.
        quotes_contract: What quoted prices are of: ``"forward"``, ``"cme-future"`` or
            ``"eurex-future"``. By default a future that is being valued, if the months are its own.
        any_strike: Accept a strike so far from the index that it looks to be on another base.
        risks: False leaves out the sensitivities and the stress tests, for speed.
        samples: Refits for the estimation band; 0 for no band.
    """
    portfolio, today = as_portfolio(contracts), valuation_moment(market, valuation_date)
    whole_number("samples", samples, 20 if samples else 0, 10_000)
    require_prices(quotes, quotes_contract)
    quotes, source = current_quotes(quotes, market.index, today) if quotes else (None, None)
    rates = own_rates(quotes, int(today // 1)) if quotes else None
    setting = Setting.of(market, fit, publication_lag, valuation_date, rates)
    admitted = admit(portfolio, setting, any_strike)
    book = admitted.book
    quoted = QuotedForwards.of(setting, quotes, quotes_contract, book.contracts) if quotes else None

    pricers, failures = fit_all(setting.terms)
    plain = {name: Outlook(setting, pricer, quoted) for name, pricer in pricers.items()}
    lead = _lead(admitted, plain)
    outlooks = dict(plain)
    if quoted:
        plain[QUOTES] = plain[lead]
        outlooks = {QUOTES: plain[lead]} | _fitted(plain, quoted, failures)
    use = QUOTES if quoted else lead
    names = list(dict.fromkeys([use, *PRICERS]))
    columns = {name: {"note": failures.get(name)} for name in names}
    totals: dict[str, dict[str, Any]] = {name: {} for name in names}
    episode, generator = setting.worst_years(), random_generator(seed)
    later = setting.after(episode) if risks and episode is not None else None
    for name, outlook in outlooks.items():
        if outlook.pricer.gives_range:
            columns[name] = _rows.range_columns(book, outlook)
            continue
        own = columns[name] = _rows.price_columns(book, outlook)
        if risks:
            own |= _rows.risk_columns(book, outlook, own["value"])
        if later:
            own["replay"] = _rows.replayed_values(book, plain[name], later) - own["value"]
        has_band = name == use or (not quoted and len(portfolio) <= _FEW)
        if samples and has_band and not np.isnan(own["value"]).all():
            refits = outlook.pricer.resamples(samples, generator)
            band, totals[name] = _rows.bands(book, outlook, refits)
            own |= band
        own["warnings"] = _rows.model_warnings(book, outlook, own["value"], name != QUOTES)
        if "band_low" in own:
            _rows.warn_of_bias(own)

    values = _values(admitted, columns)
    sums = _totals(values, totals)
    return Valuation(
        use=use,
        assumptions=assumptions(market, book, outlooks, lead, source, publication_lag, rates),
        notices=[
            *market.notices,
            *(quotes.notices if quotes else ()),
            *setting.notices,
            *(quoted.notices if quoted else ()),
            *admitted.notices,
            *([_TOO_SHORT] if risks and not later else []),
        ],
        contracts=admitted.table,
        values=values,
        totals=sums,
        stress=scenarios(sums, episode),
        curves=curves(book, outlooks, pricers[lead] if risks else None),
        index=setting.index,
    )


def _lead(admitted: Admitted, outlooks: dict[str, Outlook]) -> str:
    fault = None
    for name in dict.fromkeys([*_PREFERRED, *outlooks]):
        if name in outlooks and not outlooks[name].pricer.gives_range:
            outlook = replace(outlooks[name])
            unvalued = admitted.table[np.isnan(admitted.book.marks(outlook).value)]
            if unvalued.empty:
                return name
            fault = fault or f"{unvalued['contract'].iloc[0]}: {outlook.reasons[0]}"
    raise InsufficientDataError(f"no model can value {fault}")


def _fitted(
    outlooks: dict[str, Outlook], quoted: QuotedForwards, failures: dict[str, str]
) -> dict[str, Outlook]:
    """Each model moved to the quotes in its own terms, as in `compare`, where they allow it."""
    gaps, fitted = quoted.gaps[quoted.gaps["is_quoted"]], {}
    for name in (name for name in PRICERS if name in outlooks):
        pricer: Pricer = outlooks[name].pricer
        try:
            pricer = pricer.fitted_to(curve_of(gaps))[0] if quoted.last > 0 else pricer
            fitted[name] = replace(outlooks[name], pricer=pricer)
        except InputError as error:
            failures[name] = str(error)
    return fitted


def _values(admitted: Admitted, columns: dict[str, dict[str, Any]]) -> pd.DataFrame:
    frames = []
    for model, own in columns.items():
        frame = admitted.table[["contract"]].assign(model=model, **own).reindex(columns=_COLUMNS)
        has_value = frame[["value", "lower", "upper"]].notna().any(axis=1)
        frame["warnings"] = [
            [*of_contract, *of_model] if is_valued else []
            for of_contract, of_model, is_valued in zip(
                admitted.warnings, own.get("warnings", [[]] * len(frame)), has_value, strict=True
            )
        ]
        frames.append(frame.astype({"note": object}))
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def _totals(values: pd.DataFrame, bands: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """A model that misses one contract has no total."""
    rows = [
        {"model": model, **own[_MONEY].sum(skipna=False), **bands[str(model)]}
        for model, own in values.groupby("model", sort=False)
    ]
    return pd.DataFrame(rows, columns=["model", *_MONEY[:3], *_BAND, *_MONEY[3:]])
