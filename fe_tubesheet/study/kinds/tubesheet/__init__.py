"""The `tubesheet` study: one tubesheet, analysed by several models side by side."""

from collections.abc import Iterator

from ....analyses.vessel.equivalent_plate import require_section_room
from ....analyses.vessel.perforated_plate import require_sector_room
from ....assessment.basis.assessment_inputs import AssessmentInputs
from ....assessment.evidence.missing_inputs import undescribed_kettle, undescribed_rear
from ....errors import InputError
from ....machine import require_memory
from ....model.input.table import FaultyKeyError
from ....model.materials.creep_fatigue import passages
from ....model.methods import MeshModel
from ....model.options import Assessment
from ....model.vessel.sides import SIDES
from ....pipeline.assessing import SheetVerdict, judge
from ....pipeline.records.outcome import Outcome, Record
from ....pipeline.tabulating import sheet_outcome
from .evidence import evidence
from .keys import TubesheetKeys
from .passes import pass_facts
from .sheet_inputs import inputs_by_sheet, mesh_settings, require_inputs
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
            # The loads are unknown, so only the inputs that every load needs can be checked. Even
            # those cannot if a strength depends on the loads' temperature.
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
        """Raises an InputError that names the inputs which either sheet lacks, each once."""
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
        loaded = mesh_settings(self, by_sheet["front"]).sheet
        facts: Record = {
            "holes": len(self.holes),
            **pass_facts(self),
            "symmetry": loaded.holes.symmetric(self.analysis.symmetry)[0].name,
            "ligament efficiency": round(self.pattern.efficiency, 4),
            "load cases": len(self.cases),
        }
        memory = 5e8
        for model in self.analysis.meshed:
            unknowns, needs = zip(
                *(self._size(inputs, model) for inputs in by_sheet.values()), strict=True
            )
            require_memory(sum(needs), f"{model} of both sheets")
            facts[f"unknowns, {model}"] = sum(unknowns)
            memory = max(memory, sum(needs))
        return facts | {"memory": memory}

    def _size(self, inputs: AssessmentInputs, model: MeshModel) -> tuple[int, float]:
        """Returns the number of unknowns of one sheet's model, and its memory [bytes]."""
        settings, condition = mesh_settings(self, inputs), inputs.conditions[0]
        cases = [assessed_case.case for assessed_case in inputs.assessed_cases]
        inelastic = bool(self.history or self.limit_cases)
        if not model.has_real_holes:
            return require_section_room(
                settings.in_condition(condition), cases, settings.refinement, inelastic
            )
        is_plastic = bool(self.limit_cases or self.analysis.shakedown)
        yields = is_plastic or (inelastic and model is MeshModel.SOLID)
        sizing = settings.sizing(model, condition)
        coupled = self.rear is not None
        return require_sector_room(sizing, cases, settings.error_estimate, yields, coupled)

    def deck(self) -> Iterator[str]:
        """Yields the text of a CalculiX deck of the 3D model, corroded if it has allowances."""
        from ....decks.calculix import deck, deck_of_both

        by_sheet = list(inputs_by_sheet(self).values())
        vessels = [
            mesh_settings(self, inputs).solid(inputs.cases, inputs.conditions[0])
            for inputs in by_sheet
        ]
        cases = [inputs.cases for inputs in by_sheet]
        refinement = self.mesh.refinement
        if self.rear is None:
            stages = [passage.stage for passage in passages(self.history, self.repeat)]
            return deck(vessels[0], self.title, cases[0], stages, refinement)
        return deck_of_both(vessels, self.title, cases, refinement)

    def assessment_inputs(self) -> AssessmentInputs:
        """Returns what the study asks to be assessed, for the public `assess`."""
        if self.rear is not None:
            raise InputError("Two unlike tubesheets are solved and assessed together, by run().")
        return inputs_by_sheet(self)["front"]

    def assessment_options(self) -> Assessment:
        """Returns the study's limits and classes of stress."""
        return Assessment(**{key: getattr(self.analysis, key) for key in Assessment.model_fields})

    def rule_names(self) -> list[str]:
        return self.analysis.rules

    def solve(self) -> Outcome:
        verdict = self.judge()
        return sheet_outcome(verdict, verdict.evidence)

    def judge(self) -> SheetVerdict:
        by_sheet = inputs_by_sheet(self)
        return judge(by_sheet, evidence(self, list(by_sheet.values())))
