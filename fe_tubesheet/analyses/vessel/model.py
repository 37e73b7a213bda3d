"""A meshed vessel, axisymmetric or in 3D: its materials, supports and springs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...fem import elasticity
from ...fem.body import ElasticBody
from ...fem.constraints import Constraints
from ...fem.field import Canvas
from ...fem.skfem_space import SkfemSpace
from ...fem.solvers.tiles import Tiles
from ...fem.space import Space, Weights
from ...fem.springs import Springs
from ...meshing.outline.profile import CHANNEL, CLAD_CORE, CLADDING, CORE, PARTS, PLATE, SHELL
from ...meshing.sector import SectorMesh
from ...meshing.surfaces import Surfaces
from ...model.perforation.symmetry import Sector
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import SideName
from ...parts.tubes import Bundle

X, Y, Z = range(3)


@dataclass(frozen=True, eq=False)
class Vessel:
    """The mesh of a tubesheet and its cylinders, with its materials, supports and springs.

    `core` marks the elements of an equivalent solid, which stands for the `core_holes`.
    """

    sheet: Tubesheet
    space: Space
    surfaces: Surfaces
    core: np.ndarray
    core_holes: np.ndarray
    core_area: float  # in the whole plate
    core_moduli: np.ndarray | None
    core_pressurised: bool  # whether its holes' pressure loads it, or is left to a rule
    solid: SectorMesh | None = None
    # The temperatures at which the tubes and the shell beyond the mesh take their stiffness.
    spring_temperatures: tuple[float | None, float | None] = (None, None)

    def by_forms(self) -> "Vessel":
        """Returns the same vessel, to be assembled and solved by scikit-fem."""
        return replace(self, space=SkfemSpace.like(self.space))

    @property
    def sector(self) -> Sector:
        return self.solid.plan.graph.sector if self.solid else Sector(0)

    @property
    def tiles(self) -> Tiles | None:
        return Tiles(self.solid.tiles, self.solid.joints) if self.solid else None

    @cached_property
    def bundle(self) -> Bundle:
        return Bundle(self.sheet)

    @cached_property
    def solidity(self) -> float:
        return 1 - float(self.sheet.holes.areas[self.core_holes].sum()) / (self.core_area or 1)

    @cached_property
    def is_clad(self) -> np.ndarray:
        """Whether each element is in the cladding."""
        return self.surfaces.part == CLADDING

    @cached_property
    def base_core(self) -> np.ndarray:
        """The equivalent solid's elements that hold the tubes, which excludes its cladding."""
        return np.flatnonzero(self.core & ~self.is_clad)

    @cached_property
    def material(self) -> np.ndarray:
        """The material number of each element. A cylinder of the plate's metal counts as plate."""
        material = np.where(self.core, CORE, self.surfaces.part)
        material[self.core & self.is_clad] = CLAD_CORE
        for part in (CHANNEL, SHELL):
            if self.sheet.metal_of(PARTS[part]) == self.sheet.material:
                material[material == part] = PLATE
        return material

    @cached_property
    def body(self) -> ElasticBody:
        metals = [self.sheet.metal_of(name) for name in PARTS.values()]
        moduli = np.array(
            [elasticity.isotropic(m.youngs_modulus, m.poissons_ratio) for m in metals]
        )
        if self.core_moduli is not None:
            moduli[CORE] = self.core_moduli
            stiffer = metals[CLADDING].youngs_modulus / metals[PLATE].youngs_modulus
            moduli[CLAD_CORE] = stiffer * self.core_moduli
        springs = []
        if self.sheet.has_straight_tubes:
            springs += self.at_tubes(self.tube_stiffness)
        if self.sheet.exchanger == "fixed":
            springs.append(self.shell_spring)
        return ElasticBody(self.space, moduli, self.material, Springs.summed(self.space, springs))

    @cached_property
    def canvas(self) -> Canvas:
        symmetry: dict[str, float] = {"axisymmetric": True} if self.space.axisymmetric else {}
        if self.sector.mirrors:
            angles = {"sector_angle": self.sector.span, "sector_start": self.sector.start}
            symmetry = {name: round(math.degrees(angle), 9) for name, angle in angles.items()}
        return Canvas(self.space, self.material, **symmetry)

    def constraints(self) -> Constraints:
        """Returns the supports and the symmetry conditions."""
        constraints = Constraints(self.space)
        is_clamped = self.sheet.support.at == "clamped_edge"
        if not self.sheet.has_straight_tubes:  # which would hold the plate themselves
            constraints.hold(self.surfaces.support, *((X, Y, Z) if is_clamped else (Z,)))
        radius = np.hypot(self.space.points[:, X], self.space.points[:, Y])
        on_axis = np.flatnonzero(radius < 1e-7 * self.sheet.pattern.pitch)
        if self.solid is None:
            constraints.hold(on_axis, X)
        elif self.sector.mirrors > 1:
            for nodes, angle in zip(self.solid.mirrors, self.sector.angles, strict=True):
                constraints.mirror(np.setdiff1d(nodes, on_axis), angle)
            constraints.hold(on_axis, X, Y)
        else:
            if self.sector.mirrors:
                constraints.mirror(self.solid.mirrors[0], self.sector.start)
            if not is_clamped:
                self._stop_sliding(constraints)
        return constraints

    def _stop_sliding(self, constraints: Constraints) -> None:
        """Holds a half or a whole plate in its own plane, at so few nodes that none is loaded."""
        nodes = self.surfaces.support
        points = self.space.points[nodes]
        if self.sector.mirrors:
            start = self.sector.start
            along_mirror = Y if abs(math.sin(start)) > abs(math.cos(start)) else X
            farthest = self.sector.depth(points)[:, 0].argmax()
            constraints.hold(nodes[[farthest]], along_mirror)
        else:
            constraints.hold(nodes[[points[:, X].argmin(), points[:, X].argmax()]], Y)
            constraints.hold(nodes[[points[:, Y].argmax()]], X)

    @cached_property
    def tube_stiffness(self) -> np.ndarray:
        return self.bundle.stiffness(self.spring_temperatures[0])

    @cached_property
    def gripping(self) -> np.ndarray:
        """The hole of each face on the real holes' walls that hold tubes."""
        assert self.solid
        return self.solid.hole[self.solid.gripped]

    def _tube_weights(self) -> list[Weights]:
        """Returns the weights that spread a tube's load over its hole's wall and over the core.

        They add up to 1 for a whole hole. They are large, and so are not cached.
        """
        sheet, parts = self.sheet, []
        if self.solid:
            elements, matrices = self.space.face_weights(self.solid.holes[self.solid.gripped])
            step = sheet.drilling.counterbore
            depth = sheet.thickness - (step.depth if step else 0)
            matrices /= (math.pi * sheet.holes.diameters * depth)[self.gripping, None, None]
            parts.append((elements, matrices))
        if self.core.any():
            density = 1 / (self.core_area * sheet.thickness)
            parts.append(self.space.element_weights(self.base_core, density))
        return parts

    def tube_values(self, per_tube: np.ndarray) -> list[np.ndarray]:
        """Converts a value for each tube to a value for each face or element of the weights."""
        parts = [per_tube[self.gripping]] if self.solid else []
        if self.core.any():
            parts.append(np.full(len(self.base_core), per_tube[self.core_holes].sum()))
        return parts

    def at_tubes(self, per_tube: np.ndarray) -> list[Weights]:
        """Spreads a value for each tube over its hole's wall, or through the equivalent solid."""
        parts = self._tube_weights()
        for (_, matrices), values in zip(parts, self.tube_values(per_tube), strict=True):
            matrices *= values[:, None, None]
        return parts

    @cached_property
    def tube_moments(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The tubes' elements, and their weights times 1 and z, shape (elements, nodes, 2)."""
        z = self.space.points[:, 2]
        powers = np.column_stack([np.ones_like(z), z])
        return [
            (elements, matrices @ powers[self.space.mesh.elements[elements]])
            for elements, matrices in self._tube_weights()
        ]

    @cached_property
    def pushes(self) -> dict[str, np.ndarray]:
        """A cache of the forces of a unit pressure on each loaded surface, by its name."""
        return {}

    def end_area(self, name: SideName, circle: float | None = None) -> float:
        """Returns the area [mm²] of a cylinder's wall, or of a gasket's seat at a `circle`."""
        side = self.sheet.sides[name]
        if side.integral:
            inner, outer = side.radii
        else:
            inner, outer = self.sheet.seat(circle or 2 * side.sealed_radius, side)
        return math.pi * (outer**2 - inner**2)

    @cached_property
    def shell_spring(self) -> Weights:
        elements, matrices = self.space.face_weights(self.surfaces.ends["shell"])
        stiffness = self.bundle.shell_stiffness(self.spring_temperatures[1])
        return elements, matrices * stiffness / self.end_area("shell")
