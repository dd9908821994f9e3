"""Geltner and Fisher's claims fail when they should."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from replication import PriceIndex
from replication._studies.geltner_fisher import exhibit_1_estimates
from replication.claims import ledger
from replication.claims._papers import geltner_fisher as claims
from replication.claims._relatives import geltner_fisher as exhibit_1
from replication.claims.printed import EVENTS
from replication.models import geltner_fisher as model


def index_of(logs):
    dates = pd.period_range("1984Q1", "2007Q1", freq="Q")
    return PriceIndex(pd.Series(np.exp(logs), dates))


@pytest.mark.parametrize("signs", [(-1, -1), (1, 1), (-1, 1)])
@pytest.mark.parametrize("name", ["bull_breaks_even", "bear_breaks_even", "window_width"])
def test_the_window_fails_with_a_wrong_sign_in_the_swap_rate(monkeypatch, name, signs):
    def wrong(rate, lag=0.0, income=0.0):
        return rate + signs[0] * lag + signs[1] * income

    assert getattr(claims, name)().holds
    monkeypatch.setattr(model.equilibrium, "swap_rate", wrong)
    assert not getattr(claims, name)().holds


@pytest.mark.parametrize(
    ("autocorrelation", "verdict", "outcome"),
    [(-0.4, "differs", "disagrees"), (-0.15, "differs", "inconclusive"), (0.15, "close", "agrees")],
)
def test_the_sign_decides_on_the_authors_index_and_its_error_on_another(
    tmp_path, autocorrelation, verdict, outcome
):
    wave = 0.03 * np.cos(np.arccos(autocorrelation) * np.arange(93))
    path = tmp_path / "sales.csv"
    (100 * index_of(np.cumsum(wave)).levels).rename("level").to_csv(path, index_label="date")

    def row(substitute):
        rows = ledger("geltner_fisher", {"tbi": {"source": path, "substitute": substitute}})
        return rows.set_index("id").loc["geltner_fisher.transactions-not-noisy"]

    assert row(substitute=False)["verdict"] == verdict
    assert row(substitute=True)["relative"]["outcome"] == outcome


@pytest.mark.parametrize(("delay", "leads"), [(3, True), (0, False), (-3, False)])
def test_the_lead_is_read_from_the_turning_points(delay, leads):
    def cycle(late):
        return index_of(np.interp(np.arange(93) - late, [-5, 15, 40, 99], [0, 0.2, -0.1, 0.6]))

    assert exhibit_1.transactions_lead({"npi": cycle(delay), "tbi": cycle(0)}).holds == leads


@pytest.mark.parametrize(("wrong", "holds"), [(0, True), (3, True), (4, False), (8, False)])
def test_most_moves_must_go_the_way_of_their_events(wrong, holds):
    common = index_of(np.random.default_rng(0).normal(0, 0.1, 93).cumsum())
    jumps = pd.Series(0.0, common.levels.index)
    for number, event in EVENTS.iterrows():
        jumps[event["arrow"]] = 0.03 * event["direction"] * (-1 if number <= wrong else 1)
    sales = index_of(np.log(common.levels) + jumps.cumsum())
    found = claims.moves_match_events({"npi": common, "tbi": sales})
    assert found.holds == holds
    assert f"{8 - wrong} of 8" in found.evidence


@pytest.mark.parametrize("quarter", [1, 2, 3, 4])
def test_a_spike_counts_only_in_the_fourth_quarter(quarter):
    sizes = np.where(np.arange(93) % 4 == quarter - 1, 0.03, 0.01)
    index = index_of(np.random.default_rng(0).normal(0, sizes).cumsum())
    assert claims.fourth_quarter({"npi": index}).holds == (quarter == 4)


def test_the_estimates_tell_a_smoothed_index_from_its_market():
    moves = np.random.default_rng(0).normal(0, 0.04, 93)
    smoothed = model.IndexLag.exponential(0.2, 4).index_returns(moves)
    pair = {"npi": index_of(smoothed.cumsum()), "tbi": index_of(moves.cumsum())}
    appraisals, sales = exhibit_1_estimates.function(pair)["estimates"].to_dict("records")
    assert sales["quarterly"] == pytest.approx(0.08, rel=0.2)
    assert appraisals["quarterly"] < appraisals["yearly"] < sales["yearly"]
    assert appraisals["autocorrelation"] == pytest.approx(0.8, abs=0.15)
    assert appraisals["weight"] < sales["weight"]


@pytest.mark.parametrize("shares", [[2 / 3, 1 / 3], [0.5, 0.3, 0.2], [1]])
@pytest.mark.parametrize("years", [1, 3, 5, 10])
def test_the_risk_part_of_a_swap_matches_state_prices_on_a_tree(shares, years):
    """Property earns its norm plus or minus 10%, and state prices make that worth the rate."""
    rate, premium, move = 0.05, 0.03, 0.1
    signs = np.array(list(product((1, -1), repeat=years)))
    chances = np.prod((1 - signs * premium / move) / 2, axis=1)
    returns = rate + premium + move * np.pad(signs, ((0, 0), (len(shares) - 1, 0)))
    legs = np.array([np.convolve(path, shares, "valid") for path in returns])
    discounts = (1 + rate) ** -np.arange(1, years + 1)
    fixed = chances @ legs @ discounts / discounts.sum()
    found = claims._swap_risk_part(model.IndexLag(shares), premium, rate, years)
    assert found == pytest.approx(fixed - rate, abs=1e-12)
