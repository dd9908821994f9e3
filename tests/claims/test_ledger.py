import json
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from replication import InputError
from replication.claims import (
    KINDS,
    PAPERS,
    VERDICTS,
    finding_counts,
    findings,
    ledger,
    paper_map,
    scorecard,
)
from replication.claims._findings import matches_simulation, monotone, same
from replication.claims._papers import syz_vanini
from replication.claims._relatives import _outcome
from replication.claims._specification import specification, within
from replication.numerics import Estimate


@pytest.fixture(scope="module")
def claims():
    return ledger()


@pytest.mark.parametrize("paper", PAPERS)
def test_every_verdict_is_as_pinned(paper):
    pinned = (Path(__file__).parent / "verdicts" / f"{paper}.txt").read_text(encoding="utf-8")
    assert [f"{row.id} {row.verdict}" for row in ledger(paper).itertuples()] == pinned.splitlines()


def test_rows_are_whole(claims):
    assert claims["id"].is_unique
    assert set(claims["verdict"]) == set(VERDICTS)
    assert claims["reason"].str.len().min() > 5
    assert not claims["evidence"].str.contains(r"\bnan\b|\binf\b").any()
    assert list(claims["computed"].isna()) == list(claims["verdict"] == "needs data")
    numeric = claims[[printed is not True for printed in claims["printed"]]]
    assert numeric["tolerance"].notna().all()
    assert scorecard(claims).to_numpy().sum() == len(claims)


@pytest.mark.parametrize("paper", PAPERS)
def test_findings_are_whole(claims, paper):
    own = claims[claims["paper"] == paper]
    found = findings(own)
    assert set(found["kind"]) <= set(KINDS)
    assert set(found["finding"]) == {f"{paper}.{n}" for n in specification(paper)["findings"]}
    assert 3 <= found["main"].sum() <= 5
    assert found.loc[found["main"], "summary"].all()
    assert (own["verdict"] == "needs data").groupby(own["finding"]).nunique().max() == 1


@pytest.mark.parametrize(
    ("verdicts", "outcome", "verdict"),
    [
        (["reproduced", "consistent", "close"], "holds", "consistent"),
        (["reproduced", "differs"], "mixed", "mixed"),
        (["differs", "needs data"], "differs", "differs"),
        (["close", "needs data"], "needs data", "needs data"),
    ],
)
def test_a_finding_counts_once_at_its_weakest(claims, verdicts, outcome, verdict):
    rows = claims.iloc[[0] * len(verdicts)].assign(verdict=verdicts)
    assert findings(rows)[["outcome", "verdict"]].to_numpy().tolist() == [[outcome, verdict]]
    assert finding_counts(rows)[outcome].sum() == finding_counts(rows).to_numpy().sum() == 1


def test_few_findings_lack_a_verdict_and_most_of_their_claims_have_an_open_relative(claims):
    assert finding_counts(claims)["needs data"].sum() <= 9
    waiting = claims["verdict"] == "needs data"
    assert claims.loc[waiting, "relative"].isna().mean() < 0.5
    assert claims.loc[~waiting & claims["chart"].isna(), "relative"].isna().all()
    parts = {"series", "computed", "standard_error", "outcome", "evidence", "recorded"}
    assert all(set(each) == parts for each in claims["relative"].dropna())


@pytest.mark.parametrize(
    ("computed", "error", "relation", "outcome"),
    [
        (0.55, 0.1, "equal", "agrees"),
        (0.75, 0.1, "equal", "disagrees"),
        (0.55, 0.3, "equal", "inconclusive"),
        (0.45, 0.1, "at most", "agrees"),
        (0.55, 0.1, "at most", "inconclusive"),
        (0.25, 0.1, "at least", "disagrees"),
    ],
)
def test_a_relative_is_judged_by_its_sampling_error(computed, error, relation, outcome):
    assert _outcome(computed, 0.5, error, relation) == outcome


@pytest.mark.parametrize("paper", PAPERS)
def test_the_map_points_to_real_sections_and_functions(claims, paper, root):
    cells = json.loads((root / "notebooks" / f"{paper}.ipynb").read_text(encoding="utf-8"))["cells"]
    headings = re.findall(r"^## (.+)", "\n".join("".join(c["source"]) for c in cells), re.MULTILINE)
    items = paper_map(claims[claims["paper"] == paper])
    assert set(items["section"]) <= set(headings)
    names = {paper: import_module(f"replication.models.{paper}")}
    names["timeseries"] = import_module("replication.timeseries")
    for module in ("indices", "rates"):
        names |= vars(import_module(f"replication.{module}"))
    for function in filter(None, items["function"]):
        first, *rest = function.split(".")
        assert reduce(getattr, rest, names[first]) is not None


def test_a_verdict_follows_the_computed_value(monkeypatch):
    def verdict(value):
        monkeypatch.setattr(syz_vanini, "longstaff", lambda: value)
        return ledger("syz_vanini").set_index("id").at["syz_vanini.longstaff", "verdict"]

    assert [verdict(0.04684), verdict(0.04686)] == ["reproduced", "differs"]
    with pytest.raises(InputError, match="longstaff must be a finite number"):
        verdict(float("nan"))


def test_bounds_are_one_sided():
    assert within(5, 120, 0, "at most")
    assert not within(121, 120, 0, "at most")
    assert not within(5, 120, 0, "at least")


def test_findings_can_fail():
    assert not same([1, 2], [1, 2.000001], "{} {}").holds
    assert not same(float("nan"), 1, "{} {}").holds
    assert not matches_simulation(1, Estimate(1.5, 0.1)).holds
    assert not monotone([1, 3, 2], 1, "{} {}").holds


def test_an_unknown_paper_is_named():
    with pytest.raises(InputError, match="paper must be one of"):
        ledger("shiller")
