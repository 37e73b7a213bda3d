"""A body that yields and creeps: its loads, its internal forces and its tangent stiffness."""

import copy
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

import numpy as np

from ..constraints import Constraints
from ..field import Canvas, Field
from ..solvers.assembly import element_stiffness
from ..solvers.direct import Direct, ElementMatrices, direct_solver
from ..space import Space
from ..springs import Springs
from .law import MANDEL, MaterialState, Response, SteppedLaw


@dataclass(frozen=True)
class Loading:
    """The loads at one instant. `free_strain`, such as heat's, broadcasts to (elements, at, 6)."""

    forces: np.ndarray | float = 0.0  # on the degrees of freedom
    free_strain: np.ndarray | float = 0.0
    travel: float = 0.0  # of the control's gauge
    # Above the body's temperature. It broadcasts to (elements, at).
    warming: np.ndarray | float = 0.0
    held_at: np.ndarray | float = 0.0  # the displacement of the degrees of freedom that are held

    def towards(self, end: "Loading", share: float) -> "Loading":
        """Returns the loading at that share of the straight way to `end`."""
        pairs = zip(vars(self).values(), vars(end).values(), strict=True)
        return Loading(*(first + share * (last - first) for first, last in pairs))


@dataclass(frozen=True)
class Control:
    """Displacement control: forces are scaled until `gauge` · displacement is the loading's travel.

    Unlike load control, it has a solution at collapse too.
    """

    forces: np.ndarray
    gauge: np.ndarray


@dataclass(frozen=True)
class Equilibrium:
    """A displacement [mm], with the stresses and the internal forces [N] that it causes."""

    displacement: np.ndarray
    factor: float  # of the control's forces
    responses: list[Response] = field(repr=False)  # for each law
    internal: np.ndarray = field(repr=False)
    force_scale: float = 0.0  # the largest so far, which residuals are relative to
    residual: float = 0.0


class InelasticBody:
    """A meshed body with a material law at each Gauss point.

    `material` picks one of the `laws` for each element. `temperature` [°C] is the unloaded body's.
    """

    def __init__(
        self,
        constraints: Constraints,
        laws: Sequence[SteppedLaw],
        material: np.ndarray | None = None,
        springs: Springs | None = None,
        temperature: float | None = None,
    ) -> None:
        self.space = space = constraints.space
        self.unknowns = constraints.eliminate()
        self.material = np.zeros(len(space.mesh.elements), int) if material is None else material
        used = np.unique(self.material)
        self.laws = [laws[number] for number in used]
        self.second_order = all(law.second_order for law in self.laws)
        self.elements = [np.flatnonzero(self.material == number) for number in used]
        self.springs = springs
        self.temperature = temperature
        self.volumes = space.volumes()
        operator = np.empty((*self.volumes.shape, 6, space.element_dofs.shape[1]))
        for elements in space.mesh.batches():
            operator[elements] = space.strain_operator(elements)
            if not self.laws[0].plane_stress:
                _apply_b_bar(space, elements, operator[elements], self.volumes[elements])
        # Only the strains that the displacements can cause take part in the forces.
        self._strains = np.flatnonzero(operator.any(axis=(0, 1, 3))).tolist()
        self._operator = np.ascontiguousarray(operator[:, :, self._strains])
        self._flat = self._operator.reshape(len(self.volumes), -1, self._operator.shape[-1])
        self._to_mandel = np.diag(MANDEL)[self._strains]

    def elastic(self) -> "InelasticBody":
        """Returns the same body, with its inelastic strains frozen."""
        body = copy.copy(self)
        body.laws = [law.elastic() for law in self.laws]
        return body

    def virgin(self) -> Equilibrium:
        """Returns the unloaded state."""
        states = [MaterialState.virgin(self.volumes[elements].size) for elements in self.elements]
        return self.evaluate(np.zeros(self.space.size), 0.0, Loading(), states, 0.0, None)

    def by_element(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        """Returns one array (elements, at, ...) from each law's values at its own points."""
        if len(parts) == 1:
            return parts[0].reshape(*self.volumes.shape, *parts[0].shape[1:])
        values = np.empty((*self.volumes.shape, *parts[0].shape[1:]))
        for elements, part in zip(self.elements, parts, strict=True):
            values[elements] = part.reshape(len(elements), *values.shape[1:])
        return values

    def temperatures(self, loading: Loading) -> list[np.ndarray | None]:
        """Returns the temperatures [°C] at each law's points."""
        if self.temperature is None:
            return [None] * len(self.elements)
        everywhere = np.broadcast_to(self.temperature + loading.warming, self.volumes.shape)
        return [everywhere[elements].ravel() for elements in self.elements]

    def strain(self, state: Equilibrium) -> np.ndarray:
        """Returns the mechanical strain (elements, at, 6), with the tensor's own shear."""
        return self.by_element([response.strain for response in state.responses]) * MANDEL

    def stress(self, state: Equilibrium) -> np.ndarray:
        """Returns the stress [MPa], shape (elements, at, 6)."""
        return self.by_element([response.stress for response in state.responses]) * MANDEL

    def field(self, canvas: Canvas, state: Equilibrium, displacement: np.ndarray) -> Field:
        """Returns the field to save, with the accumulated plastic and creep strains.

        Those have steep gradients, so a node takes the value of its nearest Gauss point.
        """
        mesh = self.space.mesh
        states = [response.state for response in state.responses]
        nearest = np.linalg.norm(
            mesh.reference.doflocs[:, None] - mesh.gauss_points, axis=2
        ).argmin(axis=1)
        strains = {
            "plastic_strain": [s.plastic_sum for s in states],
            "creep_strain": [s.creep_sum for s in states],
        }
        scalars = {name: self.by_element(parts)[:, nearest] for name, parts in strains.items()}
        return canvas.field(displacement, mesh.to_nodes(self.stress(state)), **scalars)

    def evaluate(
        self,
        displacement: np.ndarray,
        factor: float,
        loading: Loading,
        states: Sequence[MaterialState],
        hours: float,
        near: Equilibrium | None,
    ) -> Equilibrium:
        """Returns the stresses and forces of a displacement, whether or not they are in balance."""
        strain = self._strain_of(displacement)
        if isinstance(loading.free_strain, np.ndarray) or loading.free_strain:
            strain -= loading.free_strain * MANDEL
        responses = []
        for i, temperature in enumerate(self.temperatures(loading)):
            at_points = strain if len(self.elements) == 1 else strain[self.elements[i]]
            start = near.responses[i] if near else None
            responses.append(
                self.laws[i].respond(at_points.reshape(-1, 6), states[i], hours, start, temperature)
            )
        stress = self.by_element([response.stress for response in responses])
        forces = self._element_forces(stress, displacement)
        scale = float(np.linalg.norm(forces))
        return Equilibrium(displacement, factor, responses, self.space.gather(forces), scale)

    def _strain_of(self, displacement: np.ndarray) -> np.ndarray:
        """Returns the strain at the Gauss points in Mandel's notation, shape (elements, at, 6)."""
        moved = displacement[self.space.element_dofs]
        engineering = (self._flat @ moved[..., None]).reshape(self.volumes.size, -1)
        return (engineering @ self._to_mandel).reshape(*self.volumes.shape, 6)

    def _element_forces(self, stress: np.ndarray, displacement: np.ndarray) -> np.ndarray:
        """Returns the forces [N] of the stress and the springs, shape (elements, dofs)."""
        weighted = (stress.reshape(-1, 6) @ self._to_mandel.T) * self.volumes.reshape(-1, 1)
        forces = (weighted.reshape(len(stress), 1, -1) @ self._flat)[:, 0]
        if self.springs:
            self.springs.add_forces(forces, displacement)
        return forces

    def solver(self) -> AbstractContextManager[Direct]:
        """Returns the solver that takes this body's `stiffness`."""
        return direct_solver(self.unknowns, self.space.element_dofs, len(self.space.mean_dofs))

    def stiffness(self, state: Equilibrium) -> ElementMatrices:
        """Returns a function that gives the tangent stiffness [N/mm] of some elements."""
        pairs = zip(self.laws, state.responses, strict=True)
        tangent = self.by_element([law.tangent(response, self._strains) for law, response in pairs])

        def matrices(elements: slice) -> np.ndarray:
            moduli = np.ascontiguousarray(tangent[elements])
            local = element_stiffness(self._operator[elements], self.volumes[elements], moduli)
            if self.springs:
                self.springs.add_stiffness(local, elements)
            return local

        return matrices


def _apply_b_bar(space: Space, elements: slice, operator: np.ndarray, volumes: np.ndarray) -> None:
    """Keeps only the linear part of each element's volumetric strain (B-bar), against locking."""
    mesh = space.mesh
    place = mesh.interpolate(mesh.points, elements, mesh.gauss_points)
    place = place - place.mean(axis=1, keepdims=True)
    root = np.sqrt(volumes)[..., None]
    basis = np.linalg.qr(root * np.concatenate([np.ones_like(root), place], axis=-1))[0]
    change = operator[:, :, :3].sum(axis=2)
    linear = basis @ (basis.transpose(0, 2, 1) @ (root * change)) / root
    operator[:, :, :3] += (linear - change)[:, :, None] / 3
