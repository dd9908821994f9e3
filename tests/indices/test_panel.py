"""All the series of a file at once, and a list of things by its headings."""

import pandas as pd
import pytest

from replication import InputError, read_index
from replication._opening import open_source
from replication._reading.request import Request
from replication._reading.tables.records import read_records
from replication.indices import read_panel

LONG = """Year,Country,Index,Rent
2001,AA,100,7.1
2002,AA,103,7.2
2003,aa,104.5,7.4
2001,BB,90,6.1
2003,BB,95,6.3
2004,BB,95.5,6.4
2006,BB,97,6.6
2001,CC,,5.5
2002,CC,,5.6
2001,DD,80,4.1
2001,EE,70,3.1
2002,EE,71.5,3.3
Source: made up
"""


def test_a_long_file_gives_each_series_or_the_reason(write):
    panel = read_panel(write(LONG), "country", column="Index")
    assert list(panel.indices) == ["AA", "EE"]
    for name, index in panel.indices.items():
        alone = read_index(write(LONG), where={"Country": name}, column="Index")
        assert (index.name, index.levels.to_dict()) == (name, alone.levels.to_dict())
    assert list(panel.indices["AA"].levels) == [100, 103, 104.5]
    causes = {"BB": "gap", "CC": "no value", "DD": "two"}
    assert list(panel.refused) == list(causes)
    assert all(cause in panel.refused[name] for name, cause in causes.items())


def test_the_longest_unbroken_run(write):
    index = read_panel(write(LONG), "Country", column="Index", gaps="longest").indices["BB"]
    assert index.levels.rename(str).to_dict() == {"2003": 95, "2004": 95.5}
    assert any("gaps (2002; 2005)" in notice for notice in index.notices)


@pytest.mark.parametrize(
    ("content", "by"),
    [
        ("Region,Kind,2001,2002,2003\nNorth,x,100,101,103\nSouth,x,90,92,95\n", "Region"),
        ("Year,North,South\n2001,100,90\n2002,101,92\n2003,103,95\n", None),
    ],
)
def test_wide_files(write, content, by):
    panel = read_panel(write(content), by, start=2002)
    levels = {name: list(index.levels) for name, index in panel.indices.items()}
    assert levels == {"North": [101, 103], "South": [92, 95]}


def test_a_fault_of_the_whole_file_is_an_error(write):
    with pytest.raises(InputError, match=r"`by` names 'Town'.*'Country'"):
        read_panel(write(LONG), "Town", column="Index")
    with pytest.raises(InputError, match=r"'Index', 'Rent'; choose one with `column`"):
        read_panel(write(LONG), "Country")
    with pytest.raises(InputError, match="none of its 5 series"):
        read_panel(write(LONG), "Country", column="Index", start=2030)


def test_labelled_rows_keep_their_line_numbers(write):
    path = write(
        "My book\n\nKind;Expiry;Strike price;Desk\nput;2027Q2;1.250,5;A\n\nswap;30/06/2028;;B\n"
    )
    request = Request()
    headings = {"kind": "kind", "expiry": "expiry", "strike": "strike( price)?", "units": "units"}
    records = read_records(open_source(path, request), headings, [{"kind": "kind"}], request)
    assert records.places == ["row 4", "row 6"]
    assert records.texts("kind") == ["put", "swap"]
    assert records.periods("expiry") == [pd.Period("2027Q2"), pd.Period("2028-06-30")]
    assert records.numbers("strike") == [1250.5, None]
    assert records.numbers("units") == [None, None]
    assert [column.name for column in records.unused] == ["Desk"]
