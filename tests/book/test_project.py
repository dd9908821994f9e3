"""The documents and the packaging agree with the code."""

import filecmp
import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import replication
from replication._studies.against_market import model_prices
from replication._studies.countries import bis_scores, jst_scores
from replication._studies.market_quotes import usable_quotes
from replication._studies.opponents import OPPONENTS
from replication.claims import finding_counts, ledger
from replication.cli import _parser
from replication.comparison import compare
from replication.publishing._building import parameter_types

DOCUMENTS = ["README.md"]
DOCUMENTS += [
    f"book/manual/{name}.md" for name in ("rerunning", "your-data", "command-line", "open-data")
]


@pytest.fixture
def read(root):
    return lambda path: (root / path).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("document", DOCUMENTS)
def test_examples_run(read, document, tmp_path, monkeypatch, command, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks(read(document), "python"):
        exec(code, names)
    assert capsys.readouterr().out
    for line in re.findall(r"^\$ replication (.+)", read(document), re.MULTILINE):
        arguments = shlex.split(line, comments=True)
        # The others need a reader's own file, the network or minutes, so are only parsed.
        assert _parser().parse_args(arguments).run
        if arguments[0] != "build" and arguments[1:2] == ["case-shiller-10"]:
            assert command(*arguments)[0] == 0


def test_the_readme_has_todays_findings(read):
    counts, readme = finding_counts(ledger()), " ".join(read("README.md").split())
    results, formulas = counts.loc["result"], counts.loc["formula"]
    tested = results.drop("needs data").sum()
    assert (
        f"{tested} results that we could test, {results['holds']} hold and {results['mixed']} "
        in readme
    )
    assert f"{formulas['holds']} of {formulas.sum()} formulas" in readme


def test_the_readme_has_todays_figures(read):
    readme = " ".join(read("README.md").split())
    forwards = compare(replication.Market.load(as_of="2009-04"), [5]).table("forward").loc[5]
    assert (forwards.idxmin(), forwards.idxmax()) == ("geltner_fisher", "fabozzi")
    assert f"from {forwards.min():.0f} (Geltner–Fisher) to {forwards.max():.0f} (Fab" in readme

    bis, jst = (record.stored()["scores"] for record in (bis_scores, jst_scores))
    lags = "split == 'all' and horizon == 1 and model in ('geltner_fisher', 'van_bragt')"
    gains = [1 - ratio for panel in (bis, jst) for ratio in panel.query(lags)["crps_ratio"]]
    assert f"{min(gains):.0%} to {max(gains):.0%} less error" in readme

    quotes = usable_quotes()
    errors = model_prices(quotes)["forward"].unstack().sub(quotes["outcome"], axis=0).abs().mean()
    assert f"On {len(quotes)} CME prices" in readme
    assert f"was {(quotes['quoted'] - quotes['outcome']).abs().mean():.1f}% of the index" in readme
    assert f"models' {errors.min():.1f}% to {errors.max():.1f}%" in readme


def span(values):
    return f"{min(values):.0%} to {max(values):.0%}"


def test_the_lead_over_the_best_benchmark_is_the_records(read):
    readme = " ".join(read("README.md").split())
    rows = bis_scores.stored()["opponents"].query("sample == 'Held out'")
    walk = rows.query("benchmark == 'random_walk'")
    ratios = walk.pivot(index="model", columns="horizon", values="crps_ratio")
    best = rows["horizon"].map(ratios.loc[list(OPPONENTS)].idxmin())
    against = rows[rows["benchmark"] == best].set_index(["model", "horizon"])
    own, learned = against.loc["synthesis"], against.loc["learned_prior"]
    assert f"simple benchmark by {span(1 - own['crps_ratio'])}**" in readme
    assert list(own.query("dm_p_value < 0.05").index) == [1]
    # The front page says that the lead is owed to hindsight.
    assert (learned["crps_ratio"] > 1).all()
    assert f"trails by {span(learned['crps_ratio'] - 1)} there" in readme


def test_the_conclusion_agrees_with_the_panels():
    for record in (bis_scores.stored(), jst_scores.stored()):
        scores = record["scores"].query("split == 'all'")
        assert set(scores.loc[scores.groupby("horizon")["crps_ratio"].idxmin(), "model"]) == {
            "synthesis"
        }
        duels = record["duels"].query("benchmark == 'fixed_drift' and horizon == 5")
        winners = duels.query("crps_ratio < 1 and dm_p_value < 0.05")["model"]
        assert list(winners) == ["synthesis"]


def test_the_manual_names_every_parameter(read):
    manual = read("book/manual/rerunning.md")
    assert [name for name in parameter_types() if f"`{name}`" not in manual] == []


def test_the_conda_environment_matches_the_package(read):
    project = tomllib.loads(read("pyproject.toml"))["project"]
    *conda, pip = yaml.safe_load(read("environment.yml"))["dependencies"]
    listed = {*conda, *pip["pip"]} - {"pip", "."}
    (python,) = listed - set(project["dependencies"])
    assert listed >= set(project["dependencies"])
    assert python == "python=" + re.search(r"^NEWEST=(.+)", read(".ci/run"), re.MULTILINE)[1]


def test_ci_runs_the_oldest_and_newest_python_that_we_promise(read):
    oldest, newest = re.findall(r"^(?:OLDEST|NEWEST)=(.+)", read(".ci/run"), re.MULTILINE)
    assert tomllib.loads(read("pyproject.toml"))["project"]["requires-python"] == f">={oldest}"
    for document in ("README.md", "book/manual/rerunning.md"):
        assert f"Python {oldest} to {newest}" in read(document)
    assert set(re.findall(r"3\.\d\d", read(".github/workflows/book.yml"))) == {oldest, newest}


@pytest.mark.parametrize(("module", "status"), [("replication.market", 1), ("pandas.core", 0)])
def test_ci_fails_on_our_own_deprecations_in_any_process(root, module, status):
    program = f"import warnings; warnings.warn_explicit('', FutureWarning, '', 1, {module!r})"
    strict = os.environ | {"PYTHONPATH": str(root / ".ci" / "strict")}
    done = subprocess.run([sys.executable, "-c", program], env=strict, capture_output=True)
    assert done.returncode == status


def test_a_windows_checkout_has_the_same_bytes(root, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("this is not a checkout")
    for convert in ("true", "false"):
        git = ["git", "-c", f"core.autocrlf={convert}", "checkout-index", "--all"]
        subprocess.run([*git, f"--prefix={tmp_path / convert}/"], cwd=root, check=True)
    files = filter(Path.is_file, tmp_path.glob("false/**/*"))
    names = [path.relative_to(tmp_path / "false") for path in files]
    _, differing, _ = filecmp.cmpfiles(tmp_path / "true", tmp_path / "false", names, shallow=False)
    assert (len(names) > 100, differing) == (True, [])


def test_every_requirement_is_pinned_without_an_address(read):
    project = tomllib.loads(read("pyproject.toml"))["project"]
    pins = re.findall(r"^([\w.-]+)==(\S+)", read("constraints.txt"), re.MULTILINE)
    extras = project["optional-dependencies"]
    assert "://" not in read("constraints.txt")
    for line in project["dependencies"] + [*extras["dev"], *extras["pdf"]]:
        wanted = Requirement(line)
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions
        assert all(version in wanted.specifier for version in versions)


def test_citations_give_this_version(read):
    assert yaml.safe_load(read("CITATION.cff"))["version"] == replication.__version__


def test_notebooks_are_committed_without_outputs(root):
    paths = list(root.glob("[bn]*/*.ipynb"))
    listed = set(re.findall(r"(?:file|root): ([\w/]+)", (root / "_toc.yml").read_text()))
    assert paths
    assert {f"{path.parent.name}/{path.stem}" for path in paths} <= listed
    for path in paths:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells), path
