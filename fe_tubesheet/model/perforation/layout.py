"""Measures of how far the holes depart from the uniform, round pattern that formulas assume."""

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from ..tubesheet import Tubesheet
from .drilling import Drilling
from .holes import Holes

MOST_OFF_SIZE = 0.01  # of the nominal diameter
MOST_UNEVEN = 0.05


def off_nominal(sheet: Tubesheet) -> list[str]:
    """Returns a phrase for how listed holes differ from the nominal pattern, if they do."""
    if not sheet.drilling.holes:
        return []
    holes, pattern = sheet.holes, sheet.pattern
    if abs(holes.diameters / pattern.diameter - 1).max() > MOST_OFF_SIZE:
        sizes = dict.fromkeys(
            f"{size:.4g}" for size in (holes.diameters.min(), holes.diameters.max())
        )
        return [
            f"the holes are {' to '.join(sizes)} mm, and the pattern's {pattern.diameter:.4g} mm"
        ]
    nearest = KDTree(holes.centres).query(holes.centres, 2)[1][:, 1]
    gap = holes.spacing
    thinnest = float((gap - (holes.diameters + holes.diameters[nearest]) / 2).min())
    nominal = pattern.pitch - pattern.diameter
    if thinnest < (1 - MOST_UNEVEN) * nominal:
        return [f"the thinnest ligament is {thinnest:.4g} mm, and the pattern's {nominal:.4g} mm"]
    return []


def lopsidedness(sheet: Tubesheet) -> float:
    """Returns the angular unevenness of the holes [-].

    It is 0 for a full pattern, in which a few holes may look uneven by chance.
    """
    return 0.0 if sheet.drilling == Drilling() else sheet.holes.lopsidedness


def outline_lopsidedness(holes: Holes) -> float:
    """Returns the angular unevenness of the area inside the outermost holes [-].

    A window makes that area uneven, and a lane does not.
    """
    if not holes.outline[0]:
        return 1.0
    reach = holes.radii.max()
    grid = np.mgrid[-reach:reach:101j, -reach:reach:101j].reshape(2, -1).T
    edges = ConvexHull(holes.places).equations
    inside = grid[(grid @ edges[:, :2].T + edges[:, 2] <= 0).all(axis=1)]
    return Holes(inside, np.ones(len(inside))).lopsidedness if len(inside) > 1 else 1.0


def has_protruding_holes(sheet: Tubesheet) -> bool:
    """Whether any hole stands out from the others, with fewer than three neighbours."""
    centres = sheet.holes.centres
    reach = (1 + MOST_UNEVEN) * sheet.pattern.pitch
    with_itself = KDTree(centres).query_ball_point(centres, reach, return_length=True)
    return bool(with_itself.min() < 4)


def untubed_share(sheet: Tubesheet) -> float:
    """Returns the fraction of the perforated zone that is in lanes and other gaps [-]."""
    return float(np.abs(1 - len(sheet.holes) * sheet.pattern.cell_area / sheet.zone_area))
