"""One made-up series in many layouts: each must come back whole."""

import calendar
import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from replication import InputError, read_index

MONTHS = pd.period_range("1998-01", "2001-12", freq="M")
QUARTERS = pd.period_range("1996Q1", "2003Q4", freq="Q")
YEARS = pd.period_range("1985", "2010", freq="Y")
DUTCH = "januari februari maart april mei juni juli augustus september oktober november december"


def series(periods):
    steps = np.arange(len(periods))
    return pd.Series((950 + 7.3 * steps + 3 * np.sin(steps)).round(2), periods)


def lines(periods, template, **extra):
    return "".join(
        template.format(p=p, d=p.start_time, e=p.end_time, v=v, n=n, w=2 * v, **extra) + "\n"
        for n, (p, v) in enumerate(series(periods).items())
    )


def across(periods, template, separator=","):
    return separator.join(lines(periods, template).splitlines())


def assert_whole(index, periods):
    assert list(index.levels.index) == list(periods)
    np.testing.assert_allclose(index.levels, series(periods))


def serial(period):
    return (period.start_time.date() - datetime.date(1899, 12, 30)).days


SPELLINGS = [
    *(
        (MONTHS, spell)
        for spell in (
            "{d:%Y-%m-%d}", "{e:%Y-%m-%d}", "{d:%Y-%m}", "{d:%Y/%m/%d}", "{d:%Y%m}", "{e:%Y%m%d}",
            "{d:%d/%m/%Y}", "{d:%m/%d/%Y}", "{e:%d.%m.%Y}", "{d.month}/{d.day}/{d:%y}",
            "{d:%d/%m/%y}", "{d:%y-%m-%d}", "{d:%b-%y}", "{d:%y-%b}", "{d:%B %Y}", "{d:%Y %b}",
            "{d:%d-%b-%y}", "{e:%d %B %Y}", '"{d:%B} {d.day}, {d.year}"', "{d:%YM%m}", "{d:%YMM%m}",
            "{d:%Y-M%m}", "{d.year}m{d.month}", "{d:%m/%Y}", "{d:%m.%Y}", "{d:%Y.%m}", "{d:%b%Y}",
            "{d:%d%b%Y}", "{d:%Y-%m-%d 00:00:00}", "{d:%Y-%m-%dT00:00:00Z}", "{d:%b. %Y}",
            "{d:%m/%d/%Y 12:00:00 AM}", "{d:%b %Y} (p)", "{d:%Y %B}*", "{d:%b %Y} [r]",
            '"{d:%A, %d %B %Y}"', "{d:%Y:%m}", "{d:%b} '{d:%y}", "{d.year}-{d.month}",
            "{d.month}/{d.year}", "{d.year}年{d.month}月", "X{d:%Y.%m.%d}",
        )
    ),
    (MONTHS, lambda p: f"{p.year} {DUTCH.split()[p.month - 1]}"),
    (MONTHS, lambda p: f"{p.year + (p.month - 0.5) / 12:.3f}"),
    (MONTHS, lambda p: f"{p.year + (p.month - 1) / 12:.2f}"),
    (MONTHS, lambda p: f"{p.year + p.month / 100:g}"),
    (MONTHS, serial),
    *(
        (QUARTERS, spell)
        for spell in (
            "{p}", "Q{p.quarter} {p.year}", "{p.year}:Q{p.quarter}", "{p.year}-Q{p.quarter}",
            "{p.year}KW0{p.quarter}", "{p.year}{p.quarter}", "{p.year}.{p.quarter}",
            "{p.year}0{p.quarter}", "{p.quarter}Q{d:%y}", "Q{p.quarter}-{d:%y}", "{d:%Y-%m-%d}",
            "{e:%d/%m/%Y}", "{d:%d/%m/%Y}", "{d:%m/%d/%Y}", "{e:%b-%Y}", "{d:%b}-{e:%b %Y}",
            "{p.year} {p.quarter}e kwartaal", "{p.year}K{p.quarter}", "{p.year}:{p.quarter}",
            "Quarter {p.quarter} {p.year}", "{d:%b} to {e:%b %Y}", "{p.quarter}/{p.year}",
            "{e:%b} Qtr {p.year}",
        )
    ),
    (QUARTERS, lambda p: f"{p.year} {['I', 'II', 'III', 'IV'][p.quarter - 1]}"),
    (QUARTERS, lambda p: p.year + (p.quarter - 1) / 4),
    (QUARTERS, serial),
    *(
        (YEARS, spell)
        for spell in (
            "{p}", "{p}*", "{p} (p)", "{p}JJ00", "{p}.0", "{d:%d/%m/%Y}", "{e:%Y-%m-%d}",
            "01/04/{p}", "Dec {p}", "YR{p}", "FY{p}",
        )
    ),
    (YEARS, lambda p: f"{p.year}/{(p.year + 1) % 100:02d}"),
]  # fmt: skip


def spelled(period, spell):
    if callable(spell):
        return str(spell(period))
    return spell.format(p=period, d=period.start_time, e=period.end_time)


@pytest.mark.parametrize(
    ("periods", "spell"), SPELLINGS, ids=[spelled(p[1], spell) for p, spell in SPELLINGS]
)
@pytest.mark.parametrize("header", ["Date,Index\n", ""], ids=["headed", "bare"])
def test_spellings_of_dates(write, periods, spell, header):
    rows = "".join(f"{spelled(p, spell)},{v}\n" for p, v in series(periods).items())
    assert_whole(read_index(write(header + rows)), periods)


def year_once(template):
    return "".join(
        template.format(y=p.year if p.quarter == 1 else "", q=p.quarter, v=v) + "\n"
        for p, v in series(QUARTERS).items()
    )


def year_by_month():
    grid = series(MONTHS).to_numpy().reshape(-1, 12)
    return [["Year", *calendar.month_abbr[1:]], *([1998 + n, *row] for n, row in enumerate(grid))]


def joined(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


LAYOUTS = {
    "titles and footnotes": (
        MONTHS,
        "House prices\nJanuary 2002\nSource: us, 2002\n\nDate,Index\n\n"
        + lines(MONTHS, "{p},{v}")
        + "\nAverage,1100\n1,Provisional\n© 2002 Someone, all rights reserved\n2002\n",
        {},
    ),
    "declared separator": (MONTHS, "sep=|\nDate|Index\n" + lines(MONTHS, "{p}|{v}"), {}),
    "decimal commas": (
        MONTHS,
        "Datum;Prijs\n" + lines(MONTHS, "{p};€ {v:,.2f}").translate(str.maketrans(",.", ".,")),
        {},
    ),
    "spaces in thousands": (
        MONTHS,
        lines(MONTHS, "{p}\t{v:,.2f}").translate(str.maketrans(",.", "\u202f,")),
        {},
    ),
    "quoted money": (MONTHS, "Date,Price\n" + lines(MONTHS, '{p},"£{v:,.2f}"'), {}),
    "marked values": (MONTHS, "Date,Index\n" + lines(MONTHS, "{p},{v} p"), {}),
    "aligned by spaces": (
        MONTHS,
        "Title:   Prices\nUnits:   Index\n\nDATE         VALUE\n"
        + lines(MONTHS, "{d:%Y-%m-%d}  {v:8.2f}"),
        {},
    ),
    "single spaces": (QUARTERS, "year qtr hpi\n" + lines(QUARTERS, "{p.year} {p.quarter} {v}"), {}),
    "row counter": (MONTHS, ",date,hpi\n" + lines(MONTHS, "{n},{p},{v}"), {}),
    "value before date": (MONTHS, "hpi,date\n" + lines(MONTHS, "{v},{p}"), {}),
    "empty margins": (MONTHS, ",,,\n,Date,Index,\n" + lines(MONTHS, ",{p},{v},") + ",,,\n", {}),
    "newest first": (MONTHS, "".join(lines(MONTHS, "{d:%b-%y},{v}").splitlines(True)[::-1]), {}),
    "year and quarter, no header": (
        QUARTERS,
        lines(QUARTERS, "AK,{p.year},{p.quarter},{w}")
        + lines(QUARTERS, "AL,{p.year},{p.quarter},{v}"),
        {"where": {"column A": "AL"}},
    ),
    "month before year": (MONTHS, "Month,Year,HPI\n" + lines(MONTHS, "{d:%B},{p.year},{v}"), {}),
    "year, quarter and month": (
        MONTHS,
        "year,quarter,month,hpi\n" + lines(MONTHS, "{p.year},{p.quarter},{p.month},{v}"),
        {},
    ),
    "year, month and day": (
        MONTHS,
        "year,month,day,hpi\n" + lines(MONTHS, "{p.year},{p.month},{e.day},{v}"),
        {},
    ),
    "period that depends on another column": (
        QUARTERS,
        "frequency,yr,period,index_nsa\n"
        + lines(MONTHS, "monthly,{p.year},{p.month},{w}")
        + lines(QUARTERS, "quarterly,{p.year},{p.quarter},{v}"),
        {"where": {"frequency": "quarterly"}},
    ),
    "coded months with a yearly mean": (
        MONTHS,
        "series_id\tyear\tperiod\tvalue\tfootnote_codes\n"
        + lines(MONTHS, "X1\t{p.year}\tM{d:%m}\t{v}\t")
        + "X1\t2001\tM13\t1200\t\n",
        {"frequency": "M"},
    ),
    "year given once": (QUARTERS, "Year,Quarter,Index\n" + year_once("{y},Q{q},{v}"), {}),
    "year given once, in one column": (QUARTERS, "Period,Index\n" + year_once("{y} Q{q},{v}"), {}),
    "year on a row of its own": (
        QUARTERS,
        "Period,Index\n" + year_once("{y},\nQ{q},{v}").replace("\n,\n", "\n"),
        {},
    ),
    "years against months": (MONTHS, joined(year_by_month()), {}),
    "months against years": (MONTHS, joined(zip(*year_by_month(), strict=True)), {}),
    "dates across": (
        MONTHS,
        f"ID,Name,{across(MONTHS, '{p}')}\n7,North,{across(MONTHS, '{w}')}\n"
        f"9,South,{across(MONTHS, '{v}')}\n",
        {"where": {"name": "south"}},
    ),
    "years across": (
        YEARS,
        f'"Last updated","2011-03-01"\n\nCountry,Code,{across(YEARS, "{p}")},\n'
        f"Peru,PER,{across(YEARS, '{w}')},\nChile,CHL,{across(YEARS, '{v}')},\n",
        {"column": "Chile"},
    ),
    "dates across, after the name of the measure": (
        QUARTERS,
        f"region,{across(QUARTERS, 'Index (1981=100) {p.year}K{p.quarter}')}\n"
        f"North,{across(QUARTERS, '{v}')}\n",
        {},
    ),
    "labels that differ only in case": (
        QUARTERS,
        f"VALUE,Value,{across(QUARTERS, '{p}')}\nR,Real,{across(QUARTERS, '{w}')}\n"
        f"N,Nominal,{across(QUARTERS, '{v}')}\n",
        {"where": {"Value": "Nominal"}},
    ),
    "the date again as a code": (
        MONTHS,
        "TLIST(M1),Month,VALUE\n" + lines(MONTHS, "{d:%Y%m},{d:%Y %B},{v}"),
        {},
    ),
    "years over quarters across": (
        QUARTERS,
        "," + ",".join(year_once("{y}").splitlines()) + f"\n,{across(QUARTERS, 'Q{p.quarter}')}\n"
        f"Index,{across(QUARTERS, '{v}')}\n",
        {},
    ),
    "compound keys across": (
        QUARTERS,
        "unit,geo\\TIME_PERIOD\t1995-Q4 \t" + across(QUARTERS, "{p.year}-Q{p.quarter} ", "\t")
        + "\nI15,BE\t: \t" + across(QUARTERS, "{w} ", "\t")
        + "\nI15,NL\t: \t" + across(QUARTERS, "{v} p", "\t"),
        {"where": {"geo": "NL"}},
    ),
    "statistical exchange format": (
        QUARTERS,
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,Time period,OBS_VALUE,UNIT_MULT,BASE_PER\n"
        + "".join(
            lines(QUARTERS, "X(1.0),03/10/25 11:00:00,Q,{g},{p},{p}," + value + ",0,2015", g=g)
            for g, value in (("BE", "{w}"), ("NL", "{v}"))
        ),
        {"where": {"geo": "NL"}},
    ),
    "constant codes beside the value": (
        MONTHS,
        "REF_DATE,GEO,UOM,UOM_ID,COORDINATE,VALUE,STATUS,DECIMALS\n"
        + lines(MONTHS, '{p},Canada,"Index, 201612=100",347,1.1,{v},,1'),
        {},
    ),
    "rows of metadata under the names": (
        QUARTERS,
        ",Index ; Sydney ;,Index ; Perth ;\nUnit,Index Numbers,Index Numbers\n"
        "Frequency,Quarter,Quarter\nCollection Month,3,3\nSeries Start,Mar-1996,Mar-1996\n"
        "Series End,Dec-2003,Dec-2003\nNo. Obs,32,32\nSeries ID,A1K,A2L\n"
        + lines(QUARTERS, "{e:%b-%Y},{w},{v}"),
        {"column": "perth"},
    ),
    "headings centred over groups": (
        MONTHS,
        ",,North,,,South,\nDate,Index,Price,Sales,Index,Price,Sales\n"
        + lines(MONTHS, "{p},{w},{w},5,{v},{w},6"),
        {"column": "South Index"},
    ),
    "line break in a heading": (
        MONTHS,
        'Date,"Index\n(SA)","Index\n(NSA)"\n' + lines(MONTHS, "{p},{w},{v}"),
        {"column": "index (nsa)"},
    ),
    "whole name before part": (
        MONTHS,
        "Date,IndexSA,Index\n" + lines(MONTHS, "{p},{w},{v}"),
        {"column": "index"},
    ),
    "tables side by side": (
        YEARS,
        "Month,Monthly,,Year,Annual\n"
        + "".join(
            f"{left},,{right}\n"
            for left, right in zip(
                lines(MONTHS, "{p},{w}").splitlines(),
                lines(YEARS, "{p},{v}").splitlines() + [","] * 22,
                strict=True,
            )
        ),
        {"column": "Annual"},
    ),
    "release dates beside periods": (
        MONTHS,
        "Released,Period,Index\n"
        + "".join(f"{(p + 2).start_time:%Y-%m-%d},{p},{v}\n" for p, v in series(MONTHS).items()),
        {},
    ),
    "unnamed later dates beside periods": (
        MONTHS,
        "Available,Period,Index\n"
        + "".join(f"{(p + 2).start_time:%Y-%m-%d},{p},{v}\n" for p, v in series(MONTHS).items()),
        {},
    ),
    "numeric codes as headings": (
        MONTHS,
        "Date,10001,10002\n" + lines(MONTHS, "{p},{w},{v}"),
        {"column": "10002"},
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(write, name):
    periods, content, options = LAYOUTS[name]
    assert_whole(read_index(write(content), **options), periods)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_endings(write, encoding, ending):
    content = "Date\tCafé €\tOther\n" + lines(MONTHS, "{p}\t{v}\t{w}")
    index = read_index(write(content.replace("\n", ending).encode(encoding)), column="café")
    assert_whole(index, MONTHS)
    assert index.name == "Café €"


def test_two_digit_years_are_followed_across_a_century(write):
    years = pd.period_range("1890", "2015", freq="Y")
    assert_whole(read_index(write(lines(years, "{e:%b-%y},{v}"))), years)


def test_prices_that_look_like_years_are_not_dates(write):
    rows = "".join(f"{year},{year - 90}\n" for year in range(2000, 2020))
    index = read_index(write(rows))
    assert (str(index.start), index.levels.iloc[0]) == ("2000", 1910)


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def dated_rows(periods):
    return [["Date", "Index"], *([p.start_time, v] for p, v in series(periods).items())]


def test_a_workbook_is_told_by_content_and_its_notes_sheet_skipped(tmp_path):
    notes = [["Released", datetime.date(2002, 1, 5)], ["Tables", 1]]
    index = read_index(workbook(tmp_path / "a.csv", {"Notes": notes, "Data": dated_rows(MONTHS)}))
    assert_whole(index, MONTHS)
    assert "Read the sheet 'Data', not 'Notes'" in index.notices[0]


def test_two_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"M": dated_rows(MONTHS), "Q": dated_rows(QUARTERS)})
    with pytest.raises(InputError, match="'M', 'Q'; choose one with `sheet`"):
        read_index(path)
    assert_whole(read_index(path, sheet="q"), QUARTERS)
    assert_whole(read_index(path, sheet=1), MONTHS)


def test_open_document_spreadsheet(tmp_path):
    header, *rows = dated_rows(QUARTERS)
    pd.DataFrame(rows, columns=header).to_excel(tmp_path / "a.ods", index=False)
    assert_whole(read_index(tmp_path / "a.ods"), QUARTERS)


@pytest.mark.parametrize(
    ("periods", "labels"),
    [
        (MONTHS, MONTHS),
        (MONTHS, MONTHS.to_timestamp().tz_localize("Europe/Amsterdam")),
        (QUARTERS, QUARTERS.to_timestamp(how="end")),
        (QUARTERS, QUARTERS.astype(str)),
        (
            QUARTERS,
            pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter], names=["year", "q"]),
        ),
        (QUARTERS, pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter])),
        (YEARS, YEARS.year),
    ],
)
@pytest.mark.parametrize("name", [None, "hpi", 0, 2015, "date"])
def test_pandas_series(periods, labels, name):
    assert_whole(read_index(series(periods).set_axis(labels).rename(name)), periods)
