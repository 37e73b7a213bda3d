"""Engineering constants of a plate that may be anisotropic in its plane."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ...fem.constraints import Constraints
from ...fem.field import Field
from ...fem.space import Space
from ...meshing.cells.cell import CellMesh
from ...model.materials.material import Material
from ...model.perforation.pattern import Pattern
from ..accuracy import check_equilibrium, estimated_errors, second_refinement, warn_if_inaccurate

PLANE_CONSTANTS = (
    "e_ratio",
    "nu_eff",
    "g_ratio",
    "e_ratio_y",
    "e_ratio_diagonal",
    "nu_eff_diagonal",
    "g_ratio_diagonal",
)
POISSONS_RATIOS = ("nu_eff", "nu_eff_diagonal")  # may pass through 0


@dataclass(frozen=True, kw_only=True)
class PlaneConstants:
    """The effective elastic constants of a perforated plate in its plane.

    Attributes:
        e_ratio: E*/E along x.
        nu_eff: ν* under a stress along x.
        g_ratio: G*/G in the axes x and y.
        e_ratio_y: E*/E along y.
        e_ratio_diagonal: E*/E at 45° to x.
        nu_eff_diagonal: ν* at 45° to x.
        g_ratio_diagonal: G*/G in axes at 45° to x.
        dofs: The number of unknowns.
        residual: The unbalanced forces, relative to the load.
        equilibrium_error: The relative error against statics, or in the mesh's amount of metal.
        stiffness: The 3 by 3 matrix for xx, yy and xy, over the undrilled plate's along x.
        fields: The displacement and stress under unit loads, by the load's name.
        errors: Estimated relative errors, by the result's name. Empty without an estimate.
    """

    e_ratio: float
    nu_eff: float
    g_ratio: float
    e_ratio_y: float
    e_ratio_diagonal: float
    nu_eff_diagonal: float
    g_ratio_diagonal: float
    dofs: int
    residual: float
    equilibrium_error: float
    stiffness: np.ndarray = field(repr=False)  # xx, yy and xy, over the undrilled plate's along x
    fields: Mapping[str, Field] = field(repr=False)
    errors: dict[str, float] = field(default_factory=dict)


Constants = TypeVar("Constants", bound=PlaneConstants)


def from_compliance(compliance: np.ndarray, material: Material) -> dict[str, Any]:
    """Returns the constants, by name, from the compliance for xx, yy and xy times E."""
    nu = material.poissons_ratio
    to_diagonal = np.array([[0.5, 0.5, 0.5], [0.5, 0.5, -0.5], [-1, 1, 0]])
    diagonal = to_diagonal @ compliance @ to_diagonal.T
    return {
        "e_ratio": float(1 / compliance[0, 0]),
        "nu_eff": float(-compliance[0, 1] / compliance[0, 0]),
        "g_ratio": float(2 * (1 + nu) / compliance[2, 2]),
        "e_ratio_y": float(1 / compliance[1, 1]),
        "e_ratio_diagonal": float(1 / diagonal[0, 0]),
        "nu_eff_diagonal": float(-diagonal[0, 1] / diagonal[0, 0]),
        "g_ratio_diagonal": float(2 * (1 + nu) / diagonal[2, 2]),
        "stiffness": (np.linalg.inv(compliance) * (1 - nu**2)).round(12) + 0.0,  # with no -0.0
    }


def periodic(space: Space, cell: CellMesh) -> Constraints:
    """Returns constraints that tie a cell's opposite sides and stop its rigid motion."""
    constraints = Constraints(space)
    constraints.tie(*cell.twins)
    constraints.hold(cell.twins[0, :1], *((0, 1, 2) if cell.mesh.dim == 2 else (2,)))
    return constraints


def repeat_area(pattern: Pattern) -> float:
    """Returns the area [mm²] of one repeat of the pattern, with its holes."""
    return pattern.cell_area * int(pattern.drilled.sum())


def solve_and_check(
    pattern: Pattern,
    solve: Callable[[float], Constants],
    names: Sequence[str],
    refinement: float,
    error_estimate: bool,
) -> Constants:
    """Solves a cell, checks its equilibrium, and estimates the errors of `names` if asked."""
    result = solve(refinement)
    what = f"The cell at h/P = {pattern.efficiency:.4g}"
    check_equilibrium(result.equilibrium_error, what)
    if not error_estimate:
        return result
    second = solve(second_refinement(refinement))
    floors = {name: 0.1 if name in POISSONS_RATIOS else 1e-3 for name in names}
    errors = estimated_errors(result, second, floors, refinement)
    warn_if_inaccurate(errors, what)
    return replace(result, errors=errors)
