"""Claims on a chart's series: recorded without it, and graded with the error of reading it."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, InsufficientDataError
from replication._commands.record import all_records
from replication._recorded import records
from replication._recorded.charts import charts
from replication.claims import Licensed, ledger, printed_curve
from replication.claims._findings import Curves, Finding
from replication.claims._measuring import _summary
from replication.claims._on_charts import on_charts
from replication.publishing import page

CHART = "fabozzi_figure_7"


@pytest.fixture
def read_as(tmp_path, monkeypatch, made_up):
    """Put a made-up reading of the IPD chart at hand, with each level times a factor."""
    monkeypatch.setenv("REPLICATION_CHART_FILES", str(tmp_path))
    levels = made_up("1946", "2009", "Y").levels

    def write(factor=1.0):
        dates = levels.index.strftime("%Y-12-31")
        table = pd.DataFrame({"date": dates, "index": levels.to_numpy() * factor})
        table.to_csv(tmp_path / f"{CHART}.csv", index=False)
        return table

    return write


@pytest.fixture
def mean_level(read_as, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "FOLDER", tmp_path / "recorded")
    monkeypatch.setattr("replication.claims._on_charts.REGISTRY", {})

    @on_charts("mean-level", ["ipd"])
    def record(series):
        return {"table": pd.DataFrame({"mean": [np.log(series["ipd"].levels).mean()]})}

    read_as()
    record.write()
    return record


def test_without_a_reading_a_row_is_recorded_and_names_its_chart(shown):
    claims = ledger("fabozzi")
    row = claims.set_index("id").loc["fabozzi.table-2-sigma"]
    assert (row["verdict"], row["recorded"], row["supplied"]) == ("reproduced", True, None)
    assert row["chart"].startswith("Figure 7 of Fabozzi")
    assert row["tolerance"] == pytest.approx(0.0005 + row["reading_error"])
    assert row["reading_error"] > 0
    page.exhibits(claims)
    assert "--papers" in shown[-1]["text/html"]
    with pytest.raises(InsufficientDataError, match=r"Figure 7 .* --papers"):
        Licensed().with_charts()["ipd"]


def test_another_series_in_the_charts_place_earns_no_match(read_as):
    read_as()
    row = ledger("fabozzi").set_index("id").loc["fabozzi.table-2-beta"]
    assert (row["verdict"], row["recorded"]) == ("differs", False)


def test_the_users_series_comes_before_the_chart(read_as, made_up):
    read_as()
    own = made_up("1946", "2009", "Y", seed=9, name="mine")
    row = ledger("fabozzi", {"ipd": own}).set_index("id").loc["fabozzi.table-2-beta"]
    assert (row["supplied"], row["chart"], row["reading_error"]) == ("mine", None, 0)
    assert row["tolerance"] == 0.0014


def test_a_propagated_error_matches_its_formula(read_as, monkeypatch):
    """For a mean of 64 points, each uniform on ±1%, and an axis that is uniform on ±0.2%."""
    read_as()
    monkeypatch.setattr("replication.claims.licensed._REREADINGS", 600)
    described = {"relative_error": {"index": 0.012}, "axis_share": 1 / 6}
    monkeypatch.setitem(charts(), CHART, {"licensed": True} | described)
    series = Licensed().with_charts(["ipd"])
    value, *others = (np.log(s["ipd"].levels).mean() for s in (series, *series._rereadings()))
    # The axis may be off by that much at each end, and the mean lies between them.
    logs = np.log(series["ipd"].levels)
    up = (logs.mean() - logs.min()) / np.ptp(logs)
    expected = 3 * np.sqrt((0.01**2 / 64 + 0.002**2 * (up**2 + (1 - up) ** 2)) / 3)
    assert _summary("mean", value, others)[1] == pytest.approx(expected, rel=0.1)


def test_curves_give_their_widest_gap_and_a_finding_says_if_it_is_fragile():
    theirs = [1, 2, 3]
    reread = [Curves([1, 2.5 + step, 3], theirs, 0.01) for step in (-0.1, 0.1)]
    gap, error, _ = _summary("gap", Curves([1, 2.5, 3], theirs, 0.01), reread)
    assert (gap, error) == pytest.approx((0.5, 0.31))
    others = [Finding(True, ""), Finding(False, "")]
    assert "1 of 2 rereadings" in _summary("sign", Finding(True, "it rises"), others)[2]


def test_another_reading_may_differ_by_its_error_and_no_more(mean_level, read_as):
    assert mean_level.drift() == []
    read_as(1.0005)
    assert mean_level.drift() == []
    read_as(1.1)
    assert "mean[0]: recorded" in mean_level.drift()[0]


def test_a_file_that_is_no_reading_is_named_and_the_record_is_shown(mean_level, tmp_path):
    (tmp_path / f"{CHART}.csv").write_text("date,price\n2020,1\n")
    with pytest.raises(InputError, match="is not a reading of Figure 7"):
        Licensed().with_charts()
    assert "could not be used" in page.source(mean_level.load())


def test_only_results_can_be_had_as_printed_curves():
    assert printed_curve("van_bragt_exhibit_8").attrs["error"]
    with pytest.raises(InputError, match="must be one of"):
        printed_curve(CHART)


def test_no_record_holds_a_licensed_series(chart_readings):
    """No recorded column follows a chart's levels, or their changes."""
    series = []
    for name in (name for name, chart in charts().items() if chart["licensed"]):
        table = pd.read_csv(chart_readings / f"{name}.csv").select_dtypes(float)
        series += [values.dropna().to_numpy() for _, values in table.items()]
    series += [np.diff(np.log(each)) for each in series if each.min() > 0]
    columns = [
        values.to_numpy()
        for record in all_records().values()
        for table in record.stored().tables.values()
        for _, values in table.select_dtypes(float).items()
    ]
    pairs = [(a, b) for a in series for b in columns if len(a) == len(b) > 10 and np.ptp(b) > 0]
    assert pairs
    assert max(abs(np.corrcoef(a, b)[0, 1]) for a, b in pairs) < 0.99


def test_the_verdicts_are_the_same_on_a_reading_as_recorded(readings_folder, request):
    recorded = ledger("geltner_fisher")
    request.getfixturevalue("chart_readings")
    fresh = ledger("geltner_fisher")
    assert recorded["recorded"].any()
    assert not fresh["recorded"].any()
    assert list(fresh["verdict"]) == list(recorded["verdict"])


def test_claims_on_a_papers_results_are_current(tmp_path, monkeypatch):
    """Their inputs are the printed curves, so this needs no PDF."""
    monkeypatch.setenv("REPLICATION_CHART_FILES", str(tmp_path))
    (tmp_path / "results").mkdir()
    for name in (name for name, chart in charts().items() if not chart["licensed"]):
        printed_curve(name).to_csv(tmp_path / "results" / f"{name}.csv", index=False)
    ready = [r for name, r in all_records().items() if "-claims-" in name and not r.missing]
    assert ready
    assert [line for record in ready for line in record.drift()] == []
