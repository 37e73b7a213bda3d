"""Straight tubes and a fixed exchanger's shell in a limit analysis: struts of limited force.

A strut's own stress is the force of the elastic model's spring. Each limit is on that force plus
a part that is in proportion to the load, so each limit is one state of the strut.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ....fem.mesh import Faces
from ....fem.nonlinear.strength import Interval
from ....fem.nonlinear.yielding import Metal, Struts
from ....model.loading.loads import LoadCase
from ..model import Vessel
from .strengths import Strengths

LEAST_SHARE = 0.05  # of a tube's yield stress, that is left for its axial stress


@dataclass(frozen=True)
class _Points:
    """The points at which struts are attached to the mesh."""

    shapes: sparse.csr_array  # from the nodes to the points
    sizes: np.ndarray  # the area or the volume that each stands for
    faces: np.ndarray  # the number of each one's face, or element


def _sampled(vessel: Vessel, elements: np.ndarray, local: np.ndarray) -> sparse.csr_array:
    mesh = vessel.space.mesh
    values, nodes = np.broadcast_arrays(mesh.shape(local)[0], mesh.elements[elements, None])
    starts = np.arange(0, values.size + 1, values.shape[-1])
    shape = len(starts) - 1, len(mesh.points)
    shapes = sparse.csr_array((values.round(14).ravel(), nodes.ravel(), starts), shape)
    shapes.eliminate_zeros()
    return shapes


def _on_faces(vessel: Vessel, faces: Faces) -> _Points:
    shapes, sizes, numbers = [], [], []
    for chosen, local, area in vessel.space.mesh.face_rules(faces):
        shapes.append(_sampled(vessel, faces.element[chosen], local))
        sizes.append(np.linalg.norm(area, axis=-1).ravel())
        numbers.append(np.repeat(chosen, len(local)))
    stacked = sparse.vstack(shapes, format="csr")
    size = np.concatenate(sizes)
    if vessel.space.axisymmetric:
        size = size * 2 * np.pi * (stacked @ vessel.space.points[:, 0])
    return _Points(stacked, size, np.concatenate(numbers))


def _struts(
    metal: Metal,
    shapes: sparse.csr_array,
    shares: np.ndarray,
    stiffness: np.ndarray,
    far_ends: sparse.csr_array | None,
) -> Struts:
    """Returns struts at those points.

    `far_ends` gives the motion of each node's joint, if the struts do not end on the ground.
    """
    unknowns, axial = metal.unknowns, metal.space.node_dofs[:, -1]
    columns = metal.span.start + unknowns.number[axial].clip(0)
    entries = -unknowns.factor[axial], (np.arange(len(axial)), columns)
    stretch = sparse.csr_array(entries, shape=(len(axial), metal.size))
    if far_ends is not None:
        stretch = stretch + far_ends
    return Struts(sparse.csr_array(shapes @ stretch), shares, stiffness)


def _interval(
    struts: Struts, limits: Sequence[tuple[np.ndarray | float, np.ndarray | float]]
) -> Interval:
    """Returns the admissible forces: any in the elastic state, and then these limits [N]."""
    least, most = np.full((2, 1 + len(limits), 1, len(struts.volumes)), np.inf)
    for state, (push, pull) in enumerate(limits, 1):
        least[state], most[state] = push, pull
    compliance = np.zeros_like(most)
    compliance[0] = len(compliance) / struts.stiffness
    return Interval(-least, most, compliance)


@dataclass(frozen=True)
class TubeStruts:
    """The straight tubes, as struts on the holes' walls or under the equivalent solid."""

    vessel: Vessel
    struts: Struts
    holes: np.ndarray  # each point's own, or the nearest under an equivalent solid

    @classmethod
    def of(cls, vessel: Vessel, metal: Metal, far_ends: sparse.csr_array | None) -> "TubeStruts":
        sheet = vessel.sheet
        space = vessel.space
        solid = vessel.solid
        shapes, shares, holes = [], [], []
        if solid:
            walls = _on_faces(vessel, solid.holes[solid.gripped])
            hole, step = solid.hole[solid.gripped][walls.faces], sheet.drilling.counterbore
            whole = np.pi * sheet.holes.diameters * (sheet.thickness - (step.depth if step else 0))
            shapes = [walls.shapes]
            shares = [walls.sizes / whole[hole]]
            holes = [hole]
        if vessel.core.any():
            in_core = np.flatnonzero(vessel.core_holes)
            density = len(in_core) / (vessel.core_area * sheet.thickness)
            shapes.append(_sampled(vessel, vessel.base_core, space.mesh.gauss_points))
            shares.append(density * space.volumes(vessel.base_core).ravel())
            places = shapes[-1] @ space.points[:, :1]
            known = sheet.holes.radii[:, None]
            if solid:
                places = shapes[-1] @ space.points[:, :2]
                known = solid.plan.graph.centres * sheet.pattern.pitch
            holes.append(in_core[KDTree(known[in_core]).query(places)[1]])
        hole = np.concatenate(holes)
        stacked = sparse.vstack(shapes, format="csr")
        stiffness = vessel.tube_stiffness[hole]
        return cls(
            vessel, _struts(metal, stacked, np.concatenate(shares), stiffness, far_ends), hole
        )

    def _hoop_share(self, case: LoadCase, strengths: Strengths) -> np.ndarray:
        """Returns the share of each tube's yield stress that its hoop stress takes."""
        tubes = self.vessel.sheet.tubes
        assert tubes
        mean_diameter = self.vessel.bundle.section.diameter - tubes.wall
        hoop = abs(case.tube_side_pressure - case.shell_side_pressure) * mean_diameter / tubes.wall
        return np.sqrt(3) / 4 * hoop / strengths.yield_stress("tubes")

    def _thrust(self, case: LoadCase) -> np.ndarray:
        return self.vessel.bundle.section.thrust(case.tube_side_pressure, case.shell_side_pressure)

    def limits(self, cases: Sequence[LoadCase], strengths: Strengths) -> Interval:
        """Returns the limits on the wall's force, and on that force less the pressure's thrust.

        In a cycle, the pull and the push are separate states.
        """
        hoop = strengths.factor * np.max([self._hoop_share(c, strengths) for c in cases], axis=0)
        share = np.sqrt(np.maximum(1 - hoop**2, LEAST_SHARE**2))
        yields = share * strengths.yield_stress("tubes") * self.vessel.bundle.section.area
        joint, buckling = np.broadcast_arrays(strengths.joint, strengths.tube_buckling, yields)[:2]
        pulls = [joint[self.holes], yields[self.holes]]
        pushes = [np.minimum(pull, buckling[self.holes]) for pull in pulls]
        both = [(np.inf, pull) for pull in pulls] + [(push, np.inf) for push in pushes]
        return _interval(
            self.struts, both if len(cases) > 1 else list(zip(pushes, pulls, strict=True))
        )

    def departures(self, cases: Sequence[LoadCase], loads: np.ndarray | None = None) -> np.ndarray:
        """Returns the force [N] that the load adds in each state of `limits`.

        In a cycle, `loads` (states, holes) are the tubes' elastic forces.
        """
        tension = np.mean([self.vessel.bundle.tension(case) for case in cases], axis=0)
        wall = tension + (0 if loads is None else loads - loads.mean(axis=0))
        effective = wall - np.array([self._thrust(case) for case in cases])
        forces = np.atleast_2d(wall), effective
        states = [0 * tension, *(force.max(axis=0) for force in forces)]
        if len(cases) > 1:
            states += [force.min(axis=0) for force in forces]
        return np.array(states)[:, None, self.holes]

    def yield_share(
        self, case: LoadCase, strengths: Strengths, factor: float, stress: np.ndarray
    ) -> float:
        """Returns the largest von Mises stress of a tube over its yield stress, at the limit."""
        strength = strengths.yield_stress("tubes") * self.vessel.bundle.section.area[self.holes]
        hoop = factor * self._hoop_share(case, strengths)[self.holes]
        return float(np.hypot(stress[2, 0] / strength, hoop).max())


@dataclass(frozen=True)
class ShellStruts:
    """The shell beyond the mesh, where it has no expansion joint."""

    vessel: Vessel
    struts: Struts

    @classmethod
    def of(cls, vessel: Vessel, metal: Metal, far_ends: sparse.csr_array | None) -> "ShellStruts":
        end = _on_faces(vessel, vessel.surfaces.ends["shell"])
        stiffness = np.full(len(end.sizes), vessel.bundle.shell_stiffness())
        shares = end.sizes / vessel.end_area("shell")
        return cls(vessel, _struts(metal, end.shapes, shares, stiffness, far_ends))

    def limits(self, cases: Sequence[LoadCase], strengths: Strengths) -> Interval:
        push, pull = strengths.shell_push, strengths.shell_pull
        return _interval(self.struts, [(np.inf, pull), (push, np.inf)])

    def departures(self, cases: Sequence[LoadCase], loads: np.ndarray | None = None) -> np.ndarray:
        """Returns the force [N] that the load adds in each state of `limits`.

        In a cycle, `loads` are the shell's elastic force in each state.
        """
        growth = np.mean([self.vessel.bundle.shell_growth(case) for case in cases])
        about_mean = np.zeros(1) if loads is None else loads - loads.mean()
        states = np.array([growth * self.struts.stiffness[0], about_mean.max(), about_mean.min()])
        return states[:, None, None] * np.ones(len(self.struts.volumes))
