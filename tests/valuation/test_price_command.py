"""`replication price`, its report and its page of the manual."""

import io
import json
import re
import shlex

import pandas as pd
import pytest

from replication.cli import _parser
from replication.contracts import Put
from replication.market import Market
from replication.models._registry import PRICERS
from replication.valuation import price

PUT = ["price", "case-shiller-10", "--contract", "put", "--expiry", "2024-03", "--strike", 310]
MARKUP = "<script>alert(1)</script>"


@pytest.fixture(autouse=True)
def few_refits(monkeypatch):
    monkeypatch.setitem(price.__kwdefaults__, "samples", 20)


def test_json_is_the_python_twins(command):
    status, out, _ = command(*PUT, "--units", 1000, "--json")
    found, twin = json.loads(out), price(Market.load(), Put("2024-03", 310, 1000), samples=0)
    assert status == 0
    assert {"assumptions", "notices", "values"} <= found.keys()
    assert (found["use"], found["value"]) == ("synthesis", pytest.approx(twin.value))
    rows = {row["model"]: row for row in found["values"]}
    assert rows.keys() == PRICERS.keys()
    assert rows["van_bragt"]["band_low"] < rows["van_bragt"]["value"]
    assert rows["geltner_fisher"]["value"] is None
    assert rows["geltner_fisher"]["forward"] > 200
    assert all(
        row["contract"] == "put" and isinstance(row["warnings"], list) for row in rows.values()
    )


def test_it_takes_every_flag_of_compare():
    commands = _parser()._subparsers._group_actions[0].choices
    ours, theirs = (commands[name]._option_string_actions.keys() for name in ("price", "compare"))
    assert theirs <= ours


def test_users_text_stays_text(command, tmp_path):
    book, page = tmp_path / "book.csv", tmp_path / "page.html"
    rows = [f"{MARKUP},put,2024-06,200,5", "=1+1,forward,2023-12,325,-2"] * 6
    book.write_text("\n".join(["name,contract,expiry,strike,units", *rows, ""]))
    arguments = ["--portfolio", book, "--name", f"@{MARKUP} $x$", "--report", page, "--csv"]
    status, out, _ = command("price", "case-shiller-10", *arguments)
    table, html = pd.read_csv(io.StringIO(out)), page.read_text(encoding="utf-8")
    assert status == 0
    assert table["contract"].nunique() == len(table) / len(PRICERS) == 12
    assert "'=1+1 (row 3)" in set(table["contract"])
    assert table["index"][0].startswith("'@")
    assert "<script" not in html and html.count("&lt;script&gt;") > 6
    assert html.count("<svg") == 2
    assert not re.search(r"""(src|href)=["'](?!#)|url\((?!#)|@import""", html)


def test_the_last_quotes_set_the_date(command, tmp_path):
    (tmp_path / "q.csv").write_text("date,expiry,price\n2022-11-15,X23,290\n2022-11-15,X24,285\n")
    future = ["--contract", "cme-future", "--expiry", "2023-11", "--strike", 300, "--units", -2]
    _, out, err = command("price", "case-shiller-10", *future, "--quotes", tmp_path / "q.csv")
    assert "Valued at 2022-11-15" in err
    assert "Value: $5,000, off the mid quotes" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "name a contract"),
        ("--contract put", "say when the contract ends"),
        ("--contract put --portfolio x.csv", "leave out --contract"),
        ("--contract put --expiry 2020", "has expired"),
        ("--contract put --expiry 2024 --spread 0.01", "a put has no spread"),
        ("--contract put --expiry 2024 --maturities 1", "not both"),
        ("--contract put --maturities 1.3", "1.3 years is none"),
        ("--contract put --expiry 2024 --exposure 5", "needs both"),
        ("--contract put --expiry 2024 --hedge-sheet 2", "name the file with --hedge"),
        ("--contract put --expiry 2024 --quotes-contract forward", "name them with --quotes"),
        ("--contract put --expiry 2024 --report index.csv", "must end in .html"),
        ("--contract put --expiry 2024 --report no/such.html", "there is no folder"),
        ("--contract put --expiry 2034 --valuation-date 2030", "over 36 months before"),
    ],
)
def test_bad_flags_are_named(command, arguments, message):
    status, out, err = command("price", "case-shiller-10", *arguments.split())
    assert (status, out) == (2, "")
    assert message in err


def test_the_manuals_examples_run(root, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (root / "book/manual/pricing.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"`(\w+\.csv)`:\n\n```text\n(.*?)```", manual, re.DOTALL):
        (tmp_path / name).write_text(content)
    lines = re.findall(r"^\$ replication (.+)", manual.replace("\\\n", ""), re.MULTILINE)
    outputs = [command(*shlex.split(line)) for line in lines]
    assert [status for status, _, _ in outputs] == [0] * len(lines)
    shown = re.search(r"```text\n(Long.*?)```", manual, re.DOTALL)[1]
    assert re.sub(r"\d", "", shown) in re.sub(r"\d", "", outputs[0][1])
    for code in re.findall(r"^```python\n(.*?)^```", manual, re.DOTALL | re.MULTILINE):
        exec(code, {})
    assert (tmp_path / "put.html").exists()


def test_a_sale_may_have_an_exponent_and_a_day_is_not_silently_moved(command):
    _, out, _ = command(*PUT, "--units", "-1e3", "--as-of", "2022-06-15")
    assert out.startswith("Short 1,000 puts")
    assert "valued on 2022-06-15" in out


def test_a_value_that_is_fixed_is_not_doubted(command):
    terms = ["--expiry", "2022-06", "--payment", "2022-12-31", "--strike", 340, "--rate", 0]
    _, out, _ = command(*PUT[:4], *terms)
    assert f"Value: {340 - Market.load().index.levels['2022-06']:.2f}" in out
    assert "rests on no model" in out
    assert "dealer" not in out


def test_a_committee_is_told_the_total_and_why_the_stress_tests_disagree(command, tmp_path):
    book, page = tmp_path / "book.csv", tmp_path / "page.html"
    book.write_text("contract,expiry,strike,units\n" + "forward,2023-08,330,-100\n" * 2)
    _, out, _ = command("price", "case-shiller-10", "--portfolio", book, "--report", page)
    value, html = re.search(r"Value: ([\d,]+),", out)[1], page.read_text(encoding="utf-8")
    assert re.search(rf"Total +{value} ", out)
    assert "differ in sign" in out and "differ in sign" in html
    assert html.index("Each contract") < html.index("What the models assume")
