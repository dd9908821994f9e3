"""A column keeps every word of its heading, and no column of values dates another."""

import datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, read_index
from replication.indices import read_panel
from replication.rates import read_rates

MADE_UP = Path(__file__).parent / "made_up"
QUARTERS = [100, 102, 103, 106, 108, 109, 113, 115, 118, 119, 123, 126]


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    start=st.integers(3001, 70_000),
    step=st.sampled_from([30, 91, 182, 365]),
    heading=st.sampled_from(["Year", ""]),
)
def test_a_steady_price_never_dates_its_neighbour(tmp_path_factory, start, step, heading):
    rows = [(2015 + n, 50 + n * n, start + step * n + n * n % 3 * 2, 70 + n * n) for n in range(8)]
    path = tmp_path_factory.mktemp("steady") / "a.csv"
    path.write_text(lines((heading, "North", "South", "West"), *rows))
    for column in ("South", "West"):
        assert str(read_index(path, column=column).start) == "2015"


@pytest.mark.parametrize("heading", ["Date", ""])
def test_a_second_table_may_still_count_days(write, heading):
    days = [datetime.date(2010, month, 1) - datetime.date(1899, 12, 30) for month in range(1, 7)]
    rows = [(f"2020-0{n + 1}", 100 + n * n, day.days, 50 + n * n) for n, day in enumerate(days)]
    index = read_index(write(lines(("Date", "A", heading, "B"), *rows)), column="B")
    assert str(index.start) == "2010-01"


@pytest.mark.parametrize("size", [1500, 45_000, 201_500])
@pytest.mark.parametrize("more", [[], [("Month", 3, 3), ("ID", "K1", "K2")]])
def test_a_row_of_frequencies_heads_no_dates(write, size, more):
    above = [("", "A", "B"), ("Frequency", "Quarter", "Quarter"), *more]
    rows = [(f"2020-{3 * n + 3:02d}-01", size + 7 * n * n, 100 + n * n) for n in range(4)]
    panel = read_panel(write(lines(*above, *rows)), None)
    assert {name: str(index.end) for name, index in panel.indices.items()} == {
        "A": "2020Q4",
        "B": "2020Q4",
    }


@pytest.mark.filterwarnings("ignore:The level jumps")
def test_a_fee_is_offered_and_read_under_its_whole_heading():
    path = MADE_UP / "heading_last_row_dropped.csv"
    with pytest.raises(InputError, match=r"'Avg\. 20 yr fixed', '20 yr arrangement fee'"):
        read_rates(path)
    for name in ("Avg. 20 yr", "Avg. 20 yr fixed", "20 yr fixed"):
        assert read_rates(path, column=name).yields.iloc[0, 0] == pytest.approx(0.0515)
    assert "Read the values of '20 yr arrangement fee'" in " ".join(
        read_index(path, column="20 yr").notices
    )


def test_a_row_of_titles_names_its_columns_and_so_does_the_header():
    path = MADE_UP / "names_above_source_and_code.csv"
    with pytest.raises(InputError, match=r"'Bank \(Policy rate\)'"):
        read_rates(path, column="Mortgages")
    for name in ("Policy rate", "Bank", "Bank (Policy rate)", "MMPOLR"):
        assert read_rates(path, column=name).yields.iloc[0, 0] == pytest.approx(0.01)


def test_only_a_columns_own_heading_can_make_it_real():
    path = MADE_UP / "indexed_bond_beside_curve.csv"
    assert "real yields" not in " ".join(read_rates(path, kind="par").notices)
    indexed = read_rates(path, kind="par", column="AB.X4", tenor="10Y")
    assert "real yields" in " ".join(indexed.notices)


@pytest.mark.parametrize(
    ("name", "first"),
    [("Homes Sale Index All", 100), ("Homes Rent Mean price Large", 199), ("Offices Rent In", 226)],
)
def test_a_name_may_start_at_any_row_of_the_heading(name, first):
    assert read_index(MADE_UP / "top_heading_dropped.xlsx", column=name).levels.iloc[0] == first


@pytest.mark.parametrize(
    ("year", "part", "frequency"),
    [("Yil", "Ceyrek", "Q"), ("Rok", "Miesiac", "M"), ("Ano", "Mes", "M"), ("Year", "Manad", "M")],
)
def test_a_word_for_a_date_needs_no_accent(write, year, part, frequency):
    rows = [(2020, number, 100 + number**2) for number in (1, 2, 3, 4)]
    assert read_index(write(lines((year, part, "Price"), *rows))).frequency == frequency


@pytest.mark.parametrize("corner", ["", "Year"])
@pytest.mark.parametrize("is_turned", [False, True])
def test_numbered_quarters_are_one_series(write, corner, is_turned):
    rows = [(corner, 1, 2, 3, 4), *((2019 + n, *QUARTERS[4 * n : 4 * n + 4]) for n in range(3))]
    rows += [(2022 + n, *(level + 30 for level in QUARTERS[4 * n : 4 * n + 4])) for n in range(3)]
    index = read_index(write(lines(*(zip(*rows, strict=True) if is_turned else rows))))
    assert (str(index.start), list(index.levels[:12])) == ("2019Q1", QUARTERS)


def test_numbers_of_quarters_may_have_a_decimal_point(write):
    long = lines(("Year", "Quarter", "Price"), *((2019, n + 1.0, QUARTERS[n]) for n in range(4)))
    wide = lines(("Quarter", 1.0, 2.0, 3.0, 4.0), [], (2019, *QUARTERS[:4]), (2020, *QUARTERS[4:8]))
    for content in (long, wide):
        assert list(read_index(write(content)).levels[:4]) == QUARTERS[:4]


def test_four_numbered_regions_are_not_quarters(write):
    rows = [(2019 + n, 100 + n * n, 250 + n * n, 80 + n * n, 170 + n * n) for n in range(5)]
    path = write(lines(("Year", 1, 2, 3, 4), *rows))
    with pytest.raises(InputError, match="it holds 4 series"):
        read_index(path)
    assert list(read_index(path, column="2").levels) == [250, 251, 254, 259, 266]


@pytest.mark.parametrize("label", ["2022 Q1 QTD", "2022 YTD", "Q1 2022 to date"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_unfinished_period_is_left_out_in_words(write, label, order):
    rows = [(f"{2019 + n // 4} Q{n % 4 + 1}", level) for n, level in enumerate(QUARTERS)]
    index = read_index(write(lines(("Period", "Price"), *[*rows, (label, 127)][::order])))
    assert list(index.levels) == QUARTERS
    assert any(notice.startswith("Left out 1") for notice in index.notices)


@pytest.mark.parametrize("form", ["{0} {1}", "{1}_{0}", "{1}: {0}", "{0}-{1}"])
@pytest.mark.parametrize("date", ["2020Q{}", "Q{} 2020", "2020-0{}", "201{}"])
def test_a_heading_may_join_a_date_to_a_measure(write, form, date):
    pairs = [(n, measure) for n in (1, 2, 3, 4) for measure in ("Mean price", "Sales")]
    header = [form.format(date.format(n), measure) for n, measure in pairs]
    east = [(400 if measure == "Mean price" else 40) + n * n for n, measure in pairs]
    path = write(lines(["Area", *header], ["East", *east], ["West", *(2 * n for n in east)]))
    index = read_index(path, where={"Area": "West"}, column="Mean price")
    assert list(index.levels) == [802, 808, 818, 832]
    with pytest.raises(InputError, match="2 series: 'Mean price', 'Sales'"):
        read_index(path, where={"Area": "West"})
