"""Section 6: the window when returns and LIBOR are random and the index is smoothed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Seed,
    between,
    random_generator,
    simulation_size,
    single,
    whole_number,
)
from replication.errors import InputError
from replication.models.lizieri.assumptions import EFFECTS, Assumptions, checked_effects
from replication.models.lizieri.flows import Contract
from replication.models.lizieri.window import whole_years
from replication.numerics import Estimate
from replication.timeseries import smooth

_ALL_EFFECTS = (*EFFECTS, "smoothing")


@dataclass(frozen=True)
class Simulation:
    r"""Random walks for the market and LIBOR, and an index that smooths the market: Section 6.

    Each walk steps by quarters. The defaults are the paper's.

    .. math:: \Delta S = S (\mu \Delta t + \sigma \varepsilon \sqrt{\Delta t})

    Attributes:
        mean_return: The market's total return per year; a quarter's mean is a fourth of it.
        volatility: Its standard deviation per year.
        libor: The first LIBOR, as an annual effective rate. It has no drift.
        libor_volatility: Relative to its level, per year.
        smoothing: The weight of last quarter's index return in this quarter's.
        last_quarter: The index's simple return in the quarter before the start.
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
        for name, value in vars(self).items():
            if name != "step_as_printed":
                single(name, value)
        for name in ("mean_return", "libor", "last_quarter"):
            between(name, getattr(self, name), -0.5, 1)
        # Beyond this, a normal step can take the index below zero.
        between("volatility", self.volatility, 0, 0.35)
        between("libor_volatility", self.libor_volatility, 0, 0.35)
        between("smoothing", self.smoothing, 0, 1)

    def draw(
        self, quarters: int, paths: int = 1000, seed: Seed = 0, antithetic: bool = False
    ) -> tuple[Array, Array, Array]:
        """Simulate the market's return, the smoothed index's return and LIBOR.

        Args:
            quarters: The length of each path.
            paths: How many to draw.
            seed: A whole number, or a NumPy generator.
            antithetic: Whether the second half of the paths mirrors the shocks of the first.

        Returns:
            The three in that order, as simple rates per quarter, each shaped (paths, quarters).

        Raises:
            InputError: If `paths` is odd with `antithetic`, or too many to hold in memory.
        """
        # The cash flows of each path take several arrays as long as it is.
        held = 6 * whole_number("quarters", quarters)
        simulation_size("paths", paths, 4 if antithetic else 2, each=held)
        if antithetic and paths % 2:
            raise InputError(f"paths must be even to make antithetic pairs, not {paths}")
        # Quarters come first, so that a longer contract extends the same paths.
        shape = (quarters, 2, paths // 2 if antithetic else paths)
        shocks = random_generator(seed).standard_normal(shape)
        if antithetic:
            shocks = np.concatenate([shocks, -shocks], axis=2)
        market_shocks, libor_shocks = shocks.transpose(1, 2, 0)
        scale = 0.25 if self.step_as_printed else np.sqrt(0.25)
        market = self.mean_return / 4 + self.volatility * scale * market_shocks
        # Each quarter's LIBOR is set at its start.
        moves = 1 + self.libor_volatility * scale * libor_shocks
        moves[:, 0] = 1
        libor = (1 + self.libor * np.cumprod(moves, axis=1)) ** 0.25 - 1
        return market, smooth(market, self.smoothing, self.last_quarter), libor


def simulate_window(
    years: ArrayLike = range(1, 11),
    simulation: Simulation = Simulation(),
    assumptions: Assumptions = Assumptions(),  # noqa: B008 (frozen)
    effects: Sequence[str] = _ALL_EFFECTS,
    reading: str = "text",
    paths: int = 1000,
    seed: Seed = 0,
    antithetic: bool = False,
) -> pd.DataFrame:
    """The trading window when returns and LIBOR are random, by Monte Carlo: Exhibit 10.

    It finds the break-even spread on each path, and summarises them by maturity.

    Args:
        years: The swaps' lives, in whole years.
        simulation: Gives returns and LIBOR.
        assumptions: Gives the frictions and the income.
        effects: Those of :func:`spread_window`, and ``"smoothing"``, (9) and (10), with which the
            swap pays the smoothed index and the property earns the market.
        reading: As in :func:`spread_window`. Under smoothing, ``"text"`` pays both yearly, so that
            smoothing is the only difference; the others pay the property quarterly, as (9) does.
        paths: How many to draw.
        seed: A whole number, or a NumPy generator.
        antithetic: Whether to pair the paths, which makes the means several times as precise.

    Returns:
        A row a maturity, of spreads over LIBOR as annual effective rates. Columns are ``buyer`` and
        ``seller``, each with ``mean``, ``standard_error``, ``5%`` and ``95%``.

    Example:
        >>> from replication.models.lizieri import simulate_window
        >>> window = simulate_window([3, 7], effects=["transaction_costs"], antithetic=True)
        >>> window["buyer", "mean"].round(3).to_dict()
        {3: 0.027, 7: 0.012}
    """
    chosen = checked_effects(effects, _ALL_EFFECTS)
    terms = np.ravel(whole_years(years)).astype(int)
    market, index, libor = simulation.draw(int(4 * terms.max()), paths, seed, antithetic)
    market = market if "smoothing" in chosen else index

    rows = []
    for term in terms:
        index_paths, market_paths, rates = (each[:, : 4 * term] for each in (index, market, libor))
        contract = Contract(index_paths, market_paths, rates, assumptions, chosen, reading)
        row = []
        for spreads in (contract.spread(1), contract.spread(-1)):
            mean = Estimate.of_mean(spreads.reshape(2, -1).mean(axis=0) if antithetic else spreads)
            row += [mean.value, mean.standard_error, *np.quantile(spreads, [0.05, 0.95])]
        rows.append(row)
    names = [("buyer", "seller"), ("mean", "standard_error", "5%", "95%")]
    return pd.DataFrame(rows, pd.Index(terms, name="years"), pd.MultiIndex.from_product(names))
