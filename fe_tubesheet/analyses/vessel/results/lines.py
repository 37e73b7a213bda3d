"""Stress classification lines, placed in a mesh and read from its solutions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....errors import InputError, warn
from ....fem.probe import Locator, Probe
from ....fem.solution import ElasticSolution
from ....meshing.outline.profile import JUDGED_PARTS
from ....model.options import Assessment
from ....stress.linearise import Linearised, linearise
from ....stress.tensor import in_frame
from .hot_spots import CurvedSurfaces
from .line_layout import groove_lines, lines_along_partitions, untubed_lines
from ....parts.lines import LineGroup, PlannedLine, Roughness, Section
from ..model import Vessel
from .partitions import partition_angles
from ..stresses import Columns, PointStresses, Stresses
from .welds import borders_plate, sharp_ends, starts_in_groove

POSITIONS, WEIGHTS = np.polynomial.legendre.leggauss(64)
WIDEST_TURN = math.pi / 12  # between the copies of a line in 3D


@dataclass(frozen=True)
class _Placed:
    ends: np.ndarray
    probe: Probe
    axes: np.ndarray  # along the line, round the axis, and the third; at each point
    radius: np.ndarray | None


def _turn(angle: np.ndarray) -> np.ndarray:
    """Returns the matrices that rotate row vectors about z, shape (angles, 3, 3)."""
    c = np.cos(angle)
    s = np.sin(angle)
    zero = np.zeros_like(angle)
    return np.moveaxis(np.array([[c, s, zero], [-s, c, zero], [zero, zero, zero + 1]]), 2, 0)


def _place(vessel: Vessel, locator: Locator, ends: np.ndarray, revolved: bool) -> _Placed:
    points = ends.mean(axis=0) + np.outer(POSITIONS, ends[1] - ends[0]) / 2
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    x, y, _ = ends.mean(axis=0)
    hoop = np.array([-y, x, 0]) if math.hypot(x, y) else np.array([0.0, 1, 0])
    across = np.cross(along, hoop)
    if np.linalg.norm(across) < 1e-9 * np.linalg.norm(hoop):
        across = np.array([0.0, 0, 1])
    across /= np.linalg.norm(across)
    if vessel.solid:  # each point is looked for in its own image of the sector
        images = np.tile(np.eye(3), (vessel.sector.copies, 1, 1))
        images[:, :2, :2] = vessel.sector.images()
        folds = images[
            vessel.sector.depth(points @ images).min(axis=-1, initial=np.inf).argmax(axis=0)
        ]
    else:
        folds = _turn(-np.arctan2(points[:, 1], points[:, 0]))
    folded = (points[:, None] @ folds)[:, 0]
    return _Placed(
        ends,
        locator.probe(folded[:, vessel.space.coordinate_axes]),
        np.array([along, np.cross(across, along), across]) @ folds,
        np.hypot(*points.T[:2]) if revolved else None,
    )


def _planned(vessel: Vessel, options: Assessment) -> Iterator[PlannedLine]:
    sheet = vessel.sheet
    lines = [line for part in sheet.parts for line in part.lines()]
    for line in options.lines:
        section = Section(line.name, roughness=Roughness.CORNER, from_user=True)
        lines.append(PlannedLine(section, line.start, line.end, group=LineGroup.USER))
    yield from sorted(lines, key=lambda line: line.group)
    if vessel.solid:
        yield from untubed_lines(sheet, vessel.solid.plan.graph, vessel.solid.grooves)
        yield from groove_lines(sheet, vessel.solid.plan.graph, vessel.solid.grooves)
        yield from lines_along_partitions(sheet)


def _copies(vessel: Vessel, locator: Locator, line: PlannedLine) -> list[_Placed]:
    """Returns a line's copies that lie in the base metal.

    In 3D, a line that is given by radius is evaluated at several angles.
    """
    ends, sector = np.array([line.start, line.end]), vessel.sector
    if ends.shape[1] == 3:
        placed = [_place(vessel, locator, ends, revolved=False)]
    else:
        angles = np.zeros(1)
        if vessel.solid:
            count = math.ceil(sector.span / max(WIDEST_TURN, sector.span / 12) - 1e-9)
            angles = sector.start + np.linspace(0, sector.span, count + 1, dtype=float)
            if not sector.mirrors:
                angles = angles[:-1]  # a whole turn ends where it starts
            beside = partition_angles(vessel)
            angles = np.append(angles, beside[abs(beside[:, None] - angles).min(axis=1) > 1e-3])
        copies = np.insert(ends, 1, 0, axis=1) @ _turn(angles)
        placed = [_place(vessel, locator, copy, revolved=True) for copy in copies]
    inside = [copy for copy in placed if copy.probe.inside.all()]
    return [copy for copy in inside if not vessel.is_clad[copy.probe.elements].any()]


class Lines:
    """A mesh's classification lines: the junctions', the user's, and the other automatic ones."""

    def __init__(self, vessel: Vessel, options: Assessment) -> None:
        self._options = options
        self._placed: list[_Placed] = []
        self.sections: list[Section] = []
        self.lost: list[Section] = []
        locator = Locator(vessel.space.mesh)
        at_toes = []
        for line in _planned(vessel, options):
            section, copies = line.section, _copies(vessel, locator, line)
            real = [copy for copy in copies if not vessel.core[copy.probe.elements].any()]
            if section.from_user and not copies:
                raise InputError(
                    f'The line "{section.name}" leaves the metal. z = 0 is the tube-side face.'
                )
            if section.from_user and not real:
                warn(
                    f'The line "{section.name}" crosses the perforated zone, '
                    "so an equivalent solid leaves it out."
                )
            if not copies:
                self.lost.append(section)
            for copy in real:
                middle_element = copy.probe.elements[len(POSITIONS) // 2]
                part = JUDGED_PARTS[vessel.surfaces.part[middle_element]]
                if line.at_toe:
                    at_toes.append(len(self.sections))
                self.sections.append(replace(section, part=part))
                self._placed.append(copy)
        ends = np.array([self._placed[number].ends for number in at_toes])
        self._curves = CurvedSurfaces(vessel, ends, np.array(at_toes))
        no_stress = np.broadcast_to(0.0, (*vessel.space.mesh.elements.shape, 6))
        self._curve_lines = self._curves.read(no_stress).section
        self.hot_spots = tuple(self._curves.hot_spots(len(self._placed) * len(POSITIONS)))
        ends = np.reshape([copy.ends for copy in self._placed], (-1, 2, 3))
        sharp = sharp_ends(vessel.sheet, self.sections, ends).tolist()
        in_groove = starts_in_groove(vessel, ends).tolist()
        for n, section in enumerate(self.sections):
            self.sections[n] = replace(
                section,
                length=math.dist(*ends[n]),
                ends=tuple(map(tuple, ends[n].tolist())),
                sharp_ends=(sharp[n][0], sharp[n][1]),
                starts_in_groove=in_groove[n],
                borders_plate=borders_plate(vessel.sheet, section.part, ends[n]),
            )

    @property
    def places(self) -> Columns:
        middles = [line.ends.mean(axis=0) for line in self._placed]
        x, y, z = np.reshape(middles, (-1, 3)).round(6).T + 0.0
        return {"line": np.array([line.name for line in self.sections]), "x": x, "y": y, "z": z}

    def sample(self, element_stress: np.ndarray) -> np.ndarray:
        """Returns the total stress on each line in its frame, and then on the fillets [MPa]."""
        on_lines = [in_frame(line.probe.sample(element_stress), line.axes) for line in self._placed]
        return np.vstack([*on_lines, self._curves.read(element_stress).stress])

    def read(self, element_stress: np.ndarray) -> Stresses:
        return self._stresses(self.sample(element_stress))

    def of_solution(self, solution: ElasticSolution) -> Stresses:
        return self._stresses(solution.read(self._sample_solution))

    def _sample_solution(self, solution: ElasticSolution) -> np.ndarray:
        return self.sample(solution.element_stress)

    def _stresses(self, sampled: np.ndarray) -> Stresses:
        on_lines, on_curves = np.split(sampled, [len(self._placed) * len(POSITIONS)])
        totals = on_lines.reshape(-1, len(POSITIONS), 6)
        parts = [Linearised(np.empty((0, 6)), np.empty((2, 0, 6)))]
        for line, total in zip(self._placed, totals, strict=True):
            parts.append(linearise(POSITIONS, WEIGHTS, total[None], line.radius))
        linear = Linearised.joined(parts).bent(0, self._options.through_thickness_bending)
        curves = PointStresses(self._curve_lines, on_curves)
        return Stresses(
            linear, PointStresses.of_each(totals).joined(curves), self._options.intensity
        )
