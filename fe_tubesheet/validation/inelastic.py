"""Plasticity, creep and the effective stress ratio (Kasahara et al., SMiRT 19).

The cell is triangular, in plane stress and equi-biaxial, with the constants of `studies/esr.toml`.
The CalculiX relaxations took 60 implicit steps to each time, and stand up to about 1% high. The
cylinder has radii of 100 and 200, in plane strain.

- The paper's equation 5 needs the area √3 P/2, as its equation 1 has.
- Its material constants were in figures, so ours are illustrative.
- That the ESR is the same for every law is an approximation. At h/P = 0.2, equation 9 gives 0.222.
  The cell gives 0.200 elastically, and 0.215 and 0.152 for creep exponents of 5 and 1.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..analyses.cell.esr import steady_ratio
from ..analyses.cell.specimen import CellSpecimen, holds
from ..fem.field import average
from ..fem.nonlinear.inelastic import InelasticBody, Loading
from ..fem.nonlinear.law import MaterialState
from ..fem.nonlinear.mises import MisesLaw
from ..fem.nonlinear.stepping import Leg, follow
from ..model.materials.creep import Creep
from ..model.materials.plasticity import Plasticity
from ..model.perforation.pattern import Pattern
from .checks import Comparison, run_example, worst
from .shapes import thick_cylinder

CURVES = {
    ("tension", 0.5): (24.10, 58.57, 72.04, 80.10, 101.05),
    ("tension", 0.25): (11.10, 27.72, 34.75, 39.15, 48.98),
    ("relaxation", 0.5): (48.20, 28.00, 16.28, 9.19),
    ("relaxation", 0.25): (22.21, 13.65, 7.97, 4.50),
}
STEADY = {  # for exponents of 1, 3, 5 and 8
    0.2: (0.1517, 0.2054, 0.2151, 0.2184),
    0.3: (0.2378, 0.3084, 0.3226, 0.3287),
    0.5: (0.4602, 0.5372, 0.5537, 0.5623),
    0.7: (0.7377, 0.7818, 0.7913, 0.7968),
}
ELASTIC = MisesLaw(155000, 0.3)
NORTON = Creep(law="norton", coefficient=3.125e-14, exponent=5)


def _perfect(stress: float) -> Plasticity:
    return Plasticity(law="bilinear", yield_stress=stress, plastic_modulus=0)


def _pl2() -> np.ndarray:
    law = MisesLaw(250000, 0.25, _perfect(5), plane_stress=True)
    state = MaterialState.virgin(1)
    strain = np.zeros((1, 6))
    for axis, sign in np.repeat([(0, 1), (1, 1), (0, -1), (1, -1)], 20, axis=0):
        strain[0, axis] += sign * 2.5e-6
        response = law.respond(strain, state, 0)
        state = response.state
    return response.stress[0, :2]


def _closed_forms() -> Iterator[Comparison]:
    constraints, pressure = thick_cylinder()
    body = InelasticBody(constraints, [replace(ELASTIC, creep=NORTON)])
    *_, last = follow(body, [Leg(Loading(200 * pressure)), Leg(Loading(200 * pressure), 5)])
    mesh = body.space.mesh
    hoop = average(mesh.elements, mesh.to_nodes(body.stress(last.state)))[:, 1]
    for name, node, exact in (("bore", np.argmin, 130.385), ("outside", np.argmax, 250.385)):
        yield Comparison(
            f"Steady creep of a cylinder, hoop stress, {name}",
            hoop[node(mesh.points[:, 0])],
            exact,
            0.005,
            "closed form",
        )
    hours = holds([10, 1000])
    curve = CellSpecimen.solid(replace(ELASTIC, creep=NORTON, plane_stress=True), 0).strained(
        [1e-3] * 3, hours
    )
    for time, stress in zip((10, 1000), curve.stress[curve.reported][1:], strict=True):
        exact = (155.0**-4 + 4 * 155000 * 3.125e-14 * time) ** -0.25
        yield Comparison(f"Relaxation of a bar, {time} h", stress, exact, 0.005, "closed form")


def checks() -> Iterator[Comparison]:
    for name, result, reference in zip(("σxx", "σyy"), _pl2(), (-3.3494, -5.7473), strict=True):
        yield Comparison(f"PL2, {name} at the end", result, reference, 1e-4, "NAFEMS R0049")
    yield from _closed_forms()
    curves = run_example("esr", {"sweep.pattern.ligament_efficiency": [0.5, 0.25]}).lists["curves"]
    for (test, efficiency), values in CURVES.items():
        found = [r for r in curves if (r["test"], r["ligament_efficiency"]) == (test, efficiency)]
        tolerance = 0.005 if test == "tension" else 0.02
        yield worst(
            f"Cell, {test}, h/P = {efficiency}",
            (
                Comparison(
                    f"strain {r['strain']:g}, {r['time']:g} h",
                    r["stress"],
                    value,
                    tolerance,
                    "CalculiX",
                )
                for r, value in zip(found, values, strict=True)
            ),
        )
    for efficiency, ratios in STEADY.items():
        pattern = Pattern(pitch=25, ligament_efficiency=efficiency)
        law = replace(ELASTIC, plane_stress=True)
        yield worst(
            f"Steady-creep ESR, h/P = {efficiency}",
            (
                Comparison(
                    f"exponent {m}", steady_ratio(pattern, law, m, 1), ratio, 0.01, "NGSolve"
                )
                for m, ratio in zip((1, 3, 5, 8), ratios, strict=True)
            ),
        )
