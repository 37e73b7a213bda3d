"""Nodal stresses from the stresses at several points in each element.

A file does not say where those points are, and programs number them differently. So we try each
usual layout, and accept one only if it alone makes neighbouring elements agree at their nodes.
"""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError
from .elements import ElementType

LEAST_JUMP_RATIO = 2.0  # every other layout must leave jumps this many times as large
ROUNDING = 1e-5  # the rounding error, as a fraction of the largest stress
_TRIANGLE, _QUADRILATERAL, _TETRAHEDRON, _HEXAHEDRON = 5, 9, 10, 12
_NAMES_NODES = re.compile(r"elno|element[ _-]?nod", re.I)
_NAMES_GAUSS_POINTS = re.compile(r"elga|gauss|integration|int[ _.]?pt|(?<![a-z])ip(?![a-z])", re.I)
_DIMENSIONS = {_TRIANGLE: 2, _QUADRILATERAL: 2, _TETRAHEDRON: 3, _HEXAHEDRON: 3}


def to_nodes(grid: Any, stress: np.ndarray, array: str, what: str) -> tuple[np.ndarray, str]:
    """Returns the nodal stress (nodes, 6) from `stress` (elements, points, 6), and a note.

    The stress is extrapolated within each element, and then averaged at the nodes. The name of its
    `array` may say whether the points are nodes or integration points.
    """
    count = stress.shape[1]
    refusal = InputError(
        f"{what} has {count} stresses in each element, as at integration points, and the file "
        "does not show where those points lie. Export the stresses at the nodes."
    )
    element = ElementType(int(grid.celltypes[0]))
    if np.ptp(grid.celltypes) or element.linear.number not in _DIMENSIONS:
        raise refusal
    known = np.isfinite(stress).all(axis=(1, 2))
    nodes, stress = element.connectivity(grid)[known], stress[known]
    layouts = list(_layouts(element, count, array))
    if not layouts or not known.any():
        raise refusal

    def averaged(extrapolation: np.ndarray) -> tuple[np.ndarray, float]:
        return _averaged(extrapolation @ stress, nodes, grid.n_points)

    rounding = ROUNDING * abs(stress).max()
    results = [(*averaged(extrapolation), name) for name, extrapolation in layouts]
    best, least_jump, name = min(results, key=lambda result: result[1])
    if not _NAMES_NODES.search(array):
        # The right layout also does better than each element's mean, which needs no layout.
        results.append((*averaged(np.full((nodes.shape[1], count), 1 / count)), ""))
    for nodal, jump, _ in results:
        if (
            np.nanmax(abs(nodal - best)) > rounding
            and jump <= LEAST_JUMP_RATIO * least_jump + rounding
        ):
            raise refusal
    return best, (
        f"The file has {count} stresses in each element. They are taken to be at {name}, and "
        "are carried to the nodes and averaged there."
    )


def _averaged(stress: np.ndarray, nodes: np.ndarray, count: int) -> tuple[np.ndarray, float]:
    """Returns the mean at each node of stress (elements, nodes, 6), and the RMS jump about it."""
    total, element_counts = np.zeros((count, 6)), np.bincount(nodes.ravel(), minlength=count)
    np.add.at(total, nodes, stress)
    mean = total / np.where(element_counts, element_counts, np.nan)[:, None]
    return mean, float(np.sqrt(np.mean((stress - mean[nodes]) ** 2)))


def _layouts(element: ElementType, count: int, array: str) -> Iterator[tuple[str, np.ndarray]]:
    """Yields each usual layout's name, and its extrapolation (nodes, points) to the nodes."""
    corners = element.linear.nodes
    fitted = element.linear if count <= len(corners) else element

    def extrapolation(points: np.ndarray) -> np.ndarray:
        fit = np.linalg.pinv(fitted.shape_functions(points))
        return fitted.shape_functions(element.nodes) @ fit

    if count in (len(corners), len(element.nodes)) and not _NAMES_GAUSS_POINTS.search(array):
        yield "its nodes", extrapolation(element.nodes[:count])
    for points in () if _NAMES_NODES.search(array) else _gauss_points(element.linear, count):
        yield (
            "its integration points, in the order that fits its neighbours best",
            extrapolation(points),
        )


def _gauss_points(linear: ElementType, count: int) -> Iterator[np.ndarray]:
    """Yields the parametric coordinates (count, 3) of a Gauss rule, in each usual order."""
    corners, dimension = linear.nodes, _DIMENSIONS[linear.number]
    centre = corners.mean(axis=0)
    if linear.number in (_TRIANGLE, _TETRAHEDRON):
        if count == len(corners):
            points = centre + (corners - centre) / np.sqrt(dimension + 2)
            yield from map(np.array, itertools.permutations(points))
        return
    if count == len(corners):  # one point near each corner, in the corners' order
        yield centre + (corners - centre) / np.sqrt(3)
    for order in (2, 3):
        if count == order**dimension:
            line = (np.polynomial.legendre.leggauss(order)[0] + 1) / 2
            points = np.array(list(itertools.product(line, repeat=dimension)))
            for axes in (points, points[:, ::-1]):  # the last axis varies fastest, or the first
                yield np.pad(axes, ((0, 0), (0, 3 - dimension)))
