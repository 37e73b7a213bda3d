"""A linear elastic body and its loads."""

from dataclasses import dataclass

import numpy as np

from .mesh import Elements
from .solvers.assembly import element_stiffness
from .solvers.blocks import as_blocks
from .space import COMPONENT, Space
from .springs import Springs


@dataclass(frozen=True)
class Load:
    """One load on a body. The stress is softening · moduli · (strain − expansion) + prestress."""

    forces: np.ndarray | float = 0.0  # on each element, shape (elements, dofs of an element)
    # The free strain at each element's nodes, in every direction.
    expansion: np.ndarray | None = None
    softening: np.ndarray | None = None  # likewise at each element's nodes
    prestress: np.ndarray | None = None  # for each material
    held_at: np.ndarray | float = 0.0  # the displacement of the degrees of freedom that are held


@dataclass(frozen=True)
class ElasticBody:
    """A mesh with its materials and its springs.

    `moduli` [MPa] has shape (materials, 6, 6), and `material` picks one for each element.
    """

    space: Space
    moduli: np.ndarray
    material: np.ndarray
    springs: Springs | None = None

    @classmethod
    def uniform(cls, space: Space, moduli: np.ndarray) -> "ElasticBody":
        return cls(space, moduli[None], np.zeros(len(space.mesh.elements), dtype=int))

    def element_matrices(self, elements: Elements) -> np.ndarray:
        """Returns the elements' stiffness matrices [N/mm], with their springs."""
        space, moduli = self.space, self.moduli[self.material[elements], None]
        matrices = element_stiffness(
            space.strain_operator(elements), space.volumes(elements), moduli
        )
        if self.springs:
            self.springs.add_stiffness(matrices, elements)
        return matrices

    def element_blocks(self, elements: np.ndarray, width: int) -> np.ndarray:
        """Returns the matrices in blocks, shape (elements, nodes, nodes, width, width)."""
        space = self.space
        if space.kinematics != "solid" or width != 3:
            return as_blocks(self.element_matrices(elements), width)
        # Block (a, b) is C_ijkl ∫ ∂Na/∂xj ∂Nb/∂xl, so the moduli can wait until after the integral.
        derivatives = space.gradients(elements)
        count, points, _, nodes = derivatives.shape
        derivatives = derivatives.reshape(count, points, -1)
        integrals = (derivatives * space.volumes(elements)[..., None]).swapaxes(1, 2) @ derivatives
        integrals = integrals.reshape(count, 3, nodes, 3, nodes).transpose(0, 2, 4, 1, 3)
        moduli = self.moduli[:, COMPONENT[:, :, None, None], COMPONENT]
        moduli = moduli.transpose(0, 2, 4, 1, 3).reshape(-1, 9, 9)[self.material[elements]]
        blocks = (integrals.reshape(count, -1, 9) @ moduli).reshape(count, nodes, nodes, 3, 3)
        if self.springs:
            sprung, matrices = self.springs.among(elements)
            blocks[sprung, :, :, 2, 2] += matrices
        return blocks

    def part(self, elements: np.ndarray, nodes: np.ndarray) -> "ElasticBody":
        """Returns the body of some elements on some nodes. Both must be in ascending order."""
        space = Space(self.space.mesh.part(elements, nodes), self.space.kinematics)
        springs = None
        if self.springs:
            sprung, matrices = self.springs.among(elements)
            springs = Springs(space, sprung, matrices) if len(sprung) else None
        return ElasticBody(space, self.moduli, self.material[elements], springs)

    def stress(
        self,
        displacement: np.ndarray,
        load: Load,
        elements: Elements,
        local: np.ndarray | None = None,
    ) -> np.ndarray:
        """Returns the stress [MPa] at the Gauss points or at `local`, shape (6, elements, at)."""
        mesh, material = self.space.mesh, self.material[elements]
        spread = mesh.shape(mesh.gauss_points if local is None else local)[0].T
        strain = self.space.strain(displacement, elements, local)
        if load.expansion is not None:
            strain[:3] -= load.expansion[elements] @ spread
        if np.ptp(material):
            stress = (self.moduli[material] @ strain.swapaxes(0, 1)).swapaxes(0, 1)
        else:
            stress = (self.moduli[material[0]] @ strain.reshape(6, -1)).reshape(strain.shape)
        if load.softening is not None:
            stress *= load.softening[elements] @ spread
        if load.prestress is not None:
            stress += load.prestress[material].T[..., None]
        return stress

    def element_forces(self, displacement: np.ndarray, load: Load) -> np.ndarray:
        """Returns the forces [N] on each element from its neighbours and the supports.

        The shape is (elements, dofs of an element).
        """
        space = self.space
        forces = np.empty(space.element_dofs.shape)
        for elements in space.mesh.batches():
            forces[elements] = space.forces(self.stress(displacement, load, elements), elements)
        if self.springs:
            self.springs.add_forces(forces, displacement)
        forces -= load.forces
        return forces
