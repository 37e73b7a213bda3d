"""Mapped meshes of the benchmarks' shapes."""

import numpy as np

from ..fem.constraints import Constraints
from ..fem.mesh import Mesh
from ..fem.space import Space
from ..meshing.session import Patch, rectangle, weld
from ..meshing.spacing import with_middles


def quarter_ring(
    inner: tuple[float, float],
    outer: tuple[float, float],
    outward: int,
    around: int,
    bias: float = 1,
) -> tuple[Mesh, np.ndarray]:
    """Returns the mesh between two ellipses with these semi-axes, and the nodes on each."""
    across = with_middles(np.linspace(0, 1, outward + 1) ** bias)[:, None, None]
    angle = np.linspace(0, np.pi / 2, 2 * around + 1)
    unit = np.column_stack([np.cos(angle), np.sin(angle)]).round(15)
    mesh = weld([Patch.grid(unit * (inner + across * np.subtract(outer, inner)))], 1e-9 * inner[0])
    return mesh, ring_edges(mesh, inner, outer)


def thick_cylinder() -> tuple[Constraints, np.ndarray]:
    """Returns a cylinder in plane strain, and the nodal forces of a unit pressure in its bore.

    Its radii are 100 and 200.
    """
    mesh = rectangle(np.linspace(100, 200, 17), np.array([0, 10.0]))
    space = Space(mesh, "axisymmetric")
    constraints = Constraints(space)
    constraints.hold(np.arange(len(mesh.points)), 2)
    return constraints, space.gather(space.pressure(mesh.boundary(mesh.points[:, 0] == 100)))


def ring_edges(mesh: Mesh, *ellipses: tuple[float, float]) -> np.ndarray:
    """Returns a mask (ellipses, nodes) of the nodes on each ellipse."""
    return np.array([abs(np.hypot(*(mesh.points[:, :2] / axes).T) - 1) < 1e-9 for axes in ellipses])
