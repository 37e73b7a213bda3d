"""The limit analyses of a `tubesheet` study: its limit pressures, and its checks of collapse."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import progress
from ..analyses.accuracy import warn_if_inaccurate
from ..analyses.vessel.plastic.limit_load import Question, limit_loads
from ..analyses.vessel.plastic.strengths import Collapse, LimitLoad
from ..assessment.basis.allowables import Allowables
from ..assessment.basis.flow_strengths import (
    MARGIN,
    FlowStrengths,
    design_strengths,
    yield_strengths,
    yielding_parts,
)
from ..assessment.basis.load_cases import AssessedLoadCase
from ..assessment.modes.collapse import limit_check, with_smearing
from ..assessment.modes.floating_head import with_edge_pressure_at_limit
from ..calibration import SMEARING
from ..model.methods import MeshModel
from ..model.tubesheet import Tubesheet
from .meshed import SheetRun
from .plastic_models import PlasticModel, factor_error, mesh_shares, plastic_models, refinements
from .records.outcome import Record

ASSUMED = (
    "A limit analysis takes every metal as perfectly plastic, with small displacements, and raises "
    "all of a load case's pressures and bolt loads together. A limit pressure is at the yield "
    "stress, or at 1.5 S in a part that has none. The check of collapse is at 1.5 S."
)
OF_BUNDLE = (
    "In a limit analysis a tube holds its buckling or joint load as it gives way, and an expansion "
    "joint carries nothing. The elastic checks of the tubes and their joints still apply."
)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Asked:
    """One load case at one set of strengths. Each sequence has an entry for each sheet."""

    assessed_cases: Sequence[AssessedLoadCase]
    strengths: Sequence[FlowStrengths]
    required: float | None  # the factor that its check needs, if it has one
    is_listed: bool

    def question(self, is_shown: bool) -> Question:
        cases = [assessed_case.case for assessed_case in self.assessed_cases]
        return Question(cases, [each.strengths for each in self.strengths], is_shown)


def _asked(
    runs: Sequence[SheetRun], sheets: Sequence[Tubesheet], names: Sequence[str]
) -> Iterator[_Asked]:
    """The cases of these `names` have a limit pressure."""
    by_sheet = [run.findings.inputs for run in runs]
    limits = by_sheet[0].options.limits
    checked = [assessed_case.case.name for assessed_case in by_sheet[0].collapse_cases]
    for name in dict.fromkeys([*names, *checked]):
        assessed_cases = [
            next(d for d in inputs.assessed_cases if d.case.name == name) for inputs in by_sheet
        ]
        allowables = [
            Allowables.of(s, assessed_case)
            for s, assessed_case in zip(sheets, assessed_cases, strict=True)
        ]
        is_designed = all(each.primary("plate").stress for each in allowables)
        if is_designed:
            strengths = [design_strengths(each, limits) for each in allowables]
            yield _Asked(assessed_cases, strengths, MARGIN, False)
        if name in names or not is_designed:
            strengths = [
                yield_strengths(
                    own, limits, dict.fromkeys(yielding_parts(own.sheet), b.hottest), True
                )
                for own, b in zip(allowables, by_sheet, strict=True)
            ]
            yield _Asked(assessed_cases, strengths, None if is_designed else 1.0, name in names)


def add_limits(runs: Sequence[SheetRun], names: Sequence[str]) -> None:
    """In the corroded condition, which is the weaker, and with no cladding."""
    inputs = runs[0].findings.inputs
    sheets = [run.mesh.in_condition(inputs.conditions[0]).bare for run in runs]
    asked = [
        each
        for each in _asked(runs, sheets, names)
        if all("plate" in own.strengths.yield_stresses for own in each.strengths)
    ]
    models = plastic_models(inputs.meshed) if asked else []
    for model, share in zip(models, progress.shares([each.work for each in models]), strict=True):
        log.info("%s: the limit analysis", model.name)
        runs[0].outcome.assumptions.append(ASSUMED)
        if inputs.sheet.has_straight_tubes:
            runs[0].outcome.assumptions.append(OF_BUNDLE)
        with progress.step(share):
            _solve(runs, model, asked)


def _solve(runs: Sequence[SheetRun], model: PlasticModel, asked: Sequence[_Asked]) -> None:
    first, inputs = runs[0].mesh, runs[0].findings.inputs
    condition = inputs.conditions[0]
    models = [model.of_sheet(run.mesh, [], condition) for run in runs]
    out_of_range = tuple(dict.fromkeys(reason for each in models for reason in each.out_of_range))
    by_mesh = []
    for number, refinement in enumerate(refinements(first)):
        vessels = [each.meshed(each.sheet.bare, refinement).vessel for each in models]
        questions = [each.question(each.is_listed and not number) for each in asked]
        with progress.step(mesh_shares(first)[number]):
            by_mesh.append(limit_loads(vessels, questions))

    for each, *collapses in zip(asked, *by_mesh, strict=True):
        collapse = collapses[0]
        error = factor_error([own.factor for own in collapses], collapse.least, first.refinement)
        found = LimitLoad(
            model.name,
            each.assessed_cases[0].case,
            collapse.factor,
            error,
            out_of_range,
            collapse.flow,
        )
        if each.is_listed:
            _record(runs, found, collapse)
        if each.required:
            strengths = FlowStrengths.together(each.strengths)
            check = limit_check(inputs.sheet, found, strengths, each.required, condition)
            if model.elastic is not MeshModel.SOLID:
                check = with_smearing(check, SMEARING, model.beside_solid)
            at_rear = each.strengths[-1].strengths.yield_stress("plate") / each.required
            check = with_edge_pressure_at_limit(
                check, runs[-1].findings.inputs, found.case, at_rear
            )
            for run in runs:
                run.findings.checks.append(check)


def _record(runs: Sequence[SheetRun], found: LimitLoad, collapse: Collapse) -> None:
    case = found.case
    labels = {"load_case": case.name, "model": found.model}
    pressure = max(map(abs, case.pressures))
    row: Record = {"limit_pressure": found.factor * pressure, "limit_factor": found.factor}
    if found.error is not None:
        row["limit_pressure_error"] = found.error
        warn_if_inaccurate(
            {"limit_pressure": found.error}, f'{found.model}, load case "{case.name}"'
        )
    row |= {"mechanism": collapse.mechanism, "residual": collapse.residual}
    row["equilibrium_error"] = collapse.equilibrium_error
    for run, (factors, centre), field in zip(runs, collapse.curves, collapse.fields, strict=True):
        run.outcome.lists.setdefault("limits", []).append(labels | row)
        curve = {"pressure": np.append(0, factors * pressure), "deflection": np.append(0, centre)}
        run.outcome.extend("limit_curves", labels, curve)
        run.outcome.fields.append((labels | {"load_case": f"{case.name}, limit"}, field))
