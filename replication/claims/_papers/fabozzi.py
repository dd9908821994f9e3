"""The claims of Fabozzi, Shiller and Tunaru."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation
from replication.claims.grading import printed_cells
from replication.claims.licensed import Licensed
from replication.claims.table_4 import level_risk_prices, recover_table_4, return_risk_prices
from replication.errors import InsufficientDataError
from replication.indices import read_index
from replication.models import fabozzi
from replication.models.fabozzi import IPD_MODEL
from replication.numerics import Estimate
from replication.rates import ZeroCurve
from replication.timeseries import correlogram

# A state like the paper's: 62 years after the trend's origin, and below the trend.
_LEVEL, _TIME, _RISK_PRICE, _YEARS = 1200.0, 62.0, 0.7, 3
_PIECEWISE = replace(IPD_MODEL, sigma=fabozzi.PiecewiseVolatility([_TIME + 1], [0.2, 0.1]))
_CURVE = ZeroCurve.flat(0.035)
_RANKS = ("first", "second", "third", "fourth", "fifth")
# The paper's figures do not survive in the text we worked from, so the lags shown are our choice.
_LAGS = 12


def _correlogram(licensed: Licensed, name: str, *window: str) -> pd.DataFrame:
    return correlogram(licensed.window(name, *window).log_returns, _LAGS)


def _positive(table: pd.DataFrame, lags: int) -> Finding:
    lowest = table["autocorrelation"].loc[:lags].min()
    return Finding(lowest > 0, f"the lowest of the first {lags} lags is {lowest:.2f}")


def _significant(table: pd.DataFrame) -> Finding:
    highest = table["p_value"].max()
    return Finding(highest < 0.01, f"the highest p-value to lag {len(table)} is {highest:.1g}")


def ipd_first_negative(licensed: Licensed) -> float:
    negative = _correlogram(licensed, "ipd", "A", "1947", "2007")["autocorrelation"] < 0
    return negative.idxmax() if negative.any() else _LAGS + 1


def ipd_significant(licensed: Licensed) -> Finding:
    count = (_correlogram(licensed, "ipd", "A", "1947", "2007")["p_value"] < 0.1).sum()
    return Finding(count > _LAGS / 2, f"{count} of {_LAGS} lags")


@cache
def _case_shiller() -> pd.DataFrame:
    return correlogram(read_index("case-shiller-10", end="2008-11").log_returns, 60)


def case_shiller_positive() -> Finding:
    return _positive(_case_shiller(), 24)


def case_shiller_negative() -> Finding:
    later = _case_shiller()["autocorrelation"].loc[25:]
    what = f"first negative at lag {(later < 0).idxmax()}; mean {later.mean():.2f} to lag 60"
    return Finding(later.mean() < 0, what)


def case_shiller_significant() -> Finding:
    return _significant(_case_shiller())


def case_shiller_seasonal() -> Finding:
    values = _case_shiller()["autocorrelation"]
    peaks = values.index[(values > values.shift()) & (values > values.shift(-1))]
    near_whole_years = np.abs((peaks + 6) % 12 - 6) <= 1
    what = f"local peaks at lags {', '.join(map(str, peaks))}"
    return Finding(len(peaks) >= 3 and near_whole_years.all(), what)


def rpx_not_significant(licensed: Licensed) -> Finding:
    lowest = _correlogram(licensed, "rpx", "Q", "2000Q1", "2008Q3")["p_value"].min()
    return Finding(lowest > 0.1, f"the lowest p-value to lag {_LAGS} is {lowest:.2g}")


def halifax_positive(licensed: Licensed) -> Finding:
    return _positive(_correlogram(licensed, "halifax", "Q", "1983Q1", "2009Q1"), 4)


def halifax_significant(licensed: Licensed) -> Finding:
    return _significant(_correlogram(licensed, "halifax", "Q", "1983Q1", "2009Q1"))


@cache
def _euler(piecewise: bool = False, time: float = _TIME, risk_price: float = _RISK_PRICE) -> Array:
    """The log index each quarter, by small steps of (4) or (7) that share no code with (6)."""
    generator, step = np.random.default_rng(1), 1 / 48
    alpha, beta, theta = IPD_MODEL.alpha, IPD_MODEL.beta, IPD_MODEL.theta
    path = [np.full(20_000, np.log(_level_at(time)))]
    for elapsed in (np.arange(48 * _YEARS) + 0.5) * step:
        sigma = (0.2 if elapsed < 1 else 0.1) if piecewise else 0.131
        gap = path[-1] - alpha - beta * (time + elapsed - step / 2)
        shock = sigma * np.sqrt(step) * generator.standard_normal(len(gap))
        path.append(path[-1] + (beta - risk_price * sigma - theta * gap) * step + shock)
    return np.array(path[::12])


def _level_at(time: float) -> float:
    return _LEVEL * np.exp(IPD_MODEL.beta * (time - _TIME))


def _moment(model: fabozzi.TrendReversion, order: int) -> Finding:
    logs = _euler(model is _PIECEWISE)[-1]
    simulated = Estimate.of_mean(logs if order == 1 else (logs - logs.mean()) ** 2)
    stated = model.log_moments(_LEVEL, _TIME, _YEARS, _RISK_PRICE)[order - 1]
    return matches_simulation(stated, simulated)


def mean() -> Finding:
    return _moment(IPD_MODEL, 1)


def variance() -> Finding:
    return _moment(IPD_MODEL, 2)


def piecewise_mean() -> Finding:
    return _moment(_PIECEWISE, 1)


def piecewise_variance() -> Finding:
    return _moment(_PIECEWISE, 2)


def futures() -> Finding:
    stated = IPD_MODEL.futures(_LEVEL, _TIME, _YEARS, _RISK_PRICE)
    return matches_simulation(stated, Estimate.of_mean(np.exp(_euler(False)[-1])))


def linear_mean_from_origin(time: float = 0.0) -> Finding:
    stated = IPD_MODEL.log_mean_as_printed(_level_at(time), time, _YEARS)
    return matches_simulation(stated, Estimate.of_mean(_euler(False, time, 0.0)[-1]))


def linear_mean_later() -> Finding:
    return linear_mean_from_origin(_TIME)


def _simulated_covariance(first: float, second: float) -> Estimate:
    logs = _euler(False, 0.0, 0.0)
    one, other = (logs[round(4 * start) + 4] - logs[round(4 * start)] for start in (first, second))
    return Estimate.of_mean((one - one.mean()) * (other - other.mean()))


def covariance_apart() -> Finding:
    t1, t2, theta = 0.5, 2.0, IPD_MODEL.theta
    scale = 0.131**2 / (2 * theta) * np.exp(-theta * (t1 + t2))
    printed = scale * np.expm1(-theta) * np.expm1(theta) * (np.exp(2 * theta * t1) + np.exp(-theta))
    return matches_simulation(printed, _simulated_covariance(t1, t2))


def covariance_overlapping() -> Finding:
    printed = IPD_MODEL.return_covariance(0.5, 1, 1, as_printed=True)
    return matches_simulation(printed, _simulated_covariance(0.5, 1))


def positive_autocorrelation() -> Finding:
    highest = max(
        replace(IPD_MODEL, theta=theta).return_covariance(start, start + lag * period, period)
        for theta in (0.01, 0.1, 1)
        for period in (1 / 12, 1 / 4, 1)
        for start in (0, 5, 60)
        for lag in (1, 2, 12)
    )
    what = "negative for all 81 choices of θ, period, date and lag" if highest < 0 else "found one"
    return Finding(highest > 0, what)


def _recovers(name: str, variance: str) -> Finding:
    estimates = fabozzi.simulate_estimates(IPD_MODEL, 5000, samples=20, variance=variance)[name]
    true, found, spread = getattr(IPD_MODEL, name), estimates.mean(), estimates.std()
    what = f"{found:.4f} ± {spread:.4f} from 5,000 years, against {true}"
    return Finding(abs(found - true) <= 4 * spread, what)


def theta_consistent() -> Finding:
    return _recovers("theta", "detrended")


def sigma_consistent() -> Finding:
    return _recovers("sigma", "as_printed")


def _ipd_fit(licensed: Licensed) -> fabozzi.TrendFit:
    return fabozzi.fit(licensed.window("ipd", "A", "1946", "2008"))


def table_2(licensed: Licensed) -> dict[str, float]:
    return vars(_ipd_fit(licensed).model)


def trend_fit(licensed: Licensed) -> float:
    return _ipd_fit(licensed).r_squared


def settlement() -> float:
    return IPD_MODEL.annual_return_futures(730.5, _TIME, 0, base_level=652.5)


def eurex_payoff() -> Finding:
    live = recover_table_4().table.query("maturity > 0")
    best = least_squares(lambda x: return_risk_prices(live, *x) - live["printed"], [0, 0])
    miss = np.abs(best.fun).max()
    return Finding(
        miss <= 0.02, f"with the same two inputs refitted, λ is missed by up to {miss:.2f}"
    )


def table_4() -> pd.Series:
    return recover_table_4().table["level"].set_axis(printed_cells("fabozzi", "table-4").index)


def volatility_lowers_risk_price() -> Finding:
    found = recover_table_4()
    live, higher = found.table.query("maturity > 0"), replace(IPD_MODEL, sigma=0.141)
    change = level_risk_prices(live, found.gap, found.base, higher) - live["level"]
    what = f"one more point of σ moves λ by {change.min():.2f} to {change.max():.2f}"
    return Finding(change.max() < 0, what)


def _weekly(licensed: Licensed) -> pd.DataFrame:
    table = licensed["eurex"].table
    dates = table["date"]
    if not dates.min() <= pd.Timestamp("2009-02-04") < pd.Timestamp("2010-01-06") <= dates.max():
        raise InsufficientDataError("eurex must run from 4 February 2009 to 6 January 2010")
    table = table[dates.between("2009-02-04", "2010-01-06")]
    table = table.assign(rank=table.groupby("date").cumcount())
    if table["rank"].max() < len(_RANKS) - 1:
        raise InsufficientDataError("eurex needs five contracts on a date")
    return table


def futures_average(licensed: Licensed) -> pd.Series:
    return _weekly(licensed).groupby("rank")["mid"].mean().rename(dict(enumerate(_RANKS)))


def futures_deviation(licensed: Licensed) -> pd.Series:
    return _weekly(licensed).groupby("rank")["mid"].std().rename(dict(enumerate(_RANKS)))


def risk_price_peak(licensed: Licensed) -> Finding:
    table, found = _weekly(licensed), recover_table_4()
    # As in Table 4, time runs to the December before each expiry.
    expiry = table["date"] + pd.to_timedelta((table["maturity"] * 365).round() + 5, "D")
    december = pd.to_datetime((expiry.dt.year - 1).astype(str) + "-12-31")
    quotes = table.assign(quote=table["mid"], maturity=(december - table["date"]).dt.days / 365)
    live = quotes[quotes["maturity"] > 0.5]
    peak = live["date"].iloc[np.argmax(level_risk_prices(live, found.gap, found.base))]
    return Finding(f"{peak:%Y-%m}" == "2009-02", f"the highest λ is on {peak:%Y-%m-%d}")


def swap_is_fair(as_printed: bool = False) -> Finding:
    state = (_CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    spread = IPD_MODEL.swap_spread(*state, as_printed=as_printed) / 4
    levels, discounts = np.exp(_euler(False)), _CURVE.discount(np.arange(4 * _YEARS + 1) / 4)
    floating = (discounts[:-1] / discounts[1:] - 1)[:, None]
    flows = np.diff(levels, axis=0) - (floating + spread) * levels[:-1]
    return matches_simulation(0, Estimate.of_mean(discounts[1:] @ flows))


def appendix_swap_is_fair() -> Finding:
    return swap_is_fair(as_printed=True)


def spread_not_zero() -> Finding:
    spread = IPD_MODEL.swap_spread(_CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    return Finding(abs(spread) > 1e-4, f"{spread * 1e4:.0f} bp a year at λ = {_RISK_PRICE}")


def call() -> Finding:
    stated = IPD_MODEL.option("call", 1300, _CURVE, _LEVEL, _TIME, _YEARS, _RISK_PRICE)
    payoffs = _CURVE.discount(_YEARS) * np.maximum(np.exp(_euler(False)[-1]) - 1300, 0)
    return matches_simulation(stated, Estimate.of_mean(payoffs))
