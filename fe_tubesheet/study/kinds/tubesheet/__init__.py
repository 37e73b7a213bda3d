"""The `tubesheet` study: one plate by several models, side by side."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from .... import progress
from ....analyses.vessel.equivalent_plate import plate_constants, require_section_room, unstable
from ....analyses.vessel.perforated_plate import require_sector_room
from ....assessment.basis.assessment_inputs import AssessmentInputs
from ....assessment.evidence.missing_inputs import undescribed_kettle, undescribed_rear
from ....assessment.tubesheet import Findings, verdict_of_both
from ....assessment.verdict import Verdict
from ....errors import InputError, warn
from ....machine import require_memory
from ....model.input.table import FaultyKeyError
from ....model.materials.creep_fatigue import passages
from ....model.methods import MeshModel
from ....model.vessel.sides import SIDES
from ....pipeline.limits import add_limits
from ....pipeline.meshed import INELASTIC_SHARE, SheetRun, add_model
from ....pipeline.records.notes import assumed_temperature, assumptions, warn_of_uncredited
from ....pipeline.records.outcome import Outcome, Record
from ....pipeline.rules import add_rule
from ....pipeline.shakedown import add_shakedown
from .keys import TubesheetKeys
from .passes import pass_assumptions, pass_facts
from .sheet_inputs import inputs_by_sheet, mesh_run, require_inputs
from .size import causes_of_size, smaller_models


class TubesheetStudy(TubesheetKeys):
    def doubts(self) -> Iterator[str]:
        yield from super().doubts()
        yield from filter(
            None, [undescribed_kettle(self), None if self.rear else undescribed_rear(self)]
        )

    def check(self) -> Record:
        try:
            by_sheet = inputs_by_sheet(self)
        except FaultyKeyError:
            # The loads are unknown. That leaves what any load needs, unless a strength must be
            # looked up by their temperature.
            if not any(self.metal_of(part).by_temperature for part in ("plate", *SIDES, "tubes")):
                require_inputs(self, self, [])
            raise
        self._require_inputs(by_sheet)
        return self._facts(by_sheet)

    def forecast(self) -> Record:
        return self._facts(inputs_by_sheet(self))

    def causes_of_size(self) -> list[str]:
        return causes_of_size(self)

    def smaller_models(self) -> list[tuple[str, ...]]:
        return smaller_models(self)

    def _require_inputs(self, by_sheet: dict[str, AssessmentInputs]) -> None:
        """Refuses what either sheet lacks. What both lack is said once."""
        faults: dict[str, str] = {}
        for end, inputs in by_sheet.items():
            try:
                require_inputs(self, inputs.sheet, inputs.assessed_cases)
            except InputError as error:
                for line in str(error).splitlines():
                    faults.setdefault(line, line if end == "front" else f"At the rear: {line}")
        if faults:
            raise InputError("\n".join(faults.values()))

    def _facts(self, by_sheet: dict[str, AssessmentInputs]) -> Record:
        loaded = mesh_run(self, by_sheet["front"]).sheet
        facts: Record = {
            "holes": len(self.holes),
            **pass_facts(self),
            "symmetry": loaded.holes.symmetric(self.analysis.symmetry)[0].name,
            "ligament efficiency": round(self.pattern.efficiency, 4),
            "load cases": len(self.cases),
        }
        memory = 5e8
        for model in self.analysis.meshed:
            unknowns, needs = zip(*(self._size(b, model) for b in by_sheet.values()), strict=True)
            require_memory(sum(needs), f"{model} of both sheets")
            facts[f"unknowns, {model}"] = sum(unknowns)
            memory = max(memory, sum(needs))
        return facts | {"memory": memory}

    def _size(self, inputs: AssessmentInputs, model: MeshModel) -> tuple[int, float]:
        """The unknowns and the memory of one sheet."""
        run, condition = mesh_run(self, inputs), inputs.conditions[0]
        cases = [assessed_case.case for assessed_case in inputs.assessed_cases]
        inelastic = bool(self.history or self.limit_cases)
        if not model.has_real_holes:
            return require_section_room(
                run.in_condition(condition), cases, run.refinement, inelastic
            )
        is_plastic = bool(self.limit_cases or self.analysis.shakedown)
        yields = is_plastic or (inelastic and model is MeshModel.SOLID)
        sizing = run.sizing(model, condition)
        coupled = self.rear is not None
        return require_sector_room(sizing, cases, run.error_estimate, yields, coupled)

    def deck(self) -> Iterator[str]:
        from ....decks.calculix import deck, deck_of_both

        by_sheet = list(inputs_by_sheet(self).values())
        vessels = [mesh_run(self, b).solid(b.cases, b.conditions[0]) for b in by_sheet]
        cases = [inputs.cases for inputs in by_sheet]
        refinement = self.mesh.refinement
        if self.rear is None:
            stages = [each.stage for each in passages(self.history, self.repeat)]
            return deck(vessels[0], self.title, cases[0], stages, refinement)
        return deck_of_both(vessels, self.title, cases, refinement)

    def solve(self) -> Outcome:
        return self._outcome(with_sizes=True)

    def judge(self) -> Verdict:
        return self._outcome(with_sizes=False).verdict

    def _outcome(self, with_sizes: bool) -> Outcome:
        """A rule's rows have its required sizes, which take a hundred further calculations."""
        runs = {
            end: SheetRun(mesh_run(self, inputs), Findings(inputs), self._assumed(inputs))
            for end, inputs in inputs_by_sheet(self).items()
        }
        for model in self.analysis.models:
            if model in self.analysis.rules:
                for run in runs.values():
                    if with_sizes:
                        add_rule(model, run.findings, run.outcome)
                    else:
                        run.findings.add_rule(model)
            elif not self._is_left_out(MeshModel(model), runs.values()):
                add_model(list(runs.values()), MeshModel(model))
        front = runs["front"]
        solved = [case.name for case in front.findings.inputs.cases]
        self._add_inelastic(list(runs.values()), solved)

        if self.rear is None:
            outcome = replace(front.outcome, verdict=front.findings.verdict())
        else:
            outcome = Outcome(
                verdict=verdict_of_both({end: run.findings for end, run in runs.items()})
            )
            for end, run in runs.items():
                outcome.add(run.outcome, {"sheet": end})
        outcome.rows.sort(key=lambda row: solved.index(row["load_case"]))
        return outcome

    def _add_inelastic(self, runs: list[SheetRun], solved: list[str]) -> None:
        front, inputs = runs[0], runs[0].findings.inputs
        analyses = []
        if inputs.history:
            from ....pipeline.history import add_history  # the inelastic models are slow to load

            analyses.append(partial(add_history, front.mesh, front.findings, front.outcome))
        limit_cases = [case.name for case in self.limit_cases if case.name in solved]
        if limit_cases or inputs.collapse_cases:
            analyses.append(partial(add_limits, runs, limit_cases))
        if inputs.shakedown_cycles:
            analyses.append(partial(add_shakedown, runs))
        for analysis in analyses:
            with progress.stage(0.9 * INELASTIC_SHARE / len(analyses)):
                analysis()

    def _assumed(self, inputs: AssessmentInputs) -> Outcome:
        outcome = Outcome(assumptions=assumptions(inputs, self.analysis.rules))
        if self.design is None or self.design.temperature is None:
            outcome.assumptions += assumed_temperature(inputs)
        outcome.assumptions += pass_assumptions(inputs)
        warn_of_uncredited(inputs)
        return outcome

    def _is_left_out(self, model: MeshModel, runs: Iterable[SheetRun]) -> bool:
        """An isotropic plate that cannot exist is, if the study has another model."""
        if model is not MeshModel.ISOTROPIC_PLATE or len(self.analysis.models) == 1:
            return False
        for run in runs:
            for sheet in map(run.mesh.in_condition, run.findings.inputs.conditions):
                if reason := unstable(model, plate_constants(sheet), sheet):
                    warn(f"{reason} It is left out of the results.")
                    return True
        return False
