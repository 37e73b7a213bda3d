"""Effective elastic constants and stress multipliers from a periodic unit cell."""

import functools
from dataclasses import dataclass, field

import numpy as np
from pydantic import PositiveFloat

from ...meshing.cells.cell import CLOSE, cell_wedge
from ...model.input.table import validated
from ...model.materials.material import Material
from ...model.options import Backend, CellState
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XX, XY, XZ, YY, YZ, ZZ, turned
from ..size import require_room
from .constants import PLANE_CONSTANTS, PlaneConstants, from_compliance, solve_and_check
from .fields import CellFields
from .unit_stresses import IN_PLANE, UnitStresses, image_signs, unit_stresses

CONSTANTS = (
    *PLANE_CONSTANTS,
    "ez_ratio",
    "gz_ratio",
    "gz_ratio_y",
    "scf_pitch_line",
    "scf_equibiaxial",
)


@dataclass(frozen=True, kw_only=True)
class CellResult(PlaneConstants):
    """The effective constants and the stress multipliers of a perforated plate.

    Attributes:
        e_ratio: E*/E along x. `e_ratio_y` is along y, and `e_ratio_diagonal` at 45°.
        nu_eff: ν* under a stress along x. `nu_eff_diagonal` is at 45°.
        g_ratio: G*/G in the plane. `g_ratio_diagonal` is in axes at 45°.
        ez_ratio: Ez*/E, along the holes.
        gz_ratio: The transverse Gz*/G in the plane xz. `gz_ratio_y` is in the plane yz.
        scf_pitch_line: The hoop stress at a hole, towards its nearest neighbour, under a unit
            equi-biaxial mean stress.
        scf_equibiaxial: The largest hoop stress round any hole under that load.
        multipliers: The hoop stress round the first hole against `angle` [°], under a unit mean
            stress: uniaxial_x, uniaxial_y, shear and equibiaxial.
        stiffness: The 3 by 3 matrix for xx, yy and xy, over E/(1 − ν²).
        fields: The displacement [mm] and stress [MPa] of the whole cell under 1 MPa, by the load's
            name: equibiaxial, uniaxial_x and shear.
        dofs: The number of unknowns, summed over the symmetries that were solved.
        residual: The unbalanced forces, relative to the load.
        equilibrium_error: The relative error against statics, or in the mesh's area.
        errors: Estimated relative errors, by the result's name. Empty without an estimate.
    """

    ez_ratio: float
    gz_ratio: float
    gz_ratio_y: float
    scf_pitch_line: (
        float  # hoop stress on the line to the nearest hole, per unit equi-biaxial stress
    )
    scf_equibiaxial: float  # the largest round any hole
    multipliers: dict[str, np.ndarray] = field(repr=False)
    # For each unit mean stress: the stress round the first hole (6, at, 6), in polar components;
    # and a regular pattern's mean stress on a ligament times h/P (6, 6), all in its frame.
    _edge_stress: np.ndarray = field(repr=False)
    _ligament_stress: np.ndarray | None = field(repr=False)

    def biaxiality_multiplier(self, stress_ratio: np.ndarray) -> np.ndarray:
        """Returns K, a ligament's mean stress intensity at its worst orientation over σ1/(h/P).

        Args:
            stress_ratio: σ2/σ1, from -1 to 1.

        Raises:
            ValueError: If the pattern is not triangular or square.
        """
        if self._ligament_stress is None:
            raise ValueError("Only a triangular or square pattern has one kind of ligament.")
        orientations = np.radians(np.linspace(0, 90, 181))
        first, second = turned(np.eye(6)[[XX, YY], None], orientations) @ self._ligament_stress
        ratio = np.asarray(stress_ratio)[..., None]
        xx, yy, xy = (first[:, part] + ratio * second[:, part] for part in IN_PLANE)
        centre, radius = abs(xx + yy) / 2, np.hypot((xx - yy) / 2, xy)  # of Mohr's circle
        return (radius + np.maximum(centre, radius)).max(axis=-1)


def require_cell_room(pattern: Pattern, refinement: float) -> tuple[int, float]:
    """Returns a cell's unknowns and memory [bytes], or raises if it is too large to solve."""
    wedge = cell_wedge(pattern, refinement)
    unknowns = 24 * pattern.neighbours * wedge.around * wedge.outward * pattern.drilled.size
    if not pattern.omit:  # a quarter, once for each of two symmetries
        unknowns //= 2
    return unknowns, require_room("The unit cell", flat=unknowns)


@validated
def solve_cell(
    pattern: Pattern,
    material: Material,
    state: CellState = "generalized_plane_strain",
    *,
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
    backend: Backend = "auto",
) -> CellResult:
    """Computes the effective constants of an endless perforated plate, from a periodic cell.

    Args:
        pattern: The layout, the pitch [mm] and the size of the holes.
        material: The base metal.
        state: "plane_stress" for a thin plate, or "generalized_plane_strain" for a thick one.
        refinement: A factor on the number of elements along each direction.
        error_estimate: Whether to solve a second mesh, which gives the result's `errors`.
        backend: "auto" or "skfem". scikit-fem solves this cell in both cases.

    Returns:
        The constants, the stress multipliers and the fields.

    Raises:
        InputError: If the cell is too large for this machine's memory.
        AnalysisError: If the mesh is inverted, or the solution is not in equilibrium.
    """
    require_cell_room(pattern, refinement)
    return solve_and_check(
        pattern,
        lambda fine: _solve(pattern, material, state, fine),
        CONSTANTS,
        refinement,
        error_estimate,
    )


@dataclass(frozen=True)
class _ThinPlate:
    """The stresses read from a thin plate's whole cell. A stress's first axis is the load."""

    solved: UnitStresses
    angle: np.ndarray  # of each node on a hole's edge, about that hole
    edge: np.ndarray  # the polar stress there
    first: np.ndarray  # those of the first hole, in order
    nearest: float  # the angle from a hole to its nearest neighbour
    ligament: np.ndarray | None  # a regular pattern's mean stress on the ligament at that angle
    equilibrium_error: float


@functools.lru_cache(maxsize=2)  # a mesh and its second one, for the other state
def _thin_plate(pattern: Pattern, nu: float, refinement: float) -> _ThinPlate:
    solved = unit_stresses(pattern, nu, refinement)
    steps = pattern.neighbour_steps
    x, y = steps[np.hypot(*steps.T).round(9).argmin()]
    nearest = float(np.arctan2(y, x))
    ligament = None
    error = abs(pattern.solidity / solved.solidity - 1)
    if pattern.regular:
        ligament, error = _ligament_stress(pattern, solved, nu, nearest)
    return _ThinPlate(solved, *_hole_edges(pattern, solved, nu), nearest, ligament, error)


def _solve(pattern: Pattern, material: Material, state: CellState, refinement: float) -> CellResult:
    """Returns the result on one mesh. The mean strains under unit stresses are the compliance."""
    nu = material.poissons_ratio
    is_thick = state == "generalized_plane_strain"
    plate = _thin_plate(pattern, nu, refinement)
    solved = plate.solved
    angle = plate.angle
    first = plate.first
    deformation = solved.thick if is_thick else solved.thin

    def in_state(stress: np.ndarray) -> np.ndarray:
        return solved.in_thick_plate(stress) if is_thick else stress.copy()

    s = deformation.mean_strain
    shear = 2 * (1 + nu)
    edge = in_state(plate.edge)
    hoop = edge[:, first, YY]
    equibiaxial = edge[XX, :, YY] + edge[YY, :, YY]
    pitch_line = first[np.cos(angle[first] - plate.nearest).argmax()]
    shown = angle[first] < (np.pi / 2 if pattern.regular else 2 * np.pi) + 1e-9
    ligament = None
    if plate.ligament is not None:
        ligament = pattern.efficiency * in_state(plate.ligament[:, None])[:, 0]
    return CellResult(
        **from_compliance(s[np.ix_(IN_PLANE, IN_PLANE)], material),
        ez_ratio=float(1 / s[ZZ, ZZ]),
        gz_ratio=float(shear / s[XZ, XZ]),
        gz_ratio_y=float(shear / s[YZ, YZ]),
        scf_pitch_line=float(equibiaxial[pitch_line]),
        scf_equibiaxial=float(equibiaxial.max()),
        dofs=solved.unknowns,
        residual=solved.residual,
        equilibrium_error=plate.equilibrium_error,
        multipliers={
            "angle": np.degrees(angle[first][shown]).round(9) + 0.0,
            "uniaxial_x": hoop[XX, shown],
            "uniaxial_y": hoop[YY, shown],
            "shear": hoop[XY, shown],
            "equibiaxial": equibiaxial[first][shown],
        },
        fields=CellFields(solved, is_thick, material.youngs_modulus),
        _edge_stress=edge[:, first],
        _ligament_stress=ligament,
    )


def _stress_at(solved: UnitStresses, is_chosen: np.ndarray) -> np.ndarray:
    """Returns the stress at some of the whole cell's nodes, shape (6, nodes, 6)."""
    image, node = (part[is_chosen] for part in solved.cell.sources)
    return solved.stress[:, node] * image_signs(solved.cell)[1][:, image]


def _hole_edges(
    pattern: Pattern, solved: UnitStresses, nu: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns the angles and the polar stresses (6, at, 6) of the nodes on the holes' edges.

    The third array has the indices of the first hole's nodes, in order of angle.
    """
    cell = solved.cell
    centres = np.argwhere(pattern.drilled) @ pattern.steps
    x, y = (cell.whole_points[:, axis, None] - centres[:, axis] for axis in (0, 1))
    is_on = np.hypot(x, y) < pattern.diameter * (0.5 + CLOSE)
    angle = (np.arctan2(y[is_on], x[is_on]) + 1e-12) % (2 * np.pi)
    polar = turned(_stress_at(solved, is_on.any(axis=1)), angle)
    # The edge is free, so its radial stress is all error: take its share out of the hoop stress.
    polar[..., YY] -= nu * polar[..., XX]
    polar[..., [XX, XY, XZ]] = 0
    first = np.flatnonzero(np.nonzero(is_on)[1] == 0)
    return angle, polar, first[np.argsort(angle[first])]


def _ligament_stress(
    pattern: Pattern, solved: UnitStresses, nu: float, angle: float
) -> tuple[np.ndarray, float]:
    """Returns the mean stress on the ligament at `angle`, in its frame, and the statics error.

    By statics, a cut along the row of holes carries the mean stress times the pitch.
    """
    cell, (c, s) = solved.cell, (np.cos(angle), np.sin(angle))
    frame = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    along, aside, _ = (cell.whole_points @ frame).T
    on_cut = abs(aside) < CLOSE * pattern.pitch

    # Half of the ligament has the whole one's mean. Each element's side is taken by Simpson's rule.
    on_half = on_cut & (along > 0)
    order = np.argsort(along[on_half])
    stress = _stress_at(solved, on_half)[:, order]
    lengths = np.diff(along[on_half][order][::2])
    of_sides = (stress[:, :-1:2] + 4 * stress[:, 1::2] + stress[:, 2::2]) / 6
    mean = turned(lengths @ of_sides / lengths.sum(), angle)

    nodes = cell.whole_nodes[:, cell.mesh.elements]
    image, element, node = np.nonzero(on_cut[nodes] & (aside[nodes[..., 8:]] < 0))
    forces = solved.element_forces(element)[:, np.arange(len(node)), node]
    forces *= image_signs(cell)[0][:, image]
    carried = forces.sum(axis=1) @ frame / (pattern.efficiency * pattern.pitch)
    mean[:, XX] += nu * (carried[:, 1] - mean[:, YY])
    mean[:, [XY, YY, YZ]] = carried
    mean = turned(np.eye(6), -angle) @ mean
    return mean, float(abs(pattern.efficiency * mean - np.eye(6))[:, [XY, YY, YZ]].max())
