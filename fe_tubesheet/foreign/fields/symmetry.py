"""The symmetry that a grid declares, which lets a section lie in a part that is not meshed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...model.perforation.symmetry import Sector

KEYS = ("axisymmetric", "sector_angle", "sector_start")  # in a grid's field data; angles in [°]


@dataclass(frozen=True)
class GridSymmetry:
    """A body of revolution about z that is meshed in the plane y = 0, or a mirrored sector."""

    axisymmetric: bool = False
    sector: Sector | None = None

    def fold(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns the images (n, 3) of points in the mesh, and the matrices (n, 3, 3) back."""
        matrices = np.tile(np.eye(3), (len(points), 1, 1))
        if self.axisymmetric:
            angle = np.arctan2(points[:, 1], points[:, 0])
            cos, sin = np.cos(angle), np.sin(angle)
            matrices[:, :2, :2] = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
        elif self.sector:
            images = self.sector.images()
            deepest = self.sector.depth(points[:, :2] @ images).min(axis=-1).argmax(axis=0)
            matrices[:, :2, :2] = images[deepest]
        return np.einsum("ni,nij->nj", points, matrices), matrices


def declared_symmetry(grid: Any, source: str) -> GridSymmetry:
    """Returns the symmetry in the grid's field data, if its points still lie where that says.

    A grid keeps its field data when it is moved, revolved or mirrored to the whole plate.
    """
    try:
        axisymmetric, angle, start = (
            float(np.asarray(grid.field_data.get(key, 0)).item()) for key in KEYS
        )
    except ValueError:
        raise InputError(f"{source}: {', '.join(KEYS)} must each be one number.") from None
    points = np.asarray(grid.points)
    tolerance = 1e-6 * abs(points).max()
    if axisymmetric:
        return GridSymmetry(axisymmetric=bool(abs(points[:, 1]).max() <= tolerance))
    if angle in (0, 360):
        return GridSymmetry()
    if not (1 <= angle <= 180 and np.isclose(180 / angle, round(180 / angle))):
        raise InputError(f"{source}: sector_angle must divide 180°, and {angle:g}° does not.")
    sector = Sector(round(180 / angle), np.radians(start))
    is_in_place = sector.contains(points, tolerance).all() and np.all(
        sector.depth(points).min(axis=0) < tolerance
    )
    return GridSymmetry(sector=sector) if is_in_place else GridSymmetry()
