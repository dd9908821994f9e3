"""Value a contract or a portfolio: what it is worth, its risks, and how far to trust them."""

from __future__ import annotations

import argparse
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from replication._commands import flags, sources
from replication._commands.compare import add_quotes_contract_flag
from replication._commands.fitting import add_fit_flags, chosen_models, fit_options
from replication.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from replication.contracts import Contract, Portfolio
    from replication.indices import Quotes
    from replication.market import Market
    from replication.valuation import Hedge, Valuation

# Each term of a contract, by the flag that gives it.
_TERMS = {name: name for name in ("expiry", "strike", "units", "payment", "fixed_rate", "spread")}
_TERMS |= {name: name for name in ("resetting", "payments_per_year", "current_rate")}
_TERMS["swap_start"] = "start"
_FILE_OPTIONS = ("sheet", "where", "day_first", "decimal", "column")
_LISTED = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -1e6 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument("source", metavar="SOURCE", help=sources.SOURCE_HELP)
    _add_contract_flags(parser)
    group = parser.add_argument_group("a portfolio, in place of one contract")
    group.add_argument("--portfolio", metavar="FILE", help="a CSV or spreadsheet, a row a contract")
    sources.add_file_flags(group, "portfolio-", has_column=False)
    group = parser.add_argument_group("a hedge with the contract")
    group.add_argument("--hedge", metavar="SOURCE", help="the index that your holding follows")
    group.add_argument("--exposure", type=float, metavar="AMOUNT", help="the holding's value")
    sources.add_file_flags(group, "hedge-", has_column=True)
    parser.add_argument(
        "--valuation-date", metavar="DAY", help="today, if it is not the end of the last period"
    )
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page")
    parser.add_argument(
        "--maturities", metavar="1,3,5", help="in years: value the contract at each, not --expiry"
    )
    add_quotes_contract_flag(parser)
    flags.add_format_flags(parser)
    flags.add_market_flags(parser)
    add_fit_flags(parser)
    sources.add_index_flags(parser)
    sources.add_quotes_flags(parser)


def _add_contract_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the contract").add_argument
    add(
        "--contract",
        metavar="KIND",
        help="forward, put, call, swap, cme-future, eurex-future, average-put, average-call or "
        "guarantee",
    )
    add("--expiry", metavar="DATE", help="the period whose level settles it; a future's month")
    add("--strike", type=float, metavar="K", help="in the index's points (default: its last level)")
    add(
        "--units", type=float, metavar="N", help="below 0 for a sale; a swap's notional (default 1)"
    )
    add("--payment", metavar="DATE", help="when a forward or option pays, if after its expiry")
    add("--any-strike", action="store_true", help="accept a strike that is far from the index")
    add = parser.add_argument_group("a swap (rates as decimals, simple interest)").add_argument
    add("--swap-start", metavar="DATE", help="the period that it counts from (default: now)")
    add("--fixed-rate", type=float, metavar="R", help="paid for the return, in place of floating")
    add("--spread", type=float, metavar="S", help="over the floating rate (default 0)")
    add("--resetting", action="store_true", default=None, help="the notional follows the return")
    add("--payments-per-year", type=int, choices=(1, 2, 4, 12), help="default 1")
    add("--current-rate", type=float, metavar="R", help="the floating rate that was last fixed")


def run(options: argparse.Namespace) -> None:
    from replication.indices import read_index, read_quotes
    from replication.market import Market
    from replication.valuation import hedge, price

    _check_flags(options)
    portfolio_options, hedge_options = (_file_options(options, f) for f in ("portfolio", "hedge"))
    quote_options = sources.quotes_options(options)
    quotes = read_quotes(options.quotes, **quote_options) if options.quotes else None
    market = Market.load(
        options.source, sources.index_options(options), **flags.market_options(options)
    )
    market, date = _dated(market, quotes, options)
    contracts = _contracts(options, portfolio_options, date or market.index.end)
    shared = {"valuation_date": date, "any_strike": options.any_strike, **fit_options(options)}
    found = price(
        market,
        contracts,
        quotes,
        quotes_contract=options.quotes_contract,
        models=chosen_models(options),
        **shared,
    )
    hedged = None
    if options.hedge:
        holding = read_index(options.hedge, **hedge_options)
        found.notices.extend(f"The holding's index: {notice}" for notice in holding.notices)
        hedged = hedge(market, next(iter(contracts)), holding, options.exposure, **shared)
    if options.contract == "swap" and options.start and not options.swap_start:
        found.notices.append("--start cuts the index; a swap's own start is --swap-start.")
    sources.print_notices(found.notices)
    if options.report:
        from replication.publishing.report import write_report

        sources.print_notices([f"Wrote {write_report(found, options.report, hedged)}."])
    _print(found, hedged, options)


def _check_flags(options: argparse.Namespace) -> None:
    given = [f for f in ("contract", *_TERMS, "maturities") if getattr(options, f) is not None]
    faults = {
        "name a contract, as in --contract put --expiry 2027-06 --strike 300, or give "
        "--portfolio FILE": options.portfolio is None and options.contract is None,
        f"--portfolio takes each contract's terms from its file: leave out "
        f"--{(given or [''])[0].replace('_', '-')}": options.portfolio is not None and given,
        "give --expiry or --maturities, not both": options.expiry and options.maturities,
        "say when the contract ends, as in --expiry 2027-06": (
            options.contract and options.expiry is None and options.maturities is None
        ),
        "a hedge needs both --hedge, the index that your holding follows, and --exposure": (
            bool(options.hedge) != (options.exposure is not None)
        ),
        "a hedge is made with one contract: give --contract and --expiry": (
            options.hedge and options.expiry is None
        ),
    }
    for message, holds in faults.items():
        if holds:
            raise InputError(message)
    if options.report is not None:
        from replication.publishing.report import report_path

        report_path(options.report)


def _file_options(options: argparse.Namespace, source: str) -> dict[str, Any]:
    values = {name: getattr(options, f"{source}_{name}", None) for name in _FILE_OPTIONS}
    given = {name: value for name, value in values.items() if value is not None}
    if given and getattr(options, source) is None:
        flag = f"--{source}-{next(iter(given))}".replace("_", "-")
        raise InputError(f"{flag} says how to read a file: name the file with --{source}")
    if "where" in given:
        given["where"] = sources.pairs(f"--{source}-where", given["where"], "COLUMN=VALUE")
    return given


def _dated(
    market: Market, quotes: Quotes | None, options: argparse.Namespace
) -> tuple[Market, str | None]:
    """Unless a date is given, the last quotes set it."""
    from replication.contracts import moment
    from replication.indices.price_index import last_month

    date, end, notices = options.valuation_date, last_month(market.index.end), []
    if date is None and options.as_of is not None and moment(options.as_of) != end.ordinal:
        notices.append(
            f"Valued at the end of {market.index.end}, not on {options.as_of}; for a day between "
            "two periods' ends, use --valuation-date."
        )
    elif date is None and options.as_of is None and quotes and quotes.dates:
        last = quotes.dates[-1]
        if last_month(last) < end:
            market = market.as_of(last_month(last))
        if last_month(last) > last_month(market.index.end):
            date = f"{last:%Y-%m-%d}"
        if last_month(last) != end:
            notices.append(
                f"Valued at {date or market.index.end}, by the last quotes; change it with "
                "--as-of or --valuation-date."
            )
    return replace(market, notices=(*market.notices, *notices)), date


def _contracts(
    options: argparse.Namespace, file_options: dict[str, Any], today: Any
) -> Portfolio | list[Contract]:
    from replication.comparison.prices import checked_maturities
    from replication.contracts import make_contract, read_portfolio
    from replication.indices.price_index import last_month

    if options.portfolio is not None:
        return read_portfolio(options.portfolio, **file_options)
    terms = {term: getattr(options, flag) for flag, term in _TERMS.items()}
    if options.maturities is None:
        return [make_contract(options.contract, **terms)]
    ladder = []
    for years in checked_maturities(flags.numbers("--maturities", options.maturities)):
        if abs(12 * years - round(12 * years)) > 0.01:
            raise InputError(
                f"a contract ends with a month, and {years:g} years is none: use --expiry"
            )
        own = {"expiry": last_month(today) + round(12 * years), "name": f"{years:g}y"}
        ladder.append(make_contract(options.contract, **terms | own))
    return ladder


def _print(found: Valuation, hedged: Hedge | None, options: argparse.Namespace) -> None:
    from replication._export import to_csv, to_json
    from replication.valuation._wording import Wording

    words = Wording(found)
    if options.json:
        parts = ("assumptions", "notices", "contracts", "values", "totals", "stress")
        lead = {"use": found.use, "value": found.value, "trust": words.trust()}
        rest = {"hedge": hedged and vars(hedged)}
        # Indenting takes json's slow path, and nobody reads a large book's by eye.
        indent = 2 if len(found.contracts) <= _LISTED else None
        print(to_json(lead | {part: getattr(found, part) for part in parts} | rest, indent))
    elif options.csv:
        sources.print_notices(f"{name}: {value}" for name, value in words.assumptions().items())
        sources.print_notices(words.hedge(hedged) if hedged else [])
        shared = {name: found.assumptions[name] for name in ("index", "valuation_date")}
        warnings = found.values["warnings"].map(" ".join)
        shared["standard_error"] = found.values["standard_error"]
        table = found.values.drop(columns="standard_error").assign(warnings=warnings, **shared)
        print(to_csv(table), end="")
    else:
        print(_as_text(found, hedged))


def _as_text(found: Valuation, hedged: Hedge | None) -> str:
    from replication.valuation._wording import Wording

    words = Wording(found)
    headlines = [f"{name}: {value}" for name, value in words.headlines().items()]
    headlines[0] += f", {words.basis}"
    positions = [] if words.is_single else _table(words.positions().drop(columns="Terms"))
    if (more := len(found.contracts) - _LISTED) > 0:
        positions[_LISTED + 1 : -1] = [f"and {more:,} more: see --csv"]
    sections = {
        "Use": headlines,
        "How far to trust it": words.trust(),
        "Warnings": words.warnings(is_own=True),
        "The hedge": words.hedge(hedged) if hedged else [],
        "Risk": _table(words.risks()) + words.replay(),
        "Each contract": positions,
        "Every model": _table(words.models()),
        "Warnings on the other models": words.warnings(is_own=False),
        "No value": words.gaps(),
        "Assumptions (--json and --report add each model's parameters)": [
            f"{name}: {value}" for name, value in words.assumptions().items()
        ],
    }
    blocks = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return "\n\n".join([f"{words.subject}\n{words.setting}", *blocks])


def _table(table: pd.DataFrame) -> list[str]:
    """The first column to the left, and the numbers to the right."""
    cells = table.set_index(first := table.columns[0]).rename(columns="  {}".format)
    text = cells.map(" {}".format).rename_axis(index=None, columns=first).to_string()
    return [line.rstrip() for line in text.splitlines()] if len(table) else []
