"""Which index each row of a portfolio is on."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from replication._arguments import argument
from replication._reading.cells import words
from replication._sources import is_open_service
from replication._sources.bundled import COMPOSITE, titles
from replication._text import listed, quoted
from replication.contracts import CmeFuture, Portfolio
from replication.errors import InputError
from replication.indices import read_index
from replication.market import Market

# What a desk may write around a Case-Shiller city's name.
_FILLERS = {"case", "shiller", "s", "p", "corelogic", "cotality", "cme", "index", "city", "dc"}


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
    sources, notices = {"": None} | {label: _source(label, base, len(named)) for label in named}, []
    for label in named:
        source = sources[label]
        if source not in markets:
            index = read_index(source)
            markets[source] = replace(base, index=index, notices=(*base.notices, *index.notices))
            notices.append(f"The contracts on {quoted(label)} are valued on {index.name}.")
        elif source is None and not _is_part(label, base.index.name):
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
    """For a portfolio that is given no index."""
    if not portfolio.indices or not all(portfolio.indices):
        raise InputError("name the index, or give every contract its own in a column headed index")
    label = portfolio.indices[0]
    return _exact(label) or _city(label) or _refuse(label)


def _source(label: str, base: Market, labels: int) -> str | None:
    """None for the given index, which a lone label is taken to name unless it names another."""
    if _is_part(label, base.index.name):
        return None
    if exact := _exact(label):
        is_own_copy = exact in titles().values() and _is_part(_place(exact), base.index.name)
        return None if is_own_copy else exact
    city, name = _city(label), base.index.name
    is_known = any(_is_part(_place(source), name) for source in titles().values())
    if city and _is_part(_place(city), name):
        return None
    if city and (is_known or labels > 1):
        return city
    return None if labels == 1 else _refuse(label)


def _exact(label: str) -> str | None:
    """An address is left out: a file of contracts should not choose what is downloaded."""
    if label.lower() in titles().values():
        return label.lower()
    is_file = len(label) < 250 and bool(Path(label).suffix) and Path(label).is_file()
    return label if is_file or is_open_service(label) else None


def _city(label: str) -> str | None:
    written = CmeFuture.cities.get(label.upper(), label)
    wanted = set(words(written).split()) - _FILLERS
    if wanted in ({"composite"}, {"10", "composite"}):
        return COMPOSITE
    return next((s for s in titles().values() if set(_place(s).split()) - _FILLERS == wanted), None)


def _place(source: str) -> str:
    return "10 city" if source == COMPOSITE else words(source.removeprefix("case-shiller-"))


def _is_part(label: str, name: str) -> bool:
    return f" {words(label)} " in f" {words(name)} "


def _refuse(label: str) -> str:
    where = argument("where", {"COLUMN": "VALUE"}, flag="--portfolio-where")
    raise InputError(
        f"some contracts are on {quoted(label)}, which is no index that can be found. Write a "
        "bundled name, open data such as bis:NL or a file's path in that column; or keep the "
        f"given index's rows with {where}; or, if all are on that index, remove the column"
    )
