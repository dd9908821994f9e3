"""The synthesis's prior for each sector, and for an index that includes its income."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Market, PriceIndex, read_index
from replication.comparison import backtest, compare, nesting_gaps
from replication.models.synthesis import Prior, Synthesis, fit

INCOMES = {"residential": 0.05, "commercial": 0.07}
YEARS = np.array([0.5, 1, 5, 10])


@pytest.fixture(scope="module")
def market():
    return Market.load(read_index("case-shiller-10", frequency="Q"), rates="treasury", as_of="2008")


def with_income(market, income):
    growth = np.exp(income * np.arange(len(market.index)) / 4)
    return replace(market, index=PriceIndex(market.index.levels * growth), income_yield=0.0)


@pytest.mark.parametrize(("sector", "income"), INCOMES.items())
def test_a_total_return_is_priced_as_its_price_index_with_the_income_reinvested(
    market, sector, income
):
    prices = replace(market, sector=sector, income_yield=income)
    totals = replace(with_income(prices, income), total_return=True)
    plain, total = Synthesis.fit(prices), Synthesis.fit(totals)
    units = total.market.spot / plain.market.spot * np.exp(income * YEARS)
    assert total.forecast(YEARS).mean == pytest.approx(plain.forecast(YEARS).mean + income * YEARS)
    assert total.forward(YEARS) == pytest.approx(units * plain.forward(YEARS))
    assert total.option("put", YEARS, 150 * units) == pytest.approx(
        units * plain.option("put", YEARS, 150)
    )
    assert nesting_gaps(totals)["synthesis"] < 1e-9


@pytest.mark.parametrize("sector", INCOMES)
@pytest.mark.parametrize("total_return", [False, True])
def test_the_backtest_takes_the_prior_that_is_priced(market, sector, total_return):
    own = replace(market, sector=sector, total_return=total_return)
    last = backtest(own, [1], models=["synthesis"]).forecasts.query("model == 'synthesis'").iloc[-1]
    then = own.as_of(last["origin"])
    alone = fit(then.index, Prior.for_sector(sector, total_return)).forecast([1])
    for found in (alone, Synthesis.fit(then).forecast(1)):
        assert [last["log_mean"], last["log_deviation"]] == pytest.approx(
            [found.mean[0], found.deviation[0]]
        )


def test_compare_takes_a_sector_or_keeps_the_markets(market, command):
    commercial = replace(market, sector="commercial")
    houses, told, kept, undone = (
        compare(own, [3], sector=sector)
        for own, sector in [
            (market, None),
            (market, "commercial"),
            (commercial, None),
            (commercial, "residential"),
        ]
    )
    assert (told.assumptions["sector"], undone.assumptions["sector"]) == tuple(INCOMES)[::-1]
    pd.testing.assert_frame_equal(told.prices, kept.prices)
    pd.testing.assert_frame_equal(houses.prices, undone.prices)
    dearer = (told.table("put") - houses.table("put")).loc[3]
    assert dearer.pop("synthesis") > 0
    assert not dearer.any()
    printed = command("compare", "case-shiller-10", "--sector", "commercial", "--json")[1]
    assert json.loads(printed)["assumptions"]["sector"] == "commercial"
    with pytest.raises(InputError, match="sector must be"):
        compare(market, sector="farms")


@pytest.mark.parametrize(
    ("name", "is_commercial"),
    [
        *((name, True) for name in ("ncreif_npi", "IPD All Property", "NTBIPrice Index")),
        *((name, True) for name in ("Capital Return", "London offices", "Warehouses", "RCA CPPI")),
        ("Non-residential buildings", True),
        *((name, False) for name in ("Central Statistics Office", "MSCI Residential", "Crewe")),
    ],
)
def test_a_commercial_name_under_the_residential_prior_is_pointed_out(market, name, is_commercial):
    named = replace(market, index=replace(market.index, name=name))
    found = Synthesis.fit(named).fit_warnings(5)
    assert ["sector='commercial'" in each for each in found] == [True] * is_commercial
    assert not Synthesis.fit(replace(named, sector="commercial")).fit_warnings(5)


@pytest.mark.parametrize(
    ("sector", "total_return", "words"),
    [
        ("residential", False, "house prices, expects 3.7%"),
        ("residential", True, "total returns on housing, expects 8.7%"),
        ("commercial", False, "commercial property prices, expects 3.7%"),
        ("commercial", True, "total returns on commercial property, expects 10.7%"),
    ],
)
def test_unusual_growth_is_judged_by_the_prior_in_use(market, sector, total_return, words):
    own, income = replace(market, sector=sector, total_return=total_return), INCOMES[sector]
    usual, fast = (with_income(own, income * total_return + more) for more in (0, 0.05))
    assert not Synthesis.fit(usual).fit_warnings(5)
    assert words in Synthesis.fit(fast).fit_warnings(5)[0]


def test_the_incomes_are_those_of_the_publishers_files(publishers):
    def income(name, total, capital):
        table = pd.read_excel(publishers / name, engine="openpyxl")
        return (np.log1p(table[total]) - np.log1p(table[capital])).mean()

    found = {
        "residential": income("JSTdatasetR6.xlsx", "housing_tr", "housing_capgain"),
        "commercial": 4
        * income("ncreif_npi_returns_2021-03.xlsx", "Total Return", "Capital Return"),
    }
    for sector, mean in found.items():
        added = Prior.for_sector(sector, True).growth - Prior.for_sector(sector).growth
        assert added == pytest.approx(round(200 * mean) / 200)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Prior.for_sector("farms"), "sector must be"),
        (lambda: Prior(fast_share=1.2), "fast_share"),
        (lambda: Prior(width=0), "width"),
    ],
)
def test_a_bad_prior_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
