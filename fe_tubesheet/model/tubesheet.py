"""A tubesheet with its channel, its shell and its tubes.

The axis z runs from the tube-side face (z = 0) to the shell-side face (z = thickness).
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal, Self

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

Exchanger = Literal[
    "u_tube", "fixed", "floating", "floating_externally_sealed", "floating_internally_sealed"
]

DEEPEST = 0.9  # of a wall. An allowance that would take more is cut short, to leave one to solve
_OR_TEMA_TYPE = BeforeValidator(exchanger_named, json_schema_input_type=Exchanger | str)


class PassGroove(Table):
    """In the tube-side face, for a pass partition. Its sizes are as drawn, before corrosion."""

    depth: Length
    width: Length | None = left_open(
        "No mesh has the groove, so only a code rule can pass the plate's bending."
    )


class Plate(Table):
    thickness: VesselWall
    outer_diameter: VesselDiameter
    hole_circle_diameter: VesselDiameter | None = left_open(
        "The study is refused, unless it gives drilling.holes."
    )
    corrosion_tube_side: Corrosion = absent("That face does not corrode.", 0.0)
    corrosion_shell_side: Corrosion = absent("That face does not corrode.", 0.0)
    # Below the corroded face.
    groove_depth: Allowance = absent("There is no groove, unless pass_groove gives one.", 0.0)
    pass_groove: PassGroove | None = absent("There is no groove, unless groove_depth gives one.")
    cladding: Cladding | None = absent("The plate is not clad.")
    untubed_area: Area | None = absent("There is none beyond that of drilling.lanes.")

    @property
    def corrosion(self) -> float:
        return self.corrosion_tube_side + self.corrosion_shell_side

    @property
    def groove(self) -> float:
        """Its depth below the corroded face, from either key."""
        if self.pass_groove:
            return max(self.pass_groove.depth - self.corrosion_tube_side, 0.0)
        return self.groove_depth


class Support(Table):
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
        """Whose far end or gasket holds the plate."""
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
    """A round perforated plate with a solid rim, and the vessel round it."""

    exchanger: Annotated[Exchanger, _OR_TEMA_TYPE] | None = left_open(
        "Tubes load nothing. If the study has tubes, their checks are open."
    )
    # `exchanger` sets these three letters, where they say more than its kind does.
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
    def _one_type(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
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
        """After corrosion."""
        return self.plate.thickness - self.plate.corrosion

    @property
    def sides(self) -> dict[SideName, Side]:
        named: dict[SideName, Side | None] = {"channel": self.channel, "shell": self.shell}
        return {name: side for name, side in named.items() if side}

    @property
    def cylinders(self) -> dict[SideName, Side]:
        """The sides that are integral with the plate."""
        return {name: side for name, side in self.sides.items() if side.integral}

    @property
    def gaskets(self) -> dict[SideName, Side]:
        return {name: side for name, side in self.sides.items() if not side.integral}

    @property
    def walls(self) -> dict[SideName, Side]:
        """The sides whose wall is described, whether they are integral or gasketed."""
        return {name: side for name, side in self.sides.items() if side.has_wall}

    def face_loss(self, name: SideName) -> float:
        """The corrosion allowance of the face on that side."""
        plate = self.plate
        return plate.corrosion_tube_side if name == "channel" else plate.corrosion_shell_side

    def bore_allowance(self, name: SideName) -> float:
        """A cylinder's own corrosion allowance, or else that of the face that it meets."""
        own = self.sides[name].corrosion
        return self.face_loss(name) if own is None else own

    def bore_loss(self, name: SideName) -> float:
        return min(self.bore_allowance(name), DEEPEST * self.sides[name].wall)

    @property
    def cladding(self) -> Cladding | None:
        return self.plate.cladding

    def clad_thickness(self, name: SideName) -> float:
        """On that side's face."""
        return self.cladding.thickness if self.cladding and self.cladding.face == name else 0.0

    def clad_radius(self, name: SideName) -> float:
        """A cladding covers the flat face; or on a shaped plate, as far as both faces are flat."""
        return self.clear_radius if self.is_shaped else self.flat_radius(name)

    @property
    def bare(self) -> "Tubesheet":
        """The base metal alone. A cladding of no thickness keeps the rest of the mesh the same."""
        if self.cladding is None:
            return self
        stripped = self.cladding.model_copy(update={"thickness": 0.0})
        plate = self.plate.model_copy(update={"cladding": stripped})
        return self.model_copy(update={"plate": plate})

    @property
    def is_shaped(self) -> bool:
        """Whether it has a fillet, a hub or a relief groove."""
        return any(side.is_shaped for side in self.cylinders.values())

    @property
    def relief_depths(self) -> list[float]:
        """Of the relief groove on each side, or 0."""
        grooves = [self.sides[n].relief_groove if n in self.sides else None for n in SIDES]
        return [groove.full_depth if groove else 0.0 for groove in grooves]

    def sharp_corners(self, name: SideName) -> dict[str, Point]:
        """The hollow corners of a cylinder's junction, each at a radius and a height."""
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
        """They run to a second tubesheet, and so hold this one like springs."""
        return self.exchanger not in (None, "u_tube")

    @property
    def tube_section(self) -> TubeSection:
        """Of each hole's tube. One in a larger hole is larger in proportion, with the same wall."""
        if self.tubes is None:
            return TubeSection(self.holes.diameters, 0.0)
        diameters = self.holes.diameters * self.tubes.outer_diameter / self.pattern.diameter
        return TubeSection(diameters, self.tubes.wall)

    @property
    def tube_side_share(self) -> float | None:
        """The tube-side fluid's share in the temperature of the tubes, if the films give it.

        Each film weighs as its conductance. The shell's is taken to be that on the plate's face.
        """
        if not (self.films and self.tubes):
            return None
        outer = self.tubes.outer_diameter
        inside = self.films.holes * (outer - 2 * self.tubes.wall)
        total = inside + self.films.shell_face * outer
        return inside / total if total else None

    def metal_temperatures(self, case: LoadCase, time: float = 0.0) -> dict[str, float]:
        """Returns those of the plate's faces, the cylinders and the tubes in a load case [°C]."""
        return case.metal_temperatures(self.assembly_temperature, time, self.tube_side_share)

    def material_key(self, part: str) -> str:
        """Where the study file gives that part's material."""
        if part == "cladding":
            return "plate.cladding.material"
        return "material" if self.metal_of(part) is self.material else f"{part}.material"

    def metal_of(self, part: str) -> Material:
        """The plate's, unless the channel, the shell, the tubes or a cladding have their own."""
        return getattr(getattr(self, part, None), "material", None) or self.material

    @property
    def holes(self) -> Holes:
        plate = self.plate
        return drill(self.pattern, plate.hole_circle_diameter, self.drilling, plate.outer_diameter)

    def mouths(self, holes: Holes, side: str = "") -> np.ndarray:
        """The holes' diameters at the "channel" or the "shell" face, or their largest."""
        step = self.drilling.counterbore
        if step is None or side == ("shell" if step.side == "tube" else "channel"):
            return holes.diameters
        return holes.diameters + step.diameter - self.pattern.diameter

    @property
    def drilled_radius(self) -> float:
        """The radius that the outermost holes' edges reach."""
        return float((self.holes.radii + self.mouths(self.holes) / 2).max())

    def bore_radius(self, side: SideName) -> float:
        """The radius that a side's pressure reaches: the whole face where nothing meets it."""
        return (
            self.sides[side].sealed_radius if side in self.sides else self.plate.outer_diameter / 2
        )

    def seat(self, diameter: float, side: Side) -> tuple[float, float]:
        """The radii between which a gasket or a circle of bolts bears on the plate."""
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
        """Inside which a face is flat and free.

        A relief groove needs a lip outside it, and a cladding's edge stays clear of the fillets.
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
        """The radius inside which nothing meets the plate."""
        return min(self.flat_radius(name) for name in self.sides or SIDES)

    @property
    def zone_area(self) -> float:
        """Of the holes' cells, and of any lanes between them. Tie rods' cells are neither."""
        pattern, drilling = self.pattern, self.drilling
        if not (drilling.lanes or drilling.holes):
            return len(self.holes) * pattern.cell_area
        area, perimeter = self.holes.outline
        by_pick = area + (perimeter / (2 * pattern.pitch) + 1) * pattern.cell_area
        by_pick -= self._tie_rod_area
        return max(by_pick, len(self.holes) * pattern.cell_area * (not drilling.holes))

    @property
    def _tie_rod_area(self) -> float:
        return int(self.holes.tie_rods.in_pattern.sum()) * self.pattern.cell_area

    @property
    def equivalent_radius(self) -> float:
        """The radius of a circle with the perforated zone's area, as far as there is room."""
        radius = math.sqrt((self.zone_area + self._tie_rod_area) / math.pi)
        return radius if radius < 0.9999 * self.clear_radius else self.clear_radius

    @model_validator(mode="after")
    def _whole(self) -> Self:
        all_of(self.checks_of_keys())
        for doubt in self.doubts():  # for a caller who has no study to report them
            warn(doubt)
        return self

    def doubts(self) -> Iterator[str]:
        return layout_warnings(self.holes, self.drilling, self.pattern)

    def checks_of_keys(self) -> list[Callable[[], None]]:
        """Each raises a ConflictError. A study adds its own."""
        return [partial(require_fit, self)]
