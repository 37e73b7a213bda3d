"""The results of a meshed model: the stresses at each place, in each state of each load case.

These records are all that the assessment sees of the finite elements.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...model.loading.loads import LoadCase
from ...model.methods import MeshModel
from ...model.options import Intensity
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import MetalPart
from ...parts.lines import Section
from ...stress.linearise import Linearised
from ...stress.tensor import INTENSITIES

if TYPE_CHECKING:
    from ...fem.field import Field

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class PointStresses:
    """The total stress, not linearised, at points that are the same in every state."""

    section: np.ndarray  # the section that each point belongs to
    stress: np.ndarray  # shape (points, 6)

    @classmethod
    def of_each(cls, stress: np.ndarray) -> "PointStresses":
        """Returns a record of equally many points on each section, from (sections, points, 6)."""
        sections, points, _ = stress.shape
        return cls(np.repeat(np.arange(sections), points), stress.reshape(-1, 6))

    def renumbered(self, numbers: np.ndarray) -> "PointStresses":
        return PointStresses(numbers[self.section], self.stress)

    def joined(self, other: "PointStresses") -> "PointStresses":
        return PointStresses(
            np.concatenate([self.section, other.section]), np.vstack([self.stress, other.stress])
        )


@dataclass(frozen=True)
class HotSpot:
    """A fillet or a relief groove; or a sharp corner, which has no peak and so no points."""

    place: str
    points: np.ndarray  # their numbers in each state's `lines.total`
    coordinates: np.ndarray  # x, y and z of each point, or of the corner

    @property
    def is_sharp(self) -> bool:
        return not len(self.points)


@dataclass(frozen=True)
class Stresses:
    """The stresses [MPa] on a set of sections in one state, each in its own frame."""

    linear: Linearised
    total: PointStresses
    intensity: Intensity
    pm_pb_by_rule: np.ndarray | None = None  # RCC-MR's, which is not a tensor's intensity
    columns: Columns = field(default_factory=dict)  # more to save with the sections
    ligament_lines: Columns | None = None

    @cached_property
    def pm(self) -> np.ndarray:
        return self.linear.pm(self.intensity)

    @cached_property
    def pm_pb(self) -> np.ndarray:
        return self.linear.pm_pb(self.intensity)

    @cached_property
    def peak(self) -> np.ndarray:
        """The largest intensity at any of a section's points."""
        peak = np.zeros(len(self.pm))
        np.maximum.at(peak, self.total.section, INTENSITIES[self.intensity](self.total.stress))
        return peak


@dataclass(frozen=True)
class Deflection:
    """The axial displacement [mm] of the plate at mid-thickness."""

    centre: float
    from_bore: float
    farthest: float  # of any node in any direction
    curve: Columns


@dataclass(frozen=True)
class Solution:
    """The size, the accuracy and the strain energy [N mm] of one state's solution."""

    unknowns: int
    residual: float
    equilibrium_error: float
    energy: float


@dataclass(frozen=True)
class Span:
    """The lowest and the highest temperature [°C]."""

    coldest: float
    hottest: float


@dataclass(frozen=True)
class VesselState:
    """The vessel under one load. A transient has a state for each of many instants."""

    zone: Stresses
    lines: Stresses
    tube_loads: np.ndarray | None  # tension is positive
    deflection: Deflection
    solution: Solution
    temperatures: dict[MetalPart, Span]  # empty if the load case has none
    time: float | None = None
    listed: bool = True  # False for an instant that the study does not list
    field: "Field | None" = None  # of listed states only
    tube_turns: np.ndarray | None = None  # of each tube's end, towards x and y [radians]
    # Shape (6, elements, at), if a shakedown analysis needs it.
    gauss_stress: np.ndarray | None = None

    @property
    def faces(self) -> np.ndarray:
        """The linearised stress at both ends of the zone's sections and then the lines."""
        return np.concatenate([self.zone.linear.faces, self.lines.linear.faces], axis=1)


@dataclass(frozen=True)
class SolvedCase:
    case: LoadCase
    primary: VesselState  # under pressure and bolt load alone
    totals: tuple[
        VesselState, ...
    ]  # with the thermal load too. With none, it is just the primary state
    peak_doubt: str | None = None  # why the total stress may be wrong at a heated surface

    @property
    def listed(self) -> list[VesselState]:
        return [state for state in self.totals if state.listed]

    @property
    def temperatures(self) -> dict[MetalPart, Span]:
        """The range of each part's temperature, over all the states."""
        spans = {}
        for part in self.totals[0].temperatures:
            in_states = [state.temperatures[part] for state in self.totals]
            spans[part] = Span(min(s.coldest for s in in_states), max(s.hottest for s in in_states))
        return spans


@dataclass(frozen=True)
class SectorTubes:
    """The tubes of the meshed sector, from the axis outwards."""

    holes: np.ndarray  # their numbers among the plate's holes
    centres: np.ndarray
    copies: np.ndarray  # how many tubes of the whole plate each stands for
    # Takes a vector in plan to its mean over the sector's mirror images. None if axisymmetric.
    mean_image: np.ndarray | None = None

    @property
    def centroids(self) -> np.ndarray | None:
        """The centroid of the tubes that each stands for."""
        return None if self.mean_image is None else self.centres @ self.mean_image


@dataclass(frozen=True)
class SolvedMesh:
    zone: tuple[Section, ...]  # the ligaments or the radii, from the centre outwards
    lines: tuple[Section, ...]
    tubes: SectorTubes | None
    cases: tuple[SolvedCase, ...]
    zone_places: Columns = field(default_factory=dict)  # coordinates, to save with the stresses
    line_places: Columns = field(default_factory=dict)
    lost_lines: tuple[Section, ...] = ()  # automatic ones that could not be placed in the metal
    element_centres: np.ndarray | None = None  # of the fields' elements
    hot_spots: tuple[HotSpot, ...] = ()

    def case(self, name: str) -> SolvedCase:
        return next(solved for solved in self.cases if solved.case.name == name)

    @cached_property
    def perforated(self) -> np.ndarray:
        """The numbers of the zone's sections that are in the perforated zone. They come first."""
        return np.flatnonzero([not section.shown_only for section in self.zone])

    @property
    def zone_coordinates(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and y [mm] of the zone's sections. A radius is taken along x."""
        places = self.zone_places
        if "x" in places:
            return places["x"], places["y"]
        return places["radius"], np.zeros(len(self.zone))


@dataclass(frozen=True)
class OutlineStudy:
    """An equivalent plate with the outline of a 3D model's two meshes, and with a far finer one."""

    second: SolvedMesh
    same: SolvedMesh
    fine: SolvedMesh

    @property
    def meshes(self) -> tuple[SolvedMesh, SolvedMesh, SolvedMesh]:
        return self.second, self.same, self.fine


@dataclass(frozen=True)
class ModelStresses:
    """One model of a vessel, on the mesh that was asked for and on one that gives its errors."""

    model: MeshModel
    sheet: Tubesheet
    refinement: float
    mesh: SolvedMesh
    second_mesh: SolvedMesh | None
    out_of_range: tuple[str, ...] = ()  # why the model does not stand for this vessel
    outline: OutlineStudy | None = None

    def stress_scale(self, solved: SolvedCase) -> float:
        """Returns the stress [MPa] that errors are measured against: the zone's largest Pm+Pb.

        In free expansion, where that is nearly zero, it is 0.1% of the fully restrained stress.
        """
        states = (solved.primary, *solved.totals)
        largest = max(state.zone.pm_pb[self.mesh.perforated].max() for state in states)
        strain = (
            max(state.deflection.farthest for state in states) / self.sheet.plate.outer_diameter
        )
        return float(max(largest, 1e-3 * self.sheet.material.youngs_modulus * strain))
