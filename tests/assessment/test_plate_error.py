"""A plate leaves room for what it cannot see. h/P is 0.4, and the zone's radius 96 mm."""

import math

import pytest
from judging import FLOATING, Mesh, Stress, judge, one, study

RECOVERED, BY_RULE = ["esp_recovered"], ["esp_anisotropic"]
MESH_ERROR = 0.003
SEAT = {"gasket_diameter": 260}
PROTRUDING = {"plate": {"hole_circle_diameter": 208}, "channel": SEAT, "shell": SEAT}  # 43 holes
THIN = {"pattern": {"pitch": 30, "hole_diameter": 24}}
LINE = {"analysis": {"lines": [{"name": "mine", "start": [150, 0], "end": [150, 50]}]}}


@pytest.mark.parametrize(
    ("place", "changes", "radius", "allowed_for"),
    [
        ("ligament 2", {}, 35, 0.05),
        ("ligament 2", {}, 37, 0.125),
        ("ligament 2", THIN, 37, 0.2),
        ("ligament 2", THIN, 35, 0.2 / 3),
        ("ligament 2", THIN | PROTRUDING, 80, 0.4),
        ("ligament 2", {"pattern": {"pitch": 60, "hole_diameter": 18}}, 80, 0.05),
        ("mine", LINE, 80, 0.08),
        ("shell junction", {}, 80, 0.08),
        ("shell wall", {}, 80, 0),
    ],
)
def test_a_plate_alone_passes_only_with_room_for_its_own_error(place, changes, radius, allowed_for):
    def status(share, models=RECOVERED):
        stress = Stress(pb=150 * share / (1 + MESH_ERROR + allowed_for))
        return judge(
            study(models=models, **changes), Mesh({place: stress}, radii=(15, radius, 110))
        ).status

    assert (status(0.999), status(1.001)) == ("meets", "incomplete")
    if allowed_for:
        assert status(1.001, [*RECOVERED, "hybrid_3d"]) == status(1.001, ["solid_3d"]) == "meets"


@pytest.mark.parametrize(("place", "allowed_for"), [("ligament 1", 0.05), ("ligament 2", 0)])
def test_a_hybrid_alone_passes_only_with_room_in_its_core(place, allowed_for):
    def verdict(share, models=("hybrid_3d",)):
        stress = {place: Stress(pb=150 * share / (1 + MESH_ERROR + allowed_for))}
        return judge(
            study(models=list(models)), Mesh(stress), hybrid_3d=Mesh(stress, has_core=True)
        )

    assert (verdict(0.999).status, verdict(1.001).status) == ("meets", "incomplete")
    if allowed_for:
        assert "real_rings" in one(verdict(1.001), "Pm+Pb", part="plate").reason
        assert verdict(1.001, ["hybrid_3d", "solid_3d"]).status == "meets"


@pytest.mark.parametrize(("place", "changes"), [("shell junction", {}), ("mine", LINE)])
def test_a_transient_needs_more_room_on_the_lines(place, changes):
    def status(share, **stress):
        quench = {"tube_side_temperature": [[0, 200], [0, 20]], "times": [1]}
        tables = study({"name": "design"}, quench, models=RECOVERED, **changes)
        return judge(tables, Mesh({place: Stress(heat=(300 * share / 1.208,), **stress)})).status

    assert (status(0.999), status(1.001), status(0, pm=91)) == ("meets", "incomplete", "meets")


def test_that_room_does_not_excuse_a_failure():
    for pm, status, words in (
        (98, "too_close", "solid_3d"),
        (100, "too_close", "refinement"),
        (102, "failed", ""),
    ):
        check = one(
            judge(study(models=RECOVERED), Mesh({"ligament 2": Stress(pm)})), "Pm", part="plate"
        )
        assert (check.status, words in (check.reason or "")) == (status, True)


def test_a_plates_tube_loads_have_two_per_cent():
    def status(stress):
        tubes = FLOATING["tubes"] | {"joint": {"type": "welded", "fillet_leg": 5}}
        tables = study(models=RECOVERED, **FLOATING | {"tubes": tubes})
        return judge(tables, Mesh(tube_load=stress * math.pi * 32)).status

    assert (status(97.7), status(97.8)) == ("meets", "incomplete")


def test_rcc_mrs_plate_leaves_room_at_a_junction_for_the_holes_swelling():
    def status(pm):
        cases = {"name": "low", "tube_side_pressure": 1}, {"hole_pressure": -10}
        return judge(study(*cases, models=BY_RULE), Mesh({"shell junction": Stress(pm)})).status

    highest = (150 - 0.7 * 10 * 1.5) / 1.083  # a junction's PL has 1.5 S
    assert (status(highest - 0.1), status(highest + 0.1)) == ("meets", "incomplete")


@pytest.mark.parametrize(
    ("support", "excess"), [({}, 7.5), ({"support": {"at": "clamped_edge"}}, 15)]
)
def test_rcc_mrs_plate_fails_only_beyond_the_rims_share_of_hole_pressure(support, excess):
    def status(stress, name="Pm", place="ligament 1", models=BY_RULE, part="plate"):
        tables = study({"hole_pressure": 10}, models=models, **support)
        return one(judge(tables, Mesh({place: stress}, change=None)), name, part=part).status

    assert [status(Stress(100 + over)) for over in (0.1, excess - 0.1, excess + 0.1)] == [
        "out_of_range",
        "out_of_range",
        "failed",
    ]
    sums = [Stress(all_round=(400 + 2 * excess + over) / 3) for over in (-0.1, 0.1)]
    assert [status(each, "sum of principal stresses") for each in sums] == [
        "out_of_range",
        "failed",
    ]
    assert status(Stress(101), models=RECOVERED) == "failed"
    assert status(Stress(151), place="channel junction", part="channel") == "failed"


def test_an_overstated_check_that_nothing_else_makes_stays_open():
    tables = study({"hole_pressure": 10}, models=BY_RULE, analysis={"limits": {"p_q_range": 0.5}})
    assert judge(tables, Mesh({"ligament 1": Stress(51)})).status == "incomplete"


def test_real_holes_settle_what_rcc_mrs_rule_overstates():
    tables = study({"hole_pressure": 10}, models=[*BY_RULE, "solid_3d"])
    assert judge(tables, esp_anisotropic=Mesh({"ligament 1": Stress(105)})).status == "meets"
