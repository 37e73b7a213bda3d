"""A section through a plate, to show what a plate theory gives along a line."""

from typing import Any

import numpy as np

from ...fem.field import Field
from ...meshing.session import Patch
from ...meshing.spacing import with_middles


def plate_section(
    x: np.ndarray,
    bottom: float,
    thickness: float,
    deflection: np.ndarray,
    forces: tuple[Any, Any],
    moments: tuple[Any, Any],
    sway: tuple[np.ndarray, np.ndarray] | None = None,
) -> Field:
    """In the plane y = 0. Resultants are along x and y; `sway` is the stretch and the turn."""
    ends = np.unique(x)
    places = Patch.grid(
        np.stack(np.meshgrid(with_middles(ends), [-0.5, 0, 0.5], indexing="ij"), axis=-1)
    )
    along, up = places.nodes.reshape(-1, 2).T

    def at(values: Any) -> np.ndarray:
        return np.interp(along, x, np.broadcast_to(values, x.shape))

    stress, zero = np.zeros((len(along), 6)), np.zeros(len(along))
    for axis in (0, 1):
        stress[:, axis] = at(forces[axis]) / thickness + 12 * up * at(moments[axis]) / thickness**2
    turn = np.interp(x, ends, -np.gradient(np.interp(ends, x, deflection), ends))
    stretch, turn = sway or (0 * x, turn)
    moved = np.column_stack([at(stretch) + up * thickness * at(turn), zero, at(deflection)])
    points = np.column_stack([along, zero, bottom + (up + 0.5) * thickness])
    return Field(points, "quad9", np.arange(len(along)).reshape(-1, 9), moved, stress)


def revolved(sections: list[Field]) -> Field:
    first = np.cumsum([0, *(len(section.points) for section in sections)])
    cells = np.vstack(
        [section.cells + start for section, start in zip(sections, first, strict=False)]
    )
    points, moved, stress = (
        np.vstack([getattr(s, name) for s in sections])
        for name in ("points", "displacement", "stress")
    )
    return Field(points, "quad9", cells, moved, stress, symmetry={"axisymmetric": True})
