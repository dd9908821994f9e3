"""Check contracts against the index and the valuation date, name them, and put them in a book."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.comparison._pricers.terms import SPOT
from replication.contracts import CmeFuture, Contract, EurexFuture, Portfolio, Swap
from replication.contracts._dates import month_number, month_of, require_fixing
from replication.contracts._portfolio import refuse_faults, row_label
from replication.errors import InputError
from replication.valuation._book import Book, unpaid_flows
from replication.valuation._setting import Setting

_LONGEST_YEARS = 50
# How far a strike's log may be from the level's, or the forward's, before it is doubted or refused.
_DOUBTED, _REFUSED = 0.35, np.log(2.05)


@dataclass(frozen=True, eq=False)
class Admitted:
    """The `book`, a row of `table` and a list of `warnings` for each contract, and `notices`."""

    book: Book
    table: pd.DataFrame
    warnings: list[list[str]]
    notices: list[str]


def as_portfolio(contracts: Contract | Iterable[Contract]) -> Portfolio:
    if not isinstance(contracts, Portfolio):
        is_list = isinstance(contracts, Iterable) and not isinstance(contracts, str)
        contracts = Portfolio(tuple(contracts) if is_list else (contracts,))  # type: ignore[arg-type]
    for each in contracts:
        if not isinstance(each, Contract):
            raise InputError(
                f"give contracts, such as Put('2027-06', 300) or read_portfolio(FILE), not {each!r}"
            )
    if not contracts.contracts:
        raise InputError("give at least one contract")
    return contracts


def admit(portfolio: Portfolio, setting: Setting, any_strike: bool = False) -> Admitted:
    is_single = len(portfolio) == 1 and not portfolio.places
    places = portfolio.places or [f"contract {at + 1}" for at in range(len(portfolio))]
    contracts, flows, warnings, faults = [], [], [], []
    for place, given in zip(places, portfolio, strict=True):
        try:
            contract = given._completed(setting.level, setting.opening)
            _check_dates(contract, setting)
            flows.append(unpaid_flows(contract, setting))
            warnings.append(_warnings(contract, setting, any_strike))
            contracts.append(contract)
        except InputError as error:
            where = f"the {given.kind}" if is_single else row_label(place, given.name)
            faults.append(f"{where}: {error}")
    refuse_faults(faults)
    names = [
        c.name or (c.kind if is_single else at) for c, at in zip(contracts, places, strict=True)
    ]
    counts = Counter(names)
    income = setting.terms.market.income_yield
    table = pd.DataFrame(
        {
            "contract": name if counts[name] == 1 else f"{name} ({place})",
            "kind": each.kind,
            "terms": each.describe(),
            "fixing": str(each.fixing),
            "settlement": f"{each.settlement:%Y-%m-%d}",
            "strike": np.nan if each.strike is None else each.strike,
            "units": each.units,
            "accrued": (
                each._accrued(setting.index, income, setting.today)
                if isinstance(each, Swap)
                else np.nan
            ),
        }
        for name, place, each in zip(names, places, contracts, strict=True)
    )
    notices = [*portfolio.notices, *_notices(portfolio, setting)]
    return Admitted(Book(contracts, flows, setting), table, warnings, notices)


def _check_dates(contract: Contract, setting: Setting) -> None:
    if setting.years(month_number(contract.settlement)) > _LONGEST_YEARS:
        raise InputError(
            f"it ends on {contract.settlement:%Y-%m-%d}, and no model prices beyond "
            f"{_LONGEST_YEARS} years"
        )
    if isinstance(contract, Swap) and contract._start > setting.published:
        require_fixing(setting.index, contract._start, month_number(setting.index.start))


def _warnings(contract: Contract, setting: Setting, any_strike: bool) -> list[str]:
    found, fixing = [], contract.fixing.ordinal
    if contract.strike is not None:
        reference = contract._strike_reference(setting.index)
        distance = abs(np.log(contract.strike / reference))
        # A strike of 100 is the usual slip, since `compare` works from a level of 100.
        is_slip = contract.strike == SPOT and distance > _DOUBTED
        if fixing > setting.published and not isinstance(contract, Swap | EurexFuture):
            growth = np.log(setting.terms.carry(setting.years(fixing)) / SPOT)
            away = np.log(contract.strike / reference)
            distance = abs(away - np.clip(away, min(growth, 0), max(growth, 0)))
        level = f"the index stands at {reference:,.8g}"
        if isinstance(contract, EurexFuture):
            level = "the price is 100 plus a year's return in per cent"
        elif isinstance(contract, Swap):
            level = f"a swap's strike is its starting level, near {reference:,.8g}, not its rate"
        if (distance > _REFUSED or is_slip) and not any_strike:
            raise InputError(
                f"a strike of {contract.strike:,.8g} looks to be on another base: {level}. Give "
                "it in the index's own points, or add --any-strike if it is meant"
            )
        if distance > _DOUBTED:
            found.append(f"Check the base of the strike, {contract.strike:,.8g}: {level}.")
    if isinstance(contract, CmeFuture) and fixing <= setting.published:
        found.append(
            f"The level of {contract.fixing} is taken as known, but is published only on "
            f"{contract.settlement:%Y-%m-%d}."
        )
    if isinstance(contract, Swap):
        found += [
            f"The payment at the end of {month_of(month)} is taken as made, and is not in the "
            "value, though its level is not yet published."
            for month in contract._dates[1:]
            if setting.published < month <= setting.today
        ]
    return found


def _notices(portfolio: Portfolio, setting: Setting) -> list[str]:
    kinds, income = {type(each) for each in portfolio}, setting.terms.market.income_yield
    unstruck = {type(each) for each in portfolio if each.strike is None} - {Swap}
    is_monthly = setting.index.periods_per_year == 12
    cases = {
        f"No strike was given, so it is the last published level, {setting.level:,.8g}.": bool(
            unstruck - {EurexFuture}
        ),
        "No price was given for the Eurex future, so it is 100.": EurexFuture in unstruck,
        f"A total return is taken as the index's return and {income:.2%} a year of income. If a "
        "contract pays the index's return alone, use --total-return or a forward.": bool(
            income and kinds & {Swap, EurexFuture}
        ),
        f"The level of {setting.index.end} is taken as known at that month's end, but Case-Shiller "
        "comes out two months later: use --valuation-date or --publication-lag 2.": (
            CmeFuture in kinds and is_monthly and setting.terms.delay == 0
        ),
        "CME's futures are on the monthly Case-Shiller indices, and this index is not monthly.": (
            CmeFuture in kinds and not is_monthly
        ),
        "CME's futures pay dollars and Eurex's pounds; the totals add them as one currency.": kinds
        >= {CmeFuture, EurexFuture},
    }
    return [notice for notice, holds in cases.items() if holds]
