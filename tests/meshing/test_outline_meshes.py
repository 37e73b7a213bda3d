"""Any junction that can be drawn meshes, and any that cannot is refused by name."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from samples import STEEL, sheet

from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.outline.section import mesh_section
from fe_tubesheet.meshing.sector import SectorSizing, mesh_sector
from fe_tubesheet.model.vessel.corrosion import corroded, new
from fe_tubesheet.model.vessel.sides import SIDES
from fe_tubesheet.parts.cylinder import straight_length

DRILLED = 69  # the radius that the small plate's holes reach


def drawn_side(random, thickness, toe):
    """With its flat face ending at the radius `toe`. Also the radius that it reaches."""

    def size(least, most):
        return float(np.exp(random.uniform(math.log(least), math.log(most))))

    wall, keys, inward = size(1, 60), {}, 0.0
    kind = random.choice(["sharp", "fillet", "fillet", "groove", "groove"])
    if kind == "fillet":
        keys["fillet_radius"] = inward = size(0.2, 80)
    if kind == "groove":
        radius = size(0.5, 30)
        inward = radius * random.choice([2, 2, size(2.001, 5)])
        depth = min(radius * random.choice([1, size(0.1, 4)]), size(0.2, 0.8) * thickness)
        keys["relief_groove"] = {"radius": radius, "depth": depth, "width": inward}
    reach = toe + inward + wall
    if random.random() < 0.5:
        keys["hub"] = {"thickness": wall * size(1.05, 4), "length": wall * size(0.3, 10)}
        reach += keys["hub"]["thickness"] - wall
    if random.random() < 0.5:
        keys["outer_fillet_radius"] = size(0.2, 40)
        reach += keys["outer_fillet_radius"]
    return keys | {"inner_diameter": 2 * (toe + inward), "thickness": wall}, reach


def drawn(seed):
    random = np.random.default_rng(seed)
    thickness = float(random.choice([4, 20, 60, 250]))
    toes = DRILLED + 10 ** random.uniform(-1.4, 2, 2)
    channel, first = drawn_side(random, thickness, toes[0])
    shell, second = drawn_side(random, thickness, toes[random.integers(2)])
    edge = max(first, second) + random.choice([0, 0, 0.05, 5, 60])
    if random.random() < 0.25:
        edge += 20
        shell = {"gasket_diameter": 2 * toes[1] + 2, "bolt_circle_diameter": 2 * edge - 10}
    unset = dict.fromkeys(["inner_diameter", "outer_diameter", "length"])
    plate = {"thickness": thickness, "outer_diameter": 2 * edge}
    plate["corrosion_tube_side"] = float(random.choice([0, 0.4]))
    if random.random() < 0.4:
        side = random.choice(["tube", "shell"])
        plate["cladding"] = {"thickness": 2, "material": STEEL, "side": str(side)}
    try:
        model = sheet(plate=plate, channel=unset | channel, shell=unset | shell)
    except ValueError:
        return None
    return corroded(model) if model.is_shaped else None


def true_volume(model):
    """By slices, from the radii of the wall at each height and the grooves' depths."""
    volume = math.pi * model.plate.outer_diameter**2 / 4 * model.thickness
    for name in SIDES:
        volume += math.pi * model.clad_radius(name) ** 2 * model.clad_thickness(name)
    for name, side in model.cylinders.items():
        junction, steps = side.junction, (np.arange(400) + 0.5) / 400
        ends = np.unique([0, junction.rise, junction.height, straight_length(model, name)])
        for low, high in zip(ends, ends[1:], strict=False):  # noqa: RUF007
            inner, outer = np.transpose([junction.wall_at(h) for h in low + steps * (high - low)])
            volume += math.pi * np.mean(outer**2 - inner**2) * (high - low)
        width = junction.bore - junction.inner_toe
        radii = junction.inner_toe + steps * width
        volume -= 2 * math.pi * width * np.mean([r * junction.depth_at(r) for r in radii])
    return volume


def assert_wetted(model, space, surfaces, copies=1, holes=0.0):
    """A unit pressure pushes with the area of the bore, so no face is missed or counted twice."""
    for name, sign in (("channel", 1), ("shell", -1)):
        forces = space.pressure(surfaces.faces[name]) + space.pressure(surfaces.bores[name])
        area = math.pi * model.bore_radius(name) ** 2 - holes
        assert sign * copies * forces[:, space.axial].sum() == pytest.approx(area, rel=1e-3)
        both = [
            set(zip(faces.element.tolist(), faces.side.tolist(), strict=True))
            for faces in (surfaces.faces[name], surfaces.bores[name])
        ]
        assert not both[0] & both[1]


@settings(max_examples=16)
@given(st.integers(0, 10**6), st.sampled_from([0.1, 0.2, 0.4]), st.sampled_from([math.inf, 0.5]))
def test_any_outline_meshes_with_its_true_volume(seed, refinement, skin):
    model = drawn(seed)
    assume(model)
    section = mesh_section(model, refinement, skin)
    space = Space(section.mesh, "axisymmetric")
    assert section.mesh.distortion() > 0
    assert space.volumes().sum() == pytest.approx(true_volume(model), rel=3e-4)
    assert_wetted(model, space, section.surfaces)
    # One piece with no crack: Euler's formula for a disc.
    mesh = section.mesh
    edges = (4 * len(mesh.elements) + len(mesh.outside.element)) // 2
    assert len(np.unique(mesh.elements[:, :4])) - edges + len(mesh.elements) == 1
    loop = np.bincount(mesh.face_nodes(mesh.outside).ravel())
    assert loop.max() == 2


@settings(max_examples=3)
@given(st.integers(0, 10**6), st.sampled_from(["auto", "auto", "none"]))
def test_any_outline_meshes_in_3d(seed, symmetry):
    model = drawn(seed)
    assume(model)
    solid = mesh_sector(SectorSizing(model, 0.3, symmetry))
    space, copies = Space(solid.mesh, "solid"), solid.plan.graph.sector.copies
    holes = model.holes.areas.sum()
    assert solid.mesh.distortion() > 0
    assert copies * space.volumes().sum() == pytest.approx(
        true_volume(model) - holes * (model.thickness + 2 * bool(model.cladding)), rel=2e-3
    )
    assert_wetted(model, space, solid.surfaces, copies, holes)


@settings(max_examples=30)
@given(st.floats(1, 60), st.sampled_from(["channel", "shell"]), st.booleans())
def test_a_fillet_or_a_groove_that_reaches_a_hole_is_refused_by_name(width, name, is_groove):
    assume(abs(width - 25.7) > 0.4)
    key = "relief_groove" if is_groove else "fillet_radius"
    side = {"inner_diameter": 190, key: {"radius": width / 2} if is_groove else width}
    if 95 - width > DRILLED:
        assert sheet(**{name: side}).is_shaped
    else:
        with pytest.raises(ValueError, match=f"{name}.{key} reaches the outermost holes"):
            sheet(**{name: side})


@settings(max_examples=30)
@given(st.floats(1, 90), st.floats(0, 5))
def test_a_groove_through_the_plate_is_refused_by_name(depth, corrosion):
    tables = {
        "plate": {"corrosion_shell_side": corrosion},
        "channel": {"relief_groove": {"radius": 5, "depth": depth}},
    }
    if depth < 0.97 * (60 - corrosion):
        assert sheet(**tables).is_shaped
    elif depth >= 60 - corrosion:
        with pytest.raises(ValueError, match=r"channel.relief_groove .* goes through the plate"):
            sheet(**tables)


@pytest.mark.parametrize(
    ("side", "message"),
    [
        ({"outer_fillet_radius": 36}, "outer_fillet_radius runs off the plate"),
        ({"hub": {"thickness": 71, "length": 50}}, "hub runs off the plate"),
        ({"hub": {"thickness": 30, "length": 50}}, "hub.thickness .* more than the plain wall"),
        ({"hub": {"thickness": 40, "length": 99}}, "hub runs 99 mm along the channel"),
        ({"hub": {"thickness": 40, "length": 5}, "outer_fillet_radius": 25}, "past the end"),
        ({"fillet_radius": 5, "relief_groove": {"radius": 5}}, "and not both"),
        ({"relief_groove": {"radius": 5, "width": 9}}, "at least twice"),
        ({"relief_groove": {"radius": 12}, "corrosion": 0}, "holes once it has corroded"),
        ({"fillet_radius": 0.005}, "too small to mesh"),
        ({"fillet_radius": 5, "head": "hemisphere", "length": 0}, "straight part"),
        ({"fillet_radius": 5, "gasket_diameter": 200}, "cannot go with a gasketed channel"),
    ],
)
def test_a_junction_that_cannot_be_made_is_refused(side, message):
    with pytest.raises(ValueError, match=message):
        sheet(channel=side, plate={"corrosion_tube_side": 2}, support={"at": "shell_end"})


def test_corrosion_moves_the_wetted_outline_by_its_allowance():
    model = sheet(
        plate={"corrosion_tube_side": 2, "corrosion_shell_side": 3},
        channel={"fillet_radius": 10, "hub": {"thickness": 45, "length": 40}},
        shell={"relief_groove": {"radius": 6, "depth": 9}},
    )
    for name, loss in (("channel", 2), ("shell", 3)):
        before, after = (each.sides[name].junction for each in (new(model), corroded(model)))
        assert after.foot == pytest.approx(before.foot)
        for arc, worn in zip(before.inner_arcs, after.inner_arcs, strict=True):
            # Heights are from the face, which has moved too.
            assert worn.centre == pytest.approx((arc.centre[0], arc.centre[1] + loss))
            assert worn.radius == pytest.approx(arc.radius + loss)
