"""Two shear-deformable plates that their tubes couple (Soler, 1977), solved by scikit-fem.

Each sheet has a radial displacement U, a rotation θ and a deflection w, with z towards the shell.
From them come nine generalised strains for each sheet: five of the plate itself, and four motions
of its tubes' ends. The sheets and the tubes are then one matrix of moduli on those strains.
Elements are graded towards the rim, so the solution is stable however small the gap.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import skfem
from scipy import sparse

from ..fem import forms
from ..fem.line import solve_sprung
from ..meshing.spacing import graded
from ..model.double import DoubleLoadCase, DoubleTubesheet, EdgeSprings
from ..rules.papers import soler

FIELDS = 3
U, THETA, W = range(FIELDS)
STRAINS = 9
RADIAL, HOOP, BENT, BENT_HOOP, SHEAR = range(5)  # the plate's membrane, bending and shear
NEAR_FACE, FAR_FACE, TURN, AXIAL = range(5, STRAINS)  # each face's sway, the tube's turn, and w
VALUE, GRADIENT, OVER_R = range(3)  # of a field, as `forms.radial_terms` gives them
ORDER = 6  # of the elements' polynomials
SAMPLES = np.linspace(0, 1, 9)  # the local points of each element at which results are read
SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class SheetConstants:
    """The equivalent plate's E* [MPa], ν* and transverse G* [MPa]."""

    modulus: float
    nu: float
    shear_modulus: float

    def stiffness(self, thickness: float) -> np.ndarray:
        """Returns the matrix from a sheet's nine strains to its stress resultants."""
        plane = self.modulus / (1 - self.nu**2) * np.array([[1, self.nu], [self.nu, 1]])
        matrix = np.zeros((STRAINS, STRAINS))
        matrix[np.ix_([RADIAL, HOOP], [RADIAL, HOOP])] = thickness * plane
        matrix[np.ix_([BENT, BENT_HOOP], [BENT, BENT_HOOP])] = thickness**3 / 12 * plane
        matrix[SHEAR, SHEAR] = SHEAR_FACTOR * self.shear_modulus * thickness
        return matrix


@dataclass(frozen=True)
class Spring:
    """One tube's stiffness, on some of the sheets' strains."""

    strains: list[int]
    stiffness: np.ndarray

    def forces(self, elastic_strain: np.ndarray) -> np.ndarray:
        return elastic_strain[..., self.strains] @ self.stiffness


@dataclass(frozen=True)
class TubeLength:
    """A length of tube, which bends and stretches."""

    bending: Spring
    axial: Spring


@dataclass(frozen=True)
class PlatesSolution:
    case: DoubleLoadCase
    free_strain: np.ndarray  # from temperature, with no stress
    unknowns: np.ndarray
    residual: float
    equilibrium_error: float


def strain_number(sheet: int, strain: int) -> int:
    """Returns a strain's index among those of both sheets. Sheets count from 0."""
    return STRAINS * sheet + strain


def _span(double: DoubleTubesheet) -> TubeLength:
    """Returns the tube from the last sheet into the shell, which bends up to the first baffle."""
    tubes = double.tubes
    modulus = tubes.material.youngs_modulus
    last = len(double.sheet) - 1
    rigidity = modulus * float(tubes.section.inertia)
    axial = modulus * float(tubes.section.area) / tubes.half_length
    return TubeLength(
        Spring(
            [strain_number(last, FAR_FACE), strain_number(last, TURN)],
            soler.span_stiffness(rigidity, tubes.first_span, tubes.restraint_factor),
        ),
        Spring([strain_number(last, AXIAL)], np.array([[axial]])),
    )


def _gap(double: DoubleTubesheet) -> TubeLength:
    metal, section = double.tubes.material, double.tubes.section
    rigidity = metal.youngs_modulus * float(section.inertia)
    shear = metal.shear_modulus * float(section.area) / 2
    axial = metal.youngs_modulus * float(section.area) / double.gap
    first_end = [strain_number(0, FAR_FACE), strain_number(0, TURN)]
    second_end = [strain_number(1, NEAR_FACE), strain_number(1, TURN)]
    return TubeLength(
        Spring(first_end + second_end, soler.gap_tube_stiffness(rigidity, shear, double.gap)),
        Spring(
            [strain_number(0, AXIAL), strain_number(1, AXIAL)], axial * np.array([[1, -1], [-1, 1]])
        ),
    )


def _element_ends(double: DoubleTubesheet, refinement: float) -> np.ndarray:
    radius = double.radius
    at_rim = min(double.gap, radius, *(sheet.thickness for sheet in double.sheet)) / 10
    return graded(radius, math.inf, max(at_rim, 1e-5 * radius), radius / 4, refinement, growth=0.5)


def _terms(basis: skfem.CellBasis) -> np.ndarray:
    """Returns each shape function's `radial_terms`, shape (functions, 3, elements, at)."""
    radius = basis.global_coordinates()[0]
    return np.array([forms.radial_terms(function, radius) for (function,) in basis.basis])


class CoupledPlates:
    """The finite-element model of the sheets and their tubes, along one radius."""

    def __init__(
        self, double: DoubleTubesheet, constants: Sequence[SheetConstants], refinement: float
    ) -> None:
        self.double = double
        self.count = len(double.sheet)
        mesh = skfem.MeshLine(_element_ends(double, refinement))
        # Every field has this scalar basis. A degree of freedom is (basis function, sheet, field).
        self._basis = skfem.Basis(mesh, skfem.ElementLinePp(ORDER), intorder=2 * ORDER + 3)
        self._basis.dx = 2 * math.pi * self._basis.global_coordinates()[0] * self._basis.dx
        self._at_gauss = _terms(self._basis)
        sampled = skfem.Basis(mesh, skfem.ElementLinePp(ORDER), quadrature=(SAMPLES[None], SAMPLES))
        self._at_samples = _terms(sampled)
        self.sample_radii = np.asarray(sampled.global_coordinates()[0])  # (elements, samples)
        self.size = int(self._basis.N) * self.count * FIELDS
        self._centre, self._rim = np.arange(self.size).reshape(-1, self.count, FIELDS)[
            self._basis.nodal_dofs[0, [0, -1]]
        ]
        self._operator = self._strain_operator()
        self.span = _span(double)
        self.gap = _gap(double) if self.count == 2 else None

        self.plate_moduli = np.zeros((STRAINS * self.count, STRAINS * self.count))
        for number, sheet in enumerate(double.sheet):
            strains = slice(strain_number(number, 0), strain_number(number + 1, 0))
            self.plate_moduli[strains, strains] = constants[number].stiffness(sheet.thickness)
        # Each tube's stiffness is spread over its share of the area.
        self._moduli = self.plate_moduli.copy()
        for length in filter(None, (self.span, self.gap)):
            for spring in (length.bending, length.axial):
                felt = np.ix_(spring.strains, spring.strains)
                self._moduli[felt] += spring.stiffness / double.pattern.cell_area

    def _strain_operator(self) -> np.ndarray:
        """Returns each strain's multiple of each field's terms, shape (3, strains, fields)."""
        operator = np.zeros((3, self.count, STRAINS, self.count, FIELDS))
        for number, sheet in enumerate(self.double.sheet):
            b = operator[:, number, :, number]
            b[GRADIENT, RADIAL, U] = b[OVER_R, HOOP, U] = 1
            b[GRADIENT, BENT, THETA] = b[OVER_R, BENT_HOOP, THETA] = 1
            b[VALUE, SHEAR, THETA] = b[GRADIENT, SHEAR, W] = 1
            b[VALUE, AXIAL, W] = 1
            for face, level in ((NEAR_FACE, -0.5), (FAR_FACE, 0.5)):
                b[VALUE, face, U] = 1
                b[VALUE, face, THETA] = level * sheet.thickness
            if self.double.tube_ends == "section":
                b[VALUE, TURN, THETA] = 1
            else:
                b[GRADIENT, TURN, W] = -1
        return operator.reshape(3, self.count * STRAINS, self.count * FIELDS)

    def _stiffness(self) -> sparse.csc_array:
        """Returns ∫ strain(v) · moduli · strain(u) dA, summed over each pair of terms."""
        parts = []
        for i, j in combinations_with_replacement(range(3), 2):
            integral = forms.radial_product(i, j).assemble(self._basis)
            moduli = self._operator[i].T @ self._moduli @ self._operator[j]
            parts.append(sparse.kron(integral, moduli / (2 if i == j else 1), format="csr"))
        half = sum(parts[1:], parts[0])
        return sparse.csc_array(half + half.T)

    def _loads(self, resultants: np.ndarray) -> np.ndarray:
        """Returns the forces of uniform resultants, from shape (cases, strains)."""
        of_terms = [
            skfem.LinearForm(lambda v, w, i=i: forms.radial_terms(v, w.x[0])[i]).assemble(
                self._basis
            )
            for i in range(3)
        ]
        forces = np.einsum("tn,ctf->cnf", of_terms, (resultants @ self._operator).swapaxes(0, 1))
        return forces.reshape(len(resultants), self.size)

    def _strain(self, unknowns: np.ndarray, terms: np.ndarray) -> np.ndarray:
        fields = unknowns.reshape(self._basis.N, -1)[self._basis.element_dofs]
        return np.tensordot(
            np.einsum("nteq,nef->eqtf", terms, fields), self._operator, ((2, 3), (0, 2))
        )

    def sampled_strain(self, unknowns: np.ndarray) -> np.ndarray:
        """Returns the strains at the `sample_radii`, shape (elements, samples, strains)."""
        return self._strain(unknowns, self._at_samples)

    def _supports(self) -> np.ndarray:
        """Returns a spring stiffness for each degree of freedom. An infinite one holds it."""
        double = self.double
        given = double.edge_springs or EdgeSprings()
        rotational = math.inf if double.edge in (None, "clamped") else given.rotational
        per_length = np.array([given.radial, rotational, given.axial or math.inf])
        springs = np.zeros(self.size)
        springs[self._rim] = 2 * math.pi * double.radius * per_length
        springs[self._centre[:, [U, THETA]]] = math.inf
        return springs

    def _free_strain(self, case: DoubleLoadCase) -> np.ndarray:
        double = self.double
        tube_strain = (double.tubes.material.expansion or 0) * case.tube_temperature_rise
        free = np.zeros((self.count, STRAINS))
        for number, sheet in enumerate(double.sheet):
            expansion = sheet.material.expansion or 0
            gradient = case.temperature_gradient[number] / sheet.thickness
            free[number, [RADIAL, HOOP]] = expansion * case.temperature_rise[number]
            free[number, [BENT, BENT_HOOP]] = expansion * gradient
            gaps_to_shell = self.count - 1 - number
            tube_length = double.tubes.half_length + gaps_to_shell * double.gap
            free[number, AXIAL] = -tube_strain * tube_length
        return free.ravel()

    def _pressures(self, case: DoubleLoadCase) -> np.ndarray:
        """Returns the net pressures [MPa], as forces on the strains.

        The tube side's acts outside the tubes' bores, and the others outside the tubes.
        """
        section, cell_area = self.double.tubes.section, self.double.pattern.cell_area
        tube_side = case.tube_side_pressure * (1 - section.bore_area / cell_area)
        in_gap = case.gap_pressure * (1 - section.outer_area / cell_area)
        shell_side = case.shell_side_pressure * (1 - section.outer_area / cell_area)
        pressures = np.zeros((self.count, STRAINS))
        if self.gap:
            pressures[:, AXIAL] = tube_side - in_gap, in_gap - shell_side
        else:
            pressures[:, AXIAL] = tube_side - shell_side
        return pressures.ravel()

    def solve(self, cases: Sequence[DoubleLoadCase]) -> list[PlatesSolution]:
        free_strains = [self._free_strain(case) for case in cases]
        resultants = [
            self._moduli @ free + self._pressures(case)
            for case, free in zip(cases, free_strains, strict=True)
        ]
        loads = self._loads(np.array(resultants))
        unknowns, reactions, residuals = solve_sprung(self._stiffness(), loads, self._supports())
        solutions = []
        for n, case in enumerate(cases):
            error = self._equilibrium_error(case, free_strains[n], unknowns[n], reactions[n])
            solutions.append(
                PlatesSolution(case, free_strains[n], unknowns[n], float(residuals[n]), error)
            )
        return solutions

    def _equilibrium_error(
        self, case: DoubleLoadCase, free: np.ndarray, unknowns: np.ndarray, reactions: np.ndarray
    ) -> float:
        """Returns the relative imbalance of the pressures, the rims and the shell-side tubes."""
        double, areas = self.double, self._basis.dx
        applied = math.pi * double.radius**2 * self._pressures(case)
        tube_forces = self.span.axial.forces(self._strain(unknowns, self._at_gauss) - free)[..., 0]
        from_tubes = -tube_forces * areas / double.pattern.cell_area
        from_rims = reactions[self._rim[:, W]]
        imbalance = applied.sum() + from_tubes.sum() + from_rims.sum()
        size = abs(applied).sum() + abs(from_tubes).sum() + abs(from_rims).sum()
        # Heat alone may give no force.
        size += 1e-6 * double.radius * abs(self._moduli @ free).max()
        return float(abs(imbalance) / (size or 1))
