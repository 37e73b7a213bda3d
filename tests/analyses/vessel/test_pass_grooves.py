"""The grooves of the pass partitions, in the 3D mesh."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import PRESSURE, sheet
from test_cladding import CLADDING

from fe_tubesheet.analyses.vessel.perforated_plate import perforated_plate
from fe_tubesheet.analyses.vessel.states import solve_model
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.sector import SectorSizing, mesh_sector
from fe_tubesheet.model.options import Assessment
from fe_tubesheet.model.vessel.corrosion import corroded, new
from fe_tubesheet.model.vessel.pass_grooves import pass_grooves

LANE = {"lanes": [{"between_centres": 40}]}
GROOVE = {"pass_groove": {"depth": 12, "width": 10}}
LAYOUTS = [
    LANE,
    {"lanes": [{"between_centres": 32}]},  # narrow enough for ligaments to cross it
    {"lanes": [{"between_centres": 40}, {"between_centres": 44, "angle": 90}]},
    {"lanes": [{"width": 20, "offset": 26}]},
    {"lanes": [{"width": 20}, {"width": 40, "angle": 90, "start": 10}]},
    {"lanes": [{"width": 34, "angle": 17}]},
]


def grooved_area(strips, radius):
    """Inside a circle, by counting the points of a fine grid."""
    steps = radius * (2 * np.arange(1500) + 1 - 1500) / 1500
    points = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) @ [[0.8, 0.6], [-0.6, 0.8]]
    inside = np.min([strip.outside(points) for strip in strips], axis=0) < 0
    return (inside & (np.hypot(*points.T) < radius)).mean() * 4 * radius**2


@settings(max_examples=4)
@given(st.sampled_from(LAYOUTS), st.floats(3, 13), st.floats(1, 45), st.booleans())
def test_any_groove_meshes_with_its_true_volume(drilling, width, depth, is_clad):
    plate = {
        "pass_groove": {"depth": depth, "width": width},
        "cladding": CLADDING if is_clad else None,
    }
    model = sheet(plate=plate, drilling=drilling, shell=None)
    solid, clad = mesh_sector(SectorSizing(model, 0.4)), 5 * is_clad
    space, copies = Space(solid.mesh, "solid"), solid.plan.graph.sector.copies
    holes, face = model.holes.areas.sum(), math.pi * 95**2
    whole = (math.pi * 165**2 - holes) * 60 + model.channel.wall_area * 100 + (face - holes) * clad
    taken = grooved_area(pass_grooves(model), 95) * (depth + clad)
    assert solid.mesh.distortion() > 0
    assert copies * space.volumes().sum() == pytest.approx(whole - taken, abs=0.01 * taken + 1500)
    push = copies * space.pressure(solid.surfaces.faces["channel"])[:, space.axial].sum()
    assert push == pytest.approx(face - holes, rel=2e-3)


def test_the_metal_under_a_groove_and_the_fluid_in_it_carry_the_plates_moment():
    """A narrow groove hardly changes the moment across the lane."""

    def moment_across(name, depth, **plate):
        model = sheet(plate=plate, drilling={"lanes": [{"between_centres": 48}]}, shell=None)
        meshed = perforated_plate(SectorSizing(model, 0.4), [PRESSURE], Assessment(), False)
        mesh = solve_model([meshed], 0.4, False)[0].mesh
        state, places, left = mesh.cases[0].primary, mesh.line_places, 60 - depth
        line = np.flatnonzero((places["line"] == name) & (places["x"] == 0))[0]
        assert state.solution.equilibrium_error < 1e-4
        assert places["z"][line] == depth + left / 2
        linear = state.lines.linear
        in_metal = linear.bending[1, line, 1] * left**2 / 6
        in_metal += linear.membrane[line, 1] * left * depth / 2
        return in_metal + PRESSURE.tube_side_pressure * depth * left / 2

    grooved = moment_across("pass groove", 12, **GROOVE)
    assert grooved == pytest.approx(moment_across("lane", 0), rel=0.05)


def test_a_groove_that_reaches_a_hole_or_goes_through_the_plate_is_refused():
    assert pass_grooves(sheet(plate={"pass_groove": {"depth": 5, "width": 21}}, drilling=LANE))
    with pytest.raises(
        ValueError, match=r"pass_groove.width .* drilling.lanes.1 has room for 21.4"
    ):
        sheet(plate={"pass_groove": {"depth": 5, "width": 22}}, drilling=LANE)
    with pytest.raises(ValueError, match=r"plate.pass_groove.depth leave none"):
        sheet(plate={"pass_groove": {"depth": 60, "width": 10}}, drilling=LANE)


def test_corrosion_takes_the_face_and_leaves_the_floor():
    model = sheet(plate=GROOVE | {"corrosion_tube_side": 3}, drilling=LANE)
    depths = [SectorSizing(each, 1).grooves.depth for each in (new(model), corroded(model))]
    assert depths == [12, 9]


def test_a_lane_that_stops_short_has_a_groove_that_meets_the_next():
    _, short = pass_grooves(sheet(plate=GROOVE, drilling=LAYOUTS[4]))
    assert short.start == pytest.approx(0, abs=1e-9)
