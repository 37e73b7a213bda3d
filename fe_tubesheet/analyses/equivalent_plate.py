"""The tubesheet as an axisymmetric solid, with an equivalent material for its perforated zone."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..errors import InputError, warn
from ..fem import elasticity
from ..fem.elastic import ElasticBody, ElasticSolution, solve_elastic
from ..fem.field import Field
from ..fem.space import Space
from ..meshing.section import SectionMesh, mesh_section, section_lines
from ..model.options import Linearisation
from ..model.tubesheet import LoadCase, Tubesheet
from ..rules import rcc_mr
from ..stress.linearise import Linearised, linearise
from . import vessel
from .effective import EffectiveConstants, effective_constants
from .size import require_room
from .vessel import Columns, PlateResult

PlateModel = Literal["esp_isotropic", "esp_anisotropic"]
LARGEST_ISOTROPIC_NU = 0.499
FEWEST_HOLES = 19


def require_section_room(sheet: Tubesheet, refinement: float, jobs: int = 1) -> int:
    """Refuses a section that is too large for the machine; returns its expected unknowns."""
    radii, levels = section_lines(sheet, refinement)
    in_plate = (levels >= 0) & (levels <= sheet.plate.thickness)
    walls = sum(
        ((2 * radii >= part.inner_diameter) & (2 * radii <= part.outer_diameter)).sum()
        for part in sheet.cylinders.values()
    )
    cylinders = walls * (~in_plate).sum() / max(len(sheet.cylinders), 1)
    unknowns = round(8 * (len(radii) * in_plate.sum() + cylinders))
    require_room("The equivalent plate", unknowns, solid=False, jobs=jobs)
    return unknowns


def unstable(model: PlateModel, constants: EffectiveConstants, sheet: Tubesheet) -> str | None:
    """Why no solid can have these constants, if that is so."""
    if model == "esp_isotropic":
        if constants.nu > LARGEST_ISOTROPIC_NU:
            return (
                f"esp_isotropic needs ν* below 0.5, as any isotropic solid does, and here it is "
                f"{constants.nu:.3f}. Use esp_anisotropic."
            )
    elif 1 - constants.nu <= (
        2 * sheet.material.poissons_ratio**2 * constants.e_ratio / constants.ez_ratio
    ):
        return "The constants under [effective] describe no stable solid. Check nu and ez_ratio."
    return None


def solve_equivalent_plate(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    model: PlateModel = "esp_anisotropic",
    *,
    constants: EffectiveConstants | None = None,
    linearisation: Linearisation | None = None,
    refinement: float = 1.0,
    error_estimate: bool = True,
) -> list[PlateResult]:
    """A result for each load case, with ligament stresses by RCC-MR and by the modified rule."""
    require_section_room(sheet, refinement)
    constants = constants or effective_constants(sheet)
    if reason := unstable(model, constants, sheet):
        raise InputError(reason)
    _warn_outside_range(sheet)
    options = linearisation or Linearisation()

    def solve(refinement: float) -> list[PlateResult]:
        section = mesh_section(sheet, refinement)
        solution = _solve(sheet, section, cases, model, constants)
        return _assess(sheet, section, solution, cases, model, constants, options)

    return vessel.solve_and_check(sheet, solve, refinement, error_estimate)


def _warn_outside_range(sheet: Tubesheet) -> None:
    if sheet.pattern.layout == "square":
        warn(
            "The RCC-MR rule is not meant for a square pattern. The equivalent plate averages the "
            "pattern's stiffness over all directions: check it against solid_3d."
        )
    if sheet.holes < FEWEST_HOLES:
        warn(f"{sheet.holes} holes are too few to act as an equivalent solid. Use solid_3d.")


def _solve(
    sheet: Tubesheet,
    section: SectionMesh,
    cases: Sequence[LoadCase],
    model: PlateModel,
    constants: EffectiveConstants,
) -> ElasticSolution:
    metal = sheet.material
    space = Space(section.mesh, "axisymmetric")
    equivalent = {"esp_isotropic": constants.isotropic, "esp_anisotropic": constants.anisotropic}
    moduli = [
        elasticity.isotropic(metal.youngs_modulus, metal.poissons_ratio),
        equivalent[model](metal),
    ]
    body = ElasticBody(space, np.array(moduli), section.perforated.astype(int))
    constraints = vessel.supports(sheet, space, section.surfaces)
    constraints.hold(np.flatnonzero(section.mesh.points[:, 0] == 0), 0)
    # This is the pattern's solidity, unless a bore cuts the zone short.
    solidity = 1 - sheet.holes * sheet.pattern.hole_area / (math.pi * sheet.equivalent_radius**2)
    loads = vessel.side_pressures(
        space, section.surfaces, cases, np.where(section.perforated, solidity, 1)
    )
    return solve_elastic(body, constraints, loads)


def _through_thickness(
    section: SectionMesh, solution: ElasticSolution
) -> tuple[np.ndarray, np.ndarray, Linearised]:
    """Radii, whether each is perforated, and the linearised stress there (cases, radii, 6).

    The zone's edge stands twice, once for each material.
    """
    mesh, columns = section.mesh, section.columns
    gauss, weights = np.polynomial.legendre.leggauss(3)
    local = np.array([[across, (up + 1) / 2] for across in (0, 0.5, 1) for up in gauss])
    shape = (len(columns), -1, 3, 3)  # column, layer, across, up
    points = mesh.interpolate(mesh.points, columns.ravel(), local).reshape(*shape, 2)
    stress = solution.stress(columns.ravel(), local)
    stress = stress.reshape(len(stress), *shape, 6).swapaxes(2, 3)
    ends = mesh.points[mesh.cells[columns[0]][:, [0, 3]], 1]
    linear = linearise(
        2 * points[0, :, 0, :, 1].ravel() / ends[-1, 1] - 1,
        (np.diff(ends) * weights).ravel(),
        stress.reshape(len(stress), 3 * len(columns), -1, 6),
    )
    # Transverse shear ripples within a quadratic cell. Its linear part is the accurate one.
    shear = linear.membrane[..., 5].reshape(len(stress), -1, 3)
    smooth = shear @ np.array([[4, 1, -2], [4, 4, 4], [-2, 1, 4]]) / 6
    linear.membrane[..., 5] = smooth.reshape(len(stress), -1)
    linear.membrane[:, 0, 5] = 0  # on the axis
    perforated = section.perforated[columns[:, 0]]
    kept = np.ones((len(columns), 3), dtype=bool)
    kept[:-1, 2] = perforated[:-1] != perforated[1:]
    at = np.flatnonzero(kept)
    radius = points[:, 0, :, 0, 0].ravel()[at]
    return radius, perforated[at // 3], Linearised(linear.membrane[:, at], linear.bending[:, at])


def _ligament_stresses(
    plate: Linearised,
    perforated: np.ndarray,
    case: LoadCase,
    efficiency: float,
    ez_ratio: float,
    constants: EffectiveConstants,
    options: Linearisation,
) -> Columns:
    """Both rules at every radius. In the solid rim the plate's stresses stand as they are."""
    plate = plate.bent(2, options.through_thickness_bending)
    ligament = Linearised(
        rcc_mr.ligament_stress(plate.membrane, efficiency, ez_ratio)
        + rcc_mr.hole_pressure_stress(case.pressure_in_holes, efficiency),
        rcc_mr.ligament_stress(plate.bending, efficiency, ez_ratio),
    )
    by_code = rcc_mr.membrane_plus_bending(plate.faces, efficiency, constants.multiplier)
    kind = options.intensity
    parts = {"membrane": plate.membrane, "bending": plate.bending}
    return {
        "pm": np.where(perforated, ligament.pm(kind), plate.pm(kind)),
        "pm_pb": np.where(perforated, by_code.max(axis=0), plate.pm_pb(kind)),
        "pm_pb_modified": np.where(perforated, ligament.pm_pb(kind), plate.pm_pb(kind)),
    } | {
        f"{part}_{name}": tensor[:, index]
        for part, tensor in parts.items()
        for name, index in (("radial", 0), ("hoop", 1), ("axial", 2), ("shear", 5))
    }


def _assess(
    sheet: Tubesheet,
    section: SectionMesh,
    solution: ElasticSolution,
    cases: Sequence[LoadCase],
    model: PlateModel,
    constants: EffectiveConstants,
    options: Linearisation,
) -> list[PlateResult]:
    mesh, space = section.mesh, solution.body.space
    radius, perforated, linear = _through_thickness(section, solution)
    ez_ratio = constants.e_ratio if model == "esp_isotropic" else constants.ez_ratio
    cell_stress, reactions = solution.cell_stress(), solution.reactions
    results = []
    for i, case in enumerate(cases):
        plate = Linearised(linear.membrane[i], linear.bending[i])
        stresses = _ligament_stresses(
            plate, perforated, case, sheet.pattern.efficiency, ez_ratio, constants, options
        )
        pm, pm_pb = stresses["pm"][perforated], stresses["pm_pb"][perforated]
        displacement = space.nodal(solution.displacements[i])
        deflection, from_bore, curve = vessel.mid_surface(sheet, mesh, displacement[:, 2])
        zone = np.where(perforated, "perforated", "rim")
        results.append(
            PlateResult(
                load_case=case.name,
                model=model,
                dofs=solution.unknowns,
                deflection=deflection,
                deflection_from_bore=from_bore,
                pm=float(pm[0]),
                pm_pb=float(pm_pb[0]),
                pm_pb_modified=float(stresses["pm_pb_modified"][0]),
                pm_max=float(pm.max()),
                pm_max_at=(float(radius[pm.argmax()]), 0.0),
                pm_pb_max=float(pm_pb.max()),
                pm_pb_max_at=(float(radius[pm_pb.argmax()]), 0.0),
                strain_energy=float(solution.strain_energy[i]),
                residual=float(solution.residuals[i]),
                equilibrium_error=vessel.imbalance(
                    reactions[i, section.surfaces.support, 2:].sum(axis=0),
                    vessel.axial_loads(sheet, case)[:, None],
                ),
                lists={"deflections": curve, "radial": {"radius": radius, "zone": zone} | stresses},
                field=Field.averaged(
                    mesh,
                    space.points,
                    solution.body.material,
                    displacement,
                    cell_stress[i],
                    {"perforated": section.perforated},
                    axisymmetric=True,
                ),
                errors={},
            )
        )
    return results
