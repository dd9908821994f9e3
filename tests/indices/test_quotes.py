"""Made-up quotes in each layout, and the two bundled tables."""

import datetime

import numpy as np
import pandas as pd
import pytest

from replication import InputError
from replication.indices import Quotes, read_quotes

LAYOUTS = {
    "a row a quote": "Date,Maturity,Bid,Ask\n2019-12-31,1,101,103\n2019-12-31,2,104,106\n",
    "tenors, longest first": "date,tenor,mid\n20191231,2Y,105\n20191231,12M,102\n",
    "months": "As of,Term (months),Forward\n31 Dec 2019,12,102\n31 Dec 2019,24,105\n",
    "expiry dates": "Date,Expiry,Settle\n2019-12-31,2020-12-30,102\n2019-12-31,2021-12-30,105\n",
    "date given once": "Date,Maturity,Price\n12/31/2019,1,102\n,2,105\n",
    "spreadsheet days": "Date,Maturity,Price\n43830,1,102\n43830,2,105\n",
    "title and note": "Desk\n\nDate;T;Mid\n31.12.2019;1;102,0\n31.12.2019;2;105,0\nNo advice\n",
    "a total": "Date,Maturity,Price\n2019-12-31,1,102\n2019-12-31,2,105\nTotal,3,207\n",
    "maturities across": "Date,1Y,2Y\nDec 2019,102,105\n",
    "sides across": "Date,1Y bid,1Y offer,2Y bid,2Y offer\n2019-12-31,101,103,104,106\n",
    "spread between the sides": "Date,T,Bid,Ask,Spread\n2019Q4,1,101,103,2\n2019Q4,2,104,106,2\n",
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(write, name):
    quotes = read_quotes(write(LAYOUTS[name], "desk.csv"))
    assert (quotes.kind, quotes.name) == ("forward", "desk")
    assert quotes.dates == [pd.Timestamp("2019-12-31")]
    assert quotes.table[["maturity", "mid"]].to_numpy().tolist() == [[1, 102], [2, 105]]


@pytest.mark.parametrize(
    ("heading", "quote", "options", "kind"),
    [
        ("Spread", "-0.025", {}, "spread"),
        ("Spread", "-2.5", {}, "spread"),
        ("Spread", "-250", {}, "spread"),
        ("Margin", "-250bp", {}, "swap-spread"),
        ("Swap rate (%)", "-2.5", {}, "swap"),
        ("Mid", "(2.5%)", {"kind": "swap"}, "swap"),
        ("Mid", "-250", {"kind": "swap", "unit": "bp"}, "swap"),
    ],
)
def test_kinds_and_units(write, heading, quote, options, kind):
    quotes = read_quotes(write(f"Maturity,{heading}\n3,{quote}\n"), **options)
    assert (quotes.kind, quotes.dates) == (kind, [])
    assert quotes.table["mid"].item() == pytest.approx(-0.025)


def test_spot_and_rate_from_a_data_frame_and_a_workbook(tmp_path):
    day = datetime.date(2019, 12, 31)
    frame = pd.DataFrame({"date": [day], "years": 2, "forward": 98, "spot": 100, "zero rate": 3.5})
    frame.to_excel(tmp_path / "quotes.xlsx", index=False)
    for source in (frame, tmp_path / "quotes.xlsx"):
        row = read_quotes(source).table.iloc[0]
        assert list(row) == [pd.Timestamp(day), 2, 98, 98, 98, 100, 0.035, pd.NaT]


def test_a_few_early_months_are_not_taken_for_quarters(write):
    quotes = read_quotes(write("Date,Maturity,Forward\n3/2020,1,101\n4/2021,1,102\n"))
    assert [date.month for date in quotes.dates] == [3, 4]


def test_where_tells_two_indices_apart(write):
    path = write("Region,Maturity,Forward\nNorth,1,101\nSouth,1,97\n")
    with pytest.raises(InputError, match=r"row 2 and row 3.*`where`"):
        read_quotes(path)
    assert read_quotes(path, where={"region": "south"}).table["mid"].item() == 97


def test_a_one_sided_quote_is_left_out_with_a_notice(write):
    quotes = read_quotes(write("Maturity,Bid,Ask\n1,101,103\n2,n/a,106\n"))
    assert list(quotes.table["maturity"]) == [1]
    assert any("Left out 1 quote" in notice and "row 3" in notice for notice in quotes.notices)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Maturity,Bid,Ask\n1,-2.5,-1.5\n", "`kind='spread'`"),
        ("Maturity,Spread\n1,0.5\n", "`unit='percent'`"),
        ("Maturity,Bid,Ask\n1,103,101\n", "row 2 has a bid above its ask"),
        ("Maturity,Bid,Ask,Mid\n1,101,103,104\n", "row 2 has a mid outside"),
        ("Maturity,Forward,Spot\n1,98,194000\n", "row 2 has a price far from its spot"),
        ("Maturity,Forward\n0,101\n", "row 2.*not a length of time"),
        ("Maturity,Forward\n1,101\n2,1O2\n", "row 3.*not a number"),
        ("Maturity,Forward\n2021-12-31,101\n", "no date to count from"),
        ("Date,Expiry,Forward\n2020-06-30,2020-03-31,101\n", "row 2.*expired"),
        ("Date,Maturity,Forward\n01/02/2020,1,101\n", "`day_first=True`"),
        ("Maturity,Forward A,Forward B\n1,101,102\n", "could each be the mid"),
        ("Maturity,1Y,2Y\nBid,99,98\n", "found no table of quotes"),
        ("Date,Index\n2020-01,100\n", "found no table of quotes"),
    ],
)
def test_refusals(write, content, message):
    with pytest.raises(InputError, match=message):
        read_quotes(write(content))


def test_bundled_halifax_forwards():
    quotes = read_quotes("halifax")
    assert [date.year for date in quotes.dates] == [2007, 2008]
    late = quotes.on("2008-12-31").table
    assert (late["mid"][0], late["spot"][0]) == (123_764, 162_848)
    assert late["rate"][0] == pytest.approx(0.0091)
    with pytest.raises(InputError, match="no quote dated 2009-12-31"):
        quotes.on("2009-12-31")
    with pytest.raises(InputError, match="`kind` does not apply"):
        read_quotes("halifax", kind="swap")


def test_bundled_swaps_say_when_their_maturities_start():
    quotes = read_quotes("ipd-swaps")
    assert quotes.kind == "swap"
    np.testing.assert_allclose(quotes.table.loc[0, ["bid", "ask"]].astype(float), [-0.21, -0.2])
    assert "count from December 2007" in quotes.on("2008-12-23").notices[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"maturity": []}, "no quotes"),
        ({"maturity": [1], "bid": [99]}, "mid"),
        ({"maturity": [-1], "mid": [99]}, "maturity"),
        ({"maturity": [1], "bid": [99], "ask": [98]}, "1-year quote has a bid above"),
        ({"maturity": [2, 2], "mid": [99, 98]}, "2-year quote is given twice"),
    ],
)
def test_quotes_check_their_table(table, message):
    with pytest.raises(InputError, match=message):
        Quotes(pd.DataFrame(table))


@pytest.mark.parametrize("heading", ["Start", "Start date", "Effective Date"])
@pytest.mark.parametrize("ends", [("2", "3Y", "2"), ("Dec-09", "Dec-10", "2010-06-30")])
def test_a_swaps_maturity_counts_from_its_start(write, heading, ends):
    rows = "2008-06-30,31/12/2007,{},-9\n2008-06-30,Dec 2007,{},-6\n2008-06-30,,{},-5\n"
    table = read_quotes(write(f"Trade date,{heading},Maturity,Swap\n" + rows.format(*ends))).table
    assert list(table["maturity"]) == [2, 2, 3]
    assert list(table["start"]) == [pd.Timestamp("2007-12-31"), pd.NaT, pd.Timestamp("2007-12-31")]


def test_a_start_is_optional_and_dates_quotes_that_have_no_other_date(write):
    assert read_quotes("halifax").table["start"].isna().all()
    assert set(read_quotes("ipd-swaps").table["start"]) == {pd.Timestamp("2007-12-31")}
    quotes = read_quotes(write("Effective date,Tenor,Swap\n2008-06-30,2Y,-9\n"))
    assert quotes.dates == [pd.Timestamp("2008-06-30")]


@pytest.mark.parametrize("month", ["Nov-24", "November 2024", "2024-11", "202411", "X24", "CUSX24"])
def test_a_contract_month_ends_on_its_last_day(write, month):
    table = read_quotes(write(f"Date,Contract,Settle\n2023-12-01,{month},330\n")).table
    assert table["maturity"].item() == 1


def test_the_bundled_swaps_carry_the_gilt_rates_of_the_halifax_table():
    gilts = Quotes.halifax().on("2008-12-31").table
    years = np.maximum(Quotes.ipd_swaps().table["maturity"] - 1, 1)
    expected = np.interp(years, gilts["maturity"], gilts["maturity"] * gilts["rate"]) / years
    np.testing.assert_allclose(Quotes.ipd_swaps().table["rate"], expected)


@pytest.mark.parametrize(
    ("title", "heading", "kind"),
    [
        ("", "TRS spread", "swap-spread"),
        ("", "Swap spread", "swap-spread"),
        ("", "Over 3M LIBOR", "swap-spread"),
        ("", "Spread to SONIA", "swap-spread"),
        ("Total return swaps\n", "Spread", "swap-spread"),
        ("Total return swaps\n", "Property spread", "spread"),
        ("", "Zero-coupon swap spread", "spread"),
    ],
)
def test_a_heading_says_which_spread(write, title, heading, kind):
    path = write(f"{title}Maturity,{heading}\n3,150bp\n")
    assert (read_quotes(path).kind, read_quotes(path).table["mid"][0]) == (kind, 0.015)
    assert read_quotes(path, kind="spread").kind == "spread"


@pytest.mark.parametrize("month", ["X24", "CUSX24", "X2024", "NOV24"])
def test_a_contract_month_is_november(write, month):
    quotes = read_quotes(write(f"date,expiry,price\n2024-10-31,{month},300\n"))
    assert quotes.table["maturity"][0] == 30 / 365
