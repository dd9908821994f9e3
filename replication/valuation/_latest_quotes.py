"""Each contract's latest quote, out of a history."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication._arguments import argument
from replication._clock import day_of, moment
from replication._text import counted
from replication.errors import InputError
from replication.indices import Quotes
from replication.valuation._quoted_prices import expiries, is_tenor
from replication.valuation._quoted_swaps import swap_ends, swap_starts


def latest_quotes(quotes: Quotes, today: float, step: int, opening: int, or_later: bool) -> Quotes:
    """Those made by `today`, and under one of the index's periods, of `step` months, before it.

    If there are none, and `or_later`, those before the next period's last month will do. A swap
    that starts at once counts from the month `opening`.
    """
    table = quotes.table[quotes.table["date"].isin(_current(quotes.dates, today, step, or_later))]
    is_swap, last = quotes.kind != "forward", table["date"].max()
    starts = swap_starts(table, opening) if is_swap else np.zeros(len(table), dtype=int)
    ends = swap_ends(table, starts, today) if is_swap else np.array(expiries(table, today))
    is_kept = _is_latest(table.assign(first=starts, last=ends))
    is_stray = _overlaps(table["date"].to_numpy(), starts, ends, is_kept) & is_swap
    notices = [
        f"Left out {counted(int(is_stray.sum()), 'earlier quote')} on years that later ones "
        "cover from another start."
    ] * bool(is_stray.any())
    table = table[is_kept & ~is_stray]
    if older := int((table["date"] < last).sum()):
        notices.append(
            f"The contracts were last quoted on different days, so each has its latest quote: "
            f"{older:,} of {len(table):,} are from before {last:%Y-%m-%d}, the oldest from "
            f"{table['date'].min():%Y-%m-%d}."
        )
    return replace(quotes, table=table, notices=(*quotes.notices, *notices))


def _current(
    dates: list[pd.Timestamp], today: float, step: int, or_later: bool
) -> list[pd.Timestamp]:
    ages = {date: today - moment(date) for date in dates}
    recent = [date for date, age in ages.items() if 0 <= age < step - 1e-9]
    later = [date for date, age in ages.items() if or_later and 1 - step <= age < 0]
    if recent or later:
        return recent or later
    day, advice = day_of(today), f"choose one with {argument('as_of')}"
    if not or_later:
        advice += f" or {argument('valuation_date')}"
    elif dates[0] > day:
        advice = "for a day after the index's last level, use `replication price`"
    span = "a month" if step == 1 else f"{step} months"
    raise InputError(
        f"no quote is dated {day:%Y-%m-%d}, the valuation date, or under {span} before it: they "
        f"run from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}; {advice}"
    )


def _is_latest(table: pd.DataFrame) -> np.ndarray:
    """A later quote replaces one with the same end, and one with the same constant maturity."""
    kept: list[int] = []
    ends: set[tuple[int, int]] = set()
    tenors: set[tuple[int, float]] = set()
    for _, day in reversed(list(table.groupby("date"))):
        rows = list(day.itertuples())
        new = [
            row
            for row in rows
            if (row.first, row.last) not in ends and (row.first, row.maturity) not in tenors
        ]
        kept += [row.Index for row in new]
        ends.update((row.first, row.last) for row in rows)
        # The days left to one expiry pass through those that were left to another.
        tenors.update((r.first, r.maturity) for r in rows if r in new or is_tenor(r.maturity))
    return table.index.isin(kept)


def _overlaps(
    dates: np.ndarray, starts: np.ndarray, ends: np.ndarray, is_kept: np.ndarray
) -> np.ndarray:
    """Where the start rolls on with the date, an earlier strip is the same contracts again."""
    is_stray = np.zeros(len(dates), dtype=bool)
    for row in np.flatnonzero(is_kept)[::-1]:
        later = is_kept & ~is_stray & (dates > dates[row])
        shares_years = (starts < ends[row]) & (ends > starts[row])
        is_stray[row] = (later & shares_years).any() and starts[row] not in starts[later]
    return is_stray
