"""Whether the parts of a tubesheet fit together. Every conflict is named at once."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .input.table import ConflictError, all_of
from .perforation.drilling import MOST_HOLES
from .perforation.layout_notes import origin_advice, require_hole_count, require_tie_rods_inside
from .perforation.overlaps import require_apart
from .vessel.junction_fit import require_junction, require_metal_under_grooves
from .vessel.pass_grooves import require_grooves_in_lanes
from .vessel.sides import SIDES, SideName

if TYPE_CHECKING:
    from .tubesheet import Tubesheet

SAME_DIAMETER = 1e-6  # of the plate's diameter: closer diameters differ by a unit's rounding
LEAST_CLEARANCE = 1e-3  # of the pitch, between a hole and a bore or the edge
# Whether the shell and the channel are integral.
CONFIGURATIONS = {"a": (1, 1), "b": (1, 0), "c": (1, 0), "d": (0, 0), "e": (0, 1), "f": (0, 1)}


def require_fit(sheet: "Tubesheet") -> None:
    of_sheet = (_plate, _proportion, _counterbore, _configuration, _support, _tubes, _holes)
    checks = [partial(check, sheet) for check in of_sheet]
    checks += [partial(check, sheet, name) for name in SIDES for check in (_side, _joint, _reach)]
    all_of(checks)
    # A junction is drawn on a plate, a wall and holes that are sound.
    clearance = LEAST_CLEARANCE * sheet.pattern.pitch
    slack = SAME_DIAMETER * sheet.plate.outer_diameter / 2
    shaped = [name for name, side in sheet.sides.items() if side.is_shaped]
    checks = [partial(require_junction, sheet, name, clearance, slack) for name in shaped]
    others = (require_metal_under_grooves, require_grooves_in_lanes, _cladding)
    all_of([*checks, *(partial(check, sheet) for check in others)])


def _plate(sheet: "Tubesheet") -> None:
    plate = sheet.plate
    if plate.pass_groove and plate.groove_depth:
        raise ConflictError("Give plate.pass_groove or plate.groove_depth, and not both")
    if sheet.thickness <= plate.groove:
        key = "plate.pass_groove.depth" if plate.pass_groove else "plate.groove_depth"
        raise ConflictError(f"Corrosion and {key} leave none of plate.thickness")


def _proportion(sheet: "Tubesheet") -> None:
    plate = sheet.plate
    if sheet.thickness > 0 and not 1e-4 <= sheet.thickness / plate.outer_diameter <= 100:
        raise ConflictError(
            f"plate.thickness ({plate.thickness:g} mm) is out of all proportion to "
            f"plate.outer_diameter ({plate.outer_diameter:g} mm). Check their units"
        )


def _counterbore(sheet: "Tubesheet") -> None:
    step = sheet.drilling.counterbore
    if (
        step
        and sheet.thickness > 0
        and not (
            step.diameter > 1.001 * sheet.pattern.diameter
            and 0.001 < step.depth / sheet.thickness < 0.999
        )
    ):
        raise ConflictError(
            "drilling.counterbore must be wider than the holes, and less deep than the plate"
        )


def _cladding(sheet: "Tubesheet") -> None:
    cladding = sheet.cladding
    if cladding is None:
        return
    given = f"plate.cladding.thickness ({cladding.thickness:g} mm)"
    if not 1e-3 <= cladding.thickness / sheet.plate.thickness <= 1:
        raise ConflictError(
            f"{given} must be from a thousandth to the whole of plate.thickness "
            f"({sheet.plate.thickness:g} mm), which is the base metal's"
        )
    side = sheet.cylinders.get(cladding.face)
    is_known = side and (side.length is not None or side.head == "hemisphere")
    if side and is_known and (side.length or 0) < 2 * cladding.thickness:
        raise ConflictError(f"{cladding.face}.length must be at least twice {given}")


def _side(sheet: "Tubesheet", name: SideName) -> None:
    if side := getattr(sheet, name):
        side.check(name)


def _joint(sheet: "Tubesheet", name: SideName) -> None:
    side = getattr(sheet, name)
    if side and side.expansion_joint and (name, sheet.exchanger) != ("shell", "fixed"):
        raise ConflictError(f"{name}.expansion_joint is for a fixed exchanger's shell only")


def _reach(sheet: "Tubesheet", name: SideName) -> None:
    side, edge = getattr(sheet, name), sheet.plate.outer_diameter
    if side is None or (side.integral and not side.has_wall):  # `_side` says what it lacks
        return
    reaches = {
        "gasket_diameter": side.gasket_diameter,
        "bolt_circle_diameter": side.bolt_circle_diameter,
    }
    if side.integral:
        key = "outer_diameter" if side.outer_diameter else "inner_diameter plus two walls"
        reaches = {key: 2 * side.radii[1]}
    for key, diameter in reaches.items():
        if (diameter or 0) > edge * (1 + SAME_DIAMETER):
            raise ConflictError(
                f"{name}.{key} ({diameter:g} mm) must not be larger than "
                f"plate.outer_diameter ({edge:g} mm)"
            )


def _configuration(sheet: "Tubesheet") -> None:
    if sheet.configuration is None:
        return
    faults = []
    for name, integral in zip(SIDES[::-1], CONFIGURATIONS[sheet.configuration], strict=True):
        if name in sheet.sides and sheet.sides[name].integral != integral:
            has = f"an integral {name}, with no" if integral else f"a gasketed {name}, with"
            faults.append(f"{has} {name}.gasket_diameter")
    if faults:
        raise ConflictError(f'configuration "{sheet.configuration}" has {"; and ".join(faults)}')


def _support(sheet: "Tubesheet") -> None:
    support, held = sheet.support, sheet.support.side
    if held and held not in (sheet.gaskets if support.on_gasket else sheet.cylinders):
        where = "gasket" if support.on_gasket else "end"
        lacking = f"no [{held}]" if held not in sheet.sides else f"no {where} on that side"
        raise ConflictError(
            f'support.at is "{support.at}", but there is {lacking}, so nothing holds '
            "the plate. Add one, or support the plate's edge"
        )


def _tubes(sheet: "Tubesheet") -> None:
    tubes, pattern = sheet.tubes, sheet.pattern
    if tubes and not 0.5 <= tubes.outer_diameter / pattern.diameter <= 1.5:
        raise ConflictError(
            f"tubes.outer_diameter ({tubes.outer_diameter:g} mm) does not fit holes of "
            f"{pattern.diameter:g} mm"
        )
    if tubes and tubes.outer_diameter >= pattern.pitch:
        raise ConflictError("tubes.outer_diameter must be smaller than pattern.pitch")


def _holes(sheet: "Tubesheet") -> None:
    circle, pitch = sheet.plate.hole_circle_diameter, sheet.pattern.pitch
    given = f"plate.hole_circle_diameter ({circle:g} mm)" if circle else "drilling.holes"
    if math.pi * (circle or 0) ** 2 / 4 > MOST_HOLES * sheet.pattern.cell_area:
        raise ConflictError(
            f"{given} and pattern.pitch ({pitch:g} mm) give more than {MOST_HOLES:,} holes. "
            "Check their units"
        )
    if not sheet.pattern.regular:
        raise ConflictError(
            "A tubesheet's pattern.layout is triangular or square, rotated or not, with no "
            "pattern.omit. Give lanes as drilling.lanes, and other layouts as drilling.holes"
        )
    if (circle is None) == (sheet.drilling.holes is None):
        raise ConflictError("Give exactly one of plate.hole_circle_diameter and drilling.holes")
    holes = sheet.holes
    if len(holes) < 2:
        raise ConflictError(
            f"{given} leaves fewer than two holes, and so no ligament, with pattern.pitch "
            f"({pitch:g} mm) and any lanes and windows"
        )
    require_hole_count(holes, sheet.drilling)
    if sheet.drilling.counterbore:
        widest = np.column_stack([holes.centres, sheet.mouths(holes)])
        require_apart(widest, "drilling.counterbore", [f"hole {n + 1}" for n in range(len(holes))])

    limits = [("plate's edge", "plate.outer_diameter", sheet.plate.outer_diameter)]
    for name, side in sheet.sides.items():
        key = "inner_diameter" if side.integral else "gasket_diameter"
        if diameter := getattr(side, key):  # or else the side's own check says that it is missing
            limits.append((name, f"{name}.{key}", diameter))
    for part, key, diameter in limits:
        if sheet.drilled_radius + LEAST_CLEARANCE * pitch > diameter / 2:
            raise ConflictError(
                f"The outermost holes cut the {part}: with {given} their edges reach a "
                f"diameter of {2 * sheet.drilled_radius:.1f} mm, and {key} is {diameter:g} mm"
                + origin_advice(holes, sheet.drilling)
            )
        require_tie_rods_inside(holes, diameter, key)
