"""Why the models differ, and whether the difference is more than estimation error."""

from contextlib import suppress

import numpy as np
import pandas as pd

from replication._checks import (
    Seed,
    one_of,
    random_generator,
    simulation_size,
    single,
)
from replication._snapshot import MarketSnapshot
from replication.comparison.prices import checked_maturities
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models import Model
from replication.models._estimated import Estimated
from replication.models._registry import (
    fit_all,
)
from replication.valuation._engine import BENCHMARK_CONTRACTS, PricingEngine

_CAUSES = ["momentum", "mean reversion", "risk premium", "rates"]


def attribution(
    market: Market, contract: str, maturity: float, *, fit: str = "best", publication_lag: int = 0
) -> pd.DataFrame:
    """Each model's gap from cash and carry, split by repricing after one change at a time.

    - *momentum*: the index lags its market, and recent returns differ from equilibrium. For an
      option this includes what the lag does to variance.
    - *mean reversion*: the index is pulled to a trend that, at this step, grows at carry.
    - *risk premium*: property earns more than the riskless rate.
    - *rates*: Fabozzi's trend grows at its own pace and not the curve's; van Bragt's rates move.

    Between whole years, the first step also holds the season.

    Args:
        market: The index and its rates.
        contract: ``"forward"``, ``"swap_spread"``, ``"put"`` or ``"call"``.
        maturity: In years.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before the valuation date are unknown.

    Returns:
        A row a model that prices the contract, at a spot of 100. The columns from ``cash and
        carry`` sum to ``price``.

    Raises:
        InsufficientDataError: If no model fits the index and prices the contract.
    """
    one_of("contract", contract, BENCHMARK_CONTRACTS)
    maturity = checked_maturities(single("maturity", maturity)).item()
    known, rows = MarketSnapshot.of(market, publication_lag=publication_lag, fit=fit), {}
    models = _fitted(known)
    start = PricingEngine(models["cash_and_carry"], known).benchmark_price(contract, maturity)
    for name, model in models.items():
        with suppress(InsufficientDataError):
            if steps := model._attribution_steps():
                engines = (PricingEngine(step, known) for step in steps.values())
                prices = [start, *(each.benchmark_price(contract, maturity) for each in engines)]
                moves = dict(zip(steps, np.diff(prices), strict=True))
                rows[name] = [start, *(moves.get(cause, 0.0) for cause in _CAUSES), prices[-1]]
    if not rows:
        raise InsufficientDataError(f"no model fits this index and prices a {contract}")
    return pd.DataFrame(rows, ["cash and carry", *_CAUSES, "price"]).T


def nesting_gaps(market: Market, *, fit: str = "best") -> pd.Series:
    """Each model's largest gap from cash and carry over ten years, once stripped of its features.

    Geltner–Fisher loses its lag, the two ranges their frictions, van Bragt starts in equilibrium,
    and Fabozzi takes the matching λ.

    Args:
        market: The index and its rates.
        fit: ``"best"`` or ``"annual"``.

    Returns:
        By model, the gap in points of a spot of 100, which should be zero.
    """
    known, years = MarketSnapshot.of(market, fit=fit), np.arange(1.0, 11)
    gaps = {
        name: np.abs(np.array(model._stripped().forward(years)) - known.carry(years)).max()
        for name, model in _fitted(known).items()
    }
    return pd.Series(gaps).iloc[1:] * 100 / known.spot


def bootstrap_bands(
    market: Market,
    contract: str,
    maturity: float,
    samples: int = 300,
    seed: Seed = 0,
    *,
    fit: str = "best",
    publication_lag: int = 0,
) -> pd.DataFrame:
    """A 90% confidence interval for each estimated model's price.

    Histories are simulated from each fitted model, and the model is refitted on them and priced
    in today's actual state. ``failed`` counts the refits that gave no price. With the best
    fit, Geltner–Fisher's lag is drawn from its posterior, and Fabozzi's parameters from
    `TrendFit.plausible`. A band need not be centred on its value.

    Today's state is taken as known and the model as true, so a band is too narrow: in
    simulation it holds the true price less often than nine times in ten.

    Args:
        market: The index and its rates.
        contract: ``"forward"``, ``"swap_spread"``, ``"put"`` or ``"call"``.
        maturity: In years.
        samples: How many refits; at least 20.
        seed: That of the refits.
        fit: ``"best"`` or ``"annual"``.
        publication_lag: The levels of this many months before the valuation date are unknown.

    Returns:
        A row a model, with its ``value``, ``5%`` and ``95%`` at a spot of 100, and ``failed``.

    Raises:
        InsufficientDataError: If no model fits the index and prices the contract.
    """
    one_of("contract", contract, BENCHMARK_CONTRACTS)
    simulation_size("samples", samples, 20, each=10 * len(market.index))
    maturity = checked_maturities(single("maturity", maturity)).item()
    generator, rows = random_generator(seed), {}

    def price(model: Model | None) -> float:
        with suppress(InsufficientDataError):
            if model is not None:
                return PricingEngine(model, known).benchmark_price(contract, maturity)
        return np.nan

    known = MarketSnapshot.of(market, publication_lag=publication_lag, fit=fit)
    for name, model in fit_all(known)[0].items():
        if model.gives_range or np.isnan(value := price(model)):
            continue
        if draws := [price(refit) for refit in model.refits(samples, generator)]:
            rows[name] = [value, *np.nanquantile(draws, [0.05, 0.95]), np.isnan(draws).sum()]
    if not rows:
        raise InsufficientDataError(f"no model fits this index and prices a {contract}")
    return pd.DataFrame(rows, ["value", "5%", "95%", "failed"]).T.astype({"failed": int})


def _fitted(market: MarketSnapshot) -> dict[str, Estimated]:
    return {n: model for n, model in fit_all(market)[0].items() if isinstance(model, Estimated)}
