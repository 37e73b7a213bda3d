"""The steps give a study's verdict, and never a better one."""

import pytest
from samples import ROOT, STUDIES

import fe_tubesheet as ft

pytestmark = pytest.mark.filterwarnings("ignore::fe_tubesheet.ResultWarning")

METAL = {"youngs_modulus": 200000, "poissons_ratio": 0.3, "design_stress": 140, "yield_stress": 240}
KEYS = {
    "exchanger": "u_tube",
    "pattern": {"pitch": 25, "hole_diameter": 19},
    "plate": {"thickness": 60, "outer_diameter": 400, "hole_circle_diameter": 230},
    "material": METAL,
    "tubes": {"outer_diameter": 19, "wall": 2, "material": METAL},
    "channel": {"inner_diameter": 290, "thickness": 15},
    "shell": {"inner_diameter": 290, "thickness": 12},
}
SHEET = ft.Tubesheet(**KEYS)
CORRODING = ft.Tubesheet(**KEYS | {"plate": KEYS["plate"] | {"corrosion_tube_side": 3}})
CASE = {"name": "design", "tube_side_pressure": 3}
DESIGN = ft.LoadCase(**CASE)


def plate(sheet=SHEET, cases=(DESIGN,), **options):
    return ft.solve(ft.mesh(sheet, "esp_recovered"), cases, **options)


@pytest.mark.parametrize("name", ["beu_489_4", "aes_337_2", "nen_489_3"])
def test_the_steps_give_what_a_run_gives(name):
    settings = {"analysis.models": ["uhx", "esp_recovered"]}
    study = ft.load_study(ROOT / f"tests/everyday/{name}.toml", settings)
    sheet, results = study.points[0].inputs, ft.run(study)
    solution = plate(sheet, ft.required_cases(sheet))
    verdict = ft.assess(sheet, [solution], rules=["uhx"])
    tables = ft.tabulate([solution], verdict)
    assert verdict.status == results.verdict["status"]
    assert verdict.utilisation == pytest.approx(results.verdict["utilisation"], rel=1e-5)
    assert list(tables.checks.status) == [check["status"] for check in results.checks]
    assert tables.ligaments.pm_pb == pytest.approx(results.tables.ligaments.pm_pb, rel=1e-5)


def test_a_condition_that_was_not_solved_stays_open():
    assert ft.assess(CORRODING, [plate(CORRODING)]).status == "incomplete"
    whole = plate(CORRODING, ft.required_cases(CORRODING, [DESIGN]))
    assert ft.assess(CORRODING, [whole]).status == "meets"


def test_a_load_case_that_was_not_solved_stays_open():
    solution, other = plate(), ft.LoadCase(name="other", shell_side_pressure=1)
    assert ft.assess(SHEET, [solution]).status == "meets"
    assert ft.assess(SHEET, [solution], cases=[other]).status == "incomplete"


def test_a_load_case_that_was_meshed_for_and_not_solved_stays_open():
    heavier = ft.LoadCase(name="heavier", tube_side_pressure=30)
    mesh = ft.mesh(SHEET, "esp_recovered", cases=[DESIGN, heavier])
    assert ft.assess(SHEET, [ft.solve(mesh, [DESIGN])]).status != "meets"


@pytest.mark.parametrize(
    "analysis",
    [
        {"models": ["esp_recovered"], "limits": {"pm_pb": 0.3}},
        {"models": ["esp_recovered"], "junction_bending": "secondary", "intensity": "mises"},
        {"models": ["tema", "esp_recovered"]},
    ],
)
def test_a_studys_sheet_brings_its_limits_and_its_rules(analysis):
    tables = {"kind": "tubesheet", "analysis": analysis, "load_case": [CASE]} | KEYS
    sheet, results = ft.load_study(tables).points[0].inputs, ft.run(tables)
    verdict = ft.assess(sheet, [ft.solve(ft.mesh(sheet, "esp_recovered"))])
    found = [check.utilisation for check in verdict.checks]
    assert found == pytest.approx([check["utilisation"] for check in results.checks], rel=1e-5)


def test_meshes_with_different_limits_are_refused_unless_one_is_chosen():
    strict = {"limits": {"pm_pb": 0.3}}
    both = [plate(), ft.solve(ft.mesh(SHEET, "esp_recovered", assessment=strict), [DESIGN])]
    with pytest.raises(ft.InputError, match="differ in their assessment"):
        ft.assess(SHEET, both)
    assert ft.assess(SHEET, both, assessment=strict).status == "fails"


def test_load_cases_may_be_tables_or_required_cases():
    for cases in ([CASE], DESIGN, ft.required_cases(CORRODING, [CASE])):
        assert ft.assess(CORRODING, rules=["uhx"], cases=cases).utilisation == pytest.approx(
            ft.assess(CORRODING, rules=["uhx"], cases=[DESIGN]).utilisation
        )


def hot_study():
    design = {"tube_side_pressure": 3, "shell_side_pressure": 1, "temperature": 400}
    return ft.load_study({"kind": "tubesheet", "design": design} | KEYS)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ft.assess(hot_study().points[0].inputs, design_temperature=20), "its own design"),
        (lambda: ft.assess(SHEET, cases=[DESIGN], design_temperature=-500), "-273"),
        (lambda: ft.assess(SHEET, cases=[DESIGN], design_temperature=float("nan")), "finite"),
        (lambda: ft.assess(hot_study()), "takes a Tubesheet"),
        (lambda: plate(cases=[CASE | {"rear": {"plate_temperature": 300}}]), "two tubesheets"),
        (lambda: plate(SHEET.model_copy(update={"thickness": 20})), "did not validate thickness"),
        (lambda: ft.size(SHEET), "a file or a mapping"),
    ],
)
def test_what_a_study_would_refuse_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_no_check_passes_without_an_error_estimate():
    assert ft.assess(SHEET, [plate(error_estimate=False)]).status == "incomplete"


def test_an_elastic_solution_serves_another_allowable():
    solution = plate()
    weaker = ft.Tubesheet(**KEYS | {"material": METAL | {"design_stress": 14}})
    assert ft.assess(weaker, [solution]).status == "fails"


def test_the_solution_of_another_sheet_or_load_is_refused():
    solution = plate()
    thinner = ft.Tubesheet(**KEYS | {"plate": KEYS["plate"] | {"thickness": 20}})
    with pytest.raises(ft.InputError, match="in its plate"):
        ft.assess(thinner, [solution])
    with pytest.raises(ft.InputError, match="both named"):
        ft.assess(SHEET, [solution], cases=[ft.LoadCase(name="design", tube_side_pressure=30)])
    with pytest.raises(ft.InputError, match="not that of these solutions"):
        ft.tabulate([plate()], ft.assess(SHEET, [solution]))


def test_the_inelastic_steps_give_what_a_run_gives():
    cycles = [{"name": "start", "states": ["no load", "design"], "count": 100}]
    analysis = {"models": ["esp_recovered"], "limit_pressure": True, "shakedown": True}
    study = {"load_case": [CASE], "cycle": cycles}
    results = ft.run(
        {"kind": "tubesheet", "analysis": analysis, "mesh": {"refinement": 0.6}} | KEYS | study
    )
    mesh = ft.mesh(SHEET, "esp_recovered", cases=[DESIGN], refinement=0.6)
    limit, shakedown = ft.solve_limit(mesh), ft.solve_shakedown(mesh, cycles=cycles)
    assert [limit["design"].pressure] == pytest.approx(results.tables.limits.limit_pressure, 1e-4)
    assert [shakedown["start"].factor] == pytest.approx(results.tables.shakedown.factor, 1e-4)
    verdict = ft.assess(SHEET, [ft.solve(mesh), limit, shakedown])
    assert [check.status for check in verdict.checks] == list(results.tables.checks.status)
    with pytest.raises(ft.InputError, match="in its cycles"):
        ft.assess(SHEET, [shakedown], cycles=[cycles[0] | {"name": "another"}])


def test_size_returns_the_least_thickness_that_meets():
    study = STUDIES / "u_tube.toml"
    sized = ft.size(study, "plate.thickness", step=2)
    statuses = [
        ft.run(study, settings={"plate.thickness": sized.value - less}).verdict["status"]
        for less in (0, 2)
    ]
    assert (statuses, sized.unit) == (["meets", "fails"], "mm")


def test_verify_returns_its_comparisons():
    verified = ft.verify("double")
    assert verified.passed
    assert verified.comparisons
    with pytest.raises(ft.InputError, match="no group"):
        ft.verify(["nothing"])
