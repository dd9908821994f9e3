"""The window, against a root search on the paper's sums written out term by term."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from replication import InputError
from replication.models import lizieri
from replication.models.lizieri import EFFECTS, Assumptions, Simulation, _journal

pytestmark = pytest.mark.filterwarnings("error")

LIBOR = 1.062**0.25 - 1
COMBINATIONS = [chosen for size in (1, 2, 3) for chosen in combinations(EFFECTS, size)]


def total_return(quarter):
    return 0.103 if quarter % 4 == 0 else 0


def swap(spread, quarters, side, fee=0.0):
    """(1) and (2)."""
    fixed = (1 + side * fee + spread) ** 0.25 - 1
    return side * sum(
        (total_return(i) - LIBOR - fixed) / (1 + LIBOR) ** i for i in range(1, quarters + 1)
    )


def with_costs(quarters, side, exponent):
    """(3) and (4)."""
    first, last = (0.055, 0.02) if side == 1 else (0.02, 0.055)
    flows = sum((total_return(i) - LIBOR) / (1 + LIBOR) ** i for i in range(1, quarters))
    final = side * (0.103 - LIBOR) - last * 1.04 ** (quarters / 4)
    return side * flows + final / (1 + LIBOR) ** exponent - first


def with_timing(quarters, side, exponent):
    """(5) and (6)."""
    flows = sum((0.063 / 4 - LIBOR) / (1 + LIBOR) ** i for i in range(1, quarters))
    return side * (flows + (1.04 ** (quarters / 4) - 1 - LIBOR) / (1 + LIBOR) ** exponent)


def with_delay(quarters, side):
    """(7) and (8), with k = 3 and p = 2."""
    first = (1.103**0.25 * 1.04**0.25 - 1 - LIBOR) / (1 + LIBOR) ** 4
    rest = sum((total_return(i) - LIBOR) / (1 + LIBOR) ** i for i in range(5, quarters + 1))
    return side * (first + rest)


def solved(quarters, value, fee=0.0):
    def limit(side):
        return brentq(lambda s: swap(s, quarters, side, fee) - value(side), -0.9, 2, xtol=1e-14)

    return pytest.approx((limit(-1), limit(1)), abs=1e-12)


@pytest.mark.parametrize("years", [1, 4, 10])
@pytest.mark.parametrize("reading", lizieri.READINGS)
def test_each_effect_solves_the_papers_equations(years, reading):
    quarters = 4 * years
    exponent = 1 if reading == "as_printed" else quarters
    first_rent = 0.063 / 4 if reading == "text" else 0
    expected = [
        solved(quarters, lambda side: with_costs(quarters, side, exponent), fee=0.0005),
        solved(quarters, lambda side: with_timing(quarters, side, exponent) + side * first_rent),
        solved(quarters, lambda side: with_delay(quarters, side)),
    ]
    found = [lizieri.spread_window(years, effects=[each], reading=reading) for each in EFFECTS]
    assert found == expected


def test_the_combined_window_solves_the_combined_cash_flows():
    def value(side):
        rent = sum(0.063 / 4 / (1 + LIBOR) ** i for i in range(3, 12))
        interest = sum(LIBOR / (1 + LIBOR) ** i for i in range(4, 13))
        first, last = (0.055, 0.02) if side == 1 else (0.02, 0.055)
        final = (side * (1.04**2.5 - 1) - last * 1.04**3) / 1.062**3
        return side * (rent - interest) + final - first

    assert lizieri.spread_window(3) == solved(12, value, fee=0.0005)


def test_the_documented_call_gives_the_papers_800_basis_points():
    lower, upper = lizieri.spread_window(
        years=1, assumptions=lizieri.Assumptions(), effects=["transaction_costs"]
    )
    assert type(lower) is type(upper) is float
    assert (lower, upper) == pytest.approx((-0.0740, 0.0792), abs=5e-5)


def test_a_market_without_frictions_has_no_spread():
    free = Assumptions(1, 0, 0, execution_months=0, price_fixing_months=0, swap_fee=0)
    window = lizieri.spread_window([1, 5], free, ["transaction_costs", "execution_time"])
    assert np.abs(window).max() < 1e-14


@pytest.mark.parametrize("effects", COMBINATIONS)
@pytest.mark.parametrize("side", ["buyer", "seller"])
def test_the_cash_flow_table_breaks_even(effects, side):
    table = lizieri.cash_flows(3, effects=effects, side=side)
    values = [table[leg].sum(axis=1) @ table["discount", "factor"] for leg in ("swap", "property")]
    spread = lizieri.spread_window(3, effects=effects)[side == "buyer"]
    assert values[0] == pytest.approx(values[1])
    assert lizieri.net_present_values(3, spread, effects=effects, side=side) == pytest.approx(
        values
    )


def test_net_present_values_away_from_break_even():
    found = lizieri.net_present_values(2, 0.03, effects=["transaction_costs"], side="seller")
    assert found == pytest.approx((1000 * swap(0.03, 8, -1, 0.0005), 1000 * with_costs(8, -1, 8)))


def test_the_window_in_value_is_the_present_value_of_the_costs():
    found = lizieri.value_window(5, Assumptions(swap_fee=0), ["transaction_costs"])
    later = (1.04 / 1.062) ** 5
    assert found == pytest.approx((-0.02 - 0.055 * later, 0.055 + 0.02 * later))


@settings(derandomize=True, database=None, deadline=None, max_examples=30)
@given(st.floats(0.001, 0.2), st.floats(0.001, 0.2), st.floats(-0.1, 0.1), st.floats(0, 0.15))
def test_costs_open_a_window_around_zero(buying, selling, growth, libor):
    given = Assumptions(1, buying, selling, swap_fee=0, capital_growth=growth, libor=libor)
    lower, upper = lizieri.spread_window([1, 2, 10], given, ["transaction_costs"])
    assert np.all(lower < 0)
    assert np.all(upper > 0)
    assert upper[1] - lower[1] < upper[0] - lower[0]


def test_costs_that_no_spread_can_match_give_a_floor_of_minus_one():
    ruinous = Assumptions(acquisition_cost=1, capital_growth=1, swap_fee=0)
    assert lizieri.spread_window(10, ruinous, ["transaction_costs"])[0] == -1


@pytest.mark.parametrize("years", [1, 5])
def test_sensitivities_are_the_change_in_the_window(years):
    table, base = lizieri.sensitivities(years), np.array(lizieri.spread_window(years))
    for name, changed in {
        "selling_cost": Assumptions(selling_cost=0.08 / 3),
        "execution_months": Assumptions(execution_months=12, price_fixing_months=9),
    }.items():
        assert table.loc[name].tolist() == pytest.approx(
            lizieri.spread_window(years, changed) - base
        )
    assert table.abs().max(axis=1).is_monotonic_decreasing


@pytest.mark.parametrize("effects", [EFFECTS, (*EFFECTS, "smoothing")])
def test_a_simulation_without_risk_is_the_deterministic_window(effects):
    quarterly = 1.103**0.25 - 1
    still = Simulation(4 * quarterly, 0, 0.062, 0, last_quarter=quarterly)
    table = lizieri.simulate_window([1, 6], still, effects=effects, paths=2)
    lower, upper = lizieri.spread_window([1, 6])
    assert table["seller", "mean"].tolist() == pytest.approx(lower)
    assert table["buyer", "95%"].tolist() == pytest.approx(upper)


@pytest.mark.parametrize(
    ("reading", "as_printed"), [("text", False), ("text", True), ("equations", False)]
)
def test_the_smoothing_effect_matches_an_independent_simulation(reading, as_printed):
    generator, paths, scale = np.random.default_rng(9), 20_000, 0.25 if as_printed else 0.5
    smoothed, libor, discount, annuity, gain, years = -0.076, 0.0575, 1, 0, 0, np.ones((2, paths))
    for quarter in range(1, 9):
        market = 0.103 / 4 + 0.1 * scale * generator.standard_normal(paths)
        smoothed = 0.35 * market + 0.65 * smoothed
        discount = discount / (1 + libor) ** 0.25
        libor = libor * (1 + 0.3 * scale * generator.standard_normal(paths))
        annuity, years = annuity + discount, years * [1 + smoothed, 1 + market]
        if reading == "equations":
            gain = gain - discount * market
        if quarter % 4 == 0:
            gain = gain + discount * (years[0] - (years[1] if reading == "text" else 1))
            years = np.ones((2, paths))
    spreads = (1 + gain / annuity) ** 4 - 1

    crash = Simulation(libor_volatility=0.3, last_quarter=-0.076, step_as_printed=as_printed)
    table = lizieri.simulate_window(2, crash, effects=["smoothing"], reading=reading, paths=paths)
    found, error = table["buyer"].loc[2], spreads.std() / np.sqrt(paths)
    assert found["mean"] == pytest.approx(spreads.mean(), abs=4 * np.sqrt(2) * error)
    assert found["standard_error"] == pytest.approx(error, rel=4 / np.sqrt(paths))
    for name, share in {"5%": 0.05, "95%": 0.95}.items():
        below = np.mean(spreads < found[name])
        assert below == pytest.approx(share, abs=4 * np.sqrt(2 * 0.05 * 0.95 / paths))
    assert table["seller"].to_numpy() == pytest.approx(table["buyer"].to_numpy())


def test_only_the_later_quarters_libor_is_random():
    paths = 20_000
    moves = np.random.default_rng(9).normal(1, 0.3 / 2, (paths, 3))
    discounts = np.cumprod((1 + 0.0575 * np.c_[np.ones(paths), moves].cumprod(axis=1)) ** -0.25, 1)
    spreads = (1 + 0.055 / discounts.sum(axis=1)) ** 4 - 1
    given = Assumptions(selling_cost=0, swap_fee=0)
    table = lizieri.simulate_window(
        1, Simulation(libor_volatility=0.3), given, ["transaction_costs"], paths=paths
    )
    error = spreads.std() / np.sqrt(paths)
    assert table.loc[1, ("buyer", "mean")] == pytest.approx(spreads.mean(), abs=4 * 2**0.5 * error)
    assert table.loc[1, ("buyer", "standard_error")] == pytest.approx(error, rel=4 / paths**0.5)


def test_antithetic_paths_give_the_same_mean_with_a_smaller_and_honest_error():
    def buyer(paths, **options):
        return lizieri.simulate_window(2, paths=paths, **options)["buyer"].loc[2]

    plain, paired = buyer(40_000), [buyer(400, seed=s, antithetic=True) for s in range(100)]
    means, errors = ([each[name] for each in paired] for name in ("mean", "standard_error"))
    assert np.mean(means) == pytest.approx(plain["mean"], abs=4 * plain["standard_error"])
    assert np.std(means) == pytest.approx(np.mean(errors), rel=4 / np.sqrt(200))
    assert np.mean(errors) < buyer(400)["standard_error"] / 3


@pytest.mark.parametrize(("as_printed", "volatility"), [(False, 0.10), (True, 0.05)])
def test_the_drawn_market_has_the_volatility_of_its_step(as_printed, volatility):
    market, index, libor = Simulation(step_as_printed=as_printed).draw(4, 20_000)
    assert market.sum(axis=1).std() == pytest.approx(volatility, rel=4 / np.sqrt(40_000))
    assert index[:, 0] == pytest.approx(0.35 * market[:, 0] + 0.65 * 0.03)
    assert (1 + libor[:, 0]) ** 4 == pytest.approx(1.0575)


def test_a_seed_fixes_each_maturity_whatever_others_are_asked_for():
    alone = lizieri.simulate_window(3, seed=5)
    assert alone.loc[3].equals(lizieri.simulate_window(seed=5).loc[3])
    assert not alone.equals(lizieri.simulate_window(3, seed=6))


@pytest.mark.parametrize("effect", ["transaction_costs", "execution_time", "smoothing"])
def test_the_journals_separate_spreads_are_those_of_the_simulated_window(effect):
    lines = _journal.summarised(_journal.stated_spreads(effect))
    table = 1e4 * lizieri.simulate_window(effects=[effect], paths=4000, antithetic=True)
    assert lines.to_numpy() == pytest.approx(table.drop(columns="standard_error", level=1))


def test_with_gains_reinvested_timing_is_the_rent_alone_at_every_maturity():
    early = sum(0.063 / 4 / (1 + LIBOR) ** i for i in range(4)) - 0.063 / 1.062
    spreads = _journal.stated_spreads(
        "cash_flow_timing", Simulation(libor=0.062, libor_volatility=0)
    )
    expected = solved(4, lambda side: swap(0, 4, side) + side * early)
    assert [tuple(each / 1e4) for each in spreads[:, :, 0].T] == [expected] * 10


def test_timing_with_growing_rent_solves_its_cash_flows():
    def value(side):
        rent = sum(0.063 / 4 * 1.04 ** (i // 4) / (1 + LIBOR) ** i for i in range(28))
        interest = sum(LIBOR / (1 + LIBOR) ** i for i in range(1, 29))
        return side * (rent - interest + (1.04**7 - 1) / 1.062**7)

    assert (_journal.timing_with_growing_rent()[7] / 1e4,) * 2 == solved(28, value)


def test_the_fitted_rules_are_their_closed_forms():
    quarterly, years = 1.103**0.25 - 1, np.arange(1, 11)
    buyer, seller = _journal.fitted_costs(Simulation(4 * quarterly, 0, last_quarter=quarterly))
    assert buyer[:, 0] == pytest.approx((550 + 200 * 1.04**years) / years - 5)
    assert seller[:, 0] == pytest.approx((200 - 550 * 1.04**years) / years - 5)
    year = 1 / 1.0575
    first = 1e4 * (1.063**0.25 - 1) * (4 * year - (1 - year) / (1 - year**0.25))
    expected = first * (1 - year**years) / (1 - year) / years
    assert _journal.fitted_timing().to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Assumptions(acquisition_cost=5.5), "acquisition_cost"),
        (lambda: Assumptions(libor=6.2), "libor"),
        (lambda: Assumptions(execution_months=10), "execution_months"),
        (lambda: Assumptions(price_fixing_months=12), "price_fixing_months"),
        (lambda: lizieri.spread_window(1, Assumptions(execution_months=15)), "execution_months"),
        (lambda: lizieri.spread_window(1.5), "years"),
        (lambda: lizieri.spread_window(1, effects=["smoothing"]), "effect"),
        (lambda: lizieri.spread_window(1, reading="loose"), "reading"),
        (lambda: lizieri.cash_flows(1, side="dealer"), "side"),
        (lambda: lizieri.net_present_values(1, -2), "spread"),
        (lambda: lizieri.simulate_window([]), "years"),
        (lambda: lizieri.simulate_window(paths=1), "paths"),
        (lambda: lizieri.simulate_window(paths=100_000_000), "paths must be at most"),
        (lambda: lizieri.simulate_window(paths=5, antithetic=True), "paths must be even"),
        (lambda: lizieri.simulate_window(seed=-1), "seed"),
        (lambda: lizieri.cash_flows([1, 2]), "years"),
        (lambda: lizieri.sensitivities([1, 2]), "years"),
        (lambda: Assumptions(libor=[0.01, 0.02]), "libor"),
        (lambda: replace(Simulation(), volatility=-0.1), "volatility"),
    ],
)
def test_an_impossible_parameter_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
