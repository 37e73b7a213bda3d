"""The weak forms of elasticity and conduction, for scikit-fem to assemble.

`u` is the trial function, `v` is the test function, and `w` holds the fields at the Gauss points.
Strain and stress have the components (xx, yy, zz, xy, yz, xz), with engineering shear strains.
Units are N, mm, W, seconds and °C. In an axisymmetric body, dV and dA include the factor 2πr.
"""

from collections.abc import Callable

import numpy as np
from skfem import BilinearForm, DiscreteField, LinearForm
from skfem.assembly.form.form import FormExtraParams as Fields
from skfem.helpers import dot, grad, mul

Strain = Callable[[DiscreteField, Fields], np.ndarray]


def solid_strain(u: DiscreteField, w: Fields) -> np.ndarray:
    """Returns the small strain ε = (∇u + ∇uᵀ)/2 of a body in 3D."""
    (ux_x, ux_y, ux_z), (uy_x, uy_y, uy_z), (uz_x, uz_y, uz_z) = grad(u)
    return np.array([ux_x, uy_y, uz_z, ux_y + uy_x, uy_z + uz_y, ux_z + uz_x])


def section_strain(gradient: np.ndarray) -> np.ndarray:
    """Returns the strain of a section in x and y from ∇u. A third component of u is warping."""
    (ux_x, ux_y), (uy_x, uy_y), *warping = gradient
    zero = np.zeros_like(ux_x)
    uz_x, uz_y = warping[0] if warping else (zero, zero)
    return np.array([ux_x, uy_y, zero, ux_y + uy_x, uz_y, uz_x])


def plane_strain(u: DiscreteField, w: Fields) -> np.ndarray:
    """Returns the strain of a long body whose displacement does not vary along z."""
    return section_strain(grad(u))


def axisymmetric_strain(u: DiscreteField, w: Fields) -> np.ndarray:
    """Returns the strain of a body of revolution, where xx is radial and yy is the hoop."""
    (ur_r, ur_z), (uz_r, uz_z) = grad(u)
    r, zero = w.x[0], np.zeros_like(ur_r)
    return np.array([ur_r, u[0] / r, uz_z, zero, zero, ur_z + uz_r])


def _remembered(function: Strain) -> Strain:
    """Evaluates `function` once for each shape function, though a form is called for each pair."""

    def remembered(u: DiscreteField, w: Fields) -> np.ndarray:
        key = function, id(u)
        if key not in w:
            w[key] = function(u, w)
        return w[key]

    return remembered


def elasticity(strain: Strain) -> BilinearForm:
    """Returns the stiffness ∫ ε(v) · C ε(u) dV, where C is `w.moduli` [MPa]."""
    strain = _remembered(strain)
    stress = _remembered(lambda u, w: mul(w.moduli, strain(u, w)))
    return BilinearForm(lambda u, v, w: dot(strain(v, w), stress(u, w)))


def gradients(i: int, j: int) -> BilinearForm:
    """Returns ∫ ∂v/∂xᵢ ∂u/∂xⱼ dV of scalars. One material's stiffness is a sum of these."""
    return BilinearForm(lambda u, v, w: grad(v)[i] * grad(u)[j])


def radial_terms(u: DiscreteField, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns u, du/dr and u/r, of which the strains of an axisymmetric plate are sums."""
    du_dr, on_axis = grad(u)[0], r == 0
    return np.asarray(u), du_dr, np.where(on_axis, du_dr, u / np.where(on_axis, 1, r))


def radial_product(i: int, j: int) -> BilinearForm:
    """Returns ∫ (term i of v) (term j of u) dA over a plate, for the `radial_terms`."""
    terms = _remembered(lambda u, w: np.array(radial_terms(u, w.x[0])))
    return BilinearForm(lambda u, v, w: terms(v, w)[i] * terms(u, w)[j])


def initial_stress(strain: Strain) -> LinearForm:
    """Returns the nodal forces ∫ ε(v) · σ dV of the stress `w.stress` [MPa].

    The load of a thermal or other initial strain ε₀ is this form with σ = C ε₀.
    """
    return LinearForm(lambda v, w: dot(strain(v, w), w.stress))


@LinearForm
def pressure(v: DiscreteField, w: Fields) -> np.ndarray:
    """The load −∫ v · n dA of a unit pressure, where n is the outward normal."""
    return -dot(v[: len(w.n)], w.n)


@BilinearForm
def mass(u: DiscreteField, v: DiscreteField, w: Fields) -> np.ndarray:
    """The matrix ∫ c u v of a scalar field, over a volume or a surface.

    The coefficient c is the stiffness of a bed of springs, a film coefficient or a heat capacity.
    """
    return w.coefficient * u * v


@BilinearForm
def conduction(u: DiscreteField, v: DiscreteField, w: Fields) -> np.ndarray:
    """The conductance ∫ ∇v · k ∇u dV, where `w.conductivity` has k along each axis."""
    return dot(grad(v), w.conductivity * grad(u))
