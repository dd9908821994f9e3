"""What `replication.studies` gives the chapters, against known truths and other routes."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from replication import InputError, InsufficientDataError, Market, PriceIndex, read_index, studies
from replication._commands.record import all_records
from replication._studies.records import _HOMES
from replication.models import lizieri
from replication.rates import RateHistory


@pytest.fixture(autouse=True)
def as_most_readers_have_it(monkeypatch):
    monkeypatch.delenv("REPLICATION_INDEX_FILES", raising=False)
    monkeypatch.delenv("REPLICATION_CHART_FILES", raising=False)


def lagging(weights, count, frequency, deviation, drift=0.0):
    shocks = np.random.default_rng(0).normal(drift, deviation, count)
    returns = lfilter([1 - sum(weights)], [1, *np.negative(weights)], shocks)
    dates = pd.period_range("1700", periods=count, freq=frequency)
    return PriceIndex(pd.Series(np.exp(returns.cumsum()), dates))


def test_every_name_is_there_and_the_slow_ones_wait():
    assert all(callable(getattr(studies, name)) for name in studies.__all__)
    assert not hasattr(studies, "puts")
    code = "import sys, replication.studies; print('scipy.stats' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"False"


def test_every_record_of_the_studies_loads_and_is_described():
    own = {
        name
        for name, record in all_records().items()
        if "._studies." in getattr(getattr(record, "function", record.compute), "__module__", "")
    }
    assert own == set(_HOMES)
    for name in own:
        record = studies.load_record(name)
        assert f"``{name}``" in studies.load_record.__doc__
        assert all(f"``{table}``" in studies.load_record.__doc__ for table in record.tables)
    assert not studies.load_record("estimators").fresh


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: studies.load_record("bis"), "comparison-bis"),
        (lambda: studies.printed_table("table_1"), "fabozzi_table_1"),
        (lambda: studies.return_correlograms("nationwide"), "halifax"),
        (lambda: studies.journal_spreads("8", "fitted rule"), "one of 7, not '8'"),
        (lambda: studies.journal_spreads("7", "ours"), "equations"),
        (
            lambda: studies.journal_spreads("7", "printed", simulation=lizieri.Simulation()),
            "only the source 'equations'",
        ),
    ],
)
def test_a_wrong_choice_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("study", ["eurex_futures", "consensus_forecasts"])
def test_a_licensed_series_says_how_to_get_it(study):
    with pytest.raises(InsufficientDataError, match="replication build --papers"):
        getattr(studies, study)()


@pytest.mark.parametrize(
    "table",
    [
        lambda: studies.printed_table("fabozzi_table_1"),
        lambda: studies.eurex_risk_prices().table,
        lambda: studies.dutch_put_prices().by_confidence,
    ],
)
def test_a_reader_who_edits_a_table_changes_no_claim(table):
    edited, before = table(), table().copy()
    edited.iloc[0, -1] = 0
    pd.testing.assert_frame_equal(table(), before)


def test_the_update_rule_is_recovered():
    rules = studies.update_rule_estimates(lagging([0.9, -0.4], 500, "Y", 0.1))
    assert rules.loc[["K", "ω₁", "ω₂"], 2].tolist() == pytest.approx([0.5, 0.9, -0.4], abs=0.1)
    assert rules.at["σ₂", 2] == pytest.approx(0.1, abs=0.015)
    assert rules.loc["SC"].idxmin() == 2


def test_equilibrium_puts_on_a_random_walk_are_near_blacks():
    index = lagging([], 3600, "M", 0.1 / np.sqrt(12))
    puts, volatility = studies.equilibrium_puts(Market(index, RateHistory.flat(0), income_yield=0))
    assert list(volatility.values()) == pytest.approx([0.1] * 3, rel=0.15)
    # Three centuries fix the volatility to a few per cent, and random rates add little in a year.
    assert puts.loc[1].tolist() == pytest.approx([100 * 0.1 / np.sqrt(2 * np.pi)] * 3, rel=0.15)


def test_the_market_behind_a_lagging_index_sets_the_cost_of_time():
    costs = studies.marketability_costs(lagging([0.4], 3600, "M", 0.08 / np.sqrt(12)))
    assert costs.index.tolist() == ["From 1700-01", "From 1981-12", "From 1989-12"]
    whole = costs.iloc[0]
    assert whole[["AR(1)", "Adjusted"]].tolist() == pytest.approx([0.4, 0.08], rel=0.1)
    # The expected maximum of a Brownian motion over six months, to first order.
    assert whole["k₂′"] == pytest.approx(whole["Adjusted"] / np.sqrt(np.pi), rel=0.08)


def test_each_reading_finds_the_drift_over_carry():
    index = lagging([], 160, "Q", 0.001, drift=0.05 / 4)
    drifts = studies.drift_by_reading(index, RateHistory.flat(0.03), income_yield=0.02)
    assert drifts["α"].tolist() == pytest.approx([0.05 + 0.02 - 0.03] * 3, abs=0.002)


def test_the_premium_turns_a_quote_into_its_outcome_or_forecast():
    quotes = studies.cme_quotes().iloc[[-1, 0]]
    found = studies.cme_model_prices(quotes, models=["cash_and_carry", "fabozzi"], forecasts=True)
    for line, quote in quotes.iterrows():
        rates = [quote["premium"], *found.loc[line, "premium"]]
        ends = quote["quoted"] * np.exp(np.multiply(rates, quote["years"]))
        assert ends == pytest.approx([quote["outcome"], *found.loc[line, "expected"]])


def test_figure_6s_paths_are_those_of_the_assumptions():
    certain = lizieri.Simulation(0.1, volatility=0, libor_volatility=0, last_quarter=0.1 / 4)
    paths = studies.journal_spreads("6", simulation=certain)
    np.testing.assert_allclose(paths["smoothing"], 0, atol=1e-6)
    means = studies.journal_spreads("7", simulation=certain)["buyer_mean"]
    np.testing.assert_allclose(paths["transaction_costs", "Path 2"], means)


def test_the_correlogram_is_of_case_shillers_returns_to_september_2008():
    ours, printed = studies.return_correlograms("case-shiller")
    excess = np.diff(np.log(read_index("case-shiller-10", end="2008-09").levels))
    excess -= excess.mean()
    assert ours.at[12, "autocorrelation"] == pytest.approx(
        excess[12:] @ excess[:-12] / (excess @ excess)
    )
    assert printed.index.tolist() == ours.index.tolist()


def test_the_garch_fit_scales_its_residuals():
    tables = studies.garch_diagnostics()
    assert list(tables) == ["series", "correlations"]
    series = tables["series"]
    assert series["scaled_residual"].std() == pytest.approx(1, abs=0.05)
    rebuilt = series.eval("fitted + conditional_sd * scaled_residual")
    np.testing.assert_allclose(
        rebuilt, read_index("case-shiller-10").log_returns[series.index], atol=1e-12
    )
