from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, Market, PriceIndex, read_index
from replication._studies.ipd_swaps import gilt_curve, remaining_ipd_swaps, restated_ipd_swaps
from replication.comparison import (
    attribution,
    bootstrap_bands,
    compare,
    forward_history,
    forward_moves,
    nesting_gaps,
    range_breaches,
    turning_points,
)
from replication.indices import Quotes
from replication.rates import RateHistory

YEARS = np.arange(1, 11)


@pytest.fixture(scope="module")
def market():
    return Market.load(as_of="2006-06")


@pytest.fixture(scope="module")
def result(market):
    return compare(market)


def test_the_benchmark_is_cash_and_carry():
    found = compare(Market.load(rate=0.04, income_yield=0.01))
    assert np.allclose(found.table("forward")["cash_and_carry"], 100 * np.exp(0.03 * YEARS))
    assert (found.table("swap_spread")["cash_and_carry"] == 0).all()


def test_options_obey_parity_with_each_models_own_forward(market, result):
    gap = result.table("call") - result.table("put")
    forwards = result.table("forward")[gap.columns]
    assert list(gap)[:3] == ["cash_and_carry", "fabozzi", "van_bragt"]
    assert np.allclose(gap, (forwards - 100).mul(market.curve.discount(YEARS), axis=0), atol=1e-8)


def test_each_spread_makes_its_swap_worth_nothing(market, result):
    discounts = market.curve.discount(np.arange(6))
    for model, forwards in result.table("forward").items():
        total = np.r_[100, forwards[:5]] * np.exp(market.income_yield * np.arange(6))
        paid = discounts[:-1] / discounts[1:] - 1 + result.table("swap_spread").at[5, model]
        assert discounts[1:] @ (np.diff(total) - paid * total[:-1]) == pytest.approx(0, abs=1e-9)


def test_geltner_fisher_carries_the_unsmoothed_level_forward():
    market = Market.load(rate=0.04, income_yield=0)
    found = compare(market, [50], fit="annual")
    weight, last = found.assumptions["parameters"]["geltner_fisher"].values()
    # In the end the index shows today's market, less the lag of growth at the riskless rate.
    expected = 100 * np.exp(0.04 * 50 + (1 - weight) / weight * (last - 0.04))
    assert found.table("forward").at[50, "geltner_fisher"] == pytest.approx(expected)


def test_van_bragt_continues_its_own_rule():
    market = Market.load(rate=0.04, income_yield=0.01)
    found = compare(market, [1], fit="annual")
    own = found.assumptions["parameters"]["van_bragt"]
    levels = market.index.levels.to_numpy()[[-1, -13, -25]]
    now, one, two = 100 * levels / levels[0] * np.exp(0.03 * np.arange(3))
    change = own["lag_1"] * (now - one) + own["lag_2"] * (one - two)
    assert found.table("forward").at[1, "van_bragt"] == pytest.approx(np.exp(0.03) * (now + change))


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.floats(-0.01, 0.1), st.floats(0, 0.06), st.floats(0, 0.06), st.integers(0, 99))
def test_stripped_models_collapse_to_cash_and_carry(made_up, rate, income, premium, seed):
    index = made_up("1970Q1", "2010Q4", "Q", seed)
    gaps = nesting_gaps(Market(index, RateHistory.flat(rate), income, premium))
    assert len(gaps) >= 5
    assert gaps.max() < 1e-8


def test_prices_do_not_depend_on_the_index_base(market, result):
    rebased = replace(market, index=PriceIndex(market.index.levels * 937))
    columns = ["value", "lower", "upper"]
    pd.testing.assert_frame_equal(compare(rebased).prices[columns], result.prices[columns])


@pytest.mark.parametrize("contract", ["forward", "swap_spread", "put", "call"])
def test_attribution_runs_from_the_benchmark_to_each_price(market, result, contract):
    steps, prices = attribution(market, contract, 5), result.table(contract).loc[5]
    assert np.allclose(steps["cash and carry"], prices["cash_and_carry"])
    assert np.allclose(steps.drop(columns="price").sum(axis=1), prices[steps.index])


def test_without_a_premium_none_is_attributed(market):
    steps = attribution(replace(market, risk_premium=0), "forward", 5)
    assert np.allclose(steps["risk premium"], 0)
    assert steps.at["van_bragt", "rates"] == pytest.approx(0)


def test_a_model_that_cannot_price_says_why(made_up):
    prices = compare(Market.load(made_up("2018-01", "2020-12")), [1, 1.5]).prices
    unpriced = prices[prices[["value", "upper"]].isna().all(axis=1)]
    assert unpriced["note"].notna().all()
    assert "6 years" in unpriced.query("model == 'fabozzi'")["note"].iloc[0]
    assert prices.query("model == 'syz_vanini' and contract == 'forward'")["lower"].notna().all()


def test_a_lower_bound_that_does_not_exist_is_not_a_number():
    prices = compare(Market.load(risk_premium=0.08), [40]).prices
    row = prices.query("model == 'syz_vanini' and contract == 'forward'").iloc[0]
    assert np.isnan(row["lower"])
    assert "does not exist" in row["note"]


def test_bootstrap_bands_are_seeded_and_shrink_with_more_data(made_up):
    def widths(start, seed=0):
        market = Market.load(made_up(start, "2020", "Y"))
        bands = bootstrap_bands(market, "put", 3, samples=40, seed=seed)
        return (bands["95%"] - bands["5%"])["van_bragt"]

    assert widths("1990") == widths("1990") != widths("1990", seed=1)
    assert widths("1700") < widths("1990")


def test_models_fitted_to_quotes_meet_them():
    quotes = Quotes.halifax()
    found = compare(Market.load(income_yield=0.05, as_of="2008-12"), [1, 3, 5], quotes)
    table = quotes.on("2008-12-31").table
    quoted, forwards = (100 * table["mid"] / table["spot"]).to_numpy(), found.table("forward")
    for model in ("cash_and_carry", "geltner_fisher", "fabozzi", "van_bragt", "synthesis"):
        assert np.allclose(forwards[model], quoted)
    # The narrowest range that holds every quote touches one of them.
    assert np.allclose(found.table("forward", "lower").sub(quoted, axis=0).max(), 0, atol=1e-6)


def test_quotes_from_after_the_valuation_date_are_refused(market):
    with pytest.raises(InputError, match="no quote is dated 2006-06"):
        compare(market, [1], Quotes.halifax())


def test_restated_ipd_swaps_are_worth_what_the_quoted_ones_were():
    quoted, restated = Quotes.ipd_swaps().table["mid"], restated_ipd_swaps().table["mid"]
    discounts = gilt_curve().discount(np.arange(6))
    for years in range(1, 6):
        remaining = restated[years - 1] * discounts[1 : years + 1].sum()
        assert quoted[0] + remaining == pytest.approx(quoted[years] * discounts[: years + 1].sum())
    market = Market.load(as_of="2008-12", total_return=True)
    forwards = compare(market, range(1, 6), Quotes.ipd_swaps()).table("forward")["fabozzi"]
    assert np.allclose(forwards, remaining_ipd_swaps()["forward"])


def test_later_data_change_no_earlier_price():
    index, rates = read_index("case-shiller-10", end="2000-12"), RateHistory.treasury()
    levels, yields = index.levels.copy(), rates.yields.copy()
    levels["1999-01":] *= np.linspace(0.9, 0.5, 24)
    yields["1999-01":] += 0.02
    markets = Market(index, rates), Market(PriceIndex(levels), replace(rates, yields=yields))
    real, altered = (
        forward_history(each, [1, 5]).drop(columns=["actual", "note"]) for each in markets
    )
    earlier = real["date"] < pd.Period("1999-01")
    assert earlier.any()
    pd.testing.assert_frame_equal(real[earlier], altered[earlier], check_exact=True)
    assert (real["value"] != altered["value"])[~earlier].all()
    before = (compare(each.as_of("1998-12"), [3]).prices for each in markets)
    pd.testing.assert_frame_equal(*before, check_exact=True)


def test_breaches_name_the_side():
    rows = [("geltner_fisher", 80), ("fabozzi", 100), ("van_bragt", 115)]
    history = pd.DataFrame(
        [{"model": model, "value": value} for model, value in rows]
        + [{"model": "lizieri", "lower": 90, "upper": 110}]
        + [{"model": "syz_vanini", "lower": 70, "upper": 120}]
    ).assign(date=1, maturity=5)
    assert list(range_breaches(history, 5).loc[1]) == [-1, 0, 1, 0, 0, 0]


def test_turning_points_are_the_2006_peak_and_the_2009_trough():
    found = turning_points(Market.load())
    assert list(map(str, found.values())) == ["2006-06", "2009-04", "2022-08"]


@pytest.mark.parametrize(
    ("date", "forward", "side"), [("2008-09", 30, "below"), ("2009-06", 154, "above")]
)
def test_a_wild_price_is_flagged_and_not_clipped(date, forward, side):
    prices = compare(Market.load(as_of=date), [5], fit="annual").prices.query(
        "model == 'van_bragt'"
    )
    assert prices["value"].iloc[0] == pytest.approx(forward, abs=0.5)
    assert all(f"{side} the Syz–Vanini bounds" in each[0] for each in prices["warnings"])


def test_a_sound_fit_has_no_warning(made_up):
    prices = compare(Market.load(made_up("1900", "2020", "Y")), [1, 3]).prices
    assert prices.query("model != 'fabozzi'")["warnings"].sum() == []


def test_a_nearly_explosive_fit_is_flagged_inside_the_bounds():
    years = pd.period_range("1990", "2020", freq="Y")
    wave = (
        0.03 + 0.03 * np.sin(np.arange(-30, 1) / 3) + np.random.default_rng(0).normal(0, 1e-3, 31)
    )
    market = Market.load(PriceIndex(pd.Series(np.exp(wave.cumsum()), years)))
    row = compare(market, [1], fit="annual").prices.query("model == 'van_bragt'").iloc[0]
    assert "nearly explosive" in row["warnings"][0]


def test_japans_pull_to_trend_is_flagged(publishers):
    options = {"where": {"country_code": "JP"}}
    market = Market.load(
        publishers / "bis_nominal_index_long.csv", options, rate=0.005, as_of="2002Q4"
    )
    for fit in ("annual", "best"):
        row = compare(market, [5], fit=fit).prices.query("model == 'fabozzi'").iloc[0]
        assert "above the Syz–Vanini bounds" in row["warnings"][0]


def test_every_paper_prices_eighteen_months(market):
    prices = compare(market, [1.5]).prices.query("contract in ('forward', 'swap_spread')")
    assert prices[["value", "lower"]].notna().any(axis=1).all()


def test_a_stub_period_earns_its_share_of_the_spread(market):
    found, dates = compare(market, [1, 1.5]), np.array([0, 1, 1.5])
    discounts = market.curve.discount(dates)
    total = np.r_[100, found.table("forward")["van_bragt"]] * np.exp(market.income_yield * dates)
    spread = found.table("swap_spread").at[1.5, "van_bragt"] * np.array([1, 0.5])
    paid = (discounts[:-1] / discounts[1:] - 1 + spread) * total[:-1]
    assert discounts[1:] @ (np.diff(total) - paid) == pytest.approx(0, abs=1e-9)


def test_unpublished_levels_change_no_price(market):
    levels = market.index.levels.copy()
    levels.iloc[-2:] *= 0.7
    real, altered = (
        compare(each, [1], publication_lag=2)
        for each in (market, replace(market, index=PriceIndex(levels)))
    )
    pd.testing.assert_frame_equal(real.prices, altered.prices, check_exact=True)
    assert real.assumptions["last_published"] == "2006-04"


def test_quotes_are_met_whatever_the_lag():
    market = Market.load(as_of="2008-12")
    now, lagged = (
        compare(market, [1, 5], Quotes.halifax(), publication_lag=lag).table("forward")
        for lag in (0, 2)
    )
    assert np.allclose(now[["cash_and_carry", "fabozzi"]], lagged[["cash_and_carry", "fabozzi"]])


def test_the_history_holds_compares_own_prices_and_moves():
    market = Market.load(read_options={"frequency": "Q", "start": "1997"}, as_of="2009-06")
    history = forward_history(market, [5], fit="annual")
    last = compare(market, [5], fit="annual").prices.query("contract == 'forward'")
    rows = history[history["date"] == market.index.end]
    assert np.allclose(rows["value"], last["value"], equal_nan=True)
    assert list(rows["warnings"]) == list(last["warnings"])
    moves = history.query("model == 'geltner_fisher'").set_index("date")["value"].diff()
    found = forward_moves(market, fit="annual").loc["geltner_fisher"]
    assert (abs(found["largest"]), found["date"]) == (
        pytest.approx(moves.abs().max()),
        moves.abs().idxmax(),
    )
