"""A cladding conducts and expands by its own properties, and is not counted for strength."""

import numpy as np
import pytest
from calculix import deflections
from samples import PRESSED, THERMAL, sheet, study

from fe_tubesheet import InputError, LoadCase, export, run, solve_equivalent_plate

BASE, CLAD = 10.0, 2.0  # thicknesses
STAINLESS = {"youngs_modulus": 150000, "poissons_ratio": 0.3, "expansion": 1.8e-5}
CLADDING = {"thickness": 5, "material": STAINLESS}


def quick(*models, **more):
    analysis = {"models": list(models), "error_estimate": False} | more
    return {"analysis": analysis, "mesh": {"refinement": 0.4}}


def disc(side, material):
    """Free, with holes that are too small to matter."""
    cladding = {"thickness": CLAD, "material": material, "side": side}
    return {
        "pattern": {"hole_diameter": 1},
        "plate": {"thickness": BASE, "outer_diameter": 600, "cladding": cladding},
        "material": THERMAL,
        "channel": None,
        "shell": None,
        "support": {"at": "none"},
    }


@pytest.mark.parametrize(("model", "side"), [("esp_recovered", "shell"), ("solid_3d", "tube")])
def test_a_clad_plate_curls_as_a_bimetal_strip(model, side):
    """Timoshenko, J. Opt. Soc. Am. 11 (1925), 233. A plate has E/(1 − ν) in place of E."""
    hot = {"name": "hot", "plate_temperature": 120}
    (row,) = run(study(**quick(model), **disc(side, STAINLESS), load_case=[hot])).rows
    m, n, depth = CLAD / BASE, 150 / 200, BASE + CLAD
    curvature = 6 * 0.6e-5 * 100 * (1 + m) ** 2
    curvature /= depth * (3 * (1 + m) ** 2 + (1 + m * n) * (m**2 + 1 / (m * n)))
    towards_cladding = 1 if side == "shell" else -1
    assert row["deflection"] == pytest.approx(towards_cladding * curvature * 300**2 / 2, rel=0.01)
    force = curvature * (200000 * BASE**3 + 150000 * CLAD**3) / (6 * depth)
    at_bond = (force / BASE + 200000 * BASE * curvature / 2) / 0.7
    assert row["p_q_max"] == pytest.approx(at_bond / (29 / 30), rel=0.03)  # in a ligament
    assert row["pm_pb_max"] == 0


def test_a_cladding_is_one_more_resistance_to_heat():
    films = dict.fromkeys(("tube_face", "shell_face"), "5000 W/(m^2 K)") | {"holes": "0 W/(m^2 K)"}
    case = LoadCase(name="hot", tube_side_temperature=220, shell_side_temperature=20)

    def solve(metal):
        model = sheet(**disc("tube", metal), films=films)
        return solve_equivalent_plate(model, [case], refinement=0.3, error_estimate=False)[0]

    field = solve(STAINLESS | {"conductivity": "10 W/(m K)"}).fields[None]
    resistances = np.array([1 / 5000, CLAD / 1e3 / 10, BASE / 1e3 / 40, 1 / 5000])
    expected = 220 - 200 * np.cumsum(resistances) / resistances.sum()
    for z, temperature in zip((-CLAD, 0, BASE), expected, strict=False):
        on_axis = np.linalg.norm(field.points - [0, 0, z], axis=1).argmin()
        assert field.point_data["temperature"][on_axis] == pytest.approx(temperature, abs=0.1)
    with pytest.raises(InputError, match=r"plate.cladding.material.conductivity"):
        solve(STAINLESS)


def test_the_base_metal_alone_has_the_primary_stress_and_the_limit_pressure():
    tables = study(
        **quick("esp_recovered", limit_pressure=True),
        material={"yield_stress": 240},
        channel=None,
        shell=None,
        support={"at": "simply_supported_edge"},
    )
    tables["mesh"]["refinement"] = 0.2
    bare = run(tables)
    clad = run(tables | {"plate": tables["plate"] | {"cladding": CLADDING}})
    for column in ("pm_max", "pm_pb_max"):
        assert clad.rows[0][column] == pytest.approx(bare.rows[0][column], rel=1e-6)
    limits = [results.lists["limits"][0]["limit_pressure"] for results in (bare, clad)]
    assert limits[1] == pytest.approx(limits[0], rel=1e-6)
    assert clad.rows[0]["deflection"] < 0.95 * bare.rows[0]["deflection"]


def test_calculix_agrees_on_a_clad_plate_with_a_fillet_and_a_pass_groove(tmp_path, program):
    tables = study(
        **quick("solid_3d"),
        plate={"cladding": CLADDING, "pass_groove": {"depth": 6, "width": 10}},
        drilling={"lanes": [{"width": 20}]},
        channel={"fillet_radius": 8},
        shell=None,
        material={"expansion": 1.2e-5},
        load_case=[PRESSED | {"plate_temperature": 80}],
    )
    tables["mesh"]["refinement"] = 0.3
    (row,) = run(tables).rows
    export(tables, tmp_path / "deck.inp")
    assert row["equilibrium_error"] < 1e-4
    assert deflections(tmp_path, program("ccx"))[-1] == pytest.approx(row["deflection"], rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"plate": {"cladding": CLADDING | {"thickness": 70}}}, "plate.cladding.thickness"),
        ({"plate": {"cladding": CLADDING}, "channel": {"length": 8}}, "channel.length must be"),
    ],
)
def test_a_cladding_that_cannot_be_is_refused(tables, message):
    with pytest.raises(ValueError, match=message):
        sheet(**tables)


@pytest.mark.parametrize("limit_pressure", [None, True])
def test_a_history_needs_the_base_metals_own_limit_pressure(limit_pressure):
    law = {"law": "bilinear", "yield_stress": 240, "plastic_modulus": 2000}
    tables = study(
        **quick("esp_isotropic", limit_pressure=limit_pressure),
        plate={"cladding": CLADDING},
        material={"plasticity": law, "design_stress": 160},
        channel=None,
        shell=None,
        support={"at": "simply_supported_edge"},
        history=[{"load_case": "pressure", "steps": 1}],
    )
    tables["mesh"]["refinement"] = 0.2
    open_places = [c["place"] for c in run(tables).checks if c["status"] == "not_assessed"]
    assert ("plate.cladding" in open_places) == (limit_pressure is None)
