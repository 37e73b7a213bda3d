"""The records and the fields of a unit cell."""

import numpy as np

from ...analyses.cell.in_plane import CellResult
from ...model.perforation.pattern import Pattern
from ...rules.papers import kasahara, rcc_mr, soler_hill
from ..meshes import CellMesh
from ..solutions import CellSolution
from .outcome import Outcome, Record, row_of

STRESS_RATIOS = np.linspace(-1, 1, 21).round(1)
TERMS = {"11": (0, 0), "22": (1, 1), "12": (0, 1), "66": (2, 2), "16": (0, 2), "26": (1, 2)}
MULTIPLIER_NOTE = "K is computed from the cell. It is not the curve of any code."


def pattern_columns(pattern: Pattern) -> Record:
    return {"layout": pattern.layout, "ligament_efficiency": round(pattern.efficiency, 12)}


def formula_columns(pattern: Pattern, thickness: float) -> Record:
    """Returns Soler and Hill's D*/D, with its bounds for a very thin and a very thick plate."""
    phi = soler_hill.thickness_coefficient(thickness / pattern.pitch)
    columns = {"thickness_to_pitch": round(thickness / pattern.pitch, 12), "phi": phi}
    columns["lambda"] = soler_hill.exponent(pattern.efficiency, phi)
    for suffix, value in (("", phi), ("_thin", soler_hill.THIN), ("_thick", soler_hill.THICK)):
        columns[f"d_ratio_soler_hill{suffix}"] = soler_hill.deflection_efficiency(
            pattern.solidity, pattern.efficiency, value
        )
    return columns


def add_cell(solution: CellSolution, outcome: Outcome) -> None:
    """Adds a cell's row and fields, and a plane cell's stress multipliers."""
    mesh, cell = solution.mesh, solution.constants
    labels = {"state": mesh.model} | pattern_columns(mesh.pattern)
    row = labels | {"solidity": mesh.pattern.solidity}
    if mesh.thickness:
        row |= formula_columns(mesh.pattern, mesh.thickness)
    if isinstance(cell, CellResult):
        outcome.extend("multipliers", labels, cell.multipliers)
        if mesh.pattern.regular:
            outcome.assumptions.append(MULTIPLIER_NOTE)
            k = cell.biaxiality_multiplier(STRESS_RATIOS)
            statics = rcc_mr.multiplier_from_statics(STRESS_RATIOS)
            curve = {"stress_ratio": STRESS_RATIOS, "k": k, "k_statics": statics}
            outcome.extend("biaxiality", labels, curve)
            row["k_uniaxial"] = float(np.interp(0, STRESS_RATIOS, k))
            row["k_shear"] = float(np.interp(-1, STRESS_RATIOS, k))
            row |= _kasahara_fits(mesh)
    letter = "d" if mesh.model == "bending" else "c"
    stiffness = {f"{letter}{term}": float(cell.stiffness[at]) for term, at in TERMS.items()}
    outcome.rows.append(row | row_of(cell) | stiffness)
    for name, field in cell.fields.items():
        outcome.fields.append(({"model": mesh.model, "load_case": name}, field))


def _kasahara_fits(mesh: CellMesh) -> Record:
    """Returns Kasahara's E*/E and ν* where they apply: to a triangular pattern in plane stress."""
    assert mesh.material
    efficiency = round(mesh.pattern.efficiency, 12)
    if mesh.model != "plane_stress" or mesh.pattern.neighbours != 6:
        return {}
    fits = {"e_ratio_kasahara": kasahara.modulus_ratio(efficiency)}
    has_same_poissons_ratio = mesh.material.poissons_ratio == kasahara.POISSONS_RATIO
    if efficiency >= kasahara.LEAST_EFFICIENCY_FOR_NU and has_same_poissons_ratio:
        fits["nu_eff_kasahara"] = kasahara.poissons_ratio(efficiency)
    return fits
