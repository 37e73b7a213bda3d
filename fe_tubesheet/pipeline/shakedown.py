"""The shakedown analyses of a `tubesheet` study: a factor for each cycle, and a Bree diagram."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .. import progress
from ..analyses.vessel.plastic.limit_load import PlasticVessel, on_plastic_vessel
from ..analyses.vessel.plastic.shakedown import CycleState, Shares, SheetCycle, ratchet_factor
from ..analyses.vessel.states import solve_meshes
from ..analyses.vessel.stresses import SolvedMesh
from ..assessment.basis.allowables import Allowables
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.flow_strengths import FlowStrengths, yield_strengths, yielding_parts
from ..assessment.life.cycles import History
from ..assessment.modes.collapse import with_smearing
from ..assessment.modes.shakedown import (
    Mechanism,
    ShakedownFactor,
    shakedown_check,
    smearing,
    surface_limits,
)
from ..calibration import MIN_SHAKEDOWN_PEAK_ERROR
from ..model.loading.loads import LoadCase
from ..model.materials.fatigue import NO_LOAD, LoadCycle, occurrences
from ..model.methods import MeshModel
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from .meshed import SheetRun
from .plastic_models import PlasticModel, factor_error, mesh_shares, plastic_models, refinements
from .records.outcome import Record

ASSUMED = (
    "A shakedown factor is on all of a cycle's loads, thermal and mechanical. Every metal is "
    "perfectly plastic at its yield stress in the cycle's hottest state."
)
RAYS = 8  # of the Bree diagram, after that of the mechanical load alone
BREE_GAP = 0.01

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Boundary:
    """Where a cycle stops shaking down, on one mesh."""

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
        surfaces = [surface_limits(history, own, shares) for history, own in pairs]
        widest = min(surfaces, key=lambda s: s.reversal)
        first_yield = min(s.first_yield for s in surfaces)
        cycles = [
            SheetCycle(_instants(history), own.strengths, history.mesh.tubes)
            for history, own in pairs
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
        """Along rays from the origin. It needs a mechanical load, and a thermal one that varies."""
        pairs = list(zip(self.histories, self.strengths, strict=True))
        thermal = min(surface_limits(h, own, Shares(0, 1)).reversal for h, own in pairs)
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


def _strengths(inputs: AssessmentInputs, sheet: Tubesheet, history: History) -> FlowStrengths:
    """At each part's hottest. The tubes' and the shell's limits are those of the hottest case."""
    assessed_cases = {
        assessed_case.case.name: assessed_case for assessed_case in inputs.assessed_cases
    }
    each = [
        Allowables.of(sheet, assessed_cases[c.case.name], c.temperatures) for c in history.cases
    ]
    hottest = {
        part: max(filter(None, (own.secondary(part).temperature for own in each)), default=None)
        for part in yielding_parts(sheet)
    }
    in_service = max(
        each,
        key=lambda own: (
            own.assessed_case.case.type != "test",
            own.assessed_case.design_temperature or 0,
        ),
    )
    found = yield_strengths(in_service, inputs.options.limits, hottest, False)
    doubts = [own.doubt for own in each] + [solved.peak_doubt for solved in history.cases]
    return replace(found, doubt=next(filter(None, doubts), None))


def _cases(inputs: AssessmentInputs) -> list[LoadCase]:
    """Those of the cycles, and bolt-up, which stands for no load."""
    named = occurrences(inputs.cycles)
    return [
        assessed_case.case
        for assessed_case in inputs.assessed_cases
        if assessed_case.case.name in named
        or (NO_LOAD in named and not (assessed_case.listed or any(assessed_case.case.pressures)))
    ]


def add_shakedown(runs: Sequence[SheetRun]) -> None:
    inputs = runs[0].findings.inputs
    needs_diagram = True
    models = plastic_models(inputs.meshed) if inputs.shakedown_cycles else []
    for model, share in zip(models, progress.shares([each.work for each in models]), strict=True):
        runs[0].outcome.assumptions.append(ASSUMED)
        for condition in inputs.conditions:
            log.info("%s: the shakedown analysis, %s", model.name, condition.value)
            with progress.step(share / len(inputs.conditions)):
                needs_diagram &= not _solve(runs, model, condition, needs_diagram)


def _solve(
    runs: Sequence[SheetRun], model: PlasticModel, condition: Condition, needs_diagram: bool
) -> bool:
    """Says whether it has drawn the Bree diagram. A 3D model does that on its coarser mesh."""
    by_sheet = [run.findings.inputs for run in runs]
    first, groups = runs[0].mesh, by_sheet[0].shakedown_cycles
    models = [
        model.of_sheet(r.mesh, _cases(b), condition) for r, b in zip(runs, by_sheet, strict=True)
    ]
    out_of_range = tuple(dict.fromkeys(reason for each in models for reason in each.out_of_range))
    is_last = model == plastic_models(by_sheet[0].meshed)[-1]
    draws = needs_diagram and (is_last or not out_of_range)
    drawn_at = min(refinements(first)) if model.elastic.has_real_holes else first.refinement

    def cycle_on(meshes: Sequence[SolvedMesh], group: Sequence[LoadCycle]) -> _Cycle:
        histories = [History.of(mesh, group) for mesh in meshes]
        own = zip(by_sheet, models, histories, strict=True)
        return _Cycle(histories, [_strengths(b, each.sheet, history) for b, each, history in own])

    by_mesh, diagram, cycles = [], [], {}
    for refinement, share in zip(refinements(first), mesh_shares(first), strict=True):
        meshed = [
            replace(each.meshed(each.sheet, refinement), keeps_stress=True) for each in models
        ]
        with progress.step(0.1 * share):
            meshes = solve_meshes(meshed, refinement)
        cycles = {name: cycle_on(meshes, group) for name, group in groups.items()}
        ask = partial(_answers, cycles, draws and refinement == drawn_at)
        with progress.step(0.9 * share):
            boundaries, points = on_plastic_vessel([each.vessel for each in meshed], ask)
        by_mesh.append(boundaries)
        diagram += points

    for name, *found in zip(groups, *by_mesh, strict=True):
        error = factor_error([each.factor for each in found], found[0].least, first.refinement)
        if error is not None and found[0].mechanism is Mechanism.REVERSED:
            error = max(error, MIN_SHAKEDOWN_PEAK_ERROR)
        own = found[0]
        factor = ShakedownFactor(
            model.name, name, own.factor, error, own.mechanism, own.place, out_of_range, own.flow
        )
        check = shakedown_check(factor, FlowStrengths.together(cycles[name].strengths), condition)
        if model.elastic is not MeshModel.SOLID:
            allowance = smearing(models[0].sheet, model.elastic)
            check = with_smearing(check, allowance, model.beside_solid)
        for run in runs:
            run.findings.checks.append(check)
            _record(run, factor, own, condition)
    runs[0].outcome.lists.setdefault("bree", []).extend({"model": model.name} | p for p in diagram)
    return draws


def _answers(
    cycles: dict[str, _Cycle], draws: bool, vessel: PlasticVessel
) -> tuple[list[_Boundary], list[Record]]:
    """The diagram is of the cycle that has the least factor."""
    with progress.step(0.3 if draws else 1):
        boundaries = progress.in_steps(
            lambda cycle: cycle.boundary(vessel, Shares(), vessel.gap), list(cycles.values())
        )
    factors = {name: found.factor for name, found in zip(cycles, boundaries, strict=True)}
    worst = min(factors, key=lambda name: factors[name])
    with progress.step(0.7):
        points = list(cycles[worst].bree(vessel)) if draws else []
    return boundaries, [{"cycle": worst} | point for point in points]


def _record(run: SheetRun, factor: ShakedownFactor, found: _Boundary, condition: Condition) -> None:
    is_first = condition == run.findings.inputs.conditions[0]
    record: Record = {
        "model": factor.model,
        "cycle": factor.cycle,
        "factor": factor.factor,
        "mechanism": factor.mechanism.value,
        "place": factor.place,
        "factor_error": factor.error,
        "first_yield": found.first_yield,
        "residual": found.residual,
    }
    name, labels = ("shakedown", {}) if is_first else ("shakedown_added", {"condition": condition})
    run.outcome.lists.setdefault(name, []).append(record | labels)
