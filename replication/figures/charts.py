"""Charts made of lines, bands, points and bars on pandas data."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any, Self, TypeAlias

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullLocator

from replication.figures.style import (
    INK,
    MODEL_COLOURS,
    MODEL_DASHES,
    MODEL_NAMES,
    RANGE_MODELS,
    SETTINGS,
    WIDTH,
    colour_of,
    line_styles,
    tint,
)
from replication.models import Model

Data: TypeAlias = pd.Series | pd.DataFrame
_MARKERS = "osD^v"


class _Palette:
    """One style a label, the same in every panel of a chart."""

    def __init__(self, model: str | None, models: Collection[type[Model]]) -> None:
        others = {each.name: each for each in models if each.name not in MODEL_NAMES}
        self.labels = MODEL_NAMES | {name: each.label for name, each in others.items()}
        self._colours = MODEL_COLOURS | {name: colour_of(each) for name, each in others.items()}
        # Two of a user's models may have drawn the same colour.
        self._dashes = MODEL_DASHES | dict(zip(others, cycle(("-", "--", "-.", ":"))))
        self.ranges = RANGE_MODELS | {name for name, each in others.items() if each.gives_range}
        self._styles = line_styles(model)
        self._seen: dict[str, int] = {}
        self.legend: dict[str, list[Any]] = {}

    def position(self, label: str) -> int:
        return self._seen.setdefault(label, len(self._seen))

    def style(self, label: str) -> tuple[str, Any]:
        if label in self._colours:
            return self._colours[label], self._dashes.get(label, "-")
        return self._styles[self.position(label) % len(self._styles) if label else 0]

    def name(self, label: str, artist: Any) -> None:
        marks = self.legend.setdefault(self.labels.get(label, label), []) if label else []
        if not any(type(mark) is type(artist) for mark in marks):
            marks.append(artist)


@dataclass
class Panel:
    """One pair of axes. Each method adds a layer and returns the panel.

    A frame's columns are its labels, and a series has none unless given one. A model's
    name as a label brings that model's colour.

    Attributes:
        title: Above the axes.
        x: The horizontal axis's label.
        y: The vertical axis's label, with its units.
        percent: Show decimals as per cent on the ``"x"`` or ``"y"`` axis, or on ``"xy"``.
        log: Use a log scale for y.
        y_range: The ends of the vertical axis, as when it is to match a paper's.
        models: Models of your own, whose names are to bring their labels and colours.
    """

    title: str = ""
    x: str = ""
    y: str = ""
    percent: str = ""
    log: bool = False
    y_range: tuple[float, float] | None = None
    models: Collection[type[Model]] = field(default=(), kw_only=True)
    _layers: list[Callable[[Axes, _Palette], None]] = field(default_factory=list, repr=False)
    _positions: list[float] = field(default_factory=list, repr=False)

    def lines(self, data: Data, label: str = "", markers: bool = False) -> Self:
        """Add lines.

        Args:
            data: A series, or a frame with a column for each; its index is the horizontal axis.
            label: A series' name in the legend.
            markers: Whether to mark each point.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            for name, values in _columns(data, label):
                colour, dashes = palette.style(name)
                look: dict[str, Any] = {"lw": 1.2} if len(values) > 150 else {}
                look |= {"marker": "o", "ms": 4} if markers else {}
                line = axes.plot(self._x(values), values.to_numpy(), c=colour, ls=dashes, **look)
                palette.name(name, line[0])

        return self._add(draw)

    def band(self, lower: pd.Series, upper: pd.Series, label: str = "") -> Self:
        """Shade the area between two series.

        A model's range of prices is opaque and outlined, with the narrower in front, so that
        each keeps the colour of its key. Any other shading is translucent.

        Args:
            lower: The lower edge; its index is the horizontal axis.
            upper: The upper edge, on the same index.
            label: Its name in the legend.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            edges = (self._x(upper), lower.to_numpy(), upper.to_numpy())
            colour = palette.style(label)[0]
            look: dict[str, Any] = {"color": colour, "alpha": 0.17, "lw": 0}
            if label in palette.ranges:
                width = np.nan_to_num((upper - lower).median())
                look = {"fc": tint(colour), "ec": colour, "lw": 0.6, "zorder": -width}
                # Again in front, for where another range covers this one's edge.
                axes.fill_between(*edges, fc="none", ec=colour, lw=0.6)
            palette.name(label, axes.fill_between(*edges, **look))

        return self._add(draw)

    def points(self, data: Data, label: str = "") -> Self:
        """Add a scatter of points.

        Args:
            data: A series, or a frame with a column for each; its index is the horizontal axis.
            label: A series' name in the legend.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            for name, values in _columns(data, label):
                colour = palette.style(name)[0]
                marker = _MARKERS[palette.position(name) % len(_MARKERS)]
                size = 26 if len(values) < 100 else 5
                marks = axes.scatter(self._x(values), values, size, colour, marker=marker, zorder=3)
                palette.name(name, marks)

        return self._add(draw)

    def printed(self, data: Data, label: str = "The paper's") -> Self:
        """A paper's own points, as rings laid over ours. All share one entry in the legend.

        Args:
            data: A series, or a frame with a column for each; its index is the horizontal axis.
            label: A series' name in the legend.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            for _, values in _columns(data, label):
                look: dict[str, Any] = {"ms": 5 if len(values) < 45 else 3.2, "mew": 0.8}
                rings = axes.plot(self._x(values), values, "o", c=INK, mfc="none", zorder=4, **look)
                palette.name(label, rings[0])

        return self._add(draw)

    def bars(self, data: Data, label: str = "") -> Self:
        """Add bars from zero, side by side for a frame.

        Args:
            data: A series, or a frame with a column for each; its index is the horizontal axis.
            label: A series' name in the legend.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            columns = _columns(data, label)
            width = 0.8 / len(columns)
            for number, (name, values) in enumerate(columns):
                places = self._x(values) + width * (number - (len(columns) - 1) / 2)
                palette.name(name, axes.bar(places, values, width, color=palette.style(name)[0]))

        return self._add(draw).level(0)

    def rows(self, data: pd.DataFrame, reference: float = 0.0) -> Self:
        """A dot plot: a row for each label of the index, and a mark for each column.

        Args:
            data: The values, on the horizontal axis.
            reference: Where to draw a vertical rule.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            places = -np.arange(len(data))
            for number, (name, values) in enumerate(_columns(data, "")):
                look = (24, palette.style(name)[0])
                marks = axes.scatter(values, places, *look, marker=_MARKERS[number % 5], zorder=3)
                palette.name(name, marks)
            axes.axvline(reference, color=INK, lw=0.8)
            axes.set_yticks(places, [palette.labels.get(row, row) for row in data.index])
            axes.set_ylim(0.4 - len(data), 0.6)

        return self._add(draw)

    def ranges(self, bands: pd.DataFrame) -> Self:
        """Add a row a model, with its value on a bar.

        Args:
            bands: Its ``value``, ``5%`` and ``95%``, as `bootstrap_bands` gives them.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            for row, (model, band) in enumerate(bands.iterrows()):
                colour = palette.style(model)[0]
                axes.hlines(-row, band["5%"], band["95%"], colour, lw=7, alpha=0.35)
                palette.name(model, axes.scatter(band["value"], -row, 30, colour, zorder=3))
            axes.set(yticks=[], ylim=(0.4 - len(bands), 0.6))
            axes.spines["left"].set_visible(False)

        return self._add(draw)

    def histogram(self, values: pd.Series) -> Self:
        """Add a histogram of 30 bins, as a density.

        Args:
            values: The sample; NaN is left out.

        Returns:
            This panel.
        """

        def draw(axes: Axes, palette: _Palette) -> None:
            axes.hist(values.dropna(), 30, density=True, color=palette.style("")[0], alpha=0.6)

        return self._add(draw)

    def level(self, value: float) -> Self:
        """A thin horizontal rule.

        Args:
            value: Its height, in the vertical axis's units.

        Returns:
            This panel.
        """
        return self._add(lambda axes, _: axes.axhline(value, color="#555555", lw=0.8))

    def mark(self, position: float | pd.Period, text: str = "") -> Self:
        """A thin vertical rule.

        Args:
            position: A number on the horizontal axis, or a date.
            text: Written at its foot.

        Returns:
            This panel.
        """

        def draw(axes: Axes, _: _Palette) -> None:
            place = self._x(pd.Series(0, [position]))[0]
            axes.axvline(place, color="#555555", lw=0.8)
            axes.text(place, 0.02, f" {text}", size=9, transform=axes.get_xaxis_transform())

        return self._add(draw)

    def _add(self, layer: Callable[[Axes, _Palette], Any]) -> Self:
        self._layers.append(layer)
        return self

    def _x(self, values: pd.Series) -> np.ndarray:
        """Dates become fractional years, which reach back before any timestamp can."""
        index = values.index
        if isinstance(index, pd.PeriodIndex):
            months = index.asfreq("M", "end")
            places = np.asarray(months.year + (months.month - 0.5) / 12)
        elif isinstance(index, pd.DatetimeIndex):
            places = np.asarray(index.year + index.day_of_year / 366)
        else:
            places = index.to_numpy(dtype=float)
        self._positions.extend(places)
        return places

    def _draw(self, axes: Axes, palette: _Palette, ticks: int) -> None:
        for layer in self._layers:
            layer(axes, palette)
        axes.set(title=self.title, xlabel=self.x, ylabel=self.y)
        if self.y_range:
            axes.set_ylim(self.y_range)
        whole = bool(self._positions) and np.ptp(self._positions) >= 2
        axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=whole, steps=[1, 2, 5, 10]))
        if self._positions and min(self._positions) > 1000 and not whole:
            months = 12 * np.ptp(axes.get_xlim())
            step = next((step for step in (1, 2, 3, 6) if months < step * (ticks - 1)), 12)
            axes.xaxis.set_major_locator(MultipleLocator(step / 12))
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _month(value)))
        if self.log:
            axes.set_yscale("log")
            low, high = axes.get_ylim()
            steps = (1,) if high > 300 * low else (1, 2, 5)
            axes.yaxis.set_major_locator(
                LogLocator(subs=steps) if high > 8 * low else MaxNLocator(5)
            )
            axes.yaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        for name in self.percent:
            axis = getattr(axes, f"{name}axis")
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: _per_cent(value)))


def chart(
    *panels: Panel,
    model: str | None = None,
    columns: int | None = None,
    height: float = 3.2,
    share_y: bool = False,
) -> Figure:
    """Draw panels as one figure, with one legend.

    Args:
        *panels: In reading order.
        model: The paper whose colour the chart takes.
        columns: How many panels a row; by default all in one.
        height: Of a row, in inches.
        share_y: Whether all have the same vertical scale.

    Returns:
        The figure, at the book's width.
    """
    columns = columns or len(panels)
    rows, palette = (
        -(-len(panels) // columns),
        _Palette(model, [m for each in panels for m in each.models]),
    )
    with matplotlib.rc_context(SETTINGS):
        figure = Figure((WIDTH, height * rows + 0.3), layout="constrained")
        grid = figure.subplots(rows, columns, squeeze=False, sharey=share_y).ravel()
        for axes, panel in zip(grid, panels, strict=False):
            panel._draw(axes, palette, ticks=10 if columns == 1 else 5)
        for axes in grid[len(panels) :]:
            axes.remove()
        if palette.legend:
            labels = [textwrap.fill(label, 40) for label in palette.legend]
            # A legend's key and gap take about eight characters, and a row holds a hundred.
            lines = -(-sum(min(len(label), 40) + 8 for label in labels) // 100)
            keys: list[Any] = [tuple(marks) for marks in palette.legend.values()]
            figure.legend(
                keys,
                labels,
                loc="outside lower center",
                ncols=-(-len(labels) // lines),
            )
    return figure


def _columns(data: Data, label: str) -> list[tuple[str, pd.Series]]:
    if isinstance(data, pd.Series):
        return [(label, data)]
    return [(str(name), values) for name, values in data.items()]


def _month(year: float) -> str:
    whole, month = divmod(round(12 * year), 12)
    return f"{whole}-{month + 1:02}"


def _per_cent(value: float) -> str:
    return f"{round(100 * value, 8):zg}%".replace("-", "−")
