"""The verdict on a tubesheet: what it needs, against what its models and the closed forms give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..analyses.vessel.stresses import ModelStresses
from ..model.vessel.corrosion import Condition, in_condition
from ..rules.calculation import Calculation
from ..rules.registry import RULE_SETS
from .basis.allowables import Allowables
from .basis.brief import Brief
from .basis.duties import Duty
from .basis.plate_error import is_closest
from .checks import Check, Need
from .evidence.by_cycles import assess_cycles
from .evidence.by_mesh import AssessedCase, assess_model, lost_line_checks
from .evidence.by_rule import layout_out_of_range, rule_checks
from .evidence.grooves import with_groove_required
from .evidence.heaviest_bolts import with_room_for_bolts
from .evidence.inputs import (
    unconfirmed_layout,
    undesigned_loads,
    unplaced_lines,
    untaken_tables,
    unused_keys,
    unusual_materials,
)
from .evidence.missing_inputs import undescribed_parts, with_inputs_missing
from .evidence.passes import unused_passes
from .evidence.uhx_buckling import buckling_factors
from .life.fatigue import PlaceUsage
from .modes.collapse import with_bending_settled
from .modes.cylinders import corrosion_checks, cylinder_formula_checks, shell_end_load_checks
from .modes.floating_head import floating_sheet_checks, is_immersed, with_edge_pressure
from .modes.gasket import gasket_checks
from .modes.joints import u_tube_joint_checks
from .modes.tubes import tube_formula_checks
from .needs import needs
from .verdict import Verdict, decide


@dataclass(frozen=True)
class RuleSheet:
    """One calculation by a rule."""

    duty: Duty
    condition: Condition
    calculation: Calculation
    as_design: bool  # whether it is the second one of an operating case


@dataclass
class Findings:
    """What the models give, as each is added."""

    brief: Brief
    checks: list[Check] = field(default_factory=list)
    models: set[str] = field(default_factory=set)  # those that were within their range
    lines: set[str] = field(default_factory=set)  # the user's lines that those models read

    def add_rule(self, name: str) -> list[RuleSheet]:
        rule, sheets = self.brief.rule(name), []
        for condition in self.brief.conditions:
            sheet = in_condition(self.brief.sheet, condition)
            for duty in self.brief.duties:
                allowables = Allowables.of(sheet, duty)
                for number, calculation in enumerate(rule.calculations(sheet, duty)):
                    if calculation.takes_like_sheets and self.brief.unlike:
                        calculation.outside(
                            f"{RULE_SETS[name].title} takes two like tubesheets, and the rear's "
                            f"{self.brief.unlike} differs. Use a finite-element model."
                        )
                    self.checks += rule_checks(rule.name, calculation, allowables, condition)
                    sheets.append(RuleSheet(duty, condition, calculation, as_design=bool(number)))
        outside = any(each.calculation.out_of_range for each in sheets)
        if not (outside or layout_out_of_range(self.brief.sheet)):
            self.models.add(rule.name)
        return sheets

    def add_mesh(self, stresses: ModelStresses, condition: Condition) -> list[AssessedCase]:
        """Its cases are those of the brief's duties."""
        brief = self.brief
        closest = is_closest(stresses.model, brief.meshed)
        sheet = in_condition(brief.sheet, condition)
        factors = {} if brief.unlike else buckling_factors(brief.rule("uhx"), sheet, brief.duties)
        assessed = assess_model(
            stresses, brief.duties, condition, brief.options, closest, brief.cycles, factors
        )
        for case in assessed:
            self.checks += [with_edge_pressure(c, brief, case.duty.case) for c in case.checks]
        self.checks += lost_line_checks(stresses, condition)
        if not stresses.out_of_range:
            self.models.add(stresses.model)
            self.lines |= {line.name for line in stresses.mesh.lines if line.from_user}
        return assessed

    def add_cycles(self, stresses: ModelStresses, condition: Condition) -> list[PlaceUsage]:
        if not self.brief.cycles:
            return []
        usages, checks = assess_cycles(stresses, self.brief, condition)
        self.checks += checks
        return usages

    def verdict(self) -> Verdict:
        return decide(*self.needed_and_made(), self.brief.waivers, self.brief.asks_for_verdict)

    def needed_and_made(self) -> tuple[list[Need], list[Check]]:
        brief = self.brief
        by_formula = list(formula_checks(brief))
        by_models = with_room_for_bolts(with_inputs_missing(self.checks, brief), brief)
        by_models = with_bending_settled(by_models, bool(brief.limit_cases))
        made = [
            *with_groove_required(by_models, brief),
            *with_inputs_missing(by_formula, brief),
            *undescribed_parts(brief),
            *undesigned_loads(brief),
            *floating_sheet_checks(brief),
            *unplaced_lines(brief, self.lines),
            *unused_keys(brief, self.models),
            *unused_passes(brief.sheet, brief.cases),
            *untaken_tables(brief),
            *unconfirmed_layout(brief.sheet),
            *unusual_materials(brief.sheet),
        ]
        # A check that a model within its range has made is needed too, so that no doubt is lost.
        raised = by_formula + [check for check in self.checks if check.model in self.models]
        needed = needs(brief) + [need for check in raised for need in check.covers]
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
    briefs = [findings.brief for findings in sheets.values()]
    return decide(needed, made, briefs[0].waivers, any(b.asks_for_verdict for b in briefs))


def formula_checks(brief: Brief) -> Iterator[Check]:
    listed = [duty for duty in brief.duties if duty.listed]
    limits = brief.options.limits
    yield from corrosion_checks(brief.sheet)
    yield from gasket_checks(brief.sheet, listed, brief.conditions[0], is_immersed(brief))
    for condition in brief.conditions:
        sheet = in_condition(brief.sheet, condition)
        for duty in listed:
            allowables = Allowables.of(sheet, duty)
            yield from cylinder_formula_checks(allowables, condition, limits, is_immersed(brief))
            if not brief.is_rear:  # whose shell is a backing ring or a packing
                yield from shell_end_load_checks(allowables, condition, limits)
            yield from tube_formula_checks(allowables, condition, limits)
            yield from u_tube_joint_checks(allowables, condition, limits)
