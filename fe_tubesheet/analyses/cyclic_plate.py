"""A perforated plate whose rim is pulled out and pushed in, with holds (Kasahara, section 6)."""

import math
import time
from dataclasses import dataclass, field

import numpy as np

from ..fem.constraints import Constraints
from ..fem.field import Canvas, Field, average
from ..fem.nonlinear.inelastic import InelasticBody, Loading
from ..fem.nonlinear.mises import MisesLaw
from ..fem.nonlinear.stepping import TOLERANCE, Leg, LoadStep, follow
from ..fem.space import Space
from ..meshing.ligament_graph import CLOSE, LigamentGraph
from ..meshing.plan import Plan, mesh_plan
from ..meshing.spacing import divisions, graded
from ..meshing.wedge import Wedge
from ..model.materials.material_tests import Cycle
from ..model.perforation.holes import Holes
from ..model.perforation.pattern import Pattern
from ..model.perforation.symmetry import Sector
from ..stress.tensor import YY, turned
from .accuracy import check_equilibrium
from .local_history import Instant, LocalHistory, hole_site
from .ranges import warn_beyond_laws
from .surface_points import follow_points

STEP_TOLERANCE = 3 * TOLERANCE


@dataclass(frozen=True)
class Loops:
    """The hoop stress [MPa] and strain on the outermost holes' edges, shape (steps, places)."""

    places: np.ndarray
    strain: np.ndarray
    stress: np.ndarray
    time: np.ndarray
    cycle: np.ndarray
    rim_stress: np.ndarray  # the mean radial stress on the edge
    fields: list[tuple[float, Field]] = field(repr=False)
    real_holes: int
    dofs: int
    seconds: float
    residual: float
    equilibrium_error: float
    edges: LocalHistory | None = field(default=None, repr=False)  # of every real hole

    def ranges(self, values: np.ndarray) -> np.ndarray:
        """Returns the range at each place, over the last cycle."""
        return np.ptp(values[self.cycle == self.cycle[-1]], axis=0)

    def nearest(self, place: np.ndarray) -> int:
        return int(np.linalg.norm(self.places - place, axis=1).argmin())

    def strain_range_at(self, place: np.ndarray) -> float:
        return float(self.ranges(self.strain)[self.nearest(place)])


def cyclic_wedge(pattern: Pattern, refinement: float) -> Wedge:
    """Returns the divisions of the mesh beside one hole."""
    around = 2 * math.ceil(refinement * 10 / pattern.neighbours)
    return Wedge.of(
        pattern, around, divisions(1 + 2.2 * math.log(pattern.pitch / pattern.diameter), refinement)
    )


def _plan(
    pattern: Pattern, holes: Holes, radius: float, rings: int | None, refinement: float
) -> Plan:
    sector, evened = holes.symmetric("auto")
    graph = LigamentGraph.of(sector, evened, pattern)
    drilled = holes.radii.max() + pattern.diameter / 2
    free_radius = drilled + min(pattern.pitch, 0.7 * (radius - drilled))
    radii = free_radius + graded(
        radius - free_radius, pattern.pitch, math.inf, radius / 4, refinement
    )
    core = None
    if rings:
        core = graph.without_odd_halves().core(rings, pattern.diameter / (2 * pattern.pitch))
    largest = max(1, drilled / (3 * pattern.pitch))
    return mesh_plan(
        graph,
        cyclic_wedge(pattern, refinement),
        pattern.pitch,
        radii,
        1.5 * refinement,
        largest=largest,
        core=core,
    )


def _legs(cycle: Cycle, radius: float) -> tuple[list[Leg], list[int]]:
    """Returns the legs, and the cycle that each is in. The first pull is cycle 0.

    A held edge with the metal shrinking away from it is the same as that edge pulled out.
    """
    pulled = -cycle.radial_displacement / radius * np.array([1.0, 1, 0, 0, 0, 0])
    outwards = Loading(free_strain=pulled)
    inwards = Loading(free_strain=-pulled)
    loop = [Leg(outwards, cycle.hold)] if cycle.hold else []
    loop.append(Leg(inwards))
    if cycle.hold_in_compression:
        loop.append(Leg(inwards, cycle.hold_in_compression))
    loop.append(Leg(outwards))
    numbers = [number for number in range(1, cycle.cycles + 1) for _ in loop]
    return [Leg(outwards), *loop * cycle.cycles], [0, *numbers]


def _instant(step: LoadStep, legs: list[Leg], numbers: list[int]) -> Instant:
    """Returns a step's instant: stage 1 is the pull and its hold, and stage 2 the push and its
    hold.
    """
    leg, is_last = legs[step.leg], step.leg == len(legs) - 1
    is_turn = step.share == 1 and (is_last or legs[step.leg + 1].end is not leg.end)
    stage = 1 if leg.end is legs[0].end else 2
    return Instant(step.time, step.leg, step.share, stage, int(numbers[step.leg]), is_turn)


def _held(space: Space, sector: Sector, edge: np.ndarray, slack: float) -> Constraints:
    points = space.mesh.points
    at_centre = np.hypot(*points.T) < slack
    constraints = Constraints(space)
    constraints.hold(np.union1d(edge, np.flatnonzero(at_centre)), 0, 1)
    for depth, angle in zip(sector.depth(points).T, sector.angles, strict=True):
        constraints.mirror(np.flatnonzero((abs(depth) < slack) & ~at_centre), angle)
    return constraints


class _HoleEdges:
    """The nodes on the real holes' edges."""

    def __init__(self, plan: Plan, pitch: float) -> None:
        self._mesh = mesh = plan.mesh
        hole, gap = plan.graph.hole_at(mesh.points / pitch)
        self.nodes = np.flatnonzero(abs(gap) < CLOSE)
        self.centres = pitch * plan.graph.centres[hole[self.nodes]]  # of each node's hole
        self.is_outermost = plan.graph.exposed[hole[self.nodes]]
        from_centre = (mesh.points[self.nodes] - self.centres)[self.is_outermost]
        self._angles = np.arctan2(from_centre[:, 1], from_centre[:, 0])
        self._elements = np.flatnonzero(np.isin(mesh.elements, self.nodes).any(axis=1))
        self._to_nodes = mesh.to_nodes(np.eye(len(mesh.gauss_points)))

    def tensors(self, at_gauss_points: np.ndarray) -> np.ndarray:
        mesh = self._mesh
        in_elements = self._to_nodes @ at_gauss_points[self._elements]
        return average(mesh.elements[self._elements], in_elements, len(mesh.points))[self.nodes]

    def hoop(self, tensors: np.ndarray) -> np.ndarray:
        """Returns the hoop component on the outermost holes."""
        return turned(tensors[self.is_outermost], self._angles)[:, YY]


@dataclass(frozen=True)
class _Reading:
    """The plate at the end of one step."""

    instant: Instant
    strain: np.ndarray  # on the holes' edges
    stress: np.ndarray
    pull: float = 0.0  # the sum of the forces on the edge, times its radius
    imbalance: float = 0.0
    residual: float = 0.0


def solve_cyclic_plate(
    pattern: Pattern,
    holes: Holes,
    radius: float,
    laws: tuple[MisesLaw, MisesLaw],
    cycle: Cycle,
    real_rings: int | None,
    refinement: float,
    temperature: float | None = None,
    with_edges: bool = False,
) -> Loops:
    """Solves the cycles of a plate of this outer radius [mm], in plane stress.

    `laws` are the metal's, and that of the core inside `real_rings` of holes. `with_edges` records
    the history of every hole's edge, which needs a `temperature` [°C].
    """
    started = time.perf_counter()
    plan = _plan(pattern, holes, radius, real_rings, refinement)
    mesh, sector = plan.mesh, plan.graph.sector
    space = Space(mesh, "plane")
    edge = np.flatnonzero(np.hypot(*mesh.points.T) > radius * (1 - 1e-5))
    constraints = _held(space, sector, edge, CLOSE * pattern.pitch)
    body = InelasticBody(constraints, laws, plan.core.astype(int), temperature=temperature)
    canvas = Canvas(space, body.material, sector_angle=round(math.degrees(sector.span), 9))
    edges = _HoleEdges(plan, pattern.pitch)

    legs, numbers = _legs(cycle, radius)
    unloaded = np.zeros((len(edges.nodes), 6))
    readings, fields = [_Reading(Instant(), unloaded, unloaded)], []
    for step in follow(body, legs, tolerance=STEP_TOLERANCE / refinement):
        state = step.state
        stress = body.stress(state)
        # By virtual work, the edge's pull balances the sum of the radial and hoop stress.
        pull = float((space.nodal(state.internal)[edge, :2] * mesh.points[edge]).sum())
        imbalance = abs(pull - np.tensordot(body.volumes, stress, 2)[:2].sum())
        on_edges = edges.tensors(body.strain(state)), edges.tensors(stress)
        instant = _instant(step, legs, numbers)
        readings.append(_Reading(instant, *on_edges, pull, imbalance, state.residual))
        if step.share == 1:
            shrinkage = space.points * np.asarray(step.loading.free_strain)[0]
            moved = space.nodal(state.displacement) - shrinkage
            fields.append((step.time, body.field(canvas, state, moved)))
    warn_beyond_laws(body, state)
    pulls = np.array([reading.pull for reading in readings])
    error = float(max(reading.imbalance for reading in readings) / abs(pulls).max())
    check_equilibrium(error, "The cyclic plate")
    seconds = time.perf_counter() - started

    instants = [reading.instant for reading in readings]
    history = None
    if with_edges:
        places = zip(space.points[edges.nodes], edges.centres, strict=True)
        sites = [hole_site(point, centre, pattern.diameter) for point, centre in places]
        strains = np.array([reading.strain for reading in readings])
        heat = np.full((len(instants), len(sites)), temperature)
        history = follow_points(laws[0], sites, instants, strains, heat)
    return Loops(
        places=mesh.points[edges.nodes[edges.is_outermost]],
        strain=np.array([edges.hoop(reading.strain) for reading in readings]),
        stress=np.array([edges.hoop(reading.stress) for reading in readings]),
        time=np.array([instant.time for instant in instants]),
        cycle=np.array([instant.cycle for instant in instants]),
        rim_stress=pulls / (sector.span * radius**2),
        fields=fields,
        real_holes=len(holes) - int(plan.core_holes.sum()),
        dofs=body.unknowns.size,
        seconds=seconds,
        residual=max(reading.residual for reading in readings),
        equilibrium_error=error,
        edges=history,
    )
