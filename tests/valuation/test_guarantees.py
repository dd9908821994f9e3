"""Guarantees and average-rate options, against QuantLib, simulation and identities."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from replication import InputError, Market, read_index
from replication.contracts import (
    AverageCall,
    AveragePut,
    Forward,
    Gompertz,
    Guarantee,
    Put,
    read_exits,
)
from replication.models.synthesis import Synthesis
from replication.valuation import price

QUICK = {"risks": False, "samples": 0}
EXITS = np.array([0, 0.1, 0, 0, 0.2] + [0] * 14 + [0.3] + [0] * 9 + [0.4])
LOAN = Guarantee(300_000, 140_000, 0.055, EXITS)
STRIKES = 140_000 * 1.055 ** np.arange(1, 31)


@pytest.fixture(scope="module")
def market():
    return Market.load(read_index("case-shiller-10", frequency="Q"), rates="treasury")


def blacks(market, yearly_yield, volatility):
    def put(years):
        discount = market.curve.discount(years)
        forward = 300_000 * np.exp(-yearly_yield * years) / discount
        deviation = volatility * years**0.5
        return ql.blackFormula(ql.Option.Put, STRIKES[years - 1], forward, deviation, discount)

    return EXITS @ [put(years) for years in range(1, 31)]


def test_it_is_a_strip_of_puts_in_every_model(market):
    points = 300_000 / market.index.levels.iloc[-1]
    strip = [
        Put(market.index.end + 4 * (at + 1), STRIKES[at] / points, points * EXITS[at])
        for at in np.flatnonzero(EXITS).tolist()
    ]
    whole, parts = (price(market, each, any_strike=True, samples=0) for each in (LOAN, strip))
    pd.testing.assert_frame_equal(whole.totals, parts.totals)


@pytest.mark.parametrize("own", [0, 0.09])
def test_cash_and_carry_and_the_regulator_are_quantlibs_black(market, own):
    options = {"volatility": 0.07, "deferment_rate": 0.01, "deferment_volatility": 0.13}
    found = price(market, replace(LOAN, house_volatility=own), **options, **QUICK).table().iloc[0]
    expected = blacks(market, market.income_yield, np.hypot(0.07, own)), blacks(market, 0.01, 0.13)
    assert (found["cash_and_carry"], found["regulator"]) == pytest.approx(expected, rel=1e-7)


def test_the_regulator_needs_no_history_and_ignores_a_lag(market):
    short = replace(market, index=market.index.window(start="2021"))
    options = {"use": "regulator", "deferment_rate": 0.01, "volatility": 0.13}
    found = price(short, LOAN, publication_lag=3, **options)
    assert found.value == pytest.approx(blacks(market, 0.01, 0.13))


def test_a_house_that_strays_is_simulated_to_the_same_value(market):
    generator, years = np.random.default_rng(0), np.arange(1, 31)
    index = Synthesis.fit(market).simulate(120, 40_000, generator, "pricing")[:, 3::4]
    own = np.exp(generator.normal(-(0.1**2) / 2, 0.1, index.shape).cumsum(axis=1))
    house = 300_000 * index / market.index.levels.iloc[-1] * own
    costs = np.maximum(STRIKES - house, 0) @ (EXITS * market.curve.discount(years))
    found = price(market, replace(LOAN, house_volatility=0.1), **QUICK)
    assert found.value == pytest.approx(costs.mean(), abs=3 * costs.std() / 200)
    assert found.value - price(market, LOAN, **QUICK).value > 10 * costs.std() / 200


@pytest.mark.parametrize("own", [0, 0.08])
def test_a_large_book_is_within_a_millionth_of_each_house(market, own):
    shares = np.random.default_rng(0).uniform(0.1, 0.9, 400)
    book = [Guarantee(1e6, 1e6 * s, 0.06, EXITS, house_volatility=own) for s in shares]
    many, few = (price(market, each, **QUICK).table() for each in (book, book[:3]))
    assert np.allclose(many[:3], few, rtol=0, atol=1)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(55, 100), st.floats(75, 95), st.floats(6, 14), st.floats(0, 0.05))
def test_exits_are_the_integral_of_the_force(age, mode, dispersion, other):
    def alive(years):
        force = quad(
            lambda x: other + np.exp((x - mode) / dispersion) / dispersion, age, age + years
        )
        return np.exp(-force[0])

    exits = Gompertz(mode, dispersion, other).exits(age)
    assert (sum(exits), exits[0]) == pytest.approx((1, 1 - alive(1)))
    assert sum(exits[2:]) == pytest.approx(alive(2), abs=1e-6)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"exits": [0.5, 0.9]}, "sum to 1.4, above one"),
        ({"exits": [0.01] * 60}, "run for 60 years"),
        ({"exits": []}, "for each year"),
        ({"roll_up": 6}, "0.06 is 6%"),
        ({"house": 0}, "house must be above zero"),
    ],
)
def test_bad_terms_are_refused(terms, cause):
    with pytest.raises(InputError, match=cause):
        replace(LOAN, **terms)


def test_a_seasoned_average_is_quantlibs():
    market = Market.load(read_index("case-shiller-10", frequency="Q"), rate=0.03)
    options = {"models": ["cash_and_carry"], "volatility": 0.15}
    found = price(market, AveragePut("2024Q2", 330, start="2021Q4"), **options, **QUICK).totals
    # Thirty-day months make each quarter a quarter of a year, as ours are.
    today, count = ql.Date(15, 6, 2022), ql.Thirty360(ql.Thirty360.BondBasis)
    ql.Settings.instance().evaluationDate = today
    income, rate = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, count)) for r in (0.0067, 0.03)
    )
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(market.index.levels.iloc[-1])),
        income,
        rate,
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.15, count)),
    )
    dates = [today + ql.Period(3 * quarter, ql.Months) for quarter in range(1, 9)]
    payoff = ql.PlainVanillaPayoff(ql.Option.Put, 330), ql.EuropeanExercise(dates[-1])
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, market.index.levels[-3:].sum(), 3, dates, *payoff
    )
    option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(process, "ld", requiredSamples=2**15))
    assert found["value"][0] == pytest.approx(option.NPV(), abs=3 * found["standard_error"][0])
    assert found["standard_error"][0] < 0.01 * option.NPV()


def test_averages_obey_parity_and_one_level_is_the_european(market):
    dates = pd.period_range("2022Q1", "2024Q1", freq="Q")
    book = [each("2024Q1", 320, start=dates[0]) for each in (AverageCall, AveragePut)]
    book += [AveragePut("2024Q1", 320, start="2024Q1"), Put("2024Q1", 320)]
    book += [Forward(date, 320, 1 / len(dates), "2024Q1") for date in dates]
    found = price(market, book, publication_lag=3, **QUICK)
    values = found.table().drop(columns="geltner_fisher").to_numpy()
    assert np.allclose(values[0] - values[1], values[4:].sum(axis=0))
    errors = found.table("standard_error").to_numpy()[2]
    assert np.all(np.abs(values[2] - values[3]) < 4 * errors)


def test_an_average_pays_on_the_levels_that_came(market):
    mean = market.index.levels["2008Q1":"2009Q4"].mean()
    paid = AveragePut("2009Q4", 200, 3, start="2008Q1").cash_flows(market)
    assert list(paid) == pytest.approx([3 * (200 - mean)])


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("year,probability\n1,0.25\n2,0.75\n", None),
        ("year,probability,,\n1,0.25,,\n2,0.75,,\n", None),
        ("year,probability,care\n1,0.25,0.1\n2,0.75,0.1\n", "the column 'care'"),
        ("age,year,probability,care\n70,1,0.25,0\n71,2,0.75,0\n", "the columns 'age', 'care'"),
        ("year,probability,\n1,0.25,\n2,0.75,0.1\n", "the column 'column C'"),
        ("year,probability\n1,0.25\n2,0.75\nTotal,1\n", "1 total, as in row 4"),
        ("year,probability\n1,0.25\n2,0.75\nSource: our own table\n", "the text from row 4 on"),
    ],
)
def test_what_a_file_of_exits_holds_besides_is_named(tmp_path, text, left_out):
    (tmp_path / "exits.csv").write_text(text)
    exits = read_exits(tmp_path / "exits.csv")
    assert exits == (0.25, 0.75)
    assert exits.notices == (f"The exits in exits.csv: Left out {left_out}.",) * bool(left_out)
    assert pickle.loads(pickle.dumps(exits)).notices == exits.notices


@pytest.mark.parametrize(
    "flags",
    [
        "--contract guarantee --house 300000 --loan 140000 --roll-up 0.05 --exits exits.csv",
        "--portfolio loans.csv --exits exits.csv",
        "--portfolio own.csv",
    ],
)
def test_a_valuation_repeats_the_exits_notice_once(command, tmp_path, monkeypatch, flags):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exits.csv").write_text("year,probability,care\n1,0.25,0.1\n2,0.75,0.1\n")
    (tmp_path / "loans.csv").write_text("house,loan,roll-up\n" + "300000,140000,0.05\n" * 2)
    (tmp_path / "own.csv").write_text(
        "house,loan,roll-up,exits\n" + "300000,140000,0.05,exits.csv\n" * 2
    )
    status, printed, said = command(
        "price", "case-shiller-10", "--models", "cash_and_carry", "--json", *flags.split()
    )
    notice = "The exits in exits.csv: Left out the column 'care'."
    assert status == 0
    assert said.count(notice) == json.loads(printed)["notices"].count(notice) == 1
