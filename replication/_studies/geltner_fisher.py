"""Estimates from the two series of Geltner and Fisher's Exhibit 1, and from a later vintage."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from replication._recorded import recorded
from replication.claims._on_charts import on_charts
from replication.claims._relatives import relative_series
from replication.claims._relatives.geltner_fisher import NAMES, deepest_fall, sample
from replication.claims.licensed import Licensed
from replication.models import geltner_fisher as model
from replication.timeseries import autocorrelations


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


@recorded("geltner_fisher-ncreif", inputs=["ncreif"])
def ncreif_estimates(_: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    """The lag in NCREIF's later vintage, over the paper's dates and with the crash after them."""
    later = {"npi": relative_series("geltner_fisher", "npi")}
    fits = {end: model.fit(sample(later, "npi", end)) for end in ("2007Q1", "2011Q4")}
    rows = {end: (fit.weight, fit.standard_error) for end, fit in fits.items()}
    return {"estimates": pd.DataFrame(rows, ["weight", "standard_error"]).T}
