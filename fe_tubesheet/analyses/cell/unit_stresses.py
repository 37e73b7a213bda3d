"""A unit cell under each of the six unit mean stresses, with E = 1.

A displacement is the mean strain's, plus a part that repeats from cell to cell. The holes are free,
so by Michell's theorem a thick plate has a thin one's stresses in its plane. One solution serves
both: the thick plate's axial stress only shrinks its section, by Poisson's ratio.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import AnalysisError
from ...fem import elasticity
from ...fem.constraints import Unknowns
from ...fem.field import average
from ...fem.mesh import Mesh
from ...fem.solvers.assembly import element_stiffness
from ...fem.solvers.direct import WIDEST_ONCE, direct_solver
from ...meshing.cells.folded_cell import FoldedCell, mesh_folded_cell
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XX, XY, XZ, YY, YZ, ZZ
from .constants import repeat_area

RESIDUAL_LIMIT = 1e-6
IN_PLANE, TRANSVERSE = [XX, YY, XY], [YZ, XZ]
BIAXIAL = np.array([1.0, 1, 0, 0, 0, 0])
# The two axes of each component of stress or strain.
_AXES = np.array([[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]])


@dataclass(frozen=True)
class Movement:
    """For each unit mean stress."""

    mean_strain: np.ndarray  # (6, 6)
    repeating: np.ndarray  # the rest of the displacement (6, nodes, 3)


@dataclass(frozen=True)
class UnitStresses:
    """On the part of the cell that is solved. The first axis of each array is the load."""

    cell: FoldedCell
    nu: float
    solidity: float  # of the mesh
    thin: Movement
    thick: Movement
    stress: np.ndarray  # a thin plate's, at the nodes (6, nodes, 6)
    element_forces: np.ndarray  # on each element's nodes, from its neighbours (6, elements, 9, 3)
    unknowns: int
    residual: float

    def in_thick_plate(self, stress: np.ndarray) -> np.ndarray:
        """From a thin plate's (6, at, 6). The section stays plane, with no mean axial stress."""
        thick = stress.copy()
        thick[..., ZZ] += self.nu * (stress @ BIAXIAL - BIAXIAL[:, None] / self.solidity)
        return thick


def image_signs(cell: FoldedCell) -> tuple[np.ndarray, np.ndarray]:
    """Under each load and in each image, those of a vector (6, images, 3) and of a stress."""
    of_axis = np.column_stack([cell.images, np.ones(len(cell.images))])
    of_component = of_axis[:, _AXES].prod(axis=2)
    of_load = of_component.T[..., None]
    return of_load * of_axis, of_load * of_component


class _Problem:
    """The loads in the plane, or the transverse shears: neither strains the other's `axes`.

    The degrees of freedom are each axis's displacements of the nodes, and then the mean strains.
    """

    def __init__(
        self, cell: FoldedCell, slopes: np.ndarray, volumes: np.ndarray, nu: float, axes: list[int]
    ) -> None:
        self.cell = cell
        self.axes = axes
        self.volumes = volumes
        self.nu = nu
        self.strains = strains = TRANSVERSE if axes == [2] else IN_PLANE
        self.moduli = elasticity.plane_stress(1, nu)[np.ix_(strains, strains)]
        mesh, count = cell.mesh, len(cell.mesh.points)
        self.means = len(axes) * count + np.arange(len(strains))
        nodal = [mesh.elements + n * count for n in range(len(axes))]
        self.element_dofs = np.hstack([*nodal, np.tile(self.means, (len(mesh.elements), 1))])

        self.at_gauss = self.operator(slopes)
        self.matrices = element_stiffness(self.at_gauss, volumes, self.moduli)

    def operator(self, slopes: np.ndarray) -> np.ndarray:
        """Strain for each of an element's degrees of freedom.

        The shape is (elements, at, strains, dofs).
        """
        count = len(self.strains)
        operator = np.zeros((*slopes.shape[:2], count, self.element_dofs.shape[1]))
        for row, (first, second) in enumerate(_AXES[self.strains]):
            operator[:, :, row, row - count] = 1
            for along, moved in {(first, second), (second, first)}:
                if along < 2:
                    start = 9 * self.axes.index(moved)
                    operator[:, :, row, start : start + 9] = slopes[:, :, along]
        return operator

    def unknowns(self, loads: list[int]) -> Unknowns:
        """For loads that have the same symmetry."""
        signs = image_signs(self.cell)[0][loads[0]]
        count = len(self.cell.mesh.points)
        leaders, multiples = [], []
        for n, axis in enumerate(self.axes):
            leader, multiple = self.cell.ties(signs[:, axis])
            leaders.append(leader + n * count)
            multiples.append(multiple)
        leader = np.concatenate([*leaders, self.means])
        factor = np.concatenate([*multiples, [strain in loads for strain in self.strains]])
        number = np.cumsum((leader == np.arange(len(leader))) & (factor != 0)) - 1
        return Unknowns(np.where(factor != 0, number[leader], -1), factor)

    def by_element(self, operator: np.ndarray, dofs: np.ndarray) -> np.ndarray:
        """Its product with each row of `dofs`. It has shape (elements, ..., dofs of an element)."""
        flat = operator.reshape(len(operator), -1, operator.shape[-1])
        found = (flat @ np.ascontiguousarray(dofs.T).take(self.element_dofs, axis=0)).transpose(
            2, 0, 1
        )
        return found.reshape(len(dofs), *operator.shape[:-1])

    def gather(self, unknowns: Unknowns, element_forces: np.ndarray) -> np.ndarray:
        dofs = self.element_dofs.ravel()
        return np.array(
            [unknowns.reduce(np.bincount(dofs, each.ravel())) for each in element_forces]
        )

    def shrinking(self, loads: list[int], thin: np.ndarray, solidity: float) -> np.ndarray:
        """The forces on the elements that stand for a thick plate's axial stress."""
        strain = self.by_element(self._dilatation, thin)
        axial = self.nu * (strain / (1 - self.nu) - BIAXIAL[loads, None, None] / solidity)
        stress = -self.nu * axial / (1 - self.nu) * self.volumes
        return (stress.swapaxes(0, 1) @ self._dilatation).swapaxes(0, 1)

    @cached_property
    def _dilatation(self) -> np.ndarray:
        return self.at_gauss[:, :, XX] + self.at_gauss[:, :, YY]

    def solve(
        self, loads: list[int], area: float, solidity: float
    ) -> tuple[np.ndarray, np.ndarray, int, float]:
        """A thin and a thick plate's degrees of freedom, the count of unknowns and the residual."""
        unknowns, sweep = self.unknowns(loads), self.cell.sweep
        sweep = None if sweep is None else np.tile(sweep, len(self.axes))
        applied = np.zeros((len(loads), unknowns.size))
        applied[:, -len(loads) :] = area * np.eye(len(loads))
        with direct_solver(
            unknowns, self.element_dofs, len(self.strains), sweep, WIDEST_ONCE
        ) as solver:
            solver.factorise(lambda elements: self.matrices[elements])
            thin = thick = unknowns.expand(solver.solve(applied))
            further = np.zeros_like(applied)
            if self.strains == IN_PLANE:
                further = self.gather(unknowns, self.shrinking(loads, thin, solidity))
                thick = thin + unknowns.expand(solver.solve(further))
        resisting = self.gather(unknowns, self.by_element(self.matrices, np.vstack([thin, thick])))
        left_over = resisting - np.vstack([applied, applied + further])
        return thin, thick, unknowns.size, float(np.linalg.norm(left_over, axis=1).max() / area)


def _slopes(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions' slopes, and the volume that each Gauss point stands for.

    The slopes are at the nodes and then at the Gauss points, shape (elements, at, 2, 9).
    """
    local = np.vstack([mesh.reference.doflocs, mesh.gauss_points])
    inverse, determinant = mesh.mapping(slice(None), local)
    reference_gradients = np.ascontiguousarray(mesh.shape(local)[1].transpose(2, 0, 1))
    slopes = np.ascontiguousarray(inverse.transpose(2, 3, 0, 1)) @ reference_gradients
    return slopes, determinant[:, 9:] * mesh.gauss_weights


def unit_stresses(pattern: Pattern, nu: float, refinement: float) -> UnitStresses:
    cell = mesh_folded_cell(pattern, refinement)
    mesh, area = cell.mesh, repeat_area(pattern) / len(cell.images)
    slopes, volumes = _slopes(mesh)
    solidity, count = float(volumes.sum() / area), len(mesh.points)
    thin, thick = (Movement(np.zeros((6, 6)), np.zeros((6, count, 3))) for _ in range(2))
    stress = np.zeros((6, count, 6))
    forces = np.zeros((6, *mesh.elements.shape, 3))
    unknowns, residuals = 0, [0.0]

    # Each problem's axes, and its loads in groups that the mirrors treat alike.
    problems = [([0, 1], [[XX, YY], [XY]]), ([2], [[YZ], [XZ]])]
    for axes, groups in problems:
        problem = _Problem(cell, slopes[:, 9:], volumes, nu, axes)
        strains, means = problem.strains, problem.means
        found = [
            problem.solve(loads, area, solidity)
            for loads in (groups if len(cell.images) > 1 else [strains])
        ]
        of_thin, of_thick, sizes, left_over = zip(*found, strict=True)
        unknowns = unknowns + sum(sizes)
        residuals = [*residuals, *left_over]
        for movement, dofs in ((thick, np.vstack(of_thick)), (thin, np.vstack(of_thin))):
            movement.mean_strain[np.ix_(strains, strains)] = dofs[:, means]
            for n, axis in enumerate(axes):
                movement.repeating[strains, :, axis] = dofs[:, n * count : (n + 1) * count]
        strain = problem.by_element(problem.operator(slopes[:, :9]), dofs).transpose(1, 2, 0, 3)
        at_nodes = average(mesh.elements, strain).reshape(count, len(strains), -1) @ problem.moduli
        element_forces = problem.by_element(problem.matrices, dofs)
        for n, component in enumerate(strains):
            stress[strains, :, component] = at_nodes[..., n].T
        for n, axis in enumerate(axes):
            forces[strains, ..., axis] = element_forces[..., 9 * n : 9 * n + 9]

    # On a mirror, a stress that changes its sign there is the mean of both sides.
    signs = image_signs(cell)[1]
    for image, nodes in enumerate(cell.whole_nodes):
        if image:
            stress[:, nodes == cell.whole_nodes[0]] *= signs[:, image, None] > 0
    # An axial load is uniform over the metal.
    stress[ZZ, :, ZZ] = thin.mean_strain[ZZ, ZZ] = thick.mean_strain[ZZ, ZZ] = 1 / solidity
    thick.mean_strain[ZZ, :2] = thick.mean_strain[:2, ZZ] = -nu / solidity
    residual = float(np.max(residuals))
    if not residual <= RESIDUAL_LIMIT:
        raise AnalysisError(
            f"The unit cell's solution leaves {residual:.1e} of the load unbalanced "
            f"(the limit is {RESIDUAL_LIMIT:g})."
        )
    return UnitStresses(cell, nu, solidity, thin, thick, stress, forces, unknowns, residual)
