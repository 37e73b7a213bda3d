"""A narrow drilled strip: an eighth of it, from its middle along x, across y and up z."""

import math

import numpy as np

from ..errors import InputError
from ..fem.mesh import Mesh
from ..fem.space import Space
from ..model.pattern import Pattern
from .cell import CLOSE, place_cells
from .extrude import extrude
from .session import Patch, rectangle, weld
from .spacing import divisions
from .wedge import Wedge


def strip_period(pattern: Pattern, width: float) -> float:
    """The distance along x at which a strip that is one repeat wide repeats."""
    periods = pattern.steps * np.array(pattern.drilled.shape)[:, None]
    reach = np.mgrid[-4:5, -4:5].reshape(2, -1).T @ periods
    lengths = [
        np.sort(abs(reach[abs(reach[:, 1 - axis]) < CLOSE * pattern.pitch, axis]))[1:2]
        for axis in (0, 1)
    ]
    if not all(map(len, lengths)) or abs(lengths[1][0] / width - 1) > 2e-3:
        across = f"{lengths[1][0]:g} mm" if len(lengths[1]) else "not along y"
        raise InputError(
            f"specimen.width ({width:g} mm) must be the pattern's "
            f"repeat across the strip, which is {across}."
        )
    return float(lengths[0][0])


def _layers(thickness: float, refinement: float) -> np.ndarray:
    return thickness / 2 * (1 - np.linspace(1, 0, divisions(2, refinement) + 1) ** 1.5)


def mesh_specimen(
    pattern: Pattern, width: float, thickness: float, span: float, refinement: float
) -> Mesh:
    """It has a row of holes on its centre line, and whole repeats each side of its middle."""
    period = strip_period(pattern, width)
    width, length = (
        pattern.cell_area * round(period * width / pattern.cell_area) / period,
        period * max(round(span / (2 * period)), 1),
    )
    spread = math.log(max(width / 2, pattern.pitch) / pattern.diameter)
    wedge = Wedge.of(
        pattern, divisions(12 / pattern.neighbours, refinement), divisions(1.5 + spread, refinement)
    )
    box = np.array([[0, 0], [length, 0], [0, width / 2], [length, width / 2]]) @ np.linalg.inv(
        pattern.steps
    )
    low, high = np.floor(box.min(axis=0)).astype(int) - 8, np.ceil(box.max(axis=0)).astype(int) + 8
    places = np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T
    metal = length * width / 2 * pattern.solidity
    for hole in np.argwhere(pattern.drilled) @ pattern.steps:
        for origin in (hole, np.add(hole, [period / 2, 0])):
            offset = places @ pattern.steps - origin
            near = (
                abs(offset - [length / 2, width / 4])
                < np.array([length / 2, width / 4]) + 2 * max(width, period)
            ).all(axis=1)
            nodes = place_cells(pattern, wedge, places[near]).nodes - origin
            nodes = nodes[((nodes[:, 8] > 0) & (nodes[:, 8] < [length, width / 2])).all(axis=1)]
            if (
                nodes.min() > -CLOSE * width
                and (nodes.max(axis=(0, 1)) < np.array([length, width / 2]) + CLOSE * width).all()
            ):
                plan = weld([Patch(nodes)], CLOSE * pattern.pitch).checked()
                if abs(Space(plan, "plane").volumes().sum() / metal - 1) < 1e-3 and _is_even(
                    pattern, places, hole
                ):
                    return extrude(plan, _layers(thickness, refinement))
    raise InputError("A specimen needs a pattern with mirror planes along and across the strip.")


def _is_even(pattern: Pattern, places: np.ndarray, hole: np.ndarray) -> bool:
    """Whether the holes near this one are their own images in both axes through it."""
    centres = (
        places[pattern.drilled[tuple((places % pattern.drilled.shape).T)]] @ pattern.steps - hole
    )
    near = centres[np.hypot(*centres.T) < 3.3 * pattern.pitch] / pattern.pitch
    known = {tuple(point) for point in near.round(5)}
    return all(
        tuple(point) in known for flip in ([-1, 1], [1, -1]) for point in (near * flip).round(5)
    )


def mesh_undrilled(like: Mesh, refinement: float) -> Mesh:
    length, width, height = like.points.max(axis=0)
    along, across = divisions(length / width, refinement), divisions(3, refinement)
    return extrude(
        rectangle(np.linspace(0, length, along + 1), np.linspace(0, width, across + 1)),
        _layers(2 * height, refinement),
    )
