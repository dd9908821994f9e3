"""The claims about the annual Dutch model: Exhibits 4 and 5."""

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from replication._checks import Array
from replication.claims._findings import Finding
from replication.claims._papers.van_bragt.data import dutch_years
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.printed import EXHIBIT_4_RESIDUALS
from replication.indices import PriceIndex
from replication.models import van_bragt
from replication.timeseries import order_criteria, unit_root_p_value
from replication.timeseries.autoregression import information_criteria

LAG_NAMES = ["1 lag", "2 lags", "3 lags"]
_YEARS = 34
_PARAMETERS = np.arange(2, 5)
# Exhibit 5 is on the scale of the normal likelihood, where a variance stands times this.
_LIKELIHOOD_SCALE = 2 * np.pi * np.e


def nested_fits(annual: PriceIndex) -> dict[str, van_bragt.UpdateFit]:
    """One, two and three lags on the one sample that three lags leave."""
    return {name: van_bragt.fit(annual, n, hold_back=3) for n, name in enumerate(LAG_NAMES, 1)}


def column(fit: van_bragt.UpdateFit) -> dict[str, float]:
    """One column of Exhibit 4."""
    weights = {f"ω{lag}": value for lag, value in enumerate(fit.autoregression.weights, start=1)}
    others = {
        "π": fit.expected_return,
        "Kπ": fit.autoregression.constant,
        "σ": fit.volatility,
        "Kσ": fit.autoregression.residual_deviation,
        "Durbin–Watson": fit.autoregression.durbin_watson,
    }
    return {"K": fit.confidence} | weights | others


def exhibit_5(annual: PriceIndex) -> pd.DataFrame:
    """The four criteria for one to three lags, on the exhibit's scale."""
    criteria = order_criteria(annual.log_returns, 3)
    scaled = criteria + np.log(_LIKELIHOOD_SCALE)
    return scaled.assign(FPE=criteria["FPE"] * _LIKELIHOOD_SCALE)


def rejects_unit_root(annual: PriceIndex) -> Finding:
    # The test's regression explains 1977 to 2010, as Exhibit 4's does, so it needs two years more.
    p_value = unit_root_p_value(annual.log_returns["1975":])
    one, none = (unit_root_p_value(annual.log_returns["1977":], lags) for lags in (1, 0))
    alone = f"without 1975 and 1976, {one:.2g}, or {none:.2g} with no lagged difference"
    return Finding(p_value < 0.05, f"p = {p_value:.2g}, with one lagged difference; {alone}")


def chooses_two_lags(annual: PriceIndex) -> Finding:
    chosen = exhibit_5(annual).idxmin()
    return Finding(chosen.eq(2).all(), ", ".join(f"{name} {lags}" for name, lags in chosen.items()))


def dutch_stationary(licensed: Licensed) -> Finding:
    return rejects_unit_root(dutch_years(licensed))


def exhibit_4(licensed: Licensed) -> dict[str, float]:
    return {
        f"{name}, {cell}": value
        for name, fit in nested_fits(dutch_years(licensed)).items()
        for cell, value in column(fit).items()
    }


def final_model(licensed: Licensed) -> dict[str, float]:
    return column(van_bragt.fit(dutch_years(licensed)))


def aic(licensed: Licensed) -> pd.Series:
    return exhibit_5(dutch_years(licensed))["AIC"].set_axis(LAG_NAMES)


def other_criteria(licensed: Licensed) -> dict[str, float]:
    criteria = exhibit_5(dutch_years(licensed)).set_axis(LAG_NAMES)
    return {f"{lags}, {name}": value for (lags, name), value in criteria.stack().items()}


def two_lags_chosen(licensed: Licensed) -> Finding:
    return chooses_two_lags(dutch_years(licensed))


def final_weights() -> float:
    return printed_cells("van_bragt", "final-model")[["K", "ω1", "ω2"]].sum()


def without_third_lag(weights: Array, correlations: Array) -> Array:
    """The two-lag weights that three imply: the third, shared out by regression on the others."""
    shares = solve_toeplitz([1, correlations[0]], correlations[1::-1])
    return weights[:2] + weights[2] * shares


def third_weight() -> pd.Series:
    weights = printed_cells("van_bragt", "exhibit-4").filter(like="3 lags, ω")
    correlations = printed_cells("van_bragt", "dutch-yearly-from-1973").filter(like="autocorr")
    return pd.Series(without_third_lag(weights.to_numpy(), correlations.to_numpy()), ["ω1", "ω2"])


def residuals_shrink() -> Finding:
    one, two, _ = EXHIBIT_4_RESIDUALS
    # The kindest reading of the rounding, with or without a correction for degrees of freedom.
    rise = ((two - 0.0005) / (one + 0.0005)) ** 2 * (_YEARS - 3) / (_YEARS - 2) - 1
    return Finding(rise <= 0, f"a second lag raises the sum of squares by at least {rise:.0%}")


def _variance_in_aic() -> pd.Series:
    return np.exp(printed_cells("van_bragt", "aic") - 2 * _PARAMETERS / _YEARS)


def residuals_from_aic() -> pd.Series:
    return np.sqrt(_variance_in_aic() / _LIKELIHOOD_SCALE * _YEARS / (_YEARS - _PARAMETERS))


def _from_printed_aic(hannan_quinn: float = 1.0) -> pd.DataFrame:
    criteria = information_criteria(_variance_in_aic(), _PARAMETERS, _YEARS, hannan_quinn)
    return pd.DataFrame(criteria, LAG_NAMES)


def fpe() -> pd.Series:
    return _from_printed_aic()["FPE"]


def sc() -> pd.Series:
    return _from_printed_aic()["SC"]


def hq() -> pd.Series:
    return _from_printed_aic()["HQ"]


def hq_constant() -> float:
    per_unit = _from_printed_aic(2)["HQ"] - hq()
    return 1 + ((printed_cells("van_bragt", "hq") - hq()) / per_unit).mean()
