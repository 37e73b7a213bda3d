"""Shakedown analysis: the factor on each cycle's loads up to which the vessel settles down."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from .. import progress
from ..analyses.vessel.plastic.limit_load import PlasticVessel, on_plastic_vessel
from ..analyses.vessel.plastic.shakedown import CycleState, Shares, SheetCycle, ratchet_factor
from ..analyses.vessel.states import solve_meshes
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.flow_strengths import FlowStrengths
from ..assessment.evidence.by_shakedown import cycle_cases, cycle_strengths, shakedown_error
from ..assessment.life.cycles import History
from ..assessment.modes.shakedown import Mechanism, ShakedownFactor, surface_limits
from ..errors import InputError
from ..model.loading.loads import LoadCase
from ..model.materials.fatigue import NO_LOAD
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from .arguments import Cases, named
from .meshes import Mesh, SheetMesh
from .plastic_models import mesh_shares, plastic_model, plastic_name, refinements
from .records.outcome import Record
from .requirements import Cycles, inputs_of_mesh, with_cycles

RAYS = 8  # of the Bree diagram, after that of the mechanical load alone
BREE_GAP = 0.01

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CycleShakedown:
    """The shakedown of one cycle in one condition, as `solve_shakedown(...)[name]` gives it."""

    found: ShakedownFactor
    condition: Condition
    first_yield: float  # the factor at which any point first yields
    residual: float
    sheet: Tubesheet = field(repr=False)  # the front, as it was meshed
    strengths: Sequence[FlowStrengths] = field(repr=False)  # of each sheet

    @property
    def factor(self) -> float:
        """The factor on all the cycle's loads, up to which the vessel shakes down."""
        return self.found.factor

    @property
    def error(self) -> float | None:
        """The estimated error, as a share of the factor."""
        return self.found.error

    @property
    def mechanism(self) -> str:
        """What happens beyond the factor: "reversed plasticity" or "ratcheting"."""
        return self.found.mechanism.value


@dataclass(frozen=True, eq=False)
class ShakedownSolution:
    """The shakedown factors of one model. Indexed by a cycle's name, it gives the least."""

    mesh: SheetMesh
    inputs: AssessmentInputs = field(repr=False)  # which set the cycles and the strengths
    cycles: tuple[CycleShakedown, ...]
    bree: tuple[Record, ...] = field(repr=False)
    has_diagram: bool = field(repr=False)  # whether it was the model to draw the Bree diagram

    def __getitem__(self, name: str) -> CycleShakedown:
        worst_last = sorted(self.cycles, key=lambda cycle: -cycle.factor)
        return named({cycle.found.cycle: cycle for cycle in worst_last}, name, "cycle")


@dataclass(frozen=True)
class _Boundary:
    """The load at which a cycle stops shaking down, on one mesh."""

    factor: float
    least: float
    first_yield: float
    mechanism: Mechanism
    place: str
    flow: dict[str, float] | None
    residual: float


@dataclass(frozen=True)
class _Cycle:
    """One of the study's cycles, as each sheet's mesh has solved it."""

    histories: Sequence[History]
    strengths: Sequence[FlowStrengths]

    def boundary(self, vessel: PlasticVessel, shares: Shares, gap: float) -> _Boundary:
        pairs = list(zip(self.histories, self.strengths, strict=True))
        surfaces = [surface_limits(history, flow, shares) for history, flow in pairs]
        widest = min(surfaces, key=lambda s: s.reversal)
        first_yield = min(s.first_yield for s in surfaces)
        cycles = [
            SheetCycle(_instants(history), flow.strengths, history.mesh.tubes)
            for history, flow in pairs
        ]
        found = ratchet_factor(vessel, cycles, shares, widest.reversal, gap)
        mechanism = Mechanism.REVERSED
        place = widest.place or ""
        flow = None
        if not found.is_capped:
            mechanism, flow = Mechanism.RATCHETING, found.flow
            place = max(found.flow, key=lambda part: found.flow[part])
        return _Boundary(
            found.factor, found.least, first_yield, mechanism, place, flow, found.residual
        )

    def bree(self, vessel: PlasticVessel) -> Iterator[Record]:
        """Yields the Bree diagram's points, given a mechanical load and a varying thermal one."""
        pairs = list(zip(self.histories, self.strengths, strict=True))
        thermal = min(surface_limits(*pair, Shares(0, 1)).reversal for pair in pairs)
        if not (thermal < 1e3 and any(any(c.case.pressures) for c in self.histories[0].cases)):
            return
        with progress.step(1 / (RAYS + 2)):
            mechanical = self.boundary(vessel, Shares(1, 0), BREE_GAP).factor
        for angle in np.linspace(0, math.pi / 2, RAYS + 1):
            shares = Shares(mechanical * round(math.cos(angle), 12), thermal * math.sin(angle))
            with progress.step(1 / (RAYS + 2)):
                found = self.boundary(vessel, shares, BREE_GAP)
            yield {
                "mechanical": found.factor * shares.mechanical,
                "thermal": found.factor * shares.thermal,
                "mechanism": found.mechanism.value,
                "elastic_mechanical": min(found.first_yield, found.factor) * shares.mechanical,
                "elastic_thermal": min(found.first_yield, found.factor) * shares.thermal,
            }


def _instants(history: History) -> list[CycleState]:
    return [
        CycleState(visit.solved.case, visit.state, visit.solved.primary)
        if visit.solved
        else CycleState(LoadCase(name=NO_LOAD))
        for visit in history.visits
    ]


def solve_shakedown(
    mesh: Mesh,
    cases: Cases | None = None,
    *,
    cycles: Cycles = (),
    design_temperature: float | None = None,
    error_estimate: bool = True,
) -> ShakedownSolution:
    """Finds the factor on each cycle up to which a tubesheet shakes down, by Melan's theorem.

    The vessel is solved corroded and new, with every metal perfectly plastic at its yield stress.

    Args:
        mesh: A tubesheet's mesh.
        cases: The load cases. By default they are the mesh's own.
        cycles: Each has a `name`, its `states` and a `count`, as a study's `[[cycle]]` does.
        design_temperature: The temperature at which tabled allowables are read [°C].
        error_estimate: Whether to solve a second mesh, for the errors.

    Returns:
        The solution. `solution[name]` has a cycle's `factor`, `error` and `mechanism`.

    Raises:
        InputError: There is no cycle, or the plate's metal has no yield stress.
    """
    mesh, inputs = inputs_of_mesh(mesh, cases, design_temperature, error_estimate)
    inputs = replace(with_cycles(inputs, cycles), shakedown=True)
    if not (inputs.cycles and mesh.sheet.material.first_yield):
        raise InputError("A shakedown analysis needs cycles, and material.yield_stress.")
    return shakedown_solution([mesh], [inputs], needs_diagram=True, is_last=True)


def shakedown_solution(
    meshes: Sequence[SheetMesh],
    by_sheet: Sequence[AssessmentInputs],
    needs_diagram: bool,
    is_last: bool,
) -> ShakedownSolution:
    """Solves one sheet, or two together, in each condition.

    If it `needs_diagram`, it draws the Bree diagram, unless the model is out of its range and
    another is to come.
    """
    cycles: list[CycleShakedown] = []
    diagram: list[Record] | None = None
    conditions = by_sheet[0].conditions
    for condition in conditions:
        log.info("%s: the shakedown analysis, %s", plastic_name(meshes[0].model), condition.value)
        with progress.step(1 / len(conditions)):
            found, points = _solve(
                meshes, by_sheet, condition, needs_diagram and diagram is None, is_last
            )
        cycles += found
        diagram = points if diagram is None else diagram
    return ShakedownSolution(
        meshes[0], by_sheet[0], tuple(cycles), tuple(diagram or ()), diagram is not None
    )


def _solve(
    meshes: Sequence[SheetMesh],
    by_sheet: Sequence[AssessmentInputs],
    condition: Condition,
    needs_diagram: bool,
    is_last: bool,
) -> tuple[list[CycleShakedown], list[Record] | None]:
    """Returns each cycle's factor, and any Bree diagram. In 3D that is of the coarser mesh."""
    model, settings, groups = meshes[0].model, meshes[0].settings, by_sheet[0].shakedown_cycles
    sheets = [
        plastic_model(mesh, cycle_cases(inputs), condition)
        for mesh, inputs in zip(meshes, by_sheet, strict=True)
    ]
    out_of_range = tuple(dict.fromkeys(reason for sheet in sheets for reason in sheet.out_of_range))
    draws = needs_diagram and (is_last or not out_of_range)
    drawn_at = min(refinements(settings)) if model.has_real_holes else settings.refinement

    by_mesh, diagram, cycles = [], [], {}
    for refinement, share in zip(refinements(settings), mesh_shares(settings), strict=True):
        meshed = [replace(s.meshed(s.sheet, refinement), keeps_stress=True) for s in sheets]
        with progress.step(0.1 * share):
            solved = solve_meshes(meshed, refinement)
        for name, group in groups.items():
            histories = [History.of(mesh, group) for mesh in solved]
            strengths = map(cycle_strengths, by_sheet, (s.sheet for s in sheets), histories)
            cycles[name] = _Cycle(histories, list(strengths))
        search = partial(_boundaries, cycles, draws and refinement == drawn_at)
        with progress.step(0.9 * share):
            boundaries, points = on_plastic_vessel([sheet.vessel for sheet in meshed], search)
        by_mesh.append(boundaries)
        diagram += points

    found = []
    for name, first, *second in zip(groups, *by_mesh, strict=True):
        factors = [boundary.factor for boundary in (first, *second)]
        error = shakedown_error(factors, first.least, settings.refinement, first.mechanism)
        factor = ShakedownFactor(
            plastic_name(model),
            name,
            first.factor,
            error,
            first.mechanism,
            first.place,
            out_of_range,
            first.flow,
        )
        found.append(
            CycleShakedown(
                factor,
                condition,
                first.first_yield,
                first.residual,
                sheets[0].sheet,
                cycles[name].strengths,
            )
        )
    return found, diagram if draws else None


def _boundaries(
    cycles: dict[str, _Cycle], draws: bool, vessel: PlasticVessel
) -> tuple[list[_Boundary], list[Record]]:
    """Returns each cycle's boundary; and if it `draws`, the worst cycle's Bree diagram."""
    with progress.step(0.3 if draws else 1):
        boundaries = progress.in_steps(
            lambda cycle: cycle.boundary(vessel, Shares(), vessel.gap), list(cycles.values())
        )
    factors = {name: found.factor for name, found in zip(cycles, boundaries, strict=True)}
    worst = min(factors, key=lambda name: factors[name])
    with progress.step(0.7):
        points = list(cycles[worst].bree(vessel)) if draws else []
    return boundaries, [{"cycle": worst} | point for point in points]
