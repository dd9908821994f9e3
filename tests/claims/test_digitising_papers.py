"""The readings of the real papers, against the records and against a second reading."""

import os

import numpy as np
import pandas as pd
import pytest

from replication._recorded.charts import charts, descriptions, file_name
from replication.claims import digitise, printed_curve
from replication.claims._digitising import folders
from replication.claims._digitising.checks import CHECKS

INPUTS = [name for name, chart in charts().items() if chart["licensed"]]
RESULTS = [name for name in charts() if name not in INPUTS]
# The second reading's own error, where it is larger than ours.
COARSER = {
    # It keeps two decimals.
    ("van_bragt_exhibit_3b", "model_less_market_pct"): 0.012,
    # It is chained with no drift, and lies up to this far from the drawn index.
    ("van_bragt_exhibit_2", "index"): 0.07,
    # It misses the printed recursion by this much.
    ("van_bragt_exhibit_7", "conditional_sd"): 0.000012,
}


@pytest.fixture(scope="module")
def digitised(tmp_path_factory):
    """The folder of our readings, and each paper's series as its checks saw them."""
    if not (papers := os.environ.get("REPLICATION_PAPERS")):
        pytest.skip("REPLICATION_PAPERS does not name the folder of the papers' PDFs")
    out, seen = tmp_path_factory.mktemp("readings"), {}
    spies = {
        paper: lambda read, paper=paper: CHECKS[paper](seen.setdefault(paper, read))
        for paper in CHECKS
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folders, "CHECKS", spies)
        digitise(papers, out, report=print)
    return out, seen


def ours(digitised, name):
    out, seen = digitised
    if charts()[name]["paper"] not in seen:
        pytest.skip("this paper is not among the PDFs")
    return pd.read_csv(out / file_name(name))


def assert_agree(name, one, other):
    """Two readings differ by no more than their two errors."""
    assert list(one) == list(other)
    absolute, relative = (charts()[name].get(kind, {}) for kind in ("error", "relative_error"))
    for column in one:
        if column in absolute | relative:
            error = absolute.get(column, 0) + relative.get(column, 0) * one[column].abs()
            margin = error + np.maximum(error, COARSER.get((name, column), 0))
            assert one[column].isna().equals(other[column].isna())
            assert ((one[column] - other[column]).abs() - margin).max() <= 0, column
        else:
            assert list(one[column]) == list(other[column])


def test_every_paper_has_its_checks():
    assert set(CHECKS) == set(descriptions())


@pytest.mark.parametrize("name", RESULTS)
def test_a_printed_curve_agrees_with_the_second_reading(name, readings_folder):
    if not readings_folder or not (folder := readings_folder.parent / "results").is_dir():
        pytest.skip("no second reading of the results lies beside REPLICATION_CHART_FILES")
    second = pd.read_csv(folder / f"{name}.csv")
    # It lacks the partial autocorrelations of Fabozzi et al.'s Figures 1, 3 and 4.
    assert_agree(name, printed_curve(name)[list(second)], second)


@pytest.mark.parametrize("name", INPUTS)
def test_an_input_agrees_with_the_second_reading(name, digitised, chart_readings):
    assert_agree(name, ours(digitised, name), pd.read_csv(chart_readings / f"{name}.csv"))


@pytest.mark.parametrize("name", RESULTS)
def test_a_printed_curve_is_what_the_pdf_gives(name, digitised):
    pd.testing.assert_frame_equal(printed_curve(name), ours(digitised, name), check_dtype=False)


@pytest.mark.parametrize("name", list(charts()))
def test_a_misread_axis_fails_a_check(name, digitised):
    ours(digitised, name)
    read = digitised[1][paper := charts()[name]["paper"]]
    if name == "lizieri_2012_figure_3":
        # Of this chart, only the dates can be checked.
        wrong = read[name].set_axis(read[name].index + 10)
    else:
        # As if the axis had one step more: most have eight or fewer, and the swaptions' has four.
        wrong = read[name] * (5 / 4 if name == "van_bragt_exhibit_3a" else 9 / 8)
    assert any(check.failure() for check in CHECKS[paper](read | {name: wrong}))
