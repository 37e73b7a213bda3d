"""Solves a tubesheet's history of load, as an ESR plate or in 3D, on both of its meshes."""

import logging
from dataclasses import replace

from .. import progress
from ..analyses.accuracy import relative_error, warn_if_inaccurate
from ..analyses.vessel.equivalent_plate import plate_constants
from ..analyses.vessel.plastic.endings import Ending, MeshHistory, ModelHistory
from ..analyses.vessel.plastic.inelastic import InelasticVessel
from ..analyses.vessel.validity import plate_out_of_range
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.rating import at_design_temperature
from ..assessment.checks import Name
from ..assessment.evidence.by_history import creep_fatigue_needs, has_damage, lacking, law_doubt
from ..assessment.modes.collapse import ESR_PLATE, NOT_CONVERGED
from ..errors import warn
from ..fem.nonlinear.law import MaterialLaw
from ..model.materials.creep_fatigue import passages
from ..model.methods import MeshModel
from ..model.vessel.corrosion import Condition
from .mesh_settings import MeshSettings
from .plastic_models import mesh_shares, refinements

log = logging.getLogger(__name__)


def solve_model_history(
    settings: MeshSettings,
    in_3d: bool,
    inputs: AssessmentInputs,
    condition: Condition,
    law: MaterialLaw | None = None,
) -> ModelHistory:
    """Solves the history of the `inputs`. A `law` replaces the laws of the plate's material.

    The strains at the surfaces are recorded if creep-fatigue can be worked out from them.
    """
    recorded = inputs.options if has_damage(inputs) and law is None else None
    if recorded and settings.sheet.tubes:
        # Damage starts at the drilled wall, which a tube's wall does not strengthen.
        tubes = settings.sheet.tubes.model_copy(update={"credit_wall": False})
        settings = replace(settings, sheet=settings.sheet.model_copy(update={"tubes": tubes}))
    sheet = at_design_temperature(settings.in_condition(condition), inputs.hottest)
    if in_3d:
        model, out_of_range = MeshModel.SOLID.value, []
        sizing = replace(settings.sizing(MeshModel.SOLID, condition), sheet=sheet)
    else:
        model, sizing = ESR_PLATE, None
        out_of_range = plate_out_of_range(sheet, plate_constants(sheet), MeshModel.RECOVERED_PLATE)

    log.info("%s: the history of load", model)
    cases = {case.name: case for case in inputs.cases}
    stages, meshes = passages(inputs.history, inputs.repeat), []
    for refinement, share in zip(refinements(settings), mesh_shares(settings), strict=True):
        with progress.step(share):
            vessel = InelasticVessel(sheet, refinement, sizing, law)
            meshes.append(vessel.history(cases, stages, recorded))
        if meshes[0].ending is not Ending.COMPLETE:
            _warn_of_ending(model, meshes[0], law)
            break
    history = ModelHistory(
        model,
        sheet,
        condition,
        settings.refinement,
        first=meshes[0],
        second=meshes[1] if meshes[1:] else None,
        out_of_range=tuple(out_of_range),
        further_cycles=inputs.repeat.count - inputs.repeat.solved if inputs.repeat else 0,
        user_law=None if law is None else type(law).__name__,
    )
    if (error := deflection_error(history)) is not None:
        warn_if_inaccurate({"deflection": error}, f"{model}, the history")
    if law is None and (doubt := law_doubt(inputs, history.first.exposures)):
        warn(doubt)
    return history


def deflection_error(history: ModelHistory) -> float | None:
    """Returns the relative error of the last deflection, if the second mesh reached the end."""
    first, second = history.first, history.second
    if second is None or second.ending is not Ending.COMPLETE:
        return None
    floor = 0.05 * max(abs(step.deflection) for step in first.steps)
    ends = first.steps[-1].deflection, second.steps[-1].deflection
    return float(relative_error(*ends, history.refinement, floor))


def warn_of_history(inputs: AssessmentInputs, law: MaterialLaw | None = None) -> None:
    """Warns of what creep-fatigue lacks, and of a heated load case that is held at part load."""
    needs = [need for need in creep_fatigue_needs(inputs) if need.check == Name.CREEP_FATIGUE]
    reasons = (lacking(inputs, need.part) for need in needs if law is None)
    for reason in dict.fromkeys(filter(None, reasons)):
        warn(f"Creep-fatigue is not assessed. {reason}")
    cases = {case.name: case for case in inputs.cases}
    for number, stage in enumerate(inputs.history, 1):
        if cases[stage.load_case].strained and stage.factor not in (0, 1) and stage.hold:
            warn(
                f"history.{number}.factor scales the rise in temperature with the pressures. To "
                "change the pressures alone, give that stage a load case of its own."
            )


def _warn_of_ending(model: str, history: MeshHistory, law: MaterialLaw | None) -> None:
    reached = "nothing was in equilibrium"
    if history.steps:
        last = history.steps[-1]
        reached = (
            "the last state in equilibrium is saved: "
            f"in stage {last.stage}, at {last.time:g} h, with "
            f"{last.tube_side_pressure:.4g} MPa on the tube side and "
            f"{last.shell_side_pressure:.4g} MPa on the shell side"
        )
    if history.ending is Ending.COLLAPSE:
        warn(f"{model}: the load goes past collapse, and {reached}.")
    elif law is None:
        warn(f"{model}: {reached}. {NOT_CONVERGED}")
    else:
        warn(f"{model}: {reached}. Either the plate collapses, or the law does not converge.")
