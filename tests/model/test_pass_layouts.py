"""Which pass each hole is in, the symmetry that passes leave, and what is refused. No solving."""

import numpy as np
import pytest
from samples import FILMS, THERMAL, sheet, study

from fe_tubesheet import InputError, load_study

ACROSS, UP = {"width": 20}, {"width": 20, "angle": 90}
WIDE = {"pattern": {"layout": "square"}, "plate": {"hole_circle_diameter": 250}, "channel": None}
TWO = [{"name": "Inlet", "contains": [0, 50]}, {"name": "Out.1", "contains": [0, -50]}]
QUADRANTS = {"a": [50, 50], "b": [-50, 50], "c": [-50, -50], "d": [50, -50]}
CASE = {"name": "run", "pass_temperatures": {"Inlet": 120, "Out.1": 260}}


def named(points):
    return [{"name": name, "contains": point} for name, point in points.items()]


def heater(case=CASE, **drilling):
    tables = study(
        **WIDE,
        support={"at": "shell_end"},
        material=THERMAL,
        films=FILMS,
        drilling={"lanes": [ACROSS], "passes": TWO} | drilling,
    )
    return tables | {"load_case": [case]}


def gapped(x, y):
    return [x + np.sign(x) * 8, y + np.sign(y) * 8]


LISTED = [gapped(x, y) for x in range(-75, 76, 30) for y in range(-75, 76, 30)]
BARS = [{"width": 20, "offset": 60}, {"width": 20, "offset": -60}]
H = {"a": [0, 90], "b": [-50, 0], "c": [50, 0], "d": [0, -90]}


def by_quadrant(x, y):
    return np.where(y > 0, np.where(x > 0, 0, 1), np.where(x > 0, 3, 2))


def by_h(x, y):
    return np.select([y > 60, y < -60, x < 0], [0, 3, 1], 2)


LAYOUTS = {
    "ribbon": (
        {"lanes": BARS, "passes": named({"a": [0, 90], "b": [0, 0], "c": [0, -90]})},
        lambda x, y: np.select([y > 60, y < -60], [0, 2], 1),
    ),
    "quadrant": ({"lanes": [ACROSS, UP], "passes": named(QUADRANTS)}, by_quadrant),
    "moved rows": (
        {
            "lanes": [{"between_centres": 45}, {"between_centres": 45, "angle": 90}],
            "passes": named(QUADRANTS),
        },
        by_quadrant,
    ),
    "H, a lane that stops": (
        {"lanes": [*BARS, UP | {"start": -50, "end": 60}], "passes": named(H)},
        by_h,
    ),
    "H, passes of two regions": (
        {
            "lanes": [*BARS, UP],
            "passes": named(H | {"a": [[9, 90], [-9, 90]], "d": [[9, -90], [-9, -90]]}),
        },
        by_h,
    ),
    "listed, with lanes": (
        {"holes": LISTED, "lanes": [ACROSS, UP], "passes": named(QUADRANTS)},
        by_quadrant,
    ),
    "listed, with gaps alone": ({"holes": LISTED, "passes": named(QUADRANTS)}, by_quadrant),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_hole_and_every_point_of_the_face_is_in_its_pass(name):
    drilling, expected = LAYOUTS[name]
    plate = {"hole_circle_diameter": None} if "holes" in drilling else WIDE["plate"]
    holes = sheet(**WIDE | {"plate": plate}, support={"at": "shell_end"}, drilling=drilling).holes
    face = np.random.default_rng(1).uniform(-115, 115, (2000, 2))
    assert (holes.passes.of_holes == expected(*holes.centres.T)).all()
    assert (holes.passes.at(face) == expected(*face.T)).all()


def test_a_lane_that_stops_leaves_the_holes_and_the_area_beyond_its_end():
    from fe_tubesheet.rules.shared.plate import untubed_area

    plate = sheet(**WIDE, support={"at": "shell_end"}, drilling={"lanes": [UP | {"start": 0}]})
    x, y = plate.holes.centres.T
    assert sorted(y[abs(x) < 1].round()) == [-120, -90, -60, -30]
    assert untubed_area(plate, 260) == pytest.approx(130 * 60)


@pytest.mark.parametrize(
    ("temperatures", "symmetry"),
    [
        ((1, 1, 1, 1), "45° sector"),
        ((1, 2, 1, 2), "quarter"),  # about the diagonals
        ((1, 1, 2, 2), "half"),
        ((1, 2, 3, 2), "half"),
        ((1, 2, 3, 4), "none"),
        ((1, 1, 2, 3), "none"),
    ],
)
def test_symmetry_follows_the_loads(temperatures, symmetry):
    case = {"name": "run", "pass_temperatures": dict(zip("abcd", temperatures, strict=True))}
    tables = heater(case, lanes=[ACROSS, UP], passes=named(QUADRANTS))
    (facts,) = load_study(tables, {"analysis.models": ["esp_recovered"]}).check()
    assert facts["symmetry"] == symmetry
    assert facts["passes"] == "a (10 holes), b (10 holes), c (10 holes), d (10 holes)"


def test_a_mirror_plane_must_suit_every_load_case():
    tables = heater(lanes=[ACROSS, UP], passes=named(QUADRANTS))
    tables["load_case"] = [
        {"name": str(values), "pass_temperatures": dict(zip("abcd", values, strict=True))}
        for values in ((1, 1, 2, 2), (1, 2, 2, 1))
    ]
    (facts,) = load_study(tables, {"analysis.models": ["esp_recovered"]}).check()
    assert facts["symmetry"] == "none"


def given(**temperatures):
    return CASE | {"pass_temperatures": temperatures}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (heater(passes=TWO[:1]), r"hole at \(-30, -120\) mm is in no pass"),
        (heater(lanes=[]), 'is in the passes "Inlet" and "Out.1"'),
        (heater(lanes=[ACROSS | {"end": 30}]), 'is in the passes "Inlet" and "Out.1"'),
        (heater(passes=[*TWO, TWO[0] | {"name": "INLET"}]), 'lists "INLET" twice'),
        (heater(passes=[TWO[0], TWO[1] | {"contains": [9, 0]}]), "middle of drilling.lanes.1"),
        (heater(passes=[TWO[0], TWO[1] | {"contains": [0, -900]}]), '"Out.1" .* off the plate'),
        (heater(windows=[{"distance": 0}]), '"Inlet" .* has no hole'),
        (heater(passes=None), "load_case.run.pass_temperatures needs drilling.passes"),
        (heater(given(Inlet=1)), 'no temperature for the pass "Out.1"'),
        (heater(given(Inlet=1, exit=2)), 'names "exit", and the passes are "Inlet" and "Out.1"'),
        (heater(given(Inlet=1, inlet=2)), 'names the pass "Inlet" twice'),
        (heater(given(Inlet="3 mm")), "load_case.1.pass_temperatures.Inlet"),
        (heater(CASE | {"pass_temperatures": [1, 2]}), "must be a table by pass"),
        (heater(CASE | {"tube_side_temperature": 5}), "both pass_temperatures and tube_side_temp"),
        (heater(CASE | {"plate_temperature": 5}), "both fluid and metal"),
        (heater(CASE | {"tube_temperature": 5}) | {"exchanger": "fixed"}, "grow alike"),
        (heater(lanes=[{"between_centres": 40, "end": 0}]), "cannot have a start or an end"),
        (heater(lanes=[ACROSS | {"start": 5, "end": 0}]), "before its end"),
    ],
)
def test_passes_that_do_not_fit_are_refused_by_name(tables, message):
    with pytest.raises(InputError, match=message):
        load_study(tables)


def test_settings_and_sweeps_reach_a_pass_and_keep_its_letter_case():
    key = "load_case.run.pass_temperatures"
    tables = heater() | {"sweep": {f"{key}.Out.1": [200, "482 degF"], f"{key}.Inlet": [1, 2]}}
    loaded = load_study(tables, {f"{key}.INLET": 90, "drilling.passes.Inlet.contains": [1, 40]})
    assert [point.swept for point in loaded.points] == [
        {f"{key}.Out.1": pytest.approx(value)} for value in (200, 250)
    ]
    assert loaded.resolved["load_case"][0]["pass_temperatures"] == {"Inlet": 90, "Out.1": 200}
    assert load_study(loaded.resolved).resolved == loaded.resolved
    whole = load_study(heater(), {key: {"Inlet": 1, "Out.1": 2}})
    assert whole.resolved["load_case"][0]["pass_temperatures"] == {"Inlet": 1, "Out.1": 2}


def test_a_bare_pass_temperature_in_a_us_study_is_warned_of():
    with pytest.warns(UserWarning, match=r"pass_temperatures.Inlet \(°C\)"):
        load_study(heater() | {"report_units": "us"})


@pytest.mark.parametrize(
    ("rear", "symmetry"),
    [
        ({"tube_side_temperature": 50}, "half"),
        ({"pass_temperatures": {"a": 5, "b": 6, "c": 6, "d": 5}}, "none"),
    ],
)
def test_the_rear_has_its_own_passes_and_both_sheets_share_a_sector(rear, symmetry):
    from fe_tubesheet.model.loading.pass_loads import as_loaded
    from fe_tubesheet.model.rear import at_rear

    case = given(a=1, b=1, c=2, d=2) | {"rear": rear}
    tables = heater(case, lanes=[ACROSS, UP], passes=named(QUADRANTS))
    inputs = load_study(tables | {"exchanger": "fixed", "rear": {}}).points[0].inputs
    far = at_rear(inputs.cases[0])
    assert far.in_pass("b").fluid_temperatures(0) == {"channel": 50 if symmetry == "half" else 6}
    at_far_end = as_loaded(as_loaded(inputs, inputs.cases), [far])
    assert at_far_end.holes.symmetric("auto")[0].name == symmetry
