"""The checks that a tubesheet needs of its models, listed before anything is solved.

Closed forms, such as a tube's hoop stress, are always made, and so are not listed here.
"""

from collections.abc import Iterator

from ..model.options import Part
from ..model.vessel.corrosion import Condition
from .basis.brief import Brief
from .basis.duties import Category, Duty
from .checks import Name, Need
from .evidence.by_history import creep_fatigue_needs
from .modes.collapse import HISTORY, collapse_need
from .modes.shakedown import shakedown_need

A_MESH = "a finite-element model to analysis.models"
CLADDING = (
    "Fatigue is assessed in the base metal only. Assess the cladding elsewhere, and waive this."
)
NO_TUBES = "The exchanger has tubes, and they are not described. Give [tubes]."
NO_EXCHANGER = (
    'Nothing says how the tubes load the plate. Give exchanger: "u_tube", "fixed" or "floating".'
)


def needs(brief: Brief) -> list[Need]:
    listed = []
    for condition in brief.conditions:
        for duty in brief.duties:
            for check, part, remedy in (*_of_vessel(brief, duty), *_of_bundle(brief, duty)):
                listed.append(Need(check, part, duty.case.name, condition, remedy))
        listed += _of_cycles(brief, condition)
        listed += [shakedown_need(name, condition) for name in brief.shakedown_cycles]
    listed += [need for need in creep_fatigue_needs(brief) if need not in listed]
    return listed + list(_of_collapse(brief, brief.conditions[0]))


def _of_vessel(brief: Brief, duty: Duty) -> Iterator[tuple[Name, Part, str]]:
    """The plate, and each cylinder where it meets the plate."""
    parts: list[Part] = ["plate", *brief.sheet.cylinders]
    for part in parts:
        if duty.needs_primary_checks:
            remedy = f"No model that was run checks it. Add uhx, or {A_MESH}."
            yield Name.PM, part, remedy
            yield Name.PM_PB, part, remedy
            if duty.category is not Category.TEST:
                yield Name.PRINCIPAL_SUM, part, remedy
        if duty.case.strained:
            yield Name.RANGE, part, f"No rule that was run has this thermal load. Add {A_MESH}."
        if brief.options.limits.peak and duty.category is not Category.TEST:
            yield Name.PEAK, part, f"analysis.limits.peak is given. Add {A_MESH}."


def _of_bundle(brief: Brief, duty: Duty) -> Iterator[tuple[Name, Part, str]]:
    """The tubes, and the shell that a fixed exchanger's tubes work against."""
    sheet = brief.sheet
    if sheet.exchanger and not sheet.tubes:
        yield Name.TUBE_STRESS, "tubes", NO_TUBES
    elif sheet.tubes and not sheet.exchanger:
        yield Name.TUBE_STRESS, "tubes", NO_EXCHANGER
    elif sheet.has_straight_tubes:
        remedy = f"No model that was run finds this load. Add uhx, or for a transient {A_MESH}."
        yield Name.TUBE_STRESS, "tubes", remedy
        yield Name.TUBE_BUCKLING, "tubes", remedy
        yield Name.JOINT, "joint", remedy
        if sheet.exchanger == "fixed":
            yield Name.SHELL_MEMBRANE, "shell", remedy
            yield Name.SHELL_BUCKLING, "shell", remedy


def _of_cycles(brief: Brief, condition: Condition) -> Iterator[Need]:
    names = [Name.FATIGUE] if brief.cycles else []
    if brief.cycles_are_heated:
        names += [Name.RATCHET, Name.EFFICIENCY]
    parts: list[Part] = ["plate", *brief.sheet.cylinders]
    for name in names:
        for part in parts:
            yield Need(name, part, None, condition, f"The study has cycles. Add {A_MESH}.")
    if brief.cycles and brief.sheet.cladding:
        yield Need(Name.CLADDING_FATIGUE, "plate", None, condition, CLADDING)


def _of_collapse(brief: Brief, condition: Condition) -> Iterator[Need]:
    if brief.history:
        yield collapse_need(brief.sheet, HISTORY, condition)
    for duty in brief.collapse_duties:
        yield collapse_need(brief.sheet, duty.case.name, condition)
