"""The model error of an equivalent plate within its range, or of a hybrid's core.

The figures envelop our own 3D results. benchmarks/plates_against_3d.py tries them.
"""

from collections.abc import Collection

import numpy as np

from ... import calibration
from ...analyses.vessel.stresses import ModelStresses
from ...model.methods import MeshModel
from ...model.perforation.layout import has_protruding_holes
from ...model.tubesheet import Tubesheet
from ...rules.papers.rcc_mr import hole_pressure_stress
from ..checks import Name
from ..demands import Demand

WITH_HEAT = (Name.RANGE, Name.PEAK, Name.RATCHET, Name.EFFICIENCY)


def is_closest(model: MeshModel, meshed: Collection[MeshModel]) -> bool:
    """Whether no other of the meshed models has more real holes.

    Only that model needs a margin for the holes that it lacks.
    """
    if model.has_real_holes:
        return model is MeshModel.SOLID or MeshModel.SOLID not in meshed
    return not any(other.has_real_holes for other in meshed)


def outer_band_shortfall(sheet: Tubesheet) -> float:
    """Returns the fraction by which a plate's stress may be low near the zone's edge.

    The real zone has a ragged edge, whose holes have no ligaments on their outer side. So it is
    smaller and stiffer than the plate's round one. Where the rim sets its strain, as heat does, the
    outermost ligaments take more: most of all thin ones, beside a hole that protrudes.
    """
    share = max(
        calibration.OUTER_BAND_INTERCEPT - calibration.OUTER_BAND_SLOPE * sheet.pattern.efficiency,
        calibration.PLATE_MARGIN_IN_LIGAMENTS,
    )
    return calibration.PROTRUDING_HOLE_FACTOR * share if has_protruding_holes(sheet) else share


def _from_holes(stresses: ModelStresses) -> float:
    """Returns the membrane stress that RCC-MR adds for the highest hole pressure [MPa]."""
    if not stresses.model.by_rcc_mr:
        return 0.0
    pressure = max(abs(solved.case.pressure_in_holes) for solved in stresses.mesh.cases)
    return float(hole_pressure_stress(pressure, stresses.sheet.pattern.efficiency)[0])


def _in_core(stresses: ModelStresses, demand: Demand) -> np.ndarray:
    if demand.sections is None:
        return np.zeros_like(demand.values)
    in_core = np.array([section.in_core for section in (*stresses.mesh.zone, *stresses.mesh.lines)])
    return np.where(
        in_core[demand.sections], calibration.PLATE_MARGIN_IN_LIGAMENTS * demand.values, 0.0
    )


def shortfall(stresses: ModelStresses, demand: Demand) -> np.ndarray:
    """Returns how far each of the demand's values may be below that with real holes."""
    if stresses.model.has_real_holes:
        return _in_core(stresses, demand)
    if demand.sections is None:
        return calibration.PLATE_MARGIN_IN_TUBES * demand.values
    sheet, mesh = stresses.sheet, stresses.mesh
    outer, on_lines = outer_band_shortfall(sheet), calibration.PLATE_MARGIN_ON_LINES
    if demand.check in WITH_HEAT and any(solved.case.times for solved in mesh.cases):
        on_lines += outer  # the outermost holes heat the rim sooner than the plate's zone does
    if demand.part != "plate":
        # Away from the plate, a cylinder does not feel the holes.
        near = [mesh.lines[number - len(mesh.zone)].at_junction for number in demand.sections]
        return (on_lines * demand.values + calibration.SWELLING * _from_holes(stresses)) * near
    in_band = (
        mesh.zone_places["radius"]
        > sheet.equivalent_radius - calibration.OUTER_BAND * sheet.pattern.pitch
    )
    in_zone = np.where(
        in_band,
        outer,
        max(outer / calibration.OUTER_TO_INNER_MARGIN, calibration.PLATE_MARGIN_IN_LIGAMENTS),
    )
    shares = np.append(in_zone, np.full(len(mesh.lines), on_lines))
    return shares[demand.sections] * demand.values


def excess(stresses: ModelStresses, demand: Demand) -> np.ndarray | float:
    """Returns how far each value may be above that with real holes [MPa].

    RCC-MR gives the ligaments the share of the hole pressure's load that the rim really takes.
    """
    if demand.sections is None:
        return 0.0
    share = 1.0 if stresses.sheet.support.at == "clamped_edge" else calibration.TAKEN_BY_RIM
    directions = 2 if demand.check is Name.PRINCIPAL_SUM else 1
    in_zone = demand.sections < len(stresses.mesh.zone)
    return in_zone * (share * directions * _from_holes(stresses))
