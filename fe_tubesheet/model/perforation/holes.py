"""The positions and sizes of a plate's holes, from its pattern and its drilling."""

import functools
import math
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from ..input.table import ConflictError
from .drilling import Drilling
from .lanes import along, check_moving_lanes, move_rows
from .origin import Offset, find_offset, is_from_a_corner
from .overlaps import require_apart
from .passes import PassMap, map_passes
from .pattern import Pattern
from .symmetry import Sector, Symmetry, find_sector

# No point within a pattern is farther than 0.71 pitches from a centre, and an empty place is 1.
ROD_REACH = 0.75


@dataclass(frozen=True, eq=False)
class TieRods:
    """The tie rods. Their blind holes are modelled as solid metal with no tube.

    Attributes:
        centres: Positions, shape (rods, 2) [mm].
        in_pattern: Whether each rod is within about a pitch of a tube hole.
        unplaced: The entries of drilling.tie_rods, from 1, that had no tube to replace.
    """

    centres: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))
    in_pattern: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=bool))
    unplaced: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.centres)


@dataclass(frozen=True, eq=False)
class Holes:
    """The holes that go through the plate, each with a tube if the plate has tubes.

    Attributes:
        centres: Positions from the plate's axis, shape (holes, 2) [mm].
        diameters: Diameters, shape (holes,) [mm].
        tie_rods: The tie rods, which are not among the holes.
        offset: The centre of a list that is off the axis and has no drilling.origin.
        is_recentred: Whether the holes were moved to put that centre on the axis.
        passes: The pass of each hole, if the study gives passes.
    """

    centres: np.ndarray
    diameters: np.ndarray
    tie_rods: TieRods = field(default_factory=TieRods)
    offset: Offset | None = None
    is_recentred: bool = False
    passes: PassMap | None = None

    def __len__(self) -> int:
        return len(self.centres)

    @property
    def areas(self) -> np.ndarray:
        return math.pi * self.diameters**2 / 4

    @property
    def radii(self) -> np.ndarray:
        """The distance of each centre from the axis [mm]."""
        return np.hypot(*self.centres.T)

    @property
    def places(self) -> np.ndarray:
        """The centres of the holes and of the tie rods within the pattern, shape (n, 2) [mm]."""
        return np.vstack([self.centres, self.tie_rods.centres[self.tie_rods.in_pattern]])

    @functools.cached_property
    def spacing(self) -> np.ndarray:
        """The distance from each centre to its nearest neighbour [mm]."""
        return KDTree(self.centres).query(self.centres, 2)[0][:, 1]

    @property
    def thinnest_ligament(self) -> float:
        """The least width of metal between two holes [mm]."""
        apart, others = KDTree(self.centres).query(self.centres, min(7, len(self)))
        widths = apart - (self.diameters[:, None] + self.diameters[others]) / 2
        return float(widths[:, 1:].min())

    @functools.cached_property
    def outline(self) -> tuple[float, float]:
        """The area [mm²] and the perimeter [mm] of the convex hull of `places`."""
        try:
            hull = ConvexHull(self.places)
        except QhullError:  # they are in one row
            return 0.0, 2 * float(np.hypot(*np.ptp(self.centres, axis=0)))
        return float(hull.volume), float(hull.area)

    @property
    def lopsidedness(self) -> float:
        """The largest of the first three angular harmonics of the holes' area, normalised [-]."""
        place = self.centres @ [1, 1j] / self.radii.max()
        return max(
            float(abs(self.areas @ place**n) / (self.areas @ abs(place) ** n)) for n in (1, 2, 3)
        )

    @functools.lru_cache(maxsize=8)  # noqa: B019
    def symmetric(self, wanted: Symmetry) -> tuple[Sector, "Holes"]:
        """Returns the smallest sector of symmetry that is `wanted`, and exactly symmetric holes."""
        gap = float((self.spacing - self.diameters).clip(self.spacing / 200).min())
        tolerance = min(0.005 * float(self.spacing.min()), 0.02 * gap)
        keeps_loads = self.passes.is_kept_by if self.passes else None
        sector, centres = find_sector(self.centres, self.diameters, tolerance, wanted, keeps_loads)
        return sector, Holes(centres, self.diameters)


def lattice(pattern: Pattern, circle_diameter: float, centre: str = "hole") -> np.ndarray:
    """Returns the lattice points inside or on a circle about the axis, shape (points, 2) [mm]."""
    first, second = pattern.neighbour_steps[:2]
    shift = {"hole": 0 * first, "ligament": first / 2}.get(
        centre, (first + second) / (3 if pattern.neighbours == 6 else 2)
    )
    reach = int(0.6 * circle_diameter / pattern.pitch) + 2
    counts = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    places = counts[:, ::-1] @ np.array([first, second]) - shift
    return places[np.hypot(*places.T) <= circle_diameter / 2 * (1 + 1e-9)]


@functools.lru_cache(maxsize=8)
def drill(
    pattern: Pattern,
    circle_diameter: float | None,
    drilling: Drilling,
    plate_diameter: float = math.inf,
) -> Holes:
    """Returns a plate's holes, listed or from the pattern, less the lanes, windows and tie rods."""
    offset = None
    is_recentred = False
    marked = np.empty((0, 2))
    if drilling.holes:
        listed = drilling.listed(pattern.diameter)
        tubes = np.flatnonzero(~listed.is_tie_rod)
        require_apart(listed.holes[tubes], "drilling.holes", [listed.places[n] for n in tubes])
        places = listed.holes[:, :2] - (drilling.origin or 0.0)
        if drilling.origin is None:
            offset = find_offset(places, pattern.pitch)
        if offset and is_from_a_corner(places, offset, plate_diameter):
            places, is_recentred = places - [offset.x, offset.y], True
        centres, diameters = places[tubes], listed.holes[tubes, 2]
        marked = places[listed.is_tie_rod]
    else:
        centres = _pattern_places(pattern, circle_diameter or 0, drilling)
        diameters = np.full(len(centres), pattern.diameter)
    kept = np.ones(len(centres), dtype=bool)
    tolerance = 1e-6 * pattern.pitch
    for lane in drilling.lanes:
        if lane.width:
            is_clear = abs(lane.across(centres)) > lane.width / 2 - tolerance
            kept &= is_clear | ~lane.runs_past(centres)
    for window in drilling.windows:
        kept &= along(centres, window.angle) < window.distance + tolerance
    centres, diameters = centres[kept], diameters[kept]
    rods, taken = _place_tie_rods(centres, marked, drilling, pattern.pitch)
    centres = np.delete(centres, taken, axis=0)
    diameters = np.delete(diameters, taken)
    passes = None
    if drilling.passes and len(centres):
        radius = plate_diameter / 2
        passes = map_passes(drilling.passes, drilling.lanes, centres, pattern.pitch, radius)
    return Holes(centres, diameters, rods, offset, is_recentred, passes)


def _pattern_places(pattern: Pattern, circle_diameter: float, drilling: Drilling) -> np.ndarray:
    widths = sum(lane.between_centres or 0 for lane in drilling.lanes)
    if not widths:
        return lattice(pattern, circle_diameter, drilling.centre)
    check_moving_lanes(drilling.lanes, pattern, circle_diameter)
    # Rows from outside the circle may move into it.
    margin = 2 * min(widths, circle_diameter) + 4 * pattern.pitch
    places = lattice(pattern, circle_diameter + margin, drilling.centre)
    places = move_rows(places, pattern, drilling.lanes)
    return places[np.hypot(*places.T) <= circle_diameter / 2 * (1 + 1e-9)]


def _place_tie_rods(
    centres: np.ndarray, marked: np.ndarray, drilling: Drilling, pitch: float
) -> tuple[TieRods, list[int]]:
    """Returns the tie rods, and the indices of the holes that they replace.

    The rods are those `marked` in a list, and those of drilling.tie_rods.
    """
    if not len(centres) or not (len(marked) or drilling.tie_rods):
        return TieRods(), []
    tree = KDTree(centres)
    # A list may have a tube's row and a rod's for one place.
    distance, nearest = tree.query(marked)
    doubled = nearest[distance < pitch / 2].tolist()
    rods, unplaced = list(marked), []
    taken: dict[int, int] = {}
    for number, point in enumerate(np.reshape(drilling.tie_rods, (-1, 2)), 1):
        if len(marked) and np.hypot(*(marked - point).T).min() < pitch / 2:
            continue  # the list marks this one too
        near = tree.query_ball_point(point, ROD_REACH * pitch)
        if not near:
            rods.append(point)
            unplaced.append(number)
            continue
        # The inner hole wins a tie, so that mirrored rods replace mirrored holes.
        x, y = centres[near].T
        keys = np.round([abs(y), np.hypot(x, y), np.hypot(x - point[0], y - point[1])], 6)
        hole = near[np.lexsort(keys)[0]]
        if hole in taken:
            raise ConflictError(
                f"drilling.tie_rods: entries {taken[hole]} and {number} are nearest the same "
                f"tube, at ({centres[hole, 0]:.6g}, {centres[hole, 1]:.6g}) mm"
            )
        taken[hole] = number
        rods.append(centres[hole])
    in_pattern = tree.query(rods)[0] < 1.05 * pitch
    return TieRods(np.array(rods), in_pattern, tuple(unplaced)), [*doubled, *taken]
