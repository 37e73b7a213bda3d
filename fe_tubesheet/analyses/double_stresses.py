"""The stresses in a double tubesheet's sheets and tubes, from the coupled plates' solution."""

from dataclasses import dataclass, field

import numpy as np

from ..model.double import DoubleTubesheet
from .coupled_plates import (
    AXIAL,
    BENT,
    BENT_HOOP,
    HOOP,
    RADIAL,
    SHEAR,
    STRAINS,
    CoupledPlates,
    PlatesSolution,
)

# Values along the radius, by the names that docs/double-tubesheet.md gives the list `radial`.
Curves = dict[str, np.ndarray]


@dataclass(frozen=True)
class DoubleResult:
    """The response of a double tubesheet to one load case.

    A stress is the largest magnitude along the radius, unless its name gives a place.

    Attributes:
        load_case: The load case's name.
        sheet1_rim_bending_stress: 6M/h² at the rim of the tube-side sheet [MPa].
        sheet1_centre_radial_stress: N/h at the centre of that sheet [MPa].
        tube_shear_stress: The shear stress at a tube's neutral axis [MPa].
        tube_bending_stress: The bending stress in a tube [MPa].
        tube_axial_stress: The axial stress in a tube [MPa].
        tube_stress_intensity: Tresca's, at a tube's outer fibre or its neutral axis [MPa].
        tube_push: The compressive stress that acts to buckle a tube in its first span [MPa].
        columns: Each sheet's further results, and the tubes' forces, by their column names [MPa,
            mm, N].
        dofs: The number of degrees of freedom.
        residual: The unbalanced forces, relative to the load.
        equilibrium_error: The imbalance of the loads and the reactions, relative to their size.
        radial: Arrays of the displacements, resultants and stresses against `radius` [mm].
        errors: Estimated relative errors, by the result's name. Empty without an estimate.
    """

    load_case: str
    sheet1_rim_bending_stress: float
    sheet1_centre_radial_stress: float
    tube_shear_stress: float
    tube_bending_stress: float
    tube_axial_stress: float
    tube_stress_intensity: float
    tube_push: float  # the stress that would buckle a tube in its first span
    columns: dict[str, float]  # each sheet's further values, and the resultants
    dofs: int
    residual: float
    equilibrium_error: float
    radial: Curves = field(repr=False)
    errors: dict[str, float] = field(default_factory=dict)

    def value(self, name: str) -> float:
        """Returns an attribute, or one of the `columns`, by its name."""
        return self.columns[name] if name in self.columns else getattr(self, name)

    def radius_of_largest(self, name: str) -> float:
        """Returns the radius [mm] at which an array of `radial` has its largest magnitude."""
        return float(self.radial["radius"][abs(self.radial[name]).argmax()])


def _along_radius(values: np.ndarray) -> np.ndarray:
    """Flattens values (elements, samples, ...), taking once the end that two elements share."""
    inner = values[:, :-1].reshape(-1, *values.shape[2:])
    return np.concatenate([inner, values[-1, -1:]])


def _sheet_curves(
    n: int, thickness: float, radius: np.ndarray, strain: np.ndarray, resultants: np.ndarray
) -> Curves:
    """Returns the curves of sheet `n`, from its nine strains and their resultants."""
    membrane = resultants[:, [RADIAL, HOOP]] / thickness
    bending = 6 * resultants[:, [BENT, BENT_HOOP]] / thickness**2
    return {
        f"u{n}": strain[:, HOOP] * radius,
        f"theta{n}": strain[:, BENT_HOOP] * radius,
        f"w{n}": strain[:, AXIAL],
        f"v{n}": -resultants[:, SHEAR],
        f"nr{n}": resultants[:, RADIAL],
        f"mr{n}": resultants[:, BENT],
        f"ntheta{n}": resultants[:, HOOP],
        f"mtheta{n}": resultants[:, BENT_HOOP],
        f"sheet{n}_stress": (abs(membrane) + abs(bending)).max(axis=1),  # at the worse face
    }


def _tube_stresses(
    double: DoubleTubesheet, shear_force: np.ndarray, moment: np.ndarray, axial_force: np.ndarray
) -> Curves:
    section = double.tubes.section
    shear = 2 * abs(shear_force) / section.area  # at a thin tube's neutral axis
    bending = abs(moment) * section.diameter / (2 * section.inertia)
    axial = abs(axial_force) / section.area
    return {
        "tube_shear_stress": shear,
        "tube_bending_stress": bending,
        "tube_axial_stress": axial,
        # Tresca's, at the outer fibre or at the neutral axis.
        "tube_stress_intensity": np.maximum(axial + bending, np.hypot(axial, 2 * shear)),
    }


def _tube_curves(plates: CoupledPlates, elastic_strain: np.ndarray) -> Curves:
    """Returns the forces in each length of tube, and the stresses of the worse length."""
    shear, moment = plates.span.bending.forces(elastic_strain).T
    tension = -plates.span.axial.forces(elastic_strain)[:, 0]
    forces = {"span_shear": shear, "span_moment": moment, "span_force": tension}
    stresses = _tube_stresses(plates.double, shear, moment, tension)
    if plates.gap:
        shear, first, _, second = plates.gap.bending.forces(elastic_strain).T
        tension = plates.gap.axial.forces(elastic_strain)[:, 1]
        forces |= {
            "gap_shear": shear,
            "gap_moment1": first,
            "gap_moment2": second,
            "gap_force": tension,
        }
        in_gap = _tube_stresses(plates.double, shear, np.maximum(abs(first), abs(second)), tension)
        stresses = {name: np.maximum(stresses[name], in_gap[name]) for name in stresses}
    return forces | stresses


def _curves(plates: CoupledPlates, solution: PlatesSolution) -> Curves:
    double, case = plates.double, solution.case
    radius = _along_radius(plates.sample_radii)
    strain = _along_radius(plates.sampled_strain(solution.unknowns))
    elastic_strain = strain - solution.free_strain
    resultants = elastic_strain @ plates.plate_moduli

    curves = {"radius": radius}
    for n, sheet in enumerate(double.sheet, 1):
        rows = slice(STRAINS * (n - 1), STRAINS * n)
        curves |= _sheet_curves(n, sheet.thickness, radius, strain[:, rows], resultants[:, rows])
    curves |= _tube_curves(plates, elastic_strain)
    curves["tube_push"] = double.tubes.section.push(
        case.tube_side_pressure, case.shell_side_pressure, curves["span_force"]
    )
    return curves


def _sheet_columns(n: int, thickness: float, efficiency: float, curves: Curves) -> dict[str, float]:
    stress = curves[f"sheet{n}_stress"].max()
    deflection = curves[f"w{n}"]
    shear = abs(curves[f"v{n}"])
    rim_moment = abs(curves[f"mr{n}"][-1])
    values = {
        "rim_bending_stress": 6 * rim_moment / thickness**2,
        "centre_radial_stress": abs(curves[f"nr{n}"][0]) / thickness,
        "stress": stress,
        "ligament_stress": stress / efficiency,
        "deflection": deflection[abs(deflection).argmax()],
        "shear_stress": shear.max() / (thickness * efficiency),
        "rim_moment": rim_moment,
        "rim_shear": shear[-1],
    }
    return {f"sheet{n}_{name}": float(value) for name, value in values.items()}


def double_result(plates: CoupledPlates, solution: PlatesSolution) -> DoubleResult:
    double = plates.double
    curves = _curves(plates, solution)

    def largest(name: str) -> float:
        return float(abs(curves[name]).max())

    columns: dict[str, float] = {}
    for n, sheet in enumerate(double.sheet, 1):
        columns |= _sheet_columns(n, sheet.thickness, double.pattern.efficiency, curves)
    if plates.gap:
        columns["tube_shear_force"] = largest("gap_shear")
        columns["tube_moment"] = max(largest("gap_moment1"), largest("gap_moment2"))
    return DoubleResult(
        load_case=solution.case.name,
        sheet1_rim_bending_stress=columns.pop("sheet1_rim_bending_stress"),
        sheet1_centre_radial_stress=columns.pop("sheet1_centre_radial_stress"),
        tube_shear_stress=largest("tube_shear_stress"),
        tube_bending_stress=largest("tube_bending_stress"),
        tube_axial_stress=largest("tube_axial_stress"),
        tube_stress_intensity=largest("tube_stress_intensity"),
        tube_push=float(curves["tube_push"].max()),
        columns=columns,
        dofs=plates.size,
        residual=solution.residual,
        equilibrium_error=solution.equilibrium_error,
        radial=curves,
    )
