"""Panels that several chapters share, and the one diagram."""

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from replication.comparison import Comparison
from replication.figures.charts import Panel, chart
from replication.figures.style import INK, MODEL_COLOURS, SETTINGS
from replication.indices import PriceIndex

_UNITS = {
    "forward": "Forward (spot = 100)",
    "swap_spread": "Spread a year",
    "put": "Premium, % of spot",
    "call": "Premium, % of spot",
}


def price_panel(
    comparison: Comparison, contract: str, title: str = "", outcome: PriceIndex | None = None
) -> Panel:
    """Every model's price or range by maturity.

    Args:
        comparison: What `compare` returned.
        contract: ``"forward"``, ``"swap_spread"``, ``"put"`` or ``"call"``.
        title: Above the axes.
        outcome: The whole index, to draw what it then did.

    Returns:
        A panel for `chart`.
    """
    percent = "y" if contract == "swap_spread" else ""
    panel = Panel(
        title, "Maturity, years", _UNITS[contract], percent, models=comparison.models.values()
    )
    values, lower, upper = (
        comparison.table(contract, side) for side in ("value", "lower", "upper")
    )
    for model in reversed(list(upper)):
        panel.band(lower.reindex(columns=upper.columns)[model].fillna(0), upper[model], model)
    panel.lines(values)
    if outcome is not None:
        later = outcome.levels.loc[comparison.assumptions["as_of"] :]
        years = [step / outcome.periods_per_year for step in range(len(later))]
        path = (100 * later / later.iloc[0]).set_axis(years).loc[: values.index.max()]
        if len(path) > 1:
            panel.lines(path, "What the index did")
    return panel


def correlogram_panels(
    table: pd.DataFrame,
    unit: str,
    printed: pd.DataFrame | None = None,
    y_range: tuple[float, float] | None = None,
) -> tuple[Panel, Panel]:
    """Autocorrelations and partial ones, as bars on their 95% band.

    Args:
        table: What `timeseries.correlogram` returned.
        unit: What a lag counts, such as ``"month"``.
        printed: A paper's ``autocorrelation`` and ``partial`` by lag, to lay over them.
        y_range: The ends of the vertical axis.

    Returns:
        Two panels for `chart`.
    """

    def panel(title: str, column: str) -> Panel:
        drawn = Panel(title, f"Lag, {unit}s", "Correlation", y_range=y_range)
        drawn.bars(table[column]).band(-table["band"], table["band"])
        return drawn if printed is None else drawn.printed(printed[column])

    return panel("Autocorrelation", "autocorrelation"), panel("Partial", "partial")


def swap_structure(cash_flows: pd.DataFrame) -> Figure:
    """Who pays what in a total return swap, and when.

    Args:
        cash_flows: The buyer's, from `lizieri.cash_flows`.

    Returns:
        A diagram beside a chart of the payments.
    """
    swap = cash_flows["swap"].iloc[1:]
    legs = {"Index return": swap["total return"], "LIBOR and spread": swap.iloc[:, 1:].sum(axis=1)}
    timeline = Panel("The buyer's cash flows", "Quarter", "Per 1,000 of notional")
    figure = chart(Panel("The contract"), timeline.bars(pd.DataFrame(legs)), model="lizieri")
    diagram = figure.axes[0]
    with matplotlib.rc_context(SETTINGS):
        diagram.set(xlim=(0, 1), ylim=(0, 1))
        diagram.set_axis_off()
        box = {"boxstyle": "round,pad=0.7", "fc": "#f4f4f4", "ec": "#777777"}
        for height, party in ((0.85, "Seller of the index"), (0.1, "Buyer of the index")):
            diagram.text(0.5, height, party, ha="center", va="center", bbox=box)
        for place, ends, colour, text, side in (
            (0.44, (0.75, 0.2), MODEL_COLOURS["lizieri"], "Total return,\nonce a year", "right"),
            (0.56, (0.2, 0.75), INK, "LIBOR + spread,\neach quarter", "left"),
        ):
            arrow = {"arrowstyle": "-|>", "color": colour, "lw": 2}
            diagram.annotate("", (place, ends[1]), (place, ends[0]), arrowprops=arrow)
            diagram.text(place + (place - 0.5) / 2, 0.475, text, ha=side, va="center")
    return figure
