"""The licensed claims, graded on simulated series that stand where the real ones would."""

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
    assert "needs 1946 to 2008" in row["evidence"]


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        ({"idp": "x.csv"}, "must be one of"),
        ({"ipd": "missing.csv"}, "the licensed series ipd"),
        ({"ipd": {"column": "A"}}, "needs a 'source'"),
        ({"ipd": {"source": "x.csv", "colum": "A"}}, "colum"),
    ],
)
def test_bad_sources_are_named(sources, cause):
    with pytest.raises(InputError, match=cause):
        Licensed(sources)


def test_the_ncreif_pair_bears_out_exhibit_1(publishers):
    npi = publishers / "ncreif_npi_returns_2021-03.xlsx"
    tbi = publishers / "tbi_demand_supply_4Q2011.xlsx"
    sources = {
        "npi": {"source": npi, "column": "Capital Return", "returns": True},
        "tbi": {"source": tbi, "column": "NTBIPrice Index"},
    }
    exhibit = ledger("geltner_fisher", sources).query("where == 'Exhibit 1'")
    assert list(exhibit["verdict"]) == ["close"] * 3
