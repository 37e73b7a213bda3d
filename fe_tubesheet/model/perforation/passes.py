"""The tube-side passes: the regions that the lanes separate, and the pass of each region."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer
from scipy.spatial import KDTree

from ...files.dxf_curves import connected_groups
from ..input.table import ConflictError, Table, listed
from ..input.units import Distance
from ..loading.loads import Name, same_name
from .lanes import Lane, along

Point = tuple[Distance, Distance]
WIDEST_LINK = 1.15  # pitches. Listed holes that are farther apart have a lane between them
ON_LINE = 1e-6  # mm
SAMPLES = 5000  # points on the face at which a mirror plane is tested


def _as_points(given: Any) -> Any:
    if isinstance(given, list | tuple) and given and isinstance(given[0], list | tuple):
        return given
    return [given]


Points = Annotated[
    tuple[Point, ...],
    Field(max_length=100),
    BeforeValidator(_as_points, json_schema_input_type=Point | list[Point]),
    PlainSerializer(lambda points: points[0] if len(points) == 1 else points),
]


class Pass(Table):
    """A tube-side pass, which fills one or more of the regions between the lanes.

    Attributes:
        name: The name by which load cases refer to it.
        contains: A point [x, y] in its region, or a list with a point in each region [mm].
    """

    name: Name
    contains: Points

    @property
    def group(self) -> str:
        """The name shared by equally hot passes, which a mirror plane may map onto each other."""
        return self.name


class TwinPass(Pass):
    """A pass that is as hot as its `twin` in every load case. Only the analysis creates these."""

    twin: str

    @property
    def group(self) -> str:
        return self.twin


@dataclass(frozen=True, eq=False)
class PassMap:
    """The assignment of holes to passes, which are numbered from 0 in the study's order.

    Attributes:
        passes: The passes.
        lanes: The lanes that separate them.
        centres: The holes' centres, shape (holes, 2) [mm].
        of_holes: The number of each hole's pass, shape (holes,).
        plate_radius: The plate's outer radius [mm].
    """

    passes: tuple[Pass, ...]
    lanes: tuple[Lane, ...]
    centres: np.ndarray
    of_holes: np.ndarray
    plate_radius: float

    @property
    def names(self) -> list[str]:
        return [tube_pass.name for tube_pass in self.passes]

    @cached_property
    def groups(self) -> np.ndarray:
        """The number of each pass's group of equally hot passes, shape (passes,)."""
        return np.unique([tube_pass.group for tube_pass in self.passes], return_inverse=True)[1]

    @property
    def differ(self) -> bool:
        """Whether any two passes may be unequally hot."""
        return bool(self.groups.any())

    def at(self, points: np.ndarray) -> np.ndarray:
        """Returns the pass at each point (..., 2): that of the nearest hole not across a lane."""
        flat, count = points.reshape(-1, 2), len(self.centres)
        patches = _patches(np.vstack([self.centres, flat]), self.lanes)
        found = np.empty(len(flat), dtype=int)
        for patch in np.unique(patches[count:]):
            here, holes = patches[count:] == patch, patches[:count] == patch
            if not holes.any():
                holes[:] = True
            passes = self.of_holes[holes]
            nearest = KDTree(self.centres[holes]).query(flat[here])[1] if np.ptp(passes) else 0
            found[here] = passes[nearest]
        return found.reshape(points.shape[:-1])

    def is_kept_by(self, image: np.ndarray) -> bool:
        """Whether a rotation or reflection (2, 2) preserves the passes' temperatures.

        It must do so both in the holes and on the face.
        """
        if not self.differ:
            return True
        twins = KDTree(self.centres).query(self.centres @ image)[1]
        if (self.groups[self.of_holes[twins]] != self.groups[self.of_holes]).any():
            return False
        # A sunflower's spiral covers the face evenly, and follows no lane.
        count = np.arange(SAMPLES) + 0.5
        spiral = self.plate_radius * np.sqrt(count / SAMPLES) * np.exp(2.399963j * count)
        points = np.column_stack([spiral.real, spiral.imag])
        moved = self.groups[self.at(points @ image)] != self.groups[self.at(points)]
        return bool(moved.mean() < 1e-3)


def _patches(points: np.ndarray, lanes: Sequence[Lane]) -> np.ndarray:
    """Returns a label for each point, shared by those that no extended lane line separates."""
    patch = np.zeros(len(points), dtype=int)
    for lane in lanes:
        patch = np.unique(2 * patch + (lane.across(points) > ON_LINE), return_inverse=True)[1]
    return patch


def _openings(lanes: Sequence[Lane], reach: float, pitch: float) -> np.ndarray:
    """Returns a pair of points across each stretch of a lane's line beyond the lane's ends."""
    pairs = []
    # A lane may stop at the edge of the one that it meets, or at the last hole.
    short_by = pitch + max((lane.width or lane.between_centres or 0 for lane in lanes), default=0)
    for lane in lanes:
        forward = along(np.eye(2), lane.angle)
        left = along(np.eye(2), lane.angle + 90)
        origin = lane.offset * left
        half = np.sqrt(max(reach**2 - lane.offset**2, 0))
        stations = [-half, half]
        for other in lanes:
            if abs(slope := along(forward, other.angle + 90)) > 1e-9:
                stations.append(np.clip(-other.across(origin) / slope, -half, half))
        for start, end in pairwise(np.unique(np.round(stations, 6))):
            points = origin + np.linspace(start, end, 201)[:, None] * forward
            parted = np.zeros(len(points), dtype=bool)
            for other in lanes:
                parted |= (abs(other.across(points)) < 1e-3) & other.runs_past(points)
            if (1 - parted.mean()) * (end - start) > min(short_by, (end - start) / 2):
                pairs.append([points[100] - 1e-3 * left, points[100] + 1e-3 * left])
    return np.reshape(pairs, (-1, 2, 2))


def _regions(points: np.ndarray, lanes: Sequence[Lane], reach: float, pitch: float) -> np.ndarray:
    """Returns a label for each point, shared by those that the lanes do not separate."""
    patches = _patches(np.vstack([points, *_openings(lanes, reach, pitch)]), lanes)
    joined = connected_groups(patches[len(points) :].reshape(-1, 2), patches.max() + 1)
    return joined[patches[: len(points)]]


def _format_point(point: np.ndarray) -> str:
    x, y = point.round(6) + 0.0
    return f"({x:.6g}, {y:.6g}) mm"


def require_named_apart(passes: Sequence[Pass]) -> None:
    """Raises a ConflictError if two passes have the same name."""
    for number, tube_pass in enumerate(passes):
        if any(same_name(tube_pass.name, other.name) for other in passes[:number]):
            raise ConflictError(
                f'drilling.passes lists "{tube_pass.name}" twice. For a pass that spans several '
                "regions, give one entry, whose contains is a list of points"
            )


def _require_placed(
    tube_pass: Pass, point: np.ndarray, lanes: Sequence[Lane], radius: float
) -> None:
    subject = f'drilling.passes: "{tube_pass.name}" contains {_format_point(point)}, which is'
    if np.hypot(*point) > radius:
        raise ConflictError(f"{subject} off the plate. It is measured from the plate's axis")
    for number, lane in enumerate(lanes, 1):
        if abs(lane.across(point)) < 1e-3 and lane.runs_past(point):
            raise ConflictError(
                f"{subject} on the middle of drilling.lanes.{number}. Give a point among its holes"
            )


def map_passes(
    passes: tuple[Pass, ...],
    lanes: tuple[Lane, ...],
    centres: np.ndarray,
    pitch: float,
    plate_radius: float,
) -> PassMap:
    """Returns the pass of every hole, and raises a ConflictError unless each has exactly one."""
    points = np.array([point for tube_pass in passes for point in tube_pass.contains])
    owners = np.repeat(np.arange(len(passes)), [len(tube_pass.contains) for tube_pass in passes])
    for owner, point in zip(owners, points, strict=True):
        _require_placed(passes[owner], point, lanes, plate_radius)
    reach = float(np.hypot(*centres.T).max())
    regions = _regions(np.vstack([centres, points]), lanes, reach, pitch)
    hole_regions = regions[: len(centres)]
    point_regions = regions[len(centres) :]

    for region in np.unique(point_regions):
        holes = np.flatnonzero(hole_regions == region)
        inside = point_regions == region
        if not len(holes):
            raise ConflictError(
                f'drilling.passes: "{passes[owners[inside][0]].name}" contains '
                f"{_format_point(points[inside][0])}, and the region there has no hole"
            )
        if np.ptp(owners[inside]):
            # A list of holes has its lanes as gaps, which need not be among drilling.lanes.
            tree = KDTree(centres[holes])
            links = tree.query_pairs(WIDEST_LINK * pitch, output_type="ndarray")
            clusters = regions.max() + 1 + connected_groups(links, len(holes))
            hole_regions[holes] = clusters
            point_regions[inside] = clusters[tree.query(points[inside])[1]]

    found = np.full(len(centres), -1)
    for region in np.unique(point_regions):
        holes = np.flatnonzero(hole_regions == region)
        claims = np.unique(owners[point_regions == region])
        if len(claims) > 1:
            names = listed([f'"{passes[claim].name}"' for claim in claims])
            raise ConflictError(
                f"drilling.passes: the hole at {_format_point(centres[holes[0]])} is in the passes "
                f"{names}, because no lane parts them. Check their points, and drilling.lanes"
            )
        found[holes] = claims[0]
    if len(unassigned := np.flatnonzero(found < 0)):
        raise ConflictError(
            f"drilling.passes: the hole at {_format_point(centres[unassigned[0]])} is in no pass "
            f"({len(unassigned):,} in all). Add a pass that contains it, or add that point to a "
            "pass's contains"
        )
    return PassMap(passes, lanes, centres, found, plate_radius)
