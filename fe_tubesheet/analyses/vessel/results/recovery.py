"""A ligament's stresses from an equivalent solid's, through the unit cell's own solutions."""

from dataclasses import dataclass

import numpy as np

from ....fem.elastic import ElasticSolution
from ....meshing.outline.profile import CORE
from ....model.loading.loads import LoadCase
from ....stress.linearise import Linearised, linearise
from ....stress.tensor import ZZ
from ...cell.in_plane import CellResult
from ..effective import thick_cell
from ..loads.loading import prestress
from ..model import Vessel
from ..stresses import Columns, PointStresses

HYDROSTATIC = np.array([1.0, 1, 1, 0, 0, 0])
GAUSS, WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Through:
    """The stress through a plate's thickness at several places."""

    linear: Linearised
    levels: np.ndarray  # at the two faces and at mid-thickness, shape (3, places, 6)

    @classmethod
    def sampled(
        cls, solution: ElasticSolution, columns: np.ndarray, local: np.ndarray
    ) -> "Through":
        """Samples each column of elements, shape (columns, layers), at each `local` place."""
        mesh = solution.body.space.mesh
        heights = np.array([*(GAUSS + 1) / 2, 0, 1])
        points = np.array([[*place, up] for place in local for up in heights])
        stress = solution.stress(columns.ravel(), points).reshape(*columns.shape, len(local), 5, 6)
        stress = stress.swapaxes(1, 2).reshape(-1, columns.shape[1], 5, 6)
        z = mesh.interpolate(mesh.points, columns[0], points[:5])[..., -1]
        weights = (z[:, 4:] - z[:, 3:4]) * WEIGHTS
        linear = linearise(
            2 * z[:, :3].ravel() / z[-1, 4] - 1,
            weights.ravel(),
            stress[:, :, :3].reshape(len(stress), -1, 6),
        )
        middle = abs(z[:, 3] - z[-1, 4] / 2).argmin()
        return cls(linear, np.stack([stress[:, 0, 3], stress[:, middle, 3], stress[:, -1, 4]]))

    @property
    def table(self) -> np.ndarray:
        """The stresses as one array, shape (6, places, 6), to interpolate or to rotate."""
        return np.concatenate([self.linear.membrane[None], self.linear.bending, self.levels])

    @classmethod
    def from_table(cls, table: np.ndarray) -> "Through":
        return cls(Linearised(table[0], table[1:3]), table[3:])

    def plus(self, uniform: np.ndarray) -> "Through":
        return Through(self.linear.plus(uniform), self.levels + uniform)


def _on_planes(
    cell: CellResult,
    plate: Linearised,
    efficiency: np.ndarray | float,
    nominal: float,
    pressure: float,
) -> Linearised:
    """Returns the ligaments' stresses, from the plate's in their frames and the hole pressure.

    What crosses a ligament follows its own `efficiency`; its axial stress follows the pattern's.
    """
    assert cell._ligament_stress is not None
    response = np.broadcast_to(
        cell._ligament_stress / np.reshape(efficiency, (-1, 1, 1)), (len(plate.membrane), 6, 6)
    ).copy()
    response[:, ZZ] = cell._ligament_stress[ZZ] / nominal
    return plate.apply(lambda part: (part[..., None, :] @ response)[..., 0, :]).plus(
        -pressure * HYDROSTATIC
    )


def on_hole(
    cell: CellResult, levels: np.ndarray, pressure: float, share: float = 0.5
) -> np.ndarray:
    """Returns the stress on a `share` of a hole's edge, about the row that runs along x [MPa].

    `levels` has shape (levels, places, 6), and the result (places, points, 6).
    """
    half = round(cell._edge_stress.shape[1] * share / 2)
    edge = np.tensordot(levels, cell._edge_stress[:, np.arange(-half, half + 1, 2)], 1)
    return edge.swapaxes(0, 1).reshape(levels.shape[1], -1, 6) - pressure * HYDROSTATIC


def recovered(
    vessel: Vessel, through: Through, places: Columns, case: LoadCase
) -> tuple[Linearised, PointStresses]:
    """Returns the stresses on the ligaments' planes and on their holes' edges [MPa].

    `through` is the plate's stress in each ligament's frame.
    """
    sheet, pressure = vessel.sheet, case.pressure_in_holes
    from_holes = prestress(vessel, case)
    elastic = through if from_holes is None else through.plus(-from_holes[CORE])
    cell, nominal = thick_cell(sheet), sheet.pattern.efficiency
    efficiency = places["width"] / places["length"]
    levels = elastic.levels * np.maximum(nominal / efficiency, 1)[:, None]
    total = on_hole(cell, levels, pressure, share=1 / sheet.pattern.neighbours)
    linear = _on_planes(cell, elastic.linear, efficiency, nominal, pressure)
    return linear, PointStresses.of_each(total)
