"""Design conditions, and what only the code rules ask for."""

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
    """A vacuum is given by its size. `temperature` is that of the design cases' allowables.

    The tubes' and the shell's temperatures are the metal's means in operation.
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
        """Each side alone and both; and with temperatures, those again and heat alone."""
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
        if self._heat:
            cases += [LoadCase(name="thermal", **self._heat), *map(self._with_heat, cases)]
        return tuple(cases)

    def least_pressures(self) -> tuple[LoadCase, ...]:
        """Returns the codes' case with both vacuums, alone and with heat. None with no vacuum."""
        if not (self.tube_side_vacuum or self.shell_side_vacuum):
            return ()
        case = LoadCase(
            name="least pressures",
            tube_side_pressure=0 - self.tube_side_vacuum,
            shell_side_pressure=0 - self.shell_side_vacuum,
        )
        return (case, self._with_heat(case)) if self._heat else (case,)

    @property
    def _heat(self) -> dict[str, Any]:
        return self.model_dump(include={"tube_temperature", "shell_temperature"}, exclude_none=True)

    def _with_heat(self, case: LoadCase) -> LoadCase:
        return case.model_copy(update=self._heat | {"name": f"thermal, {case.name}"})


def _edition(given: Any) -> Any:
    """From its year, where the sources say which rule that has."""
    text = str(given).strip().lower()
    if text in ("older", "old"):
        return "2004"
    if not (text.isdecimal() and len(text) == 4):
        return given
    if 2004 < int(text) < 2010:
        raise ValueError(f'of {text} may have either rule for the bolts. Give "2004" or "later"')
    return "2004" if int(text) <= 2004 else "later"


class Uhx(Table):
    """The edition of 2004 has one bolt load for every case. `s_ps` limits P+Q."""

    edition: Annotated[
        Literal["later", "2004"], BeforeValidator(_edition, json_schema_input_type=str | int)
    ] = absent("No older edition is asked for.", "later")
    s_ps: Literal["3S", "2Sy"] = absent("The limit of 2 Sy is not asked for.", "3S")


TemaClass = Literal["R", "C", "B"]


class Tema(Table):
    """TEMA's class; and F, G, P and DL, in place of those that the vessel gives."""

    service_class: TemaClass | None = worst(
        "The least thickness for expanded joints must be that of class R.",
        checks=["least thickness"],
    )
    factor: Positive | None = absent("F follows from the vessel.")
    diameter: VesselDiameter | None = absent("G follows from the vessel.")
    pressure: Annotated[Pressure, Field(gt=0)] | None = absent("P follows from the load cases.")
    perimeter_diameter: VesselDiameter | None = absent("DL follows from the holes.")


class Wudt(Table):
    """The gasket's sizes default to the flanged side's."""

    # Du.
    gasket_diameter: VesselDiameter | None = absent("It does not differ from the flanged side's.")
    # U.
    gasket_width: Length | None = absent("It does not differ from the flanged side's.")
    # σm.
    seating_stress: SeatingStress | None = left_open("The model wudt is refused.")
    # σr.
    operating_stress: SeatingStress | None = left_open("The model wudt is refused.")
    # B.
    creep_factor: Positive | None = left_open("The model wudt is refused.")
    # C.
    assembly_factor: Positive | None = left_open("The model wudt is refused.")
    # Dw.
    flange_bore: VesselDiameter | None = left_open("The model wudt is refused.")
    # Gs.
    hub_thickness: Length | None = left_open("The model wudt is refused.")
    # D0.
    bolt_hole_diameter: Length | None = left_open("The model wudt is refused.")
    # δ.
    untubed_circle: Length | None = left_open("The model wudt is refused.")
    # Q min.
    least_ligament_area: Area | None = left_open("The model wudt is refused.")
