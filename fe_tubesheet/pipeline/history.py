"""The history of load of a `tubesheet` study, in which the metal yields and creeps."""

from .. import progress
from ..assessment.checks import Name
from ..assessment.evidence.by_history import (
    creep_fatigue_needs,
    has_damage,
    history_conditions,
    lacking,
)
from ..assessment.evidence.history_checks import count_damage, history_checks
from ..assessment.tubesheet import Findings
from ..errors import warn
from ..model.methods import MeshModel
from .inelastic_models import solve_model_history, warn_of_factors
from .meshed import MeshRun
from .records.history import history_records
from .records.outcome import Outcome


def add_history(run: MeshRun, findings: Findings, outcome: Outcome) -> None:
    inputs = findings.inputs
    needs = [need for need in creep_fatigue_needs(inputs) if need.check == Name.CREEP_FATIGUE]
    for reason in dict.fromkeys(filter(None, (lacking(inputs, need.part) for need in needs))):
        warn(f"Creep-fatigue is not assessed. {reason}")
    warn_of_factors(inputs)
    if has_damage(inputs) and run.sheet.tubes and run.sheet.tubes.credit_wall:
        outcome.assumptions.append(
            "A tube's wall earns no credit in creep-fatigue: the history has the drilled holes."
        )
    kinds = sorted({m.has_real_holes for m in inputs.meshed if m is not MeshModel.HYBRID})
    if not kinds:
        warn("A history needs an equivalent plate or solid_3d among analysis.models.")
    models = [(condition, in_3d) for condition in history_conditions(inputs) for in_3d in kinds]
    shares = progress.shares([20 if in_3d else 1 for _, in_3d in models])
    for (condition, in_3d), share in zip(models, shares, strict=True):
        with progress.step(share):
            history = solve_model_history(run, in_3d, inputs, condition)
        damage = count_damage(history)
        findings.checks += history_checks(history, damage, inputs)
        outcome.add(history_records(history, damage, condition == inputs.conditions[0]), {})
