"""The explorer's numbers and frame. `assets/explorer-widget.js` only draws them."""

import pandas as pd

from replication.figures import MODEL_COLOURS, MODEL_NAMES
from replication.figures.style import MODEL_DASHES
from replication.indices import PriceIndex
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
            "dashes": _SVG_DASHES.get(MODEL_DASHES.get(model, ""), "none"),
        }
        for model in history["model"].unique()
    }
    # It opens on the date that the index went on to fall furthest from.
    first = min(range(len(frames)), key=lambda at: min(frames[at]["actual"]))
    body = (
        '<label class="controls">Valuation date <output></output>'
        f'<input type="range" min="0" max="{len(frames) - 1}" value="{first}"></label>'
        '<svg role="img" aria-label="Forward curves against the index\'s later path"></svg>'
        '<div class="scrolls"><table class="dataframe"></table></div>'
    )
    data = {
        "maturities": history["maturity"].unique().tolist(),
        "periodsPerYear": index.periods_per_year,
        "models": models,
        "frames": frames,
    }
    return widget("explorer-widget", body, data)
