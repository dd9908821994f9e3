"""Which index each row of a portfolio is on."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from replication._arguments import argument
from replication._reading.cells import words
from replication._sources import is_open_service
from replication._sources.bundled import COMPOSITE, FAMILY_WORDS, titles
from replication._text import listed, quoted
from replication.contracts import CmeFuture, Portfolio
from replication.errors import InputError
from replication.indices import read_index
from replication.indices.price_index import last_month
from replication.market import Market


def markets_by_row(
    given: Market | Mapping[str, Market] | None, portfolio: Portfolio
) -> tuple[list[Market], list[str]]:
    """Each contract's market, and notices. Other indices take the given market's terms."""
    labels = portfolio.indices or ("",) * len(portfolio)
    distinct = list(dict.fromkeys(labels))
    if isinstance(given, Mapping):
        if missing := [label for label in distinct if label not in given]:
            raise InputError(f"no market was given for the contracts on {listed(missing)}")
        return [given[label] for label in labels], []
    base = Market.load(first_source(portfolio)) if given is None else given
    if not isinstance(base, Market):
        raise InputError(f"market must be a Market, as Market.load gives, not {base!r}")
    named = [label for label in distinct if label]
    markets: dict[str | None, Market] = {None: base, titles().get(base.index.name): base}
    sources, notices = {"": None} | {label: _source(label, base, named) for label in named}, []
    for label in named:
        source = sources[label]
        if source not in markets:
            index = read_index(source)
            markets[source] = replace(base, index=index, notices=(*base.notices, *index.notices))
            notices.append(f"The contracts on {quoted(label)} are valued on {index.name}.")
        elif source is None and not _is_same(label, base.index.name):
            notices.append(
                f"The contracts are on {quoted(label)}: check that the index is that one."
            )
    rows = [markets[sources[label]] for label in labels]
    if all(market is not base for market in rows):
        notices.append(
            f"No contract is on {base.index.name}, so only its rates and terms are used."
        )
    return rows, notices


def first_source(portfolio: Portfolio) -> str:
    """For a portfolio that is given no index: that which ends first, and so sets the date."""
    if not portfolio.indices or not all(portfolio.indices):
        raise InputError("name the index, or give every contract its own in a column headed index")
    found = {_exact(each) or _city(each) or _refuse(each) for each in set(portfolio.indices)}
    return min(found, key=lambda source: (last_month(read_index(source).end), source))


def _source(label: str, base: Market, labels: list[str]) -> str | None:
    """None for the given index, which a lone label is taken to name unless it names another."""
    name = base.index.name
    if _is_same(label, name) or (_exact(label) and _is_same(Path(label).stem, name)):
        return None
    source = _exact(label) or _city(label)
    if source in titles().values() and _is_part(_place(source), name):
        return None
    is_known = any(_is_part(_place(each), name) for each in titles().values())
    if source and (_exact(label) or is_known or len(labels) > 1):
        return source
    if len(labels) == 1 or [each for each in labels if _is_part(each, name)] == [label]:
        return None
    return _refuse(label)


def _exact(label: str) -> str | None:
    """An address is left out: a file of contracts should not choose what is downloaded."""
    if label.lower() in titles().values():
        return label.lower()
    is_file = len(label) < 250 and bool(Path(label).suffix) and Path(label).is_file()
    return label if is_file or is_open_service(label) else None


def _city(label: str) -> str | None:
    written = CmeFuture.cities.get(label.upper(), label)
    if _naming(written) in ({"composite"}, {"10", "composite"}, {"10"}):
        return COMPOSITE
    cities = [source for source in titles().values() if _is_part(_place(source), written)]
    return cities[0] if len(cities) == 1 else None


def _naming(label: str) -> set[str]:
    return set(words(label).split()) - FAMILY_WORDS


def _is_same(label: str, name: str) -> bool:
    return _naming(label) == _naming(name)


def _place(source: str | None) -> str:
    return "10 city" if source == COMPOSITE else words(str(source).removeprefix("case-shiller-"))


def _is_part(label: str, name: str) -> bool:
    return f" {words(label)} " in f" {words(name)} "


def _refuse(label: str) -> str:
    where = argument("where", {"COLUMN": "VALUE"}, flag="--portfolio-where")
    raise InputError(
        f"some contracts are on {quoted(label)}, which is no index that can be found. Write a "
        "bundled name, open data such as bis:NL or a file's path in that column; or keep the "
        f"given index's rows with {where}; or, if all are on that index, remove the column"
    )
