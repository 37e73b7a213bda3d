"""The keys that a rule needs and a study has not given."""

from ..errors import InputError
from ..model.tubesheet import Tubesheet
from ..model.vessel.sides import SIDES, SideName
from .shared.gasket import bolt_load_is_known, bolts_bend_plate


def lacking(sheet: Tubesheet, *keys: str) -> list[str]:
    """Returns the dotted keys that have no value. A part with no material has the plate's."""
    missing = []
    for key in keys:
        value: object = sheet
        parts = key.split(".")
        if parts[1:2] == ["material"] and sheet.metal_of(parts[0]) is sheet.material:
            parts = parts[1:]
        for part in parts:
            value = getattr(value, part, None)
        if value is None:
            missing.append(".".join(parts))
    return missing


def lacking_wall(sheet: Tubesheet, name: SideName) -> list[str]:
    """Returns the missing keys for the bore and the wall thickness of a cylinder."""
    if name in sheet.sides and sheet.sides[name].thickness:
        return lacking(sheet, f"{name}.inner_diameter")
    return lacking(sheet, f"{name}.inner_diameter", f"{name}.outer_diameter")


def lacking_expansion(sheet: Tubesheet, *parts: str) -> list[str]:
    """Returns the missing keys for the coefficients of thermal expansion of the parts."""
    without = [part for part in parts if not sheet.metal_of(part).has("expansion")]
    return [f"{sheet.material_key(part)}.expansion" for part in without]


def lacking_sides(sheet: Tubesheet) -> list[str]:
    """Returns the missing keys of the shell and the channel that the rim's moments need."""
    missing: list[str] = [name for name in SIDES if name not in sheet.sides]
    gasketed = list(sheet.gaskets)
    for name in sheet.cylinders:
        missing += lacking(sheet, f"{name}.material.design_stress")
    if len(gasketed) == 1 and sheet.cylinders:
        missing += lacking(sheet, f"{gasketed[0]}.bolt_circle_diameter")
    needs_bolt_load = (
        bolts_bend_plate(sheet) if len(gasketed) == 2 else gasketed and sheet.cylinders
    )
    if needs_bolt_load and not bolt_load_is_known(sheet):
        missing.append(f"{gasketed[0]}.bolt_load")
    return missing


def lacking_plate(sheet: Tubesheet) -> list[str]:
    """Returns the missing keys that the perforated plate of EN 13445-3 and UHX needs.

    Raises an InputError if the bundle is wider than the channel or the shell.
    """
    keys = lacking(
        sheet, "exchanger", "material.design_stress", "tubes.outer_diameter", "tubes.wall"
    )
    if sheet.tubes is None:
        return keys
    if sheet.tubes.expanded_length:
        metal = "material_at_plate" if sheet.tubes.material_at_plate else "material"
        keys += lacking(sheet, f"tubes.{metal}.design_stress")
    limit = (sheet.plate.hole_circle_diameter or 0) + sheet.tubes.outer_diameter
    if limit > 2 * min(map(sheet.bore_radius, SIDES)):
        raise InputError(
            f"The outer tube limit ({limit:g} mm) is plate.hole_circle_diameter plus a tube, "
            "and is wider than the channel or the shell. Give the circle through the "
            "outermost centres."
        )
    return keys
