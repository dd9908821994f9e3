"""The claims about the indices and the interest rates: Exhibits 1 and 2."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from replication.claims._findings import Finding, monotone
from replication.claims.licensed import Licensed
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex, read_index
from replication.models import van_bragt
from replication.rates import RateHistory


@cache
def case_shiller() -> PriceIndex:
    return read_index("case-shiller-10", end="2011-03")


def dutch_years(licensed: Licensed) -> PriceIndex:
    return licensed.window("dutch", "A", "1973", "2010")


def _monthly(index: PriceIndex) -> pd.Series:
    return van_bragt.summary_statistics(index.log_returns, 12, as_printed=True)


def _yearly(index: PriceIndex) -> pd.Series:
    """Note 10: a year's return is the sum of its months', so the US 1987 has only eleven."""
    returns = index.log_returns
    return van_bragt.summary_statistics(returns.groupby(returns.index.year).sum(), 1)


def us_monthly() -> pd.Series:
    return _monthly(case_shiller())


def us_monthly_deviation() -> dict[str, float]:
    return {"by 12": us_monthly()["deviation"]}


def us_monthly_header() -> float:
    return _monthly(case_shiller().window(end="2010-03"))["average"]


def us_yearly() -> pd.Series:
    return _yearly(case_shiller().window(end="2010"))


def dutch_yearly_from_1973(licensed: Licensed) -> pd.Series:
    return _yearly(dutch_years(licensed))


def dutch_yearly_from_1987(licensed: Licensed) -> pd.Series:
    return _yearly(licensed.window("dutch", "A", "1986", "2010"))


def dutch_yearly_from_1984(licensed: Licensed) -> pd.Series:
    return _yearly(licensed.window("dutch", "A", "1983", "2010"))


def dutch_monthly_from_1973(licensed: Licensed) -> pd.Series:
    return _monthly(licensed.window("dutch", "M", "1973-12", "2011-03"))


def dutch_monthly_from_1987(licensed: Licensed) -> pd.Series:
    return _monthly(licensed.window("dutch", "M", "1987-01", "2011-03"))


def dutch_cycle(licensed: Licensed) -> Finding:
    returns = dutch_years(licensed).log_returns
    phases = [("1974", "1977", 1), ("1978", "1984", -1), ("1985", "2002", 1), ("2008", "2010", -1)]
    wrong = [f"{a} to {b}" for a, b, sign in phases if sign * returns[a:b].sum() <= 0]
    what = "up to 1977, down to 1984, up to 2002, and down from 2008"
    return Finding(not wrong, f"the other way in {', '.join(wrong)}" if wrong else what)


def us_boom() -> float:
    levels = case_shiller().window("1996-12", "2006").levels
    # To the peak, which is the kindest reading.
    return levels.max() / levels.iloc[0] - 1


def us_seasons() -> Finding:
    returns = case_shiller().log_returns
    p_value = stats.f_oneway(*(month for _, month in returns.groupby(returns.index.month))).pvalue
    return Finding(p_value < 0.05, f"the twelve months have equal means with p = {p_value:.2g}")


def us_quiet_years() -> Finding:
    returns = case_shiller().log_returns
    deviations = [returns["1995":"2005"].std(), returns["2007":].std()]
    return monotone(deviations, 1, "{:.2%} a month against {:.2%} from 2007")


def rate_correlation(index: PriceIndex, rates: RateHistory, lags: int = 2) -> float:
    """The correlation of an index's efficient returns with changes in the three-month rate.

    Args:
        index: Its frequency is that of the returns and the changes.
        rates: Interest rates over the index's dates.
        lags: How many, in van Bragt et al.'s rule that recovers the efficient price.

    Returns:
        Their ρ, from −1 to 1.

    Raises:
        InsufficientDataError: If the rate never changes, or the index is too short.
    """
    efficient = van_bragt.fit(index, lags).efficient_returns
    short = [rates.curve(period).zero_rate(0.25) for period in index.levels.index[lags:]]
    if np.ptp(short) == 0:
        raise InsufficientDataError("the correlation needs a history of short rates")
    return np.corrcoef(efficient, np.diff(short))[0, 1]


def dutch_correlation(licensed: Licensed) -> float:
    return rate_correlation(dutch_years(licensed), licensed["euro_rates"])


def us_correlation() -> float:
    return rate_correlation(case_shiller().at_frequency("A"), RateHistory.treasury(), lags=1)
