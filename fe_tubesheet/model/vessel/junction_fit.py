"""Whether a side's fillets, hub and relief groove can be made on this plate."""

from typing import TYPE_CHECKING

from ..input.table import ConflictError
from .sides import Side, SideName

if TYPE_CHECKING:
    from ..tubesheet import Tubesheet

SMALLEST = 1e-4  # of the plate's diameter: the least radius, depth or length of a hub
LEAST_LEFT = 0.02  # of the plate's thickness under a groove, and of a pitch beside one
LONGEST = 0.95  # of a cylinder's length, that its junction may take
LONGEST_IN_SHELL = 0.4  # of the tubes' length, in a fixed exchanger


def require_junction(sheet: "Tubesheet", name: SideName, clearance: float, slack: float) -> None:
    """New and corroded. A toe keeps `clearance` to the holes, and may pass the edge by `slack`."""
    side = sheet.sides[name]
    _require_sizes(sheet, name, side)
    for worn in (side, side.corroded(sheet.bore_loss(name), sheet.face_loss(name))):
        when = "" if worn is side else " once it has corroded"
        _require_clear_of_holes(sheet, name, worn, clearance, when)
        _require_length(sheet, name, worn, when)
    junction, edge = side.junction, sheet.plate.outer_diameter
    for key, radius in (("hub", junction.foot), ("outer_fillet_radius", junction.outer_toe)):
        if getattr(side, key) and radius > edge / 2 + slack:
            raise ConflictError(
                f"{name}.{key} runs off the plate: it reaches a diameter of {2 * radius:.1f} mm, "
                f"and plate.outer_diameter is {edge:g} mm"
            )


def _require_sizes(sheet: "Tubesheet", name: SideName, side: Side) -> None:
    hub, groove = side.hub, side.relief_groove
    sizes = {
        "fillet_radius": side.fillet_radius,
        "outer_fillet_radius": side.outer_fillet_radius,
        "hub.length": hub.length if hub else None,
        "relief_groove.radius": groove.radius if groove else None,
        "relief_groove.depth": groove.depth if groove else None,
    }
    for key, size in sizes.items():
        if size and size < SMALLEST * sheet.plate.outer_diameter:
            raise ConflictError(
                f"{name}.{key} ({size:g} mm) is too small to mesh on this plate. Check its unit, "
                "or leave it out"
            )
    if groove and side.fillet_radius:
        raise ConflictError(
            f"{name}.relief_groove takes the place of the fillet between the bore and the face. "
            f"Give it or {name}.fillet_radius, and not both"
        )
    if groove and groove.full_width < 2 * groove.radius * (1 - 1e-9):
        raise ConflictError(
            f"{name}.relief_groove.width ({groove.full_width:g} mm) must be at least twice its "
            f"radius ({groove.radius:g} mm)"
        )
    if hub and hub.thickness < 1.001 * side.wall:
        raise ConflictError(
            f"{name}.hub.thickness ({hub.thickness:g} mm) is the whole wall's at the plate, and "
            f"must be more than the plain wall ({side.wall:g} mm)"
        )
    if hub and side.junction.outer_rise > hub.length:
        raise ConflictError(
            f"{name}.outer_fillet_radius ({side.outer_fillet_radius:g} mm) runs past the end of "
            f"the taper, at {name}.hub.length ({hub.length:g} mm)"
        )


def _require_clear_of_holes(
    sheet: "Tubesheet", name: SideName, side: Side, clearance: float, when: str
) -> None:
    if not side.junction.inner_arcs:
        return
    key = "fillet_radius"
    if side.relief_groove:
        key = "relief_groove"
        clearance = LEAST_LEFT * sheet.pattern.pitch
    toe = side.junction.inner_toe
    if toe < sheet.drilled_radius + clearance:
        raise ConflictError(
            f"{name}.{key} reaches the outermost holes{when}: it starts at a diameter of "
            f"{2 * toe:.1f} mm, and must stay outside {2 * (sheet.drilled_radius + clearance):.1f} "
            "mm"
        )


def _require_length(sheet: "Tubesheet", name: SideName, side: Side, when: str) -> None:
    junction = side.junction
    length = side.length
    of = f"{name}.length"
    if side.head == "hemisphere":
        length = length or 0.0
        of = f"{name}.length, the straight part under its head"
    if name == "shell" and sheet.exchanger == "fixed" and sheet.tubes and sheet.tubes.length:
        most = LONGEST_IN_SHELL * sheet.tubes.length
        if length is None or most < length:
            length, of = most, f"{LONGEST_IN_SHELL:g} of tubes.length"
    if length is None or junction.height <= LONGEST * length:
        return
    key = "relief_groove" if side.relief_groove else "fillet_radius"
    if junction.height > junction.inner_rise:
        key = "hub" if side.hub else "outer_fillet_radius"
    raise ConflictError(
        f"{name}.{key} runs {junction.height:g} mm along the {name}{when}, and must end within "
        f"{LONGEST:.0%} of {of} ({length:g} mm)"
    )


def require_metal_under_grooves(sheet: "Tubesheet") -> None:
    depths = {
        f"{name}.relief_groove": side.relief_groove.full_depth
        for name, side in sheet.sides.items()
        if side.relief_groove
    }
    if depths and sum(depths.values()) > (1 - LEAST_LEFT) * sheet.thickness:
        raise ConflictError(
            f"The depth of {' and '.join(depths)} ({sum(depths.values()):g} mm) goes through the "
            f"plate, of which corrosion leaves {sheet.thickness:g} mm"
        )
