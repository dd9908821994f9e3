"""Value contracts with every model, each on its own index."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from replication._arguments import argument
from replication._checks import Seed, between, single, whole_number
from replication._text import listed, text
from replication.contracts import Contract, Portfolio
from replication.errors import InputError
from replication.indices import Quotes
from replication.indices.price_index import Date, last_month
from replication.market import Market
from replication.models import Model
from replication.models._registry import PRICERS, Models, as_choices, chosen
from replication.models._regulator import Regulator, regulator
from replication.valuation._indices import markets_by_row
from replication.valuation._one_index import PREFERRED, Request, Valuer
from replication.valuation._positions import as_portfolio, contract_names
from replication.valuation._result import QUOTES, Valuation
from replication.valuation._tables import across_indices

# A smaller book takes seconds, and needs no progress bar.
_MANY = 2_000
_CURRENCIES = {"$": "USD", "£": "GBP"}


def price(
    market: Market | Mapping[str, Market] | None,
    contracts: Contract | Iterable[Contract],
    quotes: Quotes | None = None,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    valuation_date: Date | None = None,
    quotes_contract: str | None = None,
    any_strike: bool = False,
    risks: bool = True,
    samples: int = 300,
    seed: Seed = 0,
    models: Iterable[str | type[Model]] | None = None,
    use: str | type[Model] | None = None,
    volatility: float | None = None,
    deferment_rate: float | None = None,
    deferment_volatility: float | None = None,
    sector: str | None = None,
    currency: str | None = None,
    progress: bool = False,
) -> Valuation:
    """Value a contract or a portfolio with every model, fitted as :func:`compare` fits it.

    Args:
        market: The index and its rates. A portfolio's row that names another index is valued on
            that one, with these rates and terms. If every row names its own, this may be None, or
            a market for each name.
        contracts: One contract, a list, or what :func:`read_portfolio` gives.
        quotes: The market's curve, which every model with one price is then taken through.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before the valuation date are unknown.
        valuation_date: Any day; by default the end of the index's last period.
        quotes_contract: What quoted prices are of: ``"forward"``, ``"cme-future"`` or
            ``"eurex-future"``. By default a future that is being valued, if the months are its own.
        any_strike: Accept a strike so far from the index that it looks to be on another base.
        risks: False leaves out the sensitivities and the stress tests, for speed.
        samples: Refits for the interval of estimation error; 0 for none.
        seed: That of the refits and of any simulated value.
        models: Names of the book's models, subclasses of :class:`~replication.Model`, or
            ``"mine.py:Walk"``; by default the book's seven.
        use: The model whose value leads. By default the quotes, or else the synthesis.
        volatility: A yearly volatility, as a decimal, in place of each model's fitted one.
        deferment_rate: Adds the row ``regulator``: Black's formula on a forward that grows at the
            interest rate less this, a decimal a year.
        deferment_volatility: That row's yearly volatility; by default `volatility`.
        sector: ``"residential"`` or ``"commercial"``; by default the market's.
        currency: What to say that amounts are in. Nothing is converted.
        progress: Whether to draw a bar for a large book.

    Returns:
        The values, risks and assumptions. A model that fails has a ``note`` and no value.

    Raises:
        InputError: If a contract does not suit the index or the date, or no model can value it.

    Example:
        >>> from replication import Market
        >>> from replication.contracts import Forward
        >>> from replication.valuation import price
        >>> market = Market.load("case-shiller-10", rate=0.03)
        >>> found = price(market, Forward("2024-08", 300, units=10), models=["cash_and_carry"])
        >>> found.use, round(found.value)
        ('cash_and_carry', 352)
    """
    portfolio = as_portfolio(contracts)
    whole_number("samples", samples, 20 if samples else 0, 10_000)
    classes, lead = _models(models, use, deferment_rate, quotes)
    rows, notices = markets_by_row(market, portfolio)
    markets, names = list(dict.fromkeys(rows)), contract_names(portfolio)
    given = market if isinstance(market, Market) else markets[0]
    if quotes and markets != [given]:
        raise InputError(
            f"the quotes are for {given.index.name}, and the contracts are on "
            f"{listed(each.index.name for each in markets)}: value one index at a time"
        )
    if valuation_date is None and markets != [given]:
        ends = [given] if isinstance(market, Market) else markets
        valuation_date = min(last_month(each.index.end) for each in ends)

    def tracked(steps: Sequence, unit: str) -> Iterable:
        if not progress or len(portfolio) < _MANY:
            return steps
        from tqdm import tqdm

        return tqdm(steps, f"Each {unit}", unit=unit)

    request = Request(
        classes,
        lead,
        _volatilities(classes, volatility, deferment_volatility),
        *(fit, publication_lag, valuation_date, quotes_contract, any_strike, risks, samples, seed),
        _currency(currency, portfolio, given),
        tracked,
    )
    parts: dict[str, Valuation] = {}
    for own in markets:
        if own.index.name in parts:
            raise InputError(
                f"two of the indices are called {text(own.index.name)}: name them apart"
            )
        kept = [at for at, each in enumerate(rows) if each is own]
        own = own if sector is None else replace(own, sector=sector)
        valuer = Valuer(own, _some(portfolio, kept), [names[at] for at in kept], quotes, request)
        parts[own.index.name] = valuer.valuation()
    found, *others = parts.values()
    if others:
        found = across_indices(parts, names, [lead] if lead else list(PREFERRED))
    return replace(found, notices=found.notices + notices)


def _some(portfolio: Portfolio, kept: list[int]) -> Portfolio:
    places = portfolio.places
    if not places and len(portfolio) > 1:
        places = tuple(f"contract {at + 1}" for at in range(len(portfolio)))
    contracts = tuple(portfolio.contracts[at] for at in kept)
    return Portfolio(contracts, tuple(places[at] for at in kept if places), portfolio.notices)


def _models(
    models: Iterable[str | type[Model]] | None,
    use: str | type[Model] | None,
    deferment_rate: float | None,
    quotes: Quotes | None,
) -> tuple[Models, str | None]:
    """With the one to use among them, and its name."""
    needs = {QUOTES: ("quotes", quotes), Regulator.name: ("deferment_rate", deferment_rate)}
    test = {} if deferment_rate is None else {Regulator.name: regulator(deferment_rate)}
    if isinstance(use, str) and use in needs:
        if needs[use][1] is None:
            raise InputError(f"{argument('use', use)} needs {argument(needs[use][0])}")
        return {**chosen(models), **test}, use
    asked = as_choices(PRICERS if models is None else models)
    if use is None or use in chosen(asked):
        return {**chosen(asked), **test}, None if use is None else str(use)
    return {**chosen([*asked, use]), **test}, next(iter(chosen(use)))


def _volatilities(
    models: Models, general: float | None, regulators: float | None
) -> dict[str, float]:
    given: dict[str, float | None] = dict.fromkeys(models, general)
    if Regulator.name in models:
        given[Regulator.name] = general if regulators is None else regulators
    if (Regulator.name in models) != (given.get(Regulator.name, regulators) is not None):
        raise InputError(
            f"the regulator's test takes both {argument('deferment_rate')} and "
            f"{argument('deferment_volatility')}, or else {argument('volatility')}"
        )
    return {
        name: float(
            between("volatility (a decimal: 0.13 is 13%)", single("volatility", own), 0.001, 1)
        )
        for name, own in given.items()
        if own is not None
    }


def _currency(stated: str | None, portfolio: Portfolio, market: Market) -> str | None:
    """As stated, or as the contracts' terms or else the discount curve imply."""
    symbols = sorted({each.currency for each in portfolio} - {""})
    implied = " and ".join(_CURRENCIES.get(symbol, symbol) for symbol in symbols)
    by_rates = "USD" if market.rates.name == "US Treasury yields" else ""
    return text(stated or portfolio.currency or implied or by_rates) or None
