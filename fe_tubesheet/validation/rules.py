"""Code rules (Celarek and Talaga; ASME UHX; TEMA).

The UHX example's values, in inches and psi, were computed from the transcribed equations by a
second program: no published output was seen. Only the finite-element rows are independent of that
transcription. No rule was checked against a standard's own text.

These printed values of Celarek and Talaga do not follow from their inputs:

- Tables 4 and 6 are labelled configuration b, and use the equations of d. They need A = 1300 and a
  groove of 4, which are not printed. τ in LC2 is 23.38, and not 23.28.
- Table 9: W_A = π b G y is 1,591,000 N, and not 104,694. N_m1 is 2,181,000 N, and its 2,502,000
  would need σm = 21. N_m2 = C N_r follows only from the printed N_r.
- Table 10: U_cz is 25.61, and not 26.61. H_G = 2π G b m P is 291,500 N, and its 22,684 leaves out
  b; so W_op is 3,135,000 N. S is 572,100 N and N_r 3,614,000 N, and not 953,200 and 4,013,000.
- Table 11 lacks inputs, and the conclusion swaps its columns. In Tables 6 and 12, "9" is ν.
"""

import math
from collections.abc import Iterator

from ..study.running.results import Record, Results
from .checks import PSI, Comparison, row, run_example, run_study, worst

TABLE_4 = {
    "μ": 0.2647,
    "ρ": 0.8511,
    "d*": 22.09,
    "p*": 36.85,
    "μ*": 0.4005,
    "E*": 82227.64,
    "ν*": 0.3106,
    "ρs": 1.0787,
    "K": 1.1174,
    "F": 0.1848,
}
TABLE_6 = {
    "LC1": {"M*": -10087.73, "Mp": -3894.83, "Mo": -52905.35, "σ": 97.86, "τ": 8.18},
    "LC2": {"M*": 28822.08, "Mp": 11128.08, "Mo": 151160, "σ": 279.59},
    "LC3": {"M*": 5764.42, "Mp": 2225.62, "Mo": 30231.63, "σ": 55.92, "τ": 4.6756},
}
TABLES_9_AND_10 = {
    ("en13445", "b0"): 26,
    ("en13445", "b"): 12.85,
    ("en13445", "H"): 2843667,
    ("wudt", "Ucz"): 25.61,
    ("wudt", "P"): 2754000,
}
FIXED = {
    "μ*": 0.27111,
    "E*/E": 0.27498,
    "ν*": 0.34036,
    "Xa": 7.01555,
    "Zd": 0.0043297,
    "Zv": 0.020637,
    "Zm": 0.206712,
}
FIXED |= {
    "F": 6.73223,
    "Φ": 9.02362,
    "Q1": -0.058647,
    "QZ1": 3.77819,
    "QZ2": 10.31242,
    "U": 20.62485,
}
FIXED_CASES = {
    "tube side": (-96.973, 181.67, -0.067455, 0.033728, -16286),
    "shell side": (116.8, -515.11, -0.079382, 0.039691, 23084),
    "both sides": (19.826, -333.43, -0.137716, 0.068858, 6798),
}
FIXED_UNITS = {"Pe": PSI, "Q2": 4.4482216, "Q3": 1, "Fm": 1, "σ": PSI}
TEMA: Record = {
    "kind": "tubesheet",
    "pattern": {"layout": "square", "pitch": 25.4, "hole_diameter": 19.05},
    "plate": {"thickness": 50, "outer_diameter": 1500, "hole_circle_diameter": 1300},
    "material": {"youngs_modulus": 2e5, "poissons_ratio": 0.3, "design_stress": 136},
    "tubes": {"outer_diameter": 19.05, "wall": 2},
    "tema": {"factor": 1, "diameter": 1460, "perimeter_diameter": 1260},
    "analysis": {"models": ["tema"]},
    "load_case": [{"name": "design", "tube_side_pressure": 0.56}],
}
THIN_SHEET: Record = TEMA | {
    "exchanger": "u_tube",
    "pattern": {"pitch": 5, "hole_diameter": 3},
    "plate": {"thickness": 20, "outer_diameter": 1100, "hole_circle_diameter": 1000},
    "tubes": {"outer_diameter": 3, "wall": 0.3},
    "effective": {"e_ratio": 0.4, "nu": 0.32},
    "analysis": {"models": ["uhx", "esp_isotropic"], "error_estimate": False},
    "load_case": [{"name": "design", "tube_side_pressure": 0.05, "shell_side_pressure": 0.02}],
}
_GASKET, _WELD = (
    {"gasket_diameter": 1050, "bolt_load": 6e4},
    {"inner_diameter": 1020, "outer_diameter": 1050},
)
SIDES: dict[str, Record] = {
    "a": {"channel": _WELD, "shell": _WELD},
    "b": {"channel": _GASKET | {"bolt_circle_diameter": 1080}, "shell": _WELD},
    "d": {"channel": _GASKET, "shell": _GASKET | {"gasket_diameter": 1070}},
    "e": {"channel": _WELD, "shell": _GASKET | {"bolt_circle_diameter": 1080}},
}


def steps(results: Results, model: str, case: str) -> dict[str, float]:
    """Returns the first value of each symbol on a calculation sheet."""
    return {
        r["symbol"]: r["value"]
        for r in results.lists["calculation"][::-1]
        if (r["model"], r["load_case"]) == (model, case)
    }


def _by_symbol(found: dict[str, float], known: Record, origin: str) -> Iterator[Comparison]:
    return (
        Comparison(symbol, found[symbol], value, 1e-3, origin) for symbol, value in known.items()
    )


def _against_finite_elements() -> Iterator[Comparison]:
    for configuration, sides in SIDES.items():
        results = run_study(THIN_SHEET | sides)
        rule = row(results.rows, model="uhx")
        zone = [r for r in results.lists["radial"] if r["zone"] == "perforated"]
        # A moment is positive where it stretches the tube-side face.
        centre, edge = (-record["bending_radial"] * 20**2 / 6 for record in (zone[0], zone[-1]))
        name = f"Thin U-tube sheet, configuration {configuration}"
        largest = max(abs(centre), abs(edge))
        yield Comparison(
            f"{name}, Mo", rule["moment_centre"], centre, 0.05, "our axisymmetric plate"
        )
        yield Comparison(
            f"{name}, Mp's difference over the larger moment",
            (rule["moment_edge"] - edge) / largest,
            0,
            0.05,
            "our axisymmetric plate",
            True,
        )


def _hemisphere() -> Iterator[Comparison]:
    """Yields a case of equal pressures, where only a sphere's smaller dilation bends the plate."""
    case = {"name": "design", "tube_side_pressure": 0.05, "shell_side_pressure": 0.05}
    sides = {"channel": _WELD | {"head": "hemisphere"}, "shell": _WELD, "load_case": [case]}
    results = run_study(THIN_SHEET | sides)
    yield Comparison(
        "Thin U-tube sheet under a hemisphere, Mo",
        row(results.rows, model="uhx")["moment_centre"],
        -results.lists["radial"][0]["bending_radial"] * 20**2 / 6,
        0.05,
        "our axisymmetric plate",
    )


def _radial_growth() -> Iterator[Comparison]:
    """Yields cases where only the channel's expansion rotates the rim, and so loads the tubes.

    UHX's moment has the factor 1 − ν/2 of dilation under pressure, which heat does not have. A wall
    also deforms locally where it meets the plate. UHX leaves that out, and it grows with the wall's
    thickness.
    """
    steel = TEMA["material"] | {"expansion": 12e-6, "yield_stress": 250}
    tubes = {"outer_diameter": 3, "wall": 0.3, "length": 4000, "span": 100}
    for name, head, bore, wall, thickness, factor in (
        ("10 mm walls", "cylinder", 1020, 10, 30, 1),
        ("10 mm walls and a hemisphere", "hemisphere", 1020, 10, 30, 1),
        ("0.5 mm walls, over 1 − ν/2", "cylinder", 1004, 0.5, 10, 1 - 0.3 / 2),
    ):
        side = {"inner_diameter": bore, "thickness": wall}
        plate = {"thickness": thickness, "outer_diameter": bore + 2 * wall}
        changes = {
            "exchanger": "floating",
            "material": steel,
            "plate": plate | {"hole_circle_diameter": 1000},
            "tubes": tubes,
            "channel": side | {"head": head, "material": steel | {"expansion": 16e-6}},
            "shell": side,
            "load_case": [{"name": "hot", "type": "operating", "plate_temperature": 70}],
        }
        rule, meshed = run_study(THIN_SHEET | changes).rows
        yield Comparison(
            f"Radial growth with {name}, tube stress",
            rule["tube_stress_min"] / factor,
            meshed["tube_load_min"] / (math.pi * 0.3 * 2.7),
            0.05,
            "our axisymmetric plate",
        )


def checks() -> Iterator[Comparison]:
    u_tube = run_example("u_tube")
    yield worst("U-tube, Table 4", _by_symbol(steps(u_tube, "en13445", "LC1"), TABLE_4, "paper"))
    for case, known in TABLE_6.items():
        found = list(_by_symbol(steps(u_tube, "en13445", case), known, "paper"))
        yield Comparison(
            f"U-tube, Table 6, {case}, σ",
            row(u_tube.rows, load_case=case)["bending_stress"],
            known["σ"],
            1e-3,
            "paper",
        )
        yield worst(f"U-tube, Table 6, {case}", found)
    flanged = run_example("flanged_tubesheet")
    for (model, symbol), value in TABLES_9_AND_10.items():
        yield Comparison(
            f"Tables 9 and 10, {model}, {symbol}",
            steps(flanged, model, "design")[symbol],
            value,
            1e-3,
            "paper",
        )
    fixed = run_example("fixed_tubesheet", {"analysis.models": ["uhx"]})
    yield worst(
        "Fixed, constants", _by_symbol(steps(fixed, "uhx", "tube side"), FIXED, "second program")
    )
    for case, values in FIXED_CASES.items():
        in_us = {
            symbol: steps(fixed, "uhx", case)[symbol] / unit for symbol, unit in FIXED_UNITS.items()
        }
        yield worst(
            f"Fixed, {case}",
            _by_symbol(in_us, dict(zip(FIXED_UNITS, values, strict=True)), "second program"),
        )
    (tema,) = run_study(TEMA).rows
    for name, value in (("bending_thickness", 41.79), ("shear_thickness", 6.43)):
        yield Comparison(f"TEMA, {name}", tema[name], value, 1e-3, "a calculation sheet")
    yield from _against_finite_elements()
    yield from _hemisphere()
    yield from _radial_growth()
