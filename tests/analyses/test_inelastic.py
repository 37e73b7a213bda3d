import math
from pathlib import Path

import pytest
from samples import STUDIES, solved

from fe_tubesheet import load_results, load_study

ESR = STUDIES / "esr.toml"
REFUSED = {
    "material.plasticity.plastic_modulus=-1": "plastic_modulus is negative, so the curve softens",
    "material.plasticity={law='table',curve=[[0,100],[0.1,90]]}": "curve softens at point 2",
    "material.plasticity={law='table',curve=[[0.1,100]]}": "must start at a plastic strain of 0",
    "material.plasticity={law='ludwik'}": "needs material.plasticity.yield_stress, material.plast",
    "material.creep.exponent=0.5": "material.creep.exponent must be at least 1",
    "material.creep.b=1": "needs one of material.creep.coefficient and material.creep.b",
    "relaxation.times=[-1]": "relaxation.times.1 must be at least 0",
    "relaxation.times=[10,5]": "relaxation.times must rise",
    "pattern.layout=rotated_square": 'pattern.layout must be "triangular" or "square"',
}


@pytest.mark.parametrize(("setting", "message"), REFUSED.items())
def test_a_bad_law_is_refused_by_name(command, setting, message):
    status, _, err = command("run", ESR, "--set", setting)
    assert (status, message in err) == (2, True)


def test_both_forms_of_nortons_law_are_one():
    creep = (
        load_study(ESR, {"material.creep": {"law": "norton", "b": 0.002, "exponent": 5}})
        .points[0]
        .inputs.material.creep
    )
    assert creep.strain(100.0, 10.0) == pytest.approx(0.002**5 * 100**5 * 10)


def test_the_scaled_law_and_its_cards_have_equation_9s_ratio():
    results = solved("esr", pattern__ligament_efficiency=0.5, mesh__refinement=0.6)
    biaxial, first, slope = 0.52911 * 155000 / (1 - 0.31935), 120 * 0.554375, 8000 * 0.554375
    assert results.lists["curves"][4]["stress_esr"] == pytest.approx(
        (first + slope * 0.01) / (1 + 2 * slope / biaxial), rel=1e-4
    )
    assert results.rows[0]["esr_elastic"] == pytest.approx(biaxial * 0.7 / 155000, rel=1e-3)
    cards = (results.folder / "001-material.inp").read_text().splitlines()
    plastic, creep = (cards[cards.index(name) + 1].split(",") for name in ("*PLASTIC", "*CREEP"))
    assert (float(plastic[0]), float(creep[0])) == pytest.approx(
        (first, 3.125e-14 / 0.554375**5), rel=1e-9
    )


@pytest.mark.parametrize("state", ["plane_stress", "generalized_plane_strain"])
def test_a_square_cell_in_tension_starts_elastic_and_ends_at_hills_limit(state):
    tension = {"strains": [1e-5, 0.02], "stress_ratio": 0}
    results = solved(
        "esr",
        pattern={"layout": "square", "pitch": 25, "ligament_efficiency": 0.2},
        material__plasticity__plastic_modulus=0,
        material__creep=None,
        relaxation=None,
        tension=tension,
        sweep={},
        analysis__state=state,
        mesh__refinement=0.6,
    )
    elastic, limit = (record["stress"] for record in results.lists["curves"])
    if state != "plane_stress":
        assert elastic == pytest.approx(0.3111 * 155000 * 1e-5, rel=2e-3)  # Slot
    # Hill's slip lines for a bar with round notches, whose neck is a quarter of their diameter.
    factor = 1 + 0.226 * 0.2 if state == "plane_stress" else 2 / math.sqrt(3) * 5 * math.log(1.25)
    assert limit == pytest.approx(factor * 0.2 * 120, rel=0.02)


def test_a_tubesheet_past_collapse_keeps_its_last_state(command):
    settings = [
        "material.plasticity.plastic_modulus=0",
        "load_case.1.tube_side_pressure=12",
        "analysis.models=['esp_anisotropic']",
    ]
    status, out, err = command(
        "run", STUDIES / "inelastic_tubesheet.toml", "--out=out", *(f"--set={s}" for s in settings)
    )
    assert (status, "collapses" in out, "the last state in equilibrium is saved" in err) == (
        0,
        True,
        True,
    )
    results = load_results("out")
    (end,), (limit,) = results.lists["history_end"], results.lists["limits"]
    assert end["tube_side_pressure"] == pytest.approx(limit["limit_pressure"], rel=0.02)
    assert any(
        Path("out", field["file"]).exists()
        for field in results.fields
        if field["load_case"] == "history"
    )


def test_a_thin_solid_plate_has_the_classical_limit_pressure():
    results = solved(
        "inelastic_tubesheet",
        pattern__hole_diameter=0.3,
        plate__thickness=6,
        effective={"e_ratio": 1, "nu": 0.3, "esr": 1},
        analysis={"models": ["esp_isotropic"], "limit_pressure": True, "error_estimate": False},
        history=[],
    )
    # Hopkins and Wang's 6.51 M0/R² for a simply supported plate that obeys von Mises.
    assert results.lists["limits"][0]["limit_pressure"] == pytest.approx(
        6.51 * 120 * 6**2 / 4 / 135**2, rel=0.01
    )


def test_an_elastic_history_returns_to_nothing():
    results = solved(
        "inelastic_tubesheet",
        history=[{"load_case": "pressure", "factor": f} for f in (0.1, 0)],
        analysis__limit_pressure=False,
    )
    for row, model in zip(results.rows, ("esp_esr", "solid_3d"), strict=True):
        steps = [step for step in results.lists["history"] if step["model"] == model]
        assert max(step["deflection"] for step in steps) == pytest.approx(
            0.1 * row["deflection"], rel=0.03
        )
        assert math.isclose(steps[-1]["deflection"], 0, abs_tol=1e-8)
