"""The fixed points at which fatigue is assessed, and the place that each belongs to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...analyses.vessel.stresses import SolvedMesh, VesselState
from ...model.vessel.sides import MetalPart


class Surface(Enum):
    """The kind of surface at a point, which selects its stress and its factor Kf."""

    SMOOTH = auto()  # the total stress has the whole of any notch in it
    WELD = auto()  # a sharp corner, whose total stress has no bound: its line's end stands for it
    GROOVE = auto()  # likewise a pass groove's corners, which are machined and not welded


@dataclass(frozen=True)
class Points:
    """Points of one part that are all read in the same way. Each array has an entry for each."""

    part: MetalPart
    surface: Surface
    read: Callable[[VesselState, np.ndarray], np.ndarray]  # the stress at some of the `rows`
    rows: np.ndarray
    section: np.ndarray  # the ligament or line that gives its Ke, among the zone's and the lines
    place: np.ndarray  # its number among `places`
    places: list[str]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def are_on_holes(self) -> bool:
        return self.read is _on_holes

    def some(self, chosen: np.ndarray | slice) -> "Points":
        arrays = self.rows[chosen], self.section[chosen], self.place[chosen]
        return Points(self.part, self.surface, self.read, *arrays, self.places)


def _on_holes(state: VesselState, rows: np.ndarray) -> np.ndarray:
    return state.zone.total.stress[rows]


def _on_lines(state: VesselState, rows: np.ndarray) -> np.ndarray:
    return state.lines.total.stress[rows]


def _at_ends(state: VesselState, rows: np.ndarray) -> np.ndarray:
    """Returns the linearised stress at line ends. Rows count all the starts, and then the ends."""
    return state.lines.linear.faces.reshape(-1, 6)[rows]


def fatigue_points(mesh: SolvedMesh) -> Iterator[Points]:
    """Yields the points of every hole's wall, fillet, groove and line, by the metal they are in."""
    state, first_line = mesh.cases[0].primary, len(mesh.zone)
    sections = (*mesh.zone, *mesh.lines)
    # A place is a section, or after those a fillet or a groove.
    places = [section.name for section in sections] + [spot.place for spot in mesh.hot_spots]

    # A fillet is of the plate's metal, although the nearest line may cross a cylinder.
    parts = np.array([section.part for section in sections] + ["plate"] * len(mesh.hot_spots))
    in_plate_too = np.flatnonzero([section.borders_plate for section in sections])

    def by_part(
        surface: Surface,
        read: Callable[[VesselState, np.ndarray], np.ndarray],
        rows: np.ndarray,
        section: np.ndarray,
        place: np.ndarray,
    ) -> Iterator[Points]:
        for part in dict.fromkeys(other.part for other in sections):
            in_part = parts[place] == part
            if part == "plate":
                in_part |= np.isin(place, in_plate_too)
            if in_part.any():
                yield Points(
                    part, surface, read, rows[in_part], section[in_part], place[in_part], places
                )

    in_zone = state.zone.total.section
    rows = np.flatnonzero(np.isin(in_zone, mesh.perforated))
    yield from by_part(Surface.SMOOTH, _on_holes, rows, in_zone[rows], in_zone[rows])

    sharp = np.array([line.sharp_ends for line in mesh.lines], dtype=bool).reshape(-1, 2).T
    line = state.lines.total.section
    is_smooth = ~(sharp[0] | sharp[1])
    place = first_line + line
    for number, spot in enumerate(mesh.hot_spots):
        place[spot.points] = len(sections) + number
    rows = np.flatnonzero((place >= len(sections)) | is_smooth[line])
    yield from by_part(Surface.SMOOTH, _on_lines, rows, first_line + line[rows], place[rows])

    for surface, ends in ((Surface.WELD, sharp), (Surface.SMOOTH, ~sharp & ~is_smooth)):
        rows = np.flatnonzero(ends)
        section = first_line + rows % max(len(mesh.lines), 1)
        yield from by_part(surface, _at_ends, rows, section, section)
    rows = np.flatnonzero([line.starts_in_groove for line in mesh.lines])
    yield from by_part(Surface.GROOVE, _at_ends, rows, first_line + rows, first_line + rows)
