import math

import numpy as np
import pytest
from samples import STUDIES, solved
from scipy import special

from fe_tubesheet.rules.shared.kelvin import Foundation
from fe_tubesheet.validation.checks import PSI
from fe_tubesheet.validation.rules import steps

UHX = {"analysis__models": ["uhx"]}


def test_scaled_kelvin_functions_equal_scipys():
    ber, bei, ber1, bei1 = (f(5.0) for f in (special.ber, special.bei, special.berp, special.beip))
    za = bei1 * (ber - 0.7 * bei1 / 5) - ber1 * (bei + 0.7 * ber1 / 5)
    found = Foundation.of(5, 0.3)
    assert (math.exp(found.log_za), found.zm) == pytest.approx((za, (ber1**2 + bei1**2) / (5 * za)))


@pytest.mark.parametrize("xa", [100, 2000])
def test_a_huge_plate_tends_to_the_beam_on_a_foundation(xa):
    found = Foundation.of(xa, 0.3)
    assert np.isfinite([found.zd, found.zw, found.qm, found.qv]).all()
    assert (found.zd[-1] * xa**3, found.zv * xa**2, found.zm * xa) == pytest.approx(
        (2**0.5, 1, 2**0.5), rel=0.01
    )


def test_a_very_thin_fixed_sheet_runs():
    results = solved("fixed_tubesheet", **UHX, plate__thickness="0.03 in")
    assert results.rows[0]["xa"] > 100
    assert all(math.isfinite(row["utilisation"]) for row in results.rows)


def test_design_pressures_make_the_standard_cases():
    results = solved("fixed_tubesheet", **UHX, design__shell_side_vacuum=0.1)
    assert len(results.rows) == 7
    assert steps(results, "uhx", "tube side")["Ps"] == -0.1
    assert steps(results, "uhx", "thermal")["γ"] == pytest.approx(-9e-6 * 10 * 237.25 * 25.4)


@pytest.mark.parametrize(
    ("name", "model", "limit"),
    [
        ("u_tube", "en13445", 2 * 150),
        ("u_tube", "tema", 150),
        ("fixed_tubesheet", "uhx", 1.5 * 15800 * PSI),
        ("flanged_tubesheet", "wudt", 156.7),  # the cold allowable, as bolt-up governs
    ],
)
def test_required_thickness_and_allowed_pressure_reach_the_codes_limit(name, model, limit):
    case = {"name": "only", "tube_side_pressure": 1.5}
    common = {"analysis__models": [model], "design": None}
    (row,) = solved(name, **common, load_case=[case]).rows
    (thinned,) = solved(
        name, **common, load_case=[case], plate__thickness=row["required_thickness"]
    ).rows
    (pressed,) = solved(
        name, **common, load_case=[case | {"tube_side_pressure": row["allowed_pressure"]}]
    ).rows
    for found in (thinned, pressed):
        assert (found["bending_stress"], found["utilisation"]) == pytest.approx((limit, 1), 1e-5)


def test_temas_sizes_are_those_worked_by_hand():
    """T = (F G/3) √(P/(η S)), plus 6 mm of corrosion and the 4 mm groove."""
    case = {"name": "only", "tube_side_pressure": 1.5}
    (row,) = solved("u_tube", analysis__models=["tema"], load_case=[case]).rows
    lever, eta = 1.25 * 1255 / 3, 1 - 0.907 / (34 / 25) ** 2
    assert row["required_thickness"] == pytest.approx(lever * math.sqrt(1.5 / (eta * 150)) + 10)
    assert row["allowed_pressure"] == pytest.approx(eta * 150 * ((100 - 10) / lever) ** 2)


@pytest.mark.parametrize(
    ("exchanger", "share"), [("u_tube", 0.8), ("fixed", 0.8), ("floating", 0.85)]
)
def test_shear_thickness_is_table_1s(exchanger, share):
    results = solved("u_tube", exchanger=exchanger)
    assert results.rows[1]["shear_thickness"] == pytest.approx(
        1163.4 * 2 / (4 * 9 / 34 * share * 150)
    )
    assert (
        (results.rows[1]["bending_stress"] is None)
        == ("shear alone" in str(results.warnings))
        == (exchanger != "u_tube")
    )


def test_the_flanges_thickness_is_table_12s():
    en, wudt = solved("flanged_tubesheet").rows
    shape = math.pi * 1504.3 * (1.3 + 0.7 * (1504.3 / 1660) ** 2)
    assert en["thickness_flange"] == pytest.approx(
        math.sqrt(12 / shape * (2843667 + 291483) * 42.85 / 140), rel=1e-4
    )
    load = 1.4 * (2756259 + 1.5 * 572103)
    assert wudt["thickness_flange"] == pytest.approx(
        math.sqrt(2 * load * 138 / (math.pi * 1594 * 156.7)), rel=1e-4
    )
    assert (wudt["thickness_bundle"], wudt["thickness_outside"]) == pytest.approx(
        (20, 54 * math.sqrt(1.6 / 140))
    )


def test_an_efficiency_outside_the_curves_warns():
    assert "hold for μ* from 0.1 to 0.6" in str(solved("u_tube", pattern__pitch=70).warnings)


def test_every_missing_key_is_listed_at_once(command):
    settings = [
        "analysis.models=['uhx','wudt']",
        "material={youngs_modulus=2e5, poissons_ratio=0.3}",
    ]
    status, _, err = command("check", STUDIES / "pfbr.toml", *(f"--set={s}" for s in settings))
    assert status == 2
    assert all(
        key in err
        for key in ("exchanger", "material.design_stress", "tubes.wall", "wudt.seating_stress")
    )


def test_the_sheet_says_where_its_equations_are_from(command):
    _, out, _ = command(
        "run", STUDIES / "fixed_tubesheet.toml", "--set=analysis.models=['uhx']", "--out=out"
    )
    with open("out/report.html", encoding="utf-8") as file:
        page = file.read()
    assert "checked against the standard" in " ".join(out.split())
    assert all(
        text in page for text in ("Calculation sheet", "(Zd + Q1 Zw) Xa⁴/2", "23,084", "Cell E*/E")
    )
    assert "EN 13445" not in page


@pytest.mark.parametrize("key", ["flange_bore", "hub_thickness", "bolt_hole_diameter"])
def test_a_flange_with_no_arm_or_no_metal_is_refused(command, key):
    status, _, err = command("run", STUDIES / "flanged_tubesheet.toml", f"--set=wudt.{key}=5000")
    assert (status, f"wudt.{key}" in err) == (2, True)


@pytest.mark.parametrize("history", [[[0, 20], [1, 400]], [[0, 20], [0.5, 400], [1, 20]]])
def test_a_transient_takes_the_design_stress_at_its_hottest(history):
    results = solved(
        "u_tube",
        material__by_temperature={"temperature": [20, 400], "design_stress": [150, 75]},
        load_case=[
            {"name": "up", "shell_side_pressure": 1, "tube_side_temperature": history, "times": [1]}
        ],
    )
    assert steps(results, "en13445", "up")["S"] == 75
