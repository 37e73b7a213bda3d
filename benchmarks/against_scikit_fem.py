"""The processor time of backend="skfem" beside the default, on the same meshes and one thread."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from fe_tubesheet import LoadCase, Material, Pattern, Tubesheet, load_study, solve_bending_cell
from fe_tubesheet.analyses.vessel.perforated_plate import perforated_plate
from fe_tubesheet.analyses.vessel.states import solve_model
from fe_tubesheet.meshing.sector import SectorSizing
from fe_tubesheet.model.options import Assessment

PATTERN = Pattern(pitch=25, ligament_efficiency=0.3)
STEEL = Material(youngs_modulus=200000, poissons_ratio=0.3)
REFINEMENT = 0.7


def compare(what: str, solve: Callable[..., float]) -> None:
    """Prints each back end's time, and the relative difference of the number that they return."""
    seconds, values = [], []
    for backend in ("auto", "skfem"):
        start = time.process_time()
        values.append(solve(backend))
        seconds.append(time.process_time() - start)
    print(
        f"{what}: {seconds[0]:.2g} s; by forms {seconds[1] / seconds[0]:.1f} times as long; "
        f"they differ by {abs(values[0] / values[1] - 1):.0e}"
    )


def bending_stiffness(backend: str) -> float:
    return solve_bending_cell(PATTERN, STEEL, 50, backend=backend).d_ratio


def largest_pm_pb(sheet: Tubesheet, cases: Sequence[LoadCase], backend: str) -> float:
    sizing = SectorSizing(sheet, REFINEMENT)
    model = perforated_plate(sizing, cases, Assessment(), False)
    (stresses,) = solve_model([model], REFINEMENT, False, backend=backend)
    return stresses.mesh.cases[0].primary.zone.pm_pb.max()


threadpool_limits(1)
bending_stiffness("auto")  # loads the solver
compare("A bending cell", bending_stiffness)
pfbr = load_study(Path(__file__).parents[1] / "studies" / "pfbr.toml").points[0].inputs
compare("The PFBR in 3D", partial(largest_pm_pb, pfbr, pfbr.load_case))
