"""Sensitivities and stress tests, against repricing and against what then happened."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Market, read_index
from replication.comparison import backtest
from replication.contracts import Call, CmeFuture, Forward, Put, Swap
from replication.indices import Quotes
from replication.models import MarketSnapshot
from replication.valuation import _replay, price
from replication.valuation._engine import Engines
from replication.valuation._positions import as_portfolio, booked

TWO = {"models": ["cash_and_carry", "synthesis"], "samples": 0}


@pytest.fixture(scope="module")
def market():
    return Market.load(rate=0.03)


@pytest.mark.parametrize("resetting", [False, True])
@pytest.mark.parametrize(
    "day", ["2021-12-31", "2022-01-14", "2022-01-31", "2022-02-28", "2022-03-30"]
)
def test_a_live_swap_loses_in_a_fall_whatever_is_unpublished(market, day, resetting):
    swap = Swap("2025-12", units=1e7, start="2020-12", payments_per_year=4, resetting=resetting)
    found = price(market, swap, valuation_date=day, publication_lag=2, **TWO).totals
    notional = 1e7 * (1.2 if resetting else 1)
    assert np.allclose(found["fall"], -0.1 * notional, rtol=0.08)
    assert np.allclose(found["delta"], -found["fall"] / 10)


def test_no_shock_moves_a_level_that_is_past(market):
    past = [Forward("2022-07", 300, 1, "2022-09"), Put("2022-07", 340, 1, "2022-09")]
    found = price(market, past, publication_lag=2, **TWO).values
    assert (found[["delta", "fall"]] == 0).all(axis=None)
    assert (found["delta_latest"].abs() > 2).all()


@pytest.mark.parametrize("quoted", [False, True])
def test_delta_latest_is_a_rerun_on_the_higher_level(market, quoted):
    quotes = Quotes(pd.DataFrame({"maturity": [1], "mid": [320]})) if quoted else None
    book = [Forward("2024-02", 300, 1000), Put("2025-06", 310), Swap("2024-06", start="2021-06")]
    levels = market.index.levels.copy()
    levels["2022-06"] *= 1.01
    higher = replace(market, index=replace(market.index, levels=levels))
    before = price(market, book, quotes, publication_lag=2, samples=0)
    after = price(higher, book, quotes, publication_lag=2, samples=0, risks=False)
    assert np.allclose(
        before.values["delta_latest"],
        after.values["value"] - before.values["value"],
        equal_nan=True,
    )


def test_delta_latest_explains_real_monthly_changes_and_delta_does_not(market):
    """Each month's change in an 18-month forward, on the surprise in that month's level."""
    rows, own = [], {"models": ["synthesis"], "samples": 0}
    for month in pd.period_range("2004-01", "2013-12", freq="M")[::5]:
        forward = Forward(month + 18)
        now = price(market.as_of(month), forward, **own)
        later = price(market.as_of(month + 1), now.positions, risks=False, **own)
        expected = now.curves.query("model == 'synthesis'")["forward"].iloc[1]
        surprise = 100 * (market.index.levels[month + 1] / expected - 1)
        deltas = now.totals.loc[0, ["delta_latest", "delta"]].to_numpy(float)
        rows.append([later.value - now.value, *(surprise * deltas)])
    change, *explained = np.array(rows).T
    latest, parallel = (1 - np.sum((change - each) ** 2) / np.sum(change**2) for each in explained)
    assert (round(latest, 3), round(parallel, 2)) == (0.997, 0.29)


@pytest.mark.parametrize(
    "book",
    [
        [Put("2023Q4", 310)],
        [Put("2024Q2", 330, -1), Call("2024Q2", 340, -1)],
        [Put("2029Q2", 330)],
        [Swap("2030Q2", units=100, start="2020Q2", fixed_rate=0.03)],
        [Put("2027Q2", 300, -1), Call("2027Q2", 380, -1), Forward("2023Q2", 300, -0.2)],
        [Put("2027Q2", 300), Call("2027Q2", 380), Forward("2023Q2", 300, -0.2)],
    ],
)
def test_the_worst_replay_against_every_episode(book):
    market = Market.load(read_index("case-shiller-10", frequency="Q"), rate=0.03)
    found = price(market, book, models=["synthesis"], samples=0)
    known, portfolio = MarketSnapshot.of(market), as_portfolio(book)
    positions = booked(portfolio, list(map(str, range(len(book)))), known).book
    engine = Engines.of(known, found.models).plain["synthesis"]
    every = [
        _replay.replayed_values(positions, engine, _replay.episode(known, first)).sum()
        for first in range(len(known.index) - 12)
    ]
    # A long strangle has many shallow troughs, and the search may stop in the second deepest.
    allowed = sorted(every)[: 2 if book[0] == Put("2027Q2", 300) else 1]
    assert found.value + found.totals["worst_replay"][0] in map(pytest.approx, allowed)


def test_a_range_is_given_with_how_often_it_has_held(market):
    found = price(market, Forward("2025-08"), publication_lag=0, **TWO)
    scores = backtest(market.index, [3], models=["synthesis"]).scores.iloc[-1]
    assert list(found.coverage.values()) == pytest.approx(
        list(scores[["coverage", "origins", "independent_periods"]]), rel=0.01
    )


def test_the_volatility_takes_the_fitted_ones_place(market):
    found = price(market, Put("2025-08"), volatility=0.13, use="van_bragt", samples=20)
    own = found.assumptions["parameters"]
    given = [own[m]["volatility"] for m in ("cash_and_carry", "van_bragt", "synthesis")]
    assert (found.use, [*given, own["fabozzi"]["sigma"]]) == (
        "van_bragt",
        pytest.approx([0.13] * 4),
    )
    wilder = price(market, Put("2025-08"), volatility=0.1301, risks=False, samples=0)
    change = (wilder.table() - found.table()).iloc[0].dropna()
    assert np.allclose(100 * change, found.table("vega").iloc[0][change.index], rtol=2e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"use": "geltner_fisher"}, "no model to use can value put: the paper has no option"),
        ({"use": "lizieri"}, "more than a range"),
        ({"use": "quotes"}, "needs `quotes`"),
        ({"use": "regulator"}, "needs `deferment_rate`"),
        ({"volatility": 13}, "0.13 is 13%"),
        ({"deferment_rate": 0.01}, "takes both"),
        ({"deferment_volatility": 0.1}, "takes both"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused(market, options, cause):
    with pytest.raises(InputError, match=cause):
        price(market, Put("2025-08"), **options)


def test_what_no_one_has_tested_or_listed_is_said(market):
    def warnings(contract):
        return " ".join(price(market, contract, risks=False, samples=0).values["warnings"][0])

    assert "beyond 5 years" in warnings(Put("2027-09"))
    assert "beyond 5 years" not in warnings(Put("2027-08"))
    assert "is below Lizieri et al.'s window" in warnings(Forward("2024-03"))
    assert "there is none for 2045-11" in warnings(CmeFuture("2045-11"))
    with pytest.raises(InputError, match="CME lists no future on Case-Shiller Dallas"):
        price(Market.load("case-shiller-dallas"), CmeFuture("2023-11"))


@pytest.mark.parametrize("use", [None, "cash_and_carry"])
def test_a_replay_keeps_the_quotes_view_of_later_growth(market, use):
    """With quotes far below the model, a long put must still gain from a fall that lasts."""
    quotes = Quotes(pd.DataFrame({"maturity": [1, 5], "mid": [300, 250]}))
    found = price(market, Put("2037-08", 320), quotes, use=use, samples=0)
    assert found.totals["replay"][0] > 0
