"""The ends of classification lines that stand for a sharp corner, whose stress has no bound."""

from collections.abc import Sequence

import numpy as np

from ....meshing.outline.profile import Profile
from ....model.vessel.sides import MetalPart
from ....model.tubesheet import Tubesheet
from ..model import Vessel
from ..stresses import Section

REACH = 0.025  # of the plate's thickness. A line through the plate keeps 0.01 clear of a corner


def sharp_ends(sheet: Tubesheet, lines: Sequence[Section], ends: np.ndarray) -> np.ndarray:
    """Returns whether each end is at a weld's toe, shape (lines, 2).

    `ends` has x, y and z [mm], shape (lines, 2, 3).
    """
    places = np.stack([np.hypot(ends[..., 0], ends[..., 1]), ends[..., 2]], axis=-1)
    in_cylinder = np.array([line.part != "plate" for line in lines], dtype=bool)
    reach = REACH * sheet.thickness
    sharp = np.zeros(ends.shape[:2], dtype=bool)
    for name in sheet.cylinders:
        for radius, height in sheet.sharp_corners(name).values():
            distance = np.linalg.norm(
                places - [radius, Profile(sheet, 1).z_of(name, height)], axis=-1
            )
            sharp |= distance < reach
            if in_cylinder.any():  # a fillet on the wall's other side moves its line off the corner
                nearest = distance[in_cylinder].min() * (1 + 1e-6)
                sharp |= in_cylinder[:, None] & (distance < nearest)
    if sheet.support.at == "clamped_edge":
        sharp |= sheet.plate.outer_diameter / 2 - places[..., 0] < reach
    return sharp


def borders_plate(sheet: Tubesheet, part: MetalPart, ends: np.ndarray) -> bool:
    """Whether a line crosses a cylinder of another metal, at the plate's fillet or in its hub.

    Its section may then be in either metal. `ends` has x, y and z, shape (2, 3).
    """
    if part not in ("channel", "shell"):
        return False
    side = sheet.cylinders[part]
    if side.material is None or side.junction.height <= 0:
        return False
    heights = np.maximum(-ends[:, 2], ends[:, 2] - sheet.thickness)
    return bool((heights < side.junction.height + 1e-3 * side.wall).all())


def starts_in_groove(vessel: Vessel, ends: np.ndarray) -> np.ndarray:
    """Returns whether each line starts on the floor of a pass groove."""
    if vessel.solid is None:
        return np.zeros(len(ends), dtype=bool)
    grooves, starts = vessel.solid.grooves, ends[:, 0]
    return grooves.covers(starts[:, :2]) & (abs(starts[:, 2] - grooves.depth) < 1e-6)
