"""Value a contract or a portfolio: what it is worth, its risks, and how far to trust them."""

from __future__ import annotations

import argparse
import os
import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from replication._commands import contracts, flags, sources
from replication._commands.compare import add_quotes_contract_flag
from replication._commands.fitting import add_fit_flags, chosen_models, fit_options
from replication.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from replication.indices import Quotes
    from replication.market import Market
    from replication.valuation import Hedge, Valuation

_PRICE_OPTIONS = (
    "quotes_contract",
    "use",
    "volatility",
    "deferment_rate",
    "deferment_volatility",
    "currency",
)
_LISTED = 40
_SHOWN_PERIODS = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -1e6 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    source_help = f"{sources.SOURCE_HELP}; not needed if a portfolio names each row's index"
    parser.add_argument("source", nargs="?", metavar="SOURCE", help=source_help)
    contracts.add_flags(parser)
    group = parser.add_argument_group("a hedge with the contract")
    group.add_argument("--hedge", metavar="SOURCE", help="the index that your holding follows")
    group.add_argument("--exposure", type=float, metavar="AMOUNT", help="the holding's value")
    sources.add_file_flags(group, "hedge-", has_column=True)
    add = parser.add_argument_group("the model to use (numbers as yearly decimals)").add_argument
    add("--use", metavar="MODEL", help="whose value leads (default: quotes, or else synthesis)")
    add("--volatility", type=float, metavar="V", help="in place of each model's fitted one")
    add("--deferment-rate", type=float, metavar="Q", help="adds the UK regulator's test")
    add(
        "--deferment-volatility", type=float, metavar="V", help="that test's (default --volatility)"
    )
    parser.add_argument(
        "--valuation-date", metavar="DAY", help="today, if it is not the end of the last period"
    )
    parser.add_argument("--currency", metavar="CODE", help="what amounts are said to be in")
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page")
    add_quotes_contract_flag(parser)
    flags.add_format_flags(parser)
    flags.add_market_flags(parser)
    add_fit_flags(parser)
    sources.add_index_flags(parser)
    sources.add_quotes_flags(parser)


def run(options: argparse.Namespace) -> None:
    from replication.indices import read_index, read_quotes
    from replication.market import Market
    from replication.valuation import hedge, price
    from replication.valuation._indices import first_source
    from replication.valuation._tables import as_alternatives

    _check_flags(options)
    hedge_options, quote_options = (
        contracts.file_options(options, "hedge"),
        sources.quotes_options(options),
    )
    quotes = read_quotes(options.quotes, **quote_options) if options.quotes else None
    portfolio = contracts.portfolio(options)
    source = first_source(portfolio) if portfolio and options.source is None else options.source
    if portfolio and options.source:
        # Such a row is on the index as the flags read it.
        labels = tuple("" if _is_same_source(each, source) else each for each in portfolio.indices)
        portfolio = replace(portfolio, indices=labels)
    market = Market.load(source, sources.index_options(options), **flags.market_options(options))
    market, date = _dated(market, quotes, options)
    shared = {"valuation_date": date, "any_strike": options.any_strike, **fit_options(options)}
    own = {name: getattr(options, name) for name in _PRICE_OPTIONS}
    value = partial(
        price,
        market=market,
        quotes=quotes,
        models=chosen_models(options),
        progress=True,
        **own,
        **shared,
    )
    ladder = [] if portfolio else contracts.alternatives(options, market.index, date)
    if len(ladder) > 1:
        found = as_alternatives({each.name: value(contracts=each) for each in ladder})
    else:
        found = value(contracts=portfolio or ladder)
    hedged = None
    if options.hedge:
        holding = read_index(options.hedge, **hedge_options)
        found.notices.extend(f"The holding's index: {notice}" for notice in holding.notices)
        hedged = hedge(market, ladder[0], holding, options.exposure, **shared)
    if options.contract == "swap" and options.start and not options.swap_start:
        found.notices.append("--start cuts the index; a swap's own start is --swap-start.")
    sources.print_notices(found.notices)
    if options.report:
        from replication.publishing.report import write_report

        inputs = [
            source,
            options.rates,
            options.quotes,
            options.portfolio,
            options.hedge,
            options.exits,
        ]
        inputs += [
            name.rpartition(":")[0] for name in [*(chosen_models(options) or ()), options.use or ""]
        ]
        page = write_report(
            found, options.report, hedged, command=options.command, inputs=filter(None, inputs)
        )
        sources.print_notices([f"Wrote {page}."])
    _print(found, hedged, options)


def _is_same_source(label: str, source: str) -> bool:
    return label == source or (bool(label) and os.path.abspath(label) == os.path.abspath(source))


def _check_flags(options: argparse.Namespace) -> None:
    contracts.check_flags(options)
    faults = {
        "name the index, as in `replication price case-shiller-10`": (
            options.source is None and options.portfolio is None
        ),
        "quotes, and the flags that say how to read an index, are for one index: name it": (
            options.source is None and (options.quotes or sources.index_options(options))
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


def _dated(
    market: Market, quotes: Quotes | None, options: argparse.Namespace
) -> tuple[Market, str | None]:
    """Unless a date is given, the last quotes set it."""
    from replication._clock import ends_month, moment
    from replication.indices.price_index import as_period, last_month

    date, end, notices = options.valuation_date, last_month(market.index.end), []
    if date is None and options.as_of is not None and moment(options.as_of) != end.ordinal:
        if as_period(options.as_of).freqstr == "D":
            return market, options.as_of
        notices.append(
            f"Valued at the end of {market.index.end}, not of {options.as_of}; for a day between "
            "two periods' ends, use --valuation-date."
        )
    elif date is None and options.as_of is None and quotes and quotes.dates:
        last = as_period(quotes.dates[-1])
        if last_month(last) < end:
            market = market.as_of(last_month(last))
        if last_month(last) > last_month(market.index.end) or not ends_month(last):
            date = str(last)
        if date or last_month(last) != end:
            notices.append(
                f"Valued at {date or market.index.end}, by the last quotes; change it with "
                "--as-of or --valuation-date."
            )
    return replace(market, notices=(*market.notices, *notices)), date


def _print(found: Valuation, hedged: Hedge | None, options: argparse.Namespace) -> None:
    from replication._export import to_csv, to_json
    from replication.valuation._wording import Wording

    words = Wording(found)
    if options.json:
        parts = ("assumptions", "notices", "contracts", "values", "totals", "stress")
        lead = {"use": found.use, "value": found.value, "trust": words.trust()}
        rest = {"hedge": hedged and vars(hedged)}
        rest |= {part: getattr(found, part) for part in ("totals_by_index", "schedule", "coverage")}
        # Indenting takes json's slow path, and nobody reads a large book's by eye.
        indent = 2 if len(found.contracts) <= _LISTED else None
        print(to_json(lead | {part: getattr(found, part) for part in parts} | rest, indent))
    elif options.csv:
        sources.print_notices(f"{name}: {value}" for name, value in words.assumptions().items())
        sources.print_notices(words.hedge(hedged) if hedged else [])
        shared = {
            "index": found.values["contract"].map(found.contracts.set_index("contract")["index"]),
            "valuation_date": found.assumptions["valuation_date"],
        }
        warnings = found.values["warnings"].map(" ".join)
        # The released columns keep their places.
        table, later = found.values.loc[:, :"warnings"], found.values.loc[:, "standard_error":]
        print(to_csv(table.assign(warnings=warnings, **shared).join(later)), end="")
    else:
        print(_as_text(found, hedged))


def _as_text(found: Valuation, hedged: Hedge | None) -> str:
    from replication.valuation._wording import Wording

    words = Wording(found)
    headlines = [f"{name}: {value}" for name, value in words.headlines().items()]
    headlines[-1 if found.are_alternatives else 0] += f", {words.basis}"
    schedule = _table(words.schedule()) if words.is_single else []
    if (more := len(schedule) - 1 - _SHOWN_PERIODS) > 0:
        schedule[_SHOWN_PERIODS + 1 :] = [f"and {more:,} more: see --json or --report"]
    positions = [] if words.is_single else _table(words.positions().drop(columns="Terms"))
    if (more := len(found.contracts) - _LISTED) > 0:
        positions[_LISTED + 1 : _LISTED + 1 + more] = [f"and {more:,} more: see --csv"]
    sections = {
        "Use": headlines,
        "How far to trust it": words.trust(),
        "Warnings": words.warnings(is_own=True),
        "The hedge": words.hedge(hedged) if hedged else [],
        "Risk": _table(words.risks()) + words.replay(),
        "Each index": _table(words.indices()),
        "Each contract": positions,
        "Schedule": schedule,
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
    cells = table.set_index(first := table.columns[0]).rename_axis(index=None, columns=first)
    widths = {name: max(map(len, [name, *cells[name]])) + 2 for name in cells}
    text = cells.to_string(col_space=widths)
    return [line.rstrip() for line in text.splitlines()] if len(table) else []
