"""What Geltner and Fisher read from their Exhibit 1, on any pair of indices over its dates."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from replication.claims._findings import Finding, monotone
from replication.claims._sample import whole_window
from replication.claims.licensed import Licensed
from replication.indices import PriceIndex
from replication.numerics import Estimate
from replication.timeseries import autocorrelations

_Pair: TypeAlias = Mapping[str, PriceIndex] | Licensed
NAMES = {"npi": "Appraisals", "tbi": "Transactions"}


def sample(pair: _Pair, name: str, end: str = "2007Q1") -> PriceIndex:
    return whole_window(pair[name], name, "Q", "1984Q1", end)


def deepest_fall(index: PriceIndex) -> tuple[pd.Period, pd.Period]:
    trough = (index.levels / index.levels.cummax()).idxmin()
    return index.levels.loc[:trough].idxmax(), trough


def transactions_more_volatile(pair: _Pair) -> Finding:
    volatilities = [2 * sample(pair, name).log_returns.std() for name in NAMES]
    return monotone(volatilities, 1, "appraisals {:.1%} a year, transactions {:.1%}")


def transactions_lead(pair: _Pair) -> Finding:
    """The paper names no turning points, so we take both ends of the deepest fall."""
    late, early = (deepest_fall(sample(pair, name)) for name in NAMES)
    return Finding(
        early[0] <= late[0] and early[1] <= late[1] and early != late,
        "transactions peak in {} and bottom in {}, appraisals in {} and {}".format(*early, *late),
    )


def transactions_not_noisy(pair: _Pair) -> Estimate:
    returns = sample(pair, "tbi").log_returns
    return Estimate(autocorrelations(returns, 1).iloc[0], 1 / np.sqrt(len(returns)))
