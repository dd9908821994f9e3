"""Price forwards, swaps and options with every model, on one index and one set of terms."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from replication._commands import flags, sources
from replication._commands.fitting import add_fit_flags, chosen_models, fit_options

if TYPE_CHECKING:
    from replication.comparison import Comparison

_CONTRACTS = {
    "forward": ("Forward price (spot = 100)", 1, ".1f"),
    "swap_spread": ("Swap spread, basis points a year", 1e4, ".0f"),
    "put": ("Put, per cent of spot", 1, ".2f"),
    "call": ("Call, per cent of spot", 1, ".2f"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=sources.SOURCE_HELP)
    parser.add_argument(
        "--maturities", metavar="1,3,5", help="in years (default 1 to 10; 1,3,5,10 as text)"
    )
    flags.add_format_flags(parser)
    flags.add_market_flags(parser)
    add_fit_flags(parser)
    sources.add_index_flags(parser)
    sources.add_quotes_flags(parser)
    add_quotes_contract_flag(parser)


def add_quotes_contract_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quotes-contract",
        metavar="KIND",
        help="what the prices in --quotes are of: forward, cme-future or eurex-future",
    )


def run(options: argparse.Namespace) -> None:
    from replication._export import to_csv, to_json
    from replication.comparison import compare
    from replication.indices import read_quotes
    from replication.indices.price_index import last_month
    from replication.market import Market

    default = "1,2,3,4,5,6,7,8,9,10" if options.json or options.csv else "1,3,5,10"
    years = flags.numbers(
        "--maturities", default if options.maturities is None else options.maturities
    )
    quote_options = sources.quotes_options(options)
    quotes = read_quotes(options.quotes, **quote_options) if options.quotes else None
    market = Market.load(
        options.source, sources.index_options(options), **flags.market_options(options)
    )
    notices = [*market.notices, *(quotes.notices if quotes else ())]
    last_quoted = last_month(quotes.dates[-1]) if quotes and quotes.dates else None
    if last_quoted and options.as_of is None and last_quoted < last_month(market.index.end):
        market = market.as_of(last_quoted)
        notices.append(f"Valued at {market.index.end}, by the last quotes; change it with --as-of.")
    sources.print_notices(notices)
    found = compare(
        market,
        years,
        quotes,
        quotes_contract=options.quotes_contract,
        models=chosen_models(options),
        **fit_options(options),
    )
    if options.json:
        parts = {part: getattr(found, part) for part in ("assumptions", "prices", "implied")}
        print(to_json(parts | {"notices": notices}))
    elif options.csv:
        sources.print_notices(_lines(found.assumptions))
        terms = {"index": market.index.name, "as_of": str(market.index.end)}
        later = {"warnings": found.prices["warnings"].map(" ".join)}
        later["standard_error"] = found.prices["standard_error"]
        print(to_csv(found.prices.drop(columns=list(later)).assign(**terms, **later)), end="")
    else:
        print(_as_text(found))


def _as_text(found: Comparison) -> str:
    import pandas as pd

    blocks = []
    for contract, (title, scale, form) in _CONTRACTS.items():
        rows = found.prices[found.prices["contract"] == contract]
        value, lower, upper = (
            (rows[side] * scale).map(f"{{:z{form}}}".format).where(rows[side].notna(), "-")
            for side in ("value", "lower", "upper")
        )
        cells = value.where(rows["upper"].isna(), lower + " to " + upper)
        errors = (rows["standard_error"] * scale).map(" ± {:.2g}".format)
        cells += errors.where(rows["standard_error"] > 1e-9, "")
        cells += rows["warnings"].map(lambda warnings: "*" if warnings else " ")
        table = pd.crosstab(rows["model"], rows["maturity"], cells, aggfunc="first")
        table = table.loc[rows["model"].unique()].rename(columns="{:g}y".format)
        blocks.append(f"{title}\n{table.rename_axis(index=None, columns=None).to_string()}")
    notes = found.prices.dropna(subset="note").groupby(["model", "note"], sort=False)["contract"]
    reasons = [f"{m} ({', '.join(each.unique())}): {note}" for (m, note), each in notes]
    warned = found.prices.explode("warnings").dropna(subset="warnings")
    warned = warned.drop_duplicates(["model", "warnings"])
    is_simulated = bool((found.prices["standard_error"] > 1e-9).any())
    sections = {
        "Simulated prices": ["± gives one standard error."] * is_simulated,
        "Warnings, on the prices marked *": list(warned["model"] + ": " + warned["warnings"]),
        "No price": reasons,
        "Implied by the quotes": _lines(found.implied),
        "Assumptions": _lines(found.assumptions),
    }
    blocks += ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return "\n\n".join(blocks)


def _lines(entries: Mapping[str, Any]) -> list[str]:
    def shown(value: Any) -> str:
        if isinstance(value, Mapping):
            return ", ".join(f"{name} {shown(item)}" for name, item in value.items())
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    flat = {name: value for name, value in entries.items() if name != "parameters"}
    flat |= entries.get("parameters", {})
    return [f"{name}: {shown(value)}" for name, value in flat.items() if value not in (None, {})]
