"""Creep-fatigue from given histories of stress and strain, against sums by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from samples import sheet

from fe_tubesheet import Material
from fe_tubesheet.analyses.local_history import Exposure, Instant, LocalHistory, Site
from fe_tubesheet.assessment.checks import Need
from fe_tubesheet.assessment.evidence.by_history import past_laws, plain_creep_doubt
from fe_tubesheet.assessment.life.creep_fatigue import creep_fatigue_check, with_errors
from fe_tubesheet.assessment.life.damage import DamageCounter
from fe_tubesheet.model.input.table import explain
from fe_tubesheet.rules.life.creep_fatigue import fatigue_life, interaction, rupture_life
from fe_tubesheet.stress.tensor import turned

# tR = 1e5 (100/σ)^4 at 600 °C, and N = 1e4 (0.002/Δε)^2.
RUPTURE = {"temperature": 600, "points": [[1e5 / 81, 300], [1e5 * 16, 50]]}
STRAIN = {"temperature": 600, "points": [[100, 0.02], [1e6, 0.0002]]}
LM_316H = {
    "constant": 17.1605308,
    "coefficients": [34564.802353, -15967.035928, 6958.393470, -1422.545504],
    "valid_stresses": [20, 300],
    "valid_temperatures": [450, 700],
}
PLASTIC = {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 8e3, "hardening": "kinematic"}
NORTON = {"law": "norton", "coefficient": 1e-16, "exponent": 5}
BAR = np.array([1, -0.5, -0.5, 0, 0, 0])
SITE = Site("plate", "a hole", "holes", (0, 0, 0))


def metal(plasticity=PLASTIC, creep=NORTON, **changes):
    curves = {"corner": [0.3, 0.3], "rupture": [RUPTURE], "strain_range": [STRAIN]} | changes
    return Material(
        youngs_modulus=15e4,
        poissons_ratio=0.3,
        plasticity=plasticity,
        creep=creep,
        creep_fatigue=curves,
    )


def history(stresses=(100, 100, 100), strains=(0.002,), hours=100, heat=600, growth=0, **more):
    """Each cycle goes to each strain in turn and back, and holds its stress at the first."""
    instants, rows = [Instant()], [(0.0, 0.0)]
    for cycle, stress in enumerate(stresses, 1):
        start, grown = instants[-1].time, growth * cycle
        instants.append(Instant(start, cycle=cycle, is_turn=False))
        rows.append((strains[0] + grown, stress))
        for strain in strains:
            instants += [Instant(start + hours, cycle=cycle)] * 2
            rows += [(strain + grown, stress), (grown, 0.0)]
    strain, stress = np.array(rows).T[..., None]
    plastic = more.get("yielding", 0.0) * np.arange(len(rows))[:, None]
    sites, temperature = (more.get("site", SITE),), np.full(stress.shape, float(heat))
    return LocalHistory(
        sites, tuple(instants), strain[..., None] * BAR, stress, temperature, plastic
    )


def judged(count=100, of=None, second=None, estimated=True, **changes):
    own, steel = history(**changes), of or metal()
    further = count - own.instants[-1].cycle
    other = DamageCounter(second or own, steel, further) if estimated else None
    assessed = with_errors(DamageCounter(own, steel, further), other, 1.0)
    need = Need("creep-fatigue", "plate")
    return creep_fatigue_check(need, "solid_3d", [assessed], "material", estimated)


def test_316h_lasts_as_long_as_in_srlife():
    data = metal(rupture=None, larson_miller=LM_316H).creep_fatigue
    life = rupture_life(data, np.array([100.0, 20, 10, 301]), np.full(4, 600.0))
    assert life.allowed[0] == pytest.approx(49648, abs=1)
    assert life.allowed[1] == life.allowed[2]
    assert (life.is_bound.tolist(), life.is_above.tolist()) == ([0, 0, 1, 0], [0, 0, 0, 1])


def test_lives_between_two_temperatures():
    hotter = {"temperature": 700, "points": [[1e3 / 81, 300], [1e3 * 16, 50]]}
    weaker = {"temperature": 700, "points": [[25, 0.02], [25e4, 0.0002]]}
    data = metal(rupture=[RUPTURE, hotter], strain_range=[STRAIN, weaker]).creep_fatigue
    halfway = 2 / (1 / 873.15 + 1 / 973.15) - 273.15
    assert rupture_life(data, np.array(100.0), np.array(halfway)).allowed == pytest.approx(1e4)
    assert fatigue_life(data, np.array(0.002), np.array(650.0)).allowed == pytest.approx(5e3)


@pytest.mark.parametrize(
    ("corner", "fatigue", "creep", "inside"),
    [
        ((0.3, 0.3), 0.533, 0.2, True),
        ((0.3, 0.3), 0.534, 0.2, False),
        ((0.3, 0.3), 0.1, 0.77, False),
        ((0.3, 0.3), 0.1, 0.76, True),
        ((0.1, 0.01), 0.05, 0.5, True),
        ((0.1, 0.01), 0.5, 0.006, False),
    ],
)
def test_the_diagram(corner, fatigue, creep, inside):
    assert (interaction(corner, np.array(fatigue), np.array(creep)) <= 1) == inside


def test_the_sums_by_hand():
    """Dc = 100 × 100/1e5. Df = 101/1e4, since the whole history's range counts once more."""
    check = judged()
    assert check.value == pytest.approx(0.1 + 0.0101 * 0.7 / 0.3)
    assert "100 cycles and 10,000 h" in check.note


@pytest.mark.parametrize(
    ("count", "status"), [(780, "passed"), (810, "too_close"), (850, "failed")]
)
def test_both_sides_of_the_limit(count, status):
    assert judged(count).status == status


def test_a_second_peak_in_a_cycle_counts_too():
    more = judged(strains=(0.002, 0.001)).value - judged().value
    assert more == pytest.approx(100 / 4e4 * 0.7 / 0.3)


def test_the_range_is_the_widest_of_all_pairs_in_any_frame():
    own = history(stresses=[100], strains=(1,) * 6)
    strain = np.random.default_rng(1).normal(0, 1e-3, own.strain.shape)

    def by_formula(change):
        x, y, z, *shears = change
        normal = (x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2
        return 2**0.5 / 3 * (normal + 1.5 * sum((2 * each) ** 2 for each in shears)) ** 0.5

    widest = max(by_formula(a - b) for a in strain[:, 0] for b in strain[:, 0])
    for angle in (0, 0.7):
        counter = DamageCounter(replace(own, strain=turned(strain, angle)), metal(), 0)
        assert counter.blocks[1].ranges[0] == pytest.approx([widest])


ISOTROPIC = metal(PLASTIC | {"hardening": "isotropic"})
SHORT = metal({"law": "table", "curve": [[0, 120], [0.01, 120]]})
SHARP = replace(SITE, is_sharp=True)
WELDED = metal(weld={"strain_factor": 2, "stress_factor": 1.25})
NEAR_ITS_END = metal(rupture=[{"temperature": 600, "points": [[1e3, 300], [1e5, 100]]}])
COLD = metal(creep=NORTON | {"negligible_below": 450})


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"heat": 500, "strains": [0.01], "count": 900}, "failed", ""),
        ({"heat": 602}, "out_of_range", "needed at 602"),
        ({"heat": 602, "count": 900}, "failed", ""),
        ({"stresses": [295] * 3, "hours": 1}, "passed", ""),
        ({"stresses": [305] * 3, "hours": 1}, "out_of_range", "start of material.creep_fatigue.r"),
        ({"strains": [0.021], "count": 3}, "out_of_range", "creep_fatigue.strain_range"),
        ({"stresses": [20] * 3, "of": NEAR_ITS_END}, "passed", ""),
        ({"stresses": [20] * 3, "of": NEAR_ITS_END, "hours": 2e3}, "out_of_range", "below the end"),
        ({"heat": 400, "hours": 1e4}, "out_of_range", "negligible_below"),
        ({"heat": 400, "hours": 1e4, "of": COLD}, "passed", ""),
        ({"stresses": [100, 100]}, "not_assessed", "takes 3 cycles"),
        ({"stresses": [100, 100], "count": 2}, "passed", ""),
        ({"stresses": [100, 100, 102]}, "not_assessed", "still rising"),
        ({"stresses": [100, 100, 100.3]}, "passed", ""),
        ({"stresses": [100, 100, 100.3], "count": 500}, "not_assessed", "still rising"),
        ({"stresses": [130, 110, 100], "count": 1000}, "not_assessed", "falling"),
        ({"growth": 1e-4}, "passed", ""),
        ({"growth": 2e-4}, "not_assessed", "still growing"),
        ({"yielding": 1e-4}, "passed", ""),
        ({"yielding": 1e-4, "of": ISOTROPIC}, "not_assessed", "isotropic"),
        ({"yielding": 1e-5, "of": SHORT}, "passed", ""),
        ({"yielding": 1e-4, "of": SHORT}, "out_of_range", "plastic strain adds up"),
        ({"site": SHARP}, "not_assessed", "sharp corner"),
        ({"site": SHARP, "of": WELDED}, "passed", ""),
        ({"site": SHARP, "of": WELDED, "count": 500}, "failed", ""),
        ({"of": metal(stress_factor=1.25), "count": 500}, "failed", ""),
        ({"estimated": False}, "not_assessed", "error estimate"),
        ({"second": history([80] * 3), "count": 500}, "too_close", "margin"),
        ({"second": history(strains=[0.004]), "count": 600}, "too_close", "margin"),
    ],
)
def test_what_keeps_it_from_passing(changes, status, words):
    check = judged(**changes)
    assert (check.status, words in (check.reason or "")) == (status, True), check.reason


@pytest.mark.parametrize(
    ("coldest", "hottest", "takes_time", "words"),
    [
        (20, 600, True, None),
        (20, 610, True, "material.creep.by_temperature"),
        (20, 610, False, None),
        (20, 660, False, "material.plasticity.by_temperature"),
        (-60, 20, True, "needs it at -60"),
    ],
)
def test_a_temperature_outside_a_law(coldest, hottest, takes_time, words):
    plasticity = {"law": "bilinear", "plastic_modulus": 0}
    plasticity["by_temperature"] = {"temperature": [20, 650], "yield_stress": [200, 100]}
    creep = {"law": "norton", "exponent": 5, "negligible_below": 450}
    creep["by_temperature"] = {"temperature": [450, 600], "coefficient": [1e-20, 1e-16]}
    exposure = Exposure("plate", coldest, hottest, takes_time)
    reason = next(past_laws(metal(plasticity, creep), "material", exposure), None)
    assert words in reason if words else reason is None
    if not words and takes_time:
        unbounded = metal(plasticity, creep | {"negligible_below": None})
        assert "negligible_below" in next(past_laws(unbounded, "material", exposure))


@pytest.mark.parametrize(("channel", "is_doubted"), [(591, False), (589, True), (400, False)])
def test_one_law_of_creep_holds_for_one_temperature(channel, is_doubted):
    vessel = sheet().model_copy(update={"material": COLD})
    held = [Exposure("plate", 600, 600, True), Exposure("channel", channel, channel, True)]
    assert bool(plain_creep_doubt(vessel, held)) == is_doubted


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rupture": [RUPTURE | {"points": [[10, 100], [1e3, 200]]}]}, "rupture.1 must fall"),
        ({"rupture": [RUPTURE | {"points": [[300, 10], [100, 1e5]]}]}, "[hours, stress]"),
        ({"strain_range": [STRAIN | {"points": [[10, 2], [1e6, 0.1]]}]}, "is a fraction"),
        ({"rupture": [RUPTURE, RUPTURE]}, "rising temperature"),
        ({"larson_miller": LM_316H}, "Give one of"),
        (
            {"rupture": None, "larson_miller": LM_316H | {"coefficients": [-5000, 3e4]}},
            "start with the constant",
        ),
        ({"creep": NORTON | {"negligible_below": 610}}, "negligible_below is above 600"),
        ({"creep": None}, "needs material.creep"),
    ],
)
def test_bad_curves_are_refused_by_name(changes, words):
    with pytest.raises(ValidationError) as caught:
        metal(**changes)
    assert words in " ".join(explain(caught.value))


def test_a_strength_factor_multiplies_the_strain_range():
    """Df = 101/2500 at twice the strain range."""
    notched = Material(**dict(metal()) | {"fatigue": {"curve": "austenitic", "strength_factor": 2}})
    assert judged(of=notched).value == pytest.approx(0.1 + 0.0404 * 0.7 / 0.3)


@pytest.mark.parametrize(("strain", "status"), [(0.0013, "passed"), (0.0015, "not_assessed")])
def test_isotropic_hardening_cannot_carry_a_cycle_of_over_twice_the_yield_stress(strain, status):
    # 3 G Δε reaches 240 MPa at a range of 0.139%. The metal has yielded, and no longer does.
    own = history(strains=(strain,))
    own = replace(own, plastic_strain=own.plastic_strain + 0.01)
    counter = DamageCounter(own, ISOTROPIC, 97)
    assessed = [with_errors(counter, counter, 1.0)]
    check = creep_fatigue_check(Need("creep-fatigue", "plate"), "3D", assessed, "material", True)
    assert check.status == status


def test_a_strain_range_curve_may_end_level():
    level = STRAIN | {"points": [*STRAIN["points"], [1e8, 0.0002]]}
    data = metal(strain_range=[level]).creep_fatigue
    life = fatigue_life(data, np.array([0.002, 0.0002, 0.0001]), np.full(3, 600.0))
    assert life.allowed == pytest.approx([1e4, 1e6, 1e8], rel=1e-2)
    with pytest.raises(ValidationError, match="must fall"):
        metal(strain_range=[STRAIN | {"points": [[10, 0.02], *STRAIN["points"]]}])
