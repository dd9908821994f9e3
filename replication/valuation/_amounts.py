"""A valuation's amounts of money, and its models' names, as they are shown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from replication.valuation._result import Valuation


@dataclass(frozen=True, eq=False)
class Amounts:
    """`names` holds what to call each model, where that is not its key; `minus`, a loss."""

    found: Valuation
    names: Mapping[str, str] = field(default_factory=dict)
    minus: str = "-"

    @property
    def is_single(self) -> bool:
        return len(self.found.contracts) == 1

    def name(self, model: str) -> str:
        return self.names.get(model, model)

    def money(self, amount: float, size: float | None = None) -> str:
        """Whole amounts, unless the position's `size` is so small that they would hide it."""
        if pd.isna(amount):
            return ""
        size = self._size if size is None else size
        digits = f"{abs(amount):,.{0 if size >= 1000 else 2 if size >= 1 else 4}f}"
        sign = self.minus if amount < 0 and digits.strip("0.") else ""
        return f"{sign}{self._currency}{digits}"

    @property
    def _indices(self) -> list[Valuation]:
        return [] if self.found.are_alternatives else list(self.found.parts.values())

    @cached_property
    def _own(self) -> pd.DataFrame:
        values = self.found.values
        return values[values["model"] == self.found.use].reset_index(drop=True)

    @cached_property
    def _currency(self) -> str:
        currencies = {each.currency for each in self.found.positions}
        return currencies.pop() if len(currencies) == 1 else ""

    @cached_property
    def _size(self) -> float:
        return float(self.found.values[["value", "upper", "fall"]].abs().max().max())

    def _error(self, amount: float) -> str:
        return (
            self.money(amount, size=min(self._size, 100 * amount))
            if amount > 1e-9 * self._size
            else ""
        )

    def _is_wide(self, amounts: pd.Series) -> bool:
        return self.money(amounts.min()) != self.money(amounts.max())

    def _span(self, amounts: pd.Series) -> str:
        low, high = self.money(amounts.min()), self.money(amounts.max())
        return low if low == high else f"{low} to {high}"
