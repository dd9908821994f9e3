"""A swap's days, and the levels that go with them."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, Market, read_index
from replication.contracts import Forward, Swap
from replication.valuation import price

QUICK = {"risks": False, "samples": 0}


@pytest.fixture(scope="module")
def market():
    return Market.load(rate=0.04)


def levels(swap):
    periods = swap.schedule()
    return [periods[0]["first_level"], *(period["last_level"] for period in periods)]


@pytest.mark.parametrize(
    ("start", "ends", "expected"),
    [
        ("2021-01-01", ["2023-12-28", "2023-12-29", "2023-12-31", "2024-01-01", "2023-12"], "12"),
        ("2021-01-04", ["2023-12-29", "2024-01-04"], "12"),
        ("2021-01-15", ["2024-01-12", "2024-01-15", "2024-01-17"], "12"),
        ("2020-02-29", ["2023-02-27", "2023-02-28"], "02"),
        ("2020-03-01", ["2023-02-28", "2023-03-01"], "02"),
        ("2020-02-28", ["2023-02-28"], "02"),
        ("2020-02-25", ["2023-02-24", "2023-02-25"], "01"),
    ],
)
def test_a_few_days_change_the_interest_and_no_level(market, start, ends, expected):
    swaps = [Swap(end, units=1e6, start=start, fixed_rate=0.04) for end in ends]
    for swap in swaps:
        assert levels(swap) == [f"{year}-{expected}" for year in range(2020, 2024)]
    values = price(market, swaps, **QUICK).table()["synthesis"]
    assert np.ptp(values) < 1e6 * 0.04 * 7 / 365


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.integers(0, 1500), st.integers(2, 6), st.sampled_from([1, 2, 4, 12]))
def test_days_are_quantlibs_and_no_level_comes_after_its_payment(offset, years, payments):
    start = pd.Timestamp("2019-01-01") + pd.Timedelta(days=offset)
    end = start + pd.DateOffset(years=years)
    periods = Swap(end, start=start, payments_per_year=payments).schedule()
    paid = [pd.Timestamp(period["paid"]) for period in periods]
    rules = ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Forward, False
    days = (ql.Date(each.day, each.month, each.year) for each in (start, end))
    theirs = ql.Schedule(*days, ql.Period(12 // payments, ql.Months), *rules)
    assert pd.Period(periods[-1]["last_level"]) == pd.Period(periods[0]["first_level"]) + 12 * years
    on_month_ends = start.days_in_month - start.day <= 3
    for ours, day, period in zip(paid, list(theirs)[1:], periods, strict=True):
        rolled = pd.offsets.MonthEnd(0) if on_month_ends and ours != end else pd.Timedelta(0)
        assert ours == pd.Timestamp(day.ISO()) + rolled
        assert 0 <= (ours - pd.Period(period["last_level"]).end_time.normalize()).days + 4 <= 34


def test_it_pays_on_its_own_day_for_its_own_days(market):
    swap = Swap("2011-03-15", units=1e6, start="2010-03-15", fixed_rate=0.04)
    index = market.index.levels
    gain = index["2011-02"] / index["2010-02"] * np.exp(market.income_yield) - 1
    assert swap.cash_flows(market).to_dict() == {
        pd.Timestamp("2011-03-15"): pytest.approx(1e6 * (gain - 0.04))
    }


def test_a_quarterly_index_gives_the_last_quarter_that_has_ended():
    quarterly = Market.load(read_index("case-shiller-10", frequency="Q"))
    found = price(quarterly, Swap("2024-12-15", start="2020-12-15", spread=0), **QUICK)
    assert list(found.schedule["last_level"]) == [f"{year}-09" for year in range(2021, 2025)]


@pytest.mark.parametrize(
    "contract", [Swap("2022-06-15", start="2019-06-15"), Forward("2022-06-15")]
)
def test_what_matured_on_the_15th_has_no_value_on_the_20th(market, contract):
    found = price(market, contract, valuation_date="2022-06-14", **QUICK)
    assert "day" in " ".join([*found.notices, *found.values["warnings"][0]])
    with pytest.raises(InputError, match=r"expired.*2022-06-15"):
        price(market, contract, valuation_date="2022-06-20", **QUICK)


@pytest.mark.parametrize(("start", "is_noted"), [(None, True), ("2022-10-14", False)])
def test_a_swap_that_pays_interest_for_longer_than_its_return_says_so(market, start, is_noted):
    swap = Swap("2025-10-14", start=start, units=1e6)
    found = price(market, swap, valuation_date="2022-10-14", **QUICK)
    assert ("longer than it earns the return" in " ".join(found.notices)) == is_noted
    # Half a month of interest at 4% on a million is about 1,500.
    assert (found.table().iloc[0]["cash_and_carry"] < -1000) == is_noted
