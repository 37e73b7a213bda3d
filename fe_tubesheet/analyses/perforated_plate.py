"""The tubesheet in 3D: a symmetric sector with its real holes."""

import logging
import math
from collections.abc import Sequence

import numpy as np

from ..fem import elasticity
from ..fem.elastic import ElasticBody, ElasticSolution, solve_elastic
from ..fem.field import Field
from ..fem.space import Space
from ..meshing.lattice import CLOSE, plane_distances
from ..meshing.sector import SectorMesh, expected_unknowns, mesh_sector
from ..model.options import Linearisation
from ..model.tubesheet import LoadCase, Tubesheet
from . import ligaments, vessel
from .accuracy import second_refinement
from .size import require_room
from .vessel import PlateResult

log = logging.getLogger(__name__)


def require_sector_room(
    sheet: Tubesheet, refinement: float, error_estimate: bool, jobs: int = 1
) -> int:
    """Refuses a sector that is too large for the machine; returns its expected unknowns."""
    finest = max(refinement, second_refinement(refinement)) if error_estimate else refinement
    what = f"The 3D model of {sheet.holes:,} holes"
    if finest > refinement:
        what += ", on the finer mesh that analysis.error_estimate asks for"
    require_room(what, expected_unknowns(sheet, finest), solid=True, jobs=jobs)
    return expected_unknowns(sheet, refinement)


def solve_perforated_plate(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    *,
    linearisation: Linearisation | None = None,
    refinement: float = 1.0,
    error_estimate: bool = True,
) -> list[PlateResult]:
    """A result for each load case, with every ligament linearised."""
    require_sector_room(sheet, refinement, error_estimate)

    def solve(refinement: float) -> list[PlateResult]:
        log.info("solid_3d: %s holes at refinement %g", f"{sheet.holes:,}", refinement)
        sector = mesh_sector(sheet, refinement)
        solution = _solve(sheet, sector, cases)
        log.debug("linearising %d ligaments", len(sector.lattice.ends))
        return _assess(sheet, sector, solution, cases, linearisation or Linearisation())

    return vessel.solve_and_check(sheet, solve, refinement, error_estimate)


def _solve(sheet: Tubesheet, sector: SectorMesh, cases: Sequence[LoadCase]) -> ElasticSolution:
    metal = sheet.material
    space = Space(sector.mesh, "solid")
    moduli = elasticity.isotropic(metal.youngs_modulus, metal.poissons_ratio)
    constraints = vessel.supports(sheet, space, sector.surfaces)
    constraints.mirror(sector.mirrors[0], 0)
    constraints.mirror(sector.mirrors[1], sheet.pattern.sector_angle)
    loads = vessel.side_pressures(space, sector.surfaces, cases)
    loads += np.multiply.outer([c.pressure_in_holes for c in cases], space.pressure(sector.holes))
    return solve_elastic(ElasticBody.uniform(space, moduli), constraints, loads)


def _exact_loads(sheet: Tubesheet, sector: SectorMesh, case: LoadCase) -> np.ndarray:
    """The resultants of the pressures on the sector, from its true geometry; shape (loads, 3)."""
    angle = sheet.pattern.sector_angle
    inward = np.array([[0, 1, 0], [math.sin(angle), -math.cos(angle), 0]])  # from each mirror
    loads = [[0, 0, force * angle / (2 * math.pi)] for force in vessel.axial_loads(sheet, case)]
    # Pressure in a cylinder pushes as it would on the part of each mirror plane that it spans.
    pressures = {"channel": case.tube_side_pressure, "shell": case.shell_side_pressure}
    for name, cylinder in sheet.cylinders.items():
        span = cylinder.length * cylinder.inner_diameter / 2
        loads.append(list(pressures[name] * span * inward.sum(axis=0)))
    cut_holes = (abs(plane_distances(sector.lattice.holes, angle)) < CLOSE).sum(axis=0) - 0.5
    span = sheet.pattern.diameter * sheet.plate.thickness
    return np.array([*loads, case.pressure_in_holes * span * cut_holes @ inward])


def _equilibrium_error(sector: SectorMesh, reactions: np.ndarray, loads: np.ndarray) -> float:
    """The worse of the axial and the in-plane balance."""
    held = np.union1d(sector.surfaces.support, np.concatenate(sector.mirrors))
    axial = reactions[sector.surfaces.support, 2:].sum(axis=0)
    errors = [
        vessel.imbalance(reaction, load)
        for reaction, load in (
            (axial, loads[:, 2:]),
            (reactions[held, :2].sum(axis=0), loads[:, :2]),
        )
        if load.any()
    ]
    return max(errors, default=0.0)


def _assess(
    sheet: Tubesheet,
    sector: SectorMesh,
    solution: ElasticSolution,
    cases: Sequence[LoadCase],
    options: Linearisation,
) -> list[PlateResult]:
    mesh, space = sector.mesh, solution.body.space
    planes = ligaments.ligament_planes(sector.lattice, sheet.plate.thickness)
    cell_stress, reactions = solution.cell_stress(), solution.reactions
    on_planes = ligaments.assess_planes(sector.lattice, planes, solution, options)
    on_lines = ligaments.assess_lines(sector, planes, cell_stress, options)
    results = []
    for i, case in enumerate(cases):
        pm, pm_pb = on_planes[i]["pm"], on_planes[i]["pm_pb"]
        displacement = space.nodal(solution.displacements[i])
        deflection, from_bore, curve = vessel.mid_surface(sheet, mesh, displacement[:, 2])
        results.append(
            PlateResult(
                load_case=case.name,
                model="solid_3d",
                dofs=solution.unknowns,
                deflection=deflection,
                deflection_from_bore=from_bore,
                pm=float(pm[0]),
                pm_pb=float(pm_pb[0]),
                pm_max=float(pm.max()),
                pm_max_at=tuple(planes.middles[pm.argmax()].tolist()),
                pm_pb_max=float(pm_pb.max()),
                pm_pb_max_at=tuple(planes.middles[pm_pb.argmax()].tolist()),
                governing_ligament=int(pm_pb.argmax()) + 1,
                strain_energy=float(solution.strain_energy[i]) * 2 * sheet.pattern.neighbours,
                residual=float(solution.residuals[i]),
                equilibrium_error=_equilibrium_error(
                    sector, reactions[i], _exact_loads(sheet, sector, case)
                ),
                lists={
                    "deflections": curve,
                    "ligaments": on_planes[i],
                    "ligament_lines": on_lines[i],
                },
                field=Field.averaged(
                    mesh,
                    space.points,
                    solution.body.material,
                    displacement,
                    cell_stress[i],
                    ligaments.paint(sector, planes, on_planes[i]),
                    sector_angle=180 / sheet.pattern.neighbours,
                ),
                errors={},
            )
        )
    return results
