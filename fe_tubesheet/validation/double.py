"""Double tubesheet (Soler, 1977), in psi.

"Second code" is a separate program with 1D elements, with Fn = 3.5 and the tubes' bores as holes.
The tests also solve the twelve first-order equations by collocation.

- The paper gives neither Fn, nor the holes' area, nor the sheets' shear modulus. Ours are chosen on
  mechanics, and are in the page on [double tubesheets](double-tubesheet.md).
- Its equations 10, 12 and 40 are misprinted: K = E h/(1 − ν²), h³ and 6M/h².
- It says that one sheet alone has 10.9 times the bending stress. That does not follow from its
  inputs: with the shell-side tubes kept, the factor is 1.06.
"""

from collections.abc import Iterator

from .checks import PSI, Comparison, row, run_example

COLUMNS = (
    "sheet1_rim_bending_stress",
    "tube_shear_stress",
    "tube_bending_stress",
    "sheet1_centre_radial_stress",
)
PAPER = (1848, 6776, 3924, 168)
SECOND_CODE = {"section": (1821, 6562, 3618, 163), "slope": (1784, 6142, 3555, 166)}
THERMAL_SHEAR = {"clamped": 25170, "pinned": 9850}
# One clamped plate of radius 500 and thickness 50 under unit pressure, with negligible tubes.
ALONE = {
    "radius": 500,
    "sheet": [
        {
            "thickness": 50,
            "material": {"youngs_modulus": 2e5, "poissons_ratio": 0.3},
            "effective": {"e_ratio": 1, "nu": 0.3},
        }
    ],
    "tubes.material.youngs_modulus": 1e-6,
    "load_case": [{"name": "pressure", "shell_side_pressure": -1}],
}


def checks() -> Iterator[Comparison]:
    sweep = {"tube_ends": list(SECOND_CODE), "edge": list(THERMAL_SHEAR)}
    rows = run_example("double_gap_sweep", {"sweep": sweep, "gap": "0.5 in"}).rows
    for ends, values in SECOND_CODE.items():
        found = row(rows, tube_ends=ends, edge="clamped", load_case="pressure")
        for name, printed, value in zip(COLUMNS, PAPER, values, strict=True):
            if ends == "section":
                yield Comparison(name, found[name] / PSI, printed, 0.1, "paper")
            yield Comparison(
                f"{name}, tube_ends = {ends}", found[name] / PSI, value, 0.005, "second code"
            )
    for edge, value in THERMAL_SHEAR.items():
        found = row(rows, tube_ends="slope", edge=edge, load_case="thermal")
        yield Comparison(
            f"Thermal tube shear, {edge}, tube_ends = slope",
            found["tube_shear_stress"] / PSI,
            value,
            0.005,
            "second code",
        )

    (alone,) = run_example("double_gap_sweep", {"sweep": {}, "gap": 1} | ALONE).rows
    pressure = 1 - 0.9068997 * 0.8**2
    rigidity = 2e5 * 50**3 / (12 * 0.91)
    exact = pressure * (500**4 / (64 * rigidity) + 500**2 / (4 * 5 / 6 * 2e5 / 2.6 * 50))
    yield Comparison(
        "One plate without tubes, deflection in mm",
        alone["sheet1_deflection"],
        exact,
        1e-3,
        "Mindlin's closed form",
    )
    yield Comparison(
        "One plate without tubes, rim stress in MPa",
        alone[COLUMNS[0]],
        0.75 * pressure * 100,
        1e-3,
        "Mindlin's closed form",
    )
    large = run_example(
        "double_gap_sweep",
        {"sweep": {}, "gap": "0.1 in", "radius": "200 in", "analysis.error_estimate": True},
    )
    error = max(found[f"{name}_error"] for found in large.rows for name in COLUMNS)
    yield Comparison(
        "Radius 200 in and gap 0.1 in, largest estimated error",
        error,
        0,
        0.005,
        "second mesh",
        absolute=True,
    )
