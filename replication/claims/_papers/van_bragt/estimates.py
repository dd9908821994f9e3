"""The claims about the data and the estimates."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from replication.claims._findings import Finding, monotone
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.printed import EXHIBIT_4_RESIDUALS, EXHIBIT_6_ERRORS
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex, read_index
from replication.models import van_bragt
from replication.rates import RateHistory, calibrate_hull_white
from replication.timeseries import (
    SeasonalGarch,
    correlogram,
    fit_seasonal_garch,
    order_criteria,
    unit_root_p_value,
)
from replication.timeseries.autoregression import information_criteria

_LAG_NAMES = ["1 lag", "2 lags", "3 lags"]
_YEARS = 34


def _us(end: str = "2011-03") -> PriceIndex:
    return read_index("case-shiller-10", end=end)


def _monthly(index: PriceIndex) -> pd.Series:
    return van_bragt.summary_statistics(index.log_returns, 12, as_printed=True)


def _yearly(index: PriceIndex) -> pd.Series:
    """Note 10: a year's return is the sum of its months', so the US 1987 has only eleven."""
    returns = index.log_returns
    return van_bragt.summary_statistics(returns.groupby(returns.index.year).sum(), 1)


def us_monthly() -> pd.Series:
    return _monthly(_us())


def us_monthly_deviation() -> dict[str, float]:
    usual = van_bragt.summary_statistics(_us().log_returns, 12)
    return {"by 12": us_monthly()["deviation"], "by √12": usual["deviation"]}


def us_monthly_header() -> float:
    return _monthly(_us("2010-03"))["average"]


def us_yearly() -> pd.Series:
    return _yearly(_us("2010"))


def dutch_yearly_from_1973(licensed: Licensed) -> pd.Series:
    return _yearly(licensed.window("dutch", "A", "1973", "2010"))


def dutch_yearly_from_1987(licensed: Licensed) -> pd.Series:
    return _yearly(licensed.window("dutch", "A", "1986", "2010"))


def dutch_monthly_from_1973(licensed: Licensed) -> pd.Series:
    return _monthly(licensed.window("dutch", "M", "1973-12", "2011-03"))


def dutch_monthly_from_1987(licensed: Licensed) -> pd.Series:
    return _monthly(licensed.window("dutch", "M", "1987-01", "2011-03"))


def us_boom() -> float:
    levels = _us().window("1997", "2006").levels
    return (levels / levels.cummin()).max() - 1


def us_quiet_years() -> Finding:
    returns = _us().log_returns
    deviations = [returns["1995":"2005"].std(), returns["2007":].std()]
    return monotone(deviations, 1, "{:.2%} a month against {:.2%} from 2007")


def euro_calibration(licensed: Licensed, market: str = "euro") -> dict[str, float]:
    curve = licensed[f"{market}_rates"].curve("2011-03")
    fit = calibrate_hull_white(curve, licensed[f"{market}_swaptions"])
    errors = fit.table["error"].abs()
    return {
        "mean reversion": fit.model.mean_reversion,
        "volatility": fit.model.volatility,
        "mean error": errors.mean(),
        "largest error": errors.max(),
    }


def us_calibration(licensed: Licensed) -> dict[str, float]:
    return euro_calibration(licensed, "us")


def _rate_correlation(annual: PriceIndex, rates: RateHistory) -> float:
    efficient = van_bragt.fit(annual).efficient_returns
    short = [rates.curve(year).zero_rate(0.25) for year in annual.levels.index[2:]]
    if np.ptp(short) == 0:
        raise InsufficientDataError("the correlation needs a history of short rates")
    return np.corrcoef(efficient, np.diff(short))[0, 1]


def _dutch(licensed: Licensed) -> PriceIndex:
    return licensed.window("dutch", "A", "1973", "2010")


def dutch_correlation(licensed: Licensed) -> float:
    return _rate_correlation(_dutch(licensed), licensed["euro_rates"])


def us_correlation() -> float:
    return _rate_correlation(_us().at_frequency("A"), RateHistory.treasury())


def dutch_stationary(licensed: Licensed) -> Finding:
    p_value = unit_root_p_value(_dutch(licensed).log_returns["1977":])
    return Finding(p_value < 0.05, f"p = {p_value:.3f}, with one lagged difference")


def exhibit_4(licensed: Licensed) -> dict[str, float]:
    return {
        f"{name}, {cell}": value
        for lags, name in enumerate(_LAG_NAMES, start=1)
        for cell, value in _column(van_bragt.fit(_dutch(licensed), lags, hold_back=3)).items()
    }


def final_model(licensed: Licensed) -> dict[str, float]:
    return _column(van_bragt.fit(_dutch(licensed)))


def _column(fit: van_bragt.UpdateFit) -> dict[str, float]:
    weights = {f"ω{lag}": value for lag, value in enumerate(fit.autoregression.weights, start=1)}
    others = {"π": fit.expected_return, "σ": fit.volatility}
    return (
        {"K": fit.confidence, "Durbin–Watson": fit.autoregression.durbin_watson} | weights | others
    )


def final_weights() -> float:
    return printed_cells("van_bragt", "final-model")[["K", "ω1", "ω2"]].sum()


def residuals_shrink() -> Finding:
    one, two, _ = EXHIBIT_4_RESIDUALS
    # The kindest reading of the rounding, with or without a correction for degrees of freedom.
    rise = ((two - 0.0005) / (one + 0.0005)) ** 2 * (_YEARS - 3) / (_YEARS - 2) - 1
    return Finding(rise <= 0, f"a second lag raises the sum of squares by at least {rise:.0%}")


def aic(licensed: Licensed) -> pd.Series:
    return order_criteria(_dutch(licensed).log_returns, 3)["AIC"].set_axis(_LAG_NAMES)


def two_lags_chosen(licensed: Licensed) -> Finding:
    chosen = order_criteria(_dutch(licensed).log_returns, 3).idxmin()
    return Finding(chosen.eq(2).all(), ", ".join(f"{name} {lags}" for name, lags in chosen.items()))


def _from_printed_aic(hannan_quinn: float = 1.0) -> pd.DataFrame:
    parameters = np.arange(2, 5)
    variance = np.exp(printed_cells("van_bragt", "aic") - 2 * parameters / _YEARS)
    return pd.DataFrame(
        information_criteria(variance, parameters, _YEARS, hannan_quinn), _LAG_NAMES
    )


def fpe() -> pd.Series:
    return _from_printed_aic()["FPE"]


def sc() -> pd.Series:
    return _from_printed_aic()["SC"]


def hq() -> pd.Series:
    return _from_printed_aic()["HQ"]


def hq_constant() -> float:
    per_unit = _from_printed_aic(2)["HQ"] - hq()
    return 1 + ((printed_cells("van_bragt", "hq") - hq()) / per_unit).mean()


@cache
def _garch() -> SeasonalGarch:
    return van_bragt.fit_monthly(_us())


def exhibit_6() -> pd.Series:
    return _garch().table["coefficient"].set_axis(printed_cells("van_bragt", "exhibit-6").index)


def garch_on_returns() -> Finding:
    garch = _garch()
    volatility = van_bragt.garch_volatility_as_printed(garch, _us().log_returns)
    printed, usual = (np.mean((garch.residuals / s) ** 2) for s in (volatility, garch.volatility))
    what = f"scaled residuals have variance {printed:.2f}; driven by residuals, {usual:.2f}"
    return Finding(abs(printed - 1) <= 4 * np.sqrt(2 / len(volatility)), what)


def t_statistics() -> Finding:
    ratios = printed_cells("van_bragt", "exhibit-6") / EXHIBIT_6_ERRORS["error"]
    # The errors have as few as two digits.
    off = (ratios / EXHIBIT_6_ERRORS["t"] - 1).abs() > 0.015
    what = f"{off.sum()} of 11 are not; lag 1 gives {ratios.iloc[0]:.1f}, printed 33.1"
    return Finding(not off.any(), what)


def dummy_months() -> Finding:
    noted = fit_seasonal_garch(_us().log_returns, (1, 3, 4, 11, 13), (2, 3, 6))
    dummies = noted.table["coefficient"].iloc[5:8].to_numpy()
    misses = (dummies - printed_cells("van_bragt", "exhibit-6").iloc[5:8]).abs()
    worst = (misses / EXHIBIT_6_ERRORS["error"]).max()
    what = f"those months miss the printed dummies by up to {worst:.1f} standard errors"
    return Finding(worst <= 0.25, what)


def portmanteau() -> float:
    return correlogram(_garch().scaled_residuals, 36)["ljung_box"].iloc[-1]


def residuals_normal() -> Finding:
    p_value = stats.jarque_bera(_garch().scaled_residuals).pvalue
    return Finding(p_value > 0.05, f"Jarque–Bera p = {p_value:.2f}; the paper's own test has 0.72")


def volatility_rises() -> Finding:
    peak = _garch().volatility.idxmax()
    return Finding(peak.year >= 2008, f"its peak is in {peak}")
