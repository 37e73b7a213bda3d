"""Solves a vessel in every state of every load case, and reads each solution."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ... import progress
from ...errors import AnalysisError, warn
from ...fem.body import Load
from ...fem.elastic import SHARE_OF_SOLVING, solve_elastic
from ...model.loading.loads import LoadCase
from ...model.methods import MeshModel
from ...model.options import Backend
from ...model.tubesheet import Tubesheet
from ..accuracy import check_equilibrium, second_refinement
from .coupling import Solved, solve_pair
from .loads.heating import heat_states, peak_doubt
from .loads.loading import Action, Heat, spring_temperatures, vessel_load
from .model import Vessel
from .results.reading import Meshed, read_state
from .stresses import ModelStresses, OutlineStudy, SolvedCase, SolvedMesh, VesselState

SHARE_OF_MESHING = 0.1  # of the work on a mesh

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SheetModel:
    """One sheet by one model, which can be meshed at any refinement."""

    model: MeshModel
    sheet: Tubesheet
    meshed: Callable[[Tubesheet, float], Meshed]  # of that sheet, or of its base metal alone
    out_of_range: Sequence[str]
    outline: Callable[[], OutlineStudy | None] = lambda: None
    # The work at a refinement, in unknowns or any measure that grows as they do.
    work: Callable[[float], float] = lambda refinement: refinement**2


def solve_model(
    sheets: Sequence[SheetModel],
    refinement: float,
    error_estimate: bool,
    with_fields: Collection[str] = (),
    backend: Backend = "auto",
) -> list[ModelStresses]:
    """Of one sheet, or of two that are coupled: at `refinement`, and on a mesh for the errors.

    `with_fields` names the load cases whose fields are wanted.
    """

    def solve_metal(refinement: float, bare: bool, shown: Collection[str]) -> list[SolvedMesh]:
        with progress.step(SHARE_OF_MESHING):
            meshed = [s.meshed(s.sheet.bare if bare else s.sheet, refinement) for s in sheets]
        meshed = [replace(each, primary_only=bare, with_fields=shown) for each in meshed]
        if backend == "skfem":
            meshed = [replace(sheet, vessel=sheet.vessel.by_forms()) for sheet in meshed]
        with progress.step(1 - SHARE_OF_MESHING):
            return solve_meshes(meshed, refinement)

    def solve(refinement: float, shown: Collection[str] = ()) -> list[SolvedMesh]:
        if not any(each.sheet.cladding for each in sheets):
            return solve_metal(refinement, False, shown)
        with progress.step(0.6):
            whole = solve_metal(refinement, False, shown)
        # A cladding is not counted for strength, so the base metal alone has the primary stress.
        with progress.step(0.4):
            return list(map(_with_primary_of, whole, solve_metal(refinement, True, ())))

    for reason in (reason for sheet in sheets for reason in sheet.out_of_range):
        warn(reason)
    other = second_refinement(refinement)
    works = [sheets[0].work(refinement), sheets[0].work(other) if error_estimate else 0.0]
    first_share, second_share = progress.shares(works)
    with progress.step(first_share):
        meshes = solve(refinement, with_fields)
    for solved in (solved for mesh in meshes for solved in mesh.cases):
        error = max(state.solution.equilibrium_error for state in (solved.primary, *solved.totals))
        check_equilibrium(error, f'{sheets[0].model}, load case "{solved.case.name}"')
    with progress.step(second_share):
        seconds = solve(other) if error_estimate else [None for _ in sheets]
    # If either sheet's model is out of its range, so are the forces that it gives the other.
    out_of_range = tuple(dict.fromkeys(r for sheet in sheets for r in sheet.out_of_range))
    return [
        ModelStresses(
            sheet.model,
            sheet.sheet,
            refinement,
            mesh,
            second,
            out_of_range,
            sheet.outline() if error_estimate else None,
        )
        for sheet, mesh, second in zip(sheets, meshes, seconds, strict=True)
    ]


def _with_primary_of(whole: SolvedMesh, bare: SolvedMesh) -> SolvedMesh:
    if (whole.zone, whole.lines) != (bare.zone, bare.lines):
        raise AnalysisError("The lines differ with the cladding. Try another mesh.refinement.")
    pairs = zip(whole.cases, bare.cases, strict=True)
    return replace(whole, cases=tuple(replace(case, primary=own.primary) for case, own in pairs))


def solve_meshes(sheets: Sequence[Meshed], refinement: float) -> list[SolvedMesh]:
    """Two sheets have load cases of the same names."""
    names = [case.name for case in sheets[0].cases]
    cases = [{case.name: case for case in sheet.cases} for sheet in sheets]
    # Conduction takes about a fifth as long as the stresses, and in a transient about as long.
    conducting = [0.2 * bool(c.fluids) + 0.8 * bool(c.times) for c in sheets[0].cases]
    *of_heats, of_stresses = progress.shares([*conducting, 1.0])
    heats = {}
    for name, share in zip(names, of_heats, strict=True):
        with progress.step(share):
            heats[name] = _heats(sheets, [own[name] for own in cases], refinement)
    actions = [
        {name: _actions(own[name], heats[name][n], sheets[n].primary_only) for name in names}
        for n, own in enumerate(cases)
    ]
    with progress.step(of_stresses):
        states = _solve(sheets, [[a for name in names for a in own[name]] for own in actions])

    meshes = []
    for n, sheet in enumerate(sheets):
        solved, remaining = {}, iter(states[n])
        for name in names:
            primary, *totals = (next(remaining) for _ in actions[n][name])
            doubt = peak_doubt(sheet.vessel, cases[n][name], heats[name][n])
            solved[name] = SolvedCase(cases[n][name], primary, tuple(totals or [primary]), doubt)
        meshes.append(_solved_mesh(sheet, tuple(solved[name] for name in cases[n])))
    return meshes


def _solved_mesh(sheet: Meshed, cases: tuple[SolvedCase, ...]) -> SolvedMesh:
    return SolvedMesh(
        sheet.zone.sections,
        tuple(sheet.lines.sections),
        sheet.tubes,
        cases,
        zone_places=sheet.zone.places,
        line_places=sheet.lines.places,
        lost_lines=tuple(sheet.lines.lost),
        element_centres=sheet.vessel.space.mesh.centres,
        hot_spots=sheet.lines.hot_spots,
    )


def _heats(
    sheets: Sequence[Meshed], cases: Sequence[LoadCase], refinement: float
) -> list[list[Heat]]:
    """Each sheet's. In a transient, each has a state at every instant that either needs."""

    def of_each(cases: Sequence[LoadCase]) -> list[list[Heat]]:
        pairs = zip(sheets, cases, strict=True)
        return [heat_states(s.vessel, case, s.conductivity_ratio, refinement) for s, case in pairs]

    found, listed = of_each(cases), cases[0].times
    if len(sheets) == 1 or not listed:
        return found
    times = tuple(sorted({heat.time or 0.0 for own in found for heat in own}))
    found = of_each([case.model_copy(update={"times": times}) for case in cases])
    return [
        [replace(heat, listed=heat.time in listed) for heat in own if heat.time in times]
        for own in found
    ]


def _actions(case: LoadCase, heats: list[Heat], primary_only: bool) -> list[Action]:
    """The pressures alone, which are primary; and then with each state of thermal strain."""
    primary = Action(case, next((heat for heat in heats if heat.listed), None))
    if primary_only or not case.strained:
        return [primary]
    return [primary, *(Action(case, heat, strained=True) for heat in heats)]


def _solve(sheets: Sequence[Meshed], actions: list[list[Action]]) -> list[list[VesselState]]:
    """For each sheet. Actions whose springs are equally stiff share one factorisation."""
    groups: dict[tuple[tuple[float | None, float | None], ...], list[int]] = {}
    for number, together in enumerate(zip(*actions, strict=True)):
        pairs = zip(sheets, together, strict=True)
        groups.setdefault(tuple(spring_temperatures(s.vessel, a) for s, a in pairs), []).append(
            number
        )
    states: list[dict[int, VesselState]] = [{} for _ in sheets]
    for temperatures, numbers in groups.items():
        sprung = [
            replace(sheet.vessel, spring_temperatures=own) if own != (None, None) else sheet.vessel
            for sheet, own in zip(sheets, temperatures, strict=True)
        ]
        chosen = [[own[number] for number in numbers] for own in actions]
        with progress.step(1 / len(groups)):
            for own, found in zip(states, _solve_alike(sheets, sprung, chosen), strict=True):
                own.update(zip(numbers, found, strict=True))
    return [[own[number] for number in sorted(own)] for own in states]


def _solve_alike(
    sheets: Sequence[Meshed], vessels: list[Vessel], actions: list[list[Action]]
) -> list[list[VesselState]]:
    """Each sheet's states. Its vessel's springs are as stiff as they are in all of them."""
    found: Sequence[Iterable[Solved]] = [_solve_alone(vessels[0], actions[0])]
    if len(sheets) > 1:
        with progress.step(SHARE_OF_SOLVING):
            found = [_handed_over(own) for own in solve_pair(vessels, actions)]
    share = (1 - SHARE_OF_SOLVING) / sum(map(len, actions))
    states: list[list[VesselState]] = [[] for _ in sheets]
    for n, sheet in enumerate(sheets):
        for action, solved in zip(actions[n], found[n], strict=True):
            log.debug("linearising")
            with progress.step(share):
                states[n].append(read_state(vessels[n], sheet, action, solved))
    return states


def _handed_over(solved: list[Solved]) -> Iterator[Solved]:
    """So that each is freed once it is read."""
    while solved:
        yield solved.pop(0)


def _solve_alone(vessel: Vessel, actions: list[Action]) -> Iterator[Solved]:
    axial: list[np.ndarray] = []

    def loads() -> Iterator[Load]:
        """One at a time, since most turn out to be sums of others and are not kept."""
        for action in actions:
            load, forces = vessel_load(vessel, action)
            axial.append(forces)
            yield load

    solutions = solve_elastic(vessel.body, vessel.constraints(), loads(), vessel.tiles)
    for number, solution in enumerate(solutions):
        yield Solved(solution, axial[number])
