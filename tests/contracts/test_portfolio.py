"""A portfolio is read whole, or its bad rows are named."""

import datetime

import openpyxl
import pandas as pd
import pytest

from replication import InputError
from replication.contracts import (
    AverageCall,
    AveragePut,
    CmeFuture,
    Forward,
    Gompertz,
    Guarantee,
    Put,
    Swap,
    read_exits,
    read_portfolio,
)

HEADER = "contract,expiry,strike,units"


@pytest.fixture
def read(tmp_path):
    def portfolio(text, **options):
        (tmp_path / "book.csv").write_text(text, encoding="utf-8")
        return read_portfolio(tmp_path / "book.csv", **options)

    return portfolio


def test_a_desks_own_headings(read):
    found = read(
        "Book A\n\nTrade ID;Type;Maturity;Strike price;Quantity;Notional;Side;Start date;"
        "Spread (bp);Fixed rate (%);Resetting;Desk\n"
        "P1;Put;2027Q2;1.250,5;10;;Sell;;;;;x\n\n"
        "F1;CME future;Nov 2027;310,2;3;;buy;;;;no;x\n"
        "S1;TRS;31/12/2028;;;2.000.000;short;31/12/2020;-25;;yes;y\n"
        "S2;ｓｗａｐ;2029;;;500.000;long;;;4,5;;y\n"
    )
    assert found.contracts == (
        Put("2027Q2", 1250.5, -10, name="P1"),
        CmeFuture("2027-11", 310.2, 3, name="F1"),
        Swap("2028-12-31", None, -2e6, "2020-12-31", spread=-0.0025, resetting=True, name="S1"),
        Swap(2029, units=5e5, fixed_rate=0.045, name="S2"),
    )
    assert found.places == ("row 4", "row 6", "row 7", "row 8")
    assert "Left out the columns 'Desk'." in found.notices


def test_a_spreadsheet_and_a_frame(tmp_path):
    row = ["forward", datetime.date(2027, 6, 30), 300, -2]
    book = openpyxl.Workbook()
    book.active.append(HEADER.split(","))
    book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    for source in (tmp_path / "book.xlsx", pd.DataFrame([row], columns=HEADER.split(","))):
        assert read_portfolio(source).contracts == (Forward("2027-06-30", 300, -2),)


def test_every_bad_row_is_named(read):
    rows = ["put,2027-06,300,1", "collar,2027-06,300,1", "put,2027-06,,1", "put,,300,1"]
    rows += ["swap,2027-06,,1", "cme-future,2027-06,300,1", "put,2027-06,300,", ",,,7"]
    with pytest.raises(InputError, match="7 contracts are at fault") as caught:
        read("\n".join([HEADER, *rows, ""]))
    named = [line.split(":")[0].strip() for line in str(caught.value).splitlines()[1:]]
    assert named == [f"row {number}" for number in range(3, 10)]


def test_bad_rows_past_the_first_few_are_still_named(read):
    with pytest.raises(InputError, match=r"and row 22, .* row 31$"):
        read(HEADER + "\nput,2027-06,,1" * 30 + "\n")


@pytest.mark.parametrize(
    ("extra", "rows", "message"),
    [
        ("", "put,2027-06,abc,1", "row 2 of 'strike'"),
        ("", "put,soon,300,1", "row 2 of 'expiry'"),
        ("", "put,2027-06,95%,1", "row 2: its strike is in per cent"),
        (",spread,start", "swap,2027-06,,1,0,#N/A", "row 2: its 'start' is an error"),
        (",side", "put,2027-06,300,1,#REF!", "row 2: its 'side' is an error"),
        (",side", "put,2027-06,300,-1,long", "row 2: its side is 'long'"),
        (",side", "put,2027-06,300,1,pay", "row 2: the side must be"),
        (",notional", "put,2027-06,300,1,5000", "row 2: a notional is for a swap"),
    ],
)
def test_nothing_is_guessed(read, extra, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"{HEADER}{extra}\n{rows}\n")


def test_one_indexs_rows_can_be_kept(read):
    text = f"{HEADER},index\nput,2027-06,300,1,Boston\nput,2027-06,310,1,Miami\n"
    assert read(text, where={"index": "Miami"}).contracts == (Put("2027-06", 310),)


@pytest.mark.parametrize(
    ("extra", "row", "expected"),
    [
        ("B/S", "put,2027-06,300,5,S", Put("2027-06", 300, -5)),
        ("Long/Short", "put,2027-06,300,5,L", Put("2027-06", 300, 5)),
        ("Put/Call,Style", "Option,2027-06,300,5,P,European", Put("2027-06", 300, 5)),
        ("Multiplier", "put,2027-06,300,5,250", Put("2027-06", 300, 1250)),
        ("Multiplier", "cme,2027-05,300,5,250", CmeFuture("2027-05", 300, 5)),
        ("spread,Pay/Receive", "swap,2027,,5,0,Pay index", Swap(2027, None, -5, spread=0)),
        ("fixed,Pay/Rec", "swap,2027,,5,0,Pay fixed", Swap(2027, None, 5, fixed_rate=0)),
        ("spread,side", "swap,2027,,5,0,Receive floating", Swap(2027, None, -5, spread=0)),
    ],
)
def test_a_column_that_changes_the_value_is_used(read, extra, row, expected):
    assert read(f"{HEADER},{extra}\n{row}\n").contracts == (expected,)


@pytest.mark.parametrize(
    ("extra", "rows", "message"),
    [
        ("Our view", "put,2027-06,300,1,Sold", "'Our view' seems to say who buys"),
        ("spread,Pay/Receive", "swap,2027,,5,0,Pay", "receive index, pay index, not 'Pay'"),
        ("spread,side,Pay/Receive", "swap,2027,,5,0,buy,pay index", "its side is both"),
        ("spread,Trade date", "swap,2027,,5,0,2020-06-30", "a trade date but no start"),
        ("Multiplier", "cme,2027-05,300,5,100", "multiplier must be 250"),
        ("Multiplier", "put,2027-05,300,5,-1", "multiplier must be above zero"),
        ("Put/Call", "put,2027-05,300,5,Call", "it is a put, but"),
        ("Exercise", "put,2027-05,300,5,American", "only European"),
        ("Ccy", "put,2027-06,300,1,USD\nput,2027-06,300,1,GBP", "cannot be added"),
    ],
)
def test_a_column_that_would_change_the_value_is_not_passed_over(read, extra, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"{HEADER},{extra}\n{rows}\n")


def test_what_cannot_be_checked_is_noted(read):
    notes = " ".join(read(f"{HEADER},spread,index\nswap,2027,,5,0,Boston\n").notices)
    assert "Valued 1 swap as new" in notes


def test_a_swap_from_new_years_day_earns_januarys_return(read):
    rows = "swap,31/12/2025,,5,0,01/01/2021\nswap,01/01/2026,,5,0,01/01/2021"
    whole_years, by_first_days = read(f"{HEADER},spread,start\n{rows}\n")
    assert "from 2020-12 to 2025-12" in whole_years.describe()
    assert "from 2020-12 to 2025-12" in by_first_days.describe()


@pytest.mark.parametrize(
    ("heading", "cells", "counts"),
    [
        ("Payment Frequency", ["Quarterly", "Q", "3M", "4", "4.0"], [4] * 5),
        ("Pay Freq", ["Semi-annual", "6M", "Annual", "1Y", "monthly", "12"], [2, 2, 1, 1, 12, 12]),
        ("Frequency (months)", ["3", "12", "1"], [4, 1, 12]),
    ],
)
def test_a_swaps_frequency_is_read(read, heading, cells, counts):
    rows = "".join(f"swap,2027,,5,0,{cell}\n" for cell in cells)
    found = read(f"{HEADER},spread,{heading}\n{rows}")
    assert [each.payments_per_year for each in found] == counts


@pytest.mark.parametrize(
    ("heading", "cell"), [("Frequency", "3"), ("Frequency", "Weekly"), ("Payment period", "12")]
)
def test_an_unclear_frequency_is_refused(read, heading, cell):
    with pytest.raises(InputError, match="the frequency must be one of"):
        read(f"{HEADER},spread,{heading}\nswap,2027,,5,0,{cell}\n")


@pytest.mark.parametrize(
    "heading",
    ["Day Count", "Barrier", "Cap (%)", "Averaging", "Index Lag", "Amortising", "Reset Frequency"],
)
def test_a_term_that_is_not_honoured_is_told_from_a_harmless_column(read, heading):
    notices = read(f"{HEADER},Desk,{heading}\nput,2027-06,300,1,A,2\n").notices
    assert "Left out the columns 'Desk'." in notices
    assert any(notice.startswith(f"The value ignores '{heading}'") for notice in notices)


def test_totals_are_left_out_and_a_contract_named_total_is_not(read):
    rows = [
        "Total,put,2027-06,300,1,",
        "Subtotal,,,,1,",
        "B,total return swap,2027,,5,0",
        "swap Total,swap,,,5,",
        ",,2027 Total,,6,",
        "GRAND TOTAL:,,,,6,",
        "Source: our own books,,,,,",
    ]
    found = read("\n".join([f"name,{HEADER},spread", *rows, ""]))
    assert found.places == ("row 2", "row 4")
    assert "Left out 4 totals, as in row 3." in found.notices
    with pytest.raises(InputError, match="needs an expiry"):
        read(f"name,{HEADER}\nTotal,put,,300,1\n")


@pytest.mark.parametrize(
    ("written", "expiry"),
    [
        ("45260", "2023-11-30"),
        ("20231130", "2023-11-30"),
        *((code, "2023-11") for code in ("X23", "x23", "CUSX23", "X2023", "NOV23")),
    ],
)
def test_an_expiry_may_be_a_count_of_days_or_a_code(read, written, expiry):
    found = read(f"Type,Termination Date,strike,units\ncme,{written},300,1\n")
    assert found.contracts == (CmeFuture(expiry, 300),)
    assert found.indices == ("CUS",) * written.startswith("CUS")


@pytest.mark.parametrize("heading", ["Contract", "Ticker", "Symbol", "Expiry"])
def test_a_code_names_a_future_and_its_index(read, heading):
    found = read(f"{heading},Trade price,Lots\nBOSX23,300,1\nMIAG2024,310,-2\n")
    assert found.contracts == (CmeFuture("2023-11", 300), CmeFuture("2024-02", 310, -2))
    assert found.indices == ("BOS", "MIA")


def test_an_expiry_gives_a_code_its_decade(read):
    assert read(f"{HEADER},Ticker\ncme,2023-11,300,1,CUSX3\n").indices == ("CUS",)


@pytest.mark.parametrize(
    ("extra", "row", "message"),
    [
        ("Desk", "cme,X3,300,1,A", "which decade"),
        ("Ticker", "cme,2024-11,300,1,CUSX23", "its code is for 2023-11"),
        ("City", "cme,BOSX23,300,1,Miami", "is on another"),
        ("Type", "put,2024-11,300,1,Call", "it is both"),
    ],
)
def test_a_row_that_says_two_things_is_refused(read, extra, row, message):
    with pytest.raises(InputError, match=message):
        read(f"{HEADER},{extra}\n{row}\n")


@pytest.mark.parametrize("heading", ["Index", "Underlying", "City", "Metro", "Ticker", "Symbol"])
def test_each_row_keeps_its_index_even_when_that_column_chose_it(read, heading):
    text = f"{HEADER},{heading},Ccy\nput,2027,300,1,Boston,usd\nput,2027,300,1,,\n"
    assert (read(text).indices, read(text).currency) == (("Boston", ""), "USD")
    assert read(text, where={heading: "Boston"}).indices == ("Boston",)


def test_the_side_that_chose_the_rows_is_kept(read):
    text = f"{HEADER},side\nput,2027,300,1,buy\nput,2027,310,2,sell\n"
    assert read(text, where={"side": "sell"}).contracts == (Put(2027, 310, -2),)


def test_an_index_column_outranks_a_city(read):
    found = read(f"City,{HEADER},Underlying\nMiami,put,2027,300,1,cs-10\n")
    assert found.indices == ("cs-10",)
    assert any("'City' only where" in notice for notice in found.notices)
    assert read(f"index,{HEADER}\n0,put,2027,300,1\n").indices == ()


def test_the_limit_counts_the_contracts_that_are_kept(read, monkeypatch):
    monkeypatch.setattr("replication.contracts._portfolio.MOST_CONTRACTS", 2)
    text = f"{HEADER},Desk\n" + "put,2027,300,1,A\n" * 2 + "Total,,,2,A\n"
    assert len(read(text)) == 2
    text += "put,2027,300,1,B\n"
    with pytest.raises(InputError, match="the limit is 2 contracts: net those"):
        read(text)
    assert len(read(text, where={"Desk": "B"})) == 1


def test_average_rate_options(read):
    rows = "Asian put,2027-06,300,1,2026-07,\naverage option,2027-06,300,2,,C\n"
    assert read(f"{HEADER},Averaging start,Put/Call\n{rows}").contracts == (
        AveragePut("2027-06", 300, start="2026-07"),
        AverageCall("2027-06", 300, 2),
    )


def test_a_file_of_loans_takes_exits_from_a_cell_a_file_an_age_or_the_default(read, tmp_path):
    (tmp_path / "exits.csv").write_text("year,probability\n1,0.4\n2,0.6\n")
    law = Gompertz(88, 10)
    found = read(
        "Loan ID,House value (£),Loan balance,Roll-up rate (%),Age,Exits,House volatility\n"
        "A,300000,100000,6,,25%; 75%,8%\nB,300000,100000,6,,exits.csv,\n"
        "Total,300000,100000,6,70,,\nD,300000,100000,6,,,\nTotal,1200000,400000,6,70,,\n",
        exits=[0, 0, 1],
        mortality=law,
        house_volatility=0.05,
    )
    exits = {"A": (0.25, 0.75), "B": (0.4, 0.6), "Total": law.exits(70), "D": (0, 0, 1)}
    assert found.contracts == tuple(
        Guarantee(3e5, 1e5, 0.06, own, name=name, house_volatility=0.08 if name == "A" else 0.05)
        for name, own in exits.items()
    )


def test_a_long_list_of_exits_does_not_pass_for_the_files_columns(read):
    found = read(f"house,loan,roll-up,exits\n3e5,1e5,0.06,{';'.join(['0.025'] * 40)}\n")
    assert found.contracts == (Guarantee(3e5, 1e5, 0.06, [0.025] * 40),)


def test_loans_beside_other_contracts(read):
    rows = 'put,2027,300,1,,,,\nNNEG,,,,3e5,1e5,0.06,"0.5,0.5"\n'
    found = read(f"{HEADER},house,loan,roll-up,exits\n{rows}")
    assert found.contracts == (Put(2027, 300), Guarantee(3e5, 1e5, 0.06, [0.5, 0.5]))
    assert read(f"{HEADER},House,Balance\nput,2027,300,1,Ours,5\n").contracts == (Put(2027, 300),)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("roll-up,age", "0.06,70", "no law of mortality"),
        ("roll-up", "0.06", "it needs exits"),
        ("roll-up,exits", "6,0.5;0.5", "0.06 is 6%"),
        ("roll-up (%),exits", "0.06,0.5;0.5", "may be 6.00% or 0.0600%"),
        ("roll-up,exits", "0.06,0.05", "one number"),
        ("roll-up,exits", "0.06,0.5;0.9;1", "above one"),
        ("roll-up,exits", "0.06,absent.csv", "no such file"),
        ("roll-up,exits,balance", "0.06,1,5", "could each be the loan"),
    ],
)
def test_an_unclear_loan_is_refused(read, headings, cells, message):
    with pytest.raises(InputError, match=message):
        read(f"house,loan,{headings}\n300000,100000,{cells}\n")


def test_a_workbooks_per_cent_is_not_divided_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([*HEADER.split(","), "Fixed rate (%)"])
    book.active.append(["swap", "2027-06", None, 5, 0.04])
    book.active["E2"].number_format = "0.00%"
    book.save(tmp_path / "book.xlsx")
    assert read_portfolio(tmp_path / "book.xlsx").contracts[0].fixed_rate == 0.04


@pytest.mark.parametrize(
    "text",
    [
        "year,probability\n1,0.25\n2,0\n3,0.75\n",
        "Year,Exit probability (%)\n3,75\n1,25\nTotal,100\n",
        "t,p,survival\n0,0,1\n1,25%,0.75\n3,75%,0\n",
        "Year;Prob\n1;25,0\n2;0\n3;75,0\n",
    ],
)
def test_exits_are_read(tmp_path, text):
    (tmp_path / "exits.csv").write_text(text)
    assert read_exits(tmp_path / "exits.csv") == (0.25, 0, 0.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,survival probability\n1,0.5\n2,0.2\n", "looks like survival"),
        ("year,cumulative\n1,0.2\n2,0.5\n", "looks like survival"),
        ("year,qx\n1,0.02\n2,0.03\n", "looks like survival"),
        ("year,probability\n1,0.5\n2,1\n", "sum to 1.5"),
        ("year,probability\n1,20\n2,30\n", "put % in their heading"),
        ("year,probability (%)\n1,0.5\n2,0.5\n", "says per cent"),
        ("year,probability\n1,0.2\n5,0.2\n", "year 2 is missing"),
        ("year,probability\n2025,0.5\n2026,0.5\n", "count whole years"),
        ("year,probability\n0,0.5\n1,0.5\n", "count whole years"),
        ("year,probability\n1,0.5\n1,0.5\n", "repeats the year"),
        ("year,probability\n1,0.5\n2,\n", "row 3 needs a probability"),
    ],
)
def test_exits_are_never_guessed(tmp_path, text, message):
    (tmp_path / "exits.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_exits(tmp_path / "exits.csv")
