"""The strengths that a limit or a shakedown analysis gives each part."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...analyses.vessel.plastic.strengths import STRUTS, Strengths
from ...calibration import NEGLIGIBLE_STRUT_WORK
from ...model.materials.material import Material
from ...model.options import Limits
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import MetalPart
from ...parts.tubes import Bundle
from ...rules.calculation import Assurance
from ...rules.codes.uhx_tubes import MOST_SAFETY
from ...rules.shared.shell import weld_share
from ..checks import Check, Status
from ..modes.cylinders import shell_push_limit
from ..modes.joints import joint_strengths
from ..modes.tube_buckling import buckling_limits, slenderness_of
from .allowables import Allowables
from .load_cases import Category

MARGIN = 1.5  # a design case must be carried this many times, at this many design stresses


@dataclass(frozen=True)
class FlowStrengths:
    """The parts' strengths for a plastic analysis, with the reasons to doubt them.

    `lacking` says why a part never gives way, and `floors` why one may be stronger than this.
    """

    strengths: Strengths
    lacking: tuple[str, ...] = ()
    floors: tuple[str, ...] = ()
    doubt: str | None = None

    @classmethod
    def together(cls, sheets: Sequence["FlowStrengths"]) -> "FlowStrengths":
        """Returns the front sheet's strengths, with the doubts about either sheet."""
        lacking = tuple(reason for sheet in sheets for reason in sheet.lacking)
        floors = tuple(dict.fromkeys(reason for sheet in sheets for reason in sheet.floors))
        doubt = next(filter(None, (sheet.doubt for sheet in sheets)), None)
        return cls(sheets[0].strengths, lacking, floors, doubt)

    def qualified(self, check: Check, flow: Mapping[str, float]) -> Check:
        """Returns the check, left open if its result rests on a strength that is not known.

        A failure is not certain if a part gave way that may be stronger than it was taken to be.
        """
        in_struts = sum(flow.get(name, 0.0) for name in STRUTS)
        if check.status is Status.FAILED and self.floors and in_struts > NEGLIGIBLE_STRUT_WORK:
            reason = (
                f"It rests on the least that the tubes and the shell carry. {' '.join(self.floors)}"
            )
            return replace(check, status=Status.NOT_ASSESSED, reason=reason)
        return check.downgraded_if(
            next(iter(self.lacking), None), Status.NOT_ASSESSED
        ).downgraded_if(self.doubt)


@dataclass
class _Notes:
    lacking: list[str] = field(default_factory=list)
    floors: list[str] = field(default_factory=list)

    def sure_share(self, assurance: Assurance | None) -> float:
        if assurance is None:
            return 1.0
        self.floors.append(assurance.remedy)
        return assurance.share


def yielding_parts(sheet: Tubesheet) -> list[MetalPart]:
    parts: list[MetalPart] = ["plate", *sheet.cylinders]
    return [*parts, "tubes"] if sheet.has_straight_tubes else parts


def _share_of_allowable(allowables: Allowables, limits: Limits) -> float:
    """Returns the factor by which the study's own limits on primary stress scale it."""
    if allowables.assessed_case.category is Category.TEST:
        return min(limits.test_pm, limits.test_pm_pb / 1.5)
    return min(limits.pm, limits.pm_pb / 1.5)


def design_strengths(allowables: Allowables, limits: Limits) -> FlowStrengths:
    """Returns strengths of 1.5 times what the elastic checks allow each part."""
    notes, stresses = _Notes(), {}
    for part in yielding_parts(allowables.sheet):
        allowable = allowables.primary(part)
        if allowable.stress:
            stresses[str(part)] = (
                MARGIN * _share_of_allowable(allowables, limits) * allowable.stress
            )
        else:
            notes.lacking.append(f"The {part} has no strength. {allowable.lacking}")
    strengths = _with_bundle(Strengths(stresses, MARGIN), allowables, limits, MARGIN, notes)
    doubts = (allowables.primary(part).doubt for part in yielding_parts(allowables.sheet))
    doubt = allowables.doubt or next(filter(None, doubts), None)
    return FlowStrengths(strengths, tuple(notes.lacking), tuple(notes.floors), doubt)


def _first_yield(metal: Material, temperature: float | None) -> float | None:
    """Returns the plastic law's first yield stress, or the tabled one if that is lower [MPa]."""
    law = metal.plasticity
    hottest = math.inf if temperature is None else temperature
    stresses = [law.yield_up_to(hottest) if law else None]
    if metal.varies("yield_stress") or not metal.plasticity:
        stresses.append(metal.yield_at(temperature))
    return min(filter(None, stresses), default=None)


def yield_strengths(
    allowables: Allowables,
    limits: Limits,
    temperatures: dict[MetalPart, float | None],
    or_design: bool,
) -> FlowStrengths:
    """Returns each part's yield stress. With `or_design`, one that has none takes 1.5 S."""
    sheet, notes, stresses = allowables.sheet, _Notes(), {}
    for part in yielding_parts(sheet):
        stress = _first_yield(sheet.metal_of(part), temperatures[part])
        if stress is None and or_design and (allowed := allowables.primary(part).stress):
            stress = MARGIN * allowed
        if stress:
            stresses[str(part)] = stress
        else:
            key = sheet.material_key(part)
            notes.lacking.append(f"The {part} never yields. Give {key}.yield_stress.")
    if sheet.cladding:
        if stress := _first_yield(sheet.cladding.material, temperatures["plate"]):
            stresses["cladding"] = stress
        else:
            notes.lacking.append("Give plate.cladding.material.yield_stress.")
    factor = MARGIN if or_design else 1.0
    strengths = _with_bundle(Strengths(stresses, factor), allowables, limits, MOST_SAFETY, notes)
    return FlowStrengths(strengths, tuple(notes.lacking), tuple(notes.floors), allowables.doubt)


def _with_bundle(
    strengths: Strengths, allowables: Allowables, limits: Limits, on_buckling: float, notes: _Notes
) -> Strengths:
    """Returns the strengths with those of straight tubes, their joints and a fixed shell."""
    sheet = allowables.sheet
    if not sheet.has_straight_tubes:
        return strengths
    section, tube = sheet.tube_section, allowables.primary("tubes")
    push, upper = buckling_limits(sheet.metal_of("tubes"), tube, slenderness_of(sheet, section))
    if push is not None:
        strengths = replace(strengths, tube_buckling=on_buckling * push * section.area)
        if upper is not None:
            notes.floors.append(f"Give {sheet.material_key('tubes')}.yield_stress.")
    if tube.stress and allowables.primary("plate").stress:
        loads, assurance = joint_strengths(allowables, limits, np.asarray(section.diameter), False)
        strengths = replace(strengths, joint=MARGIN * notes.sure_share(assurance) * loads)
    else:
        notes.lacking.append("A tube's joint needs the tubes' and the plate's design_stress.")
    shell = sheet.sides["shell"]
    if not Bundle(sheet).is_stayed_by_shell:
        return strengths
    weld, push_limit = weld_share(sheet), math.inf
    pull = weld.value * notes.sure_share(weld.assurance) * strengths.yield_stress("shell")
    if allowables.primary("shell").stress:
        limit = shell_push_limit(allowables, limits)
        push_limit = MARGIN * limit.value * notes.sure_share(limit.assurance)
    return replace(
        strengths, shell_pull=pull * shell.wall_area, shell_push=push_limit * shell.wall_area
    )
