"""What a valuation found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from replication.contracts import Contract
from replication.indices import PriceIndex
from replication.models import Model

QUOTES = "quotes"


@dataclass(frozen=True, eq=False)
class Valuation:
    """What :func:`price` found. Values are in money, and NaN where a model gives none.

    Attributes:
        use: The model to go by: ``"quotes"`` if there are any.
        assumptions: The common terms, and under ``parameters`` each model's own.
        notices: What was assumed, left out or changed.
        contracts: A row a contract: its name, ``kind``, ``terms``, dates, and a swap's ``accrued``.
        values: A row a ``contract`` and ``model``: the ``value``, or a range's ``lower`` and
            ``upper``; the fair ``forward``, ``spread`` or ``fixed_rate``; ``band_low`` and
            ``band_high``; ``delta``, ``vega`` and ``rho``; the changes in a ``fall`` and a
            ``replay``; a ``note`` that says why there is no value; ``warnings``; and a
            simulated value's ``standard_error``.
        totals: A row a model, with the columns of `values` that are money, summed.
        stress: A row a ``scenario`` and ``model``: its ``description``, the total ``value`` after
            it and the ``change``.
        curves: A row a ``period`` and ``model``: the ``forward``, or a range's ``lower`` and
            ``upper``. The model ``forecast`` holds the 5% and 95% points of the level itself.
        index: The index as far as it was published.
        models: Each model's class, by name.
        positions: The contracts, with the terms that were left out filled in.
    """

    use: str
    assumptions: dict[str, Any]
    notices: list[str]
    contracts: pd.DataFrame
    values: pd.DataFrame
    totals: pd.DataFrame
    stress: pd.DataFrame
    curves: pd.DataFrame
    index: PriceIndex
    models: Mapping[str, type[Model]] = field(default_factory=dict)
    positions: tuple[Contract, ...] = ()

    @property
    def value(self) -> float:
        """The total, by the model to use."""
        return float(self.totals.set_index("model").at[self.use, "value"])

    def table(self, column: str = "value") -> pd.DataFrame:
        """One column of `values`, by contract and model.

        Args:
            column: Such as ``"value"``, ``"forward"`` or ``"delta"``.

        Returns:
            A row a contract, and a column for each model that gives it.
        """
        table = self.values.pivot(index="contract", columns="model", values=column)
        table = table.loc[self.contracts["contract"], self.totals["model"]]
        return table.dropna(axis=1, how="all").rename_axis(columns=None)
