"""`compare` and `price` agree, for every model and every kind of quote."""

import numpy as np
import pandas as pd
import pytest

from replication import Market
from replication.comparison import compare, valuation
from replication.contracts import Call, Forward, Put, Swap
from replication.indices import Quotes
from replication.valuation import price

QUOTED = {
    None: None,
    "forward": {"mid": [95, 85, 90], "spot": 100},
    "spread": {"bid": [-0.06, -0.05, -0.03], "ask": [-0.04, -0.03, -0.01]},
    "swap": {"bid": [0.01, 0.02, 0.03], "ask": [0.02, 0.03, 0.04]},
}


def quotes_of(kind):
    return kind and Quotes(pd.DataFrame({"maturity": [1, 3, 5], **QUOTED[kind]}), kind, "made up")


@pytest.fixture(scope="module")
def market():
    return Market.load(as_of="2006-06")


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("kind", QUOTED)
def test_they_agree(market, kind, lag):
    years, quotes = [1, 2, 7], quotes_of(kind)
    compared = compare(market, years, quotes, publication_lag=lag)
    ends = [market.index.end + 12 * each for each in years]
    book = [each(end) for each in (Forward, Put, Call) for end in ends]
    book += [Swap(end, resetting=True) for end in ends]
    found = price(market, book, quotes, publication_lag=lag, risks=False, samples=0)
    unit = 100 / found.assumptions["spot"]
    tables = {
        "forward": found.table("forward")[:3] * unit,
        "put": found.table()[3:6] * unit,
        "call": found.table()[6:9] * unit,
        "swap_spread": found.table("spread")[9:],
    }
    for contract, table in tables.items():
        own = compared.table(contract)
        assert {"van_bragt", "synthesis", "fabozzi"} <= set(own)
        assert np.allclose(own, table[own.columns], rtol=1e-9, atol=1e-12), contract


def test_van_bragt_meets_quotes_that_his_one_parameter_cannot(market):
    found = compare(market, [1, 3, 5], quotes_of("forward"))
    assert np.allclose(found.table("forward").T, [95, 85, 90])
    assert found.table("put").at[1, "van_bragt"] == pytest.approx(4.78, abs=0.005)
    assert found.implied["van_bragt"]["largest_miss"] > 2


def test_the_released_path_still_leads_here():
    assert valuation.price is price
