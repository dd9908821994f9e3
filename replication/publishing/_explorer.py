"""The explorer's numbers and frame. `assets/explorer-widget.js` only draws them."""

import base64
from typing import Any

import pandas as pd

from replication.figures import MODEL_COLOURS, MODEL_NAMES, Panel, chart
from replication.figures.style import MODEL_DASHES, tint
from replication.indices import PriceIndex
from replication.publishing._images import saved
from replication.publishing._markup import widget

_SVG_DASHES = {":": "2 4", "--": "8 4", "-.": "9 3 2 3"}


def explorer_html(history: pd.DataFrame, index: PriceIndex) -> str:
    frames, horizon = [], int(history["maturity"].max())
    for date, rows in history.groupby("date"):
        later = index.levels.loc[date : date + horizon * index.periods_per_year]
        curves = {
            model: {
                side: own[side].round(2).tolist()
                for side in ("value", "lower", "upper")
                if own[side].notna().any()
            }
            for model, own in rows.groupby("model", sort=False)
        }
        actual = (100 * later / later.iloc[0]).round(2).tolist()
        frames.append({"date": str(date), "curves": curves, "actual": actual})
    models = {
        model: {
            "name": MODEL_NAMES[model],
            "colour": MODEL_COLOURS[model],
            "tint": tint(MODEL_COLOURS[model]),
            "dashes": _SVG_DASHES.get(MODEL_DASHES.get(model, ""), "none"),
        }
        for model in history["model"].unique()
    }
    # It opens on the date that the index went on to fall furthest from.
    first = min(range(len(frames)), key=lambda at: min(frames[at]["actual"]))
    body = (
        '<label class="controls">Valuation date <output></output>'
        f'<input type="range" min="0" max="{len(frames) - 1}" value="{first}"></label>'
        '<div class="live"></div>' + _still(history, frames[first], index.periods_per_year)
    )
    data = {
        "maturities": history["maturity"].unique().tolist(),
        "periodsPerYear": index.periods_per_year,
        "models": models,
        "frames": frames,
    }
    return widget("explorer-widget", body, data)


def _still(history: pd.DataFrame, frame: dict[str, Any], periods_per_year: int) -> str:
    """The opening frame, for paper and for a notebook that may not run scripts."""
    title = f"Forward curves at {frame['date']}, and what the index then did"
    panel = Panel(title, "Maturity, years", "Forward price (spot = 100)")
    rows = history[history["date"].astype(str) == frame["date"]].set_index("maturity")
    for model, own in rows.groupby("model", sort=False):
        if own["upper"].notna().any():
            panel.band(own["lower"].fillna(0), own["upper"], model)
        if own["value"].notna().any():
            panel.lines(own["value"], model)
    years = [step / periods_per_year for step in range(len(frame["actual"]))]
    panel.lines(pd.Series(frame["actual"], years), "What the index did")
    picture = base64.b64encode(saved(chart(panel, height=3.8), "svg")).decode()
    return f'<img class="still" alt="{title}" src="data:image/svg+xml;base64,{picture}">'
