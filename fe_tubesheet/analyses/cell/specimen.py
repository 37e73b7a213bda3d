"""A unit cell, or a piece of solid, under a history of biaxial mean stress or strain."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import warn
from ...fem.constraints import Constraints
from ...fem.field import Canvas, Field
from ...fem.nonlinear.inelastic import Control, InelasticBody, Loading
from ...fem.nonlinear.law import SteppedLaw
from ...fem.nonlinear.skfem_body import SkfemBody
from ...fem.nonlinear.stepping import (
    CREEP_TOLERANCE,
    TOLERANCE,
    CollapseError,
    Leg,
    LoadStep,
    follow,
)
from ...fem.space import Space
from ...meshing.cells.cell import CLOSE, mesh_mirrored_cell
from ...meshing.session import rectangle
from ...model.materials.material_tests import CreepTest, Relaxation, Tension
from ...model.options import Backend
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XX, YY, ZZ
from ..accuracy import check_equilibrium
from ..ranges import warn_beyond_laws

CellTest = Tension | Relaxation | CreepTest


@dataclass(frozen=True)
class SpecimenCurve:
    """The mean strain [-] and stress [MPa] along x, and the time [h], at every step of a test.

    The first step is the unloaded state. `reported` marks the ends of the legs.
    """

    strain: np.ndarray
    stress: np.ndarray
    time: np.ndarray
    reported: np.ndarray
    fields: list[Field]
    residual: float
    equilibrium_error: float
    complete: bool  # False if it ends at the last state in equilibrium


@dataclass(frozen=True)
class CellSpecimen:
    """A specimen whose mean stress along y is `stress_ratio` times that along x."""

    body: InelasticBody
    area: float  # with the hole's
    stress_ratio: float
    tolerance: float
    creep_tolerance: float = CREEP_TOLERANCE

    @classmethod
    def cell(
        cls,
        pattern: Pattern,
        law: SteppedLaw,
        stress_ratio: float,
        refinement: float,
        backend: Backend = "auto",
    ) -> "CellSpecimen":
        """Returns the cell of an upright pattern. Its displacements leave out the mean strain."""
        wedge, angle = stress_ratio == 1, np.pi / pattern.neighbours
        mesh = mesh_mirrored_cell(pattern, wedge, refinement)
        constraints = Constraints(
            Space(mesh, "plane", (XX, YY) if law.plane_stress else (XX, YY, ZZ))
        )

        def on(distance: np.ndarray) -> np.ndarray:
            return np.flatnonzero(abs(distance) < CLOSE * pattern.pitch)

        x, y = mesh.points.T
        constraints.hold(on(y), 1)
        constraints.hold(on(x - x.max()), 0)
        if wedge:
            constraints.mirror(on(y * np.cos(angle) - x * np.sin(angle)), angle)
            constraints.tie_mean_strains(0, 1)
        else:
            constraints.hold(on(x), 0)
            constraints.hold(on(y - y.max()), 1)
        area = x.max() * y.max() / (2 if wedge else 1)
        body_type = SkfemBody if backend == "skfem" else InelasticBody
        return cls(body_type(constraints, [law]), area, stress_ratio, TOLERANCE / refinement)

    @classmethod
    def solid(cls, law: SteppedLaw, stress_ratio: float) -> "CellSpecimen":
        """Returns one element of unperforated solid."""
        space = Space(rectangle(np.arange(2.0), np.arange(2.0)), "plane", (XX, YY))
        constraints = Constraints(space)
        constraints.hold(np.arange(len(space.mesh.points)), 0, 1)
        return cls(InelasticBody(constraints, [law]), 1.0, stress_ratio, TOLERANCE / 3)

    def _forces(self, *values: float) -> np.ndarray:
        forces = np.zeros(self.body.space.size)
        forces[self.body.space.mean_dofs[: len(values)]] = values
        return forces

    def tested(self, test: CellTest) -> SpecimenCurve:
        """Returns the curve of a tension, relaxation or creep test."""
        if isinstance(test, Tension):
            return self.strained(test.strains, [0] * len(test.strains))
        hours = holds(test.times)
        if isinstance(test, Relaxation):
            return self.strained([test.strain] * len(hours), hours)
        return self.stressed(test.stress, hours)

    def strained(self, strains: Sequence[float], hours: Sequence[float]) -> SpecimenCurve:
        """Returns the curve through each mean strain in turn, each reached in that many hours."""
        control = Control(self.area * self._forces(1, self.stress_ratio), self._forces(1))
        return self._run(
            [Leg(Loading(travel=s), h) for s, h in zip(strains, hours, strict=True)], control, 0
        )

    def stressed(self, stress: float, hours: Sequence[float]) -> SpecimenCurve:
        """Returns the curve at a mean stress [MPa], applied in the first leg and then held."""
        loading = Loading(self.area * stress * self._forces(1, self.stress_ratio))
        return self._run([Leg(loading, h) for h in hours], None, stress)

    def _equilibrium_error(self, steps: list[LoadStep], stress: np.ndarray) -> float:
        """Returns the relative error of the Gauss points' mean σx + σy, against that applied."""
        integrals = [np.tensordot(self.body.volumes, self.body.stress(s.state), 2) for s in steps]
        mean = np.array([integral[XX] + integral[YY] for integral in integrals]) / self.area
        missed = abs(mean - stress * (1 + self.stress_ratio)).max(initial=0)
        return float(missed / (abs(stress).max(initial=0) or 1))

    def _run(self, legs: list[Leg], control: Control | None, held: float) -> SpecimenCurve:
        body = self.body
        steps: list[LoadStep] = []
        try:
            steps.extend(follow(body, legs, control, self.tolerance, self.creep_tolerance))
        except CollapseError:
            warn("A test goes past collapse, and its curve ends at the last state in equilibrium.")
        if control:
            stress = np.array([step.state.factor for step in steps])
            strain = [step.loading.travel for step in steps]
        else:  # the first leg raises the stress to that which is held
            stress = np.array([held * step.share if step.leg == 0 else held for step in steps])
            strain = [self._forces(1) @ step.state.displacement for step in steps]
        error = self._equilibrium_error(steps, stress)
        check_equilibrium(error, "The inelastic cell")
        if steps:
            warn_beyond_laws(body, steps[-1].state)
        canvas = Canvas(body.space)
        return SpecimenCurve(
            strain=np.array([0, *strain]),
            stress=np.append(0, stress),
            time=np.array([0, *(step.time for step in steps)]),
            reported=np.array([False, *(step.share == 1 for step in steps)]),
            fields=[self._field(canvas, step) for step in steps if step.share == 1],
            residual=max((step.state.residual for step in steps), default=0.0),
            equilibrium_error=error,
            complete=sum(step.share == 1 for step in steps) == len(legs),
        )

    def _field(self, canvas: Canvas, step: LoadStep) -> Field:
        space, moved = self.body.space, step.state.displacement
        uniform = space.points * [*moved[space.mean_dofs[:2]], 0]
        return self.body.field(canvas, step.state, space.nodal(moved) + uniform)


def holds(times: Sequence[float]) -> list[float]:
    """Returns the hours of each leg: a sudden loading, and then a hold until each time."""
    return [0.0, *(later - time for time, later in pairwise([0, *times]) if later > time)]
