"""`solve_history` gives what a study gives, and no verdict rests on another history."""

import pytest
from samples import STUDIES

import fe_tubesheet as ft

METAL = {
    "youngs_modulus": 155_000,
    "poissons_ratio": 0.3,
    "design_stress": 80,
    "plasticity": {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 0},
}
TABLES = {
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 30, "outer_diameter": 270, "hole_circle_diameter": 185},
    "material": METAL,
    "support": {"at": "simply_supported_edge"},
}
SHEET = ft.Tubesheet(**TABLES)
CASES = [ft.LoadCase(name="design", tube_side_pressure=2)]
STAGES = [{"load_case": "design"}]
TENSION = {"strains": [0.002]}


def plate(model="esp_anisotropic", sheet=SHEET):
    return ft.mesh(sheet, model, refinement=0.5)


def cell(model="plane_stress", **options):
    return ft.mesh(SHEET.pattern, model, refinement=0.5, **options)


def history_status(*solutions):
    checks = ft.tabulate(solutions, ft.assess(SHEET, solutions)).checks.to_records()
    return {check["status"] for check in checks if check["load_case"] == "history"}


class Rigid(ft.MaterialLaw):
    """It never yields, and so carries any load."""

    modulus = 155_000

    def respond(self, strain, state, hours, temperature):
        return self.modulus * strain, None


def test_a_history_has_the_steps_of_the_same_study():
    analysis = {"models": ["esp_anisotropic"], "limit_pressure": False}
    study = TABLES | {"kind": "tubesheet", "analysis": analysis, "mesh": {"refinement": 0.5}}
    study |= {"load_case": [{"name": "design", "tube_side_pressure": 2}], "history": STAGES}
    lists, history = ft.run(study).lists, ft.solve_history(plate(), STAGES, CASES)
    assert history.deflection == pytest.approx([step["deflection"] for step in lists["history"]])
    assert history.deflection_error == pytest.approx(lists["history_end"][0]["deflection_error"])
    assert ft.tabulate([history]).history.deflection == pytest.approx(history.deflection)
    assert history.to_pyvista()["mises"] == pytest.approx(history.fields["mises"])


def test_a_cells_test_has_the_curve_of_the_same_study():
    settings = {"sweep": {}, "pattern.ligament_efficiency": 0.4, "mesh.refinement": 0.5}
    study = ft.load_study(STUDIES / "esr.toml", settings).points[0].inputs
    curves = ft.run(STUDIES / "esr.toml", settings=settings).lists["curves"]
    mesh = ft.mesh(study.pattern, "plane_stress", refinement=0.5, material=study.material)
    test = ft.solve_history(mesh, relaxation=study.relaxation)
    expected = [record for record in curves if record["test"] == "relaxation"]
    assert test.stress[test.reported] == pytest.approx([record["stress"] for record in expected])
    assert test.errors == pytest.approx([record["stress_error"] for record in expected])
    assert ft.tabulate([test]).curves.time == pytest.approx(study.relaxation.times)


@pytest.mark.filterwarnings("ignore::fe_tubesheet.ResultWarning")
def test_collapse_passes_or_fails_by_the_material_and_stays_open_by_a_users_law():
    heavy = [{"load_case": "design", "factor": 6}]
    assert history_status(ft.solve_history(plate(), STAGES, CASES)) == {"passed"}
    collapsed = ft.solve_history(plate(), heavy, CASES)
    assert (collapsed.collapsed, history_status(collapsed)) == (True, {"failed"})
    carried = ft.solve_history(plate(), heavy, CASES, law=Rigid())
    assert (carried.complete, history_status(carried)) == (True, {"not_assessed"})


def test_one_verdict_takes_one_history():
    first, other = (
        ft.solve_history(plate(), [{"load_case": "design", "factor": factor}], CASES)
        for factor in (1, 0.5)
    )
    with pytest.raises(ft.InputError, match="differs from what is assessed in its history"):
        ft.assess(SHEET, [first, other])


ELASTIC = ft.Material(youngs_modulus=155_000, poissons_ratio=0.3)
REFUSED = {
    "Give the stages": lambda: ft.solve_history(plate(), [], CASES),
    "the load cases are design": lambda: ft.solve_history(plate(), [{"load_case": "x"}], CASES),
    "history.1.hold must be at least 0": lambda: ft.solve_history(
        plate(), [{"load_case": "design", "hold": -1}], CASES
    ),
    "not hybrid_3d": lambda: ft.solve_history(plate("hybrid_3d"), STAGES, CASES),
    "material.creep or a law": lambda: ft.solve_history(
        plate(sheet=ft.Tubesheet(**TABLES | {"material": ELASTIC})), STAGES, CASES
    ),
    "are for a cell": lambda: ft.solve_history(plate(), STAGES, CASES, backend="skfem"),
    "are for a tubesheet": lambda: ft.solve_history(cell(), STAGES, tension=TENSION),
    "a material or a law": lambda: ft.solve_history(cell(), tension=TENSION),
    "needs material.plasticity": lambda: ft.solve_history(cell(material=ELASTIC), tension=TENSION),
    "depends on time": lambda: ft.solve_history(
        cell(), creep={"stress": 9, "times": [1]}, law=Rigid()
    ),
    'whose model is "plane_stress"': lambda: ft.solve_history(
        cell("generalized_plane_strain"), tension=TENSION, law=Rigid(), backend="skfem"
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_wrong_call_is_refused_with_its_cause(message):
    with pytest.raises(ft.InputError, match=message):
        REFUSED[message]()
