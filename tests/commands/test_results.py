"""check, compare and backtest."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from replication.models._registry import FORECASTERS

MODELS = {"cash_and_carry", "geltner_fisher", "lizieri", "syz_vanini", "fabozzi", "van_bragt"}
MODELS |= {"synthesis"}


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.fixture
def formula_file(made_up, tmp_path):
    path = tmp_path / "prices.csv"
    made_up("1995", "2020", "Y", name="=SUM(A1)").levels.rename_axis("Year").to_csv(path)
    return path


def test_check(command):
    status, out, _ = command("check", "--paper", "syz_vanini", "--json")
    rows = {row["id"]: row for row in strict_json(out)}
    assert status == 0
    assert rows["syz_vanini.alpha"]["computed"] is None
    wanted = {"paper": "syz_vanini", "printed": 0.0468, "tolerance": 5e-5, "verdict": "reproduced"}
    assert wanted.items() <= rows["syz_vanini.longstaff"].items()
    assert "printed 0.0468, computed 0.046807" in command("check", "--paper", "syz_vanini")[1]


def test_check_grades_a_licensed_series(command, licensed_sources):
    source = f"halifax={licensed_sources['halifax']['source']}"
    flags = ["--licensed", source, "--licensed", "halifax.column=made up", "--csv"]
    table = pd.read_csv(io.StringIO(command("check", "--paper", "syz_vanini", *flags)[1]))
    assert table.set_index("id").at["syz_vanini.largest-fall", "verdict"] == "differs"


def test_compare_json(command):
    flags = ["--as-of", "2006-06", "--rate", "0.04", "--income-yield", "0.04", "--json"]
    status, out, _ = command("compare", "case-shiller-10", "--maturities", "1,3", *flags)
    found = strict_json(out)
    prices = {(row["model"], row["contract"], row["maturity"]): row for row in found["prices"]}
    assert (status, found["assumptions"]["as_of"], len(prices)) == (
        0,
        "2006-06",
        len(MODELS) * 4 * 2,
    )
    assert {model for model, _, _ in prices} == MODELS
    assert prices["cash_and_carry", "forward", 3]["value"] == pytest.approx(100)
    assert prices["lizieri", "forward", 3]["value"] is None
    assert prices["lizieri", "forward", 3]["lower"] < 100 < prices["lizieri", "forward", 3]["upper"]


def test_compare_text_gives_assumptions_and_what_quotes_imply(command):
    _, out, err = command("compare", "case-shiller-10", "--quotes", "halifax")
    assert "Valued at 2008-12" in err
    for text in ("Forward price", "no option model", "efficient_level", "income_yield: 0.0067"):
        assert text in out


@pytest.mark.parametrize("flags", [["compare"], ["backtest"], ["backtest", "--forecasts"]])
def test_a_name_that_looks_like_a_formula_stays_text(command, formula_file, flags):
    table = pd.read_csv(io.StringIO(command(flags[0], formula_file, "--csv", *flags[1:])[1]))
    assert set(table["index"]) == {"'=SUM(A1)"}


def test_backtest(command, formula_file):
    status, out, err = command("backtest", formula_file, "--json")
    found = strict_json(out)
    assert (status, len(found["scores"])) == (0, 3 * len(FORECASTERS))
    assert "100%" in err
    first = found["forecasts"][0]
    assert (first["model"], first["origin"], first["horizon"]) == ("random_walk", "2005", 1)
    assert "after March 2011" in command("backtest", formula_file)[1]


def test_backtest_says_what_it_took_the_index_for(command, formula_file):
    flags = ["backtest", formula_file, "--sector", "commercial", "--total-return"]
    found = strict_json(command(*flags, "--json")[1])["assumptions"]
    assert (found["sector"], found["total_return"]) == ("commercial", True)
    assert "commercial total returns" in command(*flags)[1]


def test_a_warning_reaches_text_json_and_csv(command):
    flags = [
        "compare",
        "case-shiller-10",
        "--as-of",
        "2008-09",
        "--maturities",
        "5",
        "--fit",
        "annual",
    ]
    rows = strict_json(command(*flags, "--json")[1])["prices"]
    warned = next(row for row in rows if row["model"] == "van_bragt")
    text, table = command(*flags)[1], pd.read_csv(io.StringIO(command(*flags, "--csv")[1]))
    assert rows[0]["warnings"] == []
    assert f"van_bragt: {warned['warnings'][0]}" in text
    assert f"{warned['value']:.1f}*" in text
    assert " ".join(warned["warnings"]) in list(table["warnings"])


def test_backtest_by_a_column_reports_what_it_skips(command, made_up, tmp_path):
    starts = {"north": "1990", "south": "1995", "short": "2015", "holed": "1990"}
    series = {
        name: made_up(start, "2020", "Y", len(name) + int(start)).levels
        for name, start in starts.items()
    }
    series["holed"] = series["holed"].drop(pd.Period("2000"))
    path = tmp_path / "panel.csv"
    pd.concat(series, names=["region", "year"]).rename("price").to_csv(path)
    flags = ["backtest", path, "--by", "region", "--horizons", "1", "--jobs", "1"]
    status, out, err = command(*flags, "--json")
    found = strict_json(out)
    assert (status, {row["index"] for row in found["skipped"]}) == (0, {"short"})
    assert "holed: There is a gap (2000), so only the longest unbroken run, 2001 to 2020" in err
    assert {row["model"]: row["indices"] for row in found["panel"]} == dict.fromkeys(
        [*FORECASTERS, "pooled_ar"], 3
    )
    assert "All the indices together" in command(*flags)[1]
    assert "panel" in set(pd.read_csv(io.StringIO(command(*flags, "--csv")[1]))["sample"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("compare nowhere.csv", "nowhere.csv"),
        ("compare case-shiller-10 --maturities 1,x", "--maturities"),
        ("compare case-shiller-10 --maturities 0", "above zero"),
        ("compare case-shiller-10 --rate nan", "finite"),
        ("compare case-shiller-10 --as-of 1950", "1987-01"),
        ("backtest case-shiller-10 --horizons 1.5", "whole years"),
        ("backtest case-shiller-10 --models pooled_ar", "two or more indices"),
        ("backtest case-shiller-10 --end 1995", "needs 12 years"),
        ("compare case-shiller-10 --publication-lag -1", "publication_lag"),
        ("backtest case-shiller-10 --publication-lag 99", "at most 24"),
        ("backtest case-shiller-10 --by city", "one index"),
        ("backtest a.csv b.csv --by city", "one file"),
        ("backtest case-shiller-10 --forecasts", "--csv"),
        ("check --paper shiller", "paper must be one of"),
        ("check --licensed ipd", "NAME=VALUE"),
        ("build --set sede=1", "Did you mean seed?"),
        ("build --set seed=1.5", "a whole number"),
        ("build --set total_return=maybe", "true or false"),
        ("build --set rate=0.1 --rate 0.2", "keep one"),
        ("build --only lizieri --set trend=linear", "no notebook in this run"),
        ("build --only shiller", "must be one of"),
        ("build --index nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_input_exits_2_with_its_cause(command, arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(*arguments.split())
    assert (status, out) == (2, "")
    assert cause in err.splitlines()[-1]
    assert not list(tmp_path.iterdir())


def test_help_loads_no_heavy_library():
    flags = ["-X", "importtime", "-m", "replication", "--help"]
    done = subprocess.run([sys.executable, *flags], capture_output=True, text=True, check=True)
    assert "backtest" in done.stdout
    assert "numpy" not in done.stderr
