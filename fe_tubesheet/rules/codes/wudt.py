"""WUDT-UC, the Polish Office of Technical Inspection's rules, for a plate extended as a flange."""

from ...errors import InputError
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import SideName
from .. import sources
from ..calculation import Calculation, Equations, Mode
from ..lacking import lacking
from ..rule_set import Job, RuleOptions, RuleSet
from ..shared.rim import PRESSURE

# The study's key for each symbol, and its unit.
_INPUTS = {
    "Du": ("gasket_diameter", "mm"),
    "U": ("gasket_width", "mm"),
    "σr": ("operating_stress", "MPa"),
    "σm": ("seating_stress", "MPa"),
    "b": ("creep_factor", ""),
    "C": ("assembly_factor", ""),
    "Dw": ("flange_bore", "mm"),
    "gs": ("hub_thickness", "mm"),
    "d0": ("bolt_hole_diameter", "mm"),
    "δ": ("untubed_circle", "mm"),
    "qmin": ("least_ligament_area", "mm²"),
}


def _flanged(sheet: Tubesheet) -> SideName:
    """Returns the side whose flange the plate is bolted to."""
    bolted = [name for name, side in sheet.sides.items() if side.bolt_circle_diameter]
    return next(iter(bolted or sheet.gaskets), "channel")


def missing(sheet: Tubesheet, options: RuleOptions, is_heated: bool) -> list[str]:
    """Returns the keys that WUDT-UC needs and the study lacks."""
    name = _flanged(sheet)
    keys = lacking(sheet, "material.design_stress", f"{name}.bolt_circle_diameter")
    for key, value in options.wudt:
        if value is None and key in ("gasket_diameter", "gasket_width"):
            keys += lacking(sheet, f"{name}.{key}")
        elif value is None:
            keys.append(f"wudt.{key}")
    return keys


def calculate(job: Job) -> Calculation:
    """Returns the WUDT-UC calculation of one load case."""
    calc = Calculation()
    equation = calc.by(sources.CELAREK_AND_TALAGA)
    _inputs(job, calc)
    _flange(_flanged(job.sheet), equation)

    equation("p", "max(|Ps|, |Pt|, |Ps − Pt|)", "MPa")
    equation("g0", "0.45 δ √(p/k)", "mm", "thickness_outside")
    equation("σ0", "k (g0/h)²", "MPa")
    equation.limit("bending outside the bundle", "σ0", "k", Mode.OTHER)
    equation("σ", "max(σkm, σkr, σ0)", "MPa", "bending_stress")

    equation("g", "max(qmin/m, 12)", "mm", "thickness_bundle")
    equation.limit("thickness in the bundle", "g", "h", Mode.OTHER, unit="mm")
    return calc


def _inputs(job: Job, calc: Calculation) -> None:
    sheet, name = job.sheet, _flanged(job.sheet)
    side, metal = sheet.sides[name], sheet.material
    assert metal.design_stress and side.bolt_circle_diameter
    calc.given("Ps", "shell_side_pressure", job.case.shell_side_pressure, "MPa")
    calc.given("Pt", "tube_side_pressure", job.case.tube_side_pressure, "MPa")
    calc.given("h", "plate.thickness less both corrosion allowances", sheet.thickness, "mm")
    calc.given("k", "material.design_stress", metal.design_stress, "MPa")
    cold = metal.design_stress_cold or metal.design_stress
    calc.given("km", "material.design_stress_cold, or k", cold, "MPa")
    calc.given("D0", f"{name}.bolt_circle_diameter", side.bolt_circle_diameter, "mm")
    calc.given("Dzk", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
    ligament = sheet.pattern.pitch - sheet.pattern.diameter
    calc.given("m", "the pitch less the hole's diameter", ligament, "mm")
    for symbol, (key, unit) in _INPUTS.items():
        if (value := getattr(job.options.wudt, key)) is None:
            calc.given(symbol, f"{name}.{key}", getattr(side, key), unit)
        else:
            calc.given(symbol, f"wudt.{key}", value, unit)


def _flange(name: SideName, equation: Equations) -> None:
    """Records the bolt loads [N], and checks the flange at assembly and in operation."""
    values = equation.calculation.values
    hub = values["Dw"] + 2 * values["gs"]
    if hub >= values["D0"]:
        raise InputError(
            f"wudt.flange_bore plus twice wudt.hub_thickness ({hub:g} mm) must be less than "
            f"{name}.bolt_circle_diameter ({values['D0']:g} mm), or the bolts have no lever arm."
        )
    if 2 * values["d0"] >= values["Dzk"]:
        raise InputError("wudt.bolt_hole_diameter must be less than half plate.outer_diameter.")
    equation("p0", f"max({PRESSURE[name]}, 0)", "MPa")
    equation("Ucz", "min(U, 3.47 √(U))", "mm", "gasket_effective_width")
    equation("P", "π Du² p0/4", "N", "end_force")
    equation("S", "π Du Ucz σr", "N", "gasket_force")
    equation("Nr", "P + b S", "N", "bolt_load_operating")
    equation("Nm1", "π Du Ucz σm", "N")
    equation("Nm2", "C Nr", "N")
    equation("Nm", "max(Nm1, Nm2)", "N", "bolt_load_assembly")
    stress = "2 {} (D0 − Dw − 2 gs)/(π (Dzk − 2 d0) h²)"
    equation("σkm", stress.format("Nm"), "MPa")
    equation("σkr", stress.format("Nr"), "MPa")
    equation.limit("flange, assembly", "σkm", "km", Mode.FLANGE)
    equation.limit("flange, operation", "σkr", "k", Mode.FLANGE)
    equation("g, flange", "h √(max(σkm/km, σkr/k))", "mm", "thickness_flange")


RULE_SET = RuleSet(
    "WUDT-UC",
    "The WUDT-UC equations are those of Celarek and Talaga's Tables 9, 10 and 12.",
    missing,
    calculate,
)
