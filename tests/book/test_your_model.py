"""The tutorial's models, run from its visible cells and checked by routes of their own."""

import json
import re
import runpy
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch.univariate import ARX, EGARCH
from scipy.signal import lfilter
from statsmodels.tsa.arima_process import arma2ma

from replication import InsufficientDataError, Market, PriceIndex
from replication.numerics import black
from replication.publishing import page

PHI, THETA = np.array([0.35, -0.15, 0.08, 0.33]), np.array([0.05, 0.18, 0.31])
TRUTH = {"k": -0.55, "alpha": 0.95, "beta": 0.26, "gamma": -0.1}


@pytest.fixture(scope="module")
def cells(root):
    return json.loads((root / "notebooks/your_model.ipynb").read_text(encoding="utf-8"))["cells"]


@pytest.fixture(scope="module")
def pasted(cells, tmp_path_factory):
    """What a reader gets by pasting the page's code into a file."""
    seen = [c for c in cells if c["cell_type"] == "code" and not c["metadata"].get("tags")]
    path = tmp_path_factory.mktemp("reader") / "mine.py"
    path.write_text("\n\n".join("".join(cell["source"]) for cell in seen), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def mine(pasted):
    return runpy.run_path(str(pasted))


@pytest.fixture(scope="module")
def market():
    """In a crash, where momentum is far from carry."""
    return Market.load(as_of="2009-04")


@pytest.fixture(scope="module")
def fitted(mine, market):
    return mine["ArmaEgarch"].fit(market)


def changed(fitted, **parameters):
    model = replace(fitted, **parameters)
    model.market = fitted.market
    return model


def near(draws, expected):
    """Within four standard errors, column by column."""
    return np.all(abs(draws.mean(axis=0) - expected) < 4 * draws.std(axis=0) / len(draws) ** 0.5)


@pytest.mark.parametrize("name", ["Walk", "ArmaEgarch"])
def test_pricing_paths_are_a_martingale_after_carry(mine, market, name):
    model, years = mine[name].fit(market), np.arange(1, 61) / 12
    spot = market.index.levels.iloc[-1]
    forwards = spot * np.exp(-market.income_yield * years) / market.curve.discount(years)
    real, pricing = (
        model.simulate(60, 40_000, np.random.default_rng(0), measure) / forwards
        for measure in ("real", "pricing")
    )
    assert near(pricing, 1)
    assert not near(real, 1)
    # Nor does the first year's move foretell the second's.
    assert near((pricing[:, 23] - pricing[:, 11]) * np.sign(pricing[:, 11] - 1), 0)


@pytest.mark.parametrize("strike", [0.8, 1.0, 1.2])
def test_a_constant_variance_gives_blacks_price(fitted, strike):
    level = np.log(0.2**2 / 12)
    steady = changed(fitted, k=level, alpha=0, beta=0, gamma=0, log_variance=level)
    forward = fitted.market.carry(2)
    ends = steady.simulate(24, 100_000, np.random.default_rng(1), "pricing")[:, -1]
    put = black("put", forward=forward, strike=strike * forward, variance=0.08, discount=1)
    assert near(np.maximum(strike * forward - ends, 0), put)


def test_pricing_is_the_real_world_reweighted_by_esscher(fitted):
    """So the shock that drives the variance is the return less its real-world mean."""
    model = changed(fitted, phi=PHI, theta=THETA, gamma=-0.4, beta=0.5, returns=fitted.returns / 5)
    growth = 0.001
    (y, h), (_, priced) = (
        np.array(list(model.steps([carry] * 3, 200_000, np.random.default_rng(2)))).swapaxes(0, 1)
        for carry in (None, growth)
    )
    draws = np.random.default_rng(2).standard_normal(y.shape)
    mu = y - np.sqrt(h) * draws
    tilt = (growth - mu - h / 2) / h  # the paper's (9)
    weights = np.exp(tilt * (y - mu) - tilt**2 * h / 2)[:2].prod(axis=0)
    assert near(weights * h[2] - priced[2], 0)
    assert not near(h[2] - priced[2], 0)


def test_the_recursion_is_archs(mine):
    volatility = [TRUTH[name] for name in ("k", "beta", "gamma", "alpha")]
    past = np.random.default_rng(3).normal(0.002, 0.004, 200)
    theirs = ARX(past, lags=4, volatility=EGARCH(1, 1, 1), rescale=False)
    draws = np.random.default_rng(4).standard_normal((24, 50))
    forecast = theirs.fix([0.001, *PHI, *volatility]).forecast(
        horizon=24, method="simulation", simulations=50, rng=lambda _: draws.T
    )
    model = mine["ArmaEgarch"](
        c=0.001,
        phi=PHI,
        theta=np.zeros(3),
        **TRUTH,
        log_variance=np.log(forecast.residual_variance.iloc[-1, 0]),
        returns=past[::-1][:4],
        shocks=np.zeros(3),
    )
    y, h = np.array(list(model.steps([None] * 24, 50, np.random.default_rng(4)))).swapaxes(0, 1)
    assert y == pytest.approx(forecast.simulations.values[-1].T)
    assert h == pytest.approx(forecast.simulations.residual_variances[-1].T)


def test_the_moving_average_is_statsmodels(fitted):
    def path(shock):
        model = changed(fitted, phi=PHI, theta=THETA, beta=0, gamma=0, shocks=[shock, 0, 0])
        model.returns = [shock, 0, 0, 0]
        return np.ravel([y for y, _ in model.steps([None] * 12, 1, np.random.default_rng(5))])

    assert path(1) - path(0) == pytest.approx(arma2ma([1, *-PHI], [1, *THETA], 13)[1:])


def test_the_fit_recovers_a_known_truth(mine):
    generator, volatility = np.random.default_rng(6), EGARCH(1, 1, 1)
    parameters = [TRUTH[name] for name in ("k", "beta", "gamma", "alpha")]
    shocks, variances = volatility.simulate(parameters, 30_000, generator.standard_normal)
    returns = lfilter([1], [1, *-PHI], 0.001 + lfilter([1, *THETA], [1], shocks))[:-1]
    months = pd.period_range("1000-01", periods=len(returns), freq="M")
    index = PriceIndex(pd.Series(np.exp(returns.cumsum()), months))
    found = mine["ArmaEgarch"].fit(Market.load(index, rate=0.03))
    # The coefficients of an ARMA(4,3) are barely identified, but its response to a shock is.
    # Each tolerance is four standard deviations of the estimate over 30 samples.
    response = arma2ma([1, *-found.phi], [1, *found.theta], 13)
    assert response == pytest.approx(arma2ma([1, *-PHI], [1, *THETA], 13), abs=0.036)
    assert found.c / (1 - found.phi.sum()) == pytest.approx(0.001 / (1 - PHI.sum()), rel=0.15)
    for name, tolerance in {"alpha": 0.008, "beta": 0.028, "gamma": 0.012}.items():
        assert getattr(found, name) == pytest.approx(TRUTH[name], abs=tolerance)
    assert found.k / (1 - found.alpha) == pytest.approx(-11, abs=0.1)
    assert found.log_variance == pytest.approx(np.log(variances[-1]), abs=0.08)
    assert found.returns == pytest.approx(returns[::-1][:4], abs=3e-4)
    assert found.shocks == pytest.approx(shocks[-2::-1][:3], abs=3e-4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("measure", ["real", "pricing"])
def test_the_wildest_fit_stays_finite_for_55_years(fitted, measure):
    wild = changed(fitted, k=-0.1, alpha=0.99, beta=1, gamma=-1)
    levels = wild.simulate(660, 500, np.random.default_rng(7), measure)
    assert np.all(np.isfinite(levels) & (levels > 0))


def test_a_short_or_flat_index_is_refused_in_words(mine, made_up):
    with pytest.raises(InsufficientDataError, match="12 parameters needs 15 years"):
        mine["ArmaEgarch"].fit(Market.load(made_up("2010Q1", "2020Q4", "Q")))
    flat = PriceIndex(pd.Series(100.0, pd.period_range("2000-01", "2020-12", freq="M")))
    with pytest.raises(InsufficientDataError, match="do not vary"):
        mine["ArmaEgarch"].fit(Market.load(flat))


@pytest.mark.parametrize(("model", "name"), [("Walk", "walk"), ("ArmaEgarch", "arma_egarch")])
def test_the_pages_command_runs_on_the_pasted_file(
    cells, pasted, command, monkeypatch, model, name
):
    monkeypatch.chdir(pasted.parent)
    prose = "\n".join("".join(cell["source"]) for cell in cells)
    (line,) = re.findall(r"^\$ replication (.+)", prose, re.MULTILINE)
    status, printed, _ = command(*shlex.split(line.replace("Walk", model)), "--json")
    assert status == 0
    forwards = pd.DataFrame(json.loads(printed)["prices"]).query("contract == 'forward'")
    own, market = forwards[forwards["model"] == name], Market.load()
    years = own["maturity"].to_numpy()
    carried = 100 * np.exp(-market.income_yield * years) / market.curve.discount(years)
    assert len(own) == 10
    assert np.all(abs(own["value"] - carried) < 4 * own["standard_error"])


def test_the_page_agrees_with_the_paper_and_ends_on_the_backtest(
    cells, made_up, shown, monkeypatch
):
    monkeypatch.setattr(page, "figure", lambda _, caption, **__: page.say(caption))
    names = {}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
        if "parameters" in cell["metadata"].get("tags", []):
            names["index"] = made_up("2000Q1", "2020Q4", "Q")
    # A breach of parity is a simulated forward's error, and an option's should be smaller.
    gaps = (names["ours"] - names["printed"]).to_numpy()
    assert np.mean(gaps**2) < np.mean(np.square(names["parity"]))
    estimates = names["estimates"]
    assert f"{estimates['c'] / (1 - estimates.iloc[1:5].sum()):.0%}" == "5%"
    ours, calm, *others = (column for _, column in names["multiples"].items())
    assert (calm - 1).abs().mean() < (ours - 1).abs().mean() < 0.1
    assert min(map(min, others)) > 1.4
    assert names["refitted"][9] > 0.9  # the persistence of volatility
    assert "Left out" not in str(shown)
    assert "ARMA–EGARCH</th>" in shown[-2]["text/html"]
    assert "rest on about 1 independent period." in shown[-1]["text/markdown"]
    # Origins run from the 40th return, and the fit needs 60.
    assert names["first"]["failed"] == 20
