"""Show how an index, a rates file or a quotes file is read, with the index's statistics."""

from __future__ import annotations

import argparse
import os
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from replication._commands import sources
from replication.errors import InputError

if TYPE_CHECKING:
    from replication.indices import PriceIndex, Quotes
    from replication.rates import RateHistory

_PICTURES = (".png", ".svg", ".pdf")
# A refused file is read again for a hint only if that is quick.
_SMALL_FILE = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", nargs="?", help=sources.SOURCE_HELP)
    parser.add_argument("--json", action="store_true", help="print JSON, with every value")
    parser.add_argument(
        "--plot", metavar="FILE", type=Path, help="draw what was read, as PNG, SVG or PDF"
    )
    sources.add_index_flags(parser)
    sources.add_rates_flags(parser)
    sources.add_quotes_flags(parser)


def run(options: argparse.Namespace) -> None:
    from replication._export import to_json

    if options.plot:
        _check_picture(options.plot, [options.source, options.rates, options.quotes])
    things = _read(options)
    views = {kind: import_module(f"replication._commands._inspecting.{kind}") for kind in things}
    reports = {kind: views[kind].report_on(thing) for kind, thing in things.items()}
    for thing in things.values():
        sources.print_notices(thing.notices)
    if options.plot:
        from replication._commands._inspecting import picture

        picture.save(options.plot, things.values())
    if options.json:
        # The first report is the object itself, and any others are under their names.
        first, *others = reports
        print(to_json(reports[first] | {kind: reports[kind] for kind in others}))
    else:
        print("\n\n".join(views[kind].as_text(report) for kind, report in reports.items()))


def _check_picture(path: Path, inputs: list[str | None]) -> None:
    if path.suffix.lower() not in _PICTURES:
        raise InputError(f"--plot takes a file whose name ends in {', '.join(_PICTURES)}")
    if any(name and os.path.realpath(name) == os.path.realpath(path) for name in inputs):
        raise InputError("--plot names a file that is to be read; choose another name")


def _read(options: argparse.Namespace) -> dict[str, PriceIndex | RateHistory | Quotes]:
    from replication import indices

    of_index = sources.index_options(options)
    of_rates, of_quotes = sources.rates_options(options), sources.quotes_options(options)
    things: dict[str, PriceIndex | RateHistory | Quotes] = {}
    if options.source is not None:
        try:
            things["index"] = indices.read_index(options.source, **of_index)
        except InputError as error:
            if not of_index and (hint := _other_reading(options.source)):
                raise InputError(f"{error}. {hint}") from None
            raise
    elif of_index or (options.rates is None and options.quotes is None):
        flag = f"--{next(iter(of_index))} is for an index: ".replace("_", "-") if of_index else ""
        raise InputError(
            f"{flag}name an index as SOURCE, or use --rates FILE or --quotes FILE with their flags"
        )
    if options.rates is not None:
        from replication.rates import RateHistory, read_rates

        source = RateHistory.treasury() if options.rates == "treasury" else options.rates
        things["rates"] = read_rates(source, **of_rates)
    if options.quotes is not None:
        things["quotes"] = indices.read_quotes(options.quotes, **of_quotes)
    return things


def _other_reading(source: str) -> str:
    from replication.indices import read_quotes
    from replication.rates import read_rates

    if not os.path.isfile(source) or os.path.getsize(source) > _SMALL_FILE:
        return ""
    with suppress(InputError):
        if read_rates(source, kind="zero").yields.shape[1] > 1:
            return "If it holds interest rates, name it after --rates"
    with suppress(InputError):
        read_quotes(source)
        return "If it holds quotes, name it after --quotes"
    return ""
