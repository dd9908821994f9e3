"""Every estimator in the package, tried on histories whose truth is known.

The simulators, `indices` and `markets`, share no code with the estimators. The study takes about a
minute, so the book reads its record, which `replication record estimators` writes.
"""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from replication._recorded import recorded
from replication._studies.estimators import lags, prices, regressions, trends
from replication._studies.estimators.trial import tables

TRIALS = (*lags.TRIALS, *regressions.TRIALS, *trends.TRIALS, *prices.TRIALS)


@recorded("estimators", inputs=[])
def study(_: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    return tables(TRIALS)
