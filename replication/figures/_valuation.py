"""The charts of a valuation's report."""

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.figures.charts import Panel, chart
from replication.figures.style import INK, MODEL_COLOURS, MODEL_NAMES, SETTINGS, WIDTH
from replication.valuation import Valuation

NAMES = MODEL_NAMES | {"quotes": "Market quotes"}
_LEAST_HISTORY_YEARS = 6


def value_chart(found: Valuation) -> Figure:
    """A row a model: its value on its estimation band, or its range."""
    totals = found.totals.set_index("model")
    totals = totals[totals["value"].notna() | totals[["lower", "upper"]].notna().all(axis=1)]
    totals = totals.sort_values("value", key=pd.isna, kind="stable")
    with matplotlib.rc_context(SETTINGS):
        figure = Figure((WIDTH, 0.7 + 0.3 * len(totals)), layout="constrained")
        axes = figure.subplots()
        for row, (model, own) in enumerate(totals.iterrows()):
            colour = MODEL_COLOURS.get(str(model), INK)
            axes.hlines(-row, own["band_low"], own["band_high"], colour, lw=8, alpha=0.3)
            axes.plot(own[["lower", "upper"]], [-row] * 2, c=colour, marker="|", ms=10, mew=1.8)
            axes.scatter(own["value"], -row, 34, colour, zorder=3)
        axes.axvline(found.value, color=INK, lw=0.8, ls="--")
        axes.set_yticks(range(0, -len(totals), -1), [NAMES.get(m, m) for m in totals.index])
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
    panel = Panel(y="Index points").lines(found.index.levels.iloc[-shown:], "The index")
    if len(forecast):
        panel.band(forecast["lower"], forecast["upper"], "90% of outcomes")
    others = [model for model in found.totals["model"] if model in forwards and model != found.use]
    panel.lines(forwards[others])
    figure = chart(panel.lines(forwards[found.use], NAMES.get(found.use, found.use)))
    for line in figure.axes[0].lines[1:-1]:
        line.set_linewidth(1.1)
    for line in (figure.axes[0].lines[-1], figure.legends[0].get_lines()[-1]):
        line.set(linewidth=3, linestyle="-", color=MODEL_COLOURS.get(found.use, "#555555"))
    return figure
