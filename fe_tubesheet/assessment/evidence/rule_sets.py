"""The calculations that a rule set makes of a load case, and the inputs that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...model.input.table import listed
from ...model.loading.loads import LoadCase
from ...model.options import Limits
from ...model.tubesheet import Tubesheet
from ...rules.calculation import Calculation
from ...rules.registry import RULE_SETS
from ...rules.rule_set import Job, RuleOptions
from ..basis.allowables import Allowables
from ..basis.load_cases import AssessedLoadCase
from ..basis.loosening import loosening
from ..basis.rating import at_design_temperature, rated


@dataclass(frozen=True)
class Rule:
    """A rule set, with the study's own inputs to it."""

    name: str
    options: RuleOptions
    design_bolt_load: float
    limits: Limits = field(default_factory=Limits)

    def calculations(self, sheet: Tubesheet, assessed_case: AssessedLoadCase) -> list[Calculation]:
        """Returns the case's calculation, and a second as a design case if it needs one."""
        allowables = Allowables.of(sheet, assessed_case)
        relaxed = RULE_SETS[self.name].relaxes(sheet) and assessed_case.case.operating
        found = [self._calculate(allowables, assessed_case.case, operating=relaxed)]
        if relaxed and assessed_case.needs_primary_checks:
            as_design = assessed_case.case.model_copy(update={"type": "design"})
            found.append(self._calculate(allowables, as_design, operating=False))
        return found

    def _calculate(self, allowables: Allowables, case: LoadCase, operating: bool) -> Calculation:
        sheet = rated(allowables, self.limits, operating)
        job = Job(sheet, case, self.options, self.design_bolt_load, loosening(allowables))
        return RULE_SETS[self.name].calculate(job)


def require_rule_inputs(
    sheet: Tubesheet,
    assessed_cases: Sequence[AssessedLoadCase],
    rules: Sequence[str],
    options: RuleOptions,
) -> None:
    """Raises an InputError that names every key which the rules need and lack."""
    # A table of design stress serves, if there is a temperature to look it up by.
    temperature = assessed_cases[0].design_temperature if assessed_cases else None
    is_tabled = sheet.material.varies("design_stress")
    is_heated = any(assessed_case.case.strained for assessed_case in assessed_cases)
    sheet = at_design_temperature(sheet, temperature)
    sentences = []
    for rule in rules:
        if keys := RULE_SETS[rule].missing(sheet, options, is_heated):
            sentences.append(f"{rule} needs {listed(list(dict.fromkeys(keys)))}.")
    if sentences and temperature is None and is_tabled:
        sentences.append("A table of design stress needs design.temperature, to look it up by.")
    if sentences:
        raise InputError("\n".join(sentences))
