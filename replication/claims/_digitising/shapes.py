"""From the shapes on a page to the points that they mark. Lengths are in printer's points."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.spatial.distance import cdist

from replication.errors import InputError

# A piece is a run of joined vertices, shaped (n, 2). A path has pieces, and a page has paths.
Pieces: TypeAlias = list[np.ndarray]
Drawing: TypeAlias = list[Pieces]

# The coarsest of the charts snaps to pixels this large.
_PIXEL = 0.65


def scale(ticks: Pieces, labels: np.ndarray, along: int = 1) -> Callable[[np.ndarray], np.ndarray]:
    """From a place to its value, by least squares on an axis's ticks or grid lines."""
    across = [t for t in ticks if np.ptp(t[:, along]) < min(1, np.ptp(t[:, 1 - along]))]
    places = centres(across, along)[:, along]
    _expect(len(places), len(labels), "ticks")
    slope, zero = _evenly(labels, places)
    return lambda place: (place - zero) / slope


def centres(pieces: Pieces, along: int = 0) -> np.ndarray:
    """The middle of each mark, from left to right, or from the bottom up."""
    return _boxes(pieces, along).mean(axis=1)


def markers(pieces: Pieces, count: int) -> np.ndarray:
    points = centres(pieces)
    _expect(len(points), count, "markers")
    return points


def bars(pieces: Pieces, count: int) -> np.ndarray:
    """The end of each bar that is away from the base that they share."""
    boxes = _boxes(pieces)
    _expect(len(boxes), count, "bars")
    ends = boxes[:, :, 1]
    base = min(ends[0], key=lambda end: np.abs(ends - end).min(axis=1).sum())
    tips = ends[np.arange(count), np.abs(ends - base).argmax(axis=1)]
    return np.column_stack([boxes[:, :, 0].mean(axis=1), tips])


def line(pieces: Pieces, count: int) -> np.ndarray:
    """Evenly spaced points of a stroked line, which leaves out a vertex where it runs straight."""
    vertices = np.vstack(pieces)
    return interpolated(vertices, spaced(vertices[:, 0], count))


def area(pieces: Pieces, count: int, edge: Callable[..., np.ndarray]) -> np.ndarray:
    """Evenly spaced points on an area's edge: `np.nanmax` for its top, or `np.nanmin`."""
    start, end = _edges(pieces)
    left, right = start[:, 0].min() + 0.002, start[:, 0].max() - 0.002

    def height(x: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (np.clip(x, left, right)[:, None] - start[:, 0]) / (end - start)[:, 0]
            crossings = start[:, 1] + share * (end - start)[:, 1]
        return edge(np.where((share >= 0) & (share <= 1), crossings, np.nan), axis=1)

    # A traced edge cuts corners, so its vertices count for much more than what joins them.
    vertices = start[np.abs(start[:, 1] - height(start[:, 0])) < 0.05].repeat(50, axis=0)
    x = np.linspace(left, right, count)
    return fitted(np.vstack([vertices, np.column_stack([x, height(x)])]), x, within=2 * _PIXEL)


def centre_line(pieces: Pieces, width: float) -> np.ndarray:
    """The segments, shaped (n, 2, 2), of a line or its dashes that are drawn as filled outlines."""
    start, end = _edges(pieces)
    turning = np.sign(np.sum(start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]))
    length = np.hypot(*(end - start).T)
    # Shorter edges belong to the caps and joins.
    sides = length > 1.05 * width
    inward = turning * (end - start)[sides][:, ::-1] * [-1, 1] / length[sides, None]
    return np.stack([start, end], axis=1)[sides] + inward[:, None] * width / 2


def corners(segments: np.ndarray) -> np.ndarray:
    """Where a line bends or ends, from left to right."""
    return centres(list(segments.reshape(-1, 1, 2)))[:, 0]


def spaced(places: np.ndarray, count: int) -> np.ndarray:
    """Even steps across these places, each moved to the place that stands for it, if one does."""
    x = np.linspace(places.min(), places.max(), count)
    nearest = np.abs(places[:, None] - x).argmin(axis=1)
    if np.abs(places - x[nearest]).max() >= min(_PIXEL, (x[1] - x[0]) / 4):
        raise InputError(f"a line does not have {count} evenly spaced points")
    x[nearest] = places
    return x


def interpolated(points: np.ndarray, x: np.ndarray) -> np.ndarray:
    return np.column_stack([x, np.interp(x, *points[np.argsort(points[:, 0])].T)])


def fitted(points: np.ndarray, x: np.ndarray, within: float = _PIXEL) -> np.ndarray:
    """The line through these points that bends only at `x`, which may fall in its gaps."""
    basis = np.column_stack([np.interp(points[:, 0], x, unit) for unit in np.eye(len(x))])
    y, _, rank, _ = np.linalg.lstsq(basis, points[:, 1])
    if rank < len(x) or np.abs(basis @ y - points[:, 1]).max() > within:
        raise InputError(f"a line does not run straight between {len(x)} points")
    return np.column_stack([x, y])


def sampled(segments: np.ndarray) -> np.ndarray:
    """Points along each segment, a quarter of a point apart or less."""
    steps = np.ceil(4 * np.hypot(*(segments[:, 1] - segments[:, 0]).T)).astype(int)
    return np.vstack([np.linspace(a, b, n + 1) for (a, b), n in zip(segments, steps, strict=True)])


def direction(ticks: Pieces, labels: np.ndarray) -> np.ndarray:
    """A 3-D axis on the page: its step for one unit, and its zero. A tick starts on its axis."""
    _expect(len(ticks), len(labels), "ticks")
    return _evenly(labels, np.array([tick[0] for tick in ticks]))


def floor(first: np.ndarray, second: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Where on the page these cells lie, on the plane of two axes that meet in a corner."""
    steps = np.array([first[0], second[0]])
    corner = np.linalg.solve((steps * [[1], [-1]]).T, second[1] - first[1])
    return first[1] + (cells - [0, corner[1]]) @ steps


def mesh(pieces: Pieces, feet: np.ndarray) -> np.ndarray:
    """How far a surface's vertices stand above their feet."""
    vertices = np.vstack(pieces)
    # Each face repeats the vertices that it shares, to within the file's last digit.
    same = cdist(vertices, vertices, "chebyshev") < 0.02
    vertices = vertices[same.argmax(axis=1) == np.arange(len(vertices))]
    _expect(len(vertices), len(feet), "vertices")
    above = vertices[np.argsort(vertices[:, 0])][np.argsort(np.argsort(feet[:, 0]))] - feet
    if np.abs(above[:, 0]).max() > 0.1:
        raise InputError("a surface does not stand over its axes")
    return above[:, 1]


def columns(pieces: Pieces, feet: np.ndarray) -> np.ndarray:
    """The heights of 3-D bars, from the upright edges that start at the corners of their feet."""
    start, end = _edges(pieces)
    upright = np.abs(end - start)[:, 0] < 0.02
    start, end = np.r_[start[upright], end[upright]], np.r_[end[upright], start[upright]]
    gaps, far = (cdist(feet.reshape(-1, 2), each, "chebyshev") for each in (start, end))
    if gaps.min(axis=1).max() > 0.15:
        raise InputError("a bar does not stand over its axes")
    # Another bar's top may lie on this foot. Its edge then leads to a foot as well.
    edges = np.where(gaps > 0.15, np.inf, gaps + (far.min(axis=0) <= 0.15)).argmin(axis=1)
    return np.median((end - start)[edges, 1].reshape(len(feet), -1), axis=1)


def _evenly(labels: np.ndarray, places: np.ndarray) -> np.ndarray:
    fit = np.polyfit(labels, places, 1)
    if np.abs(np.vander(labels, 2) @ fit - places).max() > _PIXEL:
        raise InputError("an axis's ticks are not evenly spaced")
    return fit


def _boxes(pieces: Pieces, along: int = 0) -> np.ndarray:
    """Two opposite corners of each mark, in order. Pieces that share a middle are one mark."""
    boxes = np.array([(piece.min(axis=0), piece.max(axis=0)) for piece in pieces]).reshape(-1, 2, 2)
    boxes = boxes[np.argsort(boxes[:, :, along].mean(axis=1))]
    starts = np.flatnonzero(np.diff(boxes[:, :, along].mean(axis=1), prepend=-np.inf) > 0.35)
    low, high = np.minimum.reduceat(boxes[:, 0], starts), np.maximum.reduceat(boxes[:, 1], starts)
    return np.stack([low, high], axis=1)


def _edges(pieces: Pieces) -> tuple[np.ndarray, np.ndarray]:
    return np.vstack(pieces), np.vstack([np.roll(piece, -1, axis=0) for piece in pieces])


def _expect(found: int, count: int, what: str) -> None:
    if found != count:
        raise InputError(f"it has {found} {what} where there should be {count}")
