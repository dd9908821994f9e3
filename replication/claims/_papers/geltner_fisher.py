"""Geltner and Fisher's claims."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from replication._checks import Array
from replication.claims._findings import Finding, matches_simulation, monotone, same
from replication.claims._relatives import geltner_fisher as exhibit_1
from replication.claims.licensed import Licensed
from replication.claims.printed import EVENTS
from replication.models import geltner_fisher as model
from replication.numerics import Estimate, returns_from_swap_rates

# The paper's statements are general; these are the values at which we try them.
_RATE, _PREMIUM, _INCOME, _LAG = 0.05, 0.02, 0.06, 0.01
_VIEWS = {"bullish": 0.01, "bearish": 0.005, "alpha": 0.002}
_VOLATILITY, _NOISE = 0.1, 0.04
_YEARS = np.arange(1, 11)
_NO_LAG = model.IndexLag([1])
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


def _signature(lag: model.IndexLag, noise: float) -> tuple[float, float, bool]:
    """Volatility and autocorrelation by formula, and whether a simulation has the same."""
    volatility, autocorrelation = lag.signature(_VOLATILITY, noise)
    returns = model.noisy_returns(lag.index_returns(_market()), noise, seed=2)
    moments = [(1.0, returns**2), (autocorrelation, returns[1:] * returns[:-1])]
    agrees = all(
        matches_simulation(share * volatility**2, _batch_mean(draws)).holds
        for share, draws in moments
    )
    return volatility, autocorrelation, agrees


def _against_market(lag: model.IndexLag, noise: float, direction: int) -> Finding:
    volatility, _, agrees = _signature(lag, noise)
    found = monotone([_VOLATILITY, volatility], direction, "market {:.1%}, index {:.1%}")
    return Finding(found.holds and agrees, found.evidence)


def noise_volatility() -> Finding:
    return _against_market(_NO_LAG, _NOISE, 1)


def noise_covariance() -> Finding:
    noise = _noisy() - _market()
    return matches_simulation(model.noise_covariance(_NOISE), _batch_mean(noise[1:] * noise[:-1]))


def noise_fades() -> Finding:
    ratios, agrees = [], True
    for periods in (1, 2, 5, 10):
        market = _VOLATILITY * np.sqrt(periods)
        variance = _NO_LAG.signature(market, _NOISE)[0] ** 2
        simulated = _batch_mean(_noisy().reshape(-1, periods).sum(axis=1) ** 2)
        agrees &= bool(matches_simulation(variance, simulated).holds)
        ratios.append(variance / market**2)
    found = monotone(ratios, -1, "variance is {:.2f} times the market's at 1 period, {:.2f} at 10")
    return Finding(found.holds and agrees, found.evidence)


def lag_volatility() -> Finding:
    return _against_market(_NOTE_20, 0, -1)


def lag_autocorrelation() -> Finding:
    _, first, agrees = _signature(_NOTE_20, 0)
    return Finding(first > 0 and agrees, f"first autocorrelation {first:.2f} at ω = 2/3")


def lag_beta() -> Finding:
    products = _NOTE_20.index_returns(_market()) * _market() / _VOLATILITY**2
    return matches_simulation(2 / 3, _batch_mean(products))


def masking() -> Finding:
    # This much noise cancels both signatures of the lag at once.
    noise = _VOLATILITY * np.sqrt(2 / 3 * 1 / 3)
    volatility, first, agrees = _signature(_NOTE_20, noise)
    return Finding(
        agrees and same([volatility, first], [_VOLATILITY, 0], "").holds,
        f"volatility {volatility:.1%} against the market's {_VOLATILITY:.1%}, "
        f"autocorrelation {abs(first):.2f}",
    )


def transactions_more_volatile(licensed: Licensed) -> Finding:
    return exhibit_1.transactions_more_volatile(licensed)


def transactions_lead(licensed: Licensed) -> Finding:
    return exhibit_1.transactions_lead(licensed)


def transactions_not_noisy(licensed: Licensed) -> float:
    """The paper describes its sample, so the sign decides, and not a test of it."""
    return exhibit_1.transactions_not_noisy(licensed).value


def moves_match_events(licensed: Licensed) -> Finding:
    """In each event's years, the quarter in which the two indices part most should go its way."""
    appraisals, sales = (exhibit_1.sample(licensed, name).log_returns for name in ("npi", "tbi"))
    matched = 0
    for event in EVENTS.itertuples():
        gaps = (sales - appraisals).loc[f"{event.first}Q1" : f"{event.last}Q4"]
        matched += event.direction * gaps[gaps.abs().idxmax()] > 0
    evidence = f"the largest such move goes the arrow's way at {matched} of {len(EVENTS)} events"
    return Finding(matched > len(EVENTS) / 2, evidence)


def fourth_quarter(licensed: Licensed) -> Finding:
    returns = exhibit_1.sample(licensed, "npi").log_returns
    *others, fourth = returns.groupby(returns.index.quarter).std()
    evidence = (
        f"its returns have a deviation of {fourth:.1%}, the others' at most {max(others):.1%}"
    )
    return Finding(fourth > max(others), evidence)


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
    """Against the price at which the buyer expects just the required return on the cover."""

    def fair(expected: float) -> float:
        bonds = (1 + _RATE) ** 3
        required = bonds * (1 + _PREMIUM) ** 3
        return brentq(lambda price: expected / (price / bonds) - required, 50, 150)

    found = model.equilibrium_forward([100, 95], _PREMIUM, 3)
    agree = (
        same(found, [fair(100), fair(95)], "").holds and same(found[1] / found[0], 0.95, "").holds
    )
    return Finding(agree, "a three-year forward falls from {:.2f} to {:.2f}".format(*found))


def forward_decay() -> Finding:
    forwards = model.parity_forward(100, _RATE, _YEARS, _INCOME)
    stated = (1 + _INCOME) / (1 + _RATE) - 1
    return same(forwards[:-1] / forwards[1:] - 1, stated, "yearly change {}, stated {}")


def total_return_decay() -> Finding:
    forwards = model.parity_forward(100, _RATE, _YEARS)
    return same(forwards[1:] / forwards[:-1] - 1, _RATE, "discounted each year at {}, stated {}")


def forward_below_expectation() -> Finding:
    gaps = 100 - model.equilibrium_forward(100, _PREMIUM, _YEARS)
    evidence = f"below an expected 100 by {gaps[0]:.1f} at one year and {gaps[-1]:.1f} at ten"
    return Finding(np.all(gaps > 0), evidence)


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
    width = same(upper - lower, sum(_VIEWS.values()), "by search {}, stated {}")
    ends = same((lower, upper), model.swap_window(_RATE, _LAG, _INCOME, **_VIEWS), "")
    return Finding(width.holds and ends.holds, width.evidence)


def window_collapses() -> Finding:
    classic = model.swap_rate(_RATE, income=_INCOME)
    return same(_break_evens(0, _INCOME), classic, "by search {}, (8b) {}")


def beliefs_about_lag() -> Finding:
    def width(buyers: tuple[float, float], sellers: tuple[float, float]) -> float:
        return float(model.swap_window(_RATE, *buyers)[1] - model.swap_window(_RATE, *sellers)[0])

    agreed, larger_lag, less_income = (_LAG, _INCOME), (2 * _LAG, _INCOME), (_LAG, _INCOME / 2)
    opens, shuts = zip(
        *((width(view, agreed), width(agreed, view)) for view in (larger_lag, less_income)),
        strict=True,
    )
    evidence = f"a gap of {_LAG:.0%} in L gives a width of {opens[0]:+.0%} or {shuts[0]:+.0%}"
    return Finding(min(opens) > 0 > max(shuts), evidence)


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


def lag_effect() -> Finding:
    """Against the cost of copying the index's next return with property and bonds."""
    weight, premium, last_year = 2 / 3, 0.03, 0.14
    momentum = _NOTE_20.effect(1, premium, [last_year - _RATE - premium]).momentum
    fixed = model.swap_rate(_RATE, model.lag_effect(premium, weight * premium, momentum))
    # Property bought with borrowed money pays the new part, and the rest is already known.
    return same(fixed, weight * _RATE + (1 - weight) * last_year, "i + L {}, a replicating book {}")


def momentum_sign() -> Finding:
    rise, fall = (_NOTE_20.effect(1, 0.03, [move]).momentum for move in (0.1, -0.1))
    return Finding(
        rise > 0 > fall, f"m is {rise:+.1%} after a 10% surprise, {fall:+.1%} after −10%"
    )


def note_20() -> dict[str, float]:
    risk = _NOTE_20.effect(1, property_premium=0.03).risk
    in_months = model.IndexLag([2 / 3, *[0] * 11, 1 / 3], periods_per_year=12)
    return {
        "lag in months": 12 * in_months.average_lag,
        "index premium in bp": (0.03 - risk) * _BP,
        "risk part of L in bp": risk * _BP,
    }


def gap_is_steady() -> Finding:
    """Against the cost of copying a one-year swap, after each of a run of good and bad years."""
    weight, premium, surprises = 2 / 3, 0.03, _market()[:50]
    momentum = np.array([_NOTE_20.effect(1, premium, [each]).momentum for each in surprises])
    copied = weight * _RATE + (1 - weight) * (_RATE + premium + surprises)
    gap = _NOTE_20.effect(1, premium).risk
    return Finding(
        same(copied - _RATE - momentum, gap, "").holds,
        f"m ranges from {momentum.min():.1%} to {momentum.max():.1%}, "
        f"and the rest of L is {gap * _BP:.0f} bp",
    )


def _swap_risk_part(lag: model.IndexLag, premium: float, rate: float, years: int) -> float:
    """What the gap in premia adds to the fixed leg of a swap that settles yearly."""
    terms = range(1, years + 1)
    yearly = np.diff([term * lag.effect(term, premium).risk for term in terms], prepend=0)
    return float(np.average(yearly, weights=[(1 + rate) ** -term for term in terms]))


def gap_at_any_maturity() -> Finding:
    gaps = [_swap_risk_part(_NOTE_20, 0.03, _RATE, years) * _BP for years in (1, 3, 5, 10)]
    evidence = "{:.0f}, {:.0f}, {:.0f} and {:.0f} bp at 1, 3, 5 and 10 years".format(*gaps)
    return Finding(same(gaps, 100, "").holds, f"{evidence}, discounting at {_RATE:.0%}")


def _quotes(short_benefit: float, dealer_spread: float | None = None) -> dict[str, float]:
    bid, ask = np.array(model.bid_ask(0, 0.01, short_benefit, dealer_spread)) * _BP
    return {"bid": bid, "ask": ask, "width": ask - bid, "midpoint": (bid + ask) / 2}


def bid_ask_even() -> dict[str, float]:
    return _quotes(0.01)


def bid_ask_noisy() -> dict[str, float]:
    return _quotes(0.005)


def bid_ask_competitive() -> dict[str, float]:
    quotes, limits = _quotes(0.005, dealer_spread=0.01), _quotes(0.005)
    return quotes | {"gain to each side": limits["ask"] - quotes["ask"]}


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
