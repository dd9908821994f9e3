"""The licensed claims, graded on simulated series that stand where the real ones would."""

import json

import numpy as np
import pytest

from replication import InputError
from replication.claims import LICENSED_SERIES, Licensed, ledger


@pytest.fixture(scope="module")
def graded(licensed_sources):
    assert set(licensed_sources) == set(LICENSED_SERIES)
    return ledger(licensed=licensed_sources).set_index("id")


def test_every_claim_can_be_graded(graded):
    assert graded.loc[graded["verdict"] == "needs data", "evidence"].to_dict() == {}


def test_made_up_data_do_not_earn_the_papers_results(graded):
    exhibit = graded[graded.index.str.startswith("van_bragt.dutch-monthly")]
    assert (exhibit["verdict"] == "differs").mean() > 0.75


def test_planted_values_come_back(graded):
    computed = graded["computed"]
    assert computed["van_bragt.euro-calibration-mean-reversion"] == pytest.approx(0.0341, rel=1e-3)
    assert graded.at["van_bragt.euro-calibration-volatility", "verdict"] == "close"
    assert computed["fabozzi.futures-average-third"] == pytest.approx(100)
    assert computed["lizieri.forecast-errors-two-years-out"] == pytest.approx(0.02)
    assert computed["syz_vanini.implied-frictions-time"] == pytest.approx(0.0446)
    assert computed["syz_vanini.implied-frictions-short-sale"] == pytest.approx(0.1183)
    for claim in ("inverse-curve", "short-end-volatile", "highest-and-lowest"):
        assert computed[f"syz_vanini.{claim}"] is True


def test_exhibit_4_uses_the_papers_years(graded, licensed_sources):
    levels = Licensed({"dutch": licensed_sources["dutch"]})["dutch"].levels
    returns = np.log(levels[levels.index.month == 12]).diff()
    later, earlier = returns["1977":"2010"], returns["1976":"2009"]
    slope = np.polyfit(earlier, later, 1)[0]
    assert graded.at["van_bragt.exhibit-4-1-lag-K", "computed"] == pytest.approx(1 - slope)


def test_a_series_that_is_too_short_grades_nothing(made_up):
    claims = ledger("fabozzi", {"ipd": made_up("1980", "2008", "Y")}).set_index("id")
    row = claims.loc["fabozzi.table-2-theta"]
    assert row["verdict"] == "needs data"
    assert "needs 1946 to 2009" in row["evidence"]


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        ({"idp": "x.csv"}, "must be one of"),
        ({"ipd": "missing.csv"}, "the licensed series ipd"),
        ({"ipd": {"column": "A"}}, "needs a 'source'"),
        ({"ipd": {"source": "x.csv", "colum": "A"}}, "colum"),
        ({"ipd": {"source": "x.csv", "substitute": "perhaps"}}, "substitute must be one of"),
    ],
)
def test_bad_sources_are_named(sources, cause):
    with pytest.raises(InputError, match=cause):
        Licensed(sources)


def test_a_later_vintage_of_the_ncreif_pair_is_graded(publishers):
    npi = publishers / "ncreif_npi_returns_2021-03.xlsx"
    tbi = publishers / "tbi_demand_supply_4Q2011.xlsx"
    sources = {
        "npi": {"source": npi, "column": "Capital Return", "returns": True},
        "tbi": {"source": tbi, "column": "NTBIPrice Index"},
    }
    exhibit = ledger("geltner_fisher", sources).query("where == 'Exhibit 1'")
    assert list(exhibit["verdict"]) == ["close", "close", "differs", "close", "close"]
    assert exhibit["supplied"].iloc[:4].str.contains("tbi_demand_supply_4Q2011.xlsx").all()


def test_a_verdict_on_a_users_file_names_the_file(graded, licensed_sources):
    assert graded.at["fabozzi.table-2-theta", "supplied"] == "ipd.csv"
    assert graded.at["syz_vanini.longstaff", "supplied"] is None
    assert "taken on trust" in Licensed({"ipd": licensed_sources["ipd"]}).notices[-1]


def test_a_substitute_gives_evidence_and_no_verdict(graded, licensed_sources, command):
    path = licensed_sources["dutch"]["source"]
    flags = ("--licensed", f"dutch={path}", "--licensed", "dutch.substitute=true")
    status, output, notices = command("check", "--paper", "van_bragt", "--json", *flags)
    rows = {row["id"]: row for row in json.loads(output)}
    row = rows["van_bragt.dutch-monthly-from-1987-average"]
    assert (status, row["verdict"], row["computed"]) == (0, "needs data", None)
    row = rows["van_bragt.exhibit-4-1-lag-K"]
    assert (row["supplied"], row["recorded"], row["verdict"]) == (None, True, "reproduced")
    assert (row["relative"]["series"], row["relative"]["recorded"]) == ("your dutch.csv", False)
    assert row["relative"]["computed"] == pytest.approx(graded.at[row["id"], "computed"])
    assert "is a substitute" in notices


def test_a_series_known_to_be_open_is_a_substitute_unless_the_user_insists(made_up):
    for source in ("case-shiller-10", made_up("1983-01", "2009-03", name="Nationwide HPI")):
        assert "halifax" not in Licensed({"halifax": source})
        assert "halifax" in Licensed({"halifax": {"source": source, "substitute": False}})


def test_a_renamed_copy_of_an_open_file_is_still_a_substitute(publishers, tmp_path):
    copy = tmp_path / "halifax.xls"
    copy.symlink_to(publishers / "brooks_UKHP_nationwide_monthly.xls")
    assert "halifax" not in Licensed({"halifax": copy})
