"""A valuation in sentences, for a terminal or a page."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from replication._text import counted
from replication.contracts import Guarantee
from replication.indices.price_index import last_month
from replication.valuation._formats import per_cent, points, units, value_or_range
from replication.valuation._hedge import Hedge
from replication.valuation._result import QUOTES
from replication.valuation._shown_tables import ShownTables

_WARNED_CONTRACTS = 3


class Wording(ShownTables):
    @property
    def subject(self) -> str:
        contracts = self.found.contracts
        if self.is_single:
            return str(contracts["terms"].iloc[0])
        kinds = contracts["kind"].value_counts(sort=False).items()
        if self.found.are_alternatives:
            return f"One {contracts['kind'].iloc[0]}, at each of {len(contracts)} maturities"
        each = ", ".join(counted(count, str(kind)) for kind, count in kinds)
        return f"{counted(len(contracts), 'contract')}: {each}"

    @property
    def setting(self) -> str:
        terms = self.found.assumptions
        opening = f"{terms['index']}, valued on {terms['valuation_date']}"
        if self._indices:
            return opening
        return f"{opening}; last published level {terms['spot']:,.6g} ({terms['last_published']})"

    @property
    def basis(self) -> str:
        terms, use = self.found.assumptions, self.found.use
        if use == QUOTES:
            return (
                f"off the mid quotes ({terms['quotes']}); {self.name(terms['filled_in_by'])} fills "
                "in what they leave out"
            )
        if terms.get("chosen_model"):
            return f"by {self.name(use)}, as you chose"
        if use == "synthesis":
            return f"by {self.name(use)}, the model that joins the papers' lag and reversion"
        why = ", since the book's own model cannot value this" * ("synthesis" in self.found.models)
        return f"by {self.name(use)}{why}"

    def headlines(self) -> dict[str, str]:
        if self.found.are_alternatives:
            values = zip(self._own["contract"], self._own["value"], strict=True)
            return {f"Value at {name}": self.money(value) for name, value in values}
        found, row = {"Value": self.money(self.found.value)}, self._own.iloc[0]
        if self.is_single:
            contract = self.found.contracts.iloc[0]
            label = "Fair price" if self.found.positions[0].is_margined else "Fair forward"
            shown = {
                "Fair spread": per_cent(row["spread"]),
                "Fair fixed rate": per_cent(row["fixed_rate"]),
                label: "" if contract["kind"] == Guarantee.kind else points(row["forward"]),
                "Return accrued": self.money(contract["accrued"]) if contract["accrued"] else "",
            }
            found |= {name: value for name, value in shown.items() if value}
        return found

    def trust(self) -> list[str]:
        """How far the value can be relied on, from the narrowest uncertainty to the widest."""
        use, totals = self.found.use, self.found.totals.set_index("model")
        own, others = totals.loc[use], totals["value"].drop(use).dropna()
        if self.found.are_alternatives:
            parts = self.found.parts.items()
            return [
                f"{name}: {line}"
                for name, part in parts
                for line in replace(self, found=part).trust()
            ]
        if self._is_fixed:
            return ["Every level that settles it is published, so the value rests on no model."]
        lines = []
        if own["at_bid"] != own["at_ask"] and use == QUOTES:
            lines.append(
                f"Between the bid and the ask it is {self._span(own[['at_bid', 'at_ask']])}."
            )
        if self._error(own["standard_error"]):
            lines.append(
                f"It is simulated, with a standard error of {self._error(own['standard_error'])}."
            )
        band = own[["band_low", "band_high"]]
        if band.notna().all() and self._is_wide(band):
            lines.append(f"Estimation error alone allows {self._span(band)} (a 90% interval).")
        if len(others):
            verb = f"{counted(len(others), 'other model')} give{'s' * (len(others) == 1)}"
            opening = "Taken through the same quotes, the" if use == QUOTES else "The"
            lines.append(f"{opening} {verb.removeprefix('1 ')} {self._span(others)}.")
            nearest = np.clip(own["value"], others.min(), others.max())
            if len(others) > 1 and self.money(nearest) != self.money(own["value"]):
                way = "highest" if own["value"] > nearest else "lowest"
                lines[-1] += f" The value to use is the {way} of all."
        every = pd.concat([others, band.dropna(), own[["value"]]])
        if every.min() < 0 < every.max() and self._is_wide(every):
            lines.append("So even the sign is in doubt.")
        ranges = [
            f"{self._span(row)} ({self.name(str(model))})"
            for model, row in totals[["lower", "upper"]].dropna().iterrows()
            if self._is_wide(row)
        ]
        if ranges:
            lines.append(f"{self._costs} allow {' or '.join(ranges)}.")
        elif self.is_single and self.found.positions[0].kind != Guarantee.kind:
            lines += self._forward_ranges()
        lines += self._outcome()
        if use != QUOTES:
            lines.append("No market price stands behind this value, and a dealer's may be far off.")
        return lines

    def replay(self) -> list[str]:
        """Why the worst years can point the other way from a sudden fall."""
        own = self.found.totals.set_index("model").loc[self.found.use]
        if not own["fall"] * own["replay"] < 0:
            return []
        return [
            "The fall and the index's worst years differ in sign. The fall is a surprise on top of "
            "today's forward curve; a replay takes that curve's place, and a contract sees it only "
            "until it ends."
        ]

    def warnings(self, is_own: bool) -> list[str]:
        """On the values of the model to use, or else on the others'. Like ones are told once."""
        values = self.found.values
        rows = values[(values["model"] == self.found.use) == is_own].explode("warnings")
        rows = rows.dropna(subset="warnings")
        if not is_own:
            rows = rows[~rows["warnings"].isin(self._own["warnings"].explode())]
        form = rows["warnings"].astype(str).str.replace(r"\d[\d.,]*", "", regex=True)
        lines = []
        for _, like in rows.groupby([rows["model"], form], sort=False):
            first, count = like.iloc[0], like["contract"].nunique()
            sources = [] if is_own else [self.name(first["model"])]
            if not self.is_single:
                named = ", ".join(like["contract"].unique()[:_WARNED_CONTRACTS])
                more = count - _WARNED_CONTRACTS
                sources.append(named + (f" and {more:,} more" if more > 0 else ""))
            which = "(For the first.) " if like["warnings"].nunique() > 1 else ""
            lines.append(f"{'; '.join(sources)}{': ' if sources else ''}{which}{first['warnings']}")
        return lines

    def gaps(self) -> list[str]:
        """Why a model gives no value."""
        notes = self.found.values.dropna(subset="note").groupby(["model", "note"], sort=False)
        lines = []
        for (model, note), own in notes:
            count = "" if self.is_single else f" ({counted(len(own), 'contract')})"
            lines.append(f"{self.name(model)}{count}: {note}")
        return lines

    def hedge(self, found: Hedge) -> list[str]:
        unit = self.found.positions[0].unit_name
        low, high = sorted(
            math.copysign(1, found.sell) * x for x in (found.sell_low, found.sell_high)
        )
        money = partial(self.money, size=found.risk_before)
        lines = [
            f"To hedge {money(found.exposure)} that follows {found.holding}, "
            f"{'sell' if found.sell > 0 else 'buy'} {units(abs(found.sell))} {unit} (90% "
            f"interval: {units(low)} to {units(high)}).",
            f"Over {found.years:.3g} years, the risk (one standard deviation) falls from "
            f"{money(found.risk_before)} to {money(found.risk_after)}, which removes "
            f"{found.variance_removed:.0%} of the variance.",
            f"The worst surprise in {found.windows:,} past windows goes from "
            f"{money(found.worst_before)} to {money(found.worst_after)}.",
        ]
        if found.out_of_sample is not None:
            lines.append(
                f"Estimated each time on earlier data alone, it removed {found.out_of_sample:.0%}."
            )
        if units(found.sell_today) != units(found.sell):
            lines.append(f"Since margin earns interest, start with {units(abs(found.sell_today))}.")
        return [*lines, *found.warnings]

    @property
    def _is_fixed(self) -> bool:
        return all(
            last_month(fixing) <= last_month(part.index.end)
            for part in self._indices or [self.found]
            for fixing in set(part.contracts["fixing"])
        )

    @property
    def _costs(self) -> str:
        if self.found.use == QUOTES:
            return "The least costs of trading buildings that explain the quotes"
        return "The costs of trading buildings"

    def _forward_ranges(self) -> list[str]:
        """For an option, which the models of frictions do not price."""
        rows = self.found.values.query("forward_lower < forward_upper")
        spans = value_or_range(rows, None, "forward_lower", "forward_upper", points)
        ranges = " or ".join(
            f"{span} ({self.name(model)})" for span, model in zip(spans, rows["model"], strict=True)
        )
        return [f"{self._costs} allow a forward of {ranges}."] if ranges else []

    def _held(self) -> str:
        past = self.found.coverage
        if past is None:
            return "The index is too short to say how often such a range has held."
        spans = past["independent_periods"]
        return (
            f"On this index's own past, such a range held {past['share']:.0%} of the time "
            f"({counted(int(past['forecasts']), 'forecast')}, in "
            f"{spans:.{int(spans < 3)}f} independent periods)."
        )

    def _outcome(self) -> list[str]:
        if self._indices:
            parts = (replace(self, found=part) for part in self._indices)
            return [
                f"{part.found.index.name}: {line}" for part in parts for line in part._outcome()
            ]
        curves, last = self.found.curves, self.found.contracts["fixing"].max()
        forecast = curves[curves["model"] == "forecast"]
        months = [pd.Period(period).asfreq("M", "end") for period in forecast["period"]]
        at = forecast[[str(month) == last for month in months]] if months else forecast
        model = "the model (not the quotes)" if self.found.use == QUOTES else "the model"
        model += " at its fitted volatility" * bool(self.found.assumptions.get("volatility"))
        return [
            f"The outcome is another matter: with 90% odds, {model} puts the level of "
            f"{row['period']} between {points(row['lower'])} and {points(row['upper'])}. "
            + self._held()
            for _, row in at.iterrows()
            if row["lower"] < row["upper"]
        ]
