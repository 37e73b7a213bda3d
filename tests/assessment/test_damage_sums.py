"""Creep and fatigue damage at several points, with its trends and its errors, by hand.

At 100 MPa and a strain range of 0.2%, a cycle of 100 h does a creep damage of 1e-3 and a fatigue
damage of 1e-4. They go with the fourth power of the stress and the square of the strain range.
"""

from dataclasses import replace

import numpy as np
import pytest
from judging import findings, study
from test_creep_fatigue import (
    BAR,
    COLD,
    ISOTROPIC,
    NEAR_ITS_END,
    RUPTURE,
    SHARP,
    SITE,
    history,
    metal,
)

from fe_tubesheet import Material
from fe_tubesheet.assessment.checks import Need
from fe_tubesheet.assessment.life.creep_fatigue import (
    Assessed,
    RelativeErrors,
    as_esr_plate,
    creep_fatigue_check,
    with_errors,
)
from fe_tubesheet.assessment.life.damage import Damage, DamageCounter

QUIET = replace(SITE, place="a quiet hole")
NOTCH = {"fatigue": {"curve": "austenitic", "strength_factor": 2}}


def side_by_side(*histories):
    """Returns one history with the points of all, which must have the same instants."""
    arrays = {
        name: np.concatenate([getattr(point, name) for point in histories], axis=1)
        for name in ("strain", "stress", "temperature", "plastic_strain")
    }
    return replace(histories[0], sites=tuple(point.sites[0] for point in histories), **arrays)


def halved_until_the_last_cycle(local):
    scale = np.where(local.of_instants("cycle") < 3, 0.5, 1)
    return replace(local, strain=local.strain * scale[:, None, None])


def counter_of(*points, material=None, further=0):
    return DamageCounter(side_by_side(*points), material or metal(), further)


def check_of(*assessed, is_estimated=True):
    need = Need("creep-fatigue", "plate")
    return creep_fatigue_check(need, "solid_3d", assessed, "material", is_estimated)


def converged(counter):
    return with_errors(counter, counter, 1.0)


def with_three_further_cycles(blocks):
    """Returns the damage at two points, of which the second has twice the first's."""
    by_point = np.outer(blocks, [1.0, 2.0])
    return Damage(by_point, by_point, 3, (0.3, 0.3), np.zeros(2, bool), np.zeros(2, bool))


@pytest.mark.parametrize(
    ("blocks", "falling", "level", "rising"),
    [
        ([1, 5], 6, 21, 21),
        ([1, 4, 5], 25, 25, 10 + 6 + 7 + 8),
        ([1, 2, 4, 5], 27, 27, 12 + 6 + 7 + 8),
        ([1, 100, 256, 64], 421 + 16 + 4 + 1, 613, 613),
        ([0, 2000, 1999], 9996, 9996, 9996),
        ([0, 2000, 2001], 10004, 10004, 10004),
    ],
)
def test_further_cycles_follow_the_trend_of_the_last_two(blocks, falling, level, rising):
    damage = with_three_further_cycles(blocks)
    for totals, total in zip(
        (damage.totals(-1), damage.totals(), damage.totals(1)),
        (falling, level, rising),
        strict=True,
    ):
        assert np.array(totals) == pytest.approx(total * np.array([[1, 2], [1, 2]]))


@pytest.mark.parametrize(("blocks", "rise"), [([1, 5], 0), ([1, 4, 5], 0.25)])
def test_a_rise_takes_two_cycles_to_show(blocks, rise):
    assert with_three_further_cycles(blocks).rise == pytest.approx([rise, rise])


@pytest.mark.parametrize(
    ("strains", "largest", "ends"),
    [([1, 2, 4, -1], 5, [2, 3]), ([1, 4, 3, 0], 4, [1, 3]), ([1, 1, 1, 1], 0, [0, 0])],
)
def test_a_block_has_its_widest_range_and_its_highest_temperature(strains, largest, ends):
    local = replace(
        history([100]),
        strain=1e-3 * np.array(strains)[:, None, None] * BAR,
        temperature=np.array([[20.0], [550], [600], [20]]),
    )
    block = counter_of(local).blocks[1]
    assert block.ranges[0] == pytest.approx([1e-3 * largest])
    assert (block.ends[:, 0].tolist(), block.hottest.tolist()) == (ends, [600])


def test_each_of_many_points_has_its_own_lesser_range():
    lesser = np.linspace(0.0005, 0.0015, 250)
    counter = counter_of(*(history([100], (0.002, strain)) for strain in lesser))
    assert counter.blocks[1].ranges[1] == pytest.approx(lesser)


def test_a_sharp_corner_takes_no_strength_factor():
    notched = Material(**dict(metal()) | NOTCH)
    counter = counter_of(history(), history(site=SHARP), material=notched)
    assert counter.blocks[1].ranges[0] == pytest.approx([0.004, 0.002])


def test_lives_are_read_at_the_stress_and_strain_as_they_are():
    counter = counter_of(history(), history([20] * 3, [0]))
    assert counter.rupture().allowed[1] == pytest.approx([1e5, 16e5])
    assert counter.time_fractions(counter.rupture())[2] == pytest.approx([1e-3, 1e-3 / 16])
    assert counter.allowed_cycles(counter.blocks[1]).allowed[0, 0] == pytest.approx(1e4)
    assert counter.damage().fatigue[1] == pytest.approx([1e-4, 0])


@pytest.mark.parametrize(("heat", "creeps"), [(600, True), (400, False)])
def test_only_the_ends_of_a_hot_hold_count_towards_creep(heat, creeps):
    counter = counter_of(history([100], heat=heat), material=COLD)
    assert counter.while_creeping[:, 0].tolist() == [False, creeps, creeps, False]


def test_one_range_or_stress_above_a_curve_marks_its_own_point():
    beyond = halved_until_the_last_cycle(history([100, 100, 305], (0.021, 0.001)))
    damage = counter_of(beyond, history(strains=(0.002, 0.001))).damage()
    assert damage.is_above_rupture.tolist() == damage.is_above_fatigue.tolist() == [True, False]


@pytest.mark.parametrize(("strain", "is_over"), [(0.00138, False), (0.00139, True)])
def test_twice_the_yield_stress_is_compared_with_the_last_cycle_with_no_notch(strain, is_over):
    # 3 G Δε reaches 240 MPa at a range of 0.1387%.
    local = halved_until_the_last_cycle(history(strains=[strain]))
    local.plastic_strain[-1] = 0.01
    counter = counter_of(local, history(), material=Material(**dict(ISOTROPIC) | NOTCH))
    assert counter.is_kept_elastic_by_hardening == is_over


def test_errors_come_from_each_regions_highest_values_in_the_last_cycle():
    sites = SITE, QUIET, replace(SITE, place="fillet", region="fillet")

    def on_mesh(stresses, strains):
        points = (
            halved_until_the_last_cycle(history([stress] * 3, [strain], site=site))
            for stress, strain, site in zip(stresses, strains, sites, strict=True)
        )
        return counter_of(*points)

    first = on_mesh((100, 60, 10), (0.002, 0.001, 0.0001))
    second = on_mesh((90, 30, 13), (0.0016, 0.0003, 0.0002))
    assessed = with_errors(first, second, 1.0)
    # The fillet's changes are relative to a fifth of the highest values. Time steps add 1%.
    assert assessed.errors.stress == pytest.approx([0.11, 0.11, 0.16])
    assert assessed.errors.strain == pytest.approx([0.2, 0.2, 0.25])
    assert assessed.second == pytest.approx(3e-3 * 0.9**4 + 2e-4 * (0.8**2 + 0.4**2) * 7 / 3)


def test_the_lasting_stress_is_that_of_the_last_cycle():
    assert counter_of(history([200, 150, 100])).lasting_stress == pytest.approx([100])


@pytest.mark.parametrize("of_mesh", [None, 0.02])
@pytest.mark.parametrize(
    ("part", "region", "pitches_from_edge", "ragged"),
    [
        ("plate", "holes", 2.01, 0),
        ("plate", "holes", 1.99, 0.125),  # 0.275 − 0.375 × 0.4
        ("plate", "fillet", 2.01, 0.125),
        ("shell", "junction", 0, 0),
    ],
)
def test_an_esr_plate_adds_its_margins(part, region, pitches_from_edge, ragged, of_mesh):
    sheet = findings(study()).inputs.sheet
    radius = sheet.equivalent_radius - 30 * pitches_from_edge
    site = replace(SITE, part=part, region=region, at=(radius, 0, 0))
    counter = counter_of(replace(history(site=site), shortfall=0.04))
    given = of_mesh and RelativeErrors(np.array([of_mesh]), np.array([of_mesh]))
    errors = as_esr_plate(Assessed(counter, given), sheet).errors
    assert errors.stress == pytest.approx([0.15 + ragged + 0.04 + (of_mesh or 0)])
    assert errors.strain == pytest.approx([0.25 + 2 * ragged + (of_mesh or 0)])


def test_the_error_is_the_rise_in_utilisation_with_the_stress_raised():
    counter = counter_of(history(), further=97)
    fatigue = 0.0101 * 7 / 3
    check = check_of(converged(counter))
    assert check.error == pytest.approx((0.1 * 1.01**4 + fatigue) / (0.1 + fatigue) - 1)
    assert check.limit == 1
    assert check_of(Assessed(counter, None)).error == pytest.approx(0)
    assert check_of(Assessed(counter, None), is_estimated=False).error is None


def test_the_hours_run_to_the_last_instant():
    local = history()
    instants = (*local.instants[:-1], replace(local.instants[-1], time=400))
    check = check_of(converged(counter_of(replace(local, instants=instants), further=97)))
    assert "19,800 h" in check.note  # 400 + 97 × 200


HOT_RUPTURE = metal(rupture=[RUPTURE | {"temperature": 700}])
# The plastic strain grows at 300 instants in 100 cycles.
ENDS_AT_1_PERCENT = metal({"law": "table", "curve": [[0, 120], [0.001, 120], [0.01, 120]]})


@pytest.mark.parametrize(
    ("count", "material", "changes", "status", "words"),
    [
        (780, None, {}, "passed", ""),
        (810, None, {}, "too_close", "margin"),
        (850, None, {}, "failed", ""),
        (1000, None, {"stresses": [130, 110, 100]}, "not_assessed", "falling"),
        (100, None, {"stresses": [100, 100, 102]}, "not_assessed", "6.7% at a hole"),
        (290, None, {"stresses": [100, 100, 100.3]}, "passed", ""),
        (350, None, {"stresses": [100, 100, 100.3]}, "not_assessed", "1.0% at a hole"),
        (100, None, {"heat": 602}, "out_of_range", "rupture ends at 600"),
        (100, HOT_RUPTURE, {"heat": 602}, "out_of_range", "strain_range ends at 600"),
        (3, None, {"stresses": [305] * 3, "hours": 1}, "out_of_range", "The stress"),
        (3, None, {"strains": [0.021]}, "out_of_range", "The strain range"),
        (100, NEAR_ITS_END, {"stresses": [20] * 3, "hours": 2e3}, "out_of_range", "below the end"),
        (100, None, {"growth": 2e-4}, "not_assessed", "strain at a hole"),
        (100, ISOTROPIC, {"strains": [0.001], "yielding": 1e-4}, "not_assessed", "still yields"),
        (100, ENDS_AT_1_PERCENT, {"yielding": 0.00999 / 300}, "passed", ""),
        (100, ENDS_AT_1_PERCENT, {"yielding": 0.01001 / 300}, "out_of_range", "adds up"),
    ],
)
def test_the_worst_point_of_the_worst_history_decides(count, material, changes, status, words):
    def quiet(hours):
        return history([60] * 3, [0.0005], hours, site=QUIET)

    points = quiet(changes.get("hours", 100)), history(**changes)
    check = check_of(
        converged(counter_of(quiet(1), material=material, further=count - 3)),
        converged(counter_of(*points, material=material, further=count - 3)),
    )
    assert (check.status, check.place) == (status, "a hole")
    assert words in (check.reason or "")


@pytest.mark.parametrize(("stress", "status"), [(62, "passed"), (72, "not_assessed")])
def test_a_rise_matters_only_above_a_fifth_of_the_highest_utilisation(stress, status):
    # The rising point's utilisations are 0.016 and 0.028, beside 0.124.
    rising = history([60, 60, stress], [0.0005], site=QUIET)
    check = check_of(converged(counter_of(history(), rising, further=97)))
    assert check.status == status
    assert check.value == pytest.approx(0.1 + 0.0101 * 7 / 3)


@pytest.mark.parametrize(("plastic", "status"), [(0.0099, "passed"), (0.0101, "out_of_range")])
def test_the_plastic_strain_must_be_within_the_shortest_curve(plastic, status):
    curves = [[[0, 120], [end, 120]] for end in (0.05, 0.01)]
    table = {"law": "table", "by_temperature": {"temperature": [20, 600], "curve": curves}}
    counter = counter_of(history(yielding=plastic / 300), material=metal(table), further=97)
    assert check_of(converged(counter)).status == status
