"""The models can be told apart, also without red or green cones, and keys match what is drawn."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

from replication.figures import MODEL_COLOURS, Panel, chart
from replication.figures.style import INK, MODEL_DASHES, RANGE_MODELS
from replication.models._base import _SPARE_COLOURS
from replication.models._regulator import Regulator

# Machado, Oliveira and Fernandes's simulation at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
COLOURS = MODEL_COLOURS | {"regulator": Regulator.colour, "index": INK}
# A distance in CIELAB. About 2 is just noticeable between patches, and thin lines need far more.
CLEAR = 24


def cielab(colour, vision):
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(VISIONS[vision] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def distance(one, other, vision="normal"):
    return np.linalg.norm(cielab(one, vision) - cielab(other, vision))


def test_the_simulation_confuses_red_with_green_and_keeps_grey():
    assert distance("#c85a3c", "#7d8c32", "deuteranopia") < 10 < 50 < distance("#c85a3c", "#7d8c32")
    for vision in VISIONS:
        assert cielab("#777777", vision) == pytest.approx([50, 0, 0], abs=0.1)


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("model", ["synthesis", "van_bragt", "geltner_fisher", "regulator"])
def test_a_model_stands_clear_of_every_other_and_of_the_index(model, vision):
    for other in COLOURS.keys() - {model}:
        assert distance(COLOURS[model], COLOURS[other], vision) > CLEAR, other


@pytest.mark.parametrize("vision", VISIONS)
def test_the_synthesis_is_far_from_van_bragt(vision):
    assert distance(COLOURS["synthesis"], COLOURS["van_bragt"], vision) > 3 * CLEAR


@pytest.mark.parametrize("vision", VISIONS)
def test_lines_of_like_colour_differ_in_their_dashes(vision):
    # Cash and carry is the random walk, priced.
    for pair in combinations(COLOURS.keys() - RANGE_MODELS - {"random_walk"}, 2):
        if distance(*map(COLOURS.get, pair), vision) < CLEAR:
            assert len({MODEL_DASHES.get(model) for model in pair}) == 2, pair


def test_no_spare_colour_is_near_one_of_the_books():
    assert min(distance(spare, own) for spare in _SPARE_COLOURS for own in COLOURS.values()) > 20


@pytest.mark.parametrize("order", [1, -1])
def test_a_range_inside_another_has_the_colour_of_its_key(order):
    panel = Panel()
    for model, edge in [("syz_vanini", 4), ("lizieri", 1)][::order]:
        panel.band(pd.Series([-edge, -edge]), pd.Series([edge, edge]), model)
    figure = chart(panel)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    inside = figure.axes[0].transData.transform([(0.53, 2.5), (0.53, 0.5)])[::order]
    keys = [key.get_window_extent().get_points().mean(0) for key in figure.legends[0].get_patches()]
    drawn, keyed = ([tuple(pixels[int(y), int(x)]) for x, y in each] for each in (inside, keys))
    assert drawn == keyed
    assert drawn[0] != drawn[1]
