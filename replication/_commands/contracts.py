"""The flags that give a contract or a portfolio."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from replication._commands import flags, sources
from replication.errors import InputError

if TYPE_CHECKING:
    from replication.contracts import Contract, Gompertz, Portfolio
    from replication.indices import PriceIndex
    from replication.indices.price_index import Date

# Each term of a contract, by the flag that gives it.
_TERMS = {name: name for name in ("expiry", "strike", "units", "payment", "fixed_rate", "spread")}
_TERMS |= {name: name for name in ("resetting", "payments_per_year", "current_rate")}
_TERMS |= {name: name for name in ("house", "loan", "roll_up")}
_TERMS |= {"swap_start": "start", "average_from": "start"}
_FILE_OPTIONS = ("sheet", "where", "day_first", "decimal", "column", "unit")


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the contract").add_argument
    add(
        "--contract",
        metavar="KIND",
        help="forward, put, call, swap, cme-future, eurex-future, average-put, average-call or "
        "guarantee",
    )
    add("--expiry", metavar="DATE", help="the period whose level settles it; a future's month")
    add("--maturities", metavar="1,3,5", help="in years: value it at each, in place of --expiry")
    add("--strike", type=float, metavar="K", help="in the index's points (default: its last level)")
    add(
        "--units", type=float, metavar="N", help="below 0 for a sale; a swap's notional (default 1)"
    )
    add("--payment", metavar="DATE", help="when a forward or option pays, if after its expiry")
    add("--average-from", metavar="DATE", help="an average's first period (default: the next)")
    add("--any-strike", action="store_true", help="accept a strike that is far from the index")
    add = parser.add_argument_group("a swap (rates as decimals, simple interest)").add_argument
    add(
        "--swap-start",
        metavar="DATE",
        help="the period or day that it counts from (default: the last whole period)",
    )
    add("--fixed-rate", type=float, metavar="R", help="paid for the return, in place of floating")
    add("--spread", type=float, metavar="S", help="over the floating rate (default 0)")
    add("--resetting", action="store_true", default=None, help="the notional follows the return")
    add("--payments-per-year", type=int, choices=(1, 2, 4, 12), help="default 1")
    add("--current-rate", type=float, metavar="R", help="the floating rate that was last fixed")
    add = parser.add_argument_group("a lifetime mortgage's guarantee").add_argument
    add("--house", type=float, metavar="AMOUNT", help="the house's value today")
    add("--loan", type=float, metavar="AMOUNT", help="what is owed today")
    add("--roll-up", type=float, metavar="R", help="the loan's interest, compounded yearly")
    add("--exits", metavar="FILE", help="the probability that the loan ends in each year")
    add("--exits-sheet", metavar="NAME", help="that file's sheet, by name or number")
    add("--exits-unit", choices=("percent", "fraction"), help="the unit of its probabilities")
    add("--exits-decimal", choices=("point", "comma"), help="its decimal mark")
    add("--age", type=float, metavar="YEARS", help="the borrower's, in place of --exits")
    add(
        "--gompertz", metavar="M,B[,C]", help="the modal age, the dispersion and other exits a year"
    )
    add("--house-volatility", type=float, metavar="V", help="of the house about the index, a year")
    group = parser.add_argument_group("a portfolio, in place of one contract")
    group.add_argument("--portfolio", metavar="FILE", help="a CSV or spreadsheet, a row a contract")
    sources.add_file_flags(group, "portfolio-", has_column=False)


def check_flags(options: argparse.Namespace) -> None:
    own = ("contract", *_TERMS, "maturities", "age")
    given = [name for name in own if getattr(options, name) is not None]
    kind, is_single = options.contract or "", options.portfolio is None
    faults = {
        "name a contract, as in --contract put --expiry 2027-06 --strike 300, or give "
        "--portfolio FILE": is_single and not kind,
        "--portfolio takes each contract's terms from its file: leave out "
        f"--{(given or [''])[0].replace('_', '-')}": not is_single and given,
        "give --expiry or --maturities, not both": options.expiry and options.maturities,
        "say when the contract ends, as in --expiry 2027-06": (
            kind not in ("", "guarantee") and options.expiry is None and options.maturities is None
        ),
        "--swap-start is for a swap: an average has --average-from": (
            options.swap_start and kind.startswith("average")
        ),
        "--average-from is for an average: a swap has --swap-start": (
            options.average_from and kind == "swap"
        ),
        "give --exits, or --age with --gompertz, not both": (
            is_single and options.exits and (options.age is not None or options.gompertz)
        ),
        "give --age and --gompertz together, as in --age 70 --gompertz 88,10": (
            is_single and (options.age is None) != (options.gompertz is None)
        ),
    }
    for message, holds in faults.items():
        if holds:
            raise InputError(message)


def file_options(options: argparse.Namespace, source: str) -> dict[str, Any]:
    values = {name: getattr(options, f"{source}_{name}", None) for name in _FILE_OPTIONS}
    given = {name: value for name, value in values.items() if value is not None}
    if given and getattr(options, source) is None:
        flag = f"--{source}-{next(iter(given))}".replace("_", "-")
        raise InputError(f"{flag} says how to read a file: name the file with --{source}")
    if "where" in given:
        given["where"] = sources.pairs(f"--{source}-where", given["where"], "COLUMN=VALUE")
    return given


def portfolio(options: argparse.Namespace) -> Portfolio | None:
    from replication.contracts import read_portfolio

    how = file_options(options, "portfolio")
    if options.portfolio is None:
        return None
    return read_portfolio(
        options.portfolio,
        exits=_exits(options),
        mortality=_mortality(options),
        house_volatility=options.house_volatility,
        **how,
    )


def alternatives(
    options: argparse.Namespace, index: PriceIndex, date: Date | None
) -> list[Contract]:
    """The contract, or one for each of ``--maturities``."""
    from replication._clock import moment, month_number, month_of, months_per_period
    from replication.comparison.prices import checked_maturities
    from replication.contracts import make_contract

    given = {term: getattr(options, flag) for flag, term in _TERMS.items()}
    law = _mortality(options)
    terms = given | {
        "start": options.swap_start or options.average_from,
        "exits": _exits(options) or (law and law.exits(options.age)),
        "house_volatility": options.house_volatility,
    }
    if options.maturities is None:
        return [make_contract(options.contract, **terms)]
    ladder, first = [], month_number(date or index.end)
    step = months_per_period(index)
    if options.contract == "swap" or (first + 1) % step:
        # From the last period that is over, as a new swap counts.
        first = (int(moment(date or index.end) // 1) + 1) // step * step - 1
    for years in checked_maturities(flags.numbers("--maturities", options.maturities)):
        if abs(12 * years - round(12 * years)) > 0.01:
            raise InputError(
                f"a contract ends with a month, and {years:g} years is none: use --expiry"
            )
        own = {"expiry": month_of(first) + round(12 * years), "name": f"{years:g}y"}
        ladder.append(make_contract(options.contract, **terms | own))
    return ladder


def _exits(options: argparse.Namespace) -> tuple[float, ...] | None:
    from replication.contracts import read_exits

    how = file_options(options, "exits")
    return read_exits(options.exits, **how) if options.exits else None


def _mortality(options: argparse.Namespace) -> Gompertz | None:
    from replication.contracts import Gompertz

    if options.gompertz is None:
        return None
    try:
        numbers = [float(each) for each in options.gompertz.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 3):
        raise InputError(
            "--gompertz takes the modal age and the dispersion, and perhaps a yearly rate of "
            f"other exits, as in 88,10 or 88,10,0.02; not {options.gompertz!r}"
        )
    return Gompertz(*numbers)
