"""The section outside a radius, for a plate with a fillet, a hub or a relief groove.

gmsh meshes the true outline of the rim as far as the fillets' toes, at twice the size, and splits
every element into quadrilaterals. The cylinders beyond the toes are regular grids.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import AnalysisError
from ...model.vessel.junction import Arc, Point
from ...model.vessel.sides import SIDES, SideName
from ..free_region import LEAST_DISTORTION, SPLIT_ELEMENTS, matched
from ..session import Patch, gmsh_model, weld
from ..spacing import with_middles
from .profile import CORNER, Profile
from .rim_sizes import RimSizes

ATTEMPTS = 10


@dataclass(frozen=True)
class _Vertex:
    """A vertex of the outline in radius and z [mm], with the curve that leads to it."""

    point: Point
    centre: Point | None = None  # of an arc
    is_joint: bool = False  # the curve is two elements' sides, which the plate's layers share


@dataclass(frozen=True)
class Rim:
    """The section outside the radius `cut` [mm], where it joins the plate's regular layers."""

    profile: Profile
    cut: float

    def patches(self) -> list[Patch]:
        free = self._free()
        points = weld([free], self.profile.rounding).points
        return [free, *(self._wall(name, points) for name in self.profile.sheet.cylinders)]

    def _placed(self, name: SideName, point: Point) -> Point:
        return point[0], self.profile.z_of(name, point[1])

    def _wall_at(self, name: SideName, height: float) -> tuple[float, float]:
        inner, outer = self.profile.sheet.cylinders[name].junction.wall_at(height)
        return (self.cut if inner - self.cut < self.profile.tolerance else inner), outer

    def _wall(self, name: SideName, free: np.ndarray) -> Patch:
        """Returns a cylinder's grid, whose divisions match the `free` points at its start."""
        profile, rise = self.profile, self.profile.sheet.cylinders[name].junction.rise
        inner, outer = self._wall_at(name, rise)
        start = np.sort(free[abs(free[:, 1] - profile.z_of(name, rise)) < profile.rounding, 0])
        start = start[(start > inner - profile.tolerance) & (start < outer + profile.tolerance)]
        shares = (start - start[0]) / np.ptp(start)
        heights = profile.along(name)
        heights = with_middles(heights[heights >= rise])
        inners, outers = np.transpose([self._wall_at(name, height) for height in heights])
        radii = inners[:, None] + np.outer(outers - inners, shares)
        radii[0] = start
        z = np.broadcast_to(profile.z_of(name, heights)[:, None], radii.shape)
        return Patch.grid(np.stack([radii, z], axis=-1))

    def _junction(self, name: SideName) -> list[_Vertex]:
        """Returns the path from the inner toe to the outer one, in radius and height [mm]."""
        junction = self.profile.sheet.cylinders[name].junction
        path = [_Vertex((junction.inner_toe, 0.0))]
        for arc in junction.inner_arcs:
            path += _along_arc(arc)
        path += [_Vertex((r, junction.rise)) for r in self._wall_at(name, junction.rise)]
        if junction.hub and junction.hub.length < junction.rise:
            path.append(_Vertex((junction.outside, junction.hub.length)))
        if junction.outer_arc:
            return path + _along_arc(junction.outer_arc)
        return [*path, _Vertex((junction.foot, 0.0))]

    def _face(self, name: SideName) -> list[_Vertex]:
        """Returns the path along a face, from the cut to the plate's edge."""
        sheet, slack = self.profile.sheet, self.profile.tolerance
        radii = sorted([self.cut, *self.profile.marks(name), sheet.plate.outer_diameter / 2])
        path = [_Vertex((radius, 0.0)) for radius in radii]
        if name in sheet.cylinders:
            junction = sheet.cylinders[name].junction
            inside = [corner for corner in path[1:] if corner.point[0] < junction.inner_toe]
            outside = [corner for corner in path if corner.point[0] > junction.outer_toe]
            path = [path[0], *inside, *self._junction(name), *outside]
        kept = path[:1]
        for vertex in path[1:]:
            if math.dist(vertex.point, kept[-1].point) > slack:
                kept.append(vertex)
        return [
            _Vertex(
                self._placed(name, corner.point),
                corner.centre and self._placed(name, corner.centre),
            )
            for corner in kept
        ]

    @cached_property
    def _outline(self) -> list[_Vertex]:
        """The closed path out along the tube side, back along the shell side, and down the cut."""
        tube_side, shell_side = map(self._face, SIDES)
        edge = _Vertex((self.profile.sheet.plate.outer_diameter / 2, self.profile.gauge_level))
        back = [_Vertex(inner.point, outer.centre) for inner, outer in pairwise(shell_side)]
        levels = self.profile.plate_levels()[::2]
        cut = [_Vertex((self.cut, z), is_joint=True) for z in levels[-2::-1]]
        return [*tube_side, edge, _Vertex(shell_side[-1].point), *back[::-1], *cut]

    def _gauges(self) -> list[Point]:
        """Returns the points at which deflection is read: the channel's bore and a few more."""
        sheet, slack = self.profile.sheet, self.profile.tolerance
        edge = sheet.plate.outer_diameter / 2
        bore = sheet.bore_radius("channel")
        count = min(int((edge - self.cut) / sheet.thickness), 6)
        radii = np.linspace(self.cut, edge, count + 1)[1:-1]
        radii = radii[abs(radii - bore) > sheet.thickness / 2].tolist()
        if self.cut + slack < bore < edge - slack:
            radii.append(bore)
        return [(radius, self.profile.gauge_level) for radius in radii]

    def _draw(self, model: Any) -> None:
        geo, outline = model.geo, self._outline
        tags = [geo.addPoint(*vertex.point, 0) for vertex in outline[:-1]]
        curves = []
        for (start, end), vertex in zip(pairwise([*tags, tags[0]]), outline[1:], strict=True):
            if vertex.centre:
                curves.append(geo.addCircleArc(start, geo.addPoint(*vertex.centre, 0), end))
            else:
                curves.append(geo.addLine(start, end))
            if vertex.is_joint:
                geo.mesh.setTransfiniteCurve(curves[-1], 2)
        surface = geo.addPlaneSurface([geo.addCurveLoop(curves)])
        gauges = [geo.addPoint(*point, 0) for point in self._gauges()]
        geo.synchronize()
        model.mesh.embed(0, gauges, 2, surface)

    def _sizes(self) -> RimSizes:
        profile, sheet = self.profile, self.profile.sheet
        sizes = RimSizes(profile)
        for name in SIDES:
            sizes.add_side(name, self.cut)
        if sheet.support.at == "clamped_edge":
            for z in (0.0, sheet.thickness):
                sizes.add_corner((sheet.plate.outer_diameter / 2, z), CORNER * sheet.thickness)
        for start, end in pairwise(self._outline):
            sizes.add_curve(start.point, end.point, end.is_joint)
        return sizes

    def _free(self) -> Patch:
        """Tries paired elements, then single and finer ones, until none is badly distorted."""
        sizes = self._sizes()
        best = None
        levels = self.profile.plate_levels()
        joint = np.column_stack([np.full(len(levels), self.cut), levels])
        for attempt in range(ATTEMPTS):
            with gmsh_model(SPLIT_ELEMENTS | {"Mesh.RecombineAll": 1 - attempt % 2}) as model:
                self._draw(model)
                model.mesh.setSizeCallback(sizes.callback(0.7 ** (attempt // 2)))
                model.mesh.generate(2)
                model.mesh.setOrder(2)
                patch = self._levelled(matched(Patch.from_gmsh(model), [joint]))
            distortion = weld([patch], self.profile.rounding).distortion()
            if distortion > LEAST_DISTORTION / (1 + attempt // 2):
                return patch
            best = best or (patch if distortion > 0 else None)
        if best is None:
            raise AnalysisError("gmsh could not mesh the junctions. Try another mesh.refinement.")
        return best

    def _levelled(self, patch: Patch) -> Patch:
        """Returns the patch with the nodes of the plate's faces exactly on those faces."""
        nodes = patch.nodes.copy()
        for z in (0.0, self.profile.sheet.thickness):
            nodes[abs(nodes[..., 1] - z) < self.profile.rounding, 1] = z
        return Patch(nodes)


def _along_arc(arc: Arc) -> list[_Vertex]:
    return [_Vertex(arc.first), _Vertex(arc.last, arc.centre)]


def expected_rim_elements(profile: Profile, cut: float) -> float:
    """Returns the rim's likely number of elements, scaled from a quick coarse mesh."""
    coarse = Profile(profile.sheet, min(profile.refinement, 1.0), profile.skin, profile.steps)
    return _rim_elements(coarse, cut) * (profile.refinement / coarse.refinement) ** 1.8


@lru_cache(maxsize=8)
def _rim_elements(profile: Profile, cut: float) -> int:
    return sum(len(patch.nodes) for patch in Rim(profile, cut).patches())
