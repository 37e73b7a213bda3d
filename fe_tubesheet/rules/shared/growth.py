"""Differential thermal expansion between the tubes and the shell, and the plate and cylinders."""

from ...model.vessel.sides import MetalPart
from .. import sources
from ..calculation import Calculation, Equations
from ..lacking import lacking_expansion
from ..rule_set import Job
from .rim import LETTER


def _temperatures(job: Job) -> dict[str, float]:
    """Returns the temperature of each part [°C]. A transient is taken at its last time."""
    last = (job.case.times or [0.0])[-1]
    return job.sheet.metal_temperatures(job.case, last)


def _expansion(job: Job, part: MetalPart, symbol: str, at: str, calc: Calculation) -> None:
    value = job.sheet.metal_of(part).at("expansion", calc.values[at])
    calc.given(symbol, f"the expansion of the {part}, at {at}", value, "1/K")


def tube_growth(job: Job, equation: Equations) -> bool:
    """Records the thermal strains εt and εs of the tubes and the shell [-].

    Returns whether the case has a thermal load. If it has none, nothing is recorded.
    """
    calc = equation.calculation
    calc.has_tube_growth = job.case.strained
    if job.case.strained:
        calc.given("Ta", "assembly_temperature", job.sheet.assembly_temperature, "°C")
        parts: dict[MetalPart, str] = {"tubes": "t", "shell": "s"}
        for part, i in parts.items():
            mean = _temperatures(job)[part]
            calc.given(f"T{i},m", f"the mean temperature of the {part}", mean, "°C")
            _expansion(job, part, f"α{i}", f"T{i},m", calc)
            equation(f"ε{i}", f"α{i} (T{i},m − Ta)")
    return job.case.strained


def radial_growth(job: Job, calc: Calculation) -> None:
    """Records Ps* and Pc* [MPa], the pressures equivalent to the radial thermal expansion.

    A cylinder would dilate under its pressure by as much as its expansion exceeds the rim's.
    """
    sheet, equation = job.sheet, calc.by(sources.RADIAL_GROWTH)
    if not (job.case.strained and sheet.cylinders):
        return
    if lacking_expansion(sheet, "plate", *sheet.cylinders):
        return  # the verdict then needs a mesh, unless the parts are equally hot
    calc.has_radial_growth, temperatures = True, _temperatures(job)
    calc.given("Ta", "assembly_temperature", sheet.assembly_temperature, "°C")
    rim = (temperatures["tube_face"] + temperatures["shell_face"]) / 2
    calc.given("T'", "the mean of the plate's two faces", rim, "°C")
    at_joint = ["T'"]
    for name in sheet.cylinders:
        at_joint.append(f"T{LETTER[name]}'")
        calc.given(at_joint[-1], f"the {name}'s temperature", temperatures[name], "°C")
    equation("Tr", f"({' + '.join(at_joint)})/{len(at_joint)}", "°C")
    _expansion(job, "plate", "α'", "Tr", calc)
    for name, i in LETTER.items():
        if name not in sheet.cylinders:
            equation.read(f"P{i}*", "0 on a gasketed side", 0, "MPa")
            continue
        equation(f"T{i}*", f"(T{i}' + Tr)/2", "°C")
        _expansion(job, name, f"α{i}'", f"T{i}*", calc)
        equation(f"a{i}", f"D{i}/2", "mm")
        equation(f"P{i}*", f"(E{i} t{i}/a{i})(α{i}' (T{i}* − Ta) − α' (Tr − Ta))", "MPa")
