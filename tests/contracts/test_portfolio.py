"""A portfolio is read whole, or its bad rows are named."""

import datetime

import openpyxl
import pandas as pd
import pytest

from replication import InputError
from replication.contracts import CmeFuture, Forward, Put, Swap, read_portfolio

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
    rows += ["swap,2027-06,,1", "cme-future,2027-06,300,1", "put,2027-06,300,", "Total,,,7"]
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
    assert "from 2021-01 to 2026-01" in by_first_days.describe()
