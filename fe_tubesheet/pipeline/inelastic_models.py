"""Which of a study's models can yield and creep."""

from dataclasses import dataclass, replace

from ..analyses.accuracy import second_refinement
from ..analyses.vessel.equivalent_plate import plate_constants
from ..analyses.vessel.plastic.inelastic import InelasticVessel, equivalent_core
from ..analyses.vessel.validity import plate_out_of_range
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.rating import at_design_temperature
from ..assessment.evidence.by_history import has_damage
from ..errors import warn
from ..meshing.sector import SectorSizing
from ..model.methods import MeshModel
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from .meshed import MeshRun
from .records.outcome import Outcome


@dataclass(frozen=True)
class InelasticModel:
    """In 3D with a `sizing`, and otherwise an ESR plate."""

    name: str
    sheet: Tubesheet
    sizing: SectorSizing | None
    run: MeshRun
    condition: Condition
    out_of_range: tuple[str, ...] = ()

    def vessel(self, second: bool = False) -> InelasticVessel:
        refinement = second_refinement(self.run.refinement) if second else self.run.refinement
        return InelasticVessel(self.sheet, refinement, self.sizing)


def inelastic_models(
    run: MeshRun, inputs: AssessmentInputs, condition: Condition
) -> list[InelasticModel]:
    """Returns the models that follow a history, with the hot metal's yield stress."""
    if run.sheet.tubes and has_damage(inputs):
        # Damage starts at the drilled wall, which a tube's wall does not strengthen.
        tubes = run.sheet.tubes.model_copy(update={"credit_wall": False})
        run = replace(run, sheet=run.sheet.model_copy(update={"tubes": tubes}))
    sheet = at_design_temperature(run.in_condition(condition), inputs.hottest)
    models = []
    if any(not model.has_real_holes for model in inputs.meshed):
        reasons = plate_out_of_range(sheet, plate_constants(sheet), MeshModel.RECOVERED_PLATE)
        models.append(InelasticModel("esp_esr", sheet, None, run, condition, tuple(reasons)))
    if MeshModel.SOLID in inputs.meshed:
        sizing = replace(run.sizing(MeshModel.SOLID, condition), sheet=sheet)
        models.append(InelasticModel("solid_3d", sheet, sizing, run, condition))
    if not models:
        warn("A history needs an equivalent plate or solid_3d among analysis.models.")
    return models


def note_assumptions(model: InelasticModel, outcome: Outcome) -> None:
    sheet = model.sheet
    if model.sizing is None:
        _, esr, source = equivalent_core(sheet)
        outcome.assumptions.append(
            "In a history, esp_esr is an isotropic plate whose laws are "
            f"scaled by an ESR of {esr:.4f} ({source}). "
            "That holds for equi-biaxial stress, "
            "and is too strong in shear: check it against solid_3d."
        )
