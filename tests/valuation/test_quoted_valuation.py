"""With quotes, a quoted contract is worth its quote, whatever its start and its convention."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError
from replication.comparison import compare
from replication.contracts import Call, CmeFuture, EurexFuture, Forward, Put, Swap
from replication.indices import Quotes, read_quotes
from replication.market import Market
from replication.models.syz_vanini import quoted_spreads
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


def unit_values(found):
    return found.table().to_numpy() / found.contracts["units"].to_numpy()[:, None]


@pytest.mark.parametrize("start", [None, "2006-12-31", "2008-06-15", "2009-12-31"])
@pytest.mark.parametrize(("day", "lag"), [("2008-12-31", 0), ("2009-01-20", 2)])
def test_a_swap_at_its_quoted_spread_is_worth_nothing(start, day, lag):
    terms = {3: -0.04, 4.5: 0.01, 7: 0.025}
    mids = np.array(list(terms.values()))
    table = {"date": day, "start": start, "maturity": list(terms), "bid": mids - 0.002}
    curve = quotes("swap-spread", **table, ask=mids + 0.002)
    first = pd.Timestamp(start or "2008-12-31")
    swaps = [
        Swap(first + pd.DateOffset(months=int(12 * years)), units=1e7, start=start, spread=spread)
        for years, spread in terms.items()
    ]
    found = price(Market.load(), swaps, curve, valuation_date=day, publication_lag=lag, **QUICK)
    assert unit_values(found).shape == (3, 6)
    assert np.abs(unit_values(found)).max() < 1e-9


def test_a_file_of_margins_serves_compare_and_the_bounds():
    margins = read_quotes(pd.DataFrame({"maturity": ["1Y", "3Y"], "margin": ["2%", "2%"]}))
    assert list(quoted_spreads(margins)["mid"]) == [0.02, 0.02]
    # `compare`'s swap resets its notional, which matters only if the curve is not flat.
    market = Market.load(rate=0.03)
    found = compare(market, [3], margins, models=["synthesis"]).table("swap_spread")
    assert found.iloc[0, 0] == pytest.approx(0.02)


def test_a_running_spread_compounds_each_years_floating_return():
    market = Market.load(rate=0.04, total_return=True)
    curve = quotes("swap-spread", maturity=[1, 3], mid=[0.02, 0.02])
    found = price(market, Forward("2025-08"), curve, **QUICK).table("forward")["quotes"]
    assert found.iloc[0] == pytest.approx(market.index.levels.iloc[-1] * (np.exp(0.04) + 0.02) ** 3)


@pytest.mark.parametrize("kind", ["swap", "swap-spread"])
def test_a_new_swap_on_a_quarterly_index_is_worth_nothing_within_a_quarter(kind):
    market = Market.load("case-shiller-10", {"frequency": "Q"}, rate=0.03)
    swap = Swap("2011-06", **{"fixed_rate" if kind == "swap" else "spread": 0.02})
    curve = quotes(kind, date="2008-08-20", maturity=[3], mid=[0.02])
    found = price(market, swap, curve, valuation_date="2008-08-20", **QUICK)
    assert np.abs(unit_values(found)).max() < 1e-9


def test_a_bare_spread_values_a_swap_only_once_its_kind_is_stated(market):
    frame, swap = pd.DataFrame({"maturity": [3], "spread": [0.02]}), Swap(2011, spread=0.02)
    with pytest.raises(InputError, match="unclear what the quoted spreads are"):
        price(market, swap, read_quotes(frame), **QUICK)
    stated = read_quotes(frame, kind="spread")
    assert any("zero-coupon" in each for each in price(market, swap, stated, **QUICK).notices)
    bare = price(market, Forward(2011), read_quotes(frame), **QUICK)
    assert bare.value == price(market, Forward(2011), stated, **QUICK).value


@pytest.mark.parametrize("terms", [{}, {"resetting": True}, {"payments_per_year": 4}])
def test_a_swap_on_other_terms_than_the_quotes_is_named(market, terms):
    curve = quotes("swap-spread", maturity=[3], mid=[0.02])
    notices = price(market, Swap(2011, spread=0.02, **terms), curve, **QUICK).notices
    assert any("pay yearly on a fixed notional" in each for each in notices) == bool(terms)


def test_each_contract_has_its_latest_quote_and_none_from_later():
    rows = [
        ("2006-08-01", "Nov 2009", 190),
        ("2006-08-30", "Nov 2008", 202),
        ("2006-09-05", "Aug 2007", 215),
        ("2006-09-12", "Aug 2007", 210),
        ("2006-09-14", "Nov 2006", 224),
        ("2006-09-18", "Nov 2006", 230),
    ]
    history = read_quotes(pd.DataFrame(rows, columns=["date", "expiry", "price"]))
    futures = [CmeFuture(month, 200) for month in ("2006-11", "2007-08", "2008-11", "2009-11")]
    found = price(Market.load(), futures, history, valuation_date="2006-09-15", **QUICK)
    *quoted, stale = found.table("forward")["quotes"]
    assert quoted == pytest.approx([224, 210, 202])
    assert stale != pytest.approx(190, abs=1)
    assert any("2 of 3 are from before 2006-09-14" in notice for notice in found.notices)
    with pytest.raises(InputError, match="no quote is dated 2006-07-31"):
        price(Market.load(), futures, history, valuation_date="2006-07-31", **QUICK)
    with pytest.raises(InputError, match="no quote is dated 2006-09-15"):
        price(Market.load(), futures, history.on("2006-09-18"), valuation_date="2006-09-15")


@pytest.mark.parametrize(("kind", "mid"), [("forward", 160), ("swap", 0.02), ("swap-spread", 0.02)])
def test_a_constant_maturity_history_does_not_pile_up(kind, mid):
    days = pd.bdate_range("2008-10-20", "2008-11-18").repeat(2)
    table = pd.DataFrame({"date": days, "maturity": [1, 3] * (len(days) // 2)})
    table["mid"], table["rate"] = mid * np.linspace(0.9, 1, len(days)), 0.01 + days.day / 1000
    table["start"] = pd.NaT if kind == "forward" else days + pd.Timedelta(days=2)
    options = {"valuation_date": "2008-11-18", "models": ["synthesis"], **QUICK}
    whole, last = (
        price(Market.load(), Forward("2010-06", 150), Quotes(rows, kind), **options).value
        for rows in (table, table.tail(2))
    )
    assert whole == last


def test_an_older_quote_keeps_its_own_spot_and_rate(market):
    table = {"date": ["2008-12-10", "2008-12-31"], "maturity": [3, 1], "mid": [88, 190]}
    curve = quotes("forward", **table, spot=[110, 200], rate=[0.05, 0.02])
    found = price(market, [Forward(2009), Forward(2011)], curve, **QUICK)
    level = market.index.levels.iloc[-1]
    assert list(found.table("forward")["quotes"] / level) == pytest.approx([0.95, 0.8])
    rates = found.assumptions["zero_rates"]
    assert (rates["1"], rates["3"]) == pytest.approx((0.02, 0.05))


@pytest.mark.parametrize(("kind", "term"), [("swap", "fixed_rate"), ("swap-spread", "spread")])
@pytest.mark.parametrize(("today", "start"), [("2019-05-15", "2019-05-17"), ("2019-05-29",) * 2])
def test_a_swap_from_a_day_within_a_month_is_worth_nothing_at_its_quote(kind, term, today, start):
    table = pd.DataFrame({"date": today, "maturity": [1, 3], "mid": [0.01, 0.02], "start": start})
    swap = Swap(start.replace("2019", "2022"), units=1e7, start=start, **{term: 0.02})
    options = {"valuation_date": today, "publication_lag": 2, "risks": False, "samples": 0}
    found = price(Market.load(rate=0.04), swap, Quotes(table, kind), **options)
    assert found.totals["value"].abs().max() < 1e-3
