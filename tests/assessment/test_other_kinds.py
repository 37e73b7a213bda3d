"""The checks of a double tubesheet and of a condenser strip, on stresses that the test gives."""

import math
from dataclasses import replace

import numpy as np
import pytest
from judging import METAL, STEEL, checks, one, still_open

from fe_tubesheet import DoubleLoadCase, DoubleTubesheet, Strip, StripLoadCase
from fe_tubesheet.analyses.double_stresses import DoubleResult
from fe_tubesheet.analyses.strip import StripResult
from fe_tubesheet.assessment.checks import worst_modelled
from fe_tubesheet.assessment.double_tubesheet import double_verdict, governing_radius
from fe_tubesheet.assessment.strip import strip_verdict
from fe_tubesheet.model.options import Waiver

PATTERN = {"pitch": 30, "hole_diameter": 18}
TUBES = {"outer_diameter": 18, "wall": 2, "half_length": 1500, "material": STEEL}
AREA = math.pi * 16 * 2
TABLED = STEEL | {"by_temperature": {"temperature": [20, 400], "design_stress": [100, 50]}}
NO_YIELD = METAL | {"design_stress": 100}


def euler(length):
    return math.pi**2 * 200000 * (18**2 + 14**2) / 16 / length**2


class Exact(dict):
    def get(self, name):
        return 0.0


def double(
    stresses=(), pressures=(), errors=None, waivers=(), metals=(STEEL, STEEL), tubes=(), **more
):
    model = DoubleTubesheet(
        radius=300,
        gap=20,
        edge="clamped",
        pattern=PATTERN,
        tubes=TUBES | {"first_span": 1500, "restraint": 3.5} | dict(tubes),
        sheet=[{"thickness": 40, "material": metal} for metal in metals],
        **more,
    )
    names = [
        f"sheet{n}_{name}"
        for n in (1, 2)
        for name in ("ligament_stress", "shear_stress", "deflection")
    ]
    columns = dict.fromkeys([*names, "tube_stress_intensity", "tube_push"], 0.0) | dict(stresses)
    along = ["tube_stress_intensity", "tube_push", "sheet1_stress", "sheet2_stress", "v1", "v2"]
    radial = {"radius": np.arange(6.0)} | dict(zip(along, np.eye(6), strict=True))
    result = DoubleResult(
        "case", *[0.0] * 7, columns, 1, 0.0, 0.0, radial, Exact() if errors is None else errors
    )
    case = DoubleLoadCase(name="case", **dict(pressures))
    return double_verdict(model, [case], [result], waivers), result


def strip(stresses=(), pressures=(), waivers=(), metal=STEEL, tubes=(), bow=0.0, pattern=PATTERN):
    model = Strip(
        plate={"thickness": 40},
        material=metal,
        tubes=TUBES | {"span": 1500} | dict(tubes),
        zone=[{"name": "rim", "width": 50}, {"name": "zone", "width": 500, "pattern": pattern}],
        edge={"support": "pinned"},
    )
    along = dict.fromkeys(("ligament_stress", "shear_stress", "tube_load", "tube_push"), np.ones(2))
    profile = along | {"x": np.arange(2.0), "deflection": np.array([30, 30 + bow])}
    result = StripResult("case", *[0.0] * 5, "zone", *[0.0] * 4, 1, 0.0, 0.0, profile, Exact())
    case = StripLoadCase(name="case", **dict(pressures))
    return strip_verdict(model, [case], [replace(result, **dict(stresses))], waivers)


@pytest.mark.parametrize(
    ("column", "name", "limit", "radius"),
    [
        ("tube_stress_intensity", "tube stress", 100, 0),
        ("tube_push", "tube buckling", euler(1500) / 2, 1),
        ("sheet1_ligament_stress", "sheet 1 ligament stress", 150, 2),
        ("sheet2_ligament_stress", "sheet 2 ligament stress", 90, 3),
        ("sheet1_shear_stress", "sheet 1 shear", 80, 4),
        ("sheet2_shear_stress", "sheet 2 shear", 48, 5),
    ],
)
def test_a_double_tubesheets_limits(column, name, limit, radius, side):
    share, status = side
    verdict, result = double({column: share * limit}, metals=(STEEL, STEEL | {"design_stress": 60}))
    check = one(verdict, name)
    assert (check.utilisation, check.status, check.place) == (
        pytest.approx(share),
        status,
        f"r = {radius} mm",
    )
    assert verdict.status == ("meets" if status == "passed" else "fails")
    assert governing_radius(result, worst_modelled(verdict.checks)) == radius


@pytest.mark.parametrize(
    ("column", "name", "limit", "unit"),
    [
        ("ligament_stress", "ligament stress", 150, 1),
        ("shear_stress", "shear", 80, 1),
        ("tube_load", "tube stress", 100, -AREA),
        ("tube_push", "tube buckling", euler(1500) / 2, 1),
    ],
)
def test_a_strips_limits(column, name, limit, unit, side):
    share, status = side
    verdict = strip({column: share * limit * unit})
    assert (one(verdict, name).utilisation, one(verdict, name).status) == (
        pytest.approx(share),
        status,
    )
    assert verdict.status == ("meets" if status == "passed" else "fails")


def test_the_lower_of_the_tubes_two_allowables_counts():
    assert [one(double(allowable_stress=given)[0], "tube stress").limit for given in (80, 120)] == [
        80,
        100,
    ]


def test_tubes_are_checked_for_the_pressure_in_the_gap_and_in_the_shell():
    verdict, _ = double(
        pressures={"tube_side_pressure": 5, "gap_pressure": 9, "shell_side_pressure": 2}
    )
    assert [check.value for check in checks(verdict, "tube hoop stress")] == [4 * 4, 3 * 4]
    assert one(verdict, "tube outside pressure").value == 4
    verdict = strip(pressures={"tube_side_pressure": 1, "shell_side_pressure": 27})
    assert (
        one(verdict, "tube hoop stress").value,
        one(verdict, "tube outside pressure").value,
    ) == (104, 26)
    assert verdict.status == "fails"


def test_a_part_with_no_allowable_leaves_either_kind_incomplete():
    assert still_open(double(metals=(STEEL, METAL))[0]) == {
        ("sheet 2 ligament stress", "plate"),
        ("sheet 2 shear", "plate"),
    }
    bare = {"material": METAL}
    for verdict in (double(tubes=bare)[0], strip(tubes=bare)):
        assert still_open(verdict) == {("tube stress", "tubes"), ("tube buckling", "tubes")}
    assert [double(metals=(METAL, METAL))[0].status, strip(metal=METAL).status] == [
        "incomplete"
    ] * 2
    assert [
        double(metals=(METAL,), tubes=bare)[0].status,
        strip(metal=METAL, tubes=bare).status,
    ] == ["none"] * 2
    waiver = [Waiver(check="tube stress", reason="Elsewhere.")]
    assert double(metals=(METAL,), tubes=bare, waivers=waiver)[0].status == "incomplete"
    assert strip(metal=METAL, tubes=bare, waivers=waiver).status == "incomplete"


def test_a_result_needs_its_estimate_and_a_small_deflection():
    assert double(errors={})[0].status == "incomplete"
    assert [double({"sheet2_deflection": w})[0].status for w in (20, -20.1)] == [
        "meets",
        "incomplete",
    ]
    assert [strip(bow=bow).status for bow in (20, 20.1)] == ["meets", "incomplete"]


def test_a_key_with_no_effect_leaves_either_kind_incomplete():
    for verdict, key in (
        (double(metals=(STEEL, TABLED))[0], "sheet.2.material.by_temperature"),
        (double(tubes={"material": TABLED})[0], "tubes.material.by_temperature"),
        (double(pressures={"gap_pressure": 1}, metals=(STEEL,))[0], "load_case.case.gap_pressure"),
        (strip(metal=TABLED), "material.by_temperature"),
    ):
        assert (verdict.status, one(verdict, "unused key").place) == ("incomplete", key)
        assert not checks(verdict, "tube hoop stress")
    assert double(pressures={"gap_pressure": 1})[0].status == "meets"


def test_a_strips_tube_with_no_span_passes_only_if_its_whole_length_would():
    def status(push):
        return one(strip({"tube_push": push}, tubes={"span": None}), "tube buckling").status

    assert [status(share * euler(3000) / 2) for share in (0.99, 1.01, 100)] == [
        "passed",
        "not_assessed",
        "not_assessed",
    ]
    assert not checks(strip(pattern=None, pressures={"tube_side_pressure": 1}), part="tubes")


def test_a_short_tube_with_no_yield_stress_lies_between_two_limits():
    tubes = {"material": NO_YIELD, "span": 300}
    statuses = [
        one(strip({"tube_push": push}, tubes=tubes), "tube buckling").status
        for push in (40, 50, euler(300))
    ]
    assert statuses == ["passed", "not_assessed", "failed"]
