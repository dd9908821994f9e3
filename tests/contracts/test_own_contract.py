"""Somebody else's contract, through public names alone."""

from dataclasses import dataclass

import numpy as np
import pytest

from replication import InputError, Market, read_index
from replication.contracts import Call, CashFlow, Contract, Forward, Put, moment
from replication.publishing.report import write_report
from replication.valuation import hedge, price


@dataclass(frozen=True)
class Collar(Contract):
    cap: float = 360

    kind = "collar"

    def flows(self):
        end = moment(self.expiry)
        return [
            CashFlow(end, self.units, end, option=(-1, self.strike)),
            CashFlow(end, -self.units, end, option=(1, self.cap)),
        ]


def made_of(*flows):
    return type("Own", (Contract,), {"flows": lambda self: list(flows)})("2024-06", 300)


@pytest.fixture(scope="module")
def market():
    return Market.load()


def test_it_is_worth_its_parts_and_is_reported_and_hedged(market, tmp_path):
    collar, parts = Collar("2024-06", 300, 5), [Put("2024-06", 300, 5), Call("2024-06", 360, -5)]
    whole, summed = (price(market, each, samples=20) for each in (collar, parts))
    assert np.allclose(whole.totals.iloc[:, 1:], summed.totals.iloc[:, 1:], equal_nan=True)
    hedged = hedge(market, collar, read_index("case-shiller-boston"), 1e6)
    page = write_report(whole, tmp_path / "a.html", hedged).read_text("utf-8")
    assert "Long 5 collars at 300" in page
    assert "collars (90% interval" in page


def test_a_range_bounds_it_only_if_it_leans_one_way(market):
    short = made_of(*Forward("2024-06", 300, -1).flows())
    spread = made_of(*Forward("2024-06", 300).flows(), *Forward("2023-06", 300, -1).flows())
    found = price(market, [short, Forward("2024-06", 300, -1), spread], samples=0)
    for edge in ("lower", "upper"):
        first, second, third = found.table(edge)["syz_vanini"]
        assert (first, np.isnan(third)) == (second, True)


END = moment("2024-06")


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        (CashFlow("2024-06", 1, "2024-06"), "dates from moment"),
        (CashFlow(END, 1, END, option=("put", 300)), "an option as"),
        (CashFlow(END, np.nan, END), "finite"),
        (CashFlow(END, 1, moment("2024-06-14")), "month's end"),
        (CashFlow(END, 1, END, END - 12, option=(1, 1)), "with no base"),
        (CashFlow(END - 12, 1, END), "pays before the level"),
        (CashFlow(END, 1, END, variance=0.1), "only to an option"),
        (CashFlow(END, 1), "a flow on a level"),
        ((1, 2, 3), "list of CashFlows"),
    ],
)
def test_a_flow_that_cannot_be_priced_is_refused(market, flow, cause):
    with pytest.raises(InputError, match=rf"Own\.flows .*{cause}"):
        price(market, made_of(flow))
