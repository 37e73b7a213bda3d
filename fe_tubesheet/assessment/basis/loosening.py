"""The loosening of an expanded joint, when heat or cold grows the hole away from its tube."""

from ...calibration import NEGLIGIBLE_MISMATCH, WIDEST_MISMATCH
from .allowables import Allowables
from .load_cases import Category

GIVE_FACTOR = "tubes.joint.thermal_factor, which is the code's fT."


def loosening(allowables: Allowables) -> str | None:
    """Returns why the joints may loosen in this load case and what to give, or else None."""
    sheet, assembly = allowables.sheet, allowables.sheet.assembly_temperature
    if sheet.tubes is None:
        return None
    plate, tube = sheet.material, sheet.metal_of("tubes")
    if sheet.tubes.material_at_plate and sheet.tubes.material_at_plate.has("expansion"):
        tube = sheet.tubes.material_at_plate
    if tube == plate:
        return None
    temperatures = _joint_temperatures(allowables)
    if not (plate.has("expansion") and tube.has("expansion")):
        mismatches = [WIDEST_MISMATCH * abs(at - assembly) for at in temperatures]
        if mismatches and max(mismatches) <= NEGLIGIBLE_MISMATCH:
            return None
        return (
            "An expanded joint loosens if the plate grows more than its tubes. Give the expansion "
            f"of both metals and design.temperature; or {GIVE_FACTOR}"
        )
    if not temperatures:
        is_tabled = plate.varies("expansion") or tube.varies("expansion")
        if plate.expansion == tube.expansion and not is_tabled:
            return None
        return f"The plate and the tubes grow unequally. Give design.temperature, or {GIVE_FACTOR}"
    gaps = [
        (plate.tabled("expansion", at) - tube.tabled("expansion", at)) * (at - assembly)
        for at in temperatures
    ]
    if max(gaps) <= NEGLIGIBLE_MISMATCH:
        return None
    return (
        f"The holes grow away from the tubes, which loosens an expanded joint. Give {GIVE_FACTOR}"
    )


def _joint_temperatures(allowables: Allowables) -> list[float]:
    """Returns the known temperatures that the joints reach in this load case [°C]."""
    assessed_case, of_plate = allowables.assessed_case, allowables.temperatures.get("plate")
    temperatures = [of_plate.coldest, of_plate.hottest] if of_plate else []
    if assessed_case.category in (Category.TEST, Category.BOLT_UP):
        return temperatures or [allowables.sheet.assembly_temperature]
    if assessed_case.design_temperature is not None and (assessed_case.as_design or not of_plate):
        temperatures.append(assessed_case.design_temperature)
    return temperatures
