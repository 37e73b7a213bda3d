"""The inputs, the ranges of laws and the doubts that decide the checks of a history of load."""

from dataclasses import replace

import numpy as np
import pytest
from judging import METAL, STEEL, WALL, study

from fe_tubesheet import Material, load_study
from fe_tubesheet.analyses.local_history import Exposure, Instant, LocalHistory, Site
from fe_tubesheet.analyses.vessel.plastic.endings import Ending, MeshHistory, ModelHistory
from fe_tubesheet.assessment.evidence import by_history
from fe_tubesheet.assessment.evidence.history_checks import count_damage, history_checks
from fe_tubesheet.model.loading.loads import Stage
from fe_tubesheet.model.materials.creep_fatigue import Repeat
from fe_tubesheet.model.materials.fatigue import NO_LOAD, LoadCycle
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

PLASTIC = {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 8e3, "hardening": "kinematic"}
NORTON = {"law": "norton", "coefficient": 1e-16, "exponent": 5}
TABLED_NORTON = {
    "law": "norton",
    "exponent": 5,
    "by_temperature": {"temperature": [500, 550, 600], "coefficient": [1e-18, 1e-17, 1e-16]},
}
BLACKBURN = {
    "law": "blackburn",
    "temperature": 600,
    "rupture": {"a": 13, "b": -4},
    "secondary": {"coefficient": 0.1, "exponent": 1},
    "primary": [{"strain": 0.01, "rate": 1, "rate_exponent": 0.5}],
}
# The time to rupture is 1e5 (100/σ)^4 hours at 600 °C.
CURVES = {
    "corner": [0.3, 0.3],
    "rupture": [{"temperature": 600, "points": [[1e5 / 81, 300], [1e5 * 16, 50]]}],
    "strain_range": [{"temperature": 600, "points": [[100, 0.02], [1e6, 0.0002]]}],
}
CREEPING = STEEL | {"plasticity": PLASTIC, "creep": NORTON}
WITH_CURVES = CREEPING | {"creep_fatigue": CURVES}
CASES = (
    {"name": "hot", "type": "operating", "tube_side_pressure": 1, "plate_temperature": 600},
    {"name": "cold", "tube_side_pressure": 1},
    {"name": "idle", "tube_side_pressure": 0},
)
HOLD = Stage(load_case="hot", hold=100)
COLD = Stage(load_case="cold")
UNLOAD = Stage(load_case="hot", factor=0)
CORRODING = {"corrosion_shell_side": 2}


def inputs_of(*stages, material=WITH_CURVES, others=CREEPING, tables=(), **changes):
    """Returns the inputs of a plate of `material`, between cylinders of `others`."""
    wall = WALL | {"material": others}
    given = study(*CASES, material=material, channel=wall, shell=wall, **dict(tables))
    inputs = inputs_by_sheet(load_study(given).points[0].inputs)["front"]
    return replace(inputs, history=stages, **changes)


def tabled_plasticity(*temperatures):
    table = {"temperature": temperatures, "yield_stress": [120] * len(temperatures)}
    return {"law": "bilinear", "plastic_modulus": 8e3, "by_temperature": table}


def past_laws(coldest, hottest, **laws):
    exposure = Exposure("plate", coldest, hottest, True)
    return list(by_history.past_laws(Material(**METAL | laws), "material", exposure))


def held(hours, stress=100.0):
    """Returns a mesh's history in which one point of the plate holds a stress at 600 °C."""
    instants = (Instant(), Instant(0, is_turn=False), Instant(hours), Instant(hours))
    share = np.array([[0.0], [1], [1], [0]])
    strain = 0.001 * share[..., None] * np.array([1, -0.5, -0.5, 0, 0, 0])
    sites = (Site("plate", "a hole", "holes", (0, 0, 0)),)
    local = LocalHistory(sites, instants, strain, stress * share, np.full((4, 1), 600.0), 0 * share)
    return MeshHistory((), Ending.COMPLETE, local=(local,))


def solved(inputs, hours=1e4, model="solid_3d", **changes):
    history = ModelHistory(model, inputs.sheet, Condition.NEW, 1.0, held(hours), held(hours))
    return replace(history, **changes)


def judged(inputs, *args, **changes):
    """Returns the checks of collapse and of the plate's creep-fatigue."""
    history = solved(inputs, *args, **changes)
    collapse, damage = history_checks(history, count_damage(history), inputs)
    return collapse, damage


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([], "Give one"),
        ([Stage(load_case="hot")], "takes any time"),
        ([Stage(load_case="cold", hold=1)], "load cases have no temperature"),
        ([HOLD, COLD], '"cold" has no temperature'),
    ],
)
def test_a_history_that_lacks_an_input_has_no_damage(stages, words):
    inputs = inputs_of(*stages)
    assert words in by_history.lacking(inputs, "plate")
    assert not by_history.has_damage(inputs)


@pytest.mark.parametrize(
    "stages",
    [
        [HOLD],
        [Stage(load_case="hot", ramp=1), UNLOAD],
        [HOLD, Stage(load_case="cold", factor=0)],
        [HOLD, Stage(load_case="idle")],
    ],
)
def test_one_hot_stage_that_takes_time_gives_damage_in_the_part_with_curves(stages):
    inputs = inputs_of(*stages)
    assert by_history.lacking(inputs, "plate") is None
    assert "creep_fatigue" in by_history.lacking(inputs, "shell")
    assert by_history.has_damage(inputs)


@pytest.mark.parametrize(
    ("material", "conditions"), [(WITH_CURVES, ["corroded", "new"]), (CREEPING, ["corroded"])]
)
def test_the_new_vessel_is_solved_only_for_its_damage(material, conditions):
    inputs = inputs_of(HOLD, material=material, tables={"plate": CORRODING})
    assert by_history.history_conditions(inputs) == conditions


@pytest.mark.parametrize(
    ("material", "stage", "repeat", "is_needed"),
    [
        (STEEL, HOLD, None, False),
        (CREEPING, COLD, None, False),
        (CREEPING, HOLD, None, True),
        (WITH_CURVES, COLD, None, True),
        (STEEL, COLD, Repeat(first_stage=1, last_stage=1, count=5), True),
    ],
)
def test_creep_or_curves_or_a_repeat_need_creep_fatigue(material, stage, repeat, is_needed):
    inputs = inputs_of(stage, material=material, others=STEEL, repeat=repeat)
    parts = sorted(need.part for need in by_history.creep_fatigue_needs(inputs))
    assert parts == (["channel", "plate", "shell"] if is_needed else [])


def test_a_need_asks_for_the_missing_input_before_a_model():
    remedies = {need.part: need.remedy for need in by_history.creep_fatigue_needs(inputs_of(HOLD))}
    assert "analysis.models" in remedies["plate"]
    assert "creep_fatigue" in remedies["shell"]


@pytest.mark.parametrize(
    ("material", "is_clad", "conditions"),
    [(WITH_CURVES, True, ["corroded"]), (WITH_CURVES, False, []), (CREEPING, True, [])],
)
def test_cladding_on_a_plate_with_curves_is_left_open(material, is_clad, conditions):
    cladding = {"cladding": {"thickness": 3, "material": STEEL}} if is_clad else {}
    inputs = inputs_of(HOLD, material=material, tables={"plate": CORRODING | cladding})
    needs = by_history.creep_fatigue_needs(inputs)
    assert [n.condition for n in needs if n.check == "fatigue of the cladding"] == conditions


@pytest.mark.parametrize(
    ("table", "coldest", "hottest", "is_past"),
    [
        ((20, 300, 600), -30.4, 600.4, False),
        ((20, 300, 600), -30.6, 600, True),
        ((20, 300, 600), 20, 600.6, True),
        ((-100, 0, 600), -100.4, 600, False),
        ((-100, 0, 600), -100.6, 600, True),
        ((41, 300, 600), 40.6, 600, False),
        ((41, 300, 600), 40.4, 600, True),
    ],
)
def test_a_table_reaches_half_a_kelvin_further_and_over_all_of_ambient(
    table, coldest, hottest, is_past
):
    moduli = {"temperature": table, "youngs_modulus": [2e5] * 3}
    assert len(past_laws(coldest, hottest, plasticity=tabled_plasticity(*table))) == is_past
    assert len(past_laws(coldest, hottest, by_temperature=moduli)) == is_past


def test_a_law_that_does_not_vary_has_no_range():
    table = {"temperature": [20, 100], "design_stress": [100, 90]}
    assert past_laws(20, 600, plasticity=PLASTIC, creep=NORTON, by_temperature=table) == []


@pytest.mark.parametrize(("coldest", "hottest", "is_cold"), [(400, 600, True), (500, 601, False)])
def test_negligible_creep_is_suggested_only_below_the_table(coldest, hottest, is_cold):
    (reason,) = past_laws(coldest, hottest, creep=TABLED_NORTON)
    assert ("negligible_below" in reason) == is_cold


@pytest.mark.parametrize(
    ("coldest", "hottest", "is_past"), [(598, 602, False), (597.9, 600, True), (600, 602.1, True)]
)
def test_blackburns_plain_law_holds_within_two_kelvin(coldest, hottest, is_past):
    assert len(past_laws(coldest, hottest, creep=BLACKBURN)) == is_past


@pytest.mark.parametrize(
    ("laws", "stages", "words"),
    [
        ({"plasticity": tabled_plasticity(20, 500)}, [HOLD], "Extend the table"),
        ({"plasticity": tabled_plasticity(20, 600)}, [HOLD], None),
        ({"plasticity": tabled_plasticity(20, 600)}, [HOLD, COLD], "has no temperature"),
        ({"creep": NORTON | {"negligible_below": 400}}, [HOLD, COLD], "has no temperature"),
        ({"plasticity": PLASTIC, "creep": NORTON}, [HOLD, COLD], None),
        ({}, [HOLD, COLD], None),
    ],
)
def test_a_law_that_varies_needs_every_loaded_stage_within_its_range(laws, stages, words):
    inputs = inputs_of(*stages, material=STEEL | laws)
    doubt = by_history.law_doubt(inputs, [Exposure("plate", 600, 600, True)])
    assert words in doubt if words else doubt is None


@pytest.mark.parametrize(
    ("creep", "hottest", "is_doubted"),
    [
        (NORTON | {"negligible_below": 590}, 600, False),
        (NORTON | {"negligible_below": 590}, 600.1, True),
        (TABLED_NORTON, 600, False),
    ],
)
def test_a_plain_creep_law_may_act_over_ten_kelvin(creep, hottest, is_doubted):
    sheet = inputs_of(material=STEEL | {"creep": creep}).sheet
    doubt = by_history.plain_creep_doubt(sheet, [Exposure("plate", 20, hottest, True)])
    assert bool(doubt) == is_doubted


@pytest.mark.parametrize(
    ("stages", "repeat", "reached"),
    [
        ([HOLD, UNLOAD], None, 1),
        ([HOLD, UNLOAD, HOLD, Stage(load_case="hot", factor=0.99)], None, 2),
        ([HOLD, UNLOAD], Repeat(first_stage=1, last_stage=2, count=10), 10),
        ([UNLOAD, HOLD], Repeat(first_stage=1, last_stage=2, count=10), 10),
        ([HOLD, UNLOAD, HOLD, HOLD, HOLD], Repeat(first_stage=2, last_stage=3, count=10), 13),
    ],
)
def test_the_history_must_reach_a_state_as_often_as_the_cycles_do(stages, repeat, reached):
    for count, status in ((reached, "passed"), (reached + 1, "not_assessed")):
        cycle = LoadCycle(name="start", states=[NO_LOAD, "hot"], count=count)
        _, check = judged(inputs_of(*stages, repeat=repeat, cycles=(cycle,)))
        assert check.status == status


def test_one_cycle_to_a_state_outside_the_history_leaves_it_open():
    cycle = LoadCycle(name="trip", states=["hot", "cold"], count=1)
    _, check = judged(inputs_of(HOLD, cycles=(cycle,)))
    assert check.status == "not_assessed"
    assert '"cold"' in check.reason


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"plate": {"groove_depth": 5}}, "plate.groove_depth"),
        ({"drilling": {"counterbore": {"diameter": 20, "depth": 5, "side": "tube"}}}, "step"),
    ],
)
def test_a_corner_that_is_not_meshed_keeps_the_plate_from_passing(tables, words):
    _, check = judged(inputs_of(HOLD, tables=tables))
    assert check.status == "out_of_range"
    assert words in check.reason


def test_a_surface_that_the_mesh_cannot_see_keeps_the_plate_from_passing():
    _, check = judged(inputs_of(HOLD), first=replace(held(1e4), doubt="The skin is too thin."))
    assert (check.status, check.reason) == ("out_of_range", "The skin is too thin.")


@pytest.mark.parametrize(
    ("model", "hours", "status"),
    [
        ("solid_3d", 9e4, "passed"),
        ("solid_3d", 9.99e4, "too_close"),
        ("solid_3d", 11e4, "failed"),
        ("esp_esr", 1e4, "passed"),
        ("esp_esr", 9e4, "not_assessed"),
    ],
)
def test_only_an_equivalent_plate_carries_a_model_error(model, hours, status):
    """The creep damage is hours/1e5, and the fatigue damage is negligible."""
    meshed = MeshModel.SOLID if model == "solid_3d" else MeshModel.ANISOTROPIC_PLATE
    _, check = judged(inputs_of(HOLD, meshed=(meshed,)), hours, model)
    assert check.value == pytest.approx(hours / 1e5, abs=1e-3)
    assert (check.status, check.covers) == (status, (check.subject,))
    assert check.is_gap == ("Add solid_3d" in (check.reason or "")) == (status == "not_assessed")


@pytest.mark.parametrize(("hours", "reason"), [(1e4, None), (9e4, by_history.WITHIN_ESR)])
def test_an_equivalent_plate_settles_nothing_beside_real_holes(hours, reason):
    _, check = judged(inputs_of(HOLD, meshed=(MeshModel.SOLID,)), hours, "esp_esr")
    assert (check.covers, check.is_gap, check.reason) == ((), True, reason)


def test_a_part_with_no_record_is_not_assessed():
    inputs = inputs_of(HOLD, others=WITH_CURVES)
    history = solved(inputs)
    _, *checks = history_checks(history, count_damage(history), inputs)
    statuses = {check.subject.part: check.status for check in checks}
    assert statuses == {"plate": "passed", "channel": "not_assessed", "shell": "not_assessed"}


@pytest.mark.parametrize(
    ("second", "statuses"),
    [
        (held(1e4), ["passed", "passed"]),
        (None, ["passed", "not_assessed"]),
        (MeshHistory((), Ending.COLLAPSE), ["too_close", "not_assessed"]),
    ],
)
def test_the_second_mesh_confirms_the_history_and_gives_its_error(second, statuses):
    assert [check.status for check in judged(inputs_of(HOLD), second=second)] == statuses


def test_a_users_law_leaves_the_checks_of_its_own_condition_open():
    inputs = inputs_of(HOLD, tables={"plate": CORRODING})
    checks = history_checks(solved(inputs, user_law="Chaboche"), [], inputs)
    assert [check.subject.check for check in checks] == ["collapse"] + ["creep-fatigue"] * 3
    assert {(c.status, c.subject.condition) for c in checks} == {("not_assessed", "new")}
