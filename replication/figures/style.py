"""Colours and type. Where a colour-blind reader may confuse two models' hues, dashes differ."""

from typing import Any

import numpy as np
from matplotlib.colors import is_color_like, to_hex, to_rgb

from replication.errors import InputError
from replication.models import Model
from replication.models._registry import NAMED

MODEL_NAMES = {name: model.label for name, model in NAMED.items()}
MODEL_COLOURS = {name: model.colour for name, model in NAMED.items()}
RANGE_MODELS = frozenset(name for name, model in NAMED.items() if model.gives_range)
MODEL_DASHES = {
    "cash_and_carry": ":",
    "random_walk": ":",
    "fixed_drift": "--",
    "damped_trend": "-.",
    "pooled_ar": ":",
    "fabozzi": "--",
    "van_bragt": "-.",
}
INK = "#1a1a1a"
WIDTH = 7.4

SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#ececec",
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "savefig.facecolor": "white",
    # A dollar sign in a user's column name is not mathematics.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "replication",
}


def colour_of(model: type[Model]) -> str:
    if not is_color_like(model.colour):
        raise InputError(f"the colour of {model.name}, {model.colour!r}, is none that can be drawn")
    return model.colour


def tint(colour: str) -> str:
    """The opaque shade of a model's range."""
    return to_hex(0.85 + 0.15 * np.array(to_rgb(colour)))


def line_styles(model: str | None) -> list[tuple[str, Any]]:
    """Colours and dashes for series that are not models: shades of the chapter's own colour."""
    own = MODEL_COLOURS.get(model or "", INK)
    if model is None:
        return [(INK, "-"), ("#8c8c8c", "--"), ("#4d4d4d", "-."), ("#b3b3b3", "-")]
    light, dark = (to_hex(0.55 * np.array(to_rgb(own)) + 0.45 * shade) for shade in (1, 0))
    return [(own, "-"), (INK, "--"), (light, "-."), ("#555555", ":"), (dark, (0, (6, 2, 1, 2)))]
