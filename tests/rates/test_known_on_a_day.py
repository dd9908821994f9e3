"""A snapshot takes the last curve that was known on its day."""

import pandas as pd
import pytest

from replication import InsufficientDataError, Market
from replication._snapshot import MarketSnapshot
from replication.contracts import Swap
from replication.indices import read_index
from replication.rates import read_rates
from replication.valuation import price


def snapshot(days, rates, day, heading="Date"):
    frame = pd.DataFrame({heading: days, "Rate": rates})
    history = read_rates(frame, kind="zero", unit="percent")
    return MarketSnapshot.of(Market(read_index("case-shiller-10"), history), valuation_date=day)


@pytest.mark.parametrize(
    ("day", "dated", "is_stale"),
    [
        ("2020-03-02", "2020-03-02", False),
        ("2020-03-01", "2020-02-28", False),
        ("2020-03-31", "2020-03-31", False),
        ("2020-06-10", "2020-04-15", True),
    ],
)
def test_a_daily_file_keeps_its_days(day, dated, is_stale):
    days = pd.bdate_range("2020-01-02", "2020-04-15")
    known = snapshot(days, 1 + days.day_of_year / 100, day)
    rate = (1 + pd.Timestamp(dated).day_of_year / 100) / 100
    assert (known.rates_date, known.curve.zero_rate(1)) == (dated, pytest.approx(rate))
    assert known.rates.yields.iloc[-1, 0] == pytest.approx(rate)
    assert any("There is no interest rate" in notice for notice in known.notices) == is_stale


@pytest.mark.parametrize(("day", "month"), [("2020-03-30", 2), ("2020-03-31", 3)])
def test_a_monthly_rate_waits_for_its_months_end(day, month):
    known = snapshot(pd.date_range("2020-01-01", periods=4, freq="MS"), [1, 2, 3, 4], day)
    assert (known.rates_date, known.curve.zero_rate(1)) == (f"2020-0{month}", month / 100)
    assert len(known.rates.yields) == month


@pytest.mark.parametrize(
    ("day", "rate"), [("2020-03-10", 0.0075), ("2020-03-11", 0.0025), ("2021-06-01", 0.001)]
)
def test_a_policy_rate_holds_from_its_day(day, rate):
    days = ["2018-08-02", "2020-03-11", "2020-03-19"]
    known = snapshot(days, [0.75, 0.25, 0.1], day, "Date changed")
    assert known.curve.zero_rate(1) == pytest.approx(rate)


def test_one_days_curve_serves_that_day_and_no_earlier():
    assert snapshot(["2020-03-10"], [2], "2020-03-10").curve.zero_rate(1) == 0.02
    with pytest.raises(InsufficientDataError, match="no interest rate was known on 2020-03-09"):
        snapshot(["2020-03-10"], [2], "2020-03-09")


def test_a_swap_on_the_treasurys_daily_curves(publishers):
    market = Market.load(rates=publishers / "ustreasury_par_curve_1990-2021.csv")
    swap = Swap("2024-12", units=1e7, start="2019-12", fixed_rate=0.03)
    options = {"publication_lag": 2, "samples": 0, "risks": False, "models": ["synthesis"]}
    assert round(price(market, swap, valuation_date="2020-03-02", **options).value) == -693_383
    known = MarketSnapshot.of(market, valuation_date="2021-12-31")
    pd.testing.assert_frame_equal(known.rates.yields, market.rates.yields, check_names=False)
