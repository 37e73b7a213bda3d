"""The interface between a material law and the load stepping.

Stress and strain are in Mandel's notation, with shape (points, 6): xx, yy and zz, and then √2 times
the tensor's xy, yz and xz. A dot product of two rows is then the tensors' double contraction.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from ...model.materials.law_tables import Temperatures

# Times an engineering strain, this gives Mandel's. Times a Mandel stress, it gives the tensor's.
MANDEL = np.array([1, 1, 1, *[np.sqrt(0.5)] * 3])
UNIT = np.array([1.0, 1, 1, 0, 0, 0])
VOLUMETRIC = np.outer(UNIT, UNIT)
DEVIATORIC = np.eye(6) - VOLUMETRIC / 3
ZZ = 2
DIFFERENCE_STEP = 1e-8  # of strain: far below yield, and far above a return mapping's rounding


def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Returns the double contraction of two tensors at each point, shape (points,)."""
    return np.einsum("ni,ni->n", first, second)


class MaterialLaw(Protocol):
    """An isotropic, small-strain law from strain and old state to stress and new state.

    A subclass needs only `modulus` and `respond`. Each call is for many points at once. Stress and
    strain are in Mandel's notation, with shape (points, 6): xx, yy and zz, and then √2 times the
    tensor's xy, yz and xz.

    Attributes:
        modulus: Young's modulus [MPa]. If it varies with temperature, a typical value.
        plane_stress: Whether `respond` itself keeps σzz = 0 and ignores εzz. Such a law runs only
            in a plane-stress cell. Any other law runs in every model.
        creep: Whether the stress depends on time. If it does, the steps in a hold are shortened.
    """

    modulus: float
    plane_stress: bool = False
    creep: bool = False

    def respond(
        self, strain: np.ndarray, state: Any, hours: float, temperature: np.ndarray | None
    ) -> tuple[np.ndarray, Any]:
        """Returns the stress and the state at the end of one step.

        Args:
            strain: The total strain less the thermal strain [-], at the end of the step.
            state: The state that the previous step returned, or None for virgin metal. It may be
                any object. The law is given a copy, which it may change.
            hours: The length of the step [h]. It is 0 for a load that is applied at once.
            temperature: The temperature at the end of the step [°C], shape (points,). It is None
                in a unit cell, and in a history that has no temperatures.

        Returns:
            The stress [MPa], shape (points, 6), and the new state. A stress that is not finite
            asks for a shorter step.
        """

    def tangent(
        self, strain: np.ndarray, state: Any, hours: float, temperature: np.ndarray | None
    ) -> np.ndarray:
        """Returns the derivative of `respond`'s stress by its strain [MPa], shape (points, 6, 6).

        It takes the same arguments as `respond`. This default uses forward differences. The tangent
        sets how fast Newton's method converges, and not the equilibrium that it converges to.
        """
        stress, *shifted = (
            self.respond(strain + step, deepcopy(state), hours, temperature)[0]
            for step in DIFFERENCE_STEP * np.eye(7, 6, -1)
        )
        return (np.stack(shifted, axis=-1) - stress[..., None]) / DIFFERENCE_STEP


@dataclass(frozen=True)
class MaterialState:
    """The inelastic strains [-] that a law carries from one step to the next."""

    plastic: np.ndarray  # shape (points, 6)
    creep: np.ndarray
    plastic_sum: np.ndarray  # the accumulated equivalent strain, shape (points,)
    creep_sum: np.ndarray
    variables: Any = None  # the state of a user's law

    @classmethod
    def virgin(cls, points: int) -> "MaterialState":
        return cls(np.zeros((points, 6)), np.zeros((points, 6)), np.zeros(points), np.zeros(points))

    def creep_extrapolated(self, before: "MaterialState", share: float) -> "MaterialState":
        """Returns this state with a share of the creep since `before` added once more."""
        return replace(
            self,
            creep=self.creep + share * (self.creep - before.creep),
            creep_sum=self.creep_sum + share * (self.creep_sum - before.creep_sum),
        )


@dataclass(frozen=True)
class Response:
    """The strain [-], stress [MPa] and state at the end of a step."""

    strain: np.ndarray
    stress: np.ndarray
    state: MaterialState


class SteppedLaw(Protocol):
    """A law as the stepping calls it: a `MaterialLaw` with the shortcuts that save it time.

    `UserLaw` supplies them for any `MaterialLaw`. The built-in `MisesLaw` has its own.
    """

    @property
    def modulus(self) -> float: ...

    @property
    def plane_stress(self) -> bool: ...

    @property
    def creep(self) -> object: ...

    @property
    def second_order(self) -> bool:
        """Whether it can start a step from `creep_extrapolated`, as the BDF2 formula needs."""

    def respond(
        self,
        strain: np.ndarray,
        state: MaterialState,
        hours: float,
        near: Any = None,
        temperature: Temperatures = None,
    ) -> Response:
        """Returns the end of a step from `state`. Iterations start from the response `near` it."""

    def tangent(self, response: Any, components: Sequence[int] = ...) -> np.ndarray:
        """Returns the symmetric derivative of stress by engineering strain [MPa].

        The shape is (points, components, components).
        """

    def elastic(self) -> "SteppedLaw":
        """Returns the same law with its inelastic strains frozen."""
