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
    """A tubesheet's position and numbering in the deck. The front stays where it was meshed."""

    prefix: str = ""  # of its sets and materials
    nodes_before: int = 0
    elements_before: int = 0
    face_level: float | None = None  # z of the tube-side face of a rear, which faces the front

    @property
    def is_mirrored(self) -> bool:
        return self.face_level is not None

    @property
    def sign(self) -> int:
        """The direction of the tubesheet's own z axis along the deck's, as 1 or -1."""
        return -1 if self.is_mirrored else 1

    def name_of(self, part: int) -> str:
        return self.prefix + PARTS[part].upper()


@dataclass(frozen=True)
class Numbering:
    """The nodes of a deck, which has one temperature at each.

    Where a cylinder's temperature differs from the plate's at a shared node, the cylinder gets a
    duplicate node that is tied to it.

    Attributes:
        elements: The elements' nodes. The duplicates are numbered after the mesh's own nodes.
        duplicated: The original of each duplicate node.
        size: The number of nodes, including the duplicates.
    """

    elements: np.ndarray
    duplicated: np.ndarray
    size: int

    @classmethod
    def of(cls, vessel: Vessel, temperatures: Iterable[np.ndarray]) -> "Numbering":
        """Returns the numbering that can hold these temperatures, each (elements, nodes)."""
        mesh = vessel.space.mesh
        in_plate = vessel.surfaces.part == PLATE
        count, cylinders = len(mesh.points), mesh.elements[~in_plate]
        jumps = np.zeros(count, dtype=bool)
        for temperature in temperatures:
            plate_temperature = np.full(count, np.nan)
            plate_temperature[mesh.elements[in_plate]] = temperature[in_plate]
            differs = abs(plate_temperature[cylinders] - temperature[~in_plate]) > SAME_TEMPERATURE
            jumps[cylinders[differs]] = True
        duplicated, renumbered = np.flatnonzero(jumps), np.arange(count)
        renumbered[duplicated] = count + np.arange(len(duplicated))
        elements = np.where(in_plate[:, None], mesh.elements, renumbered[mesh.elements])
        return cls(elements, duplicated, count + len(duplicated))

    def at_nodes(self, values: np.ndarray) -> np.ndarray:
        """Returns a value for each node of the deck, from values of shape (elements, nodes)."""
        nodal = np.empty(self.size)
        nodal[self.elements] = values
        return nodal


def mesh_cards(
    vessel: Vessel, numbering: Numbering, element: str, place: Placement
) -> Iterator[str]:
    """Yields the nodes, the elements, the parts' sets, and the ties of the duplicate nodes."""
    mesh, first_node = vessel.space.mesh, place.nodes_before + 1
    points = np.vstack([mesh.points, mesh.points[numbering.duplicated]])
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
    if len(numbering.duplicated):
        yield comment("A cylinder has its own temperature at the plate, and so its own nodes.")
        yield "*EQUATION"
    for duplicate, node in enumerate(
        numbering.duplicated + first_node, len(mesh.points) + first_node
    ):
        for axis in (1, 2, 3):
            yield from ("2", line(duplicate, axis, 1.0, node, axis, -1.0))


def set_cards(vessel: Vessel, case: LoadCase, place: Placement) -> Iterator[str]:
    """Yields the sets of the nodes to print and of the mirror planes, and the loaded surfaces."""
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
    """Yields the fixed displacements, and the equations of inclined mirror planes."""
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
    """Yields the spring elements of the set SPRINGS<number>, where `number` counts from 1.

    The stiffness is lumped by row sums, which are negative at the corners of a quadratic face. A
    spring ends on the ground, or on the deck's node that `far_ends` gives for its own node.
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
