"""Where fatigue is assessed, and the usage, the error and the limits at each place, by hand.

The curve gives 10,000 cycles at a Salt of 200 MPa, and the life goes with the inverse cube.
"""

from dataclasses import replace

import numpy as np
import pytest
from judging import GASKET, METAL, STEEL, Mesh, Stress, findings, judge, model_stresses, one
from test_fatigue import HOT, ON_OFF, OWN, cycled, hole, usages

from fe_tubesheet import LoadCase
from fe_tubesheet.analyses.vessel.stresses import HotSpot, PointStresses, Section
from fe_tubesheet.assessment.life.cycles import History, Visit
from fe_tubesheet.assessment.life.fatigue_points import Surface, fatigue_points
from fe_tubesheet.assessment.life.unmeshed import unstrained_temperatures
from fe_tubesheet.parts.lines import Roughness
from fe_tubesheet.rules.life.fatigue import HIGH_STRENGTH_TO

MASTER = OWN | {"master_curve": True}


def solved(tables, mesh):
    """Returns the findings of a study, and its one model's stresses."""
    made = findings(tables, mesh)
    (model,), (condition,) = made.inputs.meshed, made.inputs.conditions
    return made, model_stresses(made.inputs, model, mesh, condition)


def places_with(mesh, changes, on_second=None):
    """Returns the usages, with some fields of the two solved meshes replaced."""
    made, stresses = solved(cycled(1), mesh)
    stresses = replace(
        stresses,
        mesh=replace(stresses.mesh, **changes),
        second_mesh=replace(stresses.second_mesh, **on_second or changes),
    )
    return made.add_cycles(stresses, *made.inputs.conditions)


def peaks(*sizes):
    names = "ligament 1", "ligament 2", "rim"
    return Mesh({name: Stress(peak=size) for name, size in zip(names, sizes, strict=True)})


def between(*cases, **changes):
    """Returns a study with one cycle between the cases "a" and "b"."""
    named = (case | {"name": name} for case, name in zip(cases, "ab", strict=True))
    cycle = ON_OFF | {"count": 1, "states": ["a", "b"]}
    return cycled(1, *named, **changes) | {"cycle": [cycle]}


def plate_check(tables, mesh=None):
    return one(judge(tables, mesh), "fatigue", part="plate")


@pytest.mark.parametrize(("count", "status"), [(9250, "passed"), (9300, "too_close")])
def test_the_least_error_of_a_peak_must_fit_in_the_margin(count, status):
    check = plate_check(cycled(count), hole(400))  # 1e4/1.025³ is 9,286
    assert (check.status, check.error) == (status, pytest.approx(1.025**3 - 1))
    assert ("margin" in (check.reason or "")) == (status == "too_close")


def test_with_no_second_mesh_the_usage_has_no_bounds():
    place = usages(cycled(100), replace(hole(400), change=None))["ligament 1"]
    assert (place.least, place.usage, place.most) == pytest.approx((0.01, 0.01, 0.01))


def test_each_place_has_its_own_point_and_error():
    zone = Section("a"), Section("b", in_core=True), Section("c")
    places = places_with(peaks(400, 200, 0.5), {"zone": zone})[:3]
    assert [place.stress_error for place in places] == pytest.approx([0.025, 0.075, 0.025])
    salts = np.concatenate([place.counted.largest_salt for place in places])
    assert salts == pytest.approx([200, 100, 0.25])


def test_the_outermost_ligament_is_assessed():
    assert plate_check(cycled(100), peaks(0, 400, 0)).value == pytest.approx(0.01)


def test_places_of_one_name_are_compared_with_the_second_mesh_at_their_worst():
    places = places_with(peaks(400, 100, 0), {"zone": (Section("a"), Section("a"), Section("b"))})
    assert [place.stress_error for place in places[:2]] == pytest.approx([0.025, 0.025])


def test_a_place_that_the_second_mesh_lacks_is_wholly_in_doubt():
    renamed = {"zone": (Section("a"), Section("b"), Section("c"))}
    assert places_with(peaks(400, 100, 0), {}, renamed)[0].stress_error == pytest.approx(1)


def test_a_junction_has_its_lines_error_and_its_fillet_that_of_a_peak():
    mesh = Mesh({"channel junction": Stress(pm=100, peak=400)})
    fillet = HotSpot("fillet", np.array([0]), np.zeros((1, 3)))
    junction, *others = solved(cycled(1), mesh)[1].mesh.lines
    crowded = replace(junction, roughness=Roughness.CROWDED_JUNCTION)  # its least error is 6%
    places = places_with(mesh, {"lines": (crowded, *others), "hot_spots": (fillet,)})
    errors = {place.place: place.stress_error for place in places}
    assert (errors["channel junction"], errors["fillet"]) == pytest.approx((0.06, 0.025))


def test_the_weaker_state_gives_the_limit_and_the_yield_stress():
    table = {
        "temperature": [20, 100, 300],
        "design_stress": [100, 100, 80],
        "yield_stress": [200, 200, 150],
    }
    metal = STEEL | {"by_temperature": table}
    tables = between(HOT, HOT | {"plate_temperature": 300}, metal=metal)
    counter = usages(tables, Mesh())["ligament 1"].counter
    assert (counter.range_limit, counter.yield_stress) == pytest.approx((3 * 80, 150))


def test_with_no_yield_stress_the_design_stress_stands_for_it():
    tables = cycled(1, metal=STEEL | {"yield_stress": None})
    assert usages(tables, Mesh())["ligament 1"].counter.yield_stress == pytest.approx(100)


@pytest.mark.parametrize(("hot", "status"), [(371, "passed"), (372, "out_of_range")])
def test_the_hotter_state_must_be_within_the_curve(hot, status):
    assert plate_check(between(HOT, HOT | {"plate_temperature": hot})).status == status


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"fatigue": None}, "fatigue"),
        ({"metal": METAL}, "design_stress"),
        ({"metal": METAL, "analysis": {"limits": {"range_by_yield": True}}}, "yield_stress"),
    ],
)
def test_a_missing_input_is_named(changes, key):
    check = plate_check(cycled(1, **changes))
    assert check.status == "not_assessed"
    assert f"Give material.{key}." in check.reason


@pytest.mark.parametrize(
    ("curve", "excess", "status"),
    [
        ("high_strength_steel", 0, "passed"),
        ("high_strength_steel", 1, "out_of_range"),
        ("austenitic", 1, "passed"),
    ],
)
def test_only_the_ferritic_curves_end_at_a_tensile_stress(curve, excess, status):
    metal = STEEL | {"tensile_stress": HIGH_STRENGTH_TO + excess}
    assert plate_check(cycled(1, fatigue={"curve": curve}, metal=metal)).status == status


@pytest.mark.parametrize(("salt", "usage"), [(19.99, 0), (20.00001, 0.1)])
def test_a_range_counts_from_the_very_end_of_the_curve(salt, usage):
    assert usages(cycled(1e6), hole(2 * salt))["ligament 1"].usage == pytest.approx(usage, 1e-4)


def weld(tables, **by_case):
    """Returns the usage at the sharp end of the shell's junction."""
    mesh = Mesh({(name, "shell junction"): stress for name, stress in by_case.items()})
    made, stresses = solved(tables, mesh)
    places = made.add_cycles(stresses, *made.inputs.conditions)
    return next(
        place
        for place in places
        if (place.place, place.point.surface) == ("shell junction", Surface.WELD)
    )


@pytest.mark.parametrize(("largest", "is_doubted"), [(399, False), (401, True)])
def test_the_master_curve_ends_at_a_range_of_twice_the_yield_stress(largest, is_doubted):
    cycles = [ON_OFF | {"name": name, "count": 1, "states": [name, "no load"]} for name in "ab"]
    tables = between({}, {}, fatigue=MASTER) | {"cycle": cycles}
    place = weld(tables, a=Stress(pm=largest), b=Stress(pm=100))
    assert ("weld is elastic" in (place.doubt or "")) == is_doubted


def test_a_tensile_mean_stress_raises_a_welds_range_and_shear_does_not():
    # ΔS = Δσ / ((1 − ν²) t^((2 − m)/2m) I fM), with t = 20 mm, m = 3.6 and R = 0.5.
    expected = 150 / (0.91 * 20 ** (-1.6 / 7.2) * 1.23 / 1.007 * 0.5 ** (1 / 3.6))
    tables = between({}, {}, fatigue=MASTER)
    place = weld(tables, a=Stress(pm=150), b=Stress(pm=300, shear=500))
    assert place.salt == pytest.approx(expected / 2)
    assert (place.counter.kf, place.counter.curve_modulus) == (1, 1)


@pytest.mark.parametrize(
    ("fatigue", "modulus"),
    [
        (OWN | {"modulus": 190e3}, 190e3),
        ({"curve": "austenitic"}, 195121.6),  # 28,300 ksi
        ({"curve": "carbon_steel", "master_curve": True}, 1),
    ],
)
def test_a_curve_that_fits_every_steel_has_one_modulus_and_no_alternative(fatigue, modulus):
    counter = weld(cycled(1, fatigue=fatigue)).counter
    assert (counter.curve_modulus, counter.other_steels()) == (pytest.approx(modulus), {})


def points_of(mesh):
    """Returns the part, the surface, the place and the section of each point off the holes."""
    sections = (*mesh.zone, *mesh.lines)
    return {
        (points.part, points.surface, points.places[place], sections[section].name)
        for points in fatigue_points(mesh)
        for place, section in zip(points.place, points.section, strict=True)
        if not points.are_on_holes
    }


def test_grooves_fillets_and_junctions_are_assessed_in_their_own_metal():
    lines = (
        Section("line"),
        Section("groove", starts_in_groove=True),
        Section("junction", "shell", True, sharp_ends=(True, True), borders_plate=True),
        Section("wall", "shell"),
    )
    spots = tuple(HotSpot(f"fillet {n}", np.array([n]), np.zeros((1, 3))) for n in (0, 2))
    plain = solved(cycled(1), Mesh())[1].mesh
    mesh = replace(plain, lines=lines, hot_spots=spots)
    assert points_of(mesh) == {
        ("plate", Surface.SMOOTH, "fillet 0", "line"),
        ("plate", Surface.SMOOTH, "fillet 2", "junction"),
        ("plate", Surface.SMOOTH, "groove", "groove"),
        ("plate", Surface.GROOVE, "groove", "groove"),
        ("plate", Surface.WELD, "junction", "junction"),
        ("shell", Surface.WELD, "junction", "junction"),
        ("shell", Surface.SMOOTH, "wall", "wall"),
    }
    assert History(mesh, ()).has_groove
    assert not History(plain, ()).has_groove


def test_both_ends_of_a_single_line_belong_to_it():
    mesh = solved(cycled(1), Mesh())[1].mesh
    (case,) = mesh.cases
    on_line = replace(case.primary.lines, total=PointStresses.of_each(np.zeros((1, 1, 6))))
    case = replace(case, primary=replace(case.primary, lines=on_line))
    mesh = replace(mesh, lines=(Section("line", sharp_ends=(True, False)),), cases=(case,))
    surfaces = Surface.WELD, Surface.SMOOTH
    assert points_of(mesh) == {("plate", surface, "line", "line") for surface in surfaces}


def test_two_instants_of_one_case_are_a_transient():
    mesh = solved(cycled(1), Mesh())[1].mesh
    (case,) = mesh.cases
    instants = (Visit("case", 1, case, replace(case.primary, time=time)) for time in (5, 9))
    history = History(mesh, (Visit("no load", 1), *instants))
    assert history.transients == [slice(1, 3)]
    assert [visit.time for visit in history.visits] == [None, 5, 9]


@pytest.mark.parametrize("order", [1, -1])
def test_no_load_is_the_bolted_case_with_no_pressure_at_all(order):
    made, stresses = solved(cycled(1, channel=GASKET | {"bolt_load": 1e6}), Mesh())
    mesh = replace(stresses.mesh, cases=stresses.mesh.cases[::order])
    history = History.of(mesh, made.inputs.cycles)
    assert {visit.solved.case.name for visit in history.visits} == {"case", "bolt-up"}


@pytest.mark.parametrize(
    ("kind", "shell", "is_doubted"),
    [("design", 50, True), ("design", 100, False), ("operating", 50, False)],
)
def test_only_a_design_cases_unequal_temperatures_strain_nothing(kind, shell, is_doubted):
    case = LoadCase(name="hot", type=kind, plate_temperature=100, shell_temperature=shell)
    assert bool(unstrained_temperatures([case])) == is_doubted
