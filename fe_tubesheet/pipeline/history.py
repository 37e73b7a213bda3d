"""A history of load, in which a tubesheet's metal yields and creeps."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import progress
from ..analyses.vessel.plastic.endings import ModelHistory
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.checks import Name
from ..assessment.evidence.by_history import creep_fatigue_needs, history_conditions, lacking
from ..assessment.evidence.history_checks import count_damage
from ..assessment.life.creep_fatigue import Assessed
from ..errors import warn
from ..model.methods import MeshModel
from .meshes import SheetMesh


@dataclass(frozen=True, eq=False)
class HistorySolution:
    """The history by each model in each condition, with its creep and fatigue damage."""

    mesh: SheetMesh
    inputs: AssessmentInputs = field(repr=False)
    histories: tuple[tuple[ModelHistory, Sequence[Assessed]], ...] = field(repr=False)


def history_solution(mesh: SheetMesh, inputs: AssessmentInputs) -> HistorySolution:
    """Solves the history of the `inputs`, by each of their models that can follow it."""
    from .inelastic_models import solve_model_history, warn_of_factors  # slow to load

    needs = [need for need in creep_fatigue_needs(inputs) if need.check == Name.CREEP_FATIGUE]
    for reason in dict.fromkeys(filter(None, (lacking(inputs, need.part) for need in needs))):
        warn(f"Creep-fatigue is not assessed. {reason}")
    warn_of_factors(inputs)
    kinds = sorted({m.has_real_holes for m in inputs.meshed if m is not MeshModel.HYBRID})
    if not kinds:
        warn("A history needs an equivalent plate or solid_3d among analysis.models.")
    models = [(condition, in_3d) for condition in history_conditions(inputs) for in_3d in kinds]
    shares = progress.shares([20 if in_3d else 1 for _, in_3d in models])
    histories = []
    for (condition, in_3d), share in zip(models, shares, strict=True):
        with progress.step(share):
            history = solve_model_history(mesh.settings, in_3d, inputs, condition)
        histories.append((history, count_damage(history)))
    return HistorySolution(mesh, inputs, tuple(histories))
