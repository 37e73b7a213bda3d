"""Messages about what was skipped, assumed or moved in laying out the holes."""

from collections.abc import Iterator

import numpy as np

from ..hole_files.hole_list import some
from ..input.table import ConflictError
from .drilling import Drilling
from .holes import Holes
from .missing_holes import one_sided
from .pattern import Pattern

MOST_TIE_RODS = 0.1  # per hole. More are unlikely to be rods, and solid metal would be unsafe
MOST_OFF_SCALE = 5.0  # the largest ratio of a list's spacing or diameters to the pattern's


def layout_warnings(holes: Holes, drilling: Drilling, pattern: Pattern) -> Iterator[str]:
    """Yields every warning about the layout of the holes."""
    yield from drilling.file_notes or ()
    yield from layout_doubts(holes, drilling, pattern)
    if offset := holes.offset:
        if holes.is_recentred:
            yield (
                f"drilling.holes lie off the plate as they are given, and are symmetric about "
                f"{offset}, so that point was taken for the plate's axis. Give {offset.as_key} "
                "to confirm it."
            )
        else:
            yield (
                f"drilling.holes are centred on {offset}, and were taken as they stand, off the "
                f"plate's axis. If the axis is at that point, give {offset.as_key}. If the "
                "bundle is truly off centre, give drilling.origin = [0, 0]."
            )
    rods = holes.tie_rods
    if rods.unplaced:
        yield (
            "No tube stands near these entries of drilling.tie_rods, so they replace none: "
            f"{some([str(number) for number in rods.unplaced])}."
        )
    if len(rods) > MOST_TIE_RODS * len(holes):
        yield (
            f"There are {len(rods):,} tie rods to {len(holes):,} holes. The 3D models have solid "
            "metal in their places, which overstates the plate if those are drilled through."
        )
    yield from _moved_lanes(holes, drilling, pattern.pitch)


def layout_doubts(holes: Holes, drilling: Drilling, pattern: Pattern) -> Iterator[str]:
    """Yields the reasons why the verdict cannot be met until the user confirms the layout."""
    if drilling.holes:
        yield from _off_scale(holes, pattern)
    if drilling.holes and not drilling.hole_count:
        yield from _missing_holes(holes, drilling, pattern)


def _off_scale(holes: Holes, pattern: Pattern) -> Iterator[str]:
    spacing, size = float(np.median(holes.spacing)), float(np.median(holes.diameters))
    ratios = (spacing / pattern.pitch, size / pattern.diameter)
    if not all(1 / MOST_OFF_SCALE < ratio < MOST_OFF_SCALE for ratio in ratios):
        yield (
            f"drilling.holes are {size:.4g} mm across and {spacing:.4g} mm apart, and the "
            f"pattern's are {pattern.diameter:.4g} mm and {pattern.pitch:g} mm. Check their unit: "
            "bare numbers are in mm, unless a file has a drilling.unit. If they are right, "
            "correct the pattern."
        )


def _missing_holes(holes: Holes, drilling: Drilling, pattern: Pattern) -> Iterator[str]:
    signs = list(drilling.file_doubts or ())
    if not drilling.windows:
        signs += one_sided(holes.centres, pattern.pitch)
    if signs:
        yield (
            f"Holes may be missing from drilling.holes. {' '.join(signs)} Draw or list every "
            "hole, or give plate.hole_circle_diameter and any drilling.lanes in its place. If the "
            f"plate has only these holes, confirm that with drilling.hole_count = {len(holes)}."
        )


def require_hole_count(holes: Holes, drilling: Drilling) -> None:
    if drilling.hole_count not in (None, len(holes)):
        raise ConflictError(
            f"drilling.hole_count is {drilling.hole_count:,}, but the layout has {len(holes):,} "
            "holes for tubes. Tie rods are not counted. Correct the layout or the count"
        )


def _moved_lanes(holes: Holes, drilling: Drilling, pitch: float) -> Iterator[str]:
    """Yields a warning for each lane with `between_centres` that is not where it was given."""
    for number, lane in enumerate(drilling.lanes, 1):
        if not lane.between_centres:
            continue
        across = lane.across(holes.centres)
        if not across.min() < 0 < across.max():
            yield f"drilling.lanes.{number} has no holes on one side."
            continue
        left = across[across > 0].min()
        right = across[across <= 0].max()
        if max(abs(2 * side - lane.between_centres) for side in (left, -right)) > 0.02 * pitch:
            yield (
                f"drilling.lanes.{number} is {left - right:.4g} mm between centres at an offset of "
                f"{lane.offset + (left + right) / 2:.4g} mm, where {lane.between_centres:g} mm at "
                f"{lane.offset:g} mm is given, because only whole rows fit beside it."
            )


def layout_assumptions(holes: Holes, drilling: Drilling) -> Iterator[str]:
    """Yields the modelling assumptions about tie rods and moved rows, for the report."""
    if len(holes.tie_rods):
        yield (
            f"The tie rods ({len(holes.tie_rods):,}) carry no tube and give no support. Each "
            "stands in a blind hole no wider than a tube's. The 3D models have solid metal there, "
            "under both pressures. The code rules and the equivalent plates take no credit for "
            "that metal: it stays in the perforated zone, and is no untubed area."
        )
    if any(lane.between_centres for lane in drilling.lanes):
        yield (
            "The rows are moved apart at each lane that has between_centres, and mirror each "
            "other across it. Every place then inside plate.hole_circle_diameter is drilled."
        )


def origin_advice(holes: Holes, drilling: Drilling) -> str:
    """Returns the advice that ends the error for holes that cut the plate's edge or a bore."""
    outermost = holes.radii.argmax()
    if holes.spacing[outermost] > MOST_OFF_SCALE * np.median(holes.spacing):
        x, y = holes.centres[outermost] + (drilling.origin or 0.0)
        return (
            f". The hole at ({x:.6g}, {y:.6g}) mm stands far from the others. Correct it, or take "
            "it out if it is no tube hole"
        )
    if holes.offset and not holes.is_recentred:
        return (
            f". The holes are centred on {holes.offset}: if that is the plate's axis, give "
            f"{holes.offset.as_key}"
        )
    if drilling.origin:
        x, y = (holes.centres.min(axis=0) + holes.centres.max(axis=0)) / 2 + drilling.origin
        return (
            ". drilling.origin is the plate's axis in the list's own coordinates, where the "
            f"middle of the holes is at ({x:.6g}, {y:.6g}) mm"
        )
    return ""


def require_tie_rods_inside(holes: Holes, diameter: float, key: str) -> None:
    for x, y in holes.tie_rods.centres[np.hypot(*holes.tie_rods.centres.T) > diameter / 2]:
        raise ConflictError(
            f"The tie rod at ({x:.6g}, {y:.6g}) mm from the axis is outside {key} ({diameter:g} "
            "mm). drilling.tie_rods are measured from the axis"
        )
