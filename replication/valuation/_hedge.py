"""How many of a contract on one index offset a holding that follows another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from replication._checks import Array, single
from replication._clock import (
    levels_at,
    month_number,
    month_of,
)
from replication._snapshot import MarketSnapshot
from replication.contracts import Contract
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex
from replication.indices.price_index import Date, last_month
from replication.market import Market
from replication.models import Origins
from replication.models._estimated import LEAST_YEARS
from replication.models.synthesis import Synthesis
from replication.timeseries._samples import between_dates, whole_periods
from replication.valuation._positions import as_portfolio, booked

# Windows that do not overlap: fewer give no estimate, and few a doubtful one.
_FEWEST, _FEW = 3, 8


@dataclass(frozen=True)
class Hedge:
    """What :func:`hedge` found. Risks are standard deviations, in money, by the contract's expiry.

    Attributes:
        holding: The name of the index that the exposure follows.
        exposure: Its value at the last published level.
        sell: The units that leave the least variance; below zero, buy.
        sell_low: The lower end of a 90% confidence interval for it.
        sell_high: The upper end.
        sell_today: For a future, whose margin earns interest until expiry, the fewer to sell at
            first; raise them to `sell` as it nears. For any other contract, `sell`.
        ratio: The holding's surprise for each unit of the contract's index's.
        variance_removed: One less the squared ratio of `risk_after` to `risk_before`.
        risk_before: The holding's risk with no hedge.
        risk_after: Its risk with the hedge.
        worst_before: The worst surprise in any window with no hedge, in money.
        worst_after: The same with the hedge.
        out_of_sample: The variance removed when each window's hedge is estimated only on windows
            that had ended; None if they are too few.
        years: The length of a window.
        windows: How many there are.
        independent_windows: How many fit without overlap.
        forecaster: The model whose forecasts the surprises are measured from.
        warnings: What limits the hedge, in sentences.
    """

    holding: str
    exposure: float
    sell: float
    sell_low: float
    sell_high: float
    sell_today: float
    ratio: float
    risk_before: float
    risk_after: float
    variance_removed: float
    worst_before: float
    worst_after: float
    out_of_sample: float | None
    years: float
    windows: int
    independent_windows: int
    forecaster: str
    warnings: tuple[str, ...] = ()


def hedge(
    market: Market,
    contract: Contract,
    holding: PriceIndex,
    exposure: float,
    *,
    fit: str = "best",
    publication_lag: int = 0,
    valuation_date: Date | None = None,
    any_strike: bool = False,
) -> Hedge:
    """Hedge `exposure`, in money, to the index `holding` with a contract on the market's index.

    Growth that could be foreseen is in the contract's price, and is no risk. So each past window
    as long as the contract gives a surprise in each index: its growth less the forecast made at
    the window's start. These are laid on today's forecasts, and the holding's outcome is regressed
    on what one unit of the contract pays.

    Args:
        market: The index that the contract is on, with its rates.
        contract: What to hedge with. Its units do not matter.
        holding: The index that the exposure follows.
        exposure: Its value at the last published level, in money; below zero for a liability.
        fit: Not used, since the synthesis has one fit.
        publication_lag: The levels of this many months before the valuation date are unknown.
        valuation_date: Any day; by default the end of the index's last period.
        any_strike: Accept a strike that looks to be on another base.

    Returns:
        The number to sell, and the risk before and after.

    Raises:
        InputError: If the exposure is zero, or the contract's last level is already known.
        InsufficientDataError: If the indices share under six years and three windows.
    """
    from scipy.special import stdtrit

    if single("exposure", exposure) == 0:
        raise InputError("the exposure must not be zero")
    if not isinstance(holding, PriceIndex):
        raise InputError(f"the holding must be an index, as read_index gives, not {holding!r}")
    known = MarketSnapshot.of(
        market, valuation_date=valuation_date, publication_lag=publication_lag, fit=fit
    )
    one = replace(as_portfolio([contract]).contracts[0], units=1.0)
    book = booked(as_portfolio(one), [one.kind], known, any_strike).book
    ahead = book.months[book.months > known.published]
    if not ahead.size:
        raise InputError(f"the level of {contract.fixing} is known, so the contract hedges nothing")
    sold, held = _shared(known.index, holding)
    years, count = (ahead - known.published) / 12, sold.periods_per_year
    step = int(whole_periods(years[-1] * count))
    windows = len(sold) - LEAST_YEARS * count - step
    independent = -(-windows // step)
    if independent < _FEWEST:
        raise InsufficientDataError(
            f"a {years[-1]:.3g}-year hedge needs {LEAST_YEARS + _FEWEST * step / count:.3g} years "
            f"that both indices cover, and they share {sold.years:.3g}"
        )
    paths, outcomes = (_paths(each, fit, step, years * count) for each in (sold, held))
    fixed = levels_at(known.index, book.months[: -len(ahead)])
    pays = np.array([book.proceeds(np.r_[fixed, known.spot * path])[0] for path in paths])
    worth = exposure * outcomes[:, -1]
    if np.std(pays) <= 1e-9 * np.abs(pays).max() or np.std(worth) <= 1e-9 * abs(exposure):
        raise InsufficientDataError(
            "the contract or the holding would have come to the same in every past window"
        )
    sell = _slope(pays, worth)
    before, after = worth - worth.mean(), worth - worth.mean() - sell * (pays - pays.mean())
    freedom = independent - 2
    margin = float(stdtrit(freedom, 0.95) * after.std() / pays.std() / np.sqrt(freedom))
    settles = known.years_to(month_number(contract.settlement))
    found = Hedge(
        holding=holding.name,
        exposure=float(exposure),
        sell=sell,
        sell_low=sell - margin,
        sell_high=sell + margin,
        sell_today=sell * (known.discount(settles) if contract.is_margined else 1),
        ratio=_slope(paths[:, -1], outcomes[:, -1]),
        risk_before=float(before.std(ddof=1)),
        risk_after=float(after.std(ddof=1)),
        variance_removed=float(1 - after.var() / before.var()),
        worst_before=float(before.min()),
        worst_after=float(after.min()),
        out_of_sample=_out_of_sample(pays, worth, step),
        years=float(years[-1]),
        windows=windows,
        independent_windows=independent,
        forecaster=Synthesis.name,
    )
    return replace(found, warnings=_warnings(found, known, held))


def _shared(index: PriceIndex, holding: PriceIndex) -> tuple[PriceIndex, PriceIndex]:
    """Both over the dates that they share, at the coarser frequency."""
    coarser = min(index, holding, key=lambda each: each.periods_per_year).frequency
    first, second = (each.at_frequency(coarser) for each in (index, holding))
    start, end = max(first.start, second.start), min(first.end, second.end)
    if start >= end:
        raise InsufficientDataError(f"{holding.name} shares no dates with {index.name}")
    return first.window(start, end), second.window(start, end)


def _paths(index: PriceIndex, fit: str, step: int, periods: Array) -> Array:
    """Growth by each of `periods`, a row a past window: today's forecast, and that surprise."""
    count, logs = index.periods_per_year, np.log(index.levels.to_numpy())
    starts, steps = np.arange(LEAST_YEARS * count, len(index) - step), np.arange(1, step + 1)
    origins = Origins(index, np.r_[starts, len(index) - 1], fit)
    expected = Synthesis.forecasts(origins, steps / count).growth.mean
    surprises = logs[starts[:, None] + steps] - logs[starts, None] - expected[:-1]
    return np.exp(between_dates(np.pad(expected[-1] + surprises, ((0, 0), (1, 0))), periods))


def _slope(cause: Array, effect: Array) -> float:
    centred = cause - cause.mean()
    return float(centred @ effect / (centred @ centred)) if centred.any() else 0.0


def _out_of_sample(pays: Array, worth: Array, step: int) -> float | None:
    later = np.arange(max(_FEWEST * step, _FEW) + step, len(pays))
    if len(later) < max(2 * step, _FEW):
        return None
    sold = np.array([_slope(pays[: at - step + 1], worth[: at - step + 1]) for at in later])
    # A contract is sold at its price, for which its mean payment stands.
    hedged = worth[later] - sold * (pays[later] - pays.mean())
    return float(1 - hedged.var() / worth[later].var())


def _warnings(found: Hedge, known: MarketSnapshot, held: PriceIndex) -> tuple[str, ...]:
    cases = {
        f"The history holds only {found.independent_windows} windows that do not overlap, so the "
        "number and the risk that remains are rough.": found.independent_windows < _FEW,
        "The hedge removes less than half of the variance.": found.variance_removed < 0.5,
        "Estimated on earlier data alone, the hedge would have added risk.": (
            found.out_of_sample is not None and found.out_of_sample < 0
        ),
        f"The holding's index ends in {held.end}, over a year before "
        f"{month_of(known.published)}.": last_month(held.end).ordinal < known.published - 12,
        "One building strays from any index, so its owner keeps more risk than is shown.": True,
    }
    return tuple(sentence for sentence, holds in cases.items() if holds)
