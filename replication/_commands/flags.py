"""The flags that several commands share: the market's terms, licensed series and output."""

import argparse
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from replication._commands.sources import add_rates_flags, pairs, print_notices, rates_options
from replication.errors import InputError


def add_market_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the terms that every model is given (as decimals, such as 0.03)"
    )
    group.add_argument("--as-of", metavar="DATE", help="the valuation date; later data are unused")
    group.add_argument("--rate", type=float, metavar="R", help="one flat, continuous rate")
    group.add_argument(
        "--income-yield", type=float, metavar="Q", help="what the index leaves out (default 0.0067)"
    )
    group.add_argument(
        "--risk-premium", type=float, metavar="P", help="of property over bonds (default 0.03)"
    )
    group.add_argument(
        "--total-return", action="store_true", default=None, help="the index includes its income"
    )
    add_sector_flag(group)
    add_rates_flags(parser)


def add_sector_flag(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--sector",
        choices=("residential", "commercial"),
        help="which prior the synthesis takes (default residential)",
    )


def market_options(options: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments of `Market.load`."""
    names = ("as_of", "rate", "rates", "income_yield", "risk_premium", "total_return", "sector")
    values = {name: getattr(options, name) for name in names}
    values["rates_options"] = rates_options(options) or None
    return {name: value for name, value in values.items() if value is not None}


def add_licensed_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--licensed",
        action="append",
        default=[],
        metavar="NAME=FILE",
        help="grade the claims that need this series; NAME.OPTION=VALUE says how to read it",
    )


def add_papers_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--papers", metavar="DIR", help="read the authors' series from the papers' PDFs there"
    )


def papers(options: argparse.Namespace) -> AbstractContextManager[object]:
    """Within it, the readings of the charts in ``--papers`` are at hand."""
    if options.papers is None:
        return nullcontext()
    from replication.claims import papers_in

    return papers_in(options.papers, report=lambda notice: print_notices([notice]))


def licensed_sources(options: argparse.Namespace) -> dict[str, dict[str, object]]:
    sources: dict[str, dict[str, object]] = {}
    for key, value in pairs("--licensed", options.licensed).items():
        name, _, option = key.partition(".")
        entry: object = value
        if option in ("returns", "day_first", "substitute"):
            entry = {"true": True, "false": False}.get(value.lower(), value)
        elif option == "where":
            entry = pairs(f"--licensed {key}", [value])
        sources.setdefault(name, {})[option or "source"] = entry
    return sources


def add_format_flags(parser: argparse.ArgumentParser) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON")
    formats.add_argument("--csv", action="store_true", help="print one tidy table as CSV")


def numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag} takes years separated by commas, as 1,3,5, not {text!r}"
        ) from None
