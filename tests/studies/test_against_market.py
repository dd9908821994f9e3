"""The bundled market prices, the rule that picks among them, and the models set beside them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication._studies import against_market as _against_market
from replication._studies.against_market import model_prices, yearly_premium
from replication._studies.market_quotes import (
    all_quotes,
    episodes,
    last_published,
    market_of,
    usable_quotes,
)
from replication.contracts import CmeFuture
from replication.valuation import price

PHASES = ["2006-01-01", "2007-01-01", "2008-07-01", "2010-01-01"]


@pytest.fixture(scope="module")
def quotes():
    return usable_quotes()


@pytest.fixture(scope="module")
def found(quotes):
    return model_prices(quotes, forecasts=True)


@pytest.mark.parametrize(
    ("day", "month"),
    [
        ("2006-09-25", "2006-06"),
        ("2006-09-26", "2006-07"),
        ("2006-10-30", "2006-07"),
        ("2006-10-31", "2006-08"),
        ("2008-01-01", "2007-10"),
        ("2008-01-30", "2007-11"),
    ],
)
def test_a_level_is_known_from_the_last_tuesday(day, month):
    assert last_published(day) == pd.Period(month)


def test_the_calendar_gives_the_month_that_each_source_names(quotes):
    named = quotes.dropna(subset="base")
    assert len(named) == 32
    assert named["published"].astype(str).tolist() == named["base"].tolist()


def test_printed_levels_and_changes_agree_with_the_index_and_the_prices(quotes):
    printed = quotes.dropna(subset="spot")
    assert len(printed) == 22
    np.testing.assert_allclose(printed["level"], printed["spot"], rtol=0.01)
    both = printed.dropna(subset="percent_vs_spot")
    np.testing.assert_allclose(both["quoted"], 100 + both["percent_vs_spot"], atol=0.06)


def test_every_row_has_a_source_and_is_used_or_given_a_reason():
    table = all_quotes()
    assert table["source"].str.match("https?://").all()
    assert table["left_out"].value_counts().to_dict() == {
        "": 45,
        "index not bundled": 51,
        "day not stated": 28,
        "base unclear": 28,
        "no contract month": 4,
        "one side only": 2,
        "month already over": 1,
        "outcome not bundled": 1,
    }


def test_the_looser_rule_only_adds_rows(quotes):
    looser = usable_quotes(strict=False)
    assert len(looser) == 81
    pd.testing.assert_frame_equal(looser.loc[quotes.index], quotes)


def test_episodes_are_chains_of_overlap(quotes):
    spans = [("2005-01", "2006-01"), ("2000-01", "2004-01"), ("2001-01", "2002-01")]
    spans += [("2003-01", "2005-01")]
    table = pd.DataFrame(spans, columns=["published", "fixing"]).astype("period[M]")
    assert episodes(table).tolist() == [2, 1, 1, 1]
    assert episodes(quotes).value_counts().tolist() == [42, 1, 1, 1]


@pytest.mark.parametrize(("line", "lag"), [(12, 2), (41, 1), (77, 2), (79, 2)])
def test_the_prices_are_those_of_the_public_function(quotes, found, line, lag):
    quote = quotes.loc[line]
    valued = price(
        market_of(quote["index"]),
        CmeFuture(quote["expiry"]),
        valuation_date=quote["quote_date"],
        publication_lag=lag,
        samples=0,
    )
    public = valued.values.set_index("model")[["forward", "forward_lower", "forward_upper"]]
    ours = found.loc[line].loc[public.index, ["forward", "lower", "upper"]]
    np.testing.assert_allclose(ours * quote["level"] / 100, public, rtol=1e-9)


def test_cash_and_carry_by_hand(found):
    # The last monthly one-year Treasury yield was August 2006's 5.08%, and the income is 0.67%.
    by_hand = 100 * (1 + 0.0508 / 2) ** 2 * np.exp(-0.0067)
    assert found.loc[(12, "cash_and_carry"), "forward"] == pytest.approx(by_hand, abs=0.1)


@pytest.mark.parametrize(("first", "is_seen"), [("2006-07", False), ("2006-06", True)])
def test_only_published_levels_reach_a_model(quotes, found, monkeypatch, first, is_seen):
    market = market_of("CUS")
    levels = market.index.levels.copy()
    levels[first:] *= 0.98
    changed = replace(market, index=replace(market.index, levels=levels))
    monkeypatch.setattr(_against_market, "market_of", lambda _: changed)
    again = model_prices(quotes.loc[[12]], forecasts=True)
    assert again.equals(found.loc[[12]]) != is_seen


def test_a_known_premium_is_recovered():
    table = pd.DataFrame({"quoted": [93.0, 110.0], "years": [0.5, 4.0]})
    expected = table["quoted"] * np.exp(0.03 * table["years"])
    np.testing.assert_allclose(yearly_premium(expected, table), 0.03)


def test_what_the_chapter_says_in_fixed_words(quotes, found):
    forwards = found["forward"].unstack().dropna(axis=1, how="all")
    phase = pd.cut(pd.to_datetime(quotes["quote_date"]), pd.to_datetime(PHASES), labels=False)
    means = forwards.join(quotes[["quoted", "outcome"]]).groupby(phase).mean()
    assert (means["quoted"] < means["outcome"]).tolist() == [True, False, True]
    assert (means[["cash_and_carry", "fabozzi"]] > 100).all(axis=None)
    momentum = means[["geltner_fisher", "van_bragt", "synthesis"]]
    assert (momentum.loc[0] - 100).abs().max() < 1.5
    assert momentum.loc[2].max() < means.at[2, "outcome"]
    assert forwards[phase == 0].min(axis=1).gt(quotes.loc[phase == 0, "quoted"]).all()


def test_the_annual_fits_on_the_prices_in_points(quotes):
    rows = quotes[quotes["price"].notna() & (quotes["quote_date"] < "2015")]
    forwards = model_prices(rows, "annual", ["geltner_fisher", "van_bragt"])["forward"].unstack()
    misses = forwards.assign(market=rows["quoted"]).sub(rows["outcome"], axis=0).abs().mean()
    assert len(rows) == 33
    assert misses.tolist() == pytest.approx([11.5, 20.0, 6.4], abs=0.1)
