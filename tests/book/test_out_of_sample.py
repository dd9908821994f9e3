"""What the backtest's chapter and its page of details say in words about the recorded panels."""

import pandas as pd
import pytest

from replication.studies import load_record

LAGS = ["geltner_fisher", "van_bragt"]


@pytest.fixture(autouse=True)
def _recorded(monkeypatch):
    monkeypatch.delenv("REPLICATION_INDEX_FILES", raising=False)


def on_both(table):
    return pd.concat(
        load_record(f"comparison-{panel}")[table].assign(panel=panel) for panel in ("bis", "jst")
    )


def test_the_lag_models_win_a_year_ahead_however_the_sample_is_cut():
    rows = on_both("scores").query("model in @LAGS and horizon == 1 and group != 'To 1913'")
    assert {"era", "inflation", "annual fit"} < set(rows["split"])
    assert (rows["crps_ratio"] < 1).all()


def test_at_five_years_the_fixed_drift_does_about_as_well_or_better():
    rows = on_both("duels").query("model in @LAGS and horizon == 5 and benchmark == 'fixed_drift'")
    assert len(rows) == 4
    assert (rows["crps_ratio"] > 0.97).all()
    assert rows.query("crps_ratio < 1 and dm_p_value < 0.05").empty


def test_the_fit_turns_no_loser_into_a_winner():
    rows = on_both("scores").query("model in @LAGS or model == 'fabozzi'")
    ratios = rows.pivot_table("crps_ratio", ["panel", "model", "horizon"], "split")
    assert ((ratios["all"] < 1) == (ratios["annual fit"] < 1)).all()


def test_the_synthesis_and_the_lag_models_do_no_worse_on_the_held_out_half():
    rows = on_both("scores").query("split == 'protocol'")
    ratios = rows.pivot_table("crps_ratio", ["model", "horizon"], "group").round(2)
    ratios = ratios.loc[["synthesis", *LAGS]]
    assert (ratios["Held out"] <= ratios["Development"]).all()


def test_the_synthesis_beats_geltner_fisher_and_the_fixed_drift_significantly():
    rows = on_both("duels").query("benchmark in ['geltner_fisher', 'fixed_drift']")
    assert len(rows.query("model == 'synthesis' and crps_ratio < 1 and dm_p_value < 0.05")) == 12


def test_its_long_intervals_are_too_narrow_since_1870():
    rows = on_both("scores").query("model == 'synthesis' and split == 'all' and coverage < 0.87")
    assert rows[["panel", "horizon"]].to_numpy().tolist() == [["jst", 3], ["jst", 5]]


def test_its_lead_survives_without_a_doubtful_country_but_not_without_its_prior():
    rows = load_record("comparison-bis")["opponents"]
    rows = rows.query("benchmark in ['damped_trend', 'pooled_ar', 'combination']")
    worst = rows.groupby(["model", "sample", "horizon"])["crps_ratio"].max()
    assert (worst["synthesis"] < 1).all()
    assert worst["synthesis", "Without Japan"].mean() > worst["synthesis", "Held out"].mean()
    assert (worst["learned_prior", "Held out"] > 1).all()


def test_in_real_time_the_lag_models_gain_as_much_but_not_significantly():
    yearly = "model in @LAGS and horizon == 1"
    rows = load_record("comparison-real-time")["scores"].query(yearly)
    rows = rows.query("benchmark == 'random_walk'").set_index(["sample", "model"])
    revised, real = rows.loc["revised"], rows.loc["real time"]
    on_panels = on_both("scores").query(f"{yearly} and split == 'all'")
    assert real["crps_ratio"].max() <= on_panels["crps_ratio"].min()
    assert (1 - real["crps_ratio"] > 0.8 * (1 - revised["crps_ratio"])).all()
    assert revised["dm_p_value"].max() < 0.05 < real["dm_p_value"].min()
