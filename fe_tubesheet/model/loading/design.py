"""Design conditions, and the inputs that only the code rules use."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ..input.omitted import absent, left_open, worst
from ..input.table import Table
from ..input.units import (
    Area,
    Length,
    Positive,
    Pressure,
    SeatingStress,
    Temperature,
    Vacuum,
    VesselDiameter,
)
from .loads import LoadCase


def _above_atmosphere(pressure: float) -> float:
    if pressure < 0:
        raise ValueError(
            f"must be at least 0, not {pressure:g}. Give a vacuum as tube_side_vacuum or "
            "shell_side_vacuum"
        )
    return pressure


DesignPressure = Annotated[Pressure, AfterValidator(_above_atmosphere)]


class Design(Table):
    """The design conditions, from which the standard load cases are generated.

    Attributes:
        tube_side_pressure: Design gauge pressure of the tube side [MPa].
        shell_side_pressure: Design gauge pressure of the shell side [MPa].
        tube_side_vacuum: Design vacuum of the tube side, as a magnitude [MPa].
        shell_side_vacuum: Design vacuum of the shell side, as a magnitude [MPa].
        temperature: Design temperature, at which the design cases' allowables are taken [°C].
        tube_temperature: Mean metal temperature of the tubes in operation [°C].
        shell_temperature: Mean metal temperature of the shell in operation [°C].
    """

    tube_side_pressure: DesignPressure
    shell_side_pressure: DesignPressure
    tube_side_vacuum: Vacuum = absent("That side is never under vacuum.", 0.0)
    shell_side_vacuum: Vacuum = absent("That side is never under vacuum.", 0.0)
    temperature: Temperature | None = left_open(
        "A design case's checks are open if a metal's strength or modulus is tabled. So is an "
        "expanded joint of unlike metals."
    )
    tube_temperature: Temperature | None = left_open(
        "A fixed exchanger's differential expansion is open, unless a load case gives it."
    )
    shell_temperature: Temperature | None = left_open("As tube_temperature.")

    def load_cases(self) -> tuple[LoadCase, ...]:
        """Returns the standard load cases: each side's pressure alone, and both together.

        With metal temperatures, the thermal load follows, alone and then with each of those three.
        """
        tube, shell = self.tube_side_pressure, self.shell_side_pressure
        pressures = {
            "tube side": (tube, 0 - self.shell_side_vacuum),
            "shell side": (0 - self.tube_side_vacuum, shell),
            "both sides": (tube, shell),
        }
        cases = [
            LoadCase(name=n, tube_side_pressure=t, shell_side_pressure=s)
            for n, (t, s) in pressures.items()
        ]
        if self._metal_temperatures:
            cases += [
                LoadCase(name="thermal", **self._metal_temperatures),
                *map(self._with_thermal_load, cases),
            ]
        return tuple(cases)

    def least_pressures(self) -> tuple[LoadCase, ...]:
        """Returns the codes' case of vacuum on both sides, without and with any thermal load.

        The result is empty if neither side has a vacuum.
        """
        if not (self.tube_side_vacuum or self.shell_side_vacuum):
            return ()
        case = LoadCase(
            name="least pressures",
            tube_side_pressure=0 - self.tube_side_vacuum,
            shell_side_pressure=0 - self.shell_side_vacuum,
        )
        return (case, self._with_thermal_load(case)) if self._metal_temperatures else (case,)

    @property
    def _metal_temperatures(self) -> dict[str, Any]:
        return self.model_dump(include={"tube_temperature", "shell_temperature"}, exclude_none=True)

    def _with_thermal_load(self, case: LoadCase) -> LoadCase:
        return case.model_copy(update=self._metal_temperatures | {"name": f"thermal, {case.name}"})


def _edition(given: Any) -> Any:
    """Returns the edition of UHX that a year stands for, and refuses a year that is in doubt."""
    text = str(given).strip().lower()
    if text in ("older", "old"):
        return "2004"
    if not (text.isdecimal() and len(text) == 4):
        return given
    if 2004 < int(text) < 2010:
        raise ValueError(f'of {text} may have either rule for the bolts. Give "2004" or "later"')
    return "2004" if int(text) <= 2004 else "later"


class Uhx(Table):
    """The options of ASME VIII-1, Part UHX.

    Attributes:
        edition: "2004", which has one bolt load for all load cases, or "later". A year up to 2004
            or from 2010 selects one of them.
        s_ps: The limit on the primary plus secondary stress, SPS.
    """

    edition: Annotated[
        Literal["later", "2004"], BeforeValidator(_edition, json_schema_input_type=str | int)
    ] = absent("No older edition is asked for.", "later")
    s_ps: Literal["3S", "2Sy"] = absent("The limit of 2 Sy is not asked for.", "3S")


TemaClass = Literal["R", "C", "B"]


class Tema(Table):
    """The options of the TEMA rules. The last four replace values derived from the vessel.

    Attributes:
        service_class: The TEMA class, which sets the minimum thickness.
        factor: The support factor, F [-].
        diameter: The diameter over which the pressure acts, G [mm].
        pressure: The effective design pressure, P [MPa].
        perimeter_diameter: The equivalent diameter of the perimeter of the tubes' centres, DL [mm].
    """

    service_class: TemaClass | None = worst(
        "The least thickness for expanded joints must be that of class R.",
        checks=["least thickness"],
    )
    factor: Positive | None = absent("F follows from the vessel.")
    diameter: VesselDiameter | None = absent("G follows from the vessel.")
    pressure: Annotated[Pressure, Field(gt=0)] | None = absent("P follows from the load cases.")
    perimeter_diameter: VesselDiameter | None = absent("DL follows from the holes.")


class Wudt(Table):
    """The inputs of the WUDT rule for a tubesheet that is extended as a flange.

    Attributes:
        gasket_diameter: Mean diameter of the gasket, Du [mm].
        gasket_width: Width of the gasket, U [mm].
        seating_stress: Gasket stress needed at assembly, σm [MPa].
        operating_stress: Gasket stress needed in operation, σr [MPa].
        creep_factor: Factor for the gasket's creep, b [-].
        assembly_factor: Factor on the bolt load at assembly, C [-].
        flange_bore: Inside diameter of the flange, Dw [mm].
        hub_thickness: Thickness of the flange's hub, gs [mm].
        bolt_hole_diameter: Diameter of a bolt hole, d0 [mm].
        untubed_circle: Diameter of the largest circle that fits in an untubed area, δ [mm].
        least_ligament_area: Minimum cross-section of a ligament, q min [mm²].
    """

    gasket_diameter: VesselDiameter | None = absent("It does not differ from the flanged side's.")
    gasket_width: Length | None = absent("It does not differ from the flanged side's.")
    seating_stress: SeatingStress | None = left_open("The model wudt is refused.")
    operating_stress: SeatingStress | None = left_open("The model wudt is refused.")
    creep_factor: Positive | None = left_open("The model wudt is refused.")
    assembly_factor: Positive | None = left_open("The model wudt is refused.")
    flange_bore: VesselDiameter | None = left_open("The model wudt is refused.")
    hub_thickness: Length | None = left_open("The model wudt is refused.")
    bolt_hole_diameter: Length | None = left_open("The model wudt is refused.")
    untubed_circle: Length | None = left_open("The model wudt is refused.")
    least_ligament_area: Area | None = left_open("The model wudt is refused.")
