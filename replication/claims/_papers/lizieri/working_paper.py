"""The claims of the working paper, most of which the journal version repeats."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import stdtr

from replication._checks import Array
from replication.claims._findings import Finding, monotone, same
from replication.claims.licensed import Licensed
from replication.claims.printed import TRADING_VOLUMES
from replication.errors import InsufficientDataError
from replication.models import lizieri as model
from replication.timeseries import smooth

_YEARS = np.arange(1, 11)
_BP = 1e4
_STEPS = {"step with √Δt": False, "step as printed": True}
_COSTS, _TIMING, _DELAY = model.EFFECTS
_ONE_AND_TEN = "{:.0f} bp at one year, {:.0f} at ten"
_EXHIBIT_5 = model.Assumptions()
IPD_AUTOCORRELATION, _PAIRS_OF_YEARS = 0.357, 26


@cache
def _window(*effects: str, reading: str = "text") -> Array:
    """The seller's and the buyer's limits in basis points, at one to ten years."""
    return _BP * np.array(model.spread_window(_YEARS, effects=effects, reading=reading))


@cache
def _simulated(as_printed: bool, *effects: str) -> pd.DataFrame:
    simulation, chosen = model.Simulation(step_as_printed=as_printed), (*effects, "smoothing")
    return _BP * model.simulate_window(
        _YEARS, simulation, effects=chosen, paths=4000, antithetic=True
    )


def outstanding_notional() -> pd.Series:
    return TRADING_VOLUMES.iloc[0].rename(str) / 1000


def _annual_returns(licensed: Licensed, name: str, start: str, end: str) -> pd.Series:
    return np.expm1(licensed.window(name, "A", start, end).log_returns)


def ipd_autocorrelation(licensed: Licensed) -> float:
    # Pearson's correlation of the pairs of years, and not the correlogram's estimate.
    return _annual_returns(licensed, "ipd", "1980", "2007").autocorr()


def variance_explained() -> float:
    return IPD_AUTOCORRELATION**2


def just_significant() -> float:
    freedom = _PAIRS_OF_YEARS - 2
    return stdtr(freedom, -IPD_AUTOCORRELATION * np.sqrt(freedom / (1 - variance_explained())))


def half_of_ncreif(licensed: Licensed) -> float:
    # The chart of NCREIF's index has the year ends from 1984 to 2006 only.
    held = licensed["npi"].at_frequency("A")
    start, end = np.clip(held.start.year, 1980, 1984), np.clip(held.end.year, 2006, 2007)
    ipd, npi = (_annual_returns(licensed, name, str(start), str(end)) for name in ("ipd", "npi"))
    return ipd.autocorr() / npi.autocorr()


def forecasts_and_outturns(licensed: Licensed, end: str = "2008") -> pd.DataFrame:
    """Each year's return from 2003, and the last forecasts made in the two years before."""
    actual = _annual_returns(licensed, "ipd", "2002", end).rename(lambda year: year.year)
    table, found = licensed["ipf_forecasts"].table, actual.to_frame("outturn")
    for cell, ahead in {"one year out": 1, "two years out": 2}.items():
        rows = table[table["maturity"] == ahead]
        found[cell] = rows.groupby(rows["date"].dt.year + ahead)["mid"].last()
        if found[cell].isna().any():
            raise InsufficientDataError(f"no forecast for {found[cell].isna().idxmax()}, {cell}")
    return found


def forecast_errors(licensed: Licensed, end: str = "2007") -> pd.Series:
    table = forecasts_and_outturns(licensed, end)
    return table.drop(columns="outturn").sub(table["outturn"], axis=0).abs().mean()


def errors_with_2008(licensed: Licensed) -> pd.Series:
    return forecast_errors(licensed, "2008")


def long_run_return(licensed: Licensed, end: str = "2006") -> float:
    return np.expm1(licensed.window("ipd", "A", "1980", end).log_returns.mean())


def long_run_return_to_2007(licensed: Licensed) -> float:
    return long_run_return(licensed, "2007")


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
    half = (_EXHIBIT_5.acquisition_cost + _EXHIBIT_5.selling_cost) / 2
    evenly = replace(_EXHIBIT_5, acquisition_cost=half, selling_cost=half)
    from_compounding = _BP * np.mean(model.spread_window(_YEARS, evenly, [_COSTS]), axis=0)
    from_costs = _window(_COSTS).mean(axis=0) - from_compounding
    leans = _midpoint_above_zero(*_window(_COSTS))
    share = f"{from_costs.min():.1f} to {from_costs.max():.1f} of it from the unequal costs"
    # A hundredth of a basis point keeps rounding error from passing for a lean.
    return Finding(leans.holds and from_costs.min() > 0.01, f"{leans.evidence}, {share}")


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


def rent_effect_smaller() -> Finding:
    no_gain = replace(_EXHIBIT_5, capital_growth=0)
    rent = _BP * np.array(model.spread_window(_YEARS, no_gain, [_TIMING])[1])
    gain = _window(_TIMING)[1] - rent
    what = f"at two years, {rent[1]:.1f} bp from the rent and {gain[1]:.1f} from the gain"
    return Finding(abs(rent[1]) < abs(gain[1]), what)


def delay_example() -> dict[str, float]:
    # The example adds its quarters up, which is exact for log returns.
    total, capital = np.expm1([0.18, 0.12])

    def earned(**delay: int) -> float:
        market = {"capital_growth": capital, "income_return": total - capital}
        flows = model.cash_flows(1, model.Assumptions(1, **market, **delay), [_DELAY])
        return np.log1p(flows["property", "total return"].sum())

    at_once = earned(execution_months=0, price_fixing_months=0)
    once_fixed, once_completed = earned(execution_months=6), earned()
    return {
        "until the price is fixed": at_once - once_fixed,
        "from then to completion": once_fixed - once_completed,
    }


def delay_by_market() -> Finding:
    rising = _window(_DELAY)[1, 0]
    falling = _BP * model.spread_window(1, model.Assumptions(capital_growth=-0.2), [_DELAY])[0]
    what = f"the buyer pays {rising:.0f} bp at 4% growth; the seller takes {falling:.0f} at −20%"
    return Finding(rising > 0 > falling, what)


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
    # As printed, (9) is (1) on another return. Any two returns show that the spread drops out.
    markets = (_EXHIBIT_5, replace(_EXHIBIT_5, capital_growth=0.03))

    def gap(spread: float) -> float:
        first, ninth = (model.net_present_values(1, spread, each, [])[0] for each in markets)
        return first - ninth

    equal = same(gap(0), gap(0.05), "(1) less (9) is {} per 1,000 at no spread, and {} at 500 bp")
    return Finding(not equal.holds, equal.evidence)


def step_volatility() -> float:
    market, _, _ = model.Simulation(step_as_printed=True).draw(4, paths=25_000, seed=1)
    return np.log1p(market).sum(axis=1).std()


def filter_autocorrelation() -> Finding:
    # For uncorrelated returns, the index's moments follow from its response to a single shock.
    weights = [0.3, model.Simulation().smoothing, 0.9]
    responses = [smooth(np.eye(1, 400)[0], weight) for weight in weights]
    found = [(each[1:] @ each[:-1] / (each @ each), each.sum()) for each in responses]
    agree = same(found, [(weight, 1) for weight in weights], "")
    inertia, passed_on = found[1]
    what = f"at 0.65, an autocorrelation of {inertia:.4g}, and {passed_on:.0%} of a shock passed on"
    return Finding(agree.holds, what)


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
    crashed = model.Simulation(last_quarter=-0.076)
    means = model.simulate_window(1, crashed, paths=4000, antithetic=True)
    seller, buyer = (_BP * means[side, "mean"][1] for side in ("seller", "buyer"))
    return Finding(max(seller, buyer) < 0, f"the window runs from {seller:.0f} to {buyer:.0f} bp")
