"""The parts of an exchanger against hand calculations, and a part that is added from outside."""

import math

import pytest
from pydantic import ValidationError

from fe_tubesheet import LoadCase, Tubesheet
from fe_tubesheet.analyses.vessel.loads.forces import axial_loads
from fe_tubesheet.model.input.table import ConflictError
from fe_tubesheet.model.vessel.corrosion import conditions, corroded, new
from fe_tubesheet.parts import registry
from fe_tubesheet.parts.expansion_joint import ExpansionJoint
from fe_tubesheet.parts.part import RingLoad
from fe_tubesheet.parts.side import SidePart
from fe_tubesheet.parts.tubes import Bundle

WALL = {"inner_diameter": 240, "outer_diameter": 280, "length": 200}
CASE = LoadCase(name="case", tube_side_pressure=1, shell_side_pressure=2)


def exchanger(joint=None, shell=WALL, **changes):
    tables = {
        "exchanger": "fixed",
        "pattern": {"pitch": 30, "hole_diameter": 18},
        "plate": {"thickness": 50, "outer_diameter": 360, "hole_circle_diameter": 182},
        "material": {"youngs_modulus": 200000, "poissons_ratio": 0.3},
        "tubes": {"outer_diameter": 18, "wall": 2, "length": 3000},
        "channel": WALL,
        "shell": shell
        | ({"expansion_joint": {"stiffness": 2000} | joint} if joint is not None else {}),
    }
    return Tubesheet(**tables | changes)


def test_the_shell_and_half_of_its_joint_are_springs_in_series():
    # 1300 mm of the shell's half is not meshed, and its wall has an area of 5200 π mm².
    of_wall = 1300 / (200000 * 5200 * math.pi)
    assert Bundle(exchanger()).shell_stiffness() == pytest.approx(1 / of_wall)
    assert Bundle(exchanger({})).shell_stiffness() == pytest.approx(1 / (of_wall + 1 / 4000))


def test_pressure_shortens_the_shell_and_opens_its_joint():
    by_poisson = -0.3 * 2 * 2 * 120**2 / 5200 / 200000 * 1300
    assert Bundle(exchanger({})).shell_growth(CASE) == pytest.approx(by_poisson)
    # Half of the thrust on the annulus opens the joint, whose half is twice as stiff.
    opening = 2 * math.pi * (200**2 - 120**2) / 2 / 4000
    growth = Bundle(exchanger({"diameter": 400})).shell_growth(CASE)
    assert growth == pytest.approx(by_poisson + opening)


def test_a_joint_gives_way_at_collapse_and_leaves_half_the_thrust_on_its_annulus():
    assert [Bundle(exchanger(joint)).is_stayed_by_shell for joint in (None, {})] == [True, False]
    joints = ({}, {"diameter": 200}, {"diameter": 400})
    thrusts = [ExpansionJoint(exchanger(joint), "shell").released_thrust(CASE) for joint in joints]
    assert thrusts == pytest.approx([0, 0, 2 * math.pi * (200**2 - 120**2) / 2])


def test_a_joint_may_corrode_alone():
    for joint in ({}, {"stiffness_corroded": 2000}):
        assert conditions(exchanger(joint)) == ["new"]
        assert corroded(exchanger(joint)).shell.expansion_joint.stiffness == 2000
    sheet = exchanger({"stiffness_corroded": 1500})
    assert conditions(sheet) == ["corroded", "new"]
    assert [state(sheet).shell.expansion_joint.stiffness for state in (corroded, new)] == [
        1500,
        2000,
    ]


@pytest.mark.parametrize(
    ("joint", "shell", "lacking"),
    [
        ({}, WALL, ["thrust"]),
        ({"diameter": 240}, WALL, ["thrust"]),
        ({"diameter": 241}, WALL, []),
        ({"diameter": 241}, WALL | {"corrosion": 1}, ["one stiffness"]),
        ({"diameter": 241, "stiffness_corroded": 2000}, WALL | {"corrosion": 1}, []),
        ({}, {"gasket_diameter": 260}, []),
    ],
)
def test_a_joint_names_the_keys_that_it_lacks(joint, shell, lacking):
    missing = ExpansionJoint(exchanger(joint, shell), "shell").missing_keys()
    assert all(words in key.reason for words, key in zip(lacking, missing, strict=True))


def test_the_conflicts_of_several_parts_are_named_together():
    tubes = {"outer_diameter": 40, "wall": 2}
    with pytest.raises(ValidationError) as raised:
        exchanger({}, exchanger="u_tube", tubes=tubes, channel=WALL | {"outer_diameter": 400})
    for words in ("fixed exchanger's shell only", "does not fit holes", "must not be larger"):
        assert words in str(raised.value)


class Collar(SidePart):
    """A made-up part of a shell with a weld efficiency, which is as flexible as 1 N/mm."""

    corrodes = True

    @property
    def is_present(self):
        return super().is_present and self.side.weld_efficiency is not None

    def conflicts(self):
        return [self._require_examined]

    def _require_examined(self):
        if self.side.weld_efficiency < 1:
            raise ConflictError("A collar needs a full weld")

    def ring_loads(self, case):
        return [RingLoad(self.name, 1000.0)]

    def shell_flexibility(self, temperature):
        return 1.0


def test_a_registered_part_reaches_the_loads_the_springs_corrosion_and_the_conflicts(monkeypatch):
    monkeypatch.setattr(registry, "SIDE_PARTS", [*registry.SIDE_PARTS, Collar])
    plain, sheet = exchanger(), exchanger(shell=WALL | {"weld_efficiency": 1})
    assert axial_loads(sheet, CASE).sum() - axial_loads(plain, CASE).sum() == pytest.approx(1000)
    assert Bundle(sheet).shell_stiffness() == pytest.approx(1, rel=1e-6)
    assert (conditions(plain), conditions(sheet)) == (["new"], ["corroded", "new"])
    with pytest.raises(ValidationError, match="A collar needs a full weld"):
        exchanger(shell=WALL | {"weld_efficiency": 0.9})
