"""The inputs of a tubesheet's assessment."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from ...model.loading.loads import LoadCase, Stage
from ...model.materials.creep_fatigue import Repeat
from ...model.materials.fatigue import LoadCycle, occurrences
from ...model.methods import MeshModel
from ...model.options import Assessment, Waiver
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition, conditions
from ...rules.rule_set import RuleOptions
from ...rules.shared.gasket import bolt_load_is_known, bolts_bend_plate
from ..evidence.rule_sets import Rule
from .allowables import metal_parts
from .both_ends import borrowed_cases
from .load_cases import (
    AssessedLoadCase,
    bolted_cases,
    design_bolt_load,
    listed_cases,
    with_free_name,
)

ALL_CYCLES = "all cycles together"


@dataclass(frozen=True)
class AssessmentInputs:
    """One tubesheet, with the loads, the options and the waivers that it is judged by."""

    sheet: Tubesheet
    cases: tuple[LoadCase, ...]
    unsolved: dict[str, str] = field(default_factory=dict)  # further cases, and what each lacks
    design_temperature: float | None = None
    has_design_temperature: bool = False  # whether it is given, and not the hottest of the cases
    options: Assessment = field(default_factory=Assessment)
    meshed: tuple[MeshModel, ...] = ()
    rule_options: RuleOptions = field(default_factory=RuleOptions)
    added_cases: tuple[LoadCase, ...] = ()  # further combinations of [design], with no rows
    cycles: tuple[LoadCycle, ...] = ()
    history: tuple[Stage, ...] = ()
    repeat: Repeat | None = None
    limit_cases: tuple[LoadCase, ...] = ()  # whose limit pressure must be found
    shakedown: bool = False
    waivers: tuple[Waiver, ...] = ()
    other_end: "AssessmentInputs | None" = (
        None  # if the study describes the exchanger's second sheet
    )
    is_rear: bool = False
    unlike: str | None = None  # what differs there, of what a rule for like sheets rests on

    @property
    def conditions(self) -> list[Condition]:
        """The conditions to assess. Two sheets corrode together, even if one has no allowance."""
        of_sheet = conditions(self.sheet)
        return max(of_sheet, self.other_end.conditions, key=len) if self.other_end else of_sheet

    @cached_property
    def assessed_cases(self) -> list[AssessedLoadCase]:
        """The study's load cases, followed by those that the assessment adds."""
        listed = listed_cases(self.cases, self.design_temperature)
        added = bolted_cases(self.sheet, listed)
        further = [with_free_name(case, [*listed, *added]) for case in self.added_cases]
        if further:
            together = listed_cases([*self.cases, *further], self.design_temperature)
            added += [
                replace(assessed_case, listed=False) for assessed_case in together[len(listed) :]
            ]
        if self.other_end:  # the two are solved together, in the same load cases
            added += borrowed_cases(self.sheet, listed + added, self.other_end.assessed_cases)
        return listed + added

    @property
    def listed_cases(self) -> list[AssessedLoadCase]:
        """The assessed cases that the study lists, without those that the assessment adds."""
        return [case for case in self.assessed_cases if case.listed]

    def assessed_case(self, name: str) -> AssessedLoadCase:
        """Returns the one of the `assessed_cases` that has this name."""
        return next(assessed for assessed in self.assessed_cases if assessed.case.name == name)

    def rule(self, name: str) -> Rule:
        """Returns the named rule set, with this study's inputs to it."""
        bolts = design_bolt_load(self.sheet, self.assessed_cases)
        return Rule(name, self.rule_options, bolts, self.options.limits)

    @property
    def collapse_cases(self) -> list[AssessedLoadCase]:
        """The load cases that need a limit analysis. There are none without `limit_cases`.

        Besides those, they are the added cases that have pressure, or all if bolts bend the plate.
        """
        names = {case.name for case in self.limit_cases}
        is_bolted = bolts_bend_plate(self.sheet) and bolt_load_is_known(self.sheet)
        if not names:
            return []
        return [
            assessed_case
            for assessed_case in self.assessed_cases
            if assessed_case.case.name in names
            or is_bolted
            or (any(assessed_case.case.pressures) and not assessed_case.listed)
        ]

    @property
    def shakedown_cycles(self) -> dict[str, tuple[LoadCycle, ...]]:
        """The groups of cycles that must shake down, by name.

        Each cycle is one group, and all together are another, since one residual stress must serve
        for them all.
        """
        if not self.shakedown:
            return {}
        groups: dict[str, tuple[LoadCycle, ...]] = {cycle.name: (cycle,) for cycle in self.cycles}
        return groups | {ALL_CYCLES: self.cycles} if len(self.cycles) > 1 else groups

    @property
    def cycles_are_heated(self) -> bool:
        states = occurrences(self.cycles)
        return any(case.strained and case.name in states for case in self.cases)

    @property
    def hottest(self) -> float | None:
        """The highest of the design temperature and the load cases' temperatures [°C]."""
        given = [assessed_case.design_temperature for assessed_case in self.assessed_cases]
        return max((value for value in given if value is not None), default=None)

    @property
    def asks_for_verdict(self) -> bool:
        """Whether the study gives an allowable, a waiver, cycles or creep-fatigue curves.

        In a study with a pressure test, a yield stress counts as an allowable.
        """
        metals = [self.sheet.metal_of(part) for part in metal_parts(self.sheet)]
        tested = any(case.type == "test" for case in self.cases)
        has_curves = any(metal.creep_fatigue for metal in metals)
        return bool(self.waivers or self.cycles or has_curves) or any(
            metal.has("design_stress") or metal.design_stress_cold or (tested and metal.first_yield)
            for metal in metals
        )
