"""Records of what is computed from the papers' charts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from replication._checks import one_of
from replication._recorded import Record, Recorded, at_hand
from replication._recorded.charts import charts
from replication._recorded.inputs import checksum
from replication._recorded.records import DRIFT, REGISTRY, as_recorded
from replication.claims._readings import chart_of
from replication.claims.licensed import Licensed

Tables = Mapping[str, pd.DataFrame]
# A reading error is this many times the scatter over rereadings.
DEVIATIONS = 3
# These follow from the numbers beside them.
_DERIVED = ("evidence", "reading_error")


@dataclass(frozen=True, eq=False)
class OnCharts(Recorded):
    """A `function` of the series that it `needs`, whose result is kept for those who lack them."""

    needs: tuple[str, ...]
    function: Callable[[Licensed], Tables]

    def load(self, supplied: Licensed | None = None) -> Record:
        """On the user's own series if they complete its needs; else on the charts, or as kept."""
        if supplied and (own := [name for name in self.needs if supplied._is_users(name)]):
            series = supplied.with_charts(self.needs)
            if all(name in series for name in self.needs):
                labels = ", ".join(map(series.label, own))
                return Record(self.name, [], dict(self.function(series)), True, supplied=labels)
        return super().load()

    def drift(self) -> list[str]:
        """Another reading of the same charts may differ by as much as rereading moves it."""
        kept = self.stored()
        if all(checksum(at_hand(e["name"])) == e["sha256"] for e in kept.inputs):  # type: ignore[arg-type]
            return super().drift()
        series = Licensed().with_charts(self.needs)
        fresh, *others = (as_recorded(self.function(s)) for s in (series, *series._rereadings()))
        if list(fresh) != list(kept.tables):
            return [f"{self.name}: recorded {list(kept.tables)}, computed {list(fresh)}"]
        return [
            f"{self.name}.{name}{line}"
            for name, table in fresh.items()
            for line in _beyond_reading_error(kept[name], table, [each[name] for each in others])
        ]


def on_charts(
    name: str, needs: Sequence[str]
) -> Callable[[Callable[[Licensed], Tables]], OnCharts]:
    """Marks a function from licensed series to tables of estimates, never of levels or returns."""

    def register(function: Callable[[Licensed], Tables]) -> OnCharts:
        inputs = tuple(dict.fromkeys(chart_of(need) or need for need in needs))
        record = OnCharts(name, inputs, partial(_computed, function, needs), tuple(needs), function)
        REGISTRY[name] = record
        return record

    return register


def _computed(
    function: Callable[[Licensed], Tables], needs: Sequence[str], _: Mapping[str, Path]
) -> Tables:
    return function(Licensed().with_charts(needs))


def _as_printed(chart: str, series: Licensed) -> Tables:
    return {"curve": series[chart]}


_PRINTED = {
    name: on_charts(f"printed-{name}", [name])(partial(_as_printed, name))
    for name, chart in charts().items()
    if not chart["licensed"]
}


def printed_curve(name: str) -> pd.DataFrame:
    """The points of a figure in which a paper shows its results, as read from the drawing.

    Args:
        name: The figure's key in ``data/charts``, such as ``"fabozzi_figure_8"``.

    Returns:
        A row a point, in the figure's units. ``attrs["error"]`` gives, by column, how far a point
        may be off.

    Raises:
        InputError: If there is no such figure, or its series is licensed.
    """
    one_of("the figure", name, _PRINTED)
    table = _PRINTED[name].stored()["curve"]
    table.attrs["error"] = dict(charts()[name]["error"])
    return table


def _beyond_reading_error(
    kept: pd.DataFrame, fresh: pd.DataFrame, others: list[pd.DataFrame]
) -> Iterator[str]:
    if kept.shape != fresh.shape or list(kept) != list(fresh) or not kept.index.equals(fresh.index):
        yield ": its rows or columns differ"
        return
    for column in (column for column in kept if column not in _DERIVED):
        for at, (old, new) in enumerate(zip(kept[column], fresh[column], strict=True)):
            alike = old == new or (pd.isna(old) and pd.isna(new))
            if not alike and isinstance(old, float) and isinstance(new, float):
                moves = np.array([other[column].iloc[at] for other in others], float) - new
                # Each of the two readings has its own error.
                margin = DEVIATIONS * np.sqrt(2 * np.mean(moves**2)) + DRIFT["abs_tol"]
                alike = abs(old - new) <= margin + DRIFT["rel_tol"] * abs(old)
            if not alike:
                yield f".{column}[{at}]: recorded {old}, computed {new}"
