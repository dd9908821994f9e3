"""α from an index, and the frictions that market quotes imply."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from replication._checks import Array, between, finite, one_of, positive, single
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex, Quotes
from replication.market import Market
from replication.models.syz_vanini.bounds import Frictions, property_spread
from replication.numerics import Estimate
from replication.rates import RateHistory


def estimate_alpha(
    index: PriceIndex, rates: RateHistory, income_yield: float = 0.0, horizon: str = "from_start"
) -> Estimate:
    r"""Estimate α, the index's growth above the riskless rate, by least squares: (11).

    It is the α for which :math:`S_t e^{(r + \alpha)\tau}` is closest to the observed levels.

    The standard error is the one at which 1.96 of them make a 95% interval. It is measured on the
    sample's few slowest swings, since momentum hides risk from all faster ones, and is widened for
    how few they are.

    Args:
        index: Monthly, quarterly or annual.
        rates: Gives the short rate in each period.
        income_yield: The income per year with which the index is first turned into a total return
            index.
        horizon: Where each theoretical price starts, which the paper does not say. ``"from_start"``
            projects from the first level, and ``"one_period"`` from the one before.
            ``"mean_return"`` also divides by the level before, so that every period counts alike: α
            is then the mean excess return, the plainest reading.

    Returns:
        α per year, compounded continuously, with its standard error.

    Raises:
        InsufficientDataError: If the index spans less than three years, or the rates do not cover
            it.

    Example:
        >>> from replication import Market
        >>> from replication.models.syz_vanini import estimate_alpha
        >>> market = Market.load("case-shiller-10", as_of="2008-09")
        >>> alpha = estimate_alpha(market.index, market.rates, income_yield=0.05)
        >>> round(alpha.value, 3), round(alpha.standard_error, 3)
        (0.059, 0.067)
    """
    from scipy.optimize import least_squares

    one_of("horizon", horizon, ("mean_return", "one_period", "from_start"))
    index.require_years(3, "estimating α")
    short_rates = rates.short_rates(index.levels.index[:-1])
    if short_rates.isna().any():
        raise InsufficientDataError(
            f"there is no interest rate for {short_rates.isna().idxmax()}; "
            "give rates that cover the index, or a shorter window"
        )
    step = 1 / index.periods_per_year
    times = step * np.arange(len(index))
    total = index.levels.to_numpy() / index.levels.iloc[0]
    total = total * np.exp(
        between("income_yield", single("income_yield", income_yield), -1, 1) * times
    )
    interest = step * short_rates.to_numpy()
    excess = np.diff(np.log(total)) - interest
    if horizon == "from_start":
        carried, years = np.exp(np.cumsum(interest)), times[1:]
    else:
        carried, years = total[:-1] * np.exp(interest), np.full(len(excess), step)
    unit = carried if horizon == "mean_return" else total.max()
    found = least_squares(
        lambda alpha: (carried * np.exp(alpha * years) - total[1:]) / unit,
        excess.mean() / step,
        method="lm",
        xtol=1e-13,
        ftol=1e-13,
    )
    # To first order α is a weighted sum of the excess returns.
    slopes = found.jac[:, 0]
    weights = slopes**2 / years / np.sum(slopes**2)
    if horizon == "from_start":
        weights = np.cumsum(weights[::-1])[::-1]
    error = np.linalg.norm(weights) * _long_run_deviation(excess, index.years)
    return Estimate(float(found.x[0]), float(error))


def _long_run_deviation(returns: Array, years: float) -> float:
    """From the slowest cosine waves, one for each eight years, widened by Student's t."""
    from scipy.fft import dct

    waves = dct(returns, norm="ortho")[1 : 1 + max(3, int(years // 8))]
    return float(np.sqrt(np.mean(waves**2)) * stdtrit(len(waves), 0.975) / ndtri(0.975))


def quoted_spreads(
    quotes: Quotes, income_yield: float = 0.0, market: Market | None = None
) -> pd.DataFrame:
    """Market quotes restated as property spreads: (2).

    Args:
        quotes: Forward prices, or spreads, which are kept as they are.
        income_yield: The rent :math:`q` per year that a price index leaves out; zero for a total
            return index.
        market: Gives the spot level and the zero rate on a quote's date, where forward prices lack
            them.

    Returns:
        A row a quote, with its ``date``, its ``maturity`` in years, and ``bid``, ``ask`` and
        ``mid`` as spreads per year.

    Raises:
        InputError: If the quotes are fixed swap rates, or lack a level or a rate and there is no
            `market`.
    """
    if quotes.kind == "swap":
        raise InputError("the bounds need forward prices or property spreads, not fixed swap rates")
    table = quotes.table.copy()
    if quotes.kind == "forward":
        for row in table.index[table[["spot", "rate"]].isna().any(axis=1)]:
            if market is None:
                raise InputError("forward quotes need spot and rate columns, or a market")
            quote = table.loc[row]
            date = market.index.end if pd.isna(quote["date"]) else quote["date"]
            if np.isnan(quote["spot"]):
                table.loc[row, "spot"] = market.level_for_quote(
                    date, quote["mid"], quote["maturity"]
                )
            if np.isnan(quote["rate"]):
                table.loc[row, "rate"] = market.rates.curve(date).zero_rate(quote["maturity"])
        terms = (table["maturity"], table["spot"], table["rate"], income_yield)
        for side in ("bid", "ask", "mid"):
            table[side] = property_spread(table[side], *terms)
    return table[["date", "maturity", "bid", "ask", "mid"]]


@dataclass(frozen=True, eq=False)
class ImpliedFrictions:
    """The frictions that give the narrowest bounds that hold every quote.

    Attributes:
        frictions: With the fitted `time` and `short_sale`.
        binding: The quote that sets each, by ``"time"`` and ``"short_sale"``. A friction that no
            quote needs is zero, and has no row.
    """

    frictions: Frictions
    binding: pd.DataFrame


def implied_frictions(
    spreads: pd.DataFrame, buy: float, sell: float, alpha: float
) -> ImpliedFrictions:
    """The costs of time and of short selling that market quotes imply: (18) and (19).

    Both bounds are linear in the frictions, so no search is needed: the highest ask sets
    :math:`k_2`, and the lowest bid then sets :math:`k_3`.

    Args:
        spreads: ``maturity`` in years, and ``bid`` and ``ask`` per year, as from
            :func:`quoted_spreads`.
        buy: The buyer's transaction costs :math:`k_{1b}`, as a share of value.
        sell: The seller's, :math:`k_{1s}`.
        alpha: The total return index's expected growth per year above the riskless rate, as from
            :func:`estimate_alpha`.

    Returns:
        The frictions, and the quotes that set them.

    Raises:
        InputError: If `spreads` is empty or lacks a column, or implies a cost above 100%.
    """
    if spreads.empty or {"maturity", "bid", "ask"} - set(spreads):
        raise InputError("spreads needs the columns maturity, bid and ask, and at least one row")
    years, alpha = positive("maturity", spreads["maturity"]), single("alpha", alpha)
    asks, bids = (np.exp(finite(side, spreads[side]) * years) for side in ("ask", "bid"))
    _, upper = Frictions(buy, sell, 0, 0)._multiples(years, alpha)
    needs = {"time": (asks - upper) / (1 + np.exp(alpha * years))}
    time = max(float(needs["time"].max()), 0.0)
    if time > 1:
        raise InputError("the quotes imply a cost of time above 100%; are they in the right units?")
    needs["short_sale"] = Frictions(buy, sell, time, 0)._multiples(years, alpha)[0] - bids
    short_sale = max(float(needs["short_sale"].max()), 0.0)
    rows = {name: int(need.argmax()) for name, need in needs.items() if need.max() > 0}
    binding = spreads.iloc[list(rows.values())].set_axis(list(rows))
    return ImpliedFrictions(Frictions(buy, sell, time, short_sale), binding)
