"""Statistical offices' layouts and ways of writing dates. The numbers are made up."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from replication import InputError, read_index

QUARTERS = pd.period_range("2015Q1", periods=8, freq="Q")
LEVELS = [100.0, 101.5, 102.1, 104.0, 104.8, 106.3, 106.9, 108.2]
PAIRS = list(zip(QUARTERS, LEVELS, strict=True))


def assert_is_the_index(index):
    assert index.levels.to_dict() == dict(PAIRS)


def test_groups_of_unequal_width_under_four_rows_of_headings(write):
    header = (
        "City;Homes;;;;;;;;Offices;\n"
        ";Sale;;;;Rent;;;;Sale;Rent\n"
        ";Index;;Price;;Index;;Price;;Index;Index\n"
        "Date" + ";Total;Small" * 4 + ";Total;Total\n"
    )
    others = "".join(f";{{{n}}}" for n in range(9))
    rows = (f"{q}{others.format(*(v + n + 1 for n in range(9)))};{v}\n" for q, v in PAIRS)
    path = write(header + "".join(rows))
    assert_is_the_index(read_index(path, column="Offices Rent Index"))
    assert read_index(path, column="Homes Rent Index Small").levels.iloc[0] == 106


@pytest.mark.parametrize("is_across", [False, True])
def test_a_date_written_once_over_its_block(write, is_across):
    rows = [["Period", "Region", "Index"]]
    for quarter, level in PAIRS:
        rows += [[str(quarter), "North", str(level + 9)], ["", "South", str(level)]]
    lines = zip(*rows, strict=True) if is_across else rows
    path = write("".join(",".join(line) + "\n" for line in lines))
    assert_is_the_index(read_index(path, where={"Region": "South"}))


def test_quarters_as_spans_of_months(write):
    rows = (
        f"{q.year if q.quarter == 1 else ''},{3 * q.quarter - 2} - {3 * q.quarter},{v}\n"
        for q, v in PAIRS
    )
    assert_is_the_index(read_index(write("Year,Month,All Classes\n" + "".join(rows))))


@pytest.mark.parametrize(("header", "date"), [("Period", "{}-B{}"), ("Year,Half", "{},{}")])
def test_half_years(write, header, date):
    rows = (f"{date.format(2015 + n // 2, n % 2 + 1)},{v}\n" for n, v in enumerate(LEVELS))
    path = write(f"{header},Index\n" + "".join(rows))
    with pytest.raises(InputError, match=r"half-yearly.*`frequency='A'`"):
        read_index(path)
    assert list(read_index(path, frequency="A").levels) == LEVELS[1::2]


def test_taiwanese_months_as_five_digits(write):
    rows = "".join(f"104{month:02},{v}\n" for month, v in enumerate(LEVELS, 1))
    index = read_index(write("期別,指數\n" + rows), calendar="minguo")
    assert (str(index.start), list(index.levels)) == ("2015-01", LEVELS)


def test_pxweb_json(write):
    document = {
        "columns": [{"text": name} for name in ("region", "kvartal", "Index")],
        "data": [{"key": ["00", f"{q.year}K{q.quarter}"], "values": [str(v)]} for q, v in PAIRS],
    }
    assert_is_the_index(read_index(write(json.dumps(document))))


def test_a_plain_file_loads_neither_languages_nor_the_network(write):
    path = write("Date,Index\n" + "".join(f"{q},{v}\n" for q, v in PAIRS))
    program = (
        "import sys, replication; replication.read_index(sys.argv[1]);"
        "print(*sorted({'babel', 'http.client'} & sys.modules.keys()))"
    )
    done = subprocess.run([sys.executable, "-c", program, path], capture_output=True, check=True)
    assert not done.stdout.strip()
