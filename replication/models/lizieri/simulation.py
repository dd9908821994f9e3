"""Section 6: the window when returns and LIBOR are random and the index is smoothed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Seed, between, whole_number
from replication.models.lizieri.assumptions import EFFECTS, Assumptions, checked_effects
from replication.models.lizieri.flows import Contract
from replication.models.lizieri.window import whole_years
from replication.numerics import Estimate
from replication.timeseries import smooth

_ALL_EFFECTS = (*EFFECTS, "smoothing")


@dataclass(frozen=True)
class Simulation:
    """:math:`\\Delta S = S (\\mu \\Delta t + \\sigma \\varepsilon \\sqrt{\\Delta t})` by quarters,
    for the market and for LIBOR. The defaults are the paper's.

    Attributes:
        mean_return: The market's total return per year.
        volatility: Its standard deviation per year.
        libor: The first LIBOR, which has no drift.
        libor_volatility: Relative to its level, per year.
        smoothing: The weight of last quarter's index return in this quarter's.
        last_quarter: The index's return in the quarter before the start.
        step_as_printed: Scale the shock by Δt, as printed, and not by its root.
    """

    mean_return: float = 0.103
    volatility: float = 0.10
    libor: float = 0.0575
    libor_volatility: float = 0.02
    smoothing: float = 0.65
    last_quarter: float = 0.03
    step_as_printed: bool = False

    def __post_init__(self) -> None:
        for name in ("mean_return", "libor", "last_quarter"):
            between(name, getattr(self, name), -0.5, 1)
        # Beyond this, a normal step can take the index below zero.
        between("volatility", self.volatility, 0, 0.35)
        between("libor_volatility", self.libor_volatility, 0, 0.35)
        between("smoothing", self.smoothing, 0, 1)


def simulate_window(
    years: ArrayLike = range(1, 11),
    simulation: Simulation = Simulation(),
    assumptions: Assumptions = Assumptions(),  # noqa: B008 (frozen)
    effects: Sequence[str] = _ALL_EFFECTS,
    reading: str = "text",
    paths: int = 1000,
    seed: Seed = 0,
) -> pd.DataFrame:
    """Exhibit 10: the break-even spread on each path, summarised by maturity.

    Columns are ``buyer`` and ``seller``, each with ``mean``, ``standard_error``, ``5%`` and
    ``95%``. With the effect ``"smoothing"``, (9) and (10), the swap pays the smoothed index and
    the property earns the market. The ``"text"`` reading pays both yearly, so that smoothing is
    the only difference; the others pay the property quarterly, as (9) does.

    `assumptions` gives the frictions and the income; `simulation` gives returns and LIBOR.
    """
    chosen = checked_effects(effects, _ALL_EFFECTS)
    terms = np.atleast_1d(whole_years(years)).astype(int)
    # Quarters come first, so that a longer contract extends the same paths.
    shape = (4 * terms.max(), 2, whole_number("paths", paths, 2))
    shocks = np.random.default_rng(seed).standard_normal(shape).transpose(1, 2, 0)
    shocks *= 0.25 if simulation.step_as_printed else 0.5
    market = simulation.mean_return / 4 + simulation.volatility * shocks[0]
    index = smooth(market, simulation.smoothing, simulation.last_quarter)
    market = market if "smoothing" in chosen else index
    # Each quarter's LIBOR is set at its start.
    moves = 1 + simulation.libor_volatility * shocks[1]
    moves[:, 0] = 1
    libor = (1 + simulation.libor * np.cumprod(moves, axis=1)) ** 0.25 - 1

    rows = []
    for term in terms:
        index_paths, market_paths, rates = (each[:, : 4 * term] for each in (index, market, libor))
        contract = Contract(index_paths, market_paths, rates, assumptions, chosen, reading)
        row = []
        for spreads in (contract.spread(1), contract.spread(-1)):
            mean = Estimate.of_mean(spreads)
            row += [mean.value, mean.standard_error, *np.quantile(spreads, [0.05, 0.95])]
        rows.append(row)
    names = [("buyer", "seller"), ("mean", "standard_error", "5%", "95%")]
    return pd.DataFrame(rows, pd.Index(terms, name="years"), pd.MultiIndex.from_product(names))
