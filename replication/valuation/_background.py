"""What stands behind the values: the assumptions, the scenarios and the forward curves."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from replication.comparison._pricers import PRICERS
from replication.comparison._pricers.base import Pricer
from replication.comparison.prices import _ESTIMATION
from replication.contracts._dates import day_of, months_per_period, period_of
from replication.errors import InsufficientDataError
from replication.market import Market
from replication.rates import ZeroCurve
from replication.valuation._book import Book
from replication.valuation._outlook import Outlook
from replication.valuation._rows import FALL
from replication.valuation._setting import REPLAYED_YEARS

_CONVENTIONS = {
    "compounding": "continuous for the zero rates, the income yield and the risk premium; simple "
    "for a swap's rates",
    "time": "a month is a twelfth of a year, and a day its share of its month",
    "sensitivities": "money gained if the index rises 1% (delta), its volatility one point (vega) "
    "or every zero rate one basis point (rho)",
    "band": "the 5% and 95% points of the value over refits of the model; it leaves out the risk "
    "that the model is wrong",
    "left_out": "default, collateral, fees, tax and revisions of the index",
}
_BY_KIND = {
    ("put", "call"): {"options": "European; the premium is not deducted"},
    ("cme-future", "eurex-future"): {
        "futures": "margined, so the value is the gain since the trade, undiscounted; the fair "
        "price is taken to be the forward"
    },
    ("swap",): {
        "swaps": "each period is paid at its end; the floating rate is the riskless one, set at "
        "its start"
    },
}


def assumptions(
    market: Market,
    book: Book,
    outlooks: dict[str, Outlook],
    lead: str,
    source: str | None,
    publication_lag: int,
    own_rates: ZeroCurve | None,
) -> dict[str, Any]:
    setting, kinds = book.setting, {each.kind for each in book.contracts}
    terms, longest = setting.terms, max(float(setting.years(book.months[-1])), 1)
    tenors = [years for years in (1, 2, 3, 5, 10, 20, 30) if years < longest] + [longest]
    found = {
        "index": market.index.name,
        "start": str(market.index.start),
        "as_of": str(market.index.end),
        "valuation_date": f"{day_of(setting.today):%Y-%m-%d}",
        "last_published": str(setting.index.end),
        "spot": setting.level,
        "publication_lag": publication_lag,
        "fit": terms.fit,
        "rates": "the quotes' own" if own_rates else market.rates.name,
        "zero_rates": {f"{years:.3g}": terms.curve.zero_rate(years) for years in tenors},
        "income_yield": market.income_yield,
        "risk_premium": market.risk_premium,
        "quotes": source,
        "filled_in_by": lead if source else None,
        "estimation": _ESTIMATION[terms.fit],
    }
    for some, convention in _BY_KIND.items():
        found |= convention if kinds.intersection(some) else {}
    parameters = {name: outlook.pricer.parameters() for name, outlook in outlooks.items()}
    # The quotes have none of their own.
    parameters = {name: own for name, own in parameters.items() if name in PRICERS}
    return found | _CONVENTIONS | {"parameters": parameters}


def scenarios(totals: pd.DataFrame, episode: pd.Series | None) -> pd.DataFrame:
    descriptions = {"fall": f"The index falls {FALL:.0%} at once"}
    if episode is not None:
        levels = episode.to_numpy()[:: (len(episode) - 1) // REPLAYED_YEARS]
        years = ", ".join(f"{change:+.1%}" for change in levels[1:] / levels[:-1] - 1)
        descriptions["replay"] = (
            f"Its worst three years recur ({episode.index[0]} to {episode.index[-1]}: {years})"
        )
    valued = totals.dropna(subset="value")
    rows = [
        (scenario, description, model, value + change, change)
        for scenario, description in descriptions.items()
        for model, value, change in valued[["model", "value", scenario]].to_numpy()
    ]
    table = pd.DataFrame(rows, columns=["scenario", "description", "model", "value", "change"])
    return table.dropna(subset="change").reset_index(drop=True)


def curves(book: Book, outlooks: dict[str, Outlook], lead: Pricer | None) -> pd.DataFrame:
    """From the last published level to the last fixing, and for a year at least."""
    setting = book.setting
    last = max(book.months[-1], setting.published + 12)
    months = np.arange(setting.published, last + 1, months_per_period(setting.index))
    found: dict[str, dict[str, Any]] = {}
    for name, outlook in outlooks.items():
        if outlook.pricer.gives_range:
            found[name] = dict(zip(("lower", "upper"), outlook.edges(months), strict=False))
        else:
            found[name] = {"forward": outlook.levels(months)}
    if lead is not None:
        with suppress(InsufficientDataError):
            growth = lead.forecast(setting.years(months[1:]))
            found["forecast"] = {
                edge: setting.level * np.exp(np.r_[0, growth.quantile(share)])
                for edge, share in (("lower", 0.05), ("upper", 0.95))
            }
    periods = [str(period_of(setting.index, month)) for month in months]
    frames = [
        pd.DataFrame({"period": periods, "model": name, **own}) for name, own in found.items()
    ]
    columns = ["period", "model", "forward", "lower", "upper"]
    return pd.concat(frames, ignore_index=True).reindex(columns=columns)
