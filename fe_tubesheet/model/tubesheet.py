"""A tubesheet with its channel, its shell and its tubes.

The axis z runs from the tube-side face (z = 0) to the shell-side face (z = thickness). A side is
named "channel" or "shell", and so is the face of the plate that looks towards it.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    ModelWrapValidatorHandler,
    ValidationInfo,
    field_validator,
    model_validator,
)

from ..errors import warn
from .fit import SAME_DIAMETER, require_fit
from .input.omitted import absent, left_open
from .input.table import ConflictError, Table, all_of
from .input.units import Allowance, Area, Corrosion, Length, Temperature, VesselDiameter, VesselWall
from .input.words import exchanger_named, has_unlike_heads, is_fixed_kettle, tema_letters, tema_type
from .loading.loads import Films, LoadCase
from .materials.material import Effective, Material
from .perforation.drilling import Drilling, with_file_read
from .perforation.holes import Holes, drill
from .perforation.layout_notes import layout_warnings
from .perforation.pattern import Pattern
from .vessel.cladding import Cladding
from .vessel.junction import Point
from .vessel.sides import SIDES, Side, SideName, Tubes, TubeSection

if TYPE_CHECKING:
    from ..parts.part import Part

Exchanger = Literal[
    "u_tube", "fixed", "floating", "floating_externally_sealed", "floating_internally_sealed"
]

# The largest fraction of a cylinder's wall that corrosion removes, so that a wall is left to solve.
DEEPEST = 0.9
_OR_TEMA_TYPE = BeforeValidator(exchanger_named, json_schema_input_type=Exchanger | str)


class PassGroove(Table):
    """A groove for a pass partition in the tube-side face, as drawn, before corrosion.

    Attributes:
        depth: Depth below the face [mm].
        width: Width [mm].
    """

    depth: Length
    width: Length | None = left_open(
        "No mesh has the groove, so only a code rule can pass the plate's bending."
    )


class Plate(Table):
    """The dimensions of the plate, as drawn: before corrosion, and without any cladding.

    Attributes:
        thickness: Thickness of the base metal [mm].
        outer_diameter: Diameter of the plate's edge [mm].
        hole_circle_diameter: Diameter of the circle that bounds the holes' centres [mm].
        corrosion_tube_side: Corrosion allowance of the tube-side face [mm].
        corrosion_shell_side: Corrosion allowance of the shell-side face [mm].
        groove_depth: Depth of the pass-partition groove below the corroded face [mm].
        pass_groove: The pass-partition groove as drawn, in place of `groove_depth`.
        cladding: A layer of another metal on one face.
        untubed_area: Total area of the untubed lanes, AL, for the code rules [mm²].
    """

    thickness: VesselWall
    outer_diameter: VesselDiameter
    hole_circle_diameter: VesselDiameter | None = left_open(
        "The study is refused, unless it gives drilling.holes."
    )
    corrosion_tube_side: Corrosion = absent("That face does not corrode.", 0.0)
    corrosion_shell_side: Corrosion = absent("That face does not corrode.", 0.0)
    groove_depth: Allowance = absent("There is no groove, unless pass_groove gives one.", 0.0)
    pass_groove: PassGroove | None = absent("There is no groove, unless groove_depth gives one.")
    cladding: Cladding | None = absent("The plate is not clad.")
    untubed_area: Area | None = absent("There is none beyond that of drilling.lanes.")

    @property
    def corrosion(self) -> float:
        """The sum of the two faces' corrosion allowances [mm]."""
        return self.corrosion_tube_side + self.corrosion_shell_side

    @property
    def groove(self) -> float:
        """The depth of the pass-partition groove below the corroded face, by either key [mm]."""
        if self.pass_groove:
            return max(self.pass_groove.depth - self.corrosion_tube_side, 0.0)
        return self.groove_depth


class Support(Table):
    """The support that holds the vessel from outside.

    Attributes:
        at: The far end of a cylinder, a gasket, or the plate's edge. Each is held axially, and a
            clamped edge cannot rotate either.
    """

    at: Literal[
        "channel_end",
        "shell_end",
        "channel_gasket",
        "shell_gasket",
        "simply_supported_edge",
        "clamped_edge",
        "none",
    ] = absent("Nothing outside holds the vessel, whose loads must balance.", "none")

    @property
    def side(self) -> SideName | None:
        """The side whose far end or gasket is supported, or None."""
        if self.at in ("channel_end", "channel_gasket"):
            return "channel"
        return "shell" if self.at in ("shell_end", "shell_gasket") else None

    @property
    def on_gasket(self) -> bool:
        return self.at in ("channel_gasket", "shell_gasket")

    @property
    def on_edge(self) -> bool:
        return self.at in ("simply_supported_edge", "clamped_edge")


class Tubesheet(Table):
    """A round perforated plate with a solid rim, and the vessel round it.

    Attributes:
        exchanger: The kind of exchanger, or a TEMA type such as "BEM" that implies it.
        tema_type: The three TEMA letters. `exchanger` sets them for a fixed kettle and for a type
            with unlike heads, where they say more than the kind does.
        configuration: The edge configuration of ASME UHX and EN 13445-3, from "a" to "f".
        assembly_temperature: The temperature at which there is no thermal strain [°C].
        pattern: The layout, pitch and diameter of the holes.
        plate: The plate's dimensions and corrosion allowances.
        drilling: Where the holes depart from the full pattern, as at lanes and tie rods.
        material: The plate's material.
        channel: The cylinder or the gasket on the tube side.
        shell: The cylinder or the gasket on the shell side.
        tubes: The tube bundle.
        support: The support that holds the vessel.
        films: The film coefficients, for heat conduction.
        effective: Effective elastic constants that replace the computed ones.
    """

    exchanger: Annotated[Exchanger, _OR_TEMA_TYPE] | None = left_open(
        "Tubes load nothing. If the study has tubes, their checks are open."
    )
    tema_type: Annotated[str, BeforeValidator(tema_letters)] | None = absent(
        "The shell is not a kettle, and the two heads of a fixed exchanger do not differ."
    )
    configuration: Literal["a", "b", "c", "d", "e", "f"] | None = absent(
        "There is no loose flange: a bolt circle's bolts go through the plate."
    )
    assembly_temperature: Temperature = absent(
        "The exchanger is not assembled hot or cold, but at 20 °C.", 20.0
    )
    pattern: Pattern
    plate: Plate
    drilling: Drilling = absent("The pattern fills the circle.", Drilling())
    material: Material
    channel: Side | None = left_open(
        "An exchanger's junction with it is an open check, unless the plate is held at its edge."
    )
    shell: Side | None = left_open(
        "An exchanger's junction with it is an open check, unless the plate is held at its edge."
    )
    tubes: Tubes | None = left_open("An exchanger's tubes are an open check.")
    support: Support = absent("Nothing outside holds the vessel.", Support())
    films: Films | None = left_open(
        "A mesh refuses fluid temperatures, and a rule cannot find the tubes' temperature from "
        "them."
    )
    effective: Effective = absent("The constants are the unit cell's, or the code's.", Effective())

    @model_validator(mode="before")
    @classmethod
    def _keep_tema_type(cls, given: Any) -> Any:
        letters = tema_type(given.get("exchanger")) if isinstance(given, Mapping) else None
        if not (is_fixed_kettle(letters) or has_unlike_heads(letters)):
            return given
        return {"tema_type": letters, **given}

    @model_validator(mode="wrap")
    @classmethod
    def _check_tema_type(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        sheet = validate(given)
        typed = given.get("exchanger") if isinstance(given, Mapping) else None
        is_same_kind = exchanger_named(sheet.tema_type) == sheet.exchanger
        if sheet.tema_type and not (is_same_kind and tema_type(typed) in (None, sheet.tema_type)):
            raise ConflictError(
                f'tema_type is "{sheet.tema_type}", and exchanger is not. Give the type once, as '
                "exchanger"
            )
        return sheet

    @field_validator("drilling", mode="before")
    @classmethod
    def _holes_from_file(cls, given: Any, info: ValidationInfo) -> Any:
        return with_file_read(given, info, info.data)

    @property
    def thickness(self) -> float:
        """The plate's thickness after corrosion [mm]."""
        return self.plate.thickness - self.plate.corrosion

    @property
    def parts(self) -> "list[Part]":
        """The plate, the cylinders, the flanges, any expansion joint and the tubes, as objects."""
        # The parts are built on this class, and yet validating it needs their conflicts.
        from ..parts.registry import parts_of

        return parts_of(self)

    @property
    def sides(self) -> dict[SideName, Side]:
        """The channel and the shell by name, as far as they are given."""
        named: dict[SideName, Side | None] = {"channel": self.channel, "shell": self.shell}
        return {name: side for name, side in named.items() if side}

    @property
    def cylinders(self) -> dict[SideName, Side]:
        """The sides that are integral with the plate."""
        return {name: side for name, side in self.sides.items() if side.integral}

    @property
    def gaskets(self) -> dict[SideName, Side]:
        """The sides that are gasketed to the plate."""
        return {name: side for name, side in self.sides.items() if not side.integral}

    @property
    def walls(self) -> dict[SideName, Side]:
        """The sides whose wall is described, whether they are integral or gasketed."""
        return {name: side for name, side in self.sides.items() if side.has_wall}

    def face_loss(self, name: SideName) -> float:
        """Returns the corrosion allowance of the plate's face on a side [mm]."""
        plate = self.plate
        return plate.corrosion_tube_side if name == "channel" else plate.corrosion_shell_side

    def bore_allowance(self, name: SideName) -> float:
        """Returns a cylinder's corrosion allowance, or else that of the face it meets [mm]."""
        allowance = self.sides[name].corrosion
        return self.face_loss(name) if allowance is None else allowance

    def bore_loss(self, name: SideName) -> float:
        """Returns the thickness that corrosion takes from a cylinder's bore in the model [mm]."""
        return min(self.bore_allowance(name), DEEPEST * self.sides[name].wall)

    @property
    def cladding(self) -> Cladding | None:
        return self.plate.cladding

    def clad_thickness(self, name: SideName) -> float:
        """Returns the thickness of the cladding on a side's face, or 0 [mm]."""
        return self.cladding.thickness if self.cladding and self.cladding.face == name else 0.0

    def clad_radius(self, name: SideName) -> float:
        """Returns the radius out to which a side's face would be clad [mm].

        Cladding covers the flat face. On a plate with a fillet, a hub or a relief groove, it
        reaches only as far as both faces are flat.
        """
        return self.clear_radius if self.is_shaped else self.flat_radius(name)

    @property
    def bare(self) -> "Tubesheet":
        """A copy of the tubesheet with the base metal alone.

        The cladding stays in it with zero thickness, so that the rest of the mesh is the same.
        """
        if self.cladding is None:
            return self
        stripped = self.cladding.model_copy(update={"thickness": 0.0})
        plate = self.plate.model_copy(update={"cladding": stripped})
        return self.model_copy(update={"plate": plate})

    @property
    def is_shaped(self) -> bool:
        """Whether any junction has a fillet, a hub or a relief groove."""
        return any(side.is_shaped for side in self.cylinders.values())

    @property
    def relief_depths(self) -> list[float]:
        """The depths of the channel's and the shell's relief grooves, with 0 for none [mm]."""
        grooves = [self.sides[n].relief_groove if n in self.sides else None for n in SIDES]
        return [groove.full_depth if groove else 0.0 for groove in grooves]

    def sharp_corners(self, name: SideName) -> dict[str, Point]:
        """Returns the re-entrant corners of a cylinder's junction, as (radius, height) [mm]."""
        junction, corners = self.cylinders[name].junction, {}
        if not junction.inner_arcs:
            corners["corner"] = (junction.bore, 0.0)
        is_flush = 2 * junction.foot > self.plate.outer_diameter * (1 - SAME_DIAMETER)
        if not (junction.outer_arc or is_flush):
            corners["outer corner"] = (junction.foot, 0.0)
        if junction.hub:
            corners["hub's end"] = (junction.outside, junction.hub.length)
        return corners

    @property
    def has_straight_tubes(self) -> bool:
        """Whether the tubes run to a second tubesheet, and so support this one like springs."""
        return self.exchanger not in (None, "u_tube")

    @property
    def tube_section(self) -> TubeSection:
        """The cross-sections of the tubes, with an entry for each hole.

        A tube in a larger hole is larger in proportion, and has the same wall.
        """
        if self.tubes is None:
            return TubeSection(self.holes.diameters, 0.0)
        diameters = self.holes.diameters * self.tubes.outer_diameter / self.pattern.diameter
        return TubeSection(diameters, self.tubes.wall)

    @property
    def tube_side_share(self) -> float | None:
        """The weight of the tube-side fluid in the tubes' metal temperature [-].

        The two fluids are weighted by the conductance of their films. The film outside the tubes is
        taken as that on the plate's shell-side face. It is None without films or tubes.
        """
        if not (self.films and self.tubes):
            return None
        outer = self.tubes.outer_diameter
        inside = self.films.holes * (outer - 2 * self.tubes.wall)
        total = inside + self.films.shell_face * outer
        return inside / total if total else None

    def metal_temperatures(self, case: LoadCase, time: float = 0.0) -> dict[str, float]:
        """Returns the temperatures of the plate's faces, the cylinders and the tubes [°C]."""
        return case.metal_temperatures(self.assembly_temperature, time, self.tube_side_share)

    def material_key(self, part: str) -> str:
        """Returns the dotted key under which a study file gives a part's material."""
        if part == "cladding":
            return "plate.cladding.material"
        return "material" if self.metal_of(part) is self.material else f"{part}.material"

    def metal_of(self, part: str) -> Material:
        """Returns a part's material, which is the plate's unless the part has its own."""
        return getattr(getattr(self, part, None), "material", None) or self.material

    @property
    def holes(self) -> Holes:
        """The holes of the whole plate."""
        plate = self.plate
        return drill(self.pattern, plate.hole_circle_diameter, self.drilling, plate.outer_diameter)

    def mouths(self, holes: Holes, side: str = "") -> np.ndarray:
        """Returns the holes' diameters at a face, including any counterbore [mm].

        `side` is "channel" or "shell". Without it, the larger of the two faces' is returned.
        """
        counterbore = self.drilling.counterbore
        if counterbore is None or side == ("shell" if counterbore.side == "tube" else "channel"):
            return holes.diameters
        return holes.diameters + counterbore.diameter - self.pattern.diameter

    @property
    def drilled_radius(self) -> float:
        """The radius that the edges of the outermost holes reach [mm]."""
        return float((self.holes.radii + self.mouths(self.holes) / 2).max())

    def bore_radius(self, side: SideName) -> float:
        """Returns the radius out to which a side's pressure acts on the plate [mm].

        That is the plate's edge if the side is not given.
        """
        return (
            self.sides[side].sealed_radius if side in self.sides else self.plate.outer_diameter / 2
        )

    def seat(self, diameter: float, side: Side) -> tuple[float, float]:
        """Returns the radii between which a gasket or a bolt circle bears on the plate [mm]."""
        room = min(self.plate.outer_diameter - diameter, diameter - 2 * self.drilled_radius) / 2
        half = (
            min(
                side.gasket_width or self.thickness / 4,
                room if side.gasket_width is None else 1.99 * room,
            )
            / 2
        )
        if half < 10 * SAME_DIAMETER * diameter:  # at the very edge
            return diameter / 2 - self.thickness / 40, diameter / 2
        return diameter / 2 - half, diameter / 2 + half

    def flat_radius(self, name: SideName) -> float:
        """Returns the radius inside which a side's face is flat and nothing meets it [mm].

        It leaves a margin inside a relief groove, and between a cladding's edge and a fillet.
        """
        side = self.sides.get(name)
        if side is None:
            return self.plate.outer_diameter / 2
        if side.gasket_diameter:
            return self.seat(side.gasket_diameter, side)[0]
        toe = side.junction.inner_toe
        if side.relief_groove:
            return toe - min(side.relief_groove.radius, toe - self.drilled_radius) / 2
        if self.cladding and self.cladding.face == name:
            return toe - min(side.junction.rise, toe - self.drilled_radius) / 2
        return toe

    @property
    def clear_radius(self) -> float:
        """The radius inside which nothing meets either face of the plate [mm]."""
        return min(self.flat_radius(name) for name in self.sides or SIDES)

    @property
    def zone_area(self) -> float:
        """The area of the perforated zone [mm²].

        It comprises the holes' unit cells and any lanes between them, but not the tie rods' cells.
        """
        pattern, drilling = self.pattern, self.drilling
        if not (drilling.lanes or drilling.holes):
            return len(self.holes) * pattern.cell_area
        area, perimeter = self.holes.outline
        # Pick's theorem adds the parts of the cells that lie outside the outline.
        by_pick = area + (perimeter / (2 * pattern.pitch) + 1) * pattern.cell_area
        by_pick -= self._tie_rod_area
        return max(by_pick, len(self.holes) * pattern.cell_area * (not drilling.holes))

    @property
    def _tie_rod_area(self) -> float:
        return int(self.holes.tie_rods.in_pattern.sum()) * self.pattern.cell_area

    @property
    def equivalent_radius(self) -> float:
        """The radius of a circle with the perforated zone's area, up to `clear_radius` [mm]."""
        radius = math.sqrt((self.zone_area + self._tie_rod_area) / math.pi)
        return radius if radius < 0.9999 * self.clear_radius else self.clear_radius

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        all_of(self.checks_of_keys())
        for doubt in self.doubts():  # for a caller who has no study to report them
            warn(doubt)
        return self

    def doubts(self) -> Iterator[str]:
        """Yields the warnings about the layout of the holes."""
        return layout_warnings(self.holes, self.drilling, self.pattern)

    def checks_of_keys(self) -> list[Callable[[], None]]:
        """Returns the checks between keys, each of which may raise a ConflictError.

        A study extends the list.
        """
        return [partial(require_fit, self)]
