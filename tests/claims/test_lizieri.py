"""The reasoning behind the ledger's tolerances and errata for Lizieri et al."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from replication.claims import Licensed, ledger
from replication.claims._papers import lizieri as paper
from replication.claims._relatives import lizieri as relatives
from replication.models import lizieri


@pytest.fixture(scope="module")
def claims():
    return ledger("lizieri").set_index("id")


@pytest.mark.parametrize(("cell", "as_printed"), [("with-√Δt", False), ("as-printed", True)])
@pytest.mark.parametrize(
    ("claim", "side", "years", "effects", "rounding"),
    [
        ("momentum-fourth-year", "buyer", 4, [], 5),
        ("momentum-seller-peak", "seller", 1, [], 0),
        ("buyer-seventh-year", "buyer", 7, lizieri.EFFECTS, 0),
    ],
)
def test_a_tolerance_is_two_errors_of_the_papers_thousand_paths(
    claims, cell, as_printed, claim, side, years, effects, rounding
):
    simulation, paths = lizieri.Simulation(step_as_printed=as_printed), 20_000
    table = lizieri.simulate_window(
        years, simulation, effects=[*effects, "smoothing"], paths=paths, seed=7
    )
    found, row = 1e4 * table[side].loc[years], claims.loc[f"lizieri.{claim}-step-{cell}"]
    papers_error = found["standard_error"] * np.sqrt(paths / 1000)
    assert row["tolerance"] - rounding == pytest.approx(2 * papers_error, rel=0.03)
    assert row["computed"] == pytest.approx(found["mean"], abs=6 * found["standard_error"])


def test_only_the_costs_set_the_width_at_seven_years():
    """So no rule for combining the effects can give limits of 120 bp and zero."""
    widths = [
        np.diff(lizieri.spread_window(7, effects=["transaction_costs", *others]))[0]
        for others in ([], ["cash_flow_timing"], ["execution_time"], lizieri.EFFECTS)
    ]
    assert widths == pytest.approx([0.0237] * 4, abs=1e-4)


def test_the_autocorrelation_is_pearsons_and_significant_on_one_side_only(claims, made_up):
    index = made_up("1975", "2009", "Y")
    returns = index.levels.pct_change()
    test = stats.pearsonr(returns["1981":"2006"], returns["1982":"2007"])
    assert paper.ipd_autocorrelation(Licensed({"ipd": index})) == pytest.approx(test.statistic)
    # Pearson's r in 26 pairs of independent normals has this distribution.
    one_sided = stats.beta(12, 12, loc=-1, scale=2).sf(0.357)
    assert claims.at["lizieri.just-significant", "computed"] == pytest.approx(one_sided)
    assert one_sided < 0.05 < 2 * one_sided < 0.1


@pytest.mark.parametrize(("held", "used"), [((1970, 2010), (1980, 2007)), ((1984, 2006),) * 2])
def test_ipd_and_ncreif_are_compared_over_the_same_years(made_up, held, used):
    ipd, npi = made_up("1975", "2009", "Y"), made_up(*map(str, held), "Y", seed=1)
    ours, theirs = (
        each.levels[str(used[0]) : str(used[1])].pct_change().autocorr() for each in (ipd, npi)
    )
    assert paper.half_of_ncreif(Licensed({"ipd": ipd, "npi": npi})) == pytest.approx(ours / theirs)


def test_a_users_forecasts_for_the_stated_years_are_graded_without_2008(made_up):
    ipd = made_up("1975", "2009", "Y")
    returns = ipd.levels.pct_change()
    rows = [
        (pd.Timestamp(year - ahead, 11, 30), ahead, returns[str(year)] - ahead / 100)
        for year in range(2003, 2008)
        for ahead in (1, 2)
    ]
    table = pd.DataFrame(rows, columns=["date", "maturity", "mid"])
    sources = {"ipd": ipd, "ipf_forecasts": {"source": table, "unit": "fraction"}}
    graded = ledger("lizieri", sources).set_index("id")
    assert graded.at["lizieri.forecast-errors-two-years-out", "computed"] == pytest.approx(0.02)
    assert "no forecast for 2008" in graded.at["lizieri.errors-with-2008-one-year-out", "evidence"]


def test_figure_4s_own_outturns_give_the_same_errors_as_the_other_papers_ipd(chart_readings):
    series = Licensed().with_charts()
    drawn = series["lizieri_2012_figure_4"].set_index("year") / 100
    errors = drawn[["one_year", "two_year"]].sub(drawn["outturn"], axis=0).abs()
    for end in (2007, 2008):
        found = paper.forecast_errors(series, str(end))
        assert found.tolist() == pytest.approx(errors.loc[:end].mean().tolist(), abs=0.002)


@pytest.mark.parametrize("side", ["buyer", "seller"])
@pytest.mark.parametrize(
    ("claim", "bands", "quantile"),
    [
        ("figure-7", "7", True),
        ("rule-for-figure-7", "7", True),
        ("figure-8", "8", True),
        ("figure-10", "8", False),
        ("sum-of-figures", "8", False),
        ("figure-11a", "11a", True),
        ("figure-11b", "11a", False),
    ],
)
def test_a_figures_tolerance_is_four_errors_of_its_own_band(claims, side, claim, bands, quantile):
    lines, z = paper.their_lines(bands), stats.norm.ppf(0.95)
    deviation = (lines[f"{side}_p95"] - lines[f"{side}_p5"]).max() / (2 * z)
    error = deviation / np.sqrt(1000) * (np.sqrt(0.05 * 0.95) / stats.norm.pdf(z)) ** quantile
    row = claims.loc[f"lizieri.{claim}-{side}"]
    assert row["tolerance"] - row["reading_error"] == pytest.approx(4 * error, rel=0.05, abs=0.6)


def test_the_step_as_printed_fits_neither_figure_5_nor_figure_7s_band(claims):
    row = claims.loc["lizieri.figure-5-range"]
    assert abs(paper.figure_5_range(as_printed=True) - row["printed"]) > row["tolerance"]
    ranges = np.ptp(np.random.default_rng(3).normal(0, 0.05, (4000, 40)), axis=1)
    assert row["tolerance"] == pytest.approx(0.01 + 2 * ranges.std(), abs=0.003)
    curves = paper.rule_for_figure_7(as_printed=True)["seller"]
    allowed = claims.at["lizieri.rule-for-figure-7-seller", "tolerance"]
    assert np.abs(curves.ours - curves.theirs).max() > allowed


def test_figure_7_defeats_one_way_costs_and_certainty_equivalents():
    drawn = paper.their_lines("7").loc[1]
    for given in (
        lizieri.Assumptions(selling_cost=0),
        lizieri.Assumptions(acquisition_cost=0),
        lizieri.Assumptions(capital_growth=0.062 - 0.063),
    ):
        limits = 1e4 * np.array(lizieri.spread_window(1, given, ["transaction_costs"]))
        assert np.abs(limits[0] - drawn["seller_mean"]) > 100


def test_the_long_run_return_is_a_compound_average(made_up):
    index = made_up("1975", "2009", "Y")
    row = ledger("lizieri", {"ipd": index}).set_index("id").loc["lizieri.long-run-return"]
    assert (1 + row["computed"]) ** 26 == pytest.approx(index.levels["2006"] / index.levels["1980"])


@pytest.mark.parametrize("claim", [relatives.ipd_autocorrelation, relatives.long_run_return])
def test_a_relatives_standard_error_matches_the_scatter_of_simulated_indices(made_up, claim):
    fits = [claim({"uk_housing": made_up("1970", "2007", "Y", seed)}) for seed in range(100)]
    reported = np.mean([fit.standard_error for fit in fits])
    assert np.std([fit.value for fit in fits]) == pytest.approx(reported, rel=4 / np.sqrt(200))


@pytest.mark.parametrize(("buying", "holds"), [(0.055, True), (0.0375, False), (0.02, False)])
def test_the_lean_is_credited_only_where_buying_costs_more(monkeypatch, buying, holds):
    costs = lizieri.Assumptions(acquisition_cost=buying, selling_cost=0.075 - buying)
    limits = 1e4 * np.array(lizieri.spread_window(np.arange(1, 11), costs, ["transaction_costs"]))
    assert limits[:, 0].mean() > 0  # compounding makes even these lean at one year
    monkeypatch.setattr(paper.working_paper, "_window", lambda *_: limits)
    assert bool(paper.costs_asymmetric().holds) is holds
