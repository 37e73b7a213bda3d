"""The reactions of a vessel against the loads on its exact geometry."""

import math

import numpy as np

from ....meshing.ligament_graph import CLOSE
from ....model.loading.loads import LoadCase
from ..model import Vessel


def _sideways_loads(vessel: Vessel, case: LoadCase) -> np.ndarray:
    """Returns the horizontal forces on a sector [N], shape (loads, 2).

    Pressure in a cylinder pushes as it would on the mirror planes that it spans.
    """
    assert vessel.solid
    sector, plan = vessel.sector, vessel.solid.plan
    loads = []
    for name, areas in vessel.solid.fluid_areas.items():
        loads.append(case.pressure(name) * (areas @ sector.inward))
    spans = vessel.solid.hole_sections
    for angle, inward in zip(sector.angles, sector.inward, strict=True):
        along = plan.graph.centres @ [math.cos(angle), math.sin(angle)]
        cut = (abs(plan.graph.centres @ inward) < CLOSE) & ~plan.core_holes
        share = np.select([along > CLOSE, along > -CLOSE], [1, 0.5])
        loads.append(case.pressure_in_holes * (spans * cut * share).sum() * inward)
    return np.array(loads)


def equilibrium_error(
    vessel: Vessel,
    case: LoadCase,
    axial: np.ndarray,
    displacement: np.ndarray,
    reactions: np.ndarray,
    scale: float,
) -> float:
    """Returns the worse of the axial and sideways imbalances, relative to their loads.

    Heat alone has no such loads, and its reactions are measured against the force `scale`.
    """
    copies, held = vessel.sector.copies, vessel.surfaces.support
    reaction = reactions[held, 2].sum()
    if springs := vessel.body.springs:
        reaction -= springs.total_force(displacement)
    errors = [abs(copies * reaction + axial.sum()) / (max(abs(axial).sum(), scale) or 1)]
    if vessel.solid and vessel.sector.mirrors:
        loads = _sideways_loads(vessel, case)
        sideways = reactions[np.union1d(held, np.concatenate(vessel.solid.mirrors)), :2].sum(axis=0)
        size = max(np.linalg.norm(loads, axis=1).sum(), scale, abs(axial).sum() / copies)
        errors.append(np.linalg.norm(sideways + loads.sum(axis=0)) / (size or 1))
    return float(max(errors))
