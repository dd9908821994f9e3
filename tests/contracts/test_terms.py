"""Calendars against QuantLib's, and cash flows against sums by hand."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from replication import InputError, InsufficientDataError
from replication.contracts import (
    KINDS,
    Call,
    CmeFuture,
    EurexFuture,
    Forward,
    Put,
    Swap,
    make_contract,
)
from replication.indices import PriceIndex
from replication.market import Market
from replication.rates import RateHistory


def day(date):
    return pd.Timestamp(date.ISO())


def annual(levels, income=0.0):
    index = PriceIndex(pd.Series(levels, pd.period_range("2010", periods=len(levels), freq="Y")))
    return Market(index, RateHistory.flat(np.log(1.04)), income)


def test_cme_days_are_quantlibs():
    calendar, moved = ql.UnitedStates(ql.UnitedStates.NYSE), 0
    for year in range(2006, 2061):
        for month in (2, 5, 8, 11):
            future = CmeFuture(f"{year}-{month:02}")
            end = ql.Date.endOfMonth(ql.Date(1, month, year))
            tuesday = ql.Date.nextWeekday(end - 6, ql.Tuesday)
            assert calendar.isBusinessDay(tuesday)
            assert future.settlement == day(tuesday)
            assert future.last_trading_day == day(calendar.advance(tuesday, -1, ql.Days))
            assert future.fixing == day(tuesday - ql.Period(2, ql.Months)).to_period("M")
            moved += future.last_trading_day.day_name() == "Friday"
    assert moved > 30


def test_eurex_days_are_quantlibs():
    calendar = ql.Germany(ql.Germany.Eurex)
    for year in range(2009, 2080):
        future = EurexFuture(f"{year}-03")
        assert future.settlement == day(calendar.endOfMonth(ql.Date(1, 3, year)))
        assert future.fixing == EurexFuture(year - 1).fixing == pd.Period(f"{year - 1}-12")
    assert EurexFuture("2024-03").settlement == pd.Timestamp("2024-03-28")


@pytest.mark.parametrize("payments", [1, 2, 4, 12])
def test_a_swaps_days_are_quantlibs(payments):
    schedule = ql.MakeSchedule(
        ql.Date(28, 2, 2003),
        ql.Date(30, 9, 2008),
        ql.Period(12 // payments, ql.Months),
        endOfMonth=True,
        forwards=True,
    )
    swap = Swap("2008Q3", start="2003-02", payments_per_year=payments)
    assert list(swap.cash_flows(Market.load()).index) == list(map(day, schedule))[1:]


def test_the_eurex_example_of_fabozzi_et_al():
    """Their section 5.3: 652.5 and then 730.5 settle at 112, on £50,000."""
    paid = EurexFuture("2012-03", 100).cash_flows(annual([652.5, 730.5]))
    assert paid.to_dict() == {pd.Timestamp("2012-03-30"): pytest.approx(50_000 * 78 / 652.5)}
    assert round(100 + paid.sum() / 500) == 112


def test_what_single_fixings_pay():
    market = Market.load()
    level = market.index.levels["2007-06"]
    assert CmeFuture("2007-08", 220, -3).cash_flows(market).to_dict() == {
        pd.Timestamp("2007-08-28"): pytest.approx(-750 * (level - 220))
    }
    assert Forward("2007Q2", 220, 2, "2007-09-03").cash_flows(market).to_dict() == {
        pd.Timestamp("2007-09-03"): pytest.approx(2 * (level - 220))
    }
    assert level < 220
    assert Put("2007-06", 220).cash_flows(market).sum() == pytest.approx(220 - level)
    assert Call("2007-06", 220).cash_flows(market).sum() == 0


@pytest.mark.parametrize(
    ("terms", "paid"),
    [
        ({"fixed_rate": 0.05}, [50, -150]),
        ({"fixed_rate": 0.05, "resetting": True}, [50, -165]),
        ({"spread": 0.02}, [40, -160]),
        ({"spread": 0.02, "resetting": True}, [40, -176]),
        ({"fixed_rate": 0.05, "strike": 88}, [200, -150]),
        ({"fixed_rate": 0.05, "strike": 88, "resetting": True}, [200, -187.5]),
    ],
)
def test_what_swaps_pay(terms, paid):
    flows = Swap(2012, units=1000, start=2010, **terms).cash_flows(annual([100, 110, 99]))
    assert flows.to_numpy() == pytest.approx(paid)


def test_a_total_return_adds_the_income_that_the_index_leaves_out():
    swap = Swap(2011, units=100, start=2010, fixed_rate=0)
    assert swap.cash_flows(annual([100, 100], np.log(1.05))).sum() == pytest.approx(5)


@pytest.mark.parametrize(
    ("kind", "terms", "message"),
    [
        ("cme-future", {"expiry": "2027-03"}, "February, May, August and November"),
        ("eurex-future", {"expiry": "2027-06"}, "2028-03 is the contract on the return of 2027"),
        ("put", {"expiry": "03/04/2027"}, "cannot read the date"),
        ("put", {"expiry": 2027, "strike": -1}, "strike must be above zero"),
        ("put", {"expiry": 2027, "units": 0}, "must not be zero"),
        ("put", {"expiry": 2027, "units": np.nan}, "finite"),
        ("put", {"expiry": 2027, "spread": 0.01}, "a put has no spread"),
        ("call", {}, "needs an expiry"),
        ("forward", {"expiry": "2027-06", "payment": "2027-06-15"}, "before the end of 2027-06"),
        ("swap", {"expiry": 2027, "spread": 0, "fixed_rate": 0.03}, "not both"),
        ("swap", {"expiry": 2027, "fixed_rate": 3}, "0.03 is 3%"),
        ("swap", {"expiry": 2027, "start": 2027}, "must start before"),
        ("swap", {"expiry": 2027, "payments_per_year": 3}, "1, 2, 4, 12"),
        ("collar", {"expiry": 2027}, "one of forward, put"),
    ],
)
def test_bad_terms_are_named(kind, terms, message):
    with pytest.raises(InputError, match=message):
        make_contract(kind, **terms)


def test_cash_flows_need_every_fixing():
    with pytest.raises(InsufficientDataError, match="ends in 2011"):
        Put(2012, 100).cash_flows(annual([100, 101]))


def test_the_command_offers_every_kind(command, capsys):
    with pytest.raises(SystemExit):
        command("price", "--help")
    shown = "".join(capsys.readouterr().out.split()).partition("thecontract:")[2]
    assert [kind for kind in KINDS if kind not in shown.partition("--expiry")[0]] == []
