"""scikit-fem's bases on our meshes, and a space that integrates by them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import skfem

from . import forms
from .mesh import QUADRATURE_ORDER, Elements, Faces
from .space import Space, Weights

Quadrature = tuple[np.ndarray, np.ndarray]  # local points (dim, at) and their weights

STRAINS: dict[str, forms.Strain] = {
    "solid": forms.solid_strain,
    "plane": forms.plane_strain,
    "prismatic": forms.plane_strain,
    "axisymmetric": forms.axisymmetric_strain,
}


def _element(space: Space, scalar: bool) -> skfem.Element:
    reference = space.mesh.reference
    return reference if scalar else skfem.ElementVector(reference, len(space.axes))


def skfem_basis(space: Space, scalar: bool = False) -> skfem.CellBasis:
    """Returns scikit-fem's basis of the displacements, or of a `scalar` such as the temperature.

    Its degrees of freedom are numbered as `space.node_dofs`, or as the nodes for a scalar. The
    space's mean strains come after them, and are not in the basis.
    """
    return skfem.CellBasis(space.mesh.skfem, _element(space, scalar), intorder=QUADRATURE_ORDER)


class SkfemSpace(Space):
    """A space whose loads and matrices scikit-fem assembles from the weak forms."""

    is_reference = False  # whether scikit-fem must solve it, however long that takes

    @classmethod
    def like(cls, space: Space) -> "SkfemSpace":
        """Returns the reference for a space, with the same mesh and degrees of freedom."""
        reference = cls(space.mesh, space.kinematics, tuple(space.mean_strains), space.bent)
        reference.is_reference = True
        return reference

    @cached_property
    def _vector_dofs(self) -> skfem.Dofs:
        return skfem.Dofs(self.mesh.skfem, _element(self, scalar=False))

    def basis(
        self,
        elements: np.ndarray | None = None,
        scalar: bool = False,
        quadrature: Quadrature | None = None,
    ) -> skfem.CellBasis:
        """Returns the basis on some elements. If axisymmetric, its `dx` includes 2πr."""
        mesh, element = self.mesh.skfem, _element(self, scalar)
        basis = skfem.CellBasis(
            mesh,
            element,
            # The mesh's own mapping would keep the Jacobians of every call.
            skfem.MappingIsoparametric(mesh, self.mesh.reference),
            elements=elements,
            quadrature=quadrature or (self.mesh.gauss_points.T, self.mesh.gauss_weights),
            dofs=mesh.dofs if scalar else self._vector_dofs,
            disable_doflocs=True,
        )
        if self.axisymmetric:
            basis.dx = 2 * np.pi * basis.global_coordinates()[0] * basis.dx
        return basis

    def _face_bases(
        self, faces: Faces, scalar: bool
    ) -> Iterator[tuple[np.ndarray, skfem.CellBasis, np.ndarray]]:
        """Yields, for each side of the element: the faces on it, a basis and the unit normals.

        scikit-fem's FacetBasis has no boundary element for the 20-node hexahedron. So this is a
        cell basis with its Gauss points on the side, and its `dx` is an area by Nanson's formula.
        """
        for chosen, normal, local, weights in self.mesh.side_quadratures(faces):
            basis = self.basis(faces.element[chosen], scalar, (local.T, weights))
            outward = np.tensordot(normal, basis.mapping.invDF(basis.X, basis.tind), 1)
            length = np.linalg.norm(outward, axis=0)
            basis.dx = basis.dx * length
            yield chosen, basis, outward / length

    def face_pushes(self, faces: Faces) -> np.ndarray:
        forces = np.zeros((len(faces.element), self.element_dofs.shape[1]))
        for chosen, basis, normal in self._face_bases(faces, scalar=False):
            forces[chosen, : basis.Nbfun] = forms.pressure.elemental(basis, n=normal).tolocal()
        return forces

    def face_weights(self, faces: Faces) -> Weights:
        nodes = self.mesh.elements.shape[1]
        matrices = np.zeros((len(faces.element), nodes, nodes))
        for chosen, basis, _ in self._face_bases(faces, scalar=True):
            matrices[chosen] = forms.mass.elemental(basis, coefficient=1.0).tolocal()
        return faces.element, matrices

    def element_weights(self, elements: Elements, density: np.ndarray | float = 1.0) -> Weights:
        numbers = np.arange(len(self.element_dofs))[elements]
        basis = self.basis(numbers, scalar=True)
        coefficient = np.broadcast_to(density, basis.dx.shape)
        return numbers, forms.mass.elemental(basis, coefficient=coefficient).tolocal()


def is_solved_by_forms(space: Space, stiffnesses: int) -> bool:
    """Whether scikit-fem solves loads that need this many distinct stiffnesses.

    If the modulus varies with temperature, each instant of a transient has its own stiffness.
    Assembling and factorising them all takes over twice as long as iterating on one factor.
    """
    return isinstance(space, SkfemSpace) and (space.is_reference or stiffnesses <= 2)
