"""Finds the circles among DXF entities: circles, arcs, ellipses, splines and polygons.

Lengths are in the drawing's unit.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

ROUNDING = 1e-4  # of a radius or a turn, in the numbers that a file holds
OUT_OF_ROUND = 0.01  # of the radius. A curve that departs less from a circle is that circle
FEWEST_SIDES = 8  # of a polygon that stands for a circle
SAMPLES = 32  # segments into which a spline or an elliptical arc is divided
LARGEST_COORDINATE = 1e12
Points = list[tuple[float, ...]]


@dataclass(frozen=True)
class Curves:
    """Circles, arcs and other outlines, as arrays with one row for each."""

    frames: np.ndarray  # (n, 3, 3): the centre and two perpendicular radii, each as x, y, z
    turns: np.ndarray  # 1 for a circle, less for an arc, and 0 for an outline that is not round
    layers: np.ndarray

    @staticmethod
    def joined(parts: Sequence["Curves"]) -> "Curves":
        return Curves(
            np.concatenate([part.frames for part in parts]),
            np.concatenate([part.turns for part in parts]),
            np.concatenate([part.layers for part in parts]),
        )


@dataclass(frozen=True)
class Shapes:
    """Shapes in the plan, as arrays with one row for each."""

    rows: np.ndarray  # (n, 3): x and y of the centre, and the diameter or the largest width
    layers: np.ndarray


@dataclass(frozen=True)
class _Piece:
    """A point, line, polyline, spline or elliptical arc, which may be part of a circle."""

    kind: str
    points: Points


class CurveCollector:
    """A collector of one block's curves. Pieces that meet end to end are read as one curve."""

    def __init__(self) -> None:
        self._curves: list[tuple[Any, float, str]] = []
        self._pieces: dict[str, list[_Piece]] = defaultdict(list)

    def add(self, entity: Any, layer: str) -> bool:
        """Takes an entity, and returns whether it is a curve."""
        if arcs := list(_arcs(entity)):
            self._curves += [(frame, turn, layer) for frame, turn in arcs]
            return True
        points = _points_along(entity)
        if (frame := _circle_through(points)) is not None:
            self._curves.append((frame, 1.0, layer))
        elif points:
            self._pieces[layer].append(_Piece(entity.dxftype(), points))
        return bool(points)

    def finish(self, skipped: Counter[str]) -> Curves:
        """Returns the curves, and counts in `skipped` the pieces that form no circle."""
        curves = list(self._curves)
        for layer, pieces in self._pieces.items():
            curves += [(frame, 0.0, layer) for frame in _centre_marks(pieces)]
            for chain in _chains(pieces):
                points = [point for piece in chain for point in piece.points]
                if len(chain) > 1 and (frame := _circle_through(points)) is not None:
                    curves.append((frame, 1.0, layer))
                    continue
                skipped.update(piece.kind for piece in chain)
                if len(points) > 3 and _are_usable(points):
                    curves.append((_bounding_frame(points), 0.0, layer))
        return Curves(
            np.array([frame for frame, _, _ in curves], dtype=float).reshape(-1, 3, 3),
            np.array([turn for _, turn, _ in curves], dtype=float),
            np.array([layer for _, _, layer in curves], dtype=object),
        )


def _arcs(entity: Any) -> Iterator[tuple[list[Any], float]]:
    """Yields the frame and the fraction of a turn of each circle or arc in an entity.

    An arc's first radius points to its middle.
    """
    kind, dxf = entity.dxftype(), entity.dxf
    if kind in ("CIRCLE", "ARC"):
        start, sweep = 0.0, 360.0
        if kind == "ARC":
            start = dxf.start_angle
            sweep = (dxf.end_angle - dxf.start_angle) % 360 or 360.0
        middle = math.radians(start + sweep / 2)
        x = dxf.radius * math.cos(middle)
        y = dxf.radius * math.sin(middle)
        # A mirrored circle keeps its numbers, and has its own axes turned over.
        to_world = entity.ocs().to_wcs
        yield [to_world(v).xyz for v in (dxf.center, (x, y, 0), (-y, x, 0))], sweep / 360
    elif kind == "ELLIPSE" and abs(math.sin((dxf.end_param - dxf.start_param) / 2)) < ROUNDING:
        yield [dxf.center.xyz, dxf.major_axis.xyz, entity.minor_axis.xyz], 1.0
    elif kind in ("LWPOLYLINE", "POLYLINE") and entity.has_arc:
        for piece in entity.virtual_entities():
            yield from _arcs(piece)


def _points_along(entity: Any) -> Points:
    """Returns points on an entity from end to end, or none if it is no curve."""
    from ezdxf.math import Vec3

    kind = entity.dxftype()
    points: Any = ()
    if kind == "LINE":
        points = (entity.dxf.start, entity.dxf.end)
    elif kind == "POINT":
        points = (entity.dxf.location,)
    elif kind == "LWPOLYLINE":
        points = entity.vertices_in_wcs()
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A smoothed polyline also lists its control points, which are not on it.
        points = [
            point
            for point, vertex in zip(entity.points_in_wcs(), entity.vertices, strict=True)
            if not vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT
        ]
    elif kind == "ELLIPSE":
        points = entity.vertices(entity.params(SAMPLES + 1))
    elif kind == "SPLINE":
        points = _points_on_spline(entity)
    return [Vec3(point).xyz for point in points]


def _points_on_spline(spline: Any) -> Any:
    from ezdxf import DXFError

    # Programs differ in the curve that they draw between fit points.
    if not len(spline.control_points):
        return spline.fit_points
    try:
        curve = spline.construction_tool()
        # A periodic spline is defined only between its inner knots.
        knots = curve.knots()
        return list(curve.points(np.linspace(knots[curve.degree], knots[curve.count], SAMPLES + 1)))
    except (DXFError, ValueError, ArithmeticError):  # a faulty spline is counted as skipped
        return ()


def _chains(pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    """Yields the sets of pieces that meet end to end."""
    ends = np.array([(piece.points[0], piece.points[-1]) for piece in pieces])[:, :, :2]
    ends = np.nan_to_num(ends).clip(-LARGEST_COORDINATE, LARGEST_COORDINATE)
    steps = [math.dist(piece.points[0], piece.points[len(piece.points) // 2]) for piece in pieces]
    usable = [step for step in steps if 1 / LARGEST_COORDINATE < step < LARGEST_COORDINATE]
    tolerance = 10 * ROUNDING * float(np.median(usable or [1.0]))
    joints = group_points(ends.reshape(-1, 2), tolerance).reshape(-1, 2)
    # A piece with a free end, such as a leader, is no part of the outline that it touches.
    is_loose = (np.bincount(joints.ravel())[joints] == 1).any(axis=1)
    labels = connected_groups(joints[~is_loose], joints.max() + 1)[joints[:, 0]]
    labels[is_loose] = -1 - np.arange(is_loose.sum())
    chains = defaultdict(list)
    for label, piece in zip(labels, pieces, strict=True):
        chains[label].append(piece)
    yield from chains.values()


def _centre_marks(pieces: list[_Piece]) -> list[np.ndarray]:
    """Returns a frame of no size for each point, and each pair of lines that bisect each other."""
    middles = Counter[tuple[float, ...]]()
    for piece in pieces:
        if piece.kind in ("LINE", "POINT"):
            ends = zip(piece.points[0], piece.points[-1], strict=True)
            middle = tuple(round((start + end) / 2, 4) for start, end in ends)
            middles[middle] += 2 if piece.kind == "POINT" else 1
    marks = [middle for middle, count in middles.items() if count > 1 and _are_usable([middle])]
    return [np.array([mark, (0, 0, 0), (0, 0, 0)]) for mark in marks]


def _are_usable(points: Points) -> bool:
    return bool((np.abs(points) < LARGEST_COORDINATE).all())


def _circle_through(points: Points) -> np.ndarray | None:
    """Returns the frame of the least-squares circle, if the points lie on it and all round it."""
    if len(points) < FEWEST_SIDES or not _are_usable(points):
        return None
    mean = np.mean(points, axis=0)
    plan = (points - mean)[:, :2]
    # |p|² = 2 p·c + r² − |c|² is linear in the centre c and in the last two terms together.
    matrix = np.column_stack([2 * plan, np.ones(len(plan))])
    centre = np.linalg.lstsq(matrix, (plan**2).sum(axis=1), rcond=None)[0][:2]
    x, y = (plan - centre).T
    radii = np.hypot(x, y)
    radius = float(radii.mean())
    angles = np.sort(np.arctan2(y, x))
    widest_step = np.diff(angles, append=angles[0] + 2 * math.pi).max()
    if widest_step > 1.02 * 2 * math.pi / FEWEST_SIDES:
        return None
    if abs(radii - radius).max() > OUT_OF_ROUND * radius:
        return None
    return np.array([mean + np.append(centre, 0), (radius, 0, 0), (0, radius, 0)])


def _bounding_frame(points: Points) -> np.ndarray:
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    half_width, half_height, _ = (high - low) / 2
    return np.array([(low + high) / 2, (half_width, 0, 0), (0, half_height, 0)])


def split_circles(curves: Curves, skipped: Counter[str]) -> tuple[Shapes, Shapes]:
    """Returns the whole circles in the plan, and the other shapes that are about as wide as high.

    Arcs count as a circle if they close one. Arcs and ellipses that do not are added to `skipped`.
    """
    centres, first, second = curves.frames[:, :, :2].swapaxes(0, 1)
    minor, major = np.sort([np.hypot(*first.T), np.hypot(*second.T)], axis=0)
    is_curved = curves.turns > 0
    is_round = is_curved & (major - minor < OUT_OF_ROUND * major)
    is_round &= abs((first * second).sum(axis=1)) < OUT_OF_ROUND * major**2
    stretched = is_curved & ~is_round
    skipped["ellipses, or circles that are stretched, tilted or of no size"] += stretched.sum()
    rows = np.column_stack([centres, 2 * major])
    is_whole = is_round & (curves.turns > 1 - ROUNDING)
    is_other = ~is_round & (minor >= major / 2)
    arcs = np.flatnonzero(is_round & ~is_whole)
    if len(arcs):
        tolerance = 10 * ROUNDING * float(np.median(major[arcs]))
        circle = group_points(rows[arcs], tolerance)
        same_arc = group_points(np.hstack([rows[arcs], first[arcs]]), tolerance)
        once = np.unique(same_arc, return_index=True)[1]
        turns = np.bincount(circle[once], curves.turns[arcs[once]], circle.max() + 1)
        closed = turns > 0.999
        first_arcs = arcs[np.unique(circle, return_index=True)[1]]
        is_whole[first_arcs[closed]] = True
        is_other[first_arcs[~closed & (turns > 0.3)]] = True  # a quarter turn is a fillet
        skipped["arcs that close no circle"] += (~closed[circle]).sum()
    return (
        Shapes(rows[is_whole], curves.layers[is_whole]),
        Shapes(rows[is_other], curves.layers[is_other]),
    )


def group_points(points: np.ndarray, tolerance: float) -> np.ndarray:
    """Returns a label from 0 for each point. Points within about `tolerance` share theirs."""
    # Rounding first keeps a pile of equal points from giving every pair.
    cells, cell = np.unique(np.round(points / tolerance), axis=0, return_inverse=True)
    pairs = KDTree(cells).query_pairs(1.5, p=np.inf, output_type="ndarray")
    return connected_groups(pairs, len(cells))[cell.ravel()]


def connected_groups(pairs: np.ndarray, count: int) -> np.ndarray:
    """Returns a label from 0 for each of `count` items, which `pairs` of indices join."""
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return connected_components(links, directed=False)[1]
