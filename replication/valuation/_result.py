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
        use: The model to go by: the one that was chosen, or ``"quotes"`` if there are any.
        assumptions: The common terms, and under ``parameters`` each model's own.
        notices: What was assumed, left out or changed.
        contracts: A row a contract: its name, ``kind``, ``terms``, dates, ``index``, and a swap's
            ``accrued``.
        values: A row a ``contract`` and ``model``: the ``value``, or a range's ``lower`` and
            ``upper``; the fair ``forward``, ``spread`` or ``fixed_rate``; ``band_low`` and
            ``band_high``; ``delta_latest``, ``delta``, ``vega`` and ``rho``; the changes in a
            ``fall``, a ``replay`` and the ``worst_replay``; a ``note`` that says why there is no
            value; ``warnings``; and a simulated value's ``standard_error``.
        totals: A row a model, with the columns of `values` that are money, summed.
        stress: A row a ``scenario`` and ``model``: its ``description``, the total ``value`` after
            it and the ``change``.
        curves: A row a ``period`` and ``model``: the ``forward``, or a range's ``lower`` and
            ``upper``. The model ``forecast`` holds the 5% and 95% points of the level itself.
        index: The index as far as it was published.
        models: Each model's class, by name.
        positions: The contracts, with the terms that were left out filled in.
        coverage: The ``share`` of past outcomes that the range in `curves` held, as far ahead as
            the last fixing; over how many ``forecasts`` and ``independent_periods``.
        parts: With several indices, each one's own valuation. `curves` and `index` are then the
            first's, and what differs in `assumptions` is given by index.
        are_alternatives: Whether the `parts` are contracts to choose among, which have no total.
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
    coverage: dict[str, float] | None = None
    parts: Mapping[str, Valuation] = field(default_factory=dict)
    are_alternatives: bool = False

    @property
    def value(self) -> float:
        """The total, by the model to use."""
        return float(self.totals.set_index("model").at[self.use, "value"])

    @property
    def totals_by_index(self) -> pd.DataFrame:
        """The rows of `totals` for each ``index``."""
        parts = self.parts if self.parts and not self.are_alternatives else {self.index.name: self}
        tables = {name: part.totals for name, part in parts.items()}
        return pd.concat(tables, names=["index"]).reset_index("index").reset_index(drop=True)

    @property
    def schedule(self) -> pd.DataFrame:
        """Each swap's periods, as :meth:`Contract.schedule` gives them, by ``contract``."""
        named = zip(self.contracts["contract"], self.positions, strict=True)
        rows = [{"contract": name, **period} for name, each in named for period in each.schedule()]
        return pd.DataFrame(rows, columns=["contract", "from", "paid", "first_level", "last_level"])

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
