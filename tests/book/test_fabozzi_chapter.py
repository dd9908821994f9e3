"""The numbers that the Fabozzi chapter types, and its visible code, against the package."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from replication.models import fabozzi
from replication.studies import eurex_risk_prices

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "fabozzi.ipynb"
CELLS = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
PROSE = "".join("".join(cell["source"]) for cell in CELLS if cell["cell_type"] == "markdown")


@pytest.fixture(scope="module")
def chapter():
    """The names that a reader has after the visible cells, short of the exercises."""
    names = {}
    for cell in CELLS:
        if cell["cell_type"] == "code" and not cell["metadata"].get("tags"):
            exec("".join(cell["source"]), names)
    return names


def test_the_derived_interval_is_the_packages(chapter):
    package = fabozzi.theta_interval(fabozzi.IPD_MODEL.theta, years=63, samples=10_000)
    assert 0.025 <= chapter["s"](0) <= 0.975
    assert package["lower"] == 0
    assert chapter["upper"] == pytest.approx(package["upper"], abs=0.002)
    assert f"{chapter['upper']:.2f}" == f"{package['upper']:.2f}"
    in_summary = fabozzi.theta_interval(fabozzi.IPD_MODEL.theta, years=63)
    for found in (package, in_summary):
        assert f"runs from 0 to {found['upper']:.2f}," in PROSE


def test_two_random_walks_in_three_seem_to_revert_faster(chapter):
    assert chapter["s"](0) == pytest.approx(2 / 3, abs=0.03)


def test_the_recipe_also_gives_an_interval_that_leaves_out_zero(chapter):
    def excess(speed, share):
        return np.mean(chapter["estimates"](speed) > 0.25) - share

    package = fabozzi.theta_interval(0.25, years=63, level=0.5, samples=10_000)
    ends = [brentq(excess, 0, 0.3, (share,), xtol=1e-4) for share in (0.25, 0.5, 0.75)]
    assert ends == pytest.approx(package.tolist(), abs=0.002)


def test_the_typed_gap_and_base_give_the_packages_prices_of_risk(chapter):
    found = eurex_risk_prices()
    april = found.table.tail(5)
    assert chapter["gap"] == round(found.gap, 4)
    assert f"puts it at −{-found.gap:.4f}." in PROSE
    assert chapter["quote"].tolist() == april["quote"].tolist()
    assert chapter["days"] == pytest.approx(365 * april["maturity"].to_numpy())
    columns = {"recovered": "recovered", "as_level": "level", "one_each": "per_contract"}
    for name, column in columns.items():
        assert chapter[name] == pytest.approx(april[column].to_numpy(), abs=2e-4)
    # The package interpolates its curve, so a leap day moves the last digit.
    assert chapter["one_curve"] == pytest.approx(april["annual_return"].to_numpy(), abs=0.002)
