"""Mapped meshes of the benchmarks' shapes."""

import numpy as np

from ..fem.mesh import Mesh
from ..meshing.session import Patch, weld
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


def ring_edges(mesh: Mesh, *ellipses: tuple[float, float]) -> np.ndarray:
    """Returns a mask (ellipses, nodes) of the nodes on each ellipse."""
    return np.array([abs(np.hypot(*(mesh.points[:, :2] / axes).T) - 1) < 1e-9 for axes in ellipses])
