"""The perforated plate with its solid rim, its pass grooves and its cladding."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.fit import LEAST_CLEARANCE
from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.perforation.drilling import MOST_HOLES
from ..model.perforation.layout_notes import (
    origin_advice,
    require_hole_count,
    require_tie_rods_inside,
)
from ..model.perforation.overlaps import require_apart
from ..model.tubesheet import Tubesheet
from ..model.vessel.junction_fit import require_metal_under_grooves
from ..model.vessel.pass_grooves import require_grooves_in_lanes
from ..model.vessel.sides import SIDES, MetalPart
from .lines import LineGroup, PlannedLine, just_inside, through_plate
from .part import OUTWARD, Block, ConflictCheck, Part


class Plate(Part):
    """The tubesheet itself. When corroded it keeps its allowances, which `thickness` deducts."""

    is_meshed = True

    @property
    def name(self) -> MetalPart:
        return "plate"

    @property
    def is_present(self) -> bool:
        return True

    def conflicts(self) -> list[ConflictCheck]:
        checks = (_require_thickness, _require_proportion, _require_counterbore, _require_holes)
        return [partial(check, self.sheet) for check in checks]

    def detail_conflicts(self) -> list[ConflictCheck]:
        checks = (require_metal_under_grooves, require_grooves_in_lanes, _require_cladding)
        return [partial(check, self.sheet) for check in checks]

    @property
    def corrodes(self) -> bool:
        return bool(self.sheet.plate.corrosion)

    def new(self, sheet: Tubesheet) -> Tubesheet:
        plate = sheet.plate
        # A groove's floor stays where it is, so the groove is deeper in the new face.
        groove = plate.groove_depth + plate.corrosion_tube_side if plate.groove_depth else 0.0
        whole = {"corrosion_tube_side": 0.0, "corrosion_shell_side": 0.0, "groove_depth": groove}
        return sheet.model_copy(update={"plate": plate.model_copy(update=whole)})

    def blocks(self) -> Iterator[Block]:
        sheet, thickness = self.sheet, self.sheet.thickness
        yield Block(-math.inf, math.inf, 0.0, thickness)
        if clad := sheet.clad_thickness("channel"):
            yield Block(-math.inf, sheet.clad_radius("channel"), -clad, 0.0)
        if clad := sheet.clad_thickness("shell"):
            yield Block(-math.inf, sheet.clad_radius("shell"), thickness, thickness + clad)

    def lines(self) -> Iterator[PlannedLine]:
        sheet, pitch = self.sheet, self.sheet.pattern.pitch
        inner = max(sheet.drilled_radius, sheet.equivalent_radius)
        width = sheet.clear_radius - inner
        if width > pitch:
            line = through_plate(sheet, "rim beside the holes", inner + pitch / 4)
            yield replace(line, group=LineGroup.RIM)
        if width > pitch / 10:
            line = through_plate(sheet, "middle of the rim", inner + width / 2)
            yield replace(line, group=LineGroup.RIM)
        if sheet.support.on_edge:
            radius = just_inside(sheet, sheet.plate.outer_diameter / 2)
            yield through_plate(sheet, "supported edge", radius)

    def axial_forces(self, case: LoadCase) -> Iterator[float]:
        for name in SIDES:
            face = math.pi * self.sheet.bore_radius(name) ** 2 - self.sheet.holes.areas.sum()
            yield -OUTWARD[name] * case.pressure(name) * face


def _require_thickness(sheet: Tubesheet) -> None:
    plate = sheet.plate
    if plate.pass_groove and plate.groove_depth:
        raise ConflictError("Give plate.pass_groove or plate.groove_depth, and not both")
    if sheet.thickness <= plate.groove:
        key = "plate.pass_groove.depth" if plate.pass_groove else "plate.groove_depth"
        raise ConflictError(f"Corrosion and {key} leave none of plate.thickness")


def _require_proportion(sheet: Tubesheet) -> None:
    plate = sheet.plate
    if sheet.thickness > 0 and not 1e-4 <= sheet.thickness / plate.outer_diameter <= 100:
        raise ConflictError(
            f"plate.thickness ({plate.thickness:g} mm) is out of all proportion to "
            f"plate.outer_diameter ({plate.outer_diameter:g} mm). Check their units"
        )


def _require_counterbore(sheet: Tubesheet) -> None:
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


def _require_cladding(sheet: Tubesheet) -> None:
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


def _require_holes(sheet: Tubesheet) -> None:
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
