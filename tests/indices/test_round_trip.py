"""Any series, written in any mix of conventions, is read back exactly."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from replication import InputError, read_index

SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
DAYS = ["{d:%Y-%m-%d}", "{e:%d/%m/%Y}", "{d:%d.%m.%Y}", "{d:%m/%d/%Y}", "{e:%d %b %Y}"]
SPELLINGS = {
    "M": [*DAYS, "{p}", "{d:%b-%y}", "{d:%YMM%m}", "{d:%Y%m}"],
    "Q": [*DAYS, "{p}", "Q{p.quarter} {p.year}", "{p.year}{p.quarter}"],
    "Y": [*DAYS, "{p}"],
}

pytestmark = pytest.mark.filterwarnings("ignore::replication.errors.DataWarning")


@st.composite
def files(draw, damaged=False):
    frequency = draw(st.sampled_from(list(SPELLINGS)))
    start = pd.Period(f"{draw(st.integers(1950, 1980))}-{draw(st.integers(1, 12))}", frequency)
    periods = pd.period_range(start, periods=draw(st.integers(15, 40)))
    steps = np.random.default_rng(draw(st.integers(0, 999))).normal(0.005, 0.01, len(periods))
    levels = (draw(st.sampled_from([1, 100, 990, 2000, 250_000])) * np.exp(steps.cumsum())).round(2)
    spelling = draw(st.sampled_from(SPELLINGS[frequency]))
    number = draw(st.sampled_from(["{:.2f}", "{:,.2f}", "${:,.2f}", " {:.2f} "]))
    marks = str.maketrans(*draw(st.sampled_from([("", ""), (",.", ".,")])))
    rows = [
        [spelling.format(p=p, d=p.start_time, e=p.end_time), number.format(v).translate(marks)]
        for p, v in zip(periods, levels, strict=True)
    ]
    if damaged:
        at = draw(st.integers(1, len(rows) - 2))
        date, value = rows[at]
        faults = [[], [rows[at]] * 2, [[date, ""]], [[date, "0"]], [["", value]], [[date, "n/a?"]]]
        rows[at : at + 1] = draw(st.sampled_from(faults))
    rows = [["Period", "Prices é"], *rows[:: draw(st.sampled_from([1, -1]))]]
    if draw(st.booleans()):
        rows = list(zip(*rows, strict=True))
    rows = [*draw(st.sampled_from([[], [["House prices"], []]])), *rows]
    rows += draw(st.sampled_from([[], [[], ["Source: a publisher, 2020"]]]))
    content = io.StringIO()
    delimiter, ending = draw(st.sampled_from(",;\t")), draw(st.sampled_from(["\n", "\r\n"]))
    csv.writer(content, delimiter=delimiter, lineterminator=ending).writerows(rows)
    encoding = draw(st.sampled_from(["utf-8", "utf-16", "cp1252"]))
    return content.getvalue().encode(encoding), pd.Series(levels, periods)


@SEEDED
@given(files())
def test_round_trip(write, file):
    content, expected = file
    levels = read_index(write(content)).levels
    assert levels.index.equals(expected.index)
    np.testing.assert_allclose(levels, expected)


@SEEDED
@given(files(damaged=True))
def test_one_damaged_row_is_always_refused(write, file):
    with pytest.raises(InputError, match=r"(row|column) \w+"):
        read_index(write(file[0]))
