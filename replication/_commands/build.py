"""Run the notebooks on an index and build the book."""

import argparse
import sys

from replication._commands import fitting, flags, sources
from replication.errors import InputError
from replication.publishing._jupyter_book import skip_unused_grammars


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--index", metavar="SOURCE", help=sources.SOURCE_HELP)
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NOTEBOOK",
        help="rerun this chapter and keep the rest; repeatable",
    )
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="a notebook parameter"
    )
    parser.add_argument("--out", default="_build", metavar="DIR", help="the site goes in DIR/html")
    parser.add_argument("--jobs", type=int, metavar="N", help="notebooks at once (default: cores)")
    parser.add_argument("--pdf", action="store_true", help="also typeset the book as one PDF")
    parser.add_argument("--rerun", action="store_true", help="reuse nothing from the last build")
    flags.add_papers_flag(parser)
    flags.add_licensed_flag(parser)
    sources.add_index_flags(parser)
    flags.add_market_flags(parser)
    sources.add_quotes_flags(parser)
    fitting.add_fit_flags(parser, models=False)
    # A notebook keeps its own default unless the flag is given.
    parser.set_defaults(fit=None, publication_lag=None)


def run(options: argparse.Namespace) -> None:
    skip_unused_grammars()
    from replication.publishing import _pdf
    from replication.publishing._building import build, parameter_types
    from replication.publishing._parameters import parsed

    named = {
        "index": options.index,
        "read_options": sources.index_options(options),
        "quotes": options.quotes,
        "quotes_options": sources.quotes_options(options),
        "licensed": flags.licensed_sources(options),
        **fitting.fit_options(options),
    }
    parameters = {name: value for name, value in named.items() if value not in (None, {})}
    parameters |= flags.market_options(options)
    types = parameter_types(options.only)
    for name, text in sources.pairs("--set", options.set).items():
        if name in parameters:
            raise InputError(f"{name} is given both by its own flag and by --set; keep one")
        parameters[name] = parsed(name, text, types)
    site = build(
        options.out,
        parameters,
        options.only,
        options.jobs,
        lambda line: print(line, file=sys.stderr),
        pdf=options.pdf,
        rerun=options.rerun,
        papers=options.papers,
    )
    print(site / (_pdf.NAME if options.pdf else "index.html"))
