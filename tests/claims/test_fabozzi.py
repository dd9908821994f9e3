"""What the ledger and the errata say of Fabozzi, Shiller and Tunaru, by other routes."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from replication import PriceIndex
from replication.claims import Licensed, ledger
from replication.claims._exhibits import fabozzi as exhibits
from replication.claims._relatives import fabozzi as relatives
from replication.claims._relatives import relative_evidence
from replication.claims.table_4 import (
    best_fit,
    fits_by_reading,
    level_risk_prices,
    paper_risk_prices,
    recover_table_4,
)
from replication.models.fabozzi import IPD_MODEL
from replication.timeseries import correlogram


def annual_index(seed):
    logs = 0.78 + 0.1045 * np.arange(64)
    logs += lfilter([1], [1, -0.89], np.random.default_rng(seed).normal(0, 0.09, 64))
    return PriceIndex(pd.Series(np.exp(logs), pd.period_range("1946", "2009", freq="Y")))


def test_table_4s_levels_are_priced_against_one_level_of_the_index():
    found = recover_table_4()
    base = np.exp(IPD_MODEL.long_run_mean(63) + found.base)
    for row in found.table.dropna().itertuples():
        time = 63 + (row.date - pd.Timestamp("2009-03-25")).days / 365
        level = np.exp(IPD_MODEL.long_run_mean(time) + found.gap)
        price = IPD_MODEL.futures(level, time, row.maturity, row.level)
        assert 100 * price / base == pytest.approx(row.quote)


def test_the_recovered_risk_prices_reprice_their_quotes_by_the_printed_6_and_11():
    found, theta, sigma = recover_table_4(), IPD_MODEL.theta, IPD_MODEL.sigma
    live = found.table.query("maturity > 0")
    kept, charge = np.exp(-theta * live["maturity"] * 365 / 360), live["recovered"] * sigma / theta
    mean = IPD_MODEL.beta * (live["year"] - 2009) - charge + (found.gap + charge) * kept
    prices = np.exp(mean + sigma**2 / (4 * theta) * (1 - kept**2) - found.gap)
    assert (100 * prices).tolist() == pytest.approx(live["quote"].tolist())


def test_two_inputs_give_eight_cells_to_their_last_digit_only_on_a_year_of_360_days():
    later = recover_table_4().table.drop([0, 5])
    assert best_fit(paper_risk_prices, later)[1] < 0.0003
    on_365 = later.assign(maturity=later["maturity"] * 360 / 365)
    assert best_fit(paper_risk_prices, on_365)[1] > 0.003


def test_unchanged_quotes_move_their_risk_prices_as_printed():
    moves = recover_table_4().table.groupby("year")[["printed", "recovered"]].diff().dropna()[1:]
    assert moves["recovered"].tolist() == pytest.approx(moves["printed"].tolist(), abs=0.0001)


def test_weekly_prices_made_from_figure_8_give_back_their_gaps():
    gaps = {"later": recover_table_4().gap, "February": -0.1, "nearest": -0.5}
    rows = []
    for (date, rank), risk_price in exhibits.printed_risk_prices().stack().items():
        year = 2008 + rank + (date > pd.Timestamp("2009-03-31"))
        gap = gaps["February" if date.month == 2 else "later" if rank else "nearest"]
        years = max((pd.Timestamp(year, 12, 31) - date).days, 1) / 360
        # A start that puts the contract's trend `years` later at that of its own year.
        growth = IPD_MODEL.beta * (year - 2009 + (date.month == 2) - years)
        level = np.exp(IPD_MODEL.alpha + gap)
        price = 100 * IPD_MODEL.futures(level, 0, years, risk_price) / level * np.exp(growth)
        rows.append((date, pd.Timestamp(year + 1, 3, 31), price))
    quotes = pd.DataFrame(rows, columns=["date", "expiry", "price"])
    weekly = exhibits.weekly_risk_prices(Licensed({"eurex": {"source": quotes, "kind": "forward"}}))
    assert weekly.groupby("part")["gap"].mean().to_dict() == pytest.approx(gaps)
    assert weekly["ours"].tolist() == pytest.approx(weekly["printed"].tolist())


def test_autocorrelations_alone_give_the_rest_of_a_correlogram():
    table = correlogram(lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=34)), 16)
    implied = exhibits.implied_correlogram(table["autocorrelation"], 34)
    pd.testing.assert_frame_equal(implied, table[list(implied)])


def test_a_users_series_takes_the_place_of_the_papers_correlogram(made_up):
    index = made_up("1983-01", "2009-03", seed=5)
    claims = ledger("fabozzi", {"halifax": index}).set_index("id")
    own = correlogram(index.at_frequency("Q").log_returns, 4)["autocorrelation"].min()
    row = claims.loc["fabozzi.halifax-positive"]
    assert (row["computed"], row["chart"]) == (pytest.approx(own), None)
    assert row["supplied"]
    assert claims.at["fabozzi.halifax-figure", "verdict"] == "differs"
    assert claims.at["fabozzi.rpx-figure", "supplied"] is None


def test_alpha_counts_the_first_year_as_one_whatever_the_base_of_a_users_file():
    levels = annual_index(0).levels
    slope, intercept = np.polyfit(np.arange(1, 65), np.log(100 * levels / levels["1980"]), 1)
    found = exhibits.ipd_estimates(Licensed({"ipd": PriceIndex(7 * levels)}))
    assert (found["alpha"], found["beta"]) == pytest.approx((intercept, slope))


def test_a_sign_within_sampling_error_is_no_support():
    evidence = relative_evidence("fabozzi", Licensed())
    assert evidence["fabozzi.halifax-positive"]["outcome"] == "agrees"
    assert evidence["fabozzi.halifax-negative"]["outcome"] == "inconclusive"


def test_quotes_without_dates_are_taken_on_the_first_date():
    found = recover_table_4()
    march = found.table.head(5)
    undated = level_risk_prices(march[["quote", "maturity"]], found.gap, found.base)
    assert undated == pytest.approx(march["level"].to_numpy())


def test_no_reading_as_a_return_gives_the_printed_values_on_sane_inputs():
    fits = fits_by_reading()
    assert fits["miss"].idxmin() == "a level"
    # The one near rival needs the index at under a third of its trend.
    assert fits.query("miss < 0.5").drop("a level")["gap"].tolist() == pytest.approx(
        [-1.48], abs=0.01
    )


def test_the_two_calibrations_to_returns_fall_on_either_side_of_the_printed_values():
    march = recover_table_4().table.iloc[2:5]
    assert march["per_contract"].tolist() == pytest.approx([1.08, 0.46, 0.20], abs=0.005)
    assert (march["annual_return"] > march["printed"]).all()


def test_table_2s_sigma_is_graded_as_the_paper_computed_it():
    index = annual_index(0)
    computed = ledger("fabozzi", {"ipd": index}).set_index("id")["computed"]
    raw = np.sqrt(np.mean(index.log_returns**2))
    assert computed["fabozzi.table-2-sigma"] == pytest.approx(raw)


def quarterly_index(weights, season=0.0):
    returns = lfilter([1], weights, np.random.default_rng(0).normal(0, 0.01, 105))
    returns += season * np.tile([1, 1, -1, -1], 27)[:105]
    periods = pd.period_range("1983Q1", "2009Q1", freq="Q")
    return {"nationwide": PriceIndex(pd.Series(np.exp(returns.cumsum()), periods))}


def test_a_relative_can_disagree_and_seasons_do_not_pass_for_momentum():
    assert relatives.halifax_positive(quarterly_index([1, -0.8])).value > 0
    alternating = relatives.halifax_positive(quarterly_index([1, 0.8]))
    assert alternating.value < -1.96 * alternating.standard_error
    assert not relatives.halifax_significant(quarterly_index([1], season=0.05)).holds
