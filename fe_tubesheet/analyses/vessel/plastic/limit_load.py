"""The factor on a load case at which a perfectly plastic vessel collapses, and its mechanism."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from .... import progress
from ....fem.elastic import in_either_precision
from ....fem.field import Field
from ....fem.nonlinear.melan import (
    GAP,
    Bounded,
    Carried,
    MelanSearch,
    Problem,
    Structure,
    structure,
)
from ....fem.nonlinear.strength import PRESSURE
from ....meshing.outline.profile import CORE
from ....model.loading.loads import LoadCase
from ...accuracy import check_equilibrium
from ..loads.balance import equilibrium_error
from ..loads.loading import prestress
from ..model import Vessel
from ..results.deflection import deflection, displacement_from_support
from .plastic_model import ZONE, PlasticSheet, plastic_sheets
from .strengths import STRUTS, Collapse, Strengths

GAP_IN_3D = 0.01  # between the bounds. The mesh's own error is larger
LARGE = 50_000  # unknowns, from which single precision is tried first

Found = TypeVar("Found")


@dataclass(frozen=True)
class Question:
    """One limit analysis: a load case and the strengths that carry it, for each of the sheets."""

    cases: Sequence[LoadCase]
    strengths: Sequence[Strengths]
    is_shown: bool = False  # whether the way to the limit and the mechanism are wanted


@dataclass(frozen=True)
class PlasticVessel:
    """A factorised plastic structure, on which each further analysis costs only its iterations."""

    sheets: Sequence[PlasticSheet]
    structure: Structure

    @property
    def gap(self) -> float:
        return GAP_IN_3D if self.sheets[0].vessel.solid else GAP

    def by_sheet(self, of_parts: Sequence[Found]) -> Iterator[tuple[PlasticSheet, Sequence[Found]]]:
        """Yields each sheet with its own entries of a list that has one for every part."""
        first = 0
        for sheet in self.sheets:
            yield sheet, of_parts[first : first + len(sheet.parts)]
            first += len(sheet.parts)

    def flow(self, problem: Problem, state: Carried) -> dict[str, float]:
        """Returns each region's share of the plastic work."""
        work: dict[str, float] = {}
        fields = zip(
            self.structure.parts, problem.strengths, state.strain, state.stress, strict=True
        )
        dissipated = [part.volumes * limit.dissipation(e, s) for part, limit, e, s in fields]
        for end, (sheet, (of_metal, *of_struts)) in zip(
            ("front ", "rear "), self.by_sheet(dissipated), strict=False
        ):
            prefix = end if len(self.sheets) > 1 else ""
            of_elements = sheet.metal.by_element(of_metal).sum(axis=1)
            work |= {
                prefix + name: of_elements[mask].sum() for name, mask in sheet.regions().items()
            }
            for name, of_strut in zip(STRUTS, of_struts, strict=False):
                work[name] = work.get(name, 0.0) + of_strut.sum()
        total = sum(work.values()) or 1.0
        return {name: float(share / total) for name, share in work.items()}

    def limit(self, question: Question) -> Collapse:
        """Returns the limit load's factor and its mechanism."""
        asked = list(zip(self.sheets, question.cases, question.strengths, strict=True))
        loads = [sheet.loads(case) for sheet, case, _ in asked]
        problem = Problem(
            np.sum(
                [s.metal.on_unknowns(f) for s, (f, _) in zip(self.sheets, loads, strict=True)], 0
            ),
            [
                limit
                for sheet, case, strengths in asked
                for limit in sheet.limits([case], strengths)
            ],
            [
                departure
                for sheet, case, _ in asked
                for departure in (sheet.metal.steady, *(s.departures([case]) for s in sheet.struts))
            ],
        )
        search = MelanSearch(self.structure, problem)
        path = list(search.curve()) if question.is_shown else []
        found = search.bounds(self.gap)
        error = max(
            _equilibrium_error(sheet, case, applied, found.state.factor, stress)
            for (sheet, stress), case, applied in zip(
                self.by_sheet(found.state.stress), question.cases, loads, strict=True
            )
        )
        check_equilibrium(error, "The limit analysis")
        flow = self.flow(problem, found.state)
        collapse = Collapse(found.factor, found.least, flow, found.residual, error)
        if path:
            collapse = self._with_curves(collapse, question, problem, path, found.state)
        return self._within_tubes(collapse, question, found)

    def _within_tubes(self, collapse: Collapse, question: Question, found: Bounded) -> Collapse:
        """Returns the collapse, lowered if the tubes yield first.

        Their hoop stress was counted at an assumed factor, and past that they may yield sooner.
        """
        sheet = self.sheets[0]
        case = question.cases[0]
        strengths = question.strengths[0]
        if sheet.tubes is None:
            return collapse
        # The search has kept to the axial limit, within its gap.
        limits = sheet.tubes.limits([case], strengths)
        stress = np.clip(found.state.stress[1], limits.least, limits.most)
        share = sheet.tubes.yield_share(case, strengths, found.factor, stress)
        if share <= 1 + 1e-9:
            return collapse
        curves = tuple(
            (factors.clip(max=found.factor / share), w) for factors, w in collapse.curves
        )
        return replace(
            collapse,
            factor=found.factor / share,
            least=found.least / share,
            flow=collapse.flow if share < 1 + self.gap else {"tubes": 1.0},
            curves=curves,
        )

    def _with_curves(
        self,
        collapse: Collapse,
        question: Question,
        problem: Problem,
        path: list[Carried],
        limit: Carried,
    ) -> Collapse:
        """Returns the collapse with its load-deflection curves and its mechanism's fields.

        A mechanism has no amplitude of its own, so it is drawn at twice the curve's last point.
        """
        scale = 2 * np.linalg.norm(path[-1].motion) / np.linalg.norm(limit.motion)
        factors = np.append([min(state.factor, collapse.factor) for state in path], collapse.factor)
        curves, fields = [], []
        for (sheet, of_parts), case in zip(
            self.by_sheet(list(zip(limit.stress, limit.strain, strict=True))),
            question.cases,
            strict=True,
        ):
            vessel = sheet.vessel
            moved = [
                displacement_from_support(vessel, sheet.metal.displacement(motion))
                for motion in (*(state.motion for state in path), scale * limit.motion)
            ]
            centre = np.array([deflection(vessel, nodal).centre for nodal in moved])
            centre[-1] = 2 * centre[-2]  # the curve is level by then
            curves.append((factors, centre))
            stress, strain = of_parts[0]
            acting = case.pressures_times(limit.factor)
            fields.append(_field(sheet, acting, moved[-1], stress[0], scale * strain[0]))
        return replace(collapse, curves=tuple(curves), fields=tuple(fields))


def _field(
    sheet: PlasticSheet, case: LoadCase, moved: np.ndarray, stress: np.ndarray, strain: np.ndarray
) -> Field:
    """Returns a mechanism's field. A node takes the strain of its nearest Gauss point."""
    vessel = sheet.vessel
    metal = sheet.metal
    mesh = sheet.vessel.space.mesh
    true = metal.true_stress(stress).transpose(1, 2, 0)
    if (from_holes := prestress(vessel, case)) is not None:
        true[vessel.core] += from_holes[CORE]
    squares = metal.by_element(strain) ** 2
    squares[PRESSURE, ~vessel.core] = 0
    nearest = np.linalg.norm(mesh.reference.doflocs[:, None] - mesh.gauss_points, axis=2).argmin(1)
    plastic = np.sqrt(squares.sum(axis=0))[:, nearest]
    field = vessel.canvas.field(
        moved, mesh.to_nodes(true), plastic_strain=plastic, creep_strain=0 * plastic
    )
    return replace(field, cell_data={"perforated": sheet.regions()[ZONE]})


def _equilibrium_error(
    sheet: PlasticSheet,
    case: LoadCase,
    loads: tuple[np.ndarray, np.ndarray],
    factor: float,
    stress: Sequence[np.ndarray],
) -> float:
    """Returns the error of the reactions and the struts' forces, against the exact loads."""
    vessel, (forces, axial) = sheet.vessel, loads
    reactions = vessel.space.nodal(sheet.metal.nodal_forces(stress[0][0]) - factor * forces)
    axial = factor * axial
    for group, of_group in zip(sheet.struts, stress[1:], strict=True):
        # The first state of a strut is its own force, but for the shell's growth under pressure.
        force = of_group[0, 0] - factor * group.departures([case])[0, 0]
        axial = np.append(axial, vessel.sector.copies * force @ group.struts.volumes)
        reactions[:, 2] = 0
    still = np.zeros(vessel.space.size)
    acting = case.pressures_times(factor)
    return equilibrium_error(vessel, acting, axial, still, reactions, 0.0)


def on_plastic_vessel(vessels: Sequence[Vessel], ask: Callable[[PlasticVessel], Found]) -> Found:
    """Factorises the vessels as one plastic structure, and returns what `ask` finds on it."""
    sheets = plastic_sheets(vessels)
    parts = [part for sheet in sheets for part in sheet.parts]

    def solve(single: bool) -> Found:
        with structure(parts, single) as factorised:
            return ask(PlasticVessel(sheets, factorised))

    return in_either_precision(solve, sheets[0].metal.size > LARGE)


def is_past_limit(vessel: Vessel, forces: np.ndarray, strengths: Strengths) -> bool:
    """Whether these forces [N], on the degrees of freedom, reach the limit load."""

    def factor(plastic: PlasticVessel) -> float:
        (sheet,), still = plastic.sheets, [LoadCase(name="still")]
        departures = [sheet.metal.steady, *(group.departures(still) for group in sheet.struts)]
        limits = sheet.limits(still, strengths)
        problem = Problem(sheet.metal.on_unknowns(forces), limits, departures, most=1.1)
        return MelanSearch(plastic.structure, problem).bounds(plastic.gap).factor

    return on_plastic_vessel([vessel], factor) < 1 + GAP_IN_3D


def limit_loads(vessels: Sequence[Vessel], questions: Sequence[Question]) -> list[Collapse]:
    """Returns each limit load. Problems whose strengths are in proportion are solved once."""

    def answer_all(vessel: PlasticVessel) -> list[Collapse]:
        sizes, keys = zip(
            *(_similarity_key(vessel, question) for question in questions), strict=True
        )
        first_like: dict[bytes, int] = {}  # one that is shown, if any is
        for number in sorted(range(len(questions)), key=lambda n: not questions[n].is_shown):
            first_like.setdefault(keys[number], number)
        found = progress.in_steps(vessel.limit, [questions[n] for n in first_like.values()])
        solved = dict(zip(first_like, found, strict=True))
        return [
            _scaled(solved[key], size / sizes[first_like[key]])
            for size, key in zip(sizes, keys, strict=True)
        ]

    return on_plastic_vessel(vessels, answer_all)


def _similarity_key(vessel: PlasticVessel, question: Question) -> tuple[float, bytes]:
    """Returns the plate's yield stress [MPa], and a key of all else that sets the limit load."""
    size, numbers = question.strengths[0].yield_stress("plate"), []
    for sheet, case, strengths in zip(
        vessel.sheets, question.cases, question.strengths, strict=True
    ):
        numbers += [np.array(case.pressures), sheet.loads(case)[1]]
        stresses = [
            strengths.yield_stress(part) for part in ("plate", *sheet.vessel.sheet.cylinders)
        ]
        numbers.append(np.divide(stresses, size))
        if sheet.tubes:
            others = (
                strengths.yield_stress("tubes"),
                strengths.factor,
                strengths.shell_pull,
                strengths.shell_push,
            )
            numbers.append(np.hstack([size, *others, strengths.joint, strengths.tube_buckling]))
    return size, np.concatenate(numbers).astype(np.float32).tobytes()


def _scaled(collapse: Collapse, ratio: float) -> Collapse:
    if ratio == 1:
        return collapse
    return replace(
        collapse,
        factor=ratio * collapse.factor,
        least=ratio * collapse.least,
        curves=tuple((ratio * factors, ratio * centre) for factors, centre in collapse.curves),
        fields=tuple(replace(field, stress=ratio * field.stress) for field in collapse.fields),
    )
