"""Symmetry, heat and tubes.

The UHX rows compare two independent methods on one thin plate with fine tubes, to which both
apply. They are gasketed unless named otherwise. UHX takes the plate as rigid in its plane, so with
integral cylinders it differs more: by 5% for this plate with a floating head.

The sudden change is of 100 K on one face of a thick plate, with holes too small to matter.
"""

import math
from collections.abc import Iterator

from ..fem.vtu import read_saved_field
from ..study.running.results import Record, Results
from .checks import Comparison, row, run_study, worst
from .rules import THIN_SHEET

STEEL = {
    "youngs_modulus": 2e5,
    "poissons_ratio": 0.3,
    "expansion": 1.2e-5,
    "design_stress": 140,
    "yield_stress": 200,
}
SMALL: Record = {
    "kind": "tubesheet",
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 60, "outer_diameter": 230, "hole_circle_diameter": 125},
    "material": STEEL,
    "channel": {"inner_diameter": 190, "outer_diameter": 230, "length": 100},
    "support": {"at": "channel_end"},
    "analysis": {"models": ["solid_3d"], "error_estimate": False},
    "load_case": [{"name": "pressure", "tube_side_pressure": 10}],
}
HEADLINE = ("deflection", "pm", "pm_pb", "pm_pb_max")
STRAIGHT_TUBES: Record = THIN_SHEET | {
    "material": STEEL,
    "plate": {"thickness": 10, "outer_diameter": 1030, "hole_circle_diameter": 1000},
    "tubes": {"outer_diameter": 3, "wall": 0.003, "length": 6000, "span": 100},
    "channel": {"inner_diameter": 1020, "outer_diameter": 1030},
    "shell": {"inner_diameter": 1020, "outer_diameter": 1030},
    "load_case": [
        {"name": "tube side", "tube_side_pressure": 0.01},
        {"name": "shell side", "shell_side_pressure": 0.01},
        {"name": "hot tubes", "tube_temperature": 21},
    ],
}
_GASKET = {"gasket_diameter": 1020, "bolt_load": 1e4}
_GASKETED = {"channel": _GASKET, "shell": STRAIGHT_TUBES["shell"] | _GASKET}
_JOINT = {"shell.expansion_joint": {"stiffness": 2000, "diameter": 1200}}
EXCHANGERS: dict[str, Record] = {
    "fixed, integral": {"exchanger": "fixed"},
    "fixed": _GASKETED | {"exchanger": "fixed"},
    "fixed, with a joint": _GASKETED | _JOINT | {"exchanger": "fixed"},
    "floating": _GASKETED | {"exchanger": "floating"},
    "floating, sealed outside": _GASKETED | {"exchanger": "floating_externally_sealed"},
    "floating, sealed inside": _GASKETED | {"exchanger": "floating_internally_sealed"},
}


def _symmetry() -> Iterator[Comparison]:
    sector, *others = run_study(
        SMALL, {"sweep.analysis.symmetry": ["auto", "quarter", "none"]}
    ).rows
    for other in others:
        checks = (
            Comparison(name, other[name], sector[name], 0.005, "our 30° sector")
            for name in HEADLINE
        )
        yield worst(f'symmetry = "{other["symmetry"]}"', checks)


def _heat() -> Iterator[Comparison]:
    restrained_stress = 2e5 * 1.2e-5 * 100
    models = ["esp_recovered", "solid_3d"]
    warm = {
        "load_case": [{"name": "warm", "plate_temperature": 120}],
        "analysis.models": models,
        "mesh.refinement": 0.5,
    }
    tubed = {
        "exchanger": "fixed",
        "support": {},
        "shell": SMALL["channel"],
        "tubes": {"outer_diameter": 18, "wall": 2, "length": 1000},
    }
    for found in run_study(SMALL, warm | tubed).rows:
        yield Comparison(
            f"Even heating of a fixed exchanger, {found['model']}, peak over EαΔT",
            found["peak_max"] / restrained_stress,
            0,
            1e-4,
            "free expansion",
            True,
        )
    sudden = {
        "pattern.hole_diameter": 0.3,
        "plate": {"thickness": 200, "outer_diameter": 3000, "hole_circle_diameter": 2500},
        "channel": None,
        "support.at": "simply_supported_edge",
        "material": STEEL
        | {"conductivity": "40 W/(m K)", "density": "8000 kg/m^3", "specific_heat": "500 J/(kg K)"},
        "films": {
            "tube_face": "1e10 W/(m^2 K)",
            "shell_face": "0 W/(m^2 K)",
            "holes": "0 W/(m^2 K)",
        },
        "analysis.models": ["esp_anisotropic"],
        "mesh.refinement": 0.6,
        "load_case": [
            {
                "name": "quench",
                "tube_side_temperature": [[0, 120], [0, 20]],
                "times": ["0.01 s", "10 s"],
            }
        ],
    }
    results = run_study(SMALL, sudden)
    for record, seconds in zip(results.fields, (0.01, 10), strict=True):
        # The plate expands and bends with the mean and the moment of the temperature profile.
        depth = math.sqrt(10 * seconds) / 200
        exact = restrained_stress / 0.7 * (1 - 8 * depth / math.sqrt(math.pi) + 6 * depth**2)
        yield Comparison(
            f"Sudden change, surface stress after {seconds} s",
            _centre_stress(results, record),
            exact,
            0.005,
            "closed form",
        )


def _centre_stress(results: Results, record: Record) -> float:
    field = read_saved_field(results.folder / record["file"])
    return float(field.point_data["stress"][abs(field.points).sum(axis=1).argmin(), 0])


def _tubes() -> Iterator[Comparison]:
    area = math.pi * 0.003 * 2.997
    for name, settings in EXCHANGERS.items():
        rows, checks = run_study(STRAIGHT_TUBES, settings).rows, []
        cases = ["tube side", "shell side"]
        if settings["exchanger"] == "fixed":  # a floating head lets hot tubes grow freely
            cases.append("hot tubes")
        for case in cases:
            rule = row(rows, model="uhx", load_case=case)
            plate = row(rows, model="esp_isotropic", load_case=case)
            largest = max(abs(rule["tube_stress_max"]), abs(rule["tube_stress_min"]))
            for end in ("max", "min"):
                off = (plate[f"tube_load_{end}"] / area - rule[f"tube_stress_{end}"]) / largest
                checks.append(Comparison(f"{case}, {end}", off, 0, 0.05, "UHX", absolute=True))
        yield worst(f"Tube stress's difference over the largest, {name}", checks)


def checks() -> Iterator[Comparison]:
    yield from _symmetry()
    yield from _heat()
    yield from _tubes()
