"""A solved field as arrays, or as a PyVista grid of the model or of the whole plate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from ..fem.field import Field
from ..model.perforation.symmetry import Sector
from ..stress.tensor import INTENSITIES, in_frame

if TYPE_CHECKING:
    import pyvista

REVOLVED_STEPS = 48  # round the axis
# The order of a quadratic hexahedron's nodes that turns it inside out, as a mirror does.
MIRRORED_HEXAHEDRON = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
QUARTERS = [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]  # of a 9-node quadrilateral


def nodal_arrays(field: Field) -> Mapping[str, np.ndarray]:
    """Returns a field's values at its nodes by name, with both intensities, as read-only arrays."""
    arrays = {"displacement": field.displacement, "stress": field.stress} | field.point_data
    arrays |= {name: of(field.stress.astype(float)) for name, of in INTENSITIES.items()}
    views = {name: values.view() for name, values in arrays.items()}
    for view in views.values():
        view.flags.writeable = False
    return MappingProxyType(views)


def as_grid(field: Field, whole: bool = False) -> "pyvista.UnstructuredGrid":
    """Returns a new grid of the field. If `whole`, it is of all that the model stands for."""
    import meshio
    import pyvista

    field = whole_plate(field) if whole else field
    grid = pyvista.from_meshio(
        meshio.Mesh(
            field.points.copy(),
            [(field.cell_type, field.cells)],
            {name: values.copy() for name, values in nodal_arrays(field).items()},
            {name: [values.astype(float)] for name, values in field.cell_data.items()},
        )
    )
    grid.field_data.update({name: [float(value)] for name, value in field.symmetry.items()})
    grid.set_active_scalars("tresca")
    return grid


def whole_plate(field: Field) -> Field:
    """Returns a sector with all its mirror images, or an axisymmetric section revolved."""
    if field.symmetry.get("axisymmetric"):
        return _revolved(field)
    if not field.symmetry.get("sector_angle"):
        return field
    mirrors = round(180 / field.symmetry["sector_angle"])
    images = Sector(mirrors, math.radians(field.symmetry["sector_start"])).images()
    mirrored = field.cells[:, MIRRORED_HEXAHEDRON]
    cells = [
        (field.cells if np.linalg.det(image) > 0 else mirrored) + number * len(field.points)
        for number, image in enumerate(images)
    ]
    cell_data = {name: np.tile(values, len(images)) for name, values in field.cell_data.items()}
    return replace(_copied(field, images), cells=np.vstack(cells), cell_data=cell_data)


def _revolved(field: Field) -> Field:
    """Returns linear hexahedra, four to each of the section's elements in each step."""
    angles = np.linspace(0, 2 * math.pi, REVOLVED_STEPS, endpoint=False)
    cos, sin = np.cos(angles), np.sin(angles)
    turns = np.moveaxis(np.array([[cos, sin], [-sin, cos]]), 2, 0)
    faces, count = field.cells[:, QUARTERS].reshape(-1, 4), len(field.points)
    cells = [
        np.hstack([faces + (step + 1) % REVOLVED_STEPS * count, faces + step * count])
        for step in range(REVOLVED_STEPS)
    ]
    cell_data = {
        name: np.tile(np.repeat(values, len(QUARTERS)), REVOLVED_STEPS)
        for name, values in field.cell_data.items()
    }
    return replace(
        _copied(field, turns), cell_type="hexahedron", cells=np.vstack(cells), cell_data=cell_data
    )


def _copied(field: Field, plans: np.ndarray) -> Field:
    """Returns the field's nodes once for each matrix, which turns row vectors in plan."""
    matrices = np.tile(np.eye(3), (len(plans), 1, 1))
    matrices[:, :2, :2] = plans
    return replace(
        field,
        points=np.vstack(field.points @ matrices),
        displacement=np.vstack(field.displacement @ matrices),
        stress=np.vstack([in_frame(field.stress, matrix.T) for matrix in matrices]),
        point_data={name: np.tile(values, len(plans)) for name, values in field.point_data.items()},
        symmetry={},
    )
