import math

import numpy as np
import pytest
from samples import PRESSURE, SMALL, STUDIES, sheet, study

from fe_tubesheet import (
    Assessment,
    LoadCase,
    ResultWarning,
    run,
    solve_equivalent_plate,
    solve_perforated_plate,
)

HEADLINE = ("deflection", "deflection_from_bore", "pm", "pm_pb", "pm_max", "pm_pb_max")
BARE = {"channel": None, "shell": None, "support": {"at": "simply_supported_edge"}}
VARIANTS = {
    "vessel": {},
    "thin_ligaments": {"pattern": {"hole_diameter": 26}, "plate": {"hole_circle_diameter": 105}},
    "square_clamped": BARE | {"pattern": {"layout": "square"}, "support": {"at": "clamped_edge"}},
}


def solid(model, case=PRESSURE, **options):
    return solve_perforated_plate(model, [case], **{"error_estimate": False} | options)[0]


@pytest.mark.parametrize("changes", VARIANTS.values(), ids=VARIANTS)
@pytest.mark.parametrize("solve", [solve_equivalent_plate, solve_perforated_plate])
def test_error_estimate_is_not_optimistic_and_loads_balance(changes, solve):
    model = sheet(**changes)
    (found,) = solve(model, [PRESSURE])
    (fine,) = solve(model, [PRESSURE], refinement=1.5, error_estimate=False)
    assert found.equilibrium_error < 1e-4
    for name in HEADLINE:
        # At first order, a mesh 1.5 times as fine removes a third of the error.
        true_error = 3 * abs(getattr(fine, name) / getattr(found, name) - 1)
        assert true_error < 2 * found.errors[name], name


def test_the_pfbrs_deflection_has_a_sharp_estimate():
    settings = {
        "analysis.models": ["solid_3d"],
        "load_case": [{"name": "net", "tube_side_pressure": 18.6, "hole_pressure": 0}],
    }
    (row,) = run(STUDIES / "pfbr.toml", settings=settings).rows
    # The second code's 0.557 mm is itself good to about 0.5%.
    assert abs(row["deflection"] / 0.557 - 1) + 0.005 < row["deflection_error"] < 0.012


def test_undrilled_constants_give_the_thin_plates_closed_form():
    model = sheet(
        **BARE,
        pattern={"hole_diameter": 0.3},
        plate={"thickness": 10, "outer_diameter": 1000, "hole_circle_diameter": 900},
    )
    case = LoadCase(name="p", tube_side_pressure=0.01, hole_pressure=0)
    (found,) = solve_equivalent_plate(model, [case], error_estimate=False)
    rigidity = 200000 * 10**3 / (12 * 0.91)
    assert found.deflection == pytest.approx(5.3 / 1.3 * 0.01 * 500**4 / (64 * rigidity), rel=2e-3)
    assert 0.99 * found.pm_pb == pytest.approx(3 * 3.3 * 0.01 * 500**2 / (8 * 10**2), rel=2e-3)
    radial = found.lists["radial"]
    outer = radial["radius"] > 50
    shear = 0.01 * radial["radius"][outer] / (2 * 10)
    np.testing.assert_allclose(abs(radial["membrane_shear"][outer]), shear, rtol=0.02)


def test_hole_pressure_adds_the_rules_membrane_stress():
    (found,) = solve_equivalent_plate(sheet(), [LoadCase(name="holes", hole_pressure=10)])
    assert found.pm == pytest.approx(10 * 18 / 12)
    assert found.pm_pb == 0


def test_the_users_constants_and_curve_replace_the_cells():
    given = {"e_ratio": 0.5, "nu": 0.3, "ez_ratio": 0.5, "gz_ratio": 0.5}
    plain, doubled = (
        solve_equivalent_plate(
            sheet(effective=given | {"biaxiality": [[-1, k], [1, k]]}), [PRESSURE], model
        )[0]
        for k, model in ((1, "esp_isotropic"), (2, "esp_anisotropic"))
    )
    assert doubled.deflection == pytest.approx(plain.deflection, rel=1e-8)
    assert doubled.pm_pb == pytest.approx(2 * plain.pm_pb, rel=1e-8)


@pytest.mark.parametrize("scale", [1e-2, 40])
def test_scaling_a_model_scales_deflection_and_keeps_stress(scale):
    lengths = ("pattern", "plate", "channel", "shell")
    scaled = sheet(**{t: {key: scale * size for key, size in SMALL[t].items()} for t in lengths})
    first, second = solid(sheet()), solid(scaled)
    assert second.deflection == pytest.approx(scale * first.deflection, rel=1e-5)
    np.testing.assert_allclose(
        second.lists["ligaments"]["pm_pb"], first.lists["ligaments"]["pm_pb"], rtol=1e-3
    )


def test_turning_the_vessel_upside_down_changes_only_the_sign():
    flipped = sheet(channel=SMALL["shell"], shell=SMALL["channel"], support={"at": "shell_end"})
    case = LoadCase(name="p", tube_side_pressure=2, shell_side_pressure=10, hole_pressure=10)
    first, second = solid(sheet()), solid(flipped, case)
    assert second.deflection == pytest.approx(-first.deflection, rel=1e-7)
    assert (second.pm, second.pm_pb_max) == pytest.approx((first.pm, first.pm_pb_max), rel=1e-7)


@pytest.mark.parametrize(("layout", "count"), [("triangular", 42), ("square", 16)])
def test_every_ligament_is_assessed(layout, count):
    found = solid(sheet(pattern={"layout": layout}), refinement=0.5)
    ligaments = found.lists["ligaments"]
    assert ligaments["copies"].sum() == count
    assert ligaments["pm_pb"][found.governing_ligament - 1] == ligaments["pm_pb"].max()
    assert len(found.lists["ligament_lines"]["pm"]) == 6 * len(ligaments["pm"])


def test_a_ring_of_ligaments_carries_the_pressure_inside_it():
    found = solid(sheet(), LoadCase(name="p", tube_side_pressure=10, hole_pressure=0))
    ligaments = found.lists["ligaments"]
    ring = np.isclose(ligaments["radius"], 30 * math.sqrt(3) / 2)
    metal = 6 * 30**2 * math.sqrt(3) / 4 - 3 * math.pi * 9**2  # a hexagon of six holes
    assert abs(ligaments["membrane_nz"][ring]) == pytest.approx(
        10 * metal / (6 * 12 * 60), rel=1e-3
    )


def test_lines_at_a_small_pressurised_hole_meet_lame():
    found = solid(sheet(pattern={"hole_diameter": 3}), LoadCase(name="p", hole_pressure=10))
    lines = found.lists["ligament_lines"]
    np.testing.assert_allclose(found.lists["ligaments"]["peak"], 2 * 10, rtol=0.15)
    on_hole = np.char.endswith(lines["line"], "hole")
    np.testing.assert_allclose(lines["pm"][on_hole], 2 * 10, rtol=0.08)


def test_options_change_the_linearisation():
    case = LoadCase(name="p", tube_side_pressure=10, hole_pressure=0)
    options = Assessment(intensity="mises", through_thickness_bending=True)
    default, other = solid(sheet(), case), solid(sheet(), case, assessment=options)
    assert math.sqrt(3) / 2 <= other.pm / default.pm < 1
    assert default.lists["ligaments"]["bending_zz"][0] == 0
    assert other.lists["ligaments"]["bending_zz"][0] > 4  # about half the pressure


def test_the_equivalent_plate_warns_of_a_square_pattern():
    with pytest.warns(ResultWarning, match="square pattern"):
        solve_equivalent_plate(
            sheet(pattern={"layout": "square"}), [PRESSURE], error_estimate=False
        )


@pytest.mark.parametrize(
    ("thickness", "words"), [(15, "bending at t/P = 0.5"), (60, "plane strain")]
)
def test_a_plate_says_which_constants_it_used(thickness, words):
    (row,) = run(
        study(plate={"thickness": thickness}, analysis={"models": ["esp_anisotropic"]})
    ).rows
    assert words in row["constants"]
    # NGSolve's E*/E at h/P = 0.4, in bending and in generalized plane strain.
    assert row["e_ratio"] == pytest.approx(0.4501 if thickness == 15 else 0.41204, rel=2e-3)
