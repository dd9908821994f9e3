"""The claims about the monthly US model: (46) and Exhibits 6 and 7."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from replication.claims._findings import Finding
from replication.claims._papers.van_bragt.data import case_shiller
from replication.claims.grading import printed_cells
from replication.claims.printed import EXHIBIT_6_ERRORS
from replication.models import van_bragt
from replication.timeseries import SeasonalGarch, correlogram

_FIVE_PER_CENT = 1.96
_MONTHS = 277


@cache
def _garch() -> SeasonalGarch:
    return van_bragt.fit_monthly(case_shiller())


def _robust_t() -> pd.Series:
    return _garch().table["coefficient"] / _garch().table["standard_error"]


def exhibit_6() -> pd.Series:
    return _garch().table["coefficient"].set_axis(printed_cells("van_bragt", "exhibit-6").index)


def garch_on_returns() -> Finding:
    garch = _garch()
    volatility = van_bragt.garch_volatility_as_printed(garch, case_shiller().log_returns)
    printed, usual = (np.mean((garch.residuals / s) ** 2) for s in (volatility, garch.volatility))
    what = f"scaled residuals have variance {printed:.2f}; driven by residuals, {usual:.2f}"
    return Finding(abs(printed - 1) <= 4 * np.sqrt(2 / len(volatility)), what)


def p_values() -> pd.Series:
    t = EXHIBIT_6_ERRORS["t"]
    return t.abs().map(lambda size: 2 * stats.t.sf(size, _MONTHS - len(t)))


def dummy_months() -> Finding:
    # The package dates a return by the month in which it ends.
    found = _robust_t()[[f"season {start + 1}" for start in (2, 3, 6)]]
    what = "t = {:.1f}, {:.1f} and {:.1f}".format(*found)
    return Finding(found.abs().min() > _FIVE_PER_CENT, what)


def portmanteau() -> float:
    return correlogram(_garch().scaled_residuals, 36)["ljung_box"].iloc[-1]


def residuals_normal() -> Finding:
    p_value = stats.jarque_bera(_garch().scaled_residuals).pvalue
    return Finding(p_value > 0.05, f"Jarque–Bera p = {p_value:.2f}")


def volatility_rises() -> Finding:
    peak = _garch().volatility.idxmax()
    return Finding(peak.year >= 2008, f"its peak is in {peak}")
