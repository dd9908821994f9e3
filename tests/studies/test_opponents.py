import numpy as np
import pandas as pd
import pytest

from replication import InputError, PriceIndex
from replication._studies import opponents
from replication._studies.real_time import forecasts_by_sample, read_releases
from replication.comparison import backtest
from replication.models import synthesis
from replication.models.benchmarks import fat_tailed


@pytest.fixture(scope="module")
def panel(made_up):
    return [made_up(f"{1990 + 3 * n}Q1", "2012Q4", "Q", n, name=f"n{n}") for n in range(2)]


@pytest.fixture(scope="module")
def forecasts(panel):
    return backtest(panel).forecasts


def test_the_combination_averages_the_two_forecasts_quantiles(forecasts):
    both = [forecasts[forecasts["model"] == name] for name in ("damped_trend", "pooled_ar")]
    lower, upper = (
        sum(np.log(f[end].to_numpy() / 100) for f in both) / 2 for end in ("lower", "upper")
    )
    deviation = (upper - lower) / 2 / fat_tailed(np.zeros(1), np.ones(1)).quantile(0.95)
    expected = fat_tailed((lower + upper) / 2, deviation).crps(np.log(both[0]["actual"] / 100))
    assert np.allclose(opponents.combination(forecasts)["crps"], expected)


def test_the_learned_prior_is_the_panels_mean_up_to_the_origin(panel, forecasts):
    rows = opponents.learned_prior(forecasts, panel).query("index == 'n1'")
    rows = rows[rows["origin"] == pd.Period("2005Q3")]
    known = [index.window(end="2005Q3") for index in panel]
    prior = synthesis.Prior(growth=4 * pd.concat([i.log_returns for i in known]).mean())
    growth = np.log(panel[1].levels.iloc[len(known[1]) - 1 + 4 * rows["horizon"]])
    growth -= np.log(known[1].levels.iloc[-1])
    expected = synthesis.fit(known[1], prior).forecast([1, 3, 5]).crps(growth)
    assert np.allclose(rows["crps"], expected, rtol=0.01)


def test_an_interpolated_quarter_is_found(panel):
    levels = panel[0].levels
    filled = (levels.index.quarter == 2) & (levels.index.year < 2000)
    found = opponents.midpoints([PriceIndex(levels.mask(filled).interpolate(), "a"), panel[1]])
    assert list(found.iloc[0]) == ["a", 10, "1990Q2", "1999Q2"]


def releases_of(panel, first_print):
    """Each on its own base, and with its last level off by `first_print` until the next one."""
    releases = []
    for number, end in enumerate(pd.period_range("2011Q2", "2012Q4", freq="Q"), 1):
        own = [number * index.levels[:end] for index in panel]
        for levels in own:
            levels.iloc[-1] *= first_print
        releases.append({f"n{n}": PriceIndex(levels, f"n{n}") for n, levels in enumerate(own)})
    return releases


def test_with_no_revisions_real_time_is_the_backtest(panel, forecasts):
    keys = ["index", "model", "origin", "horizon"]
    expected = forecasts[forecasts["origin"] >= pd.Period("2011Q2")].set_index(keys)["crps"]
    for rows in forecasts_by_sample(releases_of(panel, 1)).values():
        pd.testing.assert_series_equal(rows.set_index(keys)["crps"], expected, check_like=True)


def test_each_sample_sees_and_is_scored_on_its_own_vintage(panel):
    revised, real_time, first_print = (
        rows.query("index == 'n0' and model == 'damped_trend'").iloc[0]
        for rows in forecasts_by_sample(releases_of(panel, 1.02)).values()
    )
    assert first_print["log_mean"] == real_time["log_mean"] != pytest.approx(revised["log_mean"])
    assert real_time["actual"] == revised["actual"] == pytest.approx(first_print["actual"] / 1.02)


def test_releases_keep_the_first_ones_countries_under_one_name(publishers):
    releases = read_releases(publishers / "dallasfed_hpi_vintages.csv.gz")
    assert (len(releases), {len(release) for release in releases}) == (38, {19})


def test_another_file_is_not_taken_for_the_releases(tmp_path):
    (path := tmp_path / "other.csv").write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="Dallas Fed"):
        read_releases(path)
