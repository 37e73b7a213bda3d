"""Von Mises plasticity and creep together, by an implicit return mapping at many points at once.

Tensors are in Mandel's notation, shape (points, 6).
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.materials.creep import Creep
from ...model.materials.law_tables import Temperatures
from ...model.materials.plasticity import Plasticity
from .flow import LEAST_HARDENING, LEAST_STRESS, creep_flow, plastic_flow
from .law import DEVIATORIC, MANDEL, UNIT, VOLUMETRIC, ZZ, MaterialState, Response, dot
from .plane_stress import DEVIATORS, STRESSES, PlaneReturn
from .roots import rising_root

PRECISION = 1e-11
# What a response's `bulk` and `shear` multiply in its tangent.
_IN_A_SOLID = np.array([VOLUMETRIC, DEVIATORIC])
_IN_PLANE_STRESS = np.array([STRESSES[:1].T @ STRESSES[:1], STRESSES[1:].T @ STRESSES[1:]])


@functools.cache
def _tangent_parts(components: tuple[int, ...], plane_stress: bool) -> tuple[np.ndarray, ...]:
    """Returns the components' rows and scales, and the tangent for a unit bulk and shear."""
    rows = np.array(components)
    parts = _IN_PLANE_STRESS if plane_stress else _IN_A_SOLID
    parts = (parts * np.outer(MANDEL, MANDEL))[:, rows[:, None], rows]
    return rows, MANDEL[rows, None], parts.reshape(2, -1).T


@dataclass(frozen=True)
class MisesResponse(Response):
    """A response, with the factors of its consistent tangent.

    The tangent is `bulk` on the volume, plus `shear` on the deviator, less a rank-one term for each
    entry of `softer`. In plane stress, `bulk` is on the equi-biaxial mode instead, and `shear` on
    the others.
    """

    bulk: np.ndarray
    shear: np.ndarray
    softer: list[tuple[np.ndarray, np.ndarray]]  # a weight and a direction
    secant: np.ndarray  # the shear modulus with creep, over the elastic one
    multiplier: np.ndarray | None = None  # plane stress: the plastic step over the stress


@dataclass(frozen=True)
class MisesLaw:
    """The built-in `SteppedLaw`: isotropic elasticity, with von Mises plasticity and creep.

    `modulus` is Young's [MPa]. In plane stress, ν may be over a half, as a perforated plate's is.
    """

    modulus: float
    nu: float
    plasticity: Plasticity | None = None
    creep: Creep | None = None
    plane_stress: bool = False
    softening: tuple[tuple[float, float], ...] = ()  # temperatures, and their shares of `modulus`
    second_order = True

    @property
    def shear(self) -> float:
        return self.modulus / (2 * (1 + self.nu))

    @property
    def bulk(self) -> float:
        return self.modulus / (3 * np.copysign(max(abs(1 - 2 * self.nu), 1e-4), 1 - 2 * self.nu))

    def elastic(self) -> "MisesLaw":
        return replace(self, plasticity=None, creep=None)

    def respond(
        self,
        strain: np.ndarray,
        state: MaterialState,
        hours: float,
        near: MisesResponse | None = None,
        temperature: Temperatures = None,
    ) -> MisesResponse:
        """Returns the end of a step from `state`. Iterations start from the response `near` it."""
        softened = np.ones(len(strain))
        if self.softening and temperature is not None:
            softened *= np.interp(temperature, *np.transpose(self.softening))
        find = self._in_plane_stress if self.plane_stress else self._in_a_solid
        return find(strain, state, hours, near, temperature, softened)

    def tangent(self, response: MisesResponse, components: Sequence[int] = range(6)) -> np.ndarray:
        """Returns the derivative of stress by engineering strain [MPa] among the components."""
        rows, scale, parts = _tangent_parts(tuple(components), self.plane_stress)
        tangent = parts @ np.array([response.bulk, response.shear])
        tangent = tangent.reshape(len(rows), len(rows), -1)
        for weight, direction in response.softer:
            direction = direction.T[rows] * scale
            tangent -= (weight * direction)[:, None] * direction
        return tangent.transpose(2, 0, 1)

    def _in_plane_stress(
        self,
        strain: np.ndarray,
        state: MaterialState,
        hours: float,
        near: MisesResponse | None,
        temperature: Temperatures,
        softened: np.ndarray,
    ) -> MisesResponse:
        law, back_stress = self.plasticity, 0.0
        if law and law.hardening == "kinematic":
            modulus = law.constant("plastic_modulus", temperature)
            back_stress = 2 / 3 * modulus * (DEVIATORS @ state.plastic.T)
        points = PlaneReturn(
            law,
            STRESSES @ strain.T - DEVIATORS @ (state.plastic + state.creep).T,
            back_stress,
            np.array([[self.modulus / (3 * (1 - self.nu))], [2 * self.shear]]) * softened,
            state.plastic_sum,
            temperature,
            np.zeros(len(strain)) if near is None or near.multiplier is None else near.multiplier,
        )
        plastic, creep = state.plastic, state.creep
        plastic_sum = state.plastic_sum
        creep_sum = state.creep_sum
        secant = np.ones(len(strain))
        if self.creep and hours > 0:
            guess = near.secant if near else secant
            secant, modes, step = points.creep_for(self.creep, hours, creep_sum, guess)
            creep, creep_sum = creep + modes.T @ DEVIATORS, creep_sum + step
        else:
            points.yield_at(points.moduli)
        if points.plastic is not None:
            flow = points.plastic.T @ DEVIATORS
            plastic = plastic + flow
            plastic_sum = plastic_sum + np.sqrt(dot(flow, flow) / 1.5)
        stress, strain = points.stress.T @ STRESSES, strain.copy()
        thinning = self.nu / self.modulus * (stress[:, 0] + stress[:, 1]) / softened
        strain[:, ZZ] = plastic[:, ZZ] + creep[:, ZZ] - thinning
        return MisesResponse(
            strain,
            stress,
            MaterialState(plastic, creep, plastic_sum, creep_sum),
            points.stiffness[0],
            points.stiffness[1],
            [(weight, (STRESSES.T @ modes).T) for weight, modes in points.softer],
            secant,
            points.multiplier,
        )

    def _in_a_solid(
        self,
        strain: np.ndarray,
        state: MaterialState,
        hours: float,
        near: MisesResponse | None,
        temperature: Temperatures,
        softened: np.ndarray,
    ) -> MisesResponse:
        """Returns the response in 3D: a radial return, with a shear modulus that creep lowers."""
        g, bulk = self.shear * softened, self.bulk * softened
        elastic = (strain - state.plastic - state.creep) @ DEVIATORIC
        last: dict[str, Any] = {}

        def mismatch(log_secant: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            assert self.creep
            two_g = 2 * g * np.exp(log_secant)
            last["yielded"] = self._yield(elastic, state, two_g, temperature)
            deviator, *_, shear, softer = last["yielded"]
            size = np.sqrt(dot(deviator, deviator)) + LEAST_STRESS * g
            stress = np.sqrt(1.5) * size
            step, exponent = creep_flow(self.creep, stress, state.creep_sum, hours, temperature)
            ratio, along = 3 * g * step / stress, deviator / size[:, None]
            last["crept"] = step, along, ratio * (exponent - 1) / (2 * g)
            stiffness = shear - sum(weight * dot(m, along) ** 2 for weight, m in softer)
            slope = 1 + ratio / (1 + ratio) * (exponent - 1) * stiffness / two_g
            return log_secant + np.log1p(ratio), slope

        secant = np.ones(len(strain))
        if self.creep and hours > 0:
            start = np.log(near.secant if near else secant)
            secant = np.exp(rising_root(mismatch, start, PRECISION))
        else:
            last["yielded"] = self._yield(elastic, state, 2 * g * secant, temperature)
        deviator, step, direction, shear, softer = last["yielded"]
        if self.plasticity:
            plastic = state.plastic + np.sqrt(1.5) * step[:, None] * direction
            state = replace(state, plastic=plastic, plastic_sum=state.plastic_sum + step)
        if "crept" in last:
            step, along, compliance = last["crept"]
            creep = state.creep + np.sqrt(1.5) * step[:, None] * along
            state = replace(state, creep=creep, creep_sum=state.creep_sum + step)
            # Sherman and Morrison's formula adds creep's further compliance along the stress.
            pushed = shear[:, None] * along
            for weight, m in softer:
                pushed -= (weight * dot(m, along))[:, None] * m
            softer = [*softer, (compliance / (1 + compliance * dot(pushed, along)), pushed)]
        stress = deviator + np.outer(bulk * (strain @ UNIT), UNIT)
        return MisesResponse(strain, stress, state, bulk, shear, softer, secant)

    def _yield(
        self,
        elastic: np.ndarray,
        state: MaterialState,
        two_g: np.ndarray,
        temperature: Temperatures,
    ) -> tuple[Any, ...]:
        """Returns the deviator, Δp, its direction, and the tangent's `shear` and `softer`."""
        trial, law = two_g[:, None] * elastic, self.plasticity
        if law is None:
            return trial, None, None, two_g, []
        relative = trial
        if law.hardening == "kinematic":
            modulus = np.reshape(law.constant("plastic_modulus", temperature), (-1, 1))
            relative = trial - 2 / 3 * modulus * state.plastic
        size = np.sqrt(dot(relative, relative)) + LEAST_STRESS * self.shear
        direction = relative / size[:, None]
        step, slope = plastic_flow(
            law, np.sqrt(1.5) * size, 1.5 * two_g, state.plastic_sum, temperature
        )
        drop = np.sqrt(1.5) * two_g * step
        shear = two_g * (1 - drop / size)
        along = two_g / (1 + 1.5 * two_g / np.maximum(slope, LEAST_HARDENING * self.shear))
        softer = [(np.where(step > 0, shear - along, 0), direction)]
        return trial - drop[:, None] * direction, step, direction, shear, softer
