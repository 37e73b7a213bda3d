"""The cards of a vessel's nodes, elements, supports and springs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..analyses.vessel.loads.loading import pressures
from ..analyses.vessel.model import Vessel
from ..analyses.vessel.results.deflection import gauge_nodes
from ..fem.field import vtk_cells
from ..meshing.outline.profile import PARTS, PLATE
from ..model.loading.loads import LoadCase
from .cards import comment, line, members

# CalculiX's number for the face of a hexahedron that has each local normal.
_FACES = {(0, 0, -1): 1, (0, 0, 1): 2, (0, -1, 0): 3, (1, 0, 0): 4, (0, 1, 0): 5, (-1, 0, 0): 6}
# A mirror image turns a hexahedron inside out, unless its bottom and top change places.
_MIRRORED_NODES = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
_MIRRORED_FACES = {1: 2, 2: 1}
SAME_TEMPERATURE = 1e-6


@dataclass(frozen=True)
class Placement:
    """Where a sheet stands in the deck. The front is where it was meshed."""

    prefix: str = ""  # of its sets and materials
    nodes_before: int = 0
    elements_before: int = 0
    face_level: float | None = None  # z of the tube-side face of a rear, which faces the front

    @property
    def is_mirrored(self) -> bool:
        return self.face_level is not None

    @property
    def sign(self) -> int:
        """Of the sheet's own axis z, in the deck's."""
        return -1 if self.is_mirrored else 1

    def name_of(self, part: int) -> str:
        return self.prefix + PARTS[part].upper()


@dataclass(frozen=True)
class Numbering:
    """A node has one temperature. Where a cylinder's is not the plate's, it has a tied twin."""

    elements: np.ndarray  # with the twins, which come after the mesh's own nodes
    twinned: np.ndarray  # the node that each twin stands on
    size: int

    @classmethod
    def of(cls, vessel: Vessel, temperatures: Iterable[np.ndarray]) -> "Numbering":
        """Each of the `temperatures` is at each element's own nodes."""
        mesh = vessel.space.mesh
        in_plate = vessel.surfaces.part == PLATE
        count, cylinders = len(mesh.points), mesh.elements[~in_plate]
        jumps = np.zeros(count, dtype=bool)
        for temperature in temperatures:
            of_plate = np.full(count, np.nan)
            of_plate[mesh.elements[in_plate]] = temperature[in_plate]
            differs = abs(of_plate[cylinders] - temperature[~in_plate]) > SAME_TEMPERATURE
            jumps[cylinders[differs]] = True
        twinned, renumbered = np.flatnonzero(jumps), np.arange(count)
        renumbered[twinned] = count + np.arange(len(twinned))
        elements = np.where(in_plate[:, None], mesh.elements, renumbered[mesh.elements])
        return cls(elements, twinned, count + len(twinned))

    def at_nodes(self, values: np.ndarray) -> np.ndarray:
        """From each element's own nodes."""
        nodal = np.empty(self.size)
        nodal[self.elements] = values
        return nodal


def mesh_cards(
    vessel: Vessel, numbering: Numbering, element: str, place: Placement
) -> Iterator[str]:
    mesh, first_node = vessel.space.mesh, place.nodes_before + 1
    points = np.vstack([mesh.points, mesh.points[numbering.twinned]])
    elements = vtk_cells(mesh, numbering.elements)[1] + first_node
    if place.face_level is not None:
        points[:, 2] = place.face_level - points[:, 2]
        elements = elements[:, _MIRRORED_NODES]
    yield "*NODE, NSET=NALL"
    for number, (x, y, z) in enumerate(points.tolist(), first_node):
        yield f"{number}, {x:.11e}, {y:.11e}, {z:.11e}"
    yield f"*ELEMENT, TYPE={element}, ELSET=EALL"
    for number, nodes in enumerate(elements.tolist(), place.elements_before + 1):
        yield f"{number}, {', '.join(map(str, nodes[:10]))},\n{', '.join(map(str, nodes[10:]))}"
    for part in np.unique(vessel.surfaces.part):
        yield f"*ELSET, ELSET={place.name_of(part)}"
        yield from members(np.flatnonzero(vessel.surfaces.part == part) + place.elements_before)
    if len(numbering.twinned):
        yield comment("A cylinder has its own temperature at the plate, and so its own nodes.")
        yield "*EQUATION"
    for twin, node in enumerate(numbering.twinned + first_node, len(mesh.points) + first_node):
        for axis in (1, 2, 3):
            yield from ("2", line(twin, axis, 1.0, node, axis, -1.0))


def set_cards(vessel: Vessel, case: LoadCase, place: Placement) -> Iterator[str]:
    """The nodes to print, those of the mirror planes, and the loaded surfaces."""
    assert vessel.solid
    sets = dict(zip(("CENTRE", "EDGE"), gauge_nodes(vessel), strict=True))
    sets |= {f"MIRROR{n}": nodes for n, nodes in enumerate(vessel.solid.mirrors, 1)}
    if vessel.sheet.support.at == "none":
        centre, edge = f"{place.prefix}CENTRE", f"{place.prefix}EDGE"
        yield comment(f"Nothing supports the plate: its deflection is {centre}'s less {edge}'s.")
    for name, nodes in sets.items():
        yield from (f"*NSET, NSET={place.prefix}{name}", *members(nodes + place.nodes_before))
    numbers = [_FACES[tuple(normal)] for normal in vessel.space.mesh.reference.refdom.normals]
    if place.is_mirrored:
        numbers = [_MIRRORED_FACES.get(number, number) for number in numbers]
    for name, pressure in pressures(vessel, case).items():
        yield f"*SURFACE, NAME={place.prefix}S_{name.upper()}"
        for element, side in zip(pressure.faces.element, pressure.faces.side, strict=True):
            yield f"{element + place.elements_before + 1}, S{numbers[side]}"


def support_cards(vessel: Vessel, place: Placement) -> Iterator[str]:
    unknowns = vessel.constraints().eliminate()
    dofs = vessel.space.node_dofs
    number, factor = unknowns.number[dofs], unknowns.factor[dofs]
    for axis, letter in enumerate("XYZ"):
        if len(held := np.flatnonzero(number[:, axis] < 0)):
            name = f"{place.prefix}HELD_{letter}"
            yield from (f"*NSET, NSET={name}", *members(held + place.nodes_before))
            yield from ("*BOUNDARY", f"{name}, {axis + 1}, {axis + 1}")
    if len(inclined := np.flatnonzero((number[:, 0] == number[:, 1]) & (number[:, 0] >= 0))):
        yield "*EQUATION"
    for node in inclined:
        terms = sorted(
            [(1, factor[node, 1]), (2, -factor[node, 0])], key=lambda term: -abs(term[1])
        )
        yield from ("2", ", ".join(line(node + place.nodes_before + 1, *term) for term in terms))


def spring_cards(
    vessel: Vessel, number: int, place: Placement, far_ends: np.ndarray | None = None
) -> Iterator[str]:
    """The set SPRINGS<number>, counted from 1.

    Each node takes its row's sum. For a quadratic face, that is negative at the corners.
    A spring ends on the ground, or on the deck's node that `far_ends` gives for its own node.
    """
    mesh, springs = vessel.space.mesh, vessel.body.springs
    if springs is None:
        return
    nodal = np.bincount(
        mesh.elements[springs.elements].ravel(), springs.matrices.sum(axis=2).ravel()
    )
    nodes = np.flatnonzero(abs(nodal) > 1e-12 * nodal.max())
    before = place.elements_before + len(mesh.elements) + (number - 1) * len(nodal)
    elements = before + np.arange(len(nodes))
    columns = [elements + 1, nodes + place.nodes_before + 1]
    kind_of_spring, axes = "SPRING1", "3"
    if far_ends is not None:
        columns.append(far_ends[nodes])
        kind_of_spring, axes = "SPRING2", "3, 3"
    rows = np.column_stack(columns)
    values, kinds = np.unique(
        [float(f"{value:.6g}") for value in nodal[nodes]], return_inverse=True
    )
    for kind, value in enumerate(values):
        name = f"{place.prefix}SPRINGS{number}_{kind + 1}"
        yield f"*ELEMENT, TYPE={kind_of_spring}, ELSET={name}"
        yield from (line(*row) for row in rows[kinds == kind])
        yield from (f"*SPRING, ELSET={name}", axes, line(value))
    yield from (f"*ELSET, ELSET={place.prefix}SPRINGS{number}", *members(elements))
