"""Unit cells that yield and creep, each taken through the mean strain at one place in a plate.

They are in plane stress, as a plate's faces are, and are solved side by side as one body.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ...fem.constraints import Constraints
from ...fem.field import average
from ...fem.mesh import Mesh
from ...fem.nonlinear.inelastic import InelasticBody, Loading
from ...fem.nonlinear.law import MANDEL
from ...fem.nonlinear.mises import MisesLaw
from ...fem.nonlinear.stepping import TOLERANCE, Leg, follow
from ...fem.space import Space
from ...meshing.cells.cell import CLOSE, mesh_mirrored_cell
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XY, YZ, ZZ, mises, turned
from ..local_history import Instant, LocalHistory, Site, lasting_stress
from ..surface_points import follow_points

STEP_TOLERANCE = 5 * TOLERANCE


@dataclass(frozen=True)
class MeanHistory:
    """The homogenised history at some places in an axisymmetric plate, with x along the radius.

    The arrays have shape (instants, sites, ...).
    """

    sites: Sequence[Site]
    instants: Sequence[Instant]
    strain: np.ndarray  # the mechanical strain's tensor
    stress: np.ndarray  # von Mises'
    temperature: np.ndarray


class _Cells:
    """Copies of the cell between its mirror planes. Their displacements leave out the mean strain.

    The radius runs along a row of holes, or in a copy that `is_across` at right angles to one.
    """

    def __init__(self, pattern: Pattern, is_across: np.ndarray, refinement: float) -> None:
        one = mesh_mirrored_cell(pattern, False, 0.1 + 0.3 * refinement)
        copies = np.arange(len(is_across))
        apart = np.array([pattern.pitch, 0])
        self.mesh = mesh = Mesh(
            np.vstack([one.points + copy * apart for copy in copies]),
            np.vstack([one.elements + copy * len(one.points) for copy in copies]),
        )
        self.of_cell = np.repeat(copies, len(one.elements))
        self.of_node = np.empty(len(mesh.points), dtype=int)
        self.of_node[mesh.elements] = self.of_cell[:, None]
        local = mesh.points - self.of_node[:, None] * apart
        size = one.points.max(axis=0)
        size[0] = pattern.pitch / 2
        self.area = float(size.prod())
        slack = 10 * CLOSE * pattern.pitch

        self.constraints = Constraints(Space(mesh, "prismatic"))
        on_side = (abs(local) < slack) | (abs(local - size) < slack)
        for axis in (0, 1):
            self.constraints.hold(np.flatnonzero(on_side[:, axis]), axis)
            # Transverse shear warps a cell, but not the two sides that the radius crosses.
            is_crossed = on_side[:, axis] & (is_across[self.of_node] == bool(axis))
            self.constraints.hold(np.flatnonzero(is_crossed), 2)
        centres = np.array([[0, 0], pattern.steps[1]])
        distance = np.linalg.norm(local[:, None] - centres, axis=2).min(axis=1)
        self.on_hole = np.flatnonzero(distance < pattern.diameter / 2 + slack)

    def at_holes(self, values: np.ndarray) -> np.ndarray:
        """Returns the Gauss points' values, extrapolated to the nodes on the holes' walls."""
        return average(self.mesh.elements, self.mesh.to_nodes(values))[self.on_hole]


def _legs(
    instants: Sequence[Instant], strain: np.ndarray, warming: np.ndarray, of_cell: np.ndarray
) -> list[tuple[Instant, Leg]]:
    """Returns the plate's legs with their last instants, on a smooth curve through its steps."""
    from scipy.interpolate import PchipInterpolator

    # A held cell whose metal shrinks is the same as one that is stretched.
    drive, legs = np.dstack([-strain / MANDEL**2, warming]), []
    for _, in_leg in groupby(range(1, len(instants)), key=lambda n: instants[n].leg):
        steps = list(in_leg)
        shares = [0.0, *(instants[n].share for n in steps)]
        curve = PchipInterpolator(shares, drive[[steps[0] - 1, *steps]])

        def way(share: float, curve: PchipInterpolator = curve) -> Loading:
            now = curve(share)[of_cell]
            return Loading(free_strain=now[:, None, :6], warming=now[:, 6:])

        last = instants[steps[-1]]
        legs.append((last, Leg(way(1.0), last.time - instants[steps[0] - 1].time, way)))
    return legs


def drive_cells(
    pattern: Pattern, law: MisesLaw, plate: MeanHistory, refinement: float
) -> LocalHistory:
    """Returns the history of the hole's wall at each site, for both directions of the rows."""
    directions = (False, True) if pattern.neighbours == 6 else (False,)
    copies = [
        (number, is_across)
        for number, site in enumerate(plate.sites)
        for is_across in (directions if site.at[0] else directions[:1])
    ]
    site, is_across = map(np.array, zip(*copies, strict=True))
    cells = _Cells(pattern.upright(), is_across, refinement)
    strain = turned(plate.strain[:, site], is_across * np.pi / 2)
    strain[..., [ZZ, XY]] = 0
    strain[:, ~is_across, YZ] = 0
    start = float(plate.temperature[0, 0])
    legs = _legs(plate.instants, strain, plate.temperature[:, site] - start, cells.of_cell)
    body = InelasticBody(cells.constraints, [replace(law, plane_stress=True)], temperature=start)

    instants, of_point = [Instant()], cells.of_node[cells.on_hole]
    strains = [np.zeros((len(of_point), 6))]
    temperatures = [np.full(len(of_point), start)]
    means = [np.zeros(len(site))]
    first_elements = np.searchsorted(cells.of_cell, np.arange(len(site)))
    for step in follow(body, [leg for _, leg in legs], tolerance=STEP_TOLERANCE):
        last = legs[step.leg][0]
        is_turn = last.is_turn and step.share == 1
        instants.append(replace(last, time=step.time, share=step.share, is_turn=is_turn))
        strains.append(cells.at_holes(body.strain(step.state)))
        temperatures.append(start + np.asarray(step.loading.warming)[first_elements[of_point], 0])
        forces = (body.stress(step.state) * body.volumes[..., None]).sum(axis=1)
        means.append(mises(np.add.reduceat(forces, first_elements)) / cells.area)

    sites = [plate.sites[number] for number in site[of_point]]
    local = follow_points(law, sites, instants, np.array(strains), np.array(temperatures))
    # A cell that is weaker than the plate's law would still have to carry the plate's stress.
    carried = lasting_stress(np.array([instant.time for instant in instants]), np.array(means))
    needed = lasting_stress(np.array([instant.time for instant in plate.instants]), plate.stress)[
        site
    ]
    shortfall = np.maximum(needed - carried, 0) / np.maximum(carried, 1e-9)
    return replace(local, shortfall=shortfall[of_point])
