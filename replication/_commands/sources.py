"""The flags that say how to read an index, a rates file or a quotes file."""

import argparse
import sys
from collections.abc import Iterable
from typing import Any

from replication.errors import InputError

SOURCE_HELP = (
    "a file, a bundled name such as case-shiller-10, an https address, or open data such as "
    "bis:NL or fred:ID (see `replication catalogue`)"
)

_SHARED = ("sheet", "where", "day_first", "decimal", "unit")
_RATE_UNITS = ("percent", "fraction", "bp")


def add_index_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags of `read_index`; the command adds its own SOURCE or --index."""
    group = parser.add_argument_group("reading the index")
    add_file_flags(group, "", has_column=True)
    group.add_argument(
        "--frequency",
        type=str.upper,
        choices=("M", "Q", "A"),
        help="keep the monthly, quarterly or annual rows, or else the ends of those periods",
    )
    group.add_argument(
        "--returns", action="store_true", default=None, help="the values are period returns"
    )
    group.add_argument("--unit", choices=("percent", "fraction"), help="the unit of the returns")
    group.add_argument(
        "--calendar", choices=("minguo", "buddhist"), help="2015 is written 104, or 2558"
    )
    group.add_argument("--start", metavar="DATE", help="first date: 2006, 2006Q2 or 2006-06")
    group.add_argument("--end", metavar="DATE", help="last date")
    group.add_argument("--name", metavar="TEXT", help="what to call the index in captions")


def index_options(namespace: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments of `read_index`."""
    return _given(
        namespace, "", "column", "frequency", "returns", "calendar", "start", "end", "name"
    )


def add_rates_flags(parser: argparse.ArgumentParser) -> None:
    """Add --rates, whose value is `namespace.rates`, and the flags of `read_rates`."""
    group = parser.add_argument_group("reading interest rates")
    group.add_argument(
        "--rates",
        metavar="FILE",
        help="a short-rate history, a curve or curves; or open data such as fred:DGS10",
    )
    add_file_flags(group, "rates-", has_column=True)
    group.add_argument(
        "--rates-kind", choices=("par", "zero"), help="par yields, or continuous zero rates"
    )
    group.add_argument("--rates-unit", choices=_RATE_UNITS, help="the unit of the rates")
    group.add_argument(
        "--rates-tenor",
        metavar="TENOR",
        help="of a single rate, as 3M or 10Y; or of each column, as 1Y,2Y,5Y",
    )


def rates_options(namespace: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments of `read_rates`, less its source."""
    return _given(namespace, "rates", "column", "kind", "tenor")


def add_quotes_flags(parser: argparse.ArgumentParser) -> None:
    """Add --quotes, whose value is `namespace.quotes`, and the flags of `read_quotes`."""
    group = parser.add_argument_group("reading market quotes")
    group.add_argument(
        "--quotes", metavar="FILE", help="forward or swap quotes; or halifax, or ipd-swaps"
    )
    add_file_flags(group, "quotes-", has_column=False)
    group.add_argument(
        "--quotes-kind",
        choices=("forward", "spread", "swap", "swap-spread"),
        help="forward prices, zero-coupon property spreads, fixed swap rates, or swaps' spreads "
        "over floating",
    )
    group.add_argument("--quotes-unit", choices=_RATE_UNITS, help="the unit of spreads and rates")


def quotes_options(namespace: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments of `read_quotes`, less its source."""
    return _given(namespace, "quotes", "kind")


def pairs(flag: str, texts: list[str], form: str = "NAME=VALUE") -> dict[str, str]:
    """What a repeated flag gave, by name. `form` shows how to write one, for the message."""
    found: dict[str, str] = {}
    for text in texts:
        # From the second character, since a column's own name may start with an equals sign.
        at = text.find("=", 1)
        if at < 0:
            raise InputError(f"{flag} takes {form}, not {_shown(text)!r}")
        name, value = text[:at], text[at + 1 :]
        if found.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {_shown(name)!r} two values; keep one")
    return found


def _shown(argument: str) -> str:
    from replication._sources.addresses import without_secrets

    return without_secrets(argument)


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"note: {notice}", file=sys.stderr)


def add_file_flags(group: argparse._ArgumentGroup, prefix: str, has_column: bool) -> None:
    group.add_argument(f"--{prefix}sheet", metavar="NAME", help="a sheet, by name or number")
    if has_column:
        group.add_argument(
            f"--{prefix}column", metavar="NAME", help="the series, by its name or a unique part"
        )
    group.add_argument(
        f"--{prefix}where",
        metavar="COLUMN=VALUE",
        action="append",
        help="keep the rows with this value; repeatable",
    )
    order = group.add_mutually_exclusive_group()
    for flag, day_first, month in (("day", True, "February"), ("month", False, "January")):
        order.add_argument(
            f"--{prefix}{flag}-first",
            dest=f"{prefix}day_first".replace("-", "_"),
            action="store_const",
            const=day_first,
            help=f"01/02/2020 is in {month}",
        )
    group.add_argument(
        f"--{prefix}decimal", choices=("point", "comma"), help="the decimal mark in 1,234 or 1.234"
    )


def _given(namespace: argparse.Namespace, source: str, *names: str) -> dict[str, Any]:
    prefix = f"{source}_" if source else ""
    values = {name: getattr(namespace, prefix + name) for name in (*_SHARED, *names)}
    options = {name: value for name, value in values.items() if value is not None}
    if source and options and getattr(namespace, source) is None:
        flag = f"--{source}-{next(iter(options))}".replace("_", "-")
        raise InputError(f"{flag} says how to read a file: name the file with --{source}")
    if "where" in options:
        flag = f"--{prefix}where".replace("_", "-")
        options["where"] = pairs(flag, options["where"], "COLUMN=VALUE, as in Region=London")
    return options
