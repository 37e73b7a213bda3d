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
from ..size import memory_needed, require_bytes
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
    """One model of one tubesheet, which can be meshed at any refinement."""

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
    """Solves one tubesheet, or two coupled ones, and returns the stresses of each.

    Args:
        sheets: The model of one sheet, or those of the front and the rear sheets.
        refinement: A factor on the number of elements along each direction.
        error_estimate: Whether to solve a second mesh too.
        with_fields: The names of the load cases whose fields are wanted.
        backend: "skfem" assembles and solves everything by scikit-fem's forms, as a reference.
    """

    def solve_metal(refinement: float, bare: bool, shown: Collection[str]) -> list[SolvedMesh]:
        with progress.step(SHARE_OF_MESHING):
            meshed = [s.meshed(s.sheet.bare if bare else s.sheet, refinement) for s in sheets]
        meshed = [replace(sheet, primary_only=bare, with_fields=shown) for sheet in meshed]
        if backend == "skfem":
            meshed = _by_forms(meshed)
        with progress.step(1 - SHARE_OF_MESHING):
            return solve_meshes(meshed, refinement)

    def solve(refinement: float, shown: Collection[str] = ()) -> list[SolvedMesh]:
        if not any(sheet.sheet.cladding for sheet in sheets):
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


def _by_forms(sheets: Sequence[Meshed]) -> list[Meshed]:
    """Returns the sheets for scikit-fem to solve, or raises if their matrix is too large."""
    unknowns = sum(sheet.vessel.space.size for sheet in sheets)
    if sheets[0].vessel.solid:
        needed = memory_needed(solid=1.2 * unknowns)  # the whole matrix is factorised
        require_bytes('The 3D model by backend="skfem"', unknowns, needed)
    return [replace(sheet, vessel=sheet.vessel.by_forms()) for sheet in sheets]


def _with_primary_of(whole: SolvedMesh, bare: SolvedMesh) -> SolvedMesh:
    if (whole.zone, whole.lines) != (bare.zone, bare.lines):
        raise AnalysisError("The lines differ with the cladding. Try another mesh.refinement.")
    pairs = zip(whole.cases, bare.cases, strict=True)
    return replace(whole, cases=tuple(replace(case, primary=base.primary) for case, base in pairs))


def solve_meshes(sheets: Sequence[Meshed], refinement: float) -> list[SolvedMesh]:
    """Solves every load case on one mesh of each sheet. Two sheets' cases have the same names."""
    names = [case.name for case in sheets[0].cases]
    cases = [{case.name: case for case in sheet.cases} for sheet in sheets]
    # Conduction takes about a fifth as long as the stresses, and in a transient about as long.
    conducting = [0.2 * bool(c.fluids) + 0.8 * bool(c.times) for c in sheets[0].cases]
    *of_heats, of_stresses = progress.shares([*conducting, 1.0])
    heats = {}
    for name, share in zip(names, of_heats, strict=True):
        with progress.step(share):
            heats[name] = _heats(sheets, [by_name[name] for by_name in cases], refinement)
    actions = [
        {name: _actions(by_name[name], heats[name][n], sheets[n].primary_only) for name in names}
        for n, by_name in enumerate(cases)
    ]
    with progress.step(of_stresses):
        states = _solve(
            sheets, [[a for name in names for a in by_name[name]] for by_name in actions]
        )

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
    """Returns each sheet's temperatures. A transient has every instant that either sheet needs."""

    def of_each(cases: Sequence[LoadCase]) -> list[list[Heat]]:
        pairs = zip(sheets, cases, strict=True)
        return [heat_states(s.vessel, case, s.conductivity_ratio, refinement) for s, case in pairs]

    found, listed = of_each(cases), cases[0].times
    if len(sheets) == 1 or not listed:
        return found
    times = tuple(sorted({heat.time or 0.0 for heats in found for heat in heats}))
    found = of_each([case.model_copy(update={"times": times}) for case in cases])
    return [
        [replace(heat, listed=heat.time in listed) for heat in heats if heat.time in times]
        for heats in found
    ]


def _actions(case: LoadCase, heats: list[Heat], primary_only: bool) -> list[Action]:
    """Returns the primary loads alone, and then those loads with each state of thermal strain."""
    primary = Action(case, next((heat for heat in heats if heat.listed), None))
    if primary_only or not case.strained:
        return [primary]
    return [primary, *(Action(case, heat, strained=True) for heat in heats)]


def _solve(sheets: Sequence[Meshed], actions: list[list[Action]]) -> list[list[VesselState]]:
    """Returns each sheet's states. Actions with equally stiff springs share a factorisation."""
    groups: dict[tuple[tuple[float | None, float | None], ...], list[int]] = {}
    for number, together in enumerate(zip(*actions, strict=True)):
        pairs = zip(sheets, together, strict=True)
        groups.setdefault(tuple(spring_temperatures(s.vessel, a) for s, a in pairs), []).append(
            number
        )
    states: list[dict[int, VesselState]] = [{} for _ in sheets]
    for temperatures, numbers in groups.items():
        sprung = [
            replace(sheet.vessel, spring_temperatures=pair)
            if pair != (None, None)
            else sheet.vessel
            for sheet, pair in zip(sheets, temperatures, strict=True)
        ]
        chosen = [[sheet_actions[number] for number in numbers] for sheet_actions in actions]
        with progress.step(1 / len(groups)):
            for by_number, found in zip(states, _solve_alike(sheets, sprung, chosen), strict=True):
                by_number.update(zip(numbers, found, strict=True))
    return [[by_number[number] for number in sorted(by_number)] for by_number in states]


def _solve_alike(
    sheets: Sequence[Meshed], vessels: list[Vessel], actions: list[list[Action]]
) -> list[list[VesselState]]:
    """Returns each sheet's states, for actions in which its springs are equally stiff."""
    found: Sequence[Iterable[Solved]] = [_solve_alone(vessels[0], actions[0])]
    if len(sheets) > 1:
        with progress.step(SHARE_OF_SOLVING):
            found = [_handed_over(solutions) for solutions in solve_pair(vessels, actions)]
    share = (1 - SHARE_OF_SOLVING) / sum(map(len, actions))
    states: list[list[VesselState]] = [[] for _ in sheets]
    for n, sheet in enumerate(sheets):
        for action, solved in zip(actions[n], found[n], strict=True):
            log.debug("linearising")
            with progress.step(share):
                states[n].append(read_state(vessels[n], sheet, action, solved))
    return states


def _handed_over(solved: list[Solved]) -> Iterator[Solved]:
    """Yields the solutions and removes them from the list, so that each is freed once read."""
    while solved:
        yield solved.pop(0)


def _solve_alone(vessel: Vessel, actions: list[Action]) -> Iterator[Solved]:
    axial: list[np.ndarray] = []

    def loads() -> Iterator[Load]:
        """Yields the loads one at a time, since most are combinations and are not kept."""
        for action in actions:
            load, forces = vessel_load(vessel, action)
            axial.append(forces)
            yield load

    solutions = solve_elastic(vessel.body, vessel.constraints(), loads(), vessel.tiles)
    for number, solution in enumerate(solutions):
        yield Solved(solution, axial[number])
