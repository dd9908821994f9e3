"""The journal version's Figures 6 to 11: each effect's spread in basis points, path by path."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.models.lizieri.assumptions import Assumptions
from replication.models.lizieri.flows import Contract
from replication.models.lizieri.simulation import Simulation

YEARS = pd.RangeIndex(1, 11, name="years")
_SIDES = {"buyer": 1, "seller": -1}
_TABLE_1, _SIMULATION = Assumptions(), Simulation()
_PATHS, _BP = 4000, 1e4


def stated_spreads(
    effect: str, simulation: Simulation = _SIMULATION, given: Assumptions = _TABLE_1
) -> Array:
    """One effect by the journal's equations, shaped (side, maturity, path), the buyer first."""
    market, index, libor = simulation.draw(4 * len(YEARS), _PATHS, antithetic=True)
    if effect == "cash_flow_timing":
        # The swap's capital gains are reinvested, which leaves only the timing of the rent.
        given = replace(given, capital_growth=0)
        index = np.full_like(index, (1 + given.income_return) ** 0.25 - 1)
    market = market if effect == "smoothing" else index
    contracts = [
        Contract(index[:, :end], market[:, :end], libor[:, :end], given, {effect}, "text")
        for end in 4 * YEARS
    ]
    return _BP * np.array([[each.spread(side) for each in contracts] for side in _SIDES.values()])


def fitted_costs(simulation: Simulation = _SIMULATION) -> Array:
    """A rule found by search to fit Figure 7: undiscounted costs, over the number of years.

    Against (2) and (4), the seller's cost of selling and the seller's fee have the other sign.
    """
    _, index, _ = simulation.draw(4 * len(YEARS), _PATHS, antithetic=True)
    buying, selling = _TABLE_1.acquisition_cost, _TABLE_1.selling_cost
    capital, years = 1 + _TABLE_1.capital_growth, YEARS.to_numpy()[:, None]
    less_income = (capital / (capital + _TABLE_1.income_return)) ** years
    value = np.cumprod(1 + index, axis=1)[:, 3::4].T * less_income
    costs = np.array([buying + selling * value, selling - buying * value])
    return _BP * (costs / years - _TABLE_1.swap_fee)


def fitted_timing() -> pd.Series:
    """A rule found by search to fit Figure 9's buyer: the rent's early value, over the years."""
    rent = (1 + _TABLE_1.income_return) ** 0.25 - 1
    quarters = np.arange(4 * len(YEARS))
    discounts = (1 + _SIMULATION.libor) ** -np.array([quarters // 4 + 1, quarters / 4])
    lost = rent * np.cumsum(discounts[0] - discounts[1])[3::4]
    return pd.Series(_BP * lost / YEARS.to_numpy(), YEARS)


def timing_with_growing_rent() -> pd.Series:
    """Note 13: no reinvestment, and each year's rent is on the value at that year's start."""
    growth, income = _TABLE_1.capital_growth, _TABLE_1.income_return
    quarters = np.arange(4 * len(YEARS) + 1)
    discounts = (1 + _TABLE_1.libor) ** (-quarters / 4)
    rent = np.cumsum(income / 4 * (1 + growth) ** (quarters // 4) * discounts)[3::4]
    gain = ((1 + growth) ** YEARS.to_numpy() - 1) * discounts[4::4]
    swap = (growth + income) * np.cumsum(discounts[4::4])
    quarterly = (swap - rent - gain) / np.cumsum(discounts[1:])[3::4]
    return pd.Series(_BP * ((1 + quarterly) ** 4 - 1), YEARS)


def summarised(spreads: Array) -> pd.DataFrame:
    """The lines that the figures draw: ``buyer_mean``, ``buyer_p5`` and so on."""
    lines: dict[str, Array] = {}
    for side, paths in zip(_SIDES, spreads, strict=True):
        low, high = np.quantile(paths, [0.05, 0.95], axis=1)
        lines |= {f"{side}_mean": paths.mean(axis=1), f"{side}_p5": low, f"{side}_p95": high}
    return pd.DataFrame(lines, YEARS)
