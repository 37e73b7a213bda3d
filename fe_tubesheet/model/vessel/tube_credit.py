"""The credit for an expanded tube's wall as part of the ligament, as in the codes' d*."""

from ...errors import InputError
from ..materials.material import Material
from ..tubesheet import Tubesheet


def wall_share(sheet: Tubesheet) -> float:
    """Returns the fraction of a tube's wall that counts, min((Et/E)(St/S) ρ, 1) [-].

    It is the least at any temperature in the two materials' tables.
    """
    tubes, plate = sheet.tubes, sheet.material
    assert tubes
    tube = tubes.material_at_plate or sheet.metal_of("tubes")
    if not (tube.has("design_stress") and plate.has("design_stress")):
        raise InputError("tubes.credit_wall needs the design_stress of the plate and the tubes.")
    tables = [metal.by_temperature for metal in (tube, plate) if metal.by_temperature]

    def modulus_times_strength(metal: Material, at: float) -> float:
        return float(metal.tabled("youngs_modulus", at)) * (
            metal.least_up_to("design_stress", at) or 0
        )

    temperatures = [at for table in tables for at in table.temperature] or [0.0]
    ratios = [
        modulus_times_strength(tube, at) / modulus_times_strength(plate, at) for at in temperatures
    ]
    return min(min(ratios) * min(tubes.expanded_length / sheet.thickness, 1), 1)


def ligament_gain(credited: Tubesheet) -> float:
    """Returns the thinnest ligament's width with the credit, over its width as drilled [-]."""
    if not (credited.tubes and credited.tubes.credit_wall):
        return 1.0
    width = credited.holes.thinnest_ligament
    return width / (width - 2 * credited.tubes.wall * wall_share(credited))


def with_tube_walls(sheet: Tubesheet) -> Tubesheet:
    """Returns the tubesheet with its holes reduced by the credited part of the tubes' walls.

    It is unchanged without `tubes.credit_wall`.
    """
    if not (sheet.tubes and sheet.tubes.credit_wall):
        return sheet
    gain = 2 * sheet.tubes.wall * wall_share(sheet)
    pattern = sheet.pattern
    drilling = sheet.drilling
    if drilling.holes:
        holes = [
            (*entry[:2], entry[2] - gain, *entry[3:])
            if len(entry) > 2 and isinstance(entry[2], float)
            else entry
            for entry in drilling.holes
        ]
        drilling = drilling.model_copy(update={"holes": tuple(holes)})
    smaller = pattern.sized(pattern.pitch, pattern.diameter - gain)
    return sheet.model_copy(update={"pattern": smaller, "drilling": drilling})
