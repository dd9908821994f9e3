"""Every chapter's cells, run here on awkward data. `make book` runs them on the real index."""

import ast
import json
import pkgutil
import re
from functools import cache

import pandas as pd
import pytest

from replication import claims
from replication.publishing import page
from replication.publishing._markup import inline

CHAPTERS = ["geltner_fisher", "lizieri", "syz_vanini", "fabozzi", "van_bragt"]
CHAPTERS += ["comparison", "backtest", "synthesis", "lifetime_mortgages", "your_model", "index"]
QUICK = {"scenarios": 1000, "samples": 20, "paths": 50, "metros": False}
HOSTILE = '=<img src=x> "$a$" *b*'

default_ledger = cache(claims.ledger)


@pytest.fixture
def run(root, shown, monkeypatch):
    # As most readers have it. The build in CI has the open inputs, and computes afresh.
    monkeypatch.delenv("REPLICATION_INDEX_FILES", raising=False)

    def chapter(name, **parameters):
        if "licensed" not in parameters:
            papers = name if name in claims.PAPERS else tuple(claims.PAPERS)
            monkeypatch.setattr(claims, "ledger", lambda *_, **__: default_ledger(papers))
        # Drawing is most of a chapter's time, and the builds draw everything.
        monkeypatch.setattr(page, "figure", lambda _, caption, **__: page.say(caption))
        path = next(root.glob(f"[bn]*/{name}.ipynb"))
        names = {}
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
            if "parameters" in cell["metadata"].get("tags", []):
                names |= QUICK | parameters
        text = "\n".join(
            output.get("text/html") or inline(output["text/markdown"]) for output in shown
        )
        return re.sub(r'href="data:[^"]+"|<script>.*?</script>', "", text, flags=re.DOTALL)

    return chapter


def assert_clean(text):
    assert not re.findall(r".{0,80}\b(?:nan|inf|NaN|None(?!:|\.| of)|dtype)\b.{0,20}", text)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.parametrize(
    "span",
    [("2020-01", "2020-03", "M"), ("2013Q1", "2020Q2", "Q"), ("2006", "2020", "Y")],
    ids=["3 months", "7 years", "14 years"],
)
def test_a_chapter_runs_on_any_index(run, made_up, name, span):
    text = run(name, index=made_up(*span, name=HOSTILE), total_return=span[2] == "Q")
    assert "No interest rate was given" in text
    assert "<img src=x" not in text
    assert "<em>b</em>" not in text
    assert_clean(text)
    if span[2] == "M":
        assert "Left out" in text


@pytest.mark.parametrize("name", CHAPTERS[:5])
def test_licensed_series_replace_the_stand_ins(run, licensed_sources, made_up, name):
    text = run(name, licensed=licensed_sources, index=made_up("1990", "2020", "Y"))
    assert ">needs data" not in text
    assert "Stand-in for" not in text
    assert "Left out: Figure" not in text
    assert_clean(text)


@pytest.mark.parametrize("name", ["syz_vanini", "fabozzi", "comparison"])
@pytest.mark.parametrize("kind", ["history", "undated", "swaps"])
def test_a_users_quotes_are_used_or_set_aside_in_words(run, made_up, tmp_path, name, kind):
    index = made_up("2006Q1", "2016Q4", "Q")
    rows = [
        (date.end_time.date(), years, level * 0.98**years, level * 1.01**years)
        for date, level in index.levels.iloc[-4:].items()
        for years in (1, 3, 5)
    ]
    table = pd.DataFrame(rows, columns=["date", "maturity", "bid", "ask"])
    path = tmp_path / "broker.csv"
    (table if kind == "history" else table.iloc[-3:, 1:]).to_csv(path, index=False)
    if kind == "swaps":
        path.write_text("maturity,swap rate\n1,2%\n3,3%\n")
    text = run(name, index=index, quotes=str(path))
    assert re.search("broker|swap quotes are not used|not a history of forward prices", text)
    assert_clean(text)


def test_exhibit_1_on_the_ncreif_pair(run, publishers):
    text = run(
        "geltner_fisher",
        appraisal_index=str(publishers / "ncreif_npi_returns_2021-03.xlsx"),
        appraisal_options={"column": "Capital Return", "returns": True},
        transaction_index=str(publishers / "tbi_demand_supply_4Q2011.xlsx"),
        transaction_options={"column": "NTBIPrice Index"},
    )
    assert float(re.search(r"Transactions are ([\d.]+) times as volatile", text)[1]) > 1
    assert "simulated appraisals" not in text


def test_every_discrepancy_is_on_the_errata_page(run):
    rows = default_ledger(tuple(claims.PAPERS))
    listed = re.findall(r'data-claim="([^"]+)"', run("errata"))
    assert sorted(listed) == sorted(rows.loc[rows["verdict"] == "differs", "id"])


def unsupported(code, listed):
    """What `code` takes from us that the reference, with its `listed` paths, does not promise."""
    ours = set()
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Import(names):
                ours |= {each.name for each in names}
            case ast.ImportFrom(module, names):
                ours |= {f"{module}.{each.name}" for each in names}
            # A value's type is not in the tree, so no one's private attribute is allowed.
            case ast.Attribute(attr=name) if name.startswith("_") and not name.endswith("__"):
                yield f".{name}"
    for path in sorted(each for each in ours if each.partition(".")[0] == "replication"):
        module, _, name = path.rpartition(".")
        is_exported = module in listed and name in pkgutil.resolve_name(module).__all__
        if not (path in listed or is_exported):
            yield path


def test_the_notebooks_use_only_what_the_reference_lists(root):
    reference = (root / "book" / "api.md").read_text(encoding="utf-8")
    listed = {"replication", *re.findall(r"^\.\. auto\w+:: (\S+)", reference, re.MULTILINE)}
    found = {}
    for path in [*root.glob("notebooks/*.ipynb"), *root.glob("book/*.ipynb")]:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        found[path.stem] = list(unsupported(code, listed))
    assert set(CHAPTERS) < set(found)
    assert {name: used for name, used in found.items() if used} == {}


@pytest.mark.parametrize(
    "code",
    [
        "import replication._studies.cme as cme",
        "from replication.claims import _papers",
        "from replication.claims import table_4",
        "from replication.claims.printed import UK_VAT",
        "def late():\n    from replication import _checks",
        "supplied._is_users('ipd')",
    ],
)
def test_each_kind_of_unsupported_use_is_found(code):
    assert len(list(unsupported(code, {"replication", "replication.claims"}))) == 1
