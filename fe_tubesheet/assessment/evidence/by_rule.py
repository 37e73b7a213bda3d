"""The checks that a code rule makes, and which of the needed ones they stand for."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from ...calibration import (
    EXPANSIONS,
    HOLE_CLEARANCE,
    HOLE_CLEARANCE_SHARE,
    NEGLIGIBLE_HEAT,
    RADIAL_GROWTH_SHARE,
)
from ...model.options import PartName
from ...model.perforation.layout import MOST_UNEVEN, off_nominal, outline_lopsidedness
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ...model.vessel.sides import MetalPart, SideName
from ...rules.calculation import Assurance, Calculation, Criterion, Mode
from ..basis.allowables import Allowables
from ..checks import Check, Name, Need, compared, not_assessed
from ..modes.cylinders import SHELL_PLACE
from ..modes.joints import doubt_at_joint
from .passes import beside_passes

RADIAL_GROWTH = Assurance(
    RADIAL_GROWTH_SHARE,
    "The plate and a cylinder grow unequally. UHX's stress from that has no hoop part, and was as "
    "little as 0.67 of a mesh's. Add a finite-element model.",
    is_gap=True,
)
PLACES: dict[tuple[PartName, Mode], str] = {
    ("plate", Mode.BENDING): "perforated zone",
    ("plate", Mode.SHEAR): "outer tube limit",
    ("plate", Mode.FLANGE): "flange",
    ("plate", Mode.OTHER): "plate",
    ("plate", Mode.LEAST_THICKNESS): "plate",
    ("shell", Mode.AXIAL): SHELL_PLACE,
    ("shell", Mode.BUCKLING): SHELL_PLACE,
    ("joint", Mode.PULL_OUT): "most loaded tube",
    ("tubes", Mode.AXIAL): "most loaded tube",
    ("tubes", Mode.BUCKLING): "most loaded tube",
}
# What the criteria of a bundle's end load stand for. A part that is pulled cannot buckle, and a
# rule then has no criterion for that.
END_LOADS: dict[tuple[PartName, Mode], list[Name]] = {
    ("tubes", Mode.AXIAL): [Name.TUBE_STRESS, Name.TUBE_BUCKLING],
    ("tubes", Mode.BUCKLING): [Name.TUBE_BUCKLING],
    ("shell", Mode.AXIAL): [Name.SHELL_MEMBRANE, Name.SHELL_BUCKLING],
    ("shell", Mode.BUCKLING): [Name.SHELL_BUCKLING],
    ("joint", Mode.PULL_OUT): [Name.JOINT],
}


def layout_out_of_range(sheet: Tubesheet) -> list[str]:
    """Returns the reasons why the layout is outside the code rules' range.

    The rules take an even pattern over a whole circle, of plain holes that fit the tubes.
    """
    departures = off_nominal(sheet)
    if sheet.drilling.counterbore:
        departures.append("the holes are counterbored")
    is_cut_off = sheet.drilling.holes and outline_lopsidedness(sheet.holes) > MOST_UNEVEN
    if sheet.drilling.windows or is_cut_off:
        departures.append("part of the circle has no holes")
    if sheet.tubes:
        tube, hole = sheet.tubes.outer_diameter, sheet.pattern.diameter
        if hole - tube > max(HOLE_CLEARANCE, HOLE_CLEARANCE_SHARE * tube):
            departures.append(f"the holes are {hole:.4g} mm, and the tubes {tube:.4g} mm")
    return [
        "The code rules take an even pattern of plain holes that fit the tubes, over a whole "
        f"circle, but {departure}. Check this layout with solid_3d."
        for departure in departures
    ]


def _free_strains(sheet: Tubesheet, temperatures: list[tuple[MetalPart, float]]) -> list[float]:
    """Returns each part's thermal strain; or both ends of its range, if that is not known."""
    metals = {sheet.material_key(part) for part, _ in temperatures}
    unknown = EXPANSIONS if len(metals) > 1 else EXPANSIONS[-1:]
    strains = []
    for part, temperature in temperatures:
        metal, rise = sheet.metal_of(part), temperature - sheet.assembly_temperature
        if metal.has("expansion"):
            strains.append(metal.thermal_strain(temperature, sheet.assembly_temperature))
        else:
            strains += [expansion * rise for expansion in unknown]
    return strains


def _grow_alike(allowables: Allowables, parts: Iterable[SideName] = ()) -> bool:
    """Whether the plate's two faces and those cylinders have nearly equal thermal strains."""
    sheet = allowables.sheet
    given = sheet.metal_temperatures(allowables.assessed_case.case)
    temperatures: list[tuple[MetalPart, float]] = [(name, given[name]) for name in parts]
    temperatures += [("plate", given["tube_face"]), ("plate", given["shell_face"])]
    strains = _free_strains(sheet, temperatures)
    held_back = sheet.material.youngs_modulus * (max(strains) - min(strains))
    return held_back <= NEGLIGIBLE_HEAT * (allowables.secondary("plate").stress or 0)


def _has_the_heat(calculation: Calculation, allowables: Allowables) -> bool:
    """Whether the rule has all of the case's thermal load. None has a gradient in the plate."""
    sheet = allowables.sheet
    if allowables.assessed_case.case.times:
        return False
    if sheet.has_straight_tubes and not (calculation.operating or calculation.has_tube_growth):
        return False
    return _grow_alike(allowables, () if calculation.has_radial_growth else sheet.cylinders)


def _stands_for(
    criterion: Criterion, calculation: Calculation, allowables: Allowables
) -> list[Name]:
    if end_load := END_LOADS.get((criterion.part, criterion.mode)):
        if allowables.assessed_case.case.times:  # a rule has only a transient's last temperatures
            return []
        is_pushed = any(
            (other.part, other.mode) == (criterion.part, Mode.BUCKLING)
            for other in calculation.criteria
        )
        return end_load[:1] if is_pushed else end_load
    names = []
    if not calculation.operating:
        if criterion.mode is Mode.SHEAR or criterion.part != "plate":
            names.append(Name.PM)
        if criterion.mode is Mode.BENDING:
            names += [Name.PM_PB, Name.PRINCIPAL_SUM]
    if criterion.mode is Mode.BENDING and _has_the_heat(calculation, allowables):
        names.append(Name.RANGE)
    return names


def rule_checks(
    model: str, calculation: Calculation, allowables: Allowables, condition: Condition
) -> list[Check]:
    """Returns the checks of a rule's calculation, which was made with these allowables."""
    out_of_range = (*calculation.out_of_range, *layout_out_of_range(allowables.sheet))
    case = allowables.assessed_case.case
    checks = []
    for criterion in calculation.criteria:
        names = [] if criterion.out_of_range else _stands_for(criterion, calculation, allowables)
        covers = tuple(Need(name, criterion.part, case.name, condition) for name in names)
        check = _judged(model, criterion, calculation, allowables, condition)
        check = replace(check, covers=covers)
        if criterion.mode is not Mode.LEAST_THICKNESS:
            check = beside_passes(check.open_for_lack_of(calculation.lacks_load), calculation, case)
            reasons = (criterion.out_of_range,) if criterion.out_of_range else ()
            check = check.downgraded_if(allowables.doubt).outside(reasons + out_of_range)
        checks.append(check)
    for name, reason in calculation.open_checks.items():
        checks.append(not_assessed(Need(name, "plate", case.name, condition), reason, model))
    return checks


def _in_forging(criterion: Criterion, allowables: Allowables) -> Assurance | None:
    """Returns what is sure of a junction whose fillet or hub is of a weaker plate's metal."""
    name = criterion.part
    if name not in ("channel", "shell") or criterion.mode is not Mode.BENDING:
        return None
    plate, of_cylinder = allowables.primary("plate").stress, allowables.primary(name).stress
    if not (
        allowables.sheet.sides[name].junction.height > 0
        and plate
        and of_cylinder
        and plate < of_cylinder
    ):
        return None
    remedy = (
        f"The {name}'s fillet or hub is of the plate's weaker metal. Add a finite-element model."
    )
    return Assurance(plate / of_cylinder, remedy, is_gap=True)


def _judged(
    model: str,
    criterion: Criterion,
    calculation: Calculation,
    allowables: Allowables,
    condition: Condition,
) -> Check:
    need = Need(criterion.name, criterion.part, allowables.assessed_case.case.name, condition)
    metal = cast(MetalPart, "tubes" if criterion.part == "joint" else criterion.part)
    allowable = allowables.secondary(metal) if calculation.operating else allowables.primary(metal)
    place = PLACES.get((criterion.part, criterion.mode), "junction with the plate")
    value = abs(criterion.value)
    if allowable.stress is None:
        check = not_assessed(need, allowable.lacking, model, place, value)
        return replace(check, unit=criterion.unit)
    check = compared(need, model, place, value, criterion.limit, unit=criterion.unit)
    check = replace(check, note=criterion.note).assured(criterion.assurance, criterion.utilisation)
    is_grown = calculation.has_radial_growth and criterion.mode is Mode.BENDING
    if is_grown and not _grow_alike(allowables, allowables.sheet.cylinders):
        check = check.assured(RADIAL_GROWTH, criterion.utilisation)
    check = check.assured(_in_forging(criterion, allowables), criterion.utilisation)
    if criterion.part == "joint":
        check = check.downgraded_if(doubt_at_joint(allowables))
    return check.downgraded_if(allowable.doubt)
