"""The surfaces where a meshed vessel is loaded and held, and the part of each element."""

from dataclasses import dataclass

import numpy as np

from ..fem.mesh import Faces, Mesh
from ..model.vessel.sides import SIDES, SideName
from .outline.profile import CHANNEL, CLADDING, PLATE, SHELL, Profile


@dataclass(frozen=True)
class Surfaces:
    """The faces and nodes where the loads and the support act. The dictionaries are by side."""

    faces: dict[SideName, Faces]  # the plate's faces, as far as the pressure reaches
    bores: dict[SideName, Faces]
    ends: dict[SideName, Faces]  # a cylinder's far end, or a gasket's seat
    bolts: dict[SideName, Faces]
    support: np.ndarray  # the supported nodes
    middle: np.ndarray  # the nodes at mid-thickness
    part: np.ndarray  # for each element: PLATE, CHANNEL, SHELL or CLADDING
    curves: dict[str, Faces]  # each fillet and relief groove, by its name


def find_surfaces(profile: Profile, mesh: Mesh, in_grooves: np.ndarray | None = None) -> Surfaces:
    """Returns the surfaces of a mesh whose head is not yet rounded.

    `in_grooves` marks the nodes of the pass partition grooves.
    """
    sheet = profile.sheet
    tolerance = profile.tolerance
    thickness = profile.sheet.thickness
    radius = np.linalg.norm(mesh.points[:, :-1], axis=1)
    z = mesh.points[:, -1]
    faces, bores, ends, bolts, rings = {}, {}, {}, {}, {}
    curves: dict[str, Faces] = {}
    part = np.full(len(mesh.elements), PLATE)

    def between(inner: float, outer: float) -> np.ndarray:
        return (radius > inner - tolerance) & (radius < outer + tolerance)

    for name, beyond, back in zip(SIDES, (-z, z - thickness), (z - thickness, -z), strict=True):
        bore, side = sheet.bore_radius(name), sheet.sides.get(name)
        on_face, start = (beyond == 0) & (radius < bore + tolerance), 0.0
        if name in sheet.cylinders:
            junction = sheet.cylinders[name].junction
            start = junction.inner_rise - (tolerance if junction.inner_arcs else 0)
            on_face |= junction.is_wetted(radius, beyond, tolerance)
            curves |= _curves(profile, mesh, name, radius, beyond)
            is_wall = beyond[mesh.elements].mean(axis=1) > junction.rise
            part[is_wall] = CHANNEL if name == "channel" else SHELL
        if clad := sheet.clad_thickness(name):
            edge = sheet.clad_radius(name)
            in_layer = (beyond >= 0) & (beyond < clad + tolerance) & (radius < edge + tolerance)
            on_face |= in_layer & ((beyond > clad - tolerance) | between(edge, edge))
            part[in_layer[mesh.elements].all(axis=1)] = CLADDING
        if name == "channel" and in_grooves is not None:
            on_face |= in_grooves
        faces[name] = mesh.boundary(on_face)
        on_bore = mesh.boundary((beyond >= start) & between(bore, bore))
        bores[name] = on_bore[~on_face[mesh.face_nodes(on_bore)].all(axis=1)]
        if side and side.gasket_diameter:
            rings[name] = (beyond == 0) & between(bore, bore)
            ends[name] = mesh.boundary((beyond == 0) & between(*sheet.seat(2 * bore, side)))
            if circle := side.bolt_circle_diameter:
                bolts[name] = mesh.boundary((back == 0) & between(*sheet.seat(circle, side)))
        elif side:
            rings[name] = beyond == beyond.max()
            ends[name] = mesh.boundary(rings[name])
    held = (radius > sheet.plate.outer_diameter / 2 - tolerance) & (z >= 0) & (z <= thickness)
    middle = abs(z / thickness - 0.5) < 1e-9
    middle |= (abs(z - profile.gauge_level) < 1e-9 * thickness) & (radius > sheet.clear_radius)
    if sheet.support.at == "none":
        # The loads balance, so this only stops the vessel from drifting.
        flat = [n for n in rings if sheet.sides[n].head == "cylinder"]
        held = rings[flat[-1]] if flat else held & middle
    elif sheet.support.side:
        held = rings[sheet.support.side]
    return Surfaces(
        faces, bores, ends, bolts, np.flatnonzero(held), np.flatnonzero(middle), part, curves
    )


def _curves(
    profile: Profile, mesh: Mesh, name: SideName, radius: np.ndarray, height: np.ndarray
) -> dict[str, Faces]:
    junction, curves = profile.sheet.cylinders[name].junction, {}
    if junction.inner_arcs:
        wetted = junction.is_wetted(radius, height, profile.tolerance)
        kind = "relief groove" if junction.groove else "fillet"
        curves[f"{name} {kind}"] = mesh.boundary(wetted)
    if arc := junction.outer_arc:
        distance = np.hypot(radius - arc.centre[0], height - arc.centre[1])
        curves[f"{name} outer fillet"] = mesh.boundary(distance < arc.radius + profile.tolerance)
    return curves
