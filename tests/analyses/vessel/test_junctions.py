"""Fillets, hubs and relief grooves: their peaks, their lines and their loads."""

import math

import numpy as np
import pytest
from calculix import deflections
from samples import COOLED, PRESSED, PRESSURE, ROOT, TRANSIENT, sheet, study

from fe_tubesheet import export, run, solve_equivalent_plate
from fe_tubesheet.analyses.vessel.loads.heating import _films
from fe_tubesheet.analyses.vessel.perforated_plate import sector_vessel
from fe_tubesheet.analyses.vessel.results.lines import Lines
from fe_tubesheet.analyses.vessel.states import solve_model
from fe_tubesheet.meshing.sector import SectorSizing
from fe_tubesheet.model.loading.loads import LoadCase
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.options import Assessment
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.pipeline.mesh_settings import MeshSettings

FILLET = ROOT / "tests" / "data" / "fillet.toml"
# Of that study as a solid plate, by NGSolve in curved elements of orders 4 to 6.
TRESCA, MISES, DEFLECTION = 157.7, 144.4, 0.2290
SHAPED = {
    "channel": {
        "outer_diameter": 220,
        "fillet_radius": 10,
        "outer_fillet_radius": 6,
        "hub": {"thickness": 30, "length": 50},
    },
    "shell": {"relief_groove": {"radius": 8, "depth": 12}},
}
PLATE = {"models": ["esp_recovered"], "error_estimate": False}


def plate_model(model, cases, refinement=0.4):
    mesh_settings = MeshSettings(model, Assessment(), "auto", refinement, False)
    return mesh_settings.model(MeshModel.RECOVERED_PLATE, cases, Condition.NEW)


def test_a_fillets_peak_agrees_with_ngsolve_in_both_models():
    results = run(FILLET, settings={"analysis.error_estimate": False})
    assert [spot["place"] for spot in results.lists["hot_spots"]] == ["channel fillet"] * 2
    for spot, row in zip(results.lists["hot_spots"], results.rows, strict=True):
        assert spot["peak"] == pytest.approx(TRESCA, rel=0.01)
        assert math.hypot(math.hypot(spot["x"], spot["y"]) - 235, spot["z"] + 15) == pytest.approx(
            15
        )
        assert row["deflection"] == pytest.approx(DEFLECTION, rel=0.01)
        assert row["equilibrium_error"] < 1e-4


def test_the_estimate_covers_the_error_and_the_report_shows_the_peak(command):
    settings = ['analysis.models=["esp_recovered"]', 'analysis.intensity="mises"']
    results = run(
        FILLET, settings={"analysis": {"models": ["esp_recovered"], "intensity": "mises"}}
    )
    (spot,) = results.lists["hot_spots"]
    assert abs(spot["peak"] / MISES - 1) < spot["peak_error"] < 0.03
    settings += ["mesh.refinement=0.3", "analysis.error_estimate=false", "plate.outer_diameter=600"]
    _, out, _ = command("run", FILLET, "--out=out", *(f"--set={each}" for each in settings))
    assert "channel fillet" in out
    assert "no peak: the channel outer corner" in " ".join(out.split())


def test_a_sharp_corner_says_that_it_has_no_peak():
    results = run(study(analysis=PLATE | {"limits": {"peak": 5}}, mesh={"refinement": 0.2}))
    assert any("peak is not checked there" in warning for warning in results.warnings)
    spots = results.lists["hot_spots"]
    # The shell's outside is flush with the plate's edge, and so has no corner.
    assert [s["place"] for s in spots] == ["channel corner", "channel outer corner", "shell corner"]
    assert all(spot["peak"] is None and "no peak" in spot["note"] for spot in spots)


def test_lines_stand_at_the_toes_and_through_the_groove():
    (result,) = solve_equivalent_plate(
        sheet(**SHAPED), [PRESSURE], refinement=0.3, error_estimate=False
    )
    lines = result.lists["lines"]
    middles = {
        name: (x, z) for name, x, z in zip(lines["line"], lines["x"], lines["z"], strict=True)
    }
    outer_toe = 125 + 6 * math.tan(math.atan(50 / 15) / 2)
    expected = {
        "channel at the plate": ((95 + 122) / 2, -10),
        "channel at the hub's end": (102.5, -50),
        "plate at the channel": (85, 30),
        "rim outside the channel": (outer_toe, 30),
        "plate at the shell's relief groove": (147, 24),
        "shell beside its relief groove": (160, 56),
    }
    for name, middle in expected.items():
        assert middles[name] == pytest.approx(middle, abs=1e-3)


def test_the_line_under_a_groove_carries_the_plates_shear():
    """The pressure inside the line's radius crosses what the groove leaves of the plate."""
    model = sheet(channel={"relief_groove": {"radius": 8, "depth": 20}})
    case = LoadCase(name="pressed", tube_side_pressure=10)
    (stresses,) = solve_model([plate_model(model, [case])], 0.5, False)
    mesh = stresses.mesh
    line = [each.name for each in mesh.lines].index("plate at the channel's relief groove")
    force = 10 * (math.pi * 87**2 - model.holes.areas.sum())
    shear = mesh.cases[0].primary.lines.linear.membrane[line, 5]
    assert abs(shear) == pytest.approx(force / (2 * math.pi * 87 * 40), rel=0.01)


def test_a_thin_wall_keeps_its_lines_in_3d():
    """Its cells are far thinner than the sag of their curved sides."""
    model = sheet(
        channel={"inner_diameter": 300, "outer_diameter": 301, "fillet_radius": 2}, shell=None
    )
    lines = Lines(sector_vessel(SectorSizing(model, 0.3)), Assessment())
    assert not lines.lost


def test_a_transient_keeps_each_fillets_tensors_at_fixed_points_of_its_lines():
    model, case = sheet(**SHAPED, **TRANSIENT), LoadCase(**COOLED)
    (stresses,) = solve_model([plate_model(model, [case])], 0.25, False)
    mesh = stresses.mesh
    spot = next(spot for spot in mesh.hot_spots if spot.place == "channel fillet")
    totals = [state.lines.total for state in mesh.cases[0].totals]
    tied = {mesh.lines[number].name for number in totals[0].section[spot.points]}
    assert {"channel at the plate", "plate at the channel"} <= tied
    assert all(np.array_equal(total.section, totals[0].section) for total in totals)
    # A cooled surface is pulled round the hoop, by less than if it were wholly held.
    hoop = np.max([total.stress[spot.points, 1] for total in totals], axis=0)
    assert 30 < hoop.min() < hoop.max() < 200000 * 1.2e-5 * 100 / 0.7


def test_the_films_cover_the_curved_surfaces():
    films = dict.fromkeys(("tube_face", "shell_face"), "1000 W/(m^2 K)") | {"holes": "0 W/(m^2 K)"}
    model = sheet(**SHAPED, material=TRANSIENT["material"], films=films)
    case = LoadCase(name="hot", tube_side_temperature=100, shell_side_temperature=20)
    wetted = _films(plate_model(model, [case]).meshed(model, 0.3).vessel, case)
    areas = {side: 1e3 * sum(part[1].sum() for part in parts) for side, parts in wetted.items()}
    holes, turn = model.holes.areas.sum(), 2 * math.pi
    fillet = turn * (85 + 20 / math.pi) * 5 * math.pi  # Pappus's rule
    assert areas["channel"] == pytest.approx(
        math.pi * 85**2 - holes + fillet + turn * 95 * 90, 1e-4
    )
    groove = turn * 147 * (8 * math.pi + 2 * 4)
    assert areas["shell"] == pytest.approx(
        math.pi * 139**2 - holes + groove + turn * 155 * 100, 1e-4
    )


def test_an_elastic_history_follows_the_elastic_model():
    tables = study(
        **SHAPED,
        material={"plasticity": {"law": "bilinear", "yield_stress": 900, "plastic_modulus": 2e4}},
        analysis={"models": ["esp_isotropic"], "error_estimate": False, "limit_pressure": False},
        mesh={"refinement": 0.3},
    )
    tables["load_case"][0]["hole_pressure"] = 0  # which only one of the two plates would feel
    results = run(tables | {"history": [{"load_case": "pressure", "steps": 1}]})
    (end,) = results.lists["history_end"]
    assert end["deflection"] == pytest.approx(results.rows[0]["deflection"], rel=0.01)


def test_calculix_agrees_on_the_exported_junctions(tmp_path, program):
    tables = study(
        **SHAPED,
        material={"expansion": 1.2e-5},
        analysis={"models": ["solid_3d"], "error_estimate": False},
        mesh={"refinement": 0.3},
    )
    tables["load_case"] = [
        PRESSED | {"shell_side_pressure": 3, "plate_temperature": 80, "channel_temperature": 60}
    ]
    (row,) = run(tables).rows
    export(tables, tmp_path / "deck.inp")
    assert row["equilibrium_error"] < 1e-4
    assert deflections(tmp_path, program("ccx"))[-1] == pytest.approx(row["deflection"], rel=1e-3)
