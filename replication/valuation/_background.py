"""What stands behind the values: the assumptions, the scenarios and the forward curves."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from replication._clock import (
    day_of,
    last_period_end,
    months_per_period,
    period_of,
)
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.models import Model, Origins
from replication.models._base import unstretched
from replication.models._faults import faults_named
from replication.models._origins import FIRST_YEARS
from replication.valuation._book import Book
from replication.valuation._engine import ESTIMATION, PricingEngine
from replication.valuation._projection import Projection
from replication.valuation._replay import REPLAYED_YEARS
from replication.valuation._rows import FALL

_CONVENTIONS = {
    "compounding": "continuous for the zero rates, the income yield and the risk premium; simple "
    "for a swap's rates",
    "time": "a month is a twelfth of a year, and a day its share of its month",
    "sensitivities": "money gained if the last published level alone had been 1% higher "
    "(delta_latest), if the index rises 1% today with its momentum unchanged (delta), its "
    "volatility one point (vega) or every zero rate one basis point (rho)",
    "band": "the 5% and 95% points of the value over refits of the model; it leaves out the risk "
    "that the model is wrong",
    "left_out": "default, collateral, fees, tax and revisions of the index",
}
_REPLAYS = {"replay": "Its worst three years", "worst_replay": "The worst three for this position"}
# For a model that must be fitted afresh at each origin.
_MOST_REFITS = 60


def assumptions(given: Market, book: Book, stated: Mapping[str, object]) -> dict[str, object]:
    known, longest = book.market, max(float(book.market.years_to(book.months[-1])), 1)
    tenors = [years for years in (1, 2, 3, 5, 10, 20, 30) if years < longest] + [longest]
    # Not the file's own end, which may be after the valuation date.
    ended = last_period_end(known.index, known.today)
    found = {
        "index": known.index.name,
        "start": str(known.index.start),
        "as_of": str(min(period_of(known.index, ended), given.index.end)),
        "valuation_date": f"{day_of(known.today):%Y-%m-%d}",
        "last_published": str(known.index.end),
        "spot": known.spot,
        "fit": known.fit,
        "sector": known.sector,
        **stated,
        "zero_rates": {f"{years:.3g}": known.curve.zero_rate(years) for years in tenors},
        "income_yield": known.income_yield,
        "risk_premium": known.risk_premium,
        "estimation": ESTIMATION[known.fit],
    }
    for each in book.contracts:
        found |= each.conventions
    return found | _CONVENTIONS


def scenarios(totals: pd.DataFrame, replays: Mapping[str, pd.Series]) -> pd.DataFrame:
    descriptions = {"fall": f"The index falls {FALL:.0%} at once, its momentum unchanged"}
    for scenario, episode in replays.items():
        levels = episode.to_numpy()[:: (len(episode) - 1) // REPLAYED_YEARS]
        years = ", ".join(f"{change:+.1%}" for change in levels[1:] / levels[:-1] - 1)
        descriptions[scenario] = (
            f"{_REPLAYS[scenario]} recur ({episode.index[0]} to {episode.index[-1]}: {years})"
        )
    valued = totals.dropna(subset="value")
    rows = [
        (scenario, description, model, value + change, change)
        for scenario, description in descriptions.items()
        for model, value, change in valued[["model", "value", scenario]].to_numpy()
    ]
    table = pd.DataFrame(rows, columns=["scenario", "description", "model", "value", "change"])
    return table.dropna(subset="change").reset_index(drop=True)


def coverage(book: Book, model: Model) -> dict[str, float] | None:
    """How often the model's 90% range held, as far ahead as the last fixing, as in a backtest."""
    known, own = book.market, type(unstretched(model))
    logs, count = np.log(known.index.levels.to_numpy()), known.index.periods_per_year
    steps = int(book.months[-1] - known.published) // months_per_period(known.index)
    ends = np.arange(FIRST_YEARS * count, len(logs) - steps)
    if steps <= 0 or not ends.size:
        return None
    spans = len(ends) / steps
    if own.forecasts.__func__ is Model.forecasts.__func__:  # type: ignore[attr-defined]
        ends = ends[:: -(-len(ends) // _MOST_REFITS)]
    with suppress(InsufficientDataError), faults_named(own):
        found = own.forecasts(
            Origins(known.index, ends, known.fit, 0, known), np.array([steps / count])
        )
        below = found.growth.probability_below((logs[ends + steps] - logs[ends])[:, None])[:, 0]
        below = below[np.broadcast_to(found.failures, ends.shape) == ""]
        if below.size:
            held = float(np.mean(np.abs(below - 0.5) <= 0.45))
            return {"share": held, "forecasts": len(below), "independent_periods": spans}
    return None


def curves(book: Book, engines: dict[str, PricingEngine], lead: Model | None) -> pd.DataFrame:
    """From the last published level to the last fixing, and for a year at least."""
    known = book.market
    last = max(book.months[-1], known.published + 12)
    months = np.arange(known.published, last + 1, months_per_period(known.index))
    found: dict[str, dict[str, Any]] = {}
    for name, engine in engines.items():
        if engine.model.gives_range:
            found[name] = dict(
                zip(("lower", "upper"), Projection(engine).edges(months), strict=True)
            )
        else:
            found[name] = {"forward": Projection(engine).levels(months)}
    if lead is not None:
        with suppress(InsufficientDataError), faults_named(type(unstretched(lead))):
            growth = lead.forecast(known.years_to(months[1:]))
            found["forecast"] = {
                edge: known.spot * np.exp(np.r_[0, growth.quantile(share)])
                for edge, share in (("lower", 0.05), ("upper", 0.95))
            }
    periods = [str(period_of(known.index, month)) for month in months]
    frames = [
        pd.DataFrame({"period": periods, "model": name, **own}) for name, own in found.items()
    ]
    columns = ["period", "model", "forward", "lower", "upper"]
    return pd.concat(frames, ignore_index=True).reindex(columns=columns)
