"""Every shipped study runs from the command line, coarsely if it must, and gives a known number."""

import math

import pytest
from samples import STUDIES, undeclared_columns

from fe_tubesheet import load_results, run
from fe_tubesheet.validation.checks import PSI

COARSE = "mesh.refinement=0.5"
HALF = "pattern.ligament_efficiency=0.5"


def first(column, listed=None, at=0):
    return lambda results: (results.lists[listed] if listed else results.rows)[at][column]


def ratio(column, listed=None, at=(0, 1)):
    return lambda results: (
        first(column, listed, at[0])(results) / first(column, listed, at[1])(results)
    )


def of_rear(records):
    return [r for r in records if (r["sheet"], r["load_case"]) == ("rear", "tube side")]


def channel_membrane(results):
    wanted = ("channel away from the plate", "tube side")
    return next(r["pm"] for r in results.lists["lines"] if (r["line"], r["load_case"]) == wanted)


# Settings, a number from the results, its value from outside them, and the tolerance.
SHIPPED = {
    "ligament_sweep": ([HALF], first("e_ratio", at=3), 0.63, 1e-3),  # Slot
    "bending_sweep": ([HALF], first("d_ratio"), 0.5992, 5e-3),  # NGSolve
    "laned_cell": ([COARSE], first("d_ratio_soler_hill", at=1), 0.412, 2e-3),  # equation 6, by hand
    "bend_tests": (
        [COARSE],
        lambda r: r.rows[8]["deflection_ratio"] / r.rows[8]["e_ratio"],
        1,
        0.01,
    ),  # the cell
    "condenser_strip": (
        [],
        first("d_ratio", "zones", 2),
        0.1825,
        0.02,
    ),  # NGSolve, at t/P = 1 and ν = 0.3
    "esr": ([HALF, COARSE], first("esr_creep"), 0.5537, 0.01),  # NGSolve
    "esr_ludwik": ([HALF, COARSE], first("esr_yield"), 0.5544, 0.06),  # Kasahara's fit
    "esr_table": ([COARSE], first("esr_yield"), 0.3271, 0.06),
    "esr_blackburn": (["creep.stress=65", COARSE], first("esr_creep"), 0.5544, 0.06),
    "cyclic_plate": ([HALF, COARSE, "cycle.cycles=1"], ratio("strain_range"), 1, 0.1),  # each other
    "inelastic_tubesheet": ([COARSE], ratio("limit_pressure", "limits"), 1, 0.1),
    "creep_fatigue": (
        [COARSE, "repeat.computed=1"],
        ratio("strain_range", "creep_fatigue_cycles", at=(1, 3)),
        1,
        0.1,
    ),  # plate and 3D
    "datasheet": (
        ["analysis.models=[uhx]"],
        lambda r: max(c["value"] for c in r.checks if c["check"] == "hoop stress"),
        150 * PSI * (23.25 + 2 * 0.125 + 0.25) / (2 * 0.25),
        1e-6,
    ),  # p Dm/2t of the corroded shell
    "double_tubesheet": ([], first("tube_shear_stress"), 6776 * PSI, 0.1),  # the paper
    "double_gap_sweep": ([], first("tube_shear_stress", at=4), 6776 * PSI, 0.1),
    "u_tube": ([], first("bending_stress", at=1), 279.59, 1e-3),
    "flanged_tubesheet": ([], first("end_force"), 2843667, 1e-3),
    "fixed_tubesheet": ([COARSE], ratio("deflection", at=(1, 2)), 1, 0.03),  # plate and 3D
    "two_pass": ([COARSE], ratio("deflection", at=(2, 3)), 1, 0.1),
    "floating_head": (
        ["mesh.refinement=0.3"],
        lambda r: sum(tube["load"] * tube["copies"] for tube in of_rear(r.lists["tubes"])),
        97 * 2.0 * math.pi * (19.05 / 2 - 2.11) ** 2,
        1e-3,
    ),  # statics: the tubes hold the floating head against the pressure on their bores
    "feedwater_heater": (
        ["analysis.models=[esp_recovered]", COARSE],
        channel_membrane,
        10 * (130 + 146) / 2 / 16,
        0.02,
    ),  # p Dm/2t
    "mixed_holes": ([COARSE], first("deflection"), 0.1284, 0.02),  # CalculiX, at refinement 0.8
    "oil_cooler": (
        ["analysis.models=[uhx]"],
        first("effective_efficiency"),
        0.3208,
        1e-3,
    ),  # by hand
    "pfbr": ([COARSE], first("pm_pb", at=2), 194.3, 0.04),  # the paper
    "pfbr_transient": ([COARSE], ratio("p_q_max", at=(2, 3)), 1, 0.15),  # plate and hybrid
}


@pytest.mark.parametrize("name", sorted(path.stem for path in STUDIES.glob("*.toml")))
def test_a_shipped_study_runs(command, name):
    settings, read, expected, tolerance = SHIPPED[name]
    assert command("new", name)[0] == 0
    status, _, err = command(
        "run",
        f"{name}.toml",
        "--jobs=1",
        *(f"--set={s}" for s in ("analysis.error_estimate=false", *settings)),
    )
    assert status == 0, err
    results = load_results(f"results/{name}")
    assert read(results) == pytest.approx(expected, rel=tolerance)
    assert undeclared_columns(results) == set()


@pytest.mark.parametrize(
    ("name", "settings", "status"),
    [
        ("u_tube", {}, "meets"),
        ("flanged_tubesheet", {}, "meets"),
        ("condenser_strip", {}, "meets"),
        ("mixed_holes", {}, "meets"),
        ("two_pass", {"mesh.refinement": 0.7}, "meets"),
        ("pfbr_transient", {"analysis.models": ["esp_recovered"]}, "meets"),
        ("pfbr", {}, "meets"),
        ("floating_head", {}, "meets"),
        ("feedwater_heater", {}, "meets"),
        ("double_tubesheet", {}, "fails"),
        ("fixed_tubesheet", {"analysis.models": ["uhx", "esp_recovered"]}, "fails"),
    ],
)
def test_a_shipped_design_ends_in_a_verdict(name, settings, status):
    results = run(STUDIES / f"{name}.toml", settings=settings)
    assert results.verdict["status"] == status
    assert undeclared_columns(results) == set()
