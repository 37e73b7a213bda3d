"""Limit analysis: the factor on each load case at which a perfectly plastic vessel collapses."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from .. import progress
from ..analyses.accuracy import warn_if_inaccurate
from ..analyses.vessel.plastic.limit_load import Question, limit_loads
from ..analyses.vessel.plastic.strengths import Collapse, LimitLoad
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.evidence.by_limit_load import LimitLoadCase, factor_error, limit_load_cases
from ..errors import InputError
from .arguments import Cases, named
from .grids import as_grid
from .meshes import Mesh, SheetMesh
from .plastic_models import mesh_shares, plastic_model, plastic_name, refinements
from .requirements import inputs_of_mesh

if TYPE_CHECKING:
    import pyvista

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CaseLimit:
    """The limit load of one load case, as `solve_limit(...)[name]` gives it."""

    problem: LimitLoadCase = field(repr=False)
    load: LimitLoad
    collapse: Collapse = field(repr=False)

    @property
    def factor(self) -> float:
        """The factor on the case's pressures and bolt load at which the vessel collapses."""
        return self.load.factor

    @property
    def pressure(self) -> float:
        """That factor times the case's highest pressure [MPa]."""
        return self.factor * max(map(abs, self.load.case.pressures))

    @property
    def error(self) -> float | None:
        """The estimated error, as a share of the factor."""
        return self.load.error

    @property
    def mechanism(self) -> str:
        """Each region's share of the plastic work, in words."""
        return self.collapse.mechanism

    def to_pyvista(self, whole: bool = False) -> "pyvista.UnstructuredGrid":
        """Returns a grid of the mechanism, whose size is arbitrary."""
        return as_grid(self.collapse.fields[0], whole)


@dataclass(frozen=True, eq=False)
class LimitSolution:
    """The limit loads of one model. Indexed by a case's name, it gives that at the yield stress."""

    mesh: SheetMesh
    inputs: AssessmentInputs = field(repr=False)  # which set the strengths
    limits: tuple[CaseLimit, ...] = field(repr=False)

    def __getitem__(self, name: str) -> CaseLimit:
        return named({limit.load.case.name: limit for limit in self.at_yield}, name, "load case")

    @property
    def at_yield(self) -> list[CaseLimit]:
        """The limit loads that are reported, and not only checked."""
        return [limit for limit in self.limits if limit.problem.has_limit_pressure]


def solve_limit(
    mesh: Mesh,
    cases: Cases | None = None,
    *,
    design_temperature: float | None = None,
    error_estimate: bool = True,
) -> LimitSolution:
    """Finds the load at which a tubesheet and its vessel collapse, in each case that has pressure.

    The vessel is corroded and has no cladding, and an equivalent plate yields as `esp_esr`. Each
    case is solved at the yield stress for its limit pressure, and at 1.5 S for `assess()`.

    Args:
        mesh: A tubesheet's mesh.
        cases: The load cases. By default they are the mesh's own.
        design_temperature: The temperature at which tabled strengths are read [°C].
        error_estimate: Whether to solve a second mesh, for the errors.

    Returns:
        The solution. `solution[name]` has `factor`, `pressure` [MPa], `error`, `mechanism` and
        `to_pyvista()`.

    Raises:
        InputError: No case has pressure, or the plate's metal has no strength.
    """
    mesh, inputs = inputs_of_mesh(mesh, cases, design_temperature, error_estimate)
    pressed = tuple(case for case in inputs.cases if any(case.pressures))
    inputs = replace(inputs, limit_cases=pressed)
    solution = limit_solution([mesh], [inputs], [case.name for case in pressed])
    if not solution.limits:
        raise InputError(
            "A limit analysis needs a load case with pressure, and material.design_stress, "
            "material.yield_stress or material.plasticity."
        )
    return solution


def limit_solution(
    meshes: Sequence[SheetMesh], by_sheet: Sequence[AssessmentInputs], names: Sequence[str]
) -> LimitSolution:
    """Solves one sheet, or two together. The cases of these `names` have a limit pressure."""
    front, condition = meshes[0], by_sheet[0].conditions[0]
    sheets = [mesh.settings.in_condition(condition).bare for mesh in meshes]
    problems = limit_load_cases(by_sheet, sheets, names)
    if not problems:
        return LimitSolution(front, by_sheet[0], ())
    name, settings = plastic_name(front.model), front.settings
    log.info("%s: the limit analysis", name)
    models = [plastic_model(mesh, [], condition) for mesh in meshes]
    out_of_range = tuple(dict.fromkeys(reason for model in models for reason in model.out_of_range))
    by_mesh: list[Sequence[Collapse]] = []
    for refinement, share in zip(refinements(settings), mesh_shares(settings), strict=True):
        vessels = [model.meshed(model.sheet.bare, refinement).vessel for model in models]
        questions = [
            Question(
                problem.cases,
                [flow.strengths for flow in problem.strengths],
                problem.has_limit_pressure and not by_mesh,  # the first mesh's mechanism is shown
            )
            for problem in problems
        ]
        with progress.step(share):
            by_mesh.append(limit_loads(vessels, questions))

    limits = []
    for problem, *collapses in zip(problems, *by_mesh, strict=True):
        first, case = collapses[0], problem.cases[0]
        error = factor_error(
            [found.factor for found in collapses], first.least, settings.refinement
        )
        load = LimitLoad(name, case, first.factor, error, out_of_range, first.flow)
        limits.append(CaseLimit(problem, load, first))
        if problem.has_limit_pressure and error is not None:
            warn_if_inaccurate({"limit_pressure": error}, f'{name}, load case "{case.name}"')
    return LimitSolution(front, by_sheet[0], tuple(limits))
