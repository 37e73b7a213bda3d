"""Passes at their own temperatures, against closed forms and other solvers."""

import meshio
import numpy as np
import pytest
from calculix import deflections
from samples import FILMS, THERMAL, study

from fe_tubesheet import export, run

pytestmark = pytest.mark.filterwarnings("ignore::fe_tubesheet.errors.ResultWarning")

NO_FILM = "0 W/(m^2 K)"
PASSES = [{"name": "Inlet", "contains": [0, 40]}, {"name": "Outlet", "contains": [0, -40]}]
UNEQUAL = {"name": "run", "pass_temperatures": {"Inlet": 120, "Outlet": 260}}
TUBES = {"outer_diameter": 18, "wall": 1, "length": 20000}


def two_passes(*cases, refinement=0.3, models=("solid_3d",), **changes):
    usual = {
        "pattern": {"layout": "square"},
        "plate": {"hole_circle_diameter": 90, "outer_diameter": 160, "thickness": 30},
        "channel": None,
        "shell": None,
        "support": {"at": "simply_supported_edge"},
        "drilling": {"lanes": [{"width": 30}], "passes": PASSES},
        "material": THERMAL,
        "films": FILMS,
        "mesh": {"refinement": refinement},
        "analysis": {"models": list(models), "error_estimate": False},
    }
    return study(**usual | changes) | {"load_case": list(cases)}


def temperatures(results, number=0):
    field = meshio.read(results.folder / results.fields[number]["file"])
    return field.points, field.point_data["temperature"]


def test_a_thin_plate_between_two_passes_agrees_with_ngsolve():
    """Conduction and plane stress in curved elements of order 6 gave 173.4 MPa and 155.6 °C."""
    results = run(
        two_passes(
            UNEQUAL,
            refinement=0.4,
            plate={"thickness": 4, "outer_diameter": 300, "hole_circle_diameter": 220},
            films={"tube_face": NO_FILM, "shell_face": NO_FILM, "holes": "5000 W/(m^2 K)"},
        )
    )
    assert results.rows[0]["symmetry"] == "half"
    assert results.rows[0]["peak_max"] == pytest.approx(173.4, rel=0.03)
    points, found = temperatures(results)
    on_axis = np.flatnonzero((abs(points[:, 0]) < 1e-6) & (points[:, 2] == 0))
    on_axis = on_axis[np.argsort(points[on_axis, 1])]
    assert np.interp(15, points[on_axis, 1], found[on_axis]) == pytest.approx(155.6, abs=0.5)


def test_the_face_is_wetted_up_to_the_middle_of_the_lane():
    """A thin plate with a film on one face is a fin, whose two halves meet at their mean."""
    films = {"tube_face": "1000 W/(m^2 K)", "shell_face": NO_FILM, "holes": NO_FILM}
    results = run(
        two_passes(
            UNEQUAL,
            refinement=0.5,
            pattern={"layout": "square", "hole_diameter": 3},
            plate={"hole_circle_diameter": 90, "outer_diameter": 160, "thickness": 3},
            drilling={"lanes": [{"width": 30, "offset": 4}], "passes": PASSES},
            films=films,
        )
    )
    points, found = temperatures(results)
    near = (abs(points[:, 0]) < 30) & (abs(points[:, 1]) < 20) & (points[:, 2] == 1.5)
    beside, decay = points[near, 1] - 4, np.sqrt(40e-3 * 3 / 1000e-6)
    expected = 190 - 70 * np.sign(beside) * (1 - np.exp(-abs(beside) / decay))
    assert found[near] == pytest.approx(expected, abs=2)


def test_equal_passes_give_the_result_of_one_fluid():
    step, more = [[0, 120], [0, 20]], {"shell_side_temperature": 80, "times": ["20 s"]}
    equal = {"name": "run", "pass_temperatures": {"Inlet": step, "Outlet": step}} | more
    one = {"name": "run", "tube_side_temperature": step} | more
    models = ("solid_3d", "esp_anisotropic")
    plain = two_passes(one, models=models, drilling={"lanes": [{"width": 30}]})
    by_pass, whole = run(two_passes(equal, models=models)), run(plain)
    assert by_pass.rows[0]["symmetry"] == "quarter"
    for row, expected in zip(by_pass.rows, whole.rows, strict=True):
        for name in ("peak_max", "p_q_max", "deflection"):
            assert row[name] == pytest.approx(expected[name], rel=1e-6)


def test_one_pass_cools_in_a_transient_as_a_lump_of_metal_does():
    """With weak films, the plate follows the mean of its fluids, with a lag of ρ c V/(h A)."""
    case = {"name": "trip", "pass_temperatures": {"Inlet": [[0, 200], [0, 100]], "Outlet": 200}}
    films = {"tube_face": "2 W/(m^2 K)", "shell_face": NO_FILM, "holes": NO_FILM}
    lag = 8000 * 500 * 0.03 / 2
    results = run(two_passes(case | {"times": [f"{lag} s"]}, films=films))
    points, found = temperatures(results)
    assert found.mean() == pytest.approx(150 + 50 / np.e, abs=0.2)
    assert found[points[:, 1] > 40].max() < found[points[:, 1] < -40].min()


def exchanger(kind, case, **changes):
    """A plate that is stiff beside its long tubes, and only the tubes expand."""
    usual = {
        "plate": {"hole_circle_diameter": 140, "outer_diameter": 220, "thickness": 100},
        "material": THERMAL | {"expansion": 1e-9},
        "tubes": TUBES
        | {"material": {"youngs_modulus": 2e5, "poissons_ratio": 0.3, "expansion": 1.2e-5}},
        "channel": {"inner_diameter": 210, "outer_diameter": 220},
        "shell": {"inner_diameter": 210, "outer_diameter": 220},
        "support": {"at": "none"},
    }
    return two_passes(case, **usual | changes) | {"exchanger": kind}


def on_a_rigid_plate(tubes, growth, shell_area):
    """The plate moves and tilts until the tubes and the shell balance in force and in moment."""
    y, copies = (np.array([tube[name] for tube in tubes]) for name in ("y", "copies"))
    tube, shell = 2e5 * np.pi * 17 / 10000, 2e5 * shell_area / 10000
    modes = np.array([np.ones(len(y)), y])
    stiffness = tube * (modes * copies) @ modes.T + shell * np.diag([1, (105**2 + 110**2) / 4])
    stiffness[1, 1] += tube * copies.sum() * (18**2 + 16**2) / 16  # the tubes' own bending
    moved = np.linalg.solve(stiffness, tube * (modes * copies) @ growth)
    return tube * (moved @ modes - growth)


def test_tubes_grow_by_pass_and_bend_the_shell_as_on_a_rigid_plate():
    results = run(exchanger("fixed", UNEQUAL | {"shell_side_temperature": 20}))
    tubes, area = results.lists["tubes"], np.pi * (110**2 - 105**2)
    y = np.array([tube["y"] for tube in tubes])
    assert [tube["pass"] for tube in tubes] == list(np.where(y > 0, "Inlet", "Outlet"))
    # The films weigh as 1000 × 16 mm inside to 500 × 18 mm outside, and the shell side is cold.
    rise = 16 / (16 + 9) * (np.where(y > 0, 120, 260) - 20)
    expected = on_a_rigid_plate(tubes, 10000 * 1.2e-5 * rise, area)
    assert [tube["load"] for tube in tubes] == pytest.approx(
        expected, abs=0.01 * abs(expected).max()
    )
    # The shell is a beam under the tubes' force and moment.
    loads = expected * [tube["copies"] for tube in tubes]
    stress = abs(loads.sum()) / area + abs(loads @ y) / (area * 107.5 / 2)
    (check,) = [check for check in results.checks if check["check"] == "shell membrane"]
    assert check["value"] == pytest.approx(stress, rel=0.01)
    # Lines stand at the partition and at 1.5° and 3° on each side of it.
    for name in ("channel at the plate", "channel at 25% of its length"):
        assert sum(at["line"] == name and abs(at["y"]) < 6 for at in results.lists["lines"]) == 5


def test_a_hybrids_core_has_passes_too():
    """The lane is too narrow to take a hole away, so the core runs across it."""
    drilling = {"centre": "between_holes", "lanes": [{"width": 4}], "passes": PASSES}
    case = UNEQUAL | {"pass_tube_temperatures": {"Outlet": 250, "Inlet": 100}}
    tables = exchanger("floating", case, models=["hybrid_3d"], drilling=drilling)
    tables["plate"]["hole_circle_diameter"] = 160
    results = run(tables, settings={"analysis.real_rings": 1})
    tubes = results.lists["tubes"]
    growth = 10000 * 1.2e-5 * np.array([80 if tube["y"] > 0 else 230 for tube in tubes])
    expected = on_a_rigid_plate(tubes, growth, 0)
    assert [tube["load"] for tube in tubes] == pytest.approx(
        expected, abs=0.02 * abs(expected).max()
    )
    points, found = temperatures(results)
    in_core = (abs(points[:, :2]).max(axis=1) < 29) & (points[:, 2] == 50)
    assert in_core.any()
    assert np.polyfit(points[in_core, 1], found[in_core], 1)[0] < -1.5  # K/mm


def test_calculix_agrees_on_a_fixed_exchanger_with_two_passes(tmp_path, program):
    case = UNEQUAL | {"shell_side_temperature": 60, "tube_side_pressure": 2}
    plate = {"hole_circle_diameter": 90, "outer_diameter": 220, "thickness": 20}
    tables = exchanger("fixed", case, material=THERMAL, plate=plate, tubes=TUBES | {"length": 2000})
    results = run(tables)
    export(tables, tmp_path / "deck.inp")
    deflections(tmp_path, program("ccx"))
    rows = (tmp_path / "deck.dat").read_text().partition("for set EDGE")[2].splitlines()[1:]
    field = meshio.read(results.folder / results.fields[0]["file"])
    on_edge = (np.hypot(*field.points.T[:2]) > 109.99) & (field.points[:, 2] == 10)
    # The edge tilts, because the passes grow unequally.
    tilt = np.ptp(field.point_data["displacement"][on_edge, 2])
    assert tilt > 0.05
    assert np.ptp(np.loadtxt(rows)[:, 3]) == pytest.approx(tilt, rel=0.01)


TABLE = {"temperature": [20, 120, 260], "design_stress": [200, 180, 100]}
DESIGN = {"name": "design", "tube_side_pressure": 1}


def by_formula(*cases, models):
    tables = study(
        material=THERMAL | {"by_temperature": TABLE},
        films=FILMS,
        drilling={"centre": "ligament", "lanes": [{"width": 1, "offset": 13}], "passes": PASSES},
        tubes={"outer_diameter": 18, "wall": 2},
        channel={"length": None},
        shell={"length": None},
        analysis={"models": models},
        mesh={"refinement": 0.5},
    )
    return run(tables | {"exchanger": "u_tube", "load_case": list(cases)})


@pytest.mark.parametrize("model", ["uhx", "esp_recovered"])
def test_a_rule_or_an_axisymmetric_plate_cannot_pass_unequal_passes(model):
    results = by_formula(DESIGN, UNEQUAL | {"shell_side_temperature": 260}, models=[model])
    checks = [c for c in results.checks if (c["model"], c["load_case"]) == (model, "run")]
    assert results.verdict["status"] == "incomplete"
    assert {check["status"] for check in checks} == {"out_of_range"}
    assert all("cannot have passes at different temperatures" in c["reason"] for c in checks)
    hoop = next(check for check in results.checks if check["check"] == "tube hoop stress")
    assert hoop["limit"] == 100  # at the hottest pass


def test_a_rules_failure_under_pressure_stands_beside_unequal_passes():
    results = by_formula(UNEQUAL | {"tube_side_pressure": 300}, models=["uhx"])
    assert "failed" in {check["status"] for check in results.checks if check["model"] == "uhx"}


def test_passes_that_no_load_case_uses_reach_the_verdict():
    results = by_formula(DESIGN | {"plate_temperature": 20}, models=["uhx"])
    assert "drilling.passes" in [check["place"] for check in results.checks]
