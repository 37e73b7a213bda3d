"""The second step: a mesh's elastic stresses in each load case. No allowable enters here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import progress
from ..analyses.cell.bending import solve_bending_cell
from ..analyses.cell.constants import PlaneConstants
from ..analyses.cell.in_plane import solve_cell
from ..analyses.vessel.states import solve_model
from ..analyses.vessel.stresses import ModelStresses
from ..errors import InputError
from ..fem.field import Field
from ..model.loading.loads import BoltedCase, LoadCase
from ..model.materials.material import Material
from ..model.options import Backend
from ..model.vessel.corrosion import Condition, conditions
from .arguments import (
    Cases,
    RequiredCase,
    StudySheet,
    as_list,
    distinct_cases,
    named,
    own_cases,
    require_backend,
)
from .grids import as_grid, nodal_arrays
from .meshes import CellMesh, Mesh, SheetMesh
from .requirements import required_cases

if TYPE_CHECKING:
    import pyvista


@dataclass(frozen=True, eq=False)
class CaseSolution:
    """The displacement and the stress in one load case, as `solution[name]` gives them.

    Attributes:
        name: The load case's name.
    """

    name: str
    _by_time: Mapping[float | None, Field] = field(repr=False)

    @property
    def times(self) -> list[float]:
        """A transient's listed times [hours]. It is empty for a steady case."""
        return [time for time in self._by_time if time is not None]

    def at(self, time: float) -> "CaseSolution":
        """Returns a transient at one of its `times` [hours]. Without this, it is at its last."""
        for listed in self.times:
            if np.isclose(listed, time):
                return replace(self, _by_time={listed: self._by_time[listed]})
        raise InputError(f'Load case "{self.name}" has the times {self.times}, and not {time}.')

    @property
    def _field(self) -> Field:
        return list(self._by_time.values())[-1]

    @property
    def points(self) -> np.ndarray:
        """x, y and z of each node [mm]. A node between two materials stands once for each."""
        return self._field.points.copy()

    @cached_property
    def fields(self) -> Mapping[str, np.ndarray]:
        """Read-only arrays with a row for each of the `points`.

        They are `displacement` [mm], `stress` [MPa] as xx, yy, zz, xy, yz and xz, `tresca` and
        `mises` [MPa], and in a heated case `temperature` [°C].
        """
        return nodal_arrays(self._field)

    def to_pyvista(self, whole: bool = False) -> "pyvista.UnstructuredGrid":
        """Returns a new PyVista grid, with the `fields` as its point arrays.

        Args:
            whole: Whether to mirror a sector, or revolve an axisymmetric model, to the whole plate.
        """
        return as_grid(self._field, whole)


class Solution(Mapping[str, CaseSolution]):
    """What `solve()` finds on one mesh: a mapping from each load case's name to its solution.

    A cell's load cases are its unit stresses or moments, and its constants are attributes too, as
    in `solution.e_ratio`. `tabulate()` gives the linearised stresses and their errors.

    Attributes:
        mesh: The mesh that was solved.
    """

    mesh: Mesh

    @property
    def _cases(self) -> Mapping[str, CaseSolution]:
        raise NotImplementedError

    # Solutions are compared by identity, since they hold arrays.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __getitem__(self, name: str) -> CaseSolution:
        return named(self._cases, name, "load case")

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    @property
    def fields(self) -> Mapping[str, Mapping[str, np.ndarray]]:
        """Each load case's `fields`, by its name."""
        return {name: case.fields for name, case in self.items()}

    def to_pyvista(
        self, case: str | None = None, whole: bool = False
    ) -> "pyvista.UnstructuredGrid":
        """Returns a new PyVista grid of one load case.

        Args:
            case: The load case's name. It may be left out if there is only one.
            whole: Whether to mirror a sector, or revolve an axisymmetric model, to the whole plate.

        Raises:
            InputError: There are several load cases, and none is named.
        """
        if case is None and len(self) > 1:
            raise InputError(f"Name a load case, as in solution[name]. They are {', '.join(self)}.")
        return self[case or next(iter(self))].to_pyvista(whole)


@dataclass(frozen=True, eq=False)
class SheetSolution(Solution):
    """A tubesheet's elastic solution. Its fields are those of the first condition solved."""

    mesh: SheetMesh
    cases: tuple[LoadCase, ...] = field(repr=False)  # the user's own, without any added one
    # For each condition: the front sheet's stresses, and the rear's if both are solved.
    stresses: Mapping[Condition, Sequence[ModelStresses]] = field(repr=False)

    @cached_property
    def _cases(self) -> Mapping[str, CaseSolution]:
        front = next(iter(self.stresses.values()))[0]
        fields = {
            solved.case.name: {state.time: state.field for state in solved.listed if state.field}
            for solved in front.mesh.cases
        }
        return {name: CaseSolution(name, by_time) for name, by_time in fields.items() if by_time}


@dataclass(frozen=True, eq=False)
class CellSolution(Solution):
    """A unit cell's solution, with the `constants` that `solve_cell` returns."""

    mesh: CellMesh
    constants: PlaneConstants

    @cached_property
    def _cases(self) -> Mapping[str, CaseSolution]:
        fields = self.constants.fields
        return {name: CaseSolution(name, {None: fields[name]}) for name in fields}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "constants":
            raise AttributeError(name)
        return getattr(self.constants, name)


def solve(
    mesh: Mesh,
    cases: Cases | Material | None = None,
    *,
    material: Material | None = None,
    error_estimate: bool = True,
    backend: Backend = "auto",
) -> Solution:
    """Solves a mesh elastically, and checks the residual and the equilibrium of each solve.

    Args:
        mesh: What `mesh()` returned.
        cases: A tubesheet's load cases, or what `required_cases()` returned. By default they are
            the mesh's own, and all of its study's. A cell may be given its material here.
        material: A cell's metal, if the mesh has none.
        error_estimate: Whether to solve a second mesh, for the errors. No check passes without.
        backend: "auto" for the quickest solver, or "skfem" for scikit-fem's stock forms
            throughout, which is the slow reference.

    Returns:
        The solution, which is frozen.

    Raises:
        InputError: There is no load case or no material, or a load case lacks an input.
        AnalysisError: A solve missed its residual or its equilibrium.
    """
    require_backend(backend)
    if isinstance(mesh, CellMesh):
        metal = cases if isinstance(cases, Material) else material or mesh.material
        if metal is None or (cases and not isinstance(cases, Material)):
            raise InputError("A cell is solved under unit loads. Give it a material, and no cases.")
        return solve_cell_mesh(mesh, metal, error_estimate, backend)
    if not isinstance(mesh, SheetMesh) or material or isinstance(cases, Material):
        raise InputError("solve takes what mesh() returned, and a material only for a cell.")
    if cases is None:
        is_study = isinstance(mesh.sheet, StudySheet)
        cases = required_cases(mesh.sheet, mesh.cases) if is_study else mesh.cases
    required = _as_required(mesh, as_list(cases))
    return solve_sheets([_ready_to_solve(mesh, required, error_estimate)], [required], backend)


def _as_required(mesh: SheetMesh, cases: Cases) -> list[RequiredCase]:
    """Returns the cases with their conditions. A plain one is in the mesh's, which comes first."""
    if not cases:
        raise InputError("cases must be a list of one LoadCase or more.")
    required = []
    for case in cases:
        if not isinstance(case, RequiredCase):
            plain = LoadCase.model_validate(case)
            case = RequiredCase(plain, mesh.condition, isinstance(plain, BoltedCase))
        required.append(case)
    if not {case.condition for case in required} <= set(conditions(mesh.sheet)):
        raise InputError("These required cases are another tubesheet's: this one does not corrode.")
    return sorted(required, key=lambda case: case.condition != mesh.condition)


def _ready_to_solve(
    mesh: SheetMesh, cases: Sequence[RequiredCase], error_estimate: bool
) -> SheetMesh:
    """Returns the mesh for those load cases, with its bolts sized for them."""
    listed = own_cases(mesh.sheet, cases)
    if not listed:
        raise InputError("cases has only added ones, such as bolt-up. Give a load case too.")
    return mesh.for_cases(listed, error_estimate)


def solve_cell_mesh(
    mesh: CellMesh, metal: Material, error_estimate: bool, backend: Backend = "auto"
) -> CellSolution:
    """Solves a unit cell of that metal under its unit loads."""
    mesh = replace(mesh, material=metal)
    options: dict[str, Any] = {"refinement": mesh.refinement, "error_estimate": error_estimate}
    if mesh.model == "bending":
        assert mesh.thickness
        bent = solve_bending_cell(mesh.pattern, metal, mesh.thickness, backend=backend, **options)
        return CellSolution(mesh, bent)
    return CellSolution(
        mesh, solve_cell(mesh.pattern, metal, mesh.model, backend=backend, **options)
    )


def solve_sheets(
    meshes: Sequence[SheetMesh],
    required: Sequence[Sequence[RequiredCase]],
    backend: Backend = "auto",
) -> SheetSolution:
    """Solves one sheet, or two that their tubes couple. `required` has each sheet's cases."""
    front, stresses = meshes[0], {}
    in_order = list(dict.fromkeys(case.condition for case in required[0]))
    for condition in in_order:
        models = [
            mesh.settings.model(
                mesh.model,
                distinct_cases([each.case for each in cases if each.condition == condition]),
                condition,
            )
            for mesh, cases in zip(meshes, required, strict=True)
        ]
        # Fields are large, so only the user's own cases in the first condition keep theirs.
        shown = [case.name for case in front.cases if condition == in_order[0]]
        with progress.step(1 / len(in_order)):
            stresses[condition] = solve_model(
                models,
                front.settings.refinement,
                front.settings.error_estimate,
                shown,
                backend=backend,
            )
    return SheetSolution(front, front.cases, stresses)
