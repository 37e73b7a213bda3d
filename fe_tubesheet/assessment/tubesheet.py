"""The verdict on a tubesheet, from the checks of its models, code rules and closed forms."""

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
    """A calculation sheet: one code rule, applied to one load case in one condition."""

    assessed_case: AssessedLoadCase
    condition: Condition
    calculation: Calculation
    as_design: bool  # whether it is an operating case's second calculation, as a design case


@dataclass
class Findings:
    """The checks of one tubesheet, collected as each model's results are added."""

    inputs: AssessmentInputs
    checks: list[Check] = field(default_factory=list)
    models: set[str] = field(default_factory=set)  # the models that are within their range
    lines: set[str] = field(default_factory=set)  # the user's lines that those models evaluate
    # For each of those models that is meshed: the condition and the load cases of each solve.
    solved: dict[str, list[tuple[Condition, set[str]]]] = field(default_factory=dict)

    def add_rule(self, name: str) -> list[RuleSheet]:
        """Adds a code rule's checks, and returns its calculation for each case and condition."""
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
        """Adds a meshed model's checks in one condition, and returns them by load case.

        The solved cases must be among `inputs.assessed_cases`.
        """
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
        """Adds the checks of the load cycles, and returns the fatigue usage at each place.

        Nothing is added unless the model was solved for every assessed load case.
        """
        is_whole = len(stresses.mesh.cases) == len(self.inputs.assessed_cases)
        if not (self.inputs.cycles and is_whole):
            return []
        usages, checks = assess_cycles(stresses, self.inputs, condition)
        self.checks += checks
        return usages

    def verdict(self) -> Verdict:
        return decide(*self.needed_and_made(), self.inputs.waivers, self.inputs.asks_for_verdict)

    def needed_and_made(self) -> tuple[list[Need], list[Check]]:
        """Returns the checks that the tubesheet needs, and the checks that were made."""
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
        # A check by a formula or by a model within its range is needed too, so that an open one
        # cannot be set aside.
        raised = by_formula + [check for check in self.checks if check.model in self.models]
        needed = needs(inputs) + [need for check in raised for need in check.covers]
        return needed, made


def verdict_of_both(sheets: Mapping[str, Findings]) -> Verdict:
    """Returns one verdict on both tubesheets, each of which needs its own checks."""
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
