import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

from replication import InputError, PriceIndex
from replication._studies.countries import bis_indices, bis_scores, jst_indices
from replication.comparison import backtest, calibration, panel_scores


@pytest.fixture(scope="module")
def panel(made_up):
    return [made_up(str(1975 + 5 * seed), "2020", "Y", seed, name=f"n{seed}") for seed in range(3)]


@pytest.fixture(scope="module")
def found(panel):
    return backtest(panel, [1, 3])


def test_every_forecast_counts_once(found):
    rows = found.forecasts.query("horizon == 3")
    total = rows.groupby("model")["crps"].sum()
    pooled = found.panel.set_index(["model", "horizon"]).loc["fabozzi", 3]
    own = found.scores.query("model == 'fabozzi' and horizon == 3")
    assert pooled["crps_ratio"] == pytest.approx(total["fabozzi"] / total["random_walk"])
    assert pooled["median_crps_ratio"] == pytest.approx(own["crps_ratio"].median())
    assert (pooled["origins"], pooled["indices"]) == (own["origins"].sum(), 3)
    assert pooled["wins"] == (own["crps_ratio"] < 1).sum()
    inside = rows.query("model == 'fabozzi'").eval("lower <= actual <= upper")
    assert pooled["coverage"] == inside.mean()


def test_any_model_can_be_the_benchmark_in_any_order_of_rows(found):
    swapped = panel_scores(found.forecasts.sample(frac=1, random_state=0), benchmark="van_bragt")
    one = found.panel.query("model == 'van_bragt'")
    other = swapped.query("model == 'random_walk'")
    assert np.allclose(one["crps_ratio"].to_numpy() * other["crps_ratio"], 1)
    assert np.allclose(one["dm_statistic"].to_numpy(), -other["dm_statistic"])


def test_rows_chosen_by_their_own_score_are_refused(found):
    with pytest.raises(InputError, match="same origins"):
        panel_scores(found.forecasts.query("crps < 0.04"))


def test_a_true_model_is_calibrated_and_a_narrow_one_is_not():
    generator, years = np.random.default_rng(0), pd.period_range("1900", periods=120, freq="Y")
    returns = generator.normal(0, 0.1, (8, 120))
    growing = returns * np.geomspace(0.01, 1, 120)
    true, narrow = (
        calibration(
            backtest(
                [
                    PriceIndex(pd.Series(np.exp(row.cumsum()), years), str(n))
                    for n, row in enumerate(each)
                ],
                [1],
                models=[],
            ).forecasts,
            5,
        )["share"]
        for each in (returns, growing)
    )
    assert np.allclose(true, 0.2, atol=3 * np.sqrt(0.16 / 870))
    assert min(narrow.iloc[[0, -1]]) > 0.28


def test_a_short_or_flat_series_is_reported_and_the_rest_go_on(panel, found, made_up):
    flat = PriceIndex(0 * panel[0].levels + 1, "flat")
    more = backtest([made_up("2015", "2020", "Y", name="short"), flat, *panel], [1, 3])
    reasons = more.skipped.set_index("index")["reason"]
    assert "needs 12 years" in reasons["short"]
    assert "do not vary" in reasons["flat"]
    # A short series joins the pool: nobody knew at the time that it would stay short.
    unpooled = (each.panel.query("model != 'pooled_ar'") for each in (more, found))
    pd.testing.assert_frame_equal(*unpooled)
    pd.testing.assert_frame_equal(backtest([flat, *panel], [1, 3]).panel, found.panel)


def test_frequencies_may_be_mixed(panel, made_up):
    both = backtest([panel[0], made_up("1975Q4", "2020Q4", "Q", 5)], [1], models=[])
    assert both.panel["origins"].item() == 35 + 137
    assert 25 < both.panel["independent_periods"].item() <= 35


@pytest.mark.parametrize("backend", ["threading", "multiprocessing"])
def test_any_back_end_gives_the_same(panel, found, backend):
    with parallel_config(backend=backend):
        pd.testing.assert_frame_equal(backtest(panel, [1, 3], jobs=2).forecasts, found.forecasts)


def test_a_dask_cluster_does_the_work(panel, found):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        distributed.Client(cluster) as client,
        parallel_config(backend="dask"),
    ):
        pd.testing.assert_frame_equal(backtest(panel, [1, 3], jobs=2).forecasts, found.forecasts)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) > 0


def test_the_panels_have_their_countries(publishers):
    bis = bis_indices(publishers / "bis_nominal_index_long.csv")
    assert (len(bis), [index.name for index in bis[:6:2]]) == (57, ["AT", "BE", "BR"])
    starts = {i.name: str(i.start) for i in jst_indices(publishers / "JSTdatasetR6.xlsx")}
    assert (len(starts), starts["France"], starts["Germany"]) == (18, "1870", "1962")


def test_each_split_of_the_record_holds_every_origin_once():
    scores = bis_scores.stored()["scores"].query("model == 'van_bragt' and horizon == 1")
    assert scores.groupby("split")["origins"].sum().nunique() == 1
