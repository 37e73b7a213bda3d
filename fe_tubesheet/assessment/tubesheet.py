"""The verdict on a tubesheet: what it needs, against what its models and the closed forms give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..analyses.vessel.stresses import ModelStresses
from ..model.vessel.corrosion import Condition, in_condition
from ..rules.calculation import Calculation
from ..rules.registry import RULE_SETS
from .basis.allowables import Allowables
from .basis.assessment_inputs import AssessmentInputs
from .basis.load_cases import AssessedLoadCase
from .basis.plate_error import is_closest
from .checks import Check, Need
from .evidence.by_cycles import assess_cycles
from .evidence.by_mesh import CheckedCase, assess_model, lost_line_checks
from .evidence.by_rule import layout_out_of_range, rule_checks
from .evidence.grooves import with_groove_required
from .evidence.heaviest_bolts import with_room_for_bolts
from .evidence.missing_inputs import undescribed_parts, with_inputs_missing
from .evidence.passes import unused_passes
from .evidence.uhx_buckling import buckling_factors
from .evidence.unsolved import unsolved_cases
from .evidence.unused_inputs import (
    unconfirmed_layout,
    undesigned_loads,
    unplaced_lines,
    untaken_tables,
    unused_keys,
    unusual_materials,
)
from .life.fatigue import PlaceUsage
from .modes.collapse import with_bending_settled
from .modes.floating_head import floating_sheet_checks, with_edge_pressure
from .modes.registry import FAILURE_MODES
from .needs import needs
from .verdict import Verdict, decide


@dataclass(frozen=True)
class RuleSheet:
    """One calculation by a rule."""

    assessed_case: AssessedLoadCase
    condition: Condition
    calculation: Calculation
    as_design: bool  # whether it is the second one of an operating case


@dataclass
class Findings:
    """What the models give, as each is added."""

    inputs: AssessmentInputs
    checks: list[Check] = field(default_factory=list)
    models: set[str] = field(default_factory=set)  # those that were within their range
    lines: set[str] = field(default_factory=set)  # the user's lines that those models read
    # For each mesh among them: the load cases that were solved together, and their condition.
    solved: dict[str, list[tuple[Condition, set[str]]]] = field(default_factory=dict)

    def add_rule(self, name: str) -> list[RuleSheet]:
        rule, sheets = self.inputs.rule(name), []
        for condition in self.inputs.conditions:
            sheet = in_condition(self.inputs.sheet, condition)
            for assessed_case in self.inputs.assessed_cases:
                allowables = Allowables.of(sheet, assessed_case)
                for number, calculation in enumerate(rule.calculations(sheet, assessed_case)):
                    if calculation.takes_like_sheets and self.inputs.unlike:
                        calculation.outside(
                            f"{RULE_SETS[name].title} takes two like tubesheets, and the rear's "
                            f"{self.inputs.unlike} differs. Use a finite-element model."
                        )
                    self.checks += rule_checks(rule.name, calculation, allowables, condition)
                    sheets.append(
                        RuleSheet(assessed_case, condition, calculation, as_design=bool(number))
                    )
        outside = any(each.calculation.out_of_range for each in sheets)
        if not (outside or layout_out_of_range(self.inputs.sheet)):
            self.models.add(rule.name)
        return sheets

    def add_mesh(self, stresses: ModelStresses, condition: Condition) -> list[CheckedCase]:
        """Its cases are those of the inputs's assessed_cases."""
        inputs = self.inputs
        closest = is_closest(stresses.model, inputs.meshed)
        sheet = in_condition(inputs.sheet, condition)
        factors = (
            {}
            if inputs.unlike
            else buckling_factors(inputs.rule("uhx"), sheet, inputs.assessed_cases)
        )
        assessed = assess_model(
            stresses,
            [inputs.assessed_case(solved.case.name) for solved in stresses.mesh.cases],
            condition,
            inputs.options,
            closest,
            inputs.cycles,
            factors,
        )
        for case in assessed:
            self.checks += [
                with_edge_pressure(c, inputs, case.assessed_case.case) for c in case.checks
            ]
        self.checks += lost_line_checks(stresses, condition)
        if not stresses.out_of_range:
            names = {solved.case.name for solved in stresses.mesh.cases}
            self.solved.setdefault(stresses.model, []).append((condition, names))
            self.models.add(stresses.model)
            self.lines |= {line.name for line in stresses.mesh.lines if line.from_user}
        return assessed

    def add_cycles(self, stresses: ModelStresses, condition: Condition) -> list[PlaceUsage]:
        is_whole = len(stresses.mesh.cases) == len(self.inputs.assessed_cases)
        if not (self.inputs.cycles and is_whole):
            return []
        usages, checks = assess_cycles(stresses, self.inputs, condition)
        self.checks += checks
        return usages

    def verdict(self) -> Verdict:
        return decide(*self.needed_and_made(), self.inputs.waivers, self.inputs.asks_for_verdict)

    def needed_and_made(self) -> tuple[list[Need], list[Check]]:
        inputs = self.inputs
        by_formula = list(formula_checks(inputs))
        by_models = with_room_for_bolts(with_inputs_missing(self.checks, inputs), inputs)
        by_models = with_bending_settled(by_models, bool(inputs.limit_cases))
        made = [
            *with_groove_required(by_models, inputs),
            *with_inputs_missing(by_formula, inputs),
            *undescribed_parts(inputs),
            *undesigned_loads(inputs),
            *unsolved_cases(inputs, self.solved),
            *floating_sheet_checks(inputs),
            *unplaced_lines(inputs, self.lines),
            *unused_keys(inputs, self.models),
            *unused_passes(inputs.sheet, inputs.cases),
            *untaken_tables(inputs),
            *unconfirmed_layout(inputs.sheet),
            *unusual_materials(inputs.sheet),
        ]
        # A check that a model within its range has made is needed too, so that no doubt is lost.
        raised = by_formula + [check for check in self.checks if check.model in self.models]
        needed = needs(inputs) + [need for check in raised for need in check.covers]
        return needed, made


def verdict_of_both(sheets: Mapping[str, Findings]) -> Verdict:
    """One verdict, in which each sheet has needs of its own."""
    needed: list[Need] = []
    made: list[Check] = []
    for name, findings in sheets.items():
        own_needs, checks = findings.needed_and_made()
        needed += [replace(need, sheet=name) for need in own_needs]
        for check in checks:
            covers = tuple(replace(need, sheet=name) for need in check.covers)
            made.append(replace(check, subject=replace(check.subject, sheet=name), covers=covers))
    by_sheet = [findings.inputs for findings in sheets.values()]
    return decide(needed, made, by_sheet[0].waivers, any(b.asks_for_verdict for b in by_sheet))


def formula_checks(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields the closed-form checks of every failure mode, which need no model."""
    for mode in FAILURE_MODES:
        yield from mode.of_study(inputs)
    for condition in inputs.conditions:
        sheet = in_condition(inputs.sheet, condition)
        for assessed_case in inputs.listed_cases:
            allowables = Allowables.of(sheet, assessed_case)
            for mode in FAILURE_MODES:
                yield from mode.by_formula(inputs, allowables, condition)
