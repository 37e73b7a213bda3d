"""The error that a 3D model's outline leaves in its deflection and its cylinders' stresses.

Most of that error comes from the elements through the plate's thickness and along the cylinders.
An equivalent plate with the same elements there has the same error, and is cheap enough to refine
until it is gone.
"""

import warnings
from collections.abc import Sequence

import numpy as np

from ...errors import AnalysisError, ResultWarning
from ...fem.elastic import ElasticSolution
from ...meshing.outline.section import FINENESS, mesh_section
from ...model.loading.loads import LoadCase
from ...model.options import Assessment
from ...model.tubesheet import Tubesheet
from ...stress.linearise import Linearised
from ..accuracy import second_refinement
from .equivalent_plate import plate_constants, section_vessel
from .loads.instants import skin_depth
from .results.reading import Meshed
from .states import solve_meshes
from .stresses import Columns, OutlineStudy, PointStresses, Section, SolvedMesh, Stresses

FINER = 4.5


class _NoLigaments:
    def __init__(self) -> None:
        self.places: Columns = {}
        self.sections: tuple[Section, ...] = ()

    def read(self, solution: ElasticSolution, case: LoadCase) -> Stresses:
        linear = Linearised(np.empty((0, 6)), np.empty((2, 0, 6)))
        return Stresses(linear, PointStresses.of_each(np.empty((0, 1, 6))), "tresca")


def outline_study(
    sheet: Tubesheet, cases: Sequence[LoadCase], refinement: float
) -> OutlineStudy | None:
    """Solves an equivalent plate on three meshes, in the steady cases with equal passes.

    Returns None if there are no such cases, or if a plate cannot stand for the vessel.
    """
    steady = [case for case in cases if not (case.times or case.passes_differ)]
    second = second_refinement(refinement)
    constants = plate_constants(sheet)
    if not steady or second > refinement or not constants.is_stable(sheet.material):
        return None
    skin = skin_depth(sheet, cases)
    moduli = constants.anisotropic(sheet.material)

    def solve(refinement: float) -> SolvedMesh:
        section = mesh_section(sheet, refinement / FINENESS, skin)
        vessel = section_vessel(sheet, section, moduli, pressurised=True)
        ratio = constants.cell.gz_ratio
        meshed = Meshed(vessel, _NoLigaments(), steady, Assessment(), ratio)
        return solve_meshes([meshed], refinement)[0]

    try:
        with warnings.catch_warnings(action="ignore", category=ResultWarning):
            return OutlineStudy(solve(second), solve(refinement), solve(FINER * refinement))
    except AnalysisError:  # the estimate is then the second mesh's alone, which is larger
        return None
