"""What a verdict leaves out, and how much of a limit an estimated stress may use."""

from types import SimpleNamespace

import pytest

from fe_tubesheet.assessment.checks import FORMULA, Name, Need, compared
from fe_tubesheet.assessment.scope import outside_verdict
from fe_tubesheet.assessment.straight_tubes import MeshedStress
from fe_tubesheet.assessment.tubesheet import verdict_of_both
from fe_tubesheet.rules.calculation import Assurance


@pytest.mark.parametrize(
    ("has_cycles", "has_damage", "start", "rest"),
    [
        (False, False, "fatigue and creep damage,", "nozzles"),
        (True, False, "fatigue of the tubes", "surfaces, creep damage, bolts"),
        (False, True, "fatigue and creep of the tubes", "surfaces, damage from loads"),
        (True, True, "fatigue and creep of the tubes", "surfaces, creep damage from loads"),
    ],
)
def test_verdict_names_the_damage_that_it_leaves_out(has_cycles, has_damage, start, rest):
    outside = outside_verdict("tubesheet", has_cycles, has_damage=has_damage)
    assert outside.startswith(start)
    assert rest in outside


def test_damage_is_left_out_by_default():
    assert outside_verdict("tubesheet", False).startswith("fatigue and creep damage,")


@pytest.mark.parametrize(
    ("value", "error", "status"),
    [(45, 0.1, "passed"), (46, 0.1, "not_assessed"), (49, 0.0, "passed"), (0, 0.0, "passed")],
)
def test_stress_and_its_error_must_be_within_the_assured_share(value, error, status):
    stress = MeshedStress("model", "tube", value, error)
    check = stress.against(Need(Name.TUBE_STRESS, "tubes"), 100, "")
    assert stress.within_share(check, Assurance(0.5, "Give tubes.joint.")).status == status


@pytest.mark.parametrize(("front", "rear"), [(True, False), (False, True), (False, False)])
def test_either_sheet_may_ask_for_the_verdict(front, rear):
    need = Need(Name.TUBE_STRESS, "tubes")

    def sheet(asks):
        return SimpleNamespace(
            inputs=SimpleNamespace(waivers=(), asks_for_verdict=asks),
            needed_and_made=lambda: ([need], [compared(need, FORMULA, "tube", 50, 100)]),
        )

    verdict = verdict_of_both({"front": sheet(front), "rear": sheet(rear)})
    assert (verdict.status == "meets") == (front or rear)
