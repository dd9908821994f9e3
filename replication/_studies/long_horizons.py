"""Whether forecasts are wide enough over the life of a mortgage, on the long panel."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from replication._recorded import recorded
from replication._studies.countries import jst_indices
from replication.comparison.backtesting import backtest
from replication.comparison.scores import panel_scores

_HORIZONS = (5, 10, 20, 30, 40)
_MODELS = ("geltner_fisher", "fabozzi", "van_bragt", "synthesis")
_SCORES = ["indices", "origins", "failed", "independent_periods", "bias", "rmse", "coverage"]


@recorded("long-horizons", inputs=["jst"])
def long_horizons(files: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    found = backtest(jst_indices(files["jst"]), _HORIZONS, models=_MODELS)
    return {"widths": forecast_widths(found.forecasts)}


def forecast_widths(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Scores by model and horizon, with the ``deviation`` that the forecasts claimed.

    That is a root mean square, so that a calibrated model's equals its ``rmse``. ``below`` is the
    share of outcomes under the 90% interval, which is the side on which a put pays.
    """
    keys = [forecasts["model"], forecasts["horizon"]]
    scores = panel_scores(forecasts).set_index(["model", "horizon"])[_SCORES]
    return scores.assign(
        deviation=np.sqrt((forecasts["log_deviation"] ** 2).groupby(keys).mean()),
        below=(forecasts["probability"] < 0.05).groupby(keys).mean(),
    ).reset_index()
