"""Statistics of index returns: autocorrelation, seasonality, smoothing and autoregressions.

statsmodels and arch are imported where they are used, since they take a second to load.
"""

from replication.timeseries.autocorrelation import autocorrelations, correlogram
from replication.timeseries.autoregression import (
    Autoregression,
    fit_autoregression,
    order_criteria,
    unit_root_p_value,
)
from replication.timeseries.ensemble import Ensemble
from replication.timeseries.garch import SeasonalGarch, fit_seasonal_garch
from replication.timeseries.mixture import NormalMixture
from replication.timeseries.scoring import diebold_mariano, normal_crps, panel_diebold_mariano
from replication.timeseries.seasonality import seasonal_effects, seasonally_adjusted
from replication.timeseries.smoothing import smooth, unsmooth, unsmoothed_volatility

__all__ = [
    "Autoregression",
    "Ensemble",
    "NormalMixture",
    "SeasonalGarch",
    "autocorrelations",
    "correlogram",
    "diebold_mariano",
    "fit_autoregression",
    "fit_seasonal_garch",
    "normal_crps",
    "order_criteria",
    "panel_diebold_mariano",
    "seasonal_effects",
    "seasonally_adjusted",
    "smooth",
    "unit_root_p_value",
    "unsmooth",
    "unsmoothed_volatility",
]
