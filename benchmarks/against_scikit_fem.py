"""Our kernels beside scikit-fem's own bases and forms, on the same meshes and one thread."""

import time
from collections.abc import Callable

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.helpers import ddot
from skfem.models import laplace
from threadpoolctl import threadpool_limits

from fe_tubesheet import Pattern
from fe_tubesheet.analyses.cell.unit_stresses import unit_stresses
from fe_tubesheet.fem.heat import Conductor, Properties
from fe_tubesheet.fem.line import ORDER, LineModel
from fe_tubesheet.fem.mesh import QUADRATURE_ORDER, Mesh
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.cells.cell import mesh_bending_cell, mesh_cell
from fe_tubesheet.meshing.cells.folded_cell import mesh_folded_cell

PATTERN = Pattern(pitch=25, ligament_efficiency=0.3)
FIELDS, ENDS = 4, np.linspace(0, 1, 21)  # of a line


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(what: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    own = seconds(ours)
    print(f"{what:<28}{1e3 * own:6.1f} ms; by forms {seconds(theirs) / own:.1f} times as long")


def basis(mesh: Mesh) -> skfem.Basis:
    fresh = type(mesh.skfem)(mesh.skfem.doflocs, mesh.skfem.t)  # a mesh keeps its mapping
    return skfem.Basis(fresh, mesh.reference, intorder=QUADRATURE_ORDER)


def cell_by_forms() -> None:
    """The quickest way that we found: three scalar forms, and four factors by SuperLU.

    A weak spring stands for the supports, and no load is solved.
    """
    quarter = basis(mesh_folded_cell(PATTERN, 1).mesh)
    xx, yy, xy = (
        skfem.BilinearForm(lambda u, v, _, i=i, j=j: u.grad[i] * v.grad[j]).assemble(quarter)
        for i, j in ((0, 0), (1, 1), (0, 1))
    )
    in_plane = sparse.bmat([[3 * xx + yy, xy + xy.T], [xy + xy.T, xx + 3 * yy]])
    for matrix in (in_plane, xx + yy) * 2:
        held = sparse.csc_array(matrix + 1e-3 * sparse.identity(matrix.shape[0]))
        splu(held, "MMD_AT_PLUS_A", 0, relax=4, panel_size=4, options={"SymmetricMode": True})


def conduction(mesh: Mesh) -> None:
    properties = Properties(lambda at: np.ones((*at.shape, mesh.dim)), np.ones_like, True)
    space = Space(mesh, "solid" if mesh.dim == 3 else "plane")
    Conductor(space, properties, {})._conductance(np.zeros(len(mesh.points)))


def line() -> None:
    slopes = np.stack([np.zeros((FIELDS, FIELDS)), np.eye(FIELDS)], axis=1)
    own = LineModel(ENDS, lambda places: np.tile(slopes, (len(places), 1, 1, 1)), np.ones_like)
    own.solve(np.eye(FIELDS), np.ones((1, own.size)), np.ones(own.size))


def line_by_forms() -> None:
    """The stiffness alone."""
    element = skfem.ElementVector(skfem.ElementLinePp(ORDER), FIELDS)
    fields = skfem.Basis(skfem.MeshLine(ENDS), element)
    skfem.BilinearForm(lambda u, v, _: ddot(u.grad, v.grad)).assemble(fields)


threadpool_limits(1)
compare("a quarter cell, all solved", lambda: unit_stresses(PATTERN, 0.3, 1), cell_by_forms)
for name, mesh in (("2D", mesh_cell(PATTERN).mesh), ("3D", mesh_bending_cell(PATTERN, 50).mesh)):
    compare(
        f"a conductance in {name}",
        lambda mesh=mesh: conduction(mesh),
        lambda mesh=mesh: laplace.assemble(basis(mesh)),
    )
compare("a line of four fields", line, line_by_forms)
