"""With quotes, a quoted contract is worth its quote, whatever its start and its convention."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError
from replication.comparison import compare
from replication.contracts import Call, CmeFuture, EurexFuture, Forward, Put, Swap
from replication.indices import Quotes, read_quotes
from replication.market import Market
from replication.valuation import price

QUICK = {"samples": 0, "risks": False}


@pytest.fixture(scope="module")
def market():
    return Market.load(as_of="2008-12")


def quotes(kind, **columns):
    return Quotes(pd.DataFrame(columns), kind)


def test_every_model_meets_the_quotes_and_agrees_with_compare_between_them(market):
    found = price(
        market, [Forward(2008 + years) for years in range(1, 8)], Quotes.halifax(), **QUICK
    )
    forwards = 100 * found.table("forward") / market.index.levels.iloc[-1]
    table = Quotes.halifax().on("2008-12-31").table
    assert found.use == "quotes"
    assert np.allclose(forwards.iloc[[0, 2, 4]].T, 100 * table["mid"] / table["spot"])
    theirs = compare(market, range(1, 8), Quotes.halifax()).table("forward")
    # Van Bragt's one free level cannot meet three quotes, so `price` corrects its miss.
    models = theirs.columns.drop("van_bragt")
    assert np.allclose(forwards[models], theirs[models])
    warned = found.values.query("model == 'quotes'")["warnings"].map(bool)
    assert list(warned) == [False] * 5 + [True] * 2


def test_the_model_fills_in_the_season_and_the_volatility(market):
    contracts = [Forward(pd.Period("2008-12") + months) for months in range(1, 25)]
    plain = price(market, contracts, **QUICK)
    own = plain.table("forward")[plain.use].to_numpy()
    curve = quotes("forward", maturity=[1, 2], mid=own[[11, 23]] * [0.9, 0.81])
    found = price(market, contracts, curve, **QUICK).table("forward")["quotes"]
    assert np.allclose(found / own, 0.9 ** (np.arange(1, 25) / 12))
    strike = found.iloc[11]
    options = price(market, [Put(2009, strike), Call(2009, strike)], curve, samples=0)
    put, call = options.table()["quotes"]
    assert put == pytest.approx(call)
    assert put == pytest.approx(0.9 * price(market, Put(2009, own[11]), **QUICK).value)
    assert options.table("vega")["quotes"].min() > 0


def test_cme_quotes_are_for_the_level_of_two_months_earlier(tmp_path):
    path = tmp_path / "cme.csv"
    path.write_text(
        "date,expiry,bid,ask\n2006-09-15,X06,223,225\n2006-09-15,Q07,209,211\n2006-09-15,X08,200,204\n"
    )
    futures = [CmeFuture(month, 200) for month in ("2006-11", "2007-08", "2008-11")]
    options = {"valuation_date": "2006-09-15", "publication_lag": 2, "samples": 0}
    found = price(Market.load(), futures, read_quotes(path), **options)
    assert np.allclose(found.table("forward").T, [224, 210, 202])
    assert list(found.table("at_bid")["quotes"]) == pytest.approx([5750, 2250, 0], abs=1e-6)
    assert np.allclose(found.table("rho"), 0, atol=1e-6)
    assert np.allclose(found.table("delta")["quotes"], 2.5 * np.array([224, 210, 202]))
    told = price(
        Market.load(),
        Forward("2007-06"),
        read_quotes(path),
        quotes_contract="cme-future",
        **options,
    )
    assert told.values["forward"][0] == pytest.approx(210)
    untold = price(Market.load(), Forward("2007-06"), read_quotes(path), **options)
    assert any("quotes_contract='cme-future'" in notice for notice in untold.notices)


def test_eurex_quotes_are_each_a_years_return(market):
    """The prices are those of Table 4 in Fabozzi et al."""
    prices = [80.5, 102.25, 110, 112.75, 110.75]
    curve = quotes("forward", date="2009-03-31", maturity=np.arange(1, 6), mid=prices)
    futures = [EurexFuture(f"{year}-03") for year in range(2010, 2015)]
    found = price(market, futures, curve, valuation_date="2009-03", **QUICK)
    assert np.allclose(found.table("forward").T, prices)


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("start", ["2006-06-30", "2008-03-31", "2008-12-31", "2010-06-30"])
def test_quoted_swaps_are_worth_nothing_whenever_they_start(market, start, lag):
    years, rates = [3, 4, 6], [-0.05, -0.01, 0.03]
    curve = quotes("swap", date="2008-12-31", start=start, maturity=years, mid=rates)
    swaps = [
        Swap(pd.Period(start, "M") + 12 * term, start=start, fixed_rate=rate)
        for term, rate in zip(years, rates, strict=True)
    ]
    assert np.allclose(price(market, swaps, curve, publication_lag=lag, **QUICK).table(), 0)


def test_the_ipd_swaps_are_worth_nothing_on_the_day_they_were_quoted(market):
    table = Quotes.ipd_swaps().table
    swaps = [
        Swap(2007 + int(years), start=2007, fixed_rate=rate)
        for years, rate in zip(table["maturity"], table["mid"], strict=True)
    ]
    found = price(market, swaps, Quotes.ipd_swaps(), valuation_date="2008-12-23", **QUICK)
    assert np.allclose(found.table(), 0)


def test_no_quotes_are_a_special_case(market):
    """A hair's change to the bundled swaps must not make them another contract."""
    table = Quotes.ipd_swaps().table
    nudged = Quotes(table.assign(ask=table["ask"] + 1e-9), "swap")
    ours, theirs = (
        compare(market, [1, 4], q).table("forward") for q in (nudged, Quotes.ipd_swaps())
    )
    assert np.allclose(ours, theirs)


def test_a_strip_of_later_swaps_continues_the_curve():
    market, starts = Market.load(as_of="2008-12", total_return=True), ["2009-01-01", "2010-01-01"]
    curve = quotes("swap", date="2008-12-31", start=starts, maturity=1, mid=[-0.2, 0.05])
    forwards = compare(market, [1, 2], curve).table("forward")["cash_and_carry"]
    assert list(forwards) == pytest.approx([80, 84])


def test_a_spread_counts_from_its_start():
    market = Market.load(as_of="2008-12", rate=0.03, income_yield=0.01)
    curve = quotes("spread", date="2008-12-31", start="2007-12-31", maturity=[3], mid=[-0.1])
    found = price(market, Forward(2010), curve, **QUICK)
    expected = market.index.levels["2007-12"] * np.exp(3 * (0.03 - 0.01 - 0.1))
    assert found.values["forward"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "columns", "message"),
    [
        ("forward", {"maturity": [1], "mid": [60]}, "does not look like a price"),
        ("forward", {"date": "2007-12-31", "maturity": [3], "mid": [150]}, "no quote is dated"),
        ("swap", {"start": "2001-12-31", "maturity": [2], "mid": [0.1]}, "has been published"),
        ("swap", {"start": ["2008-12-31", "2009-12-31"], "maturity": 3, "mid": 0.1}, "overlap"),
    ],
)
def test_quotes_that_cannot_serve_are_refused(market, kind, columns, message):
    with pytest.raises(InputError, match=message):
        price(market, Forward(2010), quotes(kind, **columns))


def test_compare_reads_cmes_months_as_price_does_or_warns(market, tmp_path):
    (tmp_path / "q.csv").write_text(
        "date,expiry,price\n2008-12-31,Nov 2009,140\n2008-12-31,Nov 2010,135\n"
    )
    cme, years = read_quotes(tmp_path / "q.csv"), [0.75, 1.75]
    named = compare(market, years, cme, quotes_contract="cme-future")
    futures = price(market, [CmeFuture("2009-11"), CmeFuture("2010-11")], cme, **QUICK)
    forwards = named.table("forward").drop(columns="van_bragt") * market.index.levels.iloc[-1] / 100
    assert np.allclose(forwards.T, [140, 135])
    assert np.allclose(forwards, futures.table("forward")[forwards.columns])

    def warns(found):
        return any("quotes_contract" in " ".join(each) for each in found.prices["warnings"])

    assert warns(compare(market, years, cme))
    assert not warns(named)
    yearly = quotes("forward", maturity=[1, 2], mid=[160, 158])
    assert not warns(compare(market.as_of("2008-11"), [1], yearly))
    with pytest.raises(InputError, match="is for prices"):
        compare(market, [1], Quotes.ipd_swaps(), quotes_contract="cme-future")
