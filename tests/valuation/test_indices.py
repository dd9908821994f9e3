"""Each row of a portfolio is valued on its own index."""

import hashlib
import json
from dataclasses import replace

import pytest

from replication import InputError, Market
from replication.contracts import Forward, Portfolio
from replication.indices import Quotes
from replication.valuation import price

QUICK = {"risks": False, "samples": 0, "models": ["synthesis"]}
FORWARD = Forward("2024-06", 330, 10)


def on(*labels):
    return Portfolio((FORWARD,) * len(labels), indices=labels)


def city(name):
    return Market.load(f"case-shiller-{name}")


def renamed(market, name):
    return replace(market, index=replace(market.index, name=name))


@pytest.mark.parametrize(
    "label",
    [
        "case-shiller-boston",
        "Boston",
        "BOS",
        "S&P Case-Shiller Boston Home Price Index",
        "Boston, MA",
    ],
)
def test_bostons_contracts_are_never_valued_on_miami(label):
    boston = price(city("boston"), FORWARD, **QUICK).value
    for given in (city("miami"), renamed(city("miami"), "miami prices"), None):
        assert price(given, on(label), **QUICK).value == pytest.approx(boston)


def test_a_lone_label_that_names_no_other_index_is_the_users_own():
    for name, label in (
        ("mine", "Leeds"),
        ("mine", "Boston"),
        ("boston 2024", "case-shiller-boston"),
    ):
        own = renamed(city("miami"), name)
        found = price(own, on(label), **QUICK)
        assert found.index.name == name
        assert any("check that the index is that one" in notice for notice in found.notices)


def test_totals_by_index_add_up_and_rows_keep_their_order():
    found = price(city("10"), on("Miami", "", "Boston", "MIA"), samples=20)
    alone = [price(city(name), FORWARD, samples=0) for name in ("miami", "10", "boston", "miami")]
    assert list(found.table()["synthesis"]) == pytest.approx([each.value for each in alone])
    assert list(found.contracts["index"]) == [each.index.name for each in alone]
    by_index = found.totals_by_index.query("model == 'synthesis'")
    assert list(by_index["value"]) == pytest.approx(
        [2 * alone[0].value, alone[1].value, alone[2].value]
    )
    assert found.value == pytest.approx(by_index["value"].sum())
    assert (by_index["band_low"].notna().all(), found.totals["band_low"].isna().all()) == (
        True,
        True,
    )


def test_markets_may_be_given_by_label():
    found = price({"North": city("boston"), "South": city("miami")}, on("South", "North"), **QUICK)
    assert list(found.parts) == ["Case-Shiller Miami", "Case-Shiller Boston"]


@pytest.mark.parametrize(
    ("given", "labels", "quotes", "cause"),
    [
        ("10", ("Boston", "Leeds"), None, "'Leeds', which is no index"),
        ("10", ("Boston", "https://example.com/a.csv"), None, "which is no index"),
        ("10", ("Boston",), Quotes.halifax(), "one index at a time"),
        (None, ("Boston", ""), None, "give every contract its own"),
    ],
)
def test_an_index_that_is_unclear_is_refused(given, labels, quotes, cause):
    with pytest.raises(InputError, match=cause):
        price(given and city(given), on(*labels), quotes)


def test_the_command_needs_no_source_and_reports_how_it_was_made(command, tmp_path):
    book, page = tmp_path / "book <b>.csv", tmp_path / "a.html"
    book.write_text(
        "City,contract,expiry,strike,units,spread,currency\n"
        "Boston,put,2024-06,300,10,,USD\nMiami,swap,2024-08,,1000,0.01,USD\n"
    )
    status, output, _ = command("price", "--portfolio", book, "--report", page)
    assert (status, "Each index" in output) == (0, True)
    html = page.read_text(encoding="utf-8")
    checksum = hashlib.sha256(book.read_bytes()).hexdigest()
    for shown in (checksum, "Currency: USD", "replication price --portfolio", "2023-08-31"):
        assert shown in html
    assert "<b>" not in html
    rows = command("price", "--portfolio", book, "--csv")[1].splitlines()
    assert ("Boston" in rows[1], "Miami" in rows[-1]) == (True, True)


def test_maturities_are_alternatives_with_no_total(command, tmp_path):
    ladder = ("price", "case-shiller-10", "--contract", "put", "--maturities", "1,3")
    found = json.loads(command(*ladder, "--json")[1])
    assert (found["value"], found["stress"], found["totals"][0]["value"]) == (None, [], None)
    output = command(*ladder, "--report", tmp_path / "a.html")[1]
    assert ("Value at 3y" in output, "Total" in output) == (True, False)


def test_a_label_that_is_only_part_of_the_name_is_no_match():
    outer = renamed(city("miami"), "Outer London")
    with pytest.raises(InputError, match="'London', which is no index"):
        price(outer, on("London", "Outer London"), **QUICK)
    assert "check that" in price(city("new-york"), on("York"), **QUICK).notices[-1]


def test_the_rows_order_and_the_flags_decide_nothing_twice(command, tmp_path, monkeypatch):
    def value(rows, *arguments):
        (tmp_path / "book.csv").write_text(
            "\n".join(["contract,expiry,strike,units,index,City", *rows])
        )
        flags = "--portfolio", "book.csv", "--models", "cash_and_carry", "--json"
        return json.loads(command("price", *arguments, *flags)[1])["value"]

    monkeypatch.chdir(tmp_path)
    city("chicago").index.levels[:"2020-06"].rename_axis("date").to_csv("mine.csv")
    mine, boston = "forward,2024-06,150,1,mine.csv,", "forward,2024-06,250,1,Case-Shiller,Boston"
    assert value([mine, boston]) == pytest.approx(value([boston, mine]))
    assert value([boston], "case-shiller-miami") == value([boston], "case-shiller-boston")
    early = "mine.csv", "--end", "2019-06", "--name", "Own"
    assert value([mine], *early) == value(["forward,2024-06,150,1,,"], *early)


def test_a_day_within_a_month_sees_nothing_later(command, tmp_path):
    (tmp_path / "q.csv").write_text("date,maturity,price\n2020-03-02,1Y,240\n")
    swap = ("price", "case-shiller-10", "--contract", "swap", "--maturities", "1", "--json")
    for flags in (("--as-of", "2020-03-02"), ("--quotes", tmp_path / "q.csv")):
        found = json.loads(command(*swap, *flags, "--models", "cash_and_carry")[1])
        terms = [found["assumptions"][key] for key in ("valuation_date", "last_published")]
        assert terms == ["2020-03-02", "2020-02"]
        assert [period["paid"] for period in found["schedule"]] == ["2021-02-28"]
