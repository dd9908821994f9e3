import numpy as np
import pandas as pd
import pytest

from replication import InputError, InsufficientDataError
from replication.timeseries import seasonal_effects, seasonally_adjusted


@pytest.mark.parametrize(("first", "count"), [("2000-05", 12), ("2000Q3", 4)])
def test_a_known_pattern_is_recovered_from_part_years(first, count):
    periods = pd.period_range(pd.Period(first), periods=3 * count + 3)
    pattern = np.linspace(-0.01, 0.01, count)
    returns = pd.Series(0.004 + pattern[periods.month * count // 12 - 1], periods)
    assert seasonal_effects(returns).tolist() == pytest.approx(pattern)
    assert seasonally_adjusted(returns).to_numpy() == pytest.approx(0.004)


def test_annual_returns_have_no_seasons():
    returns = pd.Series([0.1, 0.2, 0.0], pd.period_range("2000", periods=3, freq="Y"))
    assert seasonally_adjusted(returns).equals(returns)
    with pytest.raises(InsufficientDataError, match="annual"):
        seasonal_effects(returns)


def test_short_or_undated_returns_are_refused():
    with pytest.raises(InsufficientDataError, match="3 years"):
        seasonal_effects(pd.Series(0.0, pd.period_range("2000-01", periods=35, freq="M")))
    with pytest.raises(InputError, match="PeriodIndex"):
        seasonally_adjusted(pd.Series(np.zeros(60)))
