"""A valuation in small tables of text, for a terminal or a page."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from replication.contracts import Guarantee
from replication.valuation._amounts import Amounts
from replication.valuation._formats import entry, per_cent, points, value_or_range

_MOVES = {
    "delta_latest": "The last published level alone had been 1% higher",
    "delta": "The index rises 1% today, its momentum unchanged",
    "vega": "Its volatility rises one point",
    "rho": "Rates rise one basis point",
}
_BY_CONTRACT = {
    "Value": "value",
    "Last level +1%": "delta_latest",
    "10% fall": "fall",
    "Worst replay": "worst_replay",
}


class ShownTables(Amounts):
    def risks(self) -> pd.DataFrame:
        """By the model to use, and for the stress tests across all."""
        use, stress = self.found.use, self.found.stress
        own, totals = self.found.totals.set_index("model").loc[use], self.found.totals
        moves = _MOVES | dict(zip(stress["scenario"], stress["description"], strict=True))
        if self.found.assumptions["quotes"]:
            moves["delta_latest"] += ", with the same quotes"
            moves["delta"] = "The index and the quotes rise 1% today"
        rows = [
            (text, self.money(own[name]), self._span(totals[name].dropna()))
            for name, text in moves.items()
            if pd.notna(own[name])
        ]
        return pd.DataFrame(rows, columns=["If", "Gain", "Across the models"])

    def models(self) -> pd.DataFrame:
        if self.found.are_alternatives:
            parts = {n: replace(self, found=part).models() for n, part in self.found.parts.items()}
            columns = {name: table.set_index("Model")["Value"] for name, table in parts.items()}
            return pd.concat(columns, axis=1, sort=False).reset_index()
        rows = self.found.values if self.is_single else self.found.totals
        values = value_or_range(rows, "value", "lower", "upper", self.money)
        table = pd.DataFrame(
            {
                "Model": [self.name(model) for model in rows["model"]],
                "Value": [cell or "none" for cell in values],
                "Standard error": [self._error(error) for error in rows["standard_error"]],
                "90% interval": value_or_range(rows, None, "band_low", "band_high", self.money),
            }
        )
        if self.is_single and self.found.positions[0].kind != Guarantee.kind:
            for title, name, form in (
                ("Fair forward", "forward", points),
                ("Fair spread", "spread", per_cent),
                ("Fair fixed rate", "fixed_rate", per_cent),
            ):
                table[title] = value_or_range(rows, name, f"{name}_lower", f"{name}_upper", form)
        return table.loc[:, (table != "").any()]

    def positions(self) -> pd.DataFrame:
        """Each contract by the model to use, and then their total."""
        own = self._own
        rates = own["spread"].fillna(own["fixed_rate"]).map(per_cent)

        table = self.found.contracts[["contract", "terms"]].rename(columns=str.capitalize)
        table["Fair level or rate"] = rates.where(rates != "", own["forward"].map(points))
        table = table.assign(
            **{title: own[name].map(self.money) for title, name in _BY_CONTRACT.items()}
        )
        if not self.found.are_alternatives:
            sums = own[list(_BY_CONTRACT.values())].sum(skipna=False)
            table.loc[len(table)] = ["Total", "", "", *map(self.money, sums)]
        if self._indices:
            table.insert(1, "Index", [*self.found.contracts["index"], ""])
        return table

    def indices(self) -> pd.DataFrame:
        """With several, each one's total by the model to use."""
        totals = self.found.totals_by_index
        own = totals[(totals["model"] == self.found.use) & bool(self._indices)]
        columns = {
            title: [self.money(x) for x in own[name]] for title, name in _BY_CONTRACT.items()
        }
        bands = value_or_range(own, None, "band_low", "band_high", self.money)
        return pd.DataFrame({"Index": list(own["index"]), **columns, "90% interval": bands})

    def schedule(self) -> pd.DataFrame:
        table = self.found.schedule
        is_paid = table["paid"] <= self.found.assumptions["valuation_date"]
        table = table.assign(status=np.where(is_paid, "paid", "to come"))
        titles = ["Contract", "Interest from", "Payment", "First level", "Last level", "Status"]
        return table.set_axis(titles, axis=1).iloc[:, int(self.is_single) :]

    def assumptions(self) -> dict[str, str]:
        terms: dict[str, Any] = self.found.assumptions | {"parameters": None}
        terms["currency"] = terms.get("currency") or "not stated"
        terms["zero_rates"] = {f"{at}y": per_cent(r) for at, r in terms["zero_rates"].items()}
        terms |= {name: per_cent(terms[name]) for name in ("income_yield", "risk_premium")}
        return {name: entry(value) for name, value in terms.items() if value is not None}

    def parameters(self) -> dict[str, str]:
        entries = self.found.assumptions["parameters"].items()
        keys = ((key.partition(", "), own) for key, own in entries if own)
        return {self.name(model) + comma + index: entry(own) for (model, comma, index), own in keys}
