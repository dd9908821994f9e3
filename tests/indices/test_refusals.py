"""What cannot be read for certain is refused or flagged, with the row, cause and remedy."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from replication import InputError, read_index
from replication._reading import files, sheet
from replication.errors import DataWarning
from replication.indices import source_file

MONTHS = pd.period_range("2010-01", "2012-12", freq="M")


def monthly(header="Date,Index", **changes):
    """A good file, with the rows named like ``r5`` replaced, or removed by None."""
    rows = [header, *(f"{month},{100 + n / 2 + n % 3 / 10}" for n, month in enumerate(MONTHS))]
    edited = (changes.get(f"r{number}", row) for number, row in enumerate(rows, 1))
    return "".join(f"{row}\n" for row in edited if row is not None)


def dated(dates, values, header="Date,Index"):
    return header + "\n" + "".join(f"{d},{v}\n" for d, v in zip(dates, values, strict=False))


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


QUARTERS_THEN_MONTHS = dated(
    [*pd.date_range("2005-03", periods=20, freq="QE").date, *MONTHS.end_time.date], range(200, 300)
)

REFUSALS = {
    "gap": (monthly(r5=None), r"gap: 2010-04 is missing.*row 4.*row 5.*`start='2010-05'`"),
    "empty value": (monthly(r5="2010-04,."), r"2010-04 is missing \(row 5 has no value\)"),
    "empty date": (monthly(r5=",102"), r"row 5 has no date"),
    "duplicate": (monthly(r5="2010-03,101"), r"duplicate.*row 4.*row 5"),
    "two days of a month": (
        dated(["2010-01-01", "2010-02-01", "2010-02-27", "2010-04-01", "2010-05-01"], [7] * 5),
        "duplicate",
    ),
    "zero": (monthly(r5="2010-04,0"), r"row 5\) is zero"),
    "last zero": (monthly(r37="2012-12,0"), r"row 37\) is zero.*`end='2012-11'`"),
    "all zero": (dated(MONTHS, [0] * 36), "is zero"),
    "negative": (monthly(r5="2010-04,-3"), r"row 5\) is negative.*`end='2010-03'`"),
    "word": (monthly(r5="2010-04,1O2"), r"row 5 of 'Index' holds '1O2'"),
    "suffix": (monthly(r5="2010-04,1.2k"), "not a number"),
    "infinity": (monthly(r5="2010-04,1e999"), "not a number"),
    "mixed marks": (monthly(r5='2010-04,"101,5"'), r"row 5.*decimal point"),
    "bad date": (monthly(r5="2010-13,102"), r"row 5.*'2010-13' is not a date"),
    "bad first date": (monthly(r2="2O10-01,100"), r"row 2.*not a date"),
    "bad last date": (monthly(r37="2012-1x,118"), r"row 37.*not a date"),
    "unquoted thousands": (monthly(r5="2010-04,1,020.5"), r"row 5 has 3 cells"),
    "open quote": (monthly(r5='2010-04,"102'), r"row 5 opens a quotation"),
    "mixed labels": (monthly(r5="2010 Q1,101"), r"mix frequencies.*row 5.*`frequency='M'`"),
    "mixed spacing": (QUARTERS_THEN_MONTHS, r"mix frequencies.*`frequency='Q'`"),
    "half years": (dated(MONTHS[::6], range(100, 110)), "not a month, a quarter or a year apart"),
    "day or month": (
        dated(["01/01/2020", "01/02/2020", "01/03/2020"], [7, 8, 9]),
        "`day_first=True`",
    ),
    "both orders": (
        dated(["13/01/2020", "02/13/2020", "13/03/2020"], [7, 8, 9]),
        r"row 3 cannot be day first.*row 2 cannot be month first",
    ),
    "one row": ("Date,Index\n2010-01,100\n", "two months or more"),
    "per cent signs": (dated(MONTHS, ["0.5%"] * 36), "`returns=True`"),
    "positive returns": (dated(MONTHS, [0.01, 0.012] * 18, "Date,Return"), "`returns=True`"),
    "two series": (dated(MONTHS, ["1.5,2.5"] * 36, "Date,A,B"), "'A', 'B'.*`column`"),
    "long table": (
        dated(MONTHS.repeat(2), ["N,1.5", "S,2.5"] * 36, "Date,Region,Index"),
        "where={'Region': 'N'}",
    ),
    "stacked tables": (monthly() + "\nOther\n" + monthly(), "several rows for a date"),
    "centred years": (
        "Year,Quarter,Index\n"
        + "".join(
            f"{y if q == 2 else ''},Q{q},{y}.{q}\n" for y in (2001, 2002) for q in (1, 2, 3, 4)
        ),
        "year",
    ),
    "cut in a row": (dated(MONTHS, ["100.25,final"] * 36, "Date,Index,Status")[:-11], "row 37"),
    "no dates": ("a,b\n1.5,2.5\n3.5,4.5\n", "found no table of dates"),
    "header only": ("Date,Index\n", "found no table of dates"),
    "empty": (" \n", "empty"),
    "web page": ("<!DOCTYPE html><html>Not found</html>", "web page"),
    "JSON": ('{"date": []}', "JSON"),
    "PDF": (b"%PDF-1.7", "PDF"),
    "binary": (bytes(range(256)), "neither text nor a workbook"),
    "archive": (zipped(prices="1"), "found no table of dates"),
    "cut workbook": (zipped(prices="1")[:20], "cut short"),
    "cut legacy workbook": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "cut short"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(write, name):
    content, message = REFUSALS[name]
    with pytest.raises(InputError, match=message):
        read_index(write(content))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "Price"}, "no column 'Price'.*'Index'"),
        ({"where": {"Region": "N"}}, "'Region', which is not one column"),
        ({"where": "Region=N"}, "where must map"),
        ({"sheet": "Data"}, "`sheet` does not apply"),
        ({"unit": "percent"}, "`returns=True`"),
        ({"returns": True}, "look like levels"),
        ({"returns": "false"}, "True or False"),
        ({"frequency": "W"}, "frequency must be one of"),
        ({"start": "2030"}, "fewer than two"),
        ({"start": "01/02/2010"}, "cannot read the date"),
    ],
)
def test_options_that_do_not_fit(write, options, message):
    with pytest.raises(InputError, match=message):
        read_index(write(monthly()), **options)


def test_sources_that_are_not_files(tmp_path):
    for source, message in {
        tmp_path: "folder",
        tmp_path / "absent.csv": "no such file",
        "case-shiler-10": "'case-shiller-10'",
        3: "name or a path",
    }.items():
        with pytest.raises(InputError, match=message):
            read_index(source)


def test_a_bundled_index_takes_only_the_options_that_apply():
    index = read_index("case-shiller-10", start=2000, end="2005", frequency="Q", name="Ten")
    assert repr(index) == "PriceIndex('Ten', Q, 2000Q1 to 2005Q4)"
    assert read_index(index).levels.equals(index.levels)
    with pytest.raises(InputError, match="`column` does not apply"):
        read_index("case-shiller-10", column="x")
    with pytest.raises(InputError, match="cannot be made monthly"):
        read_index(index, frequency="M")


def test_source_file(write):
    path = write(monthly())
    assert source_file(str(path)) == path
    assert "boston" in source_file("case-shiller-boston").read_text()
    assert source_file("halifax").is_file()
    assert source_file(pd.Series()) is None


def test_the_remedies_work(write):
    assert str(read_index(write(monthly(r5=None)), start="2010-05").start) == "2010-05"
    assert len(read_index(write(monthly(r37="2012-12,x1")), end="2012-11")) == 35
    thinned = read_index(write(QUARTERS_THEN_MONTHS), frequency="Q")
    assert list(thinned.levels[19:22]) == [219, 222, 225]
    doubtful = write(REFUSALS["day or month"][0])
    assert str(read_index(doubtful, day_first=True).end) == "2020-03"


@pytest.mark.parametrize("factor", [0.5, 0.88, 10])
def test_a_rebasing_is_a_warning_and_a_notice(factor):
    levels = read_index("case-shiller-10", end=2005).levels
    levels["2000":] *= factor
    with pytest.warns(DataWarning, match="at 2000-01.*`start='2000-01'`") as caught:
        index = read_index(levels)
    assert str(caught[0].message) in index.notices


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("frequency", "MQA")
def test_a_real_crash_is_not_a_rebasing(frequency):
    levels = read_index("case-shiller-las-vegas", frequency=frequency).levels
    assert read_index(levels).levels.equals(levels)


def test_what_is_left_out_is_said(write):
    content = "A title\n" + monthly(r2="2010-01,0", r37="2012-12,") + "Mean,109\nA note\n"
    notices = " ".join(read_index(write(content)).notices)
    for part in ("'A title'", "1 zero", "1 date with no value", "row 39", "'A note'"):
        assert part in notices


@pytest.mark.parametrize(
    ("values", "first", "decimal"),
    [
        (["998", "1.002", "1.010"], 998, None),
        (["99", "99,125", "100,250"], 99, None),
        (["245.000", "246.500", "247.125"], 245, None),
        (["245.000", "246.500", "247.125"], 245_000, "comma"),
    ],
)
def test_three_digits_after_a_mark(write, values, first, decimal):
    content = "".join(f"{month};{value}\n" for month, value in zip(MONTHS, values, strict=False))
    index = read_index(write(content), decimal=decimal)
    assert index.levels.iloc[0] == first
    assert index.log_returns.abs().max() < 0.02
    assert any("`decimal='" in notice for notice in index.notices) == (decimal is None)


@pytest.mark.parametrize("spell", ["{:.4f}".format, "{:.2%}".format, lambda r: f"{100 * r:.2f}"])
def test_returns_compound_from_the_period_before(write, spell):
    returns = np.tile([0.012, -0.004, 0.007], 12)
    index = read_index(write(dated(MONTHS, map(spell, returns))), returns=True)
    assert str(index.start) == "2009-12"
    np.testing.assert_allclose(index.levels, 100 * np.cumprod([1, *(1 + returns)]))


def test_returns_of_doubtful_size_need_a_unit(write):
    path = write(dated(MONTHS, [0.15, -0.1] * 18))
    with pytest.raises(InputError, match="`unit='percent'` or `unit='fraction'`"):
        read_index(path, returns=True)
    assert read_index(path, returns=True, unit="percent").levels.iloc[1] == pytest.approx(100.15)


def test_yearly_changes_are_not_monthly_returns(write):
    with pytest.raises(InputError, match="year-on-year"):
        read_index(write(dated(MONTHS, [3.1, 2.9] * 18, "Date,Annual change")), returns=True)


@pytest.mark.parametrize("step", ["B", "W-FRI"])
def test_days_and_weeks_become_whole_months(write, step):
    days = pd.date_range("2019-01-04", "2020-03-13", freq=step)
    values = pd.Series(100 + np.arange(len(days)) / 8, days)
    index = read_index(write(dated(days.strftime("%d/%m/%Y"), values)))
    assert list(index.levels) == list(values[:"2020-02"].resample("ME").last())
    assert "stops early" in " ".join(index.notices)
    with pytest.raises(InputError, match="no closing value"):
        read_index(values.drop(values["2019-06-08":"2019-06-30"].index))


def test_names_are_short_text(write):
    name = '=<b>"$x$"\x1b[31m'
    quoted = name.replace('"', '""')
    assert read_index(write(monthly(f'Date,"{quoted}"'))).name == name.replace("\x1b", "�")
    assert read_index(write(monthly("Date,Value"), "my prices.csv")).name == "my prices"
    assert len(read_index(write(monthly("Date," + "long " * 50))).name) <= 60


def test_size_limits(write, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="2 MB unpacked"):
        read_index(write(zipped(**{"xl/big": "0" * 2_000_000})))
    monkeypatch.setattr(sheet, "MAX_ROWS", 30)
    with pytest.raises(InputError, match="37 rows, and the limit is 30"):
        read_index(write(monthly()))
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="the limit is"):
        read_index(write(monthly()))


def test_a_far_cell_is_refused_before_it_fills_memory(tmp_path, write):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ100000"] = 1, 2
    book.save(tmp_path / "far.xlsx")
    repeated = (
        '<table:table><table:table-row table:number-rows-repeated="100000"><table:table-cell '
        'table:number-columns-repeated="702" office:value-type="float"/></table:table-row>'
    )
    for path in (tmp_path / "far.xlsx", write(zipped(**{"content.xml": repeated}))):
        with pytest.raises(InputError, match="70,200,000 cells"):
            read_index(path)
