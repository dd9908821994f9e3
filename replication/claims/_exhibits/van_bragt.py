"""What van Bragt et al.'s chapter shows from the Dutch index and the euro swaptions."""

import pandas as pd

from replication.claims._on_charts import on_charts
from replication.claims._papers.van_bragt.data import dutch_years
from replication.claims._papers.van_bragt.swaptions import QUOTES, model_errors
from replication.claims.licensed import Licensed
from replication.models import van_bragt
from replication.timeseries import unit_root_p_value


@on_charts("van_bragt-dutch-samples", needs=["dutch"])
def dutch_samples(licensed: Licensed) -> dict[str, pd.DataFrame]:
    """The two-lag model, as its sample's start crosses the boom and crash of the late 1970s."""
    rows = {}
    for first in (1976, 1977, 1979, 1983):
        sample = dutch_years(licensed).window(first - 3)
        fit = van_bragt.fit(sample)
        rows[f"{first}–2010"] = {
            "K": fit.confidence,
            "ω₁": fit.autoregression.weights[0],
            "ω₂": fit.autoregression.weights[1],
            "σ₂": fit.volatility,
            "Error of σ₂": fit.standard_errors["volatility"],
            "Unit root, p": unit_root_p_value(sample.log_returns),
        }
    return {"samples": pd.DataFrame(rows).T.rename_axis("Years explained")}


@on_charts("van_bragt-swaption-errors", needs=[QUOTES])
def swaption_errors(licensed: Licensed) -> dict[str, pd.DataFrame]:
    """Without the fitted curve, from which these errors would give back the quotes."""
    return {"errors": model_errors(licensed).rename("error").reset_index()}
