"""The meshed models of a `tubesheet` study: solved in each condition, assessed and recorded."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import progress
from ..analyses.accuracy import second_refinement
from ..analyses.vessel.equivalent_plate import equivalent_plate, plate_constants
from ..analyses.vessel.loads.forces import require_vessel
from ..analyses.vessel.loads.heating import require_thermal
from ..analyses.vessel.loads.instants import skin_depth
from ..analyses.vessel.model import Vessel
from ..analyses.vessel.perforated_plate import (
    perforated_plate,
    require_sector_room,
    sector_vessel,
    sector_work,
)
from ..analyses.vessel.states import SheetModel, solve_model
from ..analyses.vessel.stresses import ModelStresses
from ..assessment.tubesheet import Findings
from ..meshing.sector import SectorSizing
from ..model.loading.loads import LoadCase
from ..model.loading.pass_loads import as_loaded
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition, in_condition, line_in_condition
from ..model.vessel.tube_credit import with_tube_walls
from .records.fatigue import add_fatigue, usage_of_elements, worst_at_each_place
from .records.governing import add_governing
from .records.outcome import Outcome, Record, row_of
from .records.rows import PlateResult, plate_results

# Of the new condition and of the cases that the assessment adds. They are saved under names of
# their own, so that the others keep one record for each place in each of the study's cases.
ADDED_LISTS = ("ligaments", "radial", "lines", "tubes", "hot_spots")
WORK_OF_PLATE = 10_000

INELASTIC_SHARE = 0.8  # of the work of a study that has any such analysis

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class MeshRun:
    """A tubesheet with its allowances, and how it is to be meshed."""

    sheet: Tubesheet
    options: Assessment
    symmetry: Symmetry
    refinement: float
    error_estimate: bool
    real_rings: int | None = None  # of a hybrid

    def in_condition(self, condition: Condition) -> Tubesheet:
        """As it is meshed."""
        return with_tube_walls(in_condition(self.sheet, condition))

    def sizing(self, model: MeshModel, condition: Condition) -> SectorSizing:
        rings = self.real_rings if model is MeshModel.HYBRID else None
        return SectorSizing(self.in_condition(condition), self.refinement, self.symmetry, rings)

    def work(self, model: MeshModel, condition: Condition) -> float:
        """The time that it takes, in unknowns of a 3D model."""
        if not model.has_real_holes:
            return WORK_OF_PLATE * self.refinement**2
        refinements = [self.refinement, second_refinement(self.refinement)]
        sizing = self.sizing(model, condition)
        return sum(sector_work(sizing, each) for each in refinements[: 1 + self.error_estimate])

    def solid(self, cases: Sequence[LoadCase], condition: Condition) -> Vessel:
        """The 3D model, meshed and not solved."""
        sizing = self.sizing(MeshModel.SOLID, condition)
        require_vessel(sizing.sheet, list(cases))
        require_thermal(sizing.sheet, cases)
        require_sector_room(sizing, cases, False)
        return sector_vessel(replace(sizing, skin=skin_depth(sizing.sheet, cases)))

    def model(
        self, model: MeshModel, cases: Sequence[LoadCase], condition: Condition
    ) -> SheetModel:
        lines = tuple(line_in_condition(self.sheet, condition, line) for line in self.options.lines)
        options = self.options.model_copy(update={"lines": lines})
        sheet = as_loaded(self.in_condition(condition), cases)
        if model.has_real_holes:
            sizing = replace(self.sizing(model, condition), sheet=sheet)
            return perforated_plate(sizing, cases, options, self.error_estimate)
        log.info("%s: solving", model)
        return equivalent_plate(sheet, cases, model, options, self.symmetry, self.refinement)

    def stresses(
        self, model: MeshModel, cases: Sequence[LoadCase], condition: Condition
    ) -> ModelStresses:
        """Of this sheet alone, whose other end is its mirror image."""
        sheet = self.model(model, cases, condition)
        shown = [case.name for case in cases]
        return solve_model([sheet], self.refinement, self.error_estimate, shown)[0]


@dataclass(frozen=True)
class SheetRun:
    """One of the exchanger's sheets: how it is meshed, and what is found and recorded of it."""

    mesh: MeshRun
    findings: Findings
    outcome: Outcome


def add_model(runs: Sequence[SheetRun], model: MeshModel) -> None:
    """Of one sheet, or of two that are solved together."""
    first, inputs = runs[0].mesh, runs[0].findings.inputs
    works = [first.work(each, inputs.conditions[0]) for each in inputs.meshed]
    share = progress.shares(works)[inputs.meshed.index(model)] / len(inputs.conditions)
    if inputs.history or inputs.limit_cases or inputs.shakedown:
        share *= 1 - INELASTIC_SHARE
    for number, condition in enumerate(inputs.conditions):
        sheets = [
            run.mesh.model(
                model,
                [assessed_case.case for assessed_case in run.findings.inputs.assessed_cases],
                condition,
            )
            for run in runs
        ]
        shown = [
            assessed_case.case.name
            for assessed_case in inputs.assessed_cases
            if assessed_case.listed and number == 0
        ]
        # A tenth of the plan is left for saving the results.
        with progress.stage(0.85 * share):
            solved = solve_model(sheets, first.refinement, first.error_estimate, shown)
        with progress.stage(0.05 * share):
            for run, stresses in zip(runs, solved, strict=True):
                _record(run, stresses, condition, is_first=number == 0)


def _record(run: SheetRun, stresses: ModelStresses, condition: Condition, is_first: bool) -> None:
    """The rows and the fields are those of the first condition, and of the study's own cases."""
    outcome, assessed_cases = run.outcome, run.findings.inputs.assessed_cases
    assessed = run.findings.add_mesh(stresses, condition)
    usages = worst_at_each_place(run.findings.add_cycles(stresses, condition))
    add_fatigue(stresses, usages, None if is_first else condition, outcome)
    if is_first:
        add_governing(stresses, assessed, outcome)
    for assessed_case, result in zip(
        assessed_cases, plate_results(stresses, assessed), strict=True
    ):
        labels = {"load_case": result.load_case, "model": result.model}
        is_added = not (is_first and assessed_case.listed)
        for name, columns in result.lists.items():
            if not is_added:
                outcome.extend(name, labels, columns)
            elif name in ADDED_LISTS:
                outcome.extend(f"{name}_added", labels | {"condition": condition}, columns)
        if not is_added:
            outcome.rows.append(labels | _row(run.mesh, stresses, result))
            for step, (time, field) in enumerate(result.fields.items(), 1):
                instant = {} if time is None else {"step": step, "time": time}
                shown = usage_of_elements(stresses, usages, field) if usages else field
                outcome.fields.append((labels | instant, shown))


def _row(run: MeshRun, stresses: ModelStresses, result: PlateResult) -> Record:
    sheet, model = stresses.sheet, stresses.model
    row = {"holes": len(sheet.holes)} | row_of(result)
    row["intensity"] = run.options.intensity
    row["through_thickness_bending"] = run.options.through_thickness_bending
    if model.has_real_holes:
        return row | {"symmetry": sheet.holes.symmetric(run.symmetry)[0].name}
    constants = plate_constants(sheet)
    row |= {"constants": constants.source, "e_ratio": constants.e_ratio, "nu_eff": constants.nu}
    if model is not MeshModel.ISOTROPIC_PLATE:
        row |= {"ez_ratio": constants.ez_ratio, "gz_ratio": constants.gz_ratio}
    return row
