"""One bilinear curve of the cell, on the same wedge of elements in both programs.

Times are the processor's, on one thread. Ours is in a running process, as a sweep runs it, and
CalculiX starts in a few milliseconds. CalculiX takes the fewest increments that bring it as near
the converged curve as ours is, and then a single one.
"""

import re
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import measure

from fe_tubesheet import Pattern
from fe_tubesheet.analyses.cell.specimen import CellSpecimen
from fe_tubesheet.decks.cards import line, members
from fe_tubesheet.decks.laws import inelastic_cards
from fe_tubesheet.fem.nonlinear.mises import MisesLaw
from fe_tubesheet.meshing.cells.cell import mesh_mirrored_cell
from fe_tubesheet.model.materials.plasticity import Plasticity

STRAINS = [2e-4, 5e-4, 1e-3, 2e-3, 5e-3]
PATTERN = Pattern(pitch=25, ligament_efficiency=0.5)
LAW = MisesLaw(
    155000,
    0.3,
    Plasticity(law="bilinear", yield_stress=120, plastic_modulus=8000),
    plane_stress=True,
)


def ours(refinement: float) -> tuple[float, np.ndarray]:
    start = time.process_time()
    curve = CellSpecimen.cell(PATTERN, LAW, 1, refinement).strained(STRAINS, [0] * len(STRAINS))
    return time.process_time() - start, curve.stress[curve.reported]


def calculix_seconds(folder: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    measure(["ccx", "cell"], folder, threads=1)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def theirs(refinement: float, increments: int) -> tuple[float, np.ndarray]:
    mesh = mesh_mirrored_cell(PATTERN, True, refinement)
    (x, y), used = mesh.points.T, np.unique(mesh.elements[:, :8])
    cards = [
        "*NODE, NSET=NALL",
        *(line(n + 1, x[n], y[n], 0.0) for n in used),
        "*ELEMENT, TYPE=CPS8R, ELSET=E",
    ]
    cards += [line(n, *nodes[:8] + 1) for n, nodes in enumerate(mesh.elements, 1)]
    cards += [
        "*MATERIAL, NAME=M",
        "*ELASTIC",
        "155000., 0.3",
        *inelastic_cards(LAW),
        "*SOLID SECTION, ELSET=E, MATERIAL=M",
        "0.01",
    ]
    for name, distance in (("ROW", y), ("SIDE", x - 12.5)):
        cards += [f"*NSET, NSET={name}", *members(np.flatnonzero(abs(distance) < 1e-6))]
    cards += ["*BOUNDARY", "ROW, 2, 2", "*EQUATION"]
    for node in np.flatnonzero(abs(y - x / np.sqrt(3)) < 1e-6):
        cards += ["2", line(node + 1, 2, 1.0, node + 1, 1, -1 / np.sqrt(3))]
    for strain in STRAINS:
        cards += [
            "*STEP, INC=1000",
            "*STATIC",
            line(1 / increments, 1.0, 1e-5, 1 / increments),
            "*BOUNDARY",
            f"SIDE, 1, 1, {line(12.5 * strain)}",
        ]
        cards += ["*NODE PRINT, NSET=ROW, TOTALS=ONLY, FREQUENCY=1000", "RF", "*END STEP"]
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "cell.inp").write_text("\n".join(cards) + "\n")
        seconds = min(calculix_seconds(Path(scratch)) for _ in range(3))
        forces = re.findall(r"total force.*\n\n +\S+ +(\S+)", Path(scratch, "cell.dat").read_text())
    return seconds, -np.array(forces, dtype=float) / (12.5 * 0.01)


_, converged = ours(3)
for refinement in (0.3, 0.5, 1):
    seconds, curve = min((ours(refinement) for _ in range(3)), key=lambda found: found[0])
    error = abs(curve / converged - 1).max()
    quickest, curve = theirs(refinement, 1)
    rough = abs(curve / converged - 1).max()
    for increments in (1, 2, 4, 8, 16, 32):
        other, curve = theirs(refinement, increments)
        if (off := abs(curve / converged - 1).max()) <= error:
            break
    print(f"refinement {refinement}: ours {seconds:.3f} s, within {error:.4%}")
    print(
        f"  CalculiX {other:.3f} s, within {off:.4%}, "
        f"with {increments} increments a step: {other / seconds:.1f} times as long"
    )
    print(
        f"  CalculiX {quickest:.3f} s, within {rough:.4%}, "
        f"with 1: {quickest / seconds:.1f} times as long"
    )
