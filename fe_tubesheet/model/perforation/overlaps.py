"""Refuses listed holes that repeat, overlap or leave no ligament."""

import numpy as np
from scipy.spatial import KDTree

from ..hole_files.hole_list import FARTHEST, MM_PER, HoleList, fitting_unit, usual_spacing
from ..input.table import ConflictError
from .pattern import EFFICIENCY_LIMITS, Pattern


def require_list_apart(
    found: HoleList, source: str, pattern: Pattern | None = None, unit: str | None = None
) -> None:
    """Checks a list's tube holes. `unit` is the one in which its bare numbers were read.

    Holes of no given size have the pattern's. With no pattern they are points, which may repeat
    but cannot overlap.
    """
    if (is_far := (abs(found.holes) > FARTHEST).any(axis=1)).any():
        raise ConflictError(
            f"{source}, {found.places[is_far.argmax()]}: has a place or a size of over "
            f"{FARTHEST:g} mm"
        )
    tubes = np.flatnonzero(~found.is_tie_rod)
    holes = found.holes[tubes]
    holes[np.isnan(holes[:, 2]), 2] = pattern.diameter if pattern else 1e-6
    try:
        require_apart(holes, source, [found.places[n] for n in tubes])
    except ConflictError as error:
        if pattern is None or len(holes) < 2:
            raise
        raise ConflictError(f"{error}{_unit_advice(holes, pattern.pitch, unit or 'mm')}") from None


def _unit_advice(holes: np.ndarray, pitch: float, unit: str) -> str:
    """Returns advice to end an error with, if the holes would be a pitch apart in another unit."""
    spacing = usual_spacing(holes[:, :2]) / MM_PER[unit]
    if not 0 < spacing < np.inf or (fitting := fitting_unit(spacing, pitch)) == unit:
        return ""
    return (
        f'. The holes are {spacing:.4g} apart, and were read in "{unit}", where pattern.pitch is '
        f'{pitch:g} mm. If they are in "{fitting}", give drilling.unit = "{fitting}"'
    )


def require_apart(holes: np.ndarray, source: str, places: list[str]) -> None:
    """Checks rows of x, y and diameter [mm]. `places` names each row in the error."""
    centres, diameters = holes[:, :2], holes[:, 2]
    if (diameters <= 0).any():
        raise ConflictError(
            f"{source}, {places[(diameters <= 0).argmax()]}: has no diameter above 0"
        )
    if len(holes) < 2:
        raise ConflictError(f"{source} has fewer than two holes for tubes, and so no ligament")
    # A tree is slow to search a pile of equal points, so those are found first.
    _, firsts, group = np.unique(centres + 0.0, axis=0, return_index=True, return_inverse=True)
    original = firsts[group.ravel()]
    for later in np.flatnonzero(original != np.arange(len(holes))):
        x, y = centres[later]
        raise ConflictError(
            f"{source}, {places[later]}: the hole at ({x:g}, {y:g}) repeats that of "
            f"{places[original[later]]}"
        )
    distance, other = KDTree(centres).query(centres, min(len(holes), 12))
    index = np.arange(len(holes))[:, None]
    gap = distance - (diameters[index] + diameters[other]) / 2
    first, at = np.nonzero((other != index) & (gap < EFFICIENCY_LIMITS[0] * distance * (1 - 1e-9)))
    if len(first):
        worst = np.maximum(first, other[first, at]).argmin()
        i, k = first[worst], at[worst]
        earlier, later = sorted((i, other[i, k]))
        fault = "overlaps" if gap[i, k] < 0 else "leaves too thin a ligament beside"
        fault = "repeats" if distance[i, k] < 1e-6 * diameters[i] else fault
        x, y = centres[later]
        raise ConflictError(
            f"{source}, {places[later]}: the hole at ({x:g}, "
            f"{y:g}) {fault} that of {places[earlier]}"
        )
