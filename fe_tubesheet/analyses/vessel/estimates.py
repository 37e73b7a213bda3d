"""The error that a mesh leaves in a vessel's results, from a second mesh.

benchmarks/error_estimates.py holds these estimates against finer meshes.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ... import calibration
from ...model.methods import MeshModel
from ...parts.lines import Roughness, Section
from ..accuracy import change_factor, relative_error
from .stresses import Deflection, ModelStresses, OutlineStudy, SolvedMesh

LEAST_IN_3D = {
    Roughness.SMOOTH: calibration.MIN_STRESS_ERROR,
    Roughness.CORNER: calibration.MIN_CORNER_ERROR_IN_3D,
    Roughness.CROWDED_JUNCTION: calibration.MIN_CROWDED_JUNCTION_ERROR,
    Roughness.CROWDED_RIM: calibration.MIN_CROWDED_RIM_ERROR,
}
LEAST_IN_PLATE = dict.fromkeys(Roughness, calibration.MIN_CORNER_ERROR_IN_PLATE) | {
    Roughness.SMOOTH: calibration.MIN_STRESS_ERROR
}


def least_of_hot_spot(model: MeshModel) -> float:
    """Returns the floor on the relative error of a hot spot's peak stress."""
    return (
        calibration.MIN_PEAK_ERROR
        if model.has_real_holes
        else calibration.MIN_FILLET_ERROR_IN_PLATE
    )


@dataclass(frozen=True)
class Estimator:
    """An estimator of one load case's discretisation errors.

    Each array has an entry for each of the zone's sections, and then for each line.
    """

    load_case: str
    refinement: float
    least: float  # relative error, of any value
    least_of_sections: np.ndarray
    share_of_change: np.ndarray  # that is left as error
    outline: OutlineStudy | None

    @classmethod
    def of(cls, stresses: ModelStresses, case_number: int) -> "Estimator | None":
        """Returns the estimator of a load case, or None if there is no second mesh."""
        mesh = stresses.mesh
        second = stresses.second_mesh
        refinement = stresses.refinement
        if second is None:
            return None
        case = mesh.cases[case_number].case
        # Two meshes cannot agree by chance on the strain energy, which only rises.
        energy, other = (
            solved.cases[case_number].primary.solution.energy for solved in (mesh, second)
        )
        least = float(relative_error(energy, other, refinement)) / 4
        least = max(least, calibration.MIN_STRESS_ERROR / refinement)
        floors = LEAST_IN_3D if stresses.model.has_real_holes else LEAST_IN_PLATE
        sections = (*mesh.zone, *mesh.lines)
        of_sections = np.array([floors[section.roughness] for section in sections]) / refinement
        if case.passes_differ:
            of_sections[len(mesh.zone) :] = of_sections[len(mesh.zone) :].clip(
                calibration.MIN_ERROR_WITH_PASSES / refinement
            )
        outline = None if case.times or case.passes_differ else stresses.outline
        shares = [_share_left(outline, case.name, section) for section in sections]
        return cls(
            case.name, refinement, least, np.maximum(of_sections, least), np.array(shares), outline
        )

    def stress_errors(
        self,
        values: np.ndarray,
        second: np.ndarray,
        sections: np.ndarray | None = None,
        floor: float = 0.0,
    ) -> np.ndarray:
        """Returns the errors of values, in their own unit, from the second mesh's values.

        `floor` is the least relative error for this kind of stress. If the meshes' places differ,
        the change in the largest value stands for all.
        """
        if values.shape == second.shape:
            change = abs(values - second)
        else:
            change = abs(values.max() - second.max()) * values / (values.max() or 1)
        change = change_factor(self.refinement) * change
        share, least = np.array(1.0), np.array(self.least)
        if sections is not None:
            share, least = self.share_of_change[sections], self.least_of_sections[sections]
        return np.maximum(share * change, np.maximum(least, floor / self.refinement) * abs(values))

    def deflection_error(
        self, first: Deflection, second: Deflection, measure: Callable[[Deflection], float]
    ) -> float:
        """Returns the error of one measure of the deflection [mm]."""
        value, change = measure(first), measure(second) - measure(first)
        if self.outline is None:
            return max(change_factor(self.refinement) * abs(change), self.least * abs(value))
        coarse, same, fine = (
            measure(mesh.case(self.load_case).totals[0].deflection) for mesh in self.outline.meshes
        )
        error = calibration.OUTLINE_MARGIN * abs(
            fine - same
        ) + calibration.UNEXPLAINED_CHANGE_FACTOR * abs(change - (coarse - same))
        least = max(
            min(abs(change), calibration.MIN_SHARPENED_ERROR * abs(value)),
            calibration.MIN_DEFLECTION_ERROR * abs(value),
        )
        return max(error, least / self.refinement)


def _share_left(outline: OutlineStudy | None, load_case: str, section: Section) -> float:
    """Returns the fraction of a section's change between the meshes that remains as error.

    It is 1, except on an automatic line in a cylinder, where the outline study measures it.
    """
    if outline is None or section.part == "plate" or section.from_user:
        return 1.0

    def stress(mesh: SolvedMesh) -> np.ndarray:
        solved, line = mesh.case(load_case), mesh.lines.index(section)
        states = (solved.primary, solved.totals[0])
        return np.array([state.lines.linear.faces[:, line].ravel() for state in states])

    if not all(section in mesh.lines for mesh in outline.meshes):
        return 1.0
    coarse, same, fine = map(stress, outline.meshes)
    left = abs(fine - same).max(axis=1)
    change = abs(coarse - same).max(axis=1)
    share = calibration.OUTLINE_MARGIN * (left / np.maximum(change, 1e-12)).max()
    return float(np.clip(share, calibration.MIN_REMAINING_CHANGE, 1))
