"""Somebody else's model, with a name and two methods, through every command."""

import inspect
import json
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import replication
from replication import InputError, Market, read_index
from replication.comparison import backtest, compare
from replication.contracts import Call, CmeFuture, Forward, Put, Swap
from replication.figures import chart, price_panel
from replication.indices import Quotes
from replication.models.synthesis import Synthesis
from replication.numerics import black
from replication.publishing.report import write_report
from replication.valuation import price


class Walk(replication.Model):
    """Annual <returns> are independent."""

    name = "walk"

    @classmethod
    def fit(cls, market):
        walk, returns = cls(), market.index.anniversaries().log_returns
        walk.drift, walk.sigma = returns.mean(), returns.std()
        return walk

    def simulate(self, periods, paths, generator, measure):
        market, step = self.market, 1 / self.market.index.periods_per_year
        years = step * np.arange(1, periods + 1)
        noise = generator.normal(0, self.sigma * step**0.5, (paths, periods)).cumsum(axis=1)
        if measure == "real":
            return market.spot * np.exp(self.drift * years + noise)
        return market.carry(years - market.delay) * np.exp(noise - self.sigma**2 * years / 2)


# Cash and carry is the same model in closed form.
BOTH = ["cash_and_carry", Walk]
BOOK = [
    Put("2012-12", 170, 10),
    Call("2025-12", 250, -3),
    Forward("2011-06", 150, 4),
    CmeFuture("2011-05", 160),
    Swap("2013-12", units=1e4, start="2008-12", spread=0.01),
]
THEN = {"valuation_date": "2010-08-17", "publication_lag": 2}


@pytest.fixture(scope="module")
def quarterly():
    return Market.load(read_index("case-shiller-10", frequency="Q"), rates="treasury")


@pytest.fixture(scope="module")
def valued(quarterly):
    return price(quarterly, BOOK, models=BOTH, **THEN)


def test_simulated_prices_are_blacks_within_their_errors(quarterly):
    found = compare(quarterly, [1, 5, 20], models=BOTH, publication_lag=3)
    for contract in ("forward", "swap_spread", "put", "call"):
        values, errors = (found.table(contract, column) for column in ("value", "standard_error"))
        assert list(errors) == ["walk"]
        assert (values.diff(axis=1)["walk"].abs() < 4 * errors["walk"]).all()


def test_the_standard_error_is_the_scatter_over_seeds(quarterly):
    class Paired(Walk):
        name, path_count = "paired", 2000

        def simulate(self, periods, paths, generator, measure):
            return super().simulate(periods, paths // 2, generator, measure).repeat(2, axis=0)

    runs = [
        price(quarterly, Put("2025Q4"), models=[Paired], risks=False, seed=seed).totals.iloc[0]
        for seed in range(25)
    ]
    runs = pd.DataFrame(runs)
    # The scatter of 25 is itself known to 14%; a naive error would be 29% too small.
    assert runs["value"].std() == pytest.approx(runs["standard_error"].mean(), rel=0.25)


def test_values_and_greeks_are_the_closed_forms(valued):
    gaps = valued.table().diff(axis=1)["walk"].abs()
    assert (gaps < 4 * valued.table("standard_error")["walk"]).all()
    for greek in ("delta", "rho", "fall", "replay"):
        table = valued.table(greek)
        assert np.allclose(table["walk"], table["cash_and_carry"], rtol=0.05, atol=0.3), greek
    vega = valued.table("vega")
    assert np.allclose(vega["walk"][:4], vega["cash_and_carry"][:4], rtol=0.05, atol=1e-6)


def test_a_price_does_not_depend_on_what_else_is_priced(quarterly, valued):
    alone = price(quarterly, BOOK[0], models=[Walk], risks=False, **THEN)
    assert (alone.use, alone.value) == ("walk", pytest.approx(valued.table()["walk"].iloc[0]))


def test_a_closed_form_takes_the_place_of_paths_and_keeps_its_greeks(quarterly):
    @dataclass(frozen=True)
    class Flat(replication.Model):
        name = "flat"
        level: float

        @classmethod
        def fit(cls, market):
            return cls(market.index.levels.iloc[-1])

        def forward(self, maturity):
            return self.level + 0 * np.asarray(maturity)

    row = price(quarterly, Forward("2024Q2", 300), models=[Flat]).values.iloc[0]
    level, discount = quarterly.index.levels.iloc[-1], quarterly.curve.discount(2)
    assert (row["value"], row["delta"]) == pytest.approx(
        discount * np.array([level - 300, level / 100])
    )
    assert np.isnan(row["standard_error"])


def test_options_follow_a_forward_in_closed_form(quarterly):
    class Falling(Walk):
        name = "falling"

        def forward(self, maturity):
            return self.market.spot * np.exp(-0.03 * np.asarray(maturity))

    found, discount = compare(quarterly, [5], models=[Falling]), quarterly.curve.discount(5)
    terms = {"forward": 100 * np.exp(-0.15), "strike": 100, "discount": discount}
    expected = black("call", variance=5 * Walk.fit(quarterly).sigma ** 2, **terms)
    error = found.table("call", "standard_error").iloc[0, 0]
    assert found.table("call").iloc[0, 0] == pytest.approx(expected, abs=4 * error)


@pytest.mark.parametrize("seed", [None, 7])
def test_draws_from_another_generator_are_warned_of(quarterly, seed):
    class Stray(Walk):
        name = "stray"

        def simulate(self, periods, paths, generator, measure):
            return super().simulate(periods, paths, np.random.default_rng(seed), measure)

    warned = compare(quarterly, [1], models=[Stray, Walk]).prices.groupby("model")["warnings"].sum()
    assert ("generator" in warned["stray"][0], warned["walk"]) == (True, [])


def test_it_is_taken_through_quotes(quarterly):
    quotes = Quotes(
        pd.DataFrame({"maturity": [1, 3], "mid": [95, 85], "spot": 100}), "forward", "q"
    )
    forwards = compare(quarterly, [1, 3], quotes, models=[Walk]).table("forward")
    assert list(forwards["walk"]) == pytest.approx([95, 85])


def test_fit_sees_nothing_from_after_its_date(quarterly):
    seen = []

    class Spy(Walk):
        name = "spy"

        @classmethod
        def fit(cls, market):
            seen.append((str(market.index.end), str(market.rates.yields.index[-1])))
            return super().fit(market)

    price(quarterly, BOOK[0], models=[Spy], risks=False, **THEN)
    backtest(quarterly.as_of("1999Q1"), [1], models=[Spy], publication_lag=3)
    assert seen[:3] == [("2010Q1", "2010-07"), ("1996Q4", "1997-03"), ("1997Q1", "1997-06")]


def test_it_scores_as_the_random_walk_that_it_is(made_up):
    found = backtest(made_up("1950", "2020", "Y"), models=[Walk])
    own = found.scores.query("model == 'walk'")
    assert np.allclose(own[["crps_ratio", "rmse_ratio"]], 1, atol=0.01)
    assert found.failures.empty


def test_a_subclass_of_ours_is_scored_as_itself(made_up):
    class Late(Synthesis):
        name = "late"

        def forecast(self, maturity):
            return super().forecast(maturity + 1)

    found = backtest(made_up("2000", "2015", "Y"), [1, 2], models=["synthesis", Late]).forecasts
    means = found.pivot(index="origin", columns=["model", "horizon"], values="log_mean").dropna()
    assert np.allclose(means["late", 1], means["synthesis", 2])
    assert (Late.label, Late.colour != Synthesis.colour) == ("late", True)


def broken(change):
    def simulate(self, *arguments):
        return change(Walk.simulate(self, *arguments))

    return {"simulate": simulate}


@pytest.mark.parametrize(
    ("methods", "reason"),
    [
        (
            {"fit": classmethod(lambda cls, market: {}["x"])},
            r"test_own_model.py, line \d+\) raised KeyError",
        ),
        ({"fit": classmethod(lambda cls, market: None)}, "fit returned NoneType"),
        (broken(lambda levels: 1 / 0), "simulate .* raised ZeroDivisionError"),
        (broken(lambda levels: levels.T), r"shape .*, not \(paths, periods\)"),
        (broken(lambda levels: np.where(levels == levels.max(), np.nan, levels)), "NaN"),
        (broken(lambda levels: None), "simulate returned NoneType"),
        ({"forecast": 0.01}, "`forecast` hides a method"),
        (broken(np.log), "index's own points"),
    ],
)
def test_a_broken_model_is_named_and_stops_no_other(quarterly, methods, reason, tmp_path):
    models = ["cash_and_carry", type("Bad", (Walk,), {"name": "bad", **methods})]
    valued = price(quarterly, Put("2024Q2"), models=models, samples=0)
    for rows in (compare(quarterly, [1], models=models).prices, valued.values):
        assert rows["value"].notna().equals(rows["model"] != "bad")
        assert rows.query("model == 'bad'")["note"].str.contains(reason).all()
    assert "No value from bad" in write_report(valued, tmp_path / "a.html").read_text("utf-8")
    found = backtest(quarterly.as_of("1999Q1"), [1], models=models)
    assert set(found.failures["model"]) == {"bad"}
    assert found.failures["reason"].str.contains(reason).all()
    with pytest.raises(InputError, match=reason):
        price(quarterly, Put("2024Q2"), models=models[1:])


@pytest.mark.parametrize(
    "method", ["refits", "shocked", "fit_warnings", "fitted_parameters", "forecast"]
)
def test_a_fault_in_an_extra_leaves_the_value(quarterly, method):
    bad = type("Bad", (Walk,), {"name": "bad", "path_count": 400, method: lambda *_: 1 / 0})
    assert price(quarterly, Put("2024Q2"), models=[bad]).value > 0


@pytest.mark.parametrize(
    ("models", "cause"),
    [
        (["walk"], "one of cash_and_carry"),
        ([], "at least one"),
        ([Walk()], "subclass of replication.Model"),
        ([type("Nameless", (replication.Model,), {})], "needs a name"),
        ([type("Twin", (Walk,), {}), Walk], "two models are called 'walk'"),
        ([type("Twin", (Synthesis,), {})], "'synthesis' is taken"),
        ([type("Plain", (Walk,), {"fit": lambda self, market: self})], "must be a @classmethod"),
        (["absent.py:Walk"], "no file 'absent.py'"),
        (["json:Walk"], "has no 'Walk'"),
    ],
)
def test_a_wrong_choice_is_refused(quarterly, models, cause):
    with pytest.raises(InputError, match=cause):
        compare(quarterly, [1], models=models)


def test_it_is_drawn_and_reported_with_its_own_label(quarterly, valued, tmp_path):
    mine = type("Mine", (Walk,), {"name": "mine", "label": "My $ walk", "colour": "teal"})
    figure = chart(price_panel(compare(quarterly, [1, 2], models=[mine]), "put"))
    assert figure.axes[0].lines[0].get_color() == "teal"
    assert figure.legends[0].get_texts()[0].get_text() == "My $ walk"
    page = write_report(valued, tmp_path / "a.html").read_text("utf-8")
    assert "Annual &lt;returns&gt; are independent." in page
    assert Walk.colour.lower() in page
    assert "Standard error" in page


def test_the_manuals_examples_run(root, command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (root / "book/manual/extending.md").read_text(encoding="utf-8")
    model, contract = re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    (tmp_path / "mine.py").write_text(model)
    for line in re.findall(r"^\$ replication (.+)", page, re.MULTILINE):
        status, output, _ = command(*line.split())
        assert (status, "walk " in output, "raised" in output) == (0, True, False)
    exec(contract, {"__name__": "__main__"})
    assert "collar" in capsys.readouterr().out


def test_the_command_line_takes_a_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = f"import numpy as np\nimport replication\nprint(1)\n{inspect.getsource(Walk)}"
    (tmp_path / "mine.py").write_text(source.replace("return walk", "return print(2) or walk"))
    (tmp_path / "faulty.py").write_text("x = 1\nimport absent_module\n")
    shared = ("--frequency", "A", "--models", "synthesis,mine.py:Walk")
    assert "±" in command("compare", "case-shiller-10", *shared)[1]
    put = ("--contract", "put", "--expiry", "2025")
    assert "Standard error" in command("price", "case-shiller-10", *put, *shared)[1]
    cities = ("backtest", "case-shiller-10", "case-shiller-boston", *shared, "--json")
    alone, parallel = (json.loads(command(*cities, "--jobs", jobs)[1]) for jobs in (1, 2))
    assert alone == parallel
    assert [row["model"] for row in alone["panel"][:3]] == ["random_walk", "synthesis", "walk"]
    status, _, error = command("compare", "case-shiller-10", "--models", "faulty.py:Walk")
    assert (status, "line 2) raised ModuleNotFoundError" in error) == (2, True)


def test_a_class_made_on_the_spot_reaches_the_workers(made_up):
    class Local(Walk):
        name = "local"

    panel = [made_up("1990", "2010", "Y", seed, str(seed)) for seed in (1, 2)]
    alone, parallel = (backtest(panel, jobs=jobs, models=[Local]).scores for jobs in (1, 2))
    pd.testing.assert_frame_equal(alone, parallel)
