"""The verdict on a double tubesheet."""

from collections.abc import Iterator, Sequence

from ..analyses.double_stresses import DoubleResult
from ..model.double import CLAMPED_RESTRAINT, DoubleLoadCase, DoubleTubesheet
from ..model.materials.material import Material
from ..model.options import PartName, Waiver
from ..model.vessel.corrosion import Condition
from ..rules.calculation import Assurance
from .basis.allowables import Allowable
from .checks import Check, Name, Need, Status
from .evidence.by_mesh import LARGE_DEFLECTION
from .evidence.unused_inputs import unused, unusual_materials
from .straight_tubes import (
    MeshedStress,
    buckling_check,
    plate_checks,
    unused_tables,
    wall_checks,
)
from .verdict import Verdict, decide

MODEL = "sheets"
NO_EDGE = 'Nothing says how the sheets are held. Give edge: "clamped", "pinned" or "springs".'


def tube_allowable(double: DoubleTubesheet) -> Allowable:
    given = filter(None, (double.allowable_stress, double.tubes.material.design_stress))
    return Allowable(
        min(given, default=None), lacking="Give allowable_stress, which is the tubes'."
    )


def case_checks(double: DoubleTubesheet, case: DoubleLoadCase, result: DoubleResult) -> list[Check]:
    def measured(name: str, along_radius: str) -> MeshedStress:
        radius = result.radius_of_largest(along_radius)
        return MeshedStress(
            MODEL, f"r = {radius:.4g} mm", result.value(name), result.errors.get(name)
        )

    tubes, allowable = double.tubes, tube_allowable(double)
    of_tubes = Need(Name.TUBE_STRESS, "tubes", case.name, Condition.NEW)
    intensity = measured("tube_stress_intensity", "tube_stress_intensity")
    push = measured("tube_push", "tube_push")
    stress = intensity.against(of_tubes, allowable.stress, allowable.lacking)
    sure = Assurance(tubes.restraint_factor / CLAMPED_RESTRAINT, "Give tubes.restraint.")
    checks = [
        intensity.within_share(stress, None if tubes.restraint else sure),
        buckling_check(tubes, allowable, tubes.first_span, push, of_tubes),
    ]
    for n, sheet in enumerate(double.sheet, 1):
        bending = measured(f"sheet{n}_ligament_stress", f"sheet{n}_stress")
        shear = measured(f"sheet{n}_shear_stress", f"v{n}")
        subject = Need(f"sheet {n} ", "plate", case.name, Condition.NEW)
        checks += plate_checks(bending, shear, sheet.material, f"sheet.{n}.material", subject)
    if double.edge is None:
        checks = [check.downgraded_if(NO_EDGE, Status.NOT_ASSESSED) for check in checks]
    bends_far = any(
        abs(result.value(f"sheet{n}_deflection")) > sheet.thickness / 2
        for n, sheet in enumerate(double.sheet, 1)
    )
    outside = [case.shell_side_pressure]
    if len(double.sheet) == 2:
        outside.append(case.gap_pressure)
    excess_inside = [case.tube_side_pressure - pressure for pressure in outside]
    return [
        *(check.downgraded_if(LARGE_DEFLECTION if bends_far else None) for check in checks),
        *wall_checks(tubes, allowable, of_tubes, excess_inside),
    ]


def governing_radius(result: DoubleResult, worst: Check | None) -> float:
    """Returns the radius of that check, or else of the tubes' largest stress [mm]."""
    along_radius: dict[str | None, str] = {Name.TUBE_BUCKLING: "tube_push"}
    for n in (1, 2):
        along_radius |= {
            f"sheet {n} ligament stress": f"sheet{n}_stress",
            f"sheet {n} shear": f"v{n}",
        }
    check = worst.subject.check if worst else None
    return result.radius_of_largest(along_radius.get(check, "tube_stress_intensity"))


def _unused_keys(double: DoubleTubesheet, cases: Sequence[DoubleLoadCase]) -> Iterator[Check]:
    metals: dict[str, tuple[Material, PartName]] = {
        "tubes.material": (double.tubes.material, "tubes")
    }
    for n, sheet in enumerate(double.sheet, 1):
        metals[f"sheet.{n}.material"] = sheet.material, "plate"
    yield from unused_tables(metals)
    for case in cases:
        if case.gap_pressure and len(double.sheet) == 1:
            yield unused(f"load_case.{case.name}.gap_pressure", "One sheet has no gap.")


def double_verdict(
    double: DoubleTubesheet,
    cases: Sequence[DoubleLoadCase],
    results: Sequence[DoubleResult],
    waivers: Sequence[Waiver],
) -> Verdict:
    """Returns the verdict. The one model makes every check, so each of them is needed."""
    made = [
        check
        for case, result in zip(cases, results, strict=True)
        for check in case_checks(double, case, result)
    ]
    made += [*_unused_keys(double, cases), *unusual_materials(double)]
    allowables = [tube_allowable(double).stress, *(s.material.design_stress for s in double.sheet)]
    return decide(
        [check.subject for check in made], made, waivers, any(allowables) or bool(waivers)
    )
