"""Contracts' values, against `compare`, QuantLib, simulation and identities."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, InsufficientDataError
from replication.comparison import bootstrap_bands, compare
from replication.contracts import Call, CmeFuture, EurexFuture, Forward, Put, Swap
from replication.indices import PriceIndex
from replication.market import Market
from replication.models._registry import PRICERS
from replication.valuation import price

QUICK = {"samples": 0, "risks": False}


@pytest.fixture(scope="module")
def market():
    return Market.load(as_of="2005-12")


@pytest.fixture(scope="module")
def flat():
    return Market.load(as_of="2005-12", rate=0.04, income_yield=0.015)


def row(found, model, position=0):
    return found.values[found.values["model"] == model].iloc[position]


@pytest.mark.parametrize(
    ("frequency", "years", "lag", "fit"),
    [
        ("M", 1.5, 0, "best"),
        ("M", 31 / 12, 2, "best"),
        ("M", 2, 0, "annual"),
        ("Q", 2.25, 2, "best"),
        ("A", 3, 0, "best"),
        ("A", 3, 3, "best"),
    ],
)
def test_price_agrees_with_compare(market, frequency, years, lag, fit):
    market = replace(market, index=market.index.at_frequency(frequency))
    options, expiry = {"fit": fit, "publication_lag": lag}, pd.Period("2005-12") + round(12 * years)
    contracts = [Forward(expiry), Swap(expiry, resetting=True), Put(expiry), Call(expiry)]
    found, prices = price(market, contracts, **QUICK, **options), compare(market, years, **options)
    unit = found.assumptions["spot"] / 100
    columns = {"forward": ("forward", unit), "swap_spread": ("spread", 1)}
    columns |= {"put": ("value", unit), "call": ("value", unit)}
    for model in PRICERS:
        for position, (contract, (name, scale)) in enumerate(columns.items()):
            theirs = prices.prices.query("model == @model and contract == @contract").iloc[0]
            ours, prefix = row(found, model, position), "" if name == "value" else f"{name}_"
            assert list(ours[[name, f"{prefix}lower", f"{prefix}upper"]]) == pytest.approx(
                list(scale * theirs[["value", "lower", "upper"]]), abs=1e-9, nan_ok=True
            ), (model, contract)
            shared = [each for each in ours["warnings"] if "Lizieri" not in each]
            assert contract == "swap_spread" or shared == theirs["warnings"]


def test_the_band_is_compares(market):
    found = price(market, Put("2008-12"), samples=25, risks=False).values.set_index("model")
    bands = bootstrap_bands(market, "put", 3, samples=25) * market.index.levels.iloc[-1] / 100
    assert np.allclose(found.loc[bands.index, ["band_low", "band_high"]], bands[["5%", "95%"]])


def test_a_value_outside_its_band_is_warned_of():
    rows = price(Market.load(risk_premium=0.08), Forward("2062-08"), samples=20).values
    outside = (rows["value"] < rows["band_low"]) | (rows["value"] > rows["band_high"])
    assert outside.any()
    assert list(rows["warnings"].map(lambda each: "outside its own" in " ".join(each))) == list(
        outside
    )


def test_a_totals_band_lets_contracts_offset(market):
    found = price(market, [Forward("2008-12"), Forward("2008-12", units=-1)], samples=20)
    assert row(found, found.use)["band_low"] < row(found, found.use)["band_high"]
    assert np.allclose(
        found.totals.iloc[0][["band_low", "band_high", "value", "delta"]].tolist(), 0
    )


@pytest.mark.parametrize(("kind", "sign"), [(Put, ql.Option.Put), (Call, ql.Option.Call)])
def test_cash_and_carry_options_and_their_risks_are_quantlibs(flat, kind, sign):
    found = price(flat, kind("2007-07", 230, 7), samples=0)
    spot, terms = flat.index.levels.iloc[-1], found.assumptions
    today, days = ql.Date(31, 12, 2005), ql.Thirty360(ql.Thirty360.European)
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today
        income, rate = (ql.FlatForward(today, each, days) for each in (0.015, 0.04))
        volatility = terms["parameters"]["cash_and_carry"]["volatility"]
        process = ql.BlackScholesMertonProcess(
            ql.QuoteHandle(ql.SimpleQuote(spot)),
            *map(ql.YieldTermStructureHandle, (income, rate)),
            ql.BlackVolTermStructureHandle(
                ql.BlackConstantVol(today, ql.NullCalendar(), volatility, days)
            ),
        )
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(sign, 230), ql.EuropeanExercise(ql.Date(31, 7, 2007))
        )
        option.setPricingEngine(ql.AnalyticEuropeanEngine(process))
        risks = option.delta() * spot / 100, option.vega() / 100, option.rho() / 1e4
        expected = 7 * np.array([option.NPV(), *risks])
    ours = row(found, "cash_and_carry")[["value", "delta", "vega", "rho"]]
    assert list(ours) == pytest.approx(expected, rel=1e-4)


def test_a_forward_is_discounted_from_its_payment_and_a_future_not_at_all(flat):
    contracts = [Forward("2007-06", 200, 250, payment) for payment in (None, "2007-12")]
    found = price(flat, [*contracts, CmeFuture("2007-08", 200)], **QUICK)
    gain = 250 * (flat.index.levels.iloc[-1] * np.exp(0.025 * 1.5) - 200)
    assert list(found.table()["cash_and_carry"]) == pytest.approx(gain * np.exp([-0.06, -0.08, 0]))
    values = found.table().to_numpy()
    assert np.allclose(values[0], values[2] * np.exp(-0.06))


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(1, 100), st.floats(120, 400), st.integers(0, 9), st.integers(0, 3))
def test_put_call_parity(market, months, strike, delay, lag):
    expiry = market.index.end + months
    terms = expiry, strike, 1, expiry + delay
    contracts = [Call(*terms), Put(*terms), Forward(*terms)]
    values = price(market, contracts, publication_lag=lag, **QUICK).table().dropna(axis=1)
    call, put, forward = values.to_numpy()
    assert len(call) >= 4 and min(*call, *put) >= 0
    assert np.allclose(call - put, forward)


@pytest.mark.parametrize("resetting", [False, True])
@pytest.mark.parametrize("leg", [{"fixed_rate": 0.06}, {"spread": -0.02}])
@pytest.mark.parametrize("model", ["cash_and_carry", "fabozzi"])
def test_seasoned_swaps_are_worth_their_simulated_cash_flows(made_up, model, leg, resetting):
    """The index swings widely about its trend, so that each year's convexity is material."""
    index = made_up("1970-03", "2020-03", "Q", seed=3)
    cycle = np.exp(0.3 * np.sin(np.arange(len(index)) / 3))
    market = Market.load(PriceIndex(index.levels * cycle), rate=0.03, income_yield=0.02)
    swap = Swap("2023Q4", units=100, start="2018Q2", resetting=resetting, **leg)
    found = price(market, swap, fit="annual", **QUICK)
    own, levels = found.assumptions["parameters"][model], market.index.levels

    times = np.array([-1.75, -0.75, 0.25, 1.25, 2.25, 3.25, 3.75])
    shocks = np.random.default_rng(1).standard_normal((5, 100_000))
    shocks, logs = np.c_[shocks, -shocks], [np.log(levels.iloc[-1])]
    for start, end, shock in zip(np.maximum(times[1:-1], 0), times[2:], shocks, strict=True):
        step = end - start
        if model == "cash_and_carry":
            drift = (0.01 - own["volatility"] ** 2 / 2) * step
            logs.append(logs[-1] + drift + own["volatility"] * step**0.5 * shock)
        else:
            trend = logs[0] - own["gap_to_trend"] + own["trend_growth"] * np.array([start, end])
            rest, kept = trend - market.risk_premium / own["theta"], np.exp(-own["theta"] * step)
            spread = own["sigma"] * np.sqrt((1 - kept**2) / (2 * own["theta"]))
            logs.append(rest[1] + kept * (logs[-1] - rest[0]) + spread * shock)
    path = [levels["2018Q2"], levels["2019Q2"], *np.exp(logs[1:])]
    totals = [level * np.exp(0.02 * time) for level, time in zip(path, times, strict=True)]
    worth = 0
    for at in range(2, len(times)):
        step = times[at] - times[at - 1]
        interest = 0.06 * step if "fixed_rate" in leg else np.expm1(0.03 * step) - 0.02 * step
        notional = 100 * (totals[at - 1] / totals[0] if resetting else 1)
        worth += notional * (totals[at] / totals[at - 1] - 1 - interest) * np.exp(-0.03 * times[at])
    error = np.std(worth.reshape(2, -1).mean(axis=0)) / 100_000**0.5
    assert error < 0.1
    assert row(found, model)["value"] == pytest.approx(worth.mean(), abs=3.5 * error)
    growth = levels.iloc[-1] / totals[1] - 1
    accrued = 100 * growth * (totals[1] / totals[0] if resetting else 1)
    assert found.contracts["accrued"][0] == pytest.approx(accrued)


def test_a_swap_at_its_fair_rate_is_worth_nothing(market):
    swaps = [Swap("2009-06", start="2004-03", payments_per_year=4), Swap(2010, fixed_rate=0.1)]
    found = price(market, swaps, publication_lag=2, **QUICK)
    fair = [
        replace(swaps[0], spread=row(found, found.use)["spread"]),
        replace(swaps[1], fixed_rate=row(found, found.use, 1)["fixed_rate"]),
    ]
    assert np.allclose(price(market, fair, publication_lag=2, **QUICK).table()[found.use], 0)


def test_the_floating_rate_under_way_is_the_one_that_was_fixed(market):
    fixed = np.expm1(market.rates.curve("2005-03").zero_rate(1))
    swaps = [Swap(2008, start="2004-03", current_rate=r) for r in (None, fixed, fixed + 0.01)]
    read, given, higher = price(market, swaps, **QUICK).table()["fabozzi"]
    assert read == pytest.approx(given)
    assert given - higher == pytest.approx(0.01 * market.curve.discount(0.25))


def test_a_eurex_future_is_the_price_of_a_years_return(flat):
    found = price(flat, [EurexFuture("2009-03", 102, 2), EurexFuture("2006-03", 102)], **QUICK)
    assert row(found, "cash_and_carry")["forward"] == pytest.approx(100 * np.exp(0.04))
    assert row(found, "cash_and_carry")["value"] == pytest.approx(1000 * (100 * np.exp(0.04) - 102))
    ratio = PRICERS["fabozzi"].fit(flat).expected_ratio(2, 3)
    assert row(found, "fabozzi")["forward"] == pytest.approx(100 * ratio * np.exp(0.015))
    levels = flat.index.levels
    known = 100 * np.exp(0.015) * levels["2005-12"] / levels["2004-12"]
    assert np.allclose(found.table("forward").iloc[1], known)


def test_a_short_positions_range_is_the_longs_turned_over(market):
    contracts = [kind(2009, units=n) for kind in (Forward, Swap, EurexFuture) for n in (1, -1)]
    found = price(market, contracts, **QUICK)
    lower, upper = (found.table(edge).to_numpy() for edge in ("lower", "upper"))
    carry = found.table()[["cash_and_carry"]].to_numpy()
    assert np.allclose(lower[::2], -upper[1::2])
    assert np.all((lower < carry) & (carry < upper))


def test_a_day_between_periods_uses_only_what_was_published():
    whole, future = Market.load(), CmeFuture("2007-08", 220)
    found = price(whole, future, valuation_date="2006-09-15", publication_lag=2, samples=0)
    assert found.assumptions["last_published"] == "2006-06"
    same = price(whole.as_of("2006-06"), future, valuation_date="2006-09-15", samples=0)
    pd.testing.assert_frame_equal(found.values, same.values)


def test_a_level_that_is_past_but_unpublished_is_still_forecast(market):
    found = price(market, CmeFuture("2006-02", 210), publication_lag=2, samples=0)
    assert row(found, found.use)["delta_latest"] > 0
    assert "already past" in row(found, "lizieri")["note"]
    assert "taken as known" in price(market, CmeFuture("2006-02"), **QUICK).values["warnings"][0][0]


def test_a_payment_on_an_unpublished_level_is_not_left_out_silently(market):
    found = price(market, Swap(2008, start="2003-11"), publication_lag=2, **QUICK)
    assert "payment of 2005-11-30 is taken as made" in found.values["warnings"][0][0]


def test_the_stress_tests(flat):
    whole = Market.load(rate=0.04, income_yield=0.015)
    contracts = [Put("2024-08", 320, 2), Forward("2030-08", 320)]
    found, levels = price(whole, contracts, samples=0), whole.index.levels
    spot, end = levels.iloc[-1], (levels / levels.shift(36)).idxmin()
    assert (
        f"{end - 36} to {end}" in found.stress.query("scenario == 'replay'")["description"].iloc[0]
    )
    after = (found.table() + found.table("replay"))["cash_and_carry"]
    two, three = (spot * levels[at] / levels[end - 36] for at in (end - 12, end))
    assert after.iloc[0] == pytest.approx(2 * (320 - two) * np.exp(-0.08))
    assert after.iloc[1] == pytest.approx((three * np.exp(0.025 * 5) - 320) * np.exp(-0.32))
    assert row(found, "cash_and_carry", 1)["fall"] == pytest.approx(-0.1 * spot * np.exp(-0.12))
    change = found.stress.query("scenario == 'fall' and model == @found.use")["change"].item()
    assert change == pytest.approx(found.table("fall")[found.use].sum())
    assert np.isnan(found.totals.set_index("model").at["geltner_fisher", "value"])
    # A swap's starting level has been fixed, so it does not fall with the index.
    swap = price(flat, Swap(2006, units=100), samples=0)
    assert row(swap, "cash_and_carry")["fall"] == pytest.approx(-10)


def test_a_short_history_falls_back_on_cash_and_carry(made_up):
    short = Market.load(made_up("2019-01", "2020-12"))
    found = price(short, Forward(2022))
    assert found.use == "cash_and_carry"
    assert "too short" in found.notices[-1]
    with pytest.raises(InsufficientDataError, match=r"no model can value put: .*6 years"):
        price(short, Put(2022))


@pytest.mark.parametrize(
    ("contract", "message"),
    [
        (Put("2005-12", 200), "has expired: it was settled on 2005-12-31"),
        (CmeFuture("2005-11", 200), "has expired: it was settled on 2005-11-29"),
        (Put(2007, 100), "a strike of 100 looks to be on another base"),
        (Call(2007, 180_000), "on another base"),
        (EurexFuture(2007, 5), "100 plus a year's return"),
        (Swap(2007, 0.03), "not its rate"),
        (Forward("2007-05", 200), "2007-05, which the index lacks.*2007Q1 and 2007Q2"),
        (Swap(2007, payments_per_year=12), "which the index lacks, being quarterly"),
        (Swap(2007, start=1980, resetting=True), "level of 1980Q4, which the index lacks"),
        (Forward(2070), "beyond 50 years"),
        ([Put(2007), Put(2001), Put(2007, 1, name="x")], r"contract 2: .*\n.*contract 3 \('x'\)"),
        ([], "at least one contract"),
        ("book.csv", "give contracts"),
    ],
)
def test_what_cannot_be_valued_is_named(market, contract, message):
    with pytest.raises(InputError, match=message):
        price(replace(market, index=market.index.at_frequency("Q")), contract)


def test_a_far_strike_can_be_insisted_on(market):
    found = price(market, Call(2007, 100), any_strike=True, **QUICK)
    assert "Check the base" in found.values["warnings"][0][0]
