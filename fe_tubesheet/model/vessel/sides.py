"""The parts that meet the plate: the channel and the shell, integral or gasketed, and the tubes."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, StrictBool, model_validator

from ..input.omitted import absent, left_open, worst
from ..input.table import ConflictError, Table
from ..input.units import (
    Allowance,
    BoltLoad,
    Corrosion,
    Count,
    Length,
    LineLoad,
    Number,
    Positive,
    PositiveStress,
    SeatingStress,
    Strength,
    TubeDiameter,
    TubeLength,
    TubeWall,
    VesselDiameter,
    VesselWall,
)
from ..materials.material import Material, Ratio
from .bolts import Bolts
from .junction import Hub, Junction, ReliefGroove

SideName = Literal["channel", "shell"]
SIDES: tuple[SideName, ...] = ("channel", "shell")
MetalPart = Literal["plate", "channel", "shell", "tubes"]
HIGHEST_B = 1000.0  # MPa. A buckling chart levels off at half the yield stress


class ExpansionJoint(Table):
    """An expansion joint in a fixed exchanger's shell, modelled as an axial spring.

    Attributes:
        stiffness: Axial stiffness when new [N/mm].
        stiffness_corroded: Axial stiffness when corroded [N/mm].
        diameter: Inside diameter at the crests of the convolutions [mm].
    """

    stiffness: Annotated[LineLoad, Field(gt=0)]
    stiffness_corroded: Annotated[LineLoad, Field(gt=0)] | None = left_open(
        "If the shell corrodes, the models' checks are open."
    )
    diameter: VesselDiameter | None = left_open(
        "The thrust on the joint is not known, so the checks under shell-side pressure are open."
    )

    @model_validator(mode="after")
    def _check_stiffnesses(self) -> Self:
        if (self.stiffness_corroded or 0) > self.stiffness:
            raise ConflictError(
                "shell.expansion_joint.stiffness_corroded must not be more than its stiffness, "
                "which is the new joint's"
            )
        return self


def _check_chart(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for (factor, stress), (later, higher) in pairwise(points):
        if later <= factor or higher < stress:
            raise ValueError(f"must have A rise and B not fall, and does not at A = {later:g}")
    if points[-1][1] > HIGHEST_B:
        raise ValueError(f'reaches B = {points[-1][1]:g} MPa. Give its unit, as in "13000 psi"')
    return points


# Factor B against factor A, from the code's chart for the metal at its design temperature.
BucklingChart = Annotated[
    tuple[tuple[Annotated[Positive, Field(le=1)], PositiveStress], ...],
    Field(min_length=2, max_length=200),
    AfterValidator(_check_chart),
]
SHELL_ONLY = ("weld_efficiency", "compressive_allowable", "buckling_chart")
JUNCTION_KEYS = ("fillet_radius", "outer_fillet_radius", "hub", "relief_groove")


class Side(Table):
    """The channel or the shell. It is gasketed if it has a `gasket_diameter`, and else integral.

    Attributes:
        inner_diameter: Inside diameter of the cylinder [mm].
        outer_diameter: Outside diameter of the cylinder [mm].
        thickness: Wall thickness, in place of `outer_diameter` [mm].
        corrosion: Corrosion allowance of the bore [mm].
        length: Length of the cylinder from the plate's face [mm].
        fillet_radius: Radius of the fillet between the bore and the face, or 0 for a sharp corner
            [mm].
        outer_fillet_radius: Radius of the fillet between the wall's outside and the face [mm].
        hub: A tapered thickening of the wall at the plate.
        relief_groove: A groove in the face beside the bore, in place of the inner fillet.
        material: The cylinder's material.
        head: "hemisphere" closes an integral channel with one, after its straight `length`.
        end_thrust: Whether the far end is closed, so that the wall carries the pressure's thrust.
        expansion_joint: The expansion joint of a fixed exchanger's shell.
        weld_efficiency: Joint efficiency of the shell's girth welds [-].
        compressive_allowable: The shell's allowable axial compressive stress [MPa].
        buckling_chart: Points of the code's external-pressure chart for the shell, as pairs of
            factor A [-] and factor B [MPa].
        gasket_diameter: Diameter of the gasket's load reaction, G [mm].
        gasket_width: Contact width of the gasket, w [mm].
        gasket_factor: Gasket factor, m [-].
        gasket_seating_stress: Minimum seating stress of the gasket, y [MPa].
        bolt_load: Total load of the bolts [N].
        bolts: The bolts, from which the design bolt load follows, in place of `bolt_load`.
        bolt_circle_diameter: Diameter of the bolt circle, C. In configurations c and f it is G1,
            where the loose flange bears on the plate [mm].
    """

    inner_diameter: VesselDiameter | None = left_open(
        "An integral side is refused. The wall beyond a gasket is then no part of the study."
    )
    outer_diameter: VesselDiameter | None = left_open(
        "As inner_diameter, unless thickness is given."
    )
    thickness: VesselWall | None = left_open("As inner_diameter, unless outer_diameter is given.")
    corrosion: Corrosion | None = absent(
        "The bore has no allowance of its own, and takes that of the plate's face."
    )
    length: Allowance | None = absent(
        "The cylinder is not short: the plate's bending dies away in it. A hemisphere has no "
        "straight part."
    )
    fillet_radius: Allowance | None = absent("The inner corner is sharp.")
    outer_fillet_radius: Allowance | None = absent("The outer corner is sharp.")
    hub: Hub | None = absent("There is no hub.")
    relief_groove: ReliefGroove | None = absent("There is no relief groove.")
    material: Material | None = absent("It has no metal of its own, and is of the plate's.")
    head: Literal["cylinder", "hemisphere"] = absent(
        "There is no hemisphere near the plate.", "cylinder"
    )
    end_thrust: StrictBool | None = absent(
        "An exchanger's ends are closed. With no exchanger, a plain cylinder is open-ended."
    )
    expansion_joint: ExpansionJoint | None = absent("There is no expansion joint.")
    weld_efficiency: Ratio | None = worst(
        "The girth welds are taken at an efficiency of 0.6, as butt welds from one side with no "
        "backing and no radiography.",
        checks=["shell membrane"],
    )
    compressive_allowable: Strength | None = absent(
        "There is no limit on compression below that of buckling_chart."
    )
    buckling_chart: BucklingChart | None = worst(
        "Factor B is taken at the least that a chart for such a metal plausibly gives.",
        checks=["shell buckling"],
        unless=["compressive_allowable"],
    )
    gasket_diameter: VesselDiameter | None = absent(
        "There is no gasket, and the side is integral with the plate."
    )
    gasket_width: Length | None = left_open(
        "As gasket_factor. A mesh seats the gasket on a quarter of the plate's thickness."
    )
    gasket_factor: Positive | None = left_open(
        "The check of the bolt load is open, if bolts is given or if the bolts bend the plate."
    )
    gasket_seating_stress: SeatingStress | None = left_open("As gasket_factor.")
    bolt_load: BoltLoad | None = worst(
        "Where the bolts bend the plate, a pass must leave room for the heaviest bolts that fit "
        "its flange. With no flange or no gasket factors to go by, the checks are open. Between "
        "two like gaskets the bolts do not load the plate, and are then not checked."
    )
    bolts: Bolts | None = worst("As bolt_load, unless that is given.")
    bolt_circle_diameter: VesselDiameter | None = left_open(
        "A gasket opposite an integral side is refused by UHX, EN 13445-3 and the meshes."
    )

    @property
    def integral(self) -> bool:
        return self.gasket_diameter is None

    @property
    def is_sphere(self) -> bool:
        """Whether a hemisphere joins the plate directly, with no straight length."""
        return self.head == "hemisphere" and not self.length

    @property
    def has_wall(self) -> bool:
        return bool(self.inner_diameter and (self.outer_diameter or self.thickness))

    @property
    def radii(self) -> tuple[float, float]:
        """The inner and outer radii of the wall [mm]."""
        assert self.inner_diameter
        inner = self.inner_diameter / 2
        if self.outer_diameter:
            return inner, self.outer_diameter / 2
        assert self.thickness
        return inner, inner + self.thickness

    @property
    def wall(self) -> float:
        """The wall's thickness [mm]."""
        return self.radii[1] - self.radii[0]

    @property
    def wall_area(self) -> float:
        """The area of the wall's cross-section [mm²]."""
        return math.pi * sum(self.radii) * self.wall

    @property
    def sealed_radius(self) -> float:
        """The radius out to which the side's pressure acts: the gasket's or the bore's [mm]."""
        return self.gasket_diameter / 2 if self.gasket_diameter else self.radii[0]

    @property
    def is_shaped(self) -> bool:
        """Whether its junction with the plate is anything but two square corners."""
        return any(getattr(self, key) for key in JUNCTION_KEYS)

    @property
    def junction(self) -> Junction:
        """The shape of the side's junction with the plate."""
        fillets = self.fillet_radius or 0.0, self.outer_fillet_radius or 0.0
        return Junction(*self.radii, *fillets, self.hub, self.relief_groove)

    def corroded(self, bore_loss: float, face_loss: float) -> "Side":
        """Returns the side after its bore and the plate's face have lost these thicknesses [mm].

        The inner fillet stays tangent to both surfaces, and loses at least the smaller thickness.
        """
        inner, outer = self.radii
        sizes: dict[str, object] = {
            "inner_diameter": 2 * (inner + bore_loss),
            "outer_diameter": 2 * outer,
            "thickness": None,
            "corrosion": 0.0,
        }
        if self.fillet_radius:
            sizes["fillet_radius"] = self.fillet_radius + min(bore_loss, face_loss)
        if self.hub:
            sizes["hub"] = self.hub.model_copy(update={"thickness": self.hub.thickness - bore_loss})
        if self.relief_groove:
            sizes["relief_groove"] = self.relief_groove.corroded(bore_loss, face_loss)
        return self.model_copy(update=sizes)

    def check(self, name: str) -> None:
        """Raises a ConflictError if the keys of the side called `name` disagree."""
        if self.integral:
            gasket = (
                "gasket_width",
                "gasket_factor",
                "gasket_seating_stress",
                "bolt_load",
                "bolts",
                "bolt_circle_diameter",
            )
            reason = f"an integral {name}, which is one with no {name}.gasket_diameter,"
            needed = ["inner_diameter"] if self.thickness else ["inner_diameter", "outer_diameter"]
            self.require(name, reason, needed, *gasket)
        else:
            self.require(name, f"a gasketed {name}", [], *JUNCTION_KEYS)
        if self.bolts:
            factors = ["gasket_width", "gasket_factor", "gasket_seating_stress"]
            self.require(name, f"{name}.bolts", factors, "bolt_load")
        if name != "shell":
            self.require(name, f"a {name}, for it is a shell's", [], *SHELL_ONLY)
        if self.has_wall:
            self._check_wall(name)
        if self.length == 0 and self.head == "cylinder":
            raise ConflictError(f"{name}.length must be greater than 0, unless its head is round")
        if self.head == "hemisphere" and (name == "shell" or not self.integral):
            raise ConflictError(f'{name}.head can be "hemisphere" for an integral channel only')
        if self.head == "hemisphere" and self.end_thrust is False:
            raise ConflictError(f"{name}.end_thrust cannot be false for a hemisphere")
        if (self.bolt_circle_diameter or math.inf) < (self.gasket_diameter or 0):
            raise ConflictError(f"{name}.bolt_circle_diameter is inside {name}.gasket_diameter")

    def _check_wall(self, name: str) -> None:
        inner, outer = 2 * self.radii[0], 2 * self.radii[1]
        if outer < inner * (1 + 1e-4):
            if self.outer_diameter is None:
                raise ConflictError(
                    f"{name}.thickness ({self.wall:g} mm) is too thin. Check its unit"
                )
            raise ConflictError(
                f"{name}.inner_diameter ({inner:g} mm) must be smaller than "
                f"{name}.outer_diameter ({outer:g} mm)"
            )
        if self.thickness and not math.isclose(self.thickness, self.wall, rel_tol=0.01):
            raise ConflictError(
                f"{name}.thickness is {self.thickness:g} mm, and the two diameters leave a wall of "
                f"{self.wall:g} mm. Give {name}.thickness or {name}.outer_diameter"
            )
        if (self.corrosion or 0) >= self.wall:
            raise ConflictError(
                f"{name}.corrosion ({self.corrosion:g} mm) must be less than the wall "
                f"({self.wall:g} mm)"
            )


class Tube(Table):
    """The cross-section of a tube.

    Attributes:
        outer_diameter: Outside diameter [mm].
        wall: Wall thickness [mm].
        buckling_chart: Points of the code's external-pressure chart, as pairs of factor A [-] and
            factor B [MPa].
    """

    outer_diameter: TubeDiameter
    wall: TubeWall
    buckling_chart: BucklingChart | None = worst(
        "Factor B is taken at the least that a chart for such a metal plausibly gives.",
        checks=["tube outside pressure"],
    )

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.wall >= self.outer_diameter / 2:
            raise ConflictError(
                f"tubes.wall ({self.wall:g} mm) must be thinner than the tube's radius, which is "
                f"half of tubes.outer_diameter ({self.outer_diameter:g} mm)"
            )
        return self

    @property
    def section(self) -> "TubeSection":
        return TubeSection(self.outer_diameter, self.wall)


class Joint(Table):
    """The tube-to-tubesheet joint.

    Attributes:
        type: Whether the tube is welded, expanded or both.
        fillet_leg: Leg of the fillet weld [mm].
        groove_leg: Leg of the groove weld [mm].
        efficiency: Efficiency of the expanded joint, fr [-].
        thermal_factor: The contact pressure in service over that which expanding leaves, fT [-].
    """

    type: Literal["welded", "expanded", "welded_and_expanded"]
    fillet_leg: Annotated[Length, Field(le=50)] | None = worst("There is no fillet weld.")
    groove_leg: Annotated[Length, Field(le=50)] | None = worst("There is no groove weld.")
    efficiency: Ratio | None = worst(
        "The expansion carries no load. A joint that is only expanded is refused."
    )
    thermal_factor: Ratio | None = left_open(
        "An expanded joint carries no sure load if its plate may grow more than its tubes."
    )

    @property
    def is_welded(self) -> bool:
        return self.type != "expanded"

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        table, reason = "tubes.joint", f'a joint of type "{self.type}"'
        if self.type == "expanded":
            self.require(table, reason, ["efficiency"], "fillet_leg", "groove_leg")
        elif not (self.fillet_leg or self.groove_leg):
            raise ConflictError(f"{reason} needs {table}.fillet_leg or {table}.groove_leg")
        if self.type == "welded":
            self.require(table, reason, [], "efficiency")
        if not self.efficiency:
            self.require(table, f"a joint with no {table}.efficiency", [], "thermal_factor")
        return self


class Tubes(Tube):
    """The tube bundle.

    Attributes:
        outer_diameter: Outside diameter of a tube [mm].
        wall: Wall thickness [mm].
        buckling_chart: Points of the code's external-pressure chart, as pairs of factor A [-] and
            factor B [MPa].
        material: The tubes' material.
        material_at_plate: The tubes' properties at the plate's temperature, for the code rules'
            effective hole diameter d* and for the joint.
        length: Length between the inner faces of the two tubesheets [mm].
        span: Longest unsupported span [mm].
        first_span: Distance from the plate to the first support [mm].
        credit_wall: Whether the meshes count an expanded tube's wall as part of the plate.
        span_factor: Effective-length factor of the span, k, for buckling [-].
        expanded_length: Length over which a tube is expanded into its hole [mm].
        count: Number of tubes, for the code rules.
        joint: The tube-to-tubesheet joint.
    """

    material: Material | None = absent("They have no metal of their own, and are of the plate's.")
    material_at_plate: Material | None = absent(
        "They are no weaker at the plate than their material says, at the plate's temperature."
    )
    length: TubeLength | None = left_open("Straight tubes are refused.")
    span: TubeLength | None = worst(
        "A straight tube is taken as unsupported over its whole length. UHX refuses the study.",
        checks=["tube buckling"],
    )
    first_span: TubeLength | None = absent(
        "No support is nearer to the plate than half the span, or with no span than 200 mm."
    )
    credit_wall: StrictBool = absent("The meshes take no credit for the tubes' walls.", False)
    span_factor: Annotated[Number, Field(ge=0.5, le=2)] = worst(
        "It is 1, the highest of the code's factors.", 1.0
    )
    expanded_length: Allowance = absent(
        "The tubes are not expanded, so their walls earn no credit.", 0.0
    )
    count: Count | None = absent("No hole lacks its tube.")
    joint: Joint | None = worst(
        "The joint is taken as the weaker of a short, plain expansion and a seal weld of half "
        "the tube's wall.",
        checks=["tube joint"],
    )

    @model_validator(mode="after")
    def _check_expanded_length(self) -> Self:
        if self.joint and self.joint.efficiency and not self.expanded_length:
            raise ConflictError("An expanded joint needs tubes.expanded_length")
        if self.credit_wall and not self.expanded_length:
            raise ConflictError("tubes.credit_wall needs tubes.expanded_length")
        return self


class TubeSection:
    """The section properties of one tube, or of an array of tubes with the same wall.

    Attributes:
        diameter: Outside diameter [mm].
        outer_area: Area within the outside diameter [mm²].
        bore_area: Area of the bore [mm²].
        area: Area of the metal [mm²].
        gyration: Radius of gyration [mm].
        inertia: Second moment of area [mm⁴].
    """

    def __init__(self, diameter: float | np.ndarray, wall: float) -> None:
        self.diameter = np.asarray(diameter)
        bore = np.maximum(self.diameter - 2 * wall, 0)
        self.outer_area = math.pi * self.diameter**2 / 4
        self.bore_area = math.pi * bore**2 / 4
        self.area = self.outer_area - self.bore_area
        self.gyration = np.hypot(self.diameter, bore) / 4
        self.inertia = self.area * self.gyration**2

    def thrust(self, inside: float, outside: float) -> np.ndarray:
        """Returns the tension [N] in a closed tube, for pressures inside and outside it [MPa]."""
        return inside * self.bore_area - outside * self.outer_area

    def push(self, inside: float, outside: float, tension: np.ndarray) -> np.ndarray:
        """Returns the effective compressive stress for buckling [MPa].

        The pressures are in MPa and the axial tension in N. Internal pressure destabilises a tube
        as compression does, and external pressure stabilises it. The result is never less than the
        real compressive stress, or than zero.
        """
        effective = np.maximum(self.thrust(inside, outside) - tension, -tension)
        return np.maximum(effective, 0) / self.area
