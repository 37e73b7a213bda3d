"""Checks that a side's fillets, hub and relief groove fit on the plate."""

from typing import TYPE_CHECKING

from ..input.table import ConflictError
from .sides import Side, SideName

if TYPE_CHECKING:
    from ..tubesheet import Tubesheet

MIN_SIZE = 1e-4  # the least radius, groove depth or hub length, in plate diameters
MIN_METAL = 0.02  # in plate thicknesses under a relief groove, and in pitches beside one
MAX_LENGTH = 0.95  # the fraction of a cylinder's length that its junction may take
MAX_LENGTH_IN_SHELL = 0.4  # a fixed exchanger's shell counts as at most this many tube lengths


def require_junction(sheet: "Tubesheet", name: SideName, clearance: float, slack: float) -> None:
    """Raises a ConflictError if a side's junction does not fit, either new or corroded.

    The inner toe must keep `clearance` from the holes, and the outer toe may pass the plate's edge
    by `slack` [mm].
    """
    side = sheet.sides[name]
    _require_sizes(sheet, name, side)
    for condition in (side, side.corroded(sheet.bore_loss(name), sheet.face_loss(name))):
        when = "" if condition is side else " once it has corroded"
        _require_clear_of_holes(sheet, name, condition, clearance, when)
        _require_length(sheet, name, condition, when)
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
        if size and size < MIN_SIZE * sheet.plate.outer_diameter:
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
        clearance = MIN_METAL * sheet.pattern.pitch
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
    length_key = f"{name}.length"
    if side.head == "hemisphere":
        length = length or 0.0
        length_key = f"{name}.length, the straight part under its head"
    if name == "shell" and sheet.exchanger == "fixed" and sheet.tubes and sheet.tubes.length:
        longest = MAX_LENGTH_IN_SHELL * sheet.tubes.length
        if length is None or longest < length:
            length, length_key = longest, f"{MAX_LENGTH_IN_SHELL:g} of tubes.length"
    if length is None or junction.height <= MAX_LENGTH * length:
        return
    key = "relief_groove" if side.relief_groove else "fillet_radius"
    if junction.height > junction.inner_rise:
        key = "hub" if side.hub else "outer_fillet_radius"
    raise ConflictError(
        f"{name}.{key} runs {junction.height:g} mm along the {name}{when}, and must end within "
        f"{MAX_LENGTH:.0%} of {length_key} ({length:g} mm)"
    )


def require_metal_under_grooves(sheet: "Tubesheet") -> None:
    """Raises a ConflictError if the relief grooves cut through the corroded plate."""
    depths = {
        f"{name}.relief_groove": side.relief_groove.full_depth
        for name, side in sheet.sides.items()
        if side.relief_groove
    }
    if depths and sum(depths.values()) > (1 - MIN_METAL) * sheet.thickness:
        raise ConflictError(
            f"The depth of {' and '.join(depths)} ({sum(depths.values()):g} mm) goes through the "
            f"plate, of which corrosion leaves {sheet.thickness:g} mm"
        )
