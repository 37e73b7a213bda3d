"""The margin for a plate whose bolt load follows from its gasket alone.

The gasket gives the least load. The design load W = (Am + Ab) Sa/2 is more, by as much as the
bolts are larger than they need be. So a pass must leave room for the heaviest bolts that fit.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...calibration import BOLT_ROOT_AREA, CLOSEST_BOLT_SPACING, SMALLEST_BOLT, STRONGEST_BOLTS
from ...model.tubesheet import Tubesheet
from ...rules.codes import tema_thickness
from ...rules.shared.flange import flanged_side
from ...rules.shared.gasket import bolt_load, bolt_load_is_known, bolts_bend_plate, given_bolt_load
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category, design_bolt_load
from ..checks import CYCLIC, Check, Status


def heaviest_bolt_load(sheet: Tubesheet, least: float) -> float:
    """Returns W [N] for the most bolt area that fits the flange. `least` is the gasket's Am Sa.

    It is infinite if the bolts do not go through the plate, for then nothing shows their room.
    """
    name = flanged_side(sheet)
    if name is None:
        return math.inf
    side = sheet.sides[name]
    assert side.bolt_circle_diameter and side.gasket_diameter
    circle = side.bolt_circle_diameter
    # A bolt needs about its own diameter to the plate's edge, and to the gasket.
    room = max(sheet.plate.outer_diameter - circle, circle - side.gasket_diameter) / 2
    diameter = max(room, SMALLEST_BOLT)
    area = math.pi * circle / (CLOSEST_BOLT_SPACING * diameter) * BOLT_ROOT_AREA * diameter**2
    return (least + max(area * STRONGEST_BOLTS, least)) / 2


def with_room_for_bolts(checks: Sequence[Check], inputs: AssessmentInputs) -> list[Check]:
    """Returns the models' checks. One that the heaviest bolts could fail is open.

    Stress is linear in the bolt load, so each check gains at most a multiple of bolt-up's.
    """
    sheet = inputs.sheet
    is_from_gasket = bolt_load_is_known(sheet) and given_bolt_load(sheet) is None
    if not (bolts_bend_plate(sheet) and is_from_gasket):
        return list(checks)
    least = design_bolt_load(sheet, inputs.assessed_cases)
    ratio = heaviest_bolt_load(sheet, least) / least
    name = next(iter(sheet.gaskets))
    advice = f"Give {name}.bolts, or the design bolt load as {name}.bolt_load."
    reason = f"The gasket gives only the least bolt load, and more could fail it. {advice}"
    note = f"It leaves room for {ratio:.2f} times this bolt load, the most that fits. {advice}"
    assessed_cases = {
        assessed_case.case.name: assessed_case for assessed_case in inputs.assessed_cases
    }
    at_bolt_up = {
        _kind(check): check
        for check in checks
        if check.subject.load_case in assessed_cases
        and assessed_cases[check.subject.load_case].category is Category.BOLT_UP
    }

    # Real bolts keep their load from one state of a cycle to the next.
    varies = any(bolt_load(sheet, case) != least for case in inputs.cases)
    in_cycles = f"The least bolt load differs between the states of a cycle. {advice}"

    def with_room(check: Check) -> Check:
        if check.subject.check in CYCLIC:
            return check.downgraded_if(in_cycles if varies else None, Status.NOT_ASSESSED)
        bolts, assessed_case = (
            at_bolt_up.get(_kind(check)),
            assessed_cases.get(check.subject.load_case or ""),
        )
        if not (assessed_case and bolts and bolts.value and bolts.limit and check.limit):
            return check
        if not _takes_design_load(check, assessed_case, inputs):
            return check
        if math.isinf(ratio):
            return check.downgraded_if(reason if check is bolts else None, Status.NOT_ASSESSED)
        # Bolt-up has the cold allowable, which may be the higher.
        limit = min(bolts.limit, check.limit) if bolts.unit == check.unit else bolts.limit
        # Any other case is also solved fully bolted, but a heated one may have less.
        added = (ratio if assessed_case.case.strained else ratio - 1) * bolts.value / limit
        if check.unit == "mm":  # a flange's thickness goes with the root of its load
            added = (math.sqrt(ratio) - 1) * bolts.value / limit
        if ((check.utilisation or 0.0) + added) * (1 + (check.error or 0.0)) > 1 and added:
            return check.downgraded_if(reason, Status.NOT_ASSESSED)
        return replace(check, note=check.note or note) if check is bolts else check

    return [with_room(check) for check in checks]


def _takes_design_load(
    check: Check, assessed_case: AssessedLoadCase, inputs: AssessmentInputs
) -> bool:
    """Whether the check would change with W. UHX's design cases take Wm1, and WUDT-UC its own."""
    if check.model == "uhx" and inputs.rule_options.uhx.edition != "2004":
        return assessed_case.category in (Category.BOLT_UP, Category.OPERATING)
    return check.model != "wudt" and check.subject.check != tema_thickness.NAME


def _kind(check: Check) -> tuple[str | None, ...]:
    """Returns the key that identifies one check across the load cases."""
    subject = check.subject
    return check.model, subject.check, subject.part, subject.condition
