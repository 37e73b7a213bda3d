"""Fatigue on solved models: a fillet, a hole in closed form, and a plate against 3D."""

import numpy as np
import pytest
import pyvista as pv
from samples import ROOT, study

from fe_tubesheet import load_study, run

CURVE = {"design_stress": 160, "fatigue": {"curve": "carbon_steel"}}
ON_OFF = [{"name": "on and off", "states": ["no load", "pressure"], "count": 1e5}]


def of(records, **labels):
    return [r for r in records if all(r.get(key) == value for key, value in labels.items())]


def test_a_fillets_salt_is_half_its_mises_stress_and_can_be_redone_by_hand(command):
    settings = {"material.fatigue": CURVE["fatigue"], "cycle": ON_OFF}
    settings["analysis.models"] = ["esp_recovered"]
    results = run(ROOT / "tests/data/fillet.toml", "out", settings=settings)
    (fillet,) = of(results.lists["fatigue"], place="channel fillet")
    assert fillet["salt"] == pytest.approx(144.4 / 2, rel=0.01)  # NGSolve's
    assert results.verdict["status"] == "meets"

    states = of(results.lists["fatigue_history"], place="channel fillet")
    (pair,) = of(results.lists["fatigue_pairs"], place="channel fillet")
    assert [state["state"] for state in states] == ["no load", "pressure"]
    assert states[1]["mises"] / 2 == pytest.approx(pair["salt"])
    y = np.log10(28300 * pair["salt"] / 2e5) ** 2
    life = (38.1309 - 60.1705 * y + 25.0352 * y**2) / (
        1 + 1.80224 * y - 4.68904 * y**2 + 2.26536 * y**3
    )
    assert fillet["usage"] == pytest.approx(1e5 / 10**life)

    page = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "fatigue of the plate, at channel fillet. Its pairs" in page
    shown = pv.read(results.folder / results.fields[0]["file"]).cell_data["usage"]
    assert np.nanmax(shown) == pytest.approx(max(r["usage"] for r in results.lists["fatigue"]))
    assert "usage" in command("view", "out", "--list")[1]


def test_the_plates_salt_at_each_hole_is_that_of_3d_two_pitches_inside_the_edge():
    def salts(layout, *models):
        tables = study(
            pattern={"layout": layout},
            plate={"hole_circle_diameter": 300, "outer_diameter": 420},
            channel={"inner_diameter": 350, "outer_diameter": 420},
            shell=None,
            material=CURVE,
            cycle=ON_OFF,
            analysis={"models": list(models), "error_estimate": False},
            mesh={"refinement": 0.8},
        )
        results = run(tables)
        holes = load_study(tables).points[0].inputs.holes
        inner = holes.centres[holes.radii <= 150 - 2 * 30]
        found = []
        for model in models:
            records = [r for r in of(results.lists["fatigue"], model=model) if r["ligament"]]
            places = np.array([[r["x"], r["y"]] for r in records])
            beside = np.linalg.norm(inner[:, None] - places, axis=2) < 16
            found.append((beside * [r["salt"] for r in records]).max(axis=1)[beside.any(axis=1)])
        return found

    plate, solid = salts("triangular", "esp_recovered", "solid_3d")
    assert len(solid) > 4 and plate == pytest.approx(solid, rel=0.05)
    (rotated,) = salts("rotated_triangular", "solid_3d")
    assert np.sort(rotated) == pytest.approx(np.sort(solid), rel=0.005)


def test_a_pass_grooves_corners_and_a_cladding_are_not_passed_over():
    cladding = {"thickness": 3, "material": {"youngs_modulus": 190000, "poissons_ratio": 0.3}}
    tables = study(
        plate={"pass_groove": {"depth": 8, "width": 10}, "cladding": cladding},
        drilling={"lanes": [{"between_centres": 40}]},
        shell=None,
        material=CURVE | {"fatigue": CURVE["fatigue"] | {"groove_factor": 30}},
        cycle=ON_OFF,
        analysis={"models": ["solid_3d"], "error_estimate": False},
        mesh={"refinement": 0.4},
    )
    results = run(tables)
    (check,) = of(results.checks, check="fatigue", part="plate")
    (pair,) = of(results.lists["fatigue_pairs"], part="plate")
    assert (check["place"], pair["kf"]) == ("pass groove", 30)
    assert pair["salt"] == pytest.approx(30 * pair["total_range"] / 2)
    (left,) = of(results.checks, check="fatigue of the cladding")
    assert left["status"] == "not_assessed"

    tables["analysis"] = {"models": ["esp_recovered"]}
    tables |= {"plate": tables["plate"] | {"cladding": None}, "drilling": {}}
    (check,) = of(run(tables).checks, check="fatigue", part="plate")
    assert check["status"] == "out_of_range" and "no pass groove" in check["reason"]
