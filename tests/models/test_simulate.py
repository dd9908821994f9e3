"""Each model's paths, held to its own closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from replication import InputError, Market, read_index
from replication.models import MarketSnapshot
from replication.models._registry import MODELS
from replication.numerics import Estimate

PROCESSES = [name for name, model in MODELS.items() if not model.gives_range]
COMMERCIAL = "synthesis, commercial"
PROCESSES.append(COMMERCIAL)
PATHS = 60_000


@pytest.fixture(scope="module", params=["M", "Q", "A"])
def known(request):
    """Mid-month, with levels unpublished, a season and a sloping curve."""
    market = Market.load(read_index("case-shiller-10", frequency=request.param), rates="treasury")
    return MarketSnapshot.of(market, valuation_date="2010-08-17", publication_lag=2)


def drawn(name, known, measure):
    if name == COMMERCIAL:
        name, known = "synthesis", replace(known, sector="commercial")
    model, count = MODELS[name].fit(known), known.index.periods_per_year
    periods = np.unique([1, count + count // 2, 4 * count])
    levels = model.simulate(4 * count, PATHS, np.random.default_rng(1), measure)
    assert levels.shape == (PATHS, 4 * count)
    return model, periods / count - known.delay, levels[:, periods - 1]


def assert_mean(draws, expected):
    found = Estimate.of_mean(draws)
    assert np.all(np.abs(found.value - expected) < 4 * found.standard_error)


@pytest.mark.parametrize("name", PROCESSES)
def test_real_paths_have_the_forecasts_law(name, known):
    model, years, levels = drawn(name, known, "real")
    growth, forecast = np.log(levels / known.spot), model.forecast(years)
    assert_mean(growth, forecast.mean)
    assert_mean((growth - forecast.mean) ** 2, forecast.deviation**2)
    assert_mean(1.0 * (growth < forecast.quantile(0.05)), 0.05)


@pytest.mark.parametrize("name", PROCESSES)
def test_pricing_paths_give_the_forwards_and_options(name, known):
    model, years, levels = drawn(name, known, "pricing")
    forwards = model.forward(years)
    assert_mean(levels, forwards)
    for share in (0, 1) if model.gives_options else ():
        strikes = forwards - share * levels.std(axis=0)
        payoffs = known.discount(years) * np.maximum(strikes - levels, 0)
        assert_mean(payoffs, model.option("put", years, strikes))


@pytest.mark.parametrize("name", ["cash_and_carry", "fabozzi", "synthesis", COMMERCIAL])
def test_paths_join_their_dates_as_a_swap_needs(name, known):
    model, years, levels = drawn(name, known, "pricing")
    assert_mean(levels[:, -1] / levels[:, -2], model.expected_ratio(*years[-2:]))


def test_the_annual_fit_invents_no_months():
    known = MarketSnapshot.of(Market.load(), fit="annual")
    with pytest.raises(InputError, match="no path between its years"):
        MODELS["van_bragt"].fit(known).simulate(12, 10, np.random.default_rng(0), "real")
