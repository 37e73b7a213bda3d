"""Bending constants and the condenser strip (Soler and Hill, 76-WA/Pwr-1).

The NGSolve cells are of order 4, and good to about 0.2%. The thin limit is Kirchhoff's, by complex
potentials; ours is extrapolated to it from t/P = 0.05 and 0.025.

- The paper's worked example prints λ = 1.739 and D*/D = 0.427. Its equation 6 gives 1.814 and
  0.412, which we use. Our cell gives 0.376 for that array.
- Its text has D*/D upside down. It is (E*/E)(1 − ν²)/(1 − ν*²).
- Its equation 9 leaves out one hole in four, and its worked example one in three.
- Table 1's second rectangular pitch is 0.866 in, and not 0.666. The measured deflections were in
  figures that were not available.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..analyses.cell.bending import solve_bending_cell
from ..analyses.strip import solve_strip
from ..errors import ResultWarning
from ..model.perforation.pattern import Pattern
from ..model.strip import Strip, StripLoadCase
from .cell import STEEL
from .checks import Comparison, reference_table, row, run_example, run_study, worst

THIN = {0.2: (0.2851, 0.0070), 0.4: (0.5354, 0.1061), 0.5: (0.6560, 0.1561)}
THIN_SHEET = {
    "kind": "tubesheet",
    "pattern": {"pitch": 25, "ligament_efficiency": 0.3},
    "plate": {"thickness": 12.5, "outer_diameter": 460, "hole_circle_diameter": 405},
    "material": STEEL.model_dump(),
    "support": {"at": "clamped_edge"},
    "analysis": {"error_estimate": False},
    "load_case": [{"name": "pressure", "tube_side_pressure": 0.1, "hole_pressure": 0}],
}


def _constants(layout: str, efficiency: float, slenderness: float) -> np.ndarray:
    pattern = Pattern.model_validate(
        {"layout": layout, "pitch": 1, "ligament_efficiency": efficiency}
    )
    # The thin and thick limits lie outside the usual range.
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        cell = solve_bending_cell(pattern, STEEL, slenderness, error_estimate=False)
    return np.array([cell.e_ratio, cell.nu_eff, cell.d_ratio])


def _cells() -> Iterator[Comparison]:
    found: dict[str, list[Comparison]] = defaultdict(list)

    def compare(
        group: str, at: str, results: np.ndarray, references: tuple[float, ...], origin: str
    ) -> None:
        for name, result, reference in zip(
            ("E*/E", "ν*", "D*/D"), results, references, strict=False
        ):
            found[f"{group}, {name}"].append(
                Comparison(
                    at, result, reference, 0.003 if name == "ν*" else 0.005, origin, name == "ν*"
                )
            )

    for known in reference_table("cell_bending"):
        layout, efficiency, slenderness, *references = known.values()
        compare(
            "Cell",
            f"{layout}, h/P = {efficiency}, t/P = {slenderness:g}",
            _constants(layout, efficiency, slenderness),
            tuple(references),
            "NGSolve",
        )
    for efficiency, limit in THIN.items():
        thin = 2 * _constants("triangular", efficiency, 0.025) - _constants(
            "triangular", efficiency, 0.05
        )
        compare("Thin limit", f"h/P = {efficiency}", thin, limit, "complex potentials")
        known = row(
            reference_table("cell_in_plane"), layout="triangular", ligament_efficiency=efficiency
        )
        thick = _constants("triangular", efficiency, 100)
        compare(
            "Thick limit at t/P = 100",
            f"h/P = {efficiency}",
            thick,
            (known["gps_e_ratio"], known["gps_nu"]),
            "NGSolve, plane strain",
        )
    return (worst(name, part) for name, part in found.items())


def _strip() -> Iterator[Comparison]:
    """Yields comparisons with Hetényi's semi-infinite beam on an elastic foundation.

    It is loaded by an end force, by an end moment, and by a pressure with its end pinned.
    """
    tables = {
        "plate": {"thickness": 30},
        "material": STEEL,
        "tubes": {"outer_diameter": 25, "wall": 1, "half_length": 5000, "material": STEEL},
        "zone": [
            {
                "name": "tubed",
                "width": 4000,
                "d_ratio": 0.25,
                "pattern": {"layout": "square", "pitch": 32, "hole_diameter": 25},
            }
        ],
    }
    tube = 200000 * np.pi * 24 / 5000
    k, rigidity = tube / 32**2, 0.25 * 200000 * 30**3 / (12 * 0.91)
    beta = (k / (4 * rigidity)) ** 0.25
    pressure = 1 - np.pi * 11.5**2 / 32**2
    peak = np.exp(-np.pi / 4) * np.sin(np.pi / 4)
    under_force, under_moment = solve_strip(
        Strip.model_validate(tables),
        [StripLoadCase(name="F", edge_force=10), StripLoadCase(name="M", edge_moment=100)],
    )
    (under_pressure,) = solve_strip(
        Strip.model_validate(tables | {"edge": {"support": "pinned"}}),
        [StripLoadCase(name="p", tube_side_pressure=1)],
    )
    for name, result, exact in (
        ("edge force, deflection", under_force.edge_deflection, 20 * beta / k),
        ("edge force, moment", under_force.moment, -10 * peak / beta),
        ("edge force, tube load", under_force.tube_load, -tube * 20 * beta / k),
        ("edge moment, deflection", under_moment.edge_deflection, -200 * beta**2 / k),
        (
            "pressure, deflection",
            under_pressure.deflection,
            pressure / k * (1 + np.exp(-0.75 * np.pi) / np.sqrt(2)),
        ),
        ("pressure, moment", under_pressure.moment, pressure * peak / (2 * beta**2)),
    ):
        yield Comparison(f"Strip, {name}", result, exact, 1e-3, "beam on a foundation")


def checks() -> Iterator[Comparison]:
    yield from _cells()
    (laned,) = run_example(
        "laned_cell", {"analysis.states": ["bending"], "mesh.refinement": 0.6}
    ).rows
    yield Comparison(
        "Worked example, solidity", laned["solidity"], 0.613, 1e-3, "paper, equation 15"
    )
    yield Comparison(
        "Worked example, λ", laned["lambda"], 1.814, 1e-3, "paper's equation 6, by hand"
    )
    yield from _strip()
    plate, solid = run_study(THIN_SHEET).rows
    yield Comparison(
        "Tubesheet at t/P = 0.5, the plate's deflection",
        plate["deflection"],
        solid["deflection"],
        0.03,
        "our 3D",
    )
