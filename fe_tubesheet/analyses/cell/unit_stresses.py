"""A periodic unit cell under each of the six unit mean stresses, solved by scikit-fem with E = 1.

The displacement is that of a uniform mean strain, plus a part that repeats from cell to cell. The
mean strains are unknowns too, and the force on each is the mean stress times the cell's area.
Periodicity and mirror symmetry are a sparse matrix T, so that the system is Tᵀ K T x = Tᵀ f.

The holes are unloaded, so by Michell's theorem a thick plate has the same in-plane stresses as a
thin one. One stiffness serves both: the thick plate's axial stress only contracts its section.
"""

from dataclasses import dataclass

import numpy as np
import skfem
from scipy import sparse

from ...errors import AnalysisError
from ...fem import elasticity, forms
from ...fem.field import average
from ...fem.mesh import Elements, Mesh
from ...fem.skfem_space import SkfemSpace
from ...fem.solution import RESIDUAL_LIMIT
from ...fem.solvers.cholesky import cholesky_solver
from ...fem.space import Space
from ...meshing.cells.folded_cell import FoldedCell, mesh_folded_cell
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XX, XY, XZ, YY, YZ, ZZ
from .constants import repeat_area

SMALL_CELL = 5000  # unknowns. Up to here, SuperLU factorises sooner than PARDISO orders
IN_PLANE, TRANSVERSE = [XX, YY, XY], [YZ, XZ]
BIAXIAL = np.array([1.0, 1, 0, 0, 0, 0])
# The two axes of each component of stress or strain.
_AXES = np.array([[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]])


@dataclass(frozen=True)
class Deformation:
    """The cell's deformation under each unit mean stress."""

    mean_strain: np.ndarray  # the compliance, shape (6, 6)
    displacement: np.ndarray  # of the section z = 0, shape (6, nodes, 3)


@dataclass(frozen=True)
class UnitStresses:
    """The solution on the meshed part of the cell. The first axis of each array is the load."""

    cell: FoldedCell
    nu: float
    solidity: float  # the mesh's area over the cell's
    thin: Deformation
    thick: Deformation
    stress: np.ndarray  # in a thin plate, at the nodes, shape (6, nodes, 6)
    unknowns: int
    residual: float

    def in_thick_plate(self, stress: np.ndarray) -> np.ndarray:
        """Returns a thick plate's stress from a thin plate's, shape (6, at, 6)."""
        thick = stress.copy()
        # This axial stress keeps the section plane, and its mean is zero.
        thick[..., ZZ] += self.nu * (stress @ BIAXIAL - BIAXIAL[:, None] / self.solidity)
        return thick

    def element_forces(self, elements: np.ndarray) -> np.ndarray:
        """Returns the forces on elements from their neighbours, shape (6, elements, 9, 3)."""
        mesh = self.cell.mesh
        space = Space(mesh, "prismatic")
        stress = _stress(mesh, self.thin.displacement, self.nu, elements, mesh.gauss_points)
        weighted = stress * space.volumes(elements)
        forces = np.einsum("eqsd,sleq->led", space.strain_operator(elements), weighted)
        return forces.reshape(6, len(elements), -1, 3)


def unit_stresses(pattern: Pattern, nu: float, refinement: float) -> UnitStresses:
    """Meshes the cell, assembles its stiffness, and solves it for each unit mean stress."""
    cell = mesh_folded_cell(pattern, refinement)
    area = repeat_area(pattern) / len(cell.images)
    basis = SkfemSpace(cell.mesh, "plane").basis(scalar=True)
    solidity = float(basis.dx.sum() / area)

    # The degrees of freedom are every node's ux, then every uy, and then every uz.
    xx, yy, xy = (forms.gradients(i, j).assemble(basis) for i, j in ((0, 0), (1, 1), (0, 1)))
    yx, zero = xy.T.tocsr(), sparse.csr_matrix(xx.shape)
    dilatation = _blocks([[xx, xy, zero], [yx, yy, zero], [zero, zero, zero]])  # ∫ div u div v
    distortion = _blocks(
        [[2 * xx + yy, yx, zero], [xy, xx + 2 * yy, zero], [zero, zero, xx + yy]]
    )  # ∫ 2 ε(u) : ε(v)
    lame, shear_modulus = nu / (1 - nu**2), 1 / (2 + 2 * nu)  # of plane stress
    stiffness = lame * dilatation + shear_modulus * distortion

    uniform = _uniform_displacements(cell)
    thin, thick = np.zeros(uniform.shape), np.zeros(uniform.shape)  # a column for each load
    thin_strain, thick_strain = np.zeros((6, 6)), np.zeros((6, 6))
    unknowns, residuals = 0, []
    # Loads that have the same symmetry share their ties, and so one factorisation.
    is_quarter = len(cell.images) > 1
    for loads in [[XX, YY], [XY], [YZ], [XZ]] if is_quarter else [IN_PLANE, TRANSVERSE]:
        ties = _periodic_ties(cell, loads, uniform[:, loads])
        matrix = ties.T.tocsr() @ stiffness @ ties
        forces = area * np.eye(ties.shape[1], len(loads), len(loads) - ties.shape[1])
        with cholesky_solver(matrix, SMALL_CELL) as solver:
            in_thin = in_thick = skfem.solve(matrix, forces, solver=solver)
            residuals.append(matrix @ in_thin - forces)
            if loads[0] in IN_PLANE:
                # A thick plate has the initial strain −ν σz in its plane. Its σz is in proportion
                # to the divergence of this displacement.
                mean = np.outer(uniform @ BIAXIAL / 2, BIAXIAL[loads]) / solidity
                axial = nu * (ties @ in_thin / (1 - nu) - mean)
                forces = forces - nu / (1 - nu) * (ties.T @ (dilatation @ axial))
                in_thick = skfem.solve(matrix, forces, solver=solver)
                residuals.append(matrix @ in_thick - forces)
        thin[:, loads], thick[:, loads] = ties @ in_thin, ties @ in_thick
        thin_strain[np.ix_(loads, loads)] = in_thin[-len(loads) :].T
        thick_strain[np.ix_(loads, loads)] = in_thick[-len(loads) :].T
        unknowns += ties.shape[1]

    residual = float(np.max([np.linalg.norm(part, axis=0).max() for part in residuals]) / area)
    if not residual <= RESIDUAL_LIMIT:
        raise AnalysisError(
            f"The unit cell's solution leaves {residual:.1e} of the load unbalanced "
            f"(the limit is {RESIDUAL_LIMIT:g})."
        )
    stress = _nodal_stress(cell, _by_node(thin), nu)
    # An axial load needs no solve: its stress is uniform over the metal.
    stress[ZZ, :, ZZ] = thin_strain[ZZ, ZZ] = thick_strain[ZZ, ZZ] = 1 / solidity
    thick_strain[ZZ, :2] = thick_strain[:2, ZZ] = -nu / solidity
    return UnitStresses(
        cell,
        nu,
        solidity,
        Deformation(thin_strain, _by_node(thin)),
        Deformation(thick_strain, _by_node(thick)),
        stress,
        unknowns,
        residual,
    )


def _blocks(rows: list[list[sparse.csr_matrix]]) -> sparse.csr_array:
    return sparse.csr_array(sparse.bmat(rows, format="csr"))


def _by_node(columns: np.ndarray) -> np.ndarray:
    """Reshapes a column of displacements for each load to (6, nodes, 3)."""
    return columns.reshape(3, -1, 6).T


def _uniform_displacements(cell: FoldedCell) -> np.ndarray:
    """Returns the section's displacement under each unit mean strain, as a column for each."""
    x, y = cell.mesh.points.T
    moved = np.zeros((3, len(x), 6))
    moved[0, :, XX], moved[1, :, YY] = x, y
    moved[0, :, XY], moved[1, :, XY] = y / 2, x / 2
    moved[2, :, YZ], moved[2, :, XZ] = y, x
    return moved.reshape(-1, 6)


def image_signs(cell: FoldedCell) -> tuple[np.ndarray, np.ndarray]:
    """Returns the signs of the solution in each mirror image, under each load.

    They are those of a vector, shape (6, images, 3), and of a stress, shape (6, images, 6).
    """
    of_axis = np.column_stack([cell.images, np.ones(len(cell.images))])
    of_component = of_axis[:, _AXES].prod(axis=2)
    of_load = of_component.T[..., None]
    return of_load * of_axis, of_load * of_component


def _periodic_ties(cell: FoldedCell, loads: list[int], uniform: np.ndarray) -> sparse.csr_array:
    """Returns T. Its columns are the periodic unknowns, and then the loads' mean strains.

    In the periodic part, each node moves as plus or minus its master, or else is held. In-plane
    loads move the nodes along x and y only, and transverse shears move them along z only.
    """
    signs, count = image_signs(cell)[0][loads[0]], len(cell.mesh.points)
    masters, factors = np.zeros((3, count), dtype=int), np.zeros((3, count))
    for axis in (0, 1) if loads[0] in IN_PLANE else (2,):
        master, factors[axis] = cell.ties(signs[:, axis])
        masters[axis] = axis * count + master
    moving = np.flatnonzero(factors)
    number = np.cumsum(np.bincount(masters.ravel()[moving]) > 0) - 1
    strained, load = np.nonzero(uniform)
    values = np.append(factors.ravel()[moving], uniform[strained, load])
    columns = np.append(number[masters.ravel()[moving]], number[-1] + 1 + load)
    shape = 3 * count, number[-1] + 1 + len(loads)
    return sparse.csr_array((values, (np.append(moving, strained), columns)), shape)


def _stress(
    mesh: Mesh, displacement: np.ndarray, nu: float, elements: Elements, local: np.ndarray
) -> np.ndarray:
    """Returns a thin plate's stress at local points, shape (components, loads, elements, at)."""
    nodal = displacement.transpose(1, 2, 0).reshape(len(mesh.points), -1)[mesh.elements[elements]]
    inverse, reference = mesh.mapping(elements, local)[0], mesh.reference_gradients(nodal, local)
    gradient = np.einsum("jkeq,kneq->jneq", inverse, reference)
    gradient = gradient.reshape(2, 3, 6, *gradient.shape[2:]).swapaxes(0, 1)
    return np.tensordot(elasticity.plane_stress(1, nu), forms.section_strain(gradient), 1)


def _nodal_stress(cell: FoldedCell, displacement: np.ndarray, nu: float) -> np.ndarray:
    """Returns a thin plate's stress, averaged at the nodes, shape (6, nodes, 6)."""
    mesh, signs = cell.mesh, image_signs(cell)[1]
    in_elements = _stress(mesh, displacement, nu, slice(None), mesh.reference.doflocs)
    stress = average(mesh.elements, in_elements.transpose(2, 3, 1, 0))
    stress = stress.reshape(-1, 6, 6).swapaxes(0, 1)
    # On a mirror plane, a component that changes its sign there averages to zero.
    for image, nodes in enumerate(cell.whole_nodes[1:], 1):
        stress[:, nodes == cell.whole_nodes[0]] *= signs[:, image, None] > 0
    return stress
