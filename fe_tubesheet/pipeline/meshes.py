"""The first step: a finite-element mesh of a tubesheet or of a unit cell."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import numpy as np
import skfem
from pydantic import Field, PositiveFloat, PositiveInt, SkipValidation
from scipy import sparse

from ..analyses.cell.bending import require_bending_room
from ..analyses.cell.in_plane import require_cell_room
from ..analyses.vessel.model import Vessel
from ..errors import InputError
from ..fem import elasticity
from ..fem.body import ElasticBody
from ..fem.field import vtk_cells
from ..fem.mesh import Faces
from ..fem.skfem_elastic import stiffness_matrix
from ..fem.skfem_space import skfem_basis
from ..fem.space import Space
from ..meshing.cells.cell import CLOSE, mesh_bending_cell, mesh_cell
from ..meshing.msh import to_gmsh
from ..meshing.outline.profile import PARTS
from ..model.input.table import validated
from ..model.loading.loads import LoadCase
from ..model.materials.material import Material
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.perforation.pattern import Pattern
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition, conditions
from ..rules.shared.gasket import with_sized_bolts
from .arguments import Cases, StudySheet, own_cases, require_tubesheet
from .mesh_settings import MeshSettings

if TYPE_CHECKING:
    import meshio
    import pyvista

CellModel = Literal["plane_stress", "generalized_plane_strain", "bending"]


class Mesh(ABC):
    """A mesh of quadratic elements, in mm. `mesh()` makes one, and `solve()` takes it.

    gmsh runs when the nodes or the elements are first needed.
    """

    @property
    @abstractmethod
    def _space(self) -> Space: ...

    @property
    @abstractmethod
    def _body(self) -> ElasticBody: ...

    @property
    @abstractmethod
    def _faces(self) -> dict[str, Faces]: ...

    @property
    @abstractmethod
    def regions(self) -> Mapping[str, np.ndarray]:
        """The numbers of the elements in each named region."""

    @property
    def faces(self) -> Mapping[str, np.ndarray]:
        """The nodes of each named face, shape (element sides, nodes of a side)."""
        return {name: self._space.mesh.face_nodes(sides) for name, sides in self._faces.items()}

    @property
    def points(self) -> np.ndarray:
        """x, y and z of each node [mm], shape (nodes, 3). An axisymmetric mesh lies in y = 0."""
        return self._space.points.copy()

    def to_skfem(self) -> skfem.Basis:
        """Returns scikit-fem's basis of the displacements. Its `mesh` is scikit-fem's mesh."""
        return skfem_basis(self._space)

    def stiffness(self) -> sparse.csr_array:
        """Returns the stiffness matrix [N/mm], with its unknowns numbered as `to_skfem()`'s.

        It has the springs of any straight tubes, and no support, mirror plane or periodic tie.
        That of a plane cell is for a thickness of 1 mm, and an axisymmetric one for a whole turn.

        Raises:
            InputError: The mesh is a cell's, and was given no material.
        """
        return stiffness_matrix(self._body)

    def to_meshio(self) -> "meshio.Mesh":
        """Returns a meshio mesh. Its cell array `region` counts in the order of `regions`."""
        import meshio

        mesh = self._space.mesh
        region = np.zeros(len(mesh.elements), dtype=np.int32)
        for number, elements in enumerate(self.regions.values()):
            region[elements] = number
        cells = vtk_cells(mesh, mesh.elements.copy())
        return meshio.Mesh(self.points, [cells], cell_data={"region": [region]})

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """Returns a PyVista grid. Its cell array `region` counts in the order of `regions`."""
        import pyvista

        return pyvista.from_meshio(self.to_meshio())

    def write(self, path: str | PathLike[str]) -> None:
        """Writes the mesh in the format that the name's ending has in meshio.

        Args:
            path: The file. One that ends in `.msh` is gmsh's, with a physical group for each face.

        Raises:
            InputError: meshio has no such format, or the format cannot hold these elements.
        """
        import meshio

        path = Path(path)
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}.")
        if path.suffix.lower() == ".msh":
            to_gmsh(self._space.mesh, self._faces, path)
            return
        try:
            self.to_meshio().write(path)
        except (meshio.ReadError, meshio.WriteError, KeyError) as error:
            raise InputError(
                f"{path}: meshio cannot write this mesh in that format ({error}). Try .vtu or .msh."
            ) from None

    def open_in_gmsh(self) -> None:
        """Shows the mesh and its named faces in gmsh's window, until that is closed."""
        to_gmsh(self._space.mesh, self._faces, None)


@dataclass(frozen=True, eq=False)
class SheetMesh(Mesh):
    """One model of a tubesheet and its vessel, in one condition."""

    settings: MeshSettings = field(repr=False)
    model: MeshModel
    condition: Condition
    cases: tuple[LoadCase, ...] = field(default=(), repr=False)  # that it is graded for
    given_cases: tuple[LoadCase, ...] = field(default=(), repr=False)  # to mesh(), solved or not

    @property
    def sheet(self) -> Tubesheet:
        """The tubesheet as it was given, with its corrosion allowances."""
        return self.settings.sheet

    def for_cases(self, cases: Sequence[LoadCase], error_estimate: bool) -> "SheetMesh":
        """Returns the mesh as it is solved in those load cases, with any bolts sized for them."""
        sheet = with_sized_bolts(self.sheet, cases)
        settings = replace(self.settings, sheet=sheet, error_estimate=error_estimate)
        return replace(self, settings=settings, cases=tuple(cases))

    @cached_property
    def _vessel(self) -> Vessel:
        model = self.settings.model(self.model, self.cases, self.condition)
        return model.meshed(model.sheet, self.settings.refinement).vessel

    @property
    def _space(self) -> Space:
        return self._vessel.space

    @property
    def _body(self) -> ElasticBody:
        return self._vessel.body

    @property
    def regions(self) -> Mapping[str, np.ndarray]:
        """The numbers of the elements in the plate, its equivalent solid, and each other part."""
        part, core = self._vessel.surfaces.part, self._vessel.core
        marked = {PARTS[number]: (part == number) & ~core for number in np.unique(part)}
        marked["equivalent solid"] = core
        return {name: np.flatnonzero(mark) for name, mark in marked.items() if mark.any()}

    @property
    def _faces(self) -> dict[str, Faces]:
        surfaces, solid = self._vessel.surfaces, self._vessel.solid
        named = {"holes": solid.holes} if solid else {}
        kinds = {"face": surfaces.faces, "bore": surfaces.bores, "end": surfaces.ends}
        for kind, by_side in (kinds | {"bolts": surfaces.bolts}).items():
            named |= {f"{side}_{kind}": faces for side, faces in by_side.items()}
        return {
            name: faces for name, faces in (named | surfaces.curves).items() if len(faces.element)
        }


@dataclass(frozen=True, eq=False)
class CellMesh(Mesh):
    """A pattern's periodic cell. In bending it is the half above mid-thickness."""

    pattern: Pattern
    model: CellModel
    refinement: float
    material: Material | None = field(default=None, repr=False)
    thickness: float | None = None  # [mm], in bending

    @cached_property
    def _space(self) -> Space:
        if self.model == "bending" and self.thickness:
            return Space(
                mesh_bending_cell(self.pattern, self.thickness, self.refinement).mesh, "solid"
            )
        return Space(mesh_cell(self.pattern, self.refinement).mesh, "plane")

    @property
    def _body(self) -> ElasticBody:
        if self.material is None:
            raise InputError("A cell's stiffness needs its metal. Give mesh() a material.")
        law = elasticity.plane_stress if self.model == "plane_stress" else elasticity.isotropic
        moduli = law(self.material.youngs_modulus, self.material.poissons_ratio)
        return ElasticBody.uniform(self._space, moduli)

    @property
    def regions(self) -> Mapping[str, np.ndarray]:
        """The numbers of the elements, which are all in the one region `metal`."""
        return {"metal": np.arange(len(self._space.mesh.elements))}

    @property
    def _faces(self) -> dict[str, Faces]:
        mesh, pattern = self._space.mesh, self.pattern
        centres = np.argwhere(pattern.drilled) @ pattern.steps
        distance = np.linalg.norm(mesh.points[:, None, :2] - centres, axis=2).min(axis=1)
        return {"hole": mesh.boundary(distance < pattern.diameter * (0.5 + CLOSE))}


@validated
def mesh(
    subject: Tubesheet | Pattern,
    model: str | None = None,
    *,
    refinement: Annotated[float, Field(ge=0.1, le=100)] = 1.0,
    cases: SkipValidation[Cases] = (),
    condition: Condition | None = None,
    symmetry: Symmetry = "auto",
    real_rings: PositiveInt = 3,
    assessment: Assessment | None = None,
    material: Material | None = None,
    thickness: PositiveFloat | None = None,
) -> Mesh:
    """Returns a mesh of a tubesheet with its vessel, or of a pattern's unit cell.

    Args:
        subject: A `Tubesheet` or a `Pattern`.
        model: For a tubesheet, "solid_3d" (the default), "hybrid_3d", "esp_recovered",
            "esp_anisotropic" or "esp_isotropic". For a cell, "generalized_plane_strain" (the
            default), "plane_stress" or "bending".
        refinement: The number of elements along each direction, relative to the usual one. It
            is from 0.1 to 100.
        cases: A tubesheet's load cases. A transient grades the mesh towards the wetted faces, and
            unequal passes leave it less symmetry.
        condition: "corroded" or "new". By default a tubesheet with any allowance is corroded.
        symmetry: The sector of a tubesheet to mesh. By default it is the smallest.
        real_rings: The rings of real holes round a hybrid's equivalent core.
        assessment: How a tubesheet's stresses are linearised, and their limits. By default they
            are its study's, or the usual ones.
        material: A cell's metal, which `solve` may be given instead.
        thickness: The plate's thickness for a cell in bending [mm].

    Returns:
        The mesh, which is frozen.

    Raises:
        InputError: The model is not one of the subject's, an input that it needs is missing, or it
            would not fit in memory.
    """
    if isinstance(subject, Pattern):
        if cases or condition or assessment:
            raise InputError("cases, condition and assessment are for a tubesheet, and not a cell.")
        return _cell_mesh(
            subject, model or "generalized_plane_strain", refinement, material, thickness
        )
    if material or thickness:
        raise InputError("material and thickness are for a cell. A tubesheet has its own.")
    require_tubesheet(subject)
    own = own_cases(subject, cases)
    if assessment is None and isinstance(subject, StudySheet):
        assessment = subject.assessment_options()
    _require_model(model or MeshModel.SOLID, [each.value for each in MeshModel], "a tubesheet")
    settings = MeshSettings(
        subject, assessment or Assessment(), symmetry, refinement, False, real_rings
    )
    chosen, condition = MeshModel(model or MeshModel.SOLID), condition or conditions(subject)[0]
    if condition not in conditions(subject):
        raise InputError(
            'The tubesheet has no corrosion allowance, so its only condition is "new".'
        )
    settings.model(chosen, own, condition)  # which refuses what it cannot mesh
    return SheetMesh(settings, chosen, condition, own, own)


def _require_model(model: str, known: Sequence[str], subject: str) -> None:
    if model not in known:
        raise InputError(f'The model of {subject} is one of {", ".join(known)}, and not "{model}".')


def _cell_mesh(
    pattern: Pattern,
    model: str,
    refinement: float,
    material: Material | None,
    thickness: float | None,
) -> CellMesh:
    _require_model(model, get_args(CellModel), "a cell")
    if (model == "bending") != (thickness is not None):
        raise InputError('A cell has a thickness if its model is "bending", and not otherwise.')
    if thickness:
        require_bending_room(pattern, thickness, refinement)
    else:
        require_cell_room(pattern, refinement)
    (state,) = (each for each in get_args(CellModel) if each == model)
    return CellMesh(pattern, state, refinement, material, thickness)
