"""The checks that a tubesheet needs of its models, listed before anything is solved.

Closed forms, such as a tube's hoop stress, are always made, and so are not listed here.
"""

from collections.abc import Iterator

from ..model.options import PartName
from ..model.vessel.corrosion import Condition
from .basis.assessment_inputs import AssessmentInputs
from .basis.load_cases import AssessedLoadCase, Category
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


def needs(inputs: AssessmentInputs) -> list[Need]:
    listed = []
    for condition in inputs.conditions:
        for assessed_case in inputs.assessed_cases:
            for check, part, remedy in (
                *_of_vessel(inputs, assessed_case),
                *_of_bundle(inputs, assessed_case),
            ):
                listed.append(Need(check, part, assessed_case.case.name, condition, remedy))
        listed += _of_cycles(inputs, condition)
        listed += [shakedown_need(name, condition) for name in inputs.shakedown_cycles]
    listed += [need for need in creep_fatigue_needs(inputs) if need not in listed]
    return listed + list(_of_collapse(inputs, inputs.conditions[0]))


def _of_vessel(
    inputs: AssessmentInputs, assessed_case: AssessedLoadCase
) -> Iterator[tuple[Name, PartName, str]]:
    """The plate, and each cylinder where it meets the plate."""
    parts: list[PartName] = ["plate", *inputs.sheet.cylinders]
    for part in parts:
        if assessed_case.needs_primary_checks:
            remedy = f"No model that was run checks it. Add uhx, or {A_MESH}."
            yield Name.PM, part, remedy
            yield Name.PM_PB, part, remedy
            if assessed_case.category is not Category.TEST:
                yield Name.PRINCIPAL_SUM, part, remedy
        if assessed_case.case.strained:
            yield Name.RANGE, part, f"No rule that was run has this thermal load. Add {A_MESH}."
        if inputs.options.limits.peak and assessed_case.category is not Category.TEST:
            yield Name.PEAK, part, f"analysis.limits.peak is given. Add {A_MESH}."


def _of_bundle(
    inputs: AssessmentInputs, assessed_case: AssessedLoadCase
) -> Iterator[tuple[Name, PartName, str]]:
    """The tubes, and the shell that a fixed exchanger's tubes work against."""
    sheet = inputs.sheet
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


def _of_cycles(inputs: AssessmentInputs, condition: Condition) -> Iterator[Need]:
    names = [Name.FATIGUE] if inputs.cycles else []
    if inputs.cycles_are_heated:
        names += [Name.RATCHET, Name.EFFICIENCY]
    parts: list[PartName] = ["plate", *inputs.sheet.cylinders]
    for name in names:
        for part in parts:
            yield Need(name, part, None, condition, f"The study has cycles. Add {A_MESH}.")
    if inputs.cycles and inputs.sheet.cladding:
        yield Need(Name.CLADDING_FATIGUE, "plate", None, condition, CLADDING)


def _of_collapse(inputs: AssessmentInputs, condition: Condition) -> Iterator[Need]:
    if inputs.history:
        yield collapse_need(inputs.sheet, HISTORY, condition)
    for assessed_case in inputs.collapse_cases:
        yield collapse_need(inputs.sheet, assessed_case.case.name, condition)
