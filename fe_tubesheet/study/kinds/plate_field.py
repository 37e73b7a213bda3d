"""Fields that show the results of a plate theory on a section through the plate."""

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
    """Returns the stress and the displacement on a plate's section in the plane y = 0.

    `x` holds the positions along the plate, `bottom` is the z of its lower face, and `deflection`
    is along z [mm]. `forces` [N/mm] and `moments` [N·mm/mm] are the resultants along x and along y.
    `sway` holds the midplane's displacement along x [mm] and the section's rotation [rad]. Without
    it, the section stays normal to the deflected midplane.
    """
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
    rotation = np.interp(x, ends, -np.gradient(np.interp(ends, x, deflection), ends))
    stretch, rotation = sway or (0 * x, rotation)
    displacement = np.column_stack(
        [at(stretch) + up * thickness * at(rotation), zero, at(deflection)]
    )
    points = np.column_stack([along, zero, bottom + (up + 0.5) * thickness])
    return Field(points, "quad9", np.arange(len(along)).reshape(-1, 9), displacement, stress)


def revolved(sections: list[Field]) -> Field:
    """Returns the sections joined into one axisymmetric field."""
    first = np.cumsum([0, *(len(section.points) for section in sections)])
    cells = np.vstack(
        [section.cells + start for section, start in zip(sections, first, strict=False)]
    )
    points, displacement, stress = (
        np.vstack([getattr(s, name) for s in sections])
        for name in ("points", "displacement", "stress")
    )
    return Field(points, "quad9", cells, displacement, stress, symmetry={"axisymmetric": True})
