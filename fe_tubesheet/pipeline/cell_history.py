"""A tension, relaxation or creep test of a unit cell, on both of its meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..analyses.accuracy import relative_error, second_refinement, warn_if_inaccurate
from ..analyses.cell.esr import base_law, require_one_temperature, require_upright
from ..analyses.cell.specimen import CellSpecimen, CellTest, SpecimenCurve
from ..errors import InputError
from ..fem.field import Field
from ..fem.nonlinear.law import MaterialLaw, SteppedLaw
from ..fem.nonlinear.law_checks import require_law
from ..fem.nonlinear.mises import MisesLaw
from ..fem.nonlinear.user_law import UserLaw
from ..model.materials.material import Material
from ..model.materials.material_tests import CreepTest, Relaxation, Tension
from ..model.options import Backend
from ..model.perforation.pattern import Pattern
from .grids import as_grid, nodal_arrays
from .meshes import CellMesh

if TYPE_CHECKING:
    import pyvista

TEST_NAMES = {Tension: "tension", Relaxation: "relaxation", CreepTest: "creep"}


@dataclass(frozen=True)
class CellTestResult:
    """A test's curve, and the relative error of what it measures at each reported point."""

    test: CellTest
    curve: SpecimenCurve
    errors: list[float | None] | None = None  # None where the second mesh had already failed

    @property
    def measured(self) -> str:
        """The quantity that the test does not impose: "strain" or "stress"."""
        return "strain" if isinstance(self.test, CreepTest) else "stress"

    @property
    def skipped(self) -> int:
        """The number of legs that are not reported: a hold's loading, unless time 0 is listed."""
        return 0 if isinstance(self.test, Tension) or self.test.times[0] == 0 else 1

    def reported(self, column: str, curve: SpecimenCurve | None = None) -> list[float | None]:
        """Returns a column at the listed strains or times that the cell reached.

        If another specimen's `curve` is given, and it failed sooner, it has None from there on.
        """
        curve = curve or self.curve
        values = getattr(curve, column)[curve.reported][self.skipped :].tolist()
        count = int(self.curve.reported.sum()) - self.skipped
        return [values[n] if n < len(values) else None for n in range(count)]

    def columns(self) -> dict[str, list[float | None]]:
        """Returns the strain, the time and the stress at each reported point, with any errors."""
        columns = {name: self.reported(name) for name in ("strain", "time", "stress")}
        return columns if self.errors is None else columns | {f"{self.measured}_error": self.errors}


def law_in_test(law: MisesLaw, test: CellTest) -> MisesLaw:
    """Returns the part of the law that the test measures."""
    if isinstance(test, Tension):
        return replace(law, creep=None)
    return law if test.with_plasticity else replace(law, plasticity=None)


def solve_cell_test(
    pattern: Pattern,
    law: SteppedLaw,
    test: CellTest,
    refinement: float,
    error_estimate: bool,
    backend: Backend = "auto",
) -> CellTestResult:
    """Runs the test on the cell of an upright pattern, and warns if its error is large."""

    def curve(refinement: float) -> SpecimenCurve:
        return CellSpecimen.cell(pattern, law, test.stress_ratio, refinement, backend).tested(test)

    cell = CellTestResult(test, curve(refinement))
    if not error_estimate:
        return cell
    second = cell.reported(cell.measured, curve(second_refinement(refinement)))
    floor = 0.05 * abs(getattr(cell.curve, cell.measured)).max()
    errors = [
        None if other is None else float(relative_error(value or 0, other, refinement, floor))
        for value, other in zip(cell.reported(cell.measured), second, strict=True)
    ]
    largest = max(filter(None, errors), default=0.0)
    warn_if_inaccurate({cell.measured: largest}, f"The {TEST_NAMES[type(test)]} test")
    return replace(cell, errors=errors)


def kept_field(fields: Sequence[Field], number: int) -> Field:
    """Returns one of a history's kept fields, or raises an `InputError` that counts them."""
    if not -len(fields) <= number < len(fields):
        raise InputError(
            f"The history has kept {len(fields)} states, and none has number {number}."
        )
    return fields[number]


@dataclass(frozen=True, eq=False)
class CellHistory:
    """A unit cell's test. Its arrays have an entry for each step, from the unloaded state."""

    mesh: CellMesh
    result: CellTestResult = field(repr=False)

    @property
    def complete(self) -> bool:
        """Whether the test's end was reached."""
        return self.result.curve.complete

    @property
    def strain(self) -> np.ndarray:
        """The mean strain along x [-]."""
        return self.result.curve.strain.copy()

    @property
    def stress(self) -> np.ndarray:
        """The mean stress along x, over the metal and the hole together [MPa]."""
        return self.result.curve.stress.copy()

    @property
    def time(self) -> np.ndarray:
        """The time [h]."""
        return self.result.curve.time.copy()

    @property
    def reported(self) -> np.ndarray:
        """A mask of the steps that are at the test's listed strains or times."""
        ends = self.result.curve.reported
        return ends & (np.cumsum(ends) > self.result.skipped)

    @property
    def errors(self) -> np.ndarray | None:
        """The relative error at each reported step: a creep test's strain's, or the stress's."""
        return None if self.result.errors is None else np.array(self.result.errors, dtype=float)

    @property
    def fields(self) -> Mapping[str, np.ndarray]:
        """The read-only arrays of the last reported step, with a row for each node."""
        return nodal_arrays(kept_field(self._kept, -1))

    def to_pyvista(self, number: int = -1) -> "pyvista.UnstructuredGrid":
        """Returns a grid of the cell between its mirror planes, at a reported step from 0."""
        return as_grid(kept_field(self._kept, number))

    @property
    def _kept(self) -> list[Field]:
        return self.result.curve.fields[self.result.skipped :]


def cell_history(
    mesh: CellMesh,
    test: CellTest,
    material: Material | None,
    law: MaterialLaw | None,
    error_estimate: bool,
    backend: Backend,
) -> CellHistory:
    """Runs a test with the user's `law`, or else with the `material` or the mesh's own."""
    if mesh.model == "bending":
        raise InputError('A test needs a cell in "plane_stress" or "generalized_plane_strain".')
    require_upright(mesh.pattern)
    name, metal = TEST_NAMES[type(test)], material or mesh.material
    stepped: SteppedLaw
    if law is not None and material is None:
        require_law(law, mesh.model == "plane_stress")
        stepped = UserLaw(law, mesh.model == "plane_stress")
        if name != "tension" and not stepped.creep:
            raise InputError(f"A {name} test needs a law that depends on time, with creep = True.")
    elif metal and law is None:
        require_one_temperature(metal)
        needed = "plasticity" if name == "tension" else "creep"
        if getattr(metal, needed) is None:
            raise InputError(f"A {name} test needs material.{needed}.")
        stepped = law_in_test(base_law(metal, mesh.model), test)
    else:
        raise InputError("A cell's test needs a material or a law, and not both.")
    result = solve_cell_test(mesh.pattern, stepped, test, mesh.refinement, error_estimate, backend)
    return CellHistory(mesh, result)
