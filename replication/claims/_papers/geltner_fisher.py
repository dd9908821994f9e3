"""Geltner and Fisher's claims."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, monotone, same
from replication.claims.licensed import Licensed
from replication.models import geltner_fisher as model
from replication.numerics import Estimate, returns_from_swap_rates
from replication.timeseries import autocorrelations

# The paper's statements are general; these are the values at which we try them.
_RATE, _PREMIUM, _INCOME, _LAG = 0.05, 0.02, 0.06, 0.01
_VIEWS = {"bullish": 0.01, "bearish": 0.005, "alpha": 0.002}
_VOLATILITY, _NOISE = 0.1, 0.04
_YEARS = np.arange(1, 11)
_NOTE_20 = model.IndexLag.moving_average(2 / 3)
_EVEN_OVER_TWO_YEARS = model.IndexLag([1 / 8] * 8, periods_per_year=4)
_BP = 1e4


@cache
def _market() -> Array:
    return np.random.default_rng(1).normal(0, _VOLATILITY, 200_000)


def _noisy() -> Array:
    return model.noisy_returns(_market(), _NOISE, seed=2)


def _batch_mean(values: Array) -> Estimate:
    """Batches of a hundred are near enough independent, though neighbours are not."""
    return Estimate.of_mean(values[: len(values) // 100 * 100].reshape(-1, 100).mean(axis=1))


def _against_market(returns: Array, direction: int) -> Finding:
    return monotone([_market().std(), returns.std()], direction, "market {:.1%}, index {:.1%}")


def noise_volatility() -> Finding:
    return _against_market(_noisy(), 1)


def noise_covariance() -> Finding:
    noise = _noisy() - _market()
    return matches_simulation(-(_NOISE**2), _batch_mean(noise[1:] * noise[:-1]))


def noise_fades() -> Finding:
    ratios = [
        _noisy().reshape(-1, n).sum(axis=1).var() / _market().reshape(-1, n).sum(axis=1).var()
        for n in (1, 2, 5, 10)
    ]
    return monotone(ratios, -1, "variance is {:.2f} times the market's at 1 period, {:.2f} at 10")


def lag_volatility() -> Finding:
    return _against_market(_NOTE_20.index_returns(_market()), -1)


def lag_autocorrelation() -> Finding:
    first = autocorrelations(_NOTE_20.index_returns(_market())[:20_000], 1).iloc[0]
    return Finding(first > 4 / np.sqrt(20_000), f"first autocorrelation {first:.2f} at ω = 2/3")


def lag_beta() -> Finding:
    products = _NOTE_20.index_returns(_market()) * _market() / _VOLATILITY**2
    return matches_simulation(2 / 3, _batch_mean(products))


def masking() -> Finding:
    # This much noise cancels both signatures of the lag at once.
    noise = _VOLATILITY * np.sqrt(2 / 3 * 1 / 3)
    both = model.noisy_returns(_NOTE_20.index_returns(_market()), noise, seed=2)
    moments = [(_VOLATILITY**2, both**2), (0.0, both[1:] * both[:-1])]
    return Finding(
        all(matches_simulation(value, _batch_mean(draws)).holds for value, draws in moments),
        f"volatility {both.std():.1%} against the market's {_VOLATILITY:.1%}, "
        f"autocorrelation {np.corrcoef(both[1:], both[:-1])[0, 1]:.3f}",
    )


def _ncreif(licensed: Licensed, name: str) -> pd.Series:
    return licensed.window(name, "Q", "1984Q1", "2007Q1").log_returns


def transactions_more_volatile(licensed: Licensed) -> Finding:
    volatilities = [2 * _ncreif(licensed, name).std() for name in ("npi", "tbi")]
    return monotone(volatilities, 1, "appraisals {:.1%} a year, transactions {:.1%}")


def transactions_lead(licensed: Licensed) -> Finding:
    npi, tbi = (_ncreif(licensed, name).rolling(4).sum() for name in ("npi", "tbi"))
    correlations = [tbi.corr(npi.shift(4)), npi.corr(tbi.shift(4))]
    what = "annual returns correlate {:.2f} with appraisals a year ahead, {:.2f} with transactions"
    return monotone(correlations, 1, what)


def transactions_not_noisy(licensed: Licensed) -> Finding:
    returns = _ncreif(licensed, "tbi")
    first, limit = autocorrelations(returns, 1).iloc[0], -1.645 / np.sqrt(len(returns))
    return Finding(first > limit, f"first autocorrelation {first:.2f}; 5% limit {limit:.2f}")


def _both_forwards(income: float) -> Finding:
    required = 0.08
    level = model.present_level(150, required, _YEARS, income)
    equilibrium = model.equilibrium_forward(150, model.index_risk_premium(required, _RATE), _YEARS)
    return same(equilibrium, model.parity_forward(level, _RATE, _YEARS, income), "(7c) {}, (5) {}")


def equilibrium_is_parity() -> Finding:
    return _both_forwards(0)


def capital_index() -> Finding:
    return _both_forwards(_INCOME)


def bad_news() -> Finding:
    before, after = model.equilibrium_forward([100, 95], _PREMIUM, 3)
    return same(after / before, 0.95, "the forward is multiplied by {}, the expectation by {}")


def forward_decay() -> Finding:
    forwards = model.parity_forward(100, _RATE, _YEARS, _INCOME)
    stated = (1 + _INCOME) / (1 + _RATE) - 1
    return same(forwards[:-1] / forwards[1:] - 1, stated, "yearly change {}, stated {}")


def forward_below_expectation() -> Finding:
    years = np.r_[0, _YEARS]
    expected = 100 * ((1 + _RATE) * (1 + _PREMIUM)) ** years
    gaps = expected - model.parity_forward(100, _RATE, years)
    return monotone(gaps, 1, "the gap grows from {:.0f} to {:.1f} points in ten years")


def swap_from_forwards() -> Finding:
    forwards = model.parity_forward(100, _RATE, np.r_[0, _YEARS])
    implied = returns_from_swap_rates([model.swap_rate(_RATE)] * 10, (1 + _RATE) ** -_YEARS)
    return same(forwards[1:] / forwards[:-1] - 1, implied, "forward return {}, the swap's {}")


def _break_evens(
    lag: float, income: float, bullish: float = 0, bearish: float = 0, alpha: float = 0
) -> tuple[float, float]:
    """The short and the long side's limits, found by search on their expected returns."""
    portfolio = 0.035

    def short(fixed: float) -> float:
        expected = model.bear_return(fixed, _RATE, _PREMIUM, portfolio, lag, income, bearish, alpha)
        return expected - (_RATE + portfolio - _PREMIUM)

    def long(fixed: float) -> float:
        return model.bull_return(fixed, _RATE, _PREMIUM, lag, income, bullish) - _RATE - _PREMIUM

    return brentq(short, -0.5, 0.5), brentq(long, -0.5, 0.5)


def _limit(side: int) -> Finding:
    stated = model.swap_window(_RATE, _LAG, _INCOME, **_VIEWS)[side]
    return same(_break_evens(_LAG, _INCOME, **_VIEWS)[side], stated, "by search {}, formula {}")


def bull_breaks_even() -> Finding:
    return _limit(1)


def bear_breaks_even() -> Finding:
    return _limit(0)


def window_width() -> Finding:
    lower, upper = _break_evens(_LAG, _INCOME, **_VIEWS)
    return same(upper - lower, sum(_VIEWS.values()), "by search {}, stated {}")


def window_collapses() -> Finding:
    return same(_break_evens(0, _INCOME), _RATE - _INCOME, "by search {}, stated {}")


def growth_form() -> Finding:
    growth = _RATE + _PREMIUM + _LAG - _INCOME
    stated = model.swap_rate_from_growth(growth, _PREMIUM)
    return same(_break_evens(_LAG, _INCOME), stated, "by search {}, (16) {}")


def swap_is_forward() -> Finding:
    def gap(scale: float) -> float:
        growth, premium = 0.08 * scale, _PREMIUM * scale
        forward = model.equilibrium_forward(1 + growth, premium, 1) - 1
        return model.swap_rate_from_growth(growth, premium) - forward

    order = np.log10(gap(0.1) / gap(0.01))
    evidence = f"the gap is of order {order:.1f}: {gap(1) * _BP:.0f} bp at 8% growth"
    return Finding(round(order) == 2, evidence)


def fair_swap_is_worthless() -> Finding:
    expected = [_RATE + _PREMIUM + _LAG] * 5
    value = model.mark_to_model(model.swap_rate(_RATE, _LAG), expected, _PREMIUM, _RATE)
    return same(value, 0, "value {}, stated {}")


def momentum_sign() -> Finding:
    rise, fall = (_NOTE_20.effect(1, 0.03, [move]).momentum for move in (0.1, -0.1))
    return Finding(
        rise > 0 > fall, f"m is {rise:+.1%} after a 10% surprise, {fall:+.1%} after −10%"
    )


def note_20() -> dict[str, float]:
    risk = _NOTE_20.effect(1, property_premium=0.03).risk
    return {
        "lag in months": 12 * _NOTE_20.average_lag,
        "index premium in bp": (0.03 - risk) * _BP,
        "risk part of L in bp": risk * _BP,
    }


def _quotes(short_benefit: float, dealer_spread: float | None = None) -> dict[str, float]:
    bid, ask = np.array(model.bid_ask(0, 0.01, short_benefit, dealer_spread)) * _BP
    return {"bid": bid, "ask": ask, "width": ask - bid, "midpoint": (bid + ask) / 2}


def bid_ask_even() -> dict[str, float]:
    return _quotes(0.01)


def bid_ask_noisy() -> dict[str, float]:
    return _quotes(0.005)


def bid_ask_competitive() -> dict[str, float]:
    return _quotes(0.005, dealer_spread=0.01)


def swap_turns_first() -> Finding:
    lag, surprises = _EVEN_OVER_TWO_YEARS, np.r_[np.full(12, 0.02), np.zeros(4)]
    momentum = [lag.effect(1, 0.03, surprises[:quarter]).momentum for quarter in range(12, 17)]
    growth = lag.index_returns(surprises)[12:]
    return Finding(
        np.all(np.diff(momentum) < 0) and np.all(growth > 0),
        f"in the year after, m falls from {momentum[0]:.1%} to {momentum[-1]:.1%} "
        f"and the index gains {growth.sum():.1%}",
    )


def _hedge(years: float) -> dict[str, float]:
    lag = _EVEN_OVER_TWO_YEARS
    fall = lag.index_returns(np.r_[0.1, np.zeros(round(4 * years) - 1)]).sum()
    ratio = lag.hedge_ratio(years)
    return {"price change in bp": fall * _BP, "hedge ratio": ratio, "cost in bp": 50 * ratio}


def hedge_one_year() -> dict[str, float]:
    return _hedge(1)


def hedge_six_months() -> dict[str, float]:
    return _hedge(0.5)


def hedge_ratio_rises() -> Finding:
    ratios = model.IndexLag.exponential(0.25, 4).hedge_ratio(np.arange(12, 0, -1) / 4)
    return monotone(ratios, 1, "{:.2f} with three years left, {:.2f} with one quarter")


def staggered_hedge() -> Finding:
    lag = _EVEN_OVER_TWO_YEARS
    ratios = [lag.hedge_ratio(1), lag.staggered_hedge_ratio([1, 2, 3])]
    return monotone(ratios, -1, "{:.2f} for one year alone, {:.2f} for one, two and three")
