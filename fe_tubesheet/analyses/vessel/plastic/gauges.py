"""Records the strain on every hole's wall, fillet and line of a vessel, step by step."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....fem.field import average
from ....fem.nonlinear.inelastic import InelasticBody
from ....fem.nonlinear.law import UNIT
from ....fem.nonlinear.stepping import LoadStep
from ....fem.probe import Locator
from ....model.options import Assessment
from ....stress.tensor import mises
from ...cell.driven import MeanHistory, drive_cells
from ...cell.esr import base_law
from ...local_history import HOLES, Instant, LocalHistory, Site, hole_site, lasting_stress, rounded
from ...surface_points import follow_points
from ..model import Vessel
from ..results.lines import POSITIONS, Lines

ON_LINE = [0, len(POSITIONS) // 2, len(POSITIONS) - 1]
MOST_RADII = 60
LEVELS = {"the tube-side face": 1e-6, "mid-thickness": 0.5, "the shell-side face": 1 - 1e-6}
MATTERS = 0.6  # of the worst, for a level of the ESR plate to need its own unit cells


class _Walls:
    """The base metal's real holes. The elements at a counterbore's sharp step are left out."""

    def __init__(self, vessel: Vessel) -> None:
        assert vessel.solid
        solid = vessel.solid
        self._mesh = vessel.space.mesh
        holes = vessel.sheet.holes
        nodes = self._mesh.face_nodes(solid.holes)
        at_step = np.isin(nodes, self._mesh.face_nodes(solid.steps)).any(axis=1)
        kept = ~vessel.is_clad[solid.holes.element] & ~(at_step & ~solid.gripped)
        self._faces = solid.holes[kept]
        on_wall, first, number = np.unique(nodes[kept], return_index=True, return_inverse=True)
        self._number = number.ravel()
        of_node = solid.hole[kept][first // nodes.shape[1]]
        self.sites = [
            hole_site(point, holes.centres[hole], holes.diameters[hole])
            for point, hole in zip(vessel.space.points[on_wall], of_node, strict=True)
        ]

    def read(self, tensors: np.ndarray) -> np.ndarray:
        on_faces = tensors[self._faces.element[:, None], self._mesh.side_nodes[self._faces.side]]
        return average(self._number, on_faces)


class _Outline:
    """The fillets and the lines. A line at a sharp corner has only its linearised ends."""

    def __init__(self, vessel: Vessel, options: Assessment) -> None:
        self._lines = lines = Lines(
            vessel, options.model_copy(update={"through_thickness_bending": True})
        )
        middles = np.column_stack([lines.places[axis] for axis in "xyz"])
        total = lines.read(np.zeros((*vessel.space.mesh.elements.shape, 6))).total
        self.sites: list[Site] = []
        self._rows: list[int] = []  # among the total values, and then the lines' starts and ends
        for number, line in enumerate(lines.sections):
            site = Site(line.part, line.name, line.name, rounded(middles[number]))
            first = len(self.sites)
            sharp = (line.sharp_ends[0] or line.starts_in_groove, line.sharp_ends[1])
            if any(sharp):
                self.sites += [replace(site, is_sharp=is_sharp) for is_sharp in sharp]
                ends = np.array([0, len(lines.sections)])
                self._rows += list(len(total.stress) + number + ends)
            else:
                self.sites += [site] * len(ON_LINE)
                self._rows += [number * len(POSITIONS) + at for at in ON_LINE]
            if line.borders_plate:
                self.sites += [replace(copied, part="plate") for copied in self.sites[first:]]
                self._rows += self._rows[first:]
        for spot in lines.hot_spots:
            for row, at in zip(spot.points, spot.coordinates, strict=False):
                # A fillet is meshed as the plate's metal, and its toe's line may be a cylinder's.
                self.sites.append(Site("plate", spot.place, spot.place, rounded(at)))
                self._rows.append(row)

    def read(self, tensors: np.ndarray) -> np.ndarray:
        found = self._lines.read(tensors)
        return np.vstack([found.total.stress, found.linear.faces.reshape(-1, 6)])[self._rows]


class _Core:
    """Sample points in an ESR plate, from its axis out to the last hole."""

    def __init__(self, vessel: Vessel) -> None:
        sheet = vessel.sheet
        last = min(float(sheet.holes.radii.max()), 0.999 * sheet.equivalent_radius)
        count = int(np.clip(2 * last / sheet.pattern.pitch + 1, 3, MOST_RADII))
        self.sites = [
            Site("plate", f"hole at {name}, r = {r:.4g} mm", HOLES, rounded(np.array([r, 0, z])))
            for name, z in zip(LEVELS, sheet.thickness * np.array([*LEVELS.values()]), strict=True)
            for r in np.linspace(0, last, count)
        ]
        points = np.array([site.at for site in self.sites])[:, [0, 2]]
        self._probe = Locator(vessel.space.mesh).probe(points)

    def read(self, tensors: np.ndarray) -> np.ndarray:
        return self._probe.sample(tensors)


def _governing(mean: MeanHistory) -> MeanHistory:
    """Returns the points that may govern: each level's ends, and its worst in fatigue and creep."""
    times = np.array([instant.time for instant in mean.instants])
    measures = np.array([mises(np.ptp(mean.strain, axis=0)), lasting_stress(times, mean.stress)])
    by_level = measures.reshape(2, len(LEVELS), -1)
    count, chosen = by_level.shape[2], set()
    for level, name in enumerate(LEVELS):
        on_level = by_level[:, level]
        is_face = name != "mid-thickness"  # a face may be the hotter for all its low stress
        if is_face or (on_level.max(axis=1) > MATTERS * measures.max(axis=1)).any():
            chosen |= {level * count + at for at in (0, count - 1, *on_level.argmax(axis=1))}
    kept = sorted(chosen)
    return MeanHistory(
        [mean.sites[number] for number in kept],
        mean.instants,
        *(values[:, kept] for values in (mean.strain, mean.stress, mean.temperature)),
    )


class StrainRecorder:
    """Records the strain history of each assessed point. The history must have temperatures."""

    def __init__(self, vessel: Vessel, options: Assessment, refinement: float) -> None:
        self._vessel, self._refinement = vessel, refinement
        self._holes = _Walls(vessel) if vessel.solid else _Core(vessel)
        self._outline = _Outline(vessel, options)
        self._sites = [*self._holes.sites, *self._outline.sites]
        count = len(self._sites)
        self._instants = [Instant()]
        self._strains = [np.zeros((count, 6))]
        self._temperatures = [np.full(count, vessel.sheet.assembly_temperature)]
        self._warming: np.ndarray | float = 0.0
        self._mean_stresses = [np.zeros(len(self._holes.sites))]

    def _read(self, at_gauss_points: np.ndarray) -> np.ndarray:
        tensors = self._vessel.space.mesh.to_nodes(at_gauss_points)
        return np.vstack([self._holes.read(tensors), self._outline.read(tensors)])

    def record(self, body: InelasticBody, step: LoadStep, instant: Instant) -> None:
        self._instants.append(instant)
        self._strains.append(self._read(body.strain(step.state)))
        temperature, warming = self._temperatures[-1], step.loading.warming
        if not np.array_equal(warming, self._warming):
            # A tensor that is the same in every direction is the same in every line's frame.
            even = np.broadcast_to(warming, body.volumes.shape)[..., None] * UNIT
            temperature = self._temperatures[0] + self._read(even)[:, 0]
        self._temperatures.append(temperature)
        self._warming = warming
        if isinstance(self._holes, _Core):
            stress = self._vessel.space.mesh.to_nodes(body.stress(step.state))
            self._mean_stresses.append(mises(self._holes.read(stress)))

    def histories(self) -> Iterator[LocalHistory]:
        """Yields the histories of the parts whose metals have curves for creep-fatigue."""
        sheet, sites = self._vessel.sheet, self._sites
        strain = np.array(self._strains)
        temperature = np.array(self._temperatures)
        first = len(self._holes.sites) if isinstance(self._holes, _Core) else 0
        if first and sheet.material.creep_fatigue:
            stress = np.array(self._mean_stresses)
            mean = MeanHistory(
                sites[:first], self._instants, strain[:, :first], stress, temperature[:, :first]
            )
            law = base_law(sheet.material)
            yield drive_cells(sheet.pattern, law, _governing(mean), self._refinement)
        for part in dict.fromkeys(site.part for site in sites[first:]):
            metal = sheet.metal_of(part)
            if metal.creep_fatigue is None:
                continue
            in_part = [n for n in range(first, len(sites)) if sites[n].part == part]
            weld = 1.0
            if metal.creep_fatigue.weld:
                weld = metal.creep_fatigue.weld.strain_factor
            factors = np.array([weld if sites[n].is_sharp else 1.0 for n in in_part])
            yield follow_points(
                base_law(metal),
                [sites[n] for n in in_part],
                self._instants,
                strain[:, in_part] * factors[:, None],
                temperature[:, in_part],
            )
