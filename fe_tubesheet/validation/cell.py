"""Elastic unit cell.

The NGSolve values are from curved elements of order 6, for both patterns in both states, with
ν = 0.3. Slot's are from *Stress Analysis of Thick Perforated Plates* (1972), Tables B.2 and 4.2.
Kasahara's equation 2 lacks a sign: ν* is −εy/εx.
"""

from collections import defaultdict
from collections.abc import Iterator

from ..analyses.cell.in_plane import CellResult, solve_cell
from ..model.materials.material import Material
from ..model.options import CellState
from ..model.perforation.pattern import Pattern
from .checks import Comparison, reference_table, worst

STEEL = Material(youngs_modulus=200000, poissons_ratio=0.3)
STATES: dict[str, CellState] = {"plane_stress": "plane_stress", "gps": "generalized_plane_strain"}
SLOT = {0.1: (0.1943, 0.0657), 0.2: (0.3111, 0.1222), 0.3: (0.4197, 0.173), 0.5: (0.63, 0.2509)}
TRANSVERSE_SHEAR = {
    ("square", "Slot"): (0.1965, 0.3221, 0.4415, 0.5585, 0.6716, 0.868),
    ("triangular", "complex potentials"): (0.147, 0.2641, 0.3844, 0.5077, 0.6304, 0.8491),
}


def checks() -> Iterator[Comparison]:
    found: dict[str, list[Comparison]] = defaultdict(list)
    thick: dict[tuple[str, float], CellResult] = {}
    for known in reference_table("cell_in_plane"):
        layout, efficiency = known["layout"], known["ligament_efficiency"]
        pattern = Pattern(layout=layout, pitch=25, ligament_efficiency=efficiency)
        for key, state in STATES.items():
            cell = thick[layout, efficiency] = solve_cell(
                pattern, STEEL, state, error_estimate=False
            )
            at = f"{layout}, h/P = {efficiency}"
            for name, result, reference, tolerance in (
                ("E*/E", cell.e_ratio, known[f"{key}_e_ratio"], 5e-4),
                ("G*/G", cell.g_ratio, 2.6 * known[f"{key}_g_over_e"], 5e-4),
                ("ν*", cell.nu_eff, known[f"{key}_nu"], 5e-4),
                ("Peak stress", cell.scf_pitch_line, known["equibiaxial_scf_pitch_line"], 2e-3),
                ("Ez*/E", cell.ez_ratio, known["solidity"], 1e-4),
            ):
                found[name].append(
                    Comparison(at, result, reference, tolerance, "NGSolve", name == "ν*")
                )
    for efficiency, (modulus, nu) in SLOT.items():
        cell, at = thick["square", efficiency], f"h/P = {efficiency}"
        found["Square E*/E"].append(Comparison(at, cell.e_ratio, modulus, 5e-4, "Slot"))
        found["Square ν*"].append(Comparison(at, cell.nu_eff, nu, 5e-4, "Slot", absolute=True))
    for (layout, origin), values in TRANSVERSE_SHEAR.items():
        for efficiency, ratio in zip((0.1, 0.2, 0.3, 0.4, 0.5, 0.7), values, strict=True):
            check = Comparison(
                f"h/P = {efficiency}", thick[layout, efficiency].gz_ratio, ratio, 5e-4, origin
            )
            found[f"{layout.title()} Gz*/G"].append(check)
    return (worst(name, part) for name, part in found.items())
