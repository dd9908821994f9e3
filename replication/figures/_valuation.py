"""The charts of a valuation's report."""

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.figures.charts import Panel, chart
from replication.figures.style import INK, SETTINGS, WIDTH, colour_of
from replication.valuation import Valuation
from replication.valuation._result import QUOTES

_LEAST_HISTORY_YEARS = 6


def labels(found: Valuation) -> dict[str, str]:
    return {name: model.label for name, model in found.models.items()} | {QUOTES: "Market quotes"}


def value_chart(found: Valuation) -> Figure:
    """A row a model: its value on its 90% interval, or its range."""
    totals = found.totals.set_index("model")
    totals = totals[totals["value"].notna() | totals[["lower", "upper"]].notna().all(axis=1)]
    totals = totals.sort_values("value", key=pd.isna, kind="stable")
    with matplotlib.rc_context(SETTINGS):
        figure = Figure((WIDTH, 0.7 + 0.3 * len(totals)), layout="constrained")
        axes = figure.subplots()
        for row, (model, own) in enumerate(totals.iterrows()):
            colour = INK if model == QUOTES else colour_of(found.models[str(model)])
            axes.hlines(-row, own["band_low"], own["band_high"], colour, lw=8, alpha=0.3)
            axes.plot(own[["lower", "upper"]], [-row] * 2, c=colour, marker="|", ms=10, mew=1.8)
            axes.scatter(own["value"], -row, 34, colour, zorder=3)
        axes.axvline(found.value, color=INK, lw=0.8, ls="--")
        axes.set_yticks(range(0, -len(totals), -1), totals.index.map(labels(found)))
        axes.get_yticklabels()[0].set_fontweight("bold")
        axes.set(xlabel="Value", ylim=(0.4 - len(totals), 0.6))
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:z,.12g}".replace("-", "−")))
    return figure


def forward_chart(found: Valuation) -> Figure:
    """The index, then each model's forwards, on the range that the level itself may take."""
    curves = found.curves.set_index(pd.PeriodIndex([pd.Period(p) for p in found.curves["period"]]))
    forwards = curves.dropna(subset="forward").pivot(columns="model", values="forward")
    forecast = curves[curves["model"] == "forecast"]
    shown = max(len(forwards), _LEAST_HISTORY_YEARS * found.index.periods_per_year)
    panel = Panel(y="Index points", models=found.models.values()).lines(
        found.index.levels.iloc[-shown:], "The index"
    )
    if len(forecast):
        panel.band(forecast["lower"], forecast["upper"], "90% of outcomes")
    others = [model for model in found.totals["model"] if model in forwards and model != found.use]
    panel.lines(forwards[others])
    figure = chart(panel.lines(forwards[found.use], labels(found)[found.use]))
    for line in figure.axes[0].lines[1:-1]:
        line.set_linewidth(1.1)
    colour = "#555555" if found.use == QUOTES else colour_of(found.models[found.use])
    for line in (figure.axes[0].lines[-1], figure.legends[0].get_lines()[-1]):
        line.set(linewidth=3, linestyle="-", color=colour)
    return figure
