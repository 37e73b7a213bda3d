"""Meshes of an eighth of a narrow drilled strip, from its middle along x, across y and up z."""

import math

import numpy as np

from ...errors import InputError
from ...fem.mesh import Mesh
from ...fem.space import Space
from ...model.perforation.pattern import Pattern
from ..extrude import extrude
from ..session import Patch, rectangle, weld
from ..spacing import divisions
from ..wedge import Wedge
from .cell import CLOSE, place_cells, repeat_vectors

SPARE_ROWS = 8


def _repeat_along(pattern: Pattern, axis: int) -> float | None:
    """Returns the pattern's shortest period [mm] along x or y, or None if it has none."""
    shifts = np.mgrid[-4:5, -4:5].reshape(2, -1).T @ repeat_vectors(pattern)
    close = CLOSE * pattern.pitch
    lengths = shifts[(abs(shifts[:, 1 - axis]) < close) & (shifts[:, axis] > close), axis]
    return float(lengths.min()) if len(lengths) else None


def strip_period(pattern: Pattern, width: float) -> float:
    """Returns the period [mm] along x of a strip, which must be one repeat wide."""
    along = _repeat_along(pattern, 0)
    across = _repeat_along(pattern, 1)
    if along is None or across is None or abs(across / width - 1) > 2e-3:
        found = "not along y" if across is None else f"{across:g} mm"
        raise InputError(
            f"specimen.width ({width:g} mm) must be the pattern's "
            f"repeat across the strip, which is {found}."
        )
    return along


def _layers(thickness: float, refinement: float) -> np.ndarray:
    """Returns the ends of the layers [mm] from mid-thickness. They thin towards the face."""
    return thickness / 2 * (1 - np.linspace(1, 0, divisions(2, refinement) + 1) ** 1.5)


def _positions_around(pattern: Pattern, size: np.ndarray) -> np.ndarray:
    """Returns the lattice positions in a rectangle from the origin, and some rows around it."""
    corners = size * np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    in_lattice = corners @ np.linalg.inv(pattern.steps)
    low = np.floor(in_lattice.min(axis=0)).astype(int) - SPARE_ROWS
    high = np.ceil(in_lattice.max(axis=0)).astype(int) + SPARE_ROWS
    return np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T


def _is_symmetric(pattern: Pattern, places: np.ndarray, hole: np.ndarray) -> bool:
    """Whether the holes near this one are symmetric about both axes through it."""
    is_drilled = pattern.drilled[tuple((places % pattern.drilled.shape).T)]
    centres = (places[is_drilled] @ pattern.steps - hole) / pattern.pitch
    near = centres[np.hypot(*centres.T) < 3.3]
    known = {tuple(point) for point in near.round(5)}
    images = np.vstack([near * [-1, 1], near * [1, -1]])
    return all(tuple(point) in known for point in images.round(5))


def _cut_out(pattern: Pattern, nodes: np.ndarray, size: np.ndarray) -> Mesh | None:
    """Returns the elements that fill a rectangle from the origin, or None if its edges cut any."""
    middles = nodes[:, 8]
    nodes = nodes[((middles > 0) & (middles < size)).all(axis=1)]
    tolerance = 2 * CLOSE * size[1]
    if nodes.min() <= -tolerance or (nodes.max(axis=(0, 1)) >= size + tolerance).any():
        return None
    plan = weld([Patch(nodes)], CLOSE * pattern.pitch).checked()
    metal = size.prod() * pattern.solidity
    return plan if abs(Space(plan, "plane").volumes().sum() / metal - 1) < 1e-3 else None


def mesh_specimen(
    pattern: Pattern, width: float, thickness: float, span: float, refinement: float
) -> Mesh:
    """Returns the 3D mesh of a drilled strip with the given sizes [mm].

    The strip has a row of holes on its centre line, and whole repeats on each side of its middle.
    """
    period = strip_period(pattern, width)
    holes_in_period = round(period * width / pattern.cell_area)
    width = pattern.cell_area * holes_in_period / period  # free of the input's rounding
    size = np.array([period * max(round(span / (2 * period)), 1), width / 2])
    spread = math.log(max(width / 2, pattern.pitch) / pattern.diameter)
    wedge = Wedge.of(
        pattern, divisions(12 / pattern.neighbours, refinement), divisions(1.5 + spread, refinement)
    )
    places = _positions_around(pattern, size)
    # The strip's middle is at a hole, or half a period from one.
    for hole in np.argwhere(pattern.drilled) @ pattern.steps:
        for origin in (hole, np.add(hole, [period / 2, 0])):
            from_middle = places @ pattern.steps - origin - size / 2
            is_near = (abs(from_middle) < size / 2 + 2 * max(width, period)).all(axis=1)
            nodes = place_cells(pattern, wedge, places[is_near]).nodes - origin
            plan = _cut_out(pattern, nodes, size)
            if plan is not None and _is_symmetric(pattern, places, hole):
                return extrude(plan, _layers(thickness, refinement))
    raise InputError("A specimen needs a pattern with mirror planes along and across the strip.")


def mesh_undrilled(like: Mesh, refinement: float) -> Mesh:
    """Returns the 3D mesh of a solid strip with the same sizes as `like`."""
    length, width, height = like.points.max(axis=0)
    along = divisions(length / width, refinement)
    across = divisions(3, refinement)
    return extrude(
        rectangle(np.linspace(0, length, along + 1), np.linspace(0, width, across + 1)),
        _layers(2 * height, refinement),
    )
