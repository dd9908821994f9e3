import numpy as np
import pandas as pd
import pytest

from replication import InputError, InsufficientDataError
from replication.indices.bundled import monthly_table
from replication.rates import RateHistory

MONTHS = pd.period_range("2000-01", "2001-12", freq="M")


@pytest.fixture(scope="module")
def treasury():
    return RateHistory.treasury()


@pytest.fixture
def rising():
    """Zero rates that name their month in basis points, and their tenor in whole per cent."""
    columns = {tenor: n / 100 + np.arange(24) / 1e4 for n, tenor in enumerate([1 / 12, 0.25, 1])}
    return RateHistory(pd.DataFrame(columns, MONTHS), "zero", "rising")


@pytest.mark.parametrize(
    ("first", "expected"),
    [("2000-03", [0.0002, 0.0003]), ("2000Q1", [0.0102, 0.0105]), ("2000", [0.0211, 0.0223])],
)
def test_a_short_rate_is_set_at_a_periods_end_and_lasts_one_period(rising, first, expected):
    periods = pd.period_range(pd.Period(first), periods=2)
    assert rising.short_rates(periods).tolist() == pytest.approx(expected)


def test_a_date_outside_the_history_has_no_rate(rising):
    rates = rising.short_rates(pd.period_range("2001-12", periods=2, freq="M"))
    assert rates.isna().tolist() == [False, True]
    with pytest.raises(InsufficientDataError, match=r"2002-01.*2000-01 to 2001-12"):
        rising.curve("2002-01")


def test_a_tenor_that_was_not_quoted_is_left_out():
    yields = pd.DataFrame({1: [0.01, 0.01], 5: [np.nan, 0.03]}, MONTHS[:2])
    history = RateHistory(yields, "zero", "gappy")
    assert [history.curve(month).zero_rate(5) for month in MONTHS[:2]] == pytest.approx(
        [0.01, 0.03]
    )


def test_a_flat_history_covers_every_date():
    assert RateHistory.flat(0.04).curve("1850").discount(2) == pytest.approx(np.exp(-0.08))


@pytest.mark.parametrize("month", ["1960-06", "1981-09", "2008-12", "2022-09"])
def test_treasury_curves_reprice_the_published_ten_year_yield(treasury, month):
    coupon = monthly_table("treasury-yields.csv").loc[month, "10Y"] / 200
    discounts = treasury.curve(month).discount(np.arange(1, 21) / 2)
    assert coupon * discounts.sum() + discounts[-1] == pytest.approx(1, abs=1e-12)


def test_an_early_bill_rate_keeps_the_bills_price(treasury):
    price = 1 - monthly_table("treasury-bills.csv").loc["1975-01", "3M"] / 100 * 91 / 360
    assert 1 / (1 + treasury.yields.loc["1975-01", 0.25] * 91 / 365) == pytest.approx(price)


def test_impossible_histories_are_named():
    with pytest.raises(InputError, match="kind"):
        RateHistory(pd.DataFrame({1: [0.01]}), "forward", "wrong")
    with pytest.raises(InputError, match="yields"):
        RateHistory(pd.DataFrame({1: [0.01, 0.02]}), "zero", "undated")
