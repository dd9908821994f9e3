"""Nothing that was unknown on the valuation date changes any output of `price` or `hedge`."""

from dataclasses import fields, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from replication import Market
from replication.contracts import AveragePut, Forward, Guarantee, Put, Swap
from replication.indices import Quotes, read_index
from replication.rates import read_rates
from replication.valuation import hedge, price

# Each example is two valuations, which is too slow to shrink.
QUICK = settings(deadline=None, derandomize=True, database=None, phases=[Phase.generate])
DAYS = st.dates(pd.Timestamp("2012-01-01").date(), pd.Timestamp("2013-12-31").date())
DATES = st.builds(
    lambda day, to_end: pd.Timestamp(day) + pd.offsets.MonthEnd(0) if to_end else pd.Timestamp(day),
    DAYS,
    st.booleans(),
)
FUTURES = st.sampled_from(["changed", "deleted"])
LAGS, FREQUENCIES = st.integers(0, 3), st.sampled_from("MQA")
RATE_DAYS = {
    "daily": pd.bdate_range("2009-01-01", "2014-06-30"),
    "monthly": pd.date_range("2000-01-01", "2014-06-30", freq="MS"),
    "changes": pd.date_range("2000-01-05", "2014-06-30", freq="47D"),
}
CONTRACTS = [
    Forward("2016-12"),
    Put("2015-12"),
    Swap("2016-12", spread=0.01),
    Swap("2016-12", start="2010-12", fixed_rate=0.03, resetting=True),
    Swap("2016-03-15", start="2011-03-15", spread=0.0),
    Guarantee(3e5, 2.8e5, 0.06, [0.2, 0.3, 0.5]),
]


@cache
def index_of(name, frequency):
    return read_index(f"case-shiller-{name}", frequency=frequency)


def rewritten(values, is_unknown, future):
    if future == "deleted":
        return values[~is_unknown]
    return values * np.where(is_unknown, 1.07, 1) if future == "changed" else values


def known_index(name, frequency, day, lag, future):
    index = index_of(name, frequency)
    last = (day + pd.Timedelta(days=1)).to_period("M") - 1 - lag
    is_unknown = index.levels.index.asfreq("M", "end") > last
    return replace(index, levels=rewritten(index.levels, is_unknown, future))


def known_market(frequency, rates, day, lag, future):
    days = RATE_DAYS[rates]
    known_on = days + pd.offsets.MonthEnd(0) if rates == "monthly" else days
    yields = pd.Series(2 + np.random.default_rng(1).random(len(days)), days, name="Rate")
    frame = rewritten(yields, known_on > day, future)
    frame = frame.rename_axis("Date changed" if rates == "changes" else "Date").reset_index()
    history = read_rates(frame, kind="zero", unit="percent")
    return Market(known_index("10", frequency, day, lag, future), history)


def known_quotes(kind, day, future):
    days = pd.date_range("2011-11-01", "2014-03-01", freq="3D")
    rows = pd.MultiIndex.from_arrays(
        [days, 2 + np.arange(len(days)) % 3], names=["date", "maturity"]
    )
    mids = (160 if kind == "forward" else 0.02) * np.random.default_rng(2).uniform(
        0.99, 1.01, len(days)
    )
    mids = rewritten(pd.Series(mids, rows, name="mid"), days > day, future)
    return Quotes(mids.reset_index(), kind)


def assert_same(first, second, is_cut_early=False):
    if is_cut_early:
        # `as_of` cannot pass the file's last row, even where the lag hides that row's level.
        assert second.assumptions["as_of"] == second.assumptions["last_published"]
        second.assumptions["as_of"] = first.assumptions["as_of"]
    for name in (each.name for each in fields(first)):
        one, other = getattr(first, name), getattr(second, name)
        if isinstance(one, pd.DataFrame):
            pd.testing.assert_frame_equal(one, other, check_exact=True)
        elif name == "index":
            pd.testing.assert_series_equal(one.levels, other.levels, check_freq=False)
        else:
            assert repr(one) == repr(other), name


@pytest.mark.parametrize("rates", RATE_DAYS)
@settings(QUICK, max_examples=5)
@given(DATES, LAGS, FREQUENCIES, st.sampled_from([None, "forward", "swap", "swap-spread"]), FUTURES)
def test_price(rates, day, lag, frequency, kind, future):
    first, second = (
        price(
            known_market(frequency, rates, day, lag, each),
            CONTRACTS,
            kind and known_quotes(kind, day, each),
            valuation_date=day,
            publication_lag=lag,
            samples=0,
            models=["synthesis", "van_bragt", "cash_and_carry", "syz_vanini"],
        )
        for each in ("kept", future)
    )
    assert_same(first, second, future == "deleted" and lag > 0)


@settings(QUICK, max_examples=4)
@given(DATES, LAGS, FREQUENCIES, FUTURES)
def test_price_by_simulation(day, lag, frequency, future):
    options = {"samples": 0, "risks": False, "models": ["synthesis"], "publication_lag": lag}
    first, second = (
        price(
            known_market(frequency, "monthly", day, lag, each),
            AveragePut("2014-12", start="2011-12"),
            valuation_date=day,
            **options,
        )
        for each in ("kept", future)
    )
    assert_same(first, second, future == "deleted" and lag > 0)


@settings(QUICK, max_examples=8)
@given(DATES, LAGS, FREQUENCIES, FREQUENCIES, st.sampled_from([Forward, Put]), FUTURES)
def test_hedge(day, lag, frequency, held, kind, future):
    first, second = (
        hedge(
            known_market(frequency, "monthly", day, lag, each),
            kind("2014-12"),
            known_index("boston", held, day, lag, each),
            1e6,
            valuation_date=day,
            publication_lag=lag,
        )
        for each in ("kept", future)
    )
    assert_same(first, second)


def test_where_the_rates_stop_is_not_noted_if_it_is_still_to_come(tmp_path):
    (tmp_path / "rates.csv").write_text("Date,Rate\n2019-11,1.5\n2019-12,1.6\n2020-01,1.7\n")
    market = Market.load(rates=tmp_path / "rates.csv")
    options = {"samples": 0, "risks": False, "models": ["cash_and_carry"]}
    for day, is_noted in (("2020-01-15", False), ("2020-06-15", True)):
        notices = price(market, Forward("2022-12"), valuation_date=day, **options).notices
        assert any("The rates do not reach" in notice for notice in notices) == is_noted
