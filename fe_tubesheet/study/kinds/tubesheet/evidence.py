"""Solves the models and the inelastic analyses that a `tubesheet` study asks for."""

from collections.abc import Iterator, Sequence

from .... import progress
from ....analyses.vessel.equivalent_plate import plate_constants, unstable
from ....assessment.basis.assessment_inputs import AssessmentInputs
from ....assessment.evidence.by_history import history_conditions
from ....errors import warn
from ....model.methods import MeshModel
from ....pipeline.assessing import Evidence
from ....pipeline.history import HistorySolution
from ....pipeline.inelastic_models import solve_model_history, warn_of_history
from ....pipeline.limits import limit_solution
from ....pipeline.meshes import SheetMesh
from ....pipeline.plastic_models import plastic_models
from ....pipeline.requirements import cases_to_solve
from ....pipeline.shakedown import shakedown_solution
from ....pipeline.solutions import solve_sheets
from .keys import TubesheetKeys
from .sheet_inputs import mesh_settings

# Shares of the work, for the time that is left.
SOLVING = 0.85  # the rest is for the checks, and for saving the results
INELASTIC = 0.8  # of that, in a study that has any such analysis
REAL_HOLES_OVER_PLATE = 20  # in an inelastic analysis


def evidence(study: TubesheetKeys, by_sheet: Sequence[AssessmentInputs]) -> list[Evidence]:
    """Returns the study's rules and elastic solutions in its order, and then the inelastic ones."""
    front = by_sheet[0]
    meshes = {
        model: [
            SheetMesh(mesh_settings(study, inputs), model, inputs.conditions[0], inputs.cases)
            for inputs in by_sheet
        ]
        for model in (*front.meshed, *plastic_models(front.meshed))
    }
    solved = [case.name for case in front.cases]
    limit_cases = [case.name for case in study.limit_cases if case.name in solved]
    asked = [front.history, limit_cases or front.collapse_cases, front.shakedown_cycles]
    inelastic = sum(map(bool, asked))

    works = [meshes[model][0].settings.work(model, front.conditions[0]) for model in front.meshed]
    shares = dict(zip(front.meshed, progress.shares(works), strict=True))
    found: list[Evidence] = []
    for name in study.analysis.models:
        if name in study.analysis.rules:
            found.append(name)
        elif not _is_left_out(study, meshes[MeshModel(name)], front):
            share = shares[MeshModel(name)] * (1 - INELASTIC if inelastic else 1)
            with progress.stage(SOLVING * share):
                required = list(map(cases_to_solve, by_sheet))
                found.append(solve_sheets(meshes[MeshModel(name)], required))

    share = SOLVING * INELASTIC / max(inelastic, 1)
    models = plastic_models(front.meshed)
    if front.history:
        found += _histories(study, front, share)
    if limit_cases or front.collapse_cases:
        for model in _in_stages(models, share):
            found.append(limit_solution(meshes[model], by_sheet, limit_cases))
    needs_diagram = True
    for model in _in_stages(models if front.shakedown_cycles else [], share):
        solution = shakedown_solution(meshes[model], by_sheet, needs_diagram, model == models[-1])
        needs_diagram &= not solution.has_diagram
        found.append(solution)
    return found


def _histories(
    study: TubesheetKeys, inputs: AssessmentInputs, share: float
) -> Iterator[HistorySolution]:
    """Yields the history by each model that can follow it, in each condition that needs it."""
    warn_of_history(inputs)
    models = [model for model in plastic_models(inputs.meshed) if model is not MeshModel.HYBRID]
    if not models:
        warn("A history needs an equivalent plate or solid_3d among analysis.models.")
    settings, conditions = mesh_settings(study, inputs), history_conditions(inputs)
    for condition in conditions:
        for model in _in_stages(models, share / len(conditions)):
            solved = solve_model_history(settings, model.has_real_holes, inputs, condition)
            yield HistorySolution(SheetMesh(settings, model, condition), inputs, solved)


def _in_stages(models: Sequence[MeshModel], share: float) -> Iterator[MeshModel]:
    """Yields each model within its own part of that share of the work."""
    works = [REAL_HOLES_OVER_PLATE if model.has_real_holes else 1 for model in models]
    for model, part in zip(models, progress.shares(works), strict=True):
        with progress.stage(share * part):
            yield model


def _is_left_out(
    study: TubesheetKeys, meshes: Sequence[SheetMesh], front: AssessmentInputs
) -> bool:
    """Whether the model is an isotropic plate that cannot exist, in a study that has another."""
    if meshes[0].model is not MeshModel.ISOTROPIC_PLATE or len(study.analysis.models) == 1:
        return False
    for mesh in meshes:
        for sheet in map(mesh.settings.in_condition, front.conditions):
            if reason := unstable(mesh.model, plate_constants(sheet), sheet):
                warn(f"{reason} It is left out of the results.")
                return True
    return False
