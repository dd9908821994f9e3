import numpy as np
import pandas as pd
import pytest
from scipy import signal

from replication import InsufficientDataError, Market, PriceIndex, read_index
from replication.comparison import backtest, hedge_effectiveness, put_outcomes
from replication.models.carry import RandomWalk


def annual(returns):
    years = pd.period_range("1700", periods=len(returns), freq="Y")
    return PriceIndex(pd.Series(np.exp(np.cumsum(returns)), years))


def test_the_random_walk_is_the_expanding_samples_own(made_up):
    index = made_up("1980", "2020", "Y")
    found = backtest(index, [3])
    row = found.forecasts.query("model == 'random_walk'").set_index("origin").loc[pd.Period("2000")]
    known = index.log_returns[:"2000"]
    assert row["log_mean"] == pytest.approx(3 * known.mean())
    assert row["log_deviation"] == pytest.approx(np.sqrt(3) * known.std())
    assert row["actual"] == pytest.approx(100 * index.levels["2003"] / index.levels["2000"])
    assert found.scores.set_index("model").at["random_walk", "origins"] == 41 - 10 - 3


def test_the_true_model_wins_and_is_calibrated():
    shocks = np.random.default_rng(0).normal(0, 0.04, 320)
    scores = backtest(annual(signal.lfilter([1], [1, -0.7], shocks)), [1]).scores.set_index("model")
    true = scores.loc["geltner_fisher"]
    assert true["crps_ratio"] == pytest.approx(np.sqrt(1 - 0.7**2), abs=0.1)
    assert true["coverage"] == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / true["origins"]))
    assert true["dm_statistic"] < 0
    assert true["dm_p_value"] < 0.01


def test_later_data_change_no_earlier_forecast(made_up):
    index = made_up("1990Q1", "2010Q4", "Q")
    levels = index.levels.copy()
    levels["2005Q1":] *= np.linspace(0.9, 0.5, 24)
    columns = ["model", "origin", "horizon", "mean", "lower", "upper"]
    real, altered = (backtest(each).forecasts[columns] for each in (index, PriceIndex(levels)))
    earlier = [table[table["origin"] < pd.Period("2005Q1")] for table in (real, altered)]
    assert len(earlier[0]) > 100
    pd.testing.assert_frame_equal(*earlier, check_exact=True)
    assert not real.equals(altered)


def test_a_failed_fit_is_reported_and_scored_as_a_random_walk():
    noise = np.random.default_rng(0).normal(0, 0.0005, 25)
    index = annual(0.002 * 1.2 ** np.arange(25) + noise)
    found = backtest(index, [1], fit="annual")
    scores, failures = found.scores.set_index("model"), found.failures.query("model == 'van_bragt'")
    assert scores.at["van_bragt", "failed"] == len(failures) > 0
    assert "explosive" in failures["reason"].iloc[0]
    assert scores["origins"].nunique() == 1
    crps = found.forecasts.pivot(index="origin", columns="model", values="crps")
    assert crps.loc[failures["origin"]].eval("van_bragt == random_walk").all()
    assert backtest(index, [1]).failures.empty


def test_workers_change_nothing(made_up):
    panel = [made_up("1995", "2020", "Y", seed, name=str(seed)) for seed in range(2)]
    one, two = (backtest(panel, [1], jobs=jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one.scores, two.scores)
    assert set(one.scores_after_papers["origins"]) == {9}


def test_a_short_index_is_refused(made_up):
    with pytest.raises(InsufficientDataError, match="needs 12 years"):
        backtest(made_up("2010", "2020", "Y"))


def test_a_forward_hedges_its_own_index_and_not_an_unrelated_one():
    generator = np.random.default_rng(0)
    own, other = (annual(generator.normal(0.03, 0.05, 110)) for _ in range(2))
    removed = hedge_effectiveness(Market.load(own), [own, PriceIndex(other.levels, "other")])
    same, unrelated = removed["published index", "one for one"]
    assert same > 0.9
    assert unrelated < 0


def test_a_put_pays_the_discounted_fall():
    index = read_index("case-shiller-10", frequency="A")
    paid = put_outcomes(Market.load(index, rate=0.05), years=3)["payoff"]
    fall = 1 - index.levels["2009"] / index.levels["2006"]
    assert paid["2006"] == pytest.approx(100 * fall * np.exp(-0.15))
    assert paid["2000"] == 0


def test_momentum_that_is_known_in_advance_is_no_risk():
    market = Market.load()
    own = hedge_effectiveness(market, [market.index])
    assert own["published index", "one for one"].iloc[0] == pytest.approx(1)


def test_the_lag_adjusted_ratio_hedges_the_market_behind_the_index():
    shocks = np.random.default_rng(0).normal(0, 0.1, (8, 300))
    indices = [annual(returns) for returns in signal.lfilter([0.5], [1, -0.5], shocks)]
    found = [hedge_effectiveness(Market.load(each), [each], method="annual") for each in indices]
    removed = pd.concat(found)["unsmoothed value"].mean()
    # Half of a move reaches the index in a year, so one for one leaves a quarter of the variance.
    assert removed["one for one"] == pytest.approx(0.75, abs=0.08)
    assert removed["lag-adjusted"] > 0.95


def test_a_publication_lag_hides_the_latest_levels(made_up):
    index = made_up("1995-01", "2008-12")
    levels = index.levels.copy()
    levels["2006-05":] *= 0.8
    real, altered = (
        backtest(each, [1], publication_lag=2).forecasts.set_index("origin")
        for each in (index, PriceIndex(levels))
    )
    changed = (real["mean"] != altered["mean"]).groupby("origin").any()
    assert str(changed.idxmax()) == "2006-07"
    assert np.allclose(
        real.loc["2006-03", "actual"], 100 * levels["2007-03"] / 0.8 / levels["2006-01"]
    )


def test_the_annual_fit_gives_the_first_editions_scores():
    scores = backtest(read_index("case-shiller-10"), fit="annual", models=["van_bragt"]).scores
    ratios = scores.query("model == 'van_bragt'")["crps_ratio"]
    assert list(ratios.round(2)) == [0.90, 1.13, 1.18]


def test_blocks_of_origins_change_nothing(made_up, monkeypatch):
    index = made_up("1990Q1", "2010Q4", "Q")
    whole = backtest(index).forecasts
    monkeypatch.setattr("replication.comparison.backtesting._BLOCK", 700)
    pd.testing.assert_frame_equal(backtest(index).forecasts, whole)


@pytest.mark.parametrize(
    ("own", "asked", "seen"),
    [
        (None, {}, ("residential", False, 0.0067)),
        (None, {"sector": "commercial"}, ("commercial", False, 0.0067)),
        (None, {"total_return": True}, ("residential", True, 0)),
        ({"sector": "commercial", "total_return": True}, {}, ("commercial", True, 0)),
        ({"total_return": True}, {"total_return": False}, ("residential", False, 0.0067)),
        ({"income_yield": 0.05}, {"total_return": False}, ("residential", False, 0.05)),
    ],
)
def test_the_sector_and_the_kind_of_return_reach_the_models(own, asked, seen):
    kinds = set()

    class Spy(RandomWalk):
        name = "spy"

        @classmethod
        def fit(cls, market):
            kinds.add((market.sector, market.total_return, market.income_yield))
            return cls(market)

    index = read_index("case-shiller-10", frequency="A")
    backtest(index if own is None else Market.load(index, **own), [1], models=[Spy], **asked)
    assert kinds == {seen}
