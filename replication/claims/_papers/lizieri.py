"""The claims of Lizieri, Marcato, Ogden and Baum."""

from functools import cache

import numpy as np
import pandas as pd

from replication._checks import Array
from replication.claims._findings import Finding, monotone, same
from replication.claims.licensed import Licensed
from replication.claims.printed import TRADING_VOLUMES
from replication.errors import InsufficientDataError
from replication.models import lizieri as model
from replication.timeseries import autocorrelations, smooth

_YEARS = np.arange(1, 11)
_BP = 1e4
_STEPS = {"step with √Δt": False, "step as printed": True}
_COSTS, _TIMING, _DELAY = model.EFFECTS
_ONE_AND_TEN = "{:.0f} bp at one year, {:.0f} at ten"


@cache
def _window(*effects: str, reading: str = "text") -> Array:
    """The seller's and the buyer's limits in basis points, at one to ten years."""
    return _BP * np.array(model.spread_window(_YEARS, effects=effects, reading=reading))


@cache
def _simulated(as_printed: bool, *effects: str) -> pd.DataFrame:
    simulation = model.Simulation(step_as_printed=as_printed)
    chosen = (*effects, "smoothing")
    return _BP * model.simulate_window(_YEARS, simulation, effects=chosen, paths=20_000)


def outstanding_notional() -> pd.Series:
    return TRADING_VOLUMES.iloc[0].rename(str) / 1000


def _annual_returns(licensed: Licensed, name: str, start: str, end: str) -> pd.Series:
    return np.expm1(licensed.window(name, "A", start, end).log_returns)


def ipd_autocorrelation(licensed: Licensed, name: str = "ipd") -> float:
    return autocorrelations(_annual_returns(licensed, name, "1980", "2007"), 1).iloc[0]


def half_of_ncreif(licensed: Licensed) -> float:
    return ipd_autocorrelation(licensed) / ipd_autocorrelation(licensed, "npi")


def forecast_errors(licensed: Licensed) -> dict[str, float]:
    actual = _annual_returns(licensed, "ipd", "2002", "2007").rename(lambda year: year.year)
    table, errors = licensed["ipf_forecasts"].table, {}
    for cell, ahead in {"one year out": 1, "two years out": 2}.items():
        rows = table[table["maturity"] == ahead]
        latest = rows.groupby(rows["date"].dt.year + ahead)["mid"].last().reindex(actual.index)
        if latest.isna().any():
            raise InsufficientDataError(f"no forecast for {latest.isna().idxmax()}, {cell}")
        errors[cell] = (latest - actual).abs().mean()
    return errors


def long_run_return(licensed: Licensed) -> float:
    return _annual_returns(licensed, "ipd", "1980", "2006").mean()


def no_frictions_no_spread() -> Finding:
    markets = [model.Assumptions(capital_growth=growth) for growth in (-0.2, 0.04, 0.2)]
    spreads = [model.spread_window(_YEARS, market, effects=[]) for market in markets]
    return same(spreads, 0, "spread {} for growth from −20% to 20%, stated {}")


def costless_deal() -> Finding:
    free = model.Assumptions(acquisition_cost=0, selling_cost=0, swap_fee=0)
    spreads = _BP * model.spread_window(_YEARS, free, [_COSTS], "as_printed")[1]
    return same(spreads, 0, "a spread of {} bp where {} belongs")


def one_year_buyer() -> float:
    return _window(_COSTS)[1, 0]


def costs_fade() -> Finding:
    seller, buyer = _window(_COSTS)
    ends = f"{seller[0]:.0f} to {buyer[0]:.0f} bp at one year, {seller[-1]:.0f} to {buyer[-1]:.0f}"
    return Finding(np.all(np.diff(np.abs([seller, buyer])) < 0), f"{ends} at ten")


def _midpoint_above_zero(seller: Array, buyer: Array) -> Finding:
    midpoints = (seller + buyer) / 2
    what = f"the midpoint is {midpoints.min():.0f} to {midpoints.max():.0f} bp"
    return Finding(midpoints.min() > 0, what)


def costs_asymmetric() -> Finding:
    return _midpoint_above_zero(*_window(_COSTS))


def timing_changes_sign(reading: str = "text") -> Finding:
    first, *_, last = _window(_TIMING, reading=reading)[1]
    return Finding(first < 0 < last, _ONE_AND_TEN.format(first, last))


def timing_as_printed() -> Finding:
    return timing_changes_sign("equations")


def timing_increases() -> Finding:
    return monotone(_window(_TIMING)[1], 1, _ONE_AND_TEN)


def timing_is_small() -> Finding:
    share = np.abs(_window(_TIMING) / _window(_COSTS)).max()
    return Finding(share < 1, f"at most {share:.0%} of the limit that costs give")


def delay_example() -> dict[str, float]:
    # The example adds its quarters, so each quarter's loss is taken alone, at zero LIBOR.
    total, capital = 1.045**4 - 1, 1.03**4 - 1

    def lost(fixing_months: int) -> float:
        given = model.Assumptions(1, 0, 0, 3, fixing_months, 0, capital, total - capital, 0)
        flows = model.cash_flows(1, given, [_DELAY]).xs("total return", axis=1, level=1).sum()
        return (flows["swap"] - flows["property"]) / 1.045**3

    return {"until the price is fixed": 2 * lost(3), "from then to completion": lost(0)}


def delay_by_market() -> Finding:
    rising = _window(_DELAY)[1, 0]
    falling = _BP * model.spread_window(1, model.Assumptions(capital_growth=-0.2), [_DELAY])[0]
    what = f"the buyer pays {rising:.0f} bp at 4% growth; the seller takes {falling:.0f} at −20%"
    return Finding(rising > 0 > falling, what)


def delay_symmetric() -> Finding:
    seller, buyer = _window(_DELAY)
    what = f"at one year the buyer's is {buyer[0]:+.0f} bp and the seller's {seller[0]:+.0f}"
    return Finding(np.all(seller * buyer < 0), what)


def delay_fades() -> Finding:
    return monotone(np.abs(_window(_DELAY)[1]), -1, _ONE_AND_TEN)


def combined_narrows() -> Finding:
    seller, buyer = _window(*model.EFFECTS)
    return monotone(buyer - seller, -1, _ONE_AND_TEN)


def combined_asymmetric() -> Finding:
    return _midpoint_above_zero(*_window(*model.EFFECTS))


def combined_buyer_positive() -> Finding:
    lowest = _window(*model.EFFECTS)[1].min()
    return Finding(lowest > 0, f"its lowest is {lowest:.0f} bp")


def spread_on_both_sides() -> Finding:
    market = np.full(4, 0.103 / 4)
    index, libor = smooth(market, 0.65, 0.03), 1.0575**0.25 - 1
    discounts = (1 + libor) ** -np.arange(1.0, 5)

    def gap(spread: float) -> float:
        paid = libor + (1 + spread) ** 0.25 - 1
        return _BP * ((index - paid) @ discounts - (market - paid) @ discounts)

    equal = same(gap(0), gap(0.05), "(1) less (9) is {} bp at no spread, and {} at 500 bp")
    return Finding(not equal.holds, equal.evidence)


def _quarterly_returns(step: float) -> Array:
    given = model.Simulation()
    shocks = np.random.default_rng(1).standard_normal(100_000)
    return given.mean_return / 4 + given.volatility * shocks * step


def step_volatility() -> float:
    return np.log1p(_quarterly_returns(step=0.25)).reshape(-1, 4).sum(axis=1).std()


def filter_autocorrelation() -> float:
    smoothed = smooth(_quarterly_returns(step=0.5), model.Simulation().smoothing)
    return np.corrcoef(smoothed[1:], smoothed[:-1])[0, 1]


def momentum_fourth_year() -> dict[str, float]:
    return {cell: _simulated(step)["buyer", "mean"][4] for cell, step in _STEPS.items()}


def momentum_seller_peak() -> dict[str, float]:
    return {cell: _simulated(step)["seller", "mean"].abs().max() for cell, step in _STEPS.items()}


def buyer_seventh_year() -> dict[str, float]:
    means = {
        cell: _simulated(step, *model.EFFECTS)["buyer", "mean"] for cell, step in _STEPS.items()
    }
    return {cell: spreads.loc[7:].max() for cell, spreads in means.items()}


def simulated_asymmetry() -> Finding:
    means = _simulated(False, *model.EFFECTS).xs("mean", axis=1, level=1)
    return _midpoint_above_zero(means["seller"], means["buyer"])


def bands_converge() -> Finding:
    buyer = _simulated(False, *model.EFFECTS)["buyer"]
    return monotone(buyer["95%"] - buyer["5%"], -1, "the buyer's is " + _ONE_AND_TEN)


def crash() -> Finding:
    means = model.simulate_window(1, model.Simulation(last_quarter=-0.076), paths=20_000)
    seller, buyer = (_BP * means[side, "mean"][1] for side in ("seller", "buyer"))
    return Finding(buyer < -100, f"the window runs from {seller:.0f} to {buyer:.0f} bp")
