"""The stresses of a sector's ligaments: on the narrowest plane, and on lines in that plane."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ....fem.field import average
from ....fem.solution import ElasticSolution
from ....meshing.ligament_graph import LigamentGraph
from ....meshing.outline.profile import CLADDING
from ....meshing.sector import SectorMesh, collar_width
from ....model.options import Linearisation
from ....model.tubesheet import Tubesheet
from ....stress.linearise import Linearised
from ....stress.planes import Planes
from ....stress.tensor import mirrored, turned
from ..stresses import Columns, PointStresses, Section, Stresses

COMPONENTS = ("tt", "nn", "zz", "tn", "nz", "tz")
ALONG_WIDTH, NORMAL, AXIAL = range(3)
# Each line's direction, and its place across the other direction, from -1 to 1.
LINES = {
    "through_inner_hole": (AXIAL, -1),
    "through_middle": (AXIAL, 0),
    "through_outer_hole": (AXIAL, 1),
    "across_tube_face": (ALONG_WIDTH, -1),
    "across_mid_thickness": (ALONG_WIDTH, 0),
    "across_shell_face": (ALONG_WIDTH, 1),
}


def ligament_places(graph: LigamentGraph, pitch: float) -> Columns:
    shown = graph.shown
    x, y = (graph.middles[shown].T * pitch).round(9) + 0.0
    along_x, along_y = graph.directions[shown].T
    # Of a ligament's images in the whole plate, this many are the ligament itself.
    images = np.where((graph.halved | graph.on_mirror)[shown], 2, 1)
    images[np.hypot(x, y) < 1e-7 * pitch] = graph.sector.copies
    return {
        "ligament": np.arange(len(x)) + 1,
        "x": x,
        "y": y,
        "radius": np.hypot(x, y),
        "angle": np.degrees(np.arctan2(along_y, along_x)).round(6) + 0.0,
        "length": graph.spans[shown] * pitch,
        "width": graph.widths[shown] * pitch,
        "copies": graph.sector.copies // images,
    }


def ligament_sections(places: Columns) -> tuple[Section, ...]:
    return tuple(Section(f"ligament {number}") for number in places["ligament"])


def ligament_stresses(
    linear: Linearised,
    total: PointStresses,
    options: Linearisation,
    ligament_lines: Columns | None = None,
) -> Stresses:
    linear = linear.bent(AXIAL, options.through_thickness_bending)
    faces = linear.pm_pb_faces(options.intensity)
    columns = {"pm_pb_tube_side": faces[0], "pm_pb_shell_side": faces[1]}
    for part, tensor in (("membrane", linear.membrane), ("bending", linear.bending[1])):
        columns |= {f"{part}_{name}": tensor[:, k] for k, name in enumerate(COMPONENTS)}
    return Stresses(
        linear, total, options.intensity, columns=columns, ligament_lines=ligament_lines
    )


def _symmetric(stress: np.ndarray, axis: int, where: np.ndarray) -> np.ndarray:
    """Adds the mirror image that the sector leaves out, for the ligaments that have one."""
    return np.where(where[:, None], (stress + mirrored(stress, axis)) / 2, stress)


@dataclass(frozen=True)
class _LineRule:
    """Simpson's rule on one of the `LINES` in every plane, with ζ from -1 to 1 along it."""

    direction: int
    position: int
    mean: sparse.csr_array  # from the nodes' stress to ∫σ
    moment: sparse.csr_array  # to ∫σζ
    section: np.ndarray  # ∫1, ∫ζ and ∫ζ²


def _simpson(plane: np.ndarray, place: np.ndarray) -> np.ndarray:
    """Returns Simpson's weights for nodes that are sorted by plane, and then by position."""
    number_in_plane = np.arange(len(plane)) - np.searchsorted(plane, plane)
    middle = np.flatnonzero(number_in_plane % 2)
    length = place[middle + 1] - place[middle - 1]
    weight = np.zeros(len(plane))
    for offset, share in ((-1, 1 / 6), (0, 4 / 6), (1, 1 / 6)):
        weight[middle + offset] += share * length
    return weight


class RealLigaments:
    """The ligaments that are meshed. `chosen` has their numbers among the sector's."""

    def __init__(self, sheet: Tubesheet, solid: SectorMesh, options: Linearisation) -> None:
        graph = solid.plan.graph
        pitch = sheet.pattern.pitch
        mesh = solid.mesh
        self.chosen = np.flatnonzero(~solid.plan.core_holes[graph.pairs[graph.shown]].any(axis=1))
        shown = graph.shown[self.chosen]
        self._options = options
        self._halved = graph.halved[shown]
        self._on_mirror = graph.on_mirror[shown]
        self._widths = pitch * graph.widths[shown]
        angles = np.arctan2(graph.directions[shown, 1], graph.directions[shown, 0])
        self._planes = Planes(
            mesh,
            pitch * graph.middles[shown],
            angles,
            self._widths + 2 * collar_width(sheet),
            sheet.thickness,
        )
        self._is_base = solid.surfaces.part != CLADDING
        self._walls = np.unique(mesh.face_nodes(solid.holes[self._is_base[solid.holes.element]]))
        self._wall_of = KDTree(self._planes.middles).query(mesh.points[self._walls, :2])[1]
        self._on_a_plane = np.flatnonzero(self._planes.plane_of >= 0)
        self._nodes = np.concatenate([self._walls, self._on_a_plane])  # all that are read
        self._rules = [self._rule(*line) for line in LINES.values()]

    def read(self, solution: ElasticSolution) -> tuple[Linearised, PointStresses, Columns]:
        """Returns the stresses on the planes and the holes' walls, and the lines' table [MPa]."""
        on_planes = solution.read(self._on_planes)
        nodal = solution.read(self._at_nodes)
        linear = Linearised(on_planes[0], on_planes[1:]).apply(self._completed)
        intensity = self._options.intensity
        lines = [self._linearised(nodal, rule) for rule in self._rules]
        listed = {
            "ligament": np.repeat(self.chosen + 1, len(LINES)),
            "line": np.tile(list(LINES), len(self.chosen)),
            "pm": np.column_stack([line.pm(intensity) for line in lines]).ravel(),
            "pm_pb": np.column_stack([line.pm_pb(intensity) for line in lines]).ravel(),
        }
        return linear, PointStresses(self._wall_of, nodal[: len(self._walls)]), listed

    def _on_planes(self, solution: ElasticSolution) -> np.ndarray:
        """Returns the membrane and each face's bending stress [MPa], shape (3, planes, 6)."""
        if not self._is_base.all():  # what a cladding carries is no part of the ligament's
            solution = solution.carried_by(self._is_base)
        linear = self._planes.linearise(solution)
        return np.concatenate([linear.membrane[None], linear.bending])

    def _at_nodes(self, solution: ElasticSolution) -> np.ndarray:
        mesh = self._planes.mesh
        base = slice(None) if self._is_base.all() else self._is_base
        return average(mesh.elements[base], solution.element_stress[base], len(mesh.points))[
            self._nodes
        ]

    def _completed(self, stress: np.ndarray) -> np.ndarray:
        return _symmetric(_symmetric(stress, ALONG_WIDTH, self._halved), NORMAL, self._on_mirror)

    def _rule(self, direction: int, position: int) -> _LineRule:
        planes = self._planes
        plane = planes.plane_of[self._on_a_plane]
        points = planes.mesh.points[self._on_a_plane]
        # Each node's place in its plane, from -1 to 1 both ways.
        from_middle = planes.local(plane, points[:, :2] - planes.middles[plane])
        across = 2 * from_middle[:, ALONG_WIDTH] / self._widths[plane]
        depth = 2 * points[:, 2] / planes.height - 1
        if direction == AXIAL and position:
            # A halved ligament has one hole here, and the other is its image.
            across = np.where(self._halved[plane], abs(across) * position, across)
        along, aside = (depth, across) if direction == AXIAL else (across, depth)

        on_line = np.flatnonzero(abs(aside - position) < 1e-5)
        on_line = on_line[np.lexsort([along[on_line], plane[on_line]])]
        plane, along = plane[on_line], along[on_line]
        count = len(self.chosen)
        reach = np.zeros(count)  # over 1 below a counterbore, where the ligament is wider
        np.maximum.at(reach, plane, abs(along))
        along = along / reach[plane]

        weight = _simpson(plane, along)
        entries = plane, len(self._walls) + on_line
        shape = count, len(self._nodes)
        return _LineRule(
            direction,
            position,
            mean=sparse.csr_array((weight, entries), shape),
            moment=sparse.csr_array((weight * along, entries), shape),
            section=np.array([np.bincount(plane, weight * along**n, count) for n in range(3)]),
        )

    def _linearised(self, nodal: np.ndarray, rule: _LineRule) -> Linearised:
        moments = turned(np.array([rule.mean @ nodal, rule.moment @ nodal]), self._planes.angles)
        moments = _symmetric(moments, NORMAL, self._on_mirror)
        section = rule.section.copy()
        if rule.direction == ALONG_WIDTH:
            # Across a halved ligament, the even components make the mean and the odd the moment.
            even = _symmetric(moments, ALONG_WIDTH, self._halved)
            moment = np.where(self._halved[:, None], moments[1] - even[1], moments[1])
            moments = np.stack([even[0], moment])
            section[1, self._halved] = 0
        elif rule.position == 0:
            moments = _symmetric(moments, ALONG_WIDTH, self._halved)
        linear = Linearised.from_moments(moments, section)
        return linear.bent(rule.direction, self._options.through_thickness_bending)
