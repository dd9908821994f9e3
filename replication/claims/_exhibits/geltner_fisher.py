"""Geltner and Fisher's Exhibit 1: the events that it marks, and estimates from its two series."""

import numpy as np
import pandas as pd

from replication.claims._on_charts import on_charts
from replication.claims._relatives.geltner_fisher import NAMES, deepest_fall, sample
from replication.claims.licensed import Licensed
from replication.models import geltner_fisher as model
from replication.timeseries import autocorrelations

# The years in each label, the way that its arrow points, and the quarter at which it points.
EVENTS = pd.DataFrame(
    [
        ("tax reform", 1986, 1986, -1, "1986Q1"),
        ("the crash in shares", 1987, 1987, -1, "1987Q4"),
        ("recession", 1990, 1991, -1, "1991Q1"),
        ("flotations of property trusts", 1992, 1993, 1, "1993Q3"),
        ("a boom in the trusts", 1997, 1997, 1, "1997Q4"),
        ("their bust, in a financial crisis", 1998, 1999, -1, "1998Q3"),
        ("recession", 2001, 2002, -1, "2002Q1"),
        ("the property boom", 2005, 2006, 1, "2006Q2"),
    ],
    index=range(1, 9),
    columns=["event", "first", "last", "direction", "arrow"],
)


@on_charts("geltner_fisher-exhibit-1", needs=list(NAMES))
def exhibit_1_estimates(series: Licensed) -> dict[str, pd.DataFrame]:
    """A row an index. ``peak`` and ``trough`` are counted in quarters from the first date."""
    rows = {}
    for name, label in NAMES.items():
        index = sample(series, name)
        fitted, (peak, trough) = model.fit(index), deepest_fall(index)
        rows[label] = {
            "quarterly": 2 * index.log_returns.std(),
            "yearly": np.log(index.levels).diff(4).std(),
            "autocorrelation": autocorrelations(index.log_returns, 1).iloc[0],
            "weight": fitted.weight,
            "standard_error": fitted.standard_error,
            "peak": (peak - index.start).n,
            "trough": (trough - index.start).n,
        }
    return {"estimates": pd.DataFrame.from_dict(rows, orient="index", dtype=float)}
