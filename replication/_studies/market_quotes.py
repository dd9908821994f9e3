"""The bundled prices of traded contracts, and the rule for which of them are scored."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd

from replication._resources import DATA
from replication.contracts import CmeFuture
from replication.contracts._calendars import last_tuesday
from replication.indices.price_index import Date, as_period
from replication.market import Market

CITIES = CmeFuture.cities | {"CUS": "Composite"}


@cache
def market_of(ticker: str) -> Market:
    """The bundled index on which CME's contract settles, with Treasury rates."""
    city = "10" if ticker == "CUS" else CITIES[ticker].lower().replace(" ", "-")
    return Market.load(f"case-shiller-{city}")


def last_published(date: Date) -> pd.Period:
    """The latest Case-Shiller month by the end of `date`.

    A month's level comes out on the morning of the last Tuesday, two months later.
    """
    day = as_period(date).asfreq("D", "end")
    month = day.asfreq("M")
    return month - (2 if day.to_timestamp() >= last_tuesday(month) else 3)


def all_quotes(strict: bool = True) -> pd.DataFrame:
    """Every bundled price, by its `line` in the file, with the first reason why it is `left_out`.

    Unless `strict`, an inferred day is believed, and a change from an unnamed base is taken to be
    from the latest level.
    """
    table = pd.read_csv(DATA / "market-quotes.csv", dtype={"base": str})
    table.index = pd.RangeIndex(2, len(table) + 2, name="line")
    table["mid"] = table["price"].fillna((table["bid"] + table["ask"]) / 2)
    return table.assign(left_out=[_reason(row, strict) for _, row in table.iterrows()])


def usable_quotes(strict: bool = True) -> pd.DataFrame:
    """The rows that pass, each with its `quoted` price and `outcome` on a last level of 100.

    `level` is the bundled level of the month `published`, and `years` run from it to the `fixing`.
    """
    table = all_quotes(strict).query("left_out == ''").drop(columns="left_out")
    return table.join(pd.DataFrame([_on_one_base(row) for _, row in table.iterrows()], table.index))


def episodes(quotes: pd.DataFrame) -> pd.Series:
    """A number shared by quotes whose spans, from last level to fixing, overlap in a chain."""
    ordered = quotes.sort_values("published")
    starts, ends = (ordered[name].array.asi8 for name in ("published", "fixing"))
    is_new = np.r_[True, starts[1:] >= np.maximum.accumulate(ends)[:-1]]
    return pd.Series(is_new.cumsum(), ordered.index).loc[quotes.index]


def _reason(row: pd.Series, strict: bool) -> str:
    if row["market"] != "CME":
        return "index not bundled"
    has_day = len(row["quote_date"]) == len("2006-09-19")
    if not has_day or (strict and row["date_basis"] != "stated"):
        return "day not stated"
    if row["expiry"].endswith("y"):
        return "no contract month"
    if pd.isna(row["mid"]) and row[["bid", "ask"]].notna().any():
        return "one side only"
    if strict and pd.isna(row["mid"]) and pd.isna(row["base"]):
        return "base unclear"
    fixing = CmeFuture(row["expiry"]).fixing
    if fixing < pd.Period(row["quote_date"], "M"):
        return "month already over"
    return "outcome not bundled" if fixing > market_of(row["index"]).index.end else ""


def _on_one_base(row: pd.Series) -> dict[str, object]:
    levels = market_of(row["index"]).index.levels
    published, fixing = last_published(row["quote_date"]), CmeFuture(row["expiry"]).fixing
    level = float(levels[published])
    # A price is set against the level that its traders saw, where the source prints it.
    seen = level if pd.isna(row["spot"]) else row["spot"]
    return {
        "published": published,
        "fixing": fixing,
        "years": (fixing - published).n / 12,
        "level": level,
        "quoted": 100 + row["percent_vs_spot"] if pd.isna(row["mid"]) else 100 * row["mid"] / seen,
        "outcome": 100 * levels[fixing] / level,
    }
