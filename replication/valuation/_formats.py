"""Numbers as a valuation shows them; a missing one is empty."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd


def value_or_range(
    rows: pd.DataFrame, value: str | None, lower: str, upper: str, form: Callable[[float], str]
) -> list[str]:
    def cell(row: pd.Series) -> str:
        if value and pd.notna(row[value]):
            return form(row[value])
        low, high = form(row[lower]), form(row[upper])
        if low and high:
            return f"{low} to {high}"
        return f"at least {low}" if low else f"at most {high}" if high else ""

    return [cell(row) for _, row in rows.iterrows()]


def points(level: float) -> str:
    return "" if pd.isna(level) else f"{level:,.{0 if level >= 1e4 else 2 if level >= 10 else 4}f}"


def per_cent(rate: float) -> str:
    return "" if pd.isna(rate) else f"{rate:z.2%}"


def units(count: float) -> str:
    return f"{count:,.{0 if abs(count) >= 100 else 1 if abs(count) >= 1 else 3}f}"


def entry(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}: {entry(item)}" for name, item in value.items())
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.4g}"
    return str(value)
