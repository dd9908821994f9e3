"""Tables side by side, stacked headings, totals and labels: nothing is lost or borrowed."""

from itertools import zip_longest

import pandas as pd
import pytest

from replication import InputError, read_index

MONTHS = pd.period_range("2000-01", periods=36, freq="M")
YEARS = pd.period_range("1990", periods=13, freq="Y")
QUARTERS = pd.period_range("2000Q1", periods=12, freq="Q")


def level(n):
    return round(100 + 0.7 * n + n % 3 / 10, 1)


def block(header, periods, template):
    lines = [
        template.format(p=p, v=level(n), x=p.year + (p.month - 0.5) / 12)
        for n, p in enumerate(periods)
    ]
    return [header, *lines]


def beside(*blocks):
    rows = zip_longest(*blocks)
    empty = ["," * each[0].count(",") for each in blocks]
    return "".join(",".join(c or e for c, e in zip(row, empty, strict=True)) + "\n" for row in rows)


def assert_whole(index, periods):
    assert index.levels.to_dict() == {period: level(n) for n, period in enumerate(periods)}


SIDE_BY_SIDE = {
    "the same dates again, after others": beside(
        block("Date,A", MONTHS, "{x:.4f},7.{p.month}"),
        block("Date,Annual", YEARS, "{p},{v}"),
        block("Date,Monthly", MONTHS, "{x:.4f},{v}"),
    ),
    "dates after their values": beside(
        block("Monthly,Date", MONTHS, "{v},{p}"), block("Annual,Year", YEARS, "{v},{p}")
    ),
    "years and months beside years": beside(
        block("Year,Month,Monthly,", MONTHS, "{p.year},{p.month},{v},"),
        block("Year,Annual", YEARS, "{p},{v}"),
    ),
    "years beside years and months": beside(
        block("Year,Annual,", YEARS, "{p},{v},"),
        block("Year,Month,Monthly", MONTHS, "{p.year},{p.month},{v}"),
    ),
    "years that start elsewhere": beside(
        block("Year,Other", YEARS - 5, "{p},3.{p}"),
        block("Year,Annual", YEARS, "{p},{v}"),
        block("Month,Monthly", MONTHS, "{p},{v}"),
    ),
}


@pytest.mark.parametrize("name", SIDE_BY_SIDE)
def test_a_series_takes_its_own_dates(write, name):
    path = write(SIDE_BY_SIDE[name])
    assert_whole(read_index(path, column="Monthly"), MONTHS)
    assert_whole(read_index(path, column="Annual"), YEARS)


def test_a_long_annual_stretch_before_the_months(write):
    years = pd.period_range("1800", "1999", freq="Y")
    lines = [*block("Date,Index", years, "{p},{v}"), *block("", MONTHS, "{x:.4f},{v}")[1:]]
    path = write("\n".join(lines))
    assert_whole(read_index(path, start=2000), MONTHS)
    assert_whole(read_index(path, end=1999), years)


def test_dates_are_not_borrowed_nor_most_of_a_column_lost(write):
    annual = block("Year,Annual", YEARS, "{p},{v}")
    with pytest.raises(InputError, match="23 of the 36 values"):
        read_index(write(beside(annual, block("Monthly", MONTHS, "{v}"))), column="Monthly")
    odd = block("Date,Odd", QUARTERS, "wave {p.quarter} in {p.year},{v}")
    with pytest.raises(InputError, match="dates of 'Odd' seem to be in column C"):
        read_index(write(beside(annual, odd)), column="Odd")


def test_headings_typed_a_word_to_a_row(write):
    header = ",,,,Nominal,\n,Real,Real,,Home,Consumer\n,Home,Building,Long,Price,Price\n"
    header += ",Price,Cost,Bond,Index,Index\nDate,Index,Index,Rate,,"
    path = write("\n".join(block(header, YEARS, "{p},5{v},6{v},4.{v:.0f},{v},7{v}")))
    index = read_index(path, column="Nominal Home Price Index")
    assert index.name == "Nominal Home Price Index"
    assert_whole(index, YEARS)
    assert read_index(path, column="long").name == "Long Bond Rate"


def with_totals(row, total):
    lines = []
    for n, p in enumerate(QUARTERS):
        lines += [row.format(p=p, v=level(n)), *[total.format(p=p)] * (p.quarter == 4)]
    return "\n".join(lines)


PLAIN = "\n".join(block("", QUARTERS, "{p},{v}")[1:])
TOTALS = {
    "last": f"Date,Index\n{PLAIN}\nTotal,1250",
    "first": f"Date,Index\nTotal,1250\n{PLAIN}",
    "first, with its years": f"Date,Index\nTotal 2000-2002,1250\n{PLAIN}",
    "among quarters": "Year,Quarter,Index\n"
    + with_totals("{p.year},Q{p.quarter},{v}", "{p.year},Total,410"),
    "among numbered quarters": "Jahr,Quartal,Index\n"
    + with_totals("{p.year},{p.quarter},{v}", "{p.year},Insgesamt,410"),
    "named by year": "Date,Index\n" + with_totals("{p},{v}", "Totaal {p.year},410"),
    "in Japanese": "Date,Index\n" + with_totals("{p},{v}", "{p.year}年平均,102"),
    "a column of them": "Year,Q1,Q2,Q3,Q4,Total\n" + "".join(
        f"{2000 + y},{','.join(str(level(4 * y + q)) for q in range(4))},41{y}\n" for y in range(3)
    ) + "Total,1,2,3,4,5",
}  # fmt: skip


@pytest.mark.parametrize("name", TOTALS)
def test_totals_are_left_out_with_a_notice(write, name):
    index = read_index(write(TOTALS[name] + "\n"))
    assert_whole(index, QUARTERS)
    assert any(notice.startswith("Left out") for notice in index.notices)


def regions(north):
    rows = [f"{north(n)},{p},{level(n)}" for n, p in enumerate(QUARTERS)]
    return "\n".join(["Region,Date,Index", *rows, *block("", QUARTERS, "South,{p},5{v}")[1:], ""])


@pytest.mark.parametrize("spelling", ["NORTH", " north ", "North.", "Nörth", "Ｎｏｒｔｈ"])
@pytest.mark.parametrize("row", [0, 5, 11])
def test_a_label_is_found_however_it_is_spelt(write, spelling, row):
    path = write(regions(lambda n: spelling if n == row else "North"))
    index = read_index(path, where={"Region": "North"})
    assert_whole(index, QUARTERS)
    assert any("for one label" in notice for notice in index.notices)


def test_labels_that_differ_in_case_and_share_dates_are_different_series(write):
    path = write(regions(lambda _: "North").replace("South", "NORTH"))
    index = read_index(path, where={"Region": "North"})
    assert_whole(index, QUARTERS)
    assert any("different labels" in notice for notice in index.notices)


@pytest.mark.parametrize("slip", ["Norht", "<b>North</b>", "No-rth"])
def test_a_label_with_a_slip_is_noticed(write, slip):
    index = read_index(write(regions(lambda n: "North" if n else slip)), where={"Region": "North"})
    assert any(f"'{slip}' under 'Region', as in row 2" in notice for notice in index.notices)


def test_a_row_with_no_label_is_noticed(write):
    index = read_index(write(regions(lambda n: "North" * (n < 11))), where={"Region": "North"})
    assert any("nothing under 'Region', such as row 13" in notice for notice in index.notices)


def test_a_label_written_once_heads_its_block(write):
    content = (
        regions(lambda n: "North" * (n == 0))
        .replace("South", "")
        .replace("\n,2000Q1", "\nSouth,2000Q1")
    )
    assert_whole(read_index(write(content), where={"Region": "North"}), QUARTERS)


def test_a_code_joined_to_its_name(write):
    content = regions(lambda _: "N: North").replace("Region", "AREA:Reference area")
    for where in ({"AREA": "N"}, {"Reference area": "North"}):
        assert_whole(read_index(write(content), where=where), QUARTERS)


@pytest.mark.parametrize(
    "spelling",
    ["{y}-S{h}", "{y}H{h}", "H{h} {y}", "{h}. Halbjahr {y}", "{y}-{m:02d}", "{y}{m:02d}"],
)
def test_half_years_are_named_and_can_be_made_annual(write, spelling):
    dates = [spelling.format(y=y, h=h, m=6 * h) for y in range(2001, 2006) for h in (1, 2)]
    path = write("Date,Index\n" + "".join(f"{d},{level(n)}\n" for n, d in enumerate(dates)))
    with pytest.raises(InputError, match=r"half-yearly.*`frequency='A'`"):
        read_index(path)
    assert list(read_index(path, frequency="A").levels) == [level(n) for n in range(1, 10, 2)]
