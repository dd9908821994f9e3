"""The parameters that name files: read before a build starts, and recorded without folders."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import pandas as pd

from replication._arguments import passed_in
from replication._recorded.inputs import checksum
from replication._resources import DATA
from replication._sources import display_name
from replication.claims import Licensed
from replication.indices import PriceIndex, Quotes, read_index, read_quotes, source_file
from replication.market import Market, checked_options
from replication.rates import RateHistory, read_swaption_volatilities

_MARKET = (
    "rate",
    "rates",
    "rates_options",
    "total_return",
    "income_yield",
    "risk_premium",
    "as_of",
    "sector",
)
_INDICES = ("appraisal_index", "transaction_index")
_FILES = ("index", "rates", "quotes", "swaptions", *_INDICES)


def check_inputs(parameters: Mapping[str, Any], *, for_page: bool = False) -> list[str]:
    """Read every file once, so that a bad one stops the build at once. Returns the notices.

    They name arguments as `build` takes them or, `for_page`, as a notebook's own notices do.
    """

    def within(*holders: str) -> AbstractContextManager[None]:
        return nullcontext() if for_page else passed_in("parameters", *holders)

    options = {name: parameters[name] for name in _MARKET if name in parameters}
    source = parameters.get("index", "case-shiller-10")
    with within():
        notices = list(Market.load(source, parameters.get("read_options"), **options).notices)
    with within():
        notices += Licensed(parameters.get("licensed")).notices
    for name in ("quotes", *_INDICES):
        if parameters.get(name):
            reader: Callable[..., Quotes | PriceIndex]
            reader = read_quotes if name == "quotes" else read_index
            key = f"{name.removesuffix('_index')}_options"
            with within(key):
                read = reader(parameters[name], **checked_options(reader, key, parameters.get(key)))
            notices += read.notices
    if parameters.get("swaptions"):
        notices += notices_of(read_swaption_volatilities(parameters["swaptions"]))
    return notices


def notices_of(read: Market | PriceIndex | Quotes | RateHistory | pd.DataFrame | None) -> list[str]:
    """A plain table, such as swaption volatilities, carries them in its ``attrs``."""
    if isinstance(read, pd.DataFrame):
        return list(read.attrs.get("notices", ()))
    return [] if read is None else list(read.notices)


def without_folders(parameters: Mapping[str, object]) -> dict[str, object]:
    """A published page names a user's file, but not where it lives."""

    def short(source: object) -> object:
        if isinstance(source, Mapping):
            return {**source, "source": short(source["source"])}
        return source and display_name(source)

    shown = {name: short(value) if name in _FILES else value for name, value in parameters.items()}
    if isinstance(licensed := shown.get("licensed"), Mapping):
        shown["licensed"] = {name: short(source) for name, source in licensed.items()}
    return shown


def file_records(parameters: Mapping[str, object]) -> dict[str, str]:
    """The checksum of each file that the parameters name and the package does not carry."""
    records: dict[str, str] = {}
    for source in _sources(parameters):
        path = source_file(source)
        if path is not None and path.parent != DATA:
            name, found = display_name(source), checksum(path)
            # Files from different folders or addresses may be shown under one name.
            if records.setdefault(name, found) != found:
                records[f"{name} ({found[:8]})"] = found
    return records


def _sources(parameters: Mapping[str, Any]) -> Iterator[object]:
    yield from (parameters[name] for name in _FILES if parameters.get(name))
    for source in (parameters.get("licensed") or {}).values():
        yield source["source"] if isinstance(source, Mapping) else source
