"""The verdict on a condenser strip."""

from collections.abc import Sequence

from ..analyses.strip import StripResult
from ..model.options import Waiver
from ..model.strip import Strip, StripLoadCase
from ..model.vessel.corrosion import Condition
from .basis.allowables import Allowable
from .checks import Check, Name, Need, Status
from .evidence.by_mesh import LARGE_DEFLECTION
from .evidence.unused_inputs import unusual_materials
from .straight_tubes import (
    MeshedStress,
    buckling_check,
    plate_checks,
    unused_tables,
    wall_checks,
)
from .verdict import Verdict, decide

MODEL = "strip"
NO_SUPPORT = 'Nothing says how the edge is held. Give edge.support: "free", "pinned" or "clamped".'


def case_checks(strip: Strip, case: StripLoadCase, result: StripResult) -> list[Check]:
    def measured(name: str, value: float) -> MeshedStress:
        place = f"x = {result.x_of_largest(name):.4g} mm"
        return MeshedStress(MODEL, place, value, result.errors.get(name))

    bending = measured("ligament_stress", result.ligament_stress)
    shear = measured("shear_stress", result.shear_stress)
    subject = Need("", "plate", case.name, Condition.NEW)
    checks = list(plate_checks(bending, shear, strip.material, "material", subject))

    tubes, walls = strip.tubes, []
    if any(zone.pattern for zone in strip.zone):
        allowable = Allowable(
            tubes.material.design_stress, None, "Give tubes.material.design_stress."
        )
        of_tubes = Need(Name.TUBE_STRESS, "tubes", case.name, Condition.NEW)
        axial = measured("tube_load", abs(result.tube_load) / float(tubes.section.area))
        push = measured("tube_push", result.tube_push)
        checks.append(axial.against(of_tubes, allowable.stress, allowable.lacking))
        checks.append(buckling_check(tubes, allowable, tubes.span, push, of_tubes))
        excess_inside = case.tube_side_pressure - case.shell_side_pressure
        walls = list(wall_checks(tubes, allowable, of_tubes, [excess_inside]))
    if strip.edge.support is None:
        checks = [check.downgraded_if(NO_SUPPORT, Status.NOT_ASSESSED) for check in checks]
    deflection = result.profile["deflection"]
    bends_far = deflection.max() - deflection.min() > strip.plate.thickness / 2
    return [
        check.downgraded_if(LARGE_DEFLECTION if bends_far else None) for check in checks
    ] + walls


def strip_verdict(
    strip: Strip,
    cases: Sequence[StripLoadCase],
    results: Sequence[StripResult],
    waivers: Sequence[Waiver],
) -> Verdict:
    """Returns the strip's verdict. Its one model makes every check, so each is needed."""
    made = [
        check
        for case, result in zip(cases, results, strict=True)
        for check in case_checks(strip, case, result)
    ]
    made += unused_tables(
        {"material": (strip.material, "plate"), "tubes.material": (strip.tubes.material, "tubes")}
    )
    made += unusual_materials(strip)
    asked = bool(strip.material.design_stress or strip.tubes.material.design_stress or waivers)
    return decide([check.subject for check in made], made, waivers, asked)
