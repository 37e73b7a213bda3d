"""A history of load, in which the metal of a tubesheet or of a unit cell yields and creeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import ValidationError

from ..analyses.vessel.equivalent_plate import require_section_room
from ..analyses.vessel.perforated_plate import require_sector_room
from ..analyses.vessel.plastic.endings import Ending, ModelHistory
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.evidence.history_checks import count_damage
from ..assessment.life.creep_fatigue import Assessed
from ..errors import InputError, warn
from ..fem.field import Field
from ..fem.nonlinear.law import MaterialLaw
from ..fem.nonlinear.law_checks import require_law
from ..model.input.table import ConflictError, Table, explain
from ..model.loading.loads import LoadCase, Stage
from ..model.loading.pass_loads import as_loaded
from ..model.materials.creep_fatigue import Repeat, require_repeat, require_stages
from ..model.materials.material import Material
from ..model.materials.material_tests import CreepTest, Relaxation, Tension
from ..model.methods import MeshModel
from ..model.options import Backend
from .arguments import require_backend
from .cell_history import CellHistory, cell_history, kept_field
from .grids import as_grid, nodal_arrays
from .inelastic_models import deflection_error, solve_model_history, warn_of_history
from .meshes import CellMesh, Mesh, SheetMesh
from .requirements import inputs_of_mesh

if TYPE_CHECKING:
    import pyvista

Keys = Mapping[str, Any]
MODULUS_TOLERANCE = 0.01  # between a user's law and the material, above which it is a warning


@dataclass(frozen=True, eq=False)
class HistorySolution:
    """A tubesheet's history by one model in one condition, as far as it is in equilibrium.

    Its arrays have an entry for each converged step.
    """

    mesh: SheetMesh
    inputs: AssessmentInputs = field(repr=False)  # with the stages and their load cases
    solved: ModelHistory = field(repr=False)

    @property
    def complete(self) -> bool:
        """Whether the last stage was reached."""
        return self.solved.first.ending is Ending.COMPLETE

    @property
    def collapsed(self) -> bool:
        """Whether it ended early, and a limit analysis confirms that the load is too high."""
        return self.solved.first.ending is Ending.COLLAPSE

    def _column(self, name: str) -> np.ndarray:
        return np.array([getattr(step, name) for step in self.solved.first.steps])

    @property
    def stage(self) -> np.ndarray:
        """The number of the stage, from 1."""
        return self._column("stage")

    @property
    def time(self) -> np.ndarray:
        """The time [h]."""
        return self._column("time")

    @property
    def deflection(self) -> np.ndarray:
        """The deflection of the plate's centre [mm]."""
        return self._column("deflection")

    @property
    def plastic_strain(self) -> np.ndarray:
        """The largest accumulated plastic strain in the perforated zone [-]."""
        return self._column("plastic_strain")

    @property
    def creep_strain(self) -> np.ndarray:
        """The largest accumulated creep strain in the perforated zone [-]."""
        return self._column("creep_strain")

    @property
    def deflection_error(self) -> float | None:
        """The estimated relative error of the last deflection."""
        return deflection_error(self.solved)

    @property
    def fields(self) -> Mapping[str, np.ndarray]:
        """The last state's read-only arrays, with a row for each node."""
        return nodal_arrays(kept_field(self._kept, -1))

    def to_pyvista(self, number: int = -1, whole: bool = False) -> "pyvista.UnstructuredGrid":
        """Returns a grid of a kept state: the end of each ramp and hold, counted from 0."""
        return as_grid(kept_field(self._kept, number), whole)

    @property
    def _kept(self) -> list[Field]:
        return [step.field for step in self.solved.first.steps if step.field]

    @cached_property
    def damage(self) -> list[Assessed]:
        """The creep and fatigue damage, which is counted when the checks or the tables need it."""
        return count_damage(self.solved)


class _HistoryKeys(Table):
    """The arguments of `solve_history` that are tables of a study file too."""

    history: tuple[Stage, ...]
    repeat: Repeat | None
    tension: Tension | None
    relaxation: Relaxation | None
    creep: CreepTest | None


def solve_history(
    mesh: Mesh,
    history: Sequence[Keys | Stage] = (),
    cases: Sequence[LoadCase] | None = None,
    *,
    repeat: Keys | Repeat | None = None,
    tension: Keys | Tension | None = None,
    relaxation: Keys | Relaxation | None = None,
    creep: Keys | CreepTest | None = None,
    material: Material | None = None,
    law: MaterialLaw | None = None,
    design_temperature: float | None = None,
    error_estimate: bool = True,
    backend: Backend = "auto",
) -> HistorySolution | CellHistory:
    """Solves a tubesheet's history of load, or one test of a unit cell, with plasticity and creep.

    An equivalent plate runs as `esp_esr`. The model is meshed anew, at the mesh's refinement.

    Args:
        mesh: What `mesh()` returned. It may not be a hybrid, or a cell in bending.
        history: A tubesheet's stages. Each has a `load_case` by name, and may have a `factor` on
            it [-], a `ramp` [h], a `hold` [h] and the number of `steps` to keep.
        cases: The load cases that the stages name. By default they are the mesh's own.
        repeat: The stages that are one cycle, as `first_stage`, `last_stage` and `count`.
        tension: A cell's test through the mean `strains` [-] along x.
        relaxation: A cell's test at a held mean `strain` [-], until each of the `times` [h].
        creep: A cell's test at a held mean `stress` [MPa], until each of the `times` [h]. Any of
            the three tests may have a `stress_ratio`, σy/σx, which is 1 by default.
        material: A cell's metal, if the mesh has none and there is no `law`.
        law: A `MaterialLaw`, in place of the material's plasticity, creep and elasticity.
        design_temperature: The temperature at which a tubesheet's tabled strengths are read [°C].
        error_estimate: Whether to solve a second mesh, for the errors.
        backend: "auto" for the batched kernel. For a cell in plane stress, "skfem" assembles and
            solves each Newton step by scikit-fem's forms, which is the slow reference.

    Returns:
        A frozen result with `complete`, the last state's `fields`, `to_pyvista()`, and arrays with
        an entry for each step. A tubesheet's are `stage`, `time` [h], `deflection` [mm],
        `plastic_strain` and `creep_strain`. A cell's are `strain`, `stress` [MPa], `time` [h], and
        `reported`, which marks the listed strains or times.

    Raises:
        InputError: An argument is wrong or is not for this kind of mesh, the material neither
            yields nor creeps, or the law breaks the protocol.
        AnalysisError: A solve missed its equilibrium.
    """
    given = {"tension": tension, "relaxation": relaxation, "creep": creep}
    try:
        keys = _HistoryKeys.model_validate({"history": history, "repeat": repeat, **given})
    except ValidationError as error:
        raise InputError("\n".join(explain(error))) from None
    tests = [test for test in (keys.tension, keys.relaxation, keys.creep) if test]
    require_backend(backend)
    if isinstance(mesh, CellMesh):
        if len(tests) != 1 or history or cases or repeat or design_temperature is not None:
            raise InputError(
                "A cell takes one of tension, relaxation and creep. history, cases, repeat and "
                "design_temperature are for a tubesheet."
            )
        return cell_history(mesh, tests[0], material, law, error_estimate, backend)
    if tests or material or backend != "auto":
        raise InputError('tension, relaxation, creep, material and backend="skfem" are for a cell.')

    mesh, inputs = inputs_of_mesh(mesh, cases, design_temperature, error_estimate)
    if keys.history or keys.repeat:  # or else a study's own
        inputs = replace(inputs, history=keys.history or inputs.history, repeat=keys.repeat)
    settings = replace(mesh.settings, sheet=as_loaded(mesh.sheet, inputs.cases))
    _require_history(replace(mesh, settings=settings), inputs, law)
    warn_of_history(inputs, law)
    solved = solve_model_history(settings, mesh.model.has_real_holes, inputs, mesh.condition, law)
    return HistorySolution(mesh, inputs, solved)


def _require_history(mesh: SheetMesh, inputs: AssessmentInputs, law: MaterialLaw | None) -> None:
    """Raises an `InputError` unless this mesh can follow the history, with the law if given."""
    settings, metal = mesh.settings, mesh.sheet.material
    if not inputs.history:
        raise InputError('Give the stages of the history, as in [{"load_case": "design"}].')
    if mesh.model is MeshModel.HYBRID:
        raise InputError("A history needs an equivalent plate or solid_3d, and not hybrid_3d.")
    try:
        require_stages(inputs.history, inputs.cases)
        require_repeat(inputs.history, inputs.repeat)
    except ConflictError as error:
        raise InputError(f"{error}.") from None
    if inputs.other_end:
        raise InputError("A history cannot go with rear: two sheets are solved elastically.")
    # This checks the vessel's loads and thermal inputs too, for either model.
    require_section_room(
        settings.in_condition(mesh.condition), inputs.cases, settings.refinement, True
    )
    if mesh.model is MeshModel.SOLID:
        sizing = settings.sizing(mesh.model, mesh.condition)
        require_sector_room(sizing, inputs.cases, settings.error_estimate, inelastic=True)
    if law is None:
        if not (metal.plasticity or metal.creep):
            raise InputError("A history needs material.plasticity, material.creep or a law.")
        return
    staged = {stage.load_case for stage in inputs.history}
    is_heated = any(case.thermal for case in inputs.cases if case.name in staged)
    require_law(law, False, mesh.sheet.assembly_temperature if is_heated else None)
    if abs(law.modulus / metal.youngs_modulus - 1) > MODULUS_TOLERANCE:
        warn(
            f"The law's modulus is {law.modulus:g} MPa, and material.youngs_modulus is "
            f"{metal.youngs_modulus:g} MPa. The meshed metal takes the law's elasticity."
        )
