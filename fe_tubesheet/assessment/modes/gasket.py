"""The gaskets and their bolts: whether the bolt load seats them and keeps them shut."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...model.tubesheet import Tubesheet
from ...model.vessel.bolts import SizedBolts
from ...rules.shared.gasket import (
    bolt_load_is_known,
    bolts_bend_plate,
    gasket_loads,
    given_bolt_load,
)
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category
from ..checks import FORMULA, Check, Name, Need, Status, compared, not_assessed
from ..failure_mode import FailureMode
from .floating_head import is_immersed

FACTORS = "gasket_width, gasket_factor and gasket_seating_stress"
ONLY_THRUST = f"With no {FACTORS}, this shows only that the pressure does not lift the gasket."


def unknown_bolt_load(sheet: Tubesheet) -> str | None:
    """Returns what to give, if the bolts bend the plate and nothing says with what load."""
    if not bolts_bend_plate(sheet) or bolt_load_is_known(sheet):
        return None
    name = next(iter(sheet.gaskets))
    return (
        f"The bolts bend the plate, and their load is not known. Give {name}.bolt_load or "
        f"{name}.bolts, with the {FACTORS}."
    )


def low_bolt_load(sheet: Tubesheet, assessed_cases: Sequence[AssessedLoadCase]) -> str | None:
    """Returns what to give, if the bolts bend the plate with more load than the study gives."""
    given = given_bolt_load(sheet)
    if given is None or not bolts_bend_plate(sheet):
        return None
    for name, side in sheet.gaskets.items():
        if side.bolts and not side.bolts.design_stress_cold:
            return f"The design bolt load needs {name}.bolts.design_stress_cold."
    if any(max(_needed(sheet, assessed_case).values()) > given for assessed_case in assessed_cases):
        return "The bolt load is less than the gasket needs, so the real one will be more."
    return None


def _checks(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields the checks of the bolts' area, and of a bolt load that the study gives."""
    sheet = inputs.sheet
    if reason := unknown_bolt_load(sheet):
        place = f"{next(iter(sheet.gaskets))} gasket"
        yield not_assessed(Need(Name.BOLT_LOAD, "gasket"), reason, place=place)
    for name, side in sheet.gaskets.items():
        if isinstance(side.bolts, SizedBolts):
            need, bolts = Need(Name.BOLT_AREA, "gasket"), side.bolts
            yield compared(
                need, FORMULA, f"{name} bolts", bolts.required_area, bolts.area, unit="mm²"
            )
    given = given_bolt_load(sheet)
    if given is not None:
        for assessed_case in inputs.listed_cases:
            yield from _tightness(inputs, assessed_case, given)


def _needed(sheet: Tubesheet, assessed_case: AssessedLoadCase) -> dict[str, float]:
    """Returns the bolt load that each gasket needs [N]. A test must only not lift it."""
    needed: dict[str, float] = {}
    for name, side in sheet.gaskets.items():
        loads = gasket_loads(side, assessed_case.case.pressure(name))
        in_test = assessed_case.category is Category.TEST
        needed[name] = loads.thrust if in_test else max(loads.seating, loads.operating)
    return needed


def _tightness(
    inputs: AssessmentInputs, assessed_case: AssessedLoadCase, given: float
) -> Iterator[Check]:
    """Yields the check of the `given` bolt load [N]. No model describes a joint that opens."""
    sheet, condition = inputs.sheet, inputs.conditions[0]
    needed = _needed(sheet, assessed_case)
    name = max(sheet.gaskets, key=needed.__getitem__)
    undescribed = [
        side_name for side_name, side in sheet.gaskets.items() if not gasket_loads(side, 0).seating
    ]
    if is_immersed(inputs) and "shell" in undescribed:  # it has a backing ring, and no gasket
        undescribed.remove("shell")
    has_bolts = any(side.bolts for side in sheet.gaskets.values())
    need = Need(Name.BOLT_LOAD, "gasket", assessed_case.case.name, condition)
    check = compared(need, FORMULA, f"{name} gasket", needed[name], given, unit="N")
    check = replace(check, limit=given or None)
    if check.status is Status.FAILED:
        lifts = gasket_loads(sheet.sides[name], assessed_case.case.pressure(name)).thrust > given
        fault = "The pressure lifts the gasket" if lifts else "The gasket is not held tight"
        reason = f"{fault}. Raise {name}.bolt_load to the load that it needs."
        if has_bolts:
            reason = f"{fault}. It needs more bolts, or larger ones."
        yield replace(check, status=Status.OUT_OF_RANGE, reason=reason)
    elif undescribed and (has_bolts or bolts_bend_plate(sheet)):
        reason = (
            f"The load that the gasket needs is not known. Give the {undescribed[0]}'s {FACTORS}."
        )
        yield check.downgraded_if(reason, Status.NOT_ASSESSED)
    elif needed[name] and (assessed_case.category is Category.TEST or not has_bolts):
        # In service, the check of the bolts' area says the same.
        yield replace(check, note=ONLY_THRUST if undescribed else None)


MODE = FailureMode(of_study=_checks)
