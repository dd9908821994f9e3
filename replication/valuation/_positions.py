"""Check contracts against the index and the valuation date, name them, and put them in a book."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication._snapshot import MarketSnapshot
from replication._text import refuse_faults, row_label
from replication.contracts import Contract, Portfolio
from replication.errors import InputError
from replication.valuation._book import Book

_LONGEST_YEARS = 50


@dataclass(frozen=True, eq=False)
class Positions:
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


def contract_names(portfolio: Portfolio) -> list[str]:
    """Each one's own, or its place; both, where two share a name."""
    if len(portfolio) == 1 and not portfolio.places:
        return [each.name or each.kind for each in portfolio]
    places = portfolio.places or [f"contract {at + 1}" for at in range(len(portfolio))]
    names = [each.name or place for each, place in zip(portfolio, places, strict=True)]
    counts = Counter(names)
    return [n if counts[n] == 1 else f"{n} ({at})" for n, at in zip(names, places, strict=True)]


def booked(
    portfolio: Portfolio,
    names: list[str],
    market: MarketSnapshot,
    any_strike: bool = False,
    tracked: Callable[[Sequence, str], Iterable] = lambda steps, _: steps,
) -> Positions:
    contracts, flows, warnings, faults = [], [], [], []
    for at, given in enumerate(tracked(portfolio.contracts, "contract")):
        try:
            contract = given.completed(market)
            unpaid = contract.unpaid_flows(market)
            if max(max(f.paid, f.level or 0) for f in unpaid) > market.today + 12 * _LONGEST_YEARS:
                raise InputError(
                    f"it ends on {contract.settlement:%Y-%m-%d}, and no model prices beyond "
                    f"{_LONGEST_YEARS} years"
                )
            warnings.append(contract.check(market, any_strike))
            flows.append(unpaid)
            contracts.append(contract)
        except InputError as error:
            where = (
                row_label(portfolio.places[at], given.name)
                if portfolio.places
                else f"the {given.kind}"
            )
            faults.append(f"{where}: {error}")
    refuse_faults(faults)
    table = pd.DataFrame(
        {
            "contract": name,
            "kind": each.kind,
            "terms": each.describe(),
            "fixing": str(each.fixing),
            "settlement": f"{each.settlement:%Y-%m-%d}",
            "strike": np.nan if each.strike is None else each.strike,
            "units": each.units,
            "accrued": each.accrued(market),
            "index": market.index.name,
        }
        for name, each in zip(names, contracts, strict=True)
    )
    notices = dict.fromkeys(notice for each in portfolio for notice in each.notices(market))
    if len(currencies := sorted({each.currency for each in contracts} - {""})) > 1:
        paid_in = " and ".join(currencies)
        notices[f"The contracts pay {paid_in}; the totals add them as one currency."] = None
    return Positions(
        Book(contracts, flows, market), table, warnings, [*portfolio.notices, *notices]
    )
