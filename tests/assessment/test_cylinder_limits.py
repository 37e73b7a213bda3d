"""The channel's and the shell's limits under vacuum, end thrust and bending, by hand."""

import math

import numpy as np
import pytest
from judging import FIXED, METAL, Mesh, checks, findings, judge, one, study

from fe_tubesheet.assessment.modes import fixed_shell

THIN = {"inner_diameter": 240, "thickness": 1}
AREA = math.pi * 241
TIGHT = {"limits": {"pm": 0.8}}


def under_vacuum(part, pressure, **changes):
    key = {"channel": "tube_side_pressure", "shell": "shell_side_pressure"}[part]
    tables = study({key: -pressure}, **{part: THIN | {"thickness": 5}}, **changes)
    return one(judge(tables), "outside pressure", part=part)


@pytest.mark.parametrize(
    ("part", "remedy"), [("channel", "stiffening rings"), ("shell", "shell.buckling_chart")]
)
def test_a_cylinder_under_vacuum_names_what_would_settle_it(part, remedy):
    """At Do/t = 50, A is 4.4e-4 and B at most 44 MPa, so UG-28 allows at most 1.17 MPa."""
    assert under_vacuum(part, 0.1).status == "passed"
    within, beyond = under_vacuum(part, 1.15), under_vacuum(part, 1.2)
    assert (within.status, beyond.status) == ("not_assessed", "not_assessed")
    assert remedy in within.reason
    assert "stiffening rings" in beyond.reason
    assert "design_stress" in under_vacuum(part, 0.1, material=METAL).reason


def with_end_thrust(stress, **keys):
    case = {"shell_side_pressure": stress * AREA / (math.pi * 120**2)}
    return judge(study(case, shell=THIN | keys, analysis=TIGHT))


@pytest.mark.parametrize("efficiency", [0.5, 0.005])
def test_end_thrust_is_held_to_the_welds_share_of_the_membrane_limit(efficiency, side):
    share, status = side
    verdict = with_end_thrust(80 * efficiency * share, weld_efficiency=efficiency)
    assert one(verdict, "shell membrane").status == status


def test_end_thrust_is_checked_for_buckling_only_in_compression_and_with_an_allowable():
    assert not checks(with_end_thrust(0.5, compressive_allowable=5), "shell buckling")
    assert not checks(with_end_thrust(-0.5), "shell buckling")
    pushed = one(with_end_thrust(-0.5, compressive_allowable=5), "shell buckling")
    assert pushed.utilisation == pytest.approx(0.1)


def fixed_verdict(stress):
    """The 36 loaded tubes balance that axial stress [MPa] in the shell."""
    tables = study({}, shell=THIN | {"weld_efficiency": 0.85}, analysis=TIGHT, **FIXED)
    return judge(tables, Mesh(tube_load=-stress * AREA / 36))


def test_a_fixed_shell_is_held_to_the_welds_share_of_the_membrane_limit(side):
    share, status = side
    assert one(fixed_verdict(0.85 * 80 * share), "shell membrane").status == status


@pytest.mark.parametrize(("axial", "compression"), [(-20, 50), (20, 10)])
def test_a_fixed_shells_bending_adds_on_its_worse_side(axial, compression, monkeypatch):
    monkeypatch.setattr(fixed_shell, "shell_bending", lambda *args: np.full(len(args[2]), 30.0))
    verdict = fixed_verdict(axial)
    assert one(verdict, "shell membrane").value == pytest.approx(50)
    assert one(verdict, "shell buckling").value == pytest.approx(compression)


def test_a_fixed_shell_needs_its_axial_checks_once_for_its_bundle():
    inputs = findings(study(**FIXED)).inputs
    needs = [
        (type(part).__name__, need.check)
        for part in inputs.sheet.parts
        for need in fixed_shell.MODE.case_needs(inputs, inputs.assessed_cases[0], part)
    ]
    assert needs == [("Bundle", "shell membrane"), ("Bundle", "shell buckling")]
