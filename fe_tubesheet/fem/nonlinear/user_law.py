"""Runs a user's `MaterialLaw` as the metal itself, in plane stress, or as an equivalent solid.

The law is always called with the metal's own strain e. Each of those three uses is then a linear
equation M e + N σ(e) = M ε in the model's strain ε, which Broyden's method solves at every point.
"""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.materials.law_tables import Temperatures
from .law import MANDEL, VOLUMETRIC, ZZ, MaterialLaw, MaterialState, Response, dot
from .law_checks import ELASTIC_STRAIN, tangent_of
from .roots import NoConvergenceError

PRECISION = 1e-11  # of the largest strain
ROUNDING = 1e-12  # a step's inelastic strain, below which the step was elastic
MOST_ITERATIONS = 50
LEAST_STIFFNESS = 1e-6  # of the elastic one: keeps a perfectly plastic tangent positive
THICKNESS = np.diag(np.arange(6) == ZZ).astype(float)


@dataclass(frozen=True)
class EquivalentSolid:
    """The constants [-] that turn a metal's law into a perforated plate's."""

    e_ratio: float
    nu: float
    esr: float  # the plate flows as the metal does, at this multiple of the metal's stress


@dataclass(frozen=True)
class UserResponse(Response):
    """A response, with what its tangent is computed from. Matrices have shape (points, 6, 6)."""

    arguments: tuple[np.ndarray, Any, float, np.ndarray | None]  # of the user's `respond`
    stiffness: np.ndarray  # the metal's elastic one
    coupling: np.ndarray | None  # N; or None if the metal's strain is the model's


def _compliance(modulus: np.ndarray, nu: np.ndarray | float) -> np.ndarray:
    return np.multiply.outer((1 + nu) / modulus, np.eye(6)) - np.multiply.outer(
        nu / modulus, VOLUMETRIC
    )


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


@dataclass(frozen=True)
class UserLaw:
    """A `MaterialLaw` as a `SteppedLaw`. An `equivalent` solid is never in plane stress.

    The inelastic strain is the strain that the law's initial elasticity does not explain. It counts
    as creep in a step that takes time, if the law creeps, and otherwise as plastic strain.
    """

    law: MaterialLaw
    plane_stress: bool = False
    equivalent: EquivalentSolid | None = None
    is_frozen: bool = False
    second_order = False  # the user's state cannot be extrapolated

    @property
    def modulus(self) -> float:
        return self.law.modulus * (self.equivalent.e_ratio if self.equivalent else 1.0)

    @property
    def creep(self) -> bool:
        return bool(getattr(self.law, "creep", False))

    @property
    def _imposed(self) -> np.ndarray:
        """The matrix M, which picks the strains that the model imposes."""
        return np.eye(6) - THICKNESS * self.plane_stress

    def elastic(self) -> "UserLaw":
        return replace(self, is_frozen=True)

    def _elastic_constants(
        self, points: int, temperature: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Returns Young's modulus and Poisson's ratio at each point, from a tiny strain along x."""
        count = 1 if temperature is None else points
        strain = np.tile(ELASTIC_STRAIN * np.eye(6)[0], (count, 1))
        along, across = self.law.respond(strain, None, 0.0, temperature)[0].T[:2] / ELASTIC_STRAIN
        nu = across / (along if getattr(self.law, "plane_stress", False) else along + across)
        return (along - across) * (1 + nu), nu

    def respond(
        self,
        strain: np.ndarray,
        state: MaterialState,
        hours: float,
        near: Any = None,
        temperature: Temperatures = None,
    ) -> UserResponse:
        heat = None if temperature is None else np.full(len(strain), temperature, float)
        modulus, nu = self._elastic_constants(len(strain), heat)
        compliance, coupling, esr = _compliance(modulus, nu), None, 1.0
        if solid := self.equivalent:
            esr = solid.esr
            coupling = esr * _compliance(solid.e_ratio * modulus, solid.nu) - compliance
        elif self.plane_stress:
            coupling = np.multiply.outer(1 / modulus, THICKNESS)
        stiffness, inelastic = np.linalg.inv(compliance), state.plastic + state.creep

        # The first guess is elastic. That is also the answer, if the law is frozen.
        imposed, variables = self._imposed, state.variables
        inverse, metal_strain = np.eye(6), strain
        if coupling is not None:
            inverse = np.linalg.inv(imposed + coupling @ stiffness)
            metal_strain = inelastic + _times(inverse, (strain - inelastic) @ imposed)
        stress = _times(stiffness, metal_strain - inelastic)

        def residual(trial: np.ndarray) -> np.ndarray:
            nonlocal stress, variables
            stress, variables = self.law.respond(
                trial.copy(), deepcopy(state.variables), hours, heat
            )
            if not np.isfinite(stress).all():
                raise NoConvergenceError("The material law's stress is not finite.")
            if coupling is None:
                return np.zeros_like(trial)
            return (trial - strain) @ imposed + _times(coupling, stress)

        if not self.is_frozen:
            metal_strain = _broyden(residual, metal_strain, inverse)
        arguments = metal_strain, state.variables, hours, heat
        # A metal flows at constant volume. That gives εzz, where the law keeps it to itself.
        flow = metal_strain - _times(compliance, stress) - inelastic
        if getattr(self.law, "plane_stress", False):
            flow[:, ZZ] = -flow[:, 0] - flow[:, 1]
        if self.plane_stress:
            strain = inelastic + flow + _times(compliance, stress)
        state = _with_flow(replace(state, variables=variables), flow, self.creep and hours > 0)
        return UserResponse(strain, esr * stress, state, arguments, stiffness, coupling)

    def tangent(self, response: UserResponse, components: Sequence[int] = range(6)) -> np.ndarray:
        strain, variables, hours, heat = response.arguments
        tangent = np.broadcast_to(response.stiffness, (len(strain), 6, 6))
        if not self.is_frozen:
            flowing = tangent_of(self.law, strain.copy(), deepcopy(variables), hours, heat)
            tangent = flowing + LEAST_STIFFNESS * tangent
        if response.coupling is not None:
            jacobian = self._imposed + response.coupling @ tangent
            tangent = tangent @ np.linalg.inv(jacobian) @ self._imposed
        # The solvers are Cholesky's. An unsymmetric part costs iterations, and no accuracy.
        tangent = (tangent + tangent.swapaxes(1, 2)) / 2 * np.outer(MANDEL, MANDEL)
        rows = np.array(components)
        return tangent[:, rows[:, None], rows] * (self.equivalent.esr if self.equivalent else 1.0)


def _broyden(
    residual: Callable[[np.ndarray], np.ndarray], strain: np.ndarray, inverse: np.ndarray
) -> np.ndarray:
    """Returns the strain at which `residual` is zero, and was last called.

    `inverse` is a first guess at the inverse of its Jacobian.
    """
    tolerance, error = PRECISION * abs(strain).max(), residual(strain)
    for _ in range(MOST_ITERATIONS):
        is_open = abs(error).max(axis=1) > tolerance
        if not is_open.any():
            return strain
        step = -_times(inverse, error) * is_open[:, None]
        strain, previous = strain + step, error
        error = residual(strain)
        predicted = _times(inverse, error - previous)
        size = dot(step, predicted)
        missed = (step - predicted) / np.where(size > 0, size, np.inf)[:, None]
        inverse = inverse + missed[:, :, None] * (step[:, None] @ inverse)
    raise NoConvergenceError("A material law did not converge.")


def _with_flow(state: MaterialState, flow: np.ndarray, is_creep: bool) -> MaterialState:
    """Returns the state with one step's inelastic strain added."""
    equivalent = np.sqrt(dot(flow, flow) / 1.5)
    equivalent[equivalent < ROUNDING] = 0
    if is_creep:
        return replace(state, creep=state.creep + flow, creep_sum=state.creep_sum + equivalent)
    return replace(state, plastic=state.plastic + flow, plastic_sum=state.plastic_sum + equivalent)
