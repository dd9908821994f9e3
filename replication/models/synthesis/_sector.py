"""Which prior a market gets, and the signs that it is the wrong one."""

import re

import numpy as np

from replication._arguments import argument
from replication._snapshot import MarketSnapshot
from replication.market import Market
from replication.models.synthesis.priors import Prior

# Mean growth this far from the prior's, as an undeclared total return has, earns a warning.
_UNUSUAL_GROWTH = 0.04
_MEANT_FOR = {
    ("residential", False): "nominal house prices",
    ("residential", True): "nominal total returns on housing",
    ("commercial", False): "nominal commercial property prices",
    ("commercial", True): "nominal total returns on commercial property",
}
_COMMERCIAL = re.compile(
    r"(?<![a-z])(ncreif|ntbi|comrep|commercial|non.?residential|capital.return"
    r"|(npi|tbi|ipd|msci|r?cppi|ccrsi|odce|cre|offices?|retail|industrial|logistics|warehouses?)"
    r"(?![a-z]))"
)
# A statistical office publishes house prices, and MSCI a residential index.
_HOUSING = re.compile(r"(?<![a-z])(?<!non.)(residential|hous|home|dwelling|hpi|statisti)")


def prior_for(market: Market | None) -> Prior:
    return Prior.for_sector(market.sector, market.total_return) if market else Prior()


def prior_warnings(market: MarketSnapshot, prior: Prior) -> list[str]:
    index, name, found = market.index, str(market.index.name).lower(), []
    if market.sector == "residential" and _COMMERCIAL.search(name) and not _HOUSING.search(name):
        found.append(
            "The index's name suggests commercial property, for which the residential prior's "
            f"ranges are too narrow: if so, give {argument('sector', 'commercial')}."
        )
    growth = np.log(market.spot / index.levels.iloc[0]) / index.years
    if abs(growth - prior.growth) > _UNUSUAL_GROWTH:
        found.append(
            f"The index has grown {growth:.1%} a year, and the prior, which is for "
            f"{_MEANT_FOR[market.sector, bool(market.total_return)]}, expects {prior.growth:.1%}. "
            "Part of the difference is priced as transient."
        )
    return found
