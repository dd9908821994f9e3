"""From a chart's description and its page to the series that it plots."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from replication.claims._digitising import shapes
from replication.claims._digitising.shapes import Drawing, Pieces
from replication.errors import InputError

Stated = Mapping[str, Any]


def described(chart: Stated) -> dict[str, Stated]:
    """Each series' description. What it leaves out, such as its axis, is the chart's."""
    return {name: {**chart, **own} for name, own in chart["series"].items()}


def read_series(chart: Stated, pages: Mapping[int, Drawing]) -> pd.DataFrame:
    """A column for each series, against the chart's rows."""
    read, first = {}, None
    for name, stated in described(chart).items():
        page = pages[stated["page"]]
        if "floor" in stated:
            read[name] = _in_three_dimensions(stated, page)
            continue
        rows, value = _rows(stated["rows"]), shapes.scale(*_axis(stated["axis"], page))
        x, y = _points(stated, _pieces(stated["paths"], page), len(rows), first, value).T
        first = x if first is None else first
        if "x_axis" in stated:
            rows = pd.Index(shapes.scale(*_axis(stated["x_axis"], page), along=0)(x))
        read[name] = pd.Series(value(y), rows)
    return pd.DataFrame(read)


def _points(stated: Stated, pieces: Pieces, count: int, first: Any, value: Any) -> np.ndarray:
    """A broken line does not show where its points are, so it takes those of the `first` series."""
    match stated["drawn"]:
        case "line":
            return shapes.line(pieces, count)
        case "markers":
            return shapes.markers(pieces, count)
        case "bars":
            return shapes.bars(pieces, count)
        case "top" | "bottom" as edge:
            return shapes.area(pieces, count, np.nanmax if edge == "top" else np.nanmin)
        case "dots":
            return shapes.fitted(shapes.centres(pieces), first)
        case "specks":
            middles = np.array([piece.mean(axis=0) for piece in pieces])
            return shapes.interpolated(middles + stated.get("shift", 0), first)
    segments = shapes.centre_line(pieces, stated["width"])
    if stated["drawn"] == "border":
        # The border of an area also runs down its sides and along the zero line.
        off_zero = np.abs(value(segments[:, :, 1])).max(axis=1) > abs(value(1) - value(0))
        segments = segments[off_zero & (np.ptp(segments[:, :, 0], axis=1) > 1)]
    if not len(segments):
        raise InputError("a line is missing")
    if stated["drawn"] == "dashes":
        x = first
    elif "x_axis" not in stated:
        x = shapes.spaced(shapes.corners(segments), count)
    elif len(x := shapes.corners(segments)) != count:
        raise InputError(f"a line does not have {count} points")
    return shapes.fitted(shapes.sampled(segments), x)


def _in_three_dimensions(stated: Stated, page: Drawing) -> pd.Series:
    axes = stated["floor"]
    rows = pd.MultiIndex.from_product([axis["at"] for axis in axes.values()], names=list(axes))
    cells = np.array(rows.to_list(), float)
    first, second = (shapes.direction(*_axis(axis, page)) for axis in axes.values())
    ticks, labels = _axis(stated["axis"], page)
    unit = shapes.direction(ticks, labels)[0, 1]
    pieces = _pieces(stated["paths"], page)
    if stated["drawn"] == "mesh":
        heights = shapes.mesh(pieces, shapes.floor(first, second, cells))
        return pd.Series(labels[0] + heights / unit, rows)
    corners = stated["width"] / 2 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    # The bars stand on zero, and the floor is at the lowest label.
    feet = shapes.floor(first, second, cells[:, None] + corners) - [0, labels[0] * unit]
    return pd.Series(shapes.columns(pieces, feet) / unit, rows)


def _rows(stated: Stated) -> pd.Index:
    first, step, count = stated["first"], stated["step"], stated["count"]
    if isinstance(step, str):
        return pd.date_range(first, periods=count, freq=step, name=stated["name"])
    return pd.Index(np.round(first + step * np.arange(count), 9), name=stated["name"])


def _axis(stated: Stated, page: Drawing) -> tuple[Pieces, np.ndarray]:
    first, last, step = stated["labels"]
    return _pieces(stated["ticks"], page), np.arange(first, last + step / 2, step)


def _pieces(paths: str, page: Drawing) -> Pieces:
    """Those of the paths with these numbers, such as ``"3 8-12"``."""
    ranges = [[int(number) for number in part.split("-")] for part in paths.split()]
    pieces = [p for ends in ranges for path in page[ends[0] : ends[-1] + 1] for p in path]
    if ranges[-1][-1] >= len(page) or not pieces:
        raise InputError("its page lacks the drawing")
    return pieces
