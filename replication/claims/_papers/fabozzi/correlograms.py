"""Figures 1 to 4, and what the paper says of them."""

from functools import cache

import numpy as np
import pandas as pd

from replication.claims._exhibits import fabozzi as exhibits
from replication.claims._findings import Curves, Finding
from replication.claims._on_charts import printed_curve
from replication.claims.licensed import Licensed
from replication.indices import read_index
from replication.timeseries import autocorrelations, correlogram


def _curves(ours: pd.DataFrame, name: str, chart: str = exhibits.CORRELOGRAMS) -> dict[str, Curves]:
    printed, errors = exhibits.printed_correlogram(name), printed_curve(chart).attrs["error"]
    lines = {"autocorrelation": "acf", "partial": "pacf"}
    return {line: Curves(ours[line], printed[line], errors[key]) for line, key in lines.items()}


def _significant(table: pd.DataFrame) -> Finding:
    highest = table["p_value"].max()
    return Finding(highest < 0.01, f"the highest p-value to lag {len(table)} is {highest:.1g}")


def _first_negative(values: pd.Series) -> int:
    return (values < 0).idxmax() if values.min() < 0 else len(values) + 1


def ipd_figure(licensed: Licensed) -> dict[str, Curves]:
    return _curves(exhibits.ipd_correlogram(licensed), "ipd")


def ipd_first_negative(licensed: Licensed) -> float:
    return _first_negative(exhibits.ipd_correlogram(licensed)["autocorrelation"])


def ipd_significant(licensed: Licensed) -> Finding:
    significant = exhibits.ipd_correlogram(licensed)["p_value"] < 0.1
    return Finding(significant.mean() > 0.5, f"{significant.sum()} of {len(significant)} lags")


def ipd_since_1980(licensed: Licensed) -> Finding:
    values = exhibits.ipd_correlogram(licensed, base="1980", lags=3)["autocorrelation"]
    what = "lags 1 to 3: " + ", ".join(f"{value:+.2f}" for value in values)
    return Finding(values[1] > 0 > values[3], what)


def houses_more_autocorrelated(licensed: Licensed) -> Finding:
    """Year on year for both, since shorter returns are more alike."""
    houses, ipd = _case_shiller_yearly(), exhibits.ipd_correlogram(licensed)["autocorrelation"][1]
    return Finding(houses > ipd, f"yearly returns: Case-Shiller {houses:.2f}, IPD {ipd:.2f}")


@cache
def _case_shiller_yearly() -> float:
    returns = read_index("case-shiller-10", end="2007-12").at_frequency("A").log_returns
    return autocorrelations(np.expm1(returns), 1)[1]


@cache
def _case_shiller() -> pd.DataFrame:
    return correlogram(read_index("case-shiller-10", end="2008-11").log_returns, 60)


def case_shiller_figure() -> dict[str, Curves]:
    return _curves(exhibits.case_shiller_correlogram(), "case-shiller", "fabozzi_figure_2")


def case_shiller_positive() -> Finding:
    lowest = _case_shiller()["autocorrelation"].loc[:24].min()
    return Finding(lowest > 0, f"the lowest of the first 24 lags is {lowest:.2f}")


def case_shiller_negative() -> Finding:
    values = _case_shiller()["autocorrelation"]
    mean = values.loc[25:].mean()
    what = f"first negative at lag {_first_negative(values)}; mean {mean:.2f} to lag {len(values)}"
    return Finding(mean < 0, what)


def case_shiller_significant() -> Finding:
    return _significant(_case_shiller())


def case_shiller_seasonal() -> Finding:
    values = _case_shiller()["autocorrelation"]
    peaks = values.index[(values > values.shift()) & (values > values.shift(-1))]
    near_whole_years = np.abs((peaks + 6) % 12 - 6) <= 1
    what = f"local peaks at lags {', '.join(map(str, peaks))}"
    return Finding(len(peaks) >= 3 and near_whole_years.all(), what)


def rpx_figure(licensed: Licensed) -> Curves:
    return _curves(exhibits.quarterly_correlogram("rpx", licensed), "rpx")["partial"]


def rpx_not_significant(licensed: Licensed) -> Finding:
    p_values = exhibits.quarterly_correlogram("rpx", licensed)["p_value"]
    what = f"the lowest p-value to lag {len(p_values)} is {p_values.min():.2g}"
    return Finding(p_values.min() > 0.1, what)


def _halifax(licensed: Licensed) -> pd.DataFrame:
    return exhibits.quarterly_correlogram("halifax", licensed)


def halifax_figure(licensed: Licensed) -> Curves:
    return _curves(_halifax(licensed), "halifax")["partial"]


def halifax_positive(licensed: Licensed) -> float:
    return _halifax(licensed)["autocorrelation"].loc[:4].min()


def halifax_negative(licensed: Licensed) -> float:
    return _halifax(licensed)["autocorrelation"].loc[5:16].mean()


def halifax_reversal(licensed: Licensed) -> Finding:
    values = _halifax(licensed)["autocorrelation"]
    mean = values.loc[17:].mean()
    what = f"first negative at lag {_first_negative(values)}; mean {mean:.2f} from lag 17"
    return Finding(mean < 0, what)


def halifax_significant(licensed: Licensed) -> Finding:
    return _significant(_halifax(licensed))
